"""A watched folder's files join a lot's worksheet. What was taken is noted there, so that a restart misses none."""

import socket
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from springqc.base.errors import InputError, RefusedError, SpringQCError
from springqc.base.files import File, read_file
from springqc.base.messages import Action, Message, Place
from springqc.doubts import Inquiry
from springqc.inspection.result import Inspection
from springqc.library.worksheets import beginning, ending
from springqc.library.worksheets.previewing import Preview, preview
from springqc.measurements.lot import LotReader
from springqc.part import Part
from springqc.records import worksheets
from springqc.records.database import Database
from springqc.records.names import key
from springqc.rig.folder import Folder, Stamp
from springqc.worksheet.contents import Contents
from springqc.worksheet.entries import Deed, FileAdded, FileSetAside, FolderFile, FolderSeen, Setup
from springqc.worksheet.model import Worksheet, drawn

#: Clocks are changed, and time zones differ, by whole quarters of an hour.
_QUARTER_HOUR_NS = 15 * 60 * 10**9
_FINISH = Action("action.finish-lot", "Finish that lot with --record first", "Record that lot first")
_DISCARD = Action(
    "action.discard", "give --discard, or discard its readings on the web page", "discard its readings on its page"
)
_STILL_WRITTEN = Message("folder.still-written", "A file is still being written.")


def station_of(folder: Path) -> dict[str, str]:
    return {"folder": str(folder.resolve()), "machine": socket.gethostname()}


def fed_by(database: Database, folder: Path) -> list[Worksheet]:
    """List the open worksheets that this folder feeds, each with its setup alone."""
    with database.reading() as connection:
        return [x for x in worksheets.waiting(connection) if x.setup.station == station_of(folder)]


class Source(NamedTuple):
    folder: Path
    #: Whether the files that are there when the lot begins are its own. Mostly they are those of earlier lots.
    existing: bool = False
    #: Whether the unrecorded readings of this lot, and any that the folder has given so far, are discarded first.
    discard: bool = False
    reason: str | None = None


def begin(database: Database, part: Part | str, setup: Setup, source: Source, by: str) -> tuple["Intake", int]:
    """Begin a lot that a folder feeds, or go on with it. Also gives how many earlier files are passed over."""
    listing = Folder(source.folder).listing()
    _make_way(database, part if isinstance(part, str) else part.part, setup, source, by)
    number = beginning.inspection(database, part, setup.model_copy(update={"station": station_of(source.folder)}), by)
    with database.reading() as connection:
        is_new = not worksheets.load(connection, number).all(FolderSeen)
    earlier = {}
    if is_new and not source.existing:
        earlier = {_storable(name): _as_it_is(source.folder / name, stamp) for name, stamp in listing.items()}
    if is_new or source.existing:
        with worksheets.changing(database, number) as connection:
            worksheets.add(connection, number, by, [FolderSeen(files=earlier, earlier=True)])
    return Intake(database, number, source.folder), len(earlier)


def _storable(name: str) -> str:
    """Give a name that can be stored, even where the file's own is not UTF-8."""
    return name.encode(errors="backslashreplace").decode()


def _as_it_is(path: Path, stamp: Stamp) -> FolderFile:
    """Know a file by its bytes too, since a disk may shift the times of all its files."""
    try:
        digest = read_file(path).digest
    except InputError:
        digest = None
    return FolderFile(size=stamp[0], changed_ns=stamp[1], digest=digest)


def _make_way(database: Database, part: str, setup: Setup, source: Source, by: str) -> None:
    """Keep a folder's file from joining two lots."""
    fed = fed_by(database, source.folder)
    with database.reading() as connection:
        own = [x for x in worksheets.open_for(connection, part, setup.lot, setup.supplier) if not x.setup.sorts]
    if source.discard:
        same_supplier = [x for x in own if key(x.setup.supplier) == key(setup.supplier)]
        for number in sorted({worksheet.id for worksheet in (*fed, *same_supplier)}):
            ending.discard(database, number, by, source.reason)
        return
    for other in fed:
        if other.id not in {worksheet.id for worksheet in own}:
            raise RefusedError(
                Message(
                    "folder.feeds-another-lot",
                    "its files go to lot {lot} of {part}. {finish}; or {discard}",
                    Place(source.folder),
                    lot=other.setup.lot,
                    part=other.part.part,
                    finish=_FINISH,
                    discard=_DISCARD,
                )
            )


