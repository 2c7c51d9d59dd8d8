"""What a program that ships lots asks: how one lot stands, and what has changed."""

from collections.abc import Sequence
from typing import Protocol

from sqlalchemy import Connection

from springqc.base.errors import InputError, RefusedError, some
from springqc.base.messages import Message
from springqc.records.database import Database
from springqc.records.feed import changes, status
from springqc.records.feed.changes import Changes
from springqc.records.feed.status import Batch, Identity, LotStatus
from springqc.records.names import loose
from springqc.records.stored import NotOnRecordError

#: So many changes make a page, unless the reader asks for fewer.
LARGEST_PAGE = 1000


class Named(Protocol):
    """A row of any list of lots."""

    @property
    def part(self) -> str: ...
    @property
    def lot(self) -> str: ...
    @property
    def supplier(self) -> str | None: ...


def status_in(connection: Connection, part: str, lot: str, supplier: str | None) -> LotStatus:
    """Find how the lot of these names stands. The supplier is needed only where two of them have its number."""
    asked = Identity.of(part, lot, supplier)
    batch = Batch(loose(part), [loose(lot)])
    found = [x for x in status.in_batch(connection, batch).values() if asked.may_be(x.identity)]
    if not found:
        told = changes.last_told(connection, batch).values()
        found = [x for x in told if x.state == "discarded" and asked.may_be(x.identity)]
    if not found:
        raise NotOnRecordError(
            Message(
                "status.unknown",
                "{part}, lot {lot}: neither opened nor on record; check its names, or open it",
                part=part,
                lot=lot,
            )
        )
    # A lot that was voided with no supplier, and recorded again with one, is one lot. So is the other way round.
    with_a_verdict = [x for x in found if x.inspection]
    with_a_supplier = [x for x in found if x.supplier]
    if len(with_a_supplier) > 1 or len(with_a_verdict) > 1:
        raise _several(part, lot, found)
    return (with_a_verdict or with_a_supplier or found)[0]


def _several(part: str, lot: str, found: list[LotStatus]) -> RefusedError:
    suppliers = some([x.supplier or Message("lot.no-supplier", "no supplier") for x in found])
    return RefusedError(
        Message(
            "status.of-several-suppliers",
            "{part}, lot {lot}: {suppliers} each have such a lot; name the supplier",
            part=part,
            lot=lot,
            suppliers=suppliers,
        )
    )


def status_of(database: Database, part: str, lot: str, supplier: str | None = None) -> LotStatus:
    """Say how a lot stands, whether it is on record or only opened."""
    with database.reading() as connection:
        return status_in(connection, part, lot, supplier)


def statuses_of(connection: Connection, rows: Sequence[Named]) -> list[LotStatus]:
    """Say how the lot of each row of a list stands. All of them are on record."""
    found = status.of_lots(connection, [(row.part, row.lot) for row in rows])
    return [found[Identity.of(row.part, row.lot, row.supplier)] for row in rows]


def changes_after(database: Database, cursor: str | None = None, limit: int = LARGEST_PAGE) -> Changes:
    """Give the changes of state that came after a cursor, or with none the first ones."""
    if not 1 <= limit <= LARGEST_PAGE:
        raise InputError(Message("changes.limit", "limit: give a number from 1 to {most}", most=LARGEST_PAGE))
    with database.reading() as connection:
        return changes.after(connection, cursor or changes.START, limit)
