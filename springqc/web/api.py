"""The JSON API, for ERP and MES."""

import json
from dataclasses import replace
from datetime import date
from typing import Annotated

from fastapi import APIRouter, Depends, File, Form, HTTPException, Response, UploadFile
from fastapi import Request as Visit
from fastapi.security import HTTPBearer
from pydantic import BeforeValidator

from sampling import Severity
from springqc.base.errors import InputError, some
from springqc.base.heats import joined
from springqc.base.messages import Message
from springqc.base.units import whole_number
from springqc.certificates import issuing
from springqc.documents import nonconforming
from springqc.documents.certificate import Statement
from springqc.documents.report import report
from springqc.doubts import Answers, answer_pairs
from springqc.inspection.given_results import result_pairs
from springqc.inspection.history import History
from springqc.inspection.lab_results import Laboratory
from springqc.inspection.lots import evaluate
from springqc.inspection.request import Lot, Request
from springqc.inspection.result import Inspection
from springqc.library import forms, inspections, lab_results
from springqc.library.worksheets import opening
from springqc.measurements.forms.files import form_from
from springqc.measurements.options import Mark, ReadOptions, column_pairs
from springqc.measurements.provenance import all_declared
from springqc.records import parts, stored
from springqc.records.accounts import Account
from springqc.records.database import Database
from springqc.records.feed.status import LotStatus
from springqc.records.lots.life import Life
from springqc.records.submitting.submit import submit
from springqc.web.common import Inspector, Records, acting, download, download_pdf, uploaded

# The guard checks the token; this only declares it in the OpenAPI document.
router = APIRouter(prefix="/api", dependencies=[Depends(HTTPBearer(auto_error=False))])

LotSize = Annotated[int, Form(ge=1, le=10**9), BeforeValidator(whole_number)]
Text = Annotated[str | None, Form()]
Number = Annotated[float | None, Form()]
Flag = Annotated[bool, Form()]
Given = Annotated[list[str] | None, Form(description="ID=ANSWER for each doubt, or one JSON object of them")]
By = Annotated[str | None, Form(description="Who acts and answers, where the server has no accounts")]
#: The fields of `POST /api/lots` that mean nothing without a file.
_OF_READINGS = (
    "answers", "result", "result_report", "reexamined_by", "instrument", "inspected_on", "column", "decimal",
    "encoding", "sheet", "force_unit", "travel_unit", "start_length", "frame_stiffness",
)  # fmt: skip
PDF: dict[int | str, dict[str, object]] = {200: {"content": {"application/pdf": {}}}}


async def _options(
    form: Annotated[
        list[UploadFile] | None, File(description="Each form (TOML) on which the files are filled in")
    ] = None,
    column: Annotated[list[str] | None, Form(description="NAME=HEADER")] = None,
    decimal: Annotated[Mark | None, Form()] = None,
    encoding: Text = None,
    sheet: Text = None,
    force_unit: Text = None,
    travel_unit: Text = None,
    start_length: Number = None,
    frame_stiffness: Number = None,
) -> ReadOptions:
    sent = [item for item in form or () if item.filename or item.size]
    return ReadOptions(
        forms=[form_from(file) for file in uploaded(sent)] if sent else (),
        columns=column_pairs(column or ()),
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        force_unit=force_unit,
        travel_unit=travel_unit,
        start_length=start_length,
        frame_stiffness=frame_stiffness,
    )


Options = Annotated[ReadOptions, Depends(_options)]


async def _laboratory(
    result: Annotated[list[str] | None, Form(description="NAME=VALUE for each test that belongs to no spring")] = None,
    result_report: Text = None,
) -> Laboratory:
    return Laboratory(result_pairs(result or (), result_report))


Results = Annotated[Laboratory, Depends(_laboratory)]
Heats = Annotated[list[str] | None, Form(description="Each heat of the lot's steel")]


def given_answers(visit: Visit, user: Account, given: list[str] | None, by: str | None) -> Answers:
    """An account answers in its own name."""
    pairs: list[str] = []
    for text in filter(None, given or ()):
        try:
            pairs += [f"{name}={answer}" for name, answer in json.loads(text).items()] if text[0] == "{" else [text]
        except (ValueError, RecursionError) as error:
            raise InputError(
                Message("api.answers", "answers: not valid JSON; give ID=ANSWER, or an object of ids and answers")
            ) from error
    return Answers(answer_pairs(pairs), acting(visit, user, by))


def loaded(database: Database, inspection: int) -> Inspection:
    with database.reading() as connection:
        return stored.load(connection, inspection)


def as_json(result: Inspection | LotStatus) -> Response:
    return Response(result.model_dump_json(), media_type="application/json")


