"""The register of instruments."""

from datetime import date
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Request, Response

from springqc.documents.instruments import calibration_table, resolution, standing
from springqc.library import instruments as library
from springqc.measurements.provenance import today
from springqc.records import instruments, studies
from springqc.records.instruments import Register
from springqc.web.api import Flag, Text
from springqc.web.api_lots import Needed
from springqc.web.common import Actor, Approver, Fields, Inspector, Records, go, page

router = APIRouter(prefix="/instruments")


def _page_of(name: str) -> Response:
    return go(f"/instruments/one?{urlencode({'name': name})}")


@router.get("")
def register(request: Request, _: Inspector, database: Records) -> Response:
    with database.reading() as connection:
        entries, filed = Register.of(connection).entries.values(), studies.latest(connection)
    return page(request, "instruments", entries=entries, studies=filed, standing=standing, resolution=resolution)


@router.get("/one")
def one(request: Request, _: Inspector, database: Records, name: str) -> Response:
    with database.reading() as connection:
        entry, filed = Register.of(connection).entry(name), studies.latest(connection, name)
    shown = {"standing": standing(entry), "calibrations": calibration_table(entry), "today": today()}
    return page(request, "instrument", 200, entry=entry, studies=filed, **shown)


@router.post("")
def enter(_: Approver, by: Actor, database: Records, name: Needed, fields: Fields) -> Response:
    changes: dict[str, object] = {key: fields.get(key) or None for key in ("unit", "low", "high", "resolution")}
    changes |= {"description": fields.get("description", ""), "retired": "retired" in fields}
    return _page_of(instruments.enter(database, name, changes, by).details.id)


@router.post("/calibration")
def calibrate(
    _: Approver,
    by: Actor,
    database: Records,
    name: Needed,
    day: Annotated[date, Form()],
    due: Annotated[date | None, Form()] = None,
    certificate: Text = None,
    failed: Flag = False,
    error: Text = None,
) -> Response:
    # The field's label has the per cent sign, so it need not be typed.
    percent = f"{error.strip().removesuffix('%')}%" if error and error.strip() else None
    library.calibrate(database, name, day, by, due=due, certificate=certificate, failed=failed, error=percent)
    return _page_of(name)


@router.post("/withdrawal")
def withdraw_failure(
    _: Approver, by: Actor, database: Records, name: Needed, failed_on: Annotated[date, Form()], reason: Needed
) -> Response:
    instruments.withdraw_failure(database, name, failed_on, by, reason)
    return _page_of(name)
