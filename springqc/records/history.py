"""Looking through the records."""

import json
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import sqlalchemy as sa
from sqlalchemy import Connection

from sampling import State
from springqc.base.results import Result
from springqc.records.database import Database, stamp
from springqc.records.names import key
from springqc.records.schema import inspections, switching, voids
from springqc.records.severity import Stream
from springqc.records.stored import CURRENT, HEADLINE, WITH_VOIDS


class Listed(Result):
    id: int
    part: str
    lot: str
    supplier: str | None
    submission: int
    #: As it was judged, or "voided".
    verdict: str
    voided: str | None
    lot_size: int
    by: str
    at: datetime
    severity: dict[str, str]


class History(Result):
    part: str
    #: Oldest first.
    lots: list[Listed]
    #: What the next lot gets, by class, from the supplier that was asked for or from none.
    severity: dict[str, str]
    #: By supplier ("" for none) and class.
    switching: dict[str, dict[str, State]]


@dataclass(frozen=True)
class Search:
    part: str | None = None
    supplier: str | None = None
    #: Any piece of a part's, lot's or supplier's name.
    text: str | None = None
    verdict: str | None = None
    since: date | None = None
    until: date | None = None

    def conditions(self) -> list[sa.ColumnElement[bool]]:
        c = inspections.c
        found = [
            CURRENT,
            *(
                column == key(name)
                for column, name in ((c.part_key, self.part), (c.supplier_key, self.supplier))
                if name
            ),
        ]
        if self.text:
            found.append(
                sa.or_(
                    *(
                        column.contains(key(self.text), autoescape=True)
                        for column in (c.part_key, c.lot_key, c.supplier_key)
                    )
                )
            )
        if self.verdict:
            found.append(
                voids.c.reason.is_not(None)
                if self.verdict == "voided"
                else (c.verdict == self.verdict) & voids.c.reason.is_(None)
            )
        if self.since:
            found.append(c.at >= midnight(self.since))
        if self.until:
            found.append(c.at < midnight(self.until, 1))
        return found


def midnight(day: date, days_on: int = 0) -> str:
    """In local time. Not every system can convert the far ends of the calendar, and no lot lies there."""
    return stamp(datetime.combine(min(max(day, date(1971, 1, 1)), date(2999, 1, 1)) + timedelta(days_on), time()))


def lots(connection: Connection, search: Search, limit: int | None = None, offset: int = 0) -> list[Listed]:
    """Newest first."""
    query = sa.select(*HEADLINE).select_from(WITH_VOIDS).where(*search.conditions())
    return [
        Listed(
            id=row.id, part=row.part, lot=row.lot, supplier=row.supplier, submission=row.submission,
            verdict="voided" if row.voided else row.verdict, voided=row.voided, lot_size=row.lot_size, by=row.who,
            at=row.at, severity=json.loads(row.severity),
        )
        for row in connection.execute(query.order_by(inspections.c.id.desc()).limit(limit).offset(offset))
    ]  # fmt: skip


def streams(connection: Connection, part: str | None = None) -> list[tuple[Stream, dict[str, State]]]:
    """Each part and supplier that has a history, with the state of its classes."""
    latest = sa.select(sa.func.max(switching.c.inspection)).group_by(switching.c.part_key, switching.c.supplier_key)
    latest = latest.where(switching.c.part_key == key(part)) if part else latest
    query = (
        sa.select(inspections.c.part, inspections.c.supplier)
        .where(inspections.c.id.in_(latest))
        .order_by(inspections.c.part_key, inspections.c.supplier_key)
    )
    found = [Stream(*row) for row in connection.execute(query).all()]
    return [(stream, stream.states(connection)) for stream in found]


def history(database: Database, part: str, search: Search | None = None) -> History:
    search = search or Search(part)
    with database.reading() as connection:
        classes = {name: State() for lot in lots(connection, Search(part), 1) for name in lot.severity}
        states = {
            stream.supplier or "": found
            for stream, found in streams(connection, part)
            if not search.supplier or key(stream.supplier) == key(search.supplier)
        }
        own = classes | Stream(part, search.supplier).states(connection)
        return History(
            part=part,
            lots=lots(connection, search)[::-1],
            severity={name: state.severity for name, state in own.items()},
            switching=states,
        )
