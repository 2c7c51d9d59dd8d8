"""The lots of a heat, and the hold that stops all of them, with those still to come."""

from datetime import datetime
from typing import ClassVar

import sqlalchemy as sa
from pydantic import Field
from sqlalchemy import Connection

from springqc.base.errors import InputError, RefusedError, some
from springqc.base.heats import joined, may_name, named_in
from springqc.base.messages import Message
from springqc.base.results import Result, Sentence, WithMessages
from springqc.measurements.readings import Readings
from springqc.records import attachments, heat_details
from springqc.records.attachments import Attached, Subject
from springqc.records.database import Database, append, stamp
from springqc.records.lots.finding import Listed
from springqc.records.lots.life import Life
from springqc.records.lots.model import LotRecord
from springqc.records.lots.states import FINAL
from springqc.records.lots.steps import signed
from springqc.records.names import loose, named
from springqc.records.schema import heat_holds, lot_names, lots
from springqc.records.stored import Row

#: The codes of the messages that `warnings` gives.
WARNINGS = ("heat.on-hold", "heat.lot-on-hold")
_NAMES = sa.bindparam("names", expanding=True, type_=sa.Text)
_HOLDS = heat_holds.select().where(heat_holds.c.heat_loose.in_(_NAMES)).order_by(heat_holds.c.id)
_INDEXED = (lot_names.c.name.in_(_NAMES), lot_names.c.kind == "heat")
_EVER_NAMED = lots.select().where(lots.c.id.in_(sa.select(lot_names.c.lot).where(*_INDEXED))).order_by(lots.c.id.desc())
# It begins with the held lots, which are few, however many lots a heat has.
_HELD = lots.select().where(lots.c.state == "held", sa.exists().where(lot_names.c.lot == lots.c.id, *_INDEXED))


class HeatHold(Result):
    reason: str
    by: str
    at: datetime


