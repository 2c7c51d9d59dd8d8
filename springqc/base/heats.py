"""The heats that a text names. A lot keeps its heats as one text, which is what its documents print."""

import re
from collections.abc import Iterable

_BETWEEN_HEATS = re.compile(r"[,;+&]|\s(?:and|und)\s", re.IGNORECASE)
_BETWEEN_WORDS = re.compile(r"[\s/]+")
#: A shorter number is more likely a year, a furnace or a coil than a heat.
_FEWEST_DIGITS = 4
#: A mill numbers its heats in a row, so two of one lot begin alike. A year and a serial number do not.
_SHARED_DIGITS = 2


def joined(heats: Iterable[str]) -> str | None:
    """Write several heats as one text.

    >>> joined(["H-88", "H-89", "H-88"]), joined([" "])
    ('H-88, H-89', None)
    """
    return ", ".join(dict.fromkeys(heat for heat in heats if heat.strip())) or None


def named_in(text: str | None) -> list[str]:
    """List the heats in a text. A space or a slash parts two of them only where each side is a whole heat number.

    >>> named_in("H-88, H-89"), named_in("H-88 H-89"), named_in("4711/4712")
    (['H-88', 'H-89'], ['H-88', 'H-89'], ['4711', '4712'])
    >>> named_in("H 88"), named_in("2026/4711"), named_in("H-88/1"), named_in(None)
    (['H 88'], ['2026/4711'], ['H-88/1'], [])
    """
    found: list[str] = []
    for piece in _pieces(text):
        words = _BETWEEN_WORDS.split(piece)
        found += words if _are_several(words) else [piece]
    return list(dict.fromkeys(found))


def may_name(text: str | None) -> list[str]:
    """List all that may be a heat in a text, so that a recall misses none.

    >>> may_name("H-88/89 (Tata)")
    ['H-88/89 (Tata)', 'H-88', 'H-89']
    >>> may_name("H 88 H 89")
    ['H 88 H 89', 'H 88', 'H 89']
    """
    if not text:
        return []
    found = [text, *_pieces(text), *named_in(text)]
    found += [word for word in re.split(r"[\s/,;+&():]+", text) if _is_coded(word) or _is_long_number(word)]
    found += re.findall(r"\b[^\W\d]+ \d+\b", text)
    for stem, first, second in re.findall(r"([^\W\d]+[ -]?)(\d+) ?[/,+&] ?(\d+)\b", text):
        if len(first) == len(second):
            found.append(stem + second)
    return list(dict.fromkeys(found))


def _pieces(text: str | None) -> list[str]:
    return [piece.strip() for piece in _BETWEEN_HEATS.split(text or "") if piece.strip()]


def _is_coded(word: str) -> bool:
    return any(map(str.isalpha, word)) and any(map(str.isdigit, word))


def _is_long_number(word: str) -> bool:
    return sum(map(str.isdigit, word)) >= _FEWEST_DIGITS


def _are_several(words: list[str]) -> bool:
    if all(map(_is_coded, words)):
        return True
    in_a_row = len({(len(word), word[:_SHARED_DIGITS]) for word in words}) == 1
    return in_a_row and all(map(_is_long_number, words))
