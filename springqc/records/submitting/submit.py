"""Judging a step against the records, and storing it in the same transaction."""

from dataclasses import dataclass, field, replace

from sqlalchemy import Connection

from springqc.base.errors import InputError
from springqc.base.folders import current_user
from springqc.base.messages import Message
from springqc.doubts import Doubt
from springqc.inspection.case import Case
from springqc.inspection.history import History
from springqc.inspection.lots import case_of
from springqc.inspection.request import Request
from springqc.inspection.result import Inspection
from springqc.records import forms, instruments, opened, parts, stored, superseding, worksheets
from springqc.records.database import Database
from springqc.records.lots import heats
from springqc.records.lots.life import Life
from springqc.records.lots.lookup import life_on_record
from springqc.records.names import loose, named
from springqc.records.submitting import amending, conceding, correcting, inspecting, lab_steps, sorting, unrecorded
from springqc.records.submitting.conceding import PendingConcession
from springqc.records.submitting.steps import (
    Amend,
    Concede,
    Correct,
    Inspect,
    NeedsAnswers,
    Outcome,
    Recorded,
    Reexamine,
    Seen,
    Sort,
    Submission,
    Unchanged,
)
from springqc.records.submitting.storing import PendingInspection, store
from springqc.records.submitting.unrecorded import Untold

Decision = PendingInspection | PendingConcession | NeedsAnswers | Unchanged


def submit(
    database: Database, step: Submission, by: str | None, *, despite_questions: bool = True, seen: Seen | None = None
) -> Outcome:
    """Take a step, all or nothing.

    `despite_questions` lets an inspection with open questions go on record, as incomplete or as rejected. `seen` is
    the worksheet from which the step comes, and which ends with it.
    """
    by = named(by or current_user(), "the inspector's name")
    if seen is None and isinstance(step, Inspect):
        step = _as_it_was_opened(database, step)
    case = read(database, step)
    with database.writing() as connection:
        if seen:
            worksheets.check_version(connection, seen.worksheet, seen.version)
        plan = _checked(connection, step, case, by, seen)
        if isinstance(plan.decision, NeedsAnswers) or (plan.result.open_doubts and not despite_questions):
            return NeedsAnswers(plan.result.model_copy(update={"record": None}))
        if entered := lab_steps.enter(connection, case, plan.result, by):
            # The inspection is to name its results by their ids.
            plan = _planned(connection, step, case, by, seen)
        outcome = lab_steps.in_step(connection, _carried_out(connection, plan, by), entered, by)
        if seen and outcome.inspection.record:
            worksheets.end(connection, seen.worksheet, outcome.inspection.record.id)
        elif isinstance(step, Inspect) and (record := outcome.inspection.record):
            opened.end_if_needless(connection, step.request.part.part, step.request.lot, record.id)
        return outcome


def _as_it_was_opened(database: Database, step: Inspect) -> Inspect:
    request = step.request
    with database.reading() as connection:
        return Inspect(replace(request, lot=opened.completed(connection, request.part.part, request.lot)))


def foresee(database: Database, step: Submission, case: Case, by: str, seen: Seen) -> Inspection:
    """Give the inspection that submitting a worksheet's step would give. `case` is the step as `read` gives it."""
    with database.reading() as connection:
        return _planned(connection, step, case, by, seen).result


def read(database: Database, step: Submission) -> Case:
    """Read a step's files, which may take long, before the records are locked."""
    if not step.request.part.text:
        raise InputError(
            Message(
                "part.no-text",
                "a part is stored as the text of its part file, which this one lacks; get the part from load_part or "
                "parse_part",
            )
        )
    with database.reading() as connection:
        history = _history(connection, step)
    return case_of(step.request, history)


def _history(connection: Connection, step: Submission) -> History:
    request = step.request
    life = life_on_record(connection, request.part.part, request.lot.number, request.lot.supplier)
    asked: list[Doubt] = []
    for row in reversed(life.submissions if life else []):
        if not row.voided:
            asked += stored.without_readings(connection, row.id).doubts

    # A question on an instrument is not escaped by leaving the instrument's name out.
    carried = []
    begun = life.result if life and life.state in ("open", "rejected") and _adds_to_the_standing(step) else None
    if begun and any(doubt.kind == "instrument" for doubt in begun.open_doubts):
        named_now = {loose(instrument.id) for instrument in request.instruments}
        carried = [instrument for instrument in begun.instruments if loose(instrument.id) not in named_now]
    register = instruments.Register.of(connection)
    kept = parts.kept(connection, request.part.part)
    later = _later_revision(connection, step.request, life)
    return History(asked, kept, carried, register.all_known, forms.shelf(connection), later)


def _later_revision(connection: Connection, request: Request, life: Life | None) -> str | None:
    """Name the revision that has superseded the request's. But a lot keeps the one with which it was begun."""
    part = request.part
    if life and life.result and life.result.revision == part.revision:
        return None
    if (later := superseding.later_revision(connection, part)) is None:
        return None
    begun = worksheets.open_for(connection, part.part, request.lot.number or "", request.lot.supplier)
    # A lot that was only opened has not begun with any revision.
    begun = [x for x in begun if not (x.setup.opened and worksheets.load(connection, x.id).is_untouched)]
    return None if any(heading.part.revision == part.revision for heading in begun) else later


