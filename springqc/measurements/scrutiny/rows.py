"""Rows that may be no springs, or springs that were counted already, by their ids."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from springqc.base.arrays import repeats
from springqc.base.messages import Message, sentences
from springqc.doubts import Question, as_released, batches, quoted
from springqc.measurements.formats.grid import UNCALCULATED, blank, text_of
from springqc.measurements.layouts.headers import ID
from springqc.measurements.layouts.ids import canonical, may_repeat, shape
from springqc.measurements.layouts.lines import END_ROWS
from springqc.measurements.layouts.model import Role
from springqc.measurements.scrutiny.draft import Draft
from springqc.measurements.scrutiny.figures import figure_rows
from springqc.measurements.values.numbers import Faults
from springqc.measurements.vocabulary import key, words

#: What this share of the rows have in common is the sheet's pattern, and the rest break it.
_PATTERN = 0.75
#: What follows from the answers about an id that looks like another.
ANOTHER_SPRING = Message("effect.another-spring", "It is another spring, and is counted and judged as one.")
EARLIER_READINGS_STAND = Message("effect.earlier-stand", "It is left out, and the earlier readings stand.")


def scrutinise(draft: Draft) -> None:
    irregular = draft.ids is not None and not draft.layout.regular
    repeated_ids(draft)
    if irregular:
        odd_ids(draft)
    for springs, figure in figure_rows(draft):
        cells = draft.lines(springs)
        shown = _cells(draft, springs)
        if len(springs) == 1:
            text = Message(
                "words.are-figure",
                "The readings in {cells} ({shown}) are exactly {figure}",
                cells=cells,
                shown=shown,
                figure=figure,
            )
        else:
            text = Message(
                "words.include-figure",
                "The readings in {cells} ({shown}) include exactly {figure}",
                cells=cells,
                shown=shown,
                figure=figure,
            )
        _ask_whether_springs(draft, springs, text, "no-spring")
    if irregular:
        missing_ids(draft)
    elif draft.ids is None:
        unlike_rows(draft)


def _cells(draft: Draft, springs: Sequence[int]) -> Message:
    if draft.layout.springs is not None:
        return quoted(map(draft.name, springs))
    return quoted([", ".join(filter(None, draft.layout.body.row(spring))) for spring in springs[:3]], 3)


def _whether_a_spring(why: Message, fails: bool) -> tuple[Message, dict[str, Message]]:
    counted = Message("effect.a-spring", "It is counted and judged as a spring.")
    if fails:
        counted = sentences(counted, Message("effect.would-fail", "It would be nonconforming."))
    left_out = Message("effect.no-spring", "It is left out of the sample and of the statistics.")
    text = Message("question.row", "{why}: is it a spring of this lot?", why=why)
    return text, {"spring": counted, "no-spring": left_out}


def _whether_springs(why: Message, failing: int) -> tuple[Message, dict[str, Message]]:
    counted = Message("effect.springs", "They are counted and judged as springs.")
    if failing:
        counted = sentences(
            counted, Message("effect.some-would-fail", "{number} of them would be nonconforming.", number=failing)
        )
    left_out = Message("effect.no-springs", "They are left out of the sample and of the statistics.")
    text = Message("question.rows", "{why}: are they springs of this lot?", why=why)
    return text, {"spring": counted, "no-spring": left_out}


def _ask_whether_springs(draft: Draft, springs: Sequence[int], why: Message, likely: str) -> None:
    failing = int(draft.failing()[list(springs)].sum())
    text, answers = _whether_springs(why, failing) if len(springs) > 1 else _whether_a_spring(why, bool(failing))
    question = Question("row", draft.lines(springs), text, answers, likely)
    draft.asked.update(springs)
    if draft.ask(question, springs) == "no-spring":
        draft.drop(springs)


def repeated_ids(draft: Draft) -> None:
    """Under a header that says "id", the same id twice has no answer but to mend the sheet."""
    ids, layout = draft.ids, draft.layout
    if ids is None or not layout.named or (layout.regular and layout.body.is_distinct(ids)):
        return
    kept = ids if draft.keep.all() else ids[draft.keep]
    if not may_repeat(kept):
        return
    springs, faults = np.flatnonzero(draft.keep), Faults()
    twice = springs[repeats(kept) & (kept != "") & (kept != UNCALCULATED)]
    header = next((series.header for series in layout.series if series.role is Role.ID), "")
    may_be_a_diameter = key(header) == ID and "Di" in draft.context.targets
    found = (_id_again(draft, ids[i], i, springs[(kept == ids[i]).argmax()], may_be_a_diameter) for i in twice)
    faults.add(found, len(twice))
    faults.check()


def _id_again(draft: Draft, name: str, spring: int, first: int, may_be_a_diameter: bool) -> Message:
    other = draft.lines([first])
    if draft.grid.across:
        fault = Message(
            "column.id-again",
            'id "{id}" is also in {cells}; give each spring one column and an id of its own',
            id=name,
            cells=other,
        )
    else:
        fault = Message(
            "row.id-again",
            'id "{id}" is also in {cells}; give each spring one row and an id of its own',
            id=name,
            cells=other,
        )
    if may_be_a_diameter:
        fault = Message("row.id-or-diameter", "{fault}; if ID is the inside diameter, write ID (mm)", fault=fault)
    return fault.at(draft.grid.at(draft.lines([spring])))


def odd_ids(draft: Draft) -> None:
    """Among 1 to 7 stands "Ave", "5R" or "07"."""
    names = {i: draft.name(i) for i in np.flatnonzero(draft.measured()).tolist()}
    names = {i: name for i, name in names.items() if name not in ("", UNCALCULATED)}
    odd, numbered = off_pattern(names)
    again = named_again(names, odd)
    for springs in batches(list(again)):
        _ask_whether_again(draft, {spring: again[spring] for spring in springs})
    by_likely: dict[str, list[int]] = {"spring": [], "no-spring": []}
    for spring in (spring for spring in odd if spring not in again):
        by_likely["no-spring" if numbered and not re.search(r"\d", names[spring]) else "spring"].append(spring)
    for likely, springs in ((likely, some) for likely, found in by_likely.items() for some in batches(found)):
        ids = quoted(names[spring] for spring in springs)
        others = quoted([name for spring, name in names.items() if spring not in odd][:2])
        cells = draft.lines(springs)
        if others:
            why = Message(
                "words.odd-id",
                "In {cells} the id {ids} is not written like the others ({others}, …)",
                cells=cells,
                ids=ids,
                others=others,
            )
        else:
            why = Message("words.wordy-id", "In {cells} the id {ids} is a word and no number", cells=cells, ids=ids)
        _ask_whether_springs(draft, springs, why, likely)


def off_pattern(names: dict[int, str]) -> tuple[dict[int, None], bool]:
    """The ids that break the pattern, and whether the pattern has a number.

    >>> sheets = "1 2 Ave", "A B C", "7K2X9 9A1B3 F3F3A 44B71", "S1 S2 S3 R2"
    >>> [list(off_pattern(dict(enumerate(ids.split())))[0]) for ids in sheets]
    [[2], [], [], [3]]
    """
    shapes = {spring: shape(name) for spring, name in names.items()}
    counts = Counter(shapes.values())
    if len(names) < 2:
        return {}, False
    usual = max(counts, key=lambda form: ("9" in form and counts[form] > 1, counts[form], "9" in form))
    if "9" not in usual and usual != "a":
        return dict.fromkeys(names), False
    # Serial numbers that mix letters and digits at random have only their length in common.
    length, alike = Counter(map(len, names.values())).most_common(1)[0]
    mixed = counts[usual] < _PATTERN * len(names) <= alike and len(counts) > 2
    odd = [i for i, form in shapes.items() if form != usual and not (mixed and len(names[i]) == length and "9" in form)]
    return dict.fromkeys(
        sorted([*odd, *_other_letters({i: names[i] for i in names if shapes[i] == usual})])
    ), "9" in usual


def _other_letters(names: dict[int, str]) -> list[int]:
    """R2 among S1, S2 and S3. But B1 may well follow A7."""
    letters = {spring: re.sub(r"[\W\d]", "", name).upper() for spring, name in names.items()}
    usual, alike = Counter(letters.values()).most_common(1)[0]
    if not usual or not _PATTERN * len(names) <= alike < len(names):
        return []
    neighbours = {usual[:-1] + chr(ord(usual[-1]) + step) for step in (0, 1)}
    return [spring for spring, own in letters.items() if own not in neighbours]


def named_again(names: dict[int, str], odd: dict[int, None]) -> dict[int, int]:
    """For each row whose id is another's again, that other row."""
    first: dict[str, int] = {}
    again = {}
    for spring in sorted(names, key=lambda spring: spring in odd):
        name = canonical(names[spring])
        parts = name.split()
        stems = [
            name,
            *(" ".join(part) for n in range(1, len(parts)) for part in (parts[:-n], parts[n:]) if spring in odd),
        ]
        if (earlier := next((first[stem] for stem in stems if stem in first), None)) is not None:
            again[spring] = earlier
        elif spring not in odd:
            first[name] = spring
    return dict(sorted(again.items()))


