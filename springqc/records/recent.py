"""A part's latest inspections, with which a new lot is compared."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import sqlalchemy as sa
from sqlalchemy import Connection, Engine

from springqc.inspection.overlap import Table
from springqc.measurements.readings import Readings
from springqc.part import Part
from springqc.records import stored
from springqc.records.names import key
from springqc.records.schema import inspections, past_lots, voids

#: How many of the latest inspections are looked through, so that the cost does not grow with the records.
_RECENT = 200
#: So many of a part's past lots are looked through beside them. An import must not push today's lots out of sight.
_PAST = 50
#: Readings that take more bytes than this are unpacked only where the two lots have as many springs.
_LARGE = 50_000

_c = inspections.c
_AFTER = sa.bindparam("after", type_=sa.Integer)
_OF_TODAY = ~sa.exists().where(past_lots.c.inspection == _c.id)
_BEFORE_THE_RECENT = sa.select(_c.id).where(_OF_TODAY).order_by(_c.id.desc()).offset(_RECENT).limit(1)
_SINCE = sa.select(_c.id, _c.part_key, _c.digest, _c.at).where(_c.id > _AFTER, _OF_TODAY).order_by(_c.id)
_VOIDED = sa.select(voids.c.inspection).where(voids.c.inspection > _AFTER)
_VOIDED_OR_COMPLETED = sa.union_all(
    _VOIDED,
    sa.select(_c.completes).where(_c.completes > _AFTER),
)
_SIZE = sa.func.length(_c.readings)
_PACKED = sa.case((_SIZE <= _LARGE, _c.readings))
_WHOLE = sa.select(_c.id, _c.part_key, _c.lot, _c.supplier_key, _c.digest, _c.part_file, _SIZE, _PACKED).where(
    _c.id.in_(sa.bindparam("numbers", expanding=True))
)
_LATEST_PAST = (
    sa.select(past_lots.c.inspection)
    .where(past_lots.c.part_key == sa.bindparam("part"))
    .where(~sa.exists().where(voids.c.inspection == past_lots.c.inspection))
    .order_by(past_lots.c.day.desc(), past_lots.c.inspection.desc())
    .limit(_PAST)
)
_READINGS = sa.select(_c.readings).where(_c.id == sa.bindparam("number"))


class OtherLot(NamedTuple):
    """An inspection on record, with which a new lot is compared."""

    id: int
    part_key: str
    lot: str
    supplier_key: str
    digest: str
    part_file: str
    #: Of its packed readings, in bytes.
    size: int
    #: The packed readings, unless they are large.
    packed: bytes | None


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
    after = connection.scalar(_BEFORE_THE_RECENT) or 0
    fetched = _up_to_date(connection, after)
    gone = set(connection.scalars(_VOIDED_OR_COMPLETED, {"after": after}))
    part_key = key(part.part)
    numbers = list(connection.scalars(_LATEST_PAST, {"part": part_key}))[::-1]
    numbers += [row.id for row in fetched.rows if row.part_key == part_key and row.id not in gone]
    if missing := [number for number in numbers if number not in fetched.lots]:
        for other in map(OtherLot._make, connection.execute(_WHOLE, {"numbers": missing})):
            fetched.lots[other.id] = other
    _fetched[connection.engine] = fetched
    return [fetched.lots[number] for number in numbers]


def recent_voided(connection: Connection, part: Part) -> list[OtherLot]:
    """List the part's voided inspections among the latest."""
    after = connection.scalar(_BEFORE_THE_RECENT) or 0
    if not (numbers := list(connection.scalars(_VOIDED, {"after": after}))):
        return []
    voided = map(OtherLot._make, connection.execute(_WHOLE, {"numbers": numbers}))
    return [other for other in voided if other.part_key == key(part.part)]


@lru_cache(maxsize=2 * _RECENT)
def _small_table(blob: bytes) -> Table:
    return Table(stored.unpacked(blob))


def tables_of(
    connection: Connection, others: list[OtherLot], readings: Readings, digest: str
) -> Iterator[tuple[OtherLot, Table]]:
    """Unpack the lots of which these readings may be a copy. A large one must be of about their size."""
    any_large = any(other.packed is None for other in others)
    own_size = len(stored.packed(readings)) if any_large and len(readings) > _LARGE / 1000 else 0
    for other in others:
        if other.packed is not None:
            yield other, _small_table(bytes(other.packed))
        elif other.digest == digest or 0.9 < other.size / (own_size or 1) < 1.1:
            yield other, Table(stored.unpacked(connection.scalar(_READINGS, {"number": other.id})))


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
