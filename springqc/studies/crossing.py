"""The readings of a gauge R&R study, by operator, part and trial."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from springqc.base.errors import InputError, count, some
from springqc.base.files import File
from springqc.base.messages import Message, Place
from springqc.measurements.formats.grid import At, Grid
from springqc.measurements.options import ReadOptions
from springqc.measurements.readings import Floats
from springqc.studies import remedies
from springqc.studies.cells import numbers_in, refuse_unseen
from springqc.studies.layout import Layout
from springqc.studies.roles import layout_of
from springqc.studies.rows import body_of, cells_of
from springqc.studies.sheets import from_its_sheet
from springqc.studies.slips import refuse_slips
from springqc.studies.table import Table, table_of

#: With fewer parts or trials there is no spread to estimate.
_FEWEST = 2


@dataclass(frozen=True)
class Crossing:
    #: A sheet that names no operator has one, whose name is empty.
    operators: list[str]
    parts: list[str]
    #: By operator, part and trial.
    values: Floats
    #: How the sheet was read, where that is not plain.
    notes: list[Message]


class _Found(NamedTuple):
    table: Table
    layout: Layout


def _find(grid: Grid, given: Mapping[str, str]) -> _Found:
    table = table_of(grid, given, fewest_headers=2)
    return _Found(table, layout_of(table, given))


def crossing(file: File, options: ReadOptions) -> Crossing:
    """Read a study in which every operator has measured every part equally often."""
    notes: list[Message] = []
    table, layout = from_its_sheet(file, options, lambda grid: _find(grid, options.columns), notes)
    place = table.grid.at()
    body = body_of(table, layout)
    refuse_unseen(table, [line.row for line in body.lines], [*layout.label_columns, *layout.values])
    cells = cells_of(table, layout, body)
    readings: dict[tuple[str, str], list[float]] = defaultdict(list)
    by_part: dict[str, dict[At, float]] = defaultdict(dict)
    for at, value in numbers_in(table, cells, options.decimal, notes).items():
        readings[cells[at].operator, cells[at].part].append(value)
        by_part[cells[at].part][at] = value
    operators = list(dict.fromkeys(operator for operator, _ in readings))
    parts = list(by_part)
    if layout.parts_are_guessed and len(parts) <= len(operators):
        raise remedies.parts_or_operators(place)
    _check_crossed(place, operators, parts, list(readings))
    if len(operators) == 1:
        # A study that was meant for several operators must not pass on the repeatability alone.
        operators = list(dict.fromkeys([*operators, *body.expected_operators]))
    _check_balanced(place, {(o, p): len(readings[o, p]) for o in operators for p in parts})
    refuse_slips(table, by_part.values())
    values = np.array([[readings[o, p] for p in parts] for o in operators])
    if layout.parts_are_guessed and not _parts_stand_out(values):
        raise remedies.parts_or_operators(place)
    notes += layout.notes
    if body.passed_over:
        rows = table.grid.lines(body.passed_over)
        notes.append(Message("study.rows-not-read", "The numbers in {rows} were not taken for readings.", rows=rows))
    if body.unmeasured:
        rows = table.grid.lines(body.unmeasured)
        notes.append(Message("study.rows-empty", "The sheet has labels but no readings in {rows}.", rows=rows))
    return Crossing(operators, parts, values, notes)


def _parts_stand_out(values: Floats) -> bool:
    """Tell whether what was taken for the parts is more numerous, and differs more, than operators and trials."""
    operators, parts, trials = values.shape
    between_parts = values.mean(axis=(0, 2)).std()
    between_others = max(values.mean(axis=(1, 2)).std(), values.mean(axis=(0, 1)).std())
    return bool(parts > max(operators, trials) and between_parts > between_others)


def _check_crossed(place: Place, operators: list[str], parts: list[str], pairs: list[tuple[str, str]]) -> None:
    """Refuse a study of too few parts, and one in which each operator has parts of their own."""
    if len(parts) < _FEWEST:
        raise InputError(
            Message(
                "study.too-few",
                "a study needs {fewest} or more, and has {found}; add one",
                place,
                fewest=count(_FEWEST, "part"),
                found=some(parts) or Message("study.none", "none"),
            )
        )
    if len(operators) > 1 and len(pairs) == len(parts):
        raise InputError(
            Message(
                "study.nested",
                "no part was measured by more than one operator, so this is a nested study, which springqc does not "
                "calculate; if the operators did measure the same parts, give each part the same label for all of them",
                place,
            )
        )


def _check_balanced(place: Place, counts: dict[tuple[str, str], int]) -> None:
    """Refuse a study in which not every operator has measured every part equally often."""
    sizes = Counter(size for size in counts.values() if size)
    if set(sizes) == {1}:
        raise InputError(
            Message(
                "study.one-trial",
                "no operator has measured a part twice, so the repeatability cannot be found; add a second trial",
                place,
            )
        )
    usual = max(_FEWEST, max(sizes, key=lambda size: (sizes[size], size)))
    if odd := [_unbalanced(*pair, n, usual).at(place) for pair, n in counts.items() if n != usual]:
        raise InputError(odd)


def _unbalanced(operator: str, part: str, found: int, usual: int) -> Message:
    if found < usual:
        remedy = Message("study.add-readings", "add {number}", number=usual - found)
    else:
        remedy = Message("study.remove-readings", "take out {number}", number=found - usual)
    if not operator:
        return Message(
            "study.part-unbalanced",
            "part {part} has {found} of {usual} readings; {remedy}",
            part=part,
            found=found,
            usual=usual,
            remedy=remedy,
        )
    return Message(
        "study.unbalanced",
        "operator {operator}, part {part} has {found} of {usual} readings; {remedy}",
        operator=operator,
        part=part,
        found=found,
        usual=usual,
        remedy=remedy,
    )