def _ask_whether_again(draft: Draft, again: dict[int, int]) -> None:
    springs, lines = list(again), draft.lines(list(again))
    ids, earlier = quoted(map(draft.name, springs)), quoted(map(draft.name, again.values()))
    question = Question(
        "row",
        lines,
        Message(
            "question.id-again",
            "In {cells} the id {ids} looks like {earlier} again: is it the same spring?",
            cells=lines,
            ids=ids,
            earlier=earlier,
        ),
        {
            "retest": Message(
                "effect.retested", "It is the same spring, counted once. These readings replace the earlier ones."
            ),
            "spring": ANOTHER_SPRING,
            "no-spring": EARLIER_READINGS_STAND,
        },
    )
    draft.asked.update(springs)
    answer = draft.ask(question, [*springs, *again.values()])
    if answer == "retest":
        for name, column in draft.values.items():
            signs = draft.bounded.get(name, {})
            for later, first in ((later, first) for later, first in again.items() if not np.isnan(column[later])):
                column[first] = column[later]
                signs.pop(first, None)
                signs |= {first: signs[later]} if later in signs else {}
        draft.same |= again
    if answer != "spring":
        draft.drop(springs)
    elif draft.ids is not None:
        for later in (later for later, first in again.items() if draft.ids[later] == draft.ids[first]):
            draft.ids[later] += f" ({_id_by_place(draft, later)})"


