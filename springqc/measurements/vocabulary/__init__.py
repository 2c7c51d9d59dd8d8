"""The words of lot sheets and curves. Each language is one data file beside this one."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

#: What is put into a box to tick it.
TICKS = ("✓", "✔", "√", "x")

_SPELLING = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "dia", "⌀": "dia", "∅": "dia"})
_DIAMETER, _NO_LETTER, _WORD = re.compile(r"diameter|durchmesser|diam"), re.compile(r"[\W_]"), re.compile(r"[^\W\d_]+")


def folded(text: str) -> str:
    text = text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold().translate(_SPELLING)
    return _DIAMETER.sub("dia", text)


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """A header without what does not tell headers apart.

    >>> key("Außen-Ø"), key("Sl. No.")
    ('aussendia', 'slno')
    """
    return _NO_LETTER.sub("", folded(text)) or text.strip()


def tokens(text: str) -> list[str]:
    """
    >>> tokens("Prüfer 2, Name")
    ['pruefer', 'name']
    """
    return _WORD.findall(folded(text))


@cache
def _languages() -> list[dict[str, dict[str, str]]]:
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in sorted(Path(__file__).parent.glob("*.toml"))]


def _entries(section: str, name: str) -> list[str]:
    return [language[section][name] for language in _languages() if name in language.get(section, ())]


@cache
def phrases(name: str, section: str = "words") -> list[str]:
    return [" ".join(phrase.split()) for entry in _entries(section, name) for phrase in entry.split(",")]


@cache
def words(*lists: str) -> frozenset[str]:
    """The keys of these lists, in every language."""
    if unknown := [name for name in lists if not _entries("words", name)]:
        raise KeyError(unknown)
    return frozenset(key(phrase) for name in lists for phrase in phrases(name))


@cache
def synonyms(characteristic: str) -> frozenset[str]:
    return frozenset(map(key, phrases(characteristic, "names")))


@cache
def pattern(*names: str) -> re.Pattern[str]:
    return re.compile("|".join(entry for name in names for entry in _entries("patterns", name)), re.IGNORECASE)


@cache
def whole_text(name: str) -> re.Pattern[str]:
    """Give a pattern that is written over several lines, and is to match a whole text."""
    return re.compile("|".join(_entries("patterns", name)), re.VERBOSE)


def is_caseless(text: str) -> bool:
    """Say whether a text is in a script that has no capitals, such as Chinese or Thai."""
    return not text.isascii() and text.upper() == text.lower() and any(map(str.isalpha, text))


def has_word(text: str, proposed: str) -> bool:
    """Say whether a text has a word of one of the lists that only propose. Without spaces, it may stand anywhere.

    >>> has_word("N° lotto", "lot"), has_word("Lottomat", "lot"), has_word("生产批号", "lot")
    (True, False, True)
    """
    both = f" {' '.join(tokens(text))} \n{folded(text).replace(' ', '')}"
    return any(sought in both for sought in _sought(proposed))


@cache
def _sought(proposed: str) -> list[str]:
    own = phrases(proposed, "proposed")
    return [folded(phrase) if is_caseless(phrase) else f" {' '.join(tokens(phrase))} " for phrase in own]


def telling_words() -> list[str]:
    """Give words by which a text file's code page can be told."""
    lists = sorted({name for language in _languages() for name in language.get("proposed", ())})
    proposed = [phrase for name in lists for phrase in phrases(name, "proposed")]
    return [phrase for phrase in (*proposed, *phrases("failure"), *phrases("failure_inside")) if len(phrase) > 1]
