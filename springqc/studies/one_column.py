"""The readings of a type-1 study."""

from collections.abc import Mapping
from typing import NamedTuple

from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message, Place
from springqc.measurements.formats.grid import At, Grid
from springqc.measurements.layouts.headers import is_unit
from springqc.measurements.options import ReadOptions
from springqc.studies import across, remedies, words
from springqc.studies.cells import not_a_number, numbers_in, refuse_unseen
from springqc.studies.sheets import from_its_sheet
from springqc.studies.slips import refuse_slips
from springqc.studies.table import Column, Table, is_empty, is_reading, table_of

#: With fewer there is no spread to estimate.
_FEWEST = 10
#: Fewer numbers than this under a gap are more likely results than the last readings.
_SHORTEST_BLOCK = 5


class Repeats(NamedTuple):
    values: list[float]
    #: How the sheet was read, where that is not plain.
    notes: list[Message]


class _Found(NamedTuple):
    table: Table
    columns: list[Column]


def one_column(file: File, options: ReadOptions) -> Repeats:
    """Read the column that the user names, or the one named value, or else the only one that could hold readings."""
    notes: list[Message] = []
    table, columns = from_its_sheet(file, options, lambda grid: _find(grid, options.columns), notes)
    if "value" not in options.columns:
        _refuse_several_parts(table)
    cells = [at for column in columns for at in _cells(table, column)]
    refuse_unseen(table, {row for row, _ in cells}, columns)
    numbers = numbers_in(table, cells, options.decimal, notes)
    if len(numbers) < _FEWEST:
        raise _too_few(len(numbers), Place(file.name))
    refuse_slips(table, [numbers])
    return Repeats(list(numbers.values()), notes)


def _too_few(found: int, place: Place) -> InputError:
    return InputError(
        Message(
            "study.too-few-readings",
            "has {found} readings, and a type-1 study needs {lacking} more; 50 are usual",
            place,
            found=found,
            lacking=_FEWEST - found,
        )
    )


def _find(grid: Grid, given: Mapping[str, str]) -> _Found:
    table = table_of(grid, given, fewest_headers=1)
    columns = table.told(given).get("value") or [_value_column(table)]
    found = sum(is_reading(table.text(row, column.index)) for row in table.body for column in columns)
    if found < _FEWEST:
        if faults := [not_a_number(table, at) for at in _cells(table, columns[0]) if not is_reading(table.text(*at))]:
            raise InputError(faults)
        raise _too_few(found, grid.at())
    return _Found(table, columns)


def _value_column(table: Table) -> Column:
    numeric = [column for column in table.columns if column.is_numeric]
    varied = [column for column in numeric if not column.is_counter]
    named = [column for column in varied if words.role_of(column.header) == "value"]
    named += [column for column in across.trials_across(varied) if not column.header.isdecimal()]
    plain = [column for column in varied if not words.is_beside_the_point(column.header)]
    candidates = named or [column for column in plain if len(column.levels) > 1] or plain or varied
    if len(candidates) != 1:
        headers = [column.name for column in candidates or table.columns]
        raise remedies.unclear("value", headers, table.grid.at())
    return candidates[0]


def _refuse_several_parts(table: Table) -> None:
    for column in table.columns:
        if column.is_grouping and words.role_of(column.header) in ("operator", "part"):
            raise InputError(
                Message(
                    "study.not-type-1",
                    'the column "{name}" has several labels, and a type-1 study is of one part by one person; leave '
                    "out the reference value for gauge R&R",
                    table.grid.at(),
                    name=column.name,
                )
            )


def _cells(table: Table, column: Column) -> list[At]:
    """Give the cells of a column that are meant as readings, without the results and the notes under them."""
    index = column.index
    _refuse_readings_above(table, column)
    rows = [row for row in table.body if not is_empty(table.text(row, index)) or (row, index) in table.grid.looks.flaws]
    rows = [row for row in rows if not _is_result(table, row, index)]
    if rows and is_unit(table.text(rows[0], index).strip("()[]")):
        del rows[0]
    while rows and _is_note(table, rows[-1], index):
        del rows[-1]
    _refuse_unnumbered(table, rows, index)
    return [(row, index) for row in rows]


def _labels(table: Table, row: int, index: int) -> list[str]:
    return [text for text in table.rows[row][:index] if text]


def _is_result(table: Table, row: int, index: int) -> bool:
    labels = _labels(table, row, index)
    return bool(labels) and words.may_be_calculated(labels[0]) and not any(map(is_reading, labels))


def _is_note(table: Table, row: int, index: int) -> bool:
    """Tell whether a last cell is a remark, and not a reading that was mistyped."""
    text = table.text(row, index)
    if any(map(is_reading, _labels(table, row, index))) or (row, index) in table.grid.looks.flaws:
        return False
    return text[0].isalpha() and (" " in text or not any(table.rows[row - 1]))


def _refuse_readings_above(table: Table, column: Column) -> None:
    """Refuse a word amid the readings that was taken for their header, which would lose those above it."""
    if words.role_of(column.header) == "value" or table.top < 0:
        return
    above = [row for row in range(table.top) if is_reading(table.text(row, column.index))]
    unlabelled = [row for row in above if all(map(is_reading, _labels(table, row, column.index)))]
    if unlabelled or table.text(table.top, column.index)[:1].isdigit():
        raise InputError(not_a_number(table, (table.top, column.index)))


def _refuse_unnumbered(table: Table, rows: list[int], index: int) -> None:
    """Refuse a number that stands apart from the readings: under a gap, or beside a word among numbers."""
    odd = []
    for other in range(index):
        worded = [row for row in rows if not is_reading(table.text(row, other))]
        labelled = [row for row in rows if table.text(row, other)]
        if len(worded) < len(rows) / 2:
            odd += worded
        elif len(labelled) < len(rows) / 2:
            odd += [row for row in labelled if row in rows[-_SHORTEST_BLOCK:]]
    last = rows[1:][-_SHORTEST_BLOCK + 1 :]
    odd += [row for row in last if not any(table.rows[row - 1]) and not _labels(table, row, index)]
    if odd and not all(not any(table.rows[row - 1]) for row in rows[1:]):
        raise InputError(
            Message(
                "study.unnumbered-row",
                "is not numbered like the readings; remove this row if it is not a reading",
                table.grid.at_row(min(odd)),
            )
        )
