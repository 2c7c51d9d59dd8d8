"""Readings whose decimal mark has slipped, so that they are ten times too large or too small."""

from collections.abc import Iterable, Mapping
from statistics import median, median_low
from typing import TypeVar

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.base.rounding import exact, figure
from springqc.measurements.formats.grid import At
from springqc.studies.table import Table

Key = TypeVar("Key")

#: Half of a slip by one digit, so that a slip with another wrong digit is found too.
_TIMES = 5
#: Readings nearer to zero than so many of their usual deviations are offsets, and their ratios mean nothing.
_CLEAR_OF_ZERO = 5
#: No scatter of a gauge reaches so many of its usual deviations.
_FAR = 20


def slipped(groups: Iterable[Mapping[Key, float]]) -> dict[Key, float]:
    """Find the values that are many times larger or smaller than their group's, and give what is usual for each.

    >>> slipped([{"a": 60.1, "b": 601.0, "c": 60.2}]), slipped([{"a": 0.01, "b": 0.1, "c": -0.02}])
    ({'b': 60.2}, {})
    """
    centred = [(group, median_low(group.values())) for group in groups if group]
    values = [value for group, _ in centred for value in group.values()]
    last_digit = min(10.0 ** min(0, int(exact(value).normalize().as_tuple().exponent)) for value in values)
    deviation = max(last_digit, median(abs(x - usual) for group, usual in centred for x in group.values()))
    found = {}
    for group, usual in centred:
        if abs(usual) <= _CLEAR_OF_ZERO * deviation:
            continue
        for name, value in group.items():
            is_in_proportion = 1 / _TIMES < abs(value / usual) < _TIMES
            if not is_in_proportion and abs(value - usual) > _FAR * deviation:
                found[name] = usual
    return found


def refuse_slips(table: Table, groups: Iterable[Mapping[At, float]]) -> None:
    """Refuse each reading that is out of all proportion to the others of its part."""
    faults = [
        Message(
            "study.slipped-reading",
            "{text} is out of all proportion to the other readings of this part, which are near {usual}; check its "
            "decimal mark, or measure again",
            table.grid.at(table.grid.place([row], table.columns[column].name, column)),
            text=table.text(row, column),
            usual=figure(usual),
        )
        for (row, column), usual in slipped(groups).items()
    ]
    if faults:
        raise InputError(faults)
