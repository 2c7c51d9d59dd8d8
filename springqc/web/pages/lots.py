"""The list of lots."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import BeforeValidator

from springqc.measurements.writing import to_csv
from springqc.records.lots import finding, listing
from springqc.records.lots.life import Life
from springqc.records.lots.states import ALLOWED
from springqc.web.common import Inspector, Records, download, go, page
from springqc.web.pages.home import WAITS

router = APIRouter()

PAGE_SIZE = 50
Day = Annotated[date | None, BeforeValidator(lambda text: text or None)]
Page = Annotated[int, Query(alias="page", ge=1, le=10**6)]
_EXPORTED = ("part", "lot", "supplier", "state", "size", "good", "delivered", "balance", "heat", "order", "customer")


def _choice(
    state: str = "", waits: str = "", since: Day = None, until: Day = None, order: listing.Order = "newest"
) -> listing.Choice:
    return listing.Choice(state if state in ALLOWED else None, waits if waits in WAITS else None, since, until, order)


Chosen = Annotated[listing.Choice, Depends(_choice)]


@router.get("/lots")
def all_lots(request: Request, _: Inspector, database: Records, choice: Chosen, number: Page = 1) -> Response:
    with database.reading() as connection:
        found = listing.chosen(connection, choice, PAGE_SIZE + 1, (number - 1) * PAGE_SIZE)
    return page(
        request,
        "lots",
        lots=found[:PAGE_SIZE],
        more=len(found) > PAGE_SIZE,
        number=number,
        choice=choice,
        states=ALLOWED,
        waits=WAITS,
        query=request.url.remove_query_params("page").query,
    )


@router.get("/lots.csv")
def export(_: Inspector, database: Records, choice: Chosen, q: str = "") -> Response:
    with database.reading() as connection:
        found = finding.find(connection, q).lots if q.strip() else listing.chosen(connection, choice)
    rows = ([*(getattr(lot, name) for name in _EXPORTED), lot.at.isoformat()] for lot in found)
    return download("lots.csv", to_csv([[*_EXPORTED, "last change"], *rows]))


@router.get("/lot/{number}")
def by_own_number(_: Inspector, database: Records, number: int) -> Response:
    with database.reading() as connection:
        return go(f"/lots/{Life.numbered(connection, number).shown}")
