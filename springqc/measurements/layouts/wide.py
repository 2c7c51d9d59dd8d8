"""Lot sheets with a row for each spring, in one table or in several below each other."""

import re
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest

import numpy as np

from springqc.base.errors import InputError, some
from springqc.base.messages import Message
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import HEAD_ROWS, Block, Grid, Row, blank, cell_at, text_of
from springqc.measurements.formats.spans import field_span
from springqc.measurements.layouts.columns import bare_name, is_unlisted_size, limit_named, role_of
from springqc.measurements.layouts.headers import ID, Matcher, split_header, without_unit
from springqc.measurements.layouts.heading import Heading, joined_names
from springqc.measurements.layouts.ids import are_regular, as_ids, names_springs
from springqc.measurements.layouts.lines import Aside, RowSorter
from springqc.measurements.layouts.model import Fit, Layout, Line, Role, Series, Stated
from springqc.measurements.readings import Flags
from springqc.measurements.remedies import ASSIGN_COLUMNS
from springqc.measurements.values.numbers import MISSING, Faults, evident_mark, is_number
from springqc.measurements.vocabulary import key, tokens, words
from springqc.measurements.vocabulary.labels import mentions

#: Between a header and its first number there may be a second header and a units row.
_NUMBERS_WITHIN = 3


def names_in(cells: Row, samples: Row, matcher: Matcher) -> set[str]:
    found = (
        matcher.match(text, sample=cell_at(samples, i))
        for i, text in enumerate(cells)
        if (text and not text[0].isdigit()) or matcher.was_given(text)
    )
    return {match.name for match in found if match}


def worded_rows(grid: Grid, matcher: Matcher) -> dict[int, Row]:
    """Rows of bare numbers hold no name, unless the user has said that a header is a number."""
    return dict(enumerate(grid.head)) if matcher.told else grid.worded


def _headers(rows: list[Row], worded: dict[int, Row], matcher: Matcher) -> dict[int, tuple[set[str], bool]]:
    """The names in each row that could be a header, and whether numbers follow it."""
    found = {}
    for index, row in worded.items():
        if any(text[:1].isalpha() or text in matcher.told.values() for text in row if text):
            below = next((x for x in rows[index + 1 : index + 1 + _NUMBERS_WITHIN] if any(map(is_number, x))), [])
            names = names_in(row, below, matcher)
            if matcher.form.columns and (joined := joined_names(row, next(iter(rows[index + 1 : index + 2]), []))):
                names |= names_in(joined, below, matcher)
            # "Free length, 370" is a line of a title, or of a sheet that runs across.
            if sum(map(is_number, row)) < len(names - {ID}):
                found[index] = names, bool(below)
    return found


class _AnotherHeaderError(InputError):
    """Among a table's springs stands a header under which the columns mean something else."""


def fit(grid: Grid, context: Context) -> Fit | None:
    head, matcher = grid.head, context.matcher
    if not (headers := _headers(head, worded_rows(grid, matcher), matcher)):
        return None
    best = max(headers, key=lambda index: (len(headers[index][0]), headers[index][1]))
    names = headers[best][0]

    def below_each_other(rows: list[Row], found: dict[int, tuple[set[str], bool]]) -> list[Layout]:
        tables = _tables(rows, [index for index, (own, _) in found.items() if ID in own]) if ID in names else []
        if len(tables) < 2:
            return [lay_out_rows(grid, best, context)]
        # The line over a header is that table's title.
        tops = [0, *(row - (sum(map(bool, rows[row - 1])) == 1 and not any(rows[row - 2])) for row in tables[1:])]
        ends = [*tops[1:], None]
        return [lay_out_rows(grid.part(a, b), row - a, context) for a, b, row in zip(tops, ends, tables, strict=True)]

    def lay_out() -> list[Layout]:
        if len(lefts := _side_by_side(head[best])) > 1:
            return [
                lay_out_rows(grid.beside(a, b), best, context)
                for a, b in zip([0, *lefts[1:]], [*lefts[1:], None], strict=True)
            ]
        try:
            return below_each_other(head, headers)
        except _AnotherHeaderError:
            # Only now is it worth looking for headers in every row of a long sheet.
            rows = [[text_of(cell) for cell in row] for row in grid.records()]
            return below_each_other(rows, _headers(rows, dict(enumerate(rows)), matcher))

    meaning = Message("effect.layout-rows", "Each row under {cells} is a spring.", cells=grid.lines([best]))
    return Fit("rows", meaning, [best], lay_out, len(names - {ID}), ID in names)


