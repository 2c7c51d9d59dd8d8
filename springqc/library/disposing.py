"""What becomes of a lot that cannot be delivered as it is, or of some of its springs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from springqc.base.errors import InputError, choices
from springqc.base.messages import Action, Message
from springqc.doubts import Answers
from springqc.library import inspections
from springqc.measurements.options import Given, ReadOptions
from springqc.records.database import Database
from springqc.records.lots import moving, named_springs, steps
from springqc.records.lots.model import LotRecord
from springqc.records.submitting.conceding import concession
from springqc.records.submitting.steps import NeedsAnswers, Outcome, Submission
from springqc.records.submitting.submit import submit

How = Literal["sort", "rework", "scrap", "concession", "take-back", "return"]
#: `submit`, or a front's way of asking the questions before it.
Submitting = Callable[[Database, Submission, str], Outcome]

_REFERENCE = Action("setting.reference-option", "--reference", "a reference")
_REASON = Action("setting.reason", "--reason", "a reason")


@dataclass(frozen=True)
class Disposal:
    how: How
    by: str
    reason: str | None = None
    #: Of a concession, or of the note with which a lot is returned.
    reference: str | None = None
    #: The readings of a sorting, and how they are read.
    sources: Sequence[Given] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    answers: Answers = field(default_factory=Answers)
    #: How many springs in the works are scrapped. Without it, the lot is.
    quantity: int | None = None
    #: Either names the delivery that is taken back.
    delivery_note: str | None = None
    certificate: str | None = None
    #: The ids of the springs that are scrapped, in place of their quantity.
    springs: Sequence[str] | None = None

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
        if self.reference and self.how not in ("concession", "return"):
            raise InputError(
                Message(
                    "disposal.reference",
                    "{reference} names a concession or a return; for any other disposal, give {reason}",
                    reference=_REFERENCE,
                    reason=_REASON,
                )
            )
        if self.quantity is not None and self.how != "scrap":
            raise InputError(Message("disposal.quantity", "only scrapping takes a quantity; leave it out"))
        if self.quantity is not None and (type(self.quantity) is not int or self.quantity < 1):
            raise InputError(Message("disposal.quantity-type", "quantity: give a whole number of springs, from 1"))
        if self.springs is not None and (self.how != "scrap" or self.quantity is not None):
            raise InputError(
                Message("disposal.springs", "only scrapping takes ids, and then no quantity; leave one of them out")
            )
        if (self.delivery_note or self.certificate) and self.how != "take-back":
            raise InputError(
                Message("disposal.delivery", "only taking back names a delivery note or a certificate; leave it out")
            )


def dispose(
    database: Database, which: steps.Which, disposal: Disposal, submitting: Submitting = submit
) -> LotRecord | NeedsAnswers:
    """Dispose of a lot, and give it as it is afterwards."""
    step: Submission
    match disposal.how:
        case "rework":
            return steps.rework(database, which, disposal.by, disposal.reason)
        case "scrap" if springs := named_springs.given(disposal.springs):
            return moving.scrap_springs(database, which, disposal.by, disposal.reason, springs)
        case "scrap":
            return moving.scrap(database, which, disposal.by, disposal.reason, disposal.quantity)
        case "return":
            return moving.send_back(database, which, disposal.by, disposal.reason, disposal.reference)
        case "take-back":
            return moving.take_back(
                database,
                which,
                disposal.by,
                disposal.reason,
                note=disposal.delivery_note,
                certificate=disposal.certificate,
            )
        case "concession":
            step = concession(database, which, disposal.reference or "", disposal.by, disposal.reason, disposal.answers)
        case "sort":
            step = inspections.sorting(
                database, which, disposal.sources, disposal.options, disposal.answers, disposal.reason
            )
    outcome = submitting(database, step, inspections.signer(disposal.by))
    return outcome if isinstance(outcome, NeedsAnswers) else steps.lot(database, step.standing)
