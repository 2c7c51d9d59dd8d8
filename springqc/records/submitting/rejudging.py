"""Keeping lots in step with the results of their tests. A lot is judged again without any new reading."""

from dataclasses import replace
from datetime import date

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.heats import may_name
from springqc.base.messages import Message, sentences
from springqc.doubts import Answers, Doubt
from springqc.inspection.case import Case
from springqc.inspection.lab_case import settled_day
from springqc.inspection.lab_results import Laboratory, LabResult, LabTest
from springqc.inspection.lab_tests import Subject, cited, design_of, fails, reason_of, with_tests, without_tests
from springqc.inspection.request import Lot, Request
from springqc.inspection.result import Inspection
from springqc.inspection.withholding import withheld
from springqc.measurements.provenance import today
from springqc.measurements.readings import Readings, row_numbers
from springqc.records import lab_results, parts, stored
from springqc.records.lots import offers, stored_readings
from springqc.records.lots.life import Life
from springqc.records.lots.states import DELIVERABLE, FINAL
from springqc.records.names import key, loose
from springqc.records.schema import inspections, lots
from springqc.records.submitting.storing import DAY_OTHERWISE, PendingInspection, store
from springqc.tolerances import limits

_REWORKED = Message("test.reworked-since", "The lot was reworked since its springs were measured.")
_CLEARED = Message("event.tests-cleared", "No result of a test stands against the lot any more.")


def subject_of(life: Life) -> Subject:
    """Describe a lot that has a standing inspection, as it is on record now."""
    assert life.standing and life.result
    part = parts.parsed(stored.part_file(life.connection, life.standing.id), life.row.part)
    lot = Lot(life.size, life.row.lot, life.row.supplier, heat=life.description["heat"])
    return Subject(lot, design_of(part), life.result.inspected_on or today(), life.result.rounding)


def tests_now(life: Life) -> list[LabTest]:
    """Judge a lot's tests by its own limits and its own day, and by the results that are on record now."""
    if not (life.result and life.result.tests):
        return []
    before = life.result.tests
    subject = subject_of(life)
    kept = [result.id for test in before for result in test.results if result.id]
    own = {test.name: test.limit for test in before}
    return subject.tests(own.values(), lab_results.for_lot(life.connection, life.row.part, subject.lot), kept)


def in_step(life: Life, by: str) -> Life:
    """Judge a lot again if its results have changed. One that might leave is put on hold by a result that fails."""
    if life.state in FINAL or not (life.held_by_a_test or (life.result and life.result.tests)):
        return life
    tests = tests_now(life)
    if against := _against_leaving(life, tests):
        return life if life.held_by_a_test else life.take("hold", by, sentences(*against), of_tests=True)
    return judged_by(life, tests, by)


def _against_leaving(life: Life, tests: list[LabTest]) -> list[Message]:
    """Say what stops a lot that is accepted or conceded. A concession covers the results that were known."""
    if life.beneath not in DELIVERABLE or life.result is None:
        return []
    known = {result.id for test in life.result.tests if test.status == "fail" for result in test.results}
    failing = [x for x in tests if x.status == "fail" and any(result.id not in known for result in x.results)]
    lacking = [test for test in tests if test.is_lacking] if life.concession else []
    return [reason_of(test) for test in (*failing, *lacking)]


def judged_by(life: Life, tests: list[LabTest], by: str) -> Life:
    """Store the standing inspection with these tests, if it has others, and end the hold that a test had caused."""
    asked = _questions_on_the_day(life, tests)
    if life.result and (asked or tests != life.result.tests):
        life = store(life.connection, _pending(life, _with(life, tests, asked)), by)
    if holds := [hold.number for hold in life.holds if hold.cause == "test"]:
        reason = life.result.reasons[0] if life.result and life.beneath == "rejected" else _CLEARED
        life = life.take("release", by, reason, holds=holds)
    return life


def _with(life: Life, tests: list[LabTest], asked: list[Doubt]) -> Inspection:
    springs = without_tests(stored.load(life.connection, life.judged[-1].id))
    result = with_tests(withheld(springs, [*springs.doubts, *asked], lambda: springs) if asked else springs, tests)
    if life.since_verdict("rework") and result.verdict != "reject":
        result = result.model_copy(update={"verdict": "reject", "reasons": [_REWORKED], "conforming_quantity": None})
    return result.model_copy(update={"record": None})


