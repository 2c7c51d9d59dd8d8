"""The keys by which a name is known again, however it is spelt."""

import re
import unicodedata
from functools import lru_cache
from itertools import accumulate

#: PostgreSQL cannot index much longer text.
_LONGEST_KEY = 200


def spelling(name: str | None) -> str:
    """A name without its case and spacing, but with its letters composed as they were typed."""
    return " ".join((name or "").replace("\0", "").split()).casefold().encode(errors="replace").decode()


# Each new lot is compared with the names of the latest ones.
@lru_cache(maxsize=1024)
def key(name: str | None) -> str:
    r"""Names with the same key are one name.

    >>> key(" L-7 ") == key("l-7"), key("Gro\u0308ße") == key("GRÖSSE")
    (True, True)
    """
    return unicodedata.normalize("NFC", spelling(unicodedata.normalize("NFD", name or "")))


def loose(name: str | None) -> str:
    """The letters and digits alone. Names that are alike in these may well be one name.

    >>> loose("2611-A"), loose("Acme Ltd.")
    ('2611a', 'acmeltd')
    """
    folded = key(unicodedata.normalize("NFKC", name or ""))
    return ("".join(c for c in folded if unicodedata.category(c)[0] in "LNM") or folded)[:_LONGEST_KEY]


def strict(name: str | None) -> str:
    """Give the letters and digits alone, but keep apart the groups of digits. Names that are alike in this are one.

    >>> strict("H-88"), strict("h 88"), strict("H-88/1"), strict("H-881")
    ('h88', 'h88', 'h88/1', 'h881')
    """
    groups = re.split(r"(?<=\d)[\W_]+(?=\d)", unicodedata.normalize("NFKC", name or ""))
    return "/".join(map(loose, groups))


def grouped_otherwise(name: str, other: str) -> bool:
    """Whether each splits its digits where the other does not. Then they are two numbers, and not one mistyped.

    >>> grouped_otherwise("1-11", "11-1"), grouped_otherwise("26-11-01", "2611/01"), grouped_otherwise("1-11", "111")
    (True, False, False)
    """
    a, b = (set(accumulate(map(len, re.findall(r"\d+", text)))) for text in (name, other))
    return not (a <= b or b <= a)
