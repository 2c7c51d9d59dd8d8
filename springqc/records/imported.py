"""What an import of past lots has done, or would do."""

from datetime import date
from typing import ClassVar

from pydantic import Field

from springqc.base.results import Sentence, WithMessages
from springqc.doubts import Doubt
from springqc.inspection.result import Verdict


class ImportedLot(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("reason",)

    part: str
    revision: str | None
    lot: str
    supplier: str | None
    lot_size: int
    inspected_on: date
    verdict: Verdict
    reason: Sentence
    #: The register's own verdict, where it is another than ours.
    register_says: str | None = None
    #: The open questions on this lot alone. With one it is never accepted.
    doubts: list[Doubt] = Field(default_factory=list)


class Imported(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("warnings", "notes")

    #: Whether this is only the preview, and nothing was stored.
    dry_run: bool
    #: How many lots were added, or would be. It is 0 while `doubts` has an open question.
    added: int
    #: How many were on record already, or were imported before and voided.
    unchanged: int
    #: The new lots, in the order of the register.
    lots: list[ImportedLot]
    #: The questions that the import waits for.
    doubts: list[Doubt]
    warnings: list[Sentence]
    notes: list[Sentence]
