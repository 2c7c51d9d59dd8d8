"""Limits that are possible, but look like a slip in copying the drawing. Each is asked about once for its revision."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from springqc.base.errors import SpringQCError
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.part import Part
from springqc.part.model import Tolerances
from springqc.part.spring import RATE_FAR_OFF, Spring
from springqc.spring.nominal import Nominal
from springqc.tolerances import geometry
from springqc.tolerances.limit import Limit, Point
from springqc.tolerances.standard import LimitError, Rule, Standard, known_standards

#: A slipped decimal point makes a usual tolerance more than this many times the coarsest standard one.
_SEVERAL_TIMES = 3
#: The maker adjusts the coils to meet a force or a rate, by up to this share. A size is made as it is drawn.
_FORCE_ADJUSTED = 0.1
_SIZE_ADJUSTED = 0.05
#: No spring that is made to its dimensions is off in its force by this share.
_FAR_OUT = 0.2
#: The coarsest grade of each standard that has grades.
_COARSEST_GRADE = 3


class Slip(NamedTuple):
    #: The part file's key.
    key: str
    #: The figures in doubt. An answer is kept under these words, so that other figures are asked about anew.
    figures: str
    text: Message
    #: The characteristics that rest on it.
    names: list[str]
    #: Whether good springs may fail by it. Limits that are only too wide reject none wrongly.
    may_reject_wrongly: bool


def figures_of(limit: Limit) -> str:
    """Spell a limit with its test point, in letters that any keyboard has."""
    point = f" at {limit.point.by} {figure(limit.point.value)}" if limit.point else ""
    return f"{limit.name} {limit.describe()}{point}".replace("≤", "max").replace("≥", "min")


def slips_in(part: Part, limits: Mapping[str, Limit]) -> Iterator[Slip]:
    """Find what the part file alone shows. `limits` are those that are not in doubt already."""
    spring = part.dimensions()
    v = part.nominal_with(spring.Lc)
    if slip := _rate_far_off(part, spring, limits):
        yield slip
    for name, limit in limits.items():
        is_drawn = part.characteristics[name].given("limits", "nominal", "tolerance", "min", "max")
        if is_drawn and not limit.attribute:
            yield from filter(None, [_out_of_reach(v, limit) or _too_wide(spring, limit)])


def slip_of(limit: Limit, text: Message, may_reject_wrongly: bool = False) -> Slip:
    """Give the slip that lies in one characteristic's limits."""
    return Slip(f"characteristics.{limit.name}", figures_of(limit), text, [limit.name], may_reject_wrongly)


def has_one_limit(limit: Limit) -> bool:
    """Say whether a characteristic is a force or the rate, and is open on one side."""
    return geometry.is_a_force(limit) and (not limit.lower or limit.upper is None)


def _rate_far_off(part: Part, spring: Spring, limits: Mapping[str, Limit]) -> Slip | None:
    """The drawing's rate is 21.8 N/mm, and the dimensions give 218. The standard's limits on forces follow from it."""
    if not spring.rate or abs(spring.rate / spring.computed_rate - 1) <= RATE_FAR_OFF:
        return None
    resting = [name for name, limit in limits.items() if limit.point or name == "R"]
    names = [name for name in resting if not part.characteristics[name].given("limits", "min", "max")]
    if not names:
        return None
    unit = part.units.in_place_of("N/mm")
    text = Message(
        "question.rate-far-off",
        "The part file gives the rate as {drawn}, but the spring's dimensions give {computed}: is that meant?",
        drawn=unit.say(spring.rate, 4),
        computed=unit.say(spring.computed_rate, 4),
    )
    return Slip("spring.rate", f"rate {figure(spring.rate)}", text, names, may_reject_wrongly=True)


