"""Numbers as people and machines write them. One that can be read in two ways is never guessed."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from springqc.base import actions
from springqc.base.arrays import factorized
from springqc.base.errors import SCREENFUL, InputError
from springqc.base.messages import Action, Message, Place
from springqc.base.units import DEGREE, Unit, parse_unit
from springqc.measurements.formats.grid import UNCALCULATED, Grid, cell_at, text_of
from springqc.measurements.options import Mark
from springqc.measurements.readings import Cells, Floats, converted
from springqc.part.notation import tidied

MISSING = frozenset({"", "nan", "-", "--", "---", "–", "—", "n/a", "na", "n.a.", "#n/a", "#nv", UNCALCULATED})
NAN = float("nan")

_CELL = re.compile(r"'?([-+]?) ?([\d.,](?:[\d.,' ]*[\d.,])?)((?:[eE][-+]?\d{1,4})?) *([^\d\s.,].*)?", re.ASCII)
_BARE = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
#: Most readings are written so. With other than three digits after it, a point cannot be one that groups thousands.
_PLAIN = re.compile(r"-?\d{1,14}(\.(?:\d{1,2}|\d{4,20}))?", re.ASCII)
#: An angle in degrees and minutes, as a protractor shows it.
_ARC = re.compile(r"(\d{1,2}) ?[°º] ?([0-5]?\d) ?['′]", re.ASCII)
#: Full-width forms, as Japanese keyboards type them.
FULL_WIDTH = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_TYPOGRAPHY = FULL_WIDTH | str.maketrans(
    {"−": "-", "–": "-", "‑": "-", "‐": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\u200b": None}
)


def _digits(decimal: str, groups: str) -> re.Pattern[str]:
    # Groups of three, or the Indian two and three.
    grouped = rf"[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+|[1-9]\d?(?:[{groups}]\d\d)+[{groups}]\d{{3}}"
    return re.compile(rf"(?:\d+|{grouped})(?:{decimal}\d*)?|{decimal}\d+")


_WITH = {".": _digits(r"\.", ",' "), ",": _digits(",", ".' ")}


class Number(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma; NaN where it cannot be that."""

    point: float
    comma: float
    unit: str = ""

    @property
    def mark(self) -> Mark | None:
        """The decimal mark that this cell proves."""
        return "." if self.comma != self.comma else "," if self.point != self.point else None


def parse_number(text: str) -> Number | None:
    """
    >>> parse_number("1,150"), parse_number("2,181.9 kN").mark, parse_number("12..5")
    (Number(point=1150.0, comma=1.15, unit=''), '.', None)
    >>> parse_number("0°30'"), parse_number("1° 20′").point, parse_number("0°60'").unit
    (Number(point=0.5, comma=0.5, unit='°'), 1.3333, "°60'")
    """
    if plain := _PLAIN.fullmatch(text):
        value = float(text)
        return Number(value, NAN if plain[1] else value)
    if not text.isascii():
        text = "".join(str(unicodedata.decimal(c)) if c.isdecimal() else c for c in text.translate(_TYPOGRAPHY))
        if arc := _ARC.fullmatch(text.strip()):
            # As in the limits, so that a reading of 0°20' is on a limit of 0°20'.
            degrees = float(tidied(f"{arc[1]}°{arc[2]}'").removesuffix("°"))
            return Number(degrees, degrees, DEGREE)
    if len(text) > 60 or not (match := _CELL.fullmatch(text.strip())):
        return None
    sign, digits, exponent, unit = match.groups()
    values = [
        float(sign + re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + exponent)
        if pattern.fullmatch(digits) and not (exponent and set(digits) - set(f"0123456789{mark}"))
        else NAN
        for mark, pattern in _WITH.items()
    ]
    return Number(values[0], values[1], unit or "") if any(abs(value) < 1e15 for value in values) else None


def is_number(text: str) -> bool:
    return (number := parse_number(text)) is not None and not number.unit


def plain_numbers(texts: Sequence[str]) -> Floats:
    """For columns that are only looked at, and never judged: a comma is a decimal mark, and any other text is NaN.

    >>> plain_numbers(["1,5", "-2e3", "1_0", ""]).tolist()
    [1.5, -2000.0, nan, nan]
    """
    return np.array([float(text.replace(",", ".")) if _BARE.fullmatch(text) else NAN for text in texts], dtype=float)


