"""A characteristic's label, as a message that can be put into a customer's language."""

from springqc.base.messages import Message, by_language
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
    return limit.point.describe()
