"""A draft, and the entries that are added to it."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa
from pydantic import Field
from sqlalchemy import Connection

from springqc.base.errors import RefusedError
from springqc.base.files import File
from springqc.base.results import Result
from springqc.inspection.request import Lot
from springqc.measurements.provenance import Instrument
from springqc.measurements.targets import Targets, targets_of
from springqc.part import Part, parse_part
from springqc.records.database import Database, append, stamp
from springqc.records.names import key
from springqc.records.schema import draft_entries, drafts, files
from springqc.records.stored import NotOnRecordError, keep_file
from springqc.tolerances import Limits, limits

#: A `file` is read; an `extra`, such as a rig's journal, only goes on record with it. A watched folder's
#: file is `seen`, and is then a `file`, or is `unread` for the reason under `why`.
Kind = Literal["setup", "cell", "file", "extra", "mend", "answer", "seen", "unread", "why"]
Waits = Literal["readings", "answer", "recording"]


class Setup(Result):
    """What the inspector has said of the lot and its files."""

    lot: str
    lot_size: int
    supplier: str | None = None
    heat: str | None = None
    order: str | None = None
    customer: str | None = None
    first: bool = False
    reexamined_by: str | None = None
    #: The inspection of the lot that is being sorted.
    sorts: int | None = None
    instruments: list[Instrument] = Field(default_factory=list)
    #: The fields of `ReadOptions`, and the header that each characteristic was assigned.
    options: dict[str, Any] = Field(default_factory=dict)
    columns: dict[str, str] = Field(default_factory=dict)
    #: How its station was set, where it was begun at one.
    station: dict[str, Any] | None = None

    @property
    def details(self) -> Lot:
        return Lot(self.lot_size, self.lot, self.supplier, None, self.first, self.heat, self.order, self.customer)


class Entry(NamedTuple):
    id: int
    kind: str
    place: str
    value: Any
    by: str
    at: datetime


class Drawn(NamedTuple):
    part: Part
    limits: Limits
    targets: Targets


@lru_cache(maxsize=64)
def drawn(part_file: str) -> Drawn:
    """Kept, since every typed cell needs it."""
    part = parse_part(part_file, "the part")
    return Drawn(part, found := limits(part), targets_of(part, found))


@dataclass
class Draft:
    id: int
    part_file: str
    by: str
    at: datetime
    #: None once it is recorded or discarded.
    waits: Waits | None
    inspection: int | None
    entries: list[Entry]

    @property
    def part(self) -> Part:
        return drawn(self.part_file).part

    @property
    def targets(self) -> Targets:
        return drawn(self.part_file).targets

    @property
    def folder(self) -> str | None:
        """The watched folder from which its files come."""
        return (self.setup.station or {}).get("folder")

    def is_from_a_station(self, name: str) -> bool:
        """Such a file is as the instrument gave it, and is neither changed nor taken out."""
        return name in self.latest("seen") or f"{name}.journal" in self.latest("extra")

    @property
    def has_entries(self) -> bool:
        return any(entry.kind != "setup" for entry in self.entries)

    @property
    def version(self) -> int:
        return self.entries[-1].id

    def latest(self, kind: Kind) -> dict[str, Entry]:
        """By place, in the order in which each first came. What was taken back is left out."""
        found = {entry.place: entry for entry in self.entries if entry.kind == kind}
        return {place: entry for place, entry in found.items() if entry.value is not None}

    @cached_property
    def setup(self) -> Setup:
        return Setup.model_validate(self.latest("setup")[""].value)

    def files(self, connection: Connection, kind: Kind = "file") -> list[File]:
        return _files(connection, {name: entry.value for name, entry in self.latest(kind).items()})

    def files_taken_out(self, connection: Connection) -> list[File]:
        """They go on record too, so that no failing reading vanishes unseen. A station's own file only grows."""
        kept = {entry.value for entry in self.latest("file").values()}
        gone = (x for x in self.entries if x.kind == "file" and x.value and x.value not in kept)
        return _files(
            connection,
            {f"earlier {x.value[:6]} {x.place}": x.value for x in gone if not self.is_from_a_station(x.place)},
        )


def _files(connection: Connection, digests: dict[str, str]) -> list[File]:
    query = sa.select(files.c.sha256, files.c.data).where(files.c.sha256.in_(set(digests.values())))
    data = dict(connection.execute(query).all()) if digests else {}
    return [File(name, bytes(data[digest])) for name, digest in digests.items()]


def _row(connection: Connection, number: int) -> sa.Row[Any]:
    if not 0 < number < 2**31 or not (row := connection.execute(drafts.select().where(drafts.c.id == number)).first()):
        raise NotOnRecordError("these readings are not on record; start the lot under Inspect")
    return row


