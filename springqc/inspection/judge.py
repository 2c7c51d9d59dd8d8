"""Limits, plans and readings in; the inspection out."""

import numpy as np

from springqc.base.errors import InputError, some
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.inspection import ceilings, conformity
from springqc.inspection.derived import computed_from, note_on, with_derived
from springqc.inspection.instruments import too_coarse
from springqc.inspection.remarks import by_the_wide_reading_alone, identical_rows, mismatches, remarks
from springqc.inspection.result import FAULTS, Finding, Inspection, Measured, Sample, Verdict, worst
from springqc.inspection.samples import (
    barred_by_a_critical_fault,
    judge_class,
    judge_few,
    judge_sorted,
    judge_variables,
)
from springqc.inspection.scheme import Scheme
from springqc.measurements.readings import Flags, Floats, Readings
from springqc.tolerances import Limit, Limits
from springqc.tolerances.limit import Drawing, strictest_class

NOT_FROM_HISTORY = Message("history.not-used", "The severity was not taken from the lot history.")
_DECLARED = Message("sample.declared", "The inspector declared the first rows to be the sample, as it was drawn.")


def judge(
    limits: Limits,
    scheme: Scheme,
    readings: Readings,
    *,
    first: bool = False,
    lot: str | None = None,
    supplier: str | None = None,
) -> Inspection:
    _check_possible(limits, scheme, readings)
    derived = computed_from(limits, readings)
    readings = with_derived(limits, readings)
    listed, nt = limits.characteristics, readings.column("nt")
    values = {name: readings.column(name) for name in listed}
    out = {name: conformity.nonconforming(limit, values[name], nt, limits.rounding) for name, limit in listed.items()}
    measured = {name: ~np.isnan(column) for name, column in values.items()}

    faulty = readings.rows(readings.faults) if readings.faults else np.zeros(len(readings), dtype=bool)
    # In sorting, a spring that broke is removed like any other that fails.
    counts_faults = None if scheme.sorted else strictest_class(limit.class_ for limit in listed.values())
    # A reading such as <0.1 is judged, but is no figure to reckon with.
    figures = values | {
        name: np.where(readings.rows(ids), np.nan, values[name])
        for name, ids in readings.bounded.items()
        if name in values
    }

    classes = _judge_classes(listed, scheme, out, measured, faulty, counts_faults=counts_faults, first=first)
    alone = {name: judge_few(name, n, out[name], measured[name]) for name, n in scheme.few.items()}
    alone |= {
        name: judge_variables(listed[name], plan, figures[name], out[name], first)
        for name, plan in scheme.variables.items()
    }
    alone |= {name: judge_sorted(name, scheme.lot_size, out[name], measured[name] | faulty) for name in scheme.sorted}
    alone |= ceilings.exceeded_in_sorting(scheme, out, faulty)
    if readings.faults and counts_faults and counts_faults not in classes:
        alone[FAULTS] = judge_few(FAULTS, 1, faulty, np.ones(len(readings), dtype=bool))

    verdict = worst([item.verdict for item in (*classes.values(), *alone.values())])
    reasons = reasons_of(classes, alone, verdict)
    if unmeasured := [name for name in listed if not measured[name].any()]:
        reasons.append(Message("verdict.unmeasured", "Not measured at all: {names}.", names=some(unmeasured)))
    remove = readings.ids[np.any([*out.values(), faulty], axis=0)].tolist()
    if len(remove) == scheme.lot_size and verdict != "reject":
        verdict = "reject"
        reasons = [Message("verdict.none-conforms", "No spring of the lot conforms.")]
    whole = [item for item in classes.values() if item.n >= scheme.lot_size]
    if scheme.sorted and not (classes or scheme.variables):
        whole = [alone[name] for name in scheme.sorted]
    counted = bool(whole) and all(item.inspected == scheme.lot_size for item in whole)

    notes = [*remarks(limits, scheme, readings), *readings.notes]
    notes += [note_on(name, behind) for name, behind in derived.items()]
    if first:
        notes.append(_DECLARED)
    near = {name: conformity.marginal(limit, values[name], nt) for name, limit in listed.items() if limit.uncertainty}
    result = Inspection(
        **{name: getattr(limits, name) for name in Drawing.model_fields},
        verdict=verdict,
        reasons=reasons,
        lot=lot,
        lot_size=scheme.lot_size,
        supplier=supplier,
        springs=len(readings),
        first=first,
        classes=classes,
        alone=alone,
        characteristics={
            name: _measured(limit, figures[name], measured[name], out[name]) for name, limit in listed.items()
        },
        nonconforming=_findings(limits, readings, out),
        remove=remove,
        conforming_quantity=scheme.lot_size - len(remove) if counted else None,
        marginal=_findings(limits, readings, near),
        groups=_groups(limits, readings, out | {FAULTS: faulty}),
        scheme=scheme,
        rate_from=limits.rate_from,
        derived=list(derived),
        sources=readings.sources,
        instruments=readings.instruments,
        notes=list(dict.fromkeys([*notes, *scheme.notes, *limits.notes])),
        warnings=[
            *ceilings.warnings(scheme, classes, out, faulty),
            *mismatches(limits, scheme, readings, lot),
            *identical_rows(limits, readings),
            *too_coarse(readings, limits),
            *by_the_wide_reading_alone(limits, readings, out),
        ],
        faults={spring: readings.faults[spring] for spring in readings.ids[faulty].tolist()},
        bounded=_still_bounded(readings),
    )
    return result.model_copy(update={"failed": result.rejected_for()}).with_readings(readings)


