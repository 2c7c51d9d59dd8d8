"""The home page: the day's work."""

from dataclasses import replace

import sqlalchemy as sa
from fastapi import APIRouter, Request, Response

from springqc import examples
from springqc.base.errors import InputError
from springqc.documents.company import company_if_set, company_path
from springqc.inspection.lots import read_lot
from springqc.library import lab_results
from springqc.part import part_from
from springqc.records import recording, schema, worksheets
from springqc.records.attention import Watch
from springqc.records.instruments import Register
from springqc.records.lots import listing
from springqc.web.common import Actor, Approver, Inspector, Records, go, page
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
def home(request: Request, _: Inspector, database: Records) -> Response:
    watch: Watch = request.app.state.watch
    with database.reading() as connection:
        return page(
            request,
            "home",
            any_part=bool(connection.scalar(sa.select(schema.parts.c.id).limit(1))),
            begun=worksheets.waiting(connection, _MOST_BEGUN),
            running=request.app.state.benches.by_worksheet(),
            work={waits: listing.chosen(connection, listing.Choice(waits=waits), SHOWN + 1) for waits in WAITS},
            titles=WAITS,
            shown=SHOWN,
            due=[entry for entry in Register.of(connection).in_use if entry.trouble],
            expiring=lab_results.expiring(connection),
            states=watch.severities(connection),
            drifting=watch.drifting(connection),
            key_trouble=_key_trouble(),
            company_missing=not company_path().is_file(),
        )


@router.post("/example")
def example(_: Approver, by: Actor, database: Records) -> Response:
    """A part of its own number, so that the example never enters a real part's history."""
    file = examples.read("hot.toml")
    part = part_from(replace(file, data=file.data.replace(b'"HS-2530"', b'"EXAMPLE-2530"')))
    readings = read_lot(part, examples.read("lot.csv"))
    result = recording.record(database, part, readings, examples.LOT_SIZE, examples.LOT, by=by)
    return go(f"/lots/{result.record and result.record.id}")
