"""Which rows of a sheet are springs, rather than blank, a repeated header, a summary or a footer."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from springqc.measurements import words
from springqc.measurements.attributes import attribute_value
from springqc.measurements.numbers import MISSING, parse_number
from springqc.measurements.readings import NOT_OK, OK, Cells, Flags
from springqc.measurements.table import Block, Row, blank, cell_at
from springqc.measurements.targets import Target

_FOOT_ROWS = 20


def is_reading(text: str, target: Target) -> bool:
    return bool(parse_number(text)) if target.words is None else attribute_value(text, target.words) in (OK, NOT_OK)


def wordy(cells: Cells) -> Flags:
    """Text that is not plainly a number or a numbered id. Only such cells need a closer look.

    >>> [wordy(np.array(["S-1", "", "Mean", "'7", last], dtype=object)).tolist() for last in ("8", 8.0)]
    [[False, True, True, True, False], [False, True, True, True, False]]
    """
    if cells.dtype == np.float64:
        return np.zeros(len(cells), dtype=bool)
    texts = cells.tolist()
    with suppress(TypeError, UnicodeError):
        # Where all cells are one line of text, their first and last bytes are looked at in one go.
        data = np.frombuffer("\n".join(["", *texts, ""]).encode(), np.uint8)
        if len(breaks := np.flatnonzero(data == ord("\n"))) == len(texts) + 1:
            first, last = data[breaks[:-1] + 1], data[breaks[1:] - 1]
            return np.asarray((last < ord("0")) | (last > ord("9")) | (first == ord("'")))
    plain = [type(cell) is not str or (cell[-1:].isdigit() and cell[0] != "'") for cell in texts]
    return ~np.array(plain, dtype=bool)


@dataclass
class SpringRows:
    block: Block
    id_column: int | None
    #: By column.
    targets: dict[int, Target]
    #: The header and its units, which a printed sheet repeats on each page.
    headers: list[Row]

    def find(self) -> tuple[Flags, dict[int, str]]:
        """The springs, and by row the label of each summary or footer that is left out."""
        block = self.block
        empty = np.ones(len(block.rows), dtype=bool)
        for i in self.targets:
            empty[empty] = blank(block.columns[i][empty])
        if self.id_column is None:
            keep, doubtful = (
                ~empty,
                np.any([wordy(column) for column in block.columns[: min(self.targets) + 1]], axis=0),
            )
        else:
            keep, doubtful = np.ones(len(empty), dtype=bool), wordy(block.columns[self.id_column]) | empty
        doubtful[-_FOOT_ROWS:] = True
        labels: dict[int, str] = {}
        for index in np.flatnonzero(doubtful & keep).tolist():
            row = block.row(index)
            label = self._id(row) or next(filter(None, row), "")
            if self._is_void(row) or self._repeats(row):
                keep[index] = False
            elif words.is_summary(label) or words.key(label) in words.SYMBOLS or self._is_footer(label, row):
                labels[index] = label
        left_out = self._confirmed(keep, labels)
        keep[list(left_out)] = False
        # Rows of a template that were never filled in.
        if len(measured := np.flatnonzero(keep & ~empty)):
            keep[measured[-1] + 1 :] = False
        return keep, left_out

    def doubtful(self, keep: Flags) -> dict[int, str]:
        """Rows at either end that were kept but do not look like the others: they may be an unknown summary."""
        springs = np.flatnonzero(keep).tolist()
        rows = {index: self.block.row(index) for index in springs[:_FOOT_ROWS] + springs[-_FOOT_ROWS:]}
        if self.id_column is None:
            return {index: text for index, row in rows.items() for text in row if words.is_average(text)}
        odd = {index: self._id(row) for index, row in rows.items() if not any(map(str.isdigit, self._id(row)))}
        return {index: name for index, name in odd.items() if len(name) > 3} if 2 * len(odd) < len(rows) else {}

    def _id(self, row: Row) -> str:
        return "" if self.id_column is None else row[self.id_column]

    def _is_void(self, row: Row) -> bool:
        """Where springs have ids, a row with neither an id nor a reading is none of them."""
        return (
            self.id_column is not None and not self._id(row) and all(row[i].casefold() in MISSING for i in self.targets)
        )

    def _repeats(self, row: Row) -> bool:
        columns = [*self.targets] if self.id_column is None else [self.id_column, *self.targets]
        return any(all(row[i] == cell_at(header, i) for i in columns) for header in self.headers)

    def _is_footer(self, label: str, row: Row) -> bool:
        return words.is_margin(label) and not any(is_reading(row[i], target) for i, target in self.targets.items())

    def _confirmed(self, keep: Flags, labels: dict[int, str]) -> dict[int, str]:
        """A word such as "max" in a remark, or an id such as "S", must not take a spring out of the lot."""
        plain = keep.copy()
        plain[list(labels)] = False
        springs = np.flatnonzero(plain)
        first, last = (int(springs[0]), int(springs[-1])) if len(springs) else (len(keep), -1)
        usual = self.block.row(first) if len(springs) else []
        found = {}
        for index, label in labels.items():
            row = self.block.row(index)
            in_ids = self._id(row) == label
            # Without ids, a summary's label stands where springs have a number.
            placed = self.id_column is not None or not usual or bool(parse_number(usual[row.index(label)]))
            if words.key(label) in words.SYMBOLS:
                summary = placed and index > last and bool(usual) and not self._id(usual).isalpha()
            else:
                summary = in_ids or (placed and not first < index < last) or self._is_footer(label, row)
            if summary:
                found[index] = label
        return found
