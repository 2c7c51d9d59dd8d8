"""Putting right a lot's heat, order, customer or concession's reference. What it was stays on record."""

from collections.abc import Mapping
from dataclasses import replace

from sqlalchemy import Connection

from springqc.base.errors import InputError, some
from springqc.base.messages import Message
from springqc.doubts import Answers
from springqc.inspection.case import Case
from springqc.inspection.request import Request
from springqc.inspection.result import Inspection
from springqc.measurements.readings import Readings, row_numbers
from springqc.records import stored
from springqc.records.database import Database
from springqc.records.lots import heats, stored_readings
from springqc.records.lots.life import DESCRIBED, Life
from springqc.records.lots.steps import Which, life_of, signed
from springqc.records.names import loose, named
from springqc.records.submitting.correcting import CHANGED_MEANWHILE
from springqc.records.submitting.steps import Amend, NeedsAnswers
from springqc.records.submitting.storing import PendingInspection

_WORDS = {
    "heat": Message("detail.heat", "the heat"),
    "order": Message("detail.order", "the order"),
    "customer": Message("detail.customer", "the customer"),
    "reference": Message("detail.reference", "the concession's reference"),
}


def amendment(
    database: Database, which: Which, given: Mapping[str, str | None], by: str, reason: str, answers: Answers
) -> Amend:
    """Make the step. A detail that is None stays as it is."""
    _, reason = signed(by, reason)
    details = {name: named(text, _WORDS[name]) for name, text in given.items() if text is not None}
    if not details:
        raise InputError(
            Message(
                "amend.nothing-given",
                "there is nothing to amend; give the right heat, order, customer or concession's reference",
            )
        )
    with database.reading() as connection:
        life = life_of(connection, which)
        life.require("amend")
        part, lot = stored_readings.part_and_lot(life)
        lot = replace(lot, **{name: details[name] for name in DESCRIBED if name in details})  # type: ignore[arg-type]
        request = Request(part, lot, Readings(row_numbers(0), {}), answers=answers)
        return Amend(request, life.judged[-1].id, details, reason)


def decide(connection: Connection, case: Case, step: Amend) -> PendingInspection | NeedsAnswers:
    """Give the lot's standing inspection again, under the right details."""
    life = life_of(connection, step.standing)
    life.require("amend")
    standing = life.judged[-1]
    if standing.id != step.standing:
        raise life.refusal("amend", CHANGED_MEANWHILE)
    changes = _changes(life, step.details)
    old = stored.load(connection, standing.id)
    result = old
    if "heat" in changes:
        result = _under_another_heat(life, old, case)
        if any(doubt.open and doubt not in old.doubts for doubt in result.doubts):
            return NeedsAnswers(old.waiting_for(result.doubts, "amended"))
    about = {name: getattr(case.request.lot, name) for name in DESCRIBED}
    return PendingInspection(
        step="amend",
        result=result.model_copy(update={**about, "record": None}),
        case=case,
        life=life,
        digest=standing.digest,
        completes=standing.id,
        reexamined_by=standing.reexamined_by,
        reason=_told(life, changes, step.reason),
        details={"read": stored_readings.how_it_was_read(life), "values": None, **changes},
    )


def _on_record(life: Life) -> dict[str, str | None]:
    return life.description | {"heat": life.stated_heat, "reference": life.reference}


def _changes(life: Life, details: Mapping[str, str]) -> dict[str, str]:
    """Pick the details that differ from the record, and refuse those that may not change."""
    known = _on_record(life)
    changes = {name: text for name, text in details.items() if text != known[name]}
    if not changes:
        raise life.refusal("amend", Message("amend.no-change", "its record says that already"))
    if "reference" in changes and not life.concession:
        raise life.refusal("amend", Message("amend.no-concession", "it has no concession whose reference could change"))
    if "customer" in changes and life.concession:
        granter = known["customer"] or next((x.customer for x in life.deliveries if x.customer), None)
        if granter and loose(granter) != loose(changes["customer"]):
            why = Message(
                "amend.concession-stays",
                "its concession is that of {granter}, and holds for no other customer. If that was a mistake, void "
                "the inspection",
                granter=granter,
            )
            raise life.refusal("amend", why)
    return changes


def _under_another_heat(life: Life, old: Inspection, case: Case) -> Inspection:
    """Hold the new heat against the lot's files. What was answered about the old heat no longer counts."""
    heat = case.request.lot.heat
    before, after = stored_readings.doubts_by_heat(life, heat, case.inquiry.answers)
    new = [doubt for doubt in after.values() if doubt.id not in before]
    case.inquiry.doubts |= {doubt.id: doubt for doubt in new}
    gone = before.keys() - after.keys()
    doubts = [doubt for doubt in old.doubts if doubt.open or doubt.id not in gone]
    warnings = [warning for warning in old.warnings if warning.code not in heats.WARNINGS]
    warnings += heats.warnings(life.connection, heat, life)
    return old.model_copy(update={"doubts": [*doubts, *new], "warnings": warnings})


def _told(life: Life, changes: Mapping[str, str], reason: str) -> Message:
    known = _on_record(life)
    told = []
    for name, text in changes.items():
        if was := known[name]:
            told.append(
                Message("amend.changed", "{detail} from {old} to {new}", detail=_WORDS[name], old=was, new=text)
            )
        else:
            told.append(Message("amend.added", "{detail} to {new}", detail=_WORDS[name], new=text))
    return Message("event.amend", "This changes {changes}: {reason}", changes=some(told), reason=reason)
