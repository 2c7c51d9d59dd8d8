"""Fonts of a few square glyphs, so that no test depends on the fonts of its machine."""

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection


def _square(pen):
    pen.moveTo((100, 0))
    for corner in ((100, 700), (900, 700), (900, 0)):
        pen.lineTo(corner)
    pen.closePath()
    return pen


def tiny_font(characters, name="Tiny", cff=False, rights=0, weight=400):
    """Every character is a black square that is one em wide."""
    glyphs = {ord(character): f"u{ord(character):04X}" for character in characters}
    names = [".notdef", *glyphs.values()]
    builder = FontBuilder(1000, isTTF=not cff)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(glyphs)
    if cff:
        builder.setupCFF(name, {}, {x: _square(T2CharStringPen(1000, None)).getCharString() for x in names}, {})
    else:
        builder.setupGlyf({x: _square(TTGlyphPen(None)).glyph() for x in names})
    builder.setupHorizontalMetrics(dict.fromkeys(names, (1000, 100)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "fullName": name, "psName": name})
    builder.setupOS2(fsType=rights, usWeightClass=weight)
    builder.setupPost()
    return builder.font


def write_font(path, characters, **keys):
    path.parent.mkdir(exist_ok=True)
    tiny_font(characters, **keys).save(path)


def write_collection(path, *fonts):
    collection = TTCollection()
    collection.fonts = list(fonts)
    collection.save(path)
