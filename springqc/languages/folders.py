"""Where catalogues and fonts are kept: ours in the package, and a works' own in its settings."""

from pathlib import Path

from springqc.base.folders import setting
from springqc.base.tags import ENGLISH, code_of

BUILT_IN = Path(__file__).with_name("catalogues")
#: Every message that belongs on customers' papers, with no translation.
TEMPLATE = BUILT_IN / "papers.pot"


def own_catalogues() -> Path:
    return setting("SPRINGQC_LANGUAGES", "languages")


def own_fonts() -> Path:
    return setting("SPRINGQC_FONTS", "fonts")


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
