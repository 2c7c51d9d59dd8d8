"""Which rows under a header are no springs. A row is set aside only for what is known of it."""

import re
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from springqc.measurements.formats.grid import UNCALCULATED, Block, Row, blank, cell_at, text_of
from springqc.measurements.forms.model import NO_FORM, Form
from springqc.measurements.layouts.columns import bare_name
from springqc.measurements.layouts.figures import Readings, figure_in
from springqc.measurements.layouts.headers import is_unit
from springqc.measurements.layouts.ids import shape, wordy
from springqc.measurements.layouts.model import Role
from springqc.measurements.readings import Flags
from springqc.measurements.targets import Target
from springqc.measurements.values.dates import readings_of
from springqc.measurements.values.numbers import MISSING, is_number, parse_number, plain_numbers
from springqc.measurements.values.specification import parse_specification
from springqc.measurements.vocabulary import TICKS, has_word, key, tokens, words
from springqc.measurements.vocabulary.labels import SUMMARIES, figure_named, is_bystander

#: A footer is no longer than this. Further from the ends, only rows without a numbered id are looked at one by one.
END_ROWS = 20
#: The readings of one lot lie within this factor of each other, however bad a spring is.
_ALIKE = 3
#: No more rows under a word are looked at for limits and statistics, on however many pages.
_MOST_FIGURES = 200


@dataclass
class Aside:
    role: Role
    #: Of a limit or a summary: which, and the column of its label.
    kind: str = ""
    label: int | None = None
    #: Whether nothing but its numbers says so.
    is_proposed: bool = False


def _figure(kind: str, label: int | None, is_proposed: bool = False) -> Aside:
    return Aside(Role.SUMMARY if kind in SUMMARIES else Role.LIMIT, kind, label, is_proposed)


