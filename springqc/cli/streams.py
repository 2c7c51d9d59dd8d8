"""Standard output and standard error, made safe for any text and for a reader that goes away."""

import errno
import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

#: What a write fails with once its reader has gone. Windows says EINVAL of a closed pipe.
_READER_GONE = (errno.EPIPE, errno.ECONNRESET, errno.EINVAL)


class _Outlet:
    """A stream that drops what is written once nobody reads it, as after `| head`.

    Otherwise rich and click end the program with exit code 1, which says that the lot was rejected.
    """

    def __init__(self, stream: IO[Any]) -> None:
        self._stream = stream
        # A terminal that was closed says EIO. From a file that means a failing disk, which must not be passed over.
        self._gone = (*_READER_GONE, errno.EIO) if stream.isatty() else _READER_GONE

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._stream, name)
        return _Outlet(found) if name == "buffer" else found

    def write(self, data: Any) -> int:
        with self._while_read():
            self._stream.write(data)
        return len(data)

    def writelines(self, lines: Iterable[Any]) -> None:
        with self._while_read():
            self._stream.writelines(lines)

    def flush(self) -> None:
        with self._while_read():
            self._stream.flush()

    @contextmanager
    def _while_read(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in self._gone:
                raise
            # Python flushes the stream itself as it ends, and would then exit 120.
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self._stream.fileno())
            os.close(nowhere)


@contextmanager
def made_safe(name: str) -> Iterator[None]:
    """Make `sys.stdout` or `sys.stderr` safe while a command runs. One that was closed beforehand is None."""
    original = getattr(sys, name)
    stream = original or io.TextIOWrapper(io.BytesIO())
    # A redirected stream on Windows has a code page without ✓ or ≤. A terminal knows best what it can show.
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    outlet = _Outlet(stream)
    setattr(sys, name, outlet)
    try:
        yield
    finally:
        setattr(sys, name, original)
        # Any other failure, such as a full disk, comes again when Python flushes, and is reported then.
        with suppress(OSError):
            outlet.flush()
