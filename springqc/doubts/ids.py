"""A doubt's id, which comes from the part, the bytes in which it arose, its rule, its cells and its facts.

The first releases took the rule and its facts from the English sentence. `released.toml` keeps those sentences by their
codes, so that a question of those releases still has the id that they gave it, however it is worded today.
"""

import re
import tomllib
from functools import cache
from pathlib import Path

from springqc.base.errors import some
from springqc.base.messages import UNCODED, Argument, Message
from springqc.doubts.model import RELEASED_LETTERS, RELEASED_TEXTS, Question

_BLANK = re.compile(r"\{(\w+)\}")
_ID_LETTERS = 8
#: The lists that are shown whole today, with how many of their items the first releases showed.
_ONCE_CUT = {"quotes": RELEASED_TEXTS, "marks": 4}
#: What earlier releases had as plain text within a question, in their words. Ids are still made from those.
_ONCE_PLAIN = {
    "label.force-at-deflection": "Force at deflection {deflection}",
    "label.force-at-length": "Force at length {length}",
    "label.length-under": "Length under {force}",
    "limits.at-least": "≥ {lower}",
    "limits.at-most": "≤ {upper}",
    "limits.between": "{lower} to {upper}",
    "limits.with-unit": "{limits} {unit}",
    "words.force-at-deflection": "force at deflection {deflection}",
    "words.force-at-length": "force at length {length}",
    "words.length-under": "length under {force}",
}


def id_of(subject: str, digest: str, question: Question) -> str:
    """Give the id of a question about the bytes that `digest` stands for."""
    about = _spelt(question.place) or f"{_spelt(question.cells)}\0{_spelt(question.text)}"
    return _hashed(subject, digest, question.kind, about)


def shared_id_of(subject: str, question: Question) -> str:
    """Give the id of a question that many files share. It depends on none of them."""
    return _hashed(subject, question.kind, question.shared, sorted(question.answers))


def _hashed(*facts: object) -> str:
    import hashlib

    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:_ID_LETTERS]


@cache
def _released() -> dict[str, str]:
    return _ONCE_PLAIN | tomllib.loads(Path(__file__).with_name("released.toml").read_text(encoding="utf-8"))


def _spelt(value: Argument) -> str:
    """Spell a rule with its facts, in words that never change."""
    if isinstance(value, Message) and value.code not in (UNCODED, "quote", *_ONCE_CUT, *_released()):
        return ascii((value.code, sorted((name, _spelt(fact)) for name, fact in value.arguments.items())))
    if isinstance(value, tuple):
        return " ".join(map(_spelt, value))
    return as_released(value)


def as_released(value: Argument) -> str:
    """Give the words that the first releases had for a question or a part of one."""
    if isinstance(value, tuple):
        return ", ".join(map(as_released, value))
    if not isinstance(value, Message):
        return str(value)
    arguments = value.arguments
    if value.code == "quote":
        return f'"{str(arguments["text"])[:RELEASED_LETTERS]}…"'
    if value.code in _ONCE_CUT and isinstance(arguments["items"], tuple):
        return as_released(some(arguments["items"], _ONCE_CUT[value.code]))
    template = _released().get(value.code, value.template)
    if value.code.startswith("count."):
        noun = value.code.removeprefix("count.").replace("-", " ")
        template = f"1 {noun}" if arguments["number"] == 1 else f"{{number}} {noun}s"
    return _BLANK.sub(lambda blank: as_released(arguments[blank[1]]), template)
