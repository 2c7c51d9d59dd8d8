"""What a lot's sheets say of its tests that belong to no spring: in a column, beside a label, or under one."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from springqc.base.rounding import clean
from springqc.doubts import quoted
from springqc.measurements.formats.grid import Grid, cell_at, coded
from springqc.measurements.forms.model import NO_FORM, Form
from springqc.measurements.forms.sighting import Sighting
from springqc.measurements.layouts.headers import Matcher, split_header, without_unit
from springqc.measurements.layouts.model import Layout, Line, Role
from springqc.measurements.readings import NOT_OK, OK
from springqc.measurements.targets import Target, Targets, targets_of
from springqc.measurements.values.attributes import attribute_value, vocabulary
from springqc.measurements.values.numbers import parse_number
from springqc.measurements.vocabulary import key
from springqc.part import Part
from springqc.tolerances import Limits

#: A shorter name, such as "tip", may be a piece of an unrelated word.
_SHORTEST_PIECE = 5
#: A label ends at a colon or an equals sign, or else before a number that ends the text, with its unit.
_LABELLED = (re.compile(r"([^:=]+)[:=]\s*(.+)"), re.compile(r"(.+?)\s+([<>≤≥]?\s*[-\d.,]*\d\s*[^\d\s]*)"))


class Value(NamedTuple):
    text: str
    #: In our own unit; or "OK" or "NOK".
    value: float | str


class InASheet(NamedTuple):
    """The values that a sheet has for one test, in one place."""

    name: str
    grid: Grid
    cells: str
    values: list[Value]


def targets_of_tests(part: Part, limits: Limits) -> Targets:
    """Describe the tests as the readers describe what is measured on springs."""
    targets = targets_of(part, limits.model_copy(update={"characteristics": limits.tests}))
    return {name: targets[name] for name in limits.tests}


def in_sheets(part: Part, limits: Limits, sightings: Sequence[Sighting], lines: Iterable[Line]) -> list[InASheet]:
    """Find all that may be a value of a test. To find too much only costs a question, if that value fails."""
    if not limits.tests:
        return []
    targets = targets_of_tests(part, limits)
    found: list[InASheet] = []
    for sighting in sightings:
        finder = _Finder(targets, part.columns, sighting.form or NO_FORM)
        found += [item for layout in sighting.layouts for item in finder.in_columns(layout)]
    finder = _Finder(targets, part.columns, NO_FORM)
    found += [item for line in lines if line.role is not Role.HEADER for item in finder.in_line(line)]
    return [item for item in found if item.values]


class _Finder:
    def __init__(self, targets: Targets, columns: Mapping[str, str], form: Form) -> None:
        self.targets = targets
        self.matcher = Matcher(targets, {name: header for name, header in columns.items() if name in targets}, form)

    def in_columns(self, layout: Layout) -> Iterator[InASheet]:
        for series in layout.unread:
            if target := self._named(series.header):
                values = _values(coded(layout.cells(series))[1], target, _unit_in(series.header) or series.unit)
                yield InASheet(
                    target.name, layout.grid, layout.grid.field(quoted(series.header), series.column), values
                )

    def in_line(self, line: Line) -> Iterator[InASheet]:
        for column, text in enumerate(line.cells):
            if not (target := self._named(text)):
                continue
            beside = [cell for cell in line.cells[column + 1 :] if cell]
            beside = list(takewhile(lambda cell: not self._ends_the_row(cell), beside))
            units = [_unit_in(text), *(cell for cell in beside if not parse_number(cell) and target.factor(cell))]
            unit = next(filter(None, units), "")
            below = takewhile(bool, (cell_at(row, column) for row in line.grid.head[line.row + 1 :]))
            values = _values(_after_the_label(text), target, unit) or _values(beside, target, unit)
            values = values or _values(takewhile(lambda cell: not self._ends_the_row(cell), below), target, unit)
            yield InASheet(target.name, line.grid, line.grid.lines([line.row]), values)

    def _ends_the_row(self, cell: str) -> bool:
        """Say whether a cell is the label of something else."""
        return cell.endswith(":") or self._named(cell) is not None

    def _named(self, text: str) -> Target | None:
        if not text or parse_number(text):
            return None
        labels = [text, *(found[1] for pattern in _LABELLED if (found := pattern.fullmatch(text)))]
        for label in labels:
            if (match := self.matcher.match(label)) and match.name in self.targets:
                return self.targets[match.name]
        for target in self.targets.values():
            if any(
                len(name) >= _SHORTEST_PIECE and name in key(text) for name in map(key, (target.name, target.label))
            ):
                return target
        return None


def _after_the_label(text: str) -> list[str]:
    return [found[2] for pattern in _LABELLED if (found := pattern.fullmatch(text))]


def _unit_in(header: str) -> str:
    return without_unit(split_header(header)).unit


def _values(texts: Iterable[str], target: Target, unit: str) -> list[Value]:
    """Read texts as values. A number that can be read in two ways is given in both."""
    words = target.words or vocabulary()
    found = []
    for text in dict.fromkeys(texts):
        state = attribute_value(text, words)
        number = parse_number(text.lstrip("<>≤≥ "))
        if number and target.words is None:
            factor = target.factor(number.unit or unit) or target.factor(target.drawn.symbol) or 1
            found += [Value(text, clean(value * factor)) for value in dict.fromkeys(number[:2]) if value == value]
        elif state in (OK, NOT_OK):
            found.append(Value(text, "OK" if state == OK else "NOK"))
    return found
