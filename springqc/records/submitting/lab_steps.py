"""What every step that is submitted has to do with the tests that belong to no spring."""

from dataclasses import replace

from sqlalchemy import Connection

from springqc.base.messages import Message
from springqc.inspection.case import Case
from springqc.inspection.lab_case import new_results
from springqc.inspection.lab_results import LabResult
from springqc.inspection.lab_tests import with_tests
from springqc.inspection.result import Inspection
from springqc.records import lab_results, stored
from springqc.records.lots.life import Life
from springqc.records.lots.lookup import life_on_record
from springqc.records.submitting import rejudging
from springqc.records.submitting.steps import Concede, Correct, Recorded, Sort, Submission, Unchanged

_ADDED = Message("result.added", "The results of tests that came with them were added to the record.")


def with_the_records(connection: Connection, step: Submission, case: Case) -> Case:
    """Give a copy of the case that sees the results as they are in this transaction."""
    laboratory = replace(case.request.laboratory, on_record=lab_results.lookup(connection))
    lot = case.request.lot
    if case.limits.tests and isinstance(step, Correct | Concede):
        laboratory = replace(laboratory, day=stored.without_readings(connection, step.standing).inspected_on)
    if case.limits.tests and isinstance(step, Sort):
        # The worksheet of a sorting does not name the heat.
        lot = replace(lot, heat=Life.with_inspection(connection, step.standing).description["heat"])
    return replace(case, request=replace(case.request, lot=lot, laboratory=laboratory))


def enter(connection: Connection, case: Case, planned: Inspection, by: str) -> list[LabResult]:
    """Store the results that come with a step, under the names that its lot has on record."""
    if not case.results:
        return []
    life = life_on_record(connection, planned.part, planned.lot, planned.supplier)
    heat = (life.description["heat"] if life else None) or planned.heat or case.request.lot.heat
    lot = replace(case.request.lot, number=planned.lot, supplier=planned.supplier, heat=heat)
    laboratory = replace(case.request.laboratory, on_record=lab_results.lookup(connection))
    named = replace(case, request=replace(case.request, lot=lot, laboratory=laboratory))
    return [lab_results.add(connection, result, by) for result in new_results(named)]


def in_step(
    connection: Connection, outcome: Recorded | Unchanged, entered: list[LabResult], by: str
) -> Recorded | Unchanged:
    """Let the lot of a step, and any other, follow the results. Gives the outcome as it is after that."""
    result = outcome.inspection
    if not result.record or not (result.tests or entered):
        return outcome
    before = Life.with_inspection(connection, result.record.id)
    life = rejudging.in_step(before, by)
    for new in entered:
        rejudging.all_in_step(connection, new, by)
    if life is before:
        return Recorded(result.noting(_ADDED)) if entered and isinstance(outcome, Unchanged) else outcome
    now = stored.load(connection, life.shown)
    # The inspection of a lot that is put on hold stays as it was, but must not be answered with its acceptance.
    return Recorded(with_tests(now, rejudging.tests_now(life)) if life.held_by_a_test else now)
