"""Tables with a row for each reading: the spring, the characteristic and the value.

A measuring machine's report on one piece is such a table without the spring: the file's name is then its id.
"""

from dataclasses import dataclass
from functools import partial
from pathlib import PurePath

import numpy as np

from springqc.base.arrays import groups, repeats
from springqc.base.errors import InputError, some
from springqc.base.messages import Message
from springqc.base.units import parse_unit
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Block, Grid, Row, blank, cell_at, coded, text_of
from springqc.measurements.layouts.columns import bare_name, limit_named, role_of
from springqc.measurements.layouts.headers import ID, same_header, split_header, without_unit
from springqc.measurements.layouts.ids import as_ids
from springqc.measurements.layouts.model import Fit, Layout, Line, Role, Series, Stated
from springqc.measurements.layouts.wide import names_in, worded_rows
from springqc.measurements.readings import Cells
from springqc.measurements.remedies import column_option
from springqc.measurements.values.numbers import MISSING, Faults, is_number, too_many_cells
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.labels import figure_named

#: What `--column` may name in such a table.
ROLES = ("characteristic", "value", "spring")
#: So many rows under a header show what its columns hold.
_SAMPLE_ROWS = 60


def fit(grid: Grid, context: Context) -> Fit | None:
    for index, row in worded_rows(grid, context.matcher).items():
        if table := _table_under(grid, index, row, context):
            meaning = Message(
                "effect.layout-readings", "Each row under {cells} is one reading.", cells=grid.lines([index])
            )
            return Fit("readings", meaning, [index], table.layouts, table.found, table.spring is not None)
    return None


def _told(row: Row, role: str, context: Context) -> list[int]:
    header = context.options.columns.get(role)
    return [i for i, text in enumerate(row) if header and any(same_header(header, x) for x in (text, bare_name(text)))]


def _table_under(grid: Grid, index: int, row: Row, context: Context) -> "_Table | None":
    if not any(text[:1].isalpha() for text in row):
        return None
    keys = [key(text) if key(text) in words("value") else key(bare_name(text)) for text in row]
    values = _told(row, "value", context) or [i for i, word in enumerate(keys) if word in words("value")]
    if not values or names_in(row, [], context.matcher) - {ID}:
        return None
    # "Result" heads the readings only where nothing else does.
    values = [i for i in values if keys[i] not in words("status")] or values
    below = [cells for cells in grid.head[index + 1 : index + 1 + _SAMPLE_ROWS] if any(cells)]
    listed = {
        i: names_in([cell_at(x, i) for x in below], [cell_at(x, values[0]) for x in below], context.matcher) - {ID}
        for i in _told(row, "characteristic", context) or range(len(row))
        if i not in values
    }
    name = max(listed, key=lambda i: (len(listed[i]), keys[i] in words("characteristic")), default=None)
    if name is None or not (listed[name] or (keys[name] in words("characteristic") and not below)):
        return None
    spring = _spring_column(row, name, below, context)
    if spring is None and _has_springs_across(row, below, name, values[0]):
        return None
    unit = next((i for i, word in enumerate(keys) if word in words("unit")), None)
    if unit is None:
        cells = {i: [text for x in below if (text := cell_at(x, i))] for i in range(len(row)) if i != name}
        unit = next(
            (i for i, texts in cells.items() if len(texts) > 1 and all(map(parse_unit, texts)) and set(texts) != {"N"}),
            None,
        )
    return _Table(grid, index, name, values, spring, unit, len(listed[name]), context)


def _spring_column(row: Row, name: int, below: list[Row], context: Context) -> int | None:
    """A column that merely counts the rows names springs only where a characteristic comes again."""
    if told := _told(row, "spring", context):
        return told[0]
    ranks = {
        i: 2 * match.rank for i, text in enumerate(row) if (match := context.matcher.match(text)) and match.name == ID
    }
    # "Part no." heads the pieces' numbers as well as the drawing's.
    pieces = (i for i, text in enumerate(row) if key(text) in words("piece"))
    ranks |= {i: 3 for i in pieces if key(row[i]) not in words("part") or _counts([cell_at(x, i) for x in below])}
    listed = [cell_at(x, name) for x in below if names_in([cell_at(x, name)], [], context.matcher) - {ID}]
    ranks = {i: rank for i, rank in ranks.items() if i != name and (rank or len(set(listed)) < len(listed))}
    return max(ranks, key=lambda i: ranks[i], default=None)


