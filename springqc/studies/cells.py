"""The numbers in a study's cells. A cell that a person does not see as it is read is refused."""

from collections.abc import Collection, Sequence

import numpy as np

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.measurements.formats.grid import At
from springqc.measurements.options import Mark
from springqc.measurements.values.numbers import (
    Faults,
    NumberColumn,
    marks_in,
    parse_number,
    read_numbers,
    too_many_cells,
)
from springqc.studies import words
from springqc.studies.table import Column, Table, is_empty, is_reading


def numbers_in(table: Table, cells: Collection[At], told: Mark | None, notes: list[Message]) -> dict[At, float]:
    """Read the cells that are not empty. One study has one unit."""
    texts = {at: table.text(*at) for at in cells if not is_empty(table.text(*at))}
    _refuse_wide_rows(table, {row for row, _ in texts})
    unit = _only_unit(table, texts)
    stored = list(table.grid.records())
    faults = Faults()
    places = {index: [at for at in texts if at[1] == index] for index in sorted({column for _, column in texts})}
    columns = [
        NumberColumn(
            table.grid,
            table.columns[index].name,
            np.array([stored[row][index] for row, _ in own], dtype=object),
            np.array([row for row, _ in own]),
            base=unit,
            column=index,
        )
        for index, own in places.items()
    ]
    values = read_numbers(columns, told or _usual_mark(table, texts.values()), faults, notes)
    faults.check()
    found: dict[At, float] = {}
    for own, numbers in zip(places.values(), values, strict=True):
        found.update(zip(own, numbers.tolist(), strict=True))
    return {at: found[at] for at in texts}


def not_a_number(table: Table, at: At) -> Message:
    text = table.text(*at)[:40]
    return Message("study.no-number", '"{text}" is not a number; correct it', table.grid.at_row(at[0]), text=text)


def _only_unit(table: Table, texts: dict[At, str]) -> str:
    parsed = {at: parse_number(text) for at, text in texts.items()}
    if faults := [not_a_number(table, at) for at, number in parsed.items() if number is None]:
        raise InputError(faults)
    in_cells = {number.unit for number in parsed.values() if number}
    in_headers = {words.unit_of(table.columns[column].header) for _, column in texts} - {""}
    if len(in_cells) > 1 or len(in_headers) > 1:
        raise InputError(Message("study.mixed-units", "the values mix units; write them all alike", table.grid.at()))
    return in_cells.pop() if in_cells else ""


def _usual_mark(table: Table, texts: Collection[str]) -> Mark | None:
    """Give the decimal mark where no cell proves one, since a study has no part whose size could settle it."""
    if marks_in(texts):
        return None
    if not any("," in text for text in texts):
        return "."
    return "," if table.grid.separator == ";" else None


def _refuse_wide_rows(table: Table, rows: set[int]) -> None:
    """Refuse a number beyond the header of a text file, which is what an unquoted decimal comma leaves."""
    if not table.grid.separator or table.top < 0:
        return
    width = max(len(table.rows[row]) for row in (table.top, *table.above))
    is_stray = str.isdecimal if table.grid.separator == "," else is_reading
    if wide := [row for row in sorted(rows) if is_stray(table.text(row, width))]:
        raise InputError([too_many_cells(table.grid, row) for row in wide])


def refuse_unseen(table: Table, rows: Collection[int], columns: Sequence[Column]) -> None:
    """Refuse readings and labels that are hidden, struck through or not calculated."""
    looks = table.grid.looks
    indices = {column.index for column in columns}
    flawed = {row for row, column in looks.flaws if column in indices}
    if odd := sorted({table.top, *rows} & flawed | set(rows) & looks.hidden_rows):
        raise InputError(
            Message(
                "study.hidden-row",
                "is hidden, struck through or not calculated; show or delete it",
                table.grid.at_row(odd[0]),
            )
        )
    for column in columns:
        if column.index in looks.hidden_columns:
            place = table.grid.at(table.grid.field(column.name, column.index))
            raise InputError(Message("study.hidden-column", "is hidden; show or delete it", place))
