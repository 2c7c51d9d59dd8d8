"""The rig station."""

import hashlib
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, Request, Response
from pydantic import Field

from springqc.base.config import Section, validate
from springqc.base.errors import InputError, RefusedError
from springqc.base.files import File, write_whole
from springqc.base.folders import rig_folder
from springqc.base.messages import Message
from springqc.measurements.options import ReadOptions
from springqc.records import parts, recording
from springqc.records.database import Database
from springqc.records.drafts import beginning, judging, store
from springqc.records.drafts.grid import grid_of
from springqc.records.drafts.store import Draft
from springqc.records.instruments import Register
from springqc.records.names import key
from springqc.rig.sheet import standing
from springqc.rig.station import Capture, Station
from springqc.rig.wiring import Rig, Wiring
from springqc.stations import saved, watching
from springqc.web.benches import Bench, Benches
from springqc.web.common import Actor, Fields, Inspector, Records, go, on_page, page
from springqc.web.pages.inspecting import LotSetup, prefilled

router = APIRouter(prefix="/rig")

#: What the rig's lot sheet is called among a lot's files.
SHEET = "measured at the rig.csv"
#: The ports that were named at the start count from 0, and the saved stations from here.
SAVED = 1000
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


def _port(benches: Benches, number: int) -> tuple[str, str]:
    if not 0 <= number < len(benches.rigs):
        raise InputError("this rig was not named when the server started; add it there with --rig PORT=DEVICE")
    return benches.rigs[number]


@router.get("")
def form(request: Request, _: Inspector, database: Records, benches: Stations) -> Response:
    with database.reading() as connection:
        begun = (x for x in store.waiting(connection, 50) if x.setup.station and x.id not in benches.by_draft())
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


class Choice(Section):
    """How the rig is to be used. It is kept with the lot's draft, so that a paused lot goes on in the same way."""

    rig: int
    capture: Capture = "enter"
    strokes: int = Field(4, ge=1)
    units: str = ""
    invert: bool = False
    start_length: float | None = None
    frame_stiffness: float | None = None
    instrument: str | None = None
    calibration_due: date | None = None
    caliper: int | None = None
    caliper_unit: str = ""
    caliper_id: str | None = None
    caliper_due: date | None = None

    def wired(self, database: Database, benches: Benches) -> Rig:
        if self.rig >= SAVED:
            with database.reading() as connection:
                if not (station := saved.listed(connection).get(self.rig - SAVED)):
                    raise InputError("this station is not set up on this server; choose another")
                return station.rig(Register.of(connection))
        gauge, caliper = Wiring(*_port(benches, self.rig), self.units.replace(",", " ").split()), None
        gauge = replace(gauge, invert=self.invert, id=self.instrument, due=self.calibration_due)
        if self.caliper is not None:
            wired = Wiring(*_port(benches, self.caliper), self.caliper_unit.split())
            caliper = replace(wired, id=self.caliper_id, due=self.caliper_due)
        options = ReadOptions(start_length=self.start_length, frame_stiffness=self.frame_stiffness)
        return Rig(gauge, caliper, self.capture, self.strokes, options)


def _sheet_path(database: Database, draft: Draft) -> Path:
    """A lot that an earlier release paused finds its journal under the name that it had there."""
    setup = draft.setup
    with database.reading() as connection:
        life = recording.life_on_record(connection, draft.part.part, setup.lot, setup.supplier)
        ended = sum(row.verdict != "incomplete" or bool(row.voided) for row in life.submissions) if life else 0
    earlier = (database.name, draft.part_file, key(setup.lot), key(setup.supplier), setup.lot_size, ended)
    paths = [
        rig_folder() / f"{hashlib.sha256(repr(name).encode()).hexdigest()[:16]}.csv"
        for name in (earlier, (database.name, draft.id, draft.at.isoformat()))
    ]
    return paths[0] if Path(f"{paths[0]}.journal").exists() else paths[1]


