"""Entering, listing and voiding the results of tests that belong to no spring."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.actions import YOUR_NAME
from springqc.base.errors import InputError, RefusedError, some
from springqc.base.heats import named_in
from springqc.base.messages import Action, Message
from springqc.inspection.given_results import Drawn
from springqc.inspection.lab_results import LabResult, LabTest, Lookup
from springqc.inspection.lab_tests import Subject, design_of, standing
from springqc.inspection.request import Lot
from springqc.measurements.provenance import today
from springqc.part import Part
from springqc.records import lab_results, parts, stored, worksheets
from springqc.records.database import Database
from springqc.records.lab_results import ListedResult, ResultEntered
from springqc.records.lots import lot_rows, register
from springqc.records.lots.life import Life
from springqc.records.lots.steps import signed
from springqc.records.names import key, loose, named, optional
from springqc.records.schema import inspections, lots
from springqc.records.submitting import rejudging
from springqc.tolerances import limits

#: A fatigue test takes weeks to arrange and to run, so its expiry is shown this long before.
WARNING = timedelta(days=90)
#: An earlier day is a slip in the year.
_EARLIEST = date(1950, 1, 1)
_CONFIRM = Action("action.confirm-result", "give --confirm", "tick “It was measured so”")
_WHAT_IT_NEEDS = {
    "lot": Action("action.result-of-lot", "give --lot, and no --heat", "give the lot, and no heat"),
    "heat": Action("action.result-of-heat", "give --heat, and no --lot", "give the heat, and no lot"),
    "type": Action("action.result-of-type", "give neither --lot nor --heat", "give neither a lot nor a heat"),
}


@dataclass(frozen=True)
class NewResult:
    """A result as somebody enters it. One of a type test names neither a lot nor a heat."""

    part: str
    name: str
    #: As it is typed: in the drawing's unit, or with a unit of its own. A number is in N or mm.
    value: str | float
    report: str
    on: date
    lot: str | None = None
    supplier: str | None = None
    heat: str | None = None
    #: The revision that was tested. By default it is the lot's own, or else the latest.
    revision: str | None = None
    #: States that a value which looks like a slip was measured so.
    confirmed: bool = False


def enter(database: Database, entry: NewResult, by: str) -> ResultEntered:
    """Store a result, and judge again the lots on which it bears."""
    by = named(by, YOUR_NAME)
    with database.writing() as connection:
        result = _read(connection, entry)
        for earlier in lab_results.of_part(connection, result.part):
            if earlier.model_copy(update={"id": None, "by": None, "at": None}) == result:
                return ResultEntered(result=_listed(connection, [earlier])[0], new=False, lots=[])
        return _with_its_effects(connection, lab_results.add(connection, result, by), by)


def void(database: Database, number: int, by: str, reason: str, part: str | None = None) -> ResultEntered:
    """Mark a result as a mistake. It stays on record, and no lot rests on it any more."""
    by, reason = signed(by, reason)
    with database.writing() as connection:
        result = lab_results.numbered(connection, number)
        if part is not None and key(part) != key(result.part):
            fault = Message(
                "result.of-another-part",
                "result {number} is one of {own}, and not of {part}; check its number. Nothing was changed",
                number=number,
                own=result.part,
                part=part,
            )
            raise InputError(fault)
        if result.voided:
            fault = Message(
                "result.voided-already", "result {number} is voided already. Nothing was changed", number=number
            )
            raise RefusedError(fault)
        return _with_its_effects(connection, lab_results.void(connection, number, by, reason), by)


def _with_its_effects(connection: Connection, result: LabResult, by: str) -> ResultEntered:
    changed = rejudging.all_in_step(connection, result, by)
    return ResultEntered(result=_listed(connection, [result])[0], lots=[life.record() for life in changed])


def _read(connection: Connection, entry: NewResult) -> LabResult:
    if not _EARLIEST <= entry.on <= today():
        raise InputError(
            Message("result.impossible-day", "no test was made on {day}; give the day of its report", day=entry.on)
        )
    lot = optional(entry.lot, Message("what.lot", "the lot's number"))
    supplier = optional(entry.supplier, Message("what.supplier", "the supplier"))
    heat = optional(entry.heat, Message("what.heat", "the heat"))
    life = _life_of(connection, entry.part, lot, supplier) if lot else None
    drawn = _drawn(connection, entry, life)
    _check_subject(drawn, lot, heat)
    about = {"lot": life.row.lot, "supplier": life.row.supplier} if life else {"lot": lot, "supplier": lot and supplier}
    result = drawn.read(entry.value, entry.on, report=named(entry.report, lab_results.REPORT), heat=heat, **about)
    if not drawn.looks_like_a_slip(result):
        return result
    if not entry.confirmed:
        raise InputError(
            Message(
                "result.looks-like-a-slip",
                "{name} must be {limits}, so {value} looks like a slip in its decimal mark or its unit; correct it, "
                "or if it was measured so, {remedy}. Nothing was changed",
                name=result.name,
                limits=drawn.limit.stated(),
                value=result.shown,
                remedy=_CONFIRM,
            )
        )
    return result.model_copy(update={"confirmed": True})


def _life_of(connection: Connection, part: str, lot: str, supplier: str | None) -> Life | None:
    """Find the lot of a result. It may be still to come, but a number that is nearly one on record is refused."""
    alike = [row for row in register.alike(connection, part, lot) if register.counts(row)]
    near = [row for row in alike if not (supplier and row.supplier_key) or row.supplier_loose == loose(supplier)]
    return Life.of(connection, lot_rows.named(connection, part, lot, supplier)) if near else None


def _check_subject(drawn: Drawn, lot: str | None, heat: str | None) -> None:
    per = drawn.limit.per or ""
    if (bool(lot), bool(heat)) != (per == "lot", per == "heat"):
        raise InputError(
            Message(
                "result.other-subject",
                "{name} is tested once for each {per}; {remedy}. Nothing was changed",
                name=drawn.limit.name,
                per=per,
                remedy=_WHAT_IT_NEEDS[per],
            )
        )
    if len(several := named_in(heat)) > 1:
        raise InputError(Message("heat.several", "{heats} are several heats; give one at a time", heats=some(several)))


def _drawn(connection: Connection, entry: NewResult, life: Life | None) -> Drawn:
    """Find the test in the first revision that has it, among those that may be meant."""
    meant = list(_revisions_in_use(connection, entry, life))
    if entry.revision:
        meant += _every_revision(connection, entry.part)
        meant = [part for part in meant if key(part.revision) == key(entry.revision)]
    if not meant:
        fault = Message(
            "result.no-such-revision",
            "{part} has no revision {revision} on record; check it, or leave it out",
            part=entry.part,
            revision=entry.revision or "",
        )
        raise InputError(fault)
    having = (part for part in meant if key(entry.name) in map(key, limits(part).tests))
    part = next(having, meant[0])
    return Drawn.named(entry.name, part, limits(part))


def _revisions_in_use(connection: Connection, entry: NewResult, life: Life | None) -> Iterator[Part]:
    """Give the revision of the lot, or else the latest and those of the lots that still wait."""
    begun = worksheets.open_for(connection, entry.part, entry.lot, entry.supplier) if entry.lot else []
    yield from (heading.part for heading in begun)
    if life and life.standing:
        yield parts.parsed(stored.part_file(connection, life.standing.id), entry.part)
    if begun or (life and life.standing):
        return
    yield parts.latest(connection, entry.part).part
    waiting = sa.select(lots.c.inspection).where(lots.c.part_key == key(entry.part), lots.c.state == "open")
    yield from _judged_by(connection, entry.part, inspections.c.id.in_(waiting))


def _every_revision(connection: Connection, part: str) -> list[Part]:
    listed = [revision.part for revision in reversed(parts.revisions(connection, part))]
    return [*listed, *_judged_by(connection, part, inspections.c.part_key == key(part))]


def _judged_by(connection: Connection, part: str, which: sa.ColumnElement[bool]) -> list[Part]:
    c = inspections.c
    texts = sa.select(c.part_file).where(which).group_by(c.part_file).order_by(sa.func.max(c.id).desc())
    return [parts.parsed(text, part) for text in connection.scalars(texts)]


def listed(database: Database, part: str, lot: str | None = None, heat: str | None = None) -> list[ListedResult]:
    """List a part's results, or those that name this lot or this heat. The newest is first."""
    with database.reading() as connection:
        parts.latest(connection, part)
        found = lab_results.of_part(connection, part)[::-1]
        found = [
            x for x in found if (not lot or loose(x.lot) == loose(lot)) and (not heat or loose(x.heat) == loose(heat))
        ]
        return _listed(connection, found)


