"""The languages that a page offers, and the one that a browser asks for."""

from typing import NamedTuple

from springqc.base.tags import ENGLISH, code_of
from springqc.languages.folders import available
from springqc.languages.language import Language


class Choice(NamedTuple):
    code: str
    name: str


def choices() -> list[Choice]:
    """List each language alone, and then each beside English."""
    alone = [Choice(code, Language(code).name) for code in available()]
    return [*alone, *(Choice(f"{x.code}+{ENGLISH}", f"{x.name} / English") for x in alone if x.code != ENGLISH)]


def preferred(accept_language: str) -> str | None:
    """Choose the first language that we have of those which a browser lists. It lists the most wanted first.

    >>> preferred("fr-CH, de-AT;q=0.9, en;q=0.5"), preferred("fr")
    ('de', None)
    """
    known = available()
    for item in accept_language.split(","):
        code = code_of(item.partition(";")[0]) or ""
        for candidate in (code, code.partition("-")[0]):
            if candidate in known:
                return candidate
    return None
