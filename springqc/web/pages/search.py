"""The search, from which lots and heats are held and released together."""

from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Request, Response

from springqc.records.lots import finding, heats, listing, recall
from springqc.web.api import Flag
from springqc.web.api_lots import Needed
from springqc.web.common import Actor, Approver, Inspector, Records, go, page
from springqc.web.pages.lots import PAGE_SIZE, Page

router = APIRouter(prefix="/search")

Numbers = Annotated[list[int] | None, Form()]


def _again(text: str) -> Response:
    return go(f"/search?{urlencode({'q': text})}")


@router.get("")
def search(request: Request, _: Inspector, database: Records, q: str = "", number: Page = 1) -> Response:
    if not q.strip():
        return go("/lots")
    with database.reading() as connection:
        found = finding.find(connection, q, number * PAGE_SIZE + 1)
        more = len(found.lots) > number * PAGE_SIZE
        found = found.model_copy(update={"lots": found.lots[(number - 1) * PAGE_SIZE : number * PAGE_SIZE]})
        lives = listing.delivered_or_held(connection, found.lots)
        reasons = [hold.reason for life in lives.values() for hold in life.holds if hold.cause == "person"]
        return page(
            request,
            "search",
            found=found,
            lives=lives,
            recall=recall.of(connection, found),
            heat_hold=heats.hold_on(connection, q),
            reasons=list(dict.fromkeys(reasons)),
            more=more,
            number=number,
        )


@router.post("/hold")
def hold_together(
    by: Actor,
    database: Records,
    q: Needed,
    reason: Needed,
    lot: Numbers = None,
    shown: Numbers = None,
    every: Flag = False,
) -> Response:
    """Hold the lots that are ticked, and with `every` those that the search means on its other pages."""
    chosen = set(lot or ())
    if every:
        chosen |= recall.meant_beside(database, q, shown or ())
    recall.hold(database, chosen, by, reason)
    return _again(q)


@router.post("/release")
def release_together(
    _: Approver, by: Actor, database: Records, q: Needed, held_for: Needed, reason: Needed
) -> Response:
    recall.release(database, q, held_for, by, reason)
    return _again(q)


@router.post("/heat/hold")
def hold_heat(by: Actor, database: Records, q: Needed, why: Needed) -> Response:
    heats.hold(database, q, by, why)
    return _again(q)


@router.post("/heat/release")
def release_heat(_: Approver, by: Actor, database: Records, q: Needed, why: Needed) -> Response:
    heats.release(database, q, by, why)
    return _again(q)
