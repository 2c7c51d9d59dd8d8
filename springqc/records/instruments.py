"""The register of instruments: what each can measure, its calibrations, and which lots it has measured."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple, Self

import sqlalchemy as sa
from pydantic import Field, model_validator
from sqlalchemy import Connection

from springqc.base.actions import YOUR_NAME
from springqc.base.config import Name, Number, Positive, Section, Text, validate
from springqc.base.errors import InputError, RefusedError, some
from springqc.base.messages import Message
from springqc.base.results import Result
from springqc.base.rounding import clean, figure
from springqc.base.units import parse_unit
from springqc.inspection import tester_error
from springqc.measurements.provenance import UNNAMED, Instrument, Mention, Used, declared, today, with_due_dates
from springqc.part import Part
from springqc.records.database import Database, append, stamp
from springqc.records.feed.touched import touched
from springqc.records.names import loose, named, optional
from springqc.records.schema import calibration_withdrawals, calibrations, instruments, uses
from springqc.records.stored import NotOnRecordError
from springqc.tolerances.standard import known_standards

#: Long enough to have it calibrated in time.
SOON = timedelta(days=30)
#: An id such as "LC 50 A" is written in no more words than this.
_WORDS_OF_AN_ID = 3
_BASE = {"force": "N", "length": "mm", "rate": "N/mm"}
_RETIRED = Message("register.retired", "is retired")
_DETAILS = instruments.select().order_by(instruments.c.id)
_CALIBRATIONS = (
    sa.select(calibrations, calibration_withdrawals.c.reason, calibration_withdrawals.c.who.label("withdrawn_by"))
    .outerjoin_from(calibrations, calibration_withdrawals)
    .order_by(calibrations.c.day, calibrations.c.id)
)
_NOTE_USE = sa.text("INSERT INTO uses (name_loose, day, lot) VALUES (:name, :day, :lot) ON CONFLICT DO NOTHING")


class Details(Section):
    """The figures are in `unit`, as on the instrument's plate."""

    id: Name
    description: Text = ""
    unit: Name | None = None
    low: Number | None = None
    high: Number | None = None
    resolution: Positive | None = None
    retired: bool = False

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if (self.low is None) != (self.high is None) or (self.low or 0) > (self.high or 0):
            raise ValueError(
                Message("register.half-a-range", "a range needs its lower end and then its upper end; give both")
            )
        if (self.high is not None or self.resolution) and not self.unit:
            raise ValueError(
                Message("register.no-unit", "a range or a resolution needs its unit, such as N, kgf, mm or HB; give it")
            )
        if self.unit and not parse_unit(self.unit) and not self.unit.upper().startswith(("HB", "HR", "HV")):
            raise ValueError(
                Message(
                    "register.unknown-unit",
                    'the unit "{unit}" is not known; use one of force, length or hardness',
                    unit=self.unit,
                )
            )
        return self

    @property
    def span(self) -> str:
        return "" if self.low is None or self.high is None else f"{figure(self.low)} to {figure(self.high)} {self.unit}"


class Calibration(Result):
    day: date
    passed: bool = True
    due: date | None = None
    certificate: str | None = None
    #: The largest error that was found, as a percentage of the reading.
    error_percent: float | None = None
    by: str = ""


class WithdrawnFailure(Result):
    """A failed calibration that was entered by mistake, and counts no more."""

    day: date
    reason: str
    by: str


class Period(NamedTuple):
    """The time from the last good calibration before a failure to the first good one after it."""

    first: date
    failed_on: date
    ended_by: Calibration | None

    @property
    def last(self) -> date:
        return self.ended_by.day if self.ended_by else date.max

    def covers(self, used: Instrument) -> bool:
        """Say whether a use lies in it. On its last day, one that names the new calibration came after that."""
        day = used.used_on or today()
        if self.ended_by and (day, used.calibration_certificate) == (self.last, self.ended_by.certificate):
            return False
        return self.first <= day <= self.last


