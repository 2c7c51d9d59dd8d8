"""Which of the server's rigs measures a lot, and how it is set."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from pydantic import Field

from springqc.base.config import Section, validate
from springqc.base.errors import InputError
from springqc.base.messages import Action, Message
from springqc.library.worksheets import beginning
from springqc.measurements.options import ReadOptions
from springqc.records import worksheets
from springqc.records.database import Database
from springqc.records.instruments import Register, unfit_today
from springqc.rig.station import Station
from springqc.rig.ways import Capture
from springqc.rig.wiring import Rig, Wiring
from springqc.stations import old_journals, saved
from springqc.stations.measuring import WorksheetGuide
from springqc.worksheet.entries import Setup
from springqc.worksheet.model import Worksheet

#: The ports that were named at the start count from 0, and the saved stations from here.
SAVED = 1000
#: The ports that were named when the server started, each with its device.
Ports = Sequence[tuple[str, str]]

_ANOTHER = Action(
    "action.choose-station", "choose another", "start the lot under Rig at another; its readings are kept"
)


class Choice(Section):
    """It is kept with the lot's worksheet, so that a paused lot goes on in the same way."""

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

    @classmethod
    def of(cls, worksheet: Worksheet) -> "Choice":
        if not worksheet.setup.station or worksheet.setup.folder:
            raise InputError(Message("rig.not-begun", "this lot was not begun at a rig; start it under Rig"))
        return validate(cls, worksheet.setup.station, "the rig")

    def wired(self, database: Database, ports: Ports) -> Rig:
        if self.rig >= SAVED:
            with database.reading() as connection:
                station = saved.listed(connection).get(self.rig - SAVED)
                if station is None:
                    raise _not_here()
                return station.rig(Register.of(connection))
        gauge = Wiring(*_port(ports, self.rig), self.units.replace(",", " ").split())
        gauge = replace(gauge, invert=self.invert, id=self.instrument, due=self.calibration_due)
        caliper = None
        if self.caliper is not None:
            caliper = Wiring(*_port(ports, self.caliper), self.caliper_unit.split())
            caliper = replace(caliper, id=self.caliper_id, due=self.caliper_due)
        options = ReadOptions(start_length=self.start_length, frame_stiffness=self.frame_stiffness)
        return Rig(gauge, caliper, self.capture, self.strokes, options)


def _not_here() -> InputError:
    return InputError(Message("rig.no-station", "this station is not set up on this server; {remedy}", remedy=_ANOTHER))


def _port(ports: Ports, number: int) -> tuple[str, str]:
    if not 0 <= number < len(ports):
        raise _not_here()
    return ports[number]


def begin(database: Database, part: str, setup: Setup, choice: Choice, by: str) -> int:
    """Begin a lot at a rig, or go on with it there. Gives its worksheet's number."""
    # Each line names its own instrument.
    setup = setup.model_copy(update={"station": choice.model_dump(mode="json"), "instruments": []})
    return beginning.inspection(database, part, setup, by)


def opened(database: Database, ports: Ports, worksheet: Worksheet, by: str) -> Station[WorksheetGuide]:
    """Open the station at which a worksheet is measured. The caller closes it."""
    with database.reading() as connection:
        worksheets.check_open(connection, worksheet.id)
    rig = Choice.of(worksheet).wired(database, ports)
    old_journals.adopt(database, worksheet)
    station = rig.opened(lambda: WorksheetGuide(database, worksheet.id, by, own_rate=rig.capture == "stroke"))
    try:
        for warning in unfit_today(database, station.identities.values(), worksheet.part):
            station.say(warning, "bad")
    except BaseException:
        station.close()
        raise
    return station
