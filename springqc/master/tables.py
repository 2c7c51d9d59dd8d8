"""Finds the tables of a master in a file. Whatever stands around them is refused or named, and never just dropped."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from springqc.base.errors import InputError, choices, some
from springqc.base.files import File
from springqc.base.messages import Action, Message, Place
from springqc.base.spelling import key
from springqc.base.units import units_mentioned
from springqc.master.cells import looks_like_limits, marks_in, typed_text
from springqc.master.entries import OWN_FIGURES, PART, characteristic_of
from springqc.master.headers import HEADERS, IGNORE, Meaning, meaning_of, short_header
from springqc.measurements.formats.grid import Grid, text_of
from springqc.measurements.formats.opening import grids_of
from springqc.measurements.formats.text import TextGrid
from springqc.measurements.options import Mark

#: How far down a header is looked for. A title is no longer.
_TITLE_ROWS = 50
#: So much of a title's text is quoted.
_QUOTED = 80


@dataclass(frozen=True, kw_only=True)
class MasterOptions:
    """What a user can say about a master that does not speak for itself."""

    #: By a header, the key or the characteristic that its column holds, or "ignore".
    headers: Mapping[str, str] = field(default_factory=dict)
    decimal: Mark | None = None
    encoding: str | None = None
    sheet: str | None = None

    def assigned_to(self, header: str) -> str | None:
        return next((name for own, name in self.headers.items() if key(own) == key(header)), None)


def assigned_headers(pairs: Iterable[str]) -> dict[str, str]:
    """Give by header what its column holds.

    >>> assigned_headers(["F1=Load", "ignore=Price", "ignore=Bin"])
    {'Load': 'F1', 'Price': 'ignore', 'Bin': 'ignore'}
    """
    assigned = {}
    for pair in pairs:
        name, _, header = (text.strip() for text in pair.partition("="))
        if not name or not header or header in assigned:
            raise InputError(
                Message("master.bad-pair", '"{pair}" cannot be used; give each header once, as in F1=Load', pair=pair)
            )
        assigned[header] = name
    return assigned


class Column(NamedTuple):
    position: int
    header: str
    #: None for a column that is ignored or not understood.
    meaning: Meaning | None


class Table:
    """The header and the rows of one sheet."""

    def __init__(self, grid: Grid, header_row: int, options: MasterOptions) -> None:
        self.grid = grid
        self.header_row = header_row
        self.cells = [list(row) for row in grid.records()]
        self.faults: list[Message] = []
        self.notes: list[Message] = []
        #: The places in the grid of the rows that hold something. A header that is printed again is not among them.
        self.rows = self._filled_rows()
        self.columns = self._columns(options)
        #: By its place, the meaning of each column that is read.
        self.read = _with_shared_units({x.position: x.meaning for x in self.columns if x.meaning})
        self._check_columns()
        self._check_title()
        figures = ((x.path, self.cell(row, column)) for column, x in self.read.items() for row in self.rows)
        self.marks = marks_in(figures, grid.separator, options.decimal)

    @property
    def has_clear_columns(self) -> bool:
        """Whether its rows can be checked. They would otherwise only repeat what is wrong with the columns."""
        unclear = ("master.unknown-column", "master.no-part", "master.column-twice")
        return not any(fault.code in unclear for fault in self.faults)

    def cell(self, row: int, column: int) -> object:
        return self.cells[row][column] if column < len(self.cells[row]) else ""

    def header(self, column: int) -> str:
        """Give a column's header. One that has none is known by its number."""
        return text_of(self.cell(self.header_row, column)) or str(self.grid.column_number(column))

    def at(self, row: int, column: int | None = None) -> Place:
        if column is None:
            return self.grid.at_row(row)
        return self.grid.at(self.grid.place([row], self.header(column), column))

    def _texts(self, row: int) -> list[str]:
        return [text for text in map(text_of, self.cells[row]) if text]

    def _filled_rows(self) -> list[int]:
        headers = [text_of(cell) for cell in self.cells[self.header_row]]
        below = range(self.header_row + 1, len(self.cells))
        return [row for row in below if self._texts(row) and list(map(text_of, self.cells[row])) != headers]

    def _columns(self, options: MasterOptions) -> list[Column]:
        places = range(max(map(len, self.cells)))
        used = [x for x in places if any(text_of(self.cell(row, x)) for row in (self.header_row, *self.rows))]
        meanings = {x: _meaning(self.header(x), options) for x in used}
        names = self._characteristics({x: meaning for x, meaning in meanings.items() if meaning})
        columns = []
        for position, meaning in meanings.items():
            is_unknown = meaning is not None and not meaning.is_certain and meaning.path[1] not in names
            if is_unknown and any(text_of(self.cell(row, position)) for row in self.rows):
                self.faults.append(self._unknown(position))
            if meaning and not meaning.is_certain and not is_unknown and meaning.path[2] == "limits":
                self.notes.append(
                    Message(
                        "master.own-characteristic",
                        "this is read as a characteristic of your own, which is judged on every part that has it",
                        self.at(self.header_row, position),
                    )
                )
            columns.append(Column(position, self.header(position), None if is_unknown else meaning))
        return columns

    def _characteristics(self, meanings: Mapping[int, Meaning]) -> set[str]:
        """Name the characteristics that a header or a cell shows to be such."""
        names = set()
        for position, meaning in meanings.items():
            name = characteristic_of(meaning.path)
            is_named = meaning.is_certain or text_of(self.cell(self.header_row, position))
            if name is None or not is_named:
                continue
            has_company = sum(characteristic_of(other.path) == name for other in meanings.values()) > 1
            has_limits = any(looks_like_limits(self.cell(row, position)) for row in self.rows)
            if meaning.is_certain or (meaning.path[2] == "limits" and (has_company or has_limits)):
                names.add(name)
        return names

    def _unknown(self, column: int) -> Message:
        header = self.header(column)
        remedy = Action(
            "action.master-column",
            'say what it holds with --column "NAME={header}", or leave it out with --column "ignore={header}"',
            "say what it holds, or choose “ignore”, under “The columns”",
            header=header,
        )
        if not text_of(self.cell(self.header_row, column)):
            rows = [row for row in self.rows if text_of(self.cell(row, column))]
            place = self.grid.at(self.grid.place(rows, header, column))
            return Message("master.no-header", "there is no header above it; {remedy}", place, remedy=remedy)
        return Message(
            "master.unknown-column",
            "this header is no key of a part, and its cells hold no limits; {remedy}",
            self.at(self.header_row, column),
            remedy=remedy,
        )

    def _check_columns(self) -> None:
        paths = [meaning.path for meaning in self.read.values()]
        if PART not in paths:
            remedy = Action(
                "action.master-part", 'name it with --column "part=HEADER"', "choose “part” for it under “The columns”"
            )
            place = self.at(self.header_row)
            self.faults.append(
                Message("master.no-part", "no column has the part numbers; {remedy}", place, remedy=remedy)
            )
        for column, meaning in self.read.items():
            place = self.at(self.header_row, column)
            if paths.count(meaning.path) > 1:
                name = short_header(meaning.path)
                self.faults.append(
                    Message("master.column-twice", "two columns hold {name}; keep one", place, name=name)
                )
            if column in self.grid.looks.hidden_columns or (self.header_row, column) in self.grid.looks.flaws:
                self.faults.append(
                    Message(
                        "master.hidden-column",
                        "the column is hidden or its header is struck through; show it plainly, or delete it",
                        place,
                    )
                )

    def _check_title(self) -> None:
        texts = []
        for row in range(self.header_row):
            own = self._texts(row)
            texts += own
            if len(own) > 1 and any(map(looks_like_limits, own)):
                self.faults.append(
                    Message("master.above-header", "limits stand above the header; move the row under it", self.at(row))
                )
        texts += self.grid.looks.boxes
        texts += [text for (row, _), text in self.grid.looks.comments.items() if row <= self.header_row]
        if texts:
            quoted = some([text[:_QUOTED] for text in texts])
            self.notes.append(Message("master.title", "this text was not read: {texts}", self.grid.at(), texts=quoted))
        stated = {x.path[1] for x in self.read.values() if x.path[0] == "units"}
        for unit in units_mentioned(texts):
            if unit.dimension not in stated:
                stated.add(unit.dimension)
                self.faults.append(
                    Message(
                        "master.unit-in-title",
                        "the text above the table names {unit}, but sets no unit; give it in a column "
                        "units.{dimension}, or remove that text",
                        self.grid.at(),
                        unit=unit.symbol,
                        dimension=unit.dimension,
                    )
                )


