"""OpenDocument's spreadsheet, packed as ods or as one XML document."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element

from springqc.measurements.formats.conditions import Rule
from springqc.measurements.formats.grid import At, Flaw, check_size
from springqc.measurements.formats.markup import attributes, name_of
from springqc.measurements.formats.number_formats import NumberFormat, Section, Shown, as_displayed
from springqc.measurements.formats.ods_styles import CellStyle, StrikingCondition, Styles
from springqc.measurements.formats.page import Page, Trust
from springqc.measurements.formats.references import Area

#: The programs that work formulas out before they save them, as a file names its maker.
_SPREADSHEETS = re.compile("(?i)office|calligra|gnumeric")
_ERROR = re.compile(r"#[^\W\d]|\w+:\d{3}$")


def _below(parent: Element, *names: str) -> Iterator[Element]:
    """Give the children of these names, also where they are grouped."""
    for child in parent:
        if name_of(child) in names:
            yield child
        elif name_of(child).endswith(("-group", "-rows", "-columns")):
            yield from _below(child, *names)


def _text(paragraphs: Iterator[Element]) -> str:
    lines = []
    for paragraph in paragraphs:
        for gap in (x for x in paragraph.iter() if name_of(x) in ("s", "tab", "line-break")):
            gap.text = " "
        lines.append("".join(paragraph.itertext()))
    return "\n".join(lines)


def ods_pages(content: Element, others: list[Element]) -> list[Page]:
    """Read the tables of `content`. `others` are the parts with the shared styles and the file's description."""
    roots = [*others, content]
    styles = Styles(roots)
    calculated = any(_SPREADSHEETS.search(root.findtext("{*}meta/{*}generator", "")) for root in roots)
    return [
        _Table(styles, "calculated" if calculated else "unknown").read(table)
        for table in content.iterfind(".//{*}spreadsheet/{*}table")
    ]


class _Table:
    def __init__(self, styles: Styles, trust: Trust) -> None:
        self.styles = styles
        self.trust: Trust = trust
        self.page = Page()
        #: Where each stretch of columns ends, and the style of its cells that name none.
        self.column_ends: list[int] = []
        self.column_styles: list[str] = []
        self.ruled: dict[StrikingCondition, list[Area]] = defaultdict(list)

    def read(self, table: Element) -> Page:
        style = attributes(table).get("style-name")
        self.page.name = attributes(table).get("name", "")
        self.page.hidden = self.styles.properties(style).get("display") == "false"
        self._columns(table)
        rows = range(0)
        for element in _below(table, "table-row"):
            rows = range(rows.stop, rows.stop + int(attributes(element).get("number-rows-repeated", 1)))
            self._row(rows, element)
        self.page.rules = [Rule(areas, x.formula, x.origin) for x, areas in self.ruled.items()]
        for shapes in table.iterfind("{*}shapes"):
            self._boxes(shapes)
        for code in self.styles.headers_and_footers(style):
            self.page.header_or_footer(code)
        return self.page

    def _columns(self, table: Element) -> None:
        start = 0
        for about in map(attributes, _below(table, "table-column")):
            end = start + int(about.get("number-columns-repeated", 1))
            if self.styles.hides(about):
                self.page.hidden_columns.append((start, end))
            self.column_ends.append(end)
            self.column_styles.append(about.get("default-cell-style-name", ""))
            start = end
        self.column_styles.append("")

    def _row(self, rows: range, element: Element) -> None:
        filled = self.page.filled
        about = attributes(element)
        columns = range(0)
        for cell in element:
            columns = range(columns.stop, columns.stop + int(attributes(cell).get("number-columns-repeated", 1)))
            self._cells(rows, columns, cell, about.get("default-cell-style-name"))
        if self.page.filled > filled and self.styles.hides(about):
            self.page.looks.hidden_rows.update(rows)

    def _cells(self, rows: range, columns: range, cell: Element, row_style: str | None) -> None:
        """Take one element, which stands for a cell in each of these rows and columns."""
        about = attributes(cell)
        value = _value(cell, about)
        if value != "" or "formula" in about:
            check_size(self.page.name, len(rows), len(columns))
            for at in product(rows, columns):
                column_style = self.column_styles[bisect_right(self.column_ends, at[1])]
                self._put(at, value, cell, self.styles.cell(about.get("style-name") or row_style or column_style))
        for note in cell.iterfind("{*}annotation"):
            self.page.comment(rows.start, columns.start, _text(note.iterfind(".//{*}p")))
        self._boxes(cell)
        down = int(about.get("number-rows-spanned", 1)) - 1
        across = int(about.get("number-columns-spanned", 1)) - 1
        if down or across:
            self.page.looks.merged[rows.start, columns.start] = (rows.start + down, columns.start + across)

    def _put(self, at: At, value: float | str, cell: Element, style: CellStyle) -> None:
        about = attributes(cell)
        if "formula" in about:
            if "value-type" not in about and cell.find("{*}p") is None:
                self.page.put(*at, "", "uncalculated")
                return
            self.page.formula(at, value, self.trust)
        spans = (attributes(span).get("style-name", "") for span in cell.iterfind("{*}p//{*}span"))
        flaw: Flaw | None = None
        if style.struck or any(self.styles.cell(name).struck for name in spans):
            flaw = "struck"
        elif name_of(cell) == "covered-table-cell":
            flaw = "unseen"
        if isinstance(value, str):
            self.page.put_formatted(*at, value, style.form or NumberFormat(), flaw)
        else:
            self.page.put_shown(*at, value, _shown(value, cell, style.form), flaw)
            if re.fullmatch(r"0\d+", shown := _text(cell.iterfind("{*}p"))):
                self.page.looks.digits[at] = len(shown)
        for condition in style.conditions:
            self.ruled[condition].append(Area(at, at))

    def _boxes(self, anchor: Element) -> None:
        """Take the text of the shapes that hang on a cell or on the table, but not that of a chart."""
        for shape in anchor:
            if "drawing" in shape.tag and shape.find(".//{*}object") is None:
                self.page.box(_text(shape.iterfind(".//{*}p")))


def _value(cell: Element, about: dict[str, str]) -> float | str:
    kind = about.get("value-type")
    # Older programs save a formula's error as the number 0.
    is_error = "formula" in about and _ERROR.match(_text(cell.iterfind("{*}p")))
    if kind in ("float", "percentage", "currency") and not is_error:
        return float(about["value"])
    if kind == "boolean":
        return about.get("boolean-value", "").capitalize()
    return about.get("date-value") or _text(cell.iterfind("{*}p")) or about.get("string-value", "")


def _shown(value: float, cell: Element, form: NumberFormat | None) -> Shown:
    """Give a number as its format shows it, or else as the text that was saved with it does."""
    if form is not None and not form.is_plain:
        return form.shown(value)
    if attributes(cell).get("value-type") == "percentage":
        return Section(percent=True).shown(value)
    text = _text(cell.iterfind("{*}p"))
    if form is not None or not text.strip("-0123456789.,"):
        return Shown(value)
    return as_displayed(value, text) or Section(after=text.lstrip("-+−0123456789.,' \xa0")).shown(value)
