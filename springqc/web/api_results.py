"""The API on the results of tests that belong to no spring."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Depends, Form
from fastapi import Request as Visit
from fastapi.security import HTTPBearer

from springqc.library import lab_results
from springqc.library.lab_results import NewResult
from springqc.records.lab_results import ListedResult, ResultEntered
from springqc.web.api import By, Text
from springqc.web.api_lots import Needed
from springqc.web.common import Approver, Inspector, Records, acting

router = APIRouter(prefix="/api/results", dependencies=[Depends(HTTPBearer(auto_error=False))])


async def _sent(
    part: Needed,
    name: Needed,
    value: Annotated[str, Form(description="In the drawing's unit, or with a unit of its own; or OK or NOK")],
    report: Needed,
    on: Annotated[date, Form(description="The day of the test")],
    lot: Text = None,
    supplier: Text = None,
    heat: Text = None,
    revision: Text = None,
    confirm: Annotated[bool, Form(description="A value that looks like a slip was measured so")] = False,
) -> NewResult:
    return NewResult(
        part, name, value, report, on, lot=lot, supplier=supplier, heat=heat, revision=revision, confirmed=confirm
    )


Sent = Annotated[NewResult, Depends(_sent)]


@router.get("")
def list_results(
    _: Inspector, database: Records, part: str, lot: str | None = None, heat: str | None = None
) -> dict[str, list[ListedResult]]:
    """List a part's results, or those that name this lot or this heat. The newest is first."""
    return {"results": lab_results.listed(database, part, lot, heat)}


@router.post("")
def enter_result(visit: Visit, user: Inspector, database: Records, sent: Sent, by: By = None) -> ResultEntered:
    """Enter the result of a test of a lot, of a heat, or with neither of the type, and judge its lots again."""
    return lab_results.enter(database, sent, acting(visit, user, by))


@router.post("/{id}/void")
def void_result(
    visit: Visit, user: Approver, database: Records, id: int, reason: Needed, by: By = None
) -> ResultEntered:
    """Mark a result as a mistake, and judge the lots that rest on it again."""
    return lab_results.void(database, id, acting(visit, user, by), reason)
