"""A worksheet on its way to a grid. Memory follows the cells that hold something, wherever they lie."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.base.units import parse_unit
from springqc.measurements.formats.grid import MAX_CELLS, UNCALCULATED, Flaw, Grid, Looks, check_size
from springqc.measurements.formats.spans import place_of

#: A large table in which fewer than one place in this many is filled is no table.
_SPARSEST, _LARGE = 100, 1_000_000


class NumberFormat(NamedTuple):
    """What a spreadsheet's format makes of a number, where that changes its meaning."""

    date: bool = False
    percent: bool = False
    unit: str = ""

    def shown(self, value: float) -> float | str:
        if self.percent:
            return f"{figure(value * 100, 12)} %"
        return f"{figure(value, 15)} {self.unit}" if self.unit else value


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat:
    """
    >>> number_format("0.0%").shown(0.031), number_format('0.0 "kN"').shown(13.1), number_format("dd/mm/yy").date
    ('3.1 %', '13.1 kN', True)
    """
    code, literal = code.partition(";")[0], r'"[^"]*"|\\.'
    words = "".join(text.strip('"\\') for text in re.findall(literal, code)).strip()
    bare = re.sub(rf"{literal}|[_*].|\[(?![hms]+\])[^\]]*\]|general|standard", "", code, flags=re.IGNORECASE)
    date = bool(re.search("[dmyhs]", bare, re.IGNORECASE)) and not re.search("[#?]|^[0., ]*0", bare)
    return NumberFormat(date, "%" in bare, words if parse_unit(words) else "")


def _closed_up(used: Iterable[int]) -> list[int]:
    """The rows or columns that hold something, with one empty one for each gap."""
    kept: list[int] = []
    for number in sorted(used):
        if number > (kept[-1] + 1 if kept else 0):
            kept.append(number - 1)
        kept.append(number)
    return kept


@dataclass
class Page:
    """Rows and columns count from 0, as the file has them."""

    name: str = ""
    hidden: bool = False
    rows: dict[int, dict[int, object]] = field(default_factory=dict)
    looks: Looks = field(default_factory=Looks)
    #: Stretches of hidden columns, each from its first to beyond its last.
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)
    filled: int = 0

    def put(self, row: int, column: int, value: float | str, flaw: Flaw | None = None) -> None:
        value = UNCALCULATED if flaw == "uncalculated" else value
        if isinstance(value, str) and not value.strip():
            return
        self.filled += 1
        if self.filled > MAX_CELLS:
            check_size(self.name, 1, self.filled)
        self.rows.setdefault(row, {})[column] = value
        if flaw:
            self.looks.flaws[row, column] = flaw

    def comment(self, row: int, column: int, text: str) -> None:
        if text.strip():
            self.rows.setdefault(row, {}).setdefault(column, "")
            self.looks.comments[row, column] = text.strip()

    def grid(self, where: str) -> Grid:
        rows, columns = _closed_up(self.rows), _closed_up({column for row in self.rows.values() for column in row})
        check_size(where, len(rows), len(columns))
        if len(rows) * len(columns) > max(_LARGE, _SPARSEST * self.filled):
            raise InputError(
                Message(
                    "sheet.scattered",
                    "its cells are scattered and form no table; copy the readings to a new sheet",
                    place_of(where),
                )
            )
        self.looks.hidden_columns = {c for c in columns if any(a <= c < b for a, b in self.hidden_columns)}
        places = ({old: new for new, old in enumerate(olds)} for olds in (rows, columns))
        return Grid(
            where,
            [[self.rows.get(row, {}).get(column, "") for column in columns] for row in rows],
            looks=self.looks.moved(*places),
            row_numbers=[row + 1 for row in rows],
            column_numbers=[column + 1 for column in columns],
            sheet=self.name,
            hidden=self.hidden,
        )
