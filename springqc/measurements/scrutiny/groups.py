"""A column that names each spring's group, as the painter has noted it, and whether the readings bear that out."""

from collections import Counter

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import Question, quoted
from springqc.measurements.readings import Flags
from springqc.measurements.scrutiny.unread import Unread
from springqc.measurements.vocabulary import key
from springqc.tolerances import Limit

#: The header of such a column is one of these words, or it goes on as "Colour code" does.
_HEADER_WORDS = ("group", "colour", "color", "paint", "gruppe", "farbe")
_HEADERS = {key(f"{word} {more}") for word in _HEADER_WORDS for more in ("", "code", "band", "group", "mark")}


def naming_groups(column: Unread) -> Flags:
    """Flag the cells that hold only the part's own groups. Where one is not its spring's group, that is asked about."""
    limits = column.draft.context.limits
    listed = limits.characteristics.values() if limits and key(column.header) in _HEADERS else ()
    grouped = [limit for limit in listed if limit.groups]
    if not grouped:
        return np.zeros(len(column.codes), dtype=bool)
    uses = Counter(group.casefold() for limit in grouped for group in limit.groups)
    own = {label for limit in grouped for group in limit.groups for label in _labels(limit, group)}
    naming = column.where(lambda text: own.issuperset(_named_in(text)))
    shared = {name for name, times in uses.items() if times > 1}
    for limit in grouped:
        _in_another_group(column, limit, naming & _contradicted(column, limit, shared))
    return naming


def _labels(limit: Limit, group: str) -> set[str]:
    return {group.casefold(), f"{limit.name}:{group}".casefold()}


def _named_in(text: str) -> list[str]:
    return text.casefold().split(", ")


def _contradicted(column: Unread, limit: Limit, shared: set[str]) -> Flags:
    """Flag the cells whose group the reading misses by more than its rounding. A `shared` name may be another's."""
    found = np.zeros(len(column.codes), dtype=bool)
    if limit.name not in column.draft.values:
        return found
    values = column.draft.values[limit.name][column.springs]
    edges = [-np.inf, *limit.group_edges, np.inf]
    for group, low, high in zip(limit.groups, edges, edges[1:], strict=False):
        labels = _labels(limit, group) - shared
        claimed = np.array([not labels.isdisjoint(_named_in(text)) for text in column.texts], dtype=bool)
        found |= claimed[column.codes] & ((values <= low) | (values > high + limit.step / 2))
    # A spring that fails joins no group.
    return np.asarray(found & ~column.draft.failing()[column.springs])


def _in_another_group(column: Unread, limit: Limit, cells: Flags) -> None:
    """Spring 1 is 283 mm high, which is yellow, and the sheet says "blue". It would go to the wrong bogie."""
    if not cells.any():
        return
    draft = column.draft
    springs = np.unique(column.springs[cells]).tolist()
    text = Message(
        "question.other-group",
        "For {springs} the sheet gives the group as {said}, but {name} gives another: which is right?",
        springs=draft.called(springs),
        said=quoted(column.quoted(cells)),
        name=limit.name,
    )
    answers = {
        "readings": Message("effect.group-by-reading", "The reading is right, and each spring is now marked by it."),
        "unmeasured": Message("effect.unmeasured", "They count as not measured, and must be measured again."),
    }
    question = Question("remark", column.place(cells), text, answers, place=("group", limit.name))
    if draft.ask(question, springs, ()) == "unmeasured":
        draft.values[limit.name][springs] = np.nan
