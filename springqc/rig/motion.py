"""Made-up springs, and how a simulated rig presses them."""

import random
from collections.abc import Callable
from dataclasses import dataclass

from springqc.part import Part
from springqc.rig.scragging import STROKES
from springqc.rig.simulator import Motion
from springqc.spring.nominal import Nominal
from springqc.tolerances import limits

_MOVE_SECONDS, _HOLD_SECONDS, _STROKE_SECONDS = 1.0, 3.0, 3.0


def nominal_of(part: Part) -> Nominal:
    """Give the values from which springs are made up, or refuse a part with limits alone."""
    return part.nominal_with(part.dimensions().Lc)


def start_length(nominal: Nominal) -> float:
    """The distance between the plates where the simulated travel reads zero."""
    return round(nominal.L0 + 0.1 * nominal.sn, 1)


@dataclass
class MadeSpring:
    """One spring of a lot, a little off its drawing, with a soft start, hysteresis and the noise of a load cell."""

    nominal: Nominal
    number: int

    def __post_init__(self) -> None:
        self._random = random.Random(self.number)
        self.rate = self.nominal.R * self._random.gauss(1, 0.012)
        self.free_length = self.nominal.L0 + self._random.gauss(0, 0.007 * self.nominal.sn)

    def at(self, travel: float, loading: bool = True) -> tuple[float, float]:
        s, soft = max(0, travel - start_length(self.nominal) + self.free_length), 0.01 * self.nominal.sn
        force = self.rate * (s**2 / (2 * soft) if s < soft else s - soft / 2) * (1 if loading else 0.97)
        return force + self._random.gauss(0, 0.00004 * self.nominal.Fn), travel

    def on_stroke(self, phase: float) -> tuple[float, float]:
        """Down to Ln and back, as `phase` goes from 0 to 1."""
        return self._down_and_back(self.nominal.Ln, phase)

    def on_scragging(self, phase: float) -> tuple[float, float]:
        """Down to the solid length and back. The coils only just touch, so the force stays at about Fc."""
        return self._down_and_back(self.nominal.Lc, phase)

    def _down_and_back(self, length: float, phase: float) -> tuple[float, float]:
        return self.at((start_length(self.nominal) - length) * (1 - abs(1 - 2 * phase)), phase < 0.5)


def _springs(nominal: Nominal, period: float, move: Callable[[MadeSpring, float], tuple[float, float]]) -> Motion:
    spring = MadeSpring(nominal, 0)

    def motion(now: float) -> tuple[float, float]:
        nonlocal spring
        number, elapsed = divmod(now, period)
        spring = spring if spring.number == number else MadeSpring(nominal, int(number))
        return move(spring, elapsed)

    return motion


def strokes(nominal: Nominal) -> Motion:
    """Spring after spring, each pressed four times."""
    return _springs(
        nominal,
        4 * _STROKE_SECONDS + _HOLD_SECONDS,
        lambda spring, elapsed: spring.on_stroke(elapsed / _STROKE_SECONDS % 1 if elapsed < 4 * _STROKE_SECONDS else 0),
    )


def scragged_strokes(nominal: Nominal) -> Motion:
    """Spring after spring, each scragged, left standing for its second height, and then pressed once."""
    resting_from = STROKES * _STROKE_SECONDS
    pressed_from = resting_from + _HOLD_SECONDS

    def move(spring: MadeSpring, elapsed: float) -> tuple[float, float]:
        if elapsed < resting_from:
            return spring.on_scragging(elapsed / _STROKE_SECONDS % 1)
        phase = (elapsed - pressed_from) / _STROKE_SECONDS
        return spring.on_stroke(phase if 0 < phase < 1 else 0)

    return _springs(nominal, pressed_from + _STROKE_SECONDS + _HOLD_SECONDS, move)


def has_a_set(part: Part) -> bool:
    return any(limit.is_a_set for limit in limits(part).characteristics.values())


def holds(part: Part) -> Motion:
    """Spring after spring, each held at every test length in turn and then let go. For a set, it is scragged first."""
    nominal, found = nominal_of(part), limits(part)
    points = [*(limit.point for limit in found.characteristics.values()), *found.rate_from.values()]
    deflections = list(dict.fromkeys(point.deflection(nominal) for point in points if point and point.by != "force"))
    stops = [*(start_length(nominal) - nominal.L0 + s for s in deflections or [nominal.sn / 2]), 0]
    scragging = 0.0
    if has_a_set(part):
        scragging = STROKES * _STROKE_SECONDS
        # It stands free for its second height.
        stops.insert(0, 0)

    def move(spring: MadeSpring, elapsed: float) -> tuple[float, float]:
        if elapsed < scragging:
            return spring.on_scragging(elapsed / _STROKE_SECONDS % 1)
        index, since = divmod(elapsed - scragging, _HOLD_SECONDS + _MOVE_SECONDS)
        here, there = stops[int(index)], stops[(int(index) + 1) % len(stops)]
        return spring.at(here + (there - here) * max(0, since - _HOLD_SECONDS) / _MOVE_SECONDS)

    return _springs(nominal, scragging + len(stops) * (_HOLD_SECONDS + _MOVE_SECONDS), move)


def caliper(nominal: Nominal) -> Motion:
    """The outside diameter of one spring after another."""
    return lambda now: (0, nominal.De * random.Random(int(now / _HOLD_SECONDS)).gauss(1, 0.002))
