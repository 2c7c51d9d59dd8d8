"""Which rows of a gauge R&R table hold readings, and whose readings they are."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.measurements.formats.grid import UNCALCULATED, At
from springqc.studies import across, remedies, words
from springqc.studies.layout import Labels, Layout
from springqc.studies.table import Column, Table, is_empty, is_reading

#: The paper form numbers its lines, as in "6. B 1".
_LINE_NUMBER = re.compile(r"^(\d+)\.?(?:\s+|$)")
#: Where this share of a column's labels is left empty, they are written once for each group, and not forgotten.
_GROUPED_FROM = 1 / 3
#: An operator's name stands no further above the header of that operator's table.
_TITLE_ROWS = 2
#: So many rows of numbers above the header are more than a title, and the user is told that they were not read.
_SMALLEST_TABLE = 4


class Line(NamedTuple):
    """A row of readings."""

    row: int
    labels: Labels
    #: How many times the header has been repeated above it.
    block: int


@dataclass
class Body:
    lines: list[Line] = field(default_factory=list)
    #: Rows with a number in the readings' columns that were taken for averages, ranges or notes.
    passed_over: list[int] = field(default_factory=list)
    #: Rows that are labelled for readings and have none, as the spare lines of a form.
    unmeasured: list[int] = field(default_factory=list)
    #: The operators whom those rows name.
    expected_operators: list[str] = field(default_factory=list)


def cells_of(table: Table, layout: Layout, body: Body) -> dict[At, Labels]:
    """Label every cell that is meant for a reading, also the empty ones."""
    cells = {}
    seen: dict[Labels, int] = {}
    has_trials_across = any(labels.trial for labels in layout.values.values())
    for line in body.lines:
        may_repeat = not line.labels.trial and (layout.parts_are_told or line.labels.operator or not has_trials_across)
        if line.labels in seen and not (may_repeat and seen[line.labels] == line.block):
            raise _twice(table, line)
        seen[line.labels] = line.block
        for column, across_labels in layout.values.items():
            labels = (own or other for own, other in zip(line.labels, across_labels, strict=True))
            cells[line.row, column.index] = Labels(*labels)
    return cells


def _twice(table: Table, line: Line) -> InputError:
    return InputError(
        Message(
            "study.labels-twice",
            'a row for "{labels}" comes twice; keep one, or say whose each is in a column named operator',
            table.grid.at_row(line.row),
            labels=tuple(filter(None, line.labels)),
        )
    )


def body_of(table: Table, layout: Layout) -> Body:
    """Find the rows of readings, and leave out those of averages, of ranges and of notes."""
    body = _Rows(table, layout).read()
    body.lines = _completed(table, layout, body.lines)
    _refuse_odd_labels(table, layout, body.lines)
    return body


def _has_line_numbers(stub: list[Column]) -> bool:
    """Tell whether the labels of the rows begin with a number that no other row has, and say more after it."""
    labels = [" ".join(cells).strip() for cells in zip(*(column.cells for column in stub), strict=True)]
    numbers = [found[1] for label in labels if (found := _LINE_NUMBER.match(label)) and label != found[0]]
    return 2 * len(numbers) > len(labels) and len(set(numbers)) == len(numbers)


class _Rows:
    """Walks down a table, and remembers the labels that it has met."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self.table = table
        self.layout = layout
        self.body = Body()
        self.has_line_numbers = _has_line_numbers(layout.stub)
        self.block = 0
        #: The operator whom a title names for the rows under it.
        self.title = ""
        self.met: set[tuple[int, str]] = set()
        #: Whether something other than readings has come since the last row of readings.
        self.is_interrupted = False
        self.is_under_calculations = False

    def read(self) -> Body:
        top = self.table.top
        if self.layout.operator is None:
            for row in range(max(top - _TITLE_ROWS, 0), top + 1):
                self.title = self._operator_in(row) or self.title
        full_above = [row for row in range(top) if all(map(is_reading, self._values(row)))]
        if len(full_above) >= _SMALLEST_TABLE:
            self.body.passed_over += full_above
        for row in self.table.body:
            if self._is_reading_row(row):
                self._add(row)
            elif row not in self.body.unmeasured[-1:]:
                self.is_interrupted = bool(self.body.lines)
        return self.body

    def _values(self, row: int) -> list[str]:
        return [self.table.text(row, column.index) for column in self.layout.values]

    def _labels(self, row: int) -> Labels:
        layout = self.layout
        if layout.stub:
            texts = (self.table.text(row, column.index) for column in layout.stub)
            text = " ".join(filter(None, texts))
            if self.has_line_numbers:
                text = _LINE_NUMBER.sub("", text)
            label = words.numbered(text)
            if label is None or words.role_of(label.stem) == "operator":
                return Labels(text)
            return Labels(words.without_trial_word(label.stem), trial=str(label.number))
        operator = self.table.text(row, layout.operator.index) if layout.operator else ""
        part = self.table.text(row, layout.part.index) if layout.part else ""
        trial = " ".join(self.table.text(row, column.index) for column in layout.trials)
        return Labels(operator, part, trial.strip())

    def _operator_in(self, row: int) -> str:
        """Give the operator whom a title names, as "Appraiser B" does, or "Operator:" with a name beside it."""
        if any(labels.operator for labels in self.layout.values.values()):
            return ""
        texts = [text for text in self.table.rows[row] if text]
        if len(texts) == 2 and words.role_of(texts[0]) == "operator" and not words.role_of(texts[1]):
            return texts[1]
        titles = [text for text in texts if words.names_an_operator(text)]
        return titles[0] if len(titles) == 1 else ""

    def _is_reading_row(self, row: int) -> bool:
        values = self._values(row)
        labels = self._labels(row)
        numbers = sum(map(is_reading, values))
        if self._repeats_the_header(row, labels):
            self.block += 1
            self.is_under_calculations = words.is_calculated(values[0])
            self.title = self._operator_in(row) or self.title
            return False
        if self._is_calculated(row, labels):
            if numbers:
                self.body.passed_over.append(row)
            return False
        if not numbers:
            return self._is_spoilt_row(row, labels, values)
        if self.is_under_calculations:
            self.body.passed_over.append(row)
            return False
        is_full = 2 * numbers > len(values) and self._is_labelled_like_the_rest(labels)
        if not self.is_interrupted or is_full or self._is_known(labels):
            return True
        # Numbers in every column and no label may be a trial as well as an average, and must be asked about.
        if numbers == len(values) > 1 and not any(labels):
            return True
        self.body.passed_over.append(row)
        return False

    def _repeats_the_header(self, row: int, labels: Labels) -> bool:
        top = self.table.top
        if top < 0 or self._is_known(labels):
            return False
        has_its_labels = any(labels) and labels == self._labels(top)
        return has_its_labels or (any(self._values(top)) and self._values(row) == self._values(top))

    def _is_spoilt_row(self, row: int, labels: Labels, values: list[str]) -> bool:
        """Tell a row whose readings are no numbers from a title, a note or an empty line of a form."""
        inner = labels.part or labels.trial
        is_in_table = self._is_known(labels) or (not self.is_interrupted and words.has_digit(inner))
        if inner and is_in_table and not words.names_an_operator(inner):
            # A formula that was never calculated is no empty cell, and is refused as what it is.
            if UNCALCULATED in values or not all(map(is_empty, values)):
                return True
            self.body.unmeasured.append(row)
            if labels.operator:
                self.body.expected_operators.append(labels.operator)
            self.title = labels.operator or self.title
        elif title := self._operator_in(row):
            self.title = title
        elif labels.operator and not inner and not any(values):
            self.title = labels.operator
        elif words.is_calculated(values[0]) and sum(map(bool, self.table.rows[row])) > 1:
            self.is_under_calculations = bool(self.body.lines)
        return False

    def _is_known(self, labels: Labels) -> bool:
        given = [(i, text) for i, text in enumerate(labels) if text]
        inner = [label for label in given if label[0] > 0]
        return any(label in self.met for label in inner or given)

    def _is_labelled_like_the_rest(self, labels: Labels) -> bool:
        """Tell whether a row has its part or trial, and has it numbered if the first row of readings has."""
        if not self.body.lines:
            return any(labels)
        first = self.body.lines[0].labels
        usual = first.part or first.trial
        own = labels.part or labels.trial
        if not usual:
            return bool(labels.operator)
        return words.has_digit(own) if words.has_digit(usual) else bool(own)

    def _is_calculated(self, row: int, labels: Labels) -> bool:
        texts = [self.table.text(row, column.index) for column in self.layout.label_columns]
        if any(map(words.is_calculated, texts)):
            return True
        if not self.body.lines or self._is_labelled_like_the_rest(labels):
            return False
        texts += [word for text in texts for word in text.split()[-1:]]
        return any(words.may_be_calculated(text) for text in texts if text)

    def _add(self, row: int) -> None:
        labels = self._labels(row)
        if self.title and not labels.operator:
            labels = labels._replace(operator=self.title)
        self.title = ""
        self.is_interrupted = False
        self.met |= {(i, text) for i, text in enumerate(labels) if text}
        self.body.lines.append(Line(row, labels, self.block))


