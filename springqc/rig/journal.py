"""The record of a lot at the rig: JSON lines that are only ever added to, each synced before it counts."""

import os
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout
from pydantic import ValidationError

from sampling import Severity
from springqc.base.errors import InputError, RefusedError
from springqc.base.files import read_file, sync_folder
from springqc.base.results import Result
from springqc.measurements.provenance import Instrument
from springqc.measurements.readings import Trace

FORMAT = 1


class Opening(Result):
    """The first line: what is being measured."""

    format: int = FORMAT
    part: str
    lot: str | None
    lot_size: int
    supplier: str | None = None
    severity: dict[str, Severity]


class Entry(Result):
    """Readings of one spring; or, with a `reason`, the withdrawal of those values for a retake."""

    at: datetime
    spring: int
    #: In N and mm; an attribute is "OK" or "NOK".
    values: dict[str, float | str]
    reason: str | None = None
    instrument: Instrument | None = None
    trace: Trace | None = None
    #: Whether the operator typed them. Only such a reading can be corrected on record.
    typed: bool = False
    #: Whether the operator was asked about these values, and kept them.
    kept: bool = False
    #: Why the spring is nonconforming whatever its readings are, as when it broke.
    fault: str | None = None


class Journal:
    """One process at a time holds it."""

    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, FileLock(f"{path}.lock", thread_local=False)
        if not path.parent.is_dir():
            raise InputError(f"{path.parent}: no such folder; check the name")
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            raise RefusedError(
                f"{path}: this lot is being measured in another window; finish it there, or close that window"
            ) from None
        except OSError as error:
            raise InputError(f"{path}: cannot be written ({error.strerror}); check the folder") from error
        try:
            self.opening, self.entries, self._size = read_journal(path)
        except InputError:
            self.close()
            raise

    def add(self, line: Opening | Entry) -> None:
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
                f"{self.path}: the reading was not saved ({error.strerror}); free some space and take it again"
            ) from error
        self._size += len(data)
        if isinstance(line, Entry):
            self.entries.append(line)
        else:
            self.opening = line

    def close(self) -> None:
        self._lock.release()


def read_journal(path: Path) -> tuple[Opening | None, list[Entry], int]:
    """Its whole lines, and how many bytes they take."""
    data = read_file(path).data if path.exists() else b""
    *lines, torn = data.split(b"\n")
    opening, entries = None, []
    for number, line in enumerate(lines, 1):
        try:
            if opening is not None:
                entries.append(Entry.model_validate_json(line))
            elif (opening := Opening.model_validate_json(line)).format > FORMAT:
                raise InputError(f"{path}: the journal was written by a newer springqc; upgrade to go on with it")
        except ValidationError as error:
            raise InputError(
                f"{path}, line {number}: this line is damaged; the lot sheet beside the journal has the readings, so "
                "judge the lot from that sheet"
            ) from error
    return opening, entries, len(data) - len(torn)
