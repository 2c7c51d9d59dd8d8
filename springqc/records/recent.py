"""A part's latest inspections, with which a new lot is compared."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import sqlalchemy as sa
from sqlalchemy import Connection, Engine

from springqc.part import Part
from springqc.records.names import key
from springqc.records.schema import inspections, voids
from springqc.records.twins import LARGE, OtherLot

#: How many of the latest inspections are looked through, so that the cost does not grow with the records.
_RECENT = 200

_c = inspections.c
_AFTER = sa.bindparam("after", type_=sa.Integer)
_LATEST = sa.select(sa.func.max(_c.id))
_SINCE = sa.select(_c.id, _c.part_key, _c.digest, _c.at).where(_c.id > _AFTER).order_by(_c.id)
_VOIDED_OR_COMPLETED = sa.union_all(
    sa.select(voids.c.inspection).where(voids.c.inspection > _AFTER),
    sa.select(_c.completes).where(_c.completes > _AFTER),
)
_SIZE = sa.func.length(_c.readings)
_PACKED = sa.case((_SIZE <= LARGE, _c.readings))
_WHOLE = sa.select(_c.id, _c.part_key, _c.lot, _c.supplier_key, _c.digest, _c.part_file, _SIZE, _PACKED).where(
    _c.id.in_(sa.bindparam("numbers", expanding=True))
)


class _Row(NamedTuple):
    """What tells a stored inspection from any other, even from one with its number in records that were restored."""

    id: int
    part_key: str
    digest: str
    at: str


class _Fetched(NamedTuple):
    """The latest inspections as they were last seen. None changes once it is stored, so each is fetched once."""

    rows: list[_Row]
    #: By number, those of the parts that were asked for.
    lots: dict[int, OtherLot]


_fetched: WeakKeyDictionary[Engine, _Fetched] = WeakKeyDictionary()


def recent_lots(connection: Connection, part: Part) -> list[OtherLot]:
    """List the part's inspections among the latest, oldest first, without those that are voided or completed."""
    after = (connection.scalar(_LATEST) or 0) - _RECENT
    fetched = _up_to_date(connection, after)
    gone = set(connection.scalars(_VOIDED_OR_COMPLETED, {"after": after}))
    part_key = key(part.part)
    numbers = [row.id for row in fetched.rows if row.part_key == part_key and row.id not in gone]
    if missing := [number for number in numbers if number not in fetched.lots]:
        for other in map(OtherLot._make, connection.execute(_WHOLE, {"numbers": missing})):
            fetched.lots[other.id] = other
    _fetched[connection.engine] = fetched
    return [fetched.lots[number] for number in numbers]


def _up_to_date(connection: Connection, after: int) -> _Fetched:
    """Add the inspections that have come since. If the last one seen is not there any more, start afresh."""
    before = _fetched.get(connection.engine)
    if before and before.rows and before.rows[-1].id > after:
        since = _rows_after(connection, before.rows[-1].id - 1)
        if since[:1] == before.rows[-1:]:
            rows = [row for row in before.rows[:-1] if row.id > after]
            lots = {number: other for number, other in before.lots.items() if number > after}
            return _Fetched(rows + since, lots)
    return _Fetched(_rows_after(connection, after), {})


def _rows_after(connection: Connection, after: int) -> list[_Row]:
    return [_Row._make(row) for row in connection.execute(_SINCE, {"after": after})]
