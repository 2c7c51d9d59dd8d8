"""A lot does not escape its supplier's tightened inspection by leaving that name off, or by a slip in it."""

from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.messages import Message
from springqc.doubts import Question, quoted
from springqc.inspection.case import Case
from springqc.inspection.scheme import switched_classes
from springqc.records.earlier_readings import RECORDS
from springqc.records.lots.identity import SPELLING
from springqc.records.lots.lookup import life_on_record
from springqc.records.names import key
from springqc.records.schema import inspections, switching
from springqc.records.severity import Stream

_STRICT = ("tightened", "discontinued")
#: Names that are this much alike may differ by a slip of the keys.
_ALIKE = 0.8

_s = switching.c
_OF_PART = _s.part_key == sa.bindparam("part")
_FIRST_SUPPLIER = sa.select(sa.func.min(_s.supplier_key)).where(_OF_PART)
_NEXT_SUPPLIER = _FIRST_SUPPLIER.where(_s.supplier_key > sa.bindparam("supplier"))
_LAST_COUNTED = (
    sa.select(_s.inspection)
    .where(_OF_PART, _s.supplier_key == sa.bindparam("supplier"), _s.class_name == sa.bindparam("class_name"))
    .where(_s.inspection.is_not(None))
    .order_by(_s.id.desc())
    .limit(1)
)


def left_off_or_misspelt(connection: Connection, case: Case) -> None:
    """Acme's lots are due for tightened inspection, and this one names no supplier. Changes the case by the answer."""
    part = case.request.part.part
    lot = case.request.lot
    others = [name for name in _suppliers(connection, part) if name != key(lot.supplier)]
    if not others or any(doubt.open and doubt.kind == SPELLING for doubt in case.inquiry.listed()):
        return
    if lot.supplier:
        if Stream(part, lot.supplier).states(connection):
            return
        others = [name for name in others if not name or get_close_matches(key(lot.supplier), [name], cutoff=_ALIKE)]
    for other in others:
        if not (stricter := _stricter(connection, case, other)):
            continue
        if life_on_record(connection, part, lot.number, lot.supplier):
            return
        supplier, severity = stricter
        reply = case.inquiry.ask(RECORDS, key(lot.number), _question(supplier, lot.supplier, severity))
        if reply.open:
            return
        if reply.answer == "same-supplier":
            case.request = replace(case.request, lot=replace(lot, supplier=supplier))
            return


def _suppliers(connection: Connection, part: str) -> Iterator[str]:
    """Give the key of each supplier that has a history. Each is found by one look into the index."""
    found = connection.scalar(_FIRST_SUPPLIER, {"part": key(part)})
    while found is not None:
        yield found
        found = connection.scalar(_NEXT_SUPPLIER, {"part": key(part), "supplier": found})


def _stricter(connection: Connection, case: Case, other: str) -> tuple[str | None, str] | None:
    """Give another supplier's name and severity, if that is stricter than the lot's, and its last lot is the later."""
    part = case.request.part
    own = case.request.lot.supplier

    def last_lot(supplier: str | None, class_: str) -> int:
        keys = {"part": key(part.part), "supplier": key(supplier), "class_name": class_}
        return connection.scalar(_LAST_COUNTED, keys) or 0

    for class_ in switched_classes(part):
        theirs = Stream(part.part, other).state(connection, class_).severity
        if theirs not in _STRICT or Stream(part.part, own).state(connection, class_).severity in _STRICT:
            continue
        if (latest := last_lot(other, class_)) > last_lot(own, class_):
            return connection.scalar(sa.select(inspections.c.supplier).where(inspections.c.id == latest)), theirs
    return None


def _question(known: str | None, given: str | None, severity: str) -> Question:
    if known is None:
        text = Message(
            "question.supplier-added",
            "Inspection is {severity} for the lots that name no supplier, and this is the first from {given}: is it "
            "of the same source?",
            severity=severity,
            given=quoted(given or ""),
        )
    elif given is None:
        text = Message(
            "question.supplier-left-off",
            "Inspection is {severity} for the lots from {known}, and this lot names no supplier: is it theirs?",
            severity=severity,
            known=quoted(known),
        )
    else:
        text = Message(
            "question.supplier-alike",
            "Inspection is {severity} for the lots from {known}, and this is the first from {given}: is that the same "
            "supplier?",
            severity=severity,
            known=quoted(known),
            given=quoted(given),
        )
    answers = {
        "same-supplier": Message(
            "effect.joins-history",
            "The lot is recorded like those, and its inspection is {severity} too.",
            severity=severity,
        ),
        "another-supplier": Message("effect.other-source", "It is of another source, which has a history of its own."),
    }
    facts = ("stricter", key(known), key(given))
    return Question(SPELLING, "", text, answers, unchanged=["same-supplier"], place=facts)
