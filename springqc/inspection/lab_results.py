"""The results of tests that belong to no spring, and how a lot stands with each such test."""

from calendar import monthrange
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

from pydantic import Field

from springqc.base.results import Result, Sentence, WithMessages, empty_list
from springqc.part.characteristic import Per
from springqc.tolerances.limit import Limit

if TYPE_CHECKING:
    from springqc.inspection.request import Lot

#: A result is "unfitting" if it was entered for the test as another revision had it.
Status = Literal["pass", "fail", "missing", "expired", "unfitting"]


class Voiding(Result):
    reason: str
    by: str
    at: datetime


class LabResult(Result):
    """One result, as it was entered. It is a value and no verdict, so each lot judges it by its own limits."""

    #: It never changes. A result that is not on record has none.
    id: int | None = None
    part: str
    revision: str | None = None
    name: str
    label: str
    per: Per
    #: For a test of a heat or a type, it is set where the result came with that lot's inspection.
    lot: str | None = None
    supplier: str | None = None
    heat: str | None = None
    #: For a type test, a digest of the spring that was tested.
    design: str | None = None
    #: In `unit`, which is N or mm for a force or a length. An attribute's is "OK" or "NOK".
    value: float | Literal["OK", "NOK"]
    unit: str = ""
    #: Set where the value is only a bound, such as >2000000.
    sign: Literal["", "<", ">"] = ""
    #: The value with its unit, which is the drawing's unless it was given in another.
    shown: str
    report: str | None = None
    on: date
    #: Whether someone has confirmed a value that looked like a slip.
    confirmed: bool = False
    #: The id of the question by whose answer it was taken from a sheet.
    doubt: str | None = None
    by: str | None = None
    at: datetime | None = None
    voided: Voiding | None = None

    def valid_until(self, limit: Limit) -> date | None:
        """Give the last day on which it is valid, or None if it does not expire."""
        return months_after(self.on, limit.valid_months) if limit.valid_months else None


def months_after(day: date, months: int) -> date:
    """Give the same day of a later month, or the last day of a month that is too short.

    >>> str(months_after(date(2024, 2, 29), 36)), str(months_after(date(2026, 11, 2), 2))
    ('2027-02-28', '2027-01-02')
    """
    years, month = divmod(day.month - 1 + months, 12)
    year = day.year + years
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


class LabTest(Result):
    """How a lot stands with one test. A lot of several heats has one of these for each heat."""

    name: str
    limit: Limit
    heat: str | None = None
    status: Status
    #: Every result that fails; or else the one that passes; or else the latest that does not count.
    results: list[LabResult] = Field(default_factory=empty_list)
    #: Of the result that passes or has expired.
    valid_until: date | None = None

    @property
    def is_lacking(self) -> bool:
        return self.status not in ("pass", "fail")


class OfTheSprings(WithMessages):
    """The verdict on a lot's readings alone, so that a later result needs no readings to give the whole verdict."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("reasons",)

    verdict: Literal["accept", "reject", "incomplete"]
    reasons: list[Sentence]
    failed: list[str]
    conforming_quantity: int | None = None


class GivenResult(NamedTuple):
    """A result that comes with a lot's readings."""

    name: str
    #: As it was typed: in the drawing's unit, or with a unit of its own. A number is in N or mm.
    value: str | float
    report: str | None = None


#: By a part's number and a lot, gives the results that may bear on that lot, with those that are voided.
Lookup = Callable[[str, "Lot"], Sequence[LabResult]]


def none_on_record(_part: str, _lot: "Lot") -> Sequence[LabResult]:
    return ()


@dataclass(frozen=True)
class Laboratory:
    """Where a lot's results come from."""

    given: Sequence[GivenResult] = ()
    on_record: Lookup = none_on_record
    #: The day of inspection, for a step that measures nothing anew.
    day: date | None = None
