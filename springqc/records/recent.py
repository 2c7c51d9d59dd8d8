"""A part's latest inspections, with which a new lot is compared."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import sqlalchemy as sa
from sqlalchemy import Connection, Engine

from springqc.part import Part
from springqc.records.names import key
from springqc.records.schema import inspections, voids
from springqc.records.stored import CURRENT, WITH_VOIDS
from springqc.records.twins import LARGE, OtherLot

#: How many of the latest inspections are looked through, so that the cost does not grow with the records.
_RECENT = 200

_c = inspections.c
_LATEST = sa.select(sa.func.max(_c.id))
_SINCE = (
    sa.select(_c.id, _c.part_key, _c.digest, _c.at)
    .select_from(WITH_VOIDS)
    .where(_c.id > sa.bindparam("after"), voids.c.reason.is_(None), CURRENT)
    .order_by(_c.id)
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


#: An inspection never changes once it is stored, and its readings lie behind its long result, so each is fetched once.
_fetched: WeakKeyDictionary[Engine, dict[_Row, OtherLot]] = WeakKeyDictionary()


def recent_lots(connection: Connection, part: Part) -> list[OtherLot]:
    """List the part's inspections among the latest, oldest first, without those that are voided."""
    latest = connection.scalar(_LATEST) or 0
    rows = [_Row._make(row) for row in connection.execute(_SINCE, {"after": latest - _RECENT}).all()]
    # Not in the query, where the index by part would have the database walk all of that part's lots.
    part_key = key(part.part)
    own = [row for row in rows if row.part_key == part_key]

    before = _fetched.get(connection.engine, {})
    known = {row: before[row] for row in rows if row in before}
    if missing := {row.id: row for row in own if row not in known}:
        for other in map(OtherLot._make, connection.execute(_WHOLE, {"numbers": list(missing)})):
            known[missing[other.id]] = other
    _fetched[connection.engine] = known
    return [known[row] for row in own]
