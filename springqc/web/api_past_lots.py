"""The API for importing past lots."""

from fastapi import APIRouter, Depends, UploadFile
from fastapi import Request as Visit
from fastapi.security import HTTPBearer

from springqc.library.past.importing import Import, import_lots
from springqc.records.imported import Imported
from springqc.web.api import By, Flag, Given, Options, given_answers
from springqc.web.common import Approver, Records, acting, uploaded

router = APIRouter(prefix="/api", dependencies=[Depends(HTTPBearer(auto_error=False))])


@router.post("/past-lots")
def import_past_lots(
    visit: Visit, user: Approver, database: Records, file: UploadFile, options: Options, dry_run: Flag = False,
    first: Flag = False, answers: Given = None, by: By = None,
) -> Imported:  # fmt: skip
    """Add the past lots of a register, as closed. Nothing is added while `doubts` has a question."""
    asked = Import(uploaded([file])[0], options, given_answers(visit, user, answers, by), first, dry_run)
    return import_lots(database, asked, acting(visit, user, by))
