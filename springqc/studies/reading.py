"""A study's sheet. Every row is a reading or an error: none is passed over."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from springqc.base.errors import InputError, count, some
from springqc.base.files import File
from springqc.base.messages import Message, Place
from springqc.measurements.formats.grid import Grid, Row, cell_at, text_of
from springqc.measurements.formats.opening import grids_of
from springqc.measurements.readings import Floats
from springqc.measurements.values.numbers import MISSING, is_number, parse_number
from springqc.measurements.vocabulary import key

_HEADERS = {
    "operator": r"operators?|appraiser|inspector|pr(ü|ue|u)fer|bediener",
    "part": r"parts?(no|number|id)?|spring|piece|teil",
    "trial": r"trial|run|repeat|replicate|repetition|durchgang",
    "value": r"(values?|measurement|result|(mess)?wert)\d*|(trial|reading|run)\d+",
}
#: With fewer there is no spread to estimate.
_FEWEST = 2
_FEWEST_OF_ONE_PART = 10


@dataclass(frozen=True)
class Crossing:
    operators: list[str]
    parts: list[str]
    #: By operator, part and trial.
    values: Floats


@dataclass(frozen=True)
class _Table:
    grid: Grid
    header: Row
    #: By their place in the grid.
    rows: dict[int, Row]

    def columns(self, role: str) -> list[int]:
        return _columns(self.header, role)

    def numbers(self, columns: list[int]) -> dict[tuple[int, int], float]:
        """By row and column, without the empty cells. One sheet has one decimal mark and one unit."""
        texts = {(i, c): cell_at(row, c) for i, row in self.rows.items() for c in columns}
        parsed = {at: parse_number(text) for at, text in texts.items() if text.casefold() not in MISSING}
        if faults := [
            Message("study.no-number", '"{text}" is not a number; correct it', self.place(at[0]), text=texts[at])
            for at, x in parsed.items()
            if not x
        ]:
            raise InputError(faults)
        found = {at: x for at, x in parsed.items() if x}
        marks, units = ({getattr(x, name) for x in found.values()} - {None} for name in ("mark", "unit"))
        if len(units) > 1 or len(marks) > 1:
            raise InputError(
                Message(
                    "study.mixed-values",
                    "the values mix units or decimal marks; write them all alike",
                    Place(self.grid.where),
                )
            )
        comma = marks == {","} or (not marks and self.grid.separator == ";" and any("," in x for x in texts.values()))
        if not marks and not comma and (open_ := [x for x in texts.values() if "," in x]):
            raise InputError(
                Message(
                    "study.two-readings",
                    '"{text}" can be read in two ways; write it with a decimal point',
                    Place(self.grid.where),
                    text=open_[0],
                )
            )
        return {at: x.comma if comma else x.point for at, x in found.items()}

    def place(self, row: int) -> Place:
        return Place(self.grid.where, cells=self.grid.lines([row]))


def _columns(header: Row, role: str) -> list[int]:
    names = (key(re.sub(r"[(\[].*", "", text)) for text in header)
    return [i for i, name in enumerate(names) if re.fullmatch(_HEADERS[role], name)]


def _table(file: File, roles: tuple[str, ...]) -> _Table | None:
    """Under the first row that has these headers. With none asked for, the whole sheet."""
    found = []
    for grid in grids_of(file):
        top = next((i for i, row in enumerate(grid.head) if all(_columns(row, role) for role in roles)), None)
        rows = {i: [*map(text_of, row)] for i, row in enumerate(grid.records()) if any(map(text_of, row))}
        if top is not None and rows:
            below = {i: row for i, row in rows.items() if i > top or not roles}
            found.append(_Table(grid, grid.head[top] if roles else [], below))
    if len(found) > 1:
        raise InputError(
            Message(
                "study.several-sheets",
                "{sheets} each hold a study; keep one",
                Place(file.name),
                sheets=some([x.grid.sheet for x in found]),
            )
        )
    for table in found:
        looks = table.grid.looks
        if odd := sorted(table.rows.keys() & {*looks.hidden_rows, *(row for row, _ in looks.flaws)}):
            raise InputError(
                Message(
                    "study.hidden-row",
                    "is hidden, struck through or not calculated; show or delete it",
                    table.place(odd[0]),
                )
            )
    return found[0] if found else None


def crossing(file: File) -> Crossing:
    """One row for each reading, or one for each operator and part with the trials across."""
    if (table := _table(file, ("operator", "part", "value"))) is None:
        raise InputError(
            Message(
                "study.no-columns",
                "has no columns named operator, part and value; give the columns these names. For a type-1 study of "
                "one column, give its reference value",
                Place(file.name),
            )
        )
    (who, *_), (what, *_), trial = (table.columns(role) for role in ("operator", "part", "trial"))
    cells: dict[tuple[str, str], list[float]] = defaultdict(list)
    seen = set()
    for i, row in table.rows.items():
        if not (cell_at(row, who) and cell_at(row, what)):
            raise InputError(
                Message("study.nameless-row", "names no operator or no part; fill them in on every row", table.place(i))
            )
        cells[row[who], row[what]] += []
        if (own := (row[who], row[what], cell_at(row, trial[0]) if trial else str(i))) in seen:
            raise InputError(
                Message(
                    "study.row-twice",
                    "operator {operator}, part {part}, trial {trial} comes twice; keep one",
                    table.place(i),
                    operator=own[0],
                    part=own[1],
                    trial=own[2],
                )
            )
        seen.add(own)
    for (i, _), value in table.numbers(table.columns("value")).items():
        cells[table.rows[i][who], table.rows[i][what]].append(value)
    operators, parts = (list(dict.fromkeys(pair[side] for pair in cells)) for side in (0, 1))
    _check_balanced(Place(file.name), {(o, p): len(cells[o, p]) for o in operators for p in parts})
    return Crossing(operators, parts, np.array([[cells[o, p] for p in parts] for o in operators]))


def _check_balanced(place: Place, counts: dict[tuple[str, str], int]) -> None:
    """Refuse a study in which not every operator has measured every part equally often."""
    for side, noun in enumerate(("operator", "part")):
        if len(named := {pair[side] for pair in counts}) < _FEWEST:
            found = some(sorted(named)) or Message("study.none", "none")
            raise InputError(
                Message(
                    "study.too-few",
                    "a study needs {fewest} or more, and has {found}; add one",
                    place,
                    fewest=count(_FEWEST, noun),
                    found=found,
                )
            )
    sizes = list(counts.values())
    usual = max(_FEWEST, max(sorted(set(sizes), reverse=True), key=sizes.count))
    if odd := [_unbalanced(*pair, n, usual).at(place) for pair, n in counts.items() if n != usual]:
        raise InputError(odd)


def _unbalanced(operator: str, part: str, found: int, usual: int) -> Message:
    if found < usual:
        remedy = Message("study.add-readings", "add {number}", number=usual - found)
    else:
        remedy = Message("study.remove-readings", "take out {number}", number=found - usual)
    return Message(
        "study.unbalanced",
        "operator {operator}, part {part} has {found} of {usual} readings; {remedy}",
        operator=operator,
        part=part,
        found=found,
        usual=usual,
        remedy=remedy,
    )


def one_column(file: File) -> list[float]:
    """The column named value, or else the only one."""
    if (table := _table(file, ("value",))) is None:
        table = _table(file, ())
        used = {c for row in (table.rows.values() if table else ()) for c, text in enumerate(row) if text}
        if table is None or len(used) != 1:
            raise InputError(
                Message(
                    "study.unnamed-column",
                    'has several columns; give the header "value" to the column with the readings',
                    Place(file.name),
                )
            )
        if not is_number(table.rows[top := min(table.rows)][min(used)]) and not re.match(
            r"[-+\d]", table.rows[top][min(used)]
        ):
            del table.rows[top]
        columns = [*used]
    elif len(columns := table.columns("value")) > 1:
        raise InputError(
            Message(
                "study.several-columns",
                "has several columns of values, and a type-1 study has only one; remove the others",
                Place(file.name),
            )
        )
    for other in (c for c in range(len(table.header)) if c not in columns):
        texts = {i: cell_at(row, other) for i, row in table.rows.items()}
        if 0 < len(words := [i for i, text in texts.items() if not is_number(text)]) < len(texts) / 2:
            raise InputError(
                Message(
                    "study.unnumbered-row",
                    "is not numbered like the readings; remove this row if it is not a reading",
                    table.place(words[0]),
                )
            )
    if len(values := list(table.numbers(columns).values())) < _FEWEST_OF_ONE_PART:
        lacking = _FEWEST_OF_ONE_PART - len(values)
        raise InputError(
            Message(
                "study.too-few-readings",
                "has {found} readings, and a type-1 study needs {lacking} more; 50 are usual",
                Place(file.name),
                found=len(values),
                lacking=lacking,
            )
        )
    return values
