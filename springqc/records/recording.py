"""Putting an inspection on record, under the rules that keep a lot from being retried until it passes."""

import getpass
import hashlib
import json
import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from sampling import Severity
from springqc.errors import InputError, RefusedError, some
from springqc.inspection.judge import judge
from springqc.inspection.result import Inspection
from springqc.inspection.scheme import scheme_for, switched_classes
from springqc.measurements.join import join
from springqc.measurements.readings import Readings
from springqc.part import Part
from springqc.records import parts, stored
from springqc.records.database import Database, append, key, named, stamp
from springqc.records.doubts import doubts
from springqc.records.schema import inspections, voids
from springqc.records.severity import Stream
from springqc.tolerances import limits


def current_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


def _digest(part: Part, lot_size: int, readings: Readings) -> str:
    """Of what decides a verdict, whatever file it came in."""
    digest = hashlib.sha256(repr((tomllib.loads(part.text), lot_size, readings.ids.tolist())).encode())
    for name, column in sorted(readings.values.items()):
        if not np.isnan(column).all():
            digest.update(name.encode() + np.nan_to_num(column, nan=np.inf).astype("<f8").tobytes())
    return digest.hexdigest()


def _own_submissions(connection: Connection, part: str, lot: str, supplier: str | None) -> list[stored.Row]:
    rows = stored.submissions(connection, part, lot)
    # Two suppliers may use one lot number, but leaving the supplier out must not make a new lot of an old one.
    if other := next((row for row in rows if not row.voided and bool(row.supplier_key) != bool(supplier)), None):
        raise RefusedError(
            f"lot {lot} is on record with "
            f"{f'the supplier {other.supplier}' if other.supplier else 'no supplier'}; give the same, or void "
            "that record"
        )
    return [row for row in rows if row.supplier_key == key(supplier)]


def _due(
    connection: Connection,
    part: Part,
    supplier: str | None,
    earlier: list[stored.Row],
    override: Severity | None,
    by: str,
) -> tuple[dict[str, Severity], list[str]]:
    """The severity of each class for a lot with these earlier submissions, and why."""
    if earlier and earlier[-1].verdict == "incomplete":
        begun = stored.without_readings(connection, earlier[-1].id)
        if override and set(begun.scheme.severity.values()) - {override}:
            raise RefusedError("an incomplete inspection keeps the severity that it began with; leave out --severity")
        return begun.scheme.severity, [note for note in begun.notes if note.startswith("Severity of ")]
    severities, notes = dict[str, Severity](), []
    for class_ in switched_classes(part):
        state = Stream(part.part, supplier).state(connection, class_)
        if state.severity == "discontinued" and not earlier:
            raise RefusedError(
                f"{part.part}: inspection of the class {class_} is discontinued, since {state.reason}. Once "
                "the cause is removed, a named person restarts it with `springqc decide`"
            )
        due: Severity = (
            "tightened"
            if state.severity == "discontinued"
            else "normal"
            if earlier and state.severity == "reduced"
            else state.severity
        )
        severities[class_] = override or due
        why = (
            f"set by {by}, where the history gives {due}"
            if severities[class_] != due
            else f"by the lot history: {state.reason}"
            if due == state.severity
            else "for a resubmitted lot"
        )
        notes.append(f"Severity of {class_}: {severities[class_]}, {why}.")
    return severities, notes


def standing(connection: Connection, part: str, lot: str | None, supplier: str | None) -> list[stored.Row]:
    """A lot's submissions that are not voided, oldest first."""
    return [row for row in _own_submissions(connection, part, lot, supplier) if not row.voided] if lot else []


def _check_reexamined(earlier: list[stored.Row], reexamined_by: str | None) -> None:
    if earlier and earlier[-1].verdict != "incomplete" and not reexamined_by:
        raise RefusedError(
            f"lot {earlier[-1].lot} is on record as {earlier[-1].verdict}ed. It may be resubmitted only after "
            "every spring was "
            "re-examined and the bad ones dealt with: state that with --reexamined-by NAME. If the record "
            "was a mistake, void it"
        )


def severity_due(
    database: Database,
    part: Part,
    lot: str | None = None,
    supplier: str | None = None,
    override: Severity | None = None,
    reexamined_by: str | None = None,
) -> tuple[dict[str, Severity], list[str]]:
    """What a lot would be inspected under now, by class, and why. Raises RefusedError while discontinued.

    Before measuring, pass `reexamined_by` (empty for none), to learn now that the lot could not be recorded.
    """
    with database.reading() as connection:
        earlier = standing(connection, part.part, lot, supplier)
        if reexamined_by is not None:
            _check_reexamined(earlier, reexamined_by)
        return _due(connection, part, supplier, earlier, override, "the inspector")


