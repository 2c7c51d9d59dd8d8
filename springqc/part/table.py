"""A tolerance table: a specification's bands and deviations, as data. Nothing in it is run."""

from collections import Counter
from itertools import pairwise
from math import inf
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from springqc.base.config import Lower, Name, NotNegative, Positive, Section, Text, Whole
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.base.units import Dimension
from springqc.part.quantities import Units

#: What a band may be over and a percentage may be of. F and s are the force and the deflection at the test point.
SIZES: dict[str, Dimension | None] = {
    **dict.fromkeys(("d", "D", "De", "Di", "L0", "Lc", "sc", "s"), "length"),
    **dict.fromkeys(("w", "n", "nt"), None),
    "F": "force",
    "R": "rate",
}
#: The name under which a table has every force at a length or a deflection.
FORCE = "force"


def _size(text: str) -> str:
    if text not in SIZES:
        raise ValueError(
            Message(
                "tolerance-table.unknown-size",
                '"{text}" is not a size of the spring; use one of {sizes}',
                text=text,
                sizes=tuple(SIZES),
            )
        )
    return text


def _size_or_ratio(text: str) -> str:
    sizes = [_size(part.strip()) for part in text.split("/", 1)]
    if len({SIZES[size] for size in sizes}) > 1:
        raise ValueError(
            Message(
                "tolerance-table.bad-ratio",
                '"{text}" is not a ratio of two sizes of the same kind; write one such as L0/D',
                text=text,
            )
        )
    return "/".join(sizes)


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class Band(Section):
    """`from` and `to` include their bound; `over` and `below` do not."""

    from_: NotNegative | None = Field(None, alias="from")
    over: NotNegative | None = None
    to: Positive | None = None
    below: Positive | None = None
    percent: Annotated[Positive, Field(lt=100)] | None = None
    amount: Positive | None = None
    note: Text | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if None not in (self.from_, self.over) or None not in (self.to, self.below):
            raise ValueError(
                Message(
                    "tolerance-table.two-bounds", "a band has one bound at each end; give from or over, and to or below"
                )
            )
        if self.start >= self.end:
            raise ValueError(
                Message(
                    "tolerance-table.empty-band",
                    "the band {band} holds nothing, because no value lies between its bounds; check them",
                    band=self.describe(),
                )
            )
        if self.percent is None and self.amount is None:
            raise ValueError(
                Message(
                    "tolerance-table.no-deviation",
                    "the deviation is missing; give percent, amount, or both, of which the greater then applies",
                )
            )
        return self

    @property
    def start(self) -> tuple[float, int]:
        """A place just before a size (0) or just after it (1), so that neighbouring bands meet exactly."""
        return (self.from_, 0) if self.from_ is not None else (-inf if self.over is None else self.over, 1)

    @property
    def end(self) -> tuple[float, int]:
        return (self.to, 1) if self.to else (self.below or inf, 0)

    def holds(self, size: float) -> bool:
        return self.start <= (round(size, 9), 0) < self.end

    def describe(self) -> str:
        bounds = {"from": self.from_, "over": self.over, "to": self.to, "below": self.below}
        return " ".join(f"{word} {figure(x, 9)}" for word, x in bounds.items() if x is not None) or "of any size"


class TableRule(Section):
    for_: Annotated[tuple[Name, ...], BeforeValidator(_listed), Field(min_length=1)] = Field(alias="for")
    grade: Annotated[Whole, Field(ge=1, le=3)] | None = None
    clause: Name | None = None
    by: Annotated[Name, AfterValidator(_size_or_ratio)] | None = None
    of: Annotated[Name, AfterValidator(_size)] | None = None
    #: For a name that is not the standards': whether the figure is an upper limit, and no deviation.
    upper_limit: bool = False
    note: Text | None = None
    bands: Annotated[tuple[Band, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _covers_once(self) -> Self:
        if self.by is None and any((x.start[0], x.end[0]) != (-inf, inf) for x in self.bands):
            raise ValueError(
                Message("tolerance-table.no-by", 'by is missing; say which size the bands are over, as in by = "w"')
            )
        if FORCE not in self.for_ and {"F", "s"} & {*(self.by or "").split("/"), self.of}:
            raise ValueError(
                Message(
                    "tolerance-table.no-test-point",
                    'F and s are those of a test point; use them only with for = "force"',
                )
            )
        for first, second in pairwise(sorted(self.bands, key=lambda band: band.start)):
            if first.end > second.start:
                raise ValueError(
                    Message(
                        "tolerance-table.bands-overlap",
                        "the bands {first} and {second} overlap; let one end with to and the next begin with over at "
                        "the same size",
                        first=first.describe(),
                        second=second.describe(),
                    )
                )
            if first.end < second.start:
                raise ValueError(
                    Message(
                        "tolerance-table.bands-apart",
                        "the bands {first} and {second} leave a gap; let one end with to and the next begin with over "
                        "at the same size",
                        first=first.describe(),
                        second=second.describe(),
                    )
                )
        return self


class Table(Section):
    name: Name
    #: How far its figures are confirmed. It is printed among the notes.
    standing: Text | None = None
    coiling: Annotated[Literal["hot", "cold"], Lower] | None = None
    units: Units = Field(default_factory=Units)
    rule: Annotated[tuple[TableRule, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _one_rule_each(self) -> Self:
        grades = self.grades or [None]
        uses = Counter(
            (name, grade) for x in self.rule for name in x.for_ for grade in grades if x.grade in (None, grade)
        )
        for (name, grade), times in uses.items():
            if times > 1 and grade:
                raise ValueError(
                    Message(
                        "tolerance-table.rules-overlap-in-grade",
                        "two rules overlap for {name} in grade {grade}; keep one",
                        name=name,
                        grade=grade,
                    )
                )
            if times > 1:
                raise ValueError(
                    Message("tolerance-table.rules-overlap", "two rules overlap for {name}; keep one", name=name)
                )
        return self

    @property
    def grades(self) -> list[int | None]:
        return [*sorted({rule.grade for rule in self.rule if rule.grade})]

    def rule_for(self, name: str, grade: int | None) -> TableRule | None:
        return next((rule for rule in self.rule if name in rule.for_ and rule.grade in (None, grade)), None)
