"""Where the table is in a study's sheet: its header row, and the columns under it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median_high

from springqc.base.errors import InputError, choices
from springqc.base.messages import Message
from springqc.measurements.formats.grid import HEAD_ROWS, Grid, Row, cell_at, text_of
from springqc.measurements.layouts.headers import is_unit, same_header
from springqc.measurements.values.numbers import MISSING, parse_number
from springqc.studies import words
from springqc.studies.remedies import NO_COLUMN
from springqc.studies.words import Role

#: A header may stand on this many rows above its last: the operators, and a word such as "Trial".
_ROWS_ABOVE = 2
#: A row with less than this share of the numbers of the best candidate under it is a title, whatever its words.
_LEAST_SHARE = 0.25


def is_reading(text: str) -> bool:
    """Tell whether a cell holds a number, bare or with a unit."""
    number = parse_number(text)
    return number is not None and (not number.unit or is_unit(number.unit))


def is_empty(text: str) -> bool:
    return text.casefold() in MISSING


@dataclass(frozen=True, eq=False)
class Column:
    """A column of the table, with its cells in the rows that hold numbers."""

    index: int
    header: str
    cells: list[str]

    @property
    def name(self) -> str:
        """What messages call it, and what the user may call it."""
        return self.header or self.number

    @property
    def number(self) -> str:
        """Its place, written so that it cannot be taken for a header such as "2"."""
        return f"#{self.index + 1}"

    @cached_property
    def levels(self) -> Counter[str]:
        return Counter(text for text in self.cells if not is_empty(text))

    @cached_property
    def is_numeric(self) -> bool:
        return 2 * sum(map(is_reading, self.cells)) > len(self.cells)

    @cached_property
    def is_counter(self) -> bool:
        """Whether it numbers the rows, in any order."""
        numbers = sorted(int(text.rstrip(".")) for text in self.cells if text.rstrip(".").isdecimal())
        if 2 * len(numbers) <= len(self.cells) or len(set(numbers)) < len(numbers):
            return False
        return numbers[0] <= 1 and numbers[-1] < 2 * len(numbers)

    @cached_property
    def is_grouping(self) -> bool:
        """Whether it sorts the rows into groups, as the names of operators and the numbers of parts do."""
        # A stray cell, such as a mistyped label or a note, must not hide the operators.
        groups = {text: size for text, size in self.levels.items() if size > 1}
        numbers = [text for text in groups if is_reading(text)]
        if not all(text.isdecimal() for text in numbers):
            return False
        if len(groups) < 2 or 2 * sum(groups.values()) <= self.levels.total():
            return self._labels_only_its_first_rows()
        counts_from_one = all(int(text) <= len(self.levels) for text in numbers)
        return counts_from_one or set(self.levels.values()) == {max(groups.values())}

    def _labels_only_its_first_rows(self) -> bool:
        """Tell whether it has a name or a running number at the head of each group, and is empty below."""
        if len(self.levels) < 2 or 2 * self.levels.total() > len(self.cells) or not self.cells[0]:
            return False
        starts = [row for row, text in enumerate(self.cells) if text]
        is_even = len({end - start for start, end in pairwise([*starts, len(self.cells)])}) == 1
        return is_even and all(text.isdecimal() for text in self.levels if is_reading(text))


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    #: All rows of the sheet.
    rows: list[Row]
    #: The header's last row; -1 where the sheet begins with its readings.
    top: int

    def text(self, row: int, column: int) -> str:
        return cell_at(self.rows[row], column) if row >= 0 else ""

    @property
    def body(self) -> range:
        return range(self.top + 1, len(self.rows))

    @cached_property
    def above(self) -> list[int]:
        """The rows that may belong to the header, from the nearest upwards."""
        found = []
        for row in range(self.top - 1, max(self.top - 1 - _ROWS_ABOVE, -1), -1):
            if not any(self.rows[row]):
                break
            found.append(row)
        return found

    @cached_property
    def columns(self) -> list[Column]:
        filled = [self.rows[row] for row in self.body if _is_typical(self.rows[row])]
        if filled:
            usual = median_high(sum(map(is_reading, row)) for row in filled)
            filled = [row for row in filled if 2 * sum(map(is_reading, row)) >= usual]
        width = max(map(len, self.rows))
        return [Column(i, self._header(i), [cell_at(row, i) for row in filled]) for i in range(width)]

    def _header(self, column: int) -> str:
        texts = (self.text(row, column) for row in (self.top, *self.above[:1]))
        header = next(filter(None, texts), "")
        # pandas tells repeated headers apart as A, A.1 and A.2.
        name, _, suffix = header.rpartition(".")
        is_repeated = name and suffix.isdecimal() and name in self.rows[self.top][:column]
        return name if is_repeated else header

    def told(self, given: Mapping[str, str]) -> dict[Role, list[Column]]:
        """Find the columns that the user has named: by header or by number, and several with commas between."""
        found: dict[Role, list[Column]] = {}
        for role in words.ROLES:
            if role not in given:
                continue
            if whole := self._headed(given[role]):
                found[role] = whole
            elif role == "operator" and given[role].casefold() == NO_COLUMN:
                found[role] = []
            else:
                found[role] = [column for name in given[role].split(",") for column in self._called(name.strip())]
        chosen = [column for columns in found.values() for column in columns]
        if twice := [column.name for column in chosen if chosen.count(column) > 1]:
            raise InputError(
                Message("study.column-twice", 'the column "{name}" is given twice; give it once', name=twice[0])
            )
        return found

    def _headed(self, name: str) -> list[Column]:
        exact = [x for x in self.columns if x.header and same_header(name, x.header)]
        return exact or [x for x in self.columns if x.header and same_header(name, words.without_its_unit(x.header))]

    def _called(self, name: str) -> list[Column]:
        if found := self._headed(name):
            return found
        if found := [column for column in self.columns if column.number in (name, f"#{name}")]:
            return found
        known = choices(name, [column.name for column in self.columns])
        raise InputError(
            Message("study.no-such-column", 'has no column "{name}"; {known}', self.grid.at(), name=name, known=known)
        )


def _is_typical(row: Row) -> bool:
    return any(map(is_reading, row)) and not any(words.is_calculated(text) for text in row[:2] if text)


def table_of(grid: Grid, told: Mapping[str, str], fewest_headers: int) -> Table:
    """Find the table of a sheet, under any titles. Its header has at least `fewest_headers` cells."""
    rows = [[text_of(cell) for cell in row] for row in grid.records()]
    starts = [i for i in range(min(len(rows), HEAD_ROWS)) if _is_header(rows, i, fewest_headers)]
    numbers = [sum(map(is_reading, row)) for row in rows]
    under = {top: sum(numbers[top + 1 : end]) for top, end in pairwise([-1, *starts, len(rows)])}
    likely = [top for top, found in under.items() if found >= _LEAST_SHARE * max(under.values())]

    def known_words(top: int) -> tuple[int, int]:
        header = rows[top] if top >= 0 else []
        named = sum(any(same_header(name, text) for text in header) for name in told.values())
        return named, len({words.role_of(text) for text in header} - {None})

    top = max(likely, key=lambda top: (known_words(top), under[top]))
    # A form repeats its header for each operator, and begins at the first.
    if top >= 0:
        top = next(i for i in range(top + 1) if _is_alike(rows[i], rows[top]))
        _make_room_for_row_names(grid, rows, top)
    return Table(grid, rows, top)


def _is_alike(row: Row, header: Row) -> bool:
    """Tell whether a row repeats a header, but for the operator in its first cell or the name of the readings."""
    if row == header or (len(list(filter(None, header[1:]))) > 1 and row[1:] == header[1:]):
        return True
    labels = [i for i, text in enumerate(header) if words.role_of(text) in ("operator", "part")]
    return len(labels) > 1 and all(cell_at(row, i) == header[i] for i in labels)


def _make_room_for_row_names(grid: Grid, rows: list[Row], top: int) -> None:
    """Move a header that R has written without a cell over the rows' numbers. Stray commas could look the same."""
    body = [row for row in rows[top + 1 :] if any(row)]
    if grid.separator in ("", ",") or not body:
        return
    is_one_short = all(len(row) == len(rows[top]) + 1 and row[-1] for row in body)
    if is_one_short and [row[0] for row in body] == [str(i + 1) for i in range(len(body))]:
        rows[top].insert(0, "")


