"""A lot's worksheet: the grid to type in, the files as they were read, and the questions."""

import json
from typing import Annotated, Any, NamedTuple
from urllib.parse import urlencode

from fastapi import APIRouter, Body, Form, Path, Request, Response, UploadFile
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError

from springqc.base import actions
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.documents import nonconforming
from springqc.documents.preview import FileAsRead, as_read
from springqc.documents.reading_tables import latest_springs
from springqc.documents.verdict import banner
from springqc.library import lab_results
from springqc.library.worksheets import answering, details, ending, files, opening, teaching, typing
from springqc.library.worksheets.grid import grid_of
from springqc.library.worksheets.previewing import Preview, consequences_of_recording, preview
from springqc.records import forms, parts, worksheets
from springqc.records.database import Database
from springqc.records.lab_results import version_of_results
from springqc.records.stored import NotOnRecordError
from springqc.records.submitting.steps import NeedsAnswers, Seen
from springqc.web.api import Flag, Options, Text
from springqc.web.common import (
    Actor,
    Fields,
    Inspector,
    Records,
    download,
    fragment,
    go,
    on_page,
    page,
    require,
    uploaded,
)
from springqc.web.pages.inspecting import LotSetup
from springqc.worksheet import failures
from springqc.worksheet.cells import Cell, Cells
from springqc.worksheet.entries import Setup
from springqc.worksheet.held import files_of
from springqc.worksheet.remeasuring import REMEASURE

router = APIRouter(prefix="/work")

Needed = Annotated[str, Form()]
#: The number of the entry that the page was made for.
Version = Annotated[int | None, Form()]
#: Of many files, so many are shown at once.
_SHOWN = 3
#: Of a lot with curves, the results of so many springs are shown. The grid has them all.
_LATEST_SPRINGS = 20
#: A paste of every cell of the largest lot.
_MOST_CELLS = 60_000


def _stamp(request: Request, number: int, known: tuple[int, int], version: int, ended: bool = False) -> str:
    """Sum up all that a worksheet's page shows, so that the page can ask whether any of it has changed.

    `known` has the versions of the stored forms and of the results of tests.
    """
    state = request.app.state
    at_stations = f"{number in state.watchers.troubles} {state.benches.by_worksheet().get(number)}"
    return f"{version} {known} {ended} {at_stations}"


def _stamp_now(request: Request, database: Database, number: int) -> str:
    with database.reading() as connection:
        known = (forms.version(connection), version_of_results(connection))
        return _stamp(request, number, known, *worksheets.progress(connection, number))


def _names(messages: list[Message], code: str) -> bool:
    return any(remedy.code == code for message in messages for remedy in message.remedies)


class _WayToAForm(NamedTuple):
    """What a sheet's question offers, so that later lots are not asked."""

    #: Of the page on which the form is confirmed.
    address: str
    #: The answers that can be kept as the form at once, and the mark by which they name what was seen.
    keepable: list[str]
    mark: str


def _ways_to_a_form(found: Preview) -> dict[str, _WayToAForm]:
    ways = {}
    for doubt in found.result.doubts if found.result else ():
        names = [name for name in files_of(doubt) if name in found.worksheet.files]
        if doubt.teaches and names:
            address = f"/work/{found.worksheet.id}/form?{urlencode({'file': names[0]})}"
            ways[doubt.id] = _WayToAForm(
                address, teaching.keepable_answers(found, doubt), teaching.mark_of(found, doubt)
            )
    return ways


