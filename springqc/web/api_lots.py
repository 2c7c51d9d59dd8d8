"""The API on a lot's life. A lot is named by the number of any of its inspections, as `record.id` gives it."""

import os
from typing import Annotated, NamedTuple

from fastapi import APIRouter, Depends, Form, Response, UploadFile
from fastapi import Request as Visit
from fastapi.responses import JSONResponse
from fastapi.security import HTTPBearer
from pydantic import BeforeValidator

from springqc.base.config import validate
from springqc.base.errors import RefusedError
from springqc.base.heats import joined
from springqc.base.units import whole_number
from springqc.certificates import issuing
from springqc.documents.certificate import Details, Statement
from springqc.documents.label import bin_label, label_in
from springqc.inspection.result import Inspection
from springqc.languages import Languages
from springqc.library import amending, disposing
from springqc.records.database import Database
from springqc.records.lots import holding, steps
from springqc.records.lots.model import LotRecord
from springqc.records.submitting import correcting
from springqc.records.submitting.steps import NeedsAnswers
from springqc.records.submitting.submit import submit
from springqc.web.api import PDF, By, Flag, Given, Options, Text, as_json, given_answers
from springqc.web.common import Approver, Inspector, Records, acting, download, uploaded

router = APIRouter(prefix="/api", dependencies=[Depends(HTTPBearer(auto_error=False))])

Needed = Annotated[str, Form()]
Quantity = Annotated[int | None, Form(ge=1, le=10**9), BeforeValidator(lambda text: text and whole_number(text))]
Springs = Annotated[list[str] | None, Form(description="Ids, with commas or line breaks between them. May be repeated")]
HoldNumber = Annotated[int | None, Form(ge=1, description="The hold that ends, where the lot has several")]
QUESTIONS: dict[int | str, dict[str, object]] = {
    409: {"description": "Refused, and nothing was changed. With `doubts`, send it again with `answers`."}
}


def ids_in(fields: list[str] | None) -> str | None:
    """Join the fields that name springs. A form sends an empty one where it names none."""
    return "\n".join(fields or ()) or None


def _waiting(outcome: NeedsAnswers) -> Response:
    result = outcome.inspection
    messages = [reason.to_dict() for reason in result.reasons]
    doubts = [doubt.to_dict() for doubt in result.doubts]
    return JSONResponse({"detail": " ".join(result.reasons), "messages": messages, "doubts": doubts}, 409)


@router.get("/lot")
def lot_by_name(_: Inspector, database: Records, part: str, lot: str, supplier: str | None = None) -> LotRecord:
    """A lot's state, figures, deliveries and events, by its names."""
    return steps.lot(database, steps.LotName(part, lot, supplier))


@router.get("/lots/{id}/life")
def life(_: Inspector, database: Records, id: int) -> LotRecord:
    """A lot's state, figures, deliveries and events."""
    return steps.lot(database, id)


@router.get("/lots/{id}/label.pdf", response_class=Response, responses=PDF)
def label(_: Inspector, database: Records, id: int, language: str | None = None) -> Response:
    """The label for the lot's bin, in a language such as de or a pair such as de+en."""
    lot = steps.lot(database, id)
    return download(f"Label {lot.part} {lot.lot}.pdf", label_in(Languages.named(language), bin_label(lot)))


@router.post("/lots/{id}/hold")
def hold(visit: Visit, user: Inspector, database: Records, id: int, reason: Needed, by: By = None) -> LotRecord:
    """Put the lot on hold. Anyone who doubts a lot may stop it."""
    return holding.hold(database, id, acting(visit, user, by), reason)


@router.post("/lots/{id}/release")
def release(
    visit: Visit,
    user: Approver,
    database: Records,
    id: int,
    reason: Needed,
    removed: Flag = False,
    hold: HoldNumber = None,
    by: By = None,
) -> LotRecord:
    """End the hold. `removed` states that the springs whose readings caused it have been taken out."""
    return holding.release(database, id, acting(visit, user, by), reason, removed, hold)


@router.post("/lots/{id}/dispose", response_model=LotRecord, responses=QUESTIONS)
def dispose(
    visit: Visit,
    user: Approver,
    database: Records,
    id: int,
    how: Annotated[disposing.How, Form()],
    options: Options,
    file: list[UploadFile] | None = None,
    reference: Text = None,
    reason: Text = None,
    answers: Given = None,
    by: By = None,
    quantity: Quantity = None,
    delivery_note: Text = None,
    certificate: Text = None,
    springs: Springs = None,
) -> Response | LotRecord:
    """Sort the lot, by files with every spring; rework it; or record a concession or a return, with its `reference`.

    `scrap` takes the lot, `quantity` springs in the works, or the ids of `springs`.
    `take-back` needs a `delivery_note` or a `certificate`.
    """
    files = uploaded(file) if file else []
    given = given_answers(visit, user, answers, by)
    disposal = disposing.Disposal(
        how, acting(visit, user, by), reason, reference, files, options, given,
        quantity=quantity, delivery_note=delivery_note, certificate=certificate, springs=ids_in(springs),
    )  # fmt: skip
    done = disposing.dispose(database, id, disposal)
    return _waiting(done) if isinstance(done, NeedsAnswers) else done