class Registered(Result):
    details: Details
    #: Oldest first.
    calibrations: list[Calibration] = Field(default_factory=list)
    withdrawn: list[WithdrawnFailure] = Field(default_factory=list)

    def on(self, day: date) -> Calibration | None:
        return next((x for x in reversed(self.calibrations) if x.day <= day), None)

    def unfit_on(self, day: date) -> Message | None:
        if (last := self.on(day)) is None:
            return Message("calibration.had-none", "it had no calibration on record")
        if last.passed:
            return None
        return Message("calibration.had-failed", "it had failed its calibration of {day}", day=last.day)

    def errs_too_much_for(self, calibration: Calibration) -> list[str]:
        """Name the standards that allow a load tester less error than this calibration found."""
        unit = parse_unit(self.details.unit or "")
        may_measure_force = not self.details.unit or (unit is not None and unit.dimension != "length")
        return _standards_exceeded_by(calibration.error_percent) if may_measure_force else []

    @property
    def trouble(self) -> Message | None:
        """Why it needs attention today."""
        last = self.on(today())
        if self.details.retired:
            return None
        if last is None:
            return Message("calibration.none", "has no calibration on record")
        if not (last.passed and last.due):
            return Message("calibration.failed", "failed its calibration on {day}", day=last.day)
        if last.due < today():
            return Message("calibration.overdue", "was due for calibration on {day}", day=last.due)
        if last.due - today() <= SOON:
            return Message("calibration.due-soon", "is due for calibration on {day}", day=last.due)
        return None

    @property
    def in_doubt(self) -> list[Period]:
        """The periods that its failures put in doubt, oldest first."""
        found = []
        for i, failure in enumerate(self.calibrations):
            if not failure.passed:
                first = max((x.day for x in self.calibrations[:i] if x.passed), default=date.min)
                found.append(Period(first, failure.day, next((x for x in self.calibrations[i:] if x.passed), None)))
        return found

    def failures_concerning(self, used: Instrument) -> list[date]:
        """Give the days of the failures that put this use of the instrument in doubt."""
        return [period.failed_on for period in self.in_doubt if period.covers(used)]


@dataclass(frozen=True)
class Register:
    #: By the letters and digits of their ids.
    entries: dict[str, Registered]

    @classmethod
    def of(cls, connection: Connection) -> "Register":
        latest = {row.name_loose: row.details for row in connection.execute(_DETAILS)}
        found = {name: Registered(details=Details.model_validate_json(latest[name])) for name in sorted(latest)}
        for row in connection.execute(_CALIBRATIONS) if found else ():
            entry = found[row.name_loose]
            if row.withdrawn_by:
                entry.withdrawn.append(WithdrawnFailure(day=row.day, reason=row.reason, by=row.withdrawn_by))
            else:
                entry.calibrations.append(Calibration(**row._asdict(), by=row.who))
        return cls(found)

    def entry(self, name: str) -> Registered:
        if loose(name) not in self.entries:
            known = some([x.details.id for x in self.entries.values()]) or Message("register.empty", "none yet")
            raise NotOnRecordError(
                Message(
                    "register.no-such-instrument",
                    'the instrument "{name}" is not in the register, which has {known}; add it first',
                    name=name,
                    known=known,
                )
            )
        return self.entries[loose(name)]

    @property
    def in_use(self) -> list[Registered]:
        return [entry for entry in self.entries.values() if not entry.details.retired]

    def named_in(self, text: str, labelled: bool = True) -> list[str]:
        """The register's ids in a text such as "Load tester G-8". A bare word or number needs a label."""
        said = re.findall(r"[^\s,;:&+/()]+", text)
        runs = [loose("".join(said[i : i + n])) for i in range(len(said)) for n in range(1, _WORDS_OF_AN_ID + 1)]
        whole = [loose(part) for part in re.split("[,;:]", text)] * labelled
        found = [*whole, *(run for run in runs if not run.isalpha() and not run.isdigit())]
        return [self.entries[x].details.id for x in dict.fromkeys(found) if x in self.entries]

    def all_known(self, named: list[Instrument], mentioned: list[Mention]) -> Used:
        """An id with no label may be a bin's as well, so it counts only if that instrument was not fit."""
        found = []
        for used in named:
            parts = [part.strip() for part in re.split("[,;]", used.id) if part.strip()]
            several = loose(used.id) not in self.entries and self.named_in(used.id)
            ids = [x for part in parts for x in self.named_in(part) or [part]] if several else [used.id]
            found += [self.known(used.model_copy(update={"id": name})) for name in ids]
        passing, dues = set[str](), list[Mention]()
        for mention in mentioned:
            names = self.named_in(mention.text, mention.labelled) if self.entries else []
            own = [self.known(item) for name in names for item in declared(name, mention.due, mention.used_on)]
            own = [x for x in own if mention.labelled or _is_suspect(x)]
            found += [x for x in own if x.id not in {used.id for used in found}]
            passing |= {x.id for x in own}
            dues += [mention] * (not names)
        # The register's date counts before one that names no instrument of its own.
        dated = any(x.calibration_certificate for x in found)
        return Used(with_due_dates(found, [x for x in dues if x.labelled or not dated]), passing)

    def known(self, used: Instrument) -> Instrument:
        """What the register says takes the place of what a sheet or an option says."""
        if (entry := self.entries.get(loose(used.id))) is None:
            return used
        details, day = entry.details, used.used_on or today()
        unit, last = parse_unit(details.unit or ""), entry.on(day)
        factor = unit.factor if unit else 1
        return Instrument(
            id=details.id,
            used_on=day,
            # One that was entered with no calibration goes on by the date that the lot gives.
            calibration_due=last.due if last else used.calibration_due,
            calibration_certificate=last.certificate if last else None,
            unfit=entry.unfit_on(day) if last or not used.calibration_due else None,
            unit=_BASE[unit.dimension] if unit else details.unit,
            range=None
            if details.low is None or details.high is None
            else (clean(details.low * factor), clean(details.high * factor)),
            resolution=details.resolution and clean(details.resolution * factor),
            error_percent=last.error_percent if last and last.passed else None,
        )


