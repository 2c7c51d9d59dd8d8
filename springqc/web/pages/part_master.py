"""Parts from a sheet: the empty master, the export, and what a master would add or change."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import Annotated, Literal, NamedTuple

from fastapi import APIRouter, Form, Request, Response, UploadFile

from springqc.base.errors import RefusedError
from springqc.base.messages import Message
from springqc.library import part_list, part_master
from springqc.library.part_master import Proposal, Proposed
from springqc.master.cells import typed_text
from springqc.master.headers import IGNORE, short_header
from springqc.master.tables import MasterOptions, Table, offered_names
from springqc.master.writing import master
from springqc.measurements.options import Mark
from springqc.records.database import Database
from springqc.web.common import Actor, Approver, Inspector, Records, download, go, inset, page, uploaded

router = APIRouter(prefix="/parts")

#: How far each running check has come, by the name that its page gave it.
_PROGRESS: dict[str, dict[str, int]] = {}
#: The master that was shown last, by the records and its digest. Saving it needs no second check of every row.
_SHOWN: dict[tuple[str, str], Proposal] = {}


class Cell(NamedTuple):
    text: str
    faults: list[Message]


@dataclass(frozen=True)
class ShownRow:
    item: Proposed
    cells: list[Cell]
    #: Its faults that are at none of its cells.
    faults: list[Message]


class ShownColumn(NamedTuple):
    header: str
    assigned: str
    read_as: str
    example: str


def _shown_row(item: Proposed, table: Table, index: int) -> ShownRow:
    by_column: dict[int | None, list[Message]] = {}
    for fault in item.faults:
        columns = fault.place.columns if fault.place else ()
        by_column.setdefault(columns[0] if columns else None, []).append(fault.at(None))
    cells = [
        Cell(typed_text(table.cell(index, column)), by_column.pop(table.grid.column_number(column), []))
        for column in table.read
    ]
    return ShownRow(item, cells, [fault for own in by_column.values() for fault in own])


def _shown_tables(proposal: Proposal) -> list[tuple[Table, list[ShownRow]]]:
    """Give the rows that need a look. The bad ones come first, then the revised ones, and then the new ones."""
    rows = [(item, item.row) for item in proposal.items if item.row]
    shown = []
    for table, own in groupby(rows, lambda pair: pair[1].table):
        wanted = [_shown_row(x, table, row.index) for x, row in own if x.faults or x.notes or x.outcome != "unchanged"]
        shown.append((table, sorted(wanted, key=lambda x: (not x.item.faults, x.item.outcome != "revised"))))
    return [(table, own) for table, own in shown if own]


def _shown_columns(proposal: Proposal, options: MasterOptions) -> list[ShownColumn]:
    shown = {}
    for table in proposal.tables:
        for position, header, meaning in table.columns:
            assigned = options.assigned_to(header) or ""
            read_as = IGNORE if assigned.casefold() == IGNORE else ""
            if meaning:
                read_as = short_header(meaning.path) + (f", in {meaning.unit}" if meaning.unit else "")
            example = next(filter(None, (typed_text(table.cell(row, position)) for row in table.rows)), "")
            shown[header] = ShownColumn(header, assigned, read_as, example)
    return list(shown.values())


def _save(database: Database, proposal: Proposal, by: str, reason: str) -> Response:
    saved = part_master.store(database, proposal, by, reason)
    _SHOWN.clear()
    return go(f"/parts?added={saved.added}&revised={saved.revised}")


@router.get("/master")
def form(request: Request, _: Approver) -> Response:
    return page(request, "part_master")


@router.get("/master/empty.xlsx")
def empty(_: Inspector) -> Response:
    return download("Part master.xlsx", master([], as_workbook=True))


@router.get("/master/parts.xlsx")
def export(_: Inspector, database: Records, q: str = "") -> Response:
    return download("Parts.xlsx", part_list.exported(database, as_workbook=True, search=q))


@router.get("/master/progress")
async def how_far(_: Approver, job: str) -> dict[str, int]:
    return _PROGRESS.get(job, {})


@router.post("/master")
def add(
    request: Request, _: Approver, by: Actor, database: Records, file: list[UploadFile],
    header: Annotated[list[str] | None, Form()] = None, holds: Annotated[list[str] | None, Form()] = None,
    decimal: Annotated[Mark | Literal[""], Form()] = "", sheet: Annotated[str, Form()] = "",
    encoding: Annotated[str, Form()] = "", reason: Annotated[str, Form()] = "",
    confirmed: Annotated[str, Form()] = "", job: Annotated[str, Form()] = "",
) -> Response:  # fmt: skip
    """Show what a master would do. It is saved only if it would still do just what was shown."""
    assigned = {own: name.strip() for own, name in zip(header or (), holds or (), strict=False) if name.strip()}
    options = MasterOptions(headers=assigned, decimal=decimal or None, encoding=encoding or None, sheet=sheet or None)

    def note(done: int, total: int) -> None:
        _PROGRESS[job] = {"done": done, "total": total}

    if shown := _SHOWN.get((database.name, confirmed)):
        # If a colleague has changed one of its parts, the master is checked and shown again.
        with suppress(RefusedError):
            return _save(database, shown, by, reason)
    try:
        proposal = part_master.propose(database, uploaded(file), options, note)
    finally:
        _PROGRESS.pop(job, None)
    if confirmed == proposal.digest:
        return _save(database, proposal, by, reason)
    _SHOWN.clear()
    _SHOWN[database.name, proposal.digest] = proposal
    return inset(
        request,
        "part_master_preview",
        proposal=proposal,
        tables=_shown_tables(proposal),
        files=[item for item in proposal.items if item.row is None],
        columns=_shown_columns(proposal, options),
        names=offered_names(),
        is_outdated=bool(confirmed),
        reason=reason,
    )
