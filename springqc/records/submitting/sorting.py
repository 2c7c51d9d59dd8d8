"""Sorting a lot: every spring is measured on what failed, and those that fail are removed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from sqlalchemy import Connection

from springqc.base.arrays import places
from springqc.base.errors import RefusedError, some
from springqc.base.messages import Message, sentences
from springqc.inspection import conformity
from springqc.inspection.brief_reasons import brief_reasons
from springqc.inspection.case import Case
from springqc.inspection.derived import computed_from, with_derived
from springqc.inspection.result import Inspection
from springqc.measurements.readings import Cover, Flags, Readings
from springqc.records import doubts, due, earlier_readings, stored
from springqc.records.lots import stored_readings
from springqc.records.lots.life import Life
from springqc.records.lots.steps import life_of
from springqc.records.recent import recent_lots
from springqc.records.submitting import smaller_lots
from springqc.records.submitting.correcting import CHANGED_MEANWHILE
from springqc.records.submitting.steps import NeedsAnswers, Sort
from springqc.records.submitting.storing import PendingInspection, digest_of, how_read

_THEN_SORT = Message("sorting.after-results", "Then record the sorting")


class UnfinishedError(RefusedError):
    """A sorting lacks readings. For a worksheet that is no fault, and `progress` says how far it has come."""

    def __init__(self, life: Life, why: Message, measured: int, size: int) -> None:
        super().__init__(life.refusal("sort", why).faults)
        self.progress = Message(
            "sorting.progress",
            "{measured} of {size} springs are measured so far. The sorting can be recorded once all are.",
            measured=measured,
            size=size,
        )


def decide(connection: Connection, case: Case, by: str, step: Sort) -> PendingInspection | NeedsAnswers:
    life = life_of(connection, step.standing)
    life.require("sort")
    if not (life.result and life.standing) or not _still_stands(life, step.standing):
        raise life.refusal("sort", CHANGED_MEANWHILE)
    severities, notes = due.as_begun(life.result)
    recent = recent_lots(connection, case.part)
    digest = digest_of(case)
    warnings = earlier_readings.of_another_lot(connection, case, recent, digest)
    earlier_readings.that_had_failed(
        connection, case, life, with_rejected=bool(life.since_verdict("rework")), step="sort"
    )
    earlier = _earlier(life, case)
    if any(doubt.open for doubt in [*case.inquiry.listed(), *(x for each in earlier for x in each.doubts)]):
        return NeedsAnswers(_questions(case, life.result, earlier))
    case.request = replace(case.request, lot=replace(case.request.lot, size=_springs_to_sort(life, case.readings)))
    earlier, absent = _without_those_gone(life, case, earlier)
    warnings += absent

    names = _sorted_by(life, case, earlier)
    merged = replace(case, readings=_merged(case, earlier, names), sorted=names)
    smaller_lots.ask_about_the_ceiling(life, merged)
    merged, result = doubts.against_the_earlier_drawing(connection, merged, merged.judged(severities), recent)
    if result.open_doubts:
        return NeedsAnswers(result)
    if result.waits_only_for_results:
        raise life.refusal("sort", sentences(*brief_reasons(result), _THEN_SORT))
    if result.verdict == "incomplete":
        measure = Message("sorting.measure-too", "Measure that too, under the same ids as before")
        raise life.refusal("sort", sentences(*brief_reasons(result), measure))
    outcome = Message(
        "sorting.done",
        "Sorted by {names}: {failed} of {size} springs are to be removed.",
        names=some(names),
        failed=len(result.remove),
        size=result.lot_size,
    )
    update = {
        "warnings": [*result.warnings, *warnings],
        "corrections": life.result.corrections if earlier else [],
        "reasons": [outcome] if result.verdict == "accept" else result.reasons,
    }
    return PendingInspection(
        step="sort",
        result=result.noting(*notes).model_copy(update=update),
        case=merged,
        life=life,
        digest=digest,
        files=case.readings.files,
        builds_on=life.standing.id if earlier else None,
        reexamined_by=by,
        reason=sentences(outcome, step.reason),
        details=how_read(case),
    )


def _still_stands(life: Life, inspection: int) -> bool:
    """Say whether an inspection stands, or has only been judged again by the results of its tests."""
    standing = life.judged[-1].id
    while standing != inspection and life.made_by[standing].kind == "result":
        standing = life.inspections[standing].completes
    return bool(standing == inspection)


def _springs_to_sort(life: Life, readings: Readings) -> int:
    """Count the springs in the works. Those that were removed before may be sorted with them, and stay removed."""
    in_works = life.stock.in_works
    with_the_removed = in_works + life.stock.set_aside
    if len(readings) == with_the_removed:
        return with_the_removed
    size = with_the_removed if readings.rows(life.removed).any() else in_works
    if len(readings) != size:
        why = Message(
            "sorting.count",
            "sorting needs every one of its {size} springs in the works, and these readings have {given}",
            size=size,
            given=len(readings),
        )
        if len(readings) < size:
            way_on = Message(
                "sorting.too-few",
                "{why}; add the other {missing}, with any that a sorter threw out, or first scrap those that are lost",
                why=why,
                missing=size - len(readings),
            )
            raise UnfinishedError(life, way_on, len(readings), size)
        way_on = Message(
            "sorting.too-many",
            "{why}; look for springs that went through twice under two ids, or that are of another lot; if the lot "
            "size on record is wrong, void its inspection",
            why=why,
        )
        raise life.refusal("sort", way_on)
    return size


def _without_those_gone(life: Life, case: Case, earlier: list[Readings]) -> tuple[list[Readings], list[Message]]:
    """Drop the earlier readings of springs that are out of the works, with a warning for those that had failed."""
    if case.request.lot.size < life.stock.in_works + life.stock.set_aside:
        earlier = [each.without(Cover(life.removed)) for each in earlier]
    own = set(case.readings.ids.tolist())
    # Only under the same ids does a spring's absence show that it is gone.
    alike = [each for each in earlier if own.intersection(each.ids.tolist())]
    absent = list(dict.fromkeys(x for each in alike for x in _failed_ids(case, each) if x not in own))
    if not absent or len(absent) > life.ledger.shipped_since + life.ledger.scrapped_since:
        return earlier, []
    warning = Message(
        "sorting.gone",
        "Spring {springs} failed before, and is not among those sorted. Make sure that it was not shipped.",
        springs=some(absent, 50),
    )
    return [each.without(Cover(absent)) for each in earlier], [warning]


def _failed_ids(case: Case, readings: Readings) -> list[str]:
    return [*(x for out in _failing(case, readings).values() for x in readings.ids[out].tolist()), *readings.faults]


def needed_on_every_spring(life: Life, characteristics: Iterable[str]) -> list[str]:
    """Name what to measure in a sorting. After rework none of the earlier readings is true, so that is everything."""
    if life.since_verdict("rework"):
        return list(characteristics)
    of_tests = life.result.failed_tests if life.result else []
    failed = [name for name in life.failed if name not in of_tests]
    return list(dict.fromkeys([*failed, *(life.result.scheme.sorted if life.result else ())]))


def _in_order_of(ids: Sequence[str], readings: Readings) -> Readings:
    rows = places(ids, readings.ids)
    values = {name: np.append(column, np.nan)[rows] for name, column in readings.values.items()}
    return replace(readings, ids=np.array(ids, dtype=object), values=values)


def _out_of_limits(case: Case, readings: Readings) -> dict[str, Flags]:
    limits = case.limits
    full = with_derived(limits, readings)
    return {
        name: conformity.nonconforming(limit, full.column(name), full.column("nt"), limits.rounding)
        for name, limit in limits.characteristics.items()
    }


def _failing(case: Case, readings: Readings) -> dict[str, Flags]:
    """By the readings that were taken: what is computed fails in both of the readings behind it."""
    out = _out_of_limits(case, readings)
    for name, behind in computed_from(case.limits, readings).items():
        computed = out.pop(name)
        out |= {reading: out.get(reading, computed) | computed for reading in behind}
    return out


def _half_of_a_pair(case: Case, old: Readings, reading: str, sorted_by: list[str]) -> Flags:
    """Find the springs whose earlier reading belongs to a difference that is not measured again.

    A height from the sorting, less one from before it, would be no spring's set.
    """
    full = with_derived(case.limits, old)
    paired = np.zeros(len(old), dtype=bool)
    for name, limit in case.limits.characteristics.items():
        if reading in (limit.difference or ()) and name not in sorted_by:
            paired |= ~np.isnan(full.column(name))
    return paired


def _merged(case: Case, earlier: list[Readings], names: list[str]) -> Readings:
    """The sample's springs keep their places and their other readings. A spring that has failed does not pass now."""
    new = case.readings
    own = set(new.ids.tolist())
    ids = list(dict.fromkeys([*(x for each in earlier[:1] for x in each.ids.tolist() if x in own), *new.ids.tolist()]))
    merged = _in_order_of(ids, new)
    measured_anew = {*names, *(x for name in names for x in computed_from(case.limits, new).get(name, ()))}
    for old in (_in_order_of(ids, each) for each in earlier):
        out = _failing(case, old)
        now = _failing(case, merged)
        for name, before in old.values.items():
            failed = out[name] & ~now.get(name, ~out[name]) if name in out else np.zeros(len(ids), dtype=bool)
            kept = failed | (np.isnan(merged.column(name)) & (name not in measured_anew))
            if name in now and name in measured_anew:
                kept |= _half_of_a_pair(case, old, name, names) & ~now[name]
            if name in measured_anew and name not in merged.values:
                continue
            merged.values[name] = np.where(kept, before, merged.column(name))
            if name in measured_anew and failed.any():
                note = Message(
                    "sorting.failed-before",
                    "{name} of spring {springs} failed before the sorting, and that counts.",
                    name=name,
                    springs=some(merged.ids[failed].tolist(), 50),
                )
                merged.notes = [*merged.notes, note]
        merged = replace(
            merged,
            faults={x: why for x, why in old.faults.items() if x in own} | merged.faults,
            bounded={name: signs for name, signs in old.bounded.items() if name not in measured_anew} | merged.bounded,
            sources=[*old.sources, *merged.sources],
            instruments=list(dict.fromkeys([*old.instruments, *merged.instruments])),
            traces=[*(x for x in old.traces if x.id in own), *merged.traces],
            doubts=[*old.doubts, *merged.doubts],
        )
    return merged


