"""Whether a lot may be shipped. Its record alone does not say: its worksheets and its instruments have a say too."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import sqlalchemy as sa
from pydantic import computed_field
from sqlalchemy import Connection

from springqc.base.results import Result
from springqc.records import worksheets
from springqc.records.lots import register
from springqc.records.lots.life import Life
from springqc.records.lots.states import DELIVERABLE, State
from springqc.records.names import key, loose
from springqc.records.schema import calibrations, draft_lots, drafts, lots, uses
from springqc.records.stored import Row
from springqc.worksheet.model import Worksheet

#: A lot is `in-doubt` while it is accepted or conceded, and yet could get no certificate. One is `discarded` if it was
#: opened or begun, and given up before anything was recorded.
ShippingState = Literal[State, "in-doubt", "discarded"]

#: So many values go into one `IN (…)`, which every database takes.
_AT_ONCE = 500

_PART = sa.bindparam("part", type_=sa.Text)
_NUMBERS = sa.bindparam("numbers", expanding=True, type_=sa.Text)
_FAILED_INSTRUMENTS = sa.select(calibrations.c.name_loose).where(~calibrations.c.passed)
_LOTS = lots.select().where(lots.c.part_loose == _PART, lots.c.lot_loose.in_(_NUMBERS))
_OPEN_WORKSHEETS = (
    sa.select(draft_lots.c.draft, draft_lots.c.lot_loose)
    .join_from(draft_lots, drafts)
    .where(draft_lots.c.part_loose == _PART, draft_lots.c.lot_loose.in_(_NUMBERS), drafts.c.waits.is_not(None))
)


class Identity(NamedTuple):
    """The keys of the names that tell one lot from another."""

    part: str
    lot: str
    supplier: str

    @classmethod
    def of(cls, part: str, lot: str, supplier: str | None) -> "Identity":
        return cls(key(part), key(lot), key(supplier))

    def may_be(self, other: "Identity") -> bool:
        """Say whether these name the same lot, where one of them may have left the supplier out."""
        two_suppliers = self.supplier and other.supplier and self.supplier != other.supplier
        return self.part == other.part and self.lot == other.lot and not two_suppliers


class LotStatus(Result):
    part: str
    lot: str
    supplier: str | None
    state: ShippingState
    #: The inspection whose verdict stands.
    inspection: int | None = None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def may_ship(self) -> bool:
        """Whether its good springs may leave."""
        return self.state in DELIVERABLE

    @property
    def identity(self) -> Identity:
        return Identity.of(self.part, self.lot, self.supplier)


class Batch(NamedTuple):
    """Some lots of one part, by the letters and digits of their names. One statement fetches all of them."""

    part: str
    numbers: list[str]


def batches(names: Iterable[tuple[str, str]]) -> Iterator[Batch]:
    """Group pairs of a part's and a lot's number, each given by its letters and digits."""
    by_part: dict[str, set[str]] = {}
    for part, lot in names:
        by_part.setdefault(part, set()).add(lot)
    for part, own in sorted(by_part.items()):
        numbers = sorted(own)
        for start in range(0, len(numbers), _AT_ONCE):
            yield Batch(part, numbers[start : start + _AT_ONCE])


def in_batch(connection: Connection, batch: Batch) -> dict[Identity, LotStatus]:
    """Work out how every supplier's lots of these numbers stand, whether they are on record or only opened."""
    rows = connection.execute(_LOTS, batch._asdict()).all()
    begun = connection.execute(_OPEN_WORKSHEETS, batch._asdict()).all()
    with_a_worksheet = {row.lot_loose for row in begun}
    any_failed = any(row.state in DELIVERABLE for row in rows) and connection.scalar(_FAILED_INSTRUMENTS.limit(1))
    suspected = _measured_by_a_failed_instrument(connection, rows) if any_failed else set()

    found: dict[Identity, LotStatus] = {}
    for row in sorted(rows, key=lambda row: row.id):
        status = _on_record(connection, row, row.id in suspected or row.lot_loose in with_a_worksheet)
        # Two lots of format 1 may have the same keys. Neither is shipped for the other's sake.
        if status.identity not in found or found[status.identity].may_ship:
            found[status.identity] = status
    for number in sorted(row.draft for row in begun):
        status = _only_opened(worksheets.heading(connection, number))
        if not any(_owns(row, status.identity) for row in rows):
            found.setdefault(status.identity, status)
    return found


def of_lots(connection: Connection, names: Iterable[tuple[str, str]]) -> dict[Identity, LotStatus]:
    """Work out how the lots with these pairs of a part's and a lot's number stand."""
    found: dict[Identity, LotStatus] = {}
    for batch in batches((loose(part), loose(lot)) for part, lot in names):
        found |= in_batch(connection, batch)
    return found


def _measured_by_a_failed_instrument(connection: Connection, rows: Iterable[Row]) -> set[int]:
    theirs = uses.c.lot.in_([row.id for row in rows])
    return set(connection.scalars(sa.select(uses.c.lot).where(uses.c.name_loose.in_(_FAILED_INSTRUMENTS), theirs)))


def _on_record(connection: Connection, row: Row, may_be_in_doubt: bool) -> LotStatus:
    state = row.state
    if state in DELIVERABLE and may_be_in_doubt and not Life.of(connection, row).may_ship:
        state = "in-doubt"
    return LotStatus(part=row.part, lot=row.lot, supplier=row.supplier, state=state, inspection=row.inspection)


def _only_opened(worksheet: Worksheet) -> LotStatus:
    return LotStatus(part=worksheet.part.part, lot=worksheet.setup.lot, supplier=worksheet.setup.supplier, state="open")


def _owns(row: Row, worksheet: Identity) -> bool:
    return register.counts(row) and Identity.of(row.part, row.lot, row.supplier).may_be(worksheet)
