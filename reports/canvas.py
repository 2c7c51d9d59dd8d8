"""Shapes and text on PDF pages, in embedded fonts."""

import io
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from fontTools.unicodedata import script
from fpdf import FPDF
from fpdf.fonts import TTFFont

from reports.breaking import wrapped
from reports.chart import Box, Dot, Label, Shape, Stroke
from reports.shaping import Glyph, operators, shaped
from reports.typecase import Typecase

MM_PER_POINT = 25.4 / 72
#: What the built-in font must shape: accents, and the scripts from Hebrew to Thai. Shaping all would be slower.
_SHAPED = re.compile("[\u0300-\u036f\u0590-\u0e7f]")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
#: These only choose among the looks of the character before them, and need no glyph.
_SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_JOINERS = "\u200c\u200d"
#: Unicode's names for the scripts of the characters that all scripts share, such as digits and accents.
_SHARED_SCRIPTS = ("Zyyy", "Zinh")


class _Run(NamedTuple):
    """Text in one font and one script."""

    font: TTFFont
    text: str


class Canvas:
    """`folder` holds the font files until the PDF is written.

    A character that the built-in fonts lack is looked for in `font_folders`, and then among the computer's fonts.
    """

    def __init__(self, folder: Path, archival: bool, font_folders: Sequence[Path] = (), language: str = "en") -> None:
        self.pdf = FPDF(enforce_compliance="PDF/A-3B" if archival else None)
        self.pdf.set_auto_page_break(False)
        self.pdf.c_margin = 0
        self.pdf.alias_nb_pages("")
        self.pdf.set_lang(language)
        self.fonts = Typecase(self.pdf, folder, font_folders)
        self._language = language
        self._glyphs: dict[_Run, list[Glyph]] = {}

    def legible(self, text: str) -> str:
        """Put its code in the place of a character that no font has, so that it never vanishes unseen."""
        if text.isascii() and text.isprintable():
            return text
        text = _SELECTORS.sub("", unicodedata.normalize("NFC", text)).replace("\r", "").replace("\t", " ")
        return "".join(c if c == "\n" or self.fonts.font_for(c, False) else f"[U+{ord(c):04X}]" for c in text)

    def wrap(self, text: str, width: float, size: float, bold: bool = False) -> list[str]:
        """Break any text into legible lines that are at most `width` mm long."""
        lines = []
        for each in self.legible(text).splitlines():
            lines += wrapped(each, width, lambda x: self.width(x, size, bold), is_shaped=bool(_SHAPED.search(each)))
        return lines

    def width(self, text: str, size: float, bold: bool = False) -> float:
        """Measure legible text, in mm."""
        return sum(self._width_of(run, size) for run in self._runs(text, bold))

    def _runs(self, text: str, bold: bool) -> list[_Run]:
        """Cut legible text where the font or the script changes. fpdf2 itself orders text from right to left."""
        if text.isascii():
            return [_Run(self.fonts.text[bold], text)]
        is_cut_by_script = _SHAPED.search(text) and not _RIGHT_TO_LEFT.search(text)
        runs: list[_Run] = []
        last_script = None
        for character in text:
            if runs and _stays_with(runs[-1], character):
                runs[-1] = _Run(runs[-1].font, runs[-1].text + character)
                continue
            font = self.fonts.font_for(character, bold) or self.fonts.text[False]
            own_script = script(character) if is_cut_by_script else None
            if runs and runs[-1].font is font and own_script in (last_script, *_SHARED_SCRIPTS):
                runs[-1] = _Run(font, runs[-1].text + character)
            else:
                runs.append(_Run(font, character))
                last_script = own_script
        return runs

    def _needs_shaping(self, run: _Run) -> bool:
        return not run.text.isascii() and (bool(_SHAPED.search(run.text)) or self.fonts.is_outside(run.font))

    def _shaped(self, run: _Run) -> list[Glyph]:
        if run not in self._glyphs:
            self._glyphs[run] = shaped(run.font, run.text, self._language)
        return self._glyphs[run]

    def _width_of(self, run: _Run, size: float) -> float:
        if not self._needs_shaping(run):
            thousandths = sum(run.font.cw[ord(character)] for character in run.text)
        elif _RIGHT_TO_LEFT.search(run.text):
            self._select(run.font, size, by_fpdf=True)
            return self.pdf.get_string_width(run.text)
        else:
            thousandths = sum(glyph.advance for glyph in self._shaped(run))
        return thousandths * size * MM_PER_POINT / 1000

    def _select(self, font: TTFFont, size: float, by_fpdf: bool = False) -> None:
        self.pdf.set_font(font.fontkey, "", size)
        self.pdf.set_text_shaping(by_fpdf)

    def draw(self, shape: Shape) -> None:
        pdf = self.pdf
        match shape:
            case Label():
                self._write(shape)
            case Stroke():
                pdf.set_draw_color(*shape.colour)
                pdf.set_line_width(shape.width)
                pdf.set_dash_pattern(*((1, 0.7) if shape.dashed else ()))
                pdf.polyline(shape.points)
            case Box():
                pdf.set_fill_color(*shape.colour)
                pdf.rect(shape.x, shape.y, shape.width, shape.height, "F")
            case Dot():
                pdf.set_fill_color(*shape.colour)
                pdf.circle(shape.x, shape.y, shape.radius, "F")

    def _write(self, label: Label) -> None:
        if not (text := self.legible(label.text.replace("\n", " "))):
            return
        x = label.x
        if label.anchor != "start":
            x -= self.width(text, label.size, label.bold) / (2 if label.anchor == "middle" else 1)
        self.pdf.set_text_color(*label.colour)
        *earlier, last = self._runs(text, label.bold)
        for run in earlier:
            self._write_run(run, x, label)
            x += self._width_of(run, label.size)
        self._write_run(last, x, label)

    def _write_run(self, run: _Run, x: float, label: Label) -> None:
        pdf = self.pdf
        if not self._needs_shaping(run):
            self._select(run.font, label.size)
            pdf.text(x, label.y, run.text)
        elif _RIGHT_TO_LEFT.search(run.text):
            self._select(run.font, label.size, by_fpdf=True)
            # Only a cell shapes text. Its baseline lies 0.8 of its height down.
            pdf.set_xy(x, label.y - 0.8 * label.size * MM_PER_POINT)
            pdf.cell(text=run.text)
        else:
            self._select(run.font, label.size)
            # An empty text makes fpdf2 put the font on the page.
            pdf.text(x, label.y, "")
            colour = " ".join(f"{part / 255:.4f}" for part in label.colour)
            start = f"{x * pdf.k:.2f} {(pdf.h - label.y) * pdf.k:.2f} Td"
            pdf._out(f"q {colour} rg BT {start} {operators(run.font, self._shaped(run), label.size)} ET Q")

    def picture(self, data: bytes, x: float, y: float, width: float, height: float) -> None:
        self.pdf.image(io.BytesIO(data), x, y, width, height, keep_aspect_ratio=True)


def _stays_with(run: _Run, character: str) -> bool:
    """Tell whether a character has to be shaped together with the text before it."""
    if character in _JOINERS:
        return True
    joins = unicodedata.combining(character) or (character == " " and _RIGHT_TO_LEFT.search(run.text))
    return bool(joins) and ord(character) in run.font.cmap