def _earlier(life: Life, case: Case) -> list[Readings]:
    """The standing inspection's readings, then any that failed later. Rework leaves none of them true."""
    if life.since_verdict("rework"):
        return []
    later = (stored.load(life.connection, x.record.id) for x in life.late_failures if x.record)
    settled = (replace(stored_readings.as_given(x), doubts=[]) for x in later)
    return [stored_readings.standing_readings(life, case), *settled]


def _questions(case: Case, standing: Inspection, earlier: list[Readings]) -> Inspection:
    asked = {doubt.id: doubt for doubt in (*(x for each in earlier for x in each.doubts), *case.inquiry.listed())}
    return case.provisional(standing.scheme.severity).waiting_for(list(asked.values()), "sorted")


def _sorted_by(life: Life, case: Case, earlier: list[Readings]) -> list[str]:
    """All that was measured on every spring. That must take in all that has failed, then or now."""
    new = with_derived(case.limits, case.readings)
    broken = new.rows(new.faults)
    gaps = {name: new.ids[np.isnan(new.column(name)) & ~broken].tolist() for name in case.limits.characteristics}
    failing = [name for name, out in _out_of_limits(case, new).items() if out.any()]
    # After rework, what did not fail may be measured on a sample, and the verdict shows whether that is enough.
    needed = dict.fromkeys([*life.failed, *failing, *(life.result.scheme.sorted if life.result else ())])
    if lacking := [stored_readings.reading_of(name, some(gaps[name], 5)) for name in needed if gaps[name]]:
        why = Message(
            "sorting.missing",
            "every spring must be measured on {names}, and these are missing: {missing}",
            names=some(list(needed)),
            missing=some(lacking),
        )
        unfinished = {spring for name in needed for spring in gaps[name]}
        raise UnfinishedError(life, why, len(new) - len(unfinished), len(new))
    if not (names := [name for name, springs in gaps.items() if not springs]):
        raise life.refusal("sort", Message("sorting.nothing-whole", "no characteristic is measured on every spring"))
    own = set(new.ids.tolist())
    now = _failing(case, new)
    for old in earlier:
        # Under other ids, the springs that failed are taken to be among those that fail now, if as many do.
        lost = [
            spring
            for name, out in _failing(case, old).items()
            if name not in now or now[name].sum() < out.sum()
            for spring in old.ids[out].tolist()
        ]
        if unknown := [x for x in dict.fromkeys([*lost, *old.faults]) if x not in own]:
            raise life.refusal(
                "sort",
                Message(
                    "sorting.lost-id",
                    "spring {springs} failed before, and these files have no such id",
                    springs=some(unknown),
                ),
            )
    return names