@dataclass
class RowSorter:
    block: Block
    id_column: int | None
    #: By column.
    targets: dict[int, Target]
    #: The header's rows, which a printed sheet repeats on each page.
    headers: list[Row]
    #: Whether the ids are known to be alike, so that none is a label.
    regular: bool = False
    across: bool = False
    form: Form = NO_FORM
    #: By column, the unit that the sheet states.
    units: dict[int, str] = field(default_factory=dict)
    asides: dict[int, Aside] = field(default_factory=dict)

    @cached_property
    def empty(self) -> Flags:
        """The rows with nothing under any characteristic."""
        empty = np.full(len(self.block.rows), bool(self.targets))
        for i in self.targets:
            empty[empty] = blank(self.block.columns[i][empty])
        return empty

    def springs(self) -> Flags:
        """Fills `asides`, by row of the block, with what is neither a spring nor blank."""
        block, keep = self.block, np.ones(len(self.block.rows), dtype=bool)
        if self.id_column is None:
            labelled = [wordy(column) & ~blank(column) for column in block.columns[: min(self.targets) + 1]]
            suspect = self.empty | np.any(labelled, axis=0)
        else:
            suspect = self.empty.copy() if self.regular else self.empty | wordy(block.columns[self.id_column])
        suspect[:END_ROWS] = suspect[-END_ROWS:] = True
        waiting = np.flatnonzero(suspect).tolist()
        while waiting:
            index = waiting.pop()
            row = block.row(index)
            if self._is_blank(index, row):
                keep[index] = False
            elif aside := self._aside(row):
                keep[index] = False
                self.asides[index] = aside
                # A letterhead between two pages has lines that end in a number, as ids do.
                beside = [i for i in (index - 1, index + 1) if 0 <= i < len(keep) and not suspect[i]]
                suspect[beside] = True
                waiting += beside
        for index in self._values_under_labels(keep):
            keep[index] = False
            self.asides[index] = Aside(Role.REMARK)
        for index in self._symbols_below(keep):
            keep[index], self.asides[index] = False, Aside(Role.SUMMARY, "statistic", self.id_column)
        for index, aside in self._proposed_figures(keep).items():
            keep[index] = False
            self.asides[index] = aside
        return keep

    def _values_under_labels(self, keep: Flags) -> list[int]:
        """Under "Good" and "Bad" in a footer, 8 and 0 are no spring's id and reading."""
        found = []
        for index, aside in self.asides.items():
            labels = [text for text in self.block.row(index) if text]
            is_a_footer = aside.role in (Role.REMARK, Role.BYSTANDER) and len(labels) > 1 and not self.across
            if not is_a_footer or not all(map(_is_a_word, labels)) or not keep[index + 1 : index + 2].any():
                continue
            if keep[:index].any() and not self._is_of_their_size(self.block.row(index + 1)):
                found.append(index + 1)
        return found

    def _proposed_figures(self, keep: Flags) -> dict[int, Aside]:
        """Among numbered springs, find the rows under an unknown word that hold limits or a statistic."""
        if self.id_column is None or self.regular or not self._numbered:
            return {}
        ids = self.block.columns[self.id_column]
        worded = [i for i in np.flatnonzero(wordy(ids) & ~self.empty)[:_MOST_FIGURES].tolist() if _is_a_word(ids[i])]
        unknown = [i for i in worded if keep[i] or (i in self.asides and self.asides[i].role is Role.REMARK)]
        springs = keep & ~self.empty
        springs[worded] = False
        if not unknown or springs.sum() < 2:
            return {}
        columns = {i: self._readings(i, springs) for i, target in self.targets.items() if target.words is None}
        found = {}
        for index in unknown:
            row = self.block.row(index)
            # Noughts may count failures, and so are no statistic that may change.
            if not any(re.search("[1-9]", row[i]) for i in columns):
                continue
            if kind := figure_in(row, columns) or self._other_statistic(row, index, springs):
                found[index] = _figure(kind, self.id_column, is_proposed=True)
        return found

    def _readings(self, column: int, springs: Flags) -> Readings:
        target = self.targets[column]
        values = plain_numbers([text_of(cell) for cell in self.block.columns[column][springs].tolist()])
        return Readings(target, target.factor(self.units.get(column, "")) or 1, values[~np.isnan(values)])

    def _other_statistic(self, row: Row, index: int, springs: Flags) -> str | None:
        """Below the springs, fractions that are of no spring's size are a statistic, though we cannot tell which."""
        cells = [row[i] for i, target in self.targets.items() if target.words is None]
        has_fractions = all(map(is_number, cells)) and not all(cell.isdecimal() for cell in cells)
        return "statistic" if has_fractions and index in self.asides and springs[:index].any() else None

    def _id(self, row: Row) -> str:
        return "" if self.id_column is None else row[self.id_column]

    def _is_blank(self, index: int, row: Row) -> bool:
        """Without ids, "n/a" holds the place of a spring that was not measured."""
        if self.id_column is None:
            return not any(row)
        if self.across and sum(map(bool, row)) == 1 and not self._is_like_a_spring(row) and self._id(row):
            # A column of a check sheet that has a header, such as "Not OK", and nothing under it.
            return True
        return not self._id(row) and UNCALCULATED not in row and all(text.casefold() in MISSING for text in row)

    def _aside(self, row: Row) -> Aside | None:
        if self._repeats_header(row):
            return Aside(Role.HEADER)
        label = self._label(row)
        text = "" if label is None else row[label]
        if known := self.form.row(text):
            return _figure(known.holds.replace("-", "_"), label)
        if self._is_like_a_spring(row) and not _is_known_label(text):
            return None
        filled = {i: row[i] for i in self.targets if i != label and row[i].casefold() not in MISSING}
        if filled and all(is_unit(cell.strip("()[]")) for cell in filled.values()) and not is_bystander(text):
            return Aside(Role.UNIT, label=label)
        if not self._id(row) and _is_specification(text):
            return Aside(Role.LIMIT, "specification")
        if key(bare_name(text)) in words("test_point"):
            return Aside(Role.LIMIT, "test_point", label)
        if kind := figure_named(text):
            return _figure(kind, label)
        if self._numbered and key(bare_name(text)) in words("symbol") and not self._is_of_their_size(row):
            return Aside(Role.SUMMARY, "statistic", label)
        if not any(map(str.isdigit, text)) and any(_is_specification(cell) for cell in filled.values()):
            return Aside(Role.LIMIT, "specification", label)
        if any(map(str.isdigit, text)):
            return None if self._has_readings(row) else Aside(Role.REMARK)
        others = [cell for i, cell in enumerate(row) if cell and i != label]
        if text and len(filled) > 1 and len(set(others)) == 1 and others[0].isdecimal() and self._numbered:
            # No spring has one whole number for every characteristic. It is a count.
            return Aside(Role.REMARK)
        ticked = key(text) in words("good") and all(cell.casefold() in TICKS for cell in others)
        if ticked or is_bystander(text, True) or key(text) in words("row_number") - {"no"}:
            return Aside(Role.BYSTANDER, label=label)
        return None if self._has_readings(row) and (not text or self._is_of_their_size(row)) else Aside(Role.REMARK)

    def _is_of_their_size(self, row: Row) -> bool:
        """Whether any of its numbers is like the springs' own. Those of "Qty offered, 50" are not."""
        springs = [usual for usual in self._usual_rows if self._is_like_a_spring(usual) and usual != row]
        sized = [i for i, target in self.targets.items() if target.words is None and not target.one_sided]
        pairs = [
            (a, b) for i in sized for x in springs[:3] if (a := parse_number(row[i])) and (b := parse_number(x[i]))
        ]
        alike = (abs(x) < _ALIKE * abs(y) and abs(y) < _ALIKE * abs(x) for a, b in pairs for x in a[:2] for y in b[:2])
        return not pairs or any(alike)

    def _repeats_header(self, row: Row) -> bool:
        columns = list(self.targets) or [self.id_column or 0]
        return any(row[i] for i in columns) and any(
            all(row[i] == cell_at(header, i) for i in columns) for header in self.headers
        )

    def _label(self, row: Row) -> int | None:
        """The column of what names the row. Without ids, a word where springs have words is a remark and no label."""
        if self._id(row):
            return self.id_column
        first = next((i for i, text in enumerate(row) if text and not is_number(text)), None)
        if first is None or self.id_column is not None:
            return first
        usual = [cell_at(other, first) for other in self._usual_rows]
        if first in self.targets:
            return None if self.targets[first].reads(row[first]) else first
        unused = first < min(self.targets) and all(not text or figure_named(text) for text in usual)
        return first if unused or self._has_no_spring_cells(row) or any(not tokens(x) for x in usual if x) else None

    def _has_no_spring_cells(self, row: Row) -> bool:
        return not any(row[i] for i in self.targets)

    def _is_like_a_spring(self, row: Row) -> bool:
        """By its id; without one, by cells that are meant for readings even if they are slips, such as 12..5."""
        if name := self._id(row):
            return shape(name) in self._shapes and (any(map(str.isdigit, name)) or not self._numbered)
        cells = [row[i] for i in self.targets if row[i]]
        worded = any(cell.casefold() not in MISSING and any(map(str.isalpha, cell)) for cell in cells)
        return self.id_column is None and bool(cells) and not worded and not any(map(_is_specification, cells))

    def _has_readings(self, row: Row) -> bool:
        """A row of "OK" under forces and sizes is a row of results, though an attribute has that word too."""
        numeric = [i for i, x in self.targets.items() if x.words is None and row[i].casefold() not in MISSING]
        if any(row[i] == UNCALCULATED for i in self.targets):
            return True
        return any(self.targets[i].reads(row[i].lstrip("<>")) for i in numeric or self.targets)

    @cached_property
    def _usual_rows(self) -> list[Row]:
        rows = map(self.block.row, np.flatnonzero(~self.empty)[: 2 * END_ROWS].tolist())
        return [row for row in rows if not self.targets or self._has_readings(row)]

    @cached_property
    def _shapes(self) -> set[str]:
        names = [name for name in map(self._id, self._usual_rows) if name and not _is_known_label(name)]
        found = {shape(name) for name in names if self.targets or any(map(str.isdigit, name))}
        return found | {"9"} if found else {"9", "a9", "a-9", "9-9"}

    @cached_property
    def _numbered(self) -> bool:
        return any(character.isdigit() for row in self._usual_rows for character in self._id(row))

    def _symbols_below(self, keep: Flags) -> list[int]:
        """A statistic's symbol, such as s or R, under springs that are numbered."""
        found: list[int] = []
        if self.id_column is not None and self._numbered:
            for index in np.flatnonzero(keep)[: -END_ROWS - 1 : -1].tolist():
                if key(text_of(self.block.columns[self.id_column][index])) not in words("symbol"):
                    break
                found.append(index)
        return found


# Every sheet has much the same ids, and each is looked at several times.
@lru_cache(maxsize=256)
def _is_known_label(text: str) -> bool:
    return bool(figure_named(text)) or key(bare_name(text)) in words("test_point")


def _is_a_word(cell: object) -> bool:
    text = text_of(cell)
    return any(map(str.isalpha, text)) and not any(map(str.isdigit, text))


def _is_specification(text: str) -> bool:
    """A reading may be a bound such as <0.1, so that alone makes no row a limit."""
    said = parse_specification(text)
    if said is None or text.startswith(("<", ">")) or has_word(text, "page") or readings_of(text):
        return False
    # 8/8 and 0/8 count springs.
    return not (re.fullmatch(r"\d+ ?/ ?\d+", text) and said.lower in (0, said.upper))
