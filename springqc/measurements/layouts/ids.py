"""Springs' ids: their shape, and when two are the same."""

import re
from contextlib import suppress

import numpy as np

from springqc.measurements.formats.grid import text_of, unescaped
from springqc.measurements.readings import Cells, Flags
from springqc.measurements.values.dates import without_dates
from springqc.measurements.values.numbers import is_number
from springqc.measurements.vocabulary import folded

#: More letters than this in a row are a word, and part of an id's shape. Fewer may count, as in A1, B1, AA1.
_COUNTING_LETTERS = 2
#: A column under an unknown header names the springs if this share of its cells differ and are numbered.
_SHARE_OF_NAMES = 0.6
_ROMAN = re.compile("(?i)x{0,3}(?:v?i{1,3}|i[vx]|v)")
#: A whole number as a program writes it that holds every number as a float.
_WHOLE = re.compile(r"(\d+)[.,]0+")
_DIGITS_ALIKE = bytes.maketrans(b"0123456789", b"9" * 10)


def shape(name: str) -> str:
    """
    >>> [shape(name) for name in ("7", "S-07", "Spring 12", "5R", "Mean")]
    ['9', 'a-9', 'spring9', '9a', 'mean']
    """
    if name.isascii() and name.isdecimal():
        return "9"
    if _ROMAN.fullmatch(name):
        return "a"
    text = re.sub(r"[^\W\d_]+", lambda run: "a" if len(run[0]) <= _COUNTING_LETTERS else run[0], folded(name))
    return re.sub(r"\d+", "9", text).replace(" ", "") if name.isprintable() else ascii(name)


def without_decimals(name: str) -> str:
    """
    >>> [without_decimals(name) for name in ("7.0", "7,00", "7.1", "S7.0")]
    ['7', '7', '7.1', 'S7.0']
    """
    return whole[1] if (whole := _WHOLE.fullmatch(name)) else name


def canonical(name: str) -> str:
    """
    >>> canonical("S-07") == canonical("s 7") != canonical("S-7-0"), canonical("7.0") == canonical("07")
    (True, True)
    """
    name = without_decimals(name)
    return (
        " ".join(
            str(int(part)) if part.isdecimal() and len(part) < 99 else part
            for part in re.findall(r"[^\W\d_]+|\d+", folded(name))
        )
        or name
    )


def names_springs(cells: list[str]) -> bool:
    """Say whether cells look like ids: most are numbered and differ, and plain numbers among them rise.

    >>> names_springs(["1", "2", "3", "Średnia"]), names_springs(["420", "415", "431"])
    (True, False)
    """
    numbered = [
        text
        for text in dict.fromkeys(cells)
        if re.search(r"\d", without_dates(text)) and not (is_number(text) and not text.isdecimal())
    ]
    counted = [int(text) for text in numbered if text.isdecimal() and len(text) < 19]
    return len(numbered) >= max(2, _SHARE_OF_NAMES * len(cells)) and counted == sorted(counted)


def _joined(cells: Cells) -> bytes | None:
    """All cells with a line break around each, so that a million can be looked at in one go."""
    with suppress(TypeError, UnicodeError):
        data = "\n".join(["", *cells.tolist(), ""]).encode()
        return data if data.count(b"\n") == len(cells) + 1 else None
    return None


def are_regular(cells: Cells) -> bool:
    """Whether all are plain numbers, or differ in nothing but their digits. Then none is odd, and none needs tidying.

    >>> [are_regular(np.array(ids, dtype=object)) for ids in (["9", "10"], ["S-09", "S-10"], ["7", "07"], ["1", ""])]
    [True, True, False, False]
    """
    if not len(cells) or (data := _joined(cells)) is None:
        return False
    if not data.translate(None, b"0123456789\n") and b"\n0" not in data and b"\n\n" not in data:
        return True
    first = str(cells[0])
    tidy = first[-1:].isdigit() and first == unescaped(first.strip())
    return tidy and data.translate(_DIGITS_ALIKE) == b"\n" + (first.encode().translate(_DIGITS_ALIKE) + b"\n") * len(
        cells
    )


def wordy(cells: Cells) -> Flags:
    """Text that is not plainly a number or a numbered id. Only such cells need a closer look.

    >>> [wordy(np.array(["S-1", "", "Mean", "'7", last], dtype=object)).tolist() for last in ("8", 8.0)]
    [[False, True, True, True, False], [False, True, True, True, False]]
    """
    if cells.dtype == np.float64:
        return np.zeros(len(cells), dtype=bool)
    if (joined := _joined(cells)) is not None:
        data = np.frombuffer(joined, np.uint8)
        breaks = np.flatnonzero(data == ord("\n"))
        first, last = data[breaks[:-1] + 1], data[breaks[1:] - 1]
        return np.asarray((last < ord("0")) | (last > ord("9")) | (first == ord("'")))
    plain = [type(cell) is not str or (cell[-1:].isdigit() and cell[0] != "'") for cell in cells.tolist()]
    return ~np.array(plain, dtype=bool)


def as_ids(cells: Cells) -> Cells:
    return np.array([unescaped(text_of(cell)) for cell in cells.tolist()], dtype=object)


def may_repeat(ids: Cells) -> bool:
    """Sorting the hashes takes half the time and memory of a set."""
    hashes = np.sort(np.fromiter(map(hash, ids.tolist()), np.int64, len(ids)))
    return bool((hashes[1:] == hashes[:-1]).any())
