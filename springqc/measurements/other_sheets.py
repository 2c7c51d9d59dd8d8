"""The sheets of a workbook that give no readings, such as a cover. They may still say something of the springs."""

from springqc.base.messages import Message
from springqc.base.rounding import clean
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid, Row, cell_at, text_of
from springqc.measurements.layouts.model import Line, Role
from springqc.measurements.layouts.wide import lay_out_rows
from springqc.measurements.readings import Cover, Readings
from springqc.measurements.scrutiny import margins, strays
from springqc.measurements.sheet import lines_beside_the_cells, read_sheet
from springqc.measurements.values.numbers import is_number
from springqc.measurements.vocabulary.labels import is_bystander
from springqc.measurements.writing import limit_rows


def hear(readings: Readings, grid: Grid, context: Context) -> Message:
    """Add what a sheet says to the lot's readings, and give the note on it.

    A table of the lot's own springs is scrutinised like any column beside them, and other text like a title.
    """
    ids = set(readings.ids[: margins.MOST_IDS].tolist())
    rows = [i for i, row in enumerate(grid.head) if cell_at(row, 0) in ids and any(row[1:])]
    header = _header_above(grid, rows[0]) if rows and readings.named else None
    if header is None:
        exported = _exported_rows(context)
        lines = [Line(grid, i, row, Role.TITLE) for i, row in enumerate(grid.head) if _as_values(row) not in exported]
        strays.rows_like_readings(readings, lines, context)
        lines += [*_words_further_down(grid), *lines_beside_the_cells(grid, ())]
        before = len(readings.claims)
        margins.scrutinise(readings, lines, context)
        readings.claims[before:] = [claim._replace(cover=Cover()) for claim in readings.claims[before:]]
    else:
        said = read_sheet([lay_out_rows(grid, header, context, readings=False)], context)
        readings.faults |= {spring: why for spring, why in said.faults.items() if spring in ids}
        readings.doubted += said.doubted
        readings.claims += [claim._replace(cover=Cover()) for claim in said.claims]
        others = [Line(grid, i, row, Role.TITLE) for i, row in enumerate(grid.head) if i not in rows]
        strays.rows_like_readings(readings, others, context)
    return Message("sheet.gave-nothing", "{source} gave no readings: no header in it fits the part.", source=grid.at())


def is_exported_limits(grid: Grid) -> bool:
    """Say whether this is an export's sheet of limits. Its rows name characteristics, but are no readings."""
    return bool(grid.head) and _as_values(grid.head[0]) == tuple(next(iter(limit_rows(()))))


def _exported_rows(context: Context) -> set[tuple[str | float, ...]]:
    """Give the rows in which an exported workbook names this part and its limits. They only repeat the drawing."""
    if context.limits is None:
        return set()
    rows = [*limit_rows(limit.as_drawn() for limit in context.limits.characteristics.values())]
    rows.append(["Part", context.limits.title])
    return {_as_values(["" if cell is None else str(cell) for cell in row]) for row in rows}


def _as_values(row: Row) -> tuple[str | float, ...]:
    """Give a row's cells so that it equals the same row after a spreadsheet has saved it again."""
    cells = [text.strip() for text in row]
    while cells and not cells[-1]:
        cells.pop()
    return tuple(_as_value(text) for text in cells)


def _as_value(text: str) -> str | float:
    try:
        return clean(float(text))
    except ValueError:
        return text


def _header_above(grid: Grid, first: int) -> int | None:
    above = next((i for i in range(first - 1, -1, -1) if any(grid.head[i])), None)
    header = [] if above is None else grid.head[above]
    # A list of revisions counts from 1 as well.
    is_of_springs = sum(map(bool, header)) > 1 and not is_bystander(header[0]) and not is_number(header[0])
    return above if is_of_springs else None


def _words_further_down(grid: Grid) -> list[Line]:
    lines = []
    for index, cells in enumerate(grid.records()):
        if index >= len(grid.head) and any(isinstance(cell, str) and cell for cell in cells):
            lines.append(Line(grid, index, [text_of(cell) for cell in cells], Role.REMARK))
    return lines
