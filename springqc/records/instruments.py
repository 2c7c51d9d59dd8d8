"""The register of instruments: what each can measure, its calibrations, and which lots it has measured."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

import sqlalchemy as sa
from pydantic import Field, model_validator
from sqlalchemy import Connection

from springqc.base.config import Name, Number, Positive, Section, Text, validate
from springqc.base.errors import InputError, some
from springqc.base.results import Result
from springqc.base.rounding import clean, figure
from springqc.base.units import parse_unit
from springqc.measurements.provenance import UNNAMED, Instrument, Mention, Used, declared, today, with_due_dates
from springqc.records.database import Database, append, stamp
from springqc.records.names import loose, named, optional
from springqc.records.schema import calibrations, instruments, uses
from springqc.records.stored import NotOnRecordError

#: Long enough to have it calibrated in time.
SOON = timedelta(days=30)
#: An id such as "LC 50 A" is written in no more words than this.
_WORDS_OF_AN_ID = 3
_BASE = {"force": "N", "length": "mm", "rate": "N/mm"}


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
            raise ValueError("a range needs its lower end and then its upper end; give both")
        if (self.high is not None or self.resolution) and not self.unit:
            raise ValueError("a range or a resolution needs its unit, such as N, kgf, mm or HB; give it")
        if self.unit and not parse_unit(self.unit) and not self.unit.upper().startswith(("HB", "HR", "HV")):
            raise ValueError(f'the unit "{self.unit}" is not known; use one of force, length or hardness')
        return self

    @property
    def span(self) -> str:
        return "" if self.low is None or self.high is None else f"{figure(self.low)} to {figure(self.high)} {self.unit}"


class Calibration(Result):
    day: date
    passed: bool = True
    due: date | None = None
    certificate: str | None = None
    by: str = ""


class Registered(Result):
    details: Details
    #: Oldest first.
    calibrations: list[Calibration] = Field(default_factory=list)

    def on(self, day: date) -> Calibration | None:
        return next((x for x in reversed(self.calibrations) if x.day <= day), None)

    def unfit_on(self, day: date) -> str | None:
        if (last := self.on(day)) is None:
            return "it had no calibration on record"
        return None if last.passed else f"it had failed its calibration of {last.day}"

    @property
    def trouble(self) -> str | None:
        """Why it needs attention today."""
        last = self.on(today())
        if self.details.retired or (last and last.passed and last.due and last.due - today() > SOON):
            return None
        if last and last.passed and last.due:
            return f"{'was' if last.due < today() else 'is'} due for calibration on {last.due}"
        return f"failed its calibration on {last.day}" if last else "has no calibration on record"

    @property
    def in_doubt(self) -> tuple[date, date] | None:
        """Around its latest failure: from the last good calibration before it to the first after it."""
        failures = [i for i, x in enumerate(self.calibrations) if not x.passed]
        if not failures:
            return None
        before, after = self.calibrations[: failures[-1]], self.calibrations[failures[-1] :]
        return max((x.day for x in before if x.passed), default=date.min), next(
            (x.day for x in after if x.passed), date.max
        )


@dataclass(frozen=True)
class Register:
    #: By the letters and digits of their ids.
    entries: dict[str, Registered]

    @classmethod
    def of(cls, connection: Connection) -> "Register":
        latest = {
            row.name_loose: row.details for row in connection.execute(instruments.select().order_by(instruments.c.id))
        }
        own: dict[str, list[Calibration]] = {name: [] for name in latest}
        for row in (
            connection.execute(calibrations.select().order_by(calibrations.c.day, calibrations.c.id)) if own else ()
        ):
            own[row.name_loose].append(Calibration(**row._asdict(), by=row.who))
        found = {
            x: Registered(details=Details.model_validate_json(latest[x]), calibrations=own[x]) for x in sorted(latest)
        }
        return cls(found)

    def entry(self, name: str) -> Registered:
        if loose(name) not in self.entries:
            known = some([x.details.id for x in self.entries.values()]) or "none yet"
            raise NotOnRecordError(f'the instrument "{name}" is not in the register, which has {known}; add it first')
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
            own = [self.known(item) for name in names for item in declared(name, mention.due)]
            own = [x for x in own if mention.labelled or x.overdue or x.unfit]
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
        )


def not_registered(connection: Connection, used: list[Instrument]) -> list[str]:
    """A warning, where the works keeps a register: a slip in an id would escape its calibration."""
    known = set(connection.scalars(sa.select(instruments.c.name_loose))) if used else set()
    unknown = [x.id for x in used if loose(x.id) not in known and x.id != UNNAMED]
    return [f"The instrument {some(unknown)} is not in the register; check its id."] if known and unknown else []


def enter(database: Database, name: str, changes: dict[str, object], by: str) -> Registered:
    """Add an instrument, or change what is known of it."""
    name, by = named(name, "the instrument's id"), named(by, "your name")
    with database.writing() as connection:
        earlier = Register.of(connection).entries.get(loose(name))
        known = earlier.details.model_dump() if earlier else {"id": name}
        details = validate(Details, known | changes, f"the instrument {name}")
        append(connection, instruments, name_loose=loose(name), details=details.model_dump_json(), who=by, at=stamp())
        return Register.of(connection).entry(name)


def calibrate(database: Database, name: str, made: Calibration) -> Registered:
    """Of two on one day the later entry holds, which is how a slip is put right."""
    if made.day > today():
        raise InputError(f"the calibration's date {made.day} lies in the future; check it")
    if made.passed and not (made.due and made.due > made.day and made.certificate):
        raise InputError(
            "a calibration that was passed needs its certificate's number, and a due date that is later than the day "
            "of the calibration"
        )
    values = {"day": made.day.isoformat(), "due": made.due.isoformat() if made.due and made.passed else None}
    values |= {"certificate": optional(made.certificate, "the certificate"), "who": named(made.by, "your name")}
    with database.writing() as connection:
        Register.of(connection).entry(name)
        append(connection, calibrations, **values, name_loose=loose(name), passed=made.passed, at=stamp())
        return Register.of(connection).entry(name)


def note_uses(connection: Connection, lot: int, used: list[Instrument]) -> None:
    for name, day in {(loose(x.id), (x.used_on or today()).isoformat()) for x in used}:
        if not connection.execute(
            uses.select().where(uses.c.name_loose == name, uses.c.day == day, uses.c.lot == lot)
        ).first():
            connection.execute(uses.insert().values(name_loose=name, day=day, lot=lot))


def lots_measured(connection: Connection, name: str, limit: int | None) -> tuple[list[int], str | None]:
    """All of an instrument's lots, or once it has failed a calibration those in doubt, with a sentence that says so."""
    query = sa.select(uses.c.lot).where(uses.c.name_loose == loose(name)).order_by(uses.c.day.desc()).limit(limit)
    entry = Register.of(connection).entries.get(loose(name)) if connection.scalar(query.limit(1)) else None
    if not entry or not entry.in_doubt:
        return list(connection.scalars(query)), None
    first, last = entry.in_doubt
    since = f"its last good calibration, on {first}" if first > date.min else "it was first used"
    note = f"{entry.details.id} has failed a calibration. Only the lots that it measured since {since} are listed."
    return list(connection.scalars(query.where(uses.c.day.between(first.isoformat(), last.isoformat())))), note
