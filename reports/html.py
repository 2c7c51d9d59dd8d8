"""A document as an HTML fragment, with charts as inline SVG. Every text is escaped; styling is by class."""

from collections.abc import Callable
from html import escape

from reports.chart import HEIGHT, TEXT_POINTS, WIDTH, Box, Chart, Colour, Dot, Label, Shape, Stroke, shapes
from reports.model import SIGNS, Banner, Block, Bullets, Charts, Document, Facts, Heading, Paragraph, Table

#: Makes any text of a document fit to stand in HTML.
_Shown = Callable[[str], str]
#: A fact with more characters than this gets a line to itself.
_LONG_FACT = 28


def to_html(document: Document, worded: Callable[[str], str] = str) -> str:
    """Render a document. Each text is first given to `worded`, as the very object that the document holds."""

    def shown(text: str) -> str:
        return escape(worded(text))

    return "\n".join(_block(block, shown) for block in document.blocks)


def _block(block: Block, shown: _Shown) -> str:
    match block:
        case Banner():
            lines = "".join(f"<p>{shown(line)}</p>" for line in block.lines)
            sign = f'<span aria-hidden="true">{SIGNS[block.tone]}</span>'
            return (
                f'<section class="banner {block.tone}">{sign}<div><h2>{shown(block.text)}</h2>{lines}</div></section>'
            )
        case Heading():
            return f"<h2>{shown(block.text)}</h2>"
        case Paragraph():
            return f'<p class="{"small" if block.small else ""}">{shown(block.text)}</p>'
        case Bullets():
            items = "".join(f"<li>{shown(item)}</li>" for item in block.items)
            return f'<ul class="{"small" if block.small else ""}">{items}</ul>'
        case Facts():
            pairs = "".join(_fact(label, text, shown) for label, text in block.given)
            return f'<dl class="facts">{pairs}</dl>'
        case Table():
            return _table(block, shown)
        case Charts():
            return f'<div class="charts">{"".join(map(to_svg, block.charts))}</div>'
    return ""


def _fact(label: str, text: str, shown: _Shown) -> str:
    kind = "long" if len(text) > _LONG_FACT else ""
    return f'<div class="{kind}"><dt>{shown(label)}</dt><dd>{shown(text)}</dd></div>'


def _table(table: Table, shown: _Shown) -> str:
    labels = [shown(text) for text in table.header]
    head = "".join(f'<th class="{a}">{label}</th>' for label, a in zip(labels, table.align, strict=True))
    rows = (
        "".join(
            f'<td class="{a} {c.tone or ""}" data-label="{label}">{shown(c.text)}</td>'
            for c, a, label in zip(row, table.align, labels, strict=True)
        )
        for row in table.cells
    )
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    # On a narrow screen each row of a short, wide table becomes a card.
    kind = (
        "stack" if len(table.header) > 4 and len(table.rows) <= 30 and len(table.header) >= len(table.rows) // 2 else ""
    )
    return (
        f'<div class="scroll"><table class="{kind}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
    )


def to_svg(chart: Chart) -> str:
    return (
        f'<svg class="chart" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{escape(chart.title)}" '
        f'font-size="{TEXT_POINTS * 25.4 / 72:.2f}">{"".join(map(_shape, shapes(chart)))}</svg>'
    )


def _rgb(colour: Colour) -> str:
    return "#" + bytes(colour).hex()


def _shape(s: Shape) -> str:
    colour = _rgb(s.colour)
    match s:
        case Stroke():
            points = " ".join(f"{x:.2f},{y:.2f}" for x, y in s.points)
            dash = ' stroke-dasharray="1 0.7"' * s.dashed
            return f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{s.width}"{dash}/>'
        case Box():
            return f'<rect x="{s.x:.2f}" y="{s.y:.2f}" width="{s.width:.2f}" height="{s.height:.2f}" fill="{colour}"/>'
        case Dot():
            return f'<circle cx="{s.x:.2f}" cy="{s.y:.2f}" r="{s.radius}" fill="{colour}"/>'
        case Label():
            style = f'text-anchor="{s.anchor}" fill="{colour}"' + ' font-weight="bold"' * s.bold
            return f'<text x="{s.x:.2f}" y="{s.y:.2f}" {style}>{escape(s.text)}</text>'
