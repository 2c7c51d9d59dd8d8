"""A characteristic's label and limits, as messages that can be put into a customer's language."""

from springqc.base.messages import Figure, Message, by_language
from springqc.tolerances.limit import Limit
from springqc.tolerances.names import NAMED


def label_of(limit: Limit) -> str:
    """Give a characteristic's label: a message where the words are ours, and otherwise the part file's own."""
    if limit.descriptions:
        return by_language(limit.label, limit.descriptions)
    ours = _standard_label(limit)
    return ours if ours == limit.label else limit.label


def _standard_label(limit: Limit) -> str:
    """Give the label that a characteristic has unless the part file describes it."""
    if limit.difference:
        return Message(
            "label.difference", "{first} less {second}", first=limit.difference[0], second=limit.difference[1]
        )
    if limit.point is None:
        return NAMED[limit.name].label if limit.name in NAMED else limit.label
    at = Figure(limit.point.text)
    if limit.point.by == "force":
        return Message("label.length-under", "Length under {force}", force=at)
    if limit.point.by == "length":
        return Message("label.force-at-length", "Force at length {length}", length=at)
    return Message("label.force-at-deflection", "Force at deflection {deflection}", deflection=at)


def between(lower: Figure | None, upper: Figure | None) -> Message:
    """Give two printed limits, of which one may be open. In a pair of languages, the figures stand once.

    >>> between(Figure("1.5"), Figure("2.0")), between(None, Figure("2.0"))
    ('1.5 to 2.0', '≤ 2.0')
    """
    if lower is None:
        return Message("limits.at-most", "≤ {upper}", upper=upper or "")
    if upper is None:
        return Message("limits.at-least", "≥ {lower}", lower=lower)
    return Message("limits.between", "{lower} to {upper}", lower=lower, upper=upper)
