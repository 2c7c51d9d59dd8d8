"""What xlrd passes over in an xls sheet: formulas, text boxes, page headers and conditional formats ([MS-XLS])."""

from collections.abc import Iterator
from struct import unpack_from
from typing import NamedTuple

import xlrd
from xlrd import biffh, formula

from springqc.measurements.formats.conditions import Rule, comparison
from springqc.measurements.formats.grid import At
from springqc.measurements.formats.page import Page, Trust
from springqc.measurements.formats.references import Area

#: The version of the format since Excel 97. Before it there were no conditional formats, and boxes had another form.
_BIFF8 = 80
_RECALC_ID = 0x01C1
#: The flags of a formula. A spreadsheet sets both on one such as NOW(), whose stored result is good all the same.
_ALWAYS_CALCULATE = 0x1
_CALCULATE_ON_LOAD = 0x2
#: The objects that are drawn with text: rectangle, oval, text box, polygon, edit box, label and any other shape.
_BOXES = frozenset({0x02, 0x03, 0x06, 0x09, 0x0D, 0x0E, 0x1E})
#: The comparisons of a conditional format, by their numbers.
_SIGNS = dict(enumerate(("between", "outside", "=", "<>", ">", "<", ">=", "<="), 1))
#: The flags that say which changes a conditional format has.
_HAS_NUMBER_FORMAT = 1 << 25
_HAS_FONT = 1 << 26
#: In a font's style, the bit for struck through. In the font's list of what stays unchanged, the same bit.
_STRUCK = 0x80


class _Record(NamedTuple):
    code: int
    data: bytes


def _records(book: xlrd.Book, position: int) -> Iterator[_Record]:
    """Give the records of the stream that begins at `position`, without those of the charts inside it."""
    depth = 0
    while position + 4 <= len(book.mem):
        code, length = unpack_from("<HH", book.mem, position)
        position += 4 + length
        if code in biffh.bofcodes:
            depth += 1
        elif code == biffh.XL_EOF:
            depth -= 1
        elif depth == 1:
            yield _Record(code, book.mem[position - length : position])
        if depth <= 0:
            return


def was_calculated(book: xlrd.Book) -> bool:
    """Say whether the workbook names the program that last worked its formulas out."""
    return any(code == _RECALC_ID and any(data[4:8]) for code, data in _records(book, book.base))


def read_records(book: xlrd.Book, sheet: xlrd.sheet.Sheet, page: Page, calculated: bool) -> None:
    """Add to `page` what xlrd does not give. The book must have been opened on demand, so that it keeps its bytes."""
    usual: Trust = "calculated" if calculated else "unknown"
    is_box = False
    areas: list[Area] = []
    # xlrd has no public name for where a sheet begins.
    records = _records(book, book._sh_abs_posn[sheet.number])
    for code, data in records:
        if code == biffh.XL_UNCALCED:
            usual = "pending"
        elif code == biffh.XL_FORMULA:
            row, column, flags = unpack_from("<HH10xH", data)
            page.formula((row, column), sheet.cell_value(row, column), _trust(flags, usual))
        elif code in (biffh.XL_HEADER, biffh.XL_FOOTER) and data:
            page.header_or_footer(_header(book, data))
        elif book.biff_version < _BIFF8:
            continue
        elif code == biffh.XL_OBJ:
            is_box = int.from_bytes(data[4:6], "little") in _BOXES
        elif code == biffh.XL_TXO and is_box:
            page.box(_box_text(data, records))
        elif code == biffh.XL_CONDFMT:
            areas = _areas(data)
        elif code == biffh.XL_CF and areas and _strikes(data):
            origin = areas[0].first
            page.rules.append(Rule(areas, _condition(book, data, origin), origin))


def _trust(flags: int, usual: Trust) -> Trust:
    if not flags & _CALCULATE_ON_LOAD or usual == "pending":
        return usual
    return usual if flags & _ALWAYS_CALCULATE else "pending"


def _header(book: xlrd.Book, data: bytes) -> str:
    try:
        if book.biff_version < _BIFF8:
            return str(biffh.unpack_string(data, 0, book.encoding, lenlen=1))
        return str(biffh.unpack_unicode(data, 0, lenlen=2))
    except (IndexError, UnicodeError):
        # Some programs write it in the form of another version.
        return data.replace(b"\0", b"")[1:].decode("latin-1")


def _box_text(data: bytes, records: Iterator[_Record]) -> str:
    """Read a box's text from the records that continue it. The first byte of each tells its encoding."""
    (length,) = unpack_from("<H", data, 10)
    text = b""
    while len(text) < 2 * length:
        more = next(records).data
        text += more[1:] if more[0] else more[1:].decode("latin-1").encode("utf-16-le")
    return text.decode("utf-16-le", errors="replace")


def _areas(data: bytes) -> list[Area]:
    (count,) = unpack_from("<H", data, 12)
    corners = (unpack_from("<4H", data, 14 + 8 * i) for i in range(count))
    return [Area((top, left), (bottom, right)) for top, bottom, left, right in corners]


def _strikes(data: bytes) -> bool:
    """Say whether a conditional format strikes its cells through."""
    flags, more_flags = unpack_from("<IH", data, 6)
    if not flags & _HAS_FONT:
        return False
    font = 12
    if flags & _HAS_NUMBER_FORMAT:
        # A format of the user's own begins with its size. Any other is two bytes.
        font += unpack_from("<H", data, font)[0] if more_flags & 1 else 2
    style, unchanged = unpack_from("<68xI16xI", data, font)
    return bool(style & _STRUCK and not unchanged & _STRUCK)


def _condition(book: xlrd.Book, data: bytes, origin: At) -> str:
    """Give a conditional format's condition as a formula, or nothing if it cannot be read."""
    kind, sign, first, second = unpack_from("<BBHH", data)
    tokens = data[len(data) - first - second :]
    try:
        formulas = [
            str(formula.decompile_formula(book, part, len(part), formula.FMLA_TYPE_COND_FMT, *origin))
            for part in (tokens[:first], tokens[first:])
            if part
        ]
    # xlrd does not know every token, and fails on those in many ways.
    except Exception:
        return ""
    return comparison(origin, _SIGNS.get(sign, ""), formulas) if kind == 1 else "".join(formulas)
