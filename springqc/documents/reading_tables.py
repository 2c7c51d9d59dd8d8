"""A lot's readings as tables, which hold only the springs and the characteristics that were measured."""

from math import ceil
from typing import NamedTuple

import numpy as np

from reports import Block, Cell, Heading, Paragraph, Table
from springqc.base.arrays import places
from springqc.documents import groups
from springqc.documents.results import shown
from springqc.inspection.result import Finding, Inspection
from springqc.measurements.readings import Flags
from springqc.measurements.writing import heading

#: A report on more springs than this attaches their readings, and does not print them.
MOST_ROWS = 1250
_COLUMNS_A_TABLE = 9
#: A column joins a table only if every column then fills so much of it. Any other gets a table of its own.
_LEAST_FILLED = 0.5
#: So many characters fit across a page, if each column is given `_PADDING` more than its longest text.
_PAGE_WIDTH = 112
_PADDING = 2
#: A table with no more rows than this is not folded, and a fold has no more rows than fit on a page.
_SHORT = 12
_ROWS_A_PAGE = 50


class _Together(NamedTuple):
    """Columns that were measured on much the same springs."""

    names: list[str]
    rows: Flags


def flags(result: Inspection, findings: list[Finding]) -> dict[str, Flags]:
    """Give the findings as a flag for each reading. Documents show what was judged, and judge nothing again."""
    marked = {name: np.zeros(result.springs, dtype=bool) for name in result.units}
    for row, item in zip(places([item["id"] for item in findings], result.readings.ids), findings, strict=True):
        marked[item["characteristic"]][row] = True
    return marked


def readings_tables(result: Inspection, side_by_side: bool = False) -> list[Block]:
    """List every reading. With `side_by_side`, a long and narrow table is folded to fill the width of a page."""
    if result.springs > MOST_ROWS:
        return [
            Heading("Every reading"),
            Paragraph(f"The readings of all {result.springs} springs are attached to the PDF, as readings.csv."),
        ]
    tables = []
    has_gaps = False
    for names, rows in _measured_together(result):
        has_gaps = has_gaps or any(np.isnan(result.readings.column(name)[rows]).any() for name in names)
        each = ceil(len(names) / ceil(len(names) / _COLUMNS_A_TABLE))
        for first in range(0, len(names), each):
            own = names[first : first + each]
            table = _table(result, own, np.flatnonzero(rows).tolist(), with_groups=bool(result.groups.keys() & own))
            tables += _folded(table) if side_by_side else [table]
    if not tables:
        return []
    return [Heading("Every reading"), *_legend(result, has_gaps), *tables]


def latest_springs(result: Inspection, most: int) -> list[Block]:
    """List the readings of the last springs, backwards."""
    rows = list(range(result.springs))[::-1][:most]
    names = [name for name in result.units if not np.isnan(result.readings.column(name)[rows]).all()]
    return [_table(result, names, rows, with_groups=True), *_legend(result, has_gaps=False)]


def _legend(result: Inspection, has_gaps: bool) -> list[Block]:
    signs = []
    if result.remove:
        signs.append("A star (*) marks a reading that does not conform.")
    if result.marginal:
        signs.append("A tilde (~) marks a reading that is marginal.")
    if has_gaps:
        signs.append("A dash means that it was not measured.")
    return [Paragraph(" ".join(signs), small=True)] if signs else []


def _measured_together(result: Inspection) -> list[_Together]:
    """Share the columns out among tables, the longest first, so that no table is mostly gaps."""
    measured = {name: ~np.isnan(result.readings.column(name)) for name in result.units}
    counts = {name: int(rows.sum()) for name, rows in measured.items() if rows.any()}
    found: list[_Together] = []
    for name in sorted(counts, key=counts.__getitem__, reverse=True):
        fitting = (x for x in found if counts[name] >= _LEAST_FILLED * (x.rows | measured[name]).sum())
        if table := next(fitting, None):
            table.names.append(name)
            table.rows[measured[name]] = True
        else:
            found.append(_Together([name], measured[name]))
    if found and result.faults:
        # A spring that broke is listed even if it has no reading.
        found[0].rows[result.readings.rows(result.faults)] = True
    return [_Together([name for name in counts if name in x.names], x.rows) for x in found]


def _without_idle_zeros(texts: list[str]) -> list[str]:
    """Drop the zeros that all numbers end in, so that a column that was read to 0.1 is not printed to 0.001.

    >>> _without_idle_zeros(["8.600", "8.000", "–"])
    ['8.6', '8.0', '–']
    """
    while (numbers := [x for x in texts if "." in x]) and all(x.endswith("0") for x in numbers):
        texts = [x[:-1].removesuffix(".") if "." in x else x for x in texts]
    return texts


def _table(result: Inspection, names: list[str], rows: list[int], with_groups: bool) -> Table:
    out = flags(result, result.nonconforming)
    near = flags(result, result.marginal)
    ids = result.readings.ids[rows].tolist()

    def column(name: str) -> list[Cell]:
        values = result.readings.column(name)[rows].tolist()
        texts = _without_idle_zeros([shown(result, name, value) for value in values])
        cells = []
        for row, spring, text in zip(rows, ids, texts, strict=True):
            marked = result.bounded.get(name, {}).get(spring, "") + text
            if near[name][row]:
                marked = f"~ {marked}"
            cells.append(Cell(f"* {marked}", "bad") if out[name][row] else Cell(marked))
        return cells

    leading = {"Spring": [Cell(f"* {x}", "bad") if x in result.faults else Cell(x) for x in ids]}
    if with_groups:
        leading |= {title: [Cell(texts[row]) for row in rows] for title, texts in groups.column(result).items()}
    units = result.units
    header = [*leading, *(heading(name, units[name] or "") for name in names)]
    body = list(zip(*leading.values(), *map(column, names), strict=True))
    return Table(header, body, "l" * len(leading) + "r" * len(names))


def _folded(table: Table) -> list[Table]:
    """Set the rows in several runs side by side, which are read downwards and have an empty column between them."""
    rows = table.cells
    texts = [table.header, *([cell.text for cell in row] for row in rows)]
    width = sum(max(map(len, column)) + _PADDING for column in zip(*texts, strict=True)) + _PADDING
    runs = min(_PAGE_WIDTH // width, ceil(len(rows) / _SHORT))
    if runs < 2:
        return [table]
    header = [*table.header, *["", *table.header] * (runs - 1)]
    # Set to the left, a spring's id would stand nearer to the reading of the run before it than to its own.
    align = "r" * len(header)
    blank = [Cell("")] * len(table.header)
    tables = []
    for first in range(0, len(rows), runs * _ROWS_A_PAGE):
        own = rows[first : first + runs * _ROWS_A_PAGE]
        height = ceil(len(own) / runs)
        own += [blank] * (height * runs - len(own))
        body = [[cell for row in own[top::height] for cell in (Cell(""), *row)][1:] for top in range(height)]
        tables.append(Table(header, body, align))
    return tables
