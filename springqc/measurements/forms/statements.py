"""The text around a table, taken apart into statements: a label with its value, or a text that stands alone.

Nothing is judged here, and no cell is passed over.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from springqc.measurements.formats.grid import UNCALCULATED, cell_at
from springqc.measurements.forms.kinds import blanked, is_figure, is_plainly_a_name
from springqc.measurements.forms.labels import label_kind
from springqc.measurements.forms.model import BLANK, Form, plain
from springqc.measurements.layouts.headers import is_unit
from springqc.measurements.layouts.model import Line, Role
from springqc.measurements.values.numbers import MISSING, is_number
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.failure import is_against, is_plain_verdict

#: What a cell of its own holds where a choice is ticked, and where it is not.
TICKED = frozenset({"x", "✓", "✔", "√", "☒", "☑", "■", "[x]", "(x)", "●"})
_UNTICKED = frozenset({"☐", "□", "⬜", "[ ]", "[]", "( )"})
#: A label is no longer than this, and its value stands no further to the right than that.
_LONGEST_LABEL, _FURTHEST_VALUE = 60, 3

#: A list to choose from has no more lines under its first than this.
_LONGEST_LIST = 3

#: A colon or an equals sign ends a label, unless it stands in a time of day or in "ISO 9001:2015".
_LABELLED = re.compile(r"([^:：=]+?) *(?:(?<!\d)[:：]|[:：](?!\d)|=)\s*(.*)", re.DOTALL)
_NEXT_LABEL = re.compile(r"(?:[;|\n]|, |\s{2})\s*(?=[^\W\d][^:：=;|,\n]{0,40}[:：=])")


class Cell(NamedTuple):
    column: int
    text: str


class Statement(NamedTuple):
    line: Line
    #: The columns of its cells, the label's first.
    columns: tuple[int, ...]
    #: Empty for a text that stands alone, which is then the value.
    label: str
    value: str
    #: Whether it is a row of choices, of which some are ticked.
    is_choice: bool = False
    #: Whether it is a cell of a row in the table, whose label heads that row.
    in_table: bool = False
    #: The row and the text of the cell above, if that is its label.
    label_above: tuple[int, str] | None = None
    #: Whether it is a lone verdict next to a lone good one, as in a list to choose from.
    in_a_list: bool = False

    @property
    def text(self) -> str:
        """As it is quoted."""
        return f"{self.label}: {self.value}".rstrip() if self.label else self.value


def statements_in(lines: Sequence[Line], form: Form, known: Collection[str] = ()) -> list[Statement]:
    """Take lines apart. `known` are the table's headers and ids, which a header's line may repeat."""
    reader = _Reader(form)
    for line in lines:
        if line.in_table:
            reader.found += _in_the_table(line, known)
        elif line.role in (Role.HEADER, Role.UNIT):
            reader.found += _beside_the_headers(line, known)
        else:
            reader.read(line)
    return _with_lists_marked(reader.found)


def _with_lists_marked(found: list[Statement]) -> list[Statement]:
    """Mark the choices that are not taken: NG in a list below OK, or "Reject" with no tick under "Accept" with one."""
    good = [x for x in found if not x.label and key(x.value.replace("☒", "")) in words("good") and x.value.strip("☒ ")]

    def is_listed(statement: Statement) -> bool:
        if statement.label or key(statement.value) not in words("bad", "failure") or "☒" in statement.value:
            return False
        line = statement.line
        near = (x for x in good if x.line.grid is line.grid and 0 <= line.row - x.line.row <= _LONGEST_LIST)
        return any(x.line is line or statement.columns[0] in x.columns for x in near)

    return [statement._replace(in_a_list=is_listed(statement)) for statement in found] if good else found


def _filled(line: Line) -> list[Cell]:
    cells = (Cell(column, text) for column, text in enumerate(line.cells))
    return [cell for cell in cells if cell.text and cell.text != UNCALCULATED]


def _beside_the_headers(line: Line, known: Collection[str]) -> Iterator[Statement]:
    for column, text in _filled(line):
        is_a_unit = _is_a_figure_or_unit(text) or key(text) in words("unit")
        if plain(text) not in known and not text.strip("().").isdecimal() and not is_a_unit:
            yield Statement(line, (column,), "", text)


def _in_the_table(line: Line, known: Collection[str]) -> Iterator[Statement]:
    """Give a row's words. Its limits, statistics and units are held against the part and the readings elsewhere."""
    label_column = -1 if line.label is None else line.label
    label = "" if line.label is None else line.cells[line.label]
    cells = [cell for cell in _filled(line) if cell.column != label_column]
    has_figures = line.role in (Role.LIMIT, Role.SUMMARY, Role.UNIT) and not is_against(label)
    if has_figures:
        cells = [cell for cell in cells if not _is_a_figure_or_unit(cell.text) and plain(cell.text) not in known]
    elif cells and all(is_number(cell.text) for cell in cells):
        yield _of_numbers(line, Cell(label_column, label), cells)
        return
    elif line.grid.across and cells:
        # Among the OKs of a check sheet, an empty cell says something too.
        cells += [Cell(column, "") for column in line.measured if not cell_at(line.cells, column)]
    elif not cells and label:
        yield Statement(line, (label_column,), "", label)
    for cell in cells:
        columns = (label_column, cell.column) if label else (cell.column,)
        yield Statement(line, columns, label, cell.text, in_table=True)