@router.post("/check", response_model=Inspection)
def check(
    visit: Visit,
    user: Inspector,
    database: Records,
    part: UploadFile,
    file: list[UploadFile],
    lot_size: LotSize,
    options: Options,
    results: Results,
    heat: Heats = None,
    lot: Text = None,
    supplier: Text = None,
    severity: Annotated[Severity, Form()] = "normal",
    first: Flag = False,
    answers: Given = None,
    by: By = None,
) -> Response:
    """Judge a lot without recording it. The status is 200 whatever the verdict."""
    details = Lot(lot_size, lot, supplier, severity, first, joined(heat or ()))
    given = given_answers(visit, user, answers, by)
    request = Request(parts.sent(uploaded([part])[0]), details, uploaded(file), options, given)
    request = replace(request, laboratory=replace(results, on_record=lab_results.lookup(database)))
    return as_json(evaluate(request, History(forms=forms.shelf(database))))


async def _check_only_opens(visit: Visit, file: list[UploadFile] | None = None) -> None:
    """Refuse a request whose file has gone astray, so that its sender does not take the lot for recorded."""
    if file:
        return
    sent = (await visit.form()).multi_items()
    uploads = {name for name, value in sent if not isinstance(value, str)}
    of_readings = {name for name, value in sent if value and name in _OF_READINGS}
    if stray := sorted(uploads - {"part"} | of_readings):
        raise InputError(
            Message(
                "api.no-readings",
                "{fields} came without readings; send those in the field file, or leave this out to open the lot",
                fields=some(stray),
            )
        )


@router.post("/lots", response_model=Inspection | LotStatus, dependencies=[Depends(_check_only_opens)])
def record_lot(
    visit: Visit,
    user: Inspector,
    database: Records,
    lot: Annotated[str, Form()],
    lot_size: LotSize,
    options: Options,
    results: Results,
    file: list[UploadFile] | None = None,
    part_number: Text = None,
    part: UploadFile | None = None,
    supplier: Text = None,
    first: Flag = False,
    reexamined_by: Text = None,
    answers: Given = None,
    by: By = None,
    heat: Heats = None,
    order: Text = None,
    customer: Text = None,
    instrument: Annotated[list[str] | None, Form(description="The id of each instrument that measured it")] = None,
    inspected_on: Annotated[date | None, Form(description="By default the sheet's date, or today")] = None,
) -> Response:
    """Judge a lot under the severity that is due, and record it. With no `file`, open it for the inspectors.

    An approver may send a `part` file.
    """
    if (part is None) == (part_number is None):
        raise InputError(Message("api.part", "give either part_number or a part file"))
    if part is None:
        drawing = inspections.part_for(database, part_number or "", lot, supplier)
    elif user.may("approver"):
        drawing = parts.sent(uploaded([part])[0])
    else:
        raise HTTPException(
            403, Message("api.part-role", "sending a part file needs the role approver; give part_number")
        )
    details = Lot(lot_size, lot, supplier, None, first, joined(heat or ()), order, customer, inspected_on)
    if not file:
        return as_json(opening.open_lot(database, drawing, details, acting(visit, user, by)))
    given = given_answers(visit, user, answers, by)
    request = Request(drawing, details, uploaded(file), options, given, all_declared(instrument or (), None))
    request = replace(request, laboratory=results)
    outcome = submit(database, inspections.inspection(database, request, reexamined_by), acting(visit, user, by))
    return as_json(outcome.inspection)


@router.get("/lots/{id}", response_model=Inspection)
def get_lot(_: Inspector, database: Records, id: int) -> Response:
    """A recorded lot, as it was judged."""
    return as_json(loaded(database, id))


@router.get("/lots/{id}/report.pdf", response_class=Response, responses=PDF)
def get_report(_: Inspector, database: Records, id: int) -> Response:
    """The lot acceptance report."""
    with database.reading() as connection:
        result = Life.with_inspection(connection, id).to_show(id)
    return download_pdf(f"Report {result.part} {result.lot}", report(result))


@router.get("/lots/{id}/nonconforming.csv", response_class=Response, responses={200: {"content": {"text/csv": {}}}})
def get_nonconforming(_: Inspector, database: Records, id: int) -> Response:
    """The nonconforming springs, with a row for each fault."""
    result = loaded(database, id)
    return download(f"Nonconforming {result.part} {result.lot}.csv", nonconforming.as_csv(result))


@router.get("/lots/{id}/certificates")
def list_certificates(_: Inspector, database: Records, id: int) -> dict[str, list[Statement]]:
    """The revisions of the lot's certificate, oldest first."""
    with database.reading() as connection:
        return {
            "certificates": [
                item.statement for item in issuing.of_lot(connection, stored.without_readings(connection, id))
            ]
        }


@router.get("/lots/{id}/certificate.pdf", response_class=Response, responses=PDF)
def get_certificate(
    _: Inspector, database: Records, id: int, revision: int | None = None, number: str | None = None
) -> Response:
    """The latest certificate that stands, as it was issued; or with `revision` that one, whether it stands or not.

    `number` chooses among a lot's deliveries.
    """
    with database.reading() as connection:
        found = issuing.stored_certificate(connection, id, revision, number)
    return download(f"Certificate {found.statement.title}.pdf", found.pdf)