def _about(request: Request, database: Database, found: Preview) -> dict[str, Any]:
    """Give what both of a worksheet's pages show."""
    worksheet = found.worksheet
    result = found.result
    with database.reading() as connection:
        revisions = parts.revisions(connection, worksheet.part.part)
        for_certificates = consequences_of_recording(connection, worksheet)
        tests = result.tests if result else lab_results.tests_for(connection, worksheet.part, worksheet.setup.details)
    # A result that only waits for answers has not been told of the withdrawals yet.
    withdrawn = (result.withdrawn if result and not result.record else []) or found.contents.withdrawals
    doubts = result.doubts if result else []
    return {
        "worksheet": worksheet,
        "setup": worksheet.setup,
        "setup_seen": worksheet.all(Setup)[-1].number,
        "setup_by": worksheet.all(Setup)[-1].by,
        "stamp": _stamp(
            request, worksheet.id, (found.contents.forms_version, found.results_version), worksheet.version
        ),
        "ways_to_a_form": _ways_to_a_form(found),
        "preview": found,
        "tests": tests,
        "result": result,
        "banner": result and banner(result),
        "notices": [*found.contents.notes_on_details(), *(x.note() for x in withdrawn if x.failures)],
        "consequences": for_certificates,
        "may_declare_first": _names(result.reasons if result else [], actions.DECLARE_FIRST.code),
        "to_remeasure": any(x.answer == REMEASURE for x in doubts),
        "may_record": request.state.user.may(ending.role_to_record(worksheet)),
        "superseded": bool(revisions) and revisions[-1].text != worksheet.part_file and not worksheet.setup.sorts,
        "watched": request.app.state.watchers.watches(worksheet),
        "troubles": request.app.state.watchers.troubles.get(worksheet.id, []),
        "station": request.app.state.benches.by_worksheet().get(worksheet.id),
    }


def _ended(request: Request, found: Preview) -> Response | None:
    """Lead on from a worksheet that was recorded, and show what one that was discarded held."""
    worksheet = found.worksheet
    if worksheet.waits:
        return None
    if worksheet.inspection:
        return go(f"/lots/{worksheet.inspection}")
    return page(
        request,
        "discarded",
        worksheet=worksheet,
        setup=worksheet.setup,
        failures=failures.standing(worksheet),
        withdrawn=found.contents.withdrawals,
        files=_kept_files(found),
    )


def _kept_files(found: Preview) -> list[File]:
    return [*found.contents.files, *found.contents.files_not_read()]


@router.get("/{id}/kept/{position}")
def kept_file(_: Inspector, database: Records, id: int, position: Annotated[int, Path(ge=0)]) -> Response:
    """Give one of the files that a worksheet has or had, as it came."""
    listed = _kept_files(preview(database, id))
    if position >= len(listed):
        raise NotOnRecordError(Message("worksheet.no-such-file", "these readings have no such file"))
    return download(listed[position].name, listed[position].data)


@router.get("/{id}/nonconforming.csv")
def nonconforming_springs(user: Inspector, database: Records, id: int) -> Response:
    """List the springs that fail so far, so that they can be taken out before the lot is recorded."""
    result = preview(database, id, user.name).result
    if result is None:
        raise NotOnRecordError(Message("worksheet.not-judged", "these readings cannot be judged as they are"))
    return download(f"Nonconforming {result.part} {result.lot}.csv", nonconforming.as_csv(result))


def _back(request: Request, id: int) -> Response:
    """Go to the one of the two pages that was open."""
    return go(f"/work/{id}/files" if "/files" in request.headers.get("referer", "/files") else f"/work/{id}")


@router.get("/{id}")
def grid_page(request: Request, user: Inspector, database: Records, id: int) -> Response:
    if (current := opening.by_the_latest_revision(database, id, user.name)) != id:
        return go(f"/work/{current}")
    found = preview(database, id, user.name)
    return _ended(request, found) or page(
        request, "typing", grid=grid_of(database, found), **_about(request, database, found)
    )


def _as_json(cell: Cell) -> dict[str, object]:
    return {"mark": cell.mark, "text": cell.text, "message": on_page(cell.message or ""), "instead": cell.instead}


def _rows_as_json(cells: Cells) -> dict[str, object]:
    return {row: {name: _as_json(cell) for name, cell in named.items()} for row, named in cells.items() if named}


