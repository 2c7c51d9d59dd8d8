"""A label for a bin, 150 mm by 100 mm: one word that is read from afar, some facts, and a QR code."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from reports.chart import INK, MUTED, TONES, Box, Label, Shape
from reports.model import Tone

WIDTH, HEIGHT, MARGIN = 150, 100, 6
_BAND, _QR = 38, 42
#: From one fact to the next, and from the first to the last. Many facts move closer together.
_LINE = 8
_ALL_LINES = 40
_WHITE = (255, 255, 255)


@dataclass(frozen=True)
class BinLabel:
    word: str
    tone: Tone
    line: str
    facts: Sequence[tuple[str, str]]
    qr: str


def qr_code(text: str, x: float, y: float, size: float) -> list[Shape]:
    import segno

    matrix = segno.make_qr(text, error="m").matrix
    side = size / len(matrix)
    dark = ((column, row) for row, modules in enumerate(matrix) for column, module in enumerate(modules) if module)
    return [Box(x + column * side, y + row * side, side, side, (0, 0, 0)) for column, row in dark]


def label_pdf(label: BinLabel) -> bytes:
    from reports.canvas import Canvas

    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        canvas = Canvas(Path(folder), archival=False)

        def fitting(text: str, largest: float, width: float) -> float:
            """Long text is set smaller, and never cut."""
            return min(largest, largest * width / (canvas.width(canvas.legible(text), largest, True) or 1))

        inner, left = WIDTH - 4 * MARGIN, MARGIN + 20
        shapes: list[Shape] = [
            Box(MARGIN, MARGIN, WIDTH - 2 * MARGIN, _BAND, TONES[label.tone]),
            Label(
                WIDTH / 2, 29 if label.line else 33, label.word, "middle", _WHITE, True, fitting(label.word, 64, inner)
            ),
            Label(WIDTH / 2, 39, label.line, "middle", _WHITE, True, fitting(label.line, 14, inner)),
            *qr_code(label.qr, WIDTH - MARGIN - _QR - 2, HEIGHT - MARGIN - _QR - 2, _QR),
        ]
        pitch = min(_LINE, _ALL_LINES / max(1, len(label.facts) - 1))
        for row, (name, text) in enumerate(label.facts):
            y, size = (
                MARGIN + _BAND + 9 + pitch * row,
                fitting(text, 17 if row < 2 else 12, WIDTH - left - _QR - 2 * MARGIN),
            )
            shapes += [
                Label(MARGIN, y, name, "start", MUTED, False, 10),
                Label(left, y, text, "start", INK, True, size),
            ]
        canvas.pdf.add_page(format=(WIDTH, HEIGHT))
        for shape in shapes:
            canvas.draw(shape)
        return bytes(canvas.pdf.output())
