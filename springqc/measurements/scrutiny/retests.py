"""An id that looks like one of another file, or of the lot's record: "S2 R" after S2, or 07 after 7.

As a further spring it would fill the sample with one that was counted already.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import AGAIN, Asking, Inquiry, Question, among, quoted
from springqc.measurements.join import origin_of, renamed
from springqc.measurements.layouts.ids import are_regular, canonical
from springqc.measurements.readings import Cover, Readings
from springqc.measurements.scrutiny.rows import ANOTHER_SPRING, EARLIER_READINGS_STAND, named_again, off_pattern

SAME_SPRINGS = Message("effect.same-springs", "They are the same springs, each counted once.")


class _Likeness(NamedTuple):
    """An id, the id of an earlier source that it looks like, and the readings in which each first appears."""

    spring: str
    part: Readings
    earlier: str
    earlier_part: Readings

    def is_measured_twice(self) -> bool:
        return not _measured(self.part, self.spring).isdisjoint(_measured(self.earlier_part, self.earlier))


def among_files(parts: list[Readings], inquiry: Inquiry) -> list[Readings]:
    """Ask about a lot's files. Ids that differ only in spelling, and those of single springs, were asked about."""
    found = [
        case
        for case in _likenesses(parts)
        if canonical(case.spring) != canonical(case.earlier)
        and not (_holds_single_springs(case.part) and _holds_single_springs(case.earlier_part))
    ]
    return _settled(parts, found, inquiry)


def after_the_record(recorded: Readings, new: Readings, inquiry: Inquiry) -> Readings:
    """Ask about the readings that are to complete a lot, and give them as the answers have them."""
    return _settled([new], _likenesses([recorded, new]), inquiry)[0]


def _holds_single_springs(part: Readings) -> bool:
    is_curves = not part.layouts and not part.entered
    return part.is_one_piece or is_curves


def _measured(part: Readings, spring: str) -> set[str]:
    rows = part.rows([spring])
    return {name for name, column in part.values.items() if not np.isnan(column[rows]).all()}


def _likenesses(parts: Sequence[Readings]) -> list[_Likeness]:
    """Find the like ids that never stand in one source. Within a source they are asked about as it is read."""
    own_ids = [set(part.ids.tolist()) for part in parts]
    if all(ids <= own_ids[0] for ids in own_ids[1:]) or are_regular(np.concatenate([part.ids for part in parts])):
        return []
    first_in: dict[str, Readings] = {}
    for part in parts:
        for spring in part.ids.tolist():
            first_in.setdefault(spring, part)
    names = dict(enumerate(first_in))
    found = []
    for pair in named_again(names, off_pattern(names)[0]).items():
        earlier, later = (names[place] for place in sorted(pair))
        if not any(earlier in ids and later in ids for ids in own_ids):
            found.append(_Likeness(later, first_in[later], earlier, first_in[earlier]))
    return found


def _settled(parts: list[Readings], found: Sequence[_Likeness], inquiry: Inquiry) -> list[Readings]:
    same: dict[str, str] = {}
    left_out: list[str] = []
    doubted: list[str] = []
    for cases, reply in inquiry.ask_each(found, _whether_another):
        springs = [case.spring for case in cases]
        if reply.open:
            doubted += springs
        elif reply.answer == "same":
            same |= {case.spring: case.earlier for case in cases}
        elif reply.answer == "no-spring":
            left_out += springs
    return [_as_answered(part, same, left_out, doubted) for part in parts]


def _as_answered(part: Readings, same: dict[str, str], left_out: Collection[str], doubted: Collection[str]) -> Readings:
    if doubted:
        part = part.doubting(Cover(doubted))
    if left_out:
        part = part.without(Cover(left_out))
    return renamed(part, same) if same else part


def _whether_another(cases: Sequence[_Likeness]) -> Asking:
    answers = {
        "spring": ANOTHER_SPRING,
        "no-spring": EARLIER_READINGS_STAND,
    }
    # A second reading of a characteristic never replaces that of another file, or one on record.
    if not any(case.is_measured_twice() for case in cases):
        answers["same"] = SAME_SPRINGS
    text = Message(
        "question.id-of-another-source",
        "The id {ids} looks like {earlier}, which the lot has already: is it another spring?",
        ids=quoted(case.spring for case in cases),
        earlier=quoted(case.earlier for case in cases),
    )
    parts = list(dict.fromkeys(case.part for case in cases))
    digests = sorted(layout.grid.digest for part in parts for layout in part.layouts)
    pairs = tuple((case.spring, case.earlier) for case in cases)
    question = Question(AGAIN, "", text, answers, unchanged=["spring"], place=pairs)
    return Asking(among([origin_of(part) for part in parts]), "".join(digests), question)
