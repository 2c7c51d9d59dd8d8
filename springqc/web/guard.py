"""What every request passes before a route sees it: host, origin, size and login."""

import ipaddress
import logging
import secrets
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from urllib.parse import quote, unquote, urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from springqc.base.files import MAX_FILE_BYTES
from springqc.base.folders import current_user
from springqc.base.messages import Action, Message
from springqc.records import accounts
from springqc.records.database import Database, RecordsError

LOGIN_COOKIE, CSRF_COOKIE = "springqc_login", "springqc_csrf"
#: With no accounts, it holds the name that was last given at this browser.
NAME_COOKIE = "springqc_name"
SAFE_METHODS = ("GET", "HEAD")
#: The pages that need no login, each with the most that it may be sent.
_PUBLIC = {"/login": 4096, "/verify": 32 * 2**20}
#: What programs ask for. All else is a page, or is asked for by a page's script.
API_PATHS = ("/api/", "/openapi.json")
WITNESS_HOME = "/witness"
#: Beside these and the public pages, everything is closed to a witness, whatever its route asks for.
_FOR_A_WITNESS = (WITNESS_HOME, "/logout")
_FOLDERS_FOR_A_WITNESS = (f"{WITNESS_HOME}/", f"/api{WITNESS_HOME}/")

RECORDS_AWAY = Message(
    "request.records-away", "the records cannot be reached just now; try again, or tell whoever runs this server"
)
_OUR_FAULT = Message(
    "request.our-fault",
    "This is a fault of springqc, and not of what you entered. Nothing that was saved is lost. Please tell whoever "
    "runs this server; its log has the details.",
)
_FOREIGN_HOST = Message(
    "request.foreign-host",
    "this host name is not allowed; {remedy}",
    remedy=Action(
        "action.allow-host", "start the server with --allow-host NAME", "ask whoever runs this server to allow it"
    ),
)
_FOREIGN_PAGE = Message("request.foreign-page", "the request comes from another site's page")
_ONLY_OFFERED = Message("request.only-offered", "a witness's account can see only the lots that are offered to it")
_NO_LOGIN = Message(
    "request.no-login",
    "{remedy}",
    remedy=Action(
        "action.log-in-again",
        "log in again, or send an API token as: Authorization: Bearer TOKEN",
        "your login has ended; log in again",
        "login",
    ),
)

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    return host == "localhost" or bool((found := address(host)) and found.is_loopback)


def wants_html(request: Request) -> bool:
    """Tell whether a browser will show the answer as a page."""
    return "text/html" in request.headers.get("accept", "")


def cookie(request: Request, response: Response, name: str, value: str) -> None:
    response.set_cookie(name, value, httponly=True, samesite="lax", secure=request.url.scheme == "https")


@dataclass
class Guard:
    """`names` are those beside loopback under which the page is reached; with any, so is every plain address."""

    app: ASGIApp
    database: Database
    #: Makes the answer to a request that is refused, from its status and its faults.
    refuse: Callable[[Request, int, Sequence[Message]], Response]
    names: Collection[str] = ()
    max_bytes: int = MAX_FILE_BYTES

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        request = Request(scope)
        received = 0
        answered = False
        limit = min(_PUBLIC.get(scope["path"], self.max_bytes), self.max_bytes)
        too_large = Message(
            "request.too-large",
            "the upload is larger than the limit of {megabytes} MB; check that these are the right files",
            megabytes=f"{limit / 2**20:.3g}",
        )
        request.state.csrf = request.cookies.get(CSRF_COOKIE) or secrets.token_urlsafe(24)

        async def counted() -> Event:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise HTTPException(413, too_large)
            return message

        async def marked(message: Event) -> None:
            nonlocal answered
            if message["type"] == "http.response.start":
                answered = True
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if name := getattr(request.state, "name_given", None):
                    cookie(request, carrier := Response(), NAME_COOKIE, quote(name))
                    headers.append("set-cookie", carrier.headers["set-cookie"])
                if CSRF_COOKIE not in request.cookies and "html" in headers.get("content-type", ""):
                    cookie(request, carrier := Response(), CSRF_COOKIE, request.state.csrf)
                    headers.append("set-cookie", carrier.headers["set-cookie"])
            await send(message)

        try:
            refusal = self._foreign(request) or await run_in_threadpool(self._anonymous, request)
            length = request.headers.get("content-length", "")
            if refusal is None and length.isdecimal() and int(length) > limit:
                refusal = self.refuse(request, 413, [too_large])
            await (refusal or self.app)(scope, counted, marked)
        except Exception:
            if not answered:
                await self.refuse(request, 500, [_OUR_FAULT])(scope, counted, marked)
            # The server logs it, with its traceback.
            raise

    def _foreign(self, request: Request) -> Response | None:
        host, origin = request.headers.get("host", "").lower(), request.headers.get("origin")
        try:
            name, origin_host = urlsplit(f"//{host}").hostname or "", urlsplit(origin or "").netloc.lower()
        except ValueError:
            name = origin_host = ""
        # A page from elsewhere can point a name of its own at this machine, but not a plain address.
        if not (is_loopback(name) or name in self.names or (self.names and address(name))):
            return self.refuse(request, 400, [_FOREIGN_HOST])
        if origin is not None and origin_host != host and request.method not in SAFE_METHODS:
            return self.refuse(request, 403, [_FOREIGN_PAGE])
        return None

    def _anonymous(self, request: Request) -> Response | None:
        """Finds who asks. With no account at all, it is the person at this machine."""
        path, state = request.scope["path"], request.state
        state.user, state.by_token, state.open = None, False, False
        if path.startswith("/static/"):
            return None
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        try:
            with self.database.reading() as connection:
                state.open = not accounts.listed(connection)
                state.by_token = scheme.lower() == "bearer" and path.startswith(API_PATHS) and not state.open
                if state.by_token:
                    state.user = accounts.holder(connection, token, "api")
                elif not state.open:
                    state.user = accounts.holder(connection, request.cookies.get(LOGIN_COOKIE, ""), "login")
        except RecordsError as error:
            # Who asks is not known yet, so only the server's own log says which database it is.
            logging.getLogger("uvicorn.error").error("%s", error)
            return self.refuse(request, 503, [RECORDS_AWAY])
        if state.open:
            state.name = unquote(request.cookies.get(NAME_COOKIE, ""))
            state.user = accounts.Account(state.name or current_user(), "admin")
        if path in _PUBLIC:
            return None
        if state.user:
            return self._closed_to_a_witness(request) if state.user.role == "witness" else None
        if request.method == "GET" and wants_html(request):
            return RedirectResponse("/login", 303)
        refusal = self.refuse(request, 401, [_NO_LOGIN])
        refusal.headers["WWW-Authenticate"] = "Bearer"
        return refusal

    def _closed_to_a_witness(self, request: Request) -> Response | None:
        path = request.scope["path"]
        if path in _FOR_A_WITNESS or path.startswith(_FOLDERS_FOR_A_WITNESS):
            return None
        if path == "/" and request.method in SAFE_METHODS:
            return RedirectResponse(WITNESS_HOME, 303)
        return self.refuse(request, 403, [_ONLY_OFFERED])
