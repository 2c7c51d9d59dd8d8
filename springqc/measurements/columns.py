"""From a sheet's cells to the values of the characteristics that they stand for."""

from dataclasses import dataclass, field

import numpy as np

from springqc.measurements.attributes import read_attribute
from springqc.measurements.headers import Match, Matcher
from springqc.measurements.numbers import Faults, NumberColumn, read_numbers
from springqc.measurements.options import ReadOptions
from springqc.measurements.readings import Cells, Floats
from springqc.measurements.table import Table
from springqc.units import parse_unit


@dataclass
class ColumnReader:
    """Takes a table's columns one by one, and then reads them together."""

    table: Table
    matcher: Matcher
    options: ReadOptions
    faults: Faults = field(default_factory=Faults)
    notes: list[str] = field(default_factory=list)
    _columns: list[tuple[str, NumberColumn]] = field(default_factory=list)

    def add(self, match: Match, header: str, cells: Cells, rows: Cells) -> None:
        target = self.matcher.targets[match.name]
        column = NumberColumn(
            self.table.where, header, cells, rows, target.unit, parse_unit(match.unit), target.typical,
            target.one_sided, self.table.across,
        )  # fmt: skip
        self._columns.append((match.name, column))

    def read(self) -> list[Floats]:
        """The values of each column, in the order added."""
        targets = self.matcher.targets
        numeric = [column for name, column in self._columns if targets[name].words is None]
        numbers = iter(
            read_numbers(numeric, self.options.decimal, self.table.separator == ",", self.faults, self.notes)
        )
        results = []
        for name, column in self._columns:
            words = targets[name].words
            values = next(numbers) if words is None else read_attribute(column, words, self.faults)
            if targets[name].is_force and (values < 0).any() and not (values > 0).any():
                values = np.abs(values)
                self.notes.append(
                    f"{column.where}: {name} is negative throughout, and was turned to compression positive."
                )
            if targets[name].never_negative:
                column.refuse(self.faults, values < 0, f"is negative, but {name} is a size; give it without its sign")
            if name == "Lc" and words is None:
                column.refuse(
                    self.faults,
                    np.abs(values) < 0.5 * (column.typical or 0),
                    "is far too short for a solid length; check it and its unit",
                )
            results.append(values)
        return results
