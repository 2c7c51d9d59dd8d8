"""A document's blocks flowed onto A4 pages, as shapes."""

import math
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
    Fields,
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
#: The height of the room to sign in, with its labels.
_SIGNATURES = 15
#: A form has so many columns. A field takes as many as it needs, and a short one an even number.
_FIELD_COLUMNS = 12
_LABEL = 6.5
#: A stretched column is never narrower than this, or each of its words would get a line.
_NARROWEST_STRETCHED = 48
#: The height of a line in mm, for each point of its type. The tight one is 1.16 times the type, and still easily read.
_LEADING = 0.46
_TIGHT_LEADING = 0.41
#: A last page that ends above this may be saved by the tight leading.
_NEARLY_EMPTY = TOP + 50
#: An item of a list is not parted by a page's end, unless it has more lines than this.
_KEPT_TOGETHER = 4
#: A banner's text gets the largest of these sizes in which it is one line.
_BANNER_SIZES = (17, 15, 13, 11.5)
WHITE: Colour = (255, 255, 255)

# Each sign as strokes in a square of side 1.
_SIGNS = {
    "good": [[(0, 0.55), (0.35, 0.9), (1, 0.1)]],
    "bad": [[(0.1, 0.1), (0.9, 0.9)], [(0.1, 0.9), (0.9, 0.1)]],
    "open": [[(0, 0.5), (0.22, 0.5)], [(0.39, 0.5), (0.61, 0.5)], [(0.78, 0.5), (1, 0.5)]],
}


def pages_of(canvas: Canvas, document: Document) -> list[list[Shape]]:
    """Lay a document out. A numbered one is set tighter, if that saves it a last page of a few lines."""
    layout = Layout(canvas, document)
    if not document.number or len(layout.pages) == 1 or layout.y > _NEARLY_EMPTY:
        return layout.pages
    return min(layout.pages, Layout(canvas, document, _TIGHT_LEADING).pages, key=len)


