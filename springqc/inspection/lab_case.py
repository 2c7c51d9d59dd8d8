"""A case's tests that belong to no spring, judged by the results that come with it and those on record."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from springqc.base.errors import InputError, some
from springqc.base.messages import Message
from springqc.doubts import Doubt, Question
from springqc.inspection.given_results import from_sheets, named_after, notes_on, of_the_lot
from springqc.inspection.lab_results import LabResult, LabTest
from springqc.inspection.lab_tests import Subject, design_of, title_of
from springqc.measurements.provenance import today
from springqc.tolerances import Limits

if TYPE_CHECKING:
    from springqc.inspection.case import Case

_WHERE = Message("source.day", "the day of inspection")


def check_limits_are_right(limits: Limits, wrong: Collection[str]) -> None:
    """Refuse a lot once somebody has said that the limits of one of its tests are a slip."""
    if names := [name for name in limits.tests if name in wrong]:
        raise InputError(
            Message(
                "test.wrong-limits",
                "the limits of {names} were said to be a slip, so no result can be judged; correct the part first",
                names=some(names),
            )
        )


def with_its_results(case: "Case") -> "Case":
    """Give a case with the results that were given for it, and with those that its sheets are said to hold."""
    day = case.day or today()
    readings = case.readings
    results = of_the_lot(case.request.laboratory.given, case.part, case.limits, day, case.inquiry)
    results += from_sheets(readings.of_tests, case.part, case.limits, day, case.inquiry)
    notes = [*readings.notes, *notes_on(readings.of_tests)]
    return replace(case, results=results, readings=replace(readings, notes=notes))


def new_results(case: "Case") -> list[LabResult]:
    """List the results that come with a case and are not on record yet."""
    if not case.results:
        return []
    lot = case.request.lot
    on_record = case.request.laboratory.on_record(case.part.part, lot)
    own = {_essence(result): result for result in (named_after(lot, result) for result in case.results)}
    # A sheet is read again at later steps, and must not bring back a result that was voided.
    known = {_essence(result) for result in on_record if result.doubt or not result.voided}
    return [result for essence, result in own.items() if essence not in known]


def _essence(result: LabResult) -> tuple[object, ...]:
    if result.doubt:
        return result.doubt, result.lot
    return result.name, result.label, result.lot, result.heat, result.design, result.shown, result.report


def tests_of(case: "Case", day: date | None = None) -> list[LabTest]:
    """Judge the tests as on this day, which is by default that of the inspection."""
    if not case.limits.tests:
        return []
    request = case.request
    last_entered = max((entering.on for entering in request.extras.entered or ()), default=None)
    day = day or case.day or request.laboratory.day or last_entered or today()
    results = [*request.laboratory.on_record(case.part.part, request.lot), *new_results(case)]
    sheets_name_a_heat = any(claim.kind == "heat" for claim in case.readings.claims)
    subject = Subject(request.lot, design_of(case.part), day, case.limits.rounding, sheets_name_a_heat)
    return subject.tests(case.limits.tests.values(), results)


def is_about_the_day(doubt: Doubt) -> bool:
    """Say whether a question is that of `settled_day`. It comes back with the results, whichever files are given."""
    return doubt.question.code == "question.day-saves-result"


def settled_day(case: "Case") -> date | None:
    """Give the day of inspection. It is asked about where the inspector's word alone keeps a result valid."""
    if not (case.day and case.day_otherwise and case.limits.tests):
        return case.day
    both = zip(tests_of(case), tests_of(case, case.day_otherwise), strict=True)
    saved = [title_of(then) for then, otherwise in both if (then.status, otherwise.status) == ("pass", "expired")]
    if not saved:
        return case.day
    answers = {
        "that-day": Message(
            "effect.measured-that-day",
            "It was measured on {day}, and the certificate says who stated that.",
            day=case.day,
        ),
        "later": Message("effect.measured-after-expiry", "It was measured later, and needs a new result."),
    }
    text = Message(
        "question.day-saves-result",
        "The result for {tests} was valid on {day} but not later, and no sheet gives that day: when was the lot "
        "measured?",
        tests=some(saved),
        day=case.day,
    )
    reply = case.inquiry.ask(_WHERE, "", Question("day", "", text, answers, place=(str(case.day), *saved)))
    return case.day if reply.answer == "that-day" else case.day_otherwise
