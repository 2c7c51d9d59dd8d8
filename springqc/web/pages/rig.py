"""The rig station."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, Request, Response

from springqc.base.config import validate
from springqc.base.errors import RefusedError
from springqc.base.messages import Message
from springqc.library.worksheets import ending
from springqc.library.worksheets.previewing import preview
from springqc.records import parts, worksheets
from springqc.records.instruments import Register
from springqc.stations import choice, saved, watching
from springqc.stations.choice import SAVED, Choice
from springqc.web.benches import Bench, Benches
from springqc.web.common import Actor, Fields, Inspector, Records, go, on_page, page
from springqc.web.pages.inspecting import LotSetup, prefilled

router = APIRouter(prefix="/rig")

Required = Annotated[str, Form()]


async def _benches(request: Request) -> Benches:
    benches: Benches = request.app.state.benches
    return benches


Stations = Annotated[Benches, Depends(_benches)]


def _moved_on(benches: Benches, number: int) -> Message:
    """Say why a page no longer has its bench."""
    if number in benches.running:
        return Message(
            "bench.other-lot", "Another lot is being measured at this station now. This page changes nothing."
        )
    return Message(
        "bench.not-running",
        "This lot is no longer being measured here. It was paused or finished, or the server was restarted.",
    )


async def _bench(
    _: Inspector, benches: Stations, number: int, worksheet: Annotated[int | None, Form()] = None
) -> Bench:
    """Give the bench for which a page's request was made."""
    if bench := benches.measuring(number, worksheet):
        return bench
    raise RefusedError(_moved_on(benches, number))


Running = Annotated[Bench, Depends(_bench)]


@router.get("")
def form(request: Request, _: Inspector, database: Records, benches: Stations) -> Response:
    with database.reading() as connection:
        begun = (x for x in worksheets.waiting(connection) if x.setup.station and x.id not in benches.by_worksheet())
        return page(
            request,
            "rig_form",
            parts=parts.numbers(connection),
            benches=benches,
            saved={SAVED + number: station for number, station in saved.listed(connection).items()},
            folders=request.app.state.watchers.folders,
            register=Register.of(connection).in_use,
            given=prefilled(request),
            paused=list(begun),
        )


@router.post("")
def start(
    request: Request, by: Actor, database: Records, benches: Stations, part: Required, setup: LotSetup, fields: Fields
) -> Response:
    folders = {f"folder {number}": folder for number, folder in enumerate(request.app.state.watchers.folders)}
    if folder := folders.get(fields.get("rig", "")):
        intake, _ = watching.begin(database, part, setup, watching.Source(folder, "existing" in fields), by)
        return go(f"/work/{intake.number}/files")
    chosen = validate(Choice, {name: fields[name] for name in Choice.model_fields if fields.get(name)}, "the rig")
    chosen.wired(database, benches.rigs)
    return go(f"/rig/{benches.start(database, choice.begin(database, part, setup, chosen, by), by)}")


@router.post("/resume")
def resume(by: Actor, database: Records, benches: Stations, draft: Annotated[int, Form()]) -> Response:
    with database.reading() as connection:
        ended = worksheets.progress(connection, draft).ended
    return go(f"/work/{draft}" if ended else f"/rig/{benches.start(database, draft, by)}")


@router.get("/{number}")
def station_page(
    request: Request, _: Inspector, benches: Stations, number: int, worksheet: int | None = None
) -> Response:
    """Show the station. A page that is loaded again names its worksheet, and never turns into the next lot's."""
    bench = benches.running.get(number)
    if bench is None or worksheet not in (None, bench.worksheet):
        return go("/rig")
    return page(request, "rig", number=number, worksheet=bench.worksheet, procedure=bench.station.procedure)


@router.get("/{number}/view")
async def view(_: Inspector, benches: Stations, number: int, worksheet: int | None = None) -> dict[str, object]:
    if bench := benches.measuring(number, worksheet):
        return bench.view
    return {"ended": True, "why": on_page(_moved_on(benches, number)), "free": number not in benches.running}


@router.post("/{number}/key")
def press(
    bench: Running,
    by: Actor,
    token: Annotated[str, Form()] = "",
    line: Annotated[str, Form()] = "",
    pressed_at: Annotated[float | None, Form()] = None,
    clicked: Annotated[bool, Form()] = False,
) -> dict[str, object]:
    bench.press(line, token, by, pressed_at, clicked)
    return bench.view


@router.post("/{number}/end")
def end(
    by: Actor,
    database: Records,
    benches: Stations,
    bench: Running,
    number: int,
    how: Annotated[Literal["record", "pause"], Form()],
) -> Response:
    """Stop measuring. The lot is recorded only if it is decided, and is as the operator was shown it."""
    benches.stop(number, only=bench)
    if how == "pause":
        return go("/rig")
    found = preview(database, bench.worksheet, by)
    as_shown = bench.station.procedure.was_shown(found.worksheet.version)
    recorded = ending.record_if_decided(database, found, by) if as_shown else None
    return go(f"/lots/{recorded.record.id}" if recorded and recorded.record else f"/work/{bench.worksheet}")