def _listed(connection: Connection, results: list[LabResult]) -> list[ListedResult]:
    """Judge each of one part's results by the revision that it was entered for."""
    revisions = [limits(part) for part in _every_revision(connection, results[0].part)] if results else []
    found = []
    for result in results:
        having = [x for x in revisions if result.name in x.tests]
        own = next((x for x in having if x.revision == result.revision), having[0] if having else None)
        if own is None:
            found.append(ListedResult(**dict(result), status=None, limits=None, until=None))
            continue
        limit = own.tests[result.name]
        status = standing(limit, result.heat, [result], today(), own.rounding).status
        found.append(
            ListedResult(**dict(result), status=status, limits=limit.stated(), until=result.valid_until(limit))
        )
    return found


def tests_for(connection: Connection, part: Part, lot: Lot) -> list[LabTest]:
    """Say how a lot stands with its tests before any readings are judged."""
    found = limits(part)
    if not found.tests:
        return []
    rows = register.of_number(connection, part.part, lot.number or "", lot.supplier)
    on_record = (row.heat for row in rows if row.supplier_key == key(lot.supplier))
    lot = replace(lot, heat=next(on_record, None) or lot.heat)
    subject = Subject(lot, design_of(part), lot.inspected_on or today(), found.rounding)
    return subject.tests(found.tests.values(), lab_results.for_lot(connection, part.part, lot))


def lookup(database: Database) -> Lookup:
    """Give the results on record to a check that stores nothing."""

    def for_lot(part: str, lot: Lot) -> list[LabResult]:
        with database.reading() as connection:
            return list(lab_results.for_lot(connection, part, lot))

    return for_lot


class Expiring(NamedTuple):
    part: str
    test: LabTest


def expiring(connection: Connection) -> list[Expiring]:
    """List the type tests of the latest revisions that have expired or soon will, the earliest first."""
    found = []
    for number in lab_results.parts_with_type_tests(connection):
        tests = tests_for(connection, parts.latest(connection, number).part, Lot(1))
        found += [Expiring(number, x) for x in tests if x.valid_until and x.valid_until <= today() + WARNING]
    return sorted(found, key=lambda item: item.test.valid_until or date.max)
