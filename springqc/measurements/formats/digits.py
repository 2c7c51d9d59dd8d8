"""Rows of plain numbers, worked out from their digits on whole arrays.

For a million rows it takes less time than pandas does, and spares its import; docs/performance.md has the figures.
"""

from typing import NamedTuple

import numpy as np

from springqc.measurements.options import Mark
from springqc.measurements.readings import Cells, Floats

#: A float holds every number of so many digits exactly.
EXACT_DIGITS = 15
#: With a minus and a decimal mark.
_LONGEST_CELL = EXACT_DIGITS + 2
_POWERS = np.array([10**power for power in range(EXACT_DIGITS + 1)], dtype=np.float64)
#: A whole number of so many digits fits into 32 bits, which are quicker to reckon with than 64.
_SHORT_DIGITS = 9
_PADDING = b"\0" * _LONGEST_CELL


class NotPlainError(ValueError):
    """The rows hold something that is left to a more careful reader."""


class Spans(NamedTuple):
    """Where cells stand in a text. The text is padded, so that a cell's length may be overshot on either side."""

    text: Cells
    #: The place of the separator or the line break after each cell, not counting the padding.
    ends: Cells
    lengths: Cells

    def of(self, columns: int | list[int]) -> "Spans":
        """Give the cells of these columns alone."""
        return Spans(self.text, self.ends[columns], self.lengths[columns])


def spans_in(rows: bytes | memoryview, separator: str, columns: int) -> Spans:
    """Find the cells, column by column. Each row must have all of them, and none may be empty or long."""
    last_break = b"" if rows[-1:] == b"\n" else b"\n"
    text = np.frombuffer(b"".join((_PADDING, rows, last_break, _PADDING)), np.uint8)
    own = text[len(_PADDING) :]
    breaks = own == ord("\n")
    ends = np.flatnonzero(breaks | (own == ord(separator)))
    if len(ends) != np.count_nonzero(breaks) * columns or not breaks[ends[columns - 1 :: columns]].all():
        raise NotPlainError
    steps = np.diff(ends, prepend=-1)
    if steps.min() == 1 or steps.max() > _LONGEST_CELL + 1:
        raise NotPlainError
    lengths = steps.astype(np.uint8) - 1
    return Spans(text, ends.reshape(-1, columns).T, lengths.reshape(-1, columns).T)


def numbers_in(spans: Spans, mark: Mark) -> Floats:
    """Read each cell as a whole number and divide it by its power of ten, which is exact.

    All cells are read at once, sign by sign, as if they were aligned on the right.

    >>> numbers_in(spans_in(b"1;-0,25\\n2;7\\n", ";", 2), ",").tolist()
    [[1.0, 2.0], [-0.25, 7.0]]
    """
    ends = np.ascontiguousarray(spans.ends)
    lengths = np.ascontiguousarray(spans.lengths)
    longest = int(lengths.max())
    whole = np.zeros(ends.shape, np.uint32 if longest <= _SHORT_DIGITS else np.int64)
    digits = np.zeros(ends.shape, np.uint8)
    marks = np.zeros(ends.shape, np.uint8)
    decimals = np.zeros(ends.shape, np.uint8)
    negative = np.zeros(ends.shape, bool)
    for from_the_end in range(longest, 0, -1):
        signs = spans.text[len(_PADDING) - from_the_end :].take(ends)
        inside = lengths >= from_the_end
        # A sign below "0" wraps round to a large byte.
        value = signs - ord("0")
        is_digit = (inside & (value < 10)).view(np.uint8)
        whole *= is_digit * 9 + 1
        whole += is_digit * value
        digits += is_digit
        decimals += marks
        marks += (inside & (signs == ord(mark))).view(np.uint8)
        negative |= (lengths == from_the_end) & (signs == ord("-"))
    # Any other sign, or a minus anywhere but first, is one that was not counted.
    if (digits + marks + negative != lengths).any() or marks.max() > 1:
        raise NotPlainError
    if digits.min() < 1 or digits.max() > EXACT_DIGITS:
        raise NotPlainError
    values = whole / _POWERS.take(decimals)
    return np.negative(values, out=values, where=negative) if negative.any() else values


def bytes_in(spans: Spans, size: int) -> Cells:
    """Give one column's cells as strings of `size` bytes. None may fill them, or have a space or a quotation mark.

    >>> bytes_in(spans_in(b"S-1;5\\nS-20;7", ";", 2).of(0), 16).tolist()
    [b'S-1', b'S-20']
    """
    if spans.lengths.max() >= size:
        raise NotPlainError
    own = spans.text[len(_PADDING) :]
    from_each_place = np.ndarray(len(own) - size + 1, f"S{size}", own, strides=(1,))
    packed: Cells = from_each_place[spans.ends - spans.lengths]
    table = packed.view(np.uint8).reshape(-1, size)
    table *= np.tri(size, k=-1, dtype=np.uint8).take(spans.lengths, axis=0)
    if (table == ord(" ")).any() or (table == ord('"')).any():
        raise NotPlainError
    return packed
