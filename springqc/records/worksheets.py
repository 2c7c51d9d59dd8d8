"""Worksheets as they are stored. Their tables have the names that they had as drafts."""

import json
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError
from springqc.base.files import File
from springqc.base.messages import Action, Message
from springqc.part import Part
from springqc.records import parts
from springqc.records.database import Database, append, stamp
from springqc.records.entry_rows import OUTDATED_KINDS, EntryRow, deed_of, row_of
from springqc.records.feed.touched import touched
from springqc.records.names import grouped_otherwise, key, loose
from springqc.records.schema import draft_entries, draft_lots, drafts, files
from springqc.records.stored import NotOnRecordError, Row, keep_file
from springqc.worksheet.entries import Deed, FailuresSeen, Setup, WorksheetEntry
from springqc.worksheet.model import Waits, Worksheet

if TYPE_CHECKING:
    from springqc.worksheet.contents import Contents

D = TypeVar("D", bound=Deed)

BEGIN_AGAIN = Action("action.begin-lot", "give the readings again", "begin the lot under Inspect", "inspect")
#: So many values go into one `IN (…)`, which every database takes.
_AT_ONCE = 500
#: So many entries are fetched in about a millisecond.
_READ_AT_ONCE = 250

_c = draft_entries.c
_ROW = drafts.select().where(drafts.c.id == sa.bindparam("id"))
_OWN = sa.select(_c.id, _c.kind, _c.place, _c.value, _c.who, _c.at).where(_c.draft == sa.bindparam("id"))
_ENTRIES = _OWN.where(_c.id > sa.bindparam("after")).order_by(_c.id)
_NEXT_ENTRIES = _ENTRIES.limit(_READ_AT_ONCE)
_LAST_NUMBER = sa.select(sa.func.max(_c.id))
_VERSION = (
    sa.select(_c.id).where(_c.draft == sa.bindparam("id"), _c.kind != FailuresSeen.kind).order_by(_c.id.desc()).limit(1)
)
_AT_PLACES = _OWN.where(_c.kind == sa.bindparam("kind"), _c.place.in_(sa.bindparam("places", expanding=True)))
_NOT_ON_RECORD = (
    sa.select(drafts)
    .join_from(draft_lots, drafts)
    .where(draft_lots.c.part_loose == sa.bindparam("part"), draft_lots.c.lot_loose == sa.bindparam("lot"))
    .where(drafts.c.inspection.is_(None), draft_lots.c.told.is_(None))
)


class Progress(NamedTuple):
    """How far a worksheet has come, found without reading its entries."""

    version: int
    ended: bool


def _row(connection: Connection, number: int) -> Row:
    row = connection.execute(_ROW, {"id": number}).first() if 0 < number < 2**31 else None
    if row is None:
        raise NotOnRecordError(Message("worksheet.unknown", "there are no such readings; {remedy}", remedy=BEGIN_AGAIN))
    return row


def _worksheet(row: Row, entries: list[WorksheetEntry[Deed]]) -> Worksheet:
    at = datetime.fromisoformat(row.at)
    return Worksheet(row.id, row.part_file, row.who, at, row.waits, row.inspection, entries)


def _entries(rows: Iterable[Row]) -> list[WorksheetEntry[Deed]]:
    entries = []
    for number, kind, place, value, by, at in rows:
        if kind not in OUTDATED_KINDS:
            deed = deed_of(EntryRow(kind, place, value))
            entries.append(WorksheetEntry(number, by, datetime.fromisoformat(at), deed))
    return entries


def load(connection: Connection, number: int) -> Worksheet:
    row = _row(connection, number)
    return _worksheet(row, _entries(connection.execute(_ENTRIES, {"id": number, "after": 0})))


def load_giving_way(database: Database, number: int) -> Worksheet:
    """Load a worksheet in short transactions, since SQLite lets nobody save while one is open.

    Entries are only ever added, so the pieces together are the worksheet as the last transaction saw it.
    """
    entries = []
    after = 0
    while True:
        with database.reading() as connection:
            row = _row(connection, number)
            piece = connection.execute(_NEXT_ENTRIES, {"id": number, "after": after}).all()
        entries += _entries(piece)
        if len(piece) < _READ_AT_ONCE:
            return _worksheet(row, entries)
        after = piece[-1].id


def caught_up(connection: Connection, worksheet: Worksheet) -> Worksheet:
    """Give a worksheet that was loaded whole as it is now. Only the entries that were added since are read."""
    row = _row(connection, worksheet.id)
    added = connection.execute(_ENTRIES, {"id": worksheet.id, "after": worksheet.entries[-1].number})
    return _worksheet(row, [*worksheet.entries, *_entries(added)])


def contents(connection: Connection, worksheet: Worksheet) -> "Contents":
    """Fetch a worksheet's files, and what the records know of how they are read."""
    # These bring in the reader of sheets, which is slow to import. Most who ask about worksheets need none of it.
    from springqc.inspection.history import History
    from springqc.records import forms
    from springqc.worksheet.contents import Contents

    digests = sorted(worksheet.digests)
    stored: dict[str, bytes] = {}
    for start in range(0, len(digests), _AT_ONCE):
        query = files.select().where(files.c.sha256.in_(digests[start : start + _AT_ONCE]))
        stored |= {row.sha256: bytes(row.data) for row in connection.execute(query)}
    known = History(kept=parts.kept(connection, worksheet.part.part), forms=forms.shelf(connection))
    return Contents(worksheet, stored, known, forms.version(connection))


def progress(connection: Connection, number: int) -> Progress:
    row = _row(connection, number)
    return Progress(connection.scalar(_VERSION, {"id": number}), row.waits is None)


