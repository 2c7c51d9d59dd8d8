"""Working apart from the real works. Within an example, the records and every setting come from its own folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime, timedelta
from pathlib import Path

#: A folder with a file of this name holds an example's records.
MARKER = "only-an-example.txt"
_STAMP = "EXAMPLE: made up for practice, and not valid for any springs"

# One server answers for the real works and for its example at the same moment, so these belong to a request.
_folder: ContextVar[Path | None] = ContextVar("example folder", default=None)
_days_ago: ContextVar[int] = ContextVar("days ago", default=0)


def example_folder() -> Path | None:
    """Give the folder of the example that is being worked in, or None in the real works."""
    return _folder.get()


def paper_stamp() -> str:
    """Give what every page of a paper must say of itself. In the real works that is nothing."""
    return _STAMP if example_folder() else ""


@contextmanager
def within_example(folder: Path, days_ago: int = 0) -> Iterator[None]:
    """Work in an example's folder. Only there can the clock be set back, to give the example a past."""
    outer_folder = _folder.set(folder.absolute())
    outer_days = _days_ago.set(days_ago)
    try:
        yield
    finally:
        _days_ago.reset(outer_days)
        _folder.reset(outer_folder)


def now() -> datetime:
    """Give the moment that goes on record."""
    return datetime.now(UTC) - timedelta(days=_days_ago.get())
