"""Finding a lot sheet's header, and with it which way round the sheet is."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from springqc.measurements import words
from springqc.measurements.headers import ID, Matcher
from springqc.measurements.long import long_header, read_long
from springqc.measurements.numbers import is_number
from springqc.measurements.options import ReadOptions
from springqc.measurements.readings import Readings
from springqc.measurements.table import Row, Table, cell_at, text_of
from springqc.measurements.wide import WideSheet

#: How far from the left the names of the characteristics are looked for, where springs run across.
_LABEL_COLUMNS = 4


@dataclass
class Sheet:
    #: None where the springs run across the columns.
    header_row: int | None
    read: Callable[[], Readings]


def _names(cells: Row, samples: Row, matcher: Matcher) -> set[str]:
    found = (
        matcher.match(text, sample=cell_at(samples, i))
        for i, text in enumerate(cells)
        if (text and not text[0].isdigit()) or text in matcher.told.values()
    )
    return {match.name for match in found if match}


def find_sheet(table: Table, matcher: Matcher, options: ReadOptions) -> Sheet | None:
    head = table.head
    best, header_row, has_id = 0.0, 0, False
    # Rows of bare numbers hold no name, unless the user has said that a header is a number.
    worded = {i: row for i, row in enumerate(head) if matcher.told or "".join(row).strip("0123456789.,+-")}
    for index, row in worded.items():
        if not any(text[:1].isalpha() or text in matcher.told.values() for text in row if text):
            continue
        below = next((later for later in head[index + 1 : index + 4] if any(map(is_number, later))), [])
        names = _names(row, below, matcher)
        if not names - {ID} and (at := long_header(row, matcher)) and not (has_id and best >= 2):
            return Sheet(index, partial(read_long, table, index, at, matcher, options))
        # "Free length, 370" is a line of a title, or of a sheet that runs across.
        if names - {ID} and sum(map(is_number, row)) < len(names - {ID}):
            score = len(names) + (0.5 if below else 0)
            if score > best:
                best, header_row, has_id = score, index, ID in names
    across = {}
    for column in range(_LABEL_COLUMNS):
        rows = [row for row in worded.values() if any(row[column + 1 :])]
        across[column] = _names([row[column] for row in rows], [row[column + 1] for row in rows], matcher)
    column = max(across, key=lambda i: len(across[i] - {ID}))
    # Under a header with an id column, names in the first column are the springs' ids or the title's.
    if across[column] - {ID} and (best == 0 or (not has_id and len(across[column] - {ID}) > best)):
        return Sheet(None, lambda: WideSheet(_transposed(table, column, matcher), column, matcher, options).read())
    return Sheet(header_row, WideSheet(table, header_row, matcher, options).read) if best else None


def _transposed(table: Table, column: int, matcher: Matcher) -> Table:
    """The sheet with a row for each spring. Rows keep their places, so that errors can point at the cell."""
    block = table.block(0)
    grid = [list(cells) for cells in block.columns]
    labels = [text_of(cell) for cell in grid[column]]
    found = [_names([label], [text_of(grid[column + 1][i])], matcher) for i, label in enumerate(labels)]
    first = next(i for i, names in enumerate(found) if names - {ID})
    filled = [sum(bool(text_of(cells[i])) for cells in grid[column + 1 :]) for i in range(first + 1)]
    if {ID} not in found:
        corners = [
            i
            for i in range(first)
            if filled[i]
            and (words.key(labels[i]) in words.CHARACTERISTIC or not labels[i] or filled[i] >= max(2, filled[first]))
        ]
        if corners:
            grid[column][corners[-1]] = ID
            found[corners[-1]] = {ID}
    # Rows that are not read would make a title's words look like a spring.
    for cells in grid[column + 1 :]:
        cells[:] = [cell if names else "" for cell, names in zip(cells, found, strict=True)]
    return Table(table.where, grid, table.separator, across=True)
