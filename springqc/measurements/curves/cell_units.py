"""Curves with a unit in every cell, such as 12.5 N, which are read as if the unit stood in the header."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from springqc.base.units import parse_unit
from springqc.measurements.formats.grid import Grid, cell_at

_WITH_UNIT = re.compile(r"""\s*([-+−]?[.,]?\d(?:[\d.,' ]*\d)?(?:[eE][-+]?\d+)?)(\s*)((?:[^\W\d]|["%°/]){1,12})\s*""")
#: A title has fewer figures than this with one unit in one column.
_FEWEST_CELLS = 5


def units_in_cells(grid: Grid) -> dict[int, str]:
    """Give by column the unit that most of its cells have.

    >>> units_in_cells(Grid("", [["Time", "Load"], *[["0.1", "12.5 N"]] * 5]))
    {1: 'N'}
    """
    found: Counter[tuple[int, str]] = Counter()
    for row in grid.worded.values():
        for column, text in enumerate(row):
            # Letters that touch the number and are no unit belong to a name, as in 12A.
            if (cell := _WITH_UNIT.fullmatch(text)) and (cell[2] or parse_unit(cell[3]) or cell[3] == "s"):
                found[column, cell[3]] += 1
    units: dict[int, str] = {}
    for (column, unit), cells in found.most_common():
        if cells >= _FEWEST_CELLS and 2 * cells > sum(bool(cell_at(row, column)) for row in grid.head):
            units[column] = unit
    return units


def without_units(rows: Iterable[Sequence[object]], units: Mapping[int, str]) -> list[list[object]]:
    """Take each column's unit off its cells. A cell with another unit keeps it, and is converted when it is read."""

    def bare(column: int, cell: object) -> object:
        found = _WITH_UNIT.fullmatch(cell) if column in units and isinstance(cell, str) else None
        return found[1] if found and found[3] == units[column] else cell

    return [[bare(column, cell) for column, cell in enumerate(row)] for row in rows]
