"""Files and sheets that are about to be joined: whether their ids mean the same springs."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple, TypeVar

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import Asking, Question, among, quoted
from springqc.measurements.context import Context
from springqc.measurements.join import name_of, origin_of, renamed
from springqc.measurements.layouts.ids import canonical, without_decimals
from springqc.measurements.readings import Cover, Readings
from springqc.measurements.scrutiny import retests
from springqc.measurements.vocabulary import key

#: Two pieces may well agree in one or two readings, but not in this many.
_TOO_ALIKE = 3

T = TypeVar("T")


class _Respelt(NamedTuple):
    """One file's ids that an earlier file writes otherwise."""

    #: The earlier spelling of each.
    names: dict[str, str]
    #: The places of the files, among the lot's.
    involved: set[int]


def scrutinise(parts: list[Readings], context: Context) -> list[Readings]:
    if len(parts) < 2:
        return parts
    parts = ids_written_as_floats(parts)
    for i, j in combinations([i for i, part in enumerate(parts) if part.tags], 2):
        parts[j] = tags_disagree(parts[i], parts[j], context)
    parts = retests.among_files(ids_spelt_apart(parts, context), context.inquiry)
    return copied_reports(parts, context)


def _about(parts: Sequence[Readings], question: Question) -> Asking:
    digests = sorted(layout.grid.digest for part in parts for layout in part.layouts)
    return Asking(among([origin_of(part) for part in parts]), "".join(digests), question)


def _all_together(cases: Sequence[T]) -> list[Sequence[T]]:
    return [cases]


def ids_written_as_floats(parts: list[Readings]) -> list[Readings]:
    """Give a file whose ids are all like 1.0 and 2.0 the ids 1 and 2, where the other files do not write them so."""
    floats = [part for part in parts if len(part) and all(without_decimals(x) != x for x in part.ids)]
    if len(floats) == len(parts):
        return parts
    whole = {}
    for part in floats:
        names = {spring: without_decimals(spring) for spring in part.ids.tolist()}
        if len(set(names.values())) == len(names):
            whole[part] = renamed(part, names)
    return [whole.get(part, part) for part in parts]


def tags_disagree(first: Readings, second: Readings, context: Context) -> Readings:
    """Both files number their rows from 1, but row 1 is T101 in one and T104 in the other."""
    for header, tags in second.tags.items():
        theirs = next((found for name, found in first.tags.items() if key(name) == key(header)), None)
        if theirs is None:
            continue
        by_id, by_tag = dict(zip(first.ids, theirs, strict=True)), dict(zip(theirs, first.ids, strict=True))
        if differing := [(x, tag) for x, tag in zip(second.ids, tags, strict=True) if by_id.get(x, tag) != tag]:
            spring, tag = differing[0]
            answers = {
                "by-column": Message(
                    "effect.join-by-column",
                    "The column {header} names the springs, and the files are joined on it.",
                    header=quoted(header),
                ),
                "by-id": Message("effect.join-by-id", "The ids name the springs, and the files are joined on them."),
            }
            text = Message(
                "question.tags",
                "Spring {id} has {one} under {header} in one file and {other} in the other: which column names the "
                "springs?",
                id=quoted(spring),
                one=quoted(by_id[spring]),
                header=quoted(header),
                other=quoted(tag),
            )
            likely = "by-column" if not by_tag.keys().isdisjoint(tags) else "by-id"
            cells = Message("cells.column", "column {name}", name=quoted(header))
            question = Question("join", cells, text, answers, likely, ["by-id"], header, answers)
            reply = context.inquiry.ask(*_about([first, second], question))
            if reply.answer == "by-column":
                second = renamed(second, {x: by_tag.get(tag, tag) for x, tag in zip(second.ids, tags, strict=True)})
            if reply.open:
                second.doubted.append(Cover(second.ids, list(second.values)))
            break
    return second


def ids_spelt_apart(parts: list[Readings], context: Context) -> list[Readings]:
    """One file has the spring 7 and another 07. As two springs they would fill the sample twice."""
    first: dict[str, tuple[str, int]] = {}
    exact = set(parts[0].ids)
    found: dict[int, _Respelt] = {}
    if all(exact.issuperset(part.ids) for part in parts[1:]):
        return parts
    for number, part in enumerate(parts):
        for spring in part.ids.tolist():
            known, source = first.setdefault(canonical(spring), (spring, number))
            if known != spring and source != number and spring not in exact:
                respelt = found.setdefault(number, _Respelt({}, {number}))
                respelt.names[spring] = known
                respelt.involved.add(source)
    same: dict[str, str] = {}
    doubted = []
    for cases, reply in context.inquiry.ask_each(
        list(found.values()), partial(_whether_the_same, parts), _all_together
    ):
        names = _spellings(cases)
        if reply.answer == "same":
            same |= names
        if reply.open:
            doubted.append(Cover([*names, *names.values()]))
    parts = [renamed(part, same) for part in parts] if same else parts
    parts[0].doubted += doubted
    return parts


def _spellings(cases: Sequence[_Respelt]) -> dict[str, str]:
    return {spring: known for case in cases for spring, known in case.names.items()}


def _whether_the_same(parts: list[Readings], cases: Sequence[_Respelt]) -> Asking:
    names = _spellings(cases)
    answers = {
        "same": retests.SAME_SPRINGS,
        "different": Message("effect.different-springs", "They are different springs."),
    }
    text = Message(
        "question.spelt-apart",
        "The id {ids} is written {others} in another file: are these the same springs?",
        ids=quoted(names),
        others=quoted(names.values()),
    )
    involved = sorted({number for case in cases for number in case.involved})
    return _about([parts[number] for number in involved], Question("join", "", text, answers))


def copied_reports(parts: list[Readings], context: Context) -> list[Readings]:
    """spring_02.csv is spring_01.csv again, byte for byte or in every one of several readings."""
    first: dict[object, Readings] = {}
    copies = []
    for part in (part for part in parts if part.is_one_piece):
        numbers = {
            name: x.tobytes()
            for name, x in part.values.items()
            if not context.targets[name].words and not np.isnan(x).all()
        }
        signature = tuple(numbers.items()) if len(numbers) >= _TOO_ALIKE else part.layouts[0].grid.digest
        if numbers and (original := first.setdefault(signature, part)) is not part:
            copies.append((original, part))
    left_out: set[Readings] = set()
    for pairs, reply in context.inquiry.ask_each(copies, _whether_copies, _all_together, repeats_count=True):
        if reply.answer != "springs":
            left_out.update(copy for _, copy in pairs)
    return [part for part in parts if part not in left_out]


def _whether_copies(pairs: Sequence[tuple[Readings, Readings]]) -> Asking:
    names = quoted(name_of(original) for original, _ in pairs)
    again = quoted(name_of(copy) for _, copy in pairs)
    answers = {
        "one-spring": Message("effect.one-report", "It is one spring. Only {names} is counted.", names=names),
        "springs": Message("effect.separate-reports", "Each is a spring of its own."),
    }
    text = Message(
        "question.copied-report",
        "The report {copies} has the very readings of {names}: were these different springs?",
        copies=again,
        names=names,
    )
    return _about([part for pair in pairs for part in pair], Question("copy", "", text, answers, place="copy"))
