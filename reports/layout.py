"""A document's blocks flowed onto A4 pages, as shapes."""

from collections.abc import Sequence

from reports import chart
from reports.canvas import Canvas
from reports.chart import INK, MUTED, RULE, SHADE, TONES, Box, Colour, Label, Shape, Stroke
from reports.label import qr_code
from reports.model import (
    Banner,
    Block,
    Bullets,
    Cell,
    Charts,
    Document,
    Facts,
    Heading,
    Letterhead,
    PageBreak,
    Paragraph,
    Signatures,
    Table,
)

LEFT, RIGHT, TOP, BOTTOM = 16.0, 196.0, 14.0, 280.0
WIDTH = RIGHT - LEFT
LOGO = (LEFT, TOP, 30.0, 19.0)
BODY, SMALL = 8.5, 7.0
PADDING = 1.4
WHITE: Colour = (255, 255, 255)

# Each sign as strokes in a square of side 1.
_SIGNS = {
    "good": [[(0, 0.55), (0.35, 0.9), (1, 0.1)]],
    "bad": [[(0.1, 0.1), (0.9, 0.9)], [(0.1, 0.9), (0.9, 0.1)]],
    "open": [[(0, 0.5), (0.22, 0.5)], [(0.39, 0.5), (0.61, 0.5)], [(0.78, 0.5), (1, 0.5)]],
}


def _leading(size: float) -> float:
    return size * 0.46


