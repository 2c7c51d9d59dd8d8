"""Parts: their limits, their form, and their history."""

import hashlib
import re
from itertools import islice
from typing import Annotated, Literal

from fastapi import APIRouter, Form, Request, Response, UploadFile

from reports import Banner, Document, Heading, Paragraph, Table
from reports.html import to_html
from springqc import examples
from springqc.base.errors import InputError, RefusedError, SpringQCError
from springqc.base.messages import Message
from springqc.calculation import calculate, noted_limits
from springqc.calculation.calculate import not_checked
from springqc.documents.calculation import calculation_sheet
from springqc.documents.limit_sheet import limit_sheet
from springqc.documents.trend import lots_in_order, trend_sheet
from springqc.inspection.scheme import scheme_for
from springqc.library import lab_results, part_list
from springqc.library import parts as library
from springqc.part import Part, parse_part, part_from
from springqc.part.table_files import kept_tables
from springqc.records import history, parts
from springqc.records.database import Database
from springqc.records.names import key
from springqc.records.severity import Stream
from springqc.records.trend import trend
from springqc.tolerances import Limits, limits
from springqc.tolerances.doubts import AS_WRITTEN
from springqc.tolerances.names import NAMED
from springqc.tolerances.slips import has_one_limit
from springqc.web import part_form
from springqc.web.common import (
    Actor,
    Approver,
    Fields,
    Inspector,
    Records,
    download,
    download_pdf,
    go,
    inset,
    on_page,
    page,
    uploaded,
)
from springqc.web.pages.lots import PAGE_SIZE, Page
from springqc.web.part_plan import plan_lines

router = APIRouter(prefix="/parts")

#: A trend needs two lots, and its chart cannot tell more than a thousand apart.
_FEWEST_LOTS = 2
_USUAL_LOTS = 50
_MOST_LOTS = 1000


def stored_part(database: Database, id_: int) -> parts.Revision:
    with database.reading() as connection:
        return parts.revision(connection, id_)


def _form(request: Request, text: str, editing: str = "", original: str = "") -> Response:
    """Show the form of a new part, of the part `editing`, or of a copy of the part `original`."""
    values, rows = part_form.values_of(text)
    if original:
        values["part"] = ""
    elif not editing:
        # No figure of the example may slip into a new drawing.
        kept = ("given", "spring.coiling", "spring.material", "spring.ends", "spring.surface", "tolerances.standard")
        values = {path: values[path] for path in kept}
        rows = [{"name": "F1", "kind": "length"}, {"name": "De", "class": "minor"}]
    return page(
        request,
        "part_form",
        fields=part_form.fields,
        values=values,
        rows=rows,
        classes=part_form.classes_of(rows),
        base=text if editing or original else "",
        original=original,
        editing=editing,
        names={name: x.label for name, x in NAMED.items()},
        tables={name: name for name in kept_tables()},
    )


def _drawn(fields: dict[str, str]) -> Part:
    try:
        text, faults = part_form.text_of(fields)
    except (AttributeError, TypeError) as error:
        raise InputError(
            Message("part-form.foreign", "this form did not come from this page; reload the page")
        ) from error
    if faults:
        raise InputError(faults)
    return parse_part(text, part_form.WHERE)


def _limit_sheet(database: Database, part: Part) -> Document:
    """Give a part's limits, without the questions whose answers are kept with its revision."""
    return limit_sheet(noted_limits(part).model_copy(update={"doubts": library.open_doubts(database, part)}))


def _stated(found: Limits) -> dict[str, str]:
    """Give the limits of each characteristic, and of each test that belongs to no spring."""
    return {name: limit.stated() for name, limit in (found.characteristics | found.tests).items()}


def _calculation(part: Part) -> Document:
    try:
        return calculation_sheet(calculate(part))
    except InputError as error:
        return Document("", [Paragraph(not_checked(error))])


