"""A paper as a PDF in its languages, with the works' fonts."""

import unicodedata
from dataclasses import replace
from typing import NamedTuple

from reports import Document
from reports.pdf import rendered, to_pdf
from springqc.base.apart import paper_stamp
from springqc.base.errors import RefusedError, some
from springqc.base.messages import Action, Message
from springqc.languages.choice import Languages
from springqc.languages.folders import own_fonts
from springqc.languages.gaps import require_translated

#: So many characters are named. They are enough to tell the script.
_MOST_NAMED = 3


class Paper(NamedTuple):
    pdf: bytes
    warnings: list[Message]


def printed(document: Document, languages: Languages) -> Paper:
    """Print a paper for a customer. Raises RefusedError if it would lack a translation or a character."""
    warnings = require_translated(languages, document)
    pdf, unprintable = rendered(replace(languages.document(document), stamp=paper_stamp()))
    if unprintable:
        raise RefusedError(no_font_for(unprintable))
    return Paper(pdf, warnings)


def in_english(document: Document) -> bytes:
    """Print a paper for the works itself. A character that no font has is shown by its Unicode number."""
    return to_pdf(replace(document, font_folders=[own_fonts()], stamp=paper_stamp()))


def no_font_for(characters: list[str]) -> Message:
    remedy = Action(
        "action.add-font",
        "install a font that has it and may be embedded, or put one into {folder}",
        "ask whoever runs this server to install a font that has it",
        folder=own_fonts(),
    )
    named = [f"{x} ({unicodedata.name(x, f'U+{ord(x):04X}').lower()})" for x in characters]
    return Message(
        "font.lacking",
        "no font here can print {characters}; write that text in other letters, or {remedy}",
        characters=some(named, _MOST_NAMED),
        remedy=remedy,
    )
