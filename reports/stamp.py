"""A line of warning along the top edge of a page."""

from reports.canvas import Canvas
from reports.chart import TONES, Box, Label

_WHITE = (255, 255, 255)
_HEIGHT = 5
_POINTS = 10


def stamp(canvas: Canvas, text: str, margin: float, top: float) -> None:
    """Put a band across the present page, between its margins. An empty text draws nothing."""
    if text:
        width = canvas.pdf.w
        canvas.draw(Box(margin, top, width - 2 * margin, _HEIGHT, TONES["bad"]))
        canvas.draw(Label(width / 2, top + 0.75 * _HEIGHT, text, "middle", _WHITE, True, _POINTS))
