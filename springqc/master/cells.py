"""What one cell of a master says, and how a value is written into one. What could mean two things is an error."""

import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from springqc.base.config import parse_toml
from springqc.base.errors import InputError
from springqc.base.messages import Action, Message
from springqc.master.entries import ATTRIBUTE, FROM_STANDARD, PART, characteristic_of, inline, is_the_same, plain
from springqc.master.headers import Meaning
from springqc.measurements.formats.grid import text_of
from springqc.measurements.options import Mark
from springqc.part.notation import decimal_marks, number, parse_limits, unit_symbol
from springqc.part.quantities import KeyPath, quantity

#: Begins a cell whose value is written as in a part file, since it would otherwise be read as something else.
AS_TOML = "toml:"

_TEXTS = {
    *("part", "revision", "description", "drawing", "customer_part", "material_grade", "form", "length", "force"),
    *("rate", "kind", "coiling", "material", "ends", "surface", "steel", "wire_grade", "condition", "hand", "standard"),
    *("table", "reading", "agreed", "rounding", "acceptance", "level", "method", "loading", "class", "unit", "per"),
}
_WORDS = ("difference", "conforming", "nonconforming", "characteristics")
_NUMBERS = ("lengths", "band", "working_lengths")
_FLAGS = ("attribute", "guided", "shot_peened")
_YES_OR_NO = dict.fromkeys(("yes", "true", "1"), True) | dict.fromkeys(("no", "false", "0"), False)
_IN_PLACE_OF_LIMITS = {"standard": FROM_STANDARD, "{}": FROM_STANDARD, "ok/nok": ATTRIBUTE, "attribute": ATTRIBUTE}
#: The keys that have one unit only, which their header may state.
_FIXED_UNITS = {
    "%": ("aql", "ceiling"),
    "MPa": ("shear_modulus", "elastic_modulus", "tensile_strength"),
    "°C": ("temperature",),
}

_FIGURE = re.compile(r"\d+(?:[.,]\d+)*|[.,]\d+")
_TWO_READINGS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SIGNED = re.compile(r"([-+−]?)([\d.,]*\d)")
_ERROR_VALUE = re.compile(r"#[A-ZÄÖÜ/0]{2,}[!?]|#N/A|#NV|#{3,}|Err:\d{3}")
_MONTH = "(?:jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
_DATE = re.compile(
    rf"(?i)(?:19|20)\d\d-[01]\d-[0-3]\d(?: [\d:]+)?|\d\d?([./])\d\d?\1(?:19|20)\d\d"
    rf"|\d\d?[-. ]+{_MONTH}|{_MONTH}[- ]\d\d"
)
_SHORTENED = re.compile(r"\d[.,]\d+[eE]\+\d\d|\de\+\d\d")
#: What a spreadsheet would turn into a formula, a date or another number, with any apostrophes before it.
_FRAGILE = re.compile(r"['\s]*[-=+@]|'*(?:\d+ ?[-/:] ?[\d/:-]+|0\d+|\d+[.,]\d*0|\d+[eE]\d+|\d{12,})$")
_SET_THE_MARK = Action("action.master-decimal", "give the decimal mark with --decimal", "choose the decimal mark above")


class Marks(NamedTuple):
    """How a figure such as 1.250 is read, where its own cell does not show that."""

    #: The decimal mark that the user has named.
    told: Mark | None = None
    #: Whether the sheet shows that its decimal mark is the point. A comma is never taken on trust.
    trusts_points: bool = False


def marks_in(cells: Iterable[tuple[KeyPath, object]], separator: str = "", told: Mark | None = None) -> Marks:
    texts = {cell for path, cell in cells if isinstance(cell, str) and not _is_text(path)}
    found = decimal_marks([figure for text in texts for figure in _FIGURE.findall(text)])
    return Marks(told, found == {"."} or (not found and separator == ","))


def guarded(text: str, always: bool) -> str:
    """Put the apostrophe before a text that a spreadsheet would change. A workbook's text cells need none."""
    return f"'{text}" if _FRAGILE.match(text) and (always or text.startswith("'")) else text


def typed_text(cell: object) -> str:
    """Give a cell's text without what only kept it a text.

    >>> typed_text("'10-12"), typed_text('="0012"'), typed_text(7.0)
    ('10-12', '0012', '7')
    """
    text = text_of(cell)
    if found := re.fullmatch(r'="([^"]*)"', text):
        return found[1]
    return text[1:] if text.startswith("'") and _FRAGILE.match(text) else text


def looks_like_limits(cell: object) -> bool:
    """Say whether a cell can be nothing but a characteristic's. A range such as 10-12 could be a shelf's number."""
    text = typed_text(cell)
    if text.upper() == ATTRIBUTE:
        return True
    with suppress(ValueError):
        parse_limits(text)
        return not re.fullmatch(r"\w*\W?\d+ ?[-/] ?\d+", text)
    return False


def _is_text(path: KeyPath) -> bool:
    if path[0] == "sampling":
        return path[1] == "level"
    is_a_size = path[0] != "units" and path[-1] in ("length", "force", "rate")
    return path[-1] in _WORDS or (path[-1] in _TEXTS and not is_a_size and path != ("table",))


