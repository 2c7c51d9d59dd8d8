"""How a rig is connected, and the station that comes of it."""

import re
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from springqc.base.config import validate
from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.measurements.options import ReadOptions
from springqc.rig.gauge import Gauge
from springqc.rig.link import ReplayLink, SerialLink
from springqc.rig.profile import Port, load_profile

if TYPE_CHECKING:
    from springqc.inspection.scheme import Severities
    from springqc.part import Part
    from springqc.rig.guide import Guide
    from springqc.rig.procedure import Procedure
    from springqc.rig.station import Station
    from springqc.rig.ways import Capture

G = TypeVar("G", bound="Guide")


@dataclass(frozen=True)
class Wiring:
    """One instrument on its port. `id` and the calibration's `due` date go on record with its readings."""

    port: str
    device: str
    units: Sequence[str] = ()
    baud: int | None = None
    framing: str | None = None
    stream: bool = False
    invert: bool = False
    trace: Path | None = None
    id: str | None = None
    due: date | None = None

    def gauge(self, replay: Path | None = None) -> Gauge:
        profile = load_profile(self.device)
        settings = profile.port.model_dump() | ({"baudrate": self.baud} if self.baud else {})
        if self.framing:
            if not (parts := re.fullmatch(r"([5-8])([NEOMS])([12])", self.framing.upper())):
                raise InputError(
                    Message(
                        "rig.framing",
                        '--framing: "{framing}" cannot be used; write it as 8N1 or 7E1',
                        framing=self.framing,
                    )
                )
            settings |= {"bytesize": int(parts[1]), "parity": parts[2], "stopbits": int(parts[3])}
        profile = profile.model_copy(update={"port": validate(Port, settings, "the port")})
        link = ReplayLink(replay) if replay else SerialLink(self.port, profile.port, self.trace)
        return Gauge(link, profile, self.units, self.stream, self.invert)


@dataclass(frozen=True)
class Rig:
    gauge: Wiring
    caliper: Wiring | None = None
    capture: "Capture" = "enter"
    strokes: int = 4
    options: ReadOptions = field(default_factory=ReadOptions)

    def station(
        self, part: "Part", lot_size: int, out: Path, *, lot: str | None = None, supplier: str | None = None,
        severity: "Severities" = "normal", first: bool = False,
    ) -> "Station[Procedure]":  # fmt: skip
        """Open a station that keeps its lines in the journal beside `out`. The caller closes it."""
        from springqc.rig.procedure import Procedure

        own_rate = self.capture == "stroke"
        return self.opened(
            lambda: Procedure(
                part, lot_size, out, lot=lot, supplier=supplier, severity=severity, own_rate=own_rate, first=first
            )
        )

    def opened(self, make_guide: Callable[[], G]) -> "Station[G]":
        """Open the ports, and only then begin the lot, so that a mistyped port leaves nothing behind."""
        from springqc.measurements.provenance import Instrument
        from springqc.rig.station import Station

        wired = {wiring.gauge(): wiring for wiring in (self.gauge, self.caliper) if wiring}
        identities = {
            gauge: Instrument(id=wiring.id or gauge.profile.name, calibration_due=wiring.due)
            for gauge, wiring in wired.items()
            if wiring.id or wiring.due
        }
        gauge, *calipers = wired
        with ExitStack() as undo:
            for instrument in wired:
                undo.enter_context(instrument)
            guide = make_guide()
            undo.callback(guide.close)
            caliper = next(iter(calipers), None)
            station = Station(guide, gauge, caliper, identities, self.capture, self.strokes, self.options)
            undo.pop_all()
        return station
