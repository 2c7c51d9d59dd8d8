"""An incomplete lot may have readings added and questions answered, and nothing else."""

from dataclasses import replace

import numpy as np
import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.arrays import places
from springqc.base.errors import RefusedError, count, some
from springqc.base.messages import Message
from springqc.inspection import lab_case
from springqc.inspection.case import Case
from springqc.inspection.result import Inspection
from springqc.measurements.join import join
from springqc.measurements.readings import Readings
from springqc.measurements.scrutiny import retests
from springqc.part import parse_part
from springqc.records import stored
from springqc.records.lots.life import Life
from springqc.records.lots.stored_readings import as_given, corrected, reading_of
from springqc.records.schema import inspections


def completing(connection: Connection, begun: Inspection, case: Case) -> Case:
    """Give the case with the readings that are on record, and those that it adds."""
    check_same_drawing(connection, begun, case)
    settled = beyond_doubt(connection, begun)
    lot = replace(case.request.lot, first=case.request.lot.first or begun.first)
    # The file that had a slip still has it.
    readings = corrected(case.readings, begun.corrections)
    if settled:
        readings = retests.after_the_record(as_given(settled), readings, case.inquiry)
    check_same_files(begun, settled, case)
    if settled:
        readings = completed(settled.with_readings(corrected(settled.readings, begun.corrections)), readings)
    return replace(case, request=replace(case.request, lot=lot), readings=readings)


def answers_a_rejection(life: Life, case: Case) -> bool:
    """Whether a rejected lot's files come again, with an answer that it still lacks."""
    if life.state != "rejected" or life.result is None or life.since_verdict("rework"):
        return False
    return any((now := case.inquiry.doubts.get(doubt.id)) and not now.open for doubt in life.result.open_doubts)


def check_same_rate(begun: Inspection, result: Inspection) -> None:
    if "R" in begun.derived and "R" not in result.derived and not begun.open_doubts:
        raise RefusedError(
            Message(
                "completing.rate",
                "lot {lot}: R is on record from two forces; complete it in the same way, or void it",
                lot=begun.lot or "",
            )
        )


def check_same_drawing(connection: Connection, begun: Inspection, case: Case) -> None:
    """Refuse another drawing. How the files are read may change, as when an answer is kept in the part file."""
    part = case.request.part
    text = stored.part_file(connection, begun.record.id if begun.record else 0)
    before = part if text == part.text else parse_part(text)
    if case.request.lot.size != begun.lot_size or (before.title, before.demands) != (part.title, part.demands):
        raise RefusedError(
            Message(
                "completing.drawing",
                "lot {lot} was begun with another lot size or part file; complete it with the same lot size and "
                "part file, or void it",
                lot=begun.lot or "",
            )
        )


def check_same_files(begun: Inspection, settled: Inspection | None, case: Case) -> None:
    """Refuse files that leave out what an open question was about. It is not escaped by deleting that."""
    waiting = [doubt for doubt in begun.open_doubts if not lab_case.is_about_the_day(doubt)]
    if not waiting or not begun.record:
        return
    given = {file.digest for file in case.readings.files}
    before = settled.record.files if settled and settled.record else []
    files = [file for file in begun.record.files if file not in before]
    missing = [name for name, digest in files if digest not in given]
    if (missing or not files) and any(doubt.id not in case.inquiry.doubts for doubt in waiting):
        raise RefusedError(
            Message(
                "completing.files",
                "lot {lot} is on record with {questions}; give {files} again, unchanged and with the answers. If that "
                "record was a mistake, void it",
                lot=begun.lot or "",
                questions=count(len(waiting), "open question"),
                files=some(missing) if missing else Message("completing.same-readings", "the same readings"),
            )
        )


def beyond_doubt(connection: Connection, begun: Inspection) -> Inspection | None:
    """The lot as it stood before the files that are in doubt were given."""
    while (begun.open_doubts or begun.unasked) and begun.record:
        earlier = connection.scalar(sa.select(inspections.c.completes).where(inspections.c.id == begun.record.id))
        if earlier is None:
            return None
        begun = stored.load(connection, earlier)
    return begun


def completed(begun: Inspection, new: Readings) -> Readings:
    """The earlier readings with the new ones, which repeat either all of them or none."""
    old = as_given(begun)
    rows = places(old.ids, new.ids)
    changed = []
    repeated = False
    for name, before in old.values.items():
        after = np.append(new.column(name), np.nan)[rows]
        repeated |= bool((~np.isnan(before) & ~np.isnan(after)).any())
        changed += [reading_of(name, spring) for spring in old.ids[~np.isnan(before) & (before != after)]]
    if not repeated:
        return join([old, replace(new, named=True)])
    if changed:
        raise RefusedError(
            Message(
                "completing.changed",
                "lot {lot} is incomplete, and may only have readings added, but this changes or drops {readings}; if "
                "one reading was a slip, correct it; if the record was a mistake, void it",
                lot=begun.lot or "",
                readings=some(changed, 5),
            )
        )
    if (rows != np.arange(len(rows))).any():
        raise RefusedError(
            Message(
                "completing.reordered",
                "lot {lot} is incomplete, and may only have readings added, but this changes the order of the springs; "
                "if one reading was a slip, correct it; if the record was a mistake, void it",
                lot=begun.lot or "",
            )
        )
    doubts = {doubt.id: doubt for doubt in (*old.doubts, *new.doubts)}
    return replace(new, faults=old.faults | new.faults, doubts=list(doubts.values()))
