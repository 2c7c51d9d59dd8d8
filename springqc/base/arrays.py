"""Looking up and counting the values of a column.

pandas does all this, but importing it takes longer than judging an ordinary lot.
"""

from collections.abc import Collection, Hashable, Iterable
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

Cells = NDArray[Any]

#: From so many cells on, pandas is quicker even with its import.
_MANY = 200_000


def factorized(cells: Cells) -> tuple[Cells, Cells]:
    """Which of the different values each cell has, and those values in the order in which they first occur.

    >>> [part.tolist() for part in factorized(np.array(["b", float("nan"), "b", 1.0, float("nan")], dtype=object))]
    [[0, 1, 0, 2, 1], ['b', nan, 1.0]]
    """
    if len(cells) >= _MANY:
        import pandas as pd

        return pd.factorize(cells, use_na_sentinel=False)
    places: dict[Hashable, int] = {}
    # No NaN equals another, so all become the one object, which a dictionary finds by its identity.
    codes = [places.setdefault(cell if cell == cell else np.nan, len(places)) for cell in cells.tolist()]
    return np.array(codes, dtype=np.intp), np.fromiter(places, cells.dtype, len(places))


def median(values: Cells) -> float:
    """Give the median of some numbers, none of which is NaN. `np.median` takes five times as long for a sample.

    >>> median(np.array([3.0, 1.0, 2.0])), median(np.array([4.0, 1.0, 2.0, 9.0]))
    (2.0, 3.0)
    """
    middle = [(len(values) - 1) // 2, len(values) // 2]
    lower, upper = np.partition(values, middle)[middle].tolist()
    return float(lower + upper) / 2


def repeats(cells: Cells) -> NDArray[np.bool_]:
    """
    >>> repeats(np.array([7, 8, 7, 9, 8])).tolist()
    [False, False, True, False, True]
    """
    if cells.dtype.kind == "i" and (cells[1:] > cells[:-1]).all():
        return np.zeros(len(cells), dtype=bool)
    codes, _ = factorized(cells)
    return np.asarray(np.diff(np.maximum.accumulate(codes), prepend=-1) == 0)


def groups(cells: Cells) -> list[Cells]:
    """The places of each value, in the order in which the values first occur.

    >>> [rows.tolist() for rows in groups(np.array([8, 7, 8]))]
    [[0, 2], [1]]
    """
    codes, _ = factorized(cells)
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1]) if len(cells) else []


def places(wanted: Iterable[str], among: Cells) -> Cells:
    """
    >>> places(["b", "z"], np.array(["a", "b"], dtype=object)).tolist()
    [1, -1]
    """
    known = dict(zip(among.tolist(), range(len(among)), strict=True))
    return np.fromiter(map(known.get, wanted, repeat(-1)), np.intp)


def is_among(cells: Cells, wanted: Collection[str] | Cells) -> NDArray[np.bool_]:
    return np.fromiter(map(set(wanted).__contains__, cells.tolist()), bool, len(cells))
