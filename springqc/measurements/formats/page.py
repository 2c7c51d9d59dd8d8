"""A worksheet on its way to a grid. Memory follows the cells that hold something, wherever they lie."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.measurements.formats.annotations import comment_text, printed_texts
from springqc.measurements.formats.conditions import Rule
from springqc.measurements.formats.grid import MAX_CELLS, UNCALCULATED, At, Flaw, Grid, Looks, check_size
from springqc.measurements.formats.number_formats import NumberFormat, Shown
from springqc.measurements.formats.references import Area
from springqc.measurements.formats.spans import place_of

#: A large table in which fewer than one place in this many is filled is no table.
_SPARSEST, _LARGE = 100, 1_000_000
#: No digit can be read in a row or column of fewer points than this. Rows are usually 15 high.
LEGIBLE_POINTS = 4
#: The width of a digit in the usual font, which is Excel's unit for the width of a column.
POINTS_PER_DIGIT = 5.25

#: What a file says of a formula's stored result: that a spreadsheet worked it out, nothing, or that it is yet to be.
Trust = Literal["calculated", "unknown", "pending"]


def _closed_up(used: Iterable[int]) -> list[int]:
    """The rows or columns that hold something, with one empty one for each gap."""
    kept: list[int] = []
    for number in sorted(used):
        if number > (kept[-1] + 1 if kept else 0):
            kept.append(number - 1)
        kept.append(number)
    return kept


@dataclass
class Page:
    """Rows and columns count from 0, as the file has them."""

    name: str = ""
    hidden: bool = False
    rows: dict[int, dict[int, object]] = field(default_factory=dict)
    looks: Looks = field(default_factory=Looks)
    #: Stretches of hidden columns, each from its first to beyond its last.
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)
    filled: int = 0
    rules: list[Rule] = field(default_factory=list)
    #: The stored number of each cell that shows something else. Conditional formats go by it.
    _stored: dict[At, float] = field(default_factory=dict)
    #: The formulas that are not known to be calculated, and whether any formula has a result other than 0 or no text.
    _formulas: dict[At, Trust] = field(default_factory=dict)
    _has_results: bool = False

    def put(self, row: int, column: int, value: float | str, flaw: Flaw | None = None) -> None:
        value = UNCALCULATED if flaw == "uncalculated" else value
        if isinstance(value, str) and not value.strip():
            return
        self.filled += 1
        if self.filled > MAX_CELLS:
            check_size(self.name, 1, self.filled)
        self.rows.setdefault(row, {})[column] = value
        if flaw:
            self.looks.flaws[row, column] = flaw

    def put_shown(self, row: int, column: int, stored: float, shown: Shown, flaw: Flaw | None = None) -> None:
        """Put a number as the sheet shows it."""
        self.put(row, column, shown.value, flaw or ("unseen" if shown.unseen else None))
        if shown.value != stored:
            self._stored[row, column] = stored
        if shown.words:
            self.looks.words[row, column] = shown.words

    def put_formatted(self, row: int, column: int, value: float | str, form: NumberFormat, flaw: Flaw | None) -> None:
        """Put a number or a text as its format shows it."""
        if form.least_digits and not isinstance(value, str):
            self.looks.digits[row, column] = form.least_digits
        if isinstance(value, str):
            self.put(row, column, value, flaw or ("unseen" if form.hides_text else None))
        elif form.is_plain:
            self.put(row, column, value, flaw)
        else:
            self.put_shown(row, column, value, form.shown(value), flaw)

    def formula(self, at: At, result: float | str, trust: Trust) -> None:
        """Note that a cell is a formula with this stored result."""
        self._has_results = self._has_results or bool(result)
        if trust != "calculated":
            self._formulas[at] = trust

    def comment(self, row: int, column: int, text: str) -> None:
        if text := comment_text(text):
            self.rows.setdefault(row, {}).setdefault(column, "")
            self.looks.comments[row, column] = text

    def box(self, text: str) -> None:
        if (text := " ".join(text.split())) and text not in self.looks.boxes:
            self.looks.boxes.append(text)

    def header_or_footer(self, code: str) -> None:
        for text in printed_texts(code):
            self.box(text)

    def _settle_formulas(self) -> None:
        """Programs that cannot calculate give 0 or no text for every result. Among other results, a 0 is one too."""
        if self._has_results:
            self.looks.stale = {at for at, trust in self._formulas.items() if trust == "pending"}
            return
        for row, column in self._formulas:
            self.put(row, column, "", "uncalculated")

    def _filled_in(self, area: Area, rows: list[int]) -> Iterator[At]:
        """Give the cells of an area that hold something. `rows` are the page's, in order."""
        for row in rows[bisect_left(rows, area.first[0]) : bisect_right(rows, area.last[0])]:
            cells = self.rows[row]
            columns = range(area.first[1], area.last[1] + 1)
            for column in columns if len(columns) < len(cells) else cells:
                if column in columns and cells.get(column, "") != "":
                    yield row, column

    def _value_at(self, at: At) -> object:
        value = self._stored.get(at, self.rows.get(at[0], {}).get(at[1], ""))
        if value == UNCALCULATED:
            raise ValueError("a formula with no value")
        return None if value == "" else value

    def _mark_what_is_not_seen(self) -> None:
        rows = sorted(self.rows)
        flaws = self.looks.flaws
        for first, last in self.looks.merged.items():
            for at in self._filled_in(Area(first, last), rows):
                if at != first:
                    flaws.setdefault(at, "unseen")
        for rule in self.rules:
            for at in (at for area in rule.areas for at in self._filled_in(area, rows)):
                if flaws.get(at, "ruled") == "ruled" and (applies := rule.applies(at, self._value_at)) is not False:
                    flaws[at] = rule.effect if applies else "ruled"

    def grid(self, where: str) -> Grid:
        self._settle_formulas()
        self._mark_what_is_not_seen()
        rows, columns = _closed_up(self.rows), _closed_up({column for row in self.rows.values() for column in row})
        check_size(where, len(rows), len(columns))
        if len(rows) * len(columns) > max(_LARGE, _SPARSEST * self.filled):
            raise InputError(
                Message(
                    "sheet.scattered",
                    "its cells are scattered and form no table; copy the readings to a new sheet",
                    place_of(where),
                )
            )
        self.looks.hidden_columns = {c for c in columns if any(a <= c < b for a, b in self.hidden_columns)}
        places = ({old: new for new, old in enumerate(olds)} for olds in (rows, columns))
        return Grid(
            where,
            [[self.rows.get(row, {}).get(column, "") for column in columns] for row in rows],
            looks=self.looks.moved(*places),
            row_numbers=[row + 1 for row in rows],
            column_numbers=[column + 1 for column in columns],
            sheet=self.name,
            hidden=self.hidden,
        )
