"""What becomes of a lot that cannot be delivered as it is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from springqc.base.errors import InputError, choices
from springqc.base.messages import Action, Message
from springqc.doubts import Answers
from springqc.library import inspections
from springqc.measurements.options import Given, ReadOptions
from springqc.records.database import Database
from springqc.records.lots import steps
from springqc.records.lots.model import LotRecord
from springqc.records.submitting.conceding import concession
from springqc.records.submitting.steps import NeedsAnswers, Outcome, Submission
from springqc.records.submitting.submit import submit

How = Literal["sort", "rework", "scrap", "concession"]
#: `submit`, or a front's way of asking the questions before it.
Submitting = Callable[[Database, Submission, str], Outcome]

_REFERENCE = Action("setting.reference-option", "--reference", "a reference")
_REASON = Action("setting.reason", "--reason", "a reason")


@dataclass(frozen=True)
class Disposal:
    how: How
    by: str
    reason: str | None = None
    #: Of a concession.
    reference: str | None = None
    #: The readings of a sorting, and how they are read.
    sources: Sequence[Given] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    answers: Answers = field(default_factory=Answers)

    def __post_init__(self) -> None:
        if self.how not in get_args(How):
            raise InputError(
                Message(
                    "disposal.unknown",
                    '"{how}" is not a way to dispose of a lot; {choices}',
                    how=self.how,
                    choices=choices(self.how, get_args(How)),
                )
            )
        if bool(self.sources) != (self.how == "sort"):
            raise InputError(
                Message(
                    "disposal.files", "sorting needs the readings of every spring, and no other disposal takes a file"
                )
            )
        if self.reference and self.how != "concession":
            raise InputError(
                Message(
                    "disposal.reference",
                    "{reference} names a concession; for any other disposal, give {reason}",
                    reference=_REFERENCE,
                    reason=_REASON,
                )
            )


def dispose(
    database: Database, which: steps.Which, disposal: Disposal, submitting: Submitting = submit
) -> LotRecord | NeedsAnswers:
    """Dispose of a lot, and give it as it is afterwards."""
    step: Submission
    match disposal.how:
        case "rework":
            return steps.rework(database, which, disposal.by, disposal.reason)
        case "scrap":
            return steps.scrap(database, which, disposal.by, disposal.reason)
        case "concession":
            step = concession(database, which, disposal.reference or "", disposal.by, disposal.reason, disposal.answers)
        case "sort":
            step = inspections.sorting(
                database, which, disposal.sources, disposal.options, disposal.answers, disposal.reason
            )
    outcome = submitting(database, step, inspections.signer(disposal.by))
    return outcome if isinstance(outcome, NeedsAnswers) else steps.lot(database, step.standing)
