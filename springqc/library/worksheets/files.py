"""Adding, replacing, removing and mending a worksheet's files. Each stays on record as it came."""

from collections.abc import Sequence
from typing import NamedTuple

from springqc.base.errors import InputError, RefusedError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.documents.preview import as_read
from springqc.library.worksheets.beginning import free_name
from springqc.library.worksheets.previewing import preview
from springqc.measurements.layouts.model import Role
from springqc.measurements.values.numbers import MISSING
from springqc.records import worksheets
from springqc.records.database import Database
from springqc.worksheet.entries import FileAdded, FileRemoved, Mended
from springqc.worksheet.model import Worksheet


class SheetCell(NamedTuple):
    file: str
    sheet: str
    row: int
    column: int


def add(database: Database, number: int, given: Sequence[File], by: str) -> None:
    """Add files. One with the name of an earlier one takes its place."""
    names: set[str] = set()
    deeds = [FileAdded(name=free_name(file.name, names), digest=file.digest) for file in given]
    with worksheets.changing(database, number) as connection:
        worksheet = worksheets.load(connection, number)
        for deed in deeds:
            _check_not_a_stations(worksheet, deed.name)
        worksheets.add(connection, number, by, deeds, given)
    # What fails in them is noted now, so that it is known even if they are replaced before anyone looks.
    preview(database, number)


def remove(database: Database, number: int, name: str, digest: str | None, by: str) -> None:
    """Take a file out. `digest` is that of the file which the person has seen under this name."""
    preview(database, number)
    with worksheets.changing(database, number) as connection:
        worksheet = worksheets.load(connection, number)
        _check_not_a_stations(worksheet, name)
        check_as_seen(worksheet, name, digest)
        worksheets.add(connection, number, by, [FileRemoved(name=name)])
    preview(database, number)


def _check_not_a_stations(worksheet: Worksheet, name: str) -> None:
    added = worksheet.files.get(name)
    if added and worksheet.is_from_a_station(added):
        raise RefusedError(
            Message(
                "worksheet.stations-file",
                "{file} was taken at a station, and is neither replaced, changed nor taken out. If it is wrong, "
                "discard these readings with the reason, and begin the lot again",
                file=name,
            )
        )


def check_as_seen(worksheet: Worksheet, name: str, digest: str | None) -> None:
    """Refuse a file that is gone, or is no longer the one with this digest."""
    added = worksheet.files.get(name)
    if added is None or digest not in (None, added.digest):
        raise RefusedError(
            Message(
                "worksheet.file-changed",
                "{file} was replaced or taken out meanwhile, so nothing was done; reload the page",
                file=name,
            )
        )


def mend(database: Database, number: int, at: SheetCell, digest: str | None, text: str, by: str) -> None:
    """Put a reading or an id right. A remark is answered, and not rubbed out."""
    contents = preview(database, number).contents
    _check_not_a_stations(contents.worksheet, at.file)
    check_as_seen(contents.worksheet, at.file, digest)
    file = next(file for file in contents.files if file.name == at.file)
    sheets = [sheet for sheet in as_read(contents.reading_files, file, None).sheets if sheet.sheet == at.sheet]
    cell = sheets[0].cells.get((at.row, at.column)) if sheets else None
    earlier = contents.worksheet.mends.get((file.digest, at.sheet, at.row, at.column))
    if earlier:
        was = earlier.deed.was
    elif cell and cell.role in (Role.READING, Role.ID):
        was = cell.text
    else:
        raise InputError(Message("mend.no-reading", "only a reading or an id of an uploaded sheet can be changed here"))
    text = " ".join(text.split())
    if cell and not cell.unreadable and text.casefold() in MISSING:
        raise InputError(
            Message("mend.emptied", "a reading or an id can be put right, but not emptied; type the right one")
        )

    deed = Mended(
        file=file.digest, sheet=at.sheet, row=at.row, column=at.column, text=None if text == was else text, was=was
    )
    with worksheets.changing(database, number) as connection:
        check_as_seen(worksheets.load(connection, number), at.file, file.digest)
        worksheets.add(connection, number, by, [deed])
    preview(database, number)
