"""The lots whose state a transaction may have changed. The feed is told of them just before it commits."""

from dataclasses import dataclass, field

from sqlalchemy import Connection

_KEY = "touched"


@dataclass
class Touched:
    #: Each by the letters and digits of its part's number and of its own.
    lots: set[tuple[str, str]] = field(default_factory=set)
    worksheets: set[int] = field(default_factory=set)
    instruments: set[str] = field(default_factory=set)
    #: Whether the records were upgraded, so that the feed may know nothing of any lot.
    everything: bool = False


def touched(connection: Connection) -> Touched:
    """Give the note to which a step adds what it has changed."""
    note: Touched = connection.info.setdefault(_KEY, Touched())
    return note


def taken_from(connection: Connection) -> Touched | None:
    """Take the note off a connection, if it has one."""
    note: Touched | None = connection.info.pop(_KEY, None)
    return note