def _with_shared_units(read: dict[int, Meaning]) -> dict[int, Meaning]:
    """Let the unit of a header such as "F1 (kN)" hold under "F1 min" too."""
    units = {x.path[:2]: x.unit for x in read.values() if x.path[-1] == "limits" and x.unit != "%"}
    return {
        column: x._replace(unit=x.unit or units.get(x.path[:2], "")) if x.path[-1] in OWN_FIGURES else x
        for column, x in read.items()
    }


def _meaning(header: str, options: MasterOptions) -> Meaning | None:
    own = meaning_of(typed_text(header))
    name = options.assigned_to(header)
    if name is None:
        return own
    if name.casefold() == IGNORE:
        return None
    told = meaning_of(name)
    return Meaning(told.path, told.unit or own.unit or _unit_among_words(header))


def _unit_among_words(header: str) -> str:
    """Give the unit of a header such as "Load kN", which is not lost when the header is assigned."""
    words = re.split(r"[\s_,]+", header)
    return next((unit.symbol for unit in units_mentioned([" ".join(words), *words[1:][-1:]])), "")


def _header_row(grid: Grid, options: MasterOptions) -> int | None:
    """Find the row that has the part number's header and the most other known ones."""
    scores = {}
    for row, cells in enumerate(grid.head[:_TITLE_ROWS]):
        meanings = [meaning for text in cells if text and (meaning := _meaning(text, options))]
        if len(meanings) > 1 and any(meaning.path == PART for meaning in meanings):
            scores[row] = len({meaning.path for meaning in meanings if meaning.is_certain})
    return max(scores, key=scores.__getitem__, default=None)