class Heat(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("warnings",)

    heat: str
    #: None unless the whole heat is on hold.
    hold: HeatHold | None
    #: Newest first, each with its deliveries and holds.
    lots: list[LotRecord]
    #: The lots whose record named this heat, until it was voided or amended.
    former_lots: list[LotRecord]
    #: Its mill and its analysis. None unless it was entered.
    details: heat_details.HeatDetails | None = None
    #: Oldest first, with those that were withdrawn.
    attachments: list[Attached] = Field(default_factory=list)
    #: Of the certificates that were issued before its details were corrected.
    warnings: list[Sentence] = Field(default_factory=list)


def _keys(text: str | None) -> list[str]:
    return [loose(name) for name in may_name(text)]


def is_of(connection: Connection, lot: Row | Listed, heat: str) -> bool:
    """Say whether a lot is of this heat, as its record stands now."""
    return loose(heat) in _keys(lot.heat or Life.numbered(connection, lot.id).heat)


def has_lots(connection: Connection, heat: str) -> bool:
    """Say whether any lot is of this heat."""
    with connection.execute(_EVER_NAMED, {"names": [loose(heat)]}) as rows:
        return any(is_of(connection, row, heat) for row in rows)


def _open_holds(connection: Connection, names: list[str]) -> list[Row]:
    if not names:
        return []
    latest = {row.heat_loose: row for row in connection.execute(_HOLDS, {"names": names})}
    return [row for row in latest.values() if row.held]


def hold_on(connection: Connection, heat: str) -> HeatHold | None:
    """Give the hold that is open on a heat."""
    found = _open_holds(connection, [loose(heat)])
    return HeatHold(reason=found[0].reason, by=found[0].who, at=found[0].at) if found else None


def held_heats(connection: Connection, text: str | None) -> list[str]:
    """List those of a text's heats that are on hold."""
    return [row.heat for row in _open_holds(connection, _keys(text))]


def in_the_sheets(readings: Readings) -> str | None:
    """Give the heats that a lot's files name. A text with no digit, such as "see certificate", names none."""
    values = (claim.value for claim in readings.claims if claim.kind == "heat")
    return joined(" ".join(value.split()) for value in values if any(map(str.isdigit, value)) and value.isprintable())


def _ever_named(connection: Connection, heat: str) -> list[Row]:
    return list(connection.execute(_EVER_NAMED, {"names": [loose(heat)]}))


def one_heat(text: str) -> str:
    heat = named(text, Message("what.heat", "the heat"))
    if len(several := named_in(heat)) > 1:
        raise InputError(Message("heat.several", "{heats} are several heats; give one at a time", heats=some(several)))
    return heat


def traced(connection: Connection, heat: str) -> Heat:
    own = []
    former = []
    for row in _ever_named(connection, heat):
        record = Life.of(connection, row).record()
        if is_of(connection, row, heat):
            own.append(record)
        else:
            former.append(record)
    return Heat(
        heat=heat,
        hold=hold_on(connection, heat),
        lots=own,
        former_lots=former,
        details=heat_details.find(connection, heat),
        attachments=attachments.of(connection, Subject.heat(heat)),
        warnings=heat_details.corrected_since(connection, heat, [x for lot in own for x in lot.deliveries]),
    )


def trace(database: Database, heat: str) -> Heat:
    """List every lot and delivery of a heat."""
    with database.reading() as connection:
        return traced(connection, one_heat(heat))


def _note(connection: Connection, heat: str, by: str, reason: str, *, held: bool) -> None:
    append(connection, heat_holds, heat_loose=loose(heat), heat=heat, reason=reason, who=by, at=stamp(), held=held)


def hold(database: Database, heat: str, by: str, reason: str) -> Heat:
    """Put every lot of a heat on hold, whatever other holds it has."""
    heat = one_heat(heat)
    by, reason = signed(by, reason)
    with database.writing() as connection:
        _note(connection, heat, by, reason, held=True)
        for row in _ever_named(connection, heat):
            held_with_its_heats(Life.of(connection, row))
        return traced(connection, heat)


def release(database: Database, heat: str, by: str, reason: str) -> Heat:
    """End a heat's hold on all of its lots. Their other holds stay."""
    heat = one_heat(heat)
    by, reason = signed(by, reason)
    with database.writing() as connection:
        if not hold_on(connection, heat):
            raise RefusedError(
                Message(
                    "heat.not-on-hold",
                    "the heat {heat} is not on hold, so it cannot be released. A lot with a hold of its own is "
                    "released by itself. Nothing was changed",
                    heat=heat,
                )
            )
        _note(connection, heat, by, reason, held=False)
        why = Message("event.heat-released", "The heat {heat} was released: {reason}", heat=heat, reason=reason)
        for row in _ever_named(connection, heat):
            life = Life.of(connection, row)
            if ending := [x.number for x in life.holds if loose(x.heat) == loose(heat)]:
                life.take("release", by, why, holds=ending)
        return traced(connection, heat)


def held_with_its_heats(life: Life) -> Life:
    """Add a hold for each of a lot's heats that is on hold. A lot that was released from that hold stays free."""
    if life.state in FINAL:
        return life
    for row in _open_holds(life.connection, _keys(life.heat)):
        has_had_it = any(event.details.get("heat_hold") == row.id for event in life.events)
        if has_had_it or any(loose(x.heat) == row.heat_loose for x in life.holds):
            continue
        why = Message("event.heat-held", "The heat {heat} is on hold: {reason}", heat=row.heat, reason=row.reason)
        life = life.take("hold", row.who, why, of_heat=row.heat, heat_hold=row.id)
    return life


def warnings(connection: Connection, text: str | None, life: Life | None) -> list[Message]:
    """Warn that a lot's heat is on hold, or another lot of it. The reasons are left out: a customer may read this."""
    if on_hold := held_heats(connection, text):
        return [
            Message("heat.on-hold", "The heat {heat} was on hold at the time of this inspection.", heat=heat)
            for heat in on_hold
        ]
    found = []
    for heat in named_in(text):
        rows = connection.execute(_HELD, {"names": [loose(heat)]}).all()
        others = [row for row in rows if not (life and row.id == life.row.id) and is_of(connection, row, heat)]
        if others:
            names = [Message("lot.of-part", "{part}, lot {lot}", part=row.part, lot=row.lot) for row in others]
            found.append(
                Message(
                    "heat.lot-on-hold",
                    "Of the same heat {heat}, this was on hold at the time of this inspection: {lots}. Check whether "
                    "the reason concerns this lot too.",
                    heat=heat,
                    lots=some(names),
                )
            )
    return found