def _is_header(rows: list[Row], index: int, fewest: int) -> bool:
    """Tell whether a row could be the last of a header: it has only words, or numbers that count its columns."""
    row = rows[index]
    filled = [text for text in row if not is_empty(text)]
    if len(filled) < fewest or all(is_unit(text.strip("()[]")) and len(text) > 1 for text in filled):
        return False
    numeric = [i for i, text in enumerate(row) if is_reading(text)]
    if numeric:
        return _counts_its_columns(row, numeric, rows[index - 1] if index else [])
    neighbours = [x for x in rows[max(index - 1, 0) : index + 2] if any(map(is_reading, x))]
    return not any(text and cell_at(other, i) == text for other in neighbours for i, text in enumerate(row))


def _counts_its_columns(row: Row, numeric: list[int], before: Row) -> bool:
    if len(numeric) < 2 or not all(row[i].isdecimal() for i in numeric):
        return False
    numbers = [int(row[i]) for i in numeric]
    over = [cell_at(before, i) for i in numeric]
    has_own_header = all(over) and len(set(over)) == len(over)
    if has_own_header or all(map(is_reading, over)):
        return False
    is_named = any(words.role_of(text) or len(words.roles_in(text)) > 1 for text in row if not words.has_digit(text))
    if is_named:
        return all(later > earlier or later == 1 for earlier, later in pairwise(numbers))
    return numbers[:2] == [1, 2] and all(later in (earlier + 1, 1) for earlier, later in pairwise(numbers))
