"""The feed: a row for each change of a lot's state, stored by the transaction that made the change.

Writers take turns, and a row gets its id during its writer's turn. So the rows become visible in the order of their
ids, and a reader who goes on after the last one that it saw misses none.
"""

import re
import secrets
from collections.abc import Iterator
from datetime import datetime

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError
from springqc.base.messages import Message
from springqc.base.results import Result
from springqc.records.database import stamp
from springqc.records.feed import status
from springqc.records.feed.status import Batch, Identity, LotStatus
from springqc.records.feed.touched import Touched
from springqc.records.names import loose
from springqc.records.schema import draft_lots, lot_changes, lots, uses
from springqc.records.stored import Row

#: The cursor of a reader who has seen nothing.
START = "0"
_CURSOR = re.compile(r"([0-9]{1,9})-[0-9a-f]+")
#: After a restore, ids are given out a second time. So many random bytes tell the new row from the lost one.
_MARK_BYTES = 8

_c = lot_changes.c
_LAST_NUMBER = sa.select(sa.func.max(_c.id))
_TOLD = lot_changes.select().where(
    _c.part_loose == sa.bindparam("part"), _c.lot_loose.in_(sa.bindparam("numbers", expanding=True))
)
_LOT_NAMES = sa.select(lots.c.part_loose, lots.c.lot_loose)
_WORKSHEET_NAMES = sa.select(draft_lots.c.part_loose, draft_lots.c.lot_loose)
_OF_A_WORKSHEET = _WORKSHEET_NAMES.where(draft_lots.c.draft == sa.bindparam("number"))
_OF_AN_INSTRUMENT = _LOT_NAMES.join_from(uses, lots).where(uses.c.name_loose == sa.bindparam("name"))


class Change(LotStatus):
    at: datetime


class Changes(Result):
    #: Oldest first.
    changes: list[Change]
    #: What to give as `after` next time.
    cursor: str
    #: Whether further changes are there already.
    more: bool


def _status(row: Row) -> LotStatus:
    return LotStatus(part=row.part, lot=row.lot, supplier=row.supplier, state=row.state, inspection=row.inspection)


def _cursor_of(row: Row) -> str:
    return f"{row.id}-{row.mark}"


def last_told(connection: Connection, batch: Batch) -> dict[Identity, LotStatus]:
    """Give what the feed last said of each of these lots."""
    rows = sorted(connection.execute(_TOLD, batch._asdict()), key=lambda row: row.id)
    latest = {Identity.of(row.part, row.lot, row.supplier): row for row in rows}
    return {identity: _status(row) for identity, row in latest.items()}


def _names_of(connection: Connection, touched: Touched) -> Iterator[tuple[str, str]]:
    yield from touched.lots
    for number in touched.worksheets:
        yield from connection.execute(_OF_A_WORKSHEET, {"number": number})
    for name in touched.instruments:
        yield from connection.execute(_OF_AN_INSTRUMENT, {"name": loose(name)})
    if touched.everything:
        yield from connection.execute(_LOT_NAMES.union(_WORKSHEET_NAMES))


def _news(connection: Connection, batch: Batch) -> list[LotStatus]:
    """List the lots that no longer stand as the feed last said."""
    now = status.in_batch(connection, batch)
    told = last_told(connection, batch)
    news = []
    for identity, last in told.items():
        # A lot that has only gained its supplier's name was not given up.
        if identity not in now and last.state != "discarded" and not any(map(identity.may_be, now)):
            news.append(last.model_copy(update={"state": "discarded"}))
    for identity, lot in now.items():
        if identity not in told or told[identity].state != lot.state:
            news.append(lot)
    return news


def publish(connection: Connection, touched: Touched) -> None:
    """Add a change for each touched lot whose state is new. It is the last thing that a transaction does."""
    for batch in status.batches(_names_of(connection, touched)):
        if news := _news(connection, batch):
            first = (connection.scalar(_LAST_NUMBER) or 0) + 1
            connection.execute(lot_changes.insert(), [_row(number, lot) for number, lot in enumerate(news, first)])


def _row(number: int, lot: LotStatus) -> dict[str, object]:
    names = {"part_loose": loose(lot.part), "lot_loose": loose(lot.lot)}
    return {**dict(lot), **names, "id": number, "mark": secrets.token_hex(_MARK_BYTES), "at": stamp()}


def _position(connection: Connection, cursor: str) -> int:
    if cursor == START:
        return 0
    if spelt := _CURSOR.fullmatch(cursor):
        row = connection.execute(lot_changes.select().where(_c.id == int(spelt[1]))).first()
        if row and _cursor_of(row) == cursor:
            return int(row.id)
    raise RefusedError(
        Message(
            "changes.unknown-cursor",
            'these records do not know the cursor "{cursor}": it is mistyped or of other records, or a backup was '
            "restored since. Forget the states that you hold, and read all changes again with no cursor",
            cursor=cursor[:80],
        )
    )


def after(connection: Connection, cursor: str, limit: int) -> Changes:
    """Give the next changes after the one that the cursor names."""
    following = lot_changes.select().where(_c.id > _position(connection, cursor)).order_by(_c.id)
    rows = connection.execute(following.limit(limit + 1)).all()
    page = rows[:limit]
    changes = [Change(**dict(_status(row)), at=row.at) for row in page]
    return Changes(changes=changes, cursor=_cursor_of(page[-1]) if page else cursor, more=len(rows) > limit)