def _counts(cells: Row) -> bool:
    return cells[:1] == ["1"]


def _has_springs_across(header: Row, below: list[Row], name: int, value: int) -> bool:
    """Whether further readings stand beside the value, under numbers or under a header that spans them."""
    beside = (i for i in range(name + 1, max(map(len, below), default=0)) if i != value)
    unnamed = [i for i in beside if not (text := cell_at(header, i)) or text[-1].isdigit()]
    return any(is_number(cell_at(row, i)) for row in below for i in unnamed)


def _carried_down(ids: Cells) -> Cells:
    """An id written once, or in a merged cell, holds for the rows below. Where ids repeat, a blank one is a slip."""
    own = ~blank(ids)
    written_once = not repeats(ids[own]).any()
    return ids[np.maximum.accumulate(np.arange(len(own)) * own)] if written_once else ids


@dataclass
class _Table:
    grid: Grid
    row: int
    name: int
    values: list[int]
    spring: int | None
    unit: int | None
    found: int
    context: Context

    def layouts(self) -> list[Layout]:
        grid, self.faults = self.grid, Faults()
        self.header, self.value = grid.head[self.row], self.values[0]
        if len(self.values) > 1:
            raise InputError(
                Message(
                    "header.two-values",
                    '"{one}" and "{other}" both look like the readings; choose one with {option}',
                    grid.at_row(self.row),
                    one=self.header[self.values[0]],
                    other=self.header[self.values[1]],
                    option=column_option("value"),
                )
            )
        lines = [
            Line(grid, i, row, Role.TITLE if i < self.row else Role.HEADER)
            for i, row in enumerate(grid.head[: self.row + 1])
        ]
        notes: list[Message] = []
        body = self._body(lines, notes)
        if self.spring is None:
            stem = grid.sheet if grid.is_one_of_several_sheets else PurePath(grid.where).stem
            springs, ids = np.zeros(len(body.rows), dtype=int), np.array([stem], dtype=object)
        else:
            springs, texts = coded(body.columns[self.spring])
            ids = as_ids(np.array(texts, dtype=object))
            nameless = body.rows[blank(body.columns[self.spring])]
            faults = (
                Message("row.reading-without-id", "a reading with no id; add the spring's id", grid.at_row(row))
                for row in nameless
            )
            self.faults.add(faults, len(nameless))
        layout = Layout(grid, body, [], ids, True, springs, regular=self.spring is None, lines=lines, notes=notes)
        layout.roles_by_header = {"characteristic": self.header[self.name], "value": self.header[self.value]}
        layout.one_piece = self.spring is None
        layout.series = [*self._characteristics(body), *self._beside(body)]
        self.faults.check()
        layout.stated = self._stated(layout)
        return [layout]

    def _body(self, lines: list[Line], notes: list[Message]) -> Block:
        grid = self.grid
        block = grid.block(self.row + 1, len(self.header))
        for column in block.columns[len(self.header) :] if grid.separator else ():
            rows = block.rows[~blank(column)]
            self.faults.add((too_many_cells(grid, row) for row in rows), len(rows))
        block = block.take(block.columns[self.name] != self.header[self.name])
        own = Block(list(block.columns), block.rows)
        summary = np.zeros(len(block.rows), dtype=bool)
        if self.spring is not None:
            # Before any row is dropped, or the readings under "Mean" would fall to the last spring.
            block.columns[self.spring] = _carried_down(block.columns[self.spring])
            codes, labels = coded(block.columns[self.spring])
            known = [not label[-1:].isdigit() and bool(figure_named(label)) for label in labels]
            summary = np.array(known, dtype=bool)[codes]
            if left_out := [label for label, is_summary in zip(labels, known, strict=True) if is_summary]:
                notes.append(Message("rows.left-out", "left out as no spring: {rows}.", grid.at(), rows=some(left_out)))
        margin = self._margins(own)
        for index in np.flatnonzero(summary | margin).tolist():
            cells = own.row(index)
            figures = [i for i, text in enumerate(cells) if is_number(text) or i in (self.spring, self.name, self.unit)]
            role, explained = (Role.SUMMARY, figures) if summary[index] else (Role.REMARK, [])
            if any(cells) and not (
                self.spring is not None and sum(map(bool, cells)) == 1 and cells[self.spring].isdigit()
            ):
                line = Line(grid, int(block.rows[index]), cells, role, explained)
                if summary[index]:
                    line = line._replace(in_table=True, label=self.spring if cells[self.spring or 0] else None)
                lines.append(line)
        return block.take(~(summary | margin))

    def _margins(self, block: Block) -> Cells:
        """Rows that name no characteristic and give no number, or have a single cell."""
        codes, names = coded(block.columns[self.name])
        listed = np.array([bool(names_in([name], [], self.context.matcher) - {ID}) for name in names], dtype=bool)
        margin = np.zeros(len(block.rows), dtype=bool)
        for index in np.flatnonzero(~listed[codes]).tolist():
            name, value = names[codes[index]], text_of(block.columns[self.value][index])
            margin[index] = (not name and not is_number(value)) or ":" in name or (bool(name) and not value)
        return margin

    def _characteristics(self, body: Block) -> list[Series]:
        kinds, names = coded(body.columns[self.name])
        unit_codes, units = (np.zeros_like(kinds), [""]) if self.unit is None else coded(body.columns[self.unit])
        stated, found = without_unit(split_header(self.header[self.value])).unit, []
        for rows in groups(kinds * len(units) + unit_codes):
            name, unit = names[kinds[rows[0]]], units[unit_codes[rows[0]]]
            unit = stated if unit.casefold() in MISSING else unit
            match = self.context.matcher.match(name, unit, text_of(body.columns[self.value][rows[0]]))
            if not name or (match and match.fault):
                place = self.grid.at(self.grid.place(body.rows[rows[:1]], self.header[self.name], self.name))
                unnamed = Message("row.no-characteristic", "a value with no characteristic; name it")
                self.faults.add([((match and match.fault) or unnamed).at(place)])
            elif match and match.name != ID:
                found.append(Series(name, self.value, Role.READING, rows, match, unit))
            else:
                found.append(Series(name, self.value, role_of(name), rows, unit=unit))
        return sorted(found, key=lambda series: int(np.asarray(series.rows)[0]))

    def _beside(self, body: Block) -> list[Series]:
        fixed = {self.name: Role.HEADER, self.spring: Role.ID, self.unit: Role.UNIT}
        fixed |= {i: Role.HEADER for i in range(len(body.columns)) if i not in fixed and self._names_too(body, i)}
        return [
            Series(header, i, fixed.get(i) or self._role(header), kind=self._limit_kind(header) or "")
            for i, header in ((i, cell_at(self.header, i)) for i in range(len(body.columns)))
            if i != self.value and (header or not blank(body.columns[i]).all())
        ]

    def _role(self, header: str) -> Role:
        return Role.LIMIT if self._limit_kind(header) else role_of(header)

    def _names_too(self, body: Block, column: int) -> bool:
        """Whether each of its cells names the same characteristic as the row's own name does: a code beside a text."""

        def same(own: object, other: object) -> bool:
            first, second = (names_in([text_of(cell)], [], self.context.matcher) - {ID} for cell in (own, other))
            return bool(first) and first == second

        own, other = body.columns[self.name], body.columns[column]
        return bool(len(own)) and same(own[0], other[0]) and all(same(*x) for x in set(zip(own, other, strict=True)))

    @staticmethod
    def _limit_kind(header: str) -> str | None:
        """Beside one reading, "Min" and "Max" can only be its limits."""
        if role_of(header) is Role.REMARK:
            return None
        return limit_named(header) or {"min": "lower", "max": "upper"}.get(figure_named(bare_name(header)) or "")

    def _stated(self, layout: Layout) -> list[Stated]:
        found = []
        limits = [series for series in layout.series if series.role is Role.LIMIT and series.column != self.value]
        for series in layout.read:
            row = int(np.asarray(series.rows)[0])
            name, unit = (series.match.name, series.match.unit) if series.match else ("", "")
            for beside in limits:
                if text := text_of(layout.body.columns[beside.column][row]):
                    place = partial(self.grid.place, [layout.body.rows[row]], beside.header, beside.column)
                    found.append(Stated(name, beside.kind, text, unit, place))
        return found