def value_of(cell: object, meaning: Meaning, marks: Marks) -> Any:
    """Read a cell that holds something. Raises ValueError, which says what is wrong."""
    text = typed_text(cell)
    path = meaning.path
    key = path[1] if path[0] == "sampling" else path[-1]
    if _ERROR_VALUE.fullmatch(text):
        raise ValueError(
            Message("master.error-value", '"{text}" is a formula\'s error; type what is meant, as text', text=text)
        )
    if text.startswith(AS_TOML):
        return _from_toml(text.removeprefix(AS_TOML))
    if key == "limits":
        return _limits(cell, meaning.unit, marks)
    if path == PART or not _is_text(path):
        _check_not_converted(text, is_a_name=path == PART)
    if text.startswith("{") and (not _is_text(path) or (characteristic_of(path) and key == "description")):
        return _from_toml(text)
    if key in _FLAGS:
        return _YES_OR_NO.get(text.casefold(), text)
    if key in _WORDS:
        return [word.strip() for word in text.split(";")]
    if _is_text(path):
        return " ".join(text.split())
    unit = "" if key in _FIXED_UNITS.get(meaning.unit, ()) else meaning.unit
    if key in _NUMBERS and isinstance(cell, str):
        return [_figure(piece.strip(), unit, marks) for piece in text.split(";")]
    # A workbook's number has no marks to mistake.
    return _figure(text, unit, Marks(".") if isinstance(cell, float) else marks)


def _from_toml(text: str) -> Any:
    with suppress(InputError):
        data = parse_toml(f"value = {text}", "")
        if len(data) == 1:
            return data["value"]
    raise ValueError(Message("master.no-toml", "it is not written as in a part file, such as { n = 20, ac = 1 }"))


def _check_not_converted(text: str, is_a_name: bool = False) -> None:
    if _DATE.fullmatch(text) or (is_a_name and _SHORTENED.fullmatch(text)):
        raise ValueError(
            Message(
                "master.converted",
                'a spreadsheet seems to have made "{text}" out of what was typed; format the column as text, and '
                "type it again",
                text=text,
            )
        )


def _limits(cell: object, unit: str, marks: Marks) -> str:
    text = " ".join(typed_text(cell).split())
    if text.casefold() in _IN_PLACE_OF_LIMITS:
        return _IN_PLACE_OF_LIMITS[text.casefold()]
    _check_not_converted(text)
    if isinstance(cell, float) or _SIGNED.fullmatch(text):
        raise ValueError(
            Message(
                "master.figure-alone",
                '"{text}" is a figure alone, and no limits. A spreadsheet makes one out of a text such as +0.5/-0.2; '
                'format the column as text, and type the limits as in "290 +3/-2" or "max 1.5"',
                text=text,
            )
        )
    text = _with_one_reading(text, marks)
    notation = parse_limits(text)
    _check_one_unit(notation.unit, unit)
    return text if notation.unit or notation.in_percent or not unit else f"{text} {unit}"


def _figure(text: str, unit: str, marks: Marks) -> object:
    text = _with_one_reading(text, marks)
    if not (found := _SIGNED.fullmatch(text)):
        if unit and (own := quantity(text)):
            _check_one_unit(own[1], unit)
            return text if own[1] else f"{own[0]:f} {unit}"
        return text
    size = number(found[2])
    if found[1] in ("-", "−"):
        size = -size
    if unit:
        return f"{size:f} {unit}"
    return Decimal(size) if "." in f"{size:f}" else int(size)


def _check_one_unit(in_cell: str, in_header: str) -> None:
    if in_cell and in_header and in_cell != unit_symbol(in_header):
        raise ValueError(
            Message(
                "master.two-units",
                "the cell is in {in_cell}, and its header says {in_header}; give it in one unit",
                in_cell=in_cell,
                in_header=in_header,
            )
        )


def _with_one_reading(text: str, marks: Marks) -> str:
    """Write each figure that could have a decimal mark or a thousands mark so that it has one reading.

    >>> _with_one_reading("1.250 ±50", Marks(",")), _with_one_reading("1,250 ±0,010", Marks())
    ('1250 ±50', '1,250 ±0,010')
    """
    if decimal_marks(_FIGURE.findall(text)):
        return text

    def settled(found: re.Match[str]) -> str:
        figure = found[0]
        if not _TWO_READINGS.fullmatch(figure):
            return figure
        whole = re.sub(r"\D", "", figure)
        decimal = figure.replace(",", ".")
        if marks.told:
            return decimal if marks.told in figure else whole
        if marks.trusts_points and "." in figure:
            return figure
        raise ValueError(
            Message(
                "master.thousands",
                '"{text}" could be {whole} or {decimal}; write it with no thousands mark, or {remedy}',
                text=figure,
                whole=whole,
                decimal=decimal,
                remedy=_SET_THE_MARK,
            )
        )

    return _FIGURE.sub(settled, text)


def cell_for(value: object, path: KeyPath, marks: Marks) -> str:
    """Write a value so that it is read back as it is."""
    text = plain(value)
    with suppress(ValueError):
        if text and text.isprintable() and is_the_same(value_of(guarded(text, False), Meaning(path), marks), value):
            return text
    return f"{AS_TOML} {inline(value)}"
