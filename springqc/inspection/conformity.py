"""Whether each reading lies within its limits, on whole columns."""

from decimal import Decimal

import numpy as np

from springqc.base.arrays import factorized
from springqc.base.rounding import exact, rounded
from springqc.measurements.readings import NOT_OK, Flags, Floats, clean, from_ours
from springqc.tolerances import Limit


def as_drawn(limit: Limit, values: Floats) -> tuple[Limit, Floats]:
    """Both in the drawing's unit, in which they are rounded and compared."""
    return limit.as_drawn(), from_ours(values, limit.drawn)


def above(values: Floats, bound: float, decimals: int | None) -> Flags:
    """Which values exceed `bound` once rounded half to even to `decimals`; with None, as they are.

    A value rounds past the bound beyond the half-way point, or on it if the bound's last digit is odd. Floats keep
    the order of the decimals that they were read from, so one comparison does what rounding each value would.

    >>> above(np.array([10.3, 10.34, 10.35, np.nan]), 10.3, 1).tolist()
    [False, False, True, False]
    """
    if decimals is None:
        return values > bound
    halfway = Decimal(str(bound)) + Decimal(5).scaleb(-decimals - 1)
    return values >= float(halfway) if rounded(halfway, decimals) > halfway else values > float(halfway)


def below(values: Floats, bound: float, decimals: int | None) -> Flags:
    """Which values fall short of `bound`, rounded as in `above`.

    >>> below(np.array([10.3, 10.26, 10.25, np.nan]), 10.3, 1).tolist()
    [False, False, True, False]
    """
    if decimals is None:
        return values < bound
    halfway = Decimal(str(bound)) - Decimal(5).scaleb(-decimals - 1)
    return values <= float(halfway) if rounded(halfway, decimals) < halfway else values < float(halfway)


def upper_limits(limit: Limit, nt: Floats) -> list[tuple[Flags | slice, float]]:
    """The upper limit of each set of springs. Only a solid length's differs from spring to spring."""
    if limit.upper is None:
        return []
    if limit.solid_length is None:
        return [(slice(None), limit.upper)]
    codes, counts = factorized(nt)
    each = np.array([limit.upper if np.isnan(count) else limit.upper_for(float(count)) for count in counts])[codes]
    return [(each == upper, float(upper)) for upper in np.unique(each)]


def nonconforming(limit: Limit, values: Floats, nt: Floats, rounding: str) -> Flags:
    """A missing reading is not nonconforming; it is missing."""
    if limit.attribute:
        return np.asarray(values == NOT_OK)
    limit, values = as_drawn(limit, values)
    decimals = None if rounding == "none" else limit.decimals
    out = np.zeros(len(values), dtype=bool) if limit.lower is None else below(values, limit.lower, decimals)
    for rows, upper in upper_limits(limit, nt):
        out[rows] |= above(values[rows], upper, decimals)
    return out


def marginal(limit: Limit, values: Floats, nt: Floats) -> Flags:
    """Which readings lie within their uncertainty of a tolerance limit, on either side of it."""
    near = np.zeros(len(values), dtype=bool)
    if limit.uncertainty is None:
        return near
    limit, values = as_drawn(limit, values)
    bounds = [(rows, exact(upper) + exact(limit.guard)) for rows, upper in upper_limits(limit, nt)]
    if limit.lower is not None:
        bounds.append((slice(None), exact(limit.lower) - exact(limit.guard)))
    for rows, bound in bounds:
        low, high = (float(bound + sign * exact(limit.uncertainty or 0)) for sign in (-1, 1))
        near[rows] |= (values[rows] >= low) & (values[rows] <= high)
    return near


def group_numbers(limit: Limit, values: Floats, rounding: str) -> Floats:
    """Each force's group, from 0. One on an edge belongs to the lower group."""
    limit, values = as_drawn(limit, values)
    decimals = None if rounding == "none" else limit.decimals
    return np.asarray(np.sum([above(values, edge, decimals) for edge in limit.group_edges], axis=0))


def rate_between(forces: tuple[Floats, Floats], travel: float) -> Floats:
    return clean((forces[1] - forces[0]) / travel)
