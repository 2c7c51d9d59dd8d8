"""The forms that the whole works shares. Everyone can read them, and an approver changes them."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response, UploadFile

from springqc.base.files import File
from springqc.base.messages import Message
from springqc.library import forms
from springqc.measurements.forms.files import form_from
from springqc.records.database import Database
from springqc.records.forms import StoredForm
from springqc.records.stored import NotOnRecordError
from springqc.web.common import Actor, Approver, Inspector, Records, download, go, page, uploaded

router = APIRouter(prefix="/forms")

#: The revision that the page was made for.
Revision = Annotated[int, Form()]


def _revision(database: Database, number: int, revision: int | None) -> StoredForm:
    """Give one revision of a form, by default the latest."""
    for stored in reversed(forms.revisions(database, number)):
        if revision in (None, stored.revision):
            return stored
    raise NotOnRecordError(Message("form.no-such-revision", "this form has no such revision"))


@router.get("")
def listed(request: Request, _: Inspector, database: Records) -> Response:
    by_name = sorted(forms.listed(database, retired=True), key=lambda stored: (stored.retired, stored.name.casefold()))
    return page(request, "forms", forms=by_name)


@router.post("")
def upload(_: Approver, by: Actor, database: Records, file: UploadFile) -> Response:
    return go(f"/forms/{forms.store(database, form_from(uploaded([file])[0]), by).number}")


@router.get("/{id}")
def show(request: Request, _: Inspector, database: Records, id: int, revision: int | None = None) -> Response:
    return page(request, "form", stored=_revision(database, id, revision), revisions=forms.revisions(database, id))


@router.get("/{id}/form.toml")
def as_a_file(_: Inspector, database: Records, id: int, revision: int | None = None) -> Response:
    stored = _revision(database, id, revision)
    return download(f"{stored.name}.toml", stored.text.encode())


@router.post("/{id}/edit")
def edit(
    _: Approver, by: Actor, database: Records, id: int, revision: Revision, text: Annotated[str, Form()]
) -> Response:
    form = form_from(File(f"{_revision(database, id, revision).name}.toml", text.encode()))
    forms.edit(database, id, form, by, revision=revision)
    return go(f"/forms/{id}")


@router.post("/{id}/retire")
def retire(_: Approver, by: Actor, database: Records, id: int, revision: Revision) -> Response:
    forms.retire(database, id, by, revision=revision)
    return go(f"/forms/{id}")
