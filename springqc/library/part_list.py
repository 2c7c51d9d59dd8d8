"""The list of parts: searching it, exporting it, and copying a part. `PartList` has the methods of `Records` for it."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from itertools import islice
from os import PathLike as OsPath
from pathlib import Path

from springqc.base.errors import InputError, RefusedError
from springqc.base.files import File, PathLike, read_file, write_whole
from springqc.base.messages import Message, Place
from springqc.base.results import Result
from springqc.library import part_master
from springqc.library.part_master import PartsAdded
from springqc.master import entries
from springqc.master.tables import MasterOptions
from springqc.master.writing import master
from springqc.measurements.options import Mark
from springqc.part import Part, load_part, parse_part
from springqc.records import parts
from springqc.records.database import Database
from springqc.records.names import key, named
from springqc.records.parts import Revision

#: A copy is another drawing, so it takes neither these numbers nor what was confirmed about the original.
NOT_COPIED = ("drawing", "customer_part", "answers")
_SEARCHED = ("description", "drawing", "customer_part", "material_grade")
#: The heads of a large works' parts stay in memory, so that a search need not read each file again.
_HEADS_KEPT = 20_000


class ListedPart(Result):
    """A part in its latest revision."""

    #: The number of this revision in the records.
    id: int
    part: str
    revision: str | None
    description: str | None
    drawing: str | None
    customer_part: str | None
    material_grade: str | None
    #: The standard, or the user's own table.
    tolerances: str
    by: str
    at: datetime

    @property
    def title(self) -> str:
        return f"{self.part} rev. {self.revision}" if self.revision else self.part


class Parts(Result):
    parts: list[ListedPart]


@lru_cache(maxsize=_HEADS_KEPT)
def _head(text: str) -> Mapping[str, str | None]:
    data = tomllib.loads(text.replace("\xa0", " "), parse_float=str)
    tolerances = data.get("tolerances", {})
    head = {name: str(data[name]).strip() if name in data else None for name in ("revision", *_SEARCHED)}
    return head | {"tolerances": str(tolerances.get("table") or tolerances.get("standard", "drawing"))}


def _fits(revision: Revision, words: list[str]) -> bool:
    number = key(revision.number)
    words = [word for word in words if word not in number]
    if not words:
        return True
    # Most files are ruled out unread. One with a backslash may spell a letter in another way.
    whole = key(revision.text)
    if "\\" not in whole and not all(word in whole for word in words):
        return False
    searched = key(" ".join(_head(revision.text)[name] or "" for name in _SEARCHED))
    return all(word in searched for word in words)


def _found(database: Database, search: str) -> Iterator[Revision]:
    with database.reading() as connection:
        current = parts.current(connection)
    words = key(search).split()
    return (revision for revision in current if _fits(revision, words))


def listed(database: Database, search: str = "", skip: int = 0) -> Iterator[ListedPart]:
    """List the parts whose number, description, drawing, customer's number or grade have each word of `search`."""
    for x in islice(_found(database, search), skip, None):
        yield ListedPart.model_validate({"id": x.id, "part": x.number, "by": x.by, "at": x.at, **_head(x.text)})


def is_workbook(name: PathLike) -> bool:
    """Say which kind of master a file's name asks for."""
    suffix = Path(name).suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        fault = Message("master.kind", "a master is written as CSV or xlsx; end the name with .csv or .xlsx")
        raise InputError(fault.at(Place(Path(name))))
    return suffix == ".xlsx"


def exported(database: Database, as_workbook: bool, search: str = "") -> bytes:
    """Write the latest revisions as a master."""
    return master([revision.text for revision in _found(database, search)], as_workbook)


def text_of_a_copy(text: str, number: str) -> str:
    """Give a part file under another number."""
    copied = {path: value for path, value in entries.entries_of(text).items() if path[0] not in NOT_COPIED}
    return entries.text_of(copied | {entries.PART: number}, entries.names_in(copied))


def copy(database: Database, number: str, new_number: str, by: str) -> PartsAdded:
    """Add a part that demands just what another does."""
    new_number = named(new_number, Message("what.part-number", "the part's number"))
    with database.reading() as connection:
        text = text_of_a_copy(parts.latest(connection, number).text, new_number)
    proposal = part_master.propose(database, [parse_part(text, new_number)])
    if proposal.items[0].follows:
        raise RefusedError(
            Message("part.copy-exists", "the part {part} exists already; choose another number", part=new_number)
        )
    return part_master.store(database, proposal, by)


def source_at(path: PathLike) -> Part | File:
    """Read a master, or a part file together with the table and the form that lie beside it."""
    file = read_file(path)
    return load_part(path) if part_master.is_part_file(file) else file


class PartList:
    """The parts that are on record."""

    _database: Database

    def parts(self, search: str = "") -> list[ListedPart]:
        return list(listed(self._database, search))

    def part(self, number: str) -> Part:
        """Give the latest revision of a part, such as for `check`."""
        with self._database.reading() as connection:
            return parts.latest(connection, number).part

    def add_parts(
        self, sources: PathLike | Part | Sequence[PathLike | Part], *, by: str, reason: str | None = None,
        dry_run: bool = False, headers: Mapping[str, str] | None = None, decimal: Mark | None = None,
        encoding: str | None = None, sheet: str | None = None,
    ) -> PartsAdded:  # fmt: skip
        """Add parts, part files or masters, all or none. `headers` says by a header what its column holds."""
        several = [sources] if isinstance(sources, str | OsPath | Part) else sources
        read = [source if isinstance(source, Part) else source_at(source) for source in several]
        options = MasterOptions(headers=headers or {}, decimal=decimal, encoding=encoding, sheet=sheet)
        proposal = part_master.propose(self._database, read, options)
        return proposal.result() if dry_run else part_master.store(self._database, proposal, by, reason)

    def copy_part(self, number: str, new_number: str, *, by: str) -> PartsAdded:
        return copy(self._database, number, new_number, by)

    def export_parts(self, file: PathLike, search: str = "") -> None:
        """Write the parts as a master, which is CSV or xlsx by its name."""
        write_whole(Path(file), exported(self._database, is_workbook(file), search))