class _Known(NamedTuple):
    """By name, the folder's files that were looked at."""

    #: Those that were there before the lot.
    earlier: dict[str, FolderFile]
    since: dict[str, FolderFile]

    @classmethod
    def of(cls, worksheet: Worksheet) -> "_Known":
        known = cls({}, {})
        for entry in worksheet.all(FolderSeen):
            if entry.deed.earlier:
                # Those that were passed over so far may have been declared to be the lot's own after all.
                for name in known.earlier:
                    known.since.pop(name, None)
                known.earlier.clear()
                known.earlier.update(entry.deed.files)
            else:
                known.since.update(entry.deed.files)
        return known

    def stamps(self, there: Iterable[str]) -> dict[str, Stamp]:
        """Give, for each of these files that was looked at, how it was then."""
        known = self.earlier | self.since
        files = {name: known.get(_storable(name)) for name in there}
        return {name: (file.size, file.changed_ns) for name, file in files.items() if file}

    def is_an_earlier_lots(self, name: str, file: FolderFile, there: Collection[str]) -> bool:
        """Whether a file that looks new is an earlier one whose time has shifted, or that was renamed."""
        before = self.earlier.get(name)
        if before and before.digest is None:
            shift = file.changed_ns - before.changed_ns
            return file.size == before.size and shift % _QUARTER_HOUR_NS == 0
        return file.digest is not None and any(
            old.digest == file.digest and (old_name == name or old_name not in there)
            for old_name, old in self.earlier.items()
        )


@dataclass
class _Arrivals:
    """What one look at the folder has brought."""

    seen: dict[str, FolderFile] = field(default_factory=dict)
    #: Those among them that are the lot's own, and new.
    names: list[str] = field(default_factory=list)
    to_read: dict[str, File] = field(default_factory=dict)
    set_aside: list[tuple[FileSetAside, File]] = field(default_factory=list)

    def aside(self, file: File, why: Message, rewritten: bool = False) -> None:
        self.set_aside.append((FileSetAside(name=file.name, digest=file.digest, why=why, rewritten=rewritten), file))


