"""The home page: the first steps of a new installation, and then the day's work."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from springqc.base.errors import InputError
from springqc.documents.company import company_if_set
from springqc.library import lab_results
from springqc.library.first_steps import NEEDS, StepName, first_steps, skip
from springqc.records import worksheets
from springqc.records.attention import Watch
from springqc.records.instruments import Register
from springqc.records.lots import listing
from springqc.web.common import Approver, Inspector, Records, go, page, require
from springqc.web.example_links import PREFIX
from springqc.web.pages.settings import signing_key

router = APIRouter()

#: Of each kind of work, so many lots are listed. A link leads to the rest.
SHOWN = 8
_MOST_BEGUN = 50
WAITS = {
    "answer": "Waiting for an answer",
    "decision": "Waiting for a decision",
    "readings": "Waiting for readings",
    "result": "Waiting for the result of a test",
    "certificate": "Waiting for a certificate",
}


def _key_trouble() -> str | None:
    try:
        return signing_key(company_if_set())[1]
    except InputError as error:
        return str(error)


@router.get("/")
def home(request: Request, _: Inspector, database: Records, all_begun: bool = False) -> Response:
    watch: Watch = request.app.state.watch
    with database.reading() as connection:
        begun = worksheets.waiting(connection, None if all_begun else _MOST_BEGUN + 1)
        return page(
            request,
            "home",
            steps=first_steps(connection),
            needs=NEEDS,
            begun=begun if all_begun else begun[:_MOST_BEGUN],
            more_begun=not all_begun and len(begun) > _MOST_BEGUN,
            running=request.app.state.benches.by_worksheet(),
            work={waits: listing.chosen(connection, listing.Choice(waits=waits), SHOWN + 1) for waits in WAITS},
            titles=WAITS,
            shown=SHOWN,
            due=[entry for entry in Register.of(connection).in_use if entry.trouble],
            expiring=lab_results.expiring(connection),
            states=watch.severities(connection),
            drifting=watch.drifting(connection),
            key_trouble=_key_trouble(),
        )


@router.get("/start")
def start(request: Request, _: Inspector, database: Records) -> Response:
    """Show the first steps again, after Home has turned to the day's work."""
    with database.reading() as connection:
        return page(request, "start", steps=first_steps(connection), needs=NEEDS)


@router.post("/start/skip")
def skip_step(user: Inspector, step: Annotated[StepName, Form()]) -> Response:
    require(user, NEEDS[step])
    skip(step)
    return go("/")


@router.get("/example")
def example_address(_: Inspector) -> Response:
    return go(f"{PREFIX}/")


@router.post("/example")
def example(_: Approver) -> Response:
    """Lead to the example works. The pages of earlier releases ask for it here."""
    return go(f"{PREFIX}/")
