"""The API on offers to witnesses, and the only routes of it that a witness may call."""

from typing import Annotated

from fastapi import APIRouter, Depends, Form, Response
from fastapi import Request as Visit
from fastapi.security import HTTPBearer

from springqc.documents.report import report
from springqc.library import witnessing
from springqc.library.witnessing import OfferedLot, OfferedPapers
from springqc.records.lots import witnessing as offering
from springqc.records.lots.model import LotRecord
from springqc.records.lots.witnessing import Answer
from springqc.web.api import PDF, By, Text
from springqc.web.api_lots import Needed
from springqc.web.api_papers import ANY_FILE
from springqc.web.common import Approver, Records, Witness, acting, download, download_pdf

router = APIRouter(prefix="/api", dependencies=[Depends(HTTPBearer(auto_error=False))])

Seen = Annotated[int, Form(description="The lot's `version`, as it was when the witness looked")]


@router.post("/lots/{id}/offer")
def offer(visit: Visit, user: Approver, database: Records, id: int, witness: Needed, by: By = None) -> LotRecord:
    """Offer a lot to the witness with this account."""
    return offering.offer(database, id, witness, acting(visit, user, by))


@router.post("/lots/{id}/offer/take-back")
def take_offer_back(
    visit: Visit, user: Approver, database: Records, id: int, witness: Needed, by: By = None
) -> LotRecord:
    """End an offer, and the witness's confirmation with it."""
    return offering.take_back(database, id, witness, acting(visit, user, by))


@router.get("/witness/lots")
def offered_lots(witness: Witness, database: Records) -> list[OfferedLot]:
    """List the lots that are offered to the witness who asks."""
    return witnessing.lots(database, witness)


@router.get("/witness/lots/{number}")
def offered_lot(witness: Witness, database: Records, number: int) -> OfferedPapers:
    """Give an offered lot by its `id`, with its history and its documents for the customer."""
    papers, _ = witnessing.lot(database, witness, number)
    return papers


@router.get("/witness/lots/{number}/report.pdf", response_class=Response, responses=PDF)
def offered_report(witness: Witness, database: Records, number: int) -> Response:
    """Download the report of an offered lot, with every reading."""
    result = witnessing.inspection(database, witness, number)
    return download_pdf(f"Report {result.part} {result.lot}", report(result))


@router.get("/witness/lots/{number}/documents/{attachment}", response_class=Response, responses=ANY_FILE)
def offered_document(witness: Witness, database: Records, number: int, attachment: int) -> Response:
    """Download one of an offered lot's documents for the customer."""
    file = witnessing.document(database, witness, number, attachment)
    return download(file.name, file.data)


@router.post("/witness/lots/{number}/confirm")
def confirm(witness: Witness, database: Records, number: int, seen: Seen, remark: Text = None) -> OfferedLot:
    """Confirm an offered lot as it is now."""
    return witnessing.answer(database, witness, number, Answer(True, seen, remark))


@router.post("/witness/lots/{number}/decline")
def decline(witness: Witness, database: Records, number: int, remark: Needed) -> OfferedLot:
    """Decline an offered lot. It ends an earlier confirmation."""
    return witnessing.answer(database, witness, number, Answer(False, None, remark))