def _judge_classes(
    listed: dict[str, Limit],
    scheme: Scheme,
    out: dict[str, Flags],
    measured: dict[str, Flags],
    faulty: Flags,
    *,
    counts_faults: str | None,
    first: bool,
) -> dict[str, Sample]:
    """Judge each class by its plan. A `faulty` spring counts in the class `counts_faults`, and against each ceiling."""
    classes: dict[str, Sample] = {}
    for class_, plan in scheme.classes.items():
        names = [name for name, limit in listed.items() if limit.class_ == class_ and not scheme.alone(name)]
        failing = np.any([out[name] for name in names], axis=0)
        if class_ == counts_faults or class_ in scheme.ceilings:
            failing = failing | faulty
        complete = np.all([measured[name] for name in names], axis=0) | faulty
        if class_ in scheme.ceilings:
            # A sorter throws a spring out at its first failure, and no further reading could change the count.
            complete = complete | failing
        classes[class_] = judge_class(plan, names, failing, complete, first)
        if plan.kind == "all":
            classes[class_] = ceilings.in_its_own_words(classes[class_], scheme.ceilings.get(class_), len(faulty))
        if class_ == "critical":
            classes[class_] = barred_by_a_critical_fault(classes[class_], failing)
    return classes


def reasons_of(classes: dict[str, Sample], alone: dict[str, Sample], verdict: Verdict) -> list[Message]:
    """Give the reason of each sample that has this verdict, under the sample's name."""
    of_classes = [
        Message("verdict.of-class", "Class {class_name}: {reason}", class_name=name, reason=sample.reason)
        for name, sample in classes.items()
        if sample.verdict == verdict
    ]
    return of_classes + [
        Message("verdict.of-characteristic", "{name}: {reason}", name=name, reason=sample.reason)
        for name, sample in alone.items()
        if sample.verdict == verdict
    ]


def _check_possible(limits: Limits, scheme: Scheme, readings: Readings) -> None:
    if len(readings) > scheme.lot_size:
        raise InputError(ceilings.more_than_the_lot(len(readings), scheme.lot_size))
    # A slip in a count that nothing else judges would quietly widen the limit on Lc.
    follows_coils = any(limit.solid_length for limit in limits.characteristics.values())
    if limits.nominal and follows_coils and "nt" not in limits.characteristics:
        nt = limits.nominal.nt
        if (far := readings.ids[np.abs(readings.column("nt") - nt) > max(1, 0.1 * nt)]).size:
            raise InputError(
                Message(
                    "coils.far-from-drawing",
                    "spring {springs}: nt is far from the drawing's {nt} and would shift the limit on Lc; "
                    "correct it, or list nt in the part file",
                    springs=some(far.tolist()),
                    nt=figure(nt),
                )
            )


def _measured(limit: Limit, values: Floats, measured: Flags, out: Flags) -> Measured:
    statistics, given = {}, ~np.isnan(values)
    values = values if given.all() else values[given]
    if len(values) and not limit.attribute:
        low, high = float(values.min()), float(values.max())
        statistics = {"min": low, "max": high, "mean": float(values.mean()) if high > low else low}
        if len(values) > 1:
            statistics["sd"] = float(values.std(ddof=1)) if high > low else 0
    return Measured.model_validate(
        {**dict(limit), "count": int(measured.sum()), "nonconforming": int(out.sum()), **statistics}
    )


def _still_bounded(readings: Readings) -> dict[str, dict[str, str]]:
    """Without those that an answer has taken out."""
    given = {name: set(readings.ids[~np.isnan(readings.column(name))]) for name in readings.bounded}
    found = {
        name: {x: sign for x, sign in signs.items() if x in given[name]} for name, signs in readings.bounded.items()
    }
    return {name: signs for name, signs in found.items() if signs}


def _findings(limits: Limits, readings: Readings, flags: dict[str, Flags]) -> list[Finding]:
    """Spring by spring, in the order of the rows."""
    if not flags:
        return []
    names = list(flags)
    flagged = np.flatnonzero(np.any(list(flags.values()), axis=0))
    among, columns = np.nonzero(np.column_stack([column[flagged] for column in flags.values()]))
    rows = flagged[among]
    values = np.empty(len(rows), dtype=object)
    for number, name in enumerate(names):
        mine = columns == number
        values[mine] = "NOK" if limits.characteristics[name].attribute else readings.column(name)[rows[mine]]
    found = zip(readings.ids[rows].tolist(), columns.tolist(), values.tolist(), strict=True)
    return [{"id": spring, "characteristic": names[column], "value": value} for spring, column, value in found]


def _groups(limits: Limits, readings: Readings, out: dict[str, Flags]) -> dict[str, dict[str, list[str]]]:
    """Sort the springs into groups. One that is to be removed joins none, nor does a reading such as <285."""
    groups = {}
    for name, limit in limits.characteristics.items():
        if limit.group_edges:
            numbers = conformity.group_numbers(limit, readings.column(name), limits.rounding)
            good = ~np.any(list(out.values()), axis=0) & ~np.isnan(readings.column(name))
            good &= ~readings.rows(readings.bounded.get(name, {}))
            groups[name] = {group: readings.ids[good & (numbers == i)].tolist() for i, group in enumerate(limit.groups)}
    return groups