class Layout:
    def __init__(self, canvas: Canvas, document: Document, leading: float = _LEADING) -> None:
        self.canvas = canvas
        self._line_height = leading
        self.pages: list[list[Shape]] = [[]]
        self.y = TOP
        if document.letterhead:
            self._letterhead(document.letterhead)
        self._title(document)
        for number, block in enumerate(document.blocks, 1):
            self._block(block, document.blocks[number : number + 2])
        footer = self.canvas.wrap(document.footer, WIDTH - 25, SMALL)[:2]
        for number, page in enumerate(self.pages, 1):
            page.append(Stroke([(LEFT, BOTTOM + 3), (RIGHT, BOTTOM + 3)], RULE))
            page += [Label(LEFT, BOTTOM + 7 + 3 * i, line, size=SMALL) for i, line in enumerate(footer)]
            numbered = document.page_numbers.replace("{page}", str(number)).replace("{pages}", str(len(self.pages)))
            for i, line in enumerate(numbered.splitlines()):
                page.append(Label(RIGHT, BOTTOM + 7 + 3 * i, line, "end", size=SMALL))

    def _leading(self, size: float) -> float:
        return size * self._line_height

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
            self._room(self._leading(size))
            self.y += self._leading(size)
            self._add(Label(x, self.y - 1, line, "start", colour, bold, size))

    def _kept_together(self, blocks: Sequence[Block]) -> float:
        """Give the height of what the first of these blocks takes to the next page with it, or else 0."""
        match blocks:
            case [Charts(), *_]:
                return chart.HEIGHT
            case [Paragraph(boxed=True) as box, *_]:
                return self._height_of_box(box.text)
            case [Paragraph() as above, Signatures(), *_]:
                return len(self.canvas.wrap(above.text, WIDTH, BODY)) * self._leading(BODY) + 1 + _SIGNATURES
        return 0

    def _block(self, block: Block, following: Sequence[Block]) -> None:
        match block:
            case Heading():
                self.y += 1.5 * (self.y > TOP)
                own = len(self.canvas.wrap(block.text, WIDTH, 10, True)) * self._leading(10) + 1
                self._room(max(own + self._kept_together(following), 20))
                self._lines(block.text, 10, bold=True)
                self.y += 0.7
            case Paragraph(boxed=True):
                self._boxed(block.text)
            case Paragraph():
                self._room(self._kept_together([block, *following]))
                self._lines(block.text, SMALL if block.small else BODY)
                self.y += 1
            case Bullets():
                size = SMALL if block.small else BODY
                for item in block.items:
                    lines = len(self.canvas.wrap(item, WIDTH - 3, size))
                    self._room(min(lines, _KEPT_TOGETHER) * self._leading(size))
                    self._add(Label(LEFT, self.y + self._leading(size) - 1, "•", size=size))
                    self._lines(item, size, LEFT + 3)
                    self.y += 0.3
                self.y += 1
            case Banner():
                self._banner(block)
            case Fields():
                self._fields(block.given)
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

    def _title(self, document: Document) -> None:
        top = self.y
        right = RIGHT - self.canvas.width(self.canvas.legible(document.number), 13, True) - 6 * bool(document.number)
        size = next((x for x in (16, 14) if len(self.canvas.wrap(document.title, right - LEFT, x, True)) == 1), 12)
        self.y += self._leading(16) - self._leading(size) if document.title else 0
        self._lines(document.title, size, right=right, bold=True)
        if document.number:
            self._add(Label(RIGHT, top + self._leading(16) - 1, document.number, "end", INK, True, 13))
        self._lines(document.subtitle, 9.5, colour=MUTED)
        self.y += 2

    def _height_of_box(self, text: str) -> float:
        return len(self.canvas.wrap(text, WIDTH - 6, BODY)) * self._leading(BODY) + 2.6

    def _boxed(self, text: str) -> None:
        height = self._height_of_box(text)
        self._room(height)
        self._add(Box(LEFT, self.y, WIDTH, height, SHADE), Box(LEFT, self.y, 0.8, height, INK))
        self.y += 1.3
        self._lines(text, BODY, LEFT + 3, RIGHT - 3)
        self.y += 2.8

    def _fields(self, facts: list[tuple[str, str]]) -> None:
        """Fill the rows of a grid in order. The last field of a row may use the rest of it."""
        rows: list[list[tuple[float, str, str]]] = []
        step = WIDTH / _FIELD_COLUMNS
        used = _FIELD_COLUMNS
        for label, value in facts:
            label = label.replace("\n", " / ")
            needed = max(self._widest(label, _LABEL), self._widest(value, BODY))
            span = math.ceil((needed + 2 * PADDING) / step)
            if span in (1, 3):
                span += 1
            if max(needed, step) > WIDTH - used * step:
                rows.append([])
                used = 0
            rows[-1].append((LEFT + used * step, label, value))
            used += span
        for number, row in enumerate(rows):
            self._row_of_fields(row, is_first=number == 0)
        self.y += 0.5

    def _row_of_fields(self, row: list[tuple[float, str, str]], is_first: bool) -> None:
        lines = max(len(self.canvas.wrap(value, RIGHT - x, BODY)) for x, _, value in row)
        self._room(self._leading(_LABEL) + lines * self._leading(BODY) + 1)
        if is_first:
            self._add(Stroke([(LEFT, self.y), (RIGHT, self.y)], RULE, 0.15))
            self.y += 0.7
        top = bottom = self.y
        for x, label, value in row:
            self.y = top + 0.4
            self._lines(label, _LABEL, x, colour=MUTED)
            self.y -= 0.3
            self._lines(value, BODY, x)
            bottom = max(bottom, self.y)
        # Only a field with a row to itself can be long enough to run on to the next page.
        self.y = (bottom if len(row) > 1 else self.y) + 0.3

    def _widest(self, text: str, size: float, bold: bool = False) -> float:
        return max(self.canvas.width(line, size, bold) for line in self.canvas.legible(text).split("\n"))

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
        size = next(
            (n for n in _BANNER_SIZES if self.canvas.width(banner.text, n, True) < RIGHT - 3 - x), _BANNER_SIZES[-1]
        )
        heading = len(self.canvas.wrap(banner.text, RIGHT - 3 - x, size, True)) * self._leading(size)
        needed = 4.2 + heading + lines * self._leading(BODY)
        height = min(max(17, needed), BOTTOM - TOP)
        self._room(height)
        top = self.y
        self._add(Box(LEFT, top, WIDTH, height, SHADE), Box(LEFT, top, 16, height, colour))
        for stroke in _SIGNS[banner.tone]:
            self._add(Stroke([(LEFT + 4 + 8 * a, top + height / 2 - 4 + 8 * b) for a, b in stroke], WHITE, 1.3))
        self.y += 1.5 + max(0, height - needed) / 2
        self._lines(banner.text, size, x, RIGHT - 3, bold=True, colour=colour)
        self._lines("\n".join(banner.lines), BODY, x, RIGHT - 3)
        self.y = max(self.y, top + height) + 3 if self.y > top else self.y

    def _facts(self, facts: list[tuple[str, str]]) -> None:
        """Short facts stand in two columns; long ones follow at the full width."""
        label_width, half = 26, WIDTH / 2
        short = [fact for fact in facts if len(self.canvas.wrap(fact[1], half - label_width - 3, BODY)) == 1]
        rows = (len(short) + 1) // 2
        groups = [short[row::rows] for row in range(rows)] + [[fact] for fact in facts if fact not in short]
        for group in groups:
            labels = [self.canvas.wrap(label, label_width - 1, 7.5) for label, _ in group]
            height = max(map(len, labels)) * self._leading(BODY)
            self._room(height)
            top = self.y
            for column, (_, value) in enumerate(group):
                x, self.y = LEFT + column * half, top
                for i, line in enumerate(labels[column], 1):
                    self._add(Label(x, top + i * self._leading(BODY) - 1, line, size=7.5))
                self._lines(value, BODY, x + label_width)
            self.y = max(self.y, top + height) if self.y > top else self.y
            self.y += 0.4
        self.y += 1

    def _table(self, table: Table) -> None:
        header, rows = [Cell(text) for text in table.header], table.cells
        size = 8 if len(header) < 9 else 7.5
        columns = zip(header, *rows, strict=True)
        needed = [
            2 * PADDING + max(self._widest(text, size, True) for text in {cell.text for cell in column})
            for column in columns
        ]
        widths = _share(needed, WIDTH) if table.stretched is None else _stretch(needed, table.stretched)
        self._room(14)
        self._row(table, header, widths, size, None)
        for row in rows:
            self._row(table, row, widths, size, header)
        self.y += 2

    def _row(self, table: Table, row: list[Cell], widths: list[float], size: float, header: list[Cell] | None) -> None:
        """One row, which flows on over the page if it is taller than one. Without `header` it is the header."""
        bolds = [header is None or cell.tone is not None for cell in row]
        texts = [self.canvas.wrap(c.text, w - 2 * PADDING, size, b) for c, w, b in zip(row, widths, bolds, strict=True)]
        step = self._leading(size)
        indent, note = next(((sum(widths[:i]), cell.note) for i, cell in enumerate(row) if cell.note), (0, ""))
        note_height = len(self.canvas.wrap(note, WIDTH - indent - PADDING, _LABEL)) * self._leading(_LABEL)
        while True:
            count = max(1, *map(len, texts))
            if self._room(min(count, 8) * step + 1 + note_height) and header:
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
            texts = [lines[count:] for lines in texts]
            if note and not any(texts):
                self.y -= 0.1
                self._lines(note, _LABEL, LEFT + indent + PADDING, colour=MUTED)
                self.y += 0.3
            self._add(Stroke([(LEFT, self.y), (RIGHT, self.y)], RULE if header else MUTED, 0.12))
            if not any(texts):
                return

    def _charts(self, charts: Sequence[chart.Chart]) -> None:
        for first in range(0, len(charts), 2):
            self._room(chart.HEIGHT)
            for x, item in zip((LEFT, RIGHT - chart.WIDTH), charts[first : first + 2], strict=False):
                self._add(*(_moved(shape, x, self.y) for shape in chart.shapes(item)))
            self.y += chart.HEIGHT

    def _signatures(self, labels: Sequence[str]) -> None:
        self._room(_SIGNATURES)
        self.y += _SIGNATURES - 5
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


def _stretch(needed: list[float], column: int) -> list[float]:
    """Column widths: one gets what the others leave. If there is room, they have a little more than they need."""
    others = [*needed[:column], *needed[column + 1 :]]
    spare = WIDTH - sum(needed)
    if spare > 0:
        others = [width + min(spare / len(needed), 5) for width in others]
    elif sum(others) > (most := WIDTH - min(needed[column], _NARROWEST_STRETCHED)):
        others = _share(others, most)
    return [*others[:column], WIDTH - sum(others), *others[column:]]


def _moved(shape: Shape, x: float, y: float) -> Shape:
    if isinstance(shape, Stroke):
        return shape._replace(points=[(a + x, b + y) for a, b in shape.points])
    return shape._replace(x=shape.x + x, y=shape.y + y)
