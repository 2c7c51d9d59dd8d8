"""The readings of a lot's standing inspection, for a step that builds on them.

A rejection leaves some questions unasked, since no answer could undo it. Once the lot is to be accepted or conceded
after all they matter, so its files are read again.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import sqlalchemy as sa
from pydantic import ValidationError
from sqlalchemy import Connection

from springqc.base.errors import RefusedError, SpringQCError
from springqc.base.files import File
from springqc.base.messages import Action, Message
from springqc.doubts import Answers, Doubt
from springqc.inspection.case import Case
from springqc.inspection.request import Lot, Request
from springqc.inspection.result import Correction, Inspection
from springqc.measurements.entered import Entered
from springqc.measurements.options import ReadOptions
from springqc.measurements.readings import NOT_OK, OK, Cover, Readings
from springqc.measurements.targets import Target
from springqc.part import Part, parse_part
from springqc.records import stored
from springqc.records.lots.life import Life
from springqc.records.schema import files as stored_files
from springqc.worksheet.journal import JournalLine, Opening

THE_INSPECTION = Action("action.inspection", "`check --record`", "the lot's inspection", "lot")


def reading_of(name: str, spring: str) -> Message:
    return Message("reading.of-spring", "{name} of spring {spring}", name=name, spring=spring)


def as_given(result: Inspection) -> Readings:
    """Without what was computed from them."""
    values = {name: column for name, column in result.readings.values.items() if name not in result.derived}
    return replace(
        result.readings, values=values, sources=result.sources, instruments=result.instruments, doubts=result.doubts
    )


def number_of(value: float | str) -> float:
    return {"OK": OK, "NOK": NOT_OK}[value] if isinstance(value, str) else value


def corrected(readings: Readings, corrections: Sequence[Correction]) -> Readings:
    """A correction holds wherever its old value is still found."""
    values = dict(readings.values)
    for x in (x for x in corrections if x.characteristic in values):
        slipped = (readings.ids == x.spring) & (values[x.characteristic] == number_of(x.old))
        values[x.characteristic] = np.where(slipped, number_of(x.new), values[x.characteristic])
    return replace(readings, values=values)


def part_and_lot(life: Life) -> tuple[Part, Lot]:
    """As the standing inspection had them, whatever revision has come since."""
    assert life.standing and life.result
    part = parse_part(stored.part_file(life.connection, life.standing.id), life.row.part)
    heat, order, customer = life.description.values()
    return part, Lot(
        life.standing.lot_size, life.row.lot, life.row.supplier, None, life.result.first, heat, order, customer
    )


def how_it_was_read(life: Life) -> dict[str, Any] | None:
    """None where its readings came from no file. Format 1 kept no options, and asked no questions."""
    assert life.standing and life.result and life.result.record
    if "read" in (details := life.made_by[life.standing.id].details):
        return details["read"] and dict(details["read"])
    on_record = stored.source_files(life.connection, life.standing.id)
    files = [file.digest for file in on_record if _journal_lines(file) is None]
    named = (x for source in life.result.sources for x in source.columns if x.name in life.result.characteristics)
    return {"files": files, "options": {}, "columns": {x.name: x.header for x in named}, "unscrutinised": True}


def stored_values(connection: Connection, digest: str) -> Entered:
    """Fetch the typed and measured values of an inspection."""
    query = sa.select(stored_files.c.data).where(stored_files.c.sha256 == digest)
    return Entered.from_json(bytes(connection.scalar(query)))


def _journal_lines(file: File) -> list[JournalLine] | None:
    """Read a stored file as a rig's journal, if it is one. Old records do not say which of their files are."""
    try:
        Opening.model_validate_json(file.data.partition(b"\n")[0])
        return [JournalLine.model_validate_json(line) for line in file.data.split(b"\n")[1:-1]]
    except ValidationError:
        return None


def came_from_an_instrument(life: Life, target: Target, spring: str) -> bool:
    """Say whether a reading of the lot's standing inspection was taken by an instrument, and not typed."""
    inspections = [life.shown, *stored.predecessors(life.connection, life.shown)]
    if any(life.made_by[number].kind == "sort" for number in inspections) and not life.since_verdict("rework"):
        # A sorting keeps the sample's readings of what it did not measure again.
        before = [row.id for row in life.judged if row.id not in inspections][-1:]
        inspections += [x for number in before for x in (number, *stored.predecessors(life.connection, number))]
    for number in inspections:
        details = life.made_by[number].details
        if "values" not in details:
            return _in_an_old_journal(stored.source_files(life.connection, number), target, spring)
        values = stored_values(life.connection, details["values"]).values if details["values"] else ()
        for value in values:
            if (value.spring, value.name) == (spring, target.name):
                return value.by_instrument
    return False