@router.get("")
def listing(
    request: Request, _: Inspector, database: Records, q: str = "", number: Page = 1, added: int = 0, revised: int = 0
) -> Response:
    """List a page of the parts. `added` and `revised` tell of a master that was just saved."""
    found = list(islice(part_list.listed(database, q, skip=(number - 1) * PAGE_SIZE), PAGE_SIZE + 1))
    more = len(found) > PAGE_SIZE
    return page(request, "parts", parts=found[:PAGE_SIZE], q=q, number=number, more=more, added=added, revised=revised)


@router.get("/new")
def new(request: Request, _: Approver) -> Response:
    return _form(request, examples.read("hot.toml").data.decode())


@router.post("/preview")
def preview(_: Approver, database: Records, fields: Fields) -> dict[str, object]:
    lacking = part_form.without_aql(fields)
    taken = part_form.names_taken(fields)
    try:
        found = noted_limits(part := _drawn(fields | {"part": fields.get("part", "").strip() or "new"}))
    except SpringQCError as error:
        return {"html": "", "errors": lacking | part_form.by_field(error.faults, fields), "taken": taken}
    blocks = limit_sheet(found, explain=False).blocks
    cautions = [doubt.question for doubt in library.open_doubts(database, part)]
    cautions += [
        Message("part-form.one-limit", "{name} has only one limit. Check that the drawing has no other.", name=name)
        for name, limit in found.characteristics.items()
        if has_one_limit(limit)
    ]
    if part.spring and not part.spring.hot and part.spring.material in part_form.fields.BAR_STEELS:
        cautions.append(
            Message(
                "part-form.bar-steel",
                "{material} is a bar steel for hot coiling. Check the material.",
                material=part.spring.material,
            )
        )
    asked = {doubt.where.place.cells for doubt in found.doubts if doubt.where.place}
    missed = (note for note in found.notes if note.code == "limit.misses-dimensions")
    cautions += [note for note in missed if f"characteristics.{note.arguments['name']}" not in asked]
    brief = Table(["Name", "Limits"], list(map(list, _stated(found).items())), "lr")
    caution = [Banner("Check this", "open", cautions)] if cautions else []
    return {
        "html": to_html(Document("", blocks[blocks.index(Heading("Limits")) :]), on_page),
        "brief": to_html(Document("", [*caution, brief]), on_page),
        "errors": lacking,
        "taken": taken,
    }


@router.post("")
def save(request: Request, _: Approver, by: Actor, database: Records, fields: Fields) -> Response:
    """Save a part. What an edit changes is shown first, and saved when that is confirmed."""
    part = _drawn(fields)
    # Not worth keeping unless a lot of it can be judged.
    scheme_for(part, limits(part), 100)
    with database.reading() as connection:
        earlier = parts.revisions(connection, part.part)
    if earlier and key(part.part) != key(fields.get("editing")):
        raise RefusedError(
            Message("part-form.exists", "the part {part} exists already; open it and edit it there", part=part.part)
        )
    seen = hashlib.sha256(part.text.encode()).hexdigest()
    is_revised = bool(earlier) and earlier[-1].text != part.text
    # An edited part that has got another number is a new part, and no revision.
    copied_from = "" if earlier else fields.get("editing", "")
    doubts = [doubt for doubt in library.open_doubts(database, part) if AS_WRITTEN in doubt.keepable]
    if (is_revised or copied_from or doubts) and fields.get("confirmed") != seen:
        changes = None
        if is_revised:
            changes = _changes(earlier[-1].part, part)
        elif copied_from:
            changes = _changes(parse_part(fields.get("base", ""), part_form.WHERE), part)
        taken = any(x.part.revision == part.revision and x.part.demands != part.demands for x in earlier)
        return inset(
            request,
            "changes",
            changes=changes,
            doubts=doubts,
            seen=seen,
            taken=is_revised and taken,
            part=part,
            copied_from=copied_from,
        )
    return go(f"/parts/{library.add(database, part, by, fields.get('reason'), [doubt.id for doubt in doubts])}")


def _changes(earlier: Part, part: Part) -> list[tuple[str, str, str]]:
    """List what a new revision changes in the form, and in the limits that follow from it."""
    before = _stated(limits(earlier))
    now = _stated(limits(part))
    moved = [(f"Limits of {x}", before[x], now[x]) for x in now if x in before]
    return [*part_form.changes(earlier.text, part.text), *(x for x in moved if x[1] != x[2])]


