"""Shewhart charts of the mean and spread of subgroups, with limits from the data."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal, NamedTuple

Spread = Literal["s", "range"]

#: The names of two signals, as programs get them.
MEAN_BEYOND = "mean beyond its limits"
SPREAD_BEYOND = "spread beyond its limits"

# The mean d2 and standard deviation d3 of the range of n normal values, as they are usually tabulated.
RANGE_CONSTANTS = {
    2: (1.128, 0.8525033), 3: (1.693, 0.8883697), 4: (2.059, 0.8798108), 5: (2.326, 0.8640855), 6: (2.534, 0.8480442),
    7: (2.704, 0.8332108), 8: (2.847, 0.8198378), 9: (2.970, 0.8078413), 10: (3.078, 0.7970584),
}  # fmt: skip


class Subgroup(NamedTuple):
    n: int
    mean: float
    spread: float


class Band(NamedTuple):
    lower: float
    centre: float
    upper: float


@dataclass(frozen=True)
class ControlChart:
    mean: float
    #: The standard deviation within subgroups.
    sigma: float
    means: list[Band]
    spreads: list[Band]
    #: The index of the subgroup at which a rule is met, and the rule.
    signals: list[tuple[int, str]]


def _constants(n: int, spread: Spread) -> tuple[float, float]:
    """The mean and standard deviation of the spread, in units of σ: c4 and √(1 − c4²), or d2 and d3."""
    if n == 1:
        return 0, 0
    if spread == "range":
        return RANGE_CONSTANTS[n]
    c4 = math.sqrt(2 / (n - 1)) * math.exp(math.lgamma(n / 2) - math.lgamma((n - 1) / 2))
    return c4, math.sqrt(max(0, 1 - c4**2))


def control_chart(groups: Sequence[Subgroup], spread: Spread = "s", baseline: int | None = None) -> ControlChart:
    """The first `baseline` subgroups set the limits; by default all.

    A single value has no spread, and is charted by the σ of the others. So one of them needs two values or more.
    """
    base = groups[:baseline]
    constants = [_constants(group.n, spread) for group in groups]
    mean = fmean([group.mean for group in base], [group.n for group in base])
    spread_out = [(group, *own) for group, own in zip(base, constants, strict=False) if group.n > 1]
    estimates = [group.spread / centre for group, centre, _ in spread_out]
    # Each subgroup weighs as its estimate is precise.
    sigma = fmean(estimates, [(centre / max(width, 1e-9)) ** 2 for _, centre, width in spread_out])
    means = [Band(mean - 3 * sigma / math.sqrt(g.n), mean, mean + 3 * sigma / math.sqrt(g.n)) for g in groups]
    spreads = [
        Band(max(0, centre - 3 * width) * sigma, centre * sigma, (centre + 3 * width) * sigma)
        for centre, width in constants
    ]
    signals = run_rules([(g.mean - mean) * math.sqrt(g.n) / sigma for g in groups]) if sigma else []
    signals += [
        (i, SPREAD_BEYOND)
        for i, (g, band) in enumerate(zip(groups, spreads, strict=True))
        if not band.lower <= g.spread <= band.upper
    ]
    return ControlChart(mean, sigma, means, spreads, sorted(signals))


def run_rules(z: Sequence[float]) -> list[tuple[int, str]]:
    """The Western Electric rules and a steady rise or fall, on means in standard errors from the centre.

    >>> run_rules([0, 2.1, 0.5, 2.4])
    [(3, '2 of 3 means beyond 2σ on one side')]
    """
    rules = (
        (1, 1, 3, MEAN_BEYOND),
        (2, 3, 2, "2 of 3 means beyond 2σ on one side"),
        (4, 5, 1, "4 of 5 means beyond 1σ on one side"),
        (8, 8, 0, "8 means in a row on one side"),
    )
    signals = []
    for i, last in enumerate(z):
        side = math.copysign(1, last)
        for needed, among, beyond, rule in rules:
            if (
                abs(last) > beyond
                and sum(side * value > beyond for value in z[max(0, i + 1 - among) : i + 1]) >= needed
            ):
                signals.append((i, rule))
        steps = [z[j] - z[j - 1] for j in range(i - 4, i + 1)] if i >= 5 else [0.0]
        if min(steps) > 0 or max(steps) < 0:
            signals.append((i, f"6 means in a row {'rising' if steps[0] > 0 else 'falling'}"))
    return signals
