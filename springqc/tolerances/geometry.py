"""Which readings a spring of the drawing's geometry can give at all. One beyond them is a slip, or another spring."""

from collections.abc import Mapping
from math import inf

from springqc.spring.nominal import Nominal
from springqc.tolerances.limit import Limit, Limits, Point

#: The nearest wrong unit of force, lbf, is a factor of 4.45 off. A weak or stiff spring is nowhere near this.
FORCE_FACTOR = 3.3
#: The nearest wrong unit of length is a factor of 10 off, and no coiler misses a size by half.
SIZE_FACTOR = 2
#: A lean or a bow of a tenth of the length that it is measured over is nearly 6°. The standards allow about 2°.
STEEPEST = 0.1
#: Brinell numbers of steel, from annealed to as hard as the method can measure.
BRINELL = (100.0, 800.0)
#: Where the geometry says nothing, a slipped decimal still shows: it is about ten times the limit or the tolerance.
SLIP = 10
#: A limit may lie this much further out than any reading can, since a generous one is no slip.
GENEROUS = 1.25
#: Nobody tests a spring under less than this share of its largest force, or lower than this share of its height.
_LEAST_LOAD = 0.05
_LEAST_HEIGHT = 0.15
_SIZES = ("L0", "De", "Di", "D", "d", "nt", "Lc")


def is_a_force(limit: Limit) -> bool:
    """Say whether a characteristic is a force or the rate."""
    return not limit.attribute and (limit.point.by != "force" if limit.point else limit.name == "R")


def is_sized_by_its_limits(limit: Limit) -> bool:
    """Say whether readings lie near the limits, as those of a force or a size do. A lean may be next to nothing."""
    return not limit.attribute and (limit.point is not None or limit.name in ("R", *_SIZES))


def aim_of(limit: Limit) -> float:
    """Give what a force or a size should be about, by its limits alone; 0 for any other characteristic."""
    if not is_sized_by_its_limits(limit):
        return 0
    # A lower limit of 0 is none, so the middle means nothing.
    return (limit.typical if limit.lower else limit.nominal or limit.upper) or 0


def by_limits(limit: Limit, limits: Mapping[str, Limit]) -> tuple[float, float] | None:
    """Stand in for `by_geometry` on a part with limits alone. `limits` are all of the part's."""
    if aim := aim_of(limit):
        factor = FORCE_FACTOR if is_a_force(limit) else SIZE_FACTOR
        return aim / factor, aim * factor
    if limit.name in ("e1", "e2", "bow"):
        over = limits.get("De" if limit.name == "e2" else "L0")
        return (0, STEEPEST * size) if over and (size := aim_of(over)) else None
    return _by_its_scale(limit)


def sizes_of(limits: Limits) -> dict[str, float]:
    """Give the spring's lengths and diameters in mm: all by its dimensions, or those that have limits."""
    names = [name for name in _SIZES if name != "nt"]
    if limits.nominal:
        return {name: getattr(limits.nominal, name) for name in names}
    listed = limits.characteristics
    return {name: size for name in names if name in listed and (size := aim_of(listed[name]))}


def any_force(limits: Limits) -> tuple[float, float]:
    """Give what a force can be whose test length nobody has named."""
    if v := limits.nominal:
        return _LEAST_LOAD * v.Fc, v.test_ceiling
    points = [limit for limit in limits.characteristics.values() if limit.point]
    forces = [aim_of(limit) for limit in points if is_a_force(limit)]
    forces += [limit.point.value for limit in points if limit.point and limit.point.by == "force"]
    largest = max(forces, default=0)
    return (_LEAST_LOAD * largest, FORCE_FACTOR * largest) if largest else (-inf, inf)


def any_height(limits: Limits) -> tuple[float, float]:
    """Give what the spring's height can be, free or under any load."""
    free = sizes_of(limits).get("L0")
    return (_LEAST_HEIGHT * free, SIZE_FACTOR * free) if free else (-inf, inf)


def force_by_the_rate(point: Point, limits: Limits) -> tuple[float, float]:
    """Give what a force can be that only serves the rate of a part with limits alone."""
    rate = aim_of(limits.characteristics["R"])
    if not rate:
        return -inf, inf
    longest = max(each.value for each in limits.rate_from.values())
    free = limits.characteristics.get("L0")
    shortest_free = max(longest, (free and free.lower) or 0)
    longest_free = max(longest, (free and free.upper) or longest * SLIP / SIZE_FACTOR)
    # A progressive spring is softer at first than where its rate is taken.
    least = rate * (shortest_free - point.value) / (FORCE_FACTOR * SIZE_FACTOR)
    return least, rate * (longest_free - point.value) * FORCE_FACTOR


def _by_its_scale(limit: Limit) -> tuple[float, float] | None:
    return BRINELL if limit.name == "hardness" and limit.unit == "HB" else None


def possible_force(nominal_force: float, v: Nominal) -> tuple[float, float]:
    """A force just below the free length may be next to nothing, since that length has a tolerance too."""
    slight = nominal_force < STEEPEST * v.Fc
    return (0 if slight else nominal_force / FORCE_FACTOR), min(nominal_force * FORCE_FACTOR, v.test_ceiling)


def by_geometry(limit: Limit, v: Nominal) -> tuple[float, float] | None:
    """None for a characteristic of which the geometry says nothing."""
    if limit.point and limit.point.by != "force":
        return possible_force(v.R * limit.point.deflection(v), v)
    if limit.name == "R":
        return v.R / FORCE_FACTOR, v.R * FORCE_FACTOR
    if size := size_of(limit, v):
        return size / SIZE_FACTOR, size * SIZE_FACTOR
    if limit.name in ("e1", "e2", "bow"):
        return 0, STEEPEST * (v.De if limit.name == "e2" else v.L0)
    return _by_its_scale(limit)


def size_of(limit: Limit, v: Nominal) -> float | None:
    if limit.point:
        return v.L0 - limit.point.deflection(v) if limit.point.by == "force" else None
    return getattr(v, limit.name) if limit.name in _SIZES else None


def expected(limit: Limit, v: Nominal) -> float:
    """What the dimensions give; 0 where they give nothing."""
    if limit.point and limit.point.by != "force":
        return v.R * limit.point.deflection(v)
    return v.R if limit.name == "R" else size_of(limit, v) or 0


def possible(limit: Limit, found: tuple[float, float] | None) -> tuple[float, float]:
    """Widen what `by_geometry` or `by_limits` found, so that it takes in what lies near the drawing's own limits."""
    lower, upper = limit.lower, limit.upper
    if found:
        low, high = found
        if lower is None and not low:
            return 0, max(high, SIZE_FACTOR * (upper or 0))
        margin = (upper - lower) / 2 if lower is not None and upper is not None else 0
        return min(low, lower - min(margin, lower / 2) if lower else low), max(high, (upper or 0) + margin)
    if lower is not None and upper is not None:
        reach = SLIP / 2 * (upper - lower)
        return min(lower - reach, lower / FORCE_FACTOR), max(upper + reach, upper * FORCE_FACTOR)
    if upper is not None and upper > 0:
        # A tip may also lie below the end face, and a negative difference has a question of its own.
        return (-SLIP * upper if limit.name == "tip" or limit.difference else 0), SLIP * upper
    return (-inf, SLIP**2 * lower) if lower and lower > 0 else (-inf, inf)
