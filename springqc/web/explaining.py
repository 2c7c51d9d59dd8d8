"""How an error is answered: to a program in the terminal's words, and to a page in the page's, with its links."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from springqc.base.errors import RefusedError, SpringQCError, from_sampling
from springqc.base.messages import Action, Destination, Message, Place, as_message
from springqc.base.validation import faults_of
from springqc.records.database import RecordsError
from springqc.records.stored import NotOnRecordError
from springqc.web.common import on_page, page
from springqc.web.guard import API_PATHS, CSRF_COOKIE, RECORDS_AWAY, wants_html


class Link(NamedTuple):
    href: str
    label: str


_STATUS = ((NotOnRecordError, 404), (RefusedError, 409), (RecordsError, 503))
_LINKS: dict[Destination, Link] = {
    "inspect": Link("/inspect", "Inspect"),
    "lots": Link("/lots", "Lots"),
    "parts": Link("/parts", "Parts"),
    "stations": Link("/stations", "Stations"),
    "settings": Link("/settings", "Settings"),
    "login": Link("/login", "Log in"),
}
#: These have an address only in a request that is about one lot or one part, which then begins with it.
_OWN_PAGES: dict[Destination, Link] = {"lot": Link("/lots", "The lot"), "part": Link("/parts", "The part")}


def explain(request: Request, error: Exception) -> Response:
    """Answer an error that a route raised, or that the framework raised on its way to one."""
    if isinstance(error, HTTPException):
        return refuse(request, error.status_code, [_http_fault(error)])
    if isinstance(error, RequestValidationError):
        return refuse(request, 422, [fault for item in error.errors() for fault in _field_faults(item)])
    if not isinstance(error, SpringQCError):
        return refuse(request, 422, [from_sampling(str(error))])
    status = next((code for kind, code in _STATUS if isinstance(error, kind)), 422)
    if status == 503 and not getattr(request.state, "user", None):
        return refuse(request, status, [RECORDS_AWAY])
    return refuse(request, status, error.faults)


def refuse(request: Request, status: int, faults: Sequence[Message]) -> Response:
    """Give the faults as the API's JSON, as a page, or as the JSON that a page's script shows."""
    if _is_a_program(request):
        return JSONResponse({"detail": "\n".join(faults), "messages": [fault.to_dict() for fault in faults]}, status)
    shown = [{"text": on_page(fault), "links": _links(fault, request.scope["path"])} for fault in faults]
    if wants_html(request):
        return page(request, "error", status, faults=shown)
    return JSONResponse({"detail": "\n".join(map(on_page, faults)), "faults": shown}, status)


def _is_a_program(request: Request) -> bool:
    """Tell a program from a browser that follows one of our links into the API, such as that to a report."""
    follows_a_link = wants_html(request) and CSRF_COOKIE in request.cookies
    return request.scope["path"].startswith(API_PATHS) and not follows_a_link


def _links(fault: Message, path: str) -> list[dict[str, str]]:
    links = (_link_to(remedy.leads_to, path) for remedy in fault.remedies if remedy.leads_to)
    return [link._asdict() for link in dict.fromkeys(links) if link]


def _link_to(destination: Destination, path: str) -> Link | None:
    if own := _OWN_PAGES.get(destination):
        number = path.removeprefix(f"{own.href}/").split("/")[0]
        return own._replace(href=f"{own.href}/{number}") if number.isdecimal() else None
    return _LINKS.get(destination)


def _http_fault(error: HTTPException) -> Message:
    """Give a route's own message, or put the framework's into words that a page can show."""
    said = error.detail
    if isinstance(said, Message):
        return said
    if error.status_code in (404, 405):
        return Action(
            "request.no-page", "{said}", "There is no such page. Check the address, or start from Home.", said=said
        )
    if error.status_code == 400:
        return Action(
            "request.unreadable",
            "{said}",
            "What was sent could not be read, or has too many files or too long a text. Reload the page and try again.",
            said=said,
        )
    return as_message(str(said))


def _field_faults(item: Mapping[str, Any]) -> list[Message]:
    name = next(step for step in reversed(item["loc"]) if isinstance(step, str))
    if item["type"] == "value_error" and not any(isinstance(said, Message) for said in item["ctx"]["error"].args):
        # The framework's own validators raise these too, as when a text is sent in place of a file.
        item = {**item, "type": "other"}
    return faults_of(item, Place(key=name.replace("_", " ")))
