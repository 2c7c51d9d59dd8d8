"""The company's details and the accounts."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response, UploadFile

from springqc.company import Company, company_path, load_company, save_company
from springqc.config import validate
from springqc.errors import InputError
from springqc.records import accounts
from springqc.web.common import Admin, Inspector, Records, go, page
from springqc.web.pages.login import check_password, logged_in

router = APIRouter(prefix="/settings")

Text = Annotated[str, Form()]


@router.get("")
def settings(request: Request, user: Inspector, database: Records) -> Response:
    with database.reading() as connection:
        listed = accounts.listed(connection) if user.may("admin") else []
    return page(
        request,
        "settings",
        company=load_company() if company_path().is_file() else None,
        accounts=listed,
        roles=accounts.ROLES,
    )


@router.post("/company")
def set_company(
    _: Admin,
    name: Text,
    address: Text = "",
    phone: Text = "",
    email: Text = "",
    website: Text = "",
    logo: UploadFile | None = None,
) -> Response:
    """The key's path is not set from a page: it names a file on the server."""
    kept = load_company().model_dump() if company_path().is_file() else {}
    given = {"name": name, "address": address.replace("\r\n", "\n"), "phone": phone, "email": email, "website": website}
    save_company(validate(Company, kept | given, "the company"), logo.file.read() if logo else None)
    return go("/")


@router.post("/accounts")
def set_account(request: Request, _: Admin, database: Records, name: Text, role: Text, password: Text = "") -> Response:
    disabled = role == "disabled"
    accounts.set_account(database, name, None if disabled else role, password or None, active=not disabled)
    return logged_in(request, database, name, "/settings") if request.state.open else go("/settings")


@router.post("/password")
def set_password(request: Request, user: Inspector, database: Records, old: Text, new: Text) -> Response:
    check_password(request, database, user.name, old)
    accounts.set_account(database, user.name, password=new)
    return logged_in(request, database, user.name)


@router.post("/token")
def new_token(request: Request, user: Inspector, database: Records) -> Response:
    if request.state.open:
        raise InputError("no token is needed while there is no account")
    return page(request, "token", token=accounts.new_token(database, user.name, "api"))