class Intake:
    """Call `look` over and over."""

    def __init__(self, database: Database, number: int, folder: Path) -> None:
        self.database = database
        self.number = number
        self.folder = Folder(folder)
        self._worksheet: Worksheet | None = None
        self._setup_tried = 0

    def preview(self) -> Preview:
        return preview(self.database, self.number)

    def conclude(self, recorded_by: str | None) -> Inspection | None:
        """Give the verdict, or None while there are no readings. None is given while a file is being written."""
        found = self.preview()
        if found.faults:
            raise InputError(found.faults)
        if found.result is None:
            return None
        if self.folder.pending:
            return found.result.without_its_verdict(_STILL_WRITTEN)
        recorded = ending.record_if_decided(self.database, found, recorded_by) if recorded_by else None
        return recorded or found.result

    def _current(self) -> Worksheet | None:
        """Give the worksheet while it is open. It is loaded only when it has changed."""
        with self.database.reading() as connection:
            progress = worksheets.progress(connection, self.number)
            if self._worksheet is None or self._worksheet.version != progress.version:
                self._worksheet = worksheets.load(connection, self.number)
        return None if progress.ended else self._worksheet

    def look(self) -> list[str]:
        """Take in what has come, and give those files' names."""
        worksheet = self._current()
        if worksheet is None or not worksheet.all(FolderSeen):
            return []
        known = _Known.of(worksheet)
        come = self.folder.new_and_whole(known.stamps(self.folder.listing()))
        # A file that could not be read may be readable beside a new one, or under other settings.
        setup = worksheet.all(Setup)[-1].number
        worth_trying_again = worksheet.set_aside and setup != self._setup_tried
        self._setup_tried = setup
        if not come and not worth_trying_again:
            return []
        with self.database.reading() as connection:
            contents = worksheets.contents(connection, worksheet)
        arrivals = self._sorted(contents, known, come)
        readable = _readable(contents, arrivals)
        return arrivals.names if self._add(worksheet, arrivals, readable) else []

    def _sorted(self, contents: Contents, known: _Known, come: list[tuple[str, Stamp, File | Message]]) -> _Arrivals:
        arrivals = _Arrivals()
        for aside in contents.worksheet.set_aside.values():
            if not aside.rewritten:
                arrivals.to_read[aside.name] = File(aside.name, contents.stored[aside.digest])
        taken = {file.name: file for file in contents.files}
        there = set(map(_storable, self.folder.listing()))
        for listed_name, (size, changed_ns), file in come:
            name = _storable(listed_name)
            digest = None
            if isinstance(file, File):
                file = replace(file, name=name)
                digest = file.digest
            now = FolderFile(size=size, changed_ns=changed_ns, digest=digest)
            arrivals.seen[name] = now
            if known.is_an_earlier_lots(name, now, there):
                continue
            if isinstance(file, Message):
                arrivals.to_read.pop(name, None)
                arrivals.aside(File(name, b""), file)
            elif any(x.digest == file.digest and (x.name == file.name or x.name not in there) for x in taken.values()):
                # The same bytes have another time; or a new name, with the old one gone.
                continue
            elif file.name in taken and not file.data.startswith(taken[file.name].data):
                why = Message(
                    "folder.rewritten",
                    "it was written anew after it had been taken, and the first is the one that is judged",
                    Place(file.name),
                )
                arrivals.aside(replace(file, name=f"new {file.digest[:6]} {file.name}"), why, rewritten=True)
            else:
                arrivals.to_read[file.name] = file
            arrivals.names.append(name)
        return arrivals

    def _add(self, worksheet: Worksheet, arrivals: _Arrivals, readable: list[File]) -> bool:
        deeds: list[Deed] = [FolderSeen(files=arrivals.seen)] if arrivals.seen else []
        deeds += [FileAdded(name=file.name, digest=file.digest) for file in readable]
        deeds += [deed for deed, _ in arrivals.set_aside if worksheet.set_aside.get(deed.name) != deed]
        files = [*readable, *(file for _, file in arrivals.set_aside)]
        with worksheets.changing(self.database, self.number) as connection:
            if worksheets.load(connection, self.number).all(FolderSeen) != worksheet.all(FolderSeen):
                # Another program watches this folder too, and was first.
                return False
            worksheets.add(connection, self.number, worksheet.by, deeds, files)
        self.preview()
        return True


def _readable(contents: Contents, arrivals: _Arrivals) -> list[File]:
    """Give the new files that can be read beside those that are taken, and set the others aside."""
    new = list(arrivals.to_read.values())
    settled = [file for file in contents.files if file.name not in arrivals.to_read]
    if not new or not _fault(contents, [*settled, *new]):
        return new
    readable: list[File] = []
    for file in new:
        if why := _fault(contents, [file]) or _fault(contents, [*settled, *readable, file]):
            arrivals.aside(file, why)
        else:
            readable.append(file)
    return readable


def _fault(contents: Contents, files: list[File]) -> Message | None:
    request = contents.reading_files
    inquiry = Inquiry(request.part.subject, request.answers.keeping(request.part.answers))
    try:
        limits = drawn(contents.worksheet.part_file).limits
        LotReader(request.part, limits, request.options, inquiry, request.stored_forms).read(files)
    except SpringQCError as error:
        return error.faults[0]
    return None
