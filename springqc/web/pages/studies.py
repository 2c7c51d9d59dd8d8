"""Gauge studies, typed in or uploaded."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response, UploadFile

from springqc.base.files import File
from springqc.documents.instruments import about
from springqc.documents.study import study_sheet
from springqc.measurements.options import ReadOptions
from springqc.measurements.writing import to_csv
from springqc.records import studies
from springqc.records.instruments import Register
from springqc.studies.study import Method, study
from springqc.studies.words import ROLES
from springqc.web.api import Number, Options, Text
from springqc.web.common import Actor, Fields, Inspector, Records, download_pdf, go, page, uploaded

router = APIRouter(prefix="/studies")


@router.get("/new")
def form(
    request: Request,
    _: Inspector,
    database: Records,
    kind: str = "crossed",
    instrument: str = "",
    operators: Annotated[int, Query(ge=1, le=10)] = 3,
    parts: Annotated[int, Query(ge=2, le=30)] = 10,
    trials: Annotated[int, Query(ge=2, le=10)] = 3,
) -> Response:
    with database.reading() as connection:
        register = [entry.details.id for entry in Register.of(connection).in_use]
    size = {"operators": operators, "parts": parts, "trials": trials}
    return page(request, "study_form", crossed=kind == "crossed", instrument=instrument, register=register, size=size)


def _typed(fields: dict[str, str]) -> File:
    """A cell's name is "cell OPERATOR PART TRIAL". A type-1 study's have only the last."""
    typed = ((name.split()[1:], text.strip()) for name, text in fields.items() if name.startswith("cell "))
    cells = sorted(typed, key=lambda cell: [(len(x), x) for x in cell[0]])
    rows = [[fields.get(f"operator {at[0]}") or at[0], *at[1:], text] for at, text in cells if at and (text or at[1:])]
    header = ["operator", "part", "trial", "value"] if rows and len(rows[0]) > 2 else ["number", "value"]
    # A minus sign must stay a number's.
    return File("the typed readings", to_csv([header, *rows]).replace(b",'-", b",-").replace(b",'+", b",+"))


@router.post("")
def make(
    by: Actor,
    database: Records,
    fields: Fields,
    options: Options,
    file: UploadFile | None = None,
    tolerance: Number = None,
    reference: Number = None,
    method: Annotated[Method, Form()] = "anova",
    instrument: Text = None,
) -> Response:
    if file and file.filename:
        headers: dict[str, str] = {role: fields.get(f"column {role}", "").strip() for role in ROLES}
        options = replace(options, columns={role: header for role, header in headers.items() if header})
        found = study(uploaded([file])[0], tolerance, method, reference, options=options)
    else:
        found = study(_typed(fields), tolerance, method, reference, options=ReadOptions(decimal=options.decimal))
    return go(f"/studies/{studies.file(database, found, instrument, by).id}")


@router.get("/{id}")
def show(request: Request, _: Inspector, database: Records, id: int, pdf: bool = False) -> Response:
    with database.reading() as connection:
        filed = studies.filed(connection, id)
    sheet = study_sheet(filed.study, about(filed))
    return download_pdf(f"{sheet.title} {id}", sheet) if pdf else page(request, "study", document=sheet)
