"""Stations that an admin has set up. Their ports and profiles are chosen from lists, and never typed."""

import socket
from collections.abc import Collection
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field
from sqlalchemy import Connection

from springqc.base.config import Name, Positive, Section, Text, Whole
from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.measurements.options import ReadOptions
from springqc.measurements.provenance import Instrument, today
from springqc.records.database import Database, append, stamp
from springqc.records.instruments import Register
from springqc.records.names import key
from springqc.records.schema import stations
from springqc.rig.link import serial_ports
from springqc.rig.profile import profile_paths
from springqc.rig.ways import Capture
from springqc.rig.wiring import Rig, Wiring


class Plug(Section):
    """One instrument on its port."""

    port: Text
    device: Name
    units: Text = ""
    baud: Annotated[Whole, Field(ge=50, le=10**7)] | None = None
    framing: Literal["8N1", "7E1", "7O1", "8E1", "8O1", "8N2", "7E2"] | None = None
    invert: bool = False
    #: Its id in the register.
    instrument: Name | None = None

    def check_offered(self, ports: Collection[str]) -> None:
        if self.port not in ports:
            raise InputError(
                Message(
                    "station.unknown-port",
                    "this port is none of this server's; plug the instrument in, and reload the page",
                )
            )
        if self.device not in profile_paths():
            raise InputError(
                Message("station.unknown-profile", "this profile is none of this server's; choose one from the list")
            )

    def wiring(self, register: Register | None = None) -> Wiring:
        wired = Wiring(self.port, self.device, self.units.replace(",", " ").split(), self.baud, self.framing)
        known = (
            register.known(Instrument(id=self.instrument, used_on=today())) if register and self.instrument else None
        )
        return replace(wired, invert=self.invert, id=self.instrument, due=known.calibration_due if known else None)


class Saved(Section):
    name: Name
    gauge: Plug
    caliper: Plug | None = None
    capture: Capture = "enter"
    strokes: Annotated[Whole, Field(ge=1, le=100)] = 4
    start_length: Positive | None = None
    frame_stiffness: Positive | None = None

    @property
    def plugs(self) -> list[Plug]:
        return [self.gauge, self.caliper] if self.caliper else [self.gauge]

    def rig(self, register: Register) -> Rig:
        options = ReadOptions(start_length=self.start_length, frame_stiffness=self.frame_stiffness)
        caliper = self.caliper.wiring(register) if self.caliper else None
        return Rig(self.gauge.wiring(register), caliper, self.capture, self.strokes, options)


def ports_here(named: Collection[str] = ()) -> dict[str, str]:
    """With their descriptions: this machine's, and those that were `named` when the server started."""
    return serial_ports() | dict.fromkeys(named, "named when the server started")


def listed(connection: Connection) -> dict[int, Saved]:
    """Those of this machine, each by the number of its first row."""
    rows = connection.execute(
        stations.select().where(stations.c.machine == socket.gethostname()).order_by(stations.c.id)
    )
    numbers, latest = dict[str, int](), dict[int, str | None]()
    for row in rows:
        latest[numbers.setdefault(row.name_key, row.id)] = row.setup
    return {number: Saved.model_validate_json(setup) for number, setup in latest.items() if setup}


def save(database: Database, station: Saved, ports: Collection[str], by: str) -> None:
    """It takes the place of one with the same name."""
    for plug in station.plugs:
        plug.check_offered(ports)
    channels = [plug.wiring().gauge().profile.channels for plug in station.plugs]
    if station.caliper and (station.caliper.port == station.gauge.port or "length" not in channels[1]):
        raise InputError(
            Message(
                "station.second-instrument",
                "the second instrument must measure lengths, on a port of its own; change it",
            )
        )
    if station.capture == "stroke" and len(channels[0]) < 2:
        raise InputError(
            Message(
                "station.no-stroke",
                "{device} does not send both force and travel, so it cannot take a whole stroke",
                device=station.gauge.device,
            )
        )
    _add(database, station.name, station.model_dump_json(), by)


def remove(database: Database, name: str, by: str) -> None:
    _add(database, name, None, by)


def _add(database: Database, name: str, setup: str | None, by: str) -> None:
    with database.writing() as connection:
        append(connection, stations, machine=socket.gethostname(), name_key=key(name), setup=setup, who=by, at=stamp())