def _adds_to_the_standing(step: Submission) -> bool:
    return isinstance(step, Inspect) or (isinstance(step, Reexamine) and not step.examiner)


@dataclass
class _Plan:
    """What a step comes to, and what it takes over from the lot's worksheets."""

    decision: Decision
    untold: Untold = field(default_factory=Untold)
    #: By number, the open worksheets that were asked about, each with who had it discarded.
    discards: dict[int, str | None] = field(default_factory=dict)

    @property
    def result(self) -> Inspection:
        if isinstance(self.decision, NeedsAnswers | Unchanged):
            return self.decision.inspection
        return self.decision.result


def _decided(connection: Connection, step: Submission, case: Case, by: str) -> Decision:
    # The rules change the case as their questions are answered. Only its inquiry is to outlast them.
    case = lab_steps.with_the_records(connection, step, case)
    match step:
        case Inspect():
            return inspecting.decide(connection, case, by, None)
        case Reexamine():
            return inspecting.decide(connection, case, by, step.examiner)
        case Sort():
            return sorting.decide(connection, case, by, step)
        case Correct():
            return correcting.decide(connection, case, by, step)
        case Amend():
            return amending.decide(connection, case, step)
        case Concede():
            return conceding.decide(connection, case, step)


def _planned(connection: Connection, step: Submission, case: Case, by: str, seen: Seen | None) -> _Plan:
    plan = _Plan(_decided(connection, step, case, by))
    if isinstance(plan.decision, NeedsAnswers | PendingConcession) or isinstance(step, Amend):
        return plan
    result = plan.result
    others = worksheets.not_on_record(connection, result.part, result.lot or "", result.supplier)
    others = [worksheet for worksheet in others if not seen or worksheet.id != seen.worksheet]
    if isinstance(plan.decision, PendingInspection) and (result.verdict == "accept" or result.waits_only_for_results):
        plan.discards = unrecorded.ask_about_open(connection, others, result, case.inquiry)
    if plan.discards:
        plan.decision = _decided(connection, step, case, by)
    if None in plan.discards.values():
        return _Plan(NeedsAnswers(plan.result))

    plan.untold = unrecorded.discarded(connection, others)
    unrecorded.about_to_be_discarded(connection, plan.untold, plan.discards)
    plan.untold.withdrawn += step.request.extras.withdrawn
    if isinstance(plan.decision, PendingInspection):
        plan.untold.withdrawn[:0] = unrecorded.left_with_a_namesake(connection, result)
        plan.decision = unrecorded.with_withdrawals(plan.decision, plan.untold)
    return plan


def _checked(connection: Connection, step: Submission, case: Case, by: str, seen: Seen | None) -> _Plan:
    """Plan the step, and refuse an answer that fits none of its questions."""
    plan = _planned(connection, step, case, by, seen)
    case.check_answers(lambda other: _planned(connection, step, other, by, seen))
    return plan


def _carried_out(connection: Connection, plan: _Plan, by: str) -> Recorded | Unchanged:
    decision = plan.decision
    if isinstance(decision, Unchanged):
        return _left_unchanged(connection, decision, plan.untold, by)
    if isinstance(decision, PendingConcession):
        life = conceding.carry_out(connection, decision, by)
        return Recorded(stored.load(connection, life.shown))
    assert isinstance(decision, PendingInspection)
    life = store(connection, decision, by)
    unrecorded.discard_as_answered(connection, plan.discards)
    unrecorded.note_told(life, plan.untold)
    number = life.events[-1].inspection or 0
    heats.held_with_its_heats(life)
    on_record = stored.without_readings(connection, number)
    return Recorded(on_record.with_readings(decision.result.readings))


def _left_unchanged(connection: Connection, unchanged: Unchanged, untold: Untold, by: str) -> Unchanged:
    """Add to the lot's record what is new beside its readings."""
    result = unchanged.inspection
    if not result.record or not (untold.withdrawn or untold.worksheets or unchanged.described):
        return unchanged
    life = unrecorded.tell(Life.with_inspection(connection, result.record.id), untold, by)
    if not unchanged.described:
        return unchanged
    details = " and ".join(unchanged.described)
    reason = Message("lot.described", "The lot's {details} came to be known.", details=details)
    life = heats.held_with_its_heats(life.take("describe", by, reason, **unchanged.described))
    if "heat" in unchanged.described:
        warnings = [*result.warnings, *heats.warnings(connection, life.heat, life)]
        record = result.record.model_copy(update={"state": life.state})
        result = result.model_copy(update={"warnings": warnings, "record": record})
    note = Message("lot.details-added", "The {details} were added to the lot's record.", details=details)
    return replace(unchanged, inspection=result.noting(note))
