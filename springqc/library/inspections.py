"""Which revision a lot is judged by, and what is remembered for its part. Every front's steps are made here."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import Connection

from springqc.base.actions import YOUR_NAME
from springqc.doubts import Answers
from springqc.inspection.request import Request
from springqc.measurements.layouts.headers import ID
from springqc.measurements.options import Given, ReadOptions
from springqc.part import Part
from springqc.records import parts, worksheets
from springqc.records.database import Database
from springqc.records.lots import stored_readings
from springqc.records.lots.lookup import life_on_record
from springqc.records.lots.steps import LONGEST_REASON, Which, life_of
from springqc.records.names import named
from springqc.records.submitting.steps import Inspect, Reexamine, Sort, inspection_step
from springqc.worksheet.model import drawn


def part_for(database: Database, number: str, lot: str, supplier: str | None) -> Part:
    """Give the latest revision of a part on record. But an open lot keeps the one with which it was begun."""
    with database.reading() as connection:
        part = parts.latest(connection, number).part
        life = life_on_record(connection, part.part, lot, supplier)
        if life and life.standing and life.state == "open":
            return stored_readings.part_and_lot(life)[0]
        for heading in worksheets.open_for(connection, part.part, lot, supplier):
            if not heading.setup.sorts and not worksheets.load(connection, heading.id).is_untouched:
                return heading.part
        return part


def remembered_columns(connection: Connection, part: Part) -> dict[str, str]:
    """Give the headers that were assigned to the part's characteristics, for those that this revision has."""
    known = parts.mapping(connection, part.part) if part.text else {}
    return {name: header for name, header in known.items() if name == ID or name in drawn(part.text).targets}


def _with_what_is_remembered(connection: Connection, request: Request) -> Request:
    remembered = remembered_columns(connection, request.part)
    return replace(request, options=replace(request.options, remembered=remembered)) if remembered else request


def inspection(database: Database, request: Request, reexamined_by: str | None = None) -> Inspect | Reexamine:
    """Make the step for a lot's files or values."""
    with database.reading() as connection:
        return inspection_step(_with_what_is_remembered(connection, request), reexamined_by)


def sorting(
    database: Database,
    which: Which,
    sources: Sequence[Given],
    options: ReadOptions,
    answers: Answers,
    reason: str | None,
) -> Sort:
    """Make the step for the readings of every spring. They are judged by the revision that the lot failed."""
    with database.reading() as connection:
        life = life_of(connection, which)
        life.require("sort")
        part, lot = stored_readings.part_and_lot(life)
        request = _with_what_is_remembered(connection, Request(part, lot, sources, options, answers))
        return Sort(request, life.judged[-1].id, named(reason, "the reason", LONGEST_REASON) if reason else "")


def signer(by: str | None) -> str:
    """Check the name under which a person decides on a lot."""
    return named(by, YOUR_NAME)
