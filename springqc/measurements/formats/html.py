"""A web page with tables, as plant software exports under the name .xls. Text between the tables is kept as rows."""

import re
from html.parser import HTMLParser
from typing import NamedTuple

from springqc.measurements.formats.grid import At, Flaw
from springqc.measurements.formats.markup import is_too_small
from springqc.measurements.formats.number_formats import as_displayed
from springqc.measurements.formats.page import Page

_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)")
_STRUCK = re.compile(r"line-through(?!\s*:\s*none)")
_HEIGHT = re.compile(r"(?<![\w-])height\s*:([^;]+)")
_NUMBER = re.compile(r"[-+]?\d*\.?\d+(?:[eE][-+]?\d{1,2})?")
#: How Excel gives the header and the footer of the printed page, and the escapes in them.
_PRINTED = re.compile(r'''mso-(?:header|footer)-data\s*:\s*"((?:[^"\\]|\\.)*)"''')
_ESCAPE = re.compile(r"\\(?:([\dA-Fa-f]{4})|(.))")
_EMPTY_TAGS = frozenset({"br", "col", "hr", "img", "input", "link", "meta"})
_LINE_TAGS = frozenset({"br", "caption", "div", "h1", "h2", "h3", "h4", "h5", "h6", "li", "p", "table"})
#: Browsers span no further.
_WIDEST_SPAN = 1000


class _Open(NamedTuple):
    tag: str
    hidden: bool
    struck: bool


def _span(text: str | None) -> int:
    return min(int(text), _WIDEST_SPAN) or 1 if text and text.isdecimal() and len(text) < 9 else 1


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.page, self.row, self.column = Page(), -1, 0
        self.open = [_Open("", False, False)]
        self.css: dict[str, str] = {}
        #: By column, the first row that a cell from above leaves free.
        self.taken: dict[int, int] = {}
        self.cell: tuple[int, int] | None = None
        self.text = ""
        self.struck = False
        #: Whether some of the text is in an element that is hidden, inside a cell that is not.
        self.unseen = False
        #: The full number, which Excel and LibreOffice give beside the rounded one that the cell shows.
        self.stored: float | None = None
        self.declared_columns = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        about = dict(attrs)
        if tag in ("tr", "td", "th", "table") or (tag in _LINE_TAGS and self.cell is None):
            self.finish()
        # The end tags of rows and cells may be left out.
        while self.open[-1].tag in {"tr": ("tr", "td", "th"), "td": ("td", "th"), "th": ("td", "th")}.get(tag, ()):
            self.open.pop()
        style = " ".join([about.get("style") or "", *(self.css.get(x, "") for x in (about.get("class") or "").split())])
        own = "hidden" in about or bool(_HIDDEN.search(style.lower()))
        struck = self.open[-1].struck or tag in ("s", "strike", "del") or bool(_STRUCK.search(style.lower()))
        state = _Open(tag, own or self.open[-1].hidden, struck)
        if tag == "tr":
            self.row, self.column = self.row + 1, 0
            heights = _HEIGHT.findall(style.lower()) or [about.get("height")]
            if state.hidden or is_too_small(heights[0], "px"):
                self.page.looks.hidden_rows.add(self.row)
        elif tag in ("td", "th"):
            self._begin_cell(_span(about.get("rowspan")), _span(about.get("colspan")), own)
            stored = about.get("x:num") or about.get("sdval") or ""
            self.stored = float(stored) if _NUMBER.fullmatch(stored) else None
        elif tag == "col":
            stretch = (self.declared_columns, self.declared_columns + _span(about.get("span")))
            if own:
                self.page.hidden_columns.append(stretch)
            self.declared_columns = stretch[1]
        elif tag == "img":
            self.text += about.get("alt") or ""
        elif tag in _LINE_TAGS:
            self.text += " "
        if tag not in _EMPTY_TAGS:
            self.open.append(state)

    def _begin_cell(self, rows: int, columns: int, hidden: bool) -> None:
        self.row = max(self.row, 0)
        while self.taken.get(self.column, 0) > self.row:
            self.column += 1
        self.cell = (self.row, self.column)
        if rows > 1:
            self.page.looks.merged[self.cell] = (self.row + rows - 1, self.column)
            self.taken |= dict.fromkeys(range(self.column, self.column + columns), self.row + rows)
        if hidden and (self.column, self.column + 1) not in self.page.hidden_columns:
            self.page.hidden_columns.append((self.column, self.column + 1))
        self.column += columns

    def handle_endtag(self, tag: str) -> None:
        if tag in ("tr", "td", "th", "table") or (tag in _LINE_TAGS and self.cell is None):
            self.finish()
        if tag == "table":
            self.row, self.taken, self.declared_columns = self.row + 1, {}, 0
        for depth in range(len(self.open) - 1, max(0, len(self.open) - 50), -1):
            if self.open[depth].tag == tag:
                del self.open[depth:]
                break

    def handle_data(self, data: str) -> None:
        if self.open[-1].tag == "style":
            for code in _PRINTED.findall(data):
                self.page.header_or_footer(_ESCAPE.sub(lambda found: found[2] or chr(int(found[1], 16)), code))
            for rule in data.split("}"):
                selectors, _, style = rule.partition("{")
                self.css |= {name: self.css.get(name, "") + style for name in re.findall(r"\.([\w-]+)", selectors)}
        elif self.open[-1].tag not in ("script", "title"):
            self.text += data
            self.struck |= self.open[-1].struck and bool(data.strip())
            if data.strip() and self.open[-1].hidden and self.cell:
                self.unseen = not any(x.hidden for x in self.open if x.tag in ("td", "th"))

    def finish(self) -> None:
        text = " ".join(self.text.split())
        flaw: Flaw | None = "unseen" if self.unseen else None
        flaw = "struck" if self.struck else flaw
        if self.cell:
            self._put(self.cell, text, flaw)
        elif text:
            self.row += 1
            self.page.put(self.row, 0, text, flaw)
        self.cell = None
        self.stored = None
        self.text = ""
        self.struck = False
        self.unseen = False

    def _put(self, at: At, text: str, flaw: Flaw | None) -> None:
        # An id such as 007 or S-7 is no reading, and stays as it is shown.
        may_be_an_id = re.fullmatch(r"0\d+|[A-Za-z]\D*\d+", text)
        if self.stored is None or may_be_an_id or not (shown := as_displayed(self.stored, text)):
            self.page.put(*at, text, flaw)
        else:
            self.page.put_shown(*at, self.stored, shown, flaw)


def html_page(text: str) -> Page:
    reader = _Reader()
    reader.feed(text)
    reader.close()
    reader.finish()
    return reader.page
