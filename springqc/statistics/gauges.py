"""Gauge studies: how much of the spread in readings is the measuring's own."""

import math
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from springqc.statistics.control import RANGE_CONSTANTS

#: By operator, part and trial.
Crossed = NDArray[np.float64]

#: An interaction that chance explains more often than this is pooled with the repeatability.
POOLED_ABOVE = 0.05
#: Digits beyond these are left by a spreadsheet's arithmetic, and not by an instrument.
_DIGITS = 12


class Variances(NamedTuple):
    """A component that comes out negative is 0."""

    repeatability: float
    operator: float
    interaction: float
    part: float


class Source(NamedTuple):
    """A row of the table of the analysis of variance."""

    name: str
    df: int
    ss: float


def sums_of_squares(x: Crossed) -> list[Source]:
    (o, p, r), grand = x.shape, x.mean()
    operators, parts, cells = x.mean(axis=(1, 2)), x.mean(axis=(0, 2)), x.mean(axis=2)
    interaction = cells - operators[:, None] - parts[None, :] + grand
    return [
        Source("operator", o - 1, float(p * r * ((operators - grand) ** 2).sum())),
        Source("part", p - 1, float(o * r * ((parts - grand) ** 2).sum())),
        Source("interaction", (o - 1) * (p - 1), float(r * (interaction**2).sum())),
        Source("repeatability", o * p * (r - 1), float(((x - cells[:, :, None]) ** 2).sum())),
    ]


def by_anova(x: Crossed) -> tuple[Variances, float]:
    """With operators and parts both random, and the interaction's p."""
    from scipy.special import fdtrc

    (o, p, r), (operator, part, interaction, error) = x.shape, sums_of_squares(x)
    within, between = error.ss / error.df, interaction.ss / interaction.df
    chance = float(fdtrc(interaction.df, error.df, between / within)) if within else float(not between)
    if chance > POOLED_ABOVE:
        within = between = (error.ss + interaction.ss) / (error.df + interaction.df)
    found = (
        within,
        (operator.ss / operator.df - between) / (p * r),
        (between - within) / r,
        (part.ss / part.df - between) / (o * r),
    )
    return Variances(*(max(0, variance) for variance in found)), chance


def of_one_operator(x: Crossed) -> Variances:
    """Give the components of a study with one operator, by the one-way analysis of variance of its parts."""
    _, part, _, error = sums_of_squares(x)
    within = error.ss / error.df
    between = (part.ss / part.df - within) / x.shape[2]
    return Variances(repeatability=within, operator=0, interaction=0, part=max(0, between))


def smallest_step(values: Iterable[float]) -> float:
    """Give the least difference between two readings that differ. The resolution is not shown to be any finer.

    >>> smallest_step([155.0, 155.5, 155.0, 156.5]), smallest_step([0.1 + 0.2, 0.3, 0.4])
    (0.5, 0.1)
    """
    distinct = sorted({Decimal(f"{value:.{_DIGITS}g}") for value in values})
    return float(min((later - earlier for earlier, later in pairwise(distinct)), default=0))


@cache
def range_constants(n: int) -> tuple[float, float]:
    """The mean d2 and the standard deviation d3 of the range of n standard normal values.

    Beyond the usual table they are integrated, from the chance that all n lie within w of the least.

    >>> [round(x, 2) for x in range_constants(15)]
    [3.47, 0.76]
    """
    if n in RANGE_CONSTANTS:
        return RANGE_CONSTANTS[n]
    from scipy.special import ndtr

    x, w = np.linspace(-8, 8, 801)[:, None], np.linspace(0, 12, 1201)
    density = np.exp(-(x**2) / 2) / math.sqrt(2 * math.pi)
    beyond = 1 - n * np.trapezoid(density * (ndtr(x + w) - ndtr(x)) ** (n - 1), x[:, 0], axis=0)
    mean = float(np.trapezoid(beyond, w))
    return mean, math.sqrt(np.trapezoid(2 * w * beyond, w) - mean**2)


def by_ranges(x: Crossed) -> Variances:
    """The average and range method. A lone range is divided by √(d2² + d3²). It cannot see an interaction."""
    o, p, r = x.shape
    repeatability = float(np.ptp(x, axis=2).mean()) / range_constants(r)[0]
    operator = float(np.ptp(x.mean(axis=(1, 2)))) / math.hypot(*range_constants(o)) if o > 1 else 0
    part = float(np.ptp(x.mean(axis=(0, 2)))) / math.hypot(*range_constants(p))
    return Variances(repeatability**2, max(0, operator**2 - repeatability**2 / (p * r)), 0, part**2)


def gauge_capability(s: float, bias: float, tolerance: float) -> tuple[float, float]:
    """Cg and Cgk, which hold a fifth of the tolerance against 6 s.

    >>> gauge_capability(s=1, bias=-1, tolerance=60)
    (2.0, 1.6666666666666667)
    """
    return 0.2 * tolerance / (6 * s), (0.1 * tolerance - abs(bias)) / (3 * s)
