"""Storing past lots as closed, and knowing those that are on record already."""

import time
import zlib
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.doubts import Inquiry
from springqc.inspection.case import Case
from springqc.inspection.request import Entering, Extras, Lot, Request
from springqc.inspection.result import Inspection
from springqc.measurements.readings import Readings
from springqc.part import Part
from springqc.records import stored, worksheets
from springqc.records.database import Database
from springqc.records.lots.life import DESCRIBED, Life
from springqc.records.lots.lookup import life_on_record
from springqc.records.lots.states import spoken
from springqc.records.names import key
from springqc.records.schema import past_lots
from springqc.records.submitting.storing import PendingInspection, store
from springqc.tolerances import Limits

#: The records are locked for so long at a time, which nobody at another station notices.
_LOCKED_SECONDS = 0.1
#: Another process does not queue for SQLite's lock, but only tries now and then. So it must be free for a while.
_FREE_SECONDS = 0.05
#: Two readings are the same if they differ by no more than the conversion of a unit can make them.
_SAME = 1e-9
_NOBODY_NAMED = "not named in the register"
_FINGERPRINT = sa.select(past_lots.c.fingerprint).where(past_lots.c.inspection == sa.bindparam("number"))
_ADD = past_lots.insert()


@dataclass(frozen=True, kw_only=True)
class JudgedLot:
    """A past lot with its verdict. It is kept packed, since a register's lots all wait until the last is judged."""

    part: Part
    limits: Limits
    lot: Lot
    day: date
    inspectors: list[str]
    fingerprint: str
    digest: str
    verdict: str
    packed_result: bytes
    packed_readings: bytes

    def result(self) -> Inspection:
        result = Inspection.model_validate_json(zlib.decompress(self.packed_result))
        return result.with_readings(stored.unpacked(self.packed_readings))


def is_imported(connection: Connection, part: str, lot: Lot, fingerprint: str) -> bool:
    """Say whether these very rows were imported before, which needs no judging."""
    life = life_on_record(connection, part, lot.number, lot.supplier)
    return bool(life and life.standing and _fingerprint(connection, life.standing.id) == fingerprint)


def _fingerprint(connection: Connection, inspection: int) -> str | None:
    found: str | None = connection.scalar(_FINGERPRINT, {"number": inspection})
    return found


def is_new(connection: Connection, judged: JudgedLot) -> bool:
    """Say whether a lot is still to be added. One that is on record in another way is refused."""
    lot = judged.lot
    life = life_on_record(connection, judged.part.part, lot.number, lot.supplier)
    if life and life.standing:
        _check_the_same(life, judged)
        return False
    if life and _was_voided(life, judged):
        return False
    if life and (life.state != "open" or life.deliveries):
        fault = Message(
            "past.has-a-life",
            "it is on record as {state}, with steps of its own; take it out of the register",
            state=spoken(life.state),
        )
        raise RefusedError(fault)
    if worksheets.open_for(connection, judged.part.part, lot.number or "", lot.supplier):
        fault = Message(
            "past.being-inspected", "it is being inspected; discard its worksheet, or take it out of the register"
        )
        raise RefusedError(fault)
    return True


def _was_voided(life: Life, judged: JudgedLot) -> bool:
    """Say whether this very lot was imported and voided. A longer register must not bring that mistake back."""
    alike = (row for row in life.submissions if (row.digest, row.verdict) == (judged.digest, judged.verdict))
    return any(_fingerprint(life.connection, row.id) == judged.fingerprint for row in alike)


def _check_the_same(life: Life, judged: JudgedLot) -> None:
    own = stored.unpacked(judged.packed_readings)
    counting = (stored.load(life.connection, row.id) for row in life.submissions if not row.voided)
    same = next((x for x in counting if x.lot_size == judged.lot.size and _are_alike(x.readings, own)), None)
    if same is None:
        fault = Message(
            "past.other-readings",
            "it is on record with other readings or another size; take it out of the register, or void that record",
        )
        raise RefusedError(fault)
    given = {name: getattr(judged.lot, name) for name in DESCRIBED}
    differs = any(text and key(text) != key(life.description[name]) for name, text in given.items())
    if life.state == "closed" and (differs or same.inspected_on != judged.day):
        fault = Message(
            "past.other-details",
            "it was imported with another day, heat, order or customer; correct the register, or void that record",
        )
        raise RefusedError(fault)


def _are_alike(one: Readings, other: Readings) -> bool:
    if len(one) != len(other):
        return False
    columns = ((one.column(name), other.column(name)) for name in {*one.values, *other.values})
    return all(np.allclose(a, b, rtol=_SAME, atol=0, equal_nan=True) for a, b in columns)


def add_all(
    database: Database, lots: Sequence[JudgedLot], file: File, by: str, advance: Callable[[int], None]
) -> list[JudgedLot]:
    """Store lots in the order of their days, a few in each transaction. Gives those that were added.

    Each lot is stored whole or not at all, so an import that was stopped can simply be run again.
    """
    waiting = deque(sorted(lots, key=lambda judged: judged.day))
    added = []
    while waiting:
        with database.writing() as connection:
            until = time.monotonic() + _LOCKED_SECONDS
            while waiting:
                if _added(connection, judged := waiting.popleft(), file, by):
                    added.append(judged)
                if time.monotonic() > until:
                    break
        advance(len(lots) - len(waiting))
        if waiting:
            time.sleep(_FREE_SECONDS)
    return added


def _added(connection: Connection, judged: JudgedLot, file: File, by: str) -> bool:
    """Store a lot, unless somebody has done so since it was judged."""
    lot = judged.lot
    try:
        if not is_new(connection, judged):
            return False
    except RefusedError as error:
        fault = Message(
            "past.overtaken",
            "{part}, lot {lot} was recorded during the import, which has stopped there: {why}. Then import the "
            "register again, which adds the lots that are still missing",
            part=judged.part.part,
            lot=lot.number or "",
            why=error.faults[0],
        )
        raise RefusedError(fault) from error
    result = judged.result()
    entered = [Entering(name, judged.day) for name in judged.inspectors or [_NOBODY_NAMED]]
    request = Request(judged.part, lot, extras=Extras(entered=entered))
    pending = PendingInspection(
        step="import",
        result=result,
        case=Case(request, Inquiry(), judged.part, judged.limits, result.readings, day=judged.day),
        life=life_on_record(connection, judged.part.part, lot.number, lot.supplier),
        digest=judged.digest,
        files=[file],
        details={name: text for name in DESCRIBED if (text := getattr(lot, name))},
    )
    life = store(connection, pending, by)
    row = {"part_key": life.row.part_key, "day": judged.day.isoformat(), "fingerprint": judged.fingerprint}
    connection.execute(_ADD, {"inspection": life.row.inspection, **row})
    return True
