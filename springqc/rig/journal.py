"""A terminal's store for a rig's lines: a file that is only ever added to, each line synced before it counts."""

import os
from pathlib import Path

from filelock import FileLock, Timeout
from pydantic import ValidationError

from springqc.base.errors import InputError, RefusedError
from springqc.base.files import read_file, sync_folder
from springqc.base.messages import Message, Place
from springqc.worksheet.journal import FORMAT, JournalLine, Opening


class Journal:
    """One process at a time holds it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = FileLock(f"{path}.lock", thread_local=False)
        if not path.parent.is_dir():
            raise InputError(Message("journal.no-folder", "no such folder; check the name", Place(path.parent)))
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            raise RefusedError(
                Message(
                    "journal.locked",
                    "this lot is being measured in another window; finish it there, or close that window",
                    Place(path),
                )
            ) from None
        except OSError as error:
            raise InputError(
                Message(
                    "journal.unwritable",
                    "cannot be written ({cause}); check the folder",
                    Place(path),
                    cause=error.strerror or "",
                )
            ) from error
        try:
            self.opening, self.entries, self._size = read_journal(path)
        except InputError:
            self.close()
            raise

    def add(self, line: Opening | JournalLine) -> None:
        data = line.model_dump_json().encode() + b"\n"
        try:
            with self.path.open("r+b" if self._size else "wb") as file:
                # What lies beyond is half a line, cut off by a crash and never shown as taken.
                file.truncate(self._size)
                file.seek(self._size)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if not self._size:
                sync_folder(self.path.parent)
        except OSError as error:
            raise InputError(
                Message(
                    "journal.not-saved",
                    "the reading was not saved ({cause}); free some space and take it again",
                    Place(self.path),
                    cause=error.strerror or "",
                )
            ) from error
        self._size += len(data)
        if isinstance(line, JournalLine):
            self.entries.append(line)
        else:
            self.opening = line

    def close(self) -> None:
        self._lock.release()


def read_journal(path: Path) -> tuple[Opening | None, list[JournalLine], int]:
    """Give its whole lines, and how many bytes they take."""
    data = read_file(path).data if path.exists() else b""
    *lines, torn = data.split(b"\n")
    opening = None
    entries = []
    for number, line in enumerate(lines, 1):
        try:
            if opening is not None:
                entries.append(JournalLine.model_validate_json(line))
            elif (opening := Opening.model_validate_json(line)).format > FORMAT:
                raise InputError(
                    Message(
                        "journal.newer",
                        "the journal was written by a newer springqc; upgrade to go on with it",
                        Place(path),
                    )
                )
        except ValidationError as error:
            raise InputError(
                Message(
                    "journal.damaged",
                    "this line is damaged; the lot sheet beside the journal has the readings, so judge the lot from "
                    "that sheet",
                    Place(path, cells=Message("place.journal-line", "line {number}", number=number)),
                )
            ) from error
    return opening, entries, len(data) - len(torn)
