"""The customers and heats that are offered where one is typed: those entered, and those of the latest lots."""

from collections.abc import Iterable

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.heats import named_in
from springqc.records import customers, heat_details
from springqc.records.names import strict
from springqc.records.schema import lots

#: So many of the latest lots and heats are looked at. A heat is used up within months.
_LATEST = 500


def _of_the_latest_lots(connection: Connection, column: sa.Column[str]) -> list[str]:
    return list(filter(None, connection.scalars(sa.select(column).order_by(lots.c.id.desc()).limit(_LATEST))))


def _each_once(names: Iterable[str]) -> list[str]:
    spelt: dict[str, str] = {}
    for name in names:
        spelt.setdefault(strict(name), name)
    return list(spelt.values())


def of_customers(connection: Connection) -> list[str]:
    entered = [customer.name for customer in customers.listed(connection)]
    return _each_once([*entered, *_of_the_latest_lots(connection, lots.c.customer)])


def of_heats(connection: Connection) -> list[str]:
    entered = [heat.name for heat in heat_details.latest(connection, _LATEST)]
    used = [heat for text in _of_the_latest_lots(connection, lots.c.heat) for heat in named_in(text)]
    return _each_once([*entered, *used])
