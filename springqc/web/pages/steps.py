"""The steps of a lot's life, each a small form."""

from typing import Annotated, Literal, NamedTuple
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Request, Response

from springqc.base.errors import RefusedError
from springqc.certificates import issuing
from springqc.documents.company import company_path
from springqc.doubts import Answers
from springqc.languages.offering import choices
from springqc.library import amending, disposing
from springqc.library.worksheets import beginning
from springqc.records import recording, stored
from springqc.records.accounts import Account, Role
from springqc.records.lots import consequences, holding, offers
from springqc.records.lots.life import Life
from springqc.records.schema import certificates
from springqc.records.submitting import correcting
from springqc.records.submitting.sorting import needed_on_every_spring
from springqc.records.submitting.steps import NeedsAnswers
from springqc.records.submitting.submit import submit
from springqc.web.api import Flag, Given, Text, given_answers
from springqc.web.api_lots import Amending, Certifying, HoldNumber, Needed, Quantity, Springs, ids_in
from springqc.web.common import Actor, Approver, Inspector, Records, go, inset, page, require

router = APIRouter(prefix="/lots")

Formed = Literal[
    "certify",
    "sort",
    "rework",
    "concession",
    "scrap",
    "hold",
    "release",
    "correct",
    "amend",
    "void",
    "answer",
    "take-back",
    "return",
]


class Offer(NamedTuple):
    label: str
    #: What it means, in a line.
    hint: str
    role: Role = "approver"
    link: str = ""


OFFERS = {
    "answer": Offer("Answer the questions", "Something in its files was not understood.", "inspector"),
    "inspect": Offer("Add readings", "Type or upload those that are missing.", "inspector"),
    "certify": Offer("Certify a delivery", "For the whole lot, or for some of its springs."),
    "release": Offer("Release", "End a hold, or let the readings of an instrument in doubt stand."),
    "sort": Offer("Sort", "Measure every spring on what failed, and remove the bad ones.", "inspector"),
    "rework": Offer("Rework", "Send the lot back to the works. It is examined again afterwards."),
    "reexamine": Offer("Re-examine", "Judge a new sample, after every spring has been checked.", "inspector"),
    "concession": Offer("Concession", "The customer has agreed to take the lot as it is."),
    "correct": Offer("Correct a reading", "One value was typed wrongly."),
    "amend": Offer("Amend its details", "Its heat, order, customer or concession's reference is wrong."),
    "hold": Offer("Hold", "Block the lot. Its certificates are not valid until it is released.", "inspector"),
    "take-back": Offer("Take a delivery back", "It came back, or it never left."),
    "return": Offer("Return to the supplier", "The lot goes back for good."),
    "scrap": Offer("Scrap", "The lot, or some springs in the works. This cannot be undone."),
    "void": Offer("Void the inspection", "It was a mistake, such as the wrong file."),
}


def offered(life: Life, user: Account) -> dict[str, Offer]:
    """The steps that the lot's state allows, the likeliest first. One that this user may not take has no link."""
    lot = {"part": life.row.part, "lot": life.row.lot, "lot_size": life.left, "supplier": life.row.supplier or ""}
    allowed = life.worth_taking
    links = dict.fromkeys(("inspect", "reexamine"), f"/inspect?{urlencode(lot)}")
    return {
        step: offer._replace(link=links.get(step, f"/lots/{life.shown}/do/{step}") * user.may(offer.role))
        for step, offer in OFFERS.items()
        if step in allowed
    }


@router.get("/{id}/do/{step}")
def form(
    request: Request,
    user: Inspector,
    database: Records,
    id: int,
    step: Formed,
    replaces: str = "",
    group: str = "",
    witness: str = "",
) -> Response:
    require(user, OFFERS[step].role)
    with database.reading() as connection:
        life = Life.with_inspection(connection, id)
        if step != "answer":
            life.require(step)
        lot, result = life.record(), stored.load(connection, id).as_drawn() if step in ("correct", "void") else None
        earlier = next((x for x in lot.deliveries if x.certificate == replaces), None)
        last = issuing.issued(connection, certificates.c.id == earlier.id)[0].statement if earlier else None
        return page(
            request,
            "step",
            id=id,
            step=step,
            offer=OFFERS[step],
            lot=lot,
            result=result,
            last=last,
            group=group,
            confirmed=offers.to(life.events, witness),
            languages=choices() if step == "certify" else [],
            late=[spring for failure in life.unsettled for spring in failure.remove],
            consequences=consequences.for_certificates(life, step, id),
            to_measure=needed_on_every_spring(life, life.result.characteristics) if life.result else [],
            company_missing=not company_path().is_file(),
        )


def _done(request: Request, id: int, outcome: object, answers: Answers) -> Response:
    """The lot's page, or the questions that bar the step."""
    if isinstance(outcome, NeedsAnswers):
        return inset(request, "asked", doubts=outcome.inspection.doubts, given=answers.given)
    return go(f"/lots/{id}")


@router.post("/{id}/sort")
def sort(by: Actor, database: Records, id: int, how: Text = None) -> Response:
    number = beginning.sorting(database, id, by)
    return go(f"/work/{number}/files" if how == "upload" else f"/work/{number}")


@router.post("/{id}/answer")
def answer(by: Actor, database: Records, id: int) -> Response:
    return go(f"/work/{beginning.answering(database, id, by)}/files")


@router.post("/{id}/dispose")
def dispose(
    request: Request,
    user: Approver,
    by: Actor,
    database: Records,
    id: int,
    how: Annotated[disposing.How, Form()],
    reason: Text = None,
    reference: Text = None,
    answers: Given = None,
    quantity: Quantity = None,
    certificate: Text = None,
    springs: Springs = None,
) -> Response:
    given = given_answers(request, user, answers, by)
    disposal = disposing.Disposal(
        how, by, reason, reference, answers=given, quantity=quantity, certificate=certificate, springs=ids_in(springs)
    )
    return _done(request, id, disposing.dispose(database, id, disposal), disposal.answers)


@router.post("/{id}/hold")
def hold(by: Actor, database: Records, id: int, reason: Needed) -> Response:
    holding.hold(database, id, by, reason)
    return go(f"/lots/{id}")


@router.post("/{id}/release")
def release(
    _: Approver, by: Actor, database: Records, id: int, reason: Needed, removed: Flag = False, hold: HoldNumber = None
) -> Response:
    holding.release(database, id, by, reason, removed, hold)
    return go(f"/lots/{id}")


@router.post("/{id}/correct")
def correct(
    request: Request,
    user: Approver,
    by: Actor,
    database: Records,
    id: int,
    spring: Needed,
    name: Needed,
    value: Needed,
    reason: Needed,
    answers: Given = None,
) -> Response:
    given = given_answers(request, user, answers, by)
    step = correcting.correction(database, id, correcting.Slip(spring, name, value, reason), by, given)
    return _done(request, id, submit(database, step, by), given)


@router.post("/{id}/amend")
def amend(request: Request, _: Approver, database: Records, id: int, asked: Amending) -> Response:
    return _done(request, id, amending.amend(database, id, asked), asked.answers)


@router.post("/{id}/void")
def void(_: Approver, by: Actor, database: Records, id: int, reason: Needed) -> Response:
    recording.void(database, id, reason, by)
    return go(f"/lots/{id}")


@router.post("/{id}/certificate")
def certify(_: Approver, database: Records, id: int, asked: Certifying) -> Response:
    issued = asked.issue(database, id)
    if not issued.new and issued.differs_from(asked.details, asked.quantity):
        raise RefusedError(issued.issued_already)
    return go(f"/lots/{id}")
