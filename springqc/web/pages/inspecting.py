"""Beginning a lot's inspection: which lot it is, and how many springs are to be measured."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, Query, Request, Response, UploadFile
from pydantic import BeforeValidator

from springqc.base.messages import Message
from springqc.base.units import whole_number
from springqc.documents.failures_meaning import what_failures_mean
from springqc.documents.template import template
from springqc.inspection.scheme import Scheme, scheme_for
from springqc.library import inspections
from springqc.library.worksheets import beginning, files
from springqc.measurements.provenance import all_declared, declared
from springqc.part import Part
from springqc.records import due, parts, recording, worksheets
from springqc.records.instruments import Register
from springqc.records.lots import consequences
from springqc.records.lots.lookup import life_on_record
from springqc.records.names import named, optional
from springqc.tolerances import limits
from springqc.web.api import LotSize, Text
from springqc.web.common import Actor, Inspector, Records, download, go, page, uploaded
from springqc.worksheet.entries import Setup

router = APIRouter(prefix="/inspect")

LOT_FIELDS = ("part", "lot", "lot_size", "supplier", "heat", "order", "customer")


@dataclass
class Asked:
    part: Part
    scheme: Scheme
    notes: list[Message]


def _asked(
    database: Records,
    part: str,
    lot_size: Annotated[int, Query(ge=1, le=10**9), BeforeValidator(whole_number)],
    lot: str = "",
    supplier: str = "",
) -> Asked:
    drawing = inspections.part_for(database, part, lot, supplier)
    severity, notes = recording.severity_due(database, drawing, lot, supplier)
    return Asked(drawing, scheme_for(drawing, limits(drawing), lot_size, severity), notes)


def _setup(
    lot: Annotated[str, Form()],
    lot_size: LotSize,
    supplier: Text = None,
    heat: Text = None,
    order: Text = None,
    customer: Text = None,
    reexamined_by: Text = None,
    registered: Annotated[list[str] | None, Form()] = None,
    instrument: Text = None,
    calibration_due: Annotated[date | None, Form()] = None,
    inspected_on: Annotated[date | None, Form()] = None,
) -> Setup:
    given = {"supplier": supplier, "heat": heat, "order": order, "customer": customer, "reexamined_by": reexamined_by}
    names = {name: optional(text, f"the {name.replace('_', ' ')}") for name, text in given.items()}
    instruments = [
        *all_declared(registered or (), None),
        *declared(optional(instrument, "the instrument"), calibration_due),
    ]
    about = {"lot": named(lot, "the lot's number"), "lot_size": lot_size, "inspected_on": inspected_on}
    return Setup.model_validate(about | names | {"instruments": instruments})


LotSetup = Annotated[Setup, Depends(_setup)]


def prefilled(request: Request) -> dict[str, str]:
    return {name: request.query_params.get(name, "") for name in LOT_FIELDS}


@router.get("")
def form(request: Request, _: Inspector, database: Records) -> Response:
    with database.reading() as connection:
        return page(
            request,
            "inspect",
            parts=parts.numbers(connection),
            register=Register.of(connection).in_use,
            given=prefilled(request),
        )


@router.get("/plan")
def plan(
    request: Request,
    _: Inspector,
    database: Records,
    asked: Annotated[Asked, Depends(_asked)],
    lot: str = "",
    supplier: str = "",
) -> Response:
    with database.reading() as connection:
        life = life_on_record(connection, asked.part.part, lot, supplier)
        return page(
            request,
            "plan",
            scheme=asked.scheme,
            why=due.reasons_for(asked.notes),
            what_failures_mean=what_failures_mean,
            earlier=life.record() if life and life.standing else None,
            reexamining=consequences.for_certificates(life, "reexamine") if life and "reexamine" in life.next else [],
            begun=[x for x in worksheets.open_for(connection, asked.part.part, lot, supplier) if not x.setup.sorts],
            query=request.url.query,
        )


@router.get("/template.{kind}")
def lot_sheet(
    _: Inspector, asked: Annotated[Asked, Depends(_asked)], kind: Literal["csv", "xlsx"], lot: str = ""
) -> Response:
    return download(
        f"{asked.part.part} {lot or 'lot'}.{kind}",
        template(asked.part, limits(asked.part), asked.scheme, kind == "xlsx", lot or None),
    )


@router.post("")
def begin(
    by: Actor, database: Records, part: Annotated[str, Form()], setup: LotSetup, file: list[UploadFile] | None = None
) -> Response:
    """With files it goes on to how they were read, and without to the grid."""
    number = beginning.inspection(database, part, setup, by)
    if not any(item.filename for item in file or ()):
        return go(f"/work/{number}")
    files.add(database, number, uploaded(file or []), by)
    return go(f"/work/{number}/files")
