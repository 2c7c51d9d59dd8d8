"""What the numbers themselves say of a table's columns. They are only looked at here, and never judged."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from springqc.measurements.readings import Floats
from springqc.measurements.values.numbers import plain_numbers
from springqc.studies.table import Column

#: Trials do not differ so many times more than parts, in any study that is worth making.
_PLAINLY_MORE = 3
#: A further part may lie outside the span of the others, but hardly by more than this many such spans.
_SPANS = 2


def _numbers(columns: Sequence[Column]) -> Floats:
    """Give the rows that have a number in each of these columns."""
    numbers = np.array([plain_numbers(column.cells) for column in columns]).T
    return np.asarray(numbers[~np.isnan(numbers).any(axis=1)])


def columns_differ_most(columns: Sequence[Column]) -> bool:
    """Tell whether the readings differ plainly more from column to column than from row to row."""
    numbers = _numbers(columns)
    return len(numbers) > 1 and bool(numbers.mean(axis=0).std() > _PLAINLY_MORE * numbers.mean(axis=1).std())


def may_be_one_of(column: Column, values: Sequence[Column]) -> bool:
    """Tell whether a column stands among those of readings, has numbers like theirs, and is not their average."""
    by_index = {value.index: value for value in values}
    if not by_index.keys() & {column.index - 1, column.index + 1}:
        return False
    numbers = _numbers([column, *values])
    if not numbers.size:
        return False
    readings = numbers[:, 1:]
    if abs(np.median(numbers[:, 0]) - np.median(readings)) > _SPANS * np.ptp(readings):
        return False
    before = [by_index[i] for i in takewhile(by_index.__contains__, range(column.index - 1, -1, -1))]
    return len(before) < 2 or not _is_average(column, before)


def _is_average(column: Column, of: Sequence[Column]) -> bool:
    numbers = _numbers([column, *of])
    decimals = max(len(text.replace(",", ".").partition(".")[2]) for text in column.cells)
    half_a_digit = 0.5 * 10.0**-decimals
    return bool(np.allclose(numbers[:, 0], numbers[:, 1:].mean(axis=1), rtol=1e-9, atol=half_a_digit))