def entries_at(connection: Connection, number: int, kind: type[D], places: Collection[str]) -> list[WorksheetEntry[D]]:
    """Give the entries of one kind that are about these places, oldest first."""
    rows = connection.execute(_AT_PLACES, {"id": number, "kind": kind.kind, "places": list(places)})
    return sorted(_entries(rows), key=lambda entry: entry.number)  # type: ignore[arg-type]


def _with_its_setup_alone(connection: Connection, row: Row) -> Worksheet:
    return _worksheet(row, list(entries_at(connection, row.id, Setup, [""])))


def heading(connection: Connection, number: int) -> Worksheet:
    """Give a worksheet with its setup alone."""
    return _with_its_setup_alone(connection, _row(connection, number))


def waiting(connection: Connection, most: int | None = None) -> list[Worksheet]:
    """List the open worksheets, newest first, each with its setup alone."""
    query = drafts.select().where(drafts.c.waits.in_(("readings", "answer", "recording"))).order_by(drafts.c.id.desc())
    return [_with_its_setup_alone(connection, row) for row in connection.execute(query.limit(most)).all()]


def not_on_record(connection: Connection, part: str, lot: str, supplier: str | None) -> list[Worksheet]:
    """List the lot's worksheets that are open, or were discarded without its record telling of it yet.

    Each has its setup alone. A slip in the lot's spelling, or a supplier left out, hides none of them.
    """
    rows = connection.execute(_NOT_ON_RECORD, {"part": loose(part), "lot": loose(lot)}).all()
    found = []
    for row in sorted(rows, key=lambda row: row.id):
        worksheet = _with_its_setup_alone(connection, row)
        theirs = worksheet.setup.supplier
        another_supplier = supplier and theirs and loose(supplier) != loose(theirs)
        if not another_supplier and not grouped_otherwise(worksheet.setup.lot, lot):
            found.append(worksheet)
    return found


def open_for(connection: Connection, part: str, lot: str, supplier: str | None) -> list[Worksheet]:
    """List the open worksheets that bear the lot's very names, or lack only its supplier. Each has its setup alone."""
    found = []
    for worksheet in not_on_record(connection, part, lot, supplier):
        setup = worksheet.setup
        same_lot = key(setup.lot) == key(lot) and key(worksheet.part.part) == key(part)
        same_supplier = not supplier or not setup.supplier or key(setup.supplier) == key(supplier)
        if worksheet.waits and same_lot and same_supplier:
            found.append(worksheet)
    return found


def create(connection: Connection, part: Part, setup: Setup, by: str) -> int:
    name = json.dumps([key(part.part), key(setup.lot), key(setup.supplier), bool(setup.sorts)], ensure_ascii=False)
    number = append(connection, drafts, name=name, part_file=part.text, who=by, at=stamp(), waits="readings")
    connection.execute(
        draft_lots.insert(), {"draft": number, "part_loose": loose(part.part), "lot_loose": loose(setup.lot)}
    )
    add(connection, number, by, [setup])
    return number


def check_open(connection: Connection, number: int) -> str:
    """Refuse a worksheet that has ended. Gives the part file of one that has not."""
    row = _row(connection, number)
    if row.waits is not None:
        return str(row.part_file)
    if row.inspection:
        fault = Message(
            "worksheet.recorded-meanwhile",
            "these readings were recorded meanwhile, so nothing more is saved here. For further readings, {remedy}",
            remedy=BEGIN_AGAIN,
        )
    else:
        fault = Message(
            "worksheet.discarded-meanwhile",
            "these readings were discarded meanwhile, so nothing more is saved here. For further readings, {remedy}",
            remedy=BEGIN_AGAIN,
        )
    raise RefusedError(fault)


def check_version(connection: Connection, number: int, seen: int) -> None:
    """Refuse a step that was chosen on a page which no longer shows the worksheet as it is."""
    check_open(connection, number)
    if progress(connection, number).version != seen:
        raise RefusedError(
            Message(
                "worksheet.moved-on",
                "the readings have changed since you looked at them, so nothing was done; look at them again first",
            )
        )


@contextmanager
def changing(database: Database, number: int) -> Iterator[Connection]:
    with database.writing() as connection:
        check_open(connection, number)
        yield connection


def add(connection: Connection, number: int, by: str, deeds: Iterable[Deed], given: Iterable[File] = ()) -> None:
    """Add an entry for each deed, and store the files that they name."""
    for file in given:
        keep_file(connection, file)
    last = connection.scalar(_LAST_NUMBER) or 0
    signed = {"draft": number, "who": by, "at": stamp()}
    rows = [signed | row_of(deed)._asdict() | {"id": last + i} for i, deed in enumerate(deeds, 1)]
    if rows:
        connection.execute(draft_entries.insert(), rows)
        touched(connection).worksheets.add(number)


def end(connection: Connection, number: int, inspection: int | None = None) -> None:
    """Close a worksheet: as recorded with this inspection, or else as discarded."""
    connection.execute(drafts.update().where(drafts.c.id == number).values(waits=None, inspection=inspection))
    touched(connection).worksheets.add(number)


def note_told(connection: Connection, number: int, lot: int) -> None:
    """Note that this lot's record now tells of a discarded worksheet."""
    connection.execute(draft_lots.update().where(draft_lots.c.draft == number).values(told=lot))


def note_what_it_waits_for(connection: Connection, number: int, waits: Waits) -> None:
    """Keep this for the list of the day's work, which must not judge every worksheet."""
    still_open = drafts.c.waits.is_not(None)
    connection.execute(drafts.update().where(drafts.c.id == number, still_open).values(waits=waits))
    touched(connection).worksheets.add(number)
