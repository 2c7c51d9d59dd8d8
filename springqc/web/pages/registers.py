"""The customers and the heats, which are entered once."""

from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Request, Response, UploadFile

from springqc.base.analysis import pairs_in, written
from springqc.documents.registers import changes_table, customer_facts
from springqc.languages.offering import choices
from springqc.library import customers, heats
from springqc.library.attachments import Target
from springqc.records import heat_details, known_names
from springqc.records.customers import find as find_customer
from springqc.records.lots.heats import trace
from springqc.web.api import Flag
from springqc.web.api_lots import Needed
from springqc.web.common import Actor, Approver, Fields, Inspector, Records, go, page, uploaded
from springqc.web.pages.attachments import card

router = APIRouter()

#: How many revisions the entry had when its form was shown.
Seen = Annotated[int, Form()]
#: Older heats are found by their number.
_HEATS_LISTED = 100


@router.get("/names")
def names(_: Inspector, database: Records) -> dict[str, list[str]]:
    """Give the names that are offered in a field for a customer or a heat."""
    with database.reading() as connection:
        return {"customer": known_names.of_customers(connection), "heat": known_names.of_heats(connection)}


@router.get("/customers")
def customer_list(request: Request, _: Inspector, database: Records) -> Response:
    return page(request, "customers", customers=customers.listed(database), languages=choices())


@router.get("/customers/one")
def one_customer(request: Request, _: Inspector, database: Records, name: str) -> Response:
    with database.reading() as connection:
        found = find_customer(connection, name)
    shown = {"facts": customer_facts(found), "changes": changes_table(found.changes)} if found else {}
    return page(request, "customer", 200, name=name, customer=found, languages=choices(), **shown)


@router.post("/customers")
def enter_customer(
    _: Approver, by: Actor, database: Records, fields: Fields, customer: Needed, seen: Seen, annex: Flag = False
) -> Response:
    texts = {field: fields.get(field, "") for field in ("language", "address", "type", "remark")}
    entered = customers.enter(database, customer, customers.CustomerChanges(**texts, annex=annex), by, seen)
    return go(f"/customers/one?{urlencode({'name': entered.name})}")


@router.get("/heats")
def heat_list(request: Request, _: Inspector, database: Records) -> Response:
    with database.reading() as connection:
        return page(request, "heats", heats=heat_details.latest(connection, _HEATS_LISTED), written=written)


@router.get("/heats/one")
def one_heat(request: Request, _: Inspector, database: Records, heat: str) -> Response:
    found = trace(database, heat)
    changes = changes_table(found.details.changes) if found.details else None
    documents = card(database, Target(heat=found.heat))
    return page(request, "heat", 200, heat=found, changes=changes, written=written, **documents)


@router.post("/heats")
def enter_heat(
    by: Actor, database: Records, fields: Fields, heat: Needed, seen: Seen, file: list[UploadFile] | None = None
) -> Response:
    chosen = [item for item in file or () if item.filename or item.size]
    changes = heats.HeatChanges(
        mill=fields.get("mill", ""),
        analysis=pairs_in([fields.get("analysis", "")]),
        is_whole_analysis=True,
        files=uploaded(chosen) if chosen else (),
    )
    entered = heats.enter(database, heat, changes, by, seen)
    return go(f"/heats/one?{urlencode({'heat': entered.heat})}")
