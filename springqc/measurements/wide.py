"""Lot sheets with a row for each spring."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from springqc.errors import some
from springqc.measurements import words
from springqc.measurements.asides import asides
from springqc.measurements.columns import ColumnReader
from springqc.measurements.headers import ID, Match, Matcher, is_unit
from springqc.measurements.numbers import MISSING, evident_mark, parse_number
from springqc.measurements.options import ReadOptions
from springqc.measurements.provenance import Column, Source
from springqc.measurements.readings import Cells, Readings, row_numbers
from springqc.measurements.springs import SpringRows, is_reading, wordy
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
        block = self._springs(block)
        self._check_overhang(block)
        for i in self.wanted:
            self.reader.add(self.matches[i], self.header[i], block.columns[i], block.rows)
        values = dict(zip((self.matches[i].name for i in self.wanted), self.reader.read(), strict=True))
        ids = row_numbers(len(block.rows)) if self.id_column is None else self._ids(block, self.id_column)
        others = {key(text): block.columns[i] for i, text in enumerate(self.header) if text and i not in self.matches}
        instruments, notes = asides(self.table.where, others)
        self.reader.faults.check()
        columns = [
            Column(header=text, name=m.name, unit=m.unit or None) if (m := self.matches.get(i)) else Column(header=text)
            for i, text in enumerate(self.header)
            if text or i in self.matches
        ]
        source = Source(file=self.table.where, columns=columns)
        return Readings(ids, values, self.reader.notes + notes, [source], instruments, named=self.id_column is not None)

    def _units_row(self) -> int | None:
        for index, row in enumerate(self.table.head[self.header_row + 1 : self.header_row + 8], self.header_row + 1):
            texts = [text for text in row if text.casefold() not in MISSING]
            if any(key(text) in words.UNIT for text in texts[:1]):
                return index
            if texts and not words.is_summary(texts[0]):
                plain = not any(parse_number(text) for text in texts)
                named = any(is_unit(text.strip("()[]")) or re.fullmatch(r"\[.+\]|\(.+\)", text) for text in texts)
                return index if plain and named and not self._has_reading(row) else None
        return None

    def _has_reading(self, row: Row) -> bool:
        found = ((self.matcher.match(header), text) for header, text in zip(self.header, row, strict=False))
        return any(
            match and match.name != ID and is_reading(text, self.matcher.targets[match.name]) for match, text in found
        )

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

    def _springs(self, block: Block) -> Block:
        if self.units_row is not None:
            block = block.take(block.rows != self.units_row + 1)
        targets = {i: self.matcher.targets[self.matches[i].name] for i in self.wanted}
        keep, left_out = SpringRows(
            block, self.id_column, targets, [self.header, self.units][: 1 + bool(self.units)]
        ).find()
        if left_out:
            rows = some([f'{block.rows[index]} ("{label[:30]}")' for index, label in left_out.items()])
            self.reader.notes.append(f"{self.table.where}: left out as no spring: {self.line} {rows}.")
        return block.take(keep)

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
        odd = np.flatnonzero(wordy(ids)) if self.table.separator else np.arange(len(ids))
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
