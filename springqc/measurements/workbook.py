"""The worksheets of an xlsx, xls or ods file."""

import io
import re
import zipfile
from collections.abc import Iterable
from xml.etree import ElementTree

from springqc.errors import InputError, choices
from springqc.files import File
from springqc.measurements.table import Table, check_size

MAX_UNPACKED_BYTES = 2**30


def is_workbook(file: File) -> bool:
    return file.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def worksheets(file: File, only: str | None = None) -> list[Table]:
    """The visible sheets that hold anything, or the one that is asked for."""
    import python_calamine as calamine

    try:
        errors = _scan(file) if file.data.startswith(b"PK") else {}
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        if only is not None and only not in book.sheet_names:
            raise InputError(f'{file.name}: no sheet is named "{only}"; {choices(only, book.sheet_names)}')
        visible = [sheet.name for sheet in book.sheets_metadata if sheet.visible == calamine.SheetVisibleEnum.Visible]
        tables = []
        for name in visible if only is None else [only]:
            sheet = book.get_sheet_by_name(name)
            if sheet.end is not None:
                where = f"{file.name}, sheet {name}" if len(book.sheet_names) > 1 else file.name
                check_size(where, sheet.end[0] + 1, sheet.end[1] + 1)
                grid = [typed_cells(row) for row in sheet.to_python(skip_empty_area=False)]
                for row, column, text in errors.get(name, ()):
                    grid[row][column] = text
                tables.append(Table(where, grid))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # The reader is written in Rust, and its panic on a damaged file is no Exception.
    except BaseException as error:
        raise InputError(
            f"{file.name}: not a readable workbook ({str(error)[:80]}); save it again, without a password"
        ) from error
    return tables


def typed_cells(row: Iterable[object]) -> list[object]:
    """Numbers as floats and all else as text: a date or TRUE must never pass for a reading."""
    return [cell if type(cell) in (float, str) else float(cell) if type(cell) is int else str(cell) for cell in row]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _scan(file: File) -> dict[str, list[tuple[int, int, str]]]:
    """By sheet, the cells that show an error such as #DIV/0!, which the reader gives as empty.

    Sizes are checked here too, before the reader lays out a sheet: for two cells far apart that would take all memory.
    """
    errors = {}
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{file.name}: unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB; save the lot as CSV"
            )
        for name, path in _sheet_paths(archive).items():
            xml = archive.read(path)
            columns = set(re.findall(rb'<c r="([A-Z]+)\d+"[^>/]*>', xml))
            last = re.match(rb'<c r="[A-Z]+(\d+)', xml[xml.rfind(b'<c r="', 0, xml.rfind(b"</c>")) :][:30])
            check_size(file.name, int(last[1]) if last else 0, max(map(_column_number, columns), default=0))
            found = (
                re.findall(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>/]*>.{0,2000}?<v>([^<]*)', xml)
                if b't="e"' in xml
                else []
            )
            errors[name] = [(int(row) - 1, _column_number(column) - 1, text.decode()) for column, row, text in found]
    return errors


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    links = {
        link.get("Id"): link.get("Target", "")
        for link in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    targets = {
        sheet.get("name", ""): links[link] for sheet in sheets for name, link in sheet.items() if name.endswith("}id")
    }
    return {name: target[1:] if target.startswith("/") else f"xl/{target}" for name, target in targets.items()}
