"""What is looked for in a lot's files: the part's characteristics, and the readings that they depend on."""

from dataclasses import dataclass

from springqc.measurements.attributes import vocabulary
from springqc.part import Part
from springqc.tolerances import Limits
from springqc.tolerances.limit import Point
from springqc.tolerances.names import NAMED


@dataclass(frozen=True)
class Target:
    name: str
    label: str
    unit: str
    typical: float | None = None
    one_sided: bool = False
    point: Point | None = None
    #: For an attribute: its words for OK and not OK.
    words: dict[str, float] | None = None

    @property
    def is_force(self) -> bool:
        return self.point is not None and self.point.by != "force"

    @property
    def never_negative(self) -> bool:
        """Sizes with only an upper limit, which any negative reading would pass."""
        return self.name in NAMED and NAMED[self.name].upper_only and self.name != "tip" and self.words is None


Targets = dict[str, Target]


def targets_of(part: Part, limits: Limits) -> Targets:
    v, targets = limits.nominal, {}
    for name, limit in limits.characteristics.items():
        item = part.characteristics[name]
        words = vocabulary(item.conforming, item.nonconforming) if limit.attribute else None
        one_sided = not limit.nominal and limit.lower is None and name != "Lc"
        targets[name] = Target(name, limit.label, limit.unit, limit.typical, one_sided, limit.point, words)
    for name, point in limits.rate_from.items():
        targets.setdefault(name, Target(name, point.describe(), "N", v.R * point.deflection(v), point=point))
    if any(limit.solid_length for limit in limits.characteristics.values()):
        targets.setdefault("nt", Target("nt", NAMED["nt"].label, "", v.nt))
    return targets
