"""Importing past lots from a register, after a preview."""

import secrets
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response, UploadFile

from springqc.documents.past_lots import import_sheet, own_questions
from springqc.doubts import Answers, answer_pairs
from springqc.library.past.importing import Import, Progress, import_lots
from springqc.measurements.options import column_pairs
from springqc.measurements.register.columns import ROLES
from springqc.web.api import Flag, Given, Options
from springqc.web.common import Actor, Approver, Fields, Records, inset, page, uploaded

router = APIRouter(prefix="/past-lots")


@router.get("")
def form(request: Request, _: Approver) -> Response:
    return page(request, "past_lots", roles=ROLES, job=secrets.token_hex(8))


@router.post("")
def preview_or_import(
    request: Request, _: Approver, by: Actor, database: Records, fields: Fields, options: Options, file: UploadFile,
    job: Annotated[str, Form()] = "", store: Flag = False, first: Flag = False, answers: Given = None,
) -> Response:  # fmt: skip
    """Show what a register would add. Only the preview has the button that stores it."""
    headers = {role: fields.get(f"column {role}", "").strip() for role in ROLES}
    columns = column_pairs(filter(str.strip, fields.get("readings", "").splitlines()))
    columns |= {role: header for role, header in headers.items() if header}
    given = Answers(answer_pairs(answers or ()), by)
    asked = Import(uploaded([file])[0], replace(options, columns=columns), given, first, dry_run=not store)
    running: dict[str, Progress] = request.app.state.imports
    try:
        done = import_lots(database, asked, by, lambda progress: running.update({job: progress}))
    finally:
        running.pop(job, None)
    own = own_questions(done) if done.dry_run or done.doubts else []
    return inset(request, "past_lots_done", done=done, document=import_sheet(done), own=own, given=given.given)


@router.get("/progress")
def progress(request: Request, _: Approver, job: str = "") -> dict[str, object]:
    """Say how far the import that a page has sent has come."""
    found: Progress | None = request.app.state.imports.get(job)
    return {"text": found.said, "share": found.done / found.total} if found else {"text": "", "share": None}
