"""Finding the row of one lot, and adding that of a new one."""

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError, some
from springqc.base.messages import Action, Message
from springqc.inspection.request import Lot
from springqc.records.database import stamp, with_next_id
from springqc.records.lots import finding, register
from springqc.records.names import key, loose
from springqc.records.schema import events, lots
from springqc.records.stored import NotOnRecordError, Row

_GIVE_SUPPLIER = Action("action.give-supplier", "give --supplier", "name the supplier")
_ADD_LOT = with_next_id(lots).returning(lots)


def named(connection: Connection, part: str, lot: str, supplier: str | None = None) -> Row:
    rows = register.of_number(connection, part, lot, supplier)
    rows = [row for row in rows if not supplier or row.supplier_key == key(supplier)]
    if not rows:
        near = [] if supplier else register.alike(connection, part, lot)
        raise NotOnRecordError(_not_on_record(part, lot, near))
    if len(rows := [row for row in rows if register.counts(row)] or rows) > 1:
        suppliers = some([row.supplier or Message("lot.no-supplier", "no supplier") for row in rows])
        raise RefusedError(
            Message(
                "lot.of-several-suppliers",
                "{part}, lot {lot}: {suppliers} each have such a lot; {remedy}",
                part=part,
                lot=lot,
                suppliers=suppliers,
                remedy=_GIVE_SUPPLIER,
            )
        )
    return rows[0]


def with_inspection(connection: Connection, inspection: int) -> Row:
    query = sa.select(lots).join_from(events, lots).where(events.c.inspection == inspection).limit(1)
    if not 0 < inspection < 2**31 or (row := connection.execute(query).first()) is None:
        raise NotOnRecordError(
            Message(
                "lot.no-such-inspection",
                "no inspection has the number {number}; look the lot up in the list of lots",
                number=inspection,
            )
        )
    return row


def numbered(connection: Connection, number: int) -> Row:
    if not 0 < number < 2**31 or not (row := connection.execute(lots.select().where(lots.c.id == number)).first()):
        raise NotOnRecordError(Message("lot.no-such-number", "no lot has the number {number}", number=number))
    return row


def add(connection: Connection, part: str, lot: Lot) -> Row:
    """Add the row of a new lot."""
    names = {"part": part, "lot": lot.number, "supplier": lot.supplier}
    keys = {f"{what}_{fold.__name__}": fold(name) for what, name in names.items() for fold in (key, loose)}
    figures = {"size": lot.size, "good": 0, "delivered": 0, "balance": 0}
    row = connection.execute(_ADD_LOT, {**names, **keys, **figures, "state": "open", "at": stamp()}).one()
    finding.index(connection, row.id, [*names.items(), ("lot", f"{part}{lot.number}")])
    return row


def _not_on_record(part: str, lot: str, near: list[Row]) -> Message:
    if near:
        names = some([Message("lot.of-part", "{part}, lot {lot}", part=row.part, lot=row.lot) for row in near])
        return Message(
            "lot.unknown-but-near",
            "{part}, lot {lot}: not on record; did you mean {names}?",
            part=part,
            lot=lot,
            names=names,
        )
    look = Action(
        "action.list-lots",
        "`springqc history {part}` lists the lots that are",
        "look it up in the list of lots",
        "lots",
        part=part,
    )
    return Message("lot.unknown", "{part}, lot {lot}: not on record; {remedy}", part=part, lot=lot, remedy=look)
