"""What an inspector should know about the readings, beside the verdict."""

import numpy as np

from springqc.errors import some
from springqc.inspection.scheme import Scheme
from springqc.measurements.readings import Floats, Readings
from springqc.rounding import figure
from springqc.statistics.capability import speaks_against_normal
from springqc.tolerances import Limit, Limits

_FORCES = {"kgf or daN": 9.80665, "lbf": 4.44822, "kN": 1000, "gf": 0.00980665}
_UNIT_FACTORS = {
    "N": _FORCES,
    "mm": {"inches": 25.4, "cm": 10, "m": 1000, "µm": 0.001},
    "N/mm": {"kgf/mm": 9.80665, "lbf/in": 0.175127, "kN/mm": 1000, "N/m": 0.001, "N/in": 1 / 25.4},
}


def remarks(limits: Limits, scheme: Scheme, readings: Readings) -> list[str]:
    notes = [
        f"The calibration of {item.id} was due on {item.calibration_due}, before it was used on {item.used_on}."
        for item in readings.instruments
        if item.overdue
    ]
    for name, limit in limits.characteristics.items():
        values = readings.column(name)
        missing = np.isnan(values)
        if missing.all():
            notes.append(f"{name} is not measured: {_why_missing(limits, name, readings)}.")
            continue
        if (
            name not in scheme.few
            and (gaps := readings.ids[: scheme.needed(limit)][missing[: scheme.needed(limit)]]).size
        ):
            notes.append(f"{name} is not measured on spring {some(gaps.tolist())}.")
        notes += _unit_slip(limit, values)
        if limit.solid_length and (np.isnan(readings.column("nt")) & ~missing).any():
            notes.append(
                "Where a spring's nt is not measured, its Lc is judged with the nominal "
                f"{figure(limits.nominal.nt)} coils."
            )
        if name in scheme.variables and speaks_against_normal(values[~missing][: scheme.variables[name].n]):
            notes.append(f"{name}: the sample speaks against the normal distribution that its variables plan assumes.")
    return notes


def mismatches(limits: Limits, scheme: Scheme, readings: Readings, lot: str | None) -> list[str]:
    """A file may carry the customer's numbers or the maker's, so one that differs is a warning and no refusal."""
    actual = {"part": limits.part, "lot": lot, "lot size": str(scheme.lot_size)}
    return [
        f'{claim.where} gives the {claim.kind} as "{claim.value}", not {meant}; check that it is the right file.'
        for claim in dict.fromkeys(readings.claims)
        if (meant := actual[claim.kind]) and claim.contradicts(meant)
    ]


def _why_missing(limits: Limits, name: str, readings: Readings) -> str:
    if name == "R" and limits.rate_from:
        return f"it needs a column of its own, a curve, or both {' and '.join(limits.rate_from)}"
    if name == "R":
        longest, shortest = (figure(length, 4) for length in limits.nominal.band_lengths)
        return (
            "it has no readings of its own, and no two forces lie in the 0.3 to 0.7 Fn band "
            f"(lengths {longest} to {shortest} mm) at least half of it apart"
        )
    return (
        "its column is empty"
        if name in readings.values
        else f"no column was found for it (--column {name}=HEADER names one)"
    )


def _unit_slip(limit: Limit, values: Floats) -> list[str]:
    typical = limit.typical
    if not typical or not (limit.nominal or limit.lower or limit.name == "Lc"):
        return []
    low, high = np.nanmin(values) / typical, np.nanmax(values) / typical
    factors = _UNIT_FACTORS.get(limit.unit, {})
    causes = [(factor, f"the unit were {unit}") for unit, factor in factors.items()]
    causes += [(1 / factor, "it was converted once too often") for factor in factors.values()]
    for factor, cause in causes:
        if low * factor > 0.75 and high * factor < 1.33:
            off = figure(max(factor, 1 / factor), 3)
            return [
                (
                    f"{limit.name}: every reading is off by a factor of about {off}, as if {cause}; check the "
                    "column's unit."
                )
            ]
    return []