def _questions_on_the_day(life: Life, tests: list[LabTest]) -> list[Doubt]:
    """Ask about the inspector's word for the day, where that alone keeps a result valid that was entered later."""
    result = life.result
    if result is None or not result.inspected_on or with_tests(result, tests).verdict == "reject":
        return []
    own = [x for x in life.inspections.values() if x.submission == life.judged[-1].submission]
    stated = [day for x in own if (day := life.made_by[x.id].details.get(DAY_OTHERWISE))]
    if not stated:
        return []
    part, lot = stored_readings.part_and_lot(life)
    laboratory = Laboratory(on_record=lab_results.lookup(life.connection))
    request = Request(part, lot, Readings(row_numbers(0), {}), laboratory=laboratory)
    case = Case.of(request, Answers(earlier=result.doubts))
    known = {doubt.id for doubt in (*result.doubts, *case.inquiry.listed())}
    settled_day(replace(case, day=result.inspected_on, day_otherwise=date.fromisoformat(stated[-1])))
    return [doubt for doubt in case.inquiry.listed() if doubt.id not in known]


def _pending(life: Life, result: Inspection) -> PendingInspection:
    standing = life.judged[-1]
    part, lot = stored_readings.part_and_lot(life)
    request = Request(part, lot, Readings(row_numbers(0), {}))
    return PendingInspection(
        step="result",
        result=result.model_copy(update=life.description),
        case=replace(Case.of(request, request.answers), day=result.inspected_on),
        life=life,
        digest=standing.digest,
        completes=standing.id,
        reexamined_by=standing.reexamined_by,
        details={"read": stored_readings.how_it_was_read(life), "values": None},
    )


def all_in_step(connection: Connection, result: LabResult, by: str) -> list[Life]:
    """Bring the lots on which a result may bear into step with it. Gives those that have changed."""
    c = lots.c
    query = sa.select(lots).where(c.part_key == key(result.part), c.inspection.is_not(None), c.state.not_in(FINAL))
    if result.per == "lot":
        query = query.where(c.lot_loose == loose(result.lot))
    if result.per == "type" and not result.voided:
        # A part has thousands of accepted lots, to which one more result that passes is nothing.
        query = query.where(sa.or_(c.state != "accepted", c.inspection.in_(_failed_by(connection, result))))
    changed = []
    for row in connection.execute(query.order_by(c.id)).all():
        of_its_heat = result.heat and loose(result.heat) in map(loose, may_name(row.heat))
        if result.per != "heat" or of_its_heat or row.lot_loose == loose(result.lot):
            before = Life.of(connection, row)
            if (after := in_step(before, by)) is not before:
                changed.append(after)
            else:
                _tell_its_witnesses(before, result, by)
    return changed


def _tell_its_witnesses(life: Life, result: LabResult, by: str) -> None:
    """End a lot's confirmations for a further result of the lot or of its heat, though that changes no verdict."""
    if result.voided or result.per == "type" or not life.result:
        return
    is_confirmed = any(offer.standing == "confirmed" for offer in offers.open_in(life.events))
    is_its_test = any(key(test.name) == key(result.name) for test in life.result.tests)
    if is_confirmed and is_its_test and subject_of(life).may_own(result):
        told = Message(
            "event.further-result", "{name} was tested again: {result}.", name=result.name, result=cited(result)
        )
        life.take("further-result", by, told)


def _failed_by(connection: Connection, result: LabResult) -> sa.Select[int]:
    """Select the inspections that were judged by a part file whose limits this result fails."""
    own = inspections.c.part_key == key(result.part)
    failed = []
    for text in connection.scalars(sa.select(inspections.c.part_file).where(own).distinct()):
        found = limits(parts.parsed(text, result.part))
        tests = (limit for limit in found.tests.values() if key(limit.name) == key(result.name))
        if any(fails(limit, result, found.rounding) for limit in tests):
            failed.append(text)
    return sa.select(inspections.c.id).where(own, inspections.c.part_file.in_(failed))
