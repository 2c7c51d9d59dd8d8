"""How messages name a grid and its cells."""

from typing import Self

from springqc.base.errors import some
from springqc.base.messages import Message, Place

#: The code of the words that name one sheet of a workbook that has several.
SHEET_OF_FILE = "source.sheet"
#: So many rows are named, and the rest are counted.
_NAMED = 10

Numbers = tuple[int, ...]


class Span(Message):
    """The words for some cells, which also know those cells' rows and columns as the file counts them."""

    rows: Numbers
    columns: Numbers

    @classmethod
    def of(cls, words: Message, rows: Numbers = (), columns: Numbers = (), across: bool = False) -> Self:
        """With `across`, the rows and columns are those of a turned grid."""
        span = cls(words.code, words.template, None, **words.arguments)
        span.rows = tuple(int(number) for number in (columns if across else rows) if number)
        span.columns = tuple(int(number) for number in (rows if across else columns) if number)
        return span


def sheet_of_file(file: str, sheet: str) -> Message:
    return Message("source.sheet", "{file}, sheet {sheet}", file=file, sheet=sheet)


def place_of(where: str) -> Place:
    """Give the place of a whole grid, from its file's name or from the message that names it."""
    if not isinstance(where, Message):
        return Place(where)
    return Place(str(where.arguments.get("file", "")), str(where.arguments.get("sheet", "")), source=where)


def lines_span(numbers: Numbers, total: int, across: bool) -> Span:
    """Name `total` rows of a grid, of which the first have these numbers in the file."""
    shown = some(numbers[:_NAMED])
    if total > _NAMED:
        shown = Message("list.cut", "{items} and {more} more", items=shown, more=total - _NAMED)
    if not any(numbers[:_NAMED]):
        words = Message("cells.description", "the description")
    elif across and total > 1:
        words = Message("cells.columns", "columns {numbers}", numbers=shown)
    elif across:
        words = Message("cells.column", "column {name}", name=shown)
    elif total > 1:
        words = Message("cells.rows", "rows {numbers}", numbers=shown)
    else:
        words = Message("cells.row", "row {name}", name=shown)
    return Span.of(words, numbers, (), across)


def field_span(header: str, rows: Numbers, columns: Numbers, across: bool) -> Span:
    if across:
        return Span.of(Message("cells.row", "row {name}", name=header), rows, columns, across)
    return Span.of(Message("cells.column", "column {name}", name=header), rows, columns)


def crossed(rows: Span, columns: Span) -> Span:
    """Name the cells in which these rows and columns of the file meet."""
    words = Message("cells.crossed", "{rows}, {columns}", rows=rows, columns=columns)
    return Span.of(words, rows.rows, columns.columns)
