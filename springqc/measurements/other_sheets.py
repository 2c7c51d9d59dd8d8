"""The sheets of a workbook that give no readings, such as a cover. They may still say something of the springs."""

from springqc.base.messages import Message
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid, Row, cell_at, text_of
from springqc.measurements.layouts.model import Line, Role
from springqc.measurements.layouts.wide import lay_out_rows
from springqc.measurements.readings import Cover, Readings
from springqc.measurements.scrutiny import margins, strays
from springqc.measurements.sheet import lines_beside_the_cells, read_sheet
from springqc.measurements.values.numbers import is_number
from springqc.measurements.vocabulary.failure import is_against
from springqc.measurements.vocabulary.labels import is_bystander

#: So many of the lot's ids are looked for.
_MOST_IDS = 5000
#: The header of the sheet of limits in an exported workbook. Such a workbook is read back like any lot sheet.
EXPORTED_LIMITS = ["Limit", "Class", "Unit", "Nominal", "Lower", "Upper", "Source"]


def hear(readings: Readings, grid: Grid, context: Context) -> Message:
    """Add what a sheet says to the lot's readings, and give the note on it.

    A table of the lot's own springs is scrutinised like any column beside them, and other text like a title.
    """
    ids = set(readings.ids[:_MOST_IDS].tolist())
    rows = [i for i, row in enumerate(grid.head) if cell_at(row, 0) in ids and any(row[1:])]
    header = _header_above(grid, rows[0]) if rows and readings.named else None
    if header is None:
        lines = [Line(grid, i, row, Role.TITLE) for i, row in enumerate(grid.head) if not _is_exported(grid, row)]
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


def _is_exported(grid: Grid, row: Row) -> bool:
    """Say whether a row is one of an export's limits, with nothing added to it."""
    width = len(EXPORTED_LIMITS)
    if list(grid.head[0][:width]) != EXPORTED_LIMITS or any(row[width:]) or any(map(is_against, row)):
        return False
    has_figures = all(not text or is_number(text) for text in row[3:6])
    return row is grid.head[0] or (has_figures and bool(cell_at(row, 1)))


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
