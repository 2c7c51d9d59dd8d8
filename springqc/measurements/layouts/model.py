"""The role of every cell of a lot sheet. Roles are kept by row and by column, so that a million rows stay fast."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from springqc.base.messages import Message
from springqc.measurements.formats.grid import Block, Grid, Row, text_of
from springqc.measurements.formats.spans import Span, lines_span
from springqc.measurements.forms.model import Way
from springqc.measurements.layouts.headers import Match
from springqc.measurements.readings import Cells, Flags


class Role(StrEnum):
    TITLE = "title"
    HEADER = "header"
    UNIT = "unit"
    LIMIT = "limit"
    ID = "id"
    READING = "reading"
    SUMMARY = "summary"
    REMARK = "remark"
    BYSTANDER = "bystander"
    UNKNOWN = "unknown"


@dataclass(eq=False)
class Series:
    """The cells under one header: a column, or in a table with one row a reading the rows of one characteristic."""

    header: str
    column: int
    role: Role = Role.UNKNOWN
    #: Its rows of the layout's body.
    rows: slice | Cells = field(default_factory=lambda: slice(None))
    match: Match | None = None
    #: What a units row or a units column says of it.
    unit: str = ""
    #: Which of the vocabulary's LIMITS it holds, in a table with one row a reading.
    kind: str = ""

    @property
    def name(self) -> str:
        """What a form knows it by. Columns with no header must be told apart, or a tick could move unheard."""
        return self.header if self.header or self.role is Role.ID else str(self.column + 1)


class Line(NamedTuple):
    """A row that is no spring."""

    grid: Grid
    row: int
    cells: Row
    role: Role
    #: The columns whose cells the role accounts for. The others are text like any remark.
    explained: Collection[int] = ()
    #: Whether it has a cell for each of the table's columns, as a row of limits or of instruments has.
    in_table: bool = False
    #: Of such a row: the column of its label, and the columns that hold readings.
    label: int | None = None
    measured: Collection[int] = ()
    #: Which of the vocabulary's LIMITS or SUMMARIES it holds, and whether its numbers alone say so.
    kind: str = ""
    is_proposed: bool = False
    #: False for a comment or a text box.
    in_cells: bool = True


def span_of(lines: Sequence[Line]) -> Span:
    """Name lines that may be of several grids of one sheet, such as a turned table and the rows below it."""
    rows = tuple(line.grid.number(line.row) for line in lines if not line.grid.across)
    columns = tuple(line.grid.number(line.row) for line in lines if line.grid.across)
    named_rows = lines_span(rows, len(rows), across=False)
    if not columns:
        return named_rows
    named_columns = lines_span(columns, len(columns), across=True)
    if not rows:
        return named_columns
    return Span.of(Message("cells.both-ways", "{columns} and {rows}", columns=named_columns, rows=named_rows), rows)


class Stated(NamedTuple):
    """A limit, a nominal value or a statistic that the sheet gives for a characteristic."""

    name: str
    #: One of the vocabulary's LIMITS or SUMMARIES, or "test_point".
    kind: str
    text: str
    unit: str
    #: Words its cells, which is needed only where it is asked about.
    naming: Callable[[], Span]
    #: Its row of the grid, where it stands in a row of such figures.
    row: int | None = None

    @property
    def cells(self) -> Span:
        return self.naming()


@dataclass(eq=False)
class Layout:
    """`grid` is turned where the springs run across the file, so that here a spring never has a column."""

    grid: Grid
    #: The rows that may be springs.
    body: Block
    series: list[Series]
    #: Each spring's id as it is written; None where the sheet has none.
    ids: Cells | None
    #: Whether a header says that these are the ids. Otherwise they only look like it.
    named: bool
    #: The spring of each row of the body, where a spring has several rows.
    springs: Cells | None = None
    #: The springs whose cells are all empty.
    unfilled: Flags | None = None
    #: Whether the ids are known to be alike, so that none is odd.
    regular: bool = False
    #: Whether the file is a report on one spring, and its name that spring's id.
    one_piece: bool = False
    lines: list[Line] = field(default_factory=list)
    stated: list[Stated] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    #: The springs that were left out of the lot, by an answer or as another part's.
    dropped: Flags | None = None
    #: The headers that give a table with one row a reading its structure, by their roles.
    roles_by_header: dict[str, str] = field(default_factory=dict)

    @property
    def way(self) -> Way:
        if self.springs is not None:
            return "readings"
        return "columns" if self.grid.across else "rows"

    @property
    def pages(self) -> int:
        """How often its header stands."""
        first = self.body.rows[0] if len(self.body.rows) else 0
        return 1 + sum(x.role is Role.HEADER and x.grid is self.grid and x.row > first for x in self.lines)

    @property
    def count(self) -> int:
        return len(self.body.rows if self.ids is None else self.ids)

    @property
    def read(self) -> list[Series]:
        return [series for series in self.series if series.role is Role.READING]

    @property
    def unread(self) -> list[Series]:
        return [series for series in self.series if series.role not in (Role.READING, Role.ID, Role.HEADER)]

    def cells(self, series: Series) -> Cells:
        return self.body.columns[series.column][series.rows]

    def springs_of(self, rows: slice | Cells) -> Cells:
        return (np.arange(len(self.body.rows)) if self.springs is None else self.springs)[rows]

    def rows_of(self, springs: Cells | list[int], series: Series | None = None) -> Cells:
        """In the grid."""
        if self.springs is None:
            return self.body.rows[springs]
        rows = slice(None) if series is None else series.rows
        return self.body.rows[rows][np.isin(self.springs[rows], springs)]

    def places_of(self, name: str, springs: list[int]) -> Iterator[tuple[int, int]]:
        """In the file, of these springs' readings of a characteristic."""
        for series in (series for series in self.read if series.match and series.match.name == name):
            yield from (placed(self.grid, int(row), series.column) for row in self.rows_of(springs, series))

    def roles(self, most: int) -> Iterator[tuple[int, int, str, Role]]:
        """Each cell's row and column in the file, its text and its role, down to `most` rows of the body."""
        for line in self.lines:
            for column, text in enumerate(line.cells):
                role = line.role if not line.explained or column in line.explained else Role.REMARK
                if text:
                    yield *placed(line.grid, line.row, column), text, role
        first = np.arange(min(most, len(self.body.rows)))
        for series in self.series:
            rows = first[series.rows] if isinstance(series.rows, slice) else series.rows[series.rows < most]
            for row, spring in zip(rows.tolist(), self.springs_of(rows).tolist(), strict=True):
                if text := text_of(self.body.columns[series.column][row]):
                    role = Role.UNKNOWN if self.dropped is not None and self.dropped[spring] else series.role
                    yield *placed(self.grid, int(self.body.rows[row]), series.column), text, role


def placed(grid: Grid, row: int, column: int) -> tuple[int, int]:
    """Give a cell's row and column as the file counts them."""
    at = grid.number(row), grid.column_number(column)
    return (at[1], at[0]) if grid.across else at


class Fit(NamedTuple):
    """A layout's word that it can read a grid."""

    #: The answer that picks it, where another fits as well.
    name: str
    #: How it would read the grid, for that question.
    meaning: Message
    #: The rows of the grid on which it rests.
    rows: list[int]
    lay_out: Callable[[], list[Layout]]
    #: How many of the part's characteristics it finds, and whether it finds the springs' ids.
    found: int = 0
    has_ids: bool = False
