"""Correcting what a lot's record says beside its readings."""

from dataclasses import dataclass, field

from springqc.doubts import Answers
from springqc.library.disposing import Submitting
from springqc.records.database import Database
from springqc.records.lots import steps
from springqc.records.lots.model import LotRecord
from springqc.records.submitting.amending import amendment
from springqc.records.submitting.steps import NeedsAnswers
from springqc.records.submitting.submit import submit


@dataclass(frozen=True)
class Amendment:
    """The details as they should be. One that is None stays as it is."""

    by: str
    reason: str
    heat: str | None = None
    order: str | None = None
    customer: str | None = None
    #: Of the lot's concession.
    reference: str | None = None
    answers: Answers = field(default_factory=Answers)


def amend(
    database: Database, which: steps.Which, asked: Amendment, submitting: Submitting = submit
) -> LotRecord | NeedsAnswers:
    """Amend a lot, and give it as it is afterwards."""
    details = {"heat": asked.heat, "order": asked.order, "customer": asked.customer, "reference": asked.reference}
    step = amendment(database, which, details, asked.by, asked.reason, asked.answers)
    outcome = submitting(database, step, asked.by)
    return outcome if isinstance(outcome, NeedsAnswers) else steps.lot(database, step.standing)
