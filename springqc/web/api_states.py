"""The API for a program that ships lots: lists with each lot's state, one lot's state, and the feed of changes."""

from datetime import date
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query
from fastapi.security import HTTPBearer

from springqc.library import shipping
from springqc.records import history
from springqc.records.feed.changes import Changes
from springqc.records.feed.status import LotStatus, ShippingState
from springqc.records.lots import finding
from springqc.web.common import Inspector, Records

router = APIRouter(prefix="/api", dependencies=[Depends(HTTPBearer(auto_error=False))])


class ListedWithState(history.Listed):
    """An inspection as it was judged, with how its lot stands now."""

    state: ShippingState
    may_ship: bool


class FoundLot(finding.Listed):
    may_ship: bool


class FoundLots(finding.Found):
    lots: list[FoundLot]  # type: ignore[assignment]


async def _search(
    part: str | None = None,
    supplier: str | None = None,
    q: str | None = None,
    verdict: Literal["accept", "reject", "incomplete", "voided"] | None = None,
    since: date | None = None,
    until: date | None = None,
) -> history.Search:
    return history.Search(part, supplier, q, verdict, since, until)


@router.get("/lots")
def list_lots(
    _: Inspector,
    database: Records,
    search: Annotated[history.Search, Depends(_search)],
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
) -> dict[str, list[ListedWithState]]:
    """Recorded lots, newest first. `verdict` is history: only `may_ship` says whether springs may leave."""
    with database.reading() as connection:
        rows = history.lots(connection, search, limit, offset)
        statuses = shipping.statuses_of(connection, rows)
    listed = []
    for row, status in zip(rows, statuses, strict=True):
        # A lot that was inspected twice has two rows, and must not be shipped once for each.
        may_ship = status.may_ship and row.id == status.inspection
        listed.append(ListedWithState(**dict(row), state=status.state, may_ship=may_ship))
    return {"lots": listed}


@router.get("/find")
def find(
    _: Inspector, database: Records, text: str, limit: Annotated[int | None, Query(ge=1, le=10**6)] = None
) -> FoundLots:
    """The lots with this number, heat, order, customer, delivery note, certificate or spring."""
    with database.reading() as connection:
        found = finding.find(connection, text, limit)
        statuses = shipping.statuses_of(connection, found.lots)
    lots = [FoundLot(**dict(lot), may_ship=status.may_ship) for lot, status in zip(found.lots, statuses, strict=True)]
    return FoundLots(text=found.text, exact=found.exact, note=found.note, lots=lots)


@router.get("/lot/state")
def lot_state(_: Inspector, database: Records, part: str, lot: str, supplier: str | None = None) -> LotStatus:
    """How a lot stands, and whether it may be shipped. It answers for a lot that is only opened too."""
    return shipping.status_of(database, part, lot, supplier)


@router.get("/changes")
def list_changes(
    _: Inspector,
    database: Records,
    after: Annotated[str | None, Query(description="The `cursor` of the last reply. Leave it out at first")] = None,
    limit: Annotated[int, Query(ge=1, le=shipping.LARGEST_PAGE)] = shipping.LARGEST_PAGE,
) -> Changes:
    """Each change of a lot's state since the cursor, oldest first."""
    return shipping.changes_after(database, after, limit)
