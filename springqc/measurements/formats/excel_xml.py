"""The XML of Excel 2003, which is often named .xls."""

import re
from xml.etree.ElementTree import Element

from springqc.measurements.formats.conditions import Rule, comparison
from springqc.measurements.formats.grid import MAX_COLUMNS, MAX_ROWS, At
from springqc.measurements.formats.markup import attributes, is_too_small
from springqc.measurements.formats.number_formats import number_format
from springqc.measurements.formats.page import Page, Trust
from springqc.measurements.formats.references import Area, letters_of

#: The formats that are given by name, where they change what a number means.
_NAMED_FORMATS = {"Percent": "0%", "Yes/No": '"Yes";"Yes";"No"', "True/False": '"True";"True";"False"'}
_SIGNS = {
    "Between": "between",
    "NotBetween": "outside",
    "Equal": "=",
    "NotEqual": "<>",
    "Greater": ">",
    "Less": "<",
    "GreaterOrEqual": ">=",
    "LessOrEqual": "<=",
}
#: A reference such as R2C4 or RC[-1], or a text, inside which nothing is one.
_REFERENCE = re.compile(r'"[^"]*"|\bR(?:(\d+)|\[(-?\d+)\])?C(?:(\d+)|\[(-?\d+)\])?(?!\w)')


def excel_xml_pages(root: Element) -> list[Page]:
    styles = _styles(root)
    trust: Trust = "unknown"
    if root.find("{*}ExcelWorkbook/{*}Uncalced") is not None:
        trust = "pending"
    # Excel itself always notes the size of its window.
    elif root.find("{*}ExcelWorkbook/{*}WindowHeight") is not None:
        trust = "calculated"
    return [_Sheet(styles, trust).read(sheet) for sheet in root.iterfind("{*}Worksheet")]


def _styles(root: Element) -> dict[str | None, dict[str, str]]:
    """Give each style's properties by its id, with those that it inherits."""
    styles: dict[str | None, dict[str, str]] = {}
    for style in root.iterfind("{*}Styles/*"):
        about = attributes(style)
        inherited = dict(styles.get(about.get("Parent"), {}))
        # A font or a format of its own replaces the inherited one as a whole.
        for element, attribute in (("Font", "StrikeThrough"), ("NumberFormat", "Format")):
            if style.find(f"{{*}}{element}") is not None:
                inherited.pop(attribute, None)
        styles[about.get("ID", "")] = inherited | attributes(*style)
    return styles


class _Sheet:
    def __init__(self, styles: dict[str | None, dict[str, str]], trust: Trust) -> None:
        self.styles = styles
        self.trust: Trust = trust
        self.page = Page()
        self.column_styles: dict[int, str] = {}

    def read(self, sheet: Element) -> Page:
        self.page.name = attributes(sheet).get("Name", "")
        self.page.hidden = "Hidden" in sheet.findtext(".//{*}Visible", "")
        self._columns(sheet)
        row = -1
        for element in sheet.iterfind("{*}Table/{*}Row"):
            about = attributes(element)
            row = int(about.get("Index", row + 2)) - 1
            if about.get("Hidden") == "1" or is_too_small(about.get("Height")):
                self.page.looks.hidden_rows.add(row)
            self._row(row, element)
            row += int(about.get("Span", 0))
        for printed in sheet.iterfind("{*}WorksheetOptions/{*}PageSetup/*"):
            self.page.header_or_footer(attributes(printed).get("Data", ""))
        for formatting in sheet.iterfind("{*}ConditionalFormatting"):
            self._rules(formatting)
        return self.page

    def _columns(self, sheet: Element) -> None:
        end = 0
        for about in map(attributes, sheet.iterfind("{*}Table/{*}Column")):
            start = int(about.get("Index", end + 1)) - 1
            end = start + 1 + int(about.get("Span", 0))
            if about.get("Hidden") == "1" or is_too_small(about.get("Width")):
                self.page.hidden_columns.append((start, end))
            if "StyleID" in about:
                self.column_styles |= dict.fromkeys(range(start, end)[:MAX_COLUMNS], about["StyleID"])

    def _row(self, row: int, element: Element) -> None:
        column = -1
        for cell in element.iterfind("{*}Cell"):
            about = attributes(cell)
            column = int(about.get("Index", column + 2)) - 1
            style = about.get("StyleID") or attributes(element).get("StyleID") or self.column_styles.get(column)
            self._cell((row, column), cell, self.styles.get(style or "Default", {}))
            for note in cell.iterfind("{*}Comment"):
                self.page.comment(row, column, "".join(note.itertext()))
            down = int(about.get("MergeDown", 0))
            across = int(about.get("MergeAcross", 0))
            if down or across:
                self.page.looks.merged[row, column] = (row + down, column + across)
            column += across

    def _cell(self, at: At, cell: Element, style: dict[str, str]) -> None:
        data = cell.find("{*}Data")
        kind = None if data is None else attributes(data).get("Type")
        value: float | str = "" if data is None else "".join(data.itertext())
        if kind == "Boolean":
            value = str(value == "1")
        elif kind == "Number" and str(value).strip():
            value = float(value)
        if "Formula" in attributes(cell):
            if value == "" and kind != "String":
                self.page.put(*at, "", "uncalculated")
                return
            self.page.formula(at, value, self.trust)
        code = style.get("Format", "")
        struck = style.get("StrikeThrough") == "1" or cell.find("{*}Data//{*}S") is not None
        self.page.put_formatted(*at, value, number_format(_NAMED_FORMATS.get(code, code)), "struck" if struck else None)

    def _rules(self, formatting: Element) -> None:
        for condition in formatting.iterfind("{*}Condition"):
            style = attributes(*condition.iterfind("{*}Format")).get("Style", "")
            if not re.search(r"line-through(?!\s*:\s*none)", style):
                continue
            areas = [_area(reference) for reference in formatting.findtext("{*}Range", "").split(",")]
            origin = areas[0].first
            formulas = [_with_letters(condition.findtext(f"{{*}}Value{i}", ""), origin) for i in (1, 2)]
            # With two values and no qualifier, the cell must lie between them.
            sign = _SIGNS.get(condition.findtext("{*}Qualifier", "Between" if formulas[1] else ""))
            self.page.rules.append(Rule(areas, comparison(origin, sign, formulas) if sign else formulas[0], origin))


def _area(reference: str) -> Area:
    """Read a range such as R2C2:R9C4, or whole columns such as C2."""
    rows = [int(number) - 1 for number in re.findall(r"R(\d+)", reference)] or [0, MAX_ROWS]
    columns = [int(number) - 1 for number in re.findall(r"C(\d+)", reference)] or [0, MAX_COLUMNS]
    return Area((rows[0], columns[0]), (rows[-1], columns[-1]))


def _with_letters(formula: str, origin: At) -> str:
    """Write a formula's references with letters for the columns.

    >>> _with_letters('RC4="RC"', (1, 0)), _with_letters("R1C[1]", (1, 0))
    ('$D2="RC"', 'B$1')
    """

    def reference(found: re.Match[str]) -> str:
        if found[0].startswith('"'):
            return found[0]
        row, down, column, across = found.groups()
        letters = f"${letters_of(int(column) - 1)}" if column else letters_of(origin[1] + int(across or 0))
        return letters + (f"${row}" if row else str(origin[0] + 1 + int(down or 0)))

    return _REFERENCE.sub(reference, formula)
