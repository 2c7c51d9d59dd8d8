"""Commands for the test rig."""

import json
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from reports import Document, Paragraph, Table
from springqc import examples
from springqc.base.errors import InputError, count
from springqc.base.messages import Message, Place
from springqc.cli import options as o
from springqc.cli.arguments import Group
from springqc.cli.named_part import part_named
from springqc.cli.output import check_pdf, conclude, present, tell
from springqc.cli.records import opened

if TYPE_CHECKING:
    from sampling import Severity
    from springqc.inspection.lab_results import Laboratory
    from springqc.inspection.scheme import Severities
    from springqc.measurements.provenance import Instrument
    from springqc.part import Part
    from springqc.rig.procedure import Procedure
    from springqc.rig.wiring import Rig, Wiring

Port = Annotated[
    str, Option(metavar="P", help="The port, such as COM3, /dev/ttyUSB0, socket://host:port or rfc2217://host:port.")
]


@dataclass(frozen=True, kw_only=True)
class Serial(Group):
    """How an instrument is spoken to."""

    device: Annotated[str, Option(metavar="NAME", help="A profile from `springqc devices`, or the path of one.")]
    units: Annotated[
        list[str] | None, Option("--unit", metavar="U", help="The unit of replies that state none. May be repeated.")
    ] = None
    baud: Annotated[int | None, Option(min=50, metavar="N", help="The baud rate, in place of the profile's.")] = None
    framing: Annotated[
        str | None, Option(metavar="8N1", help="Data bits, parity and stop bits, in place of the profile's.")
    ] = None
    stream: Annotated[bool, Option("--stream", help="Have the instrument send by itself, without being asked.")] = False
    invert: Annotated[bool, Option("--invert", help="The instrument reports compression as negative.")] = False
    trace: Annotated[Path | None, Option(metavar="FILE", help="Write the raw bytes to this file.")] = None

    def wiring(self, port: str) -> "Wiring":
        from springqc.rig.wiring import Wiring

        return replace(Wiring(port, **vars(self)), units=self.units or ())


@dataclass(frozen=True, kw_only=True)
class Bench(Group):
    """The rig's instruments, and how readings are taken from them."""

    port: Port
    capture: Annotated[Literal["enter", "button", "steady", "stroke"], Option(help="How forces are taken.")] = "enter"
    strokes: Annotated[int, Option(min=1, metavar="N", help="Strokes for each spring. The last one is measured.")] = 4
    start_length: o.StartLength = None
    frame_stiffness: o.FrameStiffness = None
    instrument: o.InstrumentId = None
    calibration_due: o.CalibrationDue = None
    caliper_port: Annotated[str | None, Option(metavar="P", help="A caliper's port, for the dimensions.")] = None
    caliper_device: Annotated[str, Option(metavar="NAME", help="The caliper's profile.")] = "mitutoyo"
    caliper_unit: Annotated[str | None, Option(metavar="U", help="The unit on the caliper's display: mm or in.")] = None
    caliper_id: o.InstrumentId = None
    caliper_due: o.CalibrationDue = None

    def rig(self, serial: Serial) -> "Rig":
        from springqc.rig.wiring import Rig, Wiring

        gauge = replace(serial.wiring(self.port), id=self.instrument, due=o.day(self.calibration_due))
        units, caliper = [self.caliper_unit] if self.caliper_unit else [], None
        if self.caliper_port:
            caliper = Wiring(
                self.caliper_port, self.caliper_device, units, id=self.caliper_id, due=o.day(self.caliper_due)
            )
        reading = o.Reading(start_length=self.start_length, frame_stiffness=self.frame_stiffness)
        return Rig(gauge, caliper, self.capture, self.strokes, reading.options())


def ports(as_json: o.Json = False) -> None:
    """List the serial ports. None is opened."""
    from springqc.rig.link import serial_ports

    found = [{"port": port, "description": text} for port, text in serial_ports().items()]
    table = Table(["Port", "Description"], [list(port.values()) for port in found], "ll")
    present(
        Document(
            "", [table if found else Paragraph("No serial port found; check the cable and the adapter's driver.")]
        ),
        {"ports": found},
        as_json,
    )


