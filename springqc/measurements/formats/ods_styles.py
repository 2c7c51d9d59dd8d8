"""The styles of an OpenDocument spreadsheet, as far as they change what a cell shows."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from springqc.measurements.formats.conditions import comparison
from springqc.measurements.formats.grid import At
from springqc.measurements.formats.markup import attributes, is_too_small, name_of
from springqc.measurements.formats.number_formats import Condition, NumberFormat, Section
from springqc.measurements.formats.references import cell_of

_NUMBER_STYLES = ("number-style", "percentage-style", "currency-style", "text-style")
_DIGITS = ("number", "scientific-number", "fraction", "text-content")
_SIGN = "(!=|[<>]=?|=)"
#: The fields of a page header, as Excel's codes for them. Any other field is a date or a name, and is dropped.
_FIELDS = {"page-number": "&P", "page-count": "&N", "s": " ", "tab": " ", "line-break": " "}


class StrikingCondition(NamedTuple):
    """When a conditional format strikes a cell through."""

    formula: str
    origin: At


class CellStyle(NamedTuple):
    struck: bool
    #: None where the style has no number format of its own.
    form: NumberFormat | None
    conditions: tuple[StrikingCondition, ...]


class Styles:
    def __init__(self, roots: list[Element]) -> None:
        def named(*kinds: str) -> dict[str, Element]:
            found = (x for root in roots for kind in kinds for x in root.iterfind(f"*/{{*}}{kind}"))
            return {attributes(element).get("name", ""): element for element in found}

        self._styles = named("style")
        self._numbers = named(*_NUMBER_STYLES)
        self._master_pages = named("master-page")
        self._cells: dict[str, CellStyle] = {}

    def properties(self, name: str | None) -> dict[str, str]:
        """Give a style's attributes and properties, with those that it inherits."""
        found: dict[str, str] = {}
        seen = set()
        while name is not None and name in self._styles and name not in seen:
            seen.add(name)
            own = attributes(self._styles[name], *self._styles[name])
            found = own | found
            name = own.get("parent-style-name")
        return found

    def hides(self, about: dict[str, str]) -> bool:
        """Say whether the row or column with these attributes cannot be seen."""
        style = self.properties(about.get("style-name"))
        flat = is_too_small(style.get("row-height")) and style.get("use-optimal-row-height") != "true"
        return about.get("visibility", "visible") != "visible" or flat or is_too_small(style.get("column-width"))

    def cell(self, name: str) -> CellStyle:
        if name not in self._cells:
            number = self._numbers.get(self.properties(name).get("data-style-name", ""))
            form = None if number is None else self._number_format(number)
            self._cells[name] = CellStyle(self._is_struck(name), form, tuple(self._conditions(name)))
        return self._cells[name]

    def _is_struck(self, name: str | None) -> bool:
        return self.properties(name).get("text-line-through-style", "none") != "none"

    def _conditions(self, name: str) -> Iterator[StrikingCondition]:
        for about in map(attributes, self._styles[name].iterfind("{*}map") if name in self._styles else ()):
            if self._is_struck(about.get("apply-style-name")):
                origin = cell_of(about.get("base-cell-address", "A1").rpartition(".")[2])
                yield StrikingCondition(_formula(about.get("condition", ""), origin), origin)

    def _number_format(self, style: Element) -> NumberFormat:
        sections = []
        for about in map(attributes, style.iterfind("{*}map")):
            found = re.fullmatch(rf"value\(\) ?{_SIGN} ?([-+]?[\d.]+)", about.get("condition", ""))
            if found and (other := self._numbers.get(about.get("apply-style-name", ""))) is not None:
                sections.append(_section(other, Condition(found[1].replace("!=", "<>"), float(found[2]))))
        own = _section(style, None)
        return NumberFormat((*sections, own), hides_text=name_of(style) == "text-style" and not own.has_digits)

    def headers_and_footers(self, table_style: str | None) -> Iterator[str]:
        """Give what is printed on the pages of a table, in Excel's codes."""
        for part in self._master_pages.get(self.properties(table_style).get("master-page-name", "Default"), ()):
            if name_of(part).startswith(("header", "footer")) and attributes(part).get("display") != "false":
                yield from map(_printed, part.iterfind(".//{*}p"))


def _section(style: Element, condition: Condition | None) -> Section:
    texts = [""]
    divisor = 1.0
    for part in style:
        if name_of(part) in _DIGITS:
            texts.append("")
            divisor = float(attributes(part).get("display-factor", divisor)) or 1
        elif name_of(part) in ("text", "currency-symbol"):
            texts[-1] += part.text or ""
    return Section(
        before=texts[0],
        after="".join(texts[1:]),
        has_digits=len(texts) > 1,
        percent=name_of(style) == "percentage-style",
        divisor=divisor,
        condition=condition,
    )


def _formula(condition: str, origin: At) -> str:
    """Write a style's condition as Excel would.

    >>> _formula('is-true-formula([.$D2]="x")', (1, 0)), _formula("cell-content()!=8", (1, 0))
    ('($D2="x")', 'A2<>(8)')
    """
    condition = re.sub(r"\[\.([$A-Z\d]+)\]", r"\1", condition.removeprefix("of:"))
    if found := re.fullmatch(rf"cell-content\(\) ?{_SIGN}(.+)", condition):
        return comparison(origin, found[1].replace("!=", "<>"), [found[2]])
    if found := re.fullmatch(r"cell-content-is-(not-)?between\(([^,]+),([^,]+)\)", condition):
        return comparison(origin, "outside" if found[1] else "between", [found[2], found[3]])
    return condition.removeprefix("is-true-formula")


def _printed(element: Element) -> str:
    if name_of(element) not in ("p", "span", "a"):
        return _FIELDS.get(name_of(element), "")
    text = (element.text or "").replace("&", "&&")
    return text + "".join(_printed(child) + (child.tail or "").replace("&", "&&") for child in element)
