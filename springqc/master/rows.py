"""Reads one row of a master, and puts each fault at its cell."""

import re
from dataclasses import dataclass, field

from springqc.base.config import keys_in
from springqc.base.messages import Message, Place, as_message
from springqc.master.cells import typed_text, value_of
from springqc.master.entries import PART, Entries, plain
from springqc.master.tables import Table
from springqc.measurements.formats.grid import At, text_of
from springqc.measurements.formats.text import TextGrid
from springqc.part.quantities import KeyPath


@dataclass
class Row:
    table: Table
    #: Its place in the table's grid.
    index: int
    #: The values of the cells that hold something.
    entries: Entries = field(default_factory=dict)
    faults: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    @property
    def number(self) -> str:
        """The part's number."""
        return plain(self.entries.get(PART, ""))

    @property
    def paths(self) -> set[KeyPath]:
        """The entries for which the master has a column."""
        return {meaning.path for meaning in self.table.read.values()}

    def is_a_figure(self, path: KeyPath) -> bool:
        """Say whether a workbook holds an entry's cell as a number, and not as text."""
        cells = (self.table.cell(self.index, column) for column, x in self.table.read.items() if x.path == path)
        return any(isinstance(cell, float) for cell in cells)

    def at(self, path: KeyPath = ()) -> Place:
        """Give the place of an entry's cell, or else of the row."""
        column = next((column for column, meaning in self.table.read.items() if meaning.path == path), None)
        return self.table.at(self.index, column)

    def placed(self, message: Message) -> Message:
        """Move a message about a key of the row's part file to that key's cell."""
        key = (message.place.key or message.place.cells) if message.place else ""
        by_key = {".".join(path): path for path in self.paths}
        wanted = [key, f"{key}.limits", f"{key}.*", key.rpartition(".")[0]]
        wanted += [f"{key}.{name}" for name in keys_in(message)]
        wanted += [own for own in sorted(by_key) if own.startswith(f"{key}.") and key.count(".")]
        if path := next((by_key[own] for own in wanted if own in by_key), None):
            return message.at(self.at(path))
        if not key:
            return message.at(self.at())
        return Message("master.about-key", "{key}: {fault}", self.at(), key=key, fault=message.at(None))


def rows_of(table: Table) -> list[Row]:
    merged = _merged_cells(table)
    return [_read(table, index, merged) for index in table.rows]


def _merged_cells(table: Table) -> dict[At, At]:
    """Give the first cell of its range for each cell that is merged with others."""
    return {
        (row, column): first
        for first, last in table.grid.looks.merged.items()
        for row in range(first[0], min(last[0], len(table.cells)) + 1)
        for column in table.read
        if first[1] <= column <= last[1]
    }


def _read(table: Table, index: int, merged: dict[At, At]) -> Row:
    row = Row(table, index)
    for column, meaning in table.read.items():
        # A cell that is merged down a column holds for each of its rows.
        at = merged.get((index, column), (index, column))
        cell = _as_shown(table, at) if meaning.path in (PART, ("revision",)) else table.cell(*at)
        if comment := table.grid.looks.comments.get((index, column)):
            place = table.at(index, column)
            row.notes.append(Message("master.comment", "its comment was not read: {text}", place, text=comment))
        if not typed_text(cell):
            continue
        try:
            _check_looks(table, at, (index, column))
            row.entries[meaning.path] = value_of(cell, meaning, table.marks)
        except ValueError as error:
            row.faults.append(as_message(error.args[0]).at(table.at(index, column)))
    if fault := _fault_of_the_whole(row):
        row.faults = [fault]
    return row


def _as_shown(table: Table, at: At) -> object:
    """Give a number with the zeros that its format shows before it."""
    cell = table.cell(*at)
    digits = table.grid.looks.digits.get(at)
    return text_of(cell).zfill(digits) if digits else cell


def _check_looks(table: Table, at: At, own: At) -> None:
    looks = table.grid.looks
    flaw = looks.flaws.get(at)
    if at[1] != own[1] or at[0] <= table.header_row:
        raise ValueError(Message("master.merged", "the cell is merged with another column's; give each its own"))
    if flaw == "uncalculated" or at in looks.stale:
        raise ValueError(
            Message("master.formula", "its formula was not worked out; type what is meant, in a cell formatted as text")
        )
    if flaw or looks.flaws.get(own) == "unseen":
        raise ValueError(
            Message("master.struck", "the cell is struck through or cannot be seen; show it plainly, or delete it")
        )
    if words := looks.words.get(at):
        raise ValueError(
            Message("master.format-words", 'its format adds "{words}"; type the whole of it as text', words=words)
        )


def _fault_of_the_whole(row: Row) -> Message | None:
    table = row.table
    cells = table.cells[row.index]
    filled = [text for text in map(text_of, cells) if text]
    if row.index in table.grid.looks.hidden_rows:
        return Message("master.hidden-row", "the row is hidden; show it if it is a part, or delete it", row.at())
    if len(filled) > 1 and not (row.number or row.faults):
        return Message("master.no-number", "the row has no part number; give one, or delete the row", row.at(PART))
    if len(filled) == 1:
        return Message(
            "master.no-part-row",
            '"{text}" is no part with a number and its figures; complete the row, or delete it',
            row.at(PART),
            text=re.sub(r"(?s)(?<=.{60}).+", "…", filled[0]),
        )
    if isinstance(table.grid, TextGrid) and len(cells) <= max(table.read, default=0):
        return Message(
            "master.short-row",
            "the row has {found} cells, and the header has {wanted}; give each column a cell, even an empty one",
            row.at(),
            found=len(cells),
            wanted=len(table.cells[table.header_row]),
        )
    return None
