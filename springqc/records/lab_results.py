"""The results of tests that belong to no spring, as they are stored. None is ever changed or removed."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.heats import may_name
from springqc.base.messages import Message
from springqc.base.results import Result
from springqc.inspection.lab_results import LabResult, Lookup, Status, Voiding
from springqc.inspection.request import Lot
from springqc.records.database import append, stamp
from springqc.records.lots import register
from springqc.records.lots.model import LotRecord
from springqc.records.names import key, loose, optional
from springqc.records.schema import test_result_voids, test_results
from springqc.records.stored import NotOnRecordError, Row

REPORT = Message("what.report", "the number of the test's report")
_c = test_results.c
_voids = test_result_voids.c
_ALL = (
    sa.select(test_results, _voids.reason, _voids.who.label("voider"), _voids.at.label("voided_at"))
    .select_from(test_results.outerjoin(test_result_voids))
    .order_by(_c.id)
)
_VERSION = sa.select(
    sa.select(sa.func.coalesce(sa.func.max(_c.id), 0)).scalar_subquery()
    + sa.select(sa.func.count()).select_from(test_result_voids).scalar_subquery()
)


class ListedResult(LabResult):
    #: As of today, by the revision that it was entered for.
    status: Status | None
    limits: str | None
    until: date | None


class ResultEntered(Result):
    """A result that was entered or voided, and what came of that."""

    result: ListedResult
    #: False if the very same was on record already.
    new: bool = True
    #: The lots that were judged again, put on hold or released.
    lots: list[LotRecord]


def _loaded(row: Row) -> LabResult:
    voided = Voiding(reason=row.reason, by=row.voider, at=row.voided_at) if row.reason else None
    given = LabResult.model_validate_json(row.details)
    return LabResult.model_validate({**dict(given), "id": row.id, "by": row.who, "at": row.at, "voided": voided})


def _chosen(connection: Connection, *conditions: sa.ColumnElement[bool]) -> list[LabResult]:
    return [_loaded(row) for row in connection.execute(_ALL.where(*conditions))]


def of_part(connection: Connection, part: str) -> list[LabResult]:
    """List all of a part's results, oldest first."""
    return _chosen(connection, _c.part_key == key(part))


def parts_with_type_tests(connection: Connection) -> list[str]:
    """List the numbers of the parts for which a result of a type test was ever entered."""
    latest = sa.select(sa.func.max(_c.id)).where(_c.per == "type").group_by(_c.part_key)
    return [result.part for result in _chosen(connection, _c.id.in_(latest))]


def numbered(connection: Connection, number: int) -> LabResult:
    if not 0 < number < 2**31 or not (found := _chosen(connection, _c.id == number)):
        raise NotOnRecordError(
            Message(
                "result.no-such-number",
                "no result has the number {number}; look it up among the part's results",
                number=number,
            )
        )
    return found[0]


def for_lot(connection: Connection, part: str, lot: Lot) -> Sequence[LabResult]:
    """List the results that may bear on a lot, oldest first: those of its number, of its heats and of any type."""
    bearing = [_c.per == "type", _c.heat_loose.in_([loose(heat) for heat in may_name(lot.heat)])]
    if lot.number:
        bearing.append(_c.lot_loose == loose(lot.number))
    found = _chosen(connection, _c.part_key == key(part), sa.or_(*bearing))
    if not _has_an_elder_namesake(connection, part, lot):
        return found
    return [result for result in found if result.supplier or result.per != "lot"]


def _has_an_elder_namesake(connection: Connection, part: str, lot: Lot) -> bool:
    """Say whether another supplier's lot had this number first. A result that names no supplier is that lot's."""
    rows = [row for row in register.of_number(connection, part, lot.number or "") if register.counts(row)]
    return bool(rows) and min(rows, key=lambda row: row.id).supplier_key != key(lot.supplier)


def version_of_results(connection: Connection) -> int:
    """Give a number that grows whenever a result is entered or voided."""
    return int(connection.scalar(_VERSION))


def lookup(connection: Connection) -> Lookup:
    return partial(for_lot, connection)


def add(connection: Connection, result: LabResult, by: str) -> LabResult:
    """Store a result, and give it with its id."""
    optional(result.report, REPORT)
    details = result.model_dump_json(ensure_ascii=True, exclude={"id", "by", "at", "voided"})
    keys = {"part_key": key(result.part), "lot_loose": loose(result.lot), "heat_loose": loose(result.heat)}
    number = append(connection, test_results, **keys, per=result.per, details=details, who=by, at=stamp())
    return numbered(connection, number)


def void(connection: Connection, number: int, by: str, reason: str) -> LabResult:
    connection.execute(test_result_voids.insert().values(result=number, reason=reason, who=by, at=stamp()))
    return numbered(connection, number)
