"""Moving all records: into a backup, which is a SQLite file, and from one into an empty database of either kind."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import sqlalchemy as sa

from springqc.base.errors import InputError, RefusedError
from springqc.base.files import write_whole
from springqc.base.messages import Message, Place
from springqc.records.database import Database, NoRecordsError, RecordsError
from springqc.records.schema import inspections, metadata


def _copy(source: Database, target: Database) -> int:
    with source.reading() as reader, target.writing() as writer:
        if any(writer.execute(sa.select(1).select_from(table).limit(1)).first() for table in metadata.sorted_tables):
            raise RefusedError(
                Message(
                    "backup.target-in-use",
                    "has records already, which are never overwritten; restore into a new database",
                    target.place,
                )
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
    """Returns how many inspections it holds.

    The copy is made on the local disk first, so that a slow target never keeps the stations waiting.
    """
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        local = Path(folder) / "backup.db"
        if database.sqlite:
            database.snapshot(local)
        with Database(str(local)) as copy:
            if not database.sqlite:
                _copy(database, copy)
            with copy.reading() as connection:
                count = connection.scalar(sa.select(sa.func.count()).select_from(inspections)) or 0
        with local.open("rb") as data:
            write_whole(path, data)
    return count


@contextmanager
def opened_backup(path: Path) -> Iterator[Database]:
    """A copy of it, since opening a backup from an earlier release upgrades it."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            draft = shutil.copyfile(path, Path(folder) / "backup.db")
        except OSError as error:
            raise InputError(
                Message(
                    "backup.unreadable",
                    "cannot be read ({cause}); check the name and folder",
                    Place(path),
                    cause=str(error.strerror),
                )
            ) from error
        try:
            copy = Database(str(draft), create=False)
        except (RecordsError, NoRecordsError) as error:
            raise InputError(_no_backup(path, error.faults[0])) from error
        with copy:
            copy.name = str(path)
            yield copy


def _no_backup(path: Path, cause: Message) -> Message:
    if cause.code == "records.newer":
        return Message(
            "backup.newer", "was made by a newer springqc; give the file that `springqc backup` wrote", Place(path)
        )
    return Message(
        "backup.foreign",
        "is no springqc backup, or is damaged; give the file that `springqc backup` wrote",
        Place(path),
    )


def restore(database: Database, source: Database) -> int:
    return _copy(source, database)