def _json(data: object) -> Response:
    """Answer with data that are JSON as they stand. The framework would go through every cell again."""
    # Piece by piece, since no other request is served while `json.dumps` writes a large grid.
    pieces = list(json.JSONEncoder(check_circular=False).iterencode(data))
    return Response("".join(pieces), media_type="application/json")


@router.get("/{id}/status")
def status(request: Request, user: Inspector, database: Records, id: int, unless: str = "") -> Response:
    """Give the cells and the outlook, so that what others enter shows too; `unless` the page has this stamp."""
    if unless and unless == _stamp_now(request, database, id):
        return _json({"same": True})
    found = preview(database, id, user.name)
    if found.worksheet.waits is None:
        head = fragment(request, "worksheet_ended", worksheet=found.worksheet, setup=found.worksheet.setup)
        return _json({"ended": True, "head": head})
    grid = grid_of(database, found)
    about = _about(request, database, found)
    return _json(
        {
            "stamp": about["stamp"],
            "head": fragment(request, "worksheet_head", grid=grid, **about),
            "html": fragment(request, "outlook", **about),
            "ended": False,
            "springs": grid.springs,
            "needed": {target.name: needed for target, needed in grid.columns},
            "groups": grid.groups,
            "named": sorted(grid.named),
            "given": _rows_as_json(grid.given),
            "cells": _rows_as_json(grid.typed),
        }
    )


@router.get("/{id}/version")
def version(request: Request, _: Inspector, database: Records, id: int) -> str:
    """Give the stamp, for a page that is to show files as they come."""
    return _stamp_now(request, database, id)


@router.post("/{id}/cells")
def save(by: Actor, database: Records, id: int, sent: Annotated[list[Any], Body(max_length=_MOST_CELLS)]) -> Response:
    # Cell by cell in this thread, since no other request is served while the framework checks a large paste.
    try:
        typed = [typing.Typing.model_validate(cell) for cell in sent]
    except ValidationError as error:
        faults = [{**fault, "loc": ("body", *fault["loc"])} for fault in error.errors()]
        raise RequestValidationError(faults) from error
    return _json([_as_json(cell) for cell in typing.save(database, id, typed, by)])


def _files_in_question(found: Preview) -> set[str]:
    """Name the files that a fault or an open question is about."""
    doubts = found.result.open_doubts if found.result else []
    places = [message.place for message in (*found.faults, *(doubt.where for doubt in doubts))]
    return {str(name) for place in places if place for name in place.files}


def _is_worth_a_look(item: FileAsRead, found: Preview) -> bool:
    """Tell whether to show a file unasked. The first rows of a curve say nothing of its spring."""
    is_a_table = any(sheet.roles for sheet in item.sheets)
    is_unread = any(file.name == item.file.name for file, _ in found.contents.unread)
    return is_a_table or is_unread or item.file.name in _files_in_question(found)


def _wanted(found: Preview, chosen: str) -> list[File]:
    """Give the file that was asked for, or else first those that a fault or a question is about."""
    names = _files_in_question(found)
    listed = found.contents.files[::-1] if found.worksheet.setup.folder else found.contents.files
    return [file for file in listed if file.name == chosen] or sorted(listed, key=lambda x: x.name not in names)[
        :_SHOWN
    ]


@router.get("/{id}/files")
def files_page(request: Request, user: Inspector, database: Records, id: int, file: str = "") -> Response:
    found = preview(database, id, user.name)
    if ended := _ended(request, found):
        return ended
    result = found.result
    shown = [as_read(found.contents.reading_files, each, result) for each in _wanted(found, file)]
    of_springs = latest_springs(result.as_drawn(), _LATEST_SPRINGS) if result and result.readings.traces else []
    if of_springs and not file:
        shown = [item for item in shown if _is_worth_a_look(item, found)]
    assigned = found.worksheet.setup.columns.values()
    read = [source for source in (result.sources if result else ()) if source.file != found.entered_source]
    return page(
        request,
        "files",
        files=found.contents.files,
        shown=shown,
        of_springs=of_springs,
        found={column.name: column for source in read for column in source.columns},
        headers=list(dict.fromkeys([*(header for item in shown for header in item.headers), *assigned])),
        settings_wanted=any(remedy.leads_to == "reading" for fault in found.faults for remedy in fault.remedies),
        **_about(request, database, found),
    )


