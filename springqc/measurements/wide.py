"""Lot sheets with a row for each spring."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from springqc.errors import some
from springqc.measurements import asides, words
from springqc.measurements.columns import ColumnReader
from springqc.measurements.headers import ID, Matcher
from springqc.measurements.heading import Heading
from springqc.measurements.numbers import evident_mark, is_number, unit_factor
from springqc.measurements.options import ReadOptions
from springqc.measurements.provenance import Column, Source
from springqc.measurements.readings import Cells, Readings, row_numbers
from springqc.measurements.springs import SpringRows, wordy
from springqc.measurements.table import Block, Table, blank, cell_at, distinct_texts, text_of, unescaped
from springqc.measurements.words import key
from springqc.units import units_mentioned


@dataclass
class WideSheet:
    table: Table
    header_row: int
    matcher: Matcher
    options: ReadOptions

    def read(self) -> Readings:
        self.reader = ColumnReader(self.table, self.matcher, self.options)
        self.heading = Heading(self.table, self.header_row, self.matcher)
        self.header, self.matches, self.line = self.heading.names, self.heading.matches, self.heading.line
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
        self._check_units(others)
        instruments, notes = asides.asides(self.table.where, others)
        self.reader.faults.check()
        columns = [
            Column(header=text, name=m.name, unit=m.unit or None) if (m := self.matches.get(i)) else Column(header=text)
            for i, text in enumerate(self.header)
            if i in self.matches or (text and not asides.READ.fullmatch(key(text)))
        ]
        source = Source(file=self.table.where, columns=columns)
        return Readings(
            ids, values, self.reader.notes + notes, [source], instruments,
            claims=asides.claims(self.table.where, others), named=self.id_column is not None,
        )  # fmt: skip

    def _block(self) -> Block:
        start, width = self.heading.end, len(self.header)
        numeric = [i for i in self.wanted if self.matcher.targets[self.matches[i].name].words is None]
        mark = self.options.decimal or evident_mark(self.table, start, numeric)
        block = self.table.numbers(start, width, numeric, mark) if mark else None
        return block or self.table.block(start, width)

    def _springs(self, block: Block) -> Block:
        units = self.heading.units
        if self.heading.units_row is not None:
            block = block.take(block.rows != self.heading.units_row + 1)
        targets = {i: self.matcher.targets[self.matches[i].name] for i in self.wanted}
        rows_of = SpringRows(
            block,
            self.id_column,
            targets,
            [*self.table.head[self.header_row : self.heading.end], self.header, *[units] * bool(units)],
        )
        keep, left_out = rows_of.find()
        for index, label in rows_of.doubtful(keep).items():
            self.reader.faults.add(
                [
                    (
                        f'{self.table.where}, {self.line} {block.rows[index]}: is "{label[:30]}" a spring? If so, '
                        "number it like the others; if not, remove it"
                    )
                ]
            )
        if left_out:
            rows = some([f'{block.rows[index]} ("{label[:30]}")' for index, label in left_out.items()])
            self.reader.notes.append(f"{self.table.where}: left out as no spring: {self.line} {rows}.")
        return block.take(keep)

    def _check_overhang(self, block: Block) -> None:
        """A cell under no header means that the row has slipped, or that a reading would go unseen."""
        where, text_file = self.table.where, bool(self.table.separator) and not self.table.across
        width = max(i + 1 for i, text in enumerate(self.header) if text)
        slipped = np.zeros(len(block.rows), dtype=bool)
        for i, column in enumerate(block.columns):
            if text_file and i >= width:
                slipped |= ~blank(column)
            elif i > min(self.wanted) and not cell_at(self.header, i) and not self.table.across:
                numbers = [index for index in np.flatnonzero(~blank(column))[:50] if is_number(text_of(column[index]))]
                if len(numbers) > 1 or (numbers and i - 1 in self.wanted):
                    self.reader.faults.add(
                        [
                            (
                                f"{where}, row {block.rows[numbers[0]]}, column {i + 1}: a number under no "
                                "header; name the column, or remove it"
                            )
                        ]
                    )
        if text_file and self.table.separator == "," and width - 1 not in self.matches and len(block.rows):
            # The digits after a decimal comma can slip into a last column that is not read, such as a remark.
            cells = self.table.widths()[block.rows - 1]
            longer = np.flatnonzero(cells > np.bincount(cells).argmax())
            slipped[longer] |= np.array(
                [text_of(cell).isdigit() for cell in block.columns[width - 1][longer]], dtype=bool
            )
        hint = (
            'a decimal comma needs "quotes" or ; between cells'
            if self.table.separator == ","
            else "name the column or remove the cell"
        )
        rows = block.rows[slipped]
        self.reader.faults.add(
            (f"{where}, row {row}: more cells than the header or the other rows; {hint}" for row in rows), len(rows)
        )

    def _check_units(self, others: dict[str, Cells]) -> None:
        """A unit that the sheet states apart from any column may be meant for those that have none."""
        texts = [text for row in self.table.head[: self.header_row] if row is not self.heading.units for text in row]
        texts += [text for name in words.UNIT & set(others) for text in distinct_texts(others[name])]
        for unit in units_mentioned(texts):
            for i in self.wanted:
                match = self.matches[i]
                first = next((text for row in self.table.head[self.heading.end :] if (text := cell_at(row, i))), "")
                if (
                    not match.unit
                    and is_number(first)
                    and unit_factor(unit.symbol, self.matcher.targets[match.name].unit) not in (None, 1)
                ):
                    self.reader.faults.add(
                        [
                            (
                                f'{self.table.where}: it mentions {unit.symbol}, but "{self.header[i]}" has no '
                                f"unit; write it in the header, as in {match.name} ({unit.symbol})"
                            )
                        ]
                    )

    def _ids(self, block: Block, column: int) -> Cells:
        ids = block.columns[column].copy()
        odd = np.flatnonzero(wordy(ids)) if self.table.separator else np.arange(len(ids))
        ids[odd] = [unescaped(text_of(cell)) for cell in ids[odd]]
        where = f"{self.table.where}, {self.line}"
        nameless = block.rows[odd[ids[odd] == ""]]
        self.reader.faults.add(
            (f"{where} {row}: readings with no id; add the spring's id" for row in nameless), len(nameless)
        )
        if not len(nameless) and _may_repeat(ids):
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


def _may_repeat(ids: Cells) -> bool:
    """Sorting the hashes takes half the time and memory of a set."""
    hashes = np.sort(np.fromiter(map(hash, ids.tolist()), np.int64, len(ids)))
    return bool((hashes[1:] == hashes[:-1]).any())
