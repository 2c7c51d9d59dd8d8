"""Finding lots by any of their names. Each name is one look into an index, however many lots there are."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import ClassVar

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.base.results import Result, Sentence, WithMessages
from springqc.records import instruments, stored
from springqc.records.lots import pieces
from springqc.records.lots.states import State
from springqc.records.names import loose
from springqc.records.schema import events, lot_names, lots

#: The details of an event by which its lot is found.
IN_EVENTS = ("heat", "order", "customer", "delivery_note", "certificate", "reference")
#: What a lot is found as, where the text is only the digits of one of its names.
FOUND_BY_DIGITS = {kind.replace("_", " ") for kind in pieces.DIGITS_OF.values()}
#: Indexing more ids would keep the other stations waiting. Such a lot gets one mark, and its readings are searched.
_MOST_SPRINGS = 20_000
_MARK = ("*", "springs")
_AFTER_EVERY_LETTER = "\U0010ffff"
_BATCH = 500
_ADD_NAME = sa.text("INSERT INTO lot_names (name, lot, kind) VALUES (:name, :lot, :kind) ON CONFLICT DO NOTHING")


class Listed(Result):
    id: int
    part: str
    lot: str
    supplier: str | None
    state: State
    size: int
    good: int
    delivered: int
    balance: int
    heat: str | None
    order: str | None
    customer: str | None
    inspection: int | None
    #: Of its last event.
    at: datetime
    #: What the text was found as, such as "heat".
    found_as: list[str] = []  # noqa: RUF012


class Found(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("note",)

    text: str
    #: False where no name is this text, and the lots are those with a name that begins with it or has its digits.
    exact: bool
    #: Newest first.
    lots: list[Listed]
    #: Where the text is an instrument that has failed a calibration, which of its lots these are.
    note: Sentence | None = None


def listed(row: stored.Row, found_as: Iterable[str] = ()) -> Listed:
    return Listed(**row._asdict(), order=row.purchase_order, found_as=sorted(found_as))


def _add(connection: Connection, lot: int, names: set[tuple[str, str]]) -> None:
    if rows := [{"name": name, "lot": lot, "kind": kind} for name, kind in sorted(names) if name]:
        connection.execute(_ADD_NAME, rows)


def index(connection: Connection, lot: int, names: Iterable[tuple[str, str | None]]) -> None:
    """`names` are pairs of a kind and a text."""
    _add(connection, lot, {piece for kind, text in names if text for piece in pieces.of(kind, text)})


def index_springs(connection: Connection, lot: int, ids: Sequence[str]) -> None:
    """Ids that only count the springs, 1 to n, would find every lot."""
    own = [x for x in ids if not (x.isdecimal() and len(x) < 10 and int(x) <= len(ids))]
    _add(connection, lot, {(loose(x), "spring") for x in own} if len(own) <= _MOST_SPRINGS else {_MARK})


def _in_huge_lots(connection: Connection, name: str) -> list[tuple[int, str]]:
    marked = sa.select(lot_names.c.lot).where(lot_names.c.name == _MARK[0], lot_names.c.kind == _MARK[1])
    query = sa.select(events.c.lot, events.c.inspection).where(events.c.lot.in_(marked)).distinct()
    return [
        (lot, "spring")
        for lot, inspection in connection.execute(query).all()
        if inspection and name in map(loose, stored.load(connection, inspection).readings.ids.tolist())
    ]


def find(connection: Connection, text: str, limit: int | None = None) -> Found:
    """Case, spaces and punctuation do not count."""
    if not (name := loose(text)):
        raise InputError(
            Message("search.empty", "there is nothing to look for; give a lot, heat, order, customer or any other name")
        )
    c = lot_names.c
    # A lot may have one name in several kinds.
    query = sa.select(c.lot, c.kind).limit(limit and 4 * limit)
    same = query.where(c.name == name).order_by(c.lot.desc())
    are_digits = c.kind.in_(pieces.DIGITS_OF.values())
    exact = [*connection.execute(same.where(~are_digits)), *_in_huge_lots(connection, name)]
    measured, note = instruments.lots_measured(connection, text, limit and 4 * limit)
    exact += [(lot, "instrument") for lot in measured]
    beginning = query.where(c.name > name, c.name < name + _AFTER_EVERY_LETTER).order_by(c.name.desc(), c.lot.desc())
    kinds: dict[int, set[str]] = {}
    hits = exact if exact or note else connection.execute(beginning).all()
    for lot, kind in [*hits, *connection.execute(same.where(are_digits))]:
        kinds.setdefault(lot, set()).add(kind.replace("_", " "))
    numbers = sorted(kinds, reverse=True)[:limit]
    rows = (
        row
        for i in range(0, len(numbers), _BATCH)
        for row in connection.execute(
            sa.select(lots).where(lots.c.id.in_(numbers[i : i + _BATCH])).order_by(lots.c.id.desc())
        )
    )
    return Found(text=text, exact=bool(exact or note), note=note, lots=[listed(row, kinds[row.id]) for row in rows])
