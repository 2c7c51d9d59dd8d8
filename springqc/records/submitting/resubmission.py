"""Readings that are offered for a lot which has its verdict, without a re-examination."""

from dataclasses import replace

from springqc.base.errors import RefusedError, count, some
from springqc.base.messages import Message, sentences
from springqc.doubts import Doubt
from springqc.inspection.brief_reasons import brief_reasons
from springqc.inspection.case import Case
from springqc.inspection.lab_tests import without_tests
from springqc.inspection.request import Extras, Request
from springqc.inspection.result import Inspection, Record
from springqc.inspection.scheme import Severities
from springqc.measurements.readings import Readings, row_numbers
from springqc.records import people, stored
from springqc.records.lots.life import Life, failing_springs
from springqc.records.lots.states import spoken
from springqc.records.severity import STRICTNESS
from springqc.records.submitting.storing import PendingInspection, how_read

#: Questions of these kinds say nothing against a lot whose readings conform.
_NOT_OF_THE_SPRINGS = ("day", "instrument")


def known_submission(life: Life, digest: str) -> int | None:
    """Give the submission that had these very readings, also before it was completed or corrected."""
    counting = {row.submission for row in life.submissions if not row.voided}
    return max(
        (x.submission for x in life.inspections.values() if x.digest == digest and x.submission in counting),
        default=None,
    )


def standing_verdict(life: Life, case: Case, submission: int) -> Inspection:
    """Give the verdict that stands now, since the same readings again change nothing."""
    result = stored.load(life.connection, life.shown)
    _check_no_stricter_verdict(result, case)
    note = Message(
        "resubmission.same",
        "These readings were already on record, as submission {submission}; nothing was changed.",
        submission=submission,
    )
    if result.record and result.record.submission != submission:
        stands = Message(
            "resubmission.stands",
            "The verdict is that of submission {submission}, which stands.",
            submission=result.record.submission,
        )
        note = sentences(note, stands)
    return result.noting(note)


def _check_no_stricter_verdict(result: Inspection, case: Case) -> None:
    asked = case.request.lot.severity
    if not isinstance(asked, str) or result.verdict != "accept":
        return
    if all(STRICTNESS.index(asked) <= STRICTNESS.index(had) for had in result.scheme.severity.values()):
        return
    if (would := without_tests(case.judged(asked))).verdict != "accept":
        raise RefusedError(
            Message(
                "resubmission.stricter",
                "lot {lot} is on record as accepted, but not under {severity} inspection, which these readings do not "
                "pass. {reasons} Put the lot on hold, or re-examine it. Nothing was changed",
                lot=result.lot or "",
                severity=asked,
                reasons=sentences(*brief_reasons(would)),
            )
        )


def answered_failure(life: Life, case: Case) -> Record | None:
    """Give the record of the failing readings whose files come again, with an answer that they still lack."""
    answered = {doubt.id for doubt in case.inquiry.listed() if not doubt.open}
    return next((x.record for x in life.unsettled if any(doubt.id in answered for doubt in x.open_doubts)), None)


def raises_a_doubt(life: Life, case: Case) -> bool:
    """Say whether a file that the lot does not have yet leaves a question on its springs open."""
    on_record = {x for row in life.submissions if not row.voided for x in people.files_of(life.connection, row.id)}
    if all(file.digest in on_record for file in case.readings.files):
        return False
    of_the_drawing = {
        doubt.id for doubt in Case.of(_without_readings(case.request), case.inquiry.answers).inquiry.listed()
    }
    return any(
        x.open and x.kind not in _NOT_OF_THE_SPRINGS and x.id not in of_the_drawing for x in case.inquiry.listed()
    )


def _without_readings(request: Request) -> Request:
    return replace(request, sources=Readings(row_numbers(0), {}), entered=None, extras=Extras())


def late_failure(
    life: Life, case: Case, result: Inspection, severity: Severities, digest: str
) -> PendingInspection | None:
    """Hold a lot that may leave, by readings that would reject it, show a bad spring anew, or raise a doubt."""
    sure = replace(case, readings=case.readings.blanked(case.readings.doubted)).provisional(severity)
    answered = answered_failure(life, case)
    # The readings whose questions are answered now are judged afresh.
    late = [x for x in life.late_failures if not answered or x.record != answered]
    earlier = [*filter(None, [life.result]), *late]
    known = {tuple(x.values()) for each in earlier for x in each.nonconforming}
    new = [x for x in sure.nonconforming if tuple(x.values()) not in known]
    broken = sure.faults.keys() - {spring for each in earlier for spring in each.faults}
    # A concession covers the failures that are known, though they reject the lot.
    fails = bool(new or broken or (result.verdict == "reject" and not life.concession))
    if not (answered or fails or raises_a_doubt(life, case)):
        return None
    # Which springs are to be taken out depends on every question, also on those that a rejection leaves unasked.
    asked_now = list({x.id: x for x in (*result.doubts, *case.inquiry.listed())}.values())
    asked = {"doubts": asked_now, "unasked": 0}
    reason = _why_held(result, life.beneath) if fails else _why_waiting(asked_now)
    held = {
        "verdict": "reject" if fails else "incomplete",
        "reasons": [reason],
        "failed": [],
        "conforming_quantity": None,
    }
    return PendingInspection(
        step="fail",
        result=result.model_copy(update=held | asked),
        case=case,
        life=life,
        digest=digest,
        files=case.readings.files,
        completes=answered.id if answered else None,
        reason=reason,
        details=how_read(case) | {"rejects": fails and result.verdict == "reject"},
    )


def _why_waiting(doubts: list[Doubt]) -> Message:
    if questions := sum(doubt.open for doubt in doubts):
        return Message(
            "late.in-doubt",
            "Readings that were offered after its verdict have raised {questions}.",
            questions=count(questions, "question"),
        )
    return Message("late.cleared", "The questions on its later readings are answered, and no spring fails.")


def _why_held(result: Inspection, state: str) -> Message:
    failed = list(dict.fromkeys(x["characteristic"] for x in result.nonconforming)) or result.rejected_for()
    if not result.remove:
        return Message(
            "late.sample-failed",
            "In readings that were offered after it was {state}, {springs} failed as a sample in {names}.",
            state=spoken(state),
            springs=count(result.springs, "spring"),
            names=some(failed),
        )
    springs = failing_springs([result])
    if not failed:
        return Message(
            "late.faults",
            "In readings that were offered after it was {state}, {springs} failed.",
            state=spoken(state),
            springs=springs,
        )
    return Message(
        "late.springs-failed",
        "In readings that were offered after it was {state}, {springs} failed in {names}.",
        state=spoken(state),
        springs=springs,
        names=some(failed),
    )