@router.post("/{id}/files")
def add_files(by: Actor, database: Records, id: int, file: list[UploadFile]) -> Response:
    files.add(database, id, uploaded(file), by)
    return go(f"/work/{id}/files")


@router.post("/{id}/drop")
def drop_file(by: Actor, database: Records, id: int, name: Needed, digest: Text = None) -> Response:
    files.remove(database, id, name, digest, by)
    return go(f"/work/{id}/files")


@router.post("/{id}/mend")
def mend(
    by: Actor,
    database: Records,
    id: int,
    name: Needed,
    row: Annotated[int, Form()],
    column: Annotated[int, Form()],
    sheet: Annotated[str, Form()] = "",
    text: Annotated[str, Form(max_length=200)] = "",
    digest: Text = None,
) -> Response:
    files.mend(database, id, files.SheetCell(name, sheet, row, column), digest, text, by)
    return go(f"/work/{id}/files")


@router.post("/{id}/reading")
def set_reading(
    by: Actor, database: Records, id: int, options: Options, fields: Fields, seen: Version = None
) -> Response:
    columns = {
        name.removeprefix("map."): header for name, header in fields.items() if name.startswith("map.") and header
    }
    details.read_otherwise(database, id, options, columns, seen, by)
    return go(f"/work/{id}/files")


@router.post("/{id}/first")
def declare_first(
    request: Request, by: Actor, database: Records, id: int, first: Flag = False, seen: Version = None
) -> Response:
    details.declare_first(database, id, first, seen, by)
    return _back(request, id)


@router.post("/{id}/details")
def correct_details(
    request: Request, by: Actor, database: Records, id: int, setup: LotSetup, seen: Version = None
) -> Response:
    details.correct(database, id, setup, seen, by)
    return _back(request, id)


@router.post("/{id}/answer")
def answer(
    request: Request,
    by: Actor,
    database: Records,
    id: int,
    doubt: Needed,
    answer: Text = None,
    keep: Flag = False,
    teach: Text = None,
) -> Response:
    """`teach` keeps the answer as the form, and names the files and forms that the page was made for."""
    if answer and teach:
        teaching.answer_and_keep(database, id, doubt, answer, teach, by)
    else:
        answering.answer(database, id, doubt, answer, by, keep)
    way = _ways_to_a_form(preview(database, id)).get(doubt) if answer == teaching.OTHERWISE else None
    if way:
        return go(way.address)
    return _back(request, id)


@router.post("/{id}/record")
def record(request: Request, by: Actor, database: Records, id: int, seen: Annotated[int, Form()]) -> Response:
    with database.reading() as connection:
        worksheet = worksheets.heading(connection, id)
    require(request.state.user, ending.role_to_record(worksheet))
    request.app.state.benches.check_not_measured(id)
    request.app.state.watchers.check_nothing_is_coming(worksheet)
    outcome = ending.record(database, Seen(id, seen), by)
    if isinstance(outcome, NeedsAnswers) or not outcome.inspection.record:
        return _back(request, id)
    return go(f"/lots/{outcome.inspection.record.id}")


@router.post("/{id}/discard")
def discard(
    request: Request, by: Actor, database: Records, id: int, reason: Text = None, seen: Version = None
) -> Response:
    request.app.state.benches.check_not_measured(id)
    ending.discard(database, id, by, reason, seen)
    return go("/")
