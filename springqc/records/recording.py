"""The short ways to record a lot, to void one, and to learn what severity is due."""

from collections.abc import Mapping

from sampling import Severity
from springqc.base.folders import current_user
from springqc.inspection.lots import answers_of
from springqc.inspection.request import Lot, Request
from springqc.inspection.result import Inspection
from springqc.measurements.readings import Readings
from springqc.part import Part
from springqc.records import due, stored
from springqc.records.database import Database
from springqc.records.lots import steps
from springqc.records.lots.life import Life
from springqc.records.lots.lookup import check_may_be_judged, life_on_record
from springqc.records.submitting import rejudging
from springqc.records.submitting.steps import inspection_step
from springqc.records.submitting.submit import submit


def severity_due(
    database: Database,
    part: Part,
    lot: str | None = None,
    supplier: str | None = None,
    override: Severity | None = None,
    reexamined_by: str | None = None,
) -> due.Due:
    """Give what a lot would be inspected under now, by class, and why. Raises RefusedError while discontinued.

    Before measuring, pass `reexamined_by` (empty for none), to learn now that the lot could not be recorded.
    """
    with database.reading() as connection:
        life = life_on_record(connection, part.part, lot, supplier)
        if life and reexamined_by is not None:
            check_may_be_judged(life, reexamined_by)
        return due.severities(connection, part, Lot(1, lot, supplier, override), life, "the inspector")


def record(
    database: Database, part: Part, readings: Readings, lot_size: int, lot: str, *, supplier: str | None = None,
    severity: Severity | None = None, first: bool = False, by: str | None = None, reexamined_by: str | None = None,
    answers: Mapping[str, str] | None = None,
) -> Inspection:  # fmt: skip
    """Judge a lot under the severity that its history gives, and store it."""
    request = Request(part, Lot(lot_size, lot, supplier, severity, first), readings, answers=answers_of(answers, by))
    return submit(database, inspection_step(request, reexamined_by), by).inspection


def void(database: Database, inspection: int, reason: str, by: str | None = None) -> Inspection:
    """Mark an inspection as a mistake. It stays on record, and no longer counts."""
    with database.writing() as connection:
        by, reason = steps.signed(by or current_user(), reason)
        steps.void(connection, inspection, by, reason)
        # An earlier inspection may stand again, and its tests may have other results by now.
        rejudging.in_step(Life.with_inspection(connection, inspection), by)
        return stored.load(connection, inspection)