def marks_in(texts: Iterable[str]) -> set[Mark]:
    marks = set[Mark]()
    for text in texts:
        # With no comma and one point at most, a cell can prove nothing but the point.
        known = "." in marks and text.isascii() and "," not in text and text.count(".") < 2
        if not known and (number := parse_number(text)) and number.mark:
            marks.add(number.mark)
    return marks


def evident_mark(grid: Grid, start: int, columns: list[int]) -> Mark | None:
    """The decimal mark, where the first rows leave no doubt of it."""
    marks = marks_in(cell_at(row, i) for row in grid.head[start : start + 12] for i in columns)
    if not marks:
        marks = marks_in({cell_at(row, i) for row in grid.head[start:] for i in columns})
    if not marks and grid.separator == ",":
        return "."
    return marks.pop() if len(marks) == 1 else None


@dataclass
class Faults:
    """Gathers what is wrong with a file, so that all of it is shown at once."""

    found: list[Message] = field(default_factory=list)
    total: int = 0

    def add(self, faults: Iterable[Message], count: int = 1) -> None:
        self.found += [fault for fault, _ in zip(faults, range(SCREENFUL), strict=False)]
        self.total += count

    def check(self) -> None:
        if self.found:
            raise InputError(self.found, self.total)


def too_many_cells(grid: Grid, row: int) -> Message:
    return Message("row.beyond-header", "more cells than the header has; check the separators", grid.at_row(row))


@dataclass
class NumberColumn:
    """A column on its way to numbers. `rows` are its cells' places in the grid."""

    grid: Grid
    header: str
    cells: Cells
    rows: Cells
    #: What the values should be in: N, mm, N/mm or a unit of the part file's own.
    base: str = ""
    unit: Unit | None = None
    typical: float | None = None
    one_sided: bool = False
    #: Its own place in the grid.
    column: int | None = None

    def place(self, index: int) -> Place:
        return self.grid.at(self.grid.place([self.rows[index]], self.header, self.column))

    def refuse(self, faults: Faults, bad: Cells, why: Callable[[Place, str], Message]) -> None:
        """Add a fault for each bad cell. `why` words it, from the cell's place and text."""
        indices = np.flatnonzero(bad).tolist()
        faults.add((why(self.place(i), text_of(self.cells[i])[:40]) for i in indices), len(indices))


def _no_number(place: Place, text: str) -> Message:
    return Message(
        "cell.not-a-number", '"{text}" is not a number; correct it, or leave the cell empty', place, text=text
    )


def _in_another_unit(base: str, place: Place, text: str) -> Message:
    if not base:
        return Message("cell.with-unit", '"{text}" is not a number; correct it', place, text=text)
    return Message(
        "cell.other-unit",
        '"{text}" is not a number in {unit} or a unit that converts to it; correct it',
        place,
        text=text,
        unit=base,
    )


def _with_another_mark(mark: Mark, place: Place, text: str) -> Message:
    return Message(
        "cell.other-mark",
        '"{text}" is not a number with the decimal mark "{mark}"; check {option}',
        place,
        text=text,
        mark=mark,
        option=actions.DECIMAL,
    )


def _ambiguous(place: Place, text: str) -> Message:
    option = Action(
        "setting.either-decimal",
        '--decimal "." or --decimal ","',
        "“Decimal mark” under “How the files are read”",
        "reading",
    )
    return Message(
        "cell.ambiguous",
        '"{text}" can be read in two ways; say which is the decimal mark, with {option}',
        place,
        text=text,
        option=option,
    )


def unit_factor(unit: str, base: str) -> float | None:
    """What turns a value in `unit` into one in `base`; None if nothing does."""
    given, wanted = parse_unit(unit), parse_unit(base)
    if given and wanted and given.dimension == wanted.dimension:
        return given.factor / wanted.factor
    same = {
        "hbw": "hb",
        "bhn": "hb",
        **dict.fromkeys(("deg", "degree", "degrees", "grad", "º"), "°"),
        **dict.fromkeys(("coils", "turns", "nos", "wdg"), ""),
    }
    unit, base = (text.casefold().strip(" .()[]") for text in (unit, base))
    return 1 if same.get(unit, unit) == same.get(base, base) else None


