"""The columns that hold no listed characteristic. Each is shown to be harmless, or is asked about."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from springqc.base.arrays import factorized
from springqc.measurements.formats.grid import coded
from springqc.measurements.formats.spans import Span
from springqc.measurements.layouts.headers import is_unit, split_header, without_unit
from springqc.measurements.layouts.model import Series
from springqc.measurements.readings import Cells, Flags, Floats
from springqc.measurements.scrutiny.draft import Draft
from springqc.measurements.targets import Target
from springqc.measurements.values.numbers import MISSING, parse_number, plain_numbers, unit_factor

#: Of more different texts than this, one is looked at for all that differ only in their digits, such as times of day.
_MANY = 500
_DIGITS_ALIKE = str.maketrans("0123456789", "9" * 10)


@dataclass(eq=False)
class Unread:
    """The filled cells of a series, in the rows of springs that are still in the lot."""

    draft: Draft
    series: Series

    def __post_init__(self) -> None:
        draft, layout, rows = self.draft, self.draft.layout, self.series.rows
        codes, self.texts = coded(layout.cells(self.series))
        springs = layout.springs_of(rows).copy()
        for later, first in draft.same.items():
            springs[springs == later] = first
        live = draft.live[rows] & draft.keep[springs]
        filled = live & np.array([text.casefold() not in MISSING for text in self.texts], dtype=bool)[codes]
        self.codes, self.springs, self.rows = codes[filled], springs[filled], np.arange(len(draft.live))[rows][filled]
        #: The measured springs for which it has no cell.
        self.gaps: Cells = np.setdiff1d(springs[live & ~filled & draft.measured()[springs]], self.springs)
        #: In a table with one row a reading, also those for which only some of its cells are empty.
        self.any_gaps: Cells = self.gaps
        if layout.springs is not None:
            self.any_gaps = np.unique(springs[live & ~filled & draft.measured()[springs]])

    @property
    def header(self) -> str:
        return self.series.header

    @property
    def field(self) -> Span:
        return self.draft.field_of(self.series)

    @cached_property
    def unit(self) -> str:
        return without_unit(split_header(self.header)).unit or self.series.unit

    @cached_property
    def _alike(self) -> tuple[Cells, list[str]]:
        if len(self.texts) <= _MANY:
            return np.arange(len(self.texts)), self.texts
        codes, _ = factorized(np.array([text.translate(_DIGITS_ALIKE) for text in self.texts], dtype=object))
        return codes, [self.texts[i] for i in np.unique(codes, return_index=True)[1]]

    def where(self, test: Callable[[str], object]) -> Flags:
        """For each filled cell, whether its text passes `test`."""
        codes, texts = self._alike
        return np.asarray(np.array([bool(test(text)) for text in texts], dtype=bool)[codes][self.codes])

    @cached_property
    def numeric(self) -> Flags:
        def is_quantity(text: str) -> bool:
            number = parse_number(text)
            return number is not None and (not number.unit or is_unit(number.unit))

        return self.where(is_quantity)

    @property
    def holds_numbers(self) -> bool:
        return bool(2 * self.numeric.sum() > len(self.numeric))

    def numbers(self, base: str = "", near: float = 0, target: Target | None = None) -> Floats:
        """In `base`, and NaN where they cannot be. Of the two readings of 15,900, the one nearer to `near`."""
        to_base = target.factor if target else partial(unit_factor, base=base)
        stated = to_base(self.unit if target else self.unit or self.draft.context.bare(base).symbol) if base else 1

        def value(text: str) -> float:
            number = parse_number(text)
            factor = to_base(number.unit) if number and number.unit and base else stated
            readings = [x * factor for x in number[:2] if x == x] if number and factor else []
            return min(readings, key=lambda x: abs(abs(x) - near), default=np.nan)

        if len(self.texts) <= _MANY:
            return np.asarray(np.array([value(text) for text in self.texts], dtype=float)[self.codes])
        return np.asarray(self._plain[self.codes] * (stated or np.nan))

    @cached_property
    def _plain(self) -> Floats:
        return plain_numbers(self.texts)

    def quoted(self, cells: Flags, most: int = 20) -> list[str]:
        return [self.texts[code] for code in factorized(self.codes[cells])[1][:most]]

    def place(self, cells: Flags) -> Span:
        header = f'"{self.header}"' if self.header else str(self.draft.grid.column_number(self.series.column))
        return self.draft.grid.place(self.draft.layout.body.rows[self.rows[cells]], header, self.series.column)
