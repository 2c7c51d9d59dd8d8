"""The documents of a lot, a part, a heat or a test's result, and the dossier of a delivery note."""

from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Request, Response, UploadFile

from springqc.base.errors import RefusedError
from springqc.certificates.dispatch import on_the_note
from springqc.documents.dossier import contents_table
from springqc.documents.registers import file_size
from springqc.library import attachments, dossiers
from springqc.library.attachments import Target
from springqc.records import lab_results
from springqc.records.attachments import MAX_ATTACHMENT_BYTES
from springqc.records.database import Database
from springqc.records.lots.life import Life
from springqc.web.api import Flag, Text
from springqc.web.api_lots import Needed
from springqc.web.api_papers import AskedTarget, SentTarget
from springqc.web.common import Actor, Approver, Inspector, Records, go, page, uploaded

router = APIRouter()


def _names(target: Target) -> dict[str, object]:
    return {field: name for field, name in vars(target).items() if name is not None}


def _page_of(target: Target) -> Response:
    path = "/attachments" if target.heat is None else "/heats/one"
    return go(f"{path}?{urlencode(_names(target))}")


def card(database: Database, target: Target) -> dict[str, Any]:
    """Give what the template needs that lists a target's documents, and takes new ones."""
    return {
        "target": _names(target),
        "documents": attachments.listed(database, target),
        "file_size": file_size,
        "megabytes": MAX_ATTACHMENT_BYTES // 2**20,
    }


@router.get("/attachments")
def listing(request: Request, _: Inspector, database: Records, target: AskedTarget) -> Response:
    shown = card(database, target) | {"lot": None}
    if target.part and target.lot:
        with database.reading() as connection:
            life = Life.named(connection, target.part, target.lot, target.supplier)
            shown |= {"lot": life.record(), "id": life.shown}
    if target.test is not None:
        with database.reading() as connection:
            shown["result"] = lab_results.numbered(connection, target.test)
    return page(request, "attachments", 200, **shown)


@router.post("/attachments")
def attach(
    by: Actor, database: Records, target: SentTarget, file: UploadFile, title: Text = None, for_customer: Flag = False
) -> Response:
    (sent,) = uploaded([file])
    attachments.attach(database, target, sent, by, title=title, for_customer=for_customer)
    return _page_of(target)


@router.post("/attachments/withdrawal")
def withdraw(
    _: Approver, by: Actor, database: Records, target: SentTarget, number: Annotated[int, Form()], reason: Needed
) -> Response:
    attachments.withdraw(database, number, by, reason)
    return _page_of(target)


@router.get("/dossier")
def dossier(
    request: Request, _: Inspector, database: Records, delivery_note: str, without_taken_back: bool = False
) -> Response:
    """Show what the dossier will hold before it is sent, or else what bars it."""
    asked = {"delivery_note": delivery_note, "without_taken_back": without_taken_back}
    try:
        found = dossiers.contents(database, delivery_note, without_taken_back=without_taken_back)
    except RefusedError as refusal:
        with database.reading() as connection:
            shipped = on_the_note(connection, delivery_note)
            return page(request, "dossier_barred", 409, asked=asked, faults=refusal.faults, shipped=shipped)
    return page(request, "dossier", asked=asked, dossier=found, contents=contents_table(found))
