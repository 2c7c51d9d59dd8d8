"""How far a part's springs are loaded in a test, by its dimensions or else by its own test points."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from springqc.base.messages import Message
from springqc.spring.nominal import Nominal
from springqc.tolerances import geometry
from springqc.tolerances.limit import Limit, Limits

#: Test points near the free length say little of the whole travel, which is seldom less than this share of a length.
_LEAST_TRAVEL = 0.25


@dataclass(frozen=True)
class WorkingRange:
    """In N and mm. `full_load` and `travel` are scales by which to tell noise from a signal, and are never printed."""

    #: Fn, or the highest force that the part's limits aim at. It is 0 where they name no force.
    full_load: float
    #: sn, or the travel that the test points suggest. It is 0 where they name no length.
    travel: float
    #: The forces between which the rate is read from a curve.
    band: tuple[float, float] | None
    free_length: float | None
    #: 1.5 Fc, or the highest force that a test point takes on a conforming spring.
    ceiling: float | None
    #: The slope of the spring's line, where its dimensions say that the line is straight.
    rate: float | None

    @property
    def is_straight(self) -> bool:
        """Whether the line must be straight. That of a part with limits alone may bend by design."""
        return self.rate is not None


def working_range(limits: Limits) -> WorkingRange:
    """Give the range of a part."""
    return range_of(limits.nominal, limits.characteristics)


def range_of(nominal: Nominal | None, limits: Mapping[str, Limit]) -> WorkingRange:
    """Give the range of a part with these nominal values, or of one that has only these limits."""
    if nominal:
        return WorkingRange(nominal.Fn, nominal.sn, nominal.band, nominal.L0, nominal.test_ceiling, nominal.R)
    band = limits["R"].band if "R" in limits else None
    free_length = geometry.aim_of(limits["L0"]) if "L0" in limits else 0
    loads = [*points_by("force", limits.values()), *(band or ())]
    forces = [limit for limit in limits.values() if limit.point and limit.point.by != "force"]
    highest = max([*loads, *(limit.upper or 0 for limit in forces)], default=0)
    # Nothing bounds the force at the solid length, or one that has only a lower limit.
    is_bounded = highest > 0 and "Lc" not in limits and all(limit.upper is not None for limit in forces)
    return WorkingRange(
        full_load=max([*loads, *(geometry.aim_of(limit) for limit in forces)], default=0),
        travel=_travel(free_length, limits),
        band=band,
        free_length=free_length or None,
        ceiling=highest if is_bounded else None,
        rate=None,
    )


def furthest_points(limits: Limits) -> list[Message]:
    """Name the shortest length, the greatest deflection and the highest force that the part's own tests need."""
    listed = limits.characteristics.values()
    length = limits.drawn_units.of("length")
    lengths = points_by("length", listed)
    lengths += [point.value for point in limits.rate_from.values() if point.by == "length"]
    found = []
    if lengths:
        found.append(Message("words.to-length", "a length of {length}", length=length.say(min(lengths))))
    if deflections := points_by("deflection", listed):
        found.append(Message("words.to-deflection", "a deflection of {s}", s=length.say(max(deflections))))
    if ceiling := working_range(limits).ceiling:
        force = limits.drawn_units.of("force").say(ceiling)
        found.append(Message("words.to-force", "a force of {force}", force=force))
    if "Lc" in limits.characteristics:
        found.append(Message("words.to-solid", "the solid length"))
    return found


def points_by(by: str, limits: Iterable[Limit]) -> list[float]:
    """List the test lengths, the test deflections or the test forces."""
    return [limit.point.value for limit in limits if limit.point and limit.point.by == by]


def _travel(free_length: float, limits: Mapping[str, Limit]) -> float:
    under_load = [limit.typical for limit in limits.values() if limit.point and limit.point.by == "force"]
    lengths = [x for x in (free_length, *under_load, *points_by("length", limits.values())) if x]
    travels = points_by("deflection", limits.values())
    if lengths:
        travels += [max(lengths) - min(lengths), _LEAST_TRAVEL * max(lengths)]
    return max(travels, default=0)