def _side_by_side(header: Row) -> list[int]:
    """The first column of each table, where the whole header stands again beside itself.

    >>> _side_by_side(["id", "F1", "", "id", "F1"]), _side_by_side(["id", "F1", "F1"])
    ([0, 3], [])
    """
    filled = [i for i, text in enumerate(header) if text]
    lefts = [i for i in filled if header[i] == header[filled[0]]]
    names, width = [header[i] for i in filled], len(filled) // len(lefts)
    return lefts if len(lefts) > 1 < width and names == names[:width] * len(lefts) else []


def _same_cells(row: Row, other: Row) -> bool:
    return all(a == b for a, b in zip_longest(row, other, fillvalue=""))


def _tables(head: list[Row], headers: list[int]) -> list[int]:
    """The header of each table. One that is repeated as it is, or in a second language, begins none."""
    found = headers[:1]
    for index in headers[1:]:
        between = head[found[-1] + 1 : index]
        if not _same_cells(head[index], head[found[-1]]):
            found += [index] * any(is_number(text) for row in between for text in row)
    return found


def lay_out_rows(grid: Grid, header_row: int, context: Context, readings: bool = True) -> Layout:
    """Without `readings`, a table need have nothing but ids: it is read for what it says of the springs."""
    heading = Heading(grid, header_row, context.matcher)
    if readings and all(match.name == ID for match in heading.matches.values()):
        raise InputError(
            Message(
                "header.no-readings",
                "no column holds readings of this part; name each, or {remedy}",
                grid.at_row(header_row),
                remedy=ASSIGN_COLUMNS,
            )
        )
    return _Table(grid, heading, context).layout()


