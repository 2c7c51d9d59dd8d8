"""A lot sheet's header, which may take several rows, and the characteristic and unit of each of its columns."""

import re
from dataclasses import dataclass, field
from itertools import chain, takewhile

from springqc.base.messages import Message, Place
from springqc.measurements.formats.grid import Grid, Row, cell_at
from springqc.measurements.formats.spans import Span
from springqc.measurements.layouts.headers import ID, Match, Matcher, is_unit, split_header
from springqc.measurements.remedies import ASSIGN_COLUMNS, assign
from springqc.measurements.values.numbers import MISSING, Faults, is_number, parse_number
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.labels import figure_named, is_bystander

#: Between a header and its units there may be rows of limits and instruments, but not many.
_UNITS_WITHIN = 8
#: A first spring may well read 1, 2, 3. It does not read 1, 2, 3, 4.
_FEWEST_NUMBERED = 4


@dataclass
class Heading:
    grid: Grid
    row: int
    matcher: Matcher
    matches: dict[int, Match] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.names, self.end = self.grid.head[self.row], self.row + 1
        self._join_second_row()
        self._fill_from_above()
        self.end += any(map(_numbers_the_columns, self.grid.head[self.end : self.end + 1]))
        self.units_row = self._units_row()
        self.units = [] if self.units_row is None else self.grid.head[self.units_row]
        self.end += self.units_row == self.end
        self._match()

    def _join_second_row(self) -> None:
        """A name that spans several columns, with "Nominal" and "Actual" or the like under it."""
        below = next(iter(self.grid.head[self.end : self.end + 1]), [])
        if not self._has_reading(below) and (joined := joined_names(self.names, below)):
            self.names = joined
            self.end += 1

    def _fill_from_above(self) -> None:
        """Where the first header is merged over two rows, so may the last ones be."""
        above = self.grid.head[self.row - 1] if self.row else []
        if self.names[:1] == [""] and cell_at(above, 0) and len(above) > 1 and not any(map(is_number, above)):
            last = max((i for i, name in enumerate(self.names) if name), default=0)
            self.names = [*self.names[: last + 1], *above[last + 1 :]]

    def _units_row(self) -> int | None:
        head = self.grid.head
        # A units row under the first spring holds only for the rows below it.
        before_springs = takewhile(self._is_no_spring, range(self.end, min(self.end + _UNITS_WITHIN, len(head))))
        for index in chain(before_springs, range(self.row - 1, max(self.row - _UNITS_WITHIN // 2 - 1, -1), -1)):
            if (
                any(key(text) in words("unit") for text in head[index])
                and sum(map(is_unit, head[index])) + (key(head[index][0]) in words("unit"))
                and self._is_aligned(head[index])
            ):
                return index
        for index, row in enumerate(head[self.end : self.end + _UNITS_WITHIN], self.end):
            texts = [text for text in row if text.casefold() not in MISSING]
            if texts and not figure_named(texts[0]) and not is_bystander(texts[0]):
                named = any(is_unit(text.strip("()[]")) or re.fullmatch(r"\[.+\]|\(.+\)", text) for text in texts)
                if named and not any(map(parse_number, texts)) and not self._has_reading(row):
                    return index
                break
        above = [text for text in head[self.row - 1] if text] if self.row else []
        return self.row - 1 if above and all(is_unit(text.strip("()[]")) for text in above) else None

    def _is_no_spring(self, index: int) -> bool:
        row = self.grid.head[index]
        return not self._has_reading(row) or any(map(figure_named, row))

    def _is_aligned(self, row: Row) -> bool:
        """Whether a row that says "Unit" has a cell for each column, unlike a title's "Units: mm"."""
        return len(row) >= len([*filter(None, self.names)]) and not any(map(parse_number, row))

    def _has_reading(self, row: Row) -> bool:
        found = ((self.matcher.match(header), text) for header, text in zip(self.names, row, strict=False))
        return any(match and match.name != ID and self.matcher.targets[match.name].reads(text) for match, text in found)

    def _match(self) -> None:
        below, faults = self.grid.head[self.end :], Faults()
        found: dict[str, dict[int, Match]] = {}
        for i, header in enumerate(self.names):
            unit = cell_at(self.units, i).strip("()[] ")
            sample = next((text for row in below if (text := cell_at(row, i))), "")
            match = self.matcher.match(
                header, "" if unit.casefold() in MISSING or key(unit) in words("unit") else unit, sample
            )
            if match and not figure_named(split_header(header).unknown):
                found.setdefault(match.name, {})[i] = match
            elif key(header) in words("actual") and parse_number(sample) and not self.matcher.told:
                faults.add(
                    [
                        Message(
                            "header.unnamed",
                            '"{header}" does not say what was measured; name it, or {remedy}',
                            self.grid.at_row(self.row),
                            header=header,
                            remedy=ASSIGN_COLUMNS,
                        )
                    ]
                )
        for name, matches in found.items():
            rank = max(match.rank for match in matches.values())
            (i, match), *rivals = [(i, match) for i, match in matches.items() if match.rank == rank]
            if rivals:
                fault = Message(
                    "header.twice",
                    '"{one}" and "{other}" both fit {name}; remove one, or {remedy}',
                    self.grid.at_row(self.row),
                    one=self.names[i],
                    other=self.names[rivals[0][0]],
                    name=name,
                    remedy=assign(name),
                )
                faults.add([fault])
            elif match.fault:
                faults.add([match.fault.at(self._place_of(i))])
            self.matches[i] = match
        if self.names[:1] == [""] and ID not in found and any(cell_at(row, 0) for row in below):
            self.matches[0] = Match(ID)
        faults.check()

    def _place_of(self, column: int) -> Place:
        cell = self.grid.place([self.row], self.names[column], column)
        words = Message(
            "cells.header", '{row}, header "{header}"', row=self.grid.lines([self.row]), header=self.names[column]
        )
        return self.grid.at(Span.of(words, cell.rows, cell.columns))


def joined_names(upper: Row, lower: Row) -> Row | None:
    """Join two rows of a header, if a name in the upper one spans several in the lower.

    >>> joined_names(["No", "F1", ""], ["", "Nominal", "Actual"]), joined_names(["No", "F1"], ["", "N"])
    (['No', 'F1 Nominal', 'F1'], None)
    """
    spanned = [i for i, text in enumerate(lower) if text and not cell_at(upper, i) and any(upper[:i])]
    has_figures = any(parse_number(text) and (is_number(text) or not cell_at(upper, 0)) for text in lower)
    if not spanned or has_figures or parse_number(cell_at(lower, 0)) or all(is_unit(lower[i]) for i in spanned):
        return None
    joined = []
    above = ""
    for i in range(max(len(lower), len(upper))):
        above = cell_at(upper, i) or above
        own = cell_at(lower, i)
        if not own:
            joined.append(cell_at(upper, i))
        else:
            joined.append(above if key(own) in words("actual") else f"{above} {own}".strip())
    return joined


def _numbers_the_columns(row: Row) -> bool:
    """As printed forms do under their headers.

    >>> _numbers_the_columns(["(1)", "(2)", "(3)", "(4)"]), _numbers_the_columns(["1", "2", "3"])
    (True, False)
    """
    numbers = [text.strip("().") for text in row if text]
    return len(numbers) >= _FEWEST_NUMBERED and numbers == [str(i) for i in range(1, len(numbers) + 1)]
