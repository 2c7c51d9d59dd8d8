"""Where the records are. A slip in that address must neither make a new database nor show a password."""

import os
import re
from pathlib import Path

import sqlalchemy as sa

from springqc.base.apart import example_folder
from springqc.base.errors import InputError
from springqc.base.folders import own_records
from springqc.base.messages import Message, Place

_FORMS = Message("address.forms", "use a file's path, sqlite:///records.db or postgresql://user@host/name")
_ESCAPES = Message("address.escapes", "In a password, write @ as %40 and / as %2F")
#: A URL that has lost a slash or its colon, or libpq's `host=… password=…`. One letter and a colon is a Windows drive.
_MANGLED = re.compile(
    r"(?i)^[a-z][\w+.-]+:|^(?:postgres\w*|sqlite\d?)(?:\+\w+)?[;:]?[/\\]{2}|:[^/\\]*@"
    r"|(?:^|[\s;])(?:host|hostaddr|server|dbname|database|user|password|port|service)\s*="
)


def is_named(given: str | None) -> bool:
    """Whether someone has said where the records are, so that they are expected to be there."""
    return bool(given or (os.environ.get("SPRINGQC_DB") and not example_folder()))


def database_url(given: str | None = None) -> sa.URL:
    """No message quotes the text, which may hold a password."""
    if not given and (example := example_folder()):
        return sa.URL.create("sqlite", database=str(example / "records.db"))
    where = Place("--db" if given else "SPRINGQC_DB")
    text = (given or os.environ.get("SPRINGQC_DB") or str(own_records())).strip()
    if "://" not in text and _MANGLED.search(text):
        raise InputError(
            Message(
                "address.mistyped",
                "this looks like a database's address with a typing mistake in it; {forms}",
                where,
                forms=_FORMS,
            )
        )
    try:
        url = sa.make_url(text) if "://" in text else sa.URL.create("sqlite", database=text)
    except (sa.exc.ArgumentError, ValueError):
        url = None
    kind = url and url.get_backend_name().lower()
    if url is None or kind not in ("sqlite", "postgresql", "postgres") or url.database in (None, "", ":memory:"):
        raise InputError(
            Message("address.unusable", "cannot be used; {forms}. {escapes}", where, forms=_FORMS, escapes=_ESCAPES)
        )
    if kind == "sqlite":
        if url.host or url.username or url.query:
            raise InputError(Message("address.no-file", "cannot be used; {forms}", where, forms=_FORMS))
        return sa.URL.create("sqlite", database=os.path.expanduser(url.database or ""))  # noqa: PTH111
    if "@" in f"{url.host}{url.database}{url.query}".replace(str(url.query.get("password")), ""):
        raise InputError(
            Message("address.two-ats", "the address has one @ too many. {escapes}", where, escapes=_ESCAPES)
        )
    return url.set(drivername="postgresql+psycopg")


def exists(url: sa.URL) -> bool:
    """Whether there may be records. A server has to be asked."""
    path = Path(url.database or "")
    return url.get_backend_name() != "sqlite" or (path.is_file() and path.stat().st_size > 0)
