"""Reading users' files within limits, and writing ours whole or not at all."""

import io
import os
import shutil
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from springqc.base.errors import InputError
from springqc.base.messages import Message, Place

MAX_FILE_BYTES = 256 * 2**20
#: Among the keywords of every certificate, where it can be found without parsing the PDF.
CERTIFICATE_MARK = "springqc-certificate"
#: The keywords of every dossier. It has certificates within it, and so their mark too.
DOSSIER_MARK = "springqc delivery dossier"

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class File:
    """A file's name and bytes, from disk or from an upload."""

    name: str
    data: bytes = field(repr=False)

    @cached_property
    def digest(self) -> str:
        import hashlib

        return hashlib.sha256(self.data).hexdigest()


def is_dossier(data: bytes) -> bool:
    """Tell a dossier by its keywords, without parsing the PDF."""
    return f"/Keywords ({DOSSIER_MARK})".encode() in data


def is_owner_file(name: str) -> bool:
    """Excel keeps `~$lot.xlsx` beside `lot.xlsx` while that is open. It holds the user's name, and no readings."""
    return name.startswith("~$")


def read_file(path: PathLike, limit: int = MAX_FILE_BYTES) -> File:
    path = Path(path)
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe has no size, so it is read up to the limit.
            data = b"" if size > limit else file.read(-1 if size else limit + 1)
    except OSError as error:
        fault = Message(
            "file.cannot-read",
            "cannot be read ({cause}); check the name and folder",
            Place(path),
            cause=str(error.strerror),
        )
        raise InputError(fault) from error
    if max(size, len(data)) > limit:
        raise InputError(
            Message(
                "file.over-limit",
                "the file is larger than the limit of {megabytes} MB; check that it is the right file",
                Place(path),
                megabytes=limit // 2**20,
            )
        )
    # A name that is not UTF-8 could be neither stored nor printed.
    return File(os.fsencode(path.name).decode(errors="replace"), data)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        fault = Message(
            "file.cannot-make-folder",
            "cannot be made ({cause}); choose another folder",
            Place(folder),
            cause=str(error.strerror),
        )
        raise InputError(fault) from error


def sync_folder(folder: Path) -> None:
    """Make a new name survive a power cut. Windows cannot open a folder, and needs no such step."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_whole(path: PathLike, data: bytes | BinaryIO, private: bool = False) -> None:
    """Replace `path` in one step, so that a crash or a full disk never leaves half a file.

    A `private` one can be read by its owner alone.
    """
    path = Path(path)
    draft = path.parent / f".springqc-{os.urandom(6).hex()}.tmp"
    try:
        try:
            with draft.open("xb") as file:
                if private:
                    draft.chmod(0o600)
                shutil.copyfileobj(io.BytesIO(data) if isinstance(data, bytes) else data, file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
            sync_folder(path.parent)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        fault = Message(
            "file.cannot-write",
            "cannot be written ({cause}); check the folder, and close the file if it is open",
            Place(path),
            cause=str(error.strerror),
        )
        raise InputError(fault) from error
