"""The application, and the server that runs it."""

import gc
import mimetypes
import socket
import sys
from collections.abc import AsyncIterator, Callable, Collection, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import uvicorn
from fastapi import Depends, FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Lifespan, Receive, Scope, Send

from sampling import SamplingError
from springqc.base.errors import InputError, RefusedError, SpringQCError
from springqc.base.files import MAX_FILE_BYTES
from springqc.base.messages import Message
from springqc.records import accounts
from springqc.records.attention import Watch
from springqc.records.database import Database
from springqc.stations import old_journals
from springqc.version import __version__
from springqc.web import (
    api,
    api_forms,
    api_heats,
    api_instruments,
    api_lots,
    api_papers,
    api_parts,
    api_past_lots,
    api_results,
    api_states,
    api_witness,
)
from springqc.web.benches import Benches
from springqc.web.common import check_csrf
from springqc.web.example_door import Example, ExampleDoor
from springqc.web.explaining import explain, refuse
from springqc.web.guard import API_PATHS, Guard, is_loopback
from springqc.web.pages import (
    attachments,
    confirming,
    example,
    forms,
    helping,
    home,
    inspecting,
    instruments,
    lab_results,
    login,
    lot,
    lots,
    part_master,
    parts,
    past_lots,
    registers,
    rig,
    search,
    settings,
    stations,
    steps,
    studies,
    verifying,
    witnessing,
    worksheets,
)
from springqc.web.repeating import Once, note_the_key
from springqc.web.watchers import Watchers

#: The largest sample has 2,000 springs, each of which may come as two files.
MOST_FILES = 5000
#: Windows takes media types from its registry, where they may be wrong. A browser then refuses the scripts.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
#: A request waits so long for a busy thread after each of its statements, and Python's own 5 ms would add up.
#: Windows cannot wait for less than a millisecond.
_SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0002
#: Without a terminal there is no second Ctrl-C, so a stalled upload must not keep the server from stopping.
_LAST_REQUESTS_SECONDS = 30
PAGES = (
    home,
    part_master,
    parts,
    forms,
    inspecting,
    worksheets,
    confirming,
    lots,
    past_lots,
    lot,
    lab_results,
    witnessing,
    steps,
    rig,
    search,
    registers,
    attachments,
    stations,
    instruments,
    studies,
    settings,
    helping,
    verifying,
    login,
)


def create_app(
    database: Database,
    names: Collection[str] = (),
    rigs: Mapping[str, str] | None = None,
    max_bytes: int = MAX_FILE_BYTES,
    folders: Sequence[Path] = (),
) -> FastAPI:
    """`rigs` has the device on each port that the page may open, and `folders` those that it may watch."""
    example_works = Example(_example_app)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        old_journals.adopt_all(database)
        app.state.watchers.start()
        yield
        app.state.watchers.close()
        app.state.benches.close()
        example_works.close()

    app = _routed(database, rigs or {}, folders, lifespan)
    app.add_middleware(ExampleDoor, example=example_works)
    app.add_middleware(
        Guard, database=database, refuse=refuse, names=[name.lower() for name in names], max_bytes=max_bytes
    )
    return app


def _example_app(database: Database) -> FastAPI:
    """Make the pages of the example works, which has no port and no folder."""
    app = _routed(database, {}, ())
    app.include_router(example.router, include_in_schema=False)
    return app


def _routed(
    database: Database, rigs: Mapping[str, str], folders: Sequence[Path], lifespan: Lifespan[FastAPI] | None = None
) -> FastAPI:
    """Make the pages and the API for these records, with no guard before them."""
    # The interactive API pages load their scripts from the internet, so /docs is a page of our own.
    app = FastAPI(
        title="springqc",
        version=__version__,
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        dependencies=[Depends(check_csrf), Depends(note_the_key)],
        form_limits={"max_files": MOST_FILES, "max_fields": MOST_FILES},
    )
    app.state.database, app.state.benches, app.state.guesses = database, Benches(rigs), login.Guesses()
    app.state.watch, app.state.watchers = Watch(), Watchers(database, folders)
    app.state.imports = {}
    app.include_router(api.router)
    app.include_router(api_states.router)
    app.include_router(api_lots.router)
    app.include_router(api_heats.router)
    app.include_router(api_past_lots.router)
    app.include_router(api_results.router)
    app.include_router(api_instruments.router)
    app.include_router(api_forms.router)
    app.include_router(api_papers.router)
    app.include_router(api_witness.router)
    app.include_router(api_parts.router)
    for module in PAGES:
        app.include_router(module.router, include_in_schema=False)
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"))
    for kind in (SpringQCError, SamplingError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, explain)
    app.add_middleware(Once, database=database)
    return app


@dataclass(frozen=True)
class Serving:
    host: str
    port: int
    #: Those beside loopback under which the page is reached.
    names: Sequence[str]
    rigs: Mapping[str, str]
    folders: Sequence[Path]


class _PromptPages:
    """Has threads take turns often while a page's request is served. That costs time, so programs go without it."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        self._usual_seconds = sys.getswitchinterval()
        self._waiting = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"].startswith(API_PATHS):
            await self.app(scope, receive, send)
            return
        self._waiting += 1
        sys.setswitchinterval(_SWITCH_SECONDS)
        try:
            await self.app(scope, receive, send)
        finally:
            self._waiting -= 1
            if not self._waiting:
                sys.setswitchinterval(self._usual_seconds)


def _collect_garbage_in_small_steps() -> None:
    """Have few objects looked through at a time, and never those of the start, since no thread runs meanwhile."""
    gc.freeze()
    gc.set_threshold(5000, 3, 100)


class _Server(uvicorn.Server):
    """A server that says when it answers, and that can be stopped where there is no Ctrl-C."""

    def __init__(self, app: ASGIApp, begun: Callable[[], None], should_stop: Callable[[], bool] | None) -> None:
        patience = _LAST_REQUESTS_SECONDS if should_stop else None
        super().__init__(
            uvicorn.Config(app, log_level="warning", server_header=False, timeout_graceful_shutdown=patience)
        )
        self._begun = begun
        self._should_stop = should_stop

    async def main_loop(self) -> None:
        self._begun()
        await super().main_loop()

    async def on_tick(self, counter: int) -> bool:
        if self._should_stop and self._should_stop():
            return True
        return await super().on_tick(counter)


def run(
    database: Database,
    serving: Serving,
    announce: Callable[[str], None],
    should_stop: Callable[[], bool] | None = None,
) -> None:
    """Serve until Ctrl-C, or until `should_stop`, which is asked ten times a second."""
    host, port = serving.host, serving.port
    names = serving.names if is_loopback(host) else [*serving.names, host, socket.gethostname()]
    with database.reading() as connection:
        if names and not accounts.listed(connection):
            raise RefusedError(
                Message(
                    "serve.needs-account",
                    "other machines may reach the page only once there is an account; add one with: springqc account "
                    "NAME --role admin",
                )
            )
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        fault = Message(
            "serve.port-taken",
            "{host}:{port} cannot be listened on ({cause}); choose another --port",
            host=host,
            port=port,
            cause=str(error.strerror),
        )
        raise InputError(fault) from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    app = _PromptPages(create_app(database, names, serving.rigs, folders=serving.folders))
    url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
    server = _Server(app, lambda: announce(url), should_stop)
    _collect_garbage_in_small_steps()
    with listener, suppress(KeyboardInterrupt):
        server.run([listener])
