"""What a standard must provide. A module in `standards` that defines `STANDARD` is found by its name."""

import importlib
import pkgutil
import re
from dataclasses import dataclass
from functools import cache, cached_property
from typing import ClassVar, NamedTuple

from springqc.base.errors import InputError, choices
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.part import Part
from springqc.part.model import GIVE_DIMENSIONS
from springqc.part.spring import Spring
from springqc.spring.ends import SolidLength
from springqc.spring.nominal import Nominal
from springqc.tolerances import standards


@dataclass(frozen=True)
class Rule:
    """A standard's unrounded limit: a deviation about the nominal, or bounds."""

    source: str
    formula: str
    deviation: float | None = None
    lower: float | None = None
    upper: float | None = None
    open_reading: Message | None = None
    solid_length: SolidLength | None = None
    notes: tuple[Message, ...] = ()


class LimitError(Exception):
    """A limit cannot be set. Its message has no place yet, since only the caller knows the key."""

    def __init__(self, fault: Message) -> None:
        super().__init__(fault)
        self.fault = fault


class NoRuleError(LimitError):
    """The standard sets no such limit; the message says why."""


def no_rule(standard: str) -> NoRuleError:
    return NoRuleError(Message("limit.no-rule", "{standard} sets no limit on it", standard=standard))


def by_clause(fault: Message, clause: str) -> Message:
    """Add the clause that a spring or a lot goes beyond."""
    return Message("scope.clause", "{fault} ({clause})", fault=fault, clause=clause)


def coiled(coiling: str) -> Message:
    """Say how a spring is coiled, where that puts it outside a standard's scope."""
    if coiling == "hot":
        return Message("scope.hot-coiled", "it is hot coiled")
    return Message("scope.cold-coiled", "it is cold coiled")


class ForceError(NamedTuple):
    """The most by which a load tester may err, and the clause that says so."""

    percent: float
    clause: str


class Standard:
    """A standard applied to one part."""

    name: str
    has_grades: ClassVar[bool] = False
    #: Whether its text can be read in a second, narrow way.
    has_readings: ClassVar[bool] = False
    force_error: ClassVar[ForceError | None] = None
    #: Whether its limits or its scope follow from the spring's dimensions.
    needs_dimensions: ClassVar[bool] = True

    def __init__(self, part: Part) -> None:
        self.part = part

    @property
    def spring(self) -> Spring:
        """The dimensions. `standard_of` gives a part that lacks them no standard but its drawing."""
        return self.part.dimensions()

    @cached_property
    def nominal(self) -> Nominal:
        return self.part.nominal_with(self.spring.Lc)

    @property
    def edition(self) -> str:
        """How documents cite it."""
        return self.name

    def outside_scope(self) -> list[Message]:
        """Each way in which the part leaves the standard's scope, with the clause."""
        return []

    def is_for_its_coiling(self) -> bool:
        """Say whether the standard is for springs that are coiled as this part is."""
        return True

    def lot_outside_scope(self, lot_size: int) -> Message | None:
        return None

    def rule(self, name: str) -> Rule:
        """The limit on a characteristic that goes by one of the standards' names."""
        raise no_rule(self.name)

    def unit_of(self, name: str) -> str | None:
        """Of a characteristic that only this standard names; None if it does not."""
        return None

    def force_rule(self, s: float, F: float) -> Rule:
        """The deviation of the force F at deflection s."""
        raise no_rule(self.name)

    def attribute_rule(self, name: str) -> Rule | None:
        """The clause behind a visual check of this name."""
        return None

    def notes(self) -> list[Message]:
        return []

    def solid_length_rule(self, per_spring: bool = False) -> Rule:
        spring, v = self.spring, self.nominal
        solid = spring.solid_length
        formula = (
            f"Lc ≤ {solid.formula('nt', 'dmax')} = {solid.formula(figure(v.nt), figure(v.dmax))} = {figure(v.Lc)} mm"
        )
        return Rule(spring.end_type.clause, formula, upper=v.Lc, solid_length=solid if per_spring else None)

    def out_of_range(self, clause: str, **ranges: tuple[float | None, float | None]) -> list[Message]:
        return [by_clause(fault, clause) for fault in out_of_range(self.nominal, **ranges)]


def out_of_range(nominal: Nominal, **ranges: tuple[float | None, float | None]) -> list[Message]:
    faults = []
    for symbol, (low, high) in ranges.items():
        value = getattr(nominal, symbol)
        if low is not None and value < low:
            faults.append(
                Message(
                    "scope.below",
                    "{symbol} {value} is below {bound}",
                    symbol=symbol,
                    value=figure(value),
                    bound=f"{low:g}",
                )
            )
        if high is not None and value > high:
            faults.append(
                Message(
                    "scope.above",
                    "{symbol} {value} is above {bound}",
                    symbol=symbol,
                    value=figure(value),
                    bound=f"{high:g}",
                )
            )
    return faults


@cache
def known_standards() -> tuple[type[Standard], ...]:
    modules = pkgutil.iter_modules(standards.__path__, f"{standards.__name__}.")
    return tuple(importlib.import_module(module.name).STANDARD for module in modules)


def varied(standard: Standard, **tolerances: object) -> Standard:
    """The same standard, with other keys under `[tolerances]`."""
    part = standard.part
    return standard_of(part.model_copy(update={"tolerances": part.tolerances.model_copy(update=tolerances)}))


def without_grades(part: Part, standard: str) -> Message:
    """Give the fault of a part that names a grade of a standard that has none."""
    return Message(
        "standard.no-grades", "{standard} has no grades; remove it", part.place("tolerances.grade"), standard=standard
    )


def _without_dimensions(part: Part) -> Message:
    return Message(
        "standard.no-dimensions",
        "{standard} needs the spring's dimensions, for its limits and for its scope; {remedy}, or name no standard and "
        "give each characteristic the drawing's own limits",
        part.place("tolerances.table" if part.table else "tolerances.standard"),
        standard=part.table.name if part.table else part.tolerances.standard,
        remedy=GIVE_DIMENSIONS,
    )


def standard_of(part: Part) -> Standard:
    def key(name: str) -> str:
        return re.sub(r"^(?:din|bs) |part|-2009$|\W", "", name.casefold())

    from springqc.tolerances.tabled import Tabled

    typed, known = part.tolerances.standard, known_standards()
    for standard in (Tabled,) if part.table else known:
        if part.table or key(standard.name) == key(typed):
            if part.spring is None and standard.needs_dimensions:
                raise InputError(_without_dimensions(part))
            if part.tolerances.grade is not None and not standard.has_grades:
                raise InputError(without_grades(part, standard.name))
            if part.tolerances.reading != "wide" and not standard.has_readings:
                raise InputError(
                    Message(
                        "standard.one-reading",
                        "only IS 7906-5 has two readings; remove it",
                        part.place("tolerances.reading"),
                    )
                )
            return standard(part)
    hint = choices(typed, [standard.name for standard in known])
    if "13906" in typed:
        hint = Message("standard.design-text", 'EN 13906-1 has no tolerances; they are in "EN 15800"')
    raise InputError(
        Message(
            "standard.unknown",
            '"{standard}" is not known; {hint}',
            part.place("tolerances.standard"),
            standard=typed,
            hint=hint,
        )
    )
