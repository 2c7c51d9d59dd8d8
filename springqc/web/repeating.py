"""The header Idempotency-Key, for every route of the API: a request that is sent again gets its first reply."""

import asyncio
import hashlib
import json
import re
import time
from contextlib import suppress
from dataclasses import dataclass, field
from http import HTTPStatus

from fastapi import Request, Response
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData, Headers, UploadFile
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from springqc.base.errors import InputError, SpringQCError
from springqc.base.messages import Message
from springqc.records.database import Database, RecordsError, each_write_beginning_with
from springqc.records.names import key
from springqc.records.repeats import Attempt, RepeatedError, Reply
from springqc.web.explaining import explain
from springqc.web.guard import SAFE_METHODS

_KEY = re.compile(r"[ -~]{1,255}")
#: A repeat waits so long for the first attempt's reply, which follows its work within moments.
WAIT_SECONDS = 10.0
_LOOK_AGAIN_SECONDS = 0.05


@dataclass
class _Keyed:
    """A request with a key, on its way through the application."""

    #: None until its fields have been read.
    attempt: Attempt | None = None
    events: list[Event] = field(default_factory=list)

    def claim(self, connection: Connection) -> None:
        if self.attempt:
            self.attempt.claim(connection)

    async def hold_back(self, event: Event) -> None:
        self.events.append(event)

    @property
    def reply(self) -> Reply:
        start, *pieces = self.events
        body = b"".join(piece.get("body", b"") for piece in pieces)
        return Reply(start["status"], dict(Headers(raw=start["headers"])), body)


def _digest(request: Request, form: FormData) -> str:
    """Digest what a request says. Its bytes will not do: each sending of a form has a boundary of its own."""
    said: list[object] = [request.method, request.url.path, request.url.query]
    for name, value in sorted(form.multi_items(), key=lambda item: item[0]):
        if isinstance(value, UploadFile):
            said.append([name, value.filename, hashlib.sha256(value.file.read()).hexdigest()])
            value.file.seek(0)
        else:
            said.append([name, value])
    return hashlib.sha256(json.dumps(said).encode()).hexdigest()


def _check_is_first(database: Database, attempt: Attempt) -> None:
    with database.reading() as connection:
        attempt.check_is_first(connection)


async def note_the_key(request: Request) -> None:
    """Work out which request a key stands for, and stop one whose work is done before its route begins."""
    keyed: _Keyed | None = getattr(request.state, "keyed", None)
    if keyed is None:
        return
    given = request.headers["idempotency-key"]
    if not _KEY.fullmatch(given):
        raise InputError(
            Message("request.bad-key", "Idempotency-Key: give from 1 to 255 ASCII characters, such as a UUID")
        )
    account = "" if request.state.open else key(request.state.user.name)
    attempt = Attempt(account, given, await run_in_threadpool(_digest, request, await request.form()))
    keyed.attempt = attempt
    await run_in_threadpool(_check_is_first, request.app.state.database, attempt)


@dataclass
class Once:
    """Holds back the reply to a request with a key until it is stored, and gives that reply to every repeat."""

    app: ASGIApp
    database: Database

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        writes = scope["type"] == "http" and scope["method"] not in SAFE_METHODS and scope["path"].startswith("/api/")
        if not writes or "idempotency-key" not in Headers(scope=scope):
            await self.app(scope, receive, send)
            return
        request = Request(scope)
        keyed = request.state.keyed = _Keyed()
        with each_write_beginning_with(keyed.claim):
            await self.app(scope, receive, keyed.hold_back)
        try:
            reply = await self._settled(keyed.attempt, keyed.reply) if keyed.attempt else keyed.reply
            response = Response(reply.body, reply.status, reply.headers)
        except SpringQCError as error:
            response = explain(request, error)
        await response(scope, receive, send)

    async def _settled(self, attempt: Attempt, own: Reply) -> Reply:
        """Give this attempt's own reply, unless another attempt has done the work."""
        try:
            if own.status < HTTPStatus.BAD_REQUEST:
                await self._keep(attempt, own)
            elif own.status < HTTPStatus.INTERNAL_SERVER_ERROR:
                await run_in_threadpool(attempt.give_up, self.database)
        except RepeatedError:
            return await self._first_reply(attempt)
        return own

    async def _keep(self, attempt: Attempt, own: Reply) -> None:
        # The work is done, so the caller must hear of it even if the reply cannot be stored.
        with suppress(RecordsError):
            await run_in_threadpool(attempt.keep, self.database, own)

    async def _first_reply(self, attempt: Attempt) -> Reply:
        deadline = time.monotonic() + WAIT_SECONDS
        while (first := await run_in_threadpool(attempt.first_reply, self.database)) is None:
            if time.monotonic() > deadline:
                raise RepeatedError
            await asyncio.sleep(_LOOK_AGAIN_SECONDS)
        return first._replace(headers=first.headers | {"idempotent-replayed": "true"})
