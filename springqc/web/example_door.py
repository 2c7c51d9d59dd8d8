"""The way into the example works: the same pages below /example/, with other records and settings.

The address alone says which works a request is for, so a browser can have both open side by side.
"""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from fastapi import FastAPI, HTTPException, Request
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from springqc.base.apart import within_example
from springqc.base.errors import SpringQCError
from springqc.base.messages import Message
from springqc.library.shared_example import SharedExample, discard
from springqc.records.database import Database, RecordsError
from springqc.web.example_links import PREFIX
from springqc.web.explaining import explain

#: These concern the server itself: its accounts, keys, backups and ports.
_CLOSED = ("settings", "stations", "login", "logout", "example", "start")
_NOT_HERE = Message(
    "example.closed",
    "The example works has no settings, accounts or stations to change. Leave it to reach your own.",
)


class Edition(NamedTuple):
    """The example works as it was last made."""

    folder: Path
    database: Database
    app: FastAPI


class Example:
    """Keeps the edition in use open. `pages` makes the application for its records."""

    def __init__(self, pages: Callable[[Database], FastAPI]) -> None:
        self._pages = pages
        self._shared = SharedExample()
        self._open: Edition | None = None
        self._lock = threading.Lock()

    def edition(self) -> Edition:
        """Give the edition in use. One that is missing or damaged is made anew, since nothing in it matters."""
        with self._lock:
            folder = self._shared.current()
            if self._open and self._open.folder == folder:
                return self._open
            if folder is None:
                return self._opened(self._shared.make_anew())
            try:
                return self._opened(folder)
            except RecordsError:
                return self._anew()

    def reset(self) -> None:
        """Put the example back as it was at first, for everyone."""
        with self._lock:
            self._anew()

    def close(self) -> None:
        if self._open:
            self._open.database.close()
            self._open = None

    def _anew(self) -> Edition:
        before = self._shared.current()
        edition = self._opened(self._shared.make_anew())
        if before:
            discard(before)
        return edition

    def _opened(self, folder: Path) -> Edition:
        self.close()
        with within_example(folder):
            database = Database()
        self._open = Edition(folder, database, self._pages(database))
        return self._open


class ExampleDoor:
    """It stands behind the guard, which has checked the login against the real accounts."""

    def __init__(self, app: ASGIApp, example: Example) -> None:
        self.app = app
        self.example = example

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not scope["path"].startswith(f"{PREFIX}/"):
            await self.app(scope, receive, send)
            return
        try:
            edition = await run_in_threadpool(self.example.edition)
        except SpringQCError as error:
            await explain(Request(scope), error)(scope, receive, send)
            return

        async def kept_inside(event: Event) -> None:
            if event["type"] == "http.response.start":
                _keep_inside(MutableHeaders(scope=event), origin)
            await send(event)

        inner = {**scope, "path": scope["path"].removeprefix(PREFIX)}
        request = Request(inner)
        origin = f"{request.url.scheme}://{request.url.netloc}"
        request.state.example = self.example
        request.state.edition = edition.folder.name
        with within_example(edition.folder):
            if inner["path"].split("/")[1] in _CLOSED:
                await explain(request, HTTPException(409, _NOT_HERE))(inner, receive, send)
            else:
                await edition.app(inner, receive, kept_inside)


def _keep_inside(headers: MutableHeaders, origin: str) -> None:
    if target := headers.get("location"):
        headers["location"] = PREFIX + target.removeprefix(origin)
