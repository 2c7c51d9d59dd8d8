"""The rows and columns of a text file or a worksheet."""

import hashlib
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import islice, repeat
from typing import Literal

import numpy as np

from springqc.base.arrays import factorized
from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message, Place
from springqc.measurements.formats.spans import SHEET_OF_FILE, Span, crossed, field_span, lines_span, place_of
from springqc.measurements.options import Mark
from springqc.measurements.readings import Cells, Flags

MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 50_000_000
#: How far down a header is looked for.
HEAD_ROWS = 300

#: A place keeps the numbers of so many rows, which is as many as a person is shown.
_PLACED_ROWS = 2000

#: Stands in a cell whose formula was never worked out.
UNCALCULATED = "(formula)"

Row = list[str]
#: A cell's row and column, from 0.
At = tuple[int, int]
#: "unseen" is under a merged cell, or hidden by its format. "ruled" is under a conditional format that would strike it
#: through or hide it, and whose condition could not be worked out.
Flaw = Literal["struck", "invalid", "uncalculated", "unseen", "ruled"]

_FORMULA = re.compile(r"['\s]*[-=+@]|'*[\t\r]")


def check_size(where: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        fault = Message(
            "file.too-many-rows",
            "the file has more than the limit of {limit} rows; check that it is the right file",
            limit=f"{MAX_ROWS:,}",
        )
    elif columns > MAX_COLUMNS:
        fault = Message(
            "file.too-many-columns",
            "the file has more than the limit of {limit} columns; check that it is the right file",
            limit=f"{MAX_COLUMNS:,}",
        )
    elif rows * columns > MAX_CELLS:
        fault = Message(
            "file.too-many-cells",
            "the file has more than the limit of {limit} cells; check that it is the right file",
            limit=f"{MAX_CELLS:,}",
        )
    else:
        return
    raise InputError(fault.at(place_of(where)))


def text_of(cell: object) -> str:
    """A cell as it would be typed.

    >>> text_of(7.0), text_of(" a "), text_of(float("nan"))
    ('7', 'a', '')
    """
    if isinstance(cell, float):
        return "" if cell != cell else f"{cell:.15g}"
    return str(cell).strip()


def cell_at(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def coded(cells: Cells) -> tuple[Cells, list[str]]:
    """The different texts of a column, and which of them each cell has. Rules look at each text once."""
    codes, distinct = factorized(cells)
    merged, texts = factorized(np.array([text_of(cell) for cell in distinct], dtype=object))
    return merged[codes], list(texts)


def blank(cells: Cells) -> Flags:
    if cells.dtype == np.float64:
        return np.asarray(np.isnan(cells))
    codes, distinct = factorized(cells)
    return np.array([not text_of(cell) for cell in distinct], dtype=bool)[codes]


def escaped(text: str) -> str:
    """For a CSV file: text that a spreadsheet would run as a formula gets the apostrophe that keeps it text."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescaped(text: str) -> str:
    """
    >>> unescaped(escaped("=1+1")), unescaped("'s")
    ('=1+1', "'s")
    """
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


@dataclass
class Block:
    """Rows under a header. A column is float64 where it was read as numbers; else its cells are text or floats."""

    columns: list[Cells]
    #: Each row's place in the grid, from 0.
    rows: Cells
    #: The columns that are known to hold no text twice.
    distinct: Collection[int] = ()
    #: Those that are known to hold nothing but whole numbers with no zero in front, as text.
    numbered: Collection[int] = ()

    def is_distinct(self, cells: Cells) -> bool:
        return any(self.columns[i] is cells for i in self.distinct)

    def take(self, keep: Flags) -> "Block":
        return self if keep.all() else replace(self, columns=[x[keep] for x in self.columns], rows=self.rows[keep])

    def row(self, index: int) -> Row:
        return [text_of(column[index]) for column in self.columns]


@dataclass
class Looks:
    """What a sheet shows besides its values."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    flaws: dict[At, Flaw] = field(default_factory=dict)
    comments: dict[At, str] = field(default_factory=dict)
    #: The last cell of each merged range, by its first.
    merged: dict[At, At] = field(default_factory=dict)
    #: The text of each box that floats over the cells, and of the page's header and footer.
    boxes: list[str] = field(default_factory=list)
    #: The formulas whose stored results the file does not vouch for.
    stale: set[At] = field(default_factory=set)
    #: What a number's format shows beside it, where that is no known unit.
    words: dict[At, str] = field(default_factory=dict)
    #: How many digits a number's format shows, where it fills them up with zeros in front.
    digits: dict[At, int] = field(default_factory=dict)

    def moved(self, rows: dict[int, int], columns: dict[int, int]) -> "Looks":
        """With the rows and columns in new places. Those that have none are left out."""

        def stays(at: At) -> bool:
            return at[0] in rows and at[1] in columns

        return Looks(
            {rows[row] for row in self.hidden_rows if row in rows},
            {columns[column] for column in self.hidden_columns if column in columns},
            {(rows[r], columns[c]): flaw for (r, c), flaw in self.flaws.items() if stays((r, c))},
            {(rows[r], columns[c]): text for (r, c), text in self.comments.items() if stays((r, c))},
            {
                (rows[a[0]], columns[a[1]]): (rows.get(b[0], rows[a[0]]), columns.get(b[1], columns[a[1]]))
                for a, b in self.merged.items()
                if stays(a)
            },
            self.boxes,
            {(rows[r], columns[c]) for r, c in self.stale if stays((r, c))},
            {(rows[r], columns[c]): text for (r, c), text in self.words.items() if stays((r, c))},
            {(rows[r], columns[c]): least for (r, c), least in self.digits.items() if stays((r, c))},
        )

    def turned(self) -> "Looks":
        return Looks(
            self.hidden_columns,
            self.hidden_rows,
            {(c, r): flaw for (r, c), flaw in self.flaws.items()},
            {(c, r): text for (r, c), text in self.comments.items()},
            {(a[1], a[0]): (b[1], b[0]) for a, b in self.merged.items()},
            self.boxes,
            {(c, r) for r, c in self.stale},
            {(c, r): text for (r, c), text in self.words.items()},
            {(c, r): least for (r, c), least in self.digits.items()},
        )


@dataclass(eq=False)
class Grid:
    """Cells that are already apart, as in a worksheet. A number is a float; all else is text."""

    #: The file's name, or a message that names the file and its sheet.
    where: str
    cells: Sequence[Sequence[object]] = ()
    separator: str = ""
    notes: list[Message] = field(default_factory=list)
    looks: Looks = field(default_factory=Looks)
    #: Whether rows and columns are the other way round in the file.
    across: bool = False
    #: Each row's and column's number in the file, where empty stretches were closed up or the grid was turned.
    row_numbers: Sequence[int] = ()
    column_numbers: Sequence[int] = ()
    file: File | None = None
    sheet: str = ""
    hidden: bool = False
    #: Whether its limits are a measuring machine's own settings, which matter only where they would fail a reading.
    own_limits: bool = False

    @cached_property
    def head(self) -> list[Row]:
        return [[text_of(cell) for cell in row] for row in islice(self.records(), HEAD_ROWS)]

    @cached_property
    def worded(self) -> dict[int, Row]:
        """The rows of the head that have more than bare numbers."""
        return {i: row for i, row in enumerate(self.head) if "".join(row).strip("0123456789.,+-")}

    @cached_property
    def digest(self) -> str:
        own = self.file.digest if self.file else hashlib.sha256(ascii(self.cells).encode()).hexdigest()
        return own + self.sheet

    def forget(self) -> None:
        """Drops what can be worked out again, which is slow to hand from one process to another."""
        for name in ("head", "worded", "_line_widths"):
            vars(self).pop(name, None)

    @property
    def line(self) -> str:
        """What a row of this grid is in the file."""
        return "column" if self.across else "row"

    def number(self, row: int) -> int:
        return self.row_numbers[row] if self.row_numbers else int(row) + 1

    def column_number(self, column: int) -> int:
        return self.column_numbers[column] if column < len(self.column_numbers) else column + 1

    @property
    def is_one_of_several_sheets(self) -> bool:
        return isinstance(self.where, Message) and self.where.code == SHEET_OF_FILE

    def _numbers(self, rows: Sequence[int] | Cells) -> tuple[int, ...]:
        return tuple(self.number(row) for row in rows[:_PLACED_ROWS])

    def lines(self, rows: Sequence[int] | Cells) -> Span:
        """Name these rows as the file has them.

        >>> Grid("").lines([3, 6])
        'rows 4, 7'
        """
        return lines_span(self._numbers(rows), len(rows), self.across)

    def field(self, header: str, column: int | None = None, rows: Sequence[int] | Cells = ()) -> Span:
        """Name a column by its header. `rows` are given where the header stands for only some of its cells."""
        columns = () if column is None else (self.column_number(column),)
        return field_span(header, self._numbers(rows), columns, self.across)

    def place(self, rows: Sequence[int] | Cells, header: str, column: int | None = None) -> Span:
        """Name the cells of these rows under a header."""
        lines = self.lines(rows)
        field = self.field(header, column)
        return crossed(field, lines) if self.across else crossed(lines, field)

    def at(self, cells: str = "") -> Place:
        """Give the place of these cells, or of the whole grid, for a message about them."""
        place = replace(place_of(self.where), cells=cells)
        if self.sheet:
            place = replace(place, sheet=self.sheet, source=self.where)
        return replace(place, rows=cells.rows, columns=cells.columns) if isinstance(cells, Span) else place

    def at_row(self, row: int) -> Place:
        return self.at(self.lines([row]))

    def records(self) -> Iterator[Sequence[object]]:
        return iter(self.cells)

    def numbers(self, start: int, width: int, wanted: Collection[int], mark: Mark) -> Block | None:
        """The rows from `start` on, if the `wanted` columns can be read at once because they hold only numbers."""
        return None

    def widths(self) -> Cells:
        """How many cells each row has."""
        return np.array([len(row) for row in self.records()], dtype=int)

    def block(self, start: int, width: int = 0) -> Block:
        """The rows from `start` on, cell by cell, in at least `width` columns."""
        rows = list(islice(self.records(), start, None))
        widest = max([width, *map(len, rows)])
        check_size(self.where, len(rows), widest)
        cells = np.empty((len(rows), widest), dtype=object)
        if rows and widest:
            cells[:] = [row if len(row) == widest else [*row, *repeat("", widest - len(row))] for row in rows]
        return Block(list(cells.T), np.arange(start, start + len(rows)))

    def with_cells(self, cells: Sequence[Sequence[object]]) -> "Grid":
        """Give this grid with other cells in the same places."""
        plain = Grid(**{own.name: getattr(self, own.name) for own in fields(Grid)})
        return replace(plain, cells=cells)

    def part(self, start: int, stop: int | None) -> "Grid":
        """These rows, as a grid of their own."""
        cells = list(islice(self.records(), start, stop))
        rows = {row: row - start for row in range(start, start + len(cells))}
        looks = self.looks.moved(rows, {i: i for i in range(max(map(len, cells), default=0))})
        numbers = [self.number(row) for row in rows]
        return Grid(
            self.where, cells, self.separator, [], looks, False, numbers, self.column_numbers, self.file, self.sheet
        )

    def beside(self, start: int, stop: int | None) -> "Grid":
        """With only these columns filled, in the same places."""
        cells = [[*[""] * start, *row[start:stop]] for row in self.records()]
        return Grid(
            self.where, cells, "", [], self.looks, False, self.row_numbers, self.column_numbers, self.file, self.sheet
        )

    def turned(self, cells: list[list[object]], rows: list[int], columns: list[int]) -> "Grid":
        """A grid of `cells` whose rows are these `columns` of this one, and whose columns are these `rows`."""
        places = ({old: new for new, old in enumerate(olds)} for olds in (rows, columns))
        return replace(
            Grid(self.where, cells, self.separator, [], self.looks.moved(*places).turned(), True),
            row_numbers=[self.column_number(column) for column in columns],
            column_numbers=[self.number(row) for row in rows],
            file=self.file,
            sheet=self.sheet,
        )