def record(
    database: Database, part: Part, readings: Readings, lot_size: int, lot: str, *, supplier: str | None = None,
    severity: Severity | None = None, first: bool = False, by: str | None = None, reexamined_by: str | None = None,
) -> Inspection:  # fmt: skip
    """Judge a lot under the severity that its history gives, and store it in one transaction."""
    lot, by = named(lot, "the lot's number (--lot)"), named(by or current_user(), "the inspector's name")
    supplier = named(supplier, "the supplier") if key(supplier) else None
    reexamined_by = None if reexamined_by is None else named(reexamined_by, "the name after --reexamined-by")
    if not part.text:
        raise InputError("a part is recorded as its file; get it from load_part or parse_part")
    found, digest = limits(part), _digest(part, lot_size, readings)
    with database.writing() as connection:
        every = _own_submissions(connection, part.part, lot, supplier)
        earlier = [row for row in every if not row.voided]
        begun = stored.load(connection, earlier[-1].id) if earlier and earlier[-1].verdict == "incomplete" else None
        same = next((row for row in reversed(earlier) if row.digest == digest), None)
        if same and not (begun and same is earlier[-1] and first and not begun.first):
            return stored.load(connection, same.id).noting(
                f"These readings were already on record, as submission {same.submission}; nothing was changed."
            )
        severities, notes = _due(connection, part, supplier, earlier, severity, by)
        if begun:
            last = earlier[-1]
            if lot_size != begun.lot_size or tomllib.loads(part.text) != tomllib.loads(
                stored.part_file(connection, last.id)
            ):
                raise RefusedError(
                    f"lot {lot} was begun with another lot size or part file; complete it with the same, or void it"
                )
            readings, first, reexamined_by = _completed(begun, readings), first or begun.first, last.reexamined_by
        _check_reexamined(earlier, reexamined_by)
        result = judge(
            found, scheme_for(part, found, lot_size, severities), readings, first=first, lot=lot, supplier=supplier
        )
        if begun and begun.derived and not result.derived:
            raise RefusedError(f"lot {lot}: R is on record from two forces; complete it in the same way, or void it")
        resubmitted = len(earlier) > bool(begun)
        result = result.noting(*notes, *["A resubmitted lot does not count for switching."] * resubmitted)
        warnings = [
            *(begun.warnings if begun else ()),
            *result.warnings,
            *doubts(connection, part, lot, supplier, digest),
        ]
        result = result.model_copy(update={"warnings": list(dict.fromkeys(warnings))})
        number = append(
            connection, inspections, part_key=key(part.part), supplier_key=key(supplier), lot_key=key(lot),
            part=part.part, lot=lot, supplier=supplier, lot_size=lot_size, verdict=result.verdict, digest=digest,
            submission=earlier[-1].submission if begun else len(every) + 1, completes=earlier[-1].id if begun else None,
            reexamined_by=reexamined_by if resubmitted else None, who=by, at=stamp(), part_file=part.text,
            severity=json.dumps(result.scheme.severity),
            result=result.model_dump_json(ensure_ascii=True), readings=stored.packed(result.readings),
        )  # fmt: skip
        parts.adopt(connection, part, by)
        stored.store_files(connection, number, readings.files)
        if result.verdict != "incomplete" and not resubmitted:
            Stream(part.part, supplier).count(connection, result, number, by)
        return stored.without_readings(connection, number).with_readings(result.readings)


def _completed(begun: Inspection, new: Readings) -> Readings:
    """The earlier readings with the new ones, which repeat either all of them or none."""
    old = begun.readings
    old = replace(
        old,
        values={name: column for name, column in old.values.items() if name not in begun.derived},
        sources=begun.sources,
        instruments=begun.instruments,
    )
    rows = pd.Index(new.ids, dtype=object).get_indexer(pd.Index(old.ids, dtype=object))
    changed, repeated = [], False
    for name, before in old.values.items():
        after = np.append(new.column(name), np.nan)[rows]
        repeated |= bool((~np.isnan(before) & ~np.isnan(after)).any())
        changed += [f"{name} of spring {spring}" for spring in old.ids[~np.isnan(before) & (before != after)]]
    if not repeated:
        return join([old, replace(new, named=True)])
    if changed or (rows != np.arange(len(rows))).any():
        what = f"changes or drops {some(changed, 5)}" if changed else "changes the order of the springs"
        raise RefusedError(
            f"lot {begun.lot} is incomplete, and may only have readings added, but this {what}; if the record "
            "was a mistake, void it"
        )
    return new


def void(database: Database, inspection: int, reason: str, by: str | None = None) -> Inspection:
    """Mark an inspection as a mistake. It stays on record, and no longer counts."""
    reason, by = named(reason, "the reason", 1000), named(by or current_user(), "your name")
    with database.writing() as connection:
        result = stored.without_readings(connection, inspection)
        standing = [row.id for row in stored.submissions(connection, result.part, result.lot or "") if not row.voided]
        if inspection not in standing:
            raise RefusedError(f"lot {result.lot}: this inspection is voided already, or was completed by a later one")
        connection.execute(voids.insert().values(inspection=inspection, reason=reason, who=by, at=stamp()))
        Stream(result.part, result.supplier).recount(connection, by)
        return stored.load(connection, inspection)
