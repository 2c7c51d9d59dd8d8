"""A judged lot that is ready to be stored, and the storing."""

import hashlib
import json
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from sqlalchemy import Connection

from springqc.base.files import File
from springqc.base.messages import sentences
from springqc.inspection.brief_reasons import brief_reasons
from springqc.inspection.case import Case
from springqc.inspection.request import Entering
from springqc.inspection.result import Inspection
from springqc.measurements.provenance import today
from springqc.part.form_file import without_its_form
from springqc.records import instruments, parts, people, stored
from springqc.records.database import append, stamp
from springqc.records.lots import finding, voided
from springqc.records.lots.life import Life
from springqc.records.lots.states import Step
from springqc.records.names import key
from springqc.records.schema import inspections
from springqc.records.severity import Stream

#: The key of an event's detail: the day that would count, were it not for the inspector's word.
DAY_OTHERWISE = "day_otherwise"


@lru_cache(maxsize=64)
def _drawing_of(part_file: str) -> dict[str, Any]:
    return {name: value for name, value in without_its_form(part_file).items() if name != "answers"}


def digest_of(case: Case) -> str:
    """Digest what decides a verdict, whatever file it came in."""
    readings = case.readings
    drawing = _drawing_of(case.request.part.text)
    digest = hashlib.sha256(repr((drawing, case.request.lot.size, readings.ids.tolist())).encode())
    for name, column in sorted(readings.values.items()):
        if not np.isnan(column).all():
            digest.update(name.encode() + np.nan_to_num(column, nan=np.inf).astype("<f8").tobytes())
    if readings.faults:
        digest.update(ascii(sorted(readings.faults)).encode())
    return digest.hexdigest()


def _stored_values(case: Case) -> File | None:
    entered = case.request.entered
    return File("values", entered.to_json().encode()) if entered else None


def how_read(case: Case) -> dict[str, Any]:
    """Give what is needed to read a case's files and values again, should a question on them come to matter."""
    origin = case.readings.origin
    values = _stored_values(case)
    details: dict[str, Any] = {"read": None, "values": values and values.digest}
    if origin and all(isinstance(source, File) for source in origin.sources):
        files = [source.digest for source in origin.sources if isinstance(source, File)]
        details["read"] = {"files": files, "options": origin.options.as_stored(), "columns": origin.columns}
        if day := case.request.lot.inspected_on:
            details["read"]["inspected_on"] = day.isoformat()
        if values:
            details["read"]["values"] = values.digest
    return details


@dataclass(frozen=True, kw_only=True)
class PendingInspection:
    step: Step
    result: Inspection
    case: Case
    #: None for a new lot.
    life: Life | None
    digest: str
    files: list[File] = field(default_factory=list)
    #: The inspection in whose place it stands. Without one it is a new submission.
    completes: int | None = None
    #: The inspection whose files it rests on too.
    builds_on: int | None = None
    reexamined_by: str | None = None
    reason: str = ""
    details: dict[str, Any] = field(default_factory=dict)
    #: The case whose `how_read` joins the details. That takes long for a full grid, so it waits for the storing.
    as_read: Case | None = None


def _entered(pending: PendingInspection, by: str) -> list[Entering]:
    """List who has entered the readings that come with a step, and when."""
    if pending.step in ("correct", "answer", "amend", "result"):
        return []
    if (entered := pending.case.request.extras.entered) is not None:
        return [entering._replace(by=entering.by or by) for entering in entered]
    if pending.life and pending.completes and pending.life.inspections[pending.completes].digest == pending.digest:
        return []
    return [Entering(by, today(), file.digest) for file in pending.files] or [Entering(by, today())]


def _credited(connection: Connection, pending: PendingInspection, by: str) -> Inspection:
    """Give the result with everyone who entered its readings, and with their day."""
    earlier = pending.builds_on or pending.completes
    before = people.Credit.of(stored.without_readings(connection, earlier)) if earlier else people.NOBODY
    credit = before.adding(_entered(pending, by), people.files_of(connection, earlier), pending.step == "sort")
    day = pending.case.day or credit.inspected_on or today()
    credit = credit._replace(inspected_by=credit.inspected_by or [by], inspected_on=day)
    return pending.result.model_copy(update=credit._asdict())


def store(connection: Connection, pending: PendingInspection, by: str) -> Life:
    """Store an inspection with its event. Gives the lot as it is afterwards."""
    result = _credited(connection, pending, by)
    part = pending.case.part
    life = pending.life or Life.begun(connection, result.part, pending.case.request.lot)
    result = result.model_copy(update={"voided": voided.failures(life)})
    submission = life.inspections[pending.completes].submission if pending.completes else len(life.submissions) + 1
    is_first = all(row.submission == submission for row in life.judged)
    counts_for_switching = is_first and pending.step not in ("fail", "import")
    number = append(
        connection,
        inspections,
        part_key=key(result.part),
        supplier_key=key(result.supplier),
        lot_key=key(result.lot),
        part=result.part,
        lot=result.lot,
        supplier=result.supplier,
        lot_size=result.lot_size,
        verdict=result.verdict,
        digest=pending.digest,
        submission=submission,
        completes=pending.completes,
        reexamined_by=pending.reexamined_by,
        who=by,
        at=stamp(),
        part_file=part.text,
        severity=json.dumps(result.scheme.severity),
        result=result.model_dump_json(ensure_ascii=True),
        readings=stored.packed(result.readings),
    )
    parts.adopt(connection, part, by)
    parts.keep_with_the_revision(connection, part.part, result.doubts)
    stored.store_files(connection, number, pending.files, pending.builds_on or pending.completes)
    if values := _stored_values(pending.case):
        stored.keep_file(connection, values)
    if counts_for_switching:
        Stream(result.part, result.supplier).count(connection, result, number, by)
    finding.index_springs(connection, life.row.id, result.readings.ids.tolist())
    instruments.note_uses(connection, life.row.id, result.instruments)
    details = how_read(pending.as_read) | pending.details if pending.as_read else pending.details
    if result.tests and (otherwise := pending.case.day_otherwise):
        details = details | {DAY_OTHERWISE: otherwise.isoformat()}
    return life.take(pending.step, by, pending.reason or sentences(*brief_reasons(result)), number, **details)