class Layout:
    def __init__(self, canvas: Canvas, document: Document) -> None:
        self.canvas = canvas
        self.pages: list[list[Shape]] = [[]]
        self.y = TOP
        if document.letterhead:
            self._letterhead(document.letterhead)
        self._lines(document.title, 16, bold=True)
        self._lines(document.subtitle, 9.5, colour=MUTED)
        self.y += 2
        for block, following in zip(document.blocks, [*document.blocks[1:], None], strict=False):
            self._block(block, following)
        footer = self.canvas.wrap(document.footer, WIDTH - 25, SMALL)[:2]
        for number, page in enumerate(self.pages, 1):
            page.append(Stroke([(LEFT, BOTTOM + 3), (RIGHT, BOTTOM + 3)], RULE))
            page += [Label(LEFT, BOTTOM + 7 + 3 * i, line, size=SMALL) for i, line in enumerate(footer)]
            numbered = document.page_numbers.replace("{page}", str(number)).replace("{pages}", str(len(self.pages)))
            for i, line in enumerate(numbered.splitlines()):
                page.append(Label(RIGHT, BOTTOM + 7 + 3 * i, line, "end", size=SMALL))

    def _add(self, *shapes: Shape) -> None:
        self.pages[-1].extend(shapes)

    def _room(self, height: float) -> bool:
        """Turn the page unless `height` is left on it. Says whether it was turned."""
        if self.y + height <= BOTTOM or self.y == TOP:
            return False
        self.pages.append([])
        self.y = TOP
        return True

    def _lines(
        self, text: str, size: float, x: float = LEFT, right: float = RIGHT, bold: bool = False, colour: Colour = INK
    ) -> None:
        for line in self.canvas.wrap(text, right - x, size, bold):
            self._room(_leading(size))
            self.y += _leading(size)
            self._add(Label(x, self.y - 1, line, "start", colour, bold, size))

    def _block(self, block: Block, following: Block | None) -> None:
        match block:
            case Heading():
                self.y += 1.5 * (self.y > TOP)
                self._room(chart.HEIGHT + 8 if isinstance(following, Charts) else 20)
                self._lines(block.text, 10, bold=True)
                self.y += 0.7
            case Paragraph():
                self._lines(block.text, SMALL if block.small else BODY)
                self.y += 1
            case Bullets():
                size = SMALL if block.small else BODY
                for item in block.items:
                    self._room(_leading(size))
                    self._add(Label(LEFT, self.y + _leading(size) - 1, "•", size=size))
                    self._lines(item, size, LEFT + 3)
                    self.y += 0.3
                self.y += 1
            case Banner():
                self._banner(block)
            case Facts():
                self._facts(block.given)
            case Table():
                self._table(block)
            case Charts():
                self._charts(block.charts)
            case Signatures():
                self._signatures(block.labels)
            case PageBreak():
                self._room(BOTTOM)

    def _letterhead(self, head: Letterhead) -> None:
        x = LEFT + LOGO[2] + 4 if head.logo else LEFT
        if head.qr:
            self._add(*qr_code(head.qr, RIGHT - 21, TOP - 5, 21))
            self._add(Label(RIGHT - 10.5, TOP + 19.5, head.qr_caption, "middle", size=6))
        self._lines(head.name, 13, x, RIGHT - 25, bold=True)
        self._lines("\n".join(head.lines), 8, x, RIGHT - 25, colour=MUTED)
        self.y = max(self.y, TOP + LOGO[3]) + 2.5
        self._add(Stroke([(LEFT, self.y), (RIGHT, self.y)], INK, 0.4))
        self.y += 1.5

    def _banner(self, banner: Banner) -> None:
        colour, x = TONES[banner.tone], LEFT + 20
        lines = sum(len(self.canvas.wrap(line, RIGHT - 3 - x, BODY)) for line in banner.lines)
        height = min(max(17, 12 + lines * _leading(BODY)), BOTTOM - TOP)
        self._room(height)
        top = self.y
        self._add(Box(LEFT, top, WIDTH, height, SHADE), Box(LEFT, top, 16, height, colour))
        for stroke in _SIGNS[banner.tone]:
            self._add(Stroke([(LEFT + 4 + 8 * a, top + height / 2 - 4 + 8 * b) for a, b in stroke], WHITE, 1.3))
        self.y += 1.5
        self._lines(banner.text, 17, x, bold=True, colour=colour)
        self._lines("\n".join(banner.lines), BODY, x, RIGHT - 3)
        self.y = max(self.y, top + height) + 3 if self.y > top else self.y

    def _facts(self, facts: list[tuple[str, str]]) -> None:
        """Short facts stand in two columns; long ones follow at the full width."""
        label_width, half = 26, WIDTH / 2
        short = [fact for fact in facts if len(self.canvas.wrap(fact[1], half - label_width - 3, BODY)) == 1]
        rows = (len(short) + 1) // 2
        groups = [short[row::rows] for row in range(rows)] + [[fact] for fact in facts if fact not in short]
        for group in groups:
            self._room(_leading(BODY))
            top = self.y
            for column, (label, value) in enumerate(group):
                x, self.y = LEFT + column * half, top
                self._add(Label(x, top + _leading(BODY) - 1, label, size=7.5))
                self._lines(value, BODY, x + label_width)
            self.y += 0.4
        self.y += 1

    def _table(self, table: Table) -> None:
        header, rows = [Cell(text) for text in table.header], table.cells
        size = 8 if len(header) < 9 else 7.5
        columns = zip(header, *rows, strict=True)
        needed = [
            2 * PADDING
            + max(
                self.canvas.width(line, size, True)
                for text in {c.text for c in column}
                for line in self.canvas.legible(text).split("\n")
            )
            for column in columns
        ]
        widths = _share(needed, WIDTH)
        self._room(14)
        self._row(table, header, widths, size, None)
        for row in rows:
            self._row(table, row, widths, size, header)
        self.y += 2

    def _row(self, table: Table, row: list[Cell], widths: list[float], size: float, header: list[Cell] | None) -> None:
        """One row, which flows on over the page if it is taller than one. Without `header` it is the header."""
        bolds = [header is None or cell.tone is not None for cell in row]
        texts = [self.canvas.wrap(c.text, w - 2 * PADDING, size, b) for c, w, b in zip(row, widths, bolds, strict=True)]
        step = _leading(size)
        while True:
            count = max(1, *map(len, texts))
            if self._room(min(count, 8) * step + 1) and header:
                self._row(table, header, widths, size, None)
            count = min(count, max(1, int((BOTTOM - self.y - 0.9) / step)))
            height, x = count * step + 1, LEFT
            if header is None:
                self._add(Box(LEFT, self.y, WIDTH, height, SHADE))
            for cell, lines, width, bold, side in zip(row, texts, widths, bolds, table.align, strict=True):
                colour = WHITE if cell.tone == "bad" else TONES.get(cell.tone or "", INK)
                if cell.tone == "bad":
                    self._add(Box(x + 0.3, self.y + 0.3, width - 0.6, height - 0.6, TONES["bad"]))
                at = x + width - PADDING if side == "r" else x + PADDING
                for i, line in enumerate(lines[:count], 1):
                    self._add(
                        Label(at, self.y + i * step - 0.35, line, "end" if side == "r" else "start", colour, bold, size)
                    )
                x += width
            self.y += height
            self._add(Stroke([(LEFT, self.y), (RIGHT, self.y)], RULE if header else MUTED, 0.12))
            if not any(texts := [lines[count:] for lines in texts]):
                return

    def _charts(self, charts: Sequence[chart.Chart]) -> None:
        for first in range(0, len(charts), 2):
            self._room(chart.HEIGHT)
            for x, item in zip((LEFT, RIGHT - chart.WIDTH), charts[first : first + 2], strict=False):
                self._add(*(_moved(shape, x, self.y) for shape in chart.shapes(item)))
            self.y += chart.HEIGHT

    def _signatures(self, labels: Sequence[str]) -> None:
        self._room(16)
        self.y += 11
        width = WIDTH / len(labels)
        for i, label in enumerate(labels):
            x = LEFT + i * width
            self._add(Stroke([(x, self.y), (x + width - 8, self.y)], INK), Label(x, self.y + 3.2, label, size=SMALL))
        self.y += 5


def _share(needed: list[float], total: float) -> list[float]:
    """Column widths: spare room is shared evenly, and where there is none the widest columns wrap."""
    if sum(needed) <= total:
        return [width + (total - sum(needed)) / len(needed) for width in needed]
    ordered = sorted(needed)
    caps = ((total - sum(ordered[:i])) / (len(ordered) - i) for i in range(len(ordered)))
    cap = next((cap for cap, width in zip(caps, ordered, strict=True) if cap < width), ordered[-1])
    return [min(width, cap) for width in needed]


def _moved(shape: Shape, x: float, y: float) -> Shape:
    if isinstance(shape, Stroke):
        return shape._replace(points=[(a + x, b + y) for a, b in shape.points])
    return shape._replace(x=shape.x + x, y=shape.y + y)
