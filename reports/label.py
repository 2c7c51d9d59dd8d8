"""A label for a bin, 150 mm by 100 mm: one word that is read from afar, some facts, and a QR code."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, NamedTuple

from reports.chart import INK, MUTED, TONES, Box, Label, Shape
from reports.model import Tone

if TYPE_CHECKING:
    from reports.canvas import Canvas

WIDTH, HEIGHT, MARGIN = 150, 100, 6
_BAND, _QR = 38, 42
_STAMP_TOP = 0.7
#: From one fact to the next, and from the first to the last. Many facts move closer together.
_LINE = 8
_ALL_LINES = 40
_WHITE = (255, 255, 255)
#: A word with signs above and below its letters, as in Hindi, is set smaller and higher than one in capitals.
_SHARE_FOR_MARKS, _LIFT_FOR_MARKS = 0.75, 2
#: The room for the facts' names. Longer names get up to the most, and are then set smaller.
_NAMES, _MOST_FOR_NAMES = 20, 28


class _Line(NamedTuple):
    """Where a line stands, in mm down from a given height, and its largest size in points."""

    down: float
    size: float


#: By how many lines the word has, and how many the text below it: the place of each of them.
_IN_THE_BAND = {
    (1, 0): [_Line(33, 64)],
    (1, 1): [_Line(29, 64), _Line(39, 14)],
    (1, 2): [_Line(26, 56), _Line(35.5, 12), _Line(41, 12)],
    (2, 0): [_Line(26, 56), _Line(39.5, 24)],
    (2, 1): [_Line(22, 44), _Line(32, 18), _Line(40, 13)],
    (2, 2): [_Line(21, 42), _Line(30.3, 17), _Line(36.6, 11.5), _Line(41.6, 11.5)],
}
#: By how many lines they have. The part and the lot, which come first, are set larger.
_OF_A_NAME = {1: [_Line(0, 10)], 2: [_Line(-1.7, 8), _Line(1.1, 6.5)]}
_OF_A_VALUE = {1: [_Line(0, 12)], 2: [_Line(-1.7, 9), _Line(1.3, 7.5)]}
_OF_A_FIRST_VALUE = _OF_A_VALUE | {1: [_Line(0, 17)]}


@dataclass(frozen=True)
class BinLabel:
    """Each text may have a second line, for a second language."""

    word: str
    tone: Tone
    line: str
    facts: Sequence[tuple[str, str]]
    qr: str
    language: str = "en"
    font_folders: Sequence[Path] = ()
    #: A warning above the band.
    stamp: str = ""


def qr_code(text: str, x: float, y: float, size: float) -> list[Shape]:
    import segno

    matrix = segno.make_qr(text, error="m").matrix
    side = size / len(matrix)
    dark = ((column, row) for row, modules in enumerate(matrix) for column, module in enumerate(modules) if module)
    return [Box(x + column * side, y + row * side, side, side, (0, 0, 0)) for column, row in dark]


def label_pdf(label: BinLabel) -> bytes:
    from reports.canvas import Canvas
    from reports.stamp import stamp

    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        canvas = Canvas(Path(folder), False, label.font_folders, label.language)
        code = qr_code(label.qr, WIDTH - MARGIN - _QR - 2, HEIGHT - MARGIN - _QR - 2, _QR)
        canvas.pdf.add_page(format=(WIDTH, HEIGHT))
        for shape in (*_band(canvas, label), *code, *_facts(canvas, label.facts)):
            canvas.draw(shape)
        stamp(canvas, label.stamp, MARGIN, _STAMP_TOP)
        canvas.fonts.prepare_for_embedding()
        return bytes(canvas.pdf.output())


def _lines(text: str) -> list[str]:
    """Cut a text into at most two lines. Any further break is printed as a space."""
    return text.split("\n", 1) if text else []


def _fitting(canvas: "Canvas", text: str, largest: float, width: float) -> float:
    """Give the size at which a text fits. Long text is set smaller, and never cut."""
    return min(largest, largest * width / (canvas.width(canvas.legible(text), largest, True) or 1))


def _band(canvas: "Canvas", label: BinLabel) -> list[Shape]:
    words = _lines(label.word)
    below = _lines(label.line)
    shapes: list[Shape] = [Box(MARGIN, MARGIN, WIDTH - 2 * MARGIN, _BAND, TONES[label.tone])]
    for text, line in zip(words + below, _IN_THE_BAND[len(words), len(below)], strict=True):
        if text == words[0] and any(unicodedata.category(character).startswith("M") for character in text):
            line = _Line(line.down - _LIFT_FOR_MARKS, line.size * _SHARE_FOR_MARKS)
        size = _fitting(canvas, text, line.size, WIDTH - 4 * MARGIN)
        shapes.append(Label(WIDTH / 2, line.down, text, "middle", _WHITE, True, size))
    return shapes


def _facts(canvas: "Canvas", facts: Sequence[tuple[str, str]]) -> list[Shape]:
    names = [list(zip(_lines(name), _OF_A_NAME[len(_lines(name))], strict=True)) for name, _ in facts]
    widest = max(canvas.width(canvas.legible(text), line.size, True) for name in names for text, line in name)
    left = MARGIN + min(max(_NAMES, widest + 2), _MOST_FOR_NAMES)
    pitch = min(_LINE, _ALL_LINES / max(1, len(facts) - 1))
    shapes: list[Shape] = []
    for row, (name, (_, value)) in enumerate(zip(names, facts, strict=True)):
        y = MARGIN + _BAND + 9 + pitch * row
        for text, line in name:
            size = _fitting(canvas, text, line.size, left - MARGIN - 2)
            shapes.append(Label(MARGIN, y + line.down, text, "start", MUTED, False, size))
        places = _OF_A_FIRST_VALUE if row < 2 else _OF_A_VALUE
        for text, line in zip(_lines(value), places[len(_lines(value))], strict=True):
            size = _fitting(canvas, text, line.size, WIDTH - left - _QR - 2 * MARGIN)
            shapes.append(Label(left, y + line.down, text, "start", INK, True, size))
    return shapes
