"""The API on the list of parts."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, Response, UploadFile
from fastapi import Request as Visit
from fastapi.security import HTTPBearer

from springqc.library import part_list, part_master
from springqc.library.part_list import Parts
from springqc.library.part_master import PartsAdded
from springqc.master.tables import MasterOptions, assigned_headers
from springqc.measurements.options import Mark
from springqc.web.api import By, Text
from springqc.web.api_lots import Needed
from springqc.web.common import Approver, Inspector, Records, acting, download, uploaded

router = APIRouter(prefix="/api/parts", dependencies=[Depends(HTTPBearer(auto_error=False))])


@router.get("")
def list_parts(_: Inspector, database: Records, q: str = "") -> Parts:
    """List the parts in their latest revisions, or those that have each word of `q`."""
    return Parts(parts=list(part_list.listed(database, q)))


@router.post("")
def add_parts(
    visit: Visit, user: Approver, database: Records, file: list[UploadFile], reason: Text = None,
    dry_run: Annotated[bool, Form(description="Check the files, and save nothing.")] = False,
    column: Annotated[list[str] | None, Form(description="NAME=HEADER, such as F1=Load or ignore=Price")] = None,
    decimal: Annotated[Mark | None, Form()] = None, encoding: Text = None, sheet: Text = None, by: By = None,
) -> PartsAdded:  # fmt: skip
    """Add part files or masters, all or none. A changed part needs a new revision and a reason."""
    options = MasterOptions(headers=assigned_headers(column or ()), decimal=decimal, encoding=encoding, sheet=sheet)
    proposal = part_master.propose(database, uploaded(file), options)
    return proposal.result() if dry_run else part_master.store(database, proposal, acting(visit, user, by), reason)


@router.get("/export")
def export_parts(_: Inspector, database: Records, format: Literal["xlsx", "csv"] = "xlsx", q: str = "") -> Response:
    """Give the parts as a master."""
    return download(f"parts.{format}", part_list.exported(database, format == "xlsx", q))


@router.post("/copy")
def copy_part(
    visit: Visit, user: Approver, database: Records, part: Needed, new_part: Needed, by: By = None
) -> PartsAdded:
    """Add a part that demands just what another does."""
    return part_list.copy(database, part, new_part, acting(visit, user, by))
