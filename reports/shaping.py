"""Text whose letters join or change places, as in Devanagari, set so that it can still be searched and copied.

fpdf2 gives a syllable's text to its first glyph and none to the others, so that copying yields stray signs.
"""

from itertools import groupby
from typing import NamedTuple

import uharfbuzz as hb
from fpdf.fonts import TTFFont

#: Stands for a glyph that is left over when its syllable's characters are used up. It has no width and no meaning.
_NO_TEXT = "\u2060"


class Glyph(NamedTuple):
    """A glyph in its place. Lengths are in thousandths of the type's size."""

    id: int
    text: str
    advance: float
    right: float
    up: float


def shaped(font: TTFFont, text: str, language: str) -> list[Glyph]:
    """Shape text of one script that runs from left to right. Its glyphs' texts, in their order, spell it again."""
    buffer = hb.Buffer()
    buffer.add_codepoints([ord(character) for character in text])
    buffer.language = language
    buffer.guess_segment_properties()
    hb.shape(font.hbfont, buffer)
    placed = zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
    syllables = {start: list(own) for start, own in groupby(placed, lambda glyph: glyph[0].cluster)}
    glyphs = []
    for start, end in zip(syllables, [*list(syllables)[1:], len(text)], strict=True):
        own = syllables[start]
        for (info, place), piece in zip(own, _shared_out(text[start:end], len(own)), strict=True):
            lengths = (font.scale * length for length in (place.x_advance, place.x_offset, place.y_offset))
            glyphs.append(Glyph(info.codepoint, piece, *lengths))
    return glyphs


def _shared_out(syllable: str, glyphs: int) -> list[str]:
    """Give each glyph one character, and the first one, which is most often a conjunct, all that are over.

    >>> _shared_out("abc", 2)
    ['ab', 'c']
    """
    padded = syllable.ljust(glyphs, _NO_TEXT)
    first = len(padded) - glyphs + 1
    return [padded[:first], *padded[first:]]


def operators(font: TTFFont, glyphs: list[Glyph], size: float) -> str:
    """Write the PDF's operators that show these glyphs, from where the text stands. They join the font's subset.

    A glyph is moved by the spacing after the one before it, since readers take any other jump for a space.
    """
    scale = size / 1000
    placed = []
    for glyph, next_right in zip(glyphs, [*(x.right for x in glyphs[1:]), 0], strict=True):
        name = font.ttfont.getGlyphName(glyph.id)
        width = round(font.scale * font.ttfont["hmtx"][name][0])
        code = font.subset.pick_glyph(font.subset.get_glyph(glyph.id, tuple(map(ord, glyph.text)), name, width))
        spacing = glyph.advance - glyph.right - width + next_right
        placed.append((f"{spacing * scale:.3f} Tc {glyph.up * scale:.2f} Ts", f"{code:04X}"))
    shown = [f"{how} <{''.join(code for _, code in alike)}> Tj" for how, alike in groupby(placed, lambda x: x[0])]
    text = "".join(glyph.text for glyph in glyphs).replace(_NO_TEXT, "")
    span = f"/Span <</ActualText <FEFF{text.encode('utf-16-be').hex()}>>> BDC"
    return f"{glyphs[0].right * scale:.2f} 0 Td {span} {' '.join(shown)} EMC"
