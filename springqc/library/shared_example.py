"""The example works that a server's users share. It is made when it is first wanted, and can be made anew."""

import re
import secrets
import shutil
from pathlib import Path

from springqc.base.apart import MARKER
from springqc.base.files import write_whole
from springqc.documents.company import company_path
from springqc.library import example_history

_EDITION = re.compile(r"[0-9a-f]{16}")


class SharedExample:
    """Each edition has a folder of its own, since Windows cannot delete records that another server has open."""

    def __init__(self) -> None:
        self._home = company_path().parent / "example-works"
        self._pointer = self._home / "current.txt"

    def current(self) -> Path | None:
        """Give the folder of the edition in use, if there is a whole one."""
        try:
            name = self._pointer.read_text(encoding="ascii", errors="replace")
        except OSError:
            return None
        folder = self._home / name
        is_whole = _EDITION.fullmatch(name) and (folder / MARKER).is_file() and (folder / "records.db").is_file()
        return folder if is_whole else None

    def make_anew(self) -> Path:
        """Make a new edition, which takes the place of the last only once it is whole."""
        folder = self._home / secrets.token_hex(8)
        try:
            example_history.make_history(folder)
            write_whole(self._pointer, folder.name.encode())
        except BaseException:
            discard(folder)
            raise
        return folder


def discard(edition: Path) -> None:
    """Delete an edition, as far as nobody has its files open."""
    shutil.rmtree(edition, ignore_errors=True)