@router.post("/import")
def import_part(
    _: Approver, by: Actor, database: Records, file: UploadFile, reason: Annotated[str, Form()] = ""
) -> Response:
    return go(f"/parts/{library.add(database, part_from(uploaded([file])[0]), by, reason)}")


@router.get("/named")
def by_number(_: Inspector, database: Records, number: str) -> Response:
    with database.reading() as connection:
        return go(f"/parts/{parts.latest(connection, number).id}")


def _how_many_lots(typed: str) -> int:
    """Give the nearest number of lots that a trend can show. The field then shows that number."""
    if not re.fullmatch(r"-?[0-9]{1,9}(\.[0-9]*)?", typed.strip()):
        return _USUAL_LOTS
    return min(max(round(float(typed)), _FEWEST_LOTS), _MOST_LOTS)


@router.get("/trend")
def trend_page(
    request: Request,
    _: Inspector,
    database: Records,
    number: str,
    supplier: str = "",
    last: str = "",
    pdf: bool = False,
) -> Response:
    how_many = _how_many_lots(last)
    with database.reading() as connection:
        sheet = trend_sheet(found := trend(connection, number, supplier or None, how_many, as_drawn=True))
        suppliers = [stream.supplier for stream, _ in history.streams(connection, number) if stream.supplier]
    if pdf:
        return download_pdf(f"Trend {number}", sheet)
    return page(
        request, "trend", document=sheet, trend=found, lots=lots_in_order(found), suppliers=suppliers, last=how_many
    )


@router.get("/{id}")
def show(request: Request, _: Inspector, database: Records, id: int) -> Response:
    revision = stored_part(database, id)
    sheet = _limit_sheet(database, revision.part)
    results = lab_results.listed(database, revision.number)
    with database.reading() as connection:
        return page(
            request,
            "part",
            revision=revision,
            revisions=parts.revisions(connection, revision.number),
            streams=history.streams(connection, revision.number),
            kept=parts.kept(connection, revision.number),
            sheet=sheet,
            tests=list(limits(revision.part).tests.values()),
            results=results,
            plans=plan_lines(revision.part),
            calculation=_calculation(revision.part),
        )


@router.get("/{id}/edit")
def edit(request: Request, _: Approver, database: Records, id: int) -> Response:
    revision = stored_part(database, id)
    return _form(request, revision.text, revision.number)


@router.get("/{id}/copy")
def copy(request: Request, _: Approver, database: Records, id: int) -> Response:
    revision = stored_part(database, id)
    return _form(request, part_list.text_of_a_copy(revision.text, revision.number), original=revision.number)


@router.get("/{id}/part.toml")
def export(_: Inspector, database: Records, id: int) -> Response:
    revision = stored_part(database, id)
    return download(f"{revision.number}.toml", revision.text.encode())


@router.get("/{id}/limits.pdf")
def limits_pdf(_: Inspector, database: Records, id: int) -> Response:
    part = stored_part(database, id).part
    return download_pdf(f"Limits {part.title}", _limit_sheet(database, part))


@router.get("/{id}/calculation.pdf")
def calculation_pdf(_: Inspector, database: Records, id: int) -> Response:
    part = stored_part(database, id).part
    return download_pdf(f"Calculation {part.title}", calculation_sheet(calculate(part)))


@router.post("/{id}/forget")
def forget(user: Inspector, database: Records, id: int, header: Annotated[str, Form()]) -> Response:
    parts.keep_answer(database, stored_part(database, id).number, header, None, user.name)
    return go(f"/parts/{id}")


@router.post("/{id}/decide")
def decide(
    _: Approver,
    by: Actor,
    database: Records,
    id: int,
    decision: Annotated[Literal["reduce", "normal", "restart"], Form()],
    class_name: Annotated[str, Form()],
    supplier: Annotated[str, Form()] = "",
) -> Response:
    Stream(stored_part(database, id).number, supplier).decide(database, decision, by, class_name)
    return go(f"/parts/{id}")
