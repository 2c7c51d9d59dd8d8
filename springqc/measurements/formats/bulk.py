"""Many rows of delimited numbers at once. Whatever these readers decline is read cell by cell."""

import io
from collections.abc import Callable, Collection
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from springqc.base.cores import on_every_core
from springqc.measurements.formats.digits import EXACT_DIGITS, bytes_in, numbers_in, spans_in
from springqc.measurements.options import Mark
from springqc.measurements.readings import Cells

#: Larger pieces need more memory, and smaller ones more time.
_PIECE = 2**20
#: An id is read as so many bytes, which is three times as quick as text.
_ID_BYTES = 16
#: Any large odd number mixes an id's two halves into a hash. Two ids with one hash only cost a closer look.
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Lines(NamedTuple):
    """Text in which each line is one row, from `start` on."""

    data: bytes
    start: int
    separator: str
    mark: Mark
    rows: int
    columns: int
    #: The columns that hold numbers.
    wanted: Collection[int]


def line_breaks(data: bytes) -> int:
    """Count the line breaks, three times as quickly as `bytes.count` does."""
    text = np.frombuffer(data, np.uint8)
    return sum(int(np.count_nonzero(text[at : at + _PIECE] == ord("\n"))) for at in range(0, len(text), _PIECE))


def has_long_numbers(lines: Lines) -> bool:
    digits = bytes.maketrans(b"012345678" + lines.mark.encode(), b"9" * 10)
    return b"9" * (EXACT_DIGITS + 2) in lines.data[lines.start :].translate(digits)


class Read(NamedTuple):
    columns: list[Cells]
    #: Whether the ids are known to hold no text twice, and to be whole numbers with no zero in front.
    distinct: bool = False
    numbered: bool = False


def by_digits(lines: Lines, ids: int | None = None) -> Read | None:
    """Read rows that have a plain number in every cell but the id's. `ids` is the column that seems to name the rows.

    >>> [column.tolist() for column in by_digits(Lines(b"A;-0,25\\nB;7\\n", 0, ";", ",", 2, 2, [1]), 0).columns]
    [['A', 'B'], [-0.25, 7.0]]
    """
    if not lines.wanted or {*lines.wanted, ids} - {None} != set(range(lines.columns)):
        return None
    return _in_pieces(lines, ids, _piece_by_digits)


def by_pandas(lines: Lines, ids: int | None) -> Read | None:
    """Read rows that may also have empty cells, quotation marks and columns of text."""
    try:
        return _in_pieces(lines, ids, _piece_by_pandas)
    except _LongIdError:
        return by_pandas(lines, None)


def _in_pieces(lines: Lines, ids: int | None, read: Callable[[Lines, slice, int | None], list[Cells]]) -> Read | None:
    """Read the rows in pieces, and put their columns together."""
    cuts = [lines.start]
    while cuts[-1] < len(lines.data):
        cuts.append(lines.data.find(b"\n", cuts[-1] + _PIECE) + 1 or len(lines.data))
    cells: list[Cells] = []
    filled = 0
    try:
        for piece in on_every_core(lambda span: _with_ids(read(lines, slice(*span), ids), ids), [*pairwise(cuts)]):
            cells = cells or [np.empty(lines.rows, column.dtype) for column in piece]
            for whole, column in zip(cells, piece, strict=True):
                whole[filled : filled + len(column)] = column
            filled += len(piece[0])
    except ValueError:
        return None
    if not filled or filled != lines.rows:
        return None
    if ids is None:
        return Read(cells)
    numbered = cells.pop()
    hashes = cells.pop()
    hashes.sort()
    return Read(cells, not (hashes[1:] == hashes[:-1]).any(), bool(numbered.all()))


class _LongIdError(Exception):
    """An id fills all of its bytes, and so may have been cut."""


def _piece_by_digits(lines: Lines, span: slice, ids: int | None) -> list[Cells]:
    spans = spans_in(memoryview(lines.data)[span], lines.separator, lines.columns)
    cells = list(numbers_in(spans.of(sorted(lines.wanted)), lines.mark))
    if ids is not None:
        cells.insert(ids, bytes_in(spans.of(ids), _ID_BYTES))
    return cells


def _piece_by_pandas(lines: Lines, span: slice, ids: int | None) -> list[Cells]:
    import pandas as pd

    # Settings for each column cost as much as reading a whole curve, so they are given only beside text.
    texts: dict[Any, Any] = {i: object for i in range(lines.columns) if i not in lines.wanted}
    texts |= {} if ids is None else {ids: f"S{_ID_BYTES}"}
    blanks: Any = {i: [""] for i in lines.wanted} if texts else [""]
    frame = pd.read_csv(
        io.BytesIO(lines.data[span]), sep=lines.separator, decimal=lines.mark, header=None,
        names=list(range(lines.columns)), dtype=texts or None, keep_default_na=False, low_memory=False,
        na_values=blanks, skip_blank_lines=False, skipinitialspace=True,
    )  # fmt: skip
    cells = [column.to_numpy() for _, column in frame.items()]
    for i in lines.wanted:
        if cells[i].dtype.kind not in "fi":
            raise ValueError("text among the numbers")
        cells[i] = cells[i].astype(np.float64, copy=False)
    return cells


def _with_ids(cells: list[Cells], ids: int | None) -> list[Cells]:
    """Give a piece's columns with the ids as text, then a hash of each id and whether it is a plain number."""
    if ids is not None:
        packed = np.ascontiguousarray(cells[ids], dtype=f"S{_ID_BYTES}")
        halves = packed.view(np.uint64)
        cells[ids] = _as_text(packed)
        cells += [halves[::2] + halves[1::2] * _MIXER, _are_numbers(packed)]
    return cells


def _are_numbers(packed: Cells) -> Cells:
    """
    >>> _are_numbers(np.array(["10", "07", "", "1a", "1 "], f"S{_ID_BYTES}")).tolist()
    [True, False, False, False, False]
    """
    table = packed.view(np.uint8).reshape(-1, _ID_BYTES)
    others = (((table < ord("0")) | (table > ord("9"))) & (table != 0)).view(np.uint64)
    return np.asarray((table[:, 0] > ord("0")) & (others[:, 0] | others[:, 1] == 0))


def _as_text(packed: Cells) -> Cells:
    """A line break is put into the last byte of each, so that all are decoded in one go."""
    table = packed.view(np.uint8).reshape(-1, _ID_BYTES).copy()
    if table[:, -1].any():
        raise _LongIdError
    table[:, -1] = ord("\n")
    return np.fromiter(table.tobytes().translate(None, b"\0").decode().split("\n"), object, len(table))
