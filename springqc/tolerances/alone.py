"""Slips in a part file that has limits alone. With no dimensions, its limits are held against each other."""

from collections.abc import Iterator, Mapping
from itertools import permutations
from math import inf
from typing import NamedTuple

from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.tolerances import geometry
from springqc.tolerances.limit import Limit
from springqc.tolerances.slips import Slip, figures_of, slip_of

#: The limits of a size, and of a force or the rate, lie less than these shares of their middle apart. A slipped
#: decimal point in a usual tolerance of 2 % on a size, or of 5 % on a force, goes beyond them.
_WIDEST_SIZE = 0.3
_WIDEST_FORCE = 0.8
#: Of two sizes, the first is the smaller on any spring.
_NESTED = (("d", "De"), ("d", "D"), ("Lc", "L0"))

Span = tuple[float, float]


class _Box(NamedTuple):
    """The part of the diagram of force against travel through which a conforming spring's line passes."""

    limit: Limit
    #: Whether `travel` is a deflection. Otherwise it is minus a length, so that it too grows under load.
    is_deflection: bool
    travel: Span
    force: Span


def slips_between(limits: Mapping[str, Limit]) -> Iterator[Slip]:
    """Find the limits that are far too wide, that no spring can meet, or that no spring can meet together."""
    measured = {name: limit for name, limit in limits.items() if not limit.attribute}
    for limit in measured.values():
        if slip := _too_wide(limit) or _unlike_any_spring(limit, measured):
            yield slip
    boxes = [box for limit in measured.values() if (box := _box(limit))]
    for first, second in permutations(boxes, 2):
        is_further = first.is_deflection == second.is_deflection and first.travel[0] >= second.travel[1]
        if is_further and first.force[1] < second.force[0]:
            yield _at_odds(first.limit, second.limit)
    if "L0" in measured:
        longest = _span(measured["L0"])[1]
        yield from (_at_odds(x.limit, measured["L0"]) for x in boxes if x.is_deflection and x.travel[0] >= longest)
    for inner, outer in _NESTED:
        if inner in measured and outer in measured and (measured[inner].typical or 0) >= _span(measured[outer])[1]:
            yield _at_odds(measured[inner], measured[outer])


def _span(limit: Limit) -> Span:
    return limit.lower or 0, inf if limit.upper is None else limit.upper


def _box(limit: Limit) -> _Box | None:
    low, high = _span(limit)
    point = limit.point
    if point is None:
        return _Box(limit, False, (-high, -low), (0, 0)) if limit.name == "L0" else None
    if point.by == "force":
        return _Box(limit, False, (-high, -low), (point.value, point.value))
    if point.by == "length":
        return _Box(limit, False, (-point.value, -point.value), (low, high))
    return _Box(limit, True, (point.value, point.value), (low, high))


def _at_odds(first: Limit, second: Limit) -> Slip:
    """F2 must be 48 ±4 N at the length 15 mm, though F1 is 120 ±12 N at 35 mm already."""
    text = Message(
        "question.limits-at-odds",
        "{name} ({label}) must be {limits}, and {other} ({other_label}) must be {other_limits}, but no compression "
        "spring can meet both: is that meant?",
        name=first.name,
        label=first.point.describe() if first.point else first.label,
        limits=first.stated(),
        other=second.name,
        other_label=second.point.describe() if second.point else second.label,
        other_limits=second.stated(),
    )
    figures = f"{figures_of(first)}, {figures_of(second)}"
    return Slip(f"characteristics.{first.name}", figures, text, [first.name, second.name], may_reject_wrongly=True)


def _too_wide(limit: Limit) -> Slip | None:
    """L0 is 50 ±10 mm, where the drawing has ±1.0."""
    lower, upper = limit.tolerance_limits
    if not lower or upper is None or not geometry.is_sized_by_its_limits(limit):
        return None
    share = (upper - lower) / ((upper + lower) / 2)
    if share <= (_WIDEST_FORCE if geometry.is_a_force(limit) else _WIDEST_SIZE):
        return None
    text = Message(
        "question.wide-for-its-size",
        "{name} may be {limits}, which is {percent} % either side of the middle: is that meant?",
        name=limit.name,
        limits=limit.stated(),
        percent=figure(50 * share, 2),
    )
    return slip_of(limit, text)


def _unlike_any_spring(limit: Limit, limits: Mapping[str, Limit]) -> Slip | None:
    """The squareness may be 15 mm on a spring of 50 mm, or the hardness must be 41 to 46 HB."""
    if geometry.is_sized_by_its_limits(limit) or not (possible := geometry.by_limits(limit, limits)):
        return None
    ends = [end for end in (limit.lower, limit.upper) if end]
    if all(possible[0] / geometry.GENEROUS <= end <= possible[1] * geometry.GENEROUS for end in ends):
        return None
    text = Message(
        "question.unlike-any-spring",
        "{name} may be {limits}, which is unlike any such spring: is that meant?",
        name=limit.name,
        limits=limit.stated(),
    )
    return slip_of(limit, text, may_reject_wrongly=min(ends) < possible[0])