def _split_at_its_header(grid: Grid, options: MasterOptions) -> Grid:
    """Choose a text's separator by the header. The reader goes by numbers, of which a master may have few."""
    if not isinstance(grid, TextGrid) or _header_row(grid, options) is not None:
        return grid
    others = (replace(grid, separator=sign) for sign in ";,\t|")
    return next((other for other in others if _header_row(other, options) is not None), grid)


def _widest_row(grid: Grid) -> int:
    widths = [sum(map(bool, row)) for row in grid.head[:_TITLE_ROWS]]
    return next(row for row, width in enumerate(widths) if 2 * width > max(widths) or not max(widths))


def tables_in(file: File, options: MasterOptions) -> tuple[list[Table], list[Message]]:
    """Give a table for each sheet that has a column of part numbers, and notes on what was not read."""
    grids = grids_of(file, options.encoding)
    notes = [note for grid in grids for note in grid.notes]
    filled = [_split_at_its_header(grid, options) for grid in grids if any(map(any, grid.head))]
    if options.sheet and not any(key(grid.sheet) == key(options.sheet) for grid in filled):
        known = choices(options.sheet, [grid.sheet for grid in filled])
        fault = Message("master.no-sheet", 'has no sheet "{name}"; {choices}', name=options.sheet, choices=known)
        raise InputError(fault.at(Place(file.name)))
    shown = [grid for grid in filled if not grid.hidden] or filled
    chosen = [grid for grid in filled if key(grid.sheet) == key(options.sheet)] if options.sheet else shown
    headed = {grid: row for grid in chosen if (row := _header_row(grid, options)) is not None}
    headed = headed or {chosen[0]: _widest_row(chosen[0])}
    for grid in chosen:
        if grid not in headed and any(looks_like_limits(cell) for row in grid.head for cell in row):
            # It may be parts under another header, so its columns are asked about.
            headed[grid] = _widest_row(grid)
    for grid in filled:
        if grid not in headed:
            notes.append(Message("master.sheet-not-read", "this sheet was not read", grid.at()))
    tables = [Table(grid, row, options) for grid, row in headed.items()]
    return tables, notes + [note for table in tables for note in table.notes]


def offered_names() -> list[str]:
    """List what a column can be assigned to, besides a characteristic of any other name."""
    return [IGNORE, *HEADERS.values(), "L0", "De", "Di", "R", "e1", "e2", "F1", "F1 length", "F2", "F2 length"]
