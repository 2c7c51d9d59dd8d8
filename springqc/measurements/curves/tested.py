"""A spring with its curve, while the curve is scrutinised."""

from dataclasses import dataclass, field
from functools import cached_property

from springqc.base.messages import Message
from springqc.measurements.curves.reading import Curve
from springqc.measurements.curves.spring import values_from
from springqc.measurements.curves.stroke import Stroke, loading_stroke
from springqc.measurements.options import ReadOptions
from springqc.measurements.targets import Targets
from springqc.spring.nominal import Nominal

#: The band ends at this share of Fn.
_BAND_TOP = 0.7


@dataclass(frozen=True)
class Basis:
    """What curves are read against: a part, or only a band, or neither."""

    options: ReadOptions
    band: tuple[float, float] | None = None
    nominal: Nominal | None = None
    targets: Targets = field(default_factory=dict)

    @property
    def full_load(self) -> float:
        return self.band[1] / _BAND_TOP if self.band else 0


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
    #: Its `values`, once every rule has looked at the curve as it stands and found nothing.
    cleared: tuple[dict[str, float], list[Message]] | None = None

    @cached_property
    def stroke(self) -> Stroke:
        return loading_stroke(self.curve, self.basis.band, self.basis.options)

    def read_again(self, curve: Curve, basis: Basis | None = None) -> None:
        self.curve, self.basis, self.cleared = curve, basis or self.basis, None
        self.stroke = loading_stroke(curve, self.basis.band, self.basis.options)

    @property
    def is_clear(self) -> bool:
        """A free length from a sheet is something new for the rules to look at."""
        return self.cleared is not None and self.gauged is None

    def values(self) -> tuple[dict[str, float], list[Message]]:
        """The readings that the curve gives, and why it gives no more."""
        if self.withdrawn or self.basis.nominal is None:
            return {}, []
        if self.is_clear and self.cleared:
            return dict(self.cleared[0]), list(self.cleared[1])
        return values_from(self.stroke, self.basis.targets, self.basis.nominal)
