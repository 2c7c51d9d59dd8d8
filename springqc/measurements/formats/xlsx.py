"""Excel's xlsx, in one pass over its XML.

The libraries at hand either lay a sheet out from corner to corner, so that one stray cell takes gigabytes, or do not
say in the same pass what is hidden, struck through or never calculated.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

from springqc.measurements.formats.conditions import Rule, comparison
from springqc.measurements.formats.grid import At
from springqc.measurements.formats.number_formats import NumberFormat, number_format
from springqc.measurements.formats.package import Package
from springqc.measurements.formats.page import LEGIBLE_POINTS, POINTS_PER_DIGIT, Page, Trust
from springqc.measurements.formats.references import area_of, cell_of, column_of

#: The formats that a workbook need not spell out (ECMA-376, 18.8.30), where they matter here.
_BUILT_IN = {9: "0%", 10: "0%"} | dict.fromkeys([*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)], "d")
_TRUE = ("1", "true")
_FALSE = ("0", "false")
_SIGNS = {
    "between": "between",
    "notBetween": "outside",
    "equal": "=",
    "notEqual": "<>",
    "greaterThan": ">",
    "lessThan": "<",
    "greaterThanOrEqual": ">=",
    "lessThanOrEqual": "<=",
}


class _Style(NamedTuple):
    form: NumberFormat = NumberFormat()
    struck: bool = False


class _Text(NamedTuple):
    text: str
    #: Whether any of it is struck through.
    struck: bool


_NO_STYLE = _Style()


def _is_struck(font: Element | None) -> bool:
    strike = None if font is None else font.find("{*}strike")
    return strike is not None and strike.get("val", "1") in _TRUE


def _with_line_breaks(text: str) -> str:
    return text.replace("_x000D_", "").replace("_x000A_", "\n").replace("_x000a_", "\n")


def _string(item: Element) -> _Text:
    runs = item.findall("{*}r")
    text = "".join(part.findtext("{*}t") or "" for part in (item, *runs))
    return _Text(_with_line_breaks(text), any(_is_struck(run.find("{*}rPr")) for run in runs))


def _styles(root: Element) -> list[_Style]:
    codes = _BUILT_IN | {int(x.get("numFmtId", 0)): x.get("formatCode", "") for x in root.iterfind("{*}numFmts/*")}
    struck = {i for i, font in enumerate(root.iterfind("{*}fonts/*")) if _is_struck(font)}
    return [
        _Style(number_format(codes.get(int(style.get("numFmtId", 0)), "")), int(style.get("fontId", 0)) in struck)
        for style in root.iterfind("{*}cellXfs/*")
    ]


def _awaits_calculation(settings: Element) -> bool:
    """Say whether a workbook's or a sheet's settings own that the stored results of formulas may be old."""
    on_request = settings.get("fullCalcOnLoad") in _TRUE or settings.get("calcId") == "0"
    left_undone = settings.get("calcMode") == "manual" and settings.get("calcOnSave") in _FALSE
    return on_request or left_undone or settings.get("calcCompleted") in _FALSE


@dataclass
class _Book:
    package: Package
    strings: list[_Text]
    styles: dict[str, _Style]
    #: What each conditional format changes, by its number.
    changes: dict[str, Element]
    first_day: datetime
    awaits_calculation: bool


class _Sheet:
    def __init__(self, book: _Book, page: Page) -> None:
        self.book = book
        self.page = page
        self.row = -1
        self.usual_height = float(LEGIBLE_POINTS)
        #: A sheet asks for its own calculation only below its cells, so their results wait here.
        self.results: dict[At, float | str] = {}
        self.trust: Trust = "pending" if book.awaits_calculation else "calculated"

    def read(self, path: str) -> Page:
        with self.book.package.open(path) as stream:
            for _, element in (events := iterparse(stream)):
                if element.tag.endswith("}row"):
                    self._row(element)
                    element.clear()
                elif self.row < 0 and element.tag.endswith("}sheetFormatPr") and element.get("customHeight") in _TRUE:
                    self.usual_height = float(element.get("defaultRowHeight") or self.usual_height)
        self._settings(events.root)  # type: ignore[attr-defined]
        for at, result in self.results.items():
            self.page.formula(at, result, self.trust)
        self._comments(path)
        for drawing in self.book.package.linked(path, "drawing"):
            # These stand in for a slicer or a new kind of chart, and tell older versions that they cannot show it.
            notices = set(drawing.iterfind(".//{*}Fallback//{*}txBody"))
            for box in drawing.iterfind(".//{*}txBody"):
                if box not in notices:
                    self.page.box(" ".join(map(_paragraph, box.iterfind("{*}p"))))
        return self.page

    def _row(self, element: Element) -> None:
        self.row = int(element.get("r", self.row + 2)) - 1
        if element.get("hidden") in _TRUE or float(element.get("ht") or self.usual_height) < LEGIBLE_POINTS:
            self.page.looks.hidden_rows.add(self.row)
        column = -1
        space = element.tag.removesuffix("row")
        for cell in element:
            reference = cell.get("r")
            column = column_of(reference.rstrip("0123456789")) if reference else column + 1
            if len(cell):
                self._cell(column, cell, space)

    def _cell(self, column: int, cell: Element, space: str) -> None:
        kind = cell.get("t", "n")
        text = cell.findtext(space + "v")
        form, struck = self.book.styles.get(cell.get("s", "0"), _NO_STYLE)
        value: float | str = text or ""
        if kind == "n" and text:
            value = float(text)
        elif kind == "s" and text:
            value, partly = self.book.strings[int(text)]
            struck = struck or partly
        elif kind == "inlineStr" and (inline := cell.find(space + "is")) is not None:
            value, partly = _string(inline)
            struck = struck or partly
        elif kind == "b" and text:
            value = str(text in _TRUE)
        if cell[0].tag == space + "f":
            if value == "" and (kind != "str" or text is None):
                self.page.put(self.row, column, "", "uncalculated")
                return
            self.results[self.row, column] = value
        if form.date and isinstance(value, float):
            value = day_text(self.book.first_day, value)
        self.page.put_formatted(self.row, column, value, form, "struck" if struck else None)

    def _settings(self, root: Element) -> None:
        """Take in what stands around the cells."""
        for columns in root.iterfind("{*}cols/*"):
            width = columns.get("width")
            if columns.get("hidden") in _TRUE or (width and float(width) * POINTS_PER_DIGIT < LEGIBLE_POINTS):
                self.page.hidden_columns.append((int(columns.get("min", 1)) - 1, int(columns.get("max", 0))))
        for merge in root.iterfind("{*}mergeCells/*"):
            area = area_of(merge.get("ref", ""))
            self.page.looks.merged[area.first] = area.last
        if any(map(_awaits_calculation, root.iterfind("{*}sheetCalcPr"))):
            self.trust = "pending"
        for formatting in root.iterfind(".//{*}conditionalFormatting"):
            self._rules(formatting)
        for printed in root.iterfind("{*}headerFooter"):
            pages = {"odd": "1", "even": printed.get("differentOddEven"), "first": printed.get("differentFirst")}
            for which in (which for which, used in pages.items() if used in _TRUE):
                for part in ("Header", "Footer"):
                    self.page.header_or_footer(_with_line_breaks(printed.findtext(f"{{*}}{which}{part}", "")))

    def _rules(self, formatting: Element) -> None:
        """Take the rules that strike cells through or hide them. Those of Excel 2010 carry their own changes."""
        for rule in formatting.iterfind("{*}cfRule"):
            change = self.book.changes.get(rule.get("dxfId", ""), rule.find("{*}dxf"))
            if change is None:
                continue
            struck = _is_struck(change.find("{*}font"))
            hides = any(number_format(x.get("formatCode", "")).shown(1).unseen for x in change.iterfind("{*}numFmt"))
            cells = (formatting.get("sqref") or formatting.findtext("{*}sqref", "")).split()
            if not cells or not (struck or hides):
                continue
            areas = [area_of(reference) for reference in cells]
            origin = areas[0].first
            formulas = [x.text or "" for x in (*rule.iterfind("{*}formula"), *rule.iterfind("{*}f"))]
            if rule.get("type") == "cellIs":
                formulas = [comparison(origin, _SIGNS.get(rule.get("operator", ""), ""), formulas)]
            self.page.rules.append(Rule(areas, next(iter(formulas), ""), origin, "struck" if struck else "unseen"))

    def _comments(self, path: str) -> None:
        """Take the notes, and the threaded comments in place of the notes that stand in for them."""
        for root in self.book.package.linked(path, "comments"):
            for comment in root.iterfind(".//{*}comment"):
                text = "".join(x.text or "" for x in comment.iterfind(".//{*}t"))
                self.page.comment(*area_of(comment.get("ref", "")).first, _with_line_breaks(text))
        threads = defaultdict(list)
        for root in self.book.package.linked(path, "threadedComment"):
            for comment in root.iterfind("{*}threadedComment[@ref]"):
                threads[cell_of(comment.get("ref", ""))].append(comment.findtext("{*}text", ""))
        for at, texts in threads.items():
            self.page.comment(*at, " ".join(texts))


def _paragraph(paragraph: Element) -> str:
    """Give the text of a paragraph in a box. A change of font begins a new run, even inside a word."""
    return "".join(" " if run.tag.endswith("}br") else run.findtext("{*}t", "") for run in paragraph)


def day_text(first_day: datetime, days: float) -> str:
    """A date is text, so that it can never pass for a reading."""
    try:
        return re.sub(" 00:00:00$", "", str(first_day + timedelta(seconds=round(days * 86400))))
    except (OverflowError, ValueError):
        return "########"


def first_day(from_1904: bool) -> datetime:
    return datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30")


def xlsx_pages(package: Package, path: str) -> list[Page]:
    """Read the worksheets of the workbook at `path`."""
    root = package.root(path)
    if not root.tag.endswith("}workbook"):
        raise ValueError("it is neither xlsx nor ods")
    styles = next(package.linked(path, "styles"), Element("none"))
    book = _Book(
        package,
        strings=[_string(item) for table in package.linked(path, "sharedStrings") for item in table.iterfind("{*}si")],
        styles={str(i): style for i, style in enumerate(_styles(styles))},
        changes={str(i): change for i, change in enumerate(styles.iterfind("{*}dxfs/*"))},
        first_day=first_day(any(x.get("date1904") in _TRUE for x in root.iterfind("{*}workbookPr"))),
        awaits_calculation=any(map(_awaits_calculation, root.iterfind("{*}calcPr"))),
    )
    links = package.links(path)
    pages = []
    for sheet in root.iterfind("{*}sheets/*"):
        link = next(link for name, link in sheet.items() if name.endswith("}id"))
        # A module of macros is listed as a sheet that leads nowhere.
        if link and links[link].kind == "worksheet":
            page = Page(sheet.get("name", ""), sheet.get("state", "visible") != "visible")
            pages.append(_Sheet(book, page).read(links[link].path))
    return pages
