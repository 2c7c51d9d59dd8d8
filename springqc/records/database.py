"""Opening the database, and its transactions."""

import os
import sqlite3
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any, Self

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.apart import now
from springqc.base.errors import InputError, SpringQCError, missing_extra
from springqc.base.files import sync_folder
from springqc.base.messages import Action, Message, Place
from springqc.records.address import database_url, exists
from springqc.records.feed.touched import taken_from, touched

#: The last migration.
HEAD = "0009"
LOCK_SECONDS = 20
#: PostgreSQL ends a write whose station has said nothing for so long, and with it the lock that bars the others.
#: Judging a million rows takes a tenth of it.
SILENT_SECONDS = 45
_ADVISORY_LOCK = 790_652_500
#: A long job gives way to a thread that began a transaction within so long, and then pauses for a small request's time.
_LATELY_SECONDS = 0.03
_PAUSE_SECONDS = 0.015

_FREE_SPACE = Message("records.free-space", "free some disk space and try again")
#: By words in the database's own report of a fault, what to do about it.
_WAYS_OUT = {
    "for schema public": Message("records.not-owner", "make this user the database's owner"),
    "locked": Message("records.locked", "another program holds it; close that and try again"),
    "lock timeout": Message("records.busy", "another station holds it; try again"),
    "full": _FREE_SPACE,
    "no space": _FREE_SPACE,
    "i/o": Message("records.check-disk", "check the disk and its free space"),
    "malformed": Message("records.damaged", "it is damaged; restore a backup into a new database"),
    "not a database": Action(
        "action.check-records-file",
        "it is damaged or is another kind of file; check --db, or restore a backup into a new database",
        "it is damaged or is another kind of file; tell whoever runs this server",
    ),
}
_CHECK_ACCESS = Action(
    "action.check-records-access",
    "check --db, and that the database can be reached and written",
    "tell whoever runs this server",
)
_CHECK_ADDRESS = Action("action.check-records-address", "check --db and SPRINGQC_DB", "tell whoever runs this server")
_CHECK_OPTION = Action("action.check-records-option", "check --db", "tell whoever runs this server")

_FIRST_IN_EACH_WRITE: ContextVar[Callable[[Connection], None] | None] = ContextVar("first_in_each_write", default=None)


@contextmanager
def each_write_beginning_with(step: Callable[[Connection], None]) -> Iterator[None]:
    """Make a step part of every write that the caller goes on to make. If it raises, that write does not happen."""
    earlier = _FIRST_IN_EACH_WRITE.set(step)
    try:
        yield
    finally:
        _FIRST_IN_EACH_WRITE.reset(earlier)


class RecordsError(SpringQCError):
    """The database cannot be used. Nothing was changed."""


class NoRecordsError(InputError):
    """There is no database at this address, and the caller did not mean to make one."""


