"""Characteristics that are computed from other readings: R from two forces, and the difference of two readings."""

from dataclasses import replace

import numpy as np

from springqc.base.messages import Message
from springqc.base.rounding import clean
from springqc.base.units import DRAWN_DIGITS
from springqc.inspection import conformity
from springqc.measurements.readings import Floats, Readings, converted, from_ours, to_ours
from springqc.measurements.values.numbers import unit_factor
from springqc.tolerances import Limits


def computed_from(limits: Limits, readings: Readings) -> dict[str, tuple[str, ...]]:
    """Name what these readings give by calculation, each with the readings behind it.

    That needs a column for both. A rate with readings of its own keeps them, since a curve gives it better than two
    points do. A difference is always computed, since a sheet's own figure can only be a copy of it.
    """
    found = {name: behind for name, behind in limits.derived_from.items() if set(behind) <= set(readings.values)}
    if not np.isnan(readings.column("R")).all():
        found.pop("R", None)
    return found


def with_derived(limits: Limits, readings: Readings) -> Readings:
    """Give the readings with all that is computed from them. A spring that lacks one of the two has no value."""
    names = computed_from(limits, readings)
    if not names:
        return readings
    values = {name: _rate(limits, readings) if name == "R" else difference(limits, name, readings) for name in names}
    bounded = {name: signs for name, signs in readings.bounded.items() if name not in names}
    return replace(readings, values=readings.values | values, bounded=bounded)


def _rate(limits: Limits, readings: Readings) -> Floats:
    (low, a), (high, b) = limits.rate_from.items()
    v = limits.nominal
    # A part with limits alone takes its rate between two lengths.
    travel = clean(b.deflection(v) - a.deflection(v) if v else a.value - b.value)
    return conformity.rate_between((readings.values[low], readings.values[high]), travel)


def difference(limits: Limits, name: str, readings: Readings) -> Floats:
    """Give each spring's first reading less its second. They are subtracted in the drawing's unit."""
    limit = limits.characteristics[name]
    figures = []
    for reading in limit.difference or ():
        values = converted(readings.column(reading), to_unit_of(limits, name, reading))
        # A reading such as >360 is no figure to reckon with.
        values = np.where(readings.rows(readings.bounded.get(reading, ())), np.nan, values)
        figures.append(from_ours(values, limit.drawn))
    return to_ours(less(*figures), limit.drawn)


def to_unit_of(limits: Limits, name: str, reading: str) -> float:
    """Give the factor from a reading's unit to that of its difference. A name of the user's own keeps its own unit."""
    listed = limits.characteristics.get(reading)
    return (unit_factor(listed.unit, limits.characteristics[name].unit) or 1) if listed else 1


def less(first: Floats, second: Floats) -> Floats:
    """Subtract as decimals do. The binary noise is of the size of the readings, however small their difference is.

    >>> 360.401 - 360.4, less(np.array([360.401]), np.array([360.4])).tolist()
    (0.0010000000000331966, [0.001])
    """
    larger = np.fmax(np.abs(first), np.abs(second))
    with np.errstate(all="ignore"):
        decimals = np.nan_to_num(DRAWN_DIGITS - 1 - np.floor(np.log10(larger)), posinf=0, neginf=0)
    scale = 10.0 ** np.clip(decimals, 0, 22)
    return np.asarray(np.rint((first - second) * scale) / scale + 0.0)


def note_on(name: str, behind: tuple[str, ...]) -> Message:
    """Say how a characteristic was computed."""
    first, second = behind
    if name != "R":
        return Message(
            "difference.computed",
            "{name} is each spring's {first} less its {second}.",
            name=name,
            first=first,
            second=second,
        )
    forces = Message("rate.forces", "{low} and {high}", low=first, high=second)
    return Message(
        "rate.from-two-forces", "R is each spring's rate between {forces}, in the 0.3 to 0.7 Fn band.", forces=forces
    )
