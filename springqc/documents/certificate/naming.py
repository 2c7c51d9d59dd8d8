"""Characteristics and classes in words. A part file's keys mean nothing to a customer."""

import re
from collections.abc import Mapping
from functools import reduce

from springqc.base.messages import UNCODED, Argument, Message
from springqc.documents.characteristics import label_of
from springqc.inspection.result import FAULTS, Inspection
from springqc.tolerances import Limit

#: A name such as L0, De or F1 is a symbol of the drawing.
_SYMBOL = re.compile(r"[^\W\d_]{1,2}\d{0,2}")
#: The visual checks that IS 7906-5 names.
_CHECKS = {
    "hand": Message("check.hand", "Hand of coiling"),
    "cracks": Message("check.cracks", "Crack test"),
    "workmanship": Message("check.workmanship", "Workmanship"),
    "pitch": Message("check.pitch", "Pitch"),
    "set": Message("check.set", "Set"),
    "marking": Message("check.marking", "Marking"),
}
_CLASSES = {
    "critical": Message("class.critical", "critical"),
    "major": Message("class.major", "major"),
    "minor": Message("class.minor", "minor"),
}
_OTHER_FAULTS = Message("paper.other-faults", "Other faults")
#: The arguments under which messages name characteristics.
_NAMING = frozenset({"name", "names", "characteristic", "characteristics", "test", "low", "high"})
#: These quote a user's words, such as a header, which stay as they are.
_QUOTING = (UNCODED, "cells.column")


def in_words(limit: Limit) -> str:
    """Name a requirement by its description, or else by what the standards or its own name call it."""
    spelt_out = _spelt_out(limit.name)
    if limit.descriptions:
        return label_of(limit)
    if limit.difference and limit.label == " less ".join(limit.difference):
        first, second = (name.replace("_", " ") for name in limit.difference)
        return Message("paper.difference", "{name} ({first} − {second})", name=spelt_out, first=first, second=second)
    if limit.label.casefold() != spelt_out.casefold():
        return label_of(limit)
    if limit.attribute and limit.name in _CHECKS:
        return _CHECKS[limit.name]
    label = label_of(limit)
    return label if isinstance(label, Message) or is_symbol(limit.name) else _spelt_out(label)


def _spelt_out(name: str) -> str:
    words = name.replace("_", " ").strip()
    return words if is_symbol(name) else words[:1].upper() + words[1:]


def is_symbol(name: str) -> bool:
    return bool(_SYMBOL.fullmatch(name))


def with_symbol(limit: Limit) -> str:
    """Name a requirement in words, after the drawing's symbol for it if it has one."""
    words = in_words(limit)
    if not is_symbol(limit.name) or limit.name.casefold() in words.casefold().split():
        return words
    return dotted(limit.name, words)


def briefly(limit: Limit) -> str:
    """Name a requirement within a sentence."""
    return limit.name if is_symbol(limit.name) else in_words(limit)


def part_in_words(result: Inspection) -> str:
    if not result.revision:
        return result.part
    return Message("paper.part", "{part} rev. {revision}", part=result.part, revision=result.revision)


def class_in_words(name: str) -> str:
    return _CLASSES.get(name, name.replace("_", " "))


def dotted(*items: str) -> str:
    """Join texts with raised dots, so that each can still be translated. Empty ones are left out."""
    given = [item for item in items if item] or [""]
    return reduce(lambda first, second: Message("joined.dot", "{first} · {second}", first=first, second=second), given)


def names_of(result: Inspection) -> dict[str, str]:
    """Give the words for each name that a message about this inspection may hold."""
    limits = [*result.characteristics.values(), *(test.limit for test in result.tests)]
    serving = {name: name.replace("_", " ") for name in result.units}
    return {FAULTS: _OTHER_FAULTS} | serving | {limit.name: briefly(limit) for limit in limits}


def reworded(message: Message, names: Mapping[str, str], is_naming: bool = False) -> Message:
    """Give a message of the records with words in place of the names of characteristics and classes."""
    if message.code in _QUOTING or type(message) is not Message:
        return message
    arguments = {
        key: _reworded(value, _CLASSES if key == "class_name" else names, is_naming or key in {*_NAMING, "class_name"})
        for key, value in message.arguments.items()
    }
    return message.with_arguments(arguments)


def _reworded(value: Argument, names: Mapping[str, str], is_naming: bool) -> Argument:
    if isinstance(value, Message):
        return reworded(value, names, is_naming and value.code in ("list", "list.cut", "joined.and"))
    if isinstance(value, tuple):
        return tuple(_reworded(item, names, is_naming) for item in value)
    return names.get(value, value) if is_naming and type(value) is str else value
