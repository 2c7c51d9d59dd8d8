"""A worksheet, and how things stand after all of its entries."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple, TypeVar, cast

from springqc.measurements.targets import Targets, targets_of
from springqc.part import Part, parse_part
from springqc.tolerances import Limits, limits
from springqc.worksheet.entries import (
    Answered,
    Deed,
    Discarded,
    FailuresSeen,
    FileAdded,
    FileRemoved,
    FileSetAside,
    FileSuperseded,
    FolderSeen,
    Measured,
    Mended,
    Recalled,
    Setup,
    Typed,
    WorksheetEntry,
)
from springqc.worksheet.journal import JournalLine

Waits = Literal["readings", "answer", "recording"]

D = TypeVar("D", bound=Deed)


class Drawn(NamedTuple):
    """A part, with all that follows from its file."""

    part: Part
    limits: Limits
    targets: Targets


@lru_cache(maxsize=64)
def drawn(part_file: str) -> Drawn:
    """Work a part file out. It is kept, since every typed cell needs it."""
    part = parse_part(part_file, "the part")
    found = limits(part)
    return Drawn(part, found, targets_of(part, found))


@dataclass
class Worksheet:
    id: int
    #: The revision with which the lot was begun.
    part_file: str
    by: str
    at: datetime
    #: None once it is recorded or discarded.
    waits: Waits | None
    #: The inspection as which it was recorded.
    inspection: int | None
    entries: list[WorksheetEntry[Deed]]

    @property
    def part(self) -> Part:
        return drawn(self.part_file).part

    @property
    def targets(self) -> Targets:
        return drawn(self.part_file).targets

    @cached_property
    def _by_kind(self) -> dict[str, list[WorksheetEntry[Deed]]]:
        found: dict[str, list[WorksheetEntry[Deed]]] = {}
        for entry in self.entries:
            found.setdefault(entry.deed.kind, []).append(entry)
        return found

    def all(self, kind: type[D]) -> list[WorksheetEntry[D]]:
        """Give the entries of one kind, oldest first."""
        return cast(list[WorksheetEntry[D]], self._by_kind.get(kind.kind, []))

    @property
    def version(self) -> int:
        """The number of the last entry that could change the verdict. A page names the version that it shows."""
        return next(entry.number for entry in reversed(self.entries) if not isinstance(entry.deed, FailuresSeen))

    @property
    def setup(self) -> Setup:
        return self.all(Setup)[-1].deed

    @property
    def has_readings(self) -> bool:
        """Whether any reading or file was ever entered."""
        return any(self.all(kind) for kind in (Typed, Measured, Recalled, FileAdded, FileSetAside))

    @property
    def is_untouched(self) -> bool:
        """Whether it was only begun. A folder that is watched may have brought files that are not taken yet."""
        return not self.has_readings and not self.all(FolderSeen)

    @property
    def discarding(self) -> WorksheetEntry[Discarded] | None:
        return next(iter(self.all(Discarded)), None)

    @cached_property
    def cells(self) -> dict[tuple[str, str], WorksheetEntry[Typed]]:
        """By row and characteristic, what each typed cell holds."""
        latest = {(entry.deed.row, entry.deed.name): entry for entry in self.all(Typed)}
        return {cell: entry for cell, entry in latest.items() if entry.deed.text}

    @property
    def lines(self) -> list[JournalLine]:
        return [entry.deed.line for entry in self.all(Measured)]

    @cached_property
    def files(self) -> dict[str, FileAdded]:
        """By name, the files that are read."""
        found: dict[str, FileAdded] = {}
        for entry in self.entries:
            if isinstance(entry.deed, FileAdded):
                found[entry.deed.name] = entry.deed
            elif isinstance(entry.deed, FileRemoved | FileSuperseded):
                found.pop(entry.deed.name, None)
        return found

    @property
    def files_taken_out(self) -> list[FileAdded]:
        """The files that were replaced or removed."""
        read = {file.digest for file in self.files.values()}
        superseded = {entry.deed.name for entry in self.all(FileSuperseded)}
        added = (entry.deed for entry in self.all(FileAdded))
        return list({x.digest: x for x in added if x.digest not in read and x.name not in superseded}.values())

    @cached_property
    def _from_the_folder(self) -> set[tuple[str, str | None]]:
        looks = (entry.deed for entry in self.all(FolderSeen) if not entry.deed.earlier)
        return {(name, file.digest) for look in looks for name, file in look.files.items()}

    def is_from_a_station(self, added: FileAdded) -> bool:
        """Say whether a watched folder brought a file. It is as the instrument gave it, and is never changed."""
        return not self._from_the_folder.isdisjoint([(added.name, added.digest), (added.name, None)])

    @cached_property
    def set_aside(self) -> dict[str, FileSetAside]:
        """By name, the watched folder's files that are not read."""
        found: dict[str, FileSetAside] = {}
        for entry in self.entries:
            if isinstance(entry.deed, FileSetAside):
                found[entry.deed.name] = entry.deed
            elif isinstance(entry.deed, FileAdded) and self.is_from_a_station(entry.deed):
                found.pop(entry.deed.name, None)
        return found

    @cached_property
    def mends(self) -> dict[tuple[str, str, int, int], WorksheetEntry[Mended]]:
        """By digest, sheet, row and column, the mended cells of the files that are read."""
        read = {file.digest for file in self.files.values()}
        latest = {entry.deed.cell: entry for entry in self.all(Mended) if entry.deed.file in read}
        return {cell: entry for cell, entry in latest.items() if entry.deed.text is not None}

    @cached_property
    def answers(self) -> dict[str, Answered]:
        """By the question's id, the answers that stand."""
        latest = {entry.deed.id: entry.deed for entry in self.all(Answered)}
        return {name: answered for name, answered in latest.items() if answered.doubt}

    @property
    def digests(self) -> set[str]:
        """Those of every stored file that an entry names."""
        named = (entry.deed for entry in self.entries)
        return {deed.digest for deed in named if isinstance(deed, FileAdded | FileSetAside | Recalled)}
