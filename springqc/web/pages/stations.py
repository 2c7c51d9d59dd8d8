"""Setting up stations. Only an admin opens a port here, and only one of this server's list."""

import threading
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from springqc.base.config import validate
from springqc.base.errors import RefusedError
from springqc.base.messages import Message
from springqc.records.instruments import Register
from springqc.rig.profile import load_profile, profile_paths
from springqc.rig.trying import tried
from springqc.stations import saved
from springqc.web.benches import Benches
from springqc.web.common import Actor, Admin, Fields, Records, go, on_page, page
from springqc.web.pages.rig import Stations

router = APIRouter(prefix="/stations")

#: A port serves one program, so one instrument is tried at a time.
_TRYING = threading.Lock()


def _ports(benches: Benches) -> dict[str, str]:
    return saved.ports_here([port for port, _ in benches.rigs])


def _plug(fields: dict[str, str], slot: str) -> dict[str, str]:
    return {name: text for name in saved.Plug.model_fields if (text := fields.get(f"{slot}.{name}"))}


@router.get("")
def form(request: Request, _: Admin, database: Records, benches: Stations, edit: int = 0) -> Response:
    with database.reading() as connection:
        stations, register = saved.listed(connection), Register.of(connection).in_use
    return page(
        request,
        "stations",
        stations=stations,
        edited=stations.get(edit),
        ports=_ports(benches),
        profiles=[load_profile(name) for name in profile_paths()],
        register=[entry.details.id for entry in register],
        folders=request.app.state.watchers.folders,
    )


@router.post("/try")
def try_one(_: Admin, benches: Stations, fields: Fields, slot: Annotated[str, Form()]) -> dict[str, str]:
    (plug := validate(saved.Plug, _plug(fields, slot), "the instrument")).check_offered(_ports(benches))
    if any(gauge.link.name == plug.port for bench in list(benches.running.values()) for gauge in bench.station.gauges):
        raise RefusedError(Message("station.port-busy", "a lot is being measured through this port; pause it first"))
    with _TRYING:
        found = tried(plug.wiring())
    return found._asdict() | {"cause": on_page(found.cause), "caution": load_profile(plug.device).caution}


@router.post("")
def save(_: Admin, by: Actor, database: Records, benches: Stations, fields: Fields) -> Response:
    given: dict[str, object] = {name: fields[name] for name in saved.Saved.model_fields if fields.get(name)}
    given |= {slot: _plug(fields, slot) for slot in ("gauge", "caliper") if fields.get(f"{slot}.port")}
    saved.save(database, validate(saved.Saved, given, "the station"), _ports(benches), by)
    return go("/stations")


@router.post("/remove")
def remove(_: Admin, by: Actor, database: Records, name: Annotated[str, Form()]) -> Response:
    saved.remove(database, name, by)
    return go("/stations")
