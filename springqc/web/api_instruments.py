"""The API on the register of instruments."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Depends, Form
from fastapi import Request as Visit
from fastapi.security import HTTPBearer

from springqc.library import instruments
from springqc.records.instruments import Registered
from springqc.web.api import By, Flag, Text
from springqc.web.api_lots import Needed
from springqc.web.common import Approver, Inspector, Records, acting

router = APIRouter(prefix="/api/instruments", dependencies=[Depends(HTTPBearer(auto_error=False))])


@router.get("")
def list_instruments(_: Inspector, database: Records) -> dict[str, list[Registered]]:
    """The register, with each instrument's calibrations."""
    return {"instruments": instruments.listed(database)}


@router.post("/calibration")
def calibrate_instrument(
    visit: Visit,
    user: Approver,
    database: Records,
    name: Needed,
    day: Annotated[date, Form()],
    due: Annotated[date | None, Form()] = None,
    certificate: Text = None,
    failed: Flag = False,
    error: Annotated[str | None, Form(description="The largest error that was found, such as 0.8%")] = None,
    by: By = None,
) -> Registered:
    """Record the calibration of an instrument that is in the register."""
    who = acting(visit, user, by)
    return instruments.calibrate(database, name, day, who, due=due, certificate=certificate, failed=failed, error=error)
