"""A folder into which a testing machine exports its files. They are only ever read, and only once they are whole."""

import os
import re
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from springqc.base.errors import InputError
from springqc.base.files import File, read_file
from springqc.base.messages import Message, Place

#: A file is whole once it has not changed for so long, and no program has it open for writing.
QUIET_SECONDS = 2.0
#: Text that stops in the middle of a line is given so many times as long.
_UNENDED = 5
#: Windows's error for a file that another program has open. Any other, such as a denied access, will not pass.
_SHARING_VIOLATION = 32
#: What programs write on the way to a file, or beside it.
_PASSING = re.compile(r"(?i)^(\.|~\$)|\.(tmp|temp|part|partial|crdownload|swp|lock)$|~$|^(thumbs\.db|desktop\.ini)$")

#: A file's size, and the time of its last change.
Stamp = tuple[int, int]


def _is_being_written(path: Path) -> bool:
    """Tell whether a program has the file open for writing. Of a program on another machine nothing may be known."""
    if sys.platform == "win32":
        import _winapi

        try:
            # Opened so that others may only read, which is refused while one of them writes.
            _winapi.CloseHandle(_winapi.CreateFile(str(path), _winapi.GENERIC_READ, 1, 0, _winapi.OPEN_EXISTING, 0, 0))
        except OSError as error:
            return error.winerror == _SHARING_VIOLATION
        return False
    return any(_writes(link, path) for link in Path("/proc").glob("[0-9]*/fd/*"))


def _writes(link: Path, path: Path) -> bool:
    try:
        return link.readlink() == path and bool(link.lstat().st_mode & 0o200)
    except OSError:
        return False


def _stamp(entry: os.DirEntry[str]) -> Stamp:
    try:
        # A Windows folder's own note of a file's size lags behind the file.
        status = Path(entry.path).stat()
    except PermissionError:
        # One file that is denied to us must not hide the others.
        status = entry.stat()
    return status.st_size, status.st_mtime_ns


@dataclass
class Folder:
    path: Path
    #: By name, how each file that is not taken yet looked, and since when.
    _watched: dict[str, tuple[Stamp, float]] = field(default_factory=dict)

    @property
    def pending(self) -> list[str]:
        """The files that have come, and are not whole yet."""
        return list(self._watched)

    def listing(self) -> dict[str, Stamp]:
        """Oldest first. A link is no export, and might lead out of the folder."""
        found = {}
        try:
            with os.scandir(self.path) as entries:
                for entry in entries:
                    try:
                        if entry.is_file(follow_symlinks=False) and not _PASSING.search(entry.name):
                            found[entry.name] = _stamp(entry)
                    except FileNotFoundError:
                        continue
        except OSError as error:
            raise InputError(
                Message(
                    "folder.unreadable",
                    "cannot be read ({why}); check that the folder is there",
                    Place(self.path),
                    why=str(error.strerror),
                )
            ) from error
        return dict(sorted(found.items(), key=lambda item: (item[1][1], item[0])))

    def new_and_whole(self, known: Mapping[str, Stamp]) -> list[tuple[str, Stamp, File | Message]]:
        """Those that are not as `known`: each as a file, or as the reason why it cannot be opened."""
        now = time.monotonic()
        found = []
        listing = {name: stamp for name, stamp in self.listing().items() if known.get(name) != stamp}
        self._watched = {
            name: seen if (seen := self._watched.get(name)) and seen[0] == stamp else (stamp, now)
            for name, stamp in listing.items()
        }
        for name, (stamp, since) in list(self._watched.items()):
            if now - since >= QUIET_SECONDS and (whole := self._whole(self.path / name, stamp, now - since)):
                found.append((name, stamp, whole))
                del self._watched[name]
        return found

    def _whole(self, path: Path, stamp: Stamp, quiet: float) -> File | Message | None:
        if _is_being_written(path.resolve()):
            return None
        patient = quiet < _UNENDED * QUIET_SECONDS
        try:
            file = read_file(path)
        except InputError as error:
            return None if patient else error.faults[0]
        unended = b"\0" not in file.data and not file.data.endswith((b"\n", b"\r", b"\x1a", b">"))
        return None if len(file.data) != stamp[0] or (unended and patient) else file
