"""Requests that carry a key, so that one which is sent twice does its work once.

The key is stored by the very transaction that does the work. So no crash leaves the work without its key, or a key
without its work, and of two attempts at one moment the second finds the key when its turn to write comes.
"""

import json
import secrets
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection

from springqc.base.errors import InputError, RefusedError
from springqc.base.messages import Message
from springqc.records.database import Database, stamp
from springqc.records.schema import keyed_requests
from springqc.records.stored import Row

#: A key is remembered for longer than a works' holidays, during which a program's queue may stand still.
KEPT_FOR = timedelta(days=30)

_c = keyed_requests.c


class Reply(NamedTuple):
    status: int
    headers: dict[str, str]
    body: bytes


class RepeatedError(RefusedError):
    """Another attempt has done this request's work."""

    def __init__(self) -> None:
        super().__init__(
            Message(
                "request.no-reply-yet",
                "a request with this Idempotency-Key was taken, and its reply is not stored; send it again in a "
                "moment. If this stays so, the server stopped after its work: look at the records. Nothing was done "
                "a second time",
            )
        )


@dataclass(frozen=True)
class Attempt:
    """One sending of a request."""

    account: str
    key: str
    #: Of all that the request says.
    digest: str
    mark: str = field(default_factory=secrets.token_hex)

    def _stored(self, connection: Connection) -> Row | None:
        """Find the row of this key, and refuse if it is that of another request."""
        row = connection.execute(keyed_requests.select().where(*self._own)).first()
        if row and row.digest != self.digest:
            raise InputError(
                Message(
                    "request.key-reused",
                    'the Idempotency-Key "{key}" was used for another request; give each request a key of its own. '
                    "Nothing was changed",
                    key=self.key,
                )
            )
        return row

    @property
    def _own(self) -> tuple[ColumnElement[bool], ...]:
        return (_c.account == self.account, _c.key == self.key)

    def check_is_first(self, connection: Connection) -> bool:
        """Refuse if another attempt has the key. Says whether this one has it already."""
        row = self._stored(connection)
        if row and row.mark != self.mark:
            raise RepeatedError
        return row is not None

    def claim(self, connection: Connection) -> None:
        """Take the key, in a transaction that does the request's work."""
        if not self.check_is_first(connection):
            connection.execute(keyed_requests.delete().where(_c.at < stamp(datetime.now(UTC) - KEPT_FOR)))
            connection.execute(keyed_requests.insert(), {**asdict(self), "at": stamp()})

    def keep(self, database: Database, reply: Reply) -> None:
        """Store the reply, for those who send the request again."""
        with database.writing() as connection:
            self.claim(connection)
            values = {"status": reply.status, "headers": json.dumps(reply.headers), "body": reply.body}
            connection.execute(keyed_requests.update().where(*self._own).values(values))

    def give_up(self, database: Database) -> None:
        """Free the key of a request that was refused, so that it can be put right and sent again."""
        with database.reading() as connection:
            if not self.check_is_first(connection):
                return
        with database.writing() as connection:
            connection.execute(keyed_requests.delete().where(*self._own))

    def first_reply(self, database: Database) -> Reply | None:
        """Give the reply to the attempt that did the work, once that is stored."""
        with database.reading() as connection:
            row = self._stored(connection)
        if row is None or row.status is None:
            return None
        return Reply(row.status, json.loads(row.headers), bytes(row.body))
