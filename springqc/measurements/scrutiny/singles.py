"""Files or sheets that are one spring each: their names are ids, and are doubted as the ids of rows are."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from springqc.base.messages import Message
from springqc.doubts import Asking, Question, among, quoted
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid
from springqc.measurements.layouts.ids import shape
from springqc.measurements.layouts.model import Line
from springqc.measurements.scrutiny.rows import named_again, off_pattern
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.labels import figure_named


class Single(NamedTuple):
    name: str
    grid: Grid
    lines: Sequence[Line]


#: Words the question about the files of these names.
_Why = Callable[[Message], Message]


def _named_unlike(names: Message) -> Message:
    return Message(
        "question.named-unlike", "{names} is not named like the others: is it a spring of its own?", names=names
    )


def _named_like_a_statistic(names: Message) -> Message:
    return Message(
        "question.named-statistic", "{names} is named like a statistic: is it a spring of its own?", names=names
    )


def _named_again(first: str, names: Message) -> Message:
    return Message(
        "question.named-again",
        "{names} looks like {first} again: is it a spring of its own?",
        names=names,
        first=quoted(first),
    )


def _same_serial(serial: str, first: str, names: Message) -> Message:
    return Message(
        "question.same-serial",
        "{names} gives the serial number {serial}, as {first} does: is it a spring of its own?",
        names=names,
        serial=quoted(serial),
        first=quoted(first),
    )


def _serial(single: Single) -> str | None:
    """From "Serial no: 7". A machine that begins each file with specimen 1 names no spring by it."""
    for line in single.lines:
        label, value, *_ = [
            *(part.strip() for part in ":".join(filter(None, line.cells)).split(":") if part.strip()),
            "",
            "",
        ]
        if key(label) in words("spring_id") and any(map(str.isdigit, value)) and value.lstrip("0") != "1":
            return value
    return None


def _odd_names(singles: Sequence[Single]) -> dict[int, _Why]:
    """By place, why each may be no spring of its own. Names that follow no pattern at all are not doubted."""
    names = {i: single.name for i, single in enumerate(singles)}
    odd, numbered = off_pattern(names)
    if numbered and len(odd) == 1 == len(names) - 1:
        # Of two names, the longer may be the other again, and neither breaks a pattern.
        odd = {max(names, key=lambda i: len(names[i])): None}
    usual = max(Counter(map(shape, names.values())).values(), default=0)
    found: dict[int, _Why] = {i: _named_unlike for i in odd if numbered and usual > max(1, len(names) / 2)}
    found |= {i: _named_like_a_statistic for i, name in names.items() if figure_named(name) and len(names) > 1}
    found |= {i: partial(_named_again, names[first]) for i, first in named_again(names, odd).items()}
    seen: dict[str | None, int] = {}
    for i, serial in enumerate(map(_serial, singles)):
        if serial and seen.setdefault(serial, i) != i:
            found[i] = partial(_same_serial, serial, names[seen[serial]])
    return {i: why for i, why in sorted(found.items()) if list(names.values()).count(names[i]) == 1}


def scrutinise(singles: Sequence[Single], context: Context) -> tuple[set[str], set[str]]:
    """Among piece_1 to piece_4 is "piece_3_retest" or "average". Gives the names to leave out, and those in doubt."""
    odd = [(singles[i], why) for i, why in _odd_names(singles).items()]
    left_out: set[str] = set()
    doubted: set[str] = set()
    for cases, reply in context.inquiry.ask_each(odd, _asking):
        names = {single.name for single, _ in cases}
        if reply.open:
            doubted |= names
        if reply.answer == "no-spring":
            left_out |= names
    return left_out, doubted


def _asking(cases: Sequence[tuple[Single, _Why]]) -> Asking:
    singles = [single for single, _ in cases]
    answers = {
        "spring": Message("effect.own-spring", "It is a spring of its own, and is counted and judged."),
        "no-spring": Message(
            "effect.file-left-out",
            "It is left out. To let a retest stand for a spring, give it in place of the first test.",
        ),
    }
    _, why = cases[0]
    question = Question("row", "", why(quoted(single.name for single in singles)), answers)
    return Asking(among([x.grid.at() for x in singles]), "".join(x.grid.digest for x in singles), question)