def _draft(connection: Connection, row: sa.Row[Any], *only: sa.ColumnElement[bool]) -> Draft:
    c = draft_entries.c
    entries = [
        Entry(x.id, x.kind, x.place, x.value and json.loads(x.value), x.who, datetime.fromisoformat(x.at))
        for x in connection.execute(draft_entries.select().where(c.draft == row.id, *only).order_by(c.id))
    ]
    return Draft(row.id, row.part_file, row.who, datetime.fromisoformat(row.at), row.waits, row.inspection, entries)


def load(connection: Connection, number: int) -> Draft:
    return _draft(connection, _row(connection, number))


def waiting(connection: Connection, most: int) -> list[Draft]:
    """Newest first, each with its setup alone."""
    query = drafts.select().where(drafts.c.waits.in_(("readings", "answer", "recording"))).order_by(drafts.c.id.desc())
    return [_draft(connection, x, draft_entries.c.kind == "setup") for x in connection.execute(query.limit(most)).all()]


def _name(part: str, lot: str, supplier: str | None, sorts: bool) -> str:
    return json.dumps([key(part), key(lot), key(supplier), sorts], ensure_ascii=False)


def of_lot(connection: Connection, part: str, lot: str, supplier: str | None, sorts: bool = False) -> Draft | None:
    query = drafts.select().where(drafts.c.name == _name(part, lot, supplier, sorts), drafts.c.waits.is_not(None))
    return _draft(connection, row) if (row := connection.execute(query).first()) else None


def begin(database: Database, part: Part, setup: Setup, by: str) -> int:
    """A lot has one draft at a time. Whoever begins it again joins that, and what they say of the lot is added."""
    with database.writing() as connection:
        earlier = of_lot(connection, part.part, setup.lot, setup.supplier, bool(setup.sorts))
        if earlier and earlier.part_file != part.text and not earlier.has_entries:
            end(connection, earlier.id)
        elif earlier:
            said = {name: value for name, value in setup if value}
            add(connection, earlier.id, by, [("setup", "", earlier.setup.model_copy(update=said).to_dict())])
            return earlier.id
        name = _name(part.part, setup.lot, setup.supplier, bool(setup.sorts))
        number = append(connection, drafts, name=name, part_file=part.text, who=by, at=stamp(), waits="readings")
        add(connection, number, by, [("setup", "", setup.to_dict())])
        return number


@contextmanager
def changing(database: Database, number: int) -> Iterator[tuple[Connection, Drawn]]:
    with database.writing() as connection:
        if (row := _row(connection, number)).waits is None:
            done = "recorded" if row.inspection else "discarded"
            raise RefusedError(
                f"these readings were {done} meanwhile, so nothing more is saved here. Give any further "
                f"readings under Inspect"
            )
        yield connection, drawn(row.part_file)


def add(connection: Connection, number: int, by: str, entries: Iterable[tuple[Kind, str, object]]) -> None:
    last, at = connection.scalar(sa.select(sa.func.max(draft_entries.c.id))) or 0, stamp()
    rows = [
        {
            "id": last + i,
            "draft": number,
            "kind": kind,
            "place": place.replace("\0", "").encode(errors="backslashreplace").decode(),
            "who": by,
            "at": at,
        }
        | {"value": None if value is None else json.dumps(value)}
        for i, (kind, place, value) in enumerate(entries, 1)
    ]
    if rows:
        connection.execute(draft_entries.insert(), rows)


def value_at(connection: Connection, number: int, kind: Kind, place: str) -> tuple[Any, str]:
    """With who put it there."""
    c = draft_entries.c
    query = sa.select(c.value, c.who).where(c.draft == number, c.kind == kind, c.place == place)
    row = connection.execute(query.order_by(c.id.desc()).limit(1)).first()
    return (row.value and json.loads(row.value), row.who) if row else (None, "")


def add_files(connection: Connection, number: int, by: str, given: list[File], kind: Kind = "file") -> None:
    """One with the name of an earlier one takes its place. Two of one name that come together are both kept."""
    names: dict[str, str] = {}
    for file in given:
        keep_file(connection, file)
        name = file.name
        while name in names:
            name = f"again {name}"
        names[name] = file.digest
    add(connection, number, by, [(kind, name, digest) for name, digest in names.items()])


def end(connection: Connection, number: int, inspection: int | None = None) -> None:
    connection.execute(drafts.update().where(drafts.c.id == number).values(waits=None, inspection=inspection))


def note_what_it_waits_for(database: Database, draft: Draft, waits: Waits) -> None:
    """For the list of the day's work, which must not judge every draft."""
    if draft.waits not in (None, waits):
        with database.writing() as connection:
            unended = drafts.c.waits.is_not(None)
            connection.execute(drafts.update().where(drafts.c.id == draft.id, unended).values(waits=waits))
