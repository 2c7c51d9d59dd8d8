"""What is kept on record about the origin of readings."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from pydantic import Field

from springqc.base.apart import now
from springqc.base.messages import Figure, Message, as_message
from springqc.base.results import Result, Sentence, WithMessages

if TYPE_CHECKING:
    from springqc.measurements.forms.model import Form

#: The id of an instrument of which only the due date is given.
UNNAMED = "the instrument"


def today() -> date:
    return now().astimezone().date()


class Column(Result):
    """How a column was understood. `name` is None for one that was ignored."""

    header: str
    name: str | None = None
    unit: str | None = None


class FormUsed(Result):
    """The form by which a file was read."""

    name: str
    confirmed_by: str
    confirmed_on: date | None = None

    @classmethod
    def of(cls, form: "Form | None") -> "FormUsed | None":
        if form is None:
            return None
        return cls(name=form.name, confirmed_by=form.confirmed_by, confirmed_on=form.confirmed_on)


class Source(Result):
    file: str
    columns: list[Column]
    form: FormUsed | None = Field(default=None, exclude_if=lambda form: form is None)

    def describe(self) -> str:
        used = [
            c.header
            if c.header in (c.name, f"{c.name} ({c.unit})")
            else f'"{c.header}" as {c.name}' + (f" in {c.unit}" if c.unit else "")
            for c in self.columns
            if c.name
        ]
        ignored = [f'"{c.header}"' for c in self.columns if not c.name]
        return ", ".join(used) + (f"; ignored: {', '.join(ignored)}" if ignored else "")


class Instrument(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("unfit",)

    id: str
    calibration_due: date | None = None
    #: The last day on which it gave a reading of this lot.
    used_on: date | None = None
    #: The rest comes from the register. Forces and lengths are in N and mm.
    calibration_certificate: str | None = None
    #: Why it had no valid calibration on that day, unless it was overdue.
    unfit: Sentence | None = None
    unit: str | None = None
    range: tuple[float, float] | None = None
    resolution: float | None = None
    #: The largest error that its calibration found, as a percentage of the reading. It counts by its size.
    error_percent: float | None = Field(None, exclude_if=lambda error: error is None)

    @property
    def may_measure_force(self) -> bool:
        """Whether it is a load tester, or nothing is known of what it measures."""
        return self.unit in (None, "N", "N/mm")

    @property
    def overdue(self) -> bool:
        return bool(self.calibration_due and self.used_on and self.calibration_due < self.used_on)

    def describe(self) -> Message:
        if self.unfit:
            return Message("joined.brackets", "{first} ({second})", first=self.id, second=self.unfit)
        if self.calibration_due is None:
            return as_message(self.id)
        due = Message("measured-with.due", "calibration due {day}", day=self.calibration_due)
        if certificate := self.calibration_certificate:
            due = Message(
                "measured-with.cited",
                "calibration {certificate} due {day}",
                certificate=certificate,
                day=self.calibration_due,
            )
        facts = [self.id, due]
        if self.error_percent is not None:
            facts.append(Message("measured-with.error", "error {percent} %", percent=Figure(f"{self.error_percent:g}")))
        text = Message("list", "{items}", items=tuple(facts))
        return (
            Message("measured-with.overdue", "{instrument} (OVERDUE when used)", instrument=text)
            if self.overdue
            else text
        )


class Mention(NamedTuple):
    """A text around the readings, in which an instrument's id may stand."""

    text: str
    #: Whether a label such as Gauge says that it is about an instrument.
    labelled: bool = False
    #: When it says that a calibration is due.
    due: date | None = None
    #: The day of the inspection, where that is not today.
    used_on: date | None = None


def declared(name: str | None, due: date | None, used_on: date | None = None) -> list[Instrument]:
    """The instrument that an inspector names for readings that do not name their own."""
    return [Instrument(id=name or UNNAMED, calibration_due=due, used_on=used_on or today())] if name or due else []


def all_declared(names: Sequence[str], due: date | None) -> list[Instrument]:
    """A date is that of the last one named."""
    *others, last = [*names] or [""]
    return [*(item for name in others for item in declared(name, None)), *declared(last, due)]


class Used(NamedTuple):
    instruments: list[Instrument]
    #: The ids among them that were only picked out of a text.
    in_passing: Collection[str] = ()


def with_due_dates(named: list[Instrument], mentioned: list[Mention]) -> list[Instrument]:
    """A due date that belongs to no named instrument stands for an instrument of its own."""
    known = {item.calibration_due for item in named}
    return named + [item for x in mentioned if x.due not in known for item in declared(None, x.due, x.used_on)]


def unregistered(named: list[Instrument], mentioned: list[Mention]) -> Used:
    return Used(with_due_dates(named, mentioned))
