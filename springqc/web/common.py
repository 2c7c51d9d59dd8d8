"""What routes share: who may call them, the records, uploads, pages and downloads."""

import re
import secrets
from collections.abc import Awaitable, Callable
from pathlib import Path, PurePath
from typing import Annotated, Any
from urllib.parse import quote, unquote

import jinja2
from fastapi import Depends, HTTPException, Request, Response, UploadFile
from fastapi.responses import HTMLResponse, RedirectResponse
from markupsafe import Markup

from reports import Document
from reports.html import to_html
from springqc.base.apart import example_folder
from springqc.base.errors import InputError, count
from springqc.base.files import File, is_owner_file
from springqc.base.messages import Message
from springqc.documents.answer_labels import answer_label
from springqc.documents.history import severities, why
from springqc.documents.lab_results import STATUS, standing_of, tested
from springqc.documents.lots import TONES
from springqc.documents.witnessing import STANDINGS
from springqc.documents.wording import local_time
from springqc.documents.wording import named as characteristic_name
from springqc.inspection.lab_tests import cited
from springqc.inspection.verdict_line import VERDICTS
from springqc.languages.offering import choices as language_choices
from springqc.languages.printing import in_english
from springqc.measurements.provenance import today
from springqc.records.accounts import Account, Role
from springqc.records.database import Database
from springqc.records.lots.states import spoken
from springqc.records.names import named
from springqc.web.example_links import edition_of, form_token, leading_inside
from springqc.web.form_words import choice_of, meaning_of
from springqc.web.guard import CSRF_COOKIE, SAFE_METHODS
from springqc.web.passages import passages


def on_page(value: Any) -> Any:
    """Give a message in the page's words. Anything else, and so every text of a user's, is shown as it is."""
    return value.worded("page") if isinstance(value, Message) else value


_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    auto_reload=False,
    finalize=on_page,
)
_TEMPLATES.filters |= {
    "document": lambda document: Markup(to_html(document, on_page)),
    "block": lambda block: Markup(to_html(Document("", [block]), on_page)),
    "on_page": on_page,
    "passages": passages,
    "answer_label": answer_label,
    "named": characteristic_name,
    "time": lambda at: local_time(at)[:16],
    "severities": severities,
    "why": why,
    "count_of": count,
    "folder_name": lambda path: PurePath(path).name,
}
_TEMPLATES.globals |= {"meaning_of": meaning_of, "choice_of": choice_of, "language_choices": language_choices}
_TEMPLATES.globals |= {"verdicts": VERDICTS, "tones": TONES, "spoken": spoken, "this_day": today}
_TEMPLATES.globals |= {"test_status": STATUS, "standing_of": standing_of, "tested": tested, "cited": cited}
_TEMPLATES.globals |= {"offer_standings": STANDINGS}

_MEDIA_TYPES = {
    "pdf": "application/pdf",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


async def check_csrf(request: Request) -> None:
    """A browser's change must carry the token of our own page. Programs send no Origin, or an API token."""
    program = request.state.by_token or (
        request.state.open and request.url.path.startswith("/api/") and "origin" not in request.headers
    )
    # Verifying changes nothing.
    if request.method in SAFE_METHODS or program or request.url.path == "/verify":
        return
    sent = request.headers.get("x-csrf-token") or (await request.form()).get("csrf")
    cookie = request.cookies.get(CSRF_COOKIE, "")
    tokens = (cookie, form_token(request, cookie))
    if not (
        cookie and isinstance(sent, str) and any(secrets.compare_digest(sent.encode(), x.encode()) for x in tokens)
    ):
        raise HTTPException(
            403, Message("request.form-expired", "this form has expired; reload the page and try again")
        )


def needs_role(role: Role) -> HTTPException:
    """Give the refusal for someone who lacks this role."""
    return HTTPException(
        403, Message("request.needs-role", "this needs the role {role}; ask someone who has it", role=role)
    )


def require(account: Account, role: Role) -> None:
    if not account.may(role):
        raise needs_role(role)


def _needs(role: Role) -> Callable[[Request], Awaitable[Account]]:
    async def user(request: Request) -> Account:
        account: Account = request.state.user
        require(account, role)
        return account

    return user


async def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


Inspector = Annotated[Account, Depends(_needs("inspector"))]
Approver = Annotated[Account, Depends(_needs("approver"))]
Admin = Annotated[Account, Depends(_needs("admin"))]
Witness = Annotated[Account, Depends(_needs("witness"))]
Records = Annotated[Database, Depends(_database)]


async def _fields(request: Request) -> dict[str, str]:
    return {name: value for name, value in (await request.form()).items() if isinstance(value, str)}


Fields = Annotated[dict[str, str], Depends(_fields)]


async def _actor(request: Request, user: Inspector, fields: Fields) -> str:
    """With no accounts the page asks for the name, and this browser remembers it."""
    given = fields.get("by", unquote(request.headers.get("x-name", "")) or None)
    if not request.state.open or given is None:
        return user.name
    request.state.name_given = (name := named(given, "your name", 80))
    return name


Actor = Annotated[str, Depends(_actor)]


def acting(request: Request, user: Account, by: str | None) -> str:
    """Whose name goes on record. Someone who is logged in acts in their own."""
    return by if by and by.strip() and request.state.open else user.name


def fragment(request: Request, template: str, **values: Any) -> str:
    state = request.state
    known = {
        "user": getattr(state, "user", None),
        "open": getattr(state, "open", False),
        "own_name": getattr(state, "name", ""),
        "csrf": form_token(request, state.csrf),
        "in_example": bool(example_folder() or edition_of(request)),
        "visiting": bool(edition_of(request)),
        "path": request.url.path,
    }
    html = _TEMPLATES.get_template(f"{template}.html").render(known | values)
    return leading_inside(html) if edition_of(request) else html


def page(request: Request, template: str, status: int = 200, **values: Any) -> HTMLResponse:
    return HTMLResponse(fragment(request, template, **values), status)


def inset(request: Request, template: str, **values: Any) -> HTMLResponse:
    """What the form that was sent is to show, in place of going on to another page."""
    return HTMLResponse(fragment(request, template, **values), headers={"X-Inset": "yes"})


def go(path: str) -> RedirectResponse:
    return RedirectResponse(path, 303)


def download(name: str, data: bytes) -> Response:
    """The name is the user's text, so nothing of it but letters and digits reaches the header as it is."""
    name = re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]', "_", name)[-150:]
    if example_folder():
        name = f"EXAMPLE {name}"
    plain = re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return Response(
        data,
        media_type=_MEDIA_TYPES.get(name.rpartition(".")[2], "application/octet-stream"),
        headers={"Content-Disposition": disposition},
    )


def download_pdf(name: str, document: Document) -> Response:
    return download(f"{name}.pdf", in_english(document))


def uploaded(files: list[UploadFile]) -> list[File]:
    found = [
        File(re.split(r"[/\\]", item.filename or "upload")[-1][-200:], item.file.read())
        for item in files
        if item.filename or item.size
    ]
    if not found:
        raise InputError(Message("request.no-file", "no file was given; choose one"))
    return [file for file in found if not is_owner_file(file.name)] or found
