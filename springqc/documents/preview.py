"""A file as it was read: each cell in its place, with its role, and with the questions that are about it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from springqc.base.errors import SpringQCError
from springqc.base.files import File
from springqc.base.messages import Place
from springqc.doubts import Inquiry
from springqc.inspection.request import Request
from springqc.inspection.result import Inspection
from springqc.measurements.assigning import likely_headers
from springqc.measurements.formats.grid import Grid
from springqc.measurements.formats.opening import grids_of
from springqc.measurements.forms.yes_or_no import is_yes_or_no
from springqc.measurements.layouts.model import Layout, Role
from springqc.measurements.lot import LotReader
from springqc.measurements.targets import Targets
from springqc.measurements.values.columns import BOUND
from springqc.measurements.values.numbers import MISSING
from springqc.tolerances import limits

#: The largest sample is shown whole. Of anything larger, the beginning shows how it was understood.
_MOST_ROWS, _MOST_COLUMNS = 2000, 60
#: Of a file with no table that fits, such as a curve.
_GLIMPSE = 12
#: A workbook has its table on one of so many sheets.
_MOST_SHEETS = 10

At = tuple[int, int]


@dataclass
class Shown:
    text: str
    role: Role | None
    #: Whether it stands among the readings and is none.
    unreadable: bool = False
    fails: bool = False
    #: The numbers of the open questions that are about it.
    questions: list[int] = field(default_factory=list)


@dataclass
class SheetAsRead:
    where: str
    sheet: str
    #: By row and column, as the file counts them.
    cells: dict[At, Shown] = field(default_factory=dict)
    whole: bool = True

    @property
    def rows(self) -> list[int]:
        return sorted({row for row, _ in self.cells})

    @property
    def columns(self) -> list[int]:
        return sorted({column for _, column in self.cells})[:_MOST_COLUMNS]

    @property
    def roles(self) -> list[Role]:
        used = {cell.role for cell in self.cells.values()}
        return [role for role in Role if role in used]

    def label_of(self, column: int) -> str:
        """The role of most of a column's cells, in a word, for whoever cannot tell the colours apart."""
        roles = [x.role for (_, own), x in self.cells.items() if own == column and x.role in _OF_COLUMNS]
        return max(roles, key=roles[:200].count).value if roles else ""


_OF_COLUMNS = (Role.ID, Role.READING, Role.REMARK, Role.BYSTANDER, Role.UNKNOWN)


@dataclass
class FileAsRead:
    file: File
    sheets: list[SheetAsRead]
    #: What a characteristic could be assigned to.
    headers: list[str]


def as_read(request: Request, file: File, result: Inspection | None) -> FileAsRead:
    """`result` is that of the whole lot. A file that cannot be read is shown as far as it was understood."""
    inquiry = Inquiry(request.part.subject, request.answers.keeping(request.part.answers))
    sheets: dict[str, SheetAsRead] = {}
    headers = []
    with suppress(SpringQCError):
        reader = LotReader(request.part, limits(request.part), request.options, inquiry, request.stored_forms)
        with suppress(SpringQCError):
            reader.read([file])
        for layout in reader.layouts:
            sheet = sheets.setdefault(layout.grid.where, SheetAsRead(layout.grid.where, layout.grid.sheet))
            _fill(sheet, layout, reader.context.targets)
            _mark_failing(sheet, layout, result)
            headers += [series.header for series in layout.series if series.header]
        if not sheets:
            grids = grids_of(file, request.options.encoding)
            sheets, headers = {grid.where: _glimpse(grid, _GLIMPSE) for grid in grids[:3]}, likely_headers(grids)
    for number, doubt in enumerate(result.open_doubts if result else (), 1):
        places = [doubt.where.place, *doubt.where.place.also] if doubt.where.place else []
        for sheet in sheets.values():
            own = [place for place in places if (place.file, place.sheet) == (file.name, sheet.sheet)]
            for at in {at for place in own for at in _cells_in(place, sheet)}:
                sheet.cells[at].questions.append(number)
    return FileAsRead(file, list(sheets.values()), list(dict.fromkeys(headers)))


def _fill(sheet: SheetAsRead, layout: Layout, targets: Targets) -> None:
    read = [targets[series.match.name] for series in layout.read if series.match]
    has_attributes = any(target.words is not None for target in read)
    for row, column, text, role in layout.roles(_MOST_ROWS):
        plain = BOUND.sub("", text)
        readable = text.casefold() in MISSING or plain.casefold() == "nil" or any(x.reads(plain) for x in read)
        readable = readable or (has_attributes and is_yes_or_no(text))
        sheet.cells[row, column] = Shown(text, role, role is Role.READING and not readable)
    sheet.whole &= len(layout.body.rows) <= _MOST_ROWS


def _mark_failing(sheet: SheetAsRead, layout: Layout, result: Inspection | None) -> None:
    ids = range(1, layout.count + 1) if layout.ids is None else layout.ids[:_MOST_ROWS]
    places = {str(spring): place for place, spring in enumerate(ids[:_MOST_ROWS])}
    for finding in result.nonconforming[:_MOST_ROWS] if result and not result.open_doubts else ():
        for at in layout.places_of(
            finding["characteristic"], [places[finding["id"]]] if finding["id"] in places else []
        ):
            if at in sheet.cells:
                sheet.cells[at].fails = True


def beginnings(file: File, encoding: str | None, rows: int) -> list[SheetAsRead]:
    """Give the first rows of each of a file's sheets, with no roles. A file that cannot be opened has none."""
    try:
        return [_glimpse(grid, rows) for grid in grids_of(file, encoding)[:_MOST_SHEETS]]
    except SpringQCError:
        return []


def _glimpse(grid: Grid, rows: int) -> SheetAsRead:
    cells = {
        (grid.number(row), grid.column_number(column)): Shown(text, None)
        for row, texts in enumerate(grid.head[:rows])
        for column, text in enumerate(texts)
        if text
    }
    return SheetAsRead(grid.where, grid.sheet, cells, len(grid.head) <= rows)


def _cells_in(place: Place, sheet: SheetAsRead) -> Iterator[At]:
    """Give the cells that a place names. A whole column does not reach into the title above it."""
    rows = set(place.rows)
    columns = set(place.columns)
    if not rows and not columns:
        return
    for (row, column), cell in sheet.cells.items():
        in_rows = row in rows if rows else cell.role is not Role.TITLE
        if in_rows and (not columns or column in columns):
            yield row, column
