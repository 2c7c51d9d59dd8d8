"""Where catalogues and fonts are kept: ours in the package, and a works' own in its settings."""

import re
from pathlib import Path

from springqc.base.folders import setting

ENGLISH = "en"
BUILT_IN = Path(__file__).with_name("catalogues")
#: Every message that belongs on customers' papers, with no translation.
TEMPLATE = BUILT_IN / "papers.pot"
#: A language with perhaps a script or a country, as in de, pt-br or zh-hant.
_CODE = re.compile(r"[a-z]{2,3}(-[a-z0-9]{2,8}){0,2}")


def own_catalogues() -> Path:
    return setting("SPRINGQC_LANGUAGES", "languages")


def own_fonts() -> Path:
    return setting("SPRINGQC_FONTS", "fonts")


def code_of(text: str) -> str | None:
    """Give a language's code in its one spelling, or None for a text that is no such code.

    >>> code_of("pt_BR"), code_of("../de")
    ('pt-br', None)
    """
    code = text.strip().lower().replace("_", "-")
    return code if _CODE.fullmatch(code) else None


def catalogue_files() -> dict[str, list[Path]]:
    """List each language's files. A works' own comes last, since it overrules ours."""
    found: dict[str, list[Path]] = {ENGLISH: []}
    for folder in (BUILT_IN, own_catalogues()):
        for path in sorted(folder.glob("*.[pP][oO]")):
            if code := code_of(path.stem):
                found.setdefault(code, []).append(path)
    return found


def available() -> list[str]:
    """List the codes of the languages, with English first."""
    return list(catalogue_files())
