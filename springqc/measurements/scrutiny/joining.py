"""Files and sheets that are about to be joined: whether their ids mean the same springs."""

from itertools import combinations

import numpy as np

from springqc.base.errors import some
from springqc.doubts import Question, quoted
from springqc.measurements.context import Context
from springqc.measurements.join import name_of, renamed
from springqc.measurements.layouts.ids import canonical
from springqc.measurements.readings import Cover, Readings
from springqc.measurements.vocabulary import key

#: Two pieces may well agree in one or two readings, but not in this many.
_TOO_ALIKE = 3


def scrutinise(parts: list[Readings], context: Context) -> list[Readings]:
    if len(parts) < 2:
        return parts
    for i, j in combinations([i for i, part in enumerate(parts) if part.tags], 2):
        parts[j] = tags_disagree(parts[i], parts[j], context)
    return copied_reports(ids_spelt_apart(parts, context), context)


def _ask(parts: list[Readings], question: Question, context: Context) -> tuple[str, list[Cover]]:
    digests = sorted(layout.grid.digest for part in parts for layout in part.layouts)
    reply = context.inquiry.ask(some([*dict.fromkeys(map(name_of, parts))], 3), "".join(digests), question)
    return reply.answer, [Cover(part.ids, list(part.values)) for part in parts] * reply.open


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
                "by-column": f"The column {quoted(header)} names the springs, and the files are joined on it.",
                "by-id": "The ids name the springs, and the files are joined on them.",
            }
            text = (
                f"Spring {quoted(spring)} has {quoted(by_id[spring])} under {quoted(header)} in one file and "
                f"{quoted(tag)} in the other: which column names the springs?"
            )
            likely = "by-column" if not by_tag.keys().isdisjoint(tags) else "by-id"
            question = Question("join", f"column {quoted(header)}", text, answers, likely, ["by-id"], header, answers)
            answer, doubted = _ask([first, second], question, context)
            if answer == "by-column":
                second = renamed(second, {x: by_tag.get(tag, tag) for x, tag in zip(second.ids, tags, strict=True)})
            second.doubted += [Cover(second.ids, list(second.values))] * bool(doubted)
            break
    return second


def ids_spelt_apart(parts: list[Readings], context: Context) -> list[Readings]:
    """One file has the spring 7 and another 07. As two springs they would fill the sample twice."""
    first: dict[str, tuple[str, int]] = {}
    exact, names, involved = set(parts[0].ids), {}, set[int]()
    if all(exact.issuperset(part.ids) for part in parts[1:]):
        return parts
    for number, part in enumerate(parts):
        for spring in part.ids.tolist():
            known, source = first.setdefault(canonical(spring), (spring, number))
            if known != spring and source != number and spring not in exact:
                names[spring] = known
                involved |= {source, number}
    if not names:
        return parts
    answers = {"same": "They are the same springs, each counted once.", "different": "They are different springs."}
    text = f"The id {quoted(names)} is written {quoted(names.values())} in another file: are these the same springs?"
    answer, doubted = _ask([parts[i] for i in sorted(involved)], Question("join", "", text, answers), context)
    parts = [renamed(part, names) for part in parts] if answer == "same" else parts
    parts[0].doubted += [Cover([*names, *names.values()])] * bool(doubted)
    return parts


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
    if not copies:
        return parts
    names, again = (quoted(name_of(pair[side]) for pair in copies) for side in (0, 1))
    answers = {"one-spring": f"It is one spring. Only {names} is counted.", "springs": "Each is a spring of its own."}
    text = f"The report {again} has the very readings of {names}: were these different springs?"
    answer, _ = _ask(
        [part for pair in copies for part in pair], Question("copy", "", text, answers, place="copy"), context
    )
    return [part for part in parts if answer == "springs" or all(part is not copy for _, copy in copies)]
