"""What a row under an unknown word is, by its numbers: the drawing's figures, or a statistic of the springs."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from springqc.measurements.formats.grid import Row
from springqc.measurements.readings import Floats
from springqc.measurements.targets import Target
from springqc.measurements.values.numbers import parse_number

#: A row is a figure if it has that figure in this share of its columns. A sheet's own limit may differ in one.
_MOST = 0.6
#: A limit may be rounded, or worked out with other constants, by this share of itself.
_ROUNDED = 0.002


class Readings(NamedTuple):
    """A column of springs, in the sheet's own unit."""

    target: Target
    #: What turns that unit into ours.
    factor: float
    values: Floats


def figure_in(row: Row, columns: Mapping[int, Readings]) -> str | None:
    """Give the kind of figure that a row has in most of its columns, as the vocabulary names it."""
    matches: dict[str, int] = {}
    filled = [i for i in columns if parse_number(row[i])]
    for column in filled:
        for kind in _kinds_of(row[column], columns[column]):
            matches[kind] = matches.get(kind, 0) + 1
    best = max(matches, key=matches.__getitem__, default=None)
    return best if best and matches[best] >= _MOST * len(filled) else None


def _kinds_of(text: str, column: Readings) -> list[str]:
    number = parse_number(text)
    decimals = len(text.replace(",", ".").partition(".")[2].split(" ")[0])
    written = [value for value in number[:2] if value == value] if number else []
    drawn = [
        kind
        for kind, figure in _of_the_drawing(column).items()
        if any(abs(value - figure) <= _ROUNDED * abs(figure) for value in written)
    ]
    half_a_digit = 0.5001 * 10.0 ** -max(decimals, _decimals(column.values))
    worked_out = [
        kind
        for kind, figure in _of_the_springs(column.values)
        if any(abs(value - figure) <= half_a_digit for value in written)
    ]
    # A mean that is exact to its last digit says more than one that lies near the nominal value.
    return list(dict.fromkeys([*worked_out, *drawn]))


def _decimals(values: Floats) -> int:
    return 1 if (values % 1).any() else 0


def _of_the_drawing(column: Readings) -> dict[str, float]:
    limit = column.target.limit
    if limit is None:
        return {}
    lower, upper = limit.tolerance_limits
    figures = {"nominal": limit.nominal, "lower": lower, "upper": upper}
    if limit.nominal is not None and lower is not None and upper is not None:
        figures |= {"upper_deviation": upper - limit.nominal, "lower_deviation": lower - limit.nominal}
    found = {kind: figure / column.factor for kind, figure in figures.items() if figure is not None}
    if column.target.point:
        found["test_point"] = column.target.point.value / (column.target.point_factor("") or 1)
    return found


def _of_the_springs(values: Floats) -> list[tuple[str, float]]:
    if len(values) < 2 or not np.ptp(values):
        return []
    spreads = (values.std(ddof=1), values.std(), np.ptp(values), values.sum())
    middles = [("mean", values.mean()), ("min", values.min()), ("max", values.max()), ("mean", np.median(values))]
    return [(kind, float(figure)) for kind, figure in (*middles, *(("statistic", x) for x in spreads))]
