"""A sheet's readings while they are scrutinised. Rules ask through it, and change it by the answers."""

from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from springqc.base.arrays import repeats
from springqc.base.errors import count, some
from springqc.base.messages import Message
from springqc.base.units import DEGREE, is_degrees, parse_unit
from springqc.doubts import Question, Reply, quoted
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid, text_of
from springqc.measurements.formats.spans import Span
from springqc.measurements.forms.attributes import with_good_words_as_ok
from springqc.measurements.forms.yes_or_no import question_on_yes_and_no, with_yes_and_no_as_answered
from springqc.measurements.layouts.model import Layout, Series
from springqc.measurements.readings import Cells, Flags, Floats
from springqc.measurements.remedies import column_option
from springqc.measurements.targets import Target
from springqc.measurements.values.columns import ColumnReader, Values
from springqc.measurements.values.numbers import Faults, NumberColumn, parse_number
from springqc.tolerances.limit import strictest_class

#: Springs, by their place in the sheet.
Springs = Sequence[int] | Cells


def cut_short(texts: Message) -> Message:
    """Show that more cells follow those that are quoted."""
    return Message("words.and-so-on", "{texts} …", texts=texts)


@dataclass(eq=False)
class Draft:
    """First the cells are parsed, row by row. `assemble` then gives each spring its values."""

    layout: Layout
    context: Context
    notes: list[Message] = field(default_factory=list)
    values: dict[str, Floats] = field(default_factory=dict)
    faults: dict[int, Message] = field(default_factory=dict)
    bounded: dict[str, dict[int, str]] = field(default_factory=dict)
    #: The rows that were asked about, and for each retest the spring that it is.
    asked: set[int] = field(default_factory=set)
    same: dict[int, int] = field(default_factory=dict)
    doubted: list[tuple[Springs | None, Collection[str] | None]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._own_values = False
        reader = ColumnReader(self.context.options.decimal, notes=self.notes)
        found = reader.read([(self.target(series), self._column(series)) for series in self.layout.read])
        reader.faults.check()
        self.parsed: dict[Series, Values] = dict(zip(self.layout.read, found, strict=True))
        #: The rows of the body, and the springs, that are still part of the lot.
        self.live = np.ones(len(self.layout.body.rows), dtype=bool)
        self.keep = np.ones(self.layout.count, dtype=bool)
        self.ids = self.layout.ids if self.layout.regular else copy(self.layout.ids)

    @property
    def grid(self) -> Grid:
        return self.layout.grid

    def target(self, series: Series) -> Target:
        return self.context.targets[series.match.name if series.match else ""]

    def unit(self, series: Series) -> str:
        """As the header, the units row or the first cell states it."""
        if series.match and series.match.unit:
            return series.match.unit
        first = next(filter(None, map(text_of, self.layout.cells(series)[:20])), "")
        return number.unit if (number := parse_number(first)) else ""

    def _column(self, series: Series) -> NumberColumn:
        target, unit = self.target(series), series.match.unit if series.match else ""
        cells, rows = self.layout.cells(series), self.layout.body.rows[series.rows]
        if target.words is not None:
            cells = with_good_words_as_ok(series, cells, self.grid, self.context)
            if question := question_on_yes_and_no(series, cells, target.words, self.grid):
                cells = with_yes_and_no_as_answered(cells, target.words, self.ask(question, None, [target.name]))
        if target.angle and is_degrees(self.unit(series)):
            return NumberColumn(self.grid, series.header, cells, rows, DEGREE, None, 1, True, series.column)
        base = self.unit(series) if target.any_unit else target.unit
        stated = parse_unit(unit or target.bare.symbol)
        return NumberColumn(
            self.grid, series.header, cells, rows, base, stated, target.typical, target.one_sided, series.column
        )

    def factor(self, series: Series) -> float:
        """What its figures were multiplied by."""
        return self.target(series).factor(self.unit(series)) or 1

    def void(self, rows: Cells, only: Collection[Series] | None = None) -> None:
        """Take the readings of these rows of the body out. A row that is left with none is no longer one of the lot."""
        hit, left = np.zeros(len(self.live), dtype=bool), np.zeros(len(self.live), dtype=bool)
        hit[rows] = True
        for series, values in self.parsed.items():
            if only is None or series in only:
                values.numbers = np.where(hit[series.rows], np.nan, values.numbers)
            left[series.rows] |= ~np.isnan(values.numbers)
        self.live &= left | ~hit

    def assemble(self) -> None:
        layout, faults = self.layout, Faults()
        if not self.live.all():
            self.keep = np.isin(np.arange(layout.count), layout.springs_of(self.live))
        for series, values in self.parsed.items():
            name = self.target(series).name
            if layout.springs is None and len(values.numbers) == layout.count:
                self.values[name] = values.numbers
            else:
                self._spread(series, values.numbers, faults)
            if values.signs is not None:
                given = (values.signs != "") & ~np.isnan(values.numbers)
                springs = layout.springs_of(series.rows)[given].tolist()
                self.bounded.setdefault(name, {}).update(zip(springs, values.signs[given], strict=True))
        faults.check()

    def _spread(self, series: Series, numbers: Floats, faults: Faults) -> None:
        name, given = self.target(series).name, ~np.isnan(numbers)
        column = self.values.setdefault(name, np.full(self.layout.count, np.nan))
        springs, rows = self.layout.springs_of(series.rows)[given], self.layout.body.rows[series.rows][given]
        again = np.flatnonzero(repeats(springs) | ~np.isnan(column[springs]))
        faults.add((self._second_reading(name, int(springs[i]), int(rows[i])) for i in again), len(again))
        column[springs] = numbers[given]

    def _second_reading(self, name: str, spring: int, row: int) -> Message:
        place = self.grid.at_row(row)
        if self.layout.one_piece:
            return Message(
                "row.second-reading-of-piece",
                'a second {name} for id "{id}"; name the springs\' column with {option}',
                place,
                name=name,
                id=self.name(spring),
                option=column_option("spring"),
            )
        return Message(
            "row.second-reading", 'a second {name} for id "{id}"; keep one', place, name=name, id=self.name(spring)
        )

    def ask(self, question: Question, springs: Springs | None = None, names: Collection[str] | None = None) -> str:
        return self.reply(question, springs, names).answer

    def reply(self, question: Question, springs: Springs | None, names: Collection[str] | None) -> Reply:
        """While the doubt is open, these readings of these springs cannot reject the lot."""
        reply = self.context.ask(self.grid, question)
        if not self._own_values and self.values:
            # Until an answer may change them, the values are the sheet's own cells and cost no memory.
            self.values, self._own_values = {name: column.copy() for name, column in self.values.items()}, True
        if reply.open:
            self.doubted.append((springs, names))
        return reply

    def name(self, spring: int) -> str:
        return "" if self.layout.ids is None else str(self.layout.ids[spring])

    def lines(self, springs: Springs) -> Span:
        return self.grid.lines(self.layout.rows_of(np.asarray(springs)))

    def place(self, springs: Springs, series: Series) -> Span:
        return self.grid.place(self.layout.rows_of(np.asarray(springs), series), series.header, series.column)

    def field_of(self, series: Series) -> Span:
        """Name all the cells of a series, by their header."""
        rows = () if isinstance(series.rows, slice) else self.layout.body.rows[series.rows]
        return self.grid.field(quoted(series.header), series.column, rows)

    def called(self, springs: Springs) -> Message:
        """Name springs, as in "springs 3, 6", or "the spring in row 4" where they have no ids."""
        names = [" ".join(self.name(spring).split())[:30] for spring in springs[:10]]
        if len(springs) > len(names):
            return count(len(springs), "spring")
        if all(names) and len(springs) > 1:
            return Message("words.springs", "springs {ids}", ids=some(names))
        if all(names):
            return Message("words.spring", "spring {id}", id=some(names))
        if len(springs) > 1:
            return Message("words.springs-in", "the springs in {cells}", cells=self.lines(springs))
        return Message("words.spring-in", "the spring in {cells}", cells=self.lines(springs))

    def measured(self) -> Flags:
        found = np.zeros(self.layout.count, dtype=bool)
        for column in self.values.values():
            found |= column == column
            if found.all():
                break
        return found & self.keep

    def failing(self, strictest: bool = False) -> Flags:
        """The springs with a reading outside its limits; with `strictest`, in the class in which a fault counts."""
        out = np.zeros(self.layout.count, dtype=bool)
        for name, column in self.values.items():
            target = self.context.targets[name]
            if target.limit and (not strictest or target.limit.sample or target.limit.class_ == self._strictest):
                out |= target.fails(column)
        return out

    @cached_property
    def _strictest(self) -> str | None:
        listed = (target.limit for target in self.context.targets.values())
        return strictest_class(limit.class_ for limit in listed if limit)

    def condemn(self, springs: Springs, why: Message) -> None:
        self.faults |= dict.fromkeys(map(int, springs), why)

    def drop(self, springs: Springs) -> None:
        self.keep[np.asarray(springs)] = False
