"""The API on customers, attachments and dossiers."""

from typing import Annotated

from fastapi import APIRouter, Depends, Form, Response, UploadFile
from fastapi import Request as Visit
from fastapi.security import HTTPBearer

from springqc.documents.dossier import Dossier
from springqc.library import attachments, customers, dossiers
from springqc.library.attachments import Target
from springqc.records.attachments import Attached
from springqc.records.customers import Customer, CustomerDetails
from springqc.web.api import PDF, By, Text
from springqc.web.api_lots import Needed
from springqc.web.common import Approver, Fields, Inspector, Records, acting, download, uploaded

router = APIRouter(prefix="/api", dependencies=[Depends(HTTPBearer(auto_error=False))])

Choice = Annotated[bool | None, Form()]
ANY_FILE: dict[int | str, dict[str, object]] = {
    200: {"content": {"application/pdf": {}, "application/octet-stream": {}}}
}


async def _named_in_the_address(
    part: str | None = None, lot: str | None = None, supplier: str | None = None, heat: str | None = None,
    test: int | None = None,
) -> Target:  # fmt: skip
    return Target(part or None, lot or None, supplier or None, heat or None, test)


async def _named_in_the_form(
    part: Text = None, lot: Text = None, supplier: Text = None, heat: Text = None,
    test: Annotated[int | None, Form()] = None,
) -> Target:  # fmt: skip
    return Target(part, lot, supplier, heat, test)


AskedTarget = Annotated[Target, Depends(_named_in_the_address)]
SentTarget = Annotated[Target, Depends(_named_in_the_form)]


@router.get("/customers")
def list_customers(_: Inspector, database: Records) -> list[CustomerDetails]:
    """List the customers that were entered."""
    return customers.listed(database)


@router.get("/customer")
def customer_by_name(_: Inspector, database: Records, name: str) -> Customer:
    """Give what a customer's papers need, and who changed what."""
    return customers.entry(database, name)


@router.post("/customer")
def enter_customer(
    visit: Visit, user: Approver, database: Records, fields: Fields, name: Needed, language: Text = None,
    address: Text = None, type: Text = None, remark: Text = None, annex: Choice = None, by: By = None,
) -> Customer:  # fmt: skip
    """Add a customer, or change some details of one. A field that is left out stays, and an empty one is cleared."""
    # The framework gives None for an empty field too.
    texts = {"language": language, "address": address, "type": type, "remark": remark}
    given = {field: text or "" for field, text in texts.items() if field in fields}
    return customers.enter(database, name, customers.CustomerChanges(**given, annex=annex), acting(visit, user, by))


@router.get("/attachments")
def list_attachments(_: Inspector, database: Records, target: AskedTarget) -> list[Attached]:
    """List the documents of a lot, a part, a heat or a test's result, with those that were withdrawn."""
    return attachments.listed(database, target)


@router.post("/attachments")
def attach(
    visit: Visit, user: Inspector, database: Records, target: SentTarget, file: UploadFile, title: Text = None,
    for_customer: Choice = None, by: By = None,
) -> Attached:  # fmt: skip
    """Attach a PDF, PNG or JPEG. Unless `for_customer` says otherwise, only a heat's goes into dossiers."""
    (sent,) = uploaded([file])
    return attachments.attach(database, target, sent, acting(visit, user, by), title=title, for_customer=for_customer)


@router.get("/attachments/{id}/file", response_class=Response, responses=ANY_FILE)
def attached_file(_: Inspector, database: Records, id: int) -> Response:
    """Download a document as it was attached."""
    file = attachments.fetched(database, id)
    return download(file.name, file.data)


@router.post("/attachments/{id}/withdraw")
def withdraw_attachment(
    visit: Visit, user: Approver, database: Records, id: int, reason: Needed, by: By = None
) -> Attached:
    """Keep a document out of every later dossier. It stays on record."""
    return attachments.withdraw(database, id, acting(visit, user, by), reason)


@router.get("/dossier")
def dossier_contents(_: Inspector, database: Records, delivery_note: str, without_taken_back: bool = False) -> Dossier:
    """Say what the dossier of a delivery note would hold, with the warnings for whoever sends it."""
    return dossiers.contents(database, delivery_note, without_taken_back=without_taken_back)


@router.get("/dossier.pdf", response_class=Response, responses=PDF)
def dossier_pdf(
    _: Inspector, database: Records, delivery_note: str, language: str | None = None, without_taken_back: bool = False
) -> Response:
    """Make the dossier of a delivery note. It is refused unless every certificate stands."""
    made = dossiers.make(database, delivery_note, language=language, without_taken_back=without_taken_back)
    return download(f"Dossier {made.dossier.delivery_note}.pdf", made.pdf)