class _Parsed(NamedTuple):
    codes: Cells
    point: Floats
    comma: Floats
    factors: Floats
    marks: set[Mark]


def _parse(column: NumberColumn, faults: Faults) -> _Parsed:
    """Readings repeat, so each different cell is parsed once."""
    codes, distinct = factorized(column.cells)
    stated = unit_factor(column.unit.symbol, column.base) if column.unit else None
    rows = [(NAN, NAN, stated or 1)] * len(distinct)
    no_numbers: list[int] = []
    other_units: list[int] = []
    marks = set[Mark]()
    for i, cell in enumerate(distinct):
        if isinstance(cell, float) and not abs(cell) >= 1e15:
            rows[i] = (cell, cell, stated or 1)
        elif (text := text_of(cell)).casefold() in MISSING:
            continue
        elif (number := parse_number(text)) is None:
            no_numbers.append(i)
        elif (factor := unit_factor(number.unit, column.base) if number.unit else stated or 1) is None:
            other_units.append(i)
        else:
            rows[i] = (number.point, number.comma, factor)
            if mark := number.mark:
                marks.add(mark)
    if no_numbers:
        column.refuse(faults, np.isin(codes, no_numbers), _no_number)
    if other_units:
        column.refuse(faults, np.isin(codes, other_units), partial(_in_another_unit, column.base))
    values = np.array(rows, dtype=float).reshape(-1, 3)
    return _Parsed(codes, values[:, 0], values[:, 1], values[:, 2], marks)


def read_numbers(columns: list[NumberColumn], told: Mark | None, faults: Faults, notes: list[Message]) -> list[Floats]:
    """The columns in their base units. One file has one decimal mark, so each column helps to settle the others."""
    parsed = [None if column.cells.dtype == np.float64 else _parse(column, faults) for column in columns]
    marks = {mark for item in parsed if item for mark in item.marks}
    if len(marks) > 1 and not told:
        notes.append(
            Message(
                "numbers.mixed-marks",
                "{source} mixes decimal points and decimal commas; each number was read by its own.",
                source=columns[0].grid.at(),
            )
        )
    results = []
    for column, item in zip(columns, parsed, strict=True):
        if item is None:
            factor = unit_factor(column.unit.symbol, column.base) if column.unit else None
            results.append(converted(column.cells, factor or 1))
            continue
        point, comma = (converted(values, item.factors) for values in (item.point, item.comma))
        open_ = np.abs(point - comma) > 0
        mark = told or (next(iter(marks)) if len(marks) == 1 else None)
        if told:
            unfit = np.isnan(point if told == "." else comma) & ~np.isnan(np.fmax(point, comma))
            column.refuse(faults, unfit[item.codes], partial(_with_another_mark, told))
        elif open_.any():
            if not marks and column.grid.separator == "," and (np.abs(point) < np.abs(comma))[open_].all():
                mark = "."
            mark = _settled(column, mark, point[open_], comma[open_], notes)
            if mark is None:
                index = int(open_[item.codes].argmax())
                faults.add([_ambiguous(column.place(index), text_of(column.cells[index]))])
        first, second = (comma, point) if mark == "," else (point, comma)
        results.append(np.where(np.isnan(first), second, first)[item.codes])
    return results


def _settled(
    column: NumberColumn, mark: Mark | None, point: Floats, comma: Floats, notes: list[Message]
) -> Mark | None:
    """Where the file leaves the mark open, the part settles it if only one reading is plausible."""
    if mark or not column.typical:
        return mark
    plausible: list[Mark] = []
    readings: dict[Mark, Floats] = {".": point, ",": comma}
    for candidate, values in readings.items():
        ratio = float(np.median(np.abs(values))) / abs(column.typical)
        if (ratio <= 10) if column.one_sided else (1 / 3 <= ratio <= 3):
            plausible.append(candidate)
    if len(plausible) != 1:
        return None
    notes.append(
        Message(
            "numbers.mark-by-size",
            'nothing in the file settles the decimal mark; it is taken as "{mark}", the only reading that suits the '
            "part ({value} {unit}).",
            column.grid.at(column.header),
            mark=plausible[0],
            value=f"{readings[plausible[0]][0]:g}",
            unit=column.base,
        )
    )
    return plausible[0]