class Database:
    """By its SQLAlchemy URL; by default `SPRINGQC_DB`, or else SQLite in the user's data folder.

    Without `create`, one that is missing is an error.
    """

    def __init__(self, url: str | None = None, create: bool = True) -> None:
        self.url = database_url(url)
        self.sqlite = self.url.get_backend_name() == "sqlite"
        self.name = str(self.url.database) if self.sqlite else self.url.set(query={}).render_as_string()
        #: Whether it was made just now, and where it was copied to before it was upgraded.
        self.created = False
        self.copy: Path | None = None
        if not create and not exists(self.url):
            raise self._missing()
        # SQLite's own waiting is by polling, under which one of many threads can starve.
        self._turn = threading.Lock()
        #: The thread and the moment of each of the latest transactions.
        self._begun: deque[tuple[int, float]] = deque(maxlen=8)
        with self._errors():
            if self.sqlite:
                Path(self.name).parent.mkdir(parents=True, exist_ok=True)
                arguments: dict[str, Any] = {"timeout": LOCK_SECONDS, "isolation_level": None}
            else:
                silence = SILENT_SECONDS * 1000
                arguments = {"connect_timeout": 10, "client_encoding": "utf8", "tcp_user_timeout": silence}
            try:
                self.engine = sa.create_engine(
                    self.url,
                    connect_args=arguments,
                    pool_pre_ping=not self.sqlite,
                    max_overflow=40,
                    # The connection that wrote last is the only one whose pages SQLite need not read again.
                    pool_use_lifo=True,
                    hide_parameters=True,
                )
            except ImportError as error:
                raise missing_extra("postgres") from error
        if self.sqlite:
            sa.event.listen(self.engine, "connect", _enforce_foreign_keys)
        try:
            self._upgrade(create)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.engine.dispose()

    @property
    def place(self) -> Place:
        """The records as what a message is about. The page shows neither their path nor their address."""
        return Place(Action("records.name", "{name}", "the database", name=self.name))

    def _missing(self) -> NoRecordsError:
        return NoRecordsError(
            Message("records.missing", "there are no records here; {remedy}", self.place, remedy=_CHECK_ADDRESS)
        )

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except (sa.exc.DataError, OverflowError, UnicodeEncodeError) as error:
            raise InputError(
                Message(
                    "records.cannot-hold",
                    "a number is too large for the records, or a text has characters that they cannot hold; check "
                    "what was given. Nothing was changed",
                )
            ) from error
        except (sa.exc.DBAPIError, sqlite3.Error, OSError) as error:
            raise RecordsError(self._fault(error)) from error

    def _fault(self, error: Exception) -> Message:
        reported = str(getattr(error, "orig", error)).strip().splitlines()[0]
        way = next((way for sign, way in _WAYS_OUT.items() if sign in reported.lower()), _CHECK_ACCESS)
        # The database's own words may name a path, a host or a user.
        cause = Action("records.cause", "{reported}", "it cannot be used just now", reported=reported)
        return Message("records.fault", "{cause}; {remedy}. Nothing was changed", self.place, cause=cause, remedy=way)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One unchanging view of the records."""
        self._note_transaction()
        with self._errors(), self.engine.connect() as connection:
            connection.exec_driver_sql("BEGIN" if self.sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """All or nothing, and one writer at a time, so that each lot has its place in one order."""
        self._note_transaction()
        with self._turn, self._errors(), self.engine.begin() as connection:
            if self.sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                # Each statement must see what the writer before has stored, whatever the server's default is.
                connection.exec_driver_sql(
                    "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; "
                    f"SET LOCAL lock_timeout = {int(LOCK_SECONDS * 1000)}; "
                    f"SET LOCAL idle_in_transaction_session_timeout = {int(SILENT_SECONDS * 1000)}; "
                    f"SET LOCAL tcp_user_timeout = {int(SILENT_SECONDS * 1000)}"
                )
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})")
            # A transaction that was rolled back may have left its note on this connection.
            taken_from(connection)
            if first_step := _FIRST_IN_EACH_WRITE.get():
                first_step(connection)
            yield connection
            _tell_the_feed(connection)

    def _note_transaction(self) -> None:
        self._begun.append((threading.get_ident(), time.monotonic()))

    def give_way(self) -> None:
        """Pause between two transactions of a long job, if other threads are using the records.

        A reader that meets a commit only tries again after a while, and would often meet the job's next one.
        """
        lately = time.monotonic() - _LATELY_SECONDS
        if any(thread != threading.get_ident() and at > lately for thread, at in self._begun.copy()):
            time.sleep(_PAUSE_SECONDS)

    def snapshot(self, target: Path) -> None:
        """Of a SQLite file, page by page. Writers wait only as long as the disk takes to copy it."""
        with (
            self._errors(),
            closing(sqlite3.connect(self.name, timeout=LOCK_SECONDS)) as source,
            closing(sqlite3.connect(target)) as copy,
        ):
            copy.execute("PRAGMA synchronous = OFF")
            source.backup(copy)

    def _version(self, connection: Connection) -> str | None:
        tables = sa.inspect(connection).get_table_names()
        version = (
            connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
            if "alembic_version" in tables
            else None
        )
        if tables and not (version and version.isdigit()):
            raise RecordsError(
                Message(
                    "records.foreign",
                    "is another program's database; {remedy}. Nothing was changed",
                    self.place,
                    remedy=_CHECK_OPTION,
                )
            )
        if version and int(version) > int(HEAD):
            raise RecordsError(
                Message(
                    "records.newer",
                    "was written by a newer springqc; upgrade this one. Nothing was changed",
                    self.place,
                )
            )
        return None if version is None else str(version)

    def _upgrade(self, create: bool) -> None:
        """In one transaction, so that an upgrade that is killed midway has not happened."""
        with self.reading() as connection:
            if (version := self._version(connection)) == HEAD:
                return
        if version is None and not create:
            raise self._missing()
        if version is None and not self.sqlite:
            self._check_encoding()
        from alembic import command, config

        with self.writing() as connection:
            # Another station may have done it meanwhile.
            if (version := self._version(connection)) == HEAD:
                return
            self.created = version is None
            if self.sqlite and version:
                self.copy = self._copied(int(version))
            settings = config.Config(attributes={"connection": connection})
            settings.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
            command.upgrade(settings, HEAD)
            if version:
                touched(connection).everything = True

    def _check_encoding(self) -> None:
        """Another one would refuse some names, but only on the day that they come."""
        with self.reading() as connection:
            if (encoding := connection.scalar(sa.text("SHOW server_encoding"))) not in ("UTF8", "SQL_ASCII"):
                raise RecordsError(
                    Message(
                        "records.encoding",
                        "has the encoding {encoding}; create the database anew with UTF8",
                        self.place,
                        encoding=str(encoding),
                    )
                )

    def _copied(self, version: int) -> Path:
        """Beside the original, and never over an earlier copy."""
        names = (Path(f"{self.name}.format-{version}{f'.{n}' * (n > 1)}.bak") for n in count(1))
        target, draft = next(name for name in names if not name.exists()), Path(f"{self.name}.copying")
        draft.unlink(missing_ok=True)
        self.snapshot(draft)
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.chmod(Path(self.name).stat().st_mode)
        draft.replace(target)
        sync_folder(target.parent)
        return target


def _tell_the_feed(connection: Connection) -> None:
    if note := taken_from(connection):
        # The feed works with lots, whose modules import this one.
        from springqc.records.feed.changes import publish

        publish(connection, note)


def _enforce_foreign_keys(connection: sqlite3.Connection, _: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")


def with_next_id(table: sa.Table) -> sa.Insert:
    """Give the statement that adds a row with the next id. It is safe only inside `writing`."""
    following = sa.select(sa.func.coalesce(sa.func.max(table.alias().c.id), 0) + 1)
    return table.insert().values(id=following.scalar_subquery())


# Building a statement takes longer than SQLite needs to run it, so those of every lot are built once.
@cache
def _appending(table: sa.Table) -> sa.Executable:
    return with_next_id(table).returning(table.c.id)


def append(connection: Connection, table: sa.Table, **values: object) -> int:
    """Add a row with the next id, and give that id. Only inside `writing`."""
    number: int = connection.execute(_appending(table), values).scalar_one()
    return number


def stamp(moment: datetime | None = None) -> str:
    return (moment or now()).astimezone(UTC).isoformat(timespec="seconds")
