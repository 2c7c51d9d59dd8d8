"""What a typed cell's text amounts to. Each is marked as it is typed, by the judge's own rule."""

from collections import Counter
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.base.units import parse_unit
from springqc.inspection import conformity
from springqc.measurements.layouts.headers import ID
from springqc.measurements.readings import NOT_OK, OK
from springqc.measurements.scrutiny.rows import named_again, off_pattern
from springqc.measurements.scrutiny.scale import remedies_for, why_impossible
from springqc.measurements.targets import Target
from springqc.measurements.values.columns import BOUND, SIGNS, decides
from springqc.measurements.values.typed import typed_value
from springqc.measurements.vocabulary.labels import figure_named
from springqc.worksheet.model import Worksheet, drawn

#: `taken` is a reading with no limit of its own, `asked` one that no spring can give, and `unread` no reading.
#: `clash` is text that was not saved, since the cell was filled meanwhile.
Mark = Literal["empty", "pass", "fail", "taken", "asked", "unread", "clash"]

#: Remedies for a whole column, which would make any small number a good reading.
_NO_SLIPS = ("deviation", "size")
#: The marks of a few full grids are kept, since every look at a worksheet needs them all.
_MARKS_KEPT = 200_000


class TypedValue(NamedTuple):
    #: In N and mm. An attribute's is `OK` or `NOT_OK`.
    number: float
    #: "<" or ">" for a reading that is only a bound.
    sign: str = ""


class Cell(NamedTuple):
    mark: Mark
    text: str = ""
    message: Message | None = None
    #: What it would be, if the unit or the decimal point had slipped.
    instead: tuple[str, ...] = ()
    value: TypedValue | None = None

    @property
    def is_unsettled(self) -> bool:
        """Whether it holds text that is no reading yet."""
        return self.mark in ("asked", "unread")


#: By row and characteristic. A row is known by its number, and may have been given the spring's own id.
Cells = dict[str, dict[str, Cell]]


def value_of(text: str, target: Target) -> TypedValue:
    """Read what someone typed. A bare number is in the drawing's unit. Raises InputError if it is no reading."""
    if text.casefold() == "nil" and target.never_negative and target.one_sided:
        return TypedValue(0.0)
    bound = BOUND.match(text)
    value = typed_value(text[bound.end() :] if bound else text, target)
    if isinstance(value, str):
        return TypedValue(OK if value == "OK" else NOT_OK)
    # A gauge may count compression as negative.
    number = abs(value) if target.is_force else value
    if not bound:
        return TypedValue(number)
    sign = SIGNS[bound[1]]
    if not decides(target, np.array([number]), np.array([sign]))[0]:
        raise InputError(
            Message("typed.bound", "{text} may lie inside or outside the limits; type the reading itself", text=text)
        )
    return TypedValue(number, sign)


@lru_cache(maxsize=_MARKS_KEPT)
def marked(part_file: str, name: str, text: str, kept: bool = False, coils: str = "") -> Cell:
    """Judge one cell. `coils` is the spring's typed nt, on which the limit of its solid length depends."""
    if not text:
        return Cell("empty")
    if name == ID:
        return Cell("taken", text)
    _, limits, targets = drawn(part_file)
    target = targets[name]
    try:
        value = value_of(text, target)
    except InputError as error:
        return Cell("unread", text, Message("typed.unread", "{fault}.", fault=error.faults[0]))
    if target.words is not None:
        return Cell("pass" if value.number == OK else "fail", text, value=value)

    numbers = np.array([value.number])
    impossible = bool(target.impossible(numbers)[0])
    if impossible and not kept:
        return _asked(target, text, value)
    if target.limit is None:
        return Cell("taken", text, value=value)
    counted = marked(part_file, "nt", coils).value if coils else None
    nt = np.array([counted.number if counted else np.nan])
    fails = conformity.nonconforming(target.limit, numbers, nt, limits.rounding)[0]
    return Cell("fail" if fails or (impossible and target.geometric) else "pass", text, value=value)


def written(target: Target, value: TypedValue) -> str:
    """Write a value in the drawing's unit, without the unit."""
    if target.words is not None:
        return "OK" if value.number == OK else "NOK"
    return value.sign + figure(target.drawn.from_ours(value.number), 12)


