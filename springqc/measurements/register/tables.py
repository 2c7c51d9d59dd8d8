"""One sheet of a register: which rows are whose, and the small sheet that each lot is read from."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from springqc.base.messages import Message, Place
from springqc.base.spelling import key as name_key
from springqc.doubts import quoted
from springqc.measurements.formats.grid import At, Grid, Looks, text_of, unescaped
from springqc.measurements.layouts.headers import is_unit
from springqc.measurements.register.columns import Header
from springqc.measurements.values.numbers import is_number
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.failure import tells_of_failure

#: What tells one lot from another.
_NAMING = ("part", "lot", "supplier")
#: Units that are everyday words too.
_EVERYDAY = ("in", "s", "nos", "m", "t")


class Table:
    def __init__(self, grid: Grid, header: Header) -> None:
        self.grid = grid
        self.header = header
        self.columns = dict(header.columns)
        self.cells = list(grid.records())
        #: By the keys of its names, the rows of each lot.
        self.lots: dict[tuple[str, ...], list[int]] = {}
        #: The rows right under the header that go for every lot, such as the units or the limits.
        self.heading: list[int] = []
        #: The rows of text around the table.
        self.margin = [row for row in range(header.row) if any(self.texts(row))]
        self.faults: list[Message] = []
        self._sort_rows()
        if "verdict" in self.columns and not self._has_verdicts_on_lots():
            del self.columns["verdict"]

    def texts(self, row: int) -> list[str]:
        return [text_of(cell) for cell in self.cells[row]]

    def text(self, row: int, role: str) -> str:
        """Give what a row says of its lot in one of the register's own columns."""
        if role not in self.columns:
            return ""
        column = self.columns[role]
        return unescaped(text_of(self._cell(self._merged_from.get((row, column), row), column)))

    @cached_property
    def _merged_from(self) -> dict[At, int]:
        """By cell, the row in which its merged range begins. One cell may give the part or the heat of several lots."""
        own = set(self.header.columns.values())
        merged = self.grid.looks.merged.items()
        ranges = ((top, end[0], column) for (top, column), end in merged if column in own and top > self.header.row)
        last = len(self.cells) - 1
        return {(row, column): top for top, end, column in ranges for row in range(top, min(end, last) + 1)}

    def place(self, rows: Sequence[int], role: str) -> Place:
        column = self.columns[role]
        return self.grid.at(self.grid.place(rows, self.header.texts[column], column))

    def _cell(self, row: int, column: int) -> object:
        return self.cells[row][column] if column < len(self.cells[row]) else ""

    def _sort_rows(self) -> None:
        """Give each row to its lot. A name that is written only once goes for the rows below it."""
        names: tuple[str, ...] = ()
        is_named_once = False
        for row in range(self.header.row + 1, len(self.cells)):
            texts = self.texts(row)
            if not any(texts) or list(filter(None, texts)) == list(filter(None, self.header.texts)):
                continue
            own = tuple(name_key(self.text(row, role)) for role in _NAMING)
            agrees = bool(names) and all(new in ("", old) for new, old in zip(own, names, strict=True))
            has_readings = any(is_number(text) for i, text in enumerate(texts) if i not in self.columns.values())
            if self.text(row, "lot"):
                is_named_once = not agrees
                names = names if agrees else own
                self.lots.setdefault(names, []).append(row)
            elif not names and not any(self.text(row, role) for role in ("lot size", "measured on")):
                self.heading.append(row)
            elif agrees and is_named_once:
                self.lots[names].append(row)
            elif has_readings:
                fault = Message(
                    "register.no-lot", "this row has readings, but no lot; enter its lot, or remove the row"
                )
                self.faults.append(fault.at(self.place([row], "lot")))
            else:
                self.margin.append(row)

    def _has_verdicts_on_lots(self) -> bool:
        """Say whether the verdicts are on whole lots. A column such as "Result" may as well judge each spring."""
        header = key(self.header.texts[self.columns["verdict"]])
        is_named_so = header in words("decision", "register_verdict") or header not in words("status")
        for rows in self.lots.values():
            said = [name_key(self.text(row, "verdict")) for row in rows]
            if len(set(said) - {""}) > 1 or any(map(is_number, said)):
                return False
            if not is_named_so and any(said[1:]) and not all(said):
                return False
        return True

    @cached_property
    def _telling(self) -> list[int]:
        """The rows of the margin that may bear on the readings: all below the header, and titles that name a unit
        or a failure.
        """

        def tells(text: str) -> bool:
            found = (word for word in re.findall(r"[^\W\d_]+", text) if word.casefold() not in _EVERYDAY)
            return tells_of_failure(text) or any(map(is_unit, found))

        return [row for row in self.margin if row > self.header.row or any(map(tells, self.texts(row)))]

    def notes(self) -> list[Message]:
        """Say which text was passed over as a title."""
        titles = [text for row in self.margin if row not in self._telling for text in self.texts(row) if text]
        if not titles:
            return []
        note = Message("register.title", "This text above the table was not read: {texts}.", texts=quoted(titles))
        return [note.at(self.grid.at())]

    def sheet_of(self, rows: list[int]) -> Grid:
        """Give a lot's rows as a sheet of their own, without the register's own columns and the empty ones."""
        width = max(len(self.cells[row]) for row in rows)
        left_out = {*self.columns.values(), *self.header.unread}
        others = (column for column in range(width) if column not in left_out)
        kept = [column for column in others if any(text_of(self._cell(row, column)) for row in rows)]
        table = [self.header.row, *self.heading, *rows]
        cells: list[Sequence[object]] = [self.cells[row] for row in self._telling]
        cells += [[self._cell(row, column) for column in kept] for row in table]
        places = {row: place for place, row in enumerate(table, len(self._telling))}
        return Grid(
            self.grid.where,
            cells,
            self.grid.separator,
            looks=self._looks_of(places, kept),
            row_numbers=[self.grid.number(row) for row in (*self._telling, *table)],
            column_numbers=[self.grid.column_number(column) for column in kept],
            sheet=self.grid.sheet,
        )

    @cached_property
    def _marked(self) -> dict[int, set[int]]:
        """By row, the columns whose cells show more than their values. No lot then looks through the others' cells."""
        looks = self.grid.looks
        marked = defaultdict(set)
        for row, column in (*looks.flaws, *looks.comments, *looks.merged, *looks.stale, *looks.words):
            marked[row].add(column)
        return marked

    def _looks_of(self, rows: dict[int, int], kept: list[int]) -> Looks:
        looks = self.grid.looks
        cells = [(row, column) for row in rows for column in sorted(self._marked.get(row, ()))]
        own = Looks(
            looks.hidden_rows.intersection(rows),
            looks.hidden_columns,
            flaws={at: looks.flaws[at] for at in cells if at in looks.flaws},
            merged={at: looks.merged[at] for at in cells if at in looks.merged},
            boxes=[text for text in looks.boxes if tells_of_failure(text)],
            stale=looks.stale.intersection(cells),
            words={at: looks.words[at] for at in cells if at in looks.words},
        )
        moved = own.moved(rows, {column: place for place, column in enumerate(kept)})
        for row, column in filter(looks.comments.__contains__, cells):
            # A comment on the lot's number must be heard too.
            at = (rows[row], kept.index(column) if column in kept else 0)
            moved.comments[at] = f"{moved.comments.get(at, '')} {looks.comments[row, column]}".strip()
        return moved
