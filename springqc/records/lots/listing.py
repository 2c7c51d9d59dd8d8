"""Lists of lots, each read from an index."""

from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.records.history import midnight
from springqc.records.lots.finding import Listed, listed
from springqc.records.lots.life import Life
from springqc.records.schema import events, lots

Order = Literal["newest", "oldest", "part", "lot", "state"]
_ORDERS: dict[Order, tuple[sa.ColumnElement[Any], ...]] = {
    "newest": (lots.c.id.desc(),),
    "oldest": (lots.c.id,),
    "part": (lots.c.part_loose, lots.c.lot_loose),
    "lot": (lots.c.lot_loose, lots.c.id),
    "state": (lots.c.state, lots.c.id),
}


@dataclass(frozen=True)
class Choice:
    state: str | None = None
    waits: str | None = None
    #: Of the lot's last event.
    since: date | None = None
    until: date | None = None
    order: Order = "newest"


def chosen(connection: Connection, choice: Choice, limit: int | None = None, offset: int = 0) -> list[Listed]:
    c = lots.c
    conditions = [column == value for column, value in ((c.state, choice.state), (c.waits, choice.waits)) if value]
    conditions += [c.at >= midnight(choice.since)] if choice.since else []
    conditions += [c.at < midnight(choice.until, 1)] if choice.until else []
    query = lots.select().where(*conditions).order_by(*_ORDERS[choice.order]).limit(limit).offset(offset)
    return [listed(row) for row in connection.execute(query)]


def delivered_or_held(connection: Connection, found: list[Listed]) -> dict[int, Life]:
    """Load the lives of those of these lots that have deliveries or holds to show."""
    certified = sa.exists().where(events.c.lot == lots.c.id, events.c.kind == "certify")
    query = lots.select().where(lots.c.id.in_([lot.id for lot in found]), certified | (lots.c.state == "held"))
    return {row.id: Life.of(connection, row) for row in connection.execute(query).all()}
