"""The worksheets of an xlsx, xls or ods file."""

import io
import re
import zipfile
from collections.abc import Iterable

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
        if file.data.startswith(b"PK"):
            _check_unpacked(file)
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
                tables.append(Table(where, [typed_cells(row) for row in sheet.to_python(skip_empty_area=False)]))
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


def _check_unpacked(file: File) -> None:
    """Before the reader lays out a sheet, which for two cells far apart would take all memory."""
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{file.name}: unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB; save the lot as CSV"
            )
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                xml = archive.read(name)
                columns = set(re.findall(rb'<c r="([A-Z]+)\d+"[^>/]*>', xml))
                last = re.match(rb'<c r="[A-Z]+(\d+)', xml[xml.rfind(b'<c r="', 0, xml.rfind(b"</c>")) :][:30])
                width = max((sum((c - 64) * 26**i for i, c in enumerate(reversed(n))) for n in columns), default=0)
                check_size(file.name, int(last[1]) if last else 0, width)
