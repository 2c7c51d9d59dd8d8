"""The fonts of one PDF, and which of them sets each character."""

import unicodedata
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import cast

import pymupdf_fonts
import uharfbuzz as hb
from fpdf import FPDF
from fpdf.fonts import TTFFont

from reports import fonts
from reports.fonts import Face

# FiraGO has Latin, Greek, Cyrillic, Devanagari, Arabic, Hebrew and Thai; the Noto fonts add signs such as ⌀ and ✓.
_TEXT = {False: "figo", True: "figbo"}
_SIGNS = ("symbol1", "symbol2", "math")
#: The categories of the characters that have no look of their own, and of those whose look each font invents.
_INVISIBLE = ("Cc", "Cf", "Cs", "Zl", "Zp")
_PRIVATE = "Co"


class Typecase:
    """`scratch` holds the built-in fonts' files until the PDF is written. `folders` come before the computer's."""

    def __init__(self, pdf: FPDF, scratch: Path, folders: Sequence[Path]) -> None:
        self._pdf = pdf
        self._scratch = scratch
        self._folders = folders
        #: The font of ordinary text, by whether it is bold.
        self.text = {bold: self._built_in(name) for bold, name in _TEXT.items()}
        self._chosen: dict[tuple[str, bool], TTFFont | None] = {}
        #: The outside fonts that were tried, with None for each that proved damaged.
        self._opened: dict[Face, TTFFont | None] = {}
        #: The visible characters that were asked for, and that no font has.
        self.lacking: list[str] = []

    def font_for(self, character: str, bold: bool) -> TTFFont | None:
        if (character, bold) not in self._chosen:
            self._chosen[character, bold] = self._search(character, bold)
        return self._chosen[character, bold]

    def is_outside(self, font: TTFFont) -> bool:
        return font in self._opened.values()

    def _search(self, character: str, bold: bool) -> TTFFont | None:
        category = unicodedata.category(character)
        if category != "Cc" and ord(character) in self.text[bold].cmap:
            return self.text[bold]
        if category in _INVISIBLE:
            return None
        for name, font in self._signs.items():
            if font.get_nominal_glyph(ord(character)):
                return self._built_in(name)
        found = self._best(self._own, character, bold)
        if found is None and category != _PRIVATE:
            found = self._best(self._installed, character, bold)
        if found is None and character not in self.lacking:
            self.lacking.append(character)
        return found

    def _best(self, faces: list[Face], character: str, bold: bool) -> TTFFont | None:
        """Open the font that suits best. Among equals, one that is in use keeps a word from changing its look."""
        able = [face for face in faces if face.has(character)]
        able.sort(key=lambda face: (face.unlikeness(bold), face not in self._opened))
        return next(filter(None, map(self._open, able)), None)

    @cached_property
    def _signs(self) -> dict[str, hb.Font]:
        return {name: hb.Font(hb.Face(pymupdf_fonts.myfont(name))) for name in _SIGNS}

    @cached_property
    def _own(self) -> list[Face]:
        return fonts.faces_in(self._folders)

    @cached_property
    def _installed(self) -> list[Face]:
        return fonts.faces_in(fonts.system_folders())

    def _built_in(self, name: str) -> TTFFont:
        if name not in self._pdf.fonts:
            path = self._scratch / f"{name}.ttf"
            path.write_bytes(pymupdf_fonts.myfont(name))
            self._pdf.add_font(name, "", path)
        return cast(TTFFont, self._pdf.fonts[name])

    def _open(self, face: Face) -> TTFFont | None:
        if face not in self._opened:
            name = f"outside{len(self._opened)}"
            try:
                self._pdf.add_font(name, "", face.path, collection_font_number=face.number)
            # A damaged font can fail anywhere in the parser, and in any way.
            except Exception:
                self._opened[face] = None
            else:
                self._opened[face] = cast(TTFFont, self._pdf.fonts[name])
        return self._opened[face]

    def prepare_for_embedding(self) -> None:
        """Leave of each font only what the PDF needs. Nothing can be drawn after this."""
        for font in cast(list[TTFFont], self._pdf.fonts.values()):
            if font.is_cff:
                whole = font.ttfont
                font.ttfont = fonts.as_truetype(whole, font.subset.get_all_glyph_names())
                font.is_cff = False
                whole.close()
            # These tables are never embedded, but cutting a font down would first parse them all.
            for table in ("GDEF", "GPOS", "GSUB"):
                if table in font.ttfont:
                    del font.ttfont[table]
