"""The API on the forms that the whole works shares."""

from datetime import date, datetime
from typing import Annotated, Self

from fastapi import APIRouter, Depends, Form, UploadFile
from fastapi import Request as Visit
from fastapi.security import HTTPBearer

from springqc.base.results import Result
from springqc.library import forms
from springqc.measurements.forms.files import form_from
from springqc.records.forms import StoredForm
from springqc.web.api import By
from springqc.web.common import Approver, Inspector, Records, acting, uploaded

router = APIRouter(prefix="/api/forms", dependencies=[Depends(HTTPBearer(auto_error=False))])

Revision = Annotated[int | None, Form(description="The revision that is meant. It is refused if there is a later one")]


class FormOnRecord(Result):
    """The latest revision of a form. `by` and `at` tell who stored, edited or retired it, and `text` is its file."""

    id: int
    revision: int
    name: str
    confirmed_by: str
    confirmed_on: date | None
    by: str
    at: datetime
    retired: bool
    text: str

    @classmethod
    def of(cls, stored: StoredForm) -> Self:
        form = stored.form
        return cls(
            id=stored.number,
            revision=stored.revision,
            name=stored.name,
            confirmed_by=form.confirmed_by,
            confirmed_on=form.confirmed_on,
            by=stored.by,
            at=stored.at,
            retired=stored.retired,
            text=stored.text,
        )


class FormsOnRecord(Result):
    forms: list[FormOnRecord]


@router.get("")
def list_forms(_: Inspector, database: Records, retired: bool = False) -> FormsOnRecord:
    """The forms in use, oldest first. With `retired`, those that no longer serve are among them."""
    return FormsOnRecord(forms=[FormOnRecord.of(stored) for stored in forms.listed(database, retired)])


@router.post("")
def add_form(visit: Visit, user: Approver, database: Records, file: UploadFile, by: By = None) -> FormOnRecord:
    """Store a form's file. If it has another form's name and does not extend that, it gets a free name."""
    return FormOnRecord.of(forms.store(database, form_from(uploaded([file])[0]), acting(visit, user, by)))


@router.post("/{id}/retire")
def retire_form(
    visit: Visit, user: Approver, database: Records, id: int, revision: Revision = None, by: By = None
) -> FormOnRecord:
    """Take a form out of use. The lots that were read by it stay as they are."""
    return FormOnRecord.of(forms.retire(database, id, acting(visit, user, by), revision=revision))