@router.post("/lots/{id}/correct", response_model=Inspection, responses=QUESTIONS)
def correct(
    visit: Visit,
    user: Approver,
    database: Records,
    id: int,
    spring: Needed,
    name: Needed,
    value: Annotated[str, Form(description="In the drawing's unit, or with a unit of its own")],
    reason: Needed,
    answers: Given = None,
    by: By = None,
) -> Response:
    """Put one reading right, and judge the lot again."""
    who = acting(visit, user, by)
    slip = correcting.Slip(spring, name, value, reason)
    outcome = submit(
        database, correcting.correction(database, id, slip, who, given_answers(visit, user, answers, by)), who
    )
    return _waiting(outcome) if isinstance(outcome, NeedsAnswers) else as_json(outcome.inspection)


def _amendment(
    visit: Visit,
    user: Approver,
    reason: Needed,
    heat: Annotated[list[str] | None, Form(description="Each heat of the lot's steel")] = None,
    order: Text = None,
    customer: Text = None,
    reference: Annotated[str | None, Form(description="Of the lot's concession")] = None,
    answers: Given = None,
    by: By = None,
) -> amending.Amendment:
    given = given_answers(visit, user, answers, by)
    return amending.Amendment(acting(visit, user, by), reason, joined(heat or ()), order, customer, reference, given)


Amending = Annotated[amending.Amendment, Depends(_amendment)]


@router.post("/lots/{id}/amend", response_model=LotRecord, responses=QUESTIONS)
def amend(_: Approver, database: Records, id: int, asked: Amending) -> Response | LotRecord:
    """Put right the lot's heat, order, customer or concession's reference. Its certificates are then outdated."""
    done = amending.amend(database, id, asked)
    return _waiting(done) if isinstance(done, NeedsAnswers) else done


def certificate_details(
    visit: Visit,
    user: Approver,
    approver: Annotated[str | None, Form(description="Where the server has no accounts")] = None,
    position: Text = None,
    customer: Text = None,
    order: Text = None,
    delivery_note: Text = None,
    heat: Text = None,
    remark: Text = None,
    annex: Annotated[bool | None, Form()] = None,
    type: Text = None,
    language: Text = None,
    witness: Text = None,
    witness_for: Text = None,
) -> Details:
    """Someone who is logged in approves in their own name."""
    texts = {"approver": approver if visit.state.open else user.name, "position": position, "customer": customer}
    texts |= {"order": order, "delivery_note": delivery_note, "heat": heat, "remark": remark}
    texts |= {"type": type, "language": language, "witness": witness, "witness_for": witness_for}
    given = {name: text for name, text in texts.items() if text and text.strip()}
    return validate(Details, {**given, "annex": annex}, "the certificate")


class Asked(NamedTuple):
    """A certificate, as the page and the API ask for it."""

    details: Details
    quantity: int | None
    correction: str | None
    replaces: str | None
    group: str | None
    springs: str | None

    def issue(self, database: Database, id: int) -> issuing.Issued:
        return issuing.certify(database, id, **self._asdict(), password=os.environ.get("SPRINGQC_KEY_PASSWORD"))


def _asked(
    details: Annotated[Details, Depends(certificate_details)],
    quantity: Quantity = None,
    correction: Text = None,
    replaces: Text = None,
    group: Text = None,
    springs: Springs = None,
) -> Asked:
    return Asked(details, quantity, correction, replaces, group, ids_in(springs))


Certifying = Annotated[Asked, Depends(_asked)]


@router.post("/lots/{id}/certificates")
def certify(response: Response, _: Approver, database: Records, id: int, asked: Certifying) -> Statement:
    """Issue the certificate of the whole lot, or of a `quantity`, a `group` or `springs` on a `delivery_note`."""
    issued = asked.issue(database, id)
    if issued.is_another_delivery(asked.details, asked.quantity):
        raise RefusedError(issued.issued_already)
    if issued.warning:
        # A warning may quote a user's letters, which a header cannot hold.
        response.headers["X-Warning"] = issued.warning.encode("ascii", "backslashreplace").decode()
    return issued.statement
