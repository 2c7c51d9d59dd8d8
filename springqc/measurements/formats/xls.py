"""Excel's older, binary xls."""

import io

import xlrd

from springqc.measurements.formats.number_formats import number_format
from springqc.measurements.formats.page import LEGIBLE_POINTS, POINTS_PER_DIGIT, Page
from springqc.measurements.formats.xls_records import read_records, was_calculated
from springqc.measurements.formats.xlsx import day_text, first_day

#: The file gives a row's height in twentieths of a point, and a column's width in 256ths of a digit.
_LEGIBLE_HEIGHT = LEGIBLE_POINTS * 20
_LEGIBLE_WIDTH = LEGIBLE_POINTS / POINTS_PER_DIGIT * 256


def xls_pages(data: bytes) -> list[Page]:
    with xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    ) as book:
        pages = [_page(book, sheet) for sheet in book.sheets()]
        # xlrd reads the formats from before Excel 5 at once, and keeps no bytes of them.
        if book.on_demand:
            calculated = was_calculated(book)
            for sheet, page in zip(book.sheets(), pages, strict=True):
                read_records(book, sheet, page, calculated)
    return pages


def _page(book: xlrd.Book, sheet: xlrd.sheet.Sheet) -> Page:
    page = Page(sheet.name, bool(sheet.visibility))
    page.looks.hidden_rows = {row for row, x in sheet.rowinfo_map.items() if x.hidden or x.height < _LEGIBLE_HEIGHT}
    page.hidden_columns = [(i, i + 1) for i, x in sheet.colinfo_map.items() if x.hidden or x.width < _LEGIBLE_WIDTH]
    page.looks.merged = {(top, left): (bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                style = book.xf_list[cell.xf_index]
                fonts = [style.font_index, *(font for _, font in sheet.rich_text_runlist_map.get((row, column), ()))]
                struck = any(book.font_list[font].struck_out for font in fonts)
                form = number_format(getattr(book.format_map.get(style.format_key), "format_str", None) or "")
                page.put_formatted(row, column, _value(book, cell), form, "struck" if struck else None)
    for (row, column), note in sheet.cell_note_map.items():
        page.comment(row, column, note.text)
    return page


def _value(book: xlrd.Book, cell: xlrd.sheet.Cell) -> float | str:
    if cell.ctype == xlrd.XL_CELL_DATE:
        return day_text(first_day(bool(book.datemode)), cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