def _asked(target: Target, text: str, value: TypedValue) -> Cell:
    # Only a force loses its sign, and then nothing that is offered could be trusted.
    lost_its_sign = target.is_force and text.lstrip("<>≤≥= ").startswith(("-", "−"))
    question = Message(
        "typed.impossible",
        "{name} is {value} {unit}, {expected}. What was measured?",
        name=target.name,
        value=text if lost_its_sign else written(target, value),
        unit=target.drawn.symbol,
        expected=why_impossible(target),
    )
    instead = () if lost_its_sign or value.number < 0 else _slips(target, value)
    return Cell("asked", text, question, instead, value)


def _slips(target: Target, value: TypedValue) -> tuple[str, ...]:
    """Give the texts that may have been meant: first with the point moved, and then in another unit."""
    numbers = np.array([value.number])
    moved = []
    in_a_unit = []
    for answer, remedy in remedies_for(numbers, target, target.drawn.symbol, whole=True).items():
        if parse_unit(answer):
            in_a_unit.append(f"{written(target, value)} {answer}")
        elif answer not in _NO_SLIPS:
            moved.append(figure(target.drawn.from_ours(float(remedy.apply(numbers)[0])), 10))
    return tuple(dict.fromkeys([*moved, *in_a_unit]))


def cells_of(worksheet: Worksheet) -> Cells:
    """Mark every typed cell of a worksheet."""
    found: Cells = {}
    for (row, name), entry in worksheet.cells.items():
        counted = worksheet.cells.get((row, "nt")) if name == "Lc" else None
        coils = counted.deed.text if counted else ""
        found.setdefault(row, {})[name] = marked(worksheet.part_file, name, entry.deed.text, entry.deed.kept, coils)

    for row, cell in _doubtful_ids(worksheet, found).items():
        found[row][ID] = cell
    return found


def _doubtful_ids(worksheet: Worksheet, cells: Cells) -> dict[str, Cell]:
    """Find the typed ids that would fill the sample with no further spring: "Mean", or 5, 5R or 05 beside 5."""
    ids = ids_of(worksheet)
    if not ids:
        return {}
    rows = in_order(list({*cells, *(str(line.spring) for line in worksheet.lines)}))
    names = {number: ids.get(row, row) for number, row in enumerate(rows)}
    found = {}
    odd, numbered = off_pattern(names)
    for number, name in names.items():
        is_a_word_among_numbers = numbered and number in odd and not any(map(str.isdigit, name))
        row = rows[number]
        if row in ids and not worksheet.cells[row, ID].deed.kept and (is_a_word_among_numbers or figure_named(name)):
            question = Message(
                "typed.id-no-spring",
                "{id} does not look like a spring's id. A mean or a reference piece is no spring of the lot.",
                id=name,
            )
            found[row] = Cell("asked", name, question)
    for later, earlier in named_again(names, odd).items():
        typed, other = (later, earlier) if rows[later] in ids else (earlier, later)
        row = rows[typed]
        if row in ids and not worksheet.cells[row, ID].deed.kept:
            question = Message(
                "typed.id-again",
                "The id {id} looks like {other} again. A spring counts once, so type a retest over its first readings.",
                id=ids[row],
                other=names[other],
            )
            found[row] = Cell("asked", ids[row], question)
    times = Counter(name.casefold() for name in names.values())
    for row, spring in ids.items():
        if times[spring.casefold()] > 1:
            twice = Message("typed.id-twice", "Two springs have the id {id}; change one.", id=spring)
            found[row] = Cell("unread", spring, twice)
    return found


def ids_of(worksheet: Worksheet) -> dict[str, str]:
    """Give, by row, the id that was typed for its spring. Any other spring goes on record under its row's name."""
    return {row: entry.deed.text for (row, name), entry in worksheet.cells.items() if name == ID}


def in_order(rows: list[str]) -> list[str]:
    """Sort rows that are only counted by their numbers, whichever was typed first. Named ones follow, as they came.

    >>> in_order(["10", "B", "9", "A"])
    ['9', '10', 'B', 'A']
    """
    counted = sorted((row for row in rows if row.isdecimal()), key=lambda row: (len(row), row))
    return counted + [row for row in rows if not row.isdecimal()]
