"""The company's details, its signing key, the backup, the tolerance tables and the accounts."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated
from urllib.parse import urlsplit

from fastapi import APIRouter, Form, Request, Response, UploadFile
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask

from springqc.base.config import validate
from springqc.base.errors import InputError
from springqc.base.messages import Message, sentences
from springqc.documents.company import Company, company_if_set, load_company, save_company
from springqc.measurements.provenance import today
from springqc.part.table_files import keep_table, kept_table, kept_tables
from springqc.records import accounts
from springqc.records.backup import backup
from springqc.web.common import Admin, Inspector, Records, download, go, page, uploaded
from springqc.web.pages.login import logged_in, with_a_new_password

if TYPE_CHECKING:
    from springqc.certificates.keys import Key

router = APIRouter(prefix="/settings")

Text = Annotated[str, Form()]

_SAVED = "/settings?saved=true"


def _back(request: Request, otherwise: str) -> Response:
    """Return to the page whose form was sent, since the first steps have some of these forms too."""
    pages = {"/settings": _SAVED, "/start": "/start", "/": "/"}
    return go(pages.get(urlsplit(request.headers.get("referer", "")).path, otherwise))


def signing_key(company: Company | None) -> "tuple[Key | None, str | None]":
    """With what stands in the way of using it, or soon will."""
    if not (company and company.key):
        return None, None
    key = None
    try:
        from springqc.certificates.keys import key_of

        (key := key_of(company, os.environ.get("SPRINGQC_KEY_PASSWORD"))).check_valid_now(company.key)
    except InputError as error:
        return key, sentences(*error.faults)
    return key, key.warning


@router.get("")
def settings(request: Request, user: Inspector, database: Records, saved: bool = False) -> Response:
    with database.reading() as connection:
        listed = accounts.listed(connection) if user.may("admin") else []
    key, trouble = signing_key(company := company_if_set() if user.may("admin") else None)
    return page(
        request,
        "settings",
        company=company,
        key=key,
        trouble=trouble,
        tables=kept_tables(),
        accounts=listed,
        roles=accounts.ALL_ROLES,
        saved=saved,
    )


@router.post("/company")
def set_company(
    request: Request,
    _: Admin,
    name: Text,
    address: Text = "",
    phone: Text = "",
    email: Text = "",
    website: Text = "",
    verify_url: Text = "",
    prefix: Annotated[str | None, Form()] = None,
    logo: UploadFile | None = None,
) -> Response:
    """The key's path is not set from a page: it names a file on the server."""
    kept = company.model_dump() if (company := company_if_set()) else {}
    given = {"name": name, "address": address.replace("\r\n", "\n"), "phone": phone, "email": email, "website": website}
    given |= {"verify_url": verify_url} | ({} if prefix is None else {"prefix": prefix})
    save_company(validate(Company, kept | given, "the company"), logo.file.read() if logo else None)
    return _back(request, "/")


@router.post("/key")
def set_key(request: Request, _: Admin, file: UploadFile | None = None, password: Text = "") -> Response:
    """The one that is sent, or else a new one. It is kept without a password, since the server signs unattended."""
    from springqc.certificates import keys

    company = load_company()
    key = keys.key_from(uploaded([file])[0], password) if file else keys.new_key(company.name)
    key.check_valid_now("the key")
    keys.install(company, key)
    return _back(request, _SAVED)


@router.get("/key.pem")
def public_certificate(_: Inspector) -> Response:
    key, trouble = signing_key(company := load_company())
    if key is None:
        raise InputError(trouble or Message("settings.no-key", "there is no signing key yet; make one under Settings"))
    return download(f"{company.name}.pem", key.public)


@router.get("/backup")
def download_backup(_: Admin, database: Records) -> Response:
    folder = TemporaryDirectory(ignore_cleanup_errors=True)
    backup(database, path := Path(folder.name) / "backup.db")
    return FileResponse(path, filename=f"springqc-backup-{today()}.db", background=BackgroundTask(folder.cleanup))


@router.post("/tables")
def add_table(_: Admin, file: UploadFile) -> Response:
    keep_table(uploaded([file])[0])
    return go(_SAVED)


@router.get("/table")
def download_table(_: Inspector, name: str) -> Response:
    return download(name, kept_table(name).data)


@router.post("/accounts")
def set_account(
    request: Request, _: Admin, database: Records, name: Text, role: Text, password: Text = "", organisation: Text = ""
) -> Response:
    disabled = role == "disabled"
    accounts.set_account(
        database, name, None if disabled else role, password or None, active=not disabled, organisation=organisation
    )
    return logged_in(request, database, name, "/settings") if request.state.open else go("/settings")


@router.post("/password")
def set_password(request: Request, user: Inspector, database: Records, old: Text, new: Text) -> Response:
    return with_a_new_password(request, database, user.name, old, new)


@router.post("/token")
def new_token(request: Request, user: Inspector, database: Records) -> Response:
    if request.state.open:
        raise InputError(Message("settings.no-account", "no token is needed while there is no account"))
    return page(request, "token", token=accounts.new_token(database, user.name, "api"))