def devices(as_json: o.Json = False) -> None:
    """List the instrument profiles."""
    from springqc.base.folders import setting
    from springqc.rig.profile import load_profile, profile_paths

    profiles = [load_profile(name) for name in profile_paths()]
    rows = [[p.name, str(p.port), ", ".join(p.channels), f"{p.description}. {p.caution}".strip(". ")] for p in profiles]
    own = Paragraph(f"Your own profiles go in {setting('SPRINGQC_PROFILES', 'profiles')}")
    data = [
        {
            "name": p.name,
            "port": str(p.port),
            "channels": p.channels,
            "description": p.description,
            "caution": p.caution,
        }
        for p in profiles
    ]
    present(
        Document("", [Table(["Device", "Port", "Sends", "Description"], rows, "llll"), own]), {"devices": data}, as_json
    )


def read(
    serial: Serial,
    port: Annotated[
        str | None, Option(metavar="P", help="The port, such as COM3, /dev/ttyUSB0 or a pyserial URL.")
    ] = None,
    count: Annotated[
        int | None,
        Option(
            min=1,
            metavar="N",
            help="Stop after N readings. By default it runs until Ctrl-C, or takes one reading with --json.",
        ),
    ] = None,
    zero: Annotated[bool, Option("--zero", help="Zero the instrument first.")] = False,
    replay: Annotated[
        Path | None, Option(metavar="FILE", help="Read a file that --trace wrote, in place of a port.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Show an instrument's live values.

    Example: springqc read --port COM3 --device mark10
    """
    from springqc.rig.link import TraceEndedError

    if (port is None) == (replay is None):
        raise InputError(Message("read.port-or-replay", "give either --port or --replay"))
    gauge = serial.wiring(port or "").gauge(replay)
    count = 1 if count is None and as_json and not replay else count
    kept, seen = [], 0
    if gauge.profile.caution:
        tell(gauge.profile.caution)
    with gauge, suppress(KeyboardInterrupt, TraceEndedError):
        if zero:
            gauge.zero()
        while count is None or seen < count:
            batch = gauge.readings()[: None if count is None else count - seen]
            seen += len(batch)
            if as_json:
                kept += [reading._asdict() for reading in batch]
            else:
                print("\n".join(map(str, batch)), flush=True)
    if as_json:
        print(json.dumps({"readings": kept, "rejected": gauge.rejected}))
    elif gauge.rejected:
        tell(f"{gauge.rejected} bad replies were left out.")


def measure(
    part: o.PartFile,
    bench: Bench,
    serial: Serial,
    out: Annotated[Path, Option(metavar="FILE", help="The lot sheet to write (CSV). The same command resumes it.")],
    about: o.About,
    recording: o.Recording,
    severity: o.Override = None,
    results: o.Results = None,
    result_report: o.ResultReport = None,
    pdf: o.Pdf = None,
    as_json: o.Json = False,
) -> None:
    """Measure a lot at the rig, spring after spring.

    Example: springqc measure part.toml --port COM3 --device mark10 --lot-size 200 --out lot.csv
    """
    from springqc.cli.console import Operator

    check_pdf(pdf, [part, out])
    recording.check(about)
    if out.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(
            Message("measure.out-kind", "the lot sheet is written as CSV; end the name with .csv", Place(out))
        )
    rig = bench.rig(serial)
    drawing = part_named(part, recording.db, about.lot, about.supplier)
    laboratory = o.laboratory(results, result_report)
    _check_results(laboratory, drawing)
    answers = recording.answers
    due = _severity_due(drawing, about, recording, severity)
    station = rig.station(
        drawing, about.lot_size, out, lot=about.lot, supplier=about.supplier, severity=due, first=about.first
    )
    procedure = station.procedure
    operator = Operator(station)
    try:
        _warn_of_unfit(station.identities.values(), drawing, recording)
        _warn_of_failed_tests(drawing, about, recording)
        ended = False
        with suppress(KeyboardInterrupt):
            operator.run()
            ended = True
        result = procedure.result
        # What is on record can no longer be retaken, so a pause records nothing.
        paused = not ended or (station.step is not None and result.verdict == "incomplete")
        unwritten = _save_sheet(procedure, recording.record)
        if paused:
            kept = f"{out}.journal" if unwritten else out
            state = "Paused, and not yet recorded" if recording.record else "Paused"
            tell(f"{state}. The readings are in {kept}; the same command resumes.")
        elif procedure.lines:
            # With records, the severity is what they give, unless the option sets another.
            lot = about.details(severity if recording.record else due)
            request = replace(procedure.request(), lot=lot, answers=answers, laboratory=laboratory)
            result = recording.judged(request, may_ask=operator.on_a_screen and not as_json)
            if struck_out := procedure.withdraw_struck_out(result):
                unwritten = _save_sheet(procedure, recording.record)
                tell(f"The same command, without --answer, asks for {count(struck_out, 'reading')} again.")
    finally:
        station.close()
    conclude(result, pdf, as_json, unwritten)


def _check_results(laboratory: "Laboratory", part: "Part") -> None:
    """Refuse a result that cannot be read, before anybody measures."""
    from springqc.inspection.given_results import Drawn
    from springqc.measurements.provenance import today
    from springqc.tolerances import limits

    for given in laboratory.given:
        Drawn.named(given.name, part, limits(part)).read(given.value, today())


def _warn_of_unfit(used: Iterable["Instrument"], part: "Part", recording: o.Recording) -> None:
    if not recording.record:
        return
    from springqc.records.instruments import unfit_today

    with opened(recording.db, create=True) as database:
        for warning in unfit_today(database, used, part):
            tell(warning)


def _warn_of_failed_tests(part: "Part", about: o.About, recording: o.Recording) -> None:
    """Tell of a result on record that will reject the lot, however its springs measure."""
    if not recording.record:
        return
    from springqc.inspection.lab_tests import reason_of
    from springqc.library.lab_results import tests_for

    with opened(recording.db, create=True) as database, database.reading() as connection:
        tests = tests_for(connection, part, about.details(None))
    for test in tests:
        if test.status == "fail":
            tell(reason_of(test))


def _severity_due(part: "Part", about: o.About, recording: o.Recording, override: "Severity | None") -> "Severities":
    """Give the severity to measure under. A lot that could not be recorded is refused before anybody measures."""
    if not recording.record:
        return override or "normal"
    from springqc.records.recording import severity_due

    with opened(recording.db, create=True) as database:
        return severity_due(database, part, about.lot, about.supplier, override, recording.reexamined_by or "")[0]


def _save_sheet(procedure: "Procedure", recorded: bool) -> list[str]:
    """Write the lot sheet. Gives what the user must be told if that fails."""
    try:
        procedure.save_sheet()
    except InputError as error:
        command = "The same command, without --record," if recorded else "The same command"
        return [f"{error}.", f"The readings are safe in {procedure.out}.journal. {command} writes the sheet."]
    return []


def simulate(
    device: Annotated[str, Option(metavar="NAME", help="The built-in profile of the instrument to play.")],
    part: Annotated[
        Path | None,
        Option(
            "--part", metavar="PART", help="The part file of the spring that is pressed. By default it is the example."
        ),
    ] = None,
    motion: Annotated[
        Literal["holds", "strokes"], Option(help="Hold at each test length, or press four times.")
    ] = "holds",
    tcp: Annotated[
        int | None,
        Option(
            min=0,
            max=65535,
            metavar="PORT",
            help="Listen on this TCP port of this computer, and not on a pseudo-terminal. 0 takes a free port.",
        ),
    ] = None,
    rate: Annotated[
        float, Option(min=1, max=20000, metavar="HZ", help="How many readings are sent each second when streaming.")
    ] = 250,
    faults: Annotated[
        list[str] | None,
        Option(
            "--fault",
            metavar="KIND",
            help="Play a fault: garbage, split, late, refusal, parity, silence, unplug or echo. May be repeated.",
        ),
    ] = None,
    every: Annotated[int, Option(min=1, metavar="N", help="Every Nth reply has a fault.")] = 5,
    unit: Annotated[str, Option(metavar="U", help="The unit that an imada sends: N, kgf, gf, lbf or ozf.")] = "N",
    db: o.Db = None,
) -> None:
    """Play an instrument, to try the rig commands without hardware. The port is printed first.

    Example: springqc simulate --device mark10 --fault garbage
    """
    from springqc.part import part_from
    from springqc.rig import motion as motions
    from springqc.rig.simulator import Simulator

    drawing = part_named(part, db) if part else part_from(examples.read("hot.toml"))
    nominal = motions.nominal_of(drawing)
    if device == "mitutoyo":
        movement = motions.caliper(nominal)
    elif motion == "holds":
        movement = motions.holds(drawing)
    elif motions.has_a_set(drawing):
        movement = motions.scragged_strokes(nominal)
    else:
        movement = motions.strokes(nominal)
    with (
        Simulator(device, movement, tcp=tcp, rate=rate, faults=faults or (), every=every, unit=unit) as simulator,
        suppress(KeyboardInterrupt),
    ):
        print(simulator.port, flush=True)
        tell(
            f"Playing {device} in {unit} and mm, with --start-length {motions.start_length(nominal):g}. "
            "Ctrl-C stops it."
        )
        while True:
            time.sleep(1)