def _is_a_figure_or_unit(text: str) -> bool:
    without_point = re.split(r" ?@|\b(?:at|bei)\b", text)[0].strip()
    is_error = bool(re.fullmatch(r"#[A-Z/0]+[!?]?", text))
    return text.casefold() in MISSING or is_error or is_unit(text.strip("()[]")) or is_figure(without_point)


def _of_numbers(line: Line, label: Cell, numbers: Sequence[Cell]) -> Statement:
    columns = (label.column, *(cell.column for cell in numbers))
    return Statement(line, columns, label.text.rstrip(":： "), ", ".join(cell.text for cell in numbers))


def _is_box(text: str) -> bool:
    return text.casefold() in TICKED or text in _UNTICKED


def _is_a_value(text: str) -> bool:
    """Say whether a cell can hardly be a label."""
    if _LABELLED.fullmatch(text):
        return False
    return text[0].isdigit() or is_figure(text) or not blanked(text).strip(f"{BLANK} ") or is_plainly_a_name(text)


class _Reader:
    """Reads the lines of a margin from the top, since a label may stand above its value."""

    def __init__(self, form: Form) -> None:
        self.form = form
        self.found: list[Statement] = []
        self.last: Line | None = None
        #: The line whose words may head values, and those words by their columns.
        self.heading: Line | None = None
        self.above: dict[int, str] = {}

    def read(self, line: Line) -> None:
        cells = [cell for cell in _filled(line) if not (cell.column in line.explained and line.role is Role.REMARK)]
        if self.last is None or self.last.grid is not line.grid or self.last.row + 1 != line.row:
            self.above = {}
        self.last = line
        if not cells or (line.role is Role.BYSTANDER and all(is_number(x.text.rstrip(")")) for x in cells)):
            self.above = {}
        elif self.heading and self._stands_under_labels(cells):
            self._take_as_values(line, cells, self.heading)
        else:
            has_values = any(_is_a_value(cell.text) or _inner_value(cell.text) or _is_box(cell.text) for cell in cells)
            self.above = {} if has_values else dict(cells)
            self.heading = line
            self.found += self._by_itself(line, cells)

    def _by_itself(self, line: Line, cells: list[Cell]) -> list[Statement]:
        if any(_is_box(cell.text) for cell in cells):
            return [_choice(line, cells)]
        if len(cells) > 2 and all(is_number(cell.text) for cell in cells[1:]) and not is_number(cells[0].text):
            return [_of_numbers(line, cells[0], cells[1:])]
        return list(self._along(line, cells))

    def _take_as_values(self, line: Line, cells: list[Cell], heading: Line) -> None:
        """The words above are labels after all, and none is the value of the one beside it."""
        if heading.row + 1 == line.row:
            self.found = [statement for statement in self.found if statement.line is not heading]
            unused = self.above.keys() - {cell.column for cell in cells}
            is_ticked = any(_is_box(cell.text) for cell in cells)
            for column in sorted(unused):
                text = self.above[column]
                self.found.append(Statement(heading, (column,), "", f"☐ {text}" if is_ticked else text))
        for cell in cells:
            label = self.above[cell.column]
            statement = Statement(line, (cell.column,), label.rstrip(":： "), cell.text, _is_box(cell.text))
            self.found.append(statement._replace(label_above=(heading.row, label)))

    def _stands_under_labels(self, cells: list[Cell]) -> bool:
        if not all(cell.column in self.above for cell in cells) or any(self._is_label(cell.text) for cell in cells[:1]):
            return False
        labels = [self.above[cell.column] for cell in cells]
        if all(self._kind(label) == "name" for label in labels):
            return True
        are_known = sum(map(self._is_label, labels)) > max(1, len(labels) / 3) and len(labels) > 2
        if are_known and any(_is_a_value(cell.text) for cell in cells):
            return True
        is_headed = len(self.above) > 1 or self._is_label(labels[0])
        return is_headed and (_is_a_value(cells[0].text) or _is_box(cells[0].text))

    def _kind(self, label: str) -> str | None:
        field = self.form.field(label)
        return field.holds if field else label_kind(label)

    def _is_label(self, text: str) -> bool:
        return text.endswith((":", "：", "=")) or self._kind(text) is not None

    def _along(self, line: Line, cells: list[Cell]) -> Iterator[Statement]:
        waiting = list(cells)
        while waiting:
            cell = waiting.pop(0)
            label = cell.text.rstrip(":：= ")
            if _begins_with_a_box(cell.text) or (
                waiting and _begins_with_a_box(waiting[0].text) and not _inner_value(cell.text)
            ):
                yield _boxes(line, cell, waiting)
            elif _inner_value(cell.text):
                yield from _within(line, cell)
            elif waiting and label and self._belong_together(cell, waiting):
                value = [waiting.pop(0)]
                if waiting and is_number(value[0].text) and _is_a_unit_beside(waiting):
                    value.append(waiting.pop(0))
                columns = (cell.column, *(own.column for own in value))
                yield Statement(line, columns, label, " ".join(own.text for own in value))
            elif label and label != cell.text and len(label) <= _LONGEST_LABEL:
                yield Statement(line, (cell.column,), label, "")
            else:
                yield Statement(line, (cell.column,), "", cell.text)

    def _belong_together(self, cell: Cell, following: list[Cell]) -> bool:
        value = following[0]
        if _is_a_value(cell.text) or len(cell.text) > _LONGEST_LABEL or _LABELLED.fullmatch(value.text):
            return False
        if key(cell.text) in words("good") and is_plain_verdict(value.text) and not cell.text.endswith(":"):
            return False
        is_beside = value.column == cell.column + 1
        if _is_a_value(value.text):
            return self._is_label(cell.text) or value.column - cell.column <= _FURTHEST_VALUE
        if self._begins_anew(cell, following):
            return False
        return is_beside or (self._is_label(cell.text) and value.column - cell.column <= _FURTHEST_VALUE)

    def _begins_anew(self, cell: Cell, following: list[Cell]) -> bool:
        """Say whether the next cell is the next label, and not this one's value."""
        text = following[0].text
        kind = self._kind(text)
        if kind is None or re.search(r"\d", text) or is_against(text) or key(text) in words("good", "phrase"):
            return False
        has_its_own_value = len(following) > 1 and _is_a_value(following[1].text)
        is_apart = following[0].column > cell.column + 1
        return kind in ("name", "date") or has_its_own_value or (is_apart and self._kind(cell.text) != "status")


