"""The API on a heat of steel."""

from typing import Annotated

from fastapi import APIRouter, Depends, Form, UploadFile
from fastapi import Request as Visit
from fastapi.security import HTTPBearer

from springqc.base.analysis import pairs_in
from springqc.library.heats import HeatChanges, enter
from springqc.records.lots import heats
from springqc.records.lots.heats import Heat
from springqc.web.api import By, Text
from springqc.web.api_lots import Needed
from springqc.web.common import Approver, Fields, Inspector, Records, acting, uploaded

router = APIRouter(prefix="/api/heat", dependencies=[Depends(HTTPBearer(auto_error=False))])


@router.get("")
def trace_heat(_: Inspector, database: Records, heat: str) -> Heat:
    """List every lot and delivery of a heat, and give its hold, its details and its attachments."""
    return heats.trace(database, heat)


@router.post("")
def enter_heat(
    visit: Visit, user: Inspector, database: Records, fields: Fields, heat: Needed, mill: Text = None,
    analysis: Annotated[list[str] | None, Form(description="ELEMENT=PERCENT, such as C=0.52")] = None,
    file: list[UploadFile] | None = None, by: By = None,
) -> Heat:  # fmt: skip
    """Add a heat with its mill certificate, or change some details of one. What is left out stays."""
    changes = HeatChanges(
        mill=(mill or "") if "mill" in fields else None,
        analysis=pairs_in(analysis or ()),
        files=uploaded(file) if file else (),
    )
    return enter(database, heat, changes, acting(visit, user, by))


@router.post("/hold")
def hold_heat(visit: Visit, user: Inspector, database: Records, heat: Needed, reason: Needed, by: By = None) -> Heat:
    """Put every lot of a heat on hold, and those still to come too."""
    return heats.hold(database, heat, acting(visit, user, by), reason)


@router.post("/release")
def release_heat(visit: Visit, user: Approver, database: Records, heat: Needed, reason: Needed, by: By = None) -> Heat:
    """End a heat's hold on all of its lots. Their other holds stay."""
    return heats.release(database, heat, acting(visit, user, by), reason)
