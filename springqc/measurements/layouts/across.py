"""Check sheets: a row for each characteristic and a column for each spring, in one block or several.

Each block is turned, and is then a table with a row for each spring.
"""

import re
from dataclasses import dataclass
from functools import cached_property

from springqc.base.messages import Message
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid, Row, cell_at, text_of
from springqc.measurements.forms.labels import label_kind
from springqc.measurements.layouts.columns import is_unlisted_size
from springqc.measurements.layouts.headers import ID, is_unit
from springqc.measurements.layouts.model import Fit, Layout, Line, Role
from springqc.measurements.layouts.wide import lay_out_rows, names_in, worded_rows
from springqc.measurements.values.numbers import is_number
from springqc.measurements.values.specification import parse_specification
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.failure import tells_of_failure
from springqc.measurements.vocabulary.labels import figure_named, is_bystander, mentions

#: How far from the left the names of the characteristics are looked for.
_LABEL_COLUMNS = 4
#: What numbers a section of the sheet, left of its heading.
_SECTION = re.compile(r"(?:[A-H]|[IV]{1,4}|\d)[.)]?")


def fit(grid: Grid, context: Context) -> Fit | None:
    worded, found = worded_rows(grid, context.matcher), {}
    for column in range(_LABEL_COLUMNS):
        found[column] = {
            index: names
            for index, row in worded.items()
            if any(row[column + 1 :]) and (names := _characteristic(row, column, context))
        }
    column = max(found, key=lambda i: len(set(found[i].values())))
    if not (rows := found[column]):
        return None
    meaning = Message("effect.layout-columns", "Each column beside {cells} is a spring.", cells=grid.lines(list(rows)))
    return Fit("columns", meaning, list(rows), _Sheet(grid, column, context).layouts, len(set(rows.values())))


def _characteristic(row: Row, column: int, context: Context) -> str | None:
    sample = next(filter(is_number, reversed(row[column + 1 :])), "")
    return next(iter(names_in([cell_at(row, column)], [sample], context.matcher) - {ID}), None)


@dataclass
class _Block:
    #: The rows that name the springs, and the rows under them.
    header: list[int]
    rows: list[int]


