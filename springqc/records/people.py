"""Who inspected a lot, and on which day. Recording, answering, correcting and approving change neither."""

from collections.abc import Collection, Sequence
from datetime import date, datetime
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.inspection.request import Entering
from springqc.inspection.result import Inspection
from springqc.records.entry_rows import EntryRow, deed_of
from springqc.records.names import key, loose
from springqc.records.schema import draft_entries, draft_lots, drafts, events, inspections, sources, voids
from springqc.worksheet.entries import FileAdded, Measured, Typed, WorksheetEntry
from springqc.worksheet.people import enterings


class Credit(NamedTuple):
    """The fields of an `Inspection` that say who entered its readings, and when."""

    inspected_by: list[str]
    inspected_on: date | None
    sorted_by: list[str]

    @classmethod
    def of(cls, result: Inspection) -> "Credit":
        return cls(result.inspected_by, result.inspected_on, result.sorted_by)

    def adding(self, entered: Sequence[Entering], known_files: Collection[str], is_sorting: bool) -> "Credit":
        """Give the credit after these entries. Whoever brings a file again that is on record has entered nothing."""
        new = [entering for entering in entered if entering.file not in known_files]
        if is_sorting:
            new = new or list(entered)
        names = [entering.by for entering in new]
        days = [entering.on for entering in new]
        return Credit(
            each_once([*self.inspected_by, *names]),
            max(filter(None, [self.inspected_on, *days]), default=None),
            each_once(names) if is_sorting else self.sorted_by,
        )


NOBODY = Credit([], None, [])


def each_once(names: Sequence[str]) -> list[str]:
    """List people as they were first spelt.

    >>> each_once(["QC 1", "qc  1", "QC 2"])
    ['QC 1', 'QC 2']
    """
    spelt: dict[str, str] = {}
    for name in filter(None, names):
        spelt.setdefault(key(name), name)
    return list(spelt.values())


def local_day(stamp: str) -> date:
    return datetime.fromisoformat(stamp).astimezone().date()


def files_of(connection: Connection, inspection: int | None) -> set[str]:
    if inspection is None:
        return set()
    return set(connection.scalars(sa.select(sources.c.sha256).where(sources.c.inspection == inspection)))


def implied(connection: Connection, number: int) -> Credit:
    """Work out the credit of an inspection that an earlier release has stored without one."""
    c = inspections.c
    row = connection.execute(sa.select(c.part, c.lot, c.who, c.at, c.completes, c.digest).where(c.id == number)).one()
    made = sa.select(events.c.kind, events.c.lot).where(events.c.inspection == number).order_by(events.c.id)
    event = connection.execute(made.limit(1)).first()
    kind = event.kind if event else "inspect"
    earlier = _sample_before(connection, event.lot, number) if event and kind == "sort" else row.completes
    before = implied(connection, earlier) if earlier else NOBODY
    if earlier and kind in ("correct", "answer"):
        return before

    files = files_of(connection, number)
    known = files_of(connection, earlier)
    entered = _on_its_worksheet(connection, number, row.part, row.lot)
    if not entered:
        is_same = connection.scalar(sa.select(c.digest).where(c.id == earlier)) == row.digest
        brings_nothing = is_same or (bool(files) and files <= known)
        entered = [] if brings_nothing and kind != "sort" else [Entering(row.who, local_day(row.at))]
    credit = before.adding(entered, known, kind == "sort")
    return credit if credit.inspected_by else Credit([row.who], local_day(row.at), [])


def _sample_before(connection: Connection, lot: int, sorting: int) -> int | None:
    """Find the inspection on which a sorting builds. After a rework there is none."""
    steps = (
        sa.select(events.c.kind, events.c.inspection)
        .where(events.c.lot == lot, events.c.inspection < sorting)
        .where(events.c.kind.in_(("inspect", "reexamine", "sort", "rework")))
        .where(events.c.inspection.not_in(sa.select(voids.c.inspection)))
    )
    last = connection.execute(steps.order_by(events.c.id.desc()).limit(1)).first()
    return last.inspection if last and last.kind != "rework" else None


def _on_its_worksheet(connection: Connection, number: int, part: str, lot: str) -> list[Entering]:
    """Give what was entered on the worksheet from which an inspection was recorded, if it had one."""
    own = sa.select(drafts.c.id).join_from(draft_lots, drafts).where(drafts.c.inspection == number)
    worksheet = connection.scalar(
        own.where(draft_lots.c.part_loose == loose(part), draft_lots.c.lot_loose == loose(lot))
    )
    if worksheet is None:
        return []
    c = draft_entries.c
    rows = sa.select(draft_entries).where(c.draft == worksheet, c.kind.in_((Typed.kind, Measured.kind, FileAdded.kind)))
    entries = []
    for row in connection.execute(rows.order_by(c.id)):
        deed = deed_of(EntryRow(row.kind, row.place, row.value))
        entries.append(WorksheetEntry(row.id, row.who, datetime.fromisoformat(row.at), deed))
    return enterings(entries)
