"""The home page: today's lots, and the parts that need attention."""

from contextlib import suppress
from dataclasses import replace

from fastapi import APIRouter, Request, Response

from springqc import examples
from springqc.company import company_path
from springqc.inspection.lots import read_lot
from springqc.measurements.provenance import today
from springqc.part import part_from
from springqc.records import history, parts, recording
from springqc.records.stored import NotOnRecordError
from springqc.records.trend import trend
from springqc.web.common import Approver, Inspector, Records, go, page

router = APIRouter()


@router.get("/")
def home(request: Request, _: Inspector, database: Records) -> Response:
    with database.reading() as connection:
        known = parts.current(connection)
        drifting = []
        for part, supplier in dict.fromkeys(
            (lot.part, lot.supplier) for lot in history.lots(connection, history.Search(), 50)
        ):
            with suppress(NotOnRecordError):
                drifting += [found for found in [trend(connection, part, supplier)] if found.drifting]
        return page(
            request,
            "home",
            parts=known,
            lots=history.lots(connection, history.Search(since=today()), 15),
            states=[
                (stream, name, state)
                for stream, states in history.streams(connection)
                for name, state in states.items()
                if state.severity in ("tightened", "discontinued") or state.may_reduce
            ],
            drifting=drifting,
            company_missing=not company_path().is_file(),
        )


@router.post("/example")
def example(user: Approver, database: Records) -> Response:
    """A part of its own number, so that the example never enters a real part's history."""
    file = examples.read("hot.toml")
    part = part_from(replace(file, data=file.data.replace(b'"HS-2530"', b'"EXAMPLE-2530"')))
    result = recording.record(
        database, part, read_lot(part, examples.read("lot.csv")), examples.LOT_SIZE, examples.LOT, by=user.name
    )
    return go(f"/lots/{result.record and result.record.id}")