def _standards_exceeded_by(error_percent: float | None) -> list[str]:
    """Name the standards that allow a load tester less error than this."""
    if not error_percent:
        return []
    return [x.name for x in known_standards() if x.force_error and abs(error_percent) > x.force_error.percent]


def _is_suspect(item: Instrument) -> bool:
    errs = item.may_measure_force and _standards_exceeded_by(item.error_percent)
    return bool(item.overdue or item.unfit or errs)


def not_registered(connection: Connection, used: list[Instrument]) -> list[Message]:
    """Warn of unknown instruments, where the works keeps a register: a slip in an id would escape its calibration."""
    known = set(connection.scalars(sa.select(instruments.c.name_loose))) if used else set()
    unknown = [x.id for x in used if loose(x.id) not in known and x.id != UNNAMED]
    if not (known and unknown):
        return []
    return [
        Message(
            "register.unregistered", "The instrument {ids} is not in the register; check its id.", ids=some(unknown)
        )
    ]


def unfit_today(database: Database, named: Iterable[Instrument], part: Part) -> list[Message]:
    """Warn of the instruments that the register does not hold to be fit, before anyone measures with them."""
    with database.reading() as connection:
        register = Register.of(connection)
    found = []
    for item in named:
        known = register.known(item.model_copy(update={"used_on": today()}))
        found += tester_error.before_measuring(known, part)
        if loose(item.id) in register.entries and (known.unfit or known.overdue):
            found.append(
                Message(
                    "register.unfit-today",
                    "The instrument {instrument} {trouble}. Use another, or you will be asked whether its readings "
                    "stand.",
                    instrument=known.id,
                    trouble=register.entry(item.id).trouble or _RETIRED,
                )
            )
    return found


def enter(database: Database, name: str, changes: dict[str, object], by: str) -> Registered:
    """Add an instrument, or change what is known of it."""
    name = named(name, Message("what.instrument-id", "the instrument's id"))
    by = named(by, YOUR_NAME)
    with database.writing() as connection:
        earlier = Register.of(connection).entries.get(loose(name))
        known = earlier.details.model_dump() if earlier else {"id": name}
        details = validate(Details, known | changes, Message("register.instrument", "the instrument {name}", name=name))
        append(connection, instruments, name_loose=loose(name), details=details.model_dump_json(), who=by, at=stamp())
        return Register.of(connection).entry(name)