def unlike_rows(draft: Draft) -> None:
    """With no ids: a row at either end says "Mean" somewhere, or lacks the label that the others begin with."""
    layout, springs = draft.layout, np.flatnonzero(draft.measured())
    ends = sorted({*springs[:END_ROWS].tolist(), *springs[-END_ROWS:].tolist()})
    found = set()
    for series in layout.unread if ends else ():
        cells = layout.cells(series)[ends]
        found |= {i for i, cell in zip(ends, cells, strict=True) if key(text_of(cell)) in words("mean", "statistic")}
        gaps = blank(cells)
        trailing = int(np.argmin(gaps[::-1]))
        if series.column == 0 and 0 < gaps.sum() == trailing <= len(ends) / 2:
            found |= set(ends[-trailing:])
    for some in batches(sorted(found - draft.asked)):
        why = Message(
            "words.labelled-unlike",
            "The cells in {cells} ({shown}) are labelled unlike the others",
            cells=draft.lines(some),
            shown=_cells(draft, some),
        )
        _ask_whether_springs(draft, some, why, "spring")


def missing_ids(draft: Draft) -> None:
    """Readings with no id are an error where the sheet has ids, unless the row was taken for a statistic."""
    if draft.ids is None:
        return
    nameless = np.flatnonzero(((draft.ids == "") | (draft.ids == UNCALCULATED)) & draft.keep)
    refused = [i for i in nameless[draft.measured()[nameless]].tolist() if not draft.ids[i] and i not in draft.asked]
    if draft.layout.named:
        faults = Faults()
        places = (draft.grid.at(draft.lines([i])) for i in refused)
        faults.add((Message("row.no-id", "readings with no id; add the spring's id", x) for x in places), len(refused))
        faults.check()
    for springs in batches(refused):
        why = Message("words.no-id", "The readings in {cells} have no id", cells=draft.lines(springs))
        _ask_whether_springs(draft, springs, why, "spring")
    draft.ids[nameless] = [_id_by_place(draft, i) for i in nameless.tolist()]


def _id_by_place(draft: Draft, spring: int) -> str:
    """Give a spring an id by where it stands, such as "row 4". An id is data, and is the same in any wording."""
    return as_released(draft.lines([spring]))