def _open(database: Database, benches: Benches, number: int, by: str) -> Response:
    with database.reading() as connection:
        draft = store.load(connection, number)
        kept = draft.files(connection, "extra")
    setup, choice = draft.setup, validate(Choice, draft.setup.station or {}, "the rig")
    if draft.waits is None:
        return go(f"/work/{number}")
    severity, _ = recording.severity_due(
        database, draft.part, setup.lot, setup.supplier, None, setup.reexamined_by or ""
    )
    grid, out = grid_of(database, judging.outlook_of(database, draft)), _sheet_path(database, draft)
    with benches.lock:
        if (running := benches.by_draft().get(number)) is not None:
            return go(f"/rig/{running}")
        if choice.rig in benches.running:
            raise RefusedError("a lot is being measured on this rig; finish or pause it first")
        _bring_up_to_date(Path(f"{out}.journal"), kept)
        station = choice.wired(database, benches).station(
            draft.part, setup.lot_size, out, lot=setup.lot, supplier=setup.supplier, severity=severity
        )
        has = {
            (int(x), name) for cells in (grid.typed, grid.given) for x in cells if x.isdecimal() for name in cells[x]
        }
        station.leave_out(has - set(standing(station.procedure.journal.entries)))
        benches.running[choice.rig] = Bench(station, number, by)
    return go(f"/rig/{choice.rig}")


def _bring_up_to_date(journal: Path, kept: list[File]) -> None:
    """The lot may have been measured at another server's rig since this one saw it."""
    for file in (file for file in kept if file.name == f"{SHEET}.journal"):
        if file.data.startswith(journal.read_bytes() if journal.exists() else b""):
            write_whole(journal, file.data)


@router.post("")
def start(
    request: Request, by: Actor, database: Records, benches: Stations, part: Required, setup: LotSetup, fields: Fields
) -> Response:
    folders = {f"folder {number}": folder for number, folder in enumerate(request.app.state.watchers.folders)}
    if folder := folders.get(fields.get("rig", "")):
        intake, _ = watching.begin(database, part, setup, watching.Source(folder, "existing" in fields), by)
        return go(f"/work/{intake.number}/files")
    choice = validate(Choice, {name: fields[name] for name in Choice.model_fields if fields.get(name)}, "the rig")
    choice.wired(database, benches)
    # The journal names the instrument of each reading.
    setup = setup.model_copy(update={"station": choice.model_dump(mode="json"), "instruments": []})
    return _open(database, benches, beginning.inspection(database, part, setup, by), by)


@router.post("/resume")
def resume(by: Actor, database: Records, benches: Stations, draft: Annotated[int, Form()]) -> Response:
    return _open(database, benches, draft, by)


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


def _hand_over(database: Database, bench: Bench, station: Station) -> None:
    """The sheet and its journal join the lot's draft, with what the operator has answered."""
    if station.procedure.journal.entries:
        readings = station.procedure.readings()
        sheet, journal = readings.files
        with store.changing(database, bench.worksheet) as (connection, _):
            store.add_files(connection, bench.worksheet, bench.by, [File(SHEET, sheet.data)])
            store.add_files(connection, bench.worksheet, bench.by, [File(f"{SHEET}.journal", journal.data)], "extra")
            judging.keep_answers(connection, bench.worksheet, [doubt for doubt in readings.doubts if not doubt.open])


@router.post("/{number}/end")
def end(
    database: Records,
    benches: Stations,
    bench: Running,
    number: int,
    how: Annotated[Literal["record", "pause"], Form()],
) -> Response:
    """A lot that is not decided is shown as it stands, and is not recorded unasked."""
    try:
        bench.do(lambda station: _hand_over(database, bench, station))
    finally:
        benches.stop(number, only=bench)
    if how == "pause":
        return go("/rig")
    with database.reading() as connection:
        draft = store.load(connection, bench.worksheet)
    outlook = judging.outlook_of(database, draft, bench.by)
    decided = outlook.result and outlook.result.verdict != "incomplete" and not outlook.result.open_doubts
    if decided and outlook.recordable and (record := judging.record(database, outlook, draft.version, bench.by).record):
        return go(f"/lots/{record.id}")
    return go(f"/work/{draft.id}")
