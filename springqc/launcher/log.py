"""The file that takes the place of a terminal."""

import io
from contextlib import suppress
from datetime import datetime
from pathlib import Path

#: Notepad still opens a file of this size at once. One older file is kept beside it.
MOST_BYTES = 2**20


class Log(io.TextIOBase):
    """A stream that puts the time before each line. It holds no file open, so that several launchers can share one."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._within_a_line = False

    def write(self, text: str) -> int:
        now = datetime.now().astimezone().isoformat(" ", "seconds")
        stamped = ""
        for line in text.splitlines(keepends=True):
            stamped += line if self._within_a_line else f"{now} {line}"
            self._within_a_line = not line.endswith("\n")
        with suppress(OSError):
            if self.path.stat().st_size > MOST_BYTES:
                self.path.replace(self.path.with_suffix(".old.log"))
        # A log that cannot be written must neither stop the server nor keep a failure from being shown.
        with suppress(OSError), self.path.open("a", encoding="utf-8", errors="backslashreplace") as file:
            file.write(stamped)
        return len(text)
