"""Moving all records: into a backup, which is a SQLite file, and from one into an empty database of either kind."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import sqlalchemy as sa

from springqc.errors import InputError, RefusedError
from springqc.files import sync_folder
from springqc.records.database import Database
from springqc.records.schema import inspections, metadata


def _copy(source: Database, target: Database) -> int:
    with source.reading() as reader, target.writing() as writer:
        if any(writer.execute(sa.select(1).select_from(table).limit(1)).first() for table in metadata.sorted_tables):
            raise RefusedError(
                f"{target.name}: has records already, which are never overwritten; restore into a new database"
            )
        for table in metadata.sorted_tables:
            for rows in (
                reader.execute(sa.select(table).order_by(*table.primary_key).execution_options(yield_per=50))
                .mappings()
                .partitions()
            ):
                writer.execute(table.insert(), [dict(row) for row in rows])
        return writer.scalar(sa.select(sa.func.count()).select_from(inspections)) or 0


def backup(database: Database, path: Path) -> int:
    """Returns how many inspections it holds."""
    try:
        with TemporaryDirectory(dir=path.parent, prefix=".springqc-") as folder:
            with Database(str(draft := Path(folder) / "backup.db")) as copy:
                count = _copy(database, copy)
            draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}); check the folder") from error
    sync_folder(path.parent)
    return count


def restore(database: Database, path: Path) -> int:
    with TemporaryDirectory() as folder:
        try:
            # Opening a backup from an earlier release migrates it, which must not happen to the original.
            draft = shutil.copyfile(path, Path(folder) / path.name)
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}); check the name and folder") from error
        if not draft.stat().st_size:
            raise InputError(f"{path}: is empty; check that it is the backup")
        with Database(str(draft)) as copy:
            return _copy(copy, database)