def calibrate(database: Database, name: str, made: Calibration) -> Registered:
    """Of two on one day the later entry holds, which is how a slip is put right."""
    if made.day > today():
        raise InputError(
            Message(
                "calibration.in-the-future", "the calibration's date {day} lies in the future; check it", day=made.day
            )
        )
    if made.passed and not (made.due and made.due > made.day and made.certificate):
        raise InputError(
            Message(
                "calibration.incomplete",
                "a calibration that was passed needs its certificate's number, and a due date that is later than the "
                "day of the calibration",
            )
        )
    values = {"day": made.day.isoformat(), "due": made.due.isoformat() if made.due and made.passed else None}
    values["certificate"] = optional(made.certificate, Message("what.calibration-certificate", "the certificate"))
    values["error_percent"] = None if made.error_percent is None else str(made.error_percent)
    values["who"] = named(made.by, YOUR_NAME)
    with database.writing() as connection:
        entry = Register.of(connection).entry(name)
        if _is_the_last_entered(connection, name, made.passed, values):
            return entry
        append(connection, calibrations, **values, name_loose=loose(name), passed=made.passed, at=stamp())
        touched(connection).instruments.add(name)
        return Register.of(connection).entry(name)


def _is_the_last_entered(connection: Connection, name: str, passed: bool, values: dict[str, str | None]) -> bool:
    """Say whether the calibration that holds for this day is this very one, sent a second time."""
    own = _CALIBRATIONS.where(calibrations.c.name_loose == loose(name), calibrations.c.day == values["day"])
    last = max(connection.execute(own), key=lambda row: row.id, default=None)
    if last is None or last.withdrawn_by or last.passed != passed:
        return False
    return all(getattr(last, column) == value for column, value in values.items())


def withdraw_failure(database: Database, name: str, day: date, by: str, reason: str) -> Registered:
    """Take back a failed calibration that was entered by mistake. It stays on record, with who did so and why."""
    by = named(by, YOUR_NAME)
    reason = named(reason, Message("what.reason", "the reason"))
    with database.writing() as connection:
        entry = Register.of(connection).entry(name)
        c = calibrations.c
        failures = _CALIBRATIONS.where(c.name_loose == loose(name), c.day == day.isoformat(), ~c.passed)
        numbers = [row.id for row in connection.execute(failures) if not row.withdrawn_by]
        if not numbers:
            raise RefusedError(
                Message(
                    "calibration.no-such-failure",
                    "{instrument} has no failed calibration of {day} to withdraw; give the day on which the register "
                    "says that it failed. Nothing was changed",
                    instrument=entry.details.id,
                    day=day,
                )
            )
        rows = [{"calibration": number, "reason": reason, "who": by, "at": stamp()} for number in numbers]
        connection.execute(calibration_withdrawals.insert(), rows)
        touched(connection).instruments.add(name)
        return Register.of(connection).entry(name)


def note_uses(connection: Connection, lot: int, used: list[Instrument]) -> None:
    for item in used:
        connection.execute(
            _NOTE_USE, {"name": loose(item.id), "day": (item.used_on or today()).isoformat(), "lot": lot}
        )


def lots_measured(connection: Connection, name: str, limit: int | None) -> tuple[list[int], Message | None]:
    """All of an instrument's lots, or once it has failed a calibration those in doubt, with a sentence that says so."""
    query = sa.select(uses.c.lot).where(uses.c.name_loose == loose(name)).order_by(uses.c.day.desc()).limit(limit)
    entry = Register.of(connection).entries.get(loose(name)) if connection.scalar(query.limit(1)) else None
    if not entry or not entry.in_doubt:
        return list(connection.scalars(query)), None
    first = entry.in_doubt[0].first
    if first > date.min:
        note = Message(
            "calibration.lots-in-doubt",
            "{instrument} has failed a calibration. Only the lots that it measured since its last good calibration, "
            "on {day} are listed.",
            instrument=entry.details.id,
            day=first,
        )
    else:
        note = Message(
            "calibration.all-lots-in-doubt",
            "{instrument} has failed a calibration. Only the lots that it measured since it was first used are listed.",
            instrument=entry.details.id,
        )
    periods = [uses.c.day.between(x.first.isoformat(), x.last.isoformat()) for x in entry.in_doubt]
    return list(connection.scalars(query.where(sa.or_(*periods)))), note
