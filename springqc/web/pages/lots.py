"""The list of lots, and the search."""

from datetime import date
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Form, Query, Request, Response
from pydantic import BeforeValidator

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.measurements.writing import to_csv
from springqc.records.lots import finding, holding, listing, steps
from springqc.records.lots.life import Life
from springqc.records.lots.states import ALLOWED
from springqc.web.common import Actor, Inspector, Records, download, go, page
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


@router.get("/search")
def search(request: Request, _: Inspector, database: Records, q: str = "", number: Page = 1) -> Response:
    if not q.strip():
        return go("/lots")
    with database.reading() as connection:
        found = finding.find(connection, q, number * PAGE_SIZE + 1)
        shown = found.lots[(number - 1) * PAGE_SIZE : number * PAGE_SIZE]
        deliveries = listing.deliveries_of(connection, shown)
    more = len(found.lots) > number * PAGE_SIZE
    return page(request, "search", found=found, lots=shown, deliveries=deliveries, more=more, number=number)


@router.post("/search/hold")
def hold_together(
    by: Actor,
    database: Records,
    q: Annotated[str, Form()],
    reason: Annotated[str, Form()],
    lot: Annotated[list[int] | None, Form()] = None,
    every: Annotated[bool, Form()] = False,
) -> Response:
    """The lots that are ticked; or with `every`, all that the search finds, on whichever page."""
    with database.reading() as connection:
        numbers = [x.id for x in finding.find(connection, q).lots] if every else lot or []
        lives = [Life.numbered(connection, number) for number in numbers]
        inspections: list[steps.Which] = [x.shown for x in lives if "hold" in x.next]
    if not inspections:
        raise InputError(Message("search.nothing-ticked", "no lot is ticked; tick those that are to be put on hold"))
    holding.hold_all(database, inspections, by, reason)
    return go(f"/search?{urlencode({'q': q})}")


@router.get("/lot/{number}")
def by_own_number(_: Inspector, database: Records, number: int) -> Response:
    with database.reading() as connection:
        return go(f"/lots/{Life.numbered(connection, number).shown}")