def _begins_with_a_box(text: str) -> bool:
    return text.startswith(("☐", "□", "☒", "☑", "■", "[ ]", "[x]", "[X]"))


def _boxes(line: Line, first: Cell, waiting: list[Cell]) -> Statement:
    """Take the cells of one choice together, with their label if they have one."""
    cells = [first]
    while waiting and _begins_with_a_box(waiting[0].text):
        cells.append(waiting.pop(0))
    label = "" if _begins_with_a_box(first.text) else first.text.rstrip(":： ")
    boxes = " ".join(cell.text for cell in cells if _begins_with_a_box(cell.text))
    return Statement(line, tuple(cell.column for cell in cells), label, boxes)


def _is_a_unit_beside(following: list[Cell]) -> bool:
    """A machine writes "Speed, 50, mm/min" in three cells."""
    text = following[0].text
    return len(following) == 1 and len(text) < 8 and (is_unit(text) or bool(re.search("[/^²%°]", text)))


def _inner_value(text: str) -> bool:
    found = _LABELLED.fullmatch(text)
    return bool(found and found[2] and len(found[1]) <= _LONGEST_LABEL)


def _within(line: Line, cell: Cell) -> Iterator[Statement]:
    """Take "Checked: 8, Accepted: 6" apart."""
    for piece in filter(None, map(str.strip, _NEXT_LABEL.split(cell.text))):
        found = _LABELLED.fullmatch(piece)
        if found:
            yield Statement(line, (cell.column,), found[1].strip(), found[2].strip())
        else:
            yield Statement(line, (cell.column,), "", piece)


def _as_a_box(text: str) -> str:
    if not _is_box(text):
        return text
    return "☒" if text.casefold() in TICKED else "☐"


def _choice(line: Line, cells: list[Cell]) -> Statement:
    """Give a row with boxes in cells of their own as one text, so that a tick that has moved makes another text."""
    boxes_follow = _is_box(cells[-1].text) and not _is_box(cells[0].text)
    pieces = []
    for before, cell, after in zip([None, *cells], cells, [*cells[1:], None], strict=False):
        neighbour = after if boxes_follow else before
        has_its_box = _is_box(cell.text) or (neighbour is not None and _is_box(neighbour.text))
        is_a_verdict = is_against(cell.text) or key(cell.text) in words("good")
        own = [_as_a_box(cell.text)]
        if is_a_verdict and not has_its_box:
            own.insert(len(own) if boxes_follow else 0, "☐")
        pieces += own
    return Statement(line, tuple(cell.column for cell in cells), "", " ".join(pieces), is_choice=True)
