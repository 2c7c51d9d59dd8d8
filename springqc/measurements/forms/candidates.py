"""The series of numbers in a grid, each under the words that head it. They are found by structure alone."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from springqc.measurements.formats.grid import Grid, Row, cell_at
from springqc.measurements.forms.kinds import is_date
from springqc.measurements.forms.model import ColumnKind, Way
from springqc.measurements.layouts.columns import bare_name
from springqc.measurements.layouts.headers import is_unit, split_header, without_unit
from springqc.measurements.layouts.heading import joined_names
from springqc.measurements.layouts.ids import names_springs
from springqc.measurements.values.numbers import Number, is_number, parse_number
from springqc.measurements.values.specification import parse_specification
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.labels import LIMITS, figure_named

#: So many rows of words are tried as the header, and so many rows under it show what its columns hold.
_MOST_HEADERS, _SAMPLE_ROWS = 40, 60
#: How far from the left the names of the characteristics are looked for.
_LABEL_COLUMNS = 4
#: A row of a check sheet has this many readings at least. Fewer numbers may be a nominal value and its limits.
_FEWEST_ACROSS = 3
#: Between a header and its first spring there are no more rows of units, limits and instruments than this.
_ROWS_BEFORE_SPRINGS = 8


class Candidate(NamedTuple):
    header: str
    unit: str
    numbers: list[Number]
    #: The tolerances that the sheet writes beside it.
    stated: list[str]


class Table(NamedTuple):
    """One way of seeing a table in a grid."""

    way: Way
    candidates: list[Candidate]
    #: The headers of the columns that give it its structure, such as the ids.
    roles: dict[str, ColumnKind]


def tables_in(grid: Grid) -> Iterator[Table]:
    """Give every way in which a grid could be a table. The likelier come first."""
    headers = [index for index, row in grid.worded.items() if _could_be_a_header(row)][:_MOST_HEADERS]
    for index in headers:
        yield _with_a_row_for_each_spring(grid.head, index)
    for index in headers:
        yield from _with_a_row_for_each_reading(grid.head[index], grid.head[index + 1 : index + 1 + _SAMPLE_ROWS])
    for column in range(_LABEL_COLUMNS):
        yield _with_a_column_for_each_spring(grid.head, column)


def _is_words(text: str) -> bool:
    return any(map(str.isalpha, text)) and not _quantity(text) and not parse_specification(text)


def _quantity(text: str) -> Number | None:
    number = parse_number(text)
    return number if number and (not number.unit or is_unit(number.unit)) else None


def _could_be_a_header(row: Row) -> bool:
    filled = [text for text in row if text]
    worded = [text for text in filled if _is_words(text) and not is_unit(text.strip("()[]"))]
    has_values = any(is_number(text) or is_date(text) for text in filled)
    return 2 * len(worded) > len(filled) and not has_values


def _unit_of(header: str, beside: Sequence[str]) -> str:
    own = without_unit(split_header(header)).unit
    return own or next((text.strip("()[] ") for text in beside if is_unit(text.strip("()[] "))), "")


def _with_a_row_for_each_spring(head: list[Row], index: int) -> Table:
    below = [row for row in head[index + 1 : index + 1 + _SAMPLE_ROWS] if any(row)]
    joined = joined_names(head[index], below[0]) if below and below[0] is head[index + 1] else None
    names = joined or head[index]
    springs = [row for row in below if _begins_like_a_spring(row)]
    before = below[: below.index(springs[0])] if springs else []
    # A row that names every column by itself is the header, whatever stands above it.
    is_a_title = bool(joined and springs) and all(cell_at(below[0], i) for i, text in enumerate(springs[0]) if text)
    if not springs or is_a_title or len(before) > _ROWS_BEFORE_SPRINGS:
        return Table("rows", [], {})
    candidates: list[Candidate] = []
    roles: dict[str, ColumnKind] = {}
    for column, header in enumerate(names):
        cells = [text for row in springs if (text := cell_at(row, column))]
        beside = [cell_at(row, column) for row in before]
        numbers = list(filter(None, map(_quantity, cells)))
        if not header or not cells:
            continue
        if not roles and not candidates and names_springs(cells) and not _unit_of(header, []):
            roles[header] = "id"
        elif _is_words(header) and 2 * len(numbers) > len(cells):
            candidates.append(
                Candidate(header, _unit_of(header, beside), numbers, [*filter(parse_specification, beside)])
            )
    return Table("rows", _each_once(candidates, roles, names), roles)


def _begins_like_a_spring(row: Row) -> bool:
    first = next(filter(None, row))
    return (
        bool(re.search(r"\d", first)) and not parse_specification(first.replace("-", "_")) and any(map(_quantity, row))
    )


def _each_once(candidates: list[Candidate], roles: dict[str, ColumnKind], names: Row) -> list[Candidate]:
    """A row of instruments has one word over several columns. A header has that only where its table stands twice."""
    times = Counter(names)
    tables = max((times[header] for header in roles), default=1)
    return list({x.header: x for x in reversed(candidates) if times[x.header] <= tables}.values())[::-1]


def _with_a_column_for_each_spring(head: list[Row], column: int) -> Table:
    candidates = []
    springs: list[int] = []
    for row in head[: 2 * _SAMPLE_ROWS]:
        label = cell_at(row, column)
        if numbering := _numbering(row, column):
            springs = numbering
            continue
        numbers = list(filter(None, (_quantity(cell_at(row, i)) for i in springs)))
        if _is_words(label) and len(numbers) >= min(_FEWEST_ACROSS, len(springs) or _FEWEST_ACROSS):
            beside = [text for i, text in enumerate(row) if i not in springs and i != column]
            candidates.append(
                Candidate(label, _unit_of(label, beside), numbers, [*filter(parse_specification, beside)])
            )
    by_header = {candidate.header: candidate for candidate in reversed(candidates)}
    return Table("columns", list(by_header.values())[::-1], {})


def _numbering(row: Row, labels: int) -> list[int]:
    """Give the columns in which a row counts springs, as in 1, 2, 3 or X1, X2, X3."""
    found = {i: re.fullmatch(r"(\D*|.*[-/ ])(\d{1,9})\D{0,2}", text) for i, text in enumerate(row) if i > labels}
    counted = {i: int(match[2]) for i, match in found.items() if match}
    numbers = list(counted.values())
    runs_on = len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return list(counted) if runs_on else []


def _with_a_row_for_each_reading(header: Row, below: list[Row]) -> Iterator[Table]:
    columns = [i for i, text in enumerate(header) if text]
    rows = [row for row in below if sum(map(bool, row)) > len(columns) / 2 and any(map(_quantity, row))]
    if len(rows) < 2 or _numbering(header, 0):
        return
    named = [i for i in columns if all(_is_words(cell_at(row, i)) and not is_unit(cell_at(row, i)) for row in rows)]
    numeric = [i for i in columns if 2 * sum(bool(_quantity(cell_at(row, i))) for row in rows) > len(rows)]
    for name in (i for i in named if len({row[i] for row in rows}) > 1):
        spring = _spring_column(rows, name, columns)
        if spring is None and len({row[name] for row in rows}) < len(rows):
            continue
        values = [i for i in numeric if i != spring and figure_named(bare_name(header[i])) not in LIMITS]
        # Of a nominal value, its limits and the reading, the reading varies most and has the most digits.
        values.sort(key=lambda i: (key(header[i]) not in words("value"), -len("".join({cell_at(x, i) for x in rows}))))
        # Under A, B and C stand springs.
        for value in (i for i in values if spring is not None or len(header[i]) > 2 or not header[i].isascii()):
            roles: dict[str, ColumnKind] = {header[name]: "characteristic", header[value]: "value"}
            if spring is not None:
                roles[header[spring]] = "id"
            yield Table("readings", _by_name(rows, name, value, _unit_of(header[value], [])), roles)


def _spring_column(rows: list[Row], name: int, columns: list[int]) -> int | None:
    """Find the column whose ids come again, each once with every characteristic."""
    for column in (i for i in columns if i != name):
        ids = [cell_at(row, column) for row in rows]
        once_each = len({(spring, row[name]) for spring, row in zip(ids, rows, strict=True)}) == len(rows)
        if once_each and len(set(ids)) <= len(rows) / 2 and names_springs(list(dict.fromkeys(ids))):
            return column
    return None


def _by_name(rows: list[Row], name: int, value: int, unit: str) -> list[Candidate]:
    found: dict[str, Candidate] = {}
    for row in rows:
        beside = [text for i, text in enumerate(row) if i not in (name, value)]
        first = Candidate(row[name], _unit_of(row[name], beside) or unit, [], [*filter(parse_specification, beside)])
        candidate = found.setdefault(row[name], first)
        if number := _quantity(cell_at(row, value)):
            candidate.numbers.append(number)
    return [candidate for candidate in found.values() if candidate.numbers]
