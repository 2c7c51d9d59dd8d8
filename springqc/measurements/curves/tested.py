"""A spring with its curve, while the curve is scrutinised."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from springqc.base.messages import Message
from springqc.measurements.curves.reading import Curve
from springqc.measurements.curves.spring import trace_of, values_from
from springqc.measurements.curves.stroke import Stroke, loading_stroke
from springqc.measurements.options import ReadOptions
from springqc.measurements.readings import Trace
from springqc.measurements.targets import Targets
from springqc.tolerances.working_range import WorkingRange

#: The band ends at this share of Fn.
_BAND_TOP = 0.7


@dataclass(frozen=True)
class Basis:
    """What curves are read against: a part, or only a band, or neither."""

    options: ReadOptions
    band: tuple[float, float] | None = None
    #: None where there is no part.
    working: WorkingRange | None = None
    targets: Targets = field(default_factory=dict)

    @classmethod
    def of_part(cls, options: ReadOptions, working: WorkingRange, targets: Targets) -> Self:
        return cls(options, working.band, working, targets)

    @property
    def gives_readings(self) -> bool:
        """Whether anything is read off a curve. Otherwise there is nothing to doubt."""
        return self.band is not None or self.working is not None


@dataclass(eq=False)
class Tested:
    name: str
    curve: Curve
    basis: Basis
    #: Stands for the bytes of the curve, in a doubt's id.
    digest: str = ""
    #: Its free length as a sheet gives it.
    gauged: float | None = None
    #: Why it is nonconforming whatever its readings are.
    fault: str = ""
    doubted: bool = False
    #: Whether its curve gives no readings, and whether it is no spring of its own at all.
    withdrawn: bool = False
    dropped: bool = False
    #: Whether the curve's free length stands, though a sheet has one.
    own_length: bool = False
    #: What was added to its curve's lengths, so that they count from the sheet's free length.
    shift: float = 0
    #: Its `values`, once every rule has looked at the curve as it stands and found nothing.
    cleared: tuple[dict[str, float], list[Message]] | None = None
    #: The characteristics that its curve does not give after all, each with why.
    withheld: dict[str, Message] = field(default_factory=dict)

    @property
    def full_load(self) -> float:
        """A force of the size of the test's highest. Where the part names none, the curve's own stands for it."""
        working = self.basis.working
        if working is None:
            return self.basis.band[1] / _BAND_TOP if self.basis.band else 0
        return working.full_load or float(np.abs(self.curve.force).max(initial=0))

    def trace(self) -> Trace:
        working = self.basis.working
        return trace_of(self.name, self.stroke, self.full_load, working.rate if working else None)

    @cached_property
    def stroke(self) -> Stroke:
        return loading_stroke(self.curve, self.basis.band, self.basis.options, self.basis.working)

    def read_again(self, curve: Curve, basis: Basis | None = None) -> None:
        self.curve, self.basis, self.cleared = curve, basis or self.basis, None
        self.stroke = loading_stroke(curve, self.basis.band, self.basis.options, self.basis.working)

    @property
    def is_clear(self) -> bool:
        """A free length from a sheet is something new for the rules to look at."""
        return self.cleared is not None and self.gauged is None

    def values(self) -> tuple[dict[str, float], list[Message]]:
        """The readings that the curve gives, and why it gives no more."""
        if self.withdrawn or self.basis.working is None:
            return {}, []
        cleared = self.cleared if self.is_clear else None
        values, notes = cleared or values_from(self.stroke, self.basis.targets, self.full_load)
        reasons = dict.fromkeys(why for name, why in self.withheld.items() if name in values)
        return {name: value for name, value in values.items() if name not in self.withheld}, [*notes, *reasons]

    def withhold(self, names: Sequence[str], why: Message) -> None:
        self.withheld |= dict.fromkeys(names, why)
