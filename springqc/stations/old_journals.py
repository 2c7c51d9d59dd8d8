"""Earlier releases kept the page's rig readings in journal files until a pause. They join their worksheets."""

import hashlib
import logging
from contextlib import suppress
from pathlib import Path

from springqc.base.errors import SpringQCError
from springqc.base.folders import rig_folder
from springqc.library.worksheets import measuring
from springqc.records import worksheets
from springqc.records.database import Database
from springqc.records.lots.lookup import life_on_record
from springqc.records.names import key
from springqc.rig.journal import read_journal
from springqc.worksheet.model import Worksheet


def _paths(database: Database, worksheet: Worksheet) -> list[Path]:
    """Give the names that each of the two releases would have given this lot's journal."""
    setup = worksheet.setup
    with database.reading() as connection:
        life = life_on_record(connection, worksheet.part.part, setup.lot, setup.supplier)
        submissions = life.submissions if life else []
    ended = sum(row.verdict != "incomplete" or bool(row.voided) for row in submissions)
    names = (
        (database.name, worksheet.part_file, key(setup.lot), key(setup.supplier), setup.lot_size, ended),
        (database.name, worksheet.id, worksheet.at.isoformat()),
    )
    folder = rig_folder()
    return [folder / f"{hashlib.sha256(repr(name).encode()).hexdigest()[:16]}.csv.journal" for name in names]


def adopt(database: Database, worksheet: Worksheet) -> None:
    """Add the lines of a lot's old journal to its worksheet. The file is kept, under a name that is not read again."""
    for path in _paths(database, worksheet):
        if path.exists():
            _, lines, _ = read_journal(path)
            measuring.adopt_lines(database, worksheet.id, lines)
            with suppress(OSError):
                path.rename(f"{path}.adopted")


def adopt_all(database: Database) -> None:
    """Do so for every lot that was begun at a rig, so that the grid shows its readings before anyone resumes it."""
    with database.reading() as connection:
        begun = [x for x in worksheets.waiting(connection) if x.setup.station and not x.setup.folder]
    for worksheet in begun:
        try:
            adopt(database, worksheet)
        except SpringQCError as error:
            logging.getLogger("springqc").warning("lot %s: %s", worksheet.setup.lot, error)
