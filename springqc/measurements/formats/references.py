"""References to cells as spreadsheets write them, such as B2 and B2:D9."""

import re
from functools import lru_cache
from typing import NamedTuple

from springqc.measurements.formats.grid import MAX_COLUMNS, MAX_ROWS, At


class Area(NamedTuple):
    """A rectangle of cells, by its first and its last."""

    first: At
    last: At


@lru_cache(maxsize=1024)
def column_of(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


def cell_of(reference: str) -> At:
    """
    >>> cell_of("$AB$2")
    (1, 27)
    """
    reference = reference.replace("$", "")
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, column_of(letters)


def letters_of(column: int) -> str:
    """
    >>> letters_of(0), letters_of(27)
    ('A', 'AB')
    """
    return "" if column < 0 else letters_of(column // 26 - 1) + chr(ord("A") + column % 26)


def reference_to(at: At) -> str:
    return f"{letters_of(at[1])}{at[0] + 1}"


def area_of(reference: str) -> Area:
    """Read a cell, a range, or whole columns or rows.

    >>> area_of("B2:D9"), area_of("B:B").first
    (Area(first=(1, 1), last=(8, 3)), (0, 1))
    """
    first, _, last = reference.replace("$", "").partition(":")
    last = last or first
    if re.fullmatch("[A-Za-z]+", first):
        return Area((0, column_of(first)), (MAX_ROWS, column_of(last)))
    if first.isdecimal():
        return Area((int(first) - 1, 0), (int(last) - 1, MAX_COLUMNS))
    return Area(cell_of(first), cell_of(last))