@dataclass
class _Table:
    grid: Grid
    heading: Heading
    context: Context

    def layout(self) -> Layout:
        grid, heading = self.grid, self.heading
        self.names, self.faults = heading.names, Faults()
        self.targets = {i: self.context.targets[x.name] for i, x in heading.matches.items() if x.name != ID}
        block = self._block()
        id_column, named = self._id_column(block)
        regular = (
            named and id_column is not None and (id_column in block.numbered or are_regular(block.columns[id_column]))
        )
        headers = [*grid.head[heading.row : heading.end], self.names]
        units = {i: match.unit for i, match in heading.matches.items()}
        sorter = RowSorter(block, id_column, self.targets, headers, regular, grid.across, self.context.form, units)
        keep = sorter.springs()
        asides = dict(sorted(sorter.asides.items()))
        self._check_one_table(block, keep, asides)
        body = block.take(keep)
        self._check_overhang(body, id_column)
        series = self._series(block, keep, asides, id_column)
        self.faults.check()
        ids = None if id_column is None else body.columns[id_column] if regular else as_ids(body.columns[id_column])
        layout = Layout(grid, body, series, ids, named, unfilled=sorter.empty[keep], regular=regular)
        layout.lines = [
            Line(
                grid,
                i,
                row,
                Role.UNIT if i == heading.units_row else Role.TITLE if i < heading.row else Role.HEADER,
                range(len(row)) if i == heading.units_row else (),
            )
            for i, row in enumerate(grid.head[: heading.end])
        ]
        self._set_aside(layout, block, asides)
        return layout

    def _check_one_table(self, block: Block, keep: Flags, asides: dict[int, Aside]) -> None:
        """Springs must never be read by a header that is not their own."""
        if self.grid.across or not self.targets or not asides:
            return
        first = int(keep.argmax())
        own = self.grid.head[self.heading.row : self.heading.end + first]
        between = {i: block.row(i) for i in asides if i > first}
        repeats = {i for i, row in between.items() if any(_same_cells(row, header) for header in own)}
        for index, (names, _) in _headers([], between, self.context.matcher).items():
            # The header of a summary between two pages ends where the springs' own header stands again.
            spring = index + int(keep[index:].argmax())
            if spring == index or not repeats.isdisjoint(range(index, spring)):
                continue
            if asides[index].role is Role.HEADER:
                another = ID in names and self.grid.number(int(block.rows[index])) > HEAD_ROWS
            else:
                another = ID in names or any(self._names_another(i, between[index][i]) for i in self.targets)
            if another:
                raise _AnotherHeaderError(
                    Message(
                        "header.another",
                        "this is another header than the first. Give each table a column of spring ids, or put each "
                        "table into a file of its own",
                        self.grid.at_row(int(block.rows[index])),
                    )
                )

    def _names_another(self, column: int, text: str) -> bool:
        """Another characteristic than the column's header does, or another unit."""
        now, was = self.context.matcher.match(text), self.heading.matches[column]
        return now is not None and (now.name != was.name or now.unit not in ("", None, was.unit))

    def _block(self) -> Block:
        start, width = self.heading.end, len(self.names)
        numeric = [i for i, target in self.targets.items() if target.words is None]
        mark = self.context.options.decimal or evident_mark(self.grid, start, numeric)
        block = self.grid.numbers(start, width, numeric, mark) if mark else None
        return block or self.grid.block(start, width)

    def _id_column(self, block: Block) -> tuple[int | None, bool]:
        """And whether its header says so."""
        named = next((i for i, match in self.heading.matches.items() if match.name == ID), None)
        ids = block.columns[named or 0]
        if named is not None and not (len(ids) and blank(ids[:1]).all() and blank(ids).all()):
            return named, True
        measured = [row for row in self.grid.head[self.heading.end :] if any(cell_at(row, i) for i in self.targets)]
        for i in range(min(self.targets, default=1)):
            if _names_springs(cell_at(self.names, i), [cell_at(row, i) for row in measured or self.grid.head]):
                return i, False
        return (None, False) if self.targets else (0, False)

    def _series(self, block: Block, keep: Flags, asides: dict[int, Aside], id_column: int | None) -> list[Series]:
        found = []
        for i in range(len(block.columns)):
            header, unit = cell_at(self.names, i), cell_at(self.heading.units, i).strip("()[] ")
            role = Role.ID if i == id_column else Role.READING if i in self.targets else role_of(header)
            if header or i == id_column or not blank(block.columns[i]).all():
                found.append(Series(header, i, role, match=self.heading.matches.get(i), unit=unit))
        for index in (index for index, aside in asides.items() if aside.role is Role.UNIT):
            self._change_units(found, block.row(index), int(keep[:index].sum()), int(block.rows[index]))
        return found

    def _change_units(self, found: list[Series], units: Row, first: int, row: int) -> None:
        """A second units row holds for the springs below it."""
        for series in {series.column: series for series in found if series.role is Role.READING}.values():
            unit = units[series.column].strip("()[] ")
            match = None if unit.casefold() in MISSING else self.context.matcher.match(series.header, unit)
            if match and match.fault:
                cell = self.grid.place([row], series.header, series.column)
                self.faults.add([match.fault.at(self.grid.at(cell))])
            elif match and match != series.match and isinstance(series.rows, slice):
                found.append(replace(series, rows=slice(first, None), match=match, unit=unit))
                series.rows = slice(series.rows.start, first)

    def _set_aside(self, layout: Layout, block: Block, asides: dict[int, Aside]) -> None:
        grid, labels = self.grid, []
        read = {series.column: series.match for series in reversed(layout.read) if series.match}
        for i, match in read.items():
            if text := split_header(self.names[i]).specification:
                layout.stated.append(
                    Stated(match.name, "specification", text, match.unit, partial(grid.field, self.names[i], i))
                )
        for series in (series for series in layout.unread if series.role is Role.LIMIT):
            layout.stated += self._stated_beside(layout, series)
        for index, aside in asides.items():
            row, at = block.row(index), int(block.rows[index])
            # Such a row has a limit, a unit or an instrument for each characteristic, listed or not.
            named = [x.column for x in layout.series if x.header and (x.role is not Role.REMARK or grid.across)]
            numbers = [i for i, text in enumerate(row) if is_number(text)] * bool(aside.kind)
            own = [*read, *numbers, aside.label or 0, *(() if aside.role is Role.SUMMARY else named)]
            explained = range(len(row)) if aside.role is Role.HEADER else own
            role = Role.REMARK if self._signs(block, index, aside) else aside.role
            line = Line(grid, at, row, role, () if role is Role.REMARK else explained)
            if self._is_in_the_table(row, aside):
                label = 0 if grid.across and row[0] else aside.label
                line = line._replace(in_table=True, label=label, measured=list(read), kind=aside.kind)
            layout.lines.append(line._replace(is_proposed=aside.is_proposed))
            if aside.kind:
                word = "" if aside.label is None else row[aside.label][:30]
                if not grid.own_limits:
                    labels.append(f'{grid.number(at)} ("{word}")')
                layout.stated += [
                    Stated(
                        match.name,
                        aside.kind,
                        row[i],
                        split_header(row[aside.label or 0]).unit if aside.kind == "test_point" else match.unit,
                        partial(grid.place, [at], self.names[i], i),
                        at,
                    )
                    for i, match in read.items()
                    if row[i] and i != aside.label
                ]
        if labels:
            rows = field_span(some(labels), (), (), not grid.across)
            layout.notes.append(Message("rows.left-out", "left out as no spring: {rows}.", grid.at(), rows=rows))

    def _is_in_the_table(self, row: Row, aside: Aside) -> bool:
        """Say whether a row that is no spring has a cell for each column, and is no line of a footer."""
        if aside.role is Role.HEADER:
            return False
        if self.grid.across or aside.role is Role.UNIT:
            return True
        filled = [i for i in self.targets if row[i] and i != aside.label]
        if aside.kind:
            return not any(text.endswith(":") for text in row if text != row[aside.label or 0])
        return aside.label is not None and len(filled) == len(self.targets) > 1 and mentions(row[aside.label], "means")

    def _signs(self, block: Block, index: int, aside: Aside) -> bool:
        """Under a blank row, "Checked by" begins a signature, and names no person for each characteristic."""
        if aside.role is not Role.BYSTANDER or self.grid.across or not index:
            return False
        apart = block.rows[index] > block.rows[index - 1] + 1 or not any(block.row(index - 1))
        return apart and not mentions(block.row(index)[aside.label or 0], "means", "good")

    def _stated_beside(self, layout: Layout, series: Series) -> list[Stated]:
        """From a column such as "F1 nominal"."""
        first = next(filter(None, map(text_of, layout.cells(series)[:_NUMBERS_WITHIN])), "")
        parts = without_unit(split_header(series.header))
        names = (parts.name, *(parts.name.rsplit(maxsplit=last)[0] for last in (1, 2) if parts.name))
        match = next(filter(None, map(self.context.matcher.match, names)), None)
        if not first or match is None or match.name == ID:
            return []
        kind = limit_named(series.header) or ""
        return [
            Stated(
                match.name,
                kind,
                first,
                parts.unit or series.unit,
                partial(self.grid.field, series.header, series.column),
            )
        ]

    def _check_overhang(self, body: Block, id_column: int | None) -> None:
        """A cell under no header means that the row has slipped, or that a reading would go unseen."""
        grid = self.grid
        if grid.across or not self.targets:
            return
        width = max(i + 1 for i, text in enumerate(self.names) if text)
        slipped = np.zeros(len(body.rows), dtype=bool)
        for i, column in enumerate(body.columns):
            if grid.separator and i >= width:
                slipped |= ~blank(column)
            elif i > min(self.targets) and not cell_at(self.names, i):
                numbers = [index for index in np.flatnonzero(~blank(column))[:50] if is_number(text_of(column[index]))]
                if len(numbers) > 1 or (numbers and i - 1 in self.targets):
                    place = grid.at(grid.place(body.rows[numbers[:1]], str(grid.column_number(i)), i))
                    self.faults.add(
                        [Message("cell.no-header", "a number under no header; name the column, or remove it", place)]
                    )
        if grid.separator == "," and width - 1 not in (*self.targets, id_column) and len(body.rows):
            # The digits after a decimal comma can slip into a last column that is not read, such as a remark.
            cells = grid.widths()[body.rows]
            longer = np.flatnonzero(cells > np.bincount(cells).argmax())
            slipped[longer] |= np.array([text_of(x).isdigit() for x in body.columns[width - 1][longer]], dtype=bool)
        rows = body.rows[slipped]
        self.faults.add((_slipped(grid, row) for row in rows), len(rows))


def _slipped(grid: Grid, row: int) -> Message:
    if grid.separator == ",":
        return Message(
            "row.split-by-comma",
            'more cells than the header or the other rows; a decimal comma needs "quotes" or ; between cells',
            grid.at_row(row),
        )
    return Message(
        "row.too-long",
        "more cells than the header or the other rows; name the column or remove the cell",
        grid.at_row(row),
    )


def _names_springs(header: str, cells: list[str]) -> bool:
    """Say whether a column left of the readings names the springs, under a header that we do not know."""
    # The corner of a table may be headed for the row that it begins.
    is_open = role_of(header) is Role.UNKNOWN or key(header) in words("characteristic")
    is_open |= tokens(header)[-1:] == [ID] and not mentions(header, "means")
    if not is_open or is_unlisted_size(header) or bare_name(header) != header.strip():
        return False
    # Rows of limits and statistics have words in that column.
    return names_springs([text for text in cells if not text or re.search(r"\d", text)] or cells)
