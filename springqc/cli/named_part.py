"""The part that a command is given: a part file, or else the number of a part on record."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from springqc.base.errors import InputError
from springqc.base.messages import Message, Place

if TYPE_CHECKING:
    from springqc.part import Part


def is_a_file(name: Path) -> bool:
    """Say whether a name is a part file's, even a missing one's. A folder may well be named after its part."""
    return name.suffix.lower() == ".toml" or (os.path.lexists(name) and not name.is_dir())


def part_named(name: Path, db: str | None, lot: str | None = None, supplier: str | None = None) -> "Part":
    """Read a part file, or take the part's latest revision. An open lot keeps the one with which it was begun."""
    if is_a_file(name):
        from springqc.part import load_part

        return load_part(name)
    from springqc.cli.records import opened
    from springqc.library.inspections import part_for
    from springqc.records import parts
    from springqc.records.database import NoRecordsError
    from springqc.records.stored import NotOnRecordError

    number = name.as_posix()
    try:
        with opened(db) as database:
            if lot:
                return part_for(database, number, lot, supplier)
            with database.reading() as connection:
                return parts.latest(connection, number).part
    except (NoRecordsError, NotOnRecordError) as error:
        fault = Message(
            "part.neither-file-nor-number",
            "there is no such file, and no part on record has this number; check the name and --db, or add the part "
            "with springqc part add",
            Place(name),
        )
        raise InputError(fault) from error