def _completed(table: Table, layout: Layout, lines: list[Line]) -> list[Line]:
    """Give each row the operator and the part that are written only once for its group."""
    operators = [line.labels.operator for line in lines]
    parts = [line.labels.part for line in lines]
    trials = [line.labels.trial for line in lines]
    if layout.part is None and all(trial.isdecimal() for trial in trials):
        operators = _spread_over_runs(operators, [int(trial) for trial in trials])
    operators = _filled_down(operators)
    parts = _filled_down(parts)
    for line, operator, part in zip(lines, operators, parts, strict=True):
        lacks_trial = layout.part is None and any(trials) and not line.labels.trial
        if (any(operators) and not operator) or (layout.part and not part):
            raise InputError(
                Message(
                    "study.nameless-row",
                    "names no operator or no part; fill them in on every row",
                    table.grid.at_row(line.row),
                )
            )
        if lacks_trial:
            raise InputError(
                Message(
                    "study.no-trial",
                    "names no trial; number it, or remove the row if it holds no readings",
                    table.grid.at_row(line.row),
                )
            )
    completed = zip(lines, operators, parts, trials, strict=True)
    return [line._replace(labels=Labels(*labels)) for line, *labels in completed]


def _spread_over_runs(operators: list[str], trials: list[int]) -> list[str]:
    """Give all trials of a block the operator who is written beside any one of them."""
    spread = list(operators)
    for run in across.runs(trials):
        names = {operators[i] for i in run} - {""}
        if len(names) == 1:
            (name,) = names
            for i in run:
                spread[i] = name
    return spread


def _filled_down(labels: list[str]) -> list[str]:
    if labels.count("") < _GROUPED_FROM * len(labels):
        return labels
    return across.filled_down(labels)


def _refuse_odd_labels(table: Table, layout: Layout, lines: list[Line]) -> None:
    """Refuse a word among numbered parts or trials, which may be "average" in a language that is not known."""
    if layout.parts_are_told:
        return
    inner = {line.row: line.labels.part or line.labels.trial for line in lines}
    odd = [row for row, label in inner.items() if not words.has_digit(label)]
    if not odd or 2 * len(odd) >= len(lines):
        return
    remedy = Message("study.number-it", "number it")
    if layout.part:
        remedy = remedies.name_column("part", layout.part.name)
    raise InputError(
        Message(
            "study.odd-label",
            '"{label}" is not numbered like the other rows; remove the row if it holds no readings, or else {remedy}',
            table.grid.at_row(odd[0]),
            label=inner[odd[0]],
            remedy=remedy,
        )
    )
