"""The customer's concession on a rejected lot. It covers what was found, so all of that must be understood."""

from dataclasses import dataclass, replace

from sqlalchemy import Connection

from springqc.base.messages import Action, Message, sentences
from springqc.doubts import Answers
from springqc.inspection.case import Case
from springqc.inspection.lab_tests import title_of
from springqc.inspection.request import Request
from springqc.inspection.result import Inspection
from springqc.measurements.readings import Readings, row_numbers
from springqc.records import due, stored
from springqc.records.database import Database
from springqc.records.lots import stored_readings
from springqc.records.lots.life import Life
from springqc.records.lots.refusals import no_result_to_concede
from springqc.records.lots.steps import Which, life_of, signed
from springqc.records.names import named
from springqc.records.submitting import rejudging
from springqc.records.submitting.steps import Concede, NeedsAnswers
from springqc.records.submitting.storing import PendingInspection, store

_REFERENCE = Action(
    "setting.reference",
    "the reference of the customer's concession (--reference)",
    "the reference of the customer's concession",
)


@dataclass(frozen=True)
class PendingConcession:
    step: Concede
    life: Life
    result: Inspection
    #: The inspection again, where its questions have answers that the record lacks.
    answered: PendingInspection | None


def concession(
    database: Database, which: Which, reference: str, by: str, reason: str | None, answers: Answers
) -> Concede:
    reference = named(reference, _REFERENCE)
    granted = Message("concession.granted", "The customer has granted the concession {reference}.", reference=reference)
    _, reason = signed(by, sentences(granted, reason or ""))
    with database.reading() as connection:
        life = life_of(connection, which)
        life.require("concession")
        part, lot = stored_readings.part_and_lot(life)
        request = Request(part, lot, Readings(row_numbers(0), {}), answers=answers)
        return Concede(request, life.shown, reference, reason)


def decide(connection: Connection, case: Case, step: Concede) -> PendingConcession | NeedsAnswers:
    life = life_of(connection, step.standing)
    life.require("concession")
    if lacking := [title_of(test) for test in rejudging.tests_now(life) if test.is_lacking]:
        raise life.refusal("concession", no_result_to_concede(lacking))
    old = stored.load(connection, life.shown)
    case.readings = stored_readings.standing_readings(life, case)
    doubts = list({doubt.id: doubt for doubt in (*old.doubts, *case.inquiry.listed())}.values())
    if any(doubt.open for doubt in doubts):
        return NeedsAnswers(old.waiting_for(doubts, "conceded"))
    answered = _answered(life, old, case) if doubts != old.doubts else None
    result = answered.result if answered else old
    if len(result.faults) >= result.lot_size:
        raise life.refusal(
            "concession", Message("concession.all-broken", "every one of its springs broke or is marked as bad")
        )
    return PendingConcession(step, life, result, answered)


def _answered(life: Life, old: Inspection, case: Case) -> PendingInspection:
    result = replace(case, sorted=old.scheme.sorted).judged(due.as_begun(old)[0])
    if result.verdict != "reject":
        raise life.refusal(
            "concession", Message("concession.not-rejected", "with these answers its readings no longer reject it")
        )
    as_before = {name: getattr(old, name) for name in ("notes", "warnings", "corrections", "withdrawn")}
    standing = life.judged[-1]
    return PendingInspection(
        step="answer",
        result=result.model_copy(update=as_before),
        case=case,
        life=life,
        digest=standing.digest,
        completes=standing.id,
        reexamined_by=standing.reexamined_by,
        details={"read": stored_readings.how_it_was_read(life), "values": None},
    )


def carry_out(connection: Connection, pending: PendingConcession, by: str) -> Life:
    life = store(connection, pending.answered, by) if pending.answered else pending.life
    if life.held_by_a_test:
        # The lot was accepted before its test failed, and the concession needs an inspection that shows the failure.
        life = rejudging.judged_by(life, rejudging.tests_now(life), by)
    return life.take("concession", by, pending.step.reason, reference=pending.step.reference)