def _out_of_reach(v: Nominal, limit: Limit) -> Slip | None:
    """F2 must be 89 ±6 N at the length 35 mm, where the dimensions give 64 N. The drawing meant a deflection."""
    expected = geometry.expected(limit, v)
    # The solid length that is computed is the greatest that a spring can have, and no aim.
    if not expected or limit.name == "Lc":
        return None
    lower, upper = limit.tolerance_limits
    slack = expected * (_FORCE_ADJUSTED if geometry.is_a_force(limit) else _SIZE_ADJUSTED)
    if (lower is None or lower <= expected + slack) and (upper is None or expected - slack <= upper):
        return None
    text = Message(
        "question.out-of-reach",
        "{name} ({label}) must be {limits}, but the spring's dimensions give about {size}: is that meant?",
        name=limit.name,
        label=limit.point.describe() if limit.point else limit.label,
        limits=limit.stated(),
        size=limit.drawn.say(expected, 4),
    )
    point = limit.point
    if point and point.by != "force":
        mistaken = v.R * (point.value if point.by == "length" else v.L0 - point.value)
        if (lower or 0) <= mistaken <= (upper or mistaken):
            text = Message("question.with-hint", "{question} {hint}", question=text, hint=_other_point(point))
    return slip_of(limit, text, may_reject_wrongly=True)


def _other_point(point: Point) -> Message:
    if point.by == "length":
        return Message("hint.is-a-deflection", "The limits would fit a deflection of {point}.", point=point.text)
    return Message("hint.is-a-length", "The limits would fit a length of {point}.", point=point.text)


def _too_wide(spring: Spring, limit: Limit) -> Slip | None:
    """De is 22 ±3 mm, where the coarsest grade of any standard allows less than ±1."""
    lower, upper = limit.tolerance_limits
    if upper is None or not (coarsest := _coarsest(spring, limit.name, limit.point)):
        return None
    if limit.name in ("e1", "e2"):
        width = upper
    elif lower:
        width = upper - lower
    else:
        return None
    if width <= _SEVERAL_TIMES * coarsest:
        return None
    text = Message(
        "question.too-wide",
        "{name} may be {limits}, which is {times} times the coarsest tolerance that a standard gives this spring: is "
        "that meant?",
        name=limit.name,
        limits=limit.stated(),
        times=figure(width / coarsest, 2),
    )
    return slip_of(limit, text)


def lost_limit(part: Part, limit: Limit, least: float, most: float) -> Slip | None:
    """F1 has only a max of 55 N, and springs of 30 N would pass where the dimensions give 51 N.

    The force has one limit. `least` and `most` are the lot's extreme readings. A part with limits alone
    has nothing to hold them against.
    """
    if part.spring is None:
        return None
    expected = geometry.expected(limit, part.nominal_with(part.spring.Lc))
    usual = (_coarsest(part.spring, limit.name, limit.point) or 0) / 2
    far = max(_FAR_OUT * expected, usual)
    if limit.upper is not None and least < min(expected, limit.upper) - far:
        reading = least
    elif limit.upper is None and most > max(expected, limit.lower or 0) + far:
        reading = most
    else:
        return None
    text = Message(
        "question.lost-limit",
        "{name} need only be {limits}, so {reading} passes where the spring's dimensions give about {size}: has the "
        "drawing no other limit?",
        name=limit.name,
        limits=limit.stated(),
        reading=limit.drawn.say(reading, 4),
        size=limit.drawn.say(expected, 4),
    )
    return slip_of(limit, text)


@lru_cache(maxsize=1)
def _blank_part() -> Part:
    """Give a part to copy. Filling in the defaults anew would be a third of the time that a new part's limits take."""
    return Part.model_construct(part="")


@lru_cache(maxsize=512)
def _coarsest(spring: Spring, name: str, point: Point | None) -> float | None:
    """Give the widest span between the limits that a standard for springs of this coiling allows, if any does."""
    spans = []
    for kind in known_standards():
        grade = _COARSEST_GRADE if kind.has_grades else None
        tolerances = Tolerances(standard=kind.name, grade=grade)
        coarse = spring.model_copy(update={"surface": "rolled"}) if spring.hot and name != "d" else spring
        try:
            standard = kind(_blank_part().model_copy(update={"spring": coarse, "tolerances": tolerances}))
            if standard.is_for_its_coiling():
                spans.append(_span(standard, name, point))
        except (LimitError, SpringQCError):
            continue
    return max(spans, default=None)


def _span(standard: Standard, name: str, point: Point | None) -> float:
    if point is None:
        return _width(standard.rule(name))
    v = standard.nominal
    s = point.deflection(v)
    force = _width(standard.force_rule(s, v.R * s))
    return force / v.R if point.by == "force" else force


def _width(rule: Rule) -> float:
    """Give the span between a rule's limits. One that only sets a minimum has none."""
    if rule.deviation:
        return 2 * rule.deviation
    return 0 if rule.upper is None else rule.upper - (rule.lower or 0)
