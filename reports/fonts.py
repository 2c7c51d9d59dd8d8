"""Fonts of a folder or of the computer, for the characters that the built-in ones lack."""

import io
import os
import struct
import sys
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as hb
from fontTools.ttLib import TTFont

_SUFFIXES = (".ttf", ".otf", ".ttc", ".otc")
_OUTLINES = {"glyf", "CFF ", "CFF2"}
_PICTURES = {"CBDT", "COLR", "SVG ", "sbix"}
#: The bits of `fsType` in the table OS/2, by which a font's maker says what a document may do with it.
_RESTRICTED, _ALLOWED, _WHOLE_ONLY, _BITMAPS_ONLY = 0x0002, 0x000C, 0x0100, 0x0200
#: The bit of the table head that marks a font of placeholders, which claims to have every character.
_LAST_RESORT = 0x4000
_ITALIC = 0x0002
_REGULAR_WEIGHT, _BOLD_WEIGHT, _NORMAL_WIDTH = 400, 700, 5
#: How far a redrawn curve may stray, as a share of the type's size. No printer shows it.
_CURVE_ERROR = 0.001


class Face(NamedTuple):
    """One font of a file, which may hold several."""

    path: Path
    number: int
    font: hb.Font
    family: str
    weight: int
    #: Whether it is upright and of normal width.
    is_plain: bool
    #: Whether it has rules for joining letters, without which an Indic script is misspelt.
    can_shape: bool

    def has(self, character: str) -> bool:
        return bool(self.font.get_nominal_glyph(ord(character)))

    def unlikeness(self, bold: bool) -> tuple[bool, bool, int, bool]:
        """Say how badly it would go with the built-in type, which is plain and has no serifs."""
        weight = _BOLD_WEIGHT if bold else _REGULAR_WEIGHT
        return not self.can_shape, not self.is_plain, abs(self.weight - weight), "Sans" not in self.family


def system_folders() -> list[Path]:
    """List where this computer keeps its fonts."""
    # `Path.home` would raise for a service that has no home.
    home = Path(os.path.expanduser("~"))  # noqa: PTH111
    if sys.platform == "win32":
        local = Path(os.environ.get("LOCALAPPDATA") or home / "AppData/Local")
        return [Path(os.environ.get("WINDIR") or "C:/Windows") / "Fonts", local / "Microsoft/Windows/Fonts"]
    if sys.platform == "darwin":
        return [Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library/Fonts"]
    shared = (os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":")
    own = Path(os.environ.get("XDG_DATA_HOME") or home / ".local/share")
    return [*(Path(folder) / "fonts" for folder in shared), own / "fonts", home / ".fonts"]


def faces_in(folders: Sequence[Path]) -> list[Face]:
    """List the fonts that may be embedded in a PDF. A file that is no sound font is passed over."""
    paths = (path for folder in folders for path in sorted(folder.rglob("*")))
    return [face for path in paths if path.suffix.lower() in _SUFFIXES for face in _faces_of(path)]


def _faces_of(path: Path) -> Iterator[Face]:
    try:
        blob = hb.Blob.from_file_path(path)
    except (hb.HarfBuzzError, OSError):
        return
    for number in range(hb.Face(blob).count):
        face = hb.Face(blob, number)
        tables = set(face.table_tags)
        try:
            weight, width, rights = struct.unpack_from(">HHH", face.reference_table("OS/2").data, 4)
            flags, style = struct.unpack_from(">H26xH", face.reference_table("head").data, 16)
        except struct.error:
            continue
        if tables & _OUTLINES and not tables & _PICTURES and not flags & _LAST_RESORT and _may_be_embedded(rights):
            is_plain = width == _NORMAL_WIDTH and not style & _ITALIC
            family = face.get_name(hb.OTNameIdPredefined.FONT_FAMILY) or path.stem
            yield Face(path, number, hb.Font(face), family, weight, is_plain, bool(tables & {"GSUB", "morx"}))


def _may_be_embedded(rights: int) -> bool:
    """Tell whether a font lets a part of its outlines be put into a document. Of two rights, the wider holds.

    >>> [_may_be_embedded(rights) for rights in (0, 0x0002, 0x0006, 0x0008, 0x0108)]
    [True, False, True, True, False]
    """
    is_restricted = rights & _RESTRICTED and not rights & _ALLOWED
    return not (is_restricted or rights & (_WHOLE_ONLY | _BITMAPS_ONLY))


def as_truetype(font: TTFont, glyph_names: Collection[str]) -> TTFont:
    """Redraw some glyphs as a plain TrueType font. fpdf2 does not embed every other kind as PDF/A demands."""
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.cu2quPen import Cu2QuPen
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    names = list(dict.fromkeys([".notdef", *glyph_names]))
    size = font["head"].unitsPerEm
    outlines = font.getGlyphSet()
    glyphs = {}
    for name in names:
        pen = TTGlyphPen(None)
        outlines[name].draw(Cu2QuPen(pen, size * _CURVE_ERROR, reverse_direction=True))
        glyphs[name] = pen.glyph()
    builder = FontBuilder(size, isTTF=True)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({name: (font["hmtx"][name][0], getattr(glyphs[name], "xMin", 0)) for name in names})
    builder.setupHorizontalHeader(ascent=font["hhea"].ascent, descent=font["hhea"].descent)
    builder.font["name"] = font["name"]
    builder.setupOS2(fsType=font["OS/2"].fsType)
    builder.setupPost()
    written = io.BytesIO()
    builder.save(written)
    return TTFont(written)
