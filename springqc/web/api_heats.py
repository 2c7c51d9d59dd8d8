"""The API on a heat of steel."""

from fastapi import APIRouter, Depends
from fastapi import Request as Visit
from fastapi.security import HTTPBearer

from springqc.records.lots import heats
from springqc.records.lots.heats import Heat
from springqc.web.api import By
from springqc.web.api_lots import Needed
from springqc.web.common import Approver, Inspector, Records, acting

router = APIRouter(prefix="/api/heat", dependencies=[Depends(HTTPBearer(auto_error=False))])


@router.get("")
def trace_heat(_: Inspector, database: Records, heat: str) -> Heat:
    """List every lot and delivery of a heat, and say whether it is on hold."""
    return heats.trace(database, heat)


@router.post("/hold")
def hold_heat(visit: Visit, user: Inspector, database: Records, heat: Needed, reason: Needed, by: By = None) -> Heat:
    """Put every lot of a heat on hold, and those still to come too."""
    return heats.hold(database, heat, acting(visit, user, by), reason)


@router.post("/release")
def release_heat(visit: Visit, user: Approver, database: Records, heat: Needed, reason: Needed, by: By = None) -> Heat:
    """End a heat's hold on all of its lots. Their other holds stay."""
    return heats.release(database, heat, acting(visit, user, by), reason)
