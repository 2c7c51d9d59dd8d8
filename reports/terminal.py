"""A document on the terminal. Charts and signature lines are left to the page."""

import re
from typing import TextIO

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table as Grid
from rich.text import Text

from reports.model import SIGNS, Banner, Block, Bullets, Document, Facts, Heading, Paragraph, Table

STYLES = {"good": "bold green", "bad": "bold red", "open": "bold yellow", None: ""}


def printable(text: str) -> str:
    """Control characters shown, not obeyed: a spring's id must not be able to repaint the verdict."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda match: f"\\x{ord(match[0]):02x}", text)


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _renderables(block: Block) -> list[RenderableType]:
    match block:
        case Banner():
            return [_text(f"{SIGNS[block.tone]} {block.text}", STYLES[block.tone]), *map(_text, block.lines)]
        case Heading():
            return ["", _text(block.text, "bold")]
        case Paragraph():
            return [_text(block.text)]
        case Bullets():
            return [_text(f"- {item}") for item in block.items]
        case Facts():
            width = max((len(label) for label, _ in block.given), default=0)
            return [_text(f"{label:{width}}  ", "dim") + _text(value, "not dim") for label, value in block.given]
        case Table():
            grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
            for title, side in zip(block.header, block.align, strict=True):
                grid.add_column(_text(title), justify="right" if side == "r" else "left", overflow="fold")
            for row in block.cells:
                grid.add_row(*(_text(cell.text, STYLES[cell.tone]) for cell in row))
            return [grid]
    return []


def show(document: Document, file: TextIO | None = None) -> None:
    console = Console(file=file, highlight=False)
    if not console.is_terminal:
        console.width = 160
    if document.title:
        console.print(_text(" · ".join(filter(None, (document.title, document.subtitle))), "bold"))
    for block in document.blocks:
        for item in _renderables(block):
            console.print(item, soft_wrap=isinstance(item, Text))
