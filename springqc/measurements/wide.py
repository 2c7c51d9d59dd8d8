"""Lot sheets with a row for each spring."""

import re
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from springqc.errors import count, some
from springqc.measurements import words
from springqc.measurements.attributes import attribute_value
from springqc.measurements.columns import ColumnReader
from springqc.measurements.headers import ID, Match, Matcher, is_unit
from springqc.measurements.numbers import MISSING, evident_mark, parse_number
from springqc.measurements.options import ReadOptions
from springqc.measurements.provenance import Column, Instrument, Source
from springqc.measurements.readings import Cells, Flags, Readings, row_numbers
from springqc.measurements.table import Block, Row, Table, blank, cell_at, text_of, unescaped
from springqc.measurements.words import key


@dataclass
class WideSheet:
    table: Table
    header_row: int
    matcher: Matcher
    options: ReadOptions
    matches: dict[int, Match] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.reader = ColumnReader(self.table, self.matcher, self.options)
        self.header = self.table.head[self.header_row]
        self.units_row = self._units_row()
        self.units = [] if self.units_row is None else self.table.head[self.units_row]
        self.line = "column" if self.table.across else "row"

    def read(self) -> Readings:
        self._match()
        self.id_column = next((i for i, match in self.matches.items() if match.name == ID), None)
        self.wanted = [i for i in self.matches if i != self.id_column]
        block = self._block()
        if (
            self.id_column is not None
            and blank(block.columns[self.id_column][:1]).all()
            and blank(block.columns[self.id_column]).all()
        ):
            self.id_column = None
        block = block.take(self._springs(block))
        self._check_overhang(block)
        for i in self.wanted:
            self.reader.add(self.matches[i], self.header[i], block.columns[i], block.rows)
        values = dict(zip((self.matches[i].name for i in self.wanted), self.reader.read(), strict=True))
        ids = row_numbers(len(block.rows)) if self.id_column is None else self._ids(block, self.id_column)
        instruments = self._remarks(block)
        self.reader.faults.check()
        columns = [
            Column(header=text, name=m.name, unit=m.unit or None) if (m := self.matches.get(i)) else Column(header=text)
            for i, text in enumerate(self.header)
            if text or i in self.matches
        ]
        source = Source(file=self.table.where, columns=columns)
        return Readings(ids, values, self.reader.notes, [source], instruments, named=self.id_column is not None)

    def _units_row(self) -> int | None:
        for index, row in enumerate(self.table.head[self.header_row + 1 : self.header_row + 8], self.header_row + 1):
            texts = [text for text in row if text.casefold() not in MISSING]
            if any(key(text) in words.UNIT for text in texts[:1]):
                return index
            if texts and not words.is_summary(texts[0]):
                plain = not any(parse_number(text) for text in texts)
                named = any(is_unit(text.strip("()[]")) or re.fullmatch(r"\[.+\]|\(.+\)", text) for text in texts)
                return index if plain and named and not self._has_attribute(row) else None
        return None

    def _has_attribute(self, row: Row) -> bool:
        for header, text in zip(self.header, row, strict=False):
            match = self.matcher.match(header)
            known = self.matcher.targets[match.name].words if match and match.name != ID else None
            if known and attribute_value(text, known) in (0, 1):
                return True
        return False

    def _match(self) -> None:
        below = self.table.head[(self.units_row or self.header_row) + 1 :]
        found: dict[str, dict[int, Match]] = {}
        for i, header in enumerate(self.header):
            unit = cell_at(self.units, i).strip("()[] ")
            sample = next((text for row in below if (text := cell_at(row, i))), "")
            if match := self.matcher.match(header, "" if unit.casefold() in MISSING else unit, sample):
                found.setdefault(match.name, {})[i] = match
        for name, matches in found.items():
            rank = max(match.rank for match in matches.values())
            (i, match), *rivals = [(i, match) for i, match in matches.items() if match.rank == rank]
            place = f"{self.table.where}, {self.line} {self.header_row + 1}"
            if match.doubt:
                self.reader.faults.add([f'{place}, header "{self.header[i]}": {match.doubt}'])
            elif rivals:
                both = " and ".join(f'"{self.header[j]}"' for j in (i, rivals[0][0]))
                self.reader.faults.add([f"{place}: {both} both fit {name}; remove one, or give --column {name}=HEADER"])
            self.matches[i] = match
        if self.header[:1] == [""] and ID not in found and any(cell_at(row, 0) for row in below):
            self.matches[0] = Match(ID)
        self.reader.faults.check()

    def _block(self) -> Block:
        start, width = self.header_row + 1, len(self.header)
        start += self.units_row == start
        numeric = [i for i in self.wanted if self.matcher.targets[self.matches[i].name].words is None]
        mark = self.options.decimal or evident_mark(self.table, start, numeric)
        block = self.table.numbers(start, width, numeric, mark) if mark else None
        return block or self.table.block(start, width)

    def _springs(self, block: Block) -> Flags:
        """Which rows are springs, rather than blank, a repeated header, a summary or a footer."""
        empty = np.ones(len(block.rows), dtype=bool)
        for i in self.wanted:
            empty[empty] = blank(block.columns[i][empty])
        if self.id_column is None:
            keep, doubtful = ~empty, np.zeros(len(empty), dtype=bool)
            for column in block.columns[: min(self.wanted) + 1]:
                doubtful |= _wordy(column)
        else:
            ids = block.columns[self.id_column]
            doubtful = _wordy(ids) | empty
            keep = np.ones(len(empty), dtype=bool)
        labels: dict[int, str] = {}
        for index in np.flatnonzero(doubtful | self._last_rows(len(keep))).tolist():
            row = block.row(index)
            label = (self.id_column is not None and row[self.id_column]) or next(filter(None, row), "")
            if (
                not label
                or self._repeats(row)
                or block.rows[index] - 1 == self.units_row
                or (empty[index] and (self.id_column is None or not row[self.id_column]))
            ):
                keep[index] = False
            elif words.is_summary(label) or key(label) in words.SYMBOLS or self._is_footer(label, row):
                labels[index] = label
        left_out = self._summaries(block, keep, labels)
        keep[list(left_out)] = False
        if left_out:
            rows = some([f'{block.rows[index]} ("{label[:30]}")' for index, label in left_out.items()])
            self.reader.notes.append(f"{self.table.where}: left out as no spring: {self.line} {rows}.")
        # Rows of a template that were never filled in.
        measured = np.flatnonzero(keep & ~empty)
        if len(measured):
            keep[measured[-1] + 1 :] = False
        return keep

    @staticmethod
    def _last_rows(total: int) -> Flags:
        return np.arange(total) >= total - 20

    def _repeats(self, row: Row) -> bool:
        return any(
            all(cell_at(row, i) == cell_at(other, i) for i in self.matches)
            for other in (self.header, self.units)
            if other
        )

    def _is_footer(self, label: str, row: Row) -> bool:
        if not words.is_margin(label):
            return False
        for i in self.wanted:
            known = self.matcher.targets[self.matches[i].name].words
            if parse_number(row[i]) if known is None else attribute_value(row[i], known) in (0, 1):
                return False
        return True

    def _summaries(self, block: Block, keep: Flags, labels: dict[int, str]) -> dict[int, str]:
        """A word such as "max" in a remark, or an id such as "S", must not take a spring out of the lot."""
        plain = keep.copy()
        plain[list(labels)] = False
        springs = np.flatnonzero(plain)
        first, last = (int(springs[0]), int(springs[-1])) if len(springs) else (len(keep), -1)
        lettered = (
            self.id_column is not None
            and text_of(block.columns[self.id_column][first] if len(springs) else "a").isalpha()
        )
        found = {}
        for index, label in labels.items():
            in_ids = self.id_column is not None and text_of(block.columns[self.id_column][index]) == label
            others = (text_of(column[first]) for column in block.columns if text_of(column[index]) == label)
            # A summary's label stands in the id column, or in one where springs have a number.
            placed = (
                in_ids or not len(springs) or any(parse_number(text) for text in others) or (self.id_column is not None)
            )
            if key(label) in words.SYMBOLS:
                if placed and index > last and not lettered:
                    found[index] = label
            elif in_ids or (placed and not first < index < last) or self._is_footer(label, block.row(index)):
                found[index] = label
        return found

    def _check_overhang(self, block: Block) -> None:
        """In a text file a cell beyond the header means that the row has slipped."""
        width = max(i + 1 for i, text in enumerate(self.header) if text)
        if self.table.separator and not self.table.across:
            beyond = np.zeros(len(block.rows), dtype=bool)
            for column in block.columns[width:]:
                beyond |= ~blank(column)
            rows = block.rows[beyond]
            hint = (
                'a decimal comma needs "quotes" or ; between cells'
                if self.table.separator == ","
                else "name the column or remove the cell"
            )
            faults = (f"{self.table.where}, row {row}: more cells than the header's {width}; {hint}" for row in rows)
            self.reader.faults.add(faults, len(rows))

    def _ids(self, block: Block, column: int) -> Cells:
        ids = block.columns[column].copy()
        odd = np.flatnonzero(_wordy(ids)) if self.table.separator else np.arange(len(ids))
        ids[odd] = [unescaped(text_of(cell)) for cell in ids[odd]]
        where = f"{self.table.where}, {self.line}"
        nameless = block.rows[odd[ids[odd] == ""]]
        self.reader.faults.add(
            (f"{where} {row}: readings with no id; add the spring's id" for row in nameless), len(nameless)
        )
        if not len(nameless) and len(set(ids)) < len(ids):
            twice = np.flatnonzero(pd.Series(ids, dtype=object).duplicated())
            hint = "; if ID is the inside diameter, write ID (mm)" * (
                key(self.header[column]) == ID and "Di" in self.matcher.targets
            )
            faults = (
                f'{where} {block.rows[i]}: id "{ids[i]}" is also in {self.line} '
                f"{block.rows[(ids == ids[i]).argmax()]}; "
                f"give each spring one {self.line} and an id of its own{hint}"
                for i in twice
            )
            self.reader.faults.add(faults, len(twice))
        return ids

    def _remarks(self, block: Block) -> list[Instrument]:
        """What the columns that are not judged have to say: instruments, retakes and mixed lots."""
        columns = {key(text): block.columns[i] for i, text in enumerate(self.header) if text and i not in self.matches}
        for name in words.LOT & set(columns):
            if len(lots := sorted({text_of(cell) for cell in set(columns[name])} - {""})) > 1:
                self.reader.notes.append(
                    f'{self.table.where}: its "{name}" column has {count(len(lots), "value")} ({some(lots)}), '
                    "yet all rows were judged as one lot."
                )
        retakes = [text for cell in columns.get("retakes", ()) if (text := text_of(cell))]
        self.reader.notes += [f"Retaken: {text}" for text in retakes[:50]]
        found: dict[tuple[str, date | None], date] = {}
        none = np.full(len(block.rows), "", dtype=object)
        for name in filter(re.compile(r"instrument\d*").fullmatch, columns):
            due, used = columns.get(name.replace("instrument", "calibrationdue"), none), columns.get("measuredon", none)
            for instrument, until, day in sorted(
                {tuple(map(text_of, cells)) for cells in set(zip(columns[name], due, used, strict=True))}
            ):
                if instrument:
                    found[unescaped(instrument), self._date(until)] = self._date(day) or date.today()  # noqa: DTZ011
        return [Instrument(id=name, calibration_due=due, used_on=used) for (name, due), used in found.items()]

    def _date(self, text: str) -> date | None:
        try:
            return date.fromisoformat(text[:10]) if text else None
        except ValueError:
            note = (
                f'{self.table.where}: the date "{text[:30]}" is not written as 2026-12-31, so calibration was not '
                "checked."
            )
            self.reader.notes += [note] * (note not in self.reader.notes[-20:])
            return None


def _wordy(cells: Cells) -> Flags:
    """Text that is not plainly a number or a numbered id. Only such cells need a closer look."""
    if cells.dtype == np.float64:
        return np.zeros(len(cells), dtype=bool)
    return np.array(
        [type(cell) is str and not (cell[-1:].isdigit() and cell[0] != "'") for cell in cells.tolist()], dtype=bool
    )
