"""A witness's own pages, and the forms by which an approver offers a lot."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Request, Response

from reports import Document
from springqc.library import witnessing
from springqc.records import accounts
from springqc.records.lots import witnessing as offering
from springqc.records.lots.witnessing import Answer
from springqc.web.api import Text
from springqc.web.api_lots import Needed
from springqc.web.api_witness import Seen
from springqc.web.common import Actor, Approver, Records, Witness, go, page
from springqc.web.pages.login import with_a_new_password
from springqc.web.pages.lot import blocks_of

router = APIRouter()


@router.post("/lots/{id}/offer")
def offer(_: Approver, by: Actor, database: Records, id: int, witness: Needed) -> Response:
    offering.offer(database, id, witness, by)
    return go(f"/lots/{id}")


@router.post("/lots/{id}/offer/take-back")
def take_offer_back(_: Approver, by: Actor, database: Records, id: int, witness: Needed) -> Response:
    offering.take_back(database, id, witness, by)
    return go(f"/lots/{id}")


@router.get("/witness")
def offered_lots(request: Request, witness: Witness, database: Records) -> Response:
    return page(request, "witness_lots", lots=witnessing.lots(database, witness))


@router.get("/witness/lots/{number}")
def offered_lot(request: Request, witness: Witness, database: Records, number: int) -> Response:
    lot, result = witnessing.lot(database, witness, number)
    return page(request, "witness_lot", lot=lot, body=Document("", blocks_of(result, "results")) if result else None)


@router.post("/witness/lots/{number}")
def answer(
    witness: Witness, database: Records, number: int, answer: Annotated[Literal["confirm", "decline"], Form()],
    seen: Seen, remark: Text = None,
) -> Response:  # fmt: skip
    witnessing.answer(database, witness, number, Answer(answer == "confirm", seen, remark))
    return go(f"/witness/lots/{number}")


@router.get("/witness/account")
def account(request: Request, _: Witness) -> Response:
    return page(request, "witness_account")


@router.post("/witness/password")
def set_password(request: Request, witness: Witness, database: Records, old: Needed, new: Needed) -> Response:
    return with_a_new_password(request, database, witness.name, old, new)


@router.post("/witness/token")
def new_token(request: Request, witness: Witness, database: Records) -> Response:
    return page(request, "token", token=accounts.new_token(database, witness.name, "api"))