def _in_an_old_journal(files: list[File], target: Target, spring: str) -> bool:
    for file in files:
        lines = [x for x in _journal_lines(file) or () if str(x.spring) == spring and target.name in x.values]
        if not lines:
            continue
        if "typed" in lines[-1].model_fields_set:
            if not lines[-1].typed:
                return True
        # Format 1 does not say what was typed. Forces and rates hardly ever were.
        elif target.point or target.name == "R" or lines[-1].instrument:
            return True
    return False


def _read_again(life: Life, how: dict[str, Any], answers: Answers, heat: str | None = None) -> Case:
    assert life.standing and life.result
    part, lot = part_and_lot(life)
    files = {file.digest: file for file in stored.source_files(life.connection, life.standing.id)}
    part = part.model_copy(update={"columns": how["columns"]})
    lot = replace(lot, heat=heat or lot.heat)
    if day := how.get("inspected_on"):
        lot = replace(lot, inspected_on=date.fromisoformat(day))
    request = Request(
        part,
        lot,
        [files[digest] for digest in how["files"]],
        ReadOptions.from_stored(how["options"]),
        instruments=life.result.instruments,
        entered=stored_values(life.connection, how["values"]) if "values" in how else None,
    )
    return Case.of(request, answers)


def doubts_by_heat(life: Life, heat: str | None, answers: Answers) -> tuple[dict[str, Doubt], dict[str, Doubt]]:
    """Give the questions that the lot's files raise, by their ids: under its own heat, and under this one."""
    assert life.result
    if (how := how_it_was_read(life)) is None:
        return {}, {}
    try:
        before = _read_again(life, how, Answers(earlier=life.result.doubts, kept=answers.kept))
    # An earlier release has read what this one refuses. Its files then say nothing against any heat.
    except SpringQCError:
        return {}, {}
    return before.inquiry.doubts, _read_again(life, how, answers, heat).inquiry.doubts


def _alike(a: Readings, b: Readings) -> bool:
    same = (np.array_equal(a.column(name), b.column(name), equal_nan=True) for name in {*a.values, *b.values})
    return np.array_equal(a.ids, b.ids) and all(same)


def standing_readings(life: Life, case: Case) -> Readings:
    """With every question on them put to the case's inquiry."""
    assert life.standing
    old = stored.load(life.connection, life.standing.id)
    how = how_it_was_read(life)
    readings = replace(as_given(old), doubts=[doubt for doubt in old.doubts if not doubt.open])
    if not (old.open_doubts or old.unasked or (how and how.get("unscrutinised"))):
        return readings
    if how is None:
        raise RefusedError(
            Message(
                "stored.no-file",
                "lot {lot} has questions on readings that came from no file; void it, and record it again",
                lot=life.row.lot,
            )
        )
    answers = case.inquiry.answers
    try:
        before = _read_again(life, how, Answers(earlier=old.doubts, kept=answers.kept))
    except SpringQCError:
        if not how.get("unscrutinised"):
            raise
        return readings
    again = _read_again(life, how, answers)
    if not _alike(before.readings, again.readings):
        raise RefusedError(_changed_by_an_answer(life.row.lot, bool(old.open_doubts)))
    case.inquiry.doubts |= again.inquiry.doubts
    case.results.extend(again.results)
    # The judge and the records ask their own again, but not whose readings these are, or what an unread file held.
    twins = [doubt for doubt in old.open_doubts if doubt.kind in ("twin", "file")]
    own = set(readings.ids.tolist())
    return replace(
        readings,
        faults=readings.faults | {spring: why for spring, why in again.readings.faults.items() if spring in own},
        doubts=[*readings.doubts, *twins],
        doubted=[*again.readings.doubted, Cover()] if twins else again.readings.doubted,
    )


def _changed_by_an_answer(lot: str, is_open: bool) -> Message:
    if is_open:
        return Message(
            "stored.answer-changes",
            "lot {lot}: that answer changes the readings on record; give its files and the answer to {remedy}",
            lot=lot,
            remedy=THE_INSPECTION,
        )
    return Message(
        "stored.answer-changes-settled",
        "lot {lot}: that answer changes the readings on record; void it, and record it again",
        lot=lot,
    )
