"""A limit as it is printed and judged."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from string import ascii_uppercase
from typing import Any, ClassVar, Literal, Self

from pydantic import Field

from springqc.base.messages import Figure, Message
from springqc.base.results import Result, Sentence, WithMessages, empty_list
from springqc.base.rounding import clean, decimals_typed, exact, figure, fixed, rounded
from springqc.base.units import DrawnUnit
from springqc.doubts import Doubt
from springqc.part.characteristic import Per
from springqc.part.quantities import Units
from springqc.spring.ends import SolidLength
from springqc.spring.nominal import Nominal


@dataclass(frozen=True)
class Point:
    """Where on its line a spring is measured: the force at a length or deflection, or the length under a force."""

    by: Literal["length", "deflection", "force"]
    value: float
    #: With its unit, where the drawing has it in another than N or mm.
    written: str = field(default="", compare=False)

    @property
    def text(self) -> str:
        return self.written or f"{figure(self.value)} {'N' if self.by == 'force' else 'mm'}"

    def deflection(self, nominal: Nominal) -> float:
        if self.by == "force":
            return self.value / nominal.R
        return self.value if self.by == "deflection" else clean(nominal.L0 - self.value)

    def describe(self) -> Message:
        at = Figure(self.text)
        if self.by == "force":
            return Message("label.length-under", "Length under {force}", force=at)
        if self.by == "length":
            return Message("label.force-at-length", "Force at length {length}", length=at)
        return Message("label.force-at-deflection", "Force at deflection {deflection}", deflection=at)

    def in_a_sentence(self) -> Message:
        at = Figure(self.text)
        if self.by == "force":
            return Message("words.length-under", "length under {force}", force=at)
        if self.by == "length":
            return Message("words.force-at-length", "force at length {length}", length=at)
        return Message("words.force-at-deflection", "force at deflection {deflection}", deflection=at)


class Limit(Result):
    """One characteristic's limits. `lower` and `upper` are rounded, inclusive, and None on an open side.

    Its figures are in `unit`. They were rounded, and readings are rounded and shown, in `drawn_unit` if there is one.
    """

    _FIGURES: ClassVar[tuple[str, ...]] = ("nominal", "deviation", "lower", "upper", "uncertainty", "guard")

    name: str
    label: str
    #: The part file's description by language, where it gives one for each.
    descriptions: dict[str, str] = Field(default_factory=dict, exclude_if=lambda texts: not texts)
    class_: str = Field(alias="class")
    unit: str = ""
    nominal: float | None = None
    deviation: float | None = None
    lower: float | None = None
    upper: float | None = None
    decimals: int = 0
    source: str
    formula: str = ""
    point: Point | None = None
    #: Set for a test that belongs to no spring, with the months for which its result is valid.
    per: Per | None = Field(None, exclude_if=lambda per: per is None)
    valid_months: int | None = Field(None, exclude_if=lambda months: months is None)
    attribute: bool = False
    sample: str | None = None
    #: The fewest springs that the share in `sample` may come to.
    at_least: int | None = Field(None, exclude_if=lambda springs: springs is None)
    #: Set where it is not read but computed: the first of these two readings less the second.
    difference: tuple[str, str] | None = Field(None, exclude_if=lambda names: names is None)
    #: Set where the upper limit follows each spring's own number of coils.
    solid_length: SolidLength | None = None
    uncertainty: float | None = None
    #: Set where `uncertainty` was given as this percentage of the larger limit.
    uncertainty_percent: float | None = Field(None, exclude_if=lambda percent: percent is None)
    #: How far `lower` and `upper` were drawn in from the tolerance, under guarded acceptance.
    guard: float = 0
    #: The inner edges of the groups for matched sets (IS 7906-5, 7.8).
    group_edges: list[float] = Field(default_factory=empty_list)
    #: The part file's names of the groups, from the lowest. It is empty where they are lettered.
    group_names: list[str] = Field(default_factory=empty_list, exclude_if=lambda names: not names)
    #: The drawing's unit, where it is not `unit`. `decimals` are of that unit.
    drawn_unit: str | None = None
    #: One of the drawing's unit, in `unit`. For degrees, the length over which the lean is measured.
    drawn_size: float = 1
    #: The limits as the drawing prints them.
    written: str = ""
    #: The limits that the narrow reading of IS 7906-5 would give, where the wide one is used.
    narrow: tuple[float, float] | None = None
    #: The forces in N between which the rate is read from a curve, where the part file gives them.
    band: tuple[float, float] | None = None

    @property
    def drawn(self) -> DrawnUnit:
        return DrawnUnit(self.drawn_unit or self.unit, self.drawn_size)

    @property
    def step(self) -> float:
        """The last decimal, in `unit`."""
        return 10.0**-self.decimals * self.drawn.slope

    @property
    def groups(self) -> list[str]:
        """The name or the letter of each group, from the lowest."""
        if not self.group_edges:
            return []
        return self.group_names or list(ascii_uppercase[: len(self.group_edges) + 1])

    @property
    def is_a_set(self) -> bool:
        """Whether it is the loss of height by scragging: a difference that is called a set, or one of free lengths."""
        if not self.difference or self.unit != "mm":
            return False
        stems = {reading.partition("_")[0] for reading in self.difference}
        return stems == {"L0"} or "set" in re.split(r"[\W_]+", self.name.casefold())

    def as_drawn(self) -> Self:
        """With every figure in the drawing's unit."""
        if self.drawn_unit is None:
            return self
        own = {"unit": self.drawn_unit, "drawn_unit": None, "drawn_size": 1}
        return self.model_copy(update=self._converted(self.drawn.from_ours) | own)

    def from_drawn(self, drawn: DrawnUnit, unit: str) -> Self:
        """The reverse: its figures are in `drawn`, and are to be in `unit`."""
        if drawn.size == 1:
            return self
        own = {"unit": unit, "drawn_unit": drawn.symbol, "drawn_size": drawn.size}
        return self.model_copy(update=self._converted(drawn.to_ours) | own)

    def _converted(self, convert: Callable[[float], float]) -> dict[str, Any]:
        figures = {name: getattr(self, name) for name in self._FIGURES}
        solid = self.solid_length
        return {name: value and convert(value) for name, value in figures.items()} | {
            "group_edges": [convert(edge) for edge in self.group_edges],
            "narrow": self.narrow and tuple(map(convert, self.narrow)),
            "solid_length": solid and replace(solid, dmax=convert(solid.dmax), tip=convert(solid.tip)),
        }

    @property
    def typical(self) -> float | None:
        """A value of the size that readings should have."""
        if self.nominal:
            return self.nominal
        bounds = [bound for bound in (self.lower, self.upper) if bound is not None]
        return sum(bounds) / len(bounds) if bounds else None

    @property
    def tolerance_limits(self) -> tuple[float | None, float | None]:
        """The limits before any guard band."""
        return (
            None if self.lower is None else float(exact(self.lower) - exact(self.guard)),
            None if self.upper is None else float(exact(self.upper) + exact(self.guard)),
        )

    def upper_for(self, nt: float) -> float | None:
        """The upper limit for a spring of `nt` coils, which enter rounded to one decimal (IS 7906-5, 7.7)."""
        if self.solid_length is None:
            return self.upper
        if self.drawn_unit:
            return self.drawn.to_ours(self.as_drawn().upper_for(nt) or 0)
        Lc = exact(self.solid_length.at(float(rounded(nt, 1))))
        return float(rounded(Lc, self.decimals) - exact(self.guard))

    def show(self, value: float | None) -> Figure:
        """A value in `unit`, as it is printed in the drawing's."""
        return fixed(value and self.drawn.from_ours(value), self.decimals)

    def show_briefly(self, *values: float | None) -> list[Figure | None]:
        """Give some values as `show` does, but with only the decimals that they need between them.

        >>> Limit(name="nt", label="", class_="major", source="", decimals=4).show_briefly(6.7, 6.75, None)
        ['6.70', '6.75', None]
        """
        shown = [None if value is None else Decimal(self.show(value)) for value in values]
        decimals = max((decimals_typed(number.normalize()) for number in shown if number is not None), default=0)
        return [None if number is None else Figure(f"{rounded(number, decimals):f}") for number in shown]

    def stated(self) -> str:
        """The limits with their unit, for a sentence."""
        if not self.drawn.symbol:
            return self.describe()
        return Message("limits.with-unit", "{limits} {unit}", limits=self.describe(), unit=self.drawn.symbol)

    def describe(self) -> str:
        if self.attribute:
            return "OK"
        if self.lower is None:
            return between(None, self.show(self.upper))
        return between(self.show(self.lower), None if self.upper is None else self.show(self.upper))