@dataclass
class _Sheet:
    grid: Grid
    #: The column of the characteristics' names.
    column: int
    context: Context

    @cached_property
    def cells(self) -> list[list[object]]:
        return [list(cells) for cells in zip(*self.grid.block(0).columns, strict=True)]

    @cached_property
    def texts(self) -> list[Row]:
        return [[text_of(cell) for cell in row] for row in self.cells]

    def layouts(self) -> list[Layout]:
        blocks = self._blocks()
        found = [self._layout(block) for block in blocks]
        used = {row for block in blocks for row in (*block.header, *block.rows)}
        for row, texts in enumerate(self.texts):
            if row not in used and any(texts):
                role = Role.TITLE if row < min(used) else Role.REMARK
                section = [i for i in range(self.column) if texts[self.column] and _SECTION.fullmatch(texts[i])]
                found[0].lines.append(Line(self.grid, row, texts, role, section))
        found[0].lines.sort(key=lambda line: line.role is not Role.TITLE)
        return found

    def _filled(self, row: int) -> set[int]:
        return {i for i, text in enumerate(self.texts[row]) if text and i > self.column}

    def _blocks(self) -> list[_Block]:
        """A characteristic that comes again, or the header that does, begins a new block."""
        named = {i: x for i, row in enumerate(self.texts) if (x := _characteristic(row, self.column, self.context))}
        blocks: list[_Block] = []
        seen, previous = set[str](), -1
        for row in self._without_title(list(named)):
            header = self._header(previous + 1, row)
            again = bool(blocks and header) and (named[row] in seen or self._same_label(header, blocks[0].header))
            if again or not blocks:
                blocks.append(_Block(header, []))
                seen = set()
            blocks[-1].rows.append(row)
            seen, previous = seen | {named[row]}, row
        ends = [*((block.header or block.rows)[0] for block in blocks[1:]), len(self.texts)]
        for block, end in zip(blocks, ends, strict=True):
            springs = self._spring_columns(block, named)
            first = block.header[-1] + 1 if block.header else block.rows[0]
            end = next((row for row in range(block.rows[-1] + 1, end) if self._is_signed(row, springs)), end)
            block.rows = [row for row in range(first, end) if row in block.rows or self._belongs(row, springs)]
        return blocks

    def _without_title(self, rows: list[int]) -> list[int]:
        """Above the header, "Free length, 370" is a line of the title."""
        widest = max(rows, key=lambda row: len(self._filled(row)))
        first = next(row for row in rows if len(self._filled(row)) > 1 or row == widest)
        above = [row for row in rows if row < first]
        return rows[len(above) :] if above and self._header(above[-1] + 1, first) else rows

    def _same_label(self, header: list[int], first: list[int]) -> bool:
        return bool(first) and self.texts[header[0]][self.column] == self.texts[first[0]][self.column]

    def _header(self, start: int, first: int) -> list[int]:
        """The one or two rows that name the springs, above the characteristic in row `first`."""
        own = self._filled(first)
        over = [row for row in range(start, first) if self._filled(row) & own]

        def label(row: int) -> str:
            return self.texts[row][self.column]

        def numbers_springs(row: int) -> bool:
            cells = [self.texts[row][i] for i in self._filled(row) if any(map(str.isdigit, self.texts[row][i]))]
            return len(set(cells)) == len(cells) and len(self._filled(row)) >= max(2, len(own))

        named = [row for row in over if names_in([label(row)], [], self.context.matcher) == {ID}]
        cornered = [row for row in over if not words("characteristic").isdisjoint(map(key, label(row).split("/")))]
        # A line of order details has numbers too, each behind its label.
        over = [
            row for row in over if not any(text.endswith((":", "：")) for text in self.texts[row][self.column + 1 :])
        ]
        unlabelled = [row for row in over if not label(row)]
        unknown = [row for row in over if numbers_springs(row) and not is_bystander(label(row))]
        unknown = [row for row in unknown if not is_unlisted_size(label(row))]
        if not (found := named[-1:] or cornered[-1:] or unlabelled[-1:] or unknown[:1]):
            return []
        row = found[0]
        if row + 1 in unlabelled or (row + 1 in named and row + 1 < first):
            return [row, row + 1]
        return (
            [row - 1, row]
            if row - 1 >= start and (not label(row) or row - 1 in cornered) and self._is_over(row)
            else [row]
        )

    def _is_over(self, row: int) -> bool:
        """Whether the row above names what this one leaves unnamed, as "Specification" beside "1, 2, 3"."""
        return bool(self.texts[row - 1][self.column]) and min(self._filled(row)) in self._filled(row - 1)

    def _spring_columns(self, block: _Block, named: dict[int, str]) -> set[int]:
        """Those that have a reading, unless their header says that they hold something else."""
        readers = [(self.context.targets[named[row]].reads, self.texts[row]) for row in block.rows]

        names = self.texts[block.header[-1]] if block.header else []
        are_numbered = sum(text[-1:].isdigit() for text in names[self.column + 1 :]) > 1

        def is_aside(column: int) -> bool:
            text = cell_at(names, column)
            if are_numbered and text and not any(map(str.isdigit, text)):
                return True
            return not text.isdecimal() and bool(
                figure_named(text) or is_bystander(text) or mentions(text, "status", "remark")
            )

        columns = (i for i in range(self.column + 1, len(self.texts[0])) if not is_aside(i))
        return {i for i in columns if any(texts[i] and reads(texts[i]) for reads, texts in readers)}

    def _is_signed(self, row: int, springs: set[int]) -> bool:
        """Whether "Inspected by" begins the footer here, and does not name who measured each spring."""
        label = self.texts[row][self.column]
        signs = mentions(label, "signing") and mentions(label, "agent")
        return signs and len(self._filled(row) & springs) <= len(springs) / 2

    def _belongs(self, row: int, springs: set[int]) -> bool:
        """Whether a row between or under the characteristics is one more of the table, and no footer."""
        texts, filled = self.texts[row], self._filled(row)
        label, own, most = texts[self.column], filled & springs, len(filled & springs) > len(springs) / 2
        if not label or any(":" in texts[i] and not texts[i][0].isdigit() for i in (self.column, *filled)):
            return most and not label
        if not most and any(box in text for text in texts for box in "☐☒☑□■"):
            return False
        numbered = any(map(is_number, texts[: self.column]))
        is_a_field = label_kind(label) in ("name", "date", "status")
        is_specified = is_unlisted_size(label) or any(map(parse_specification, texts))
        if not most and not numbered and (is_a_field or not (own or is_specified)):
            return False
        if not most and not numbered and any(is_bystander(text, True) for text in texts[: self.column + 1]):
            return False
        # With nothing for any spring, it is a characteristic that was not measured only if it has a specification.
        return (
            bool(own)
            or (any(not is_number(texts[i]) for i in filled) and not tells_of_failure(label) and len(filled) > 1)
            or (bool(filled) and is_unlisted_size(label))
        )

    def _names(self, block: _Block) -> list[object]:
        """Each column's name: the lower row's, or a number where "Observations" spans columns that have none."""
        upper, lower = (self.cells[row] for row in (block.header[0], block.header[-1]))
        names = [below if text_of(below) else above for above, below in zip(upper, lower, strict=True)]
        for i, name in enumerate(names[:-1]):
            if i > self.column and mentions(text_of(name), "observations") and not text_of(names[i + 1]):
                end = next((j for j in range(i + 1, len(names)) if text_of(names[j])), len(names))
                used = [j for j in range(i, end) if any(self.texts[row][j] for row in block.rows)]
                for number, j in enumerate(used, 1):
                    names[j] = str(number)
        names[self.column] = ID
        return names

    def _layout(self, block: _Block) -> Layout:
        rows = ([self._names(block)] if block.header else []) + [self.cells[row] for row in block.rows]
        lines = dict(enumerate(map(list, zip(*rows, strict=True))))
        texts = {i: [text_of(cell) for cell in line] for i, line in lines.items()}
        counting = [i for i in range(self.column) if _counts(texts[i][bool(block.header) :])]
        units = [i for i, line in texts.items() if i != self.column and _is_units(line, bool(block.header))]
        order = list(dict.fromkeys([self.column, *units, *(i for i in lines if i not in counting)]))
        turned = self.grid.turned([lines[i] for i in order], [*block.header[-1:], *block.rows], order)
        layout = lay_out_rows(turned, 0, self.context)
        layout.lines += [Line(self.grid, row, self.texts[row], Role.HEADER) for row in block.header]
        for row in block.rows if counting else ():
            numbers = [text * (i in counting) for i, text in enumerate(self.texts[row])]
            layout.lines.append(Line(self.grid, row, numbers, Role.BYSTANDER, counting))
        return layout


def _counts(cells: Row) -> bool:
    """Whether a column left of the names only numbers the rows."""
    numbers = [text.rstrip(".)") for text in cells if text and not figure_named(text)]
    return all(text.replace(".", "").isdecimal() for text in numbers) and len(set(numbers)) == len(numbers)


def _is_units(line: Row, has_header: bool) -> bool:
    cells = [text for text in line[has_header:] if text.strip("-")]
    return (
        bool(cells)
        and not figure_named(line[0])
        and not is_bystander(line[0])
        and 2 * sum(is_unit(x.strip("()[]")) for x in cells) > len(cells)
    )
