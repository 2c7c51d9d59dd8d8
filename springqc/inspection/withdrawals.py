"""Failing readings that were shown and then withdrawn. They stay on the lot's record, with who did it and why."""

from datetime import datetime
from typing import ClassVar, Literal

from pydantic import Field

from springqc.base.errors import some
from springqc.base.messages import Figure, Message
from springqc.base.results import Result, Sentence, WithMessages
from springqc.base.rounding import figure

How = Literal[
    "typed over", "cleared", "retaken", "file replaced", "file removed", "mended", "discarded", "voided", "other"
]


class Failure(WithMessages):
    """A reading outside its limits, or a spring that is nonconforming whatever its readings are."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("why",)

    #: The spring's id.
    id: str
    #: None for a spring that broke or was marked as bad. Its `value` then says why.
    characteristic: str | None
    #: In N and mm; "NOK" for an attribute.
    value: float | str
    #: As it was shown, in the drawing's unit.
    shown: str
    #: A fault's `value` as a message, so that it can be translated.
    why: Sentence | None = Field(None, exclude_if=lambda why: why is None)

    @classmethod
    def of_a_fault(cls, spring: str, why: Message) -> "Failure":
        return cls(id=spring, characteristic=None, value=str(why), shown=str(why), why=why)

    @property
    def key(self) -> tuple[str, str | None, float | str]:
        """What makes two failures the same one. A spring's fault may be worded in several ways."""
        return self.id, self.characteristic, self.value if self.characteristic else ""

    def describe(self) -> Message:
        if self.characteristic is None:
            return Message("failure.fault", "spring {spring} ({why})", spring=self.id, why=self.why or self.shown)
        return Message(
            "failure.reading",
            "{name} of spring {spring} ({value})",
            name=self.characteristic,
            spring=self.id,
            value=self.as_figure(),
        )

    def as_figure(self) -> str:
        """Give a number as a figure, unless it was typed with a comma, which must not be doubled."""
        return self.shown if isinstance(self.value, str) or "," in self.shown else Figure(self.shown)


def _as_in_a_journal(failure: Failure) -> str:
    """Write a reading as the note on any other retake does, in N and mm."""
    value = failure.value if isinstance(failure.value, str) else figure(failure.value, 12)
    if failure.characteristic is None:
        return value
    return Message("failure.named-value", "{name} {value}", name=failure.characteristic, value=value)


class Withdrawal(Result):
    """One deed by which failing readings ceased to count."""

    how: How
    by: str
    at: datetime
    #: A worksheet may have been discarded with none.
    failures: list[Failure]
    reason: str | None = None
    #: The file that was replaced, removed or mended.
    file: str | None = None
    #: Of a typed reading: who had typed it, and what was typed over it.
    typed_by: str | None = None
    now: str | None = None
    #: The number of the worksheet on which it was done.
    worksheet: int | None = None

    def note(self) -> Message:
        """Say it in one sentence, for the report and the certificate."""
        failures = some([failure.describe() for failure in self.failures])
        file = self.file or ""
        match self.how:
            case "typed over" | "cleared":
                return self._note_on_a_cell()
            case "discarded":
                return self._note_on_a_worksheet(failures)
            case "retaken":
                return Message(
                    "withdrawn.retaken",
                    "Retaken: spring {spring}, {values} ({reason}). That had failed, and {by} withdrew it.",
                    spring=self.failures[0].id,
                    values=some([_as_in_a_journal(failure) for failure in self.failures]),
                    by=self.by,
                    reason=self.reason or "",
                )
            case "file replaced":
                return Message(
                    "withdrawn.file-replaced",
                    "Withdrawn: {failures} had failed, and then {by} replaced the file {file}.",
                    failures=failures,
                    by=self.by,
                    file=file,
                )
            case "file removed":
                return Message(
                    "withdrawn.file-removed",
                    "Withdrawn: {failures} had failed, and then {by} took out the file {file}.",
                    failures=failures,
                    by=self.by,
                    file=file,
                )
            case "mended":
                return Message(
                    "withdrawn.mended",
                    "Withdrawn: {failures} had failed, and then {by} changed a cell of {file}.",
                    failures=failures,
                    by=self.by,
                    file=file,
                )
        return Message(
            "withdrawn.other",
            "Withdrawn: {failures} had failed, and then {by} changed other readings, or how they are read.",
            failures=failures,
            by=self.by,
        )

    def _note_on_a_cell(self) -> Message:
        failure = self.failures[0]
        if self.how == "cleared":
            return Message(
                "withdrawn.cleared",
                "Changed: {name} of spring {spring} was typed as {was} by {typist}, and then cleared by {by}.",
                name=failure.characteristic or "",
                spring=failure.id,
                was=failure.shown,
                typist=self.typed_by or "",
                by=self.by,
            )
        return Message(
            "withdrawn.typed-over",
            "Changed: {name} of spring {spring} was typed as {was} by {typist}, and then as {now} by {by}.",
            name=failure.characteristic or "",
            spring=failure.id,
            was=failure.shown,
            typist=self.typed_by or "",
            now=self.now or "",
            by=self.by,
        )

    def _note_on_a_worksheet(self, failures: Message) -> Message:
        by = self.by or Message("withdrawn.nobody", "someone whose name was not kept")
        reason = self.reason or Message("withdrawn.no-reason", "no reason was given")
        if not self.failures:
            return Message(
                "worksheet.discarded",
                "Other readings of this lot were discarded by {by} ({reason}). None of them was shown as failing.",
                by=by,
                reason=reason,
            )
        return Message(
            "withdrawn.discarded",
            "Withdrawn: {failures} had failed, and then {by} discarded those readings ({reason}).",
            failures=failures,
            by=by,
            reason=reason,
        )