def between(lower: Figure | None, upper: Figure | None) -> Message:
    """Give two printed limits, of which one may be open. In a pair of languages, the figures stand once.

    >>> between(Figure("1.5"), Figure("2.0")), between(None, Figure("2.0"))
    ('1.5 to 2.0', '≤ 2.0')
    """
    if lower is None:
        return Message("limits.at-most", "≤ {upper}", upper=upper or "")
    if upper is None:
        return Message("limits.at-least", "≥ {lower}", lower=lower)
    return Message("limits.between", "{lower} to {upper}", lower=lower, upper=upper)


def strictest_class(classes: Iterable[str]) -> str | None:
    """The class in which a fault counts that belongs to no characteristic, such as a spring that broke.

    >>> strictest_class(["minor", "paint", "major"])
    'major'
    """
    return min(classes, key=lambda name: {"critical": 0, "major": 1, "minor": 3}.get(name, 2), default=None)


class Drawing(WithMessages):
    """What documents say about the part."""

    part: str
    revision: str | None = None
    description: str | None = None
    #: These three are left out of the JSON of a part that has none, which so stays as it was released.
    drawing: str | None = Field(None, exclude_if=lambda text: text is None)
    customer_part: str | None = Field(None, exclude_if=lambda text: text is None)
    material_grade: str | None = Field(None, exclude_if=lambda text: text is None)
    #: These two and `nominal` are None for a part with limits alone.
    material: str | None
    spring: str | None
    standard: str
    agreed: str | None = None
    rounding: Literal["is2", "none"] = "is2"
    acceptance: Literal["simple", "guarded"] = "simple"
    nominal: Nominal | None
    #: What documents show lengths, forces and rates in.
    drawn_units: Units = Field(default_factory=Units)
    #: Doubtful places in the standard's text that bear on this part, and how each was read.
    open_readings: list[Sentence] = Field(default_factory=empty_list)

    @property
    def title(self) -> str:
        return f"{self.part} rev. {self.revision}" if self.revision else self.part


class Limits(Drawing):
    """A part's nominal values and the limits of everything that it lists."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("notes", "open_readings")

    #: What is measured on springs.
    characteristics: dict[str, Limit]
    #: The tests of a lot, a heat or a type. Each has one result, and none has a plan or a column of readings.
    tests: dict[str, Limit] = Field(default_factory=dict, exclude_if=lambda tests: not tests)
    #: The two forces that give R where it has no column of its own, by column name; empty if there are none.
    rate_from: dict[str, Point] = Field(default_factory=dict)
    notes: list[Sentence]
    #: Limits that the dimensions rule out, or that look like a slip. A lot is not accepted until each has an answer.
    doubts: list[Doubt] = Field(default_factory=empty_list)

    @property
    def derived_from(self) -> dict[str, tuple[str, ...]]:
        """The readings behind each characteristic that can be computed: R's two forces, and a difference's two."""
        return readings_behind(self.characteristics, self.rate_from)


def readings_behind(characteristics: Mapping[str, Limit], rate_from: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """Name the readings from which each characteristic is computed, for those that are."""
    behind: dict[str, tuple[str, ...]] = {"R": tuple(rate_from)} if rate_from else {}
    return behind | {name: limit.difference for name, limit in characteristics.items() if limit.difference}
