"""What a curve says of a spring's characteristics."""

import numpy as np

from springqc.measurements.curves.stroke import Stroke
from springqc.measurements.readings import Trace
from springqc.measurements.targets import Targets
from springqc.rounding import exact
from springqc.spring.nominal import Nominal

_TRACE_POINTS = 40


def values_from(stroke: Stroke, targets: Targets, nominal: Nominal) -> tuple[dict[str, float], list[str]]:
    """The readings that a stroke gives, and why it gives no more. The nominal free length is never assumed."""
    values: dict[str, float | None] = {"R": stroke.fit.rate if stroke.fit else None}
    contact, notes = stroke.contact(nominal.Fn), []
    if stroke.absolute and contact is not None:
        values["L0"] = -contact
    for name, target in targets.items():
        point = target.point
        if point is None or (name not in values and target.words):
            continue
        if point.by == "deflection":
            values[name] = None if contact is None else stroke.force_at(contact + point.value)
            why = "does not start unloaded" if contact is None else "does not reach it"
        elif not stroke.absolute:
            values[name], why = None, "has no absolute length; give --start-length"
        elif point.by == "length":
            values[name], why = stroke.force_at(-point.value), "does not reach it"
        else:
            x = stroke.travel_at(point.value)
            values[name], why = None if x is None else -x, "does not reach it"
        if values[name] is None:
            notes.append(f"{name} is not taken from the curve, which {why}.")
    return {name: float(exact(value)) for name, value in values.items() if value is not None and name in targets}, notes


def trace_of(name: str, stroke: Stroke, nominal: Nominal) -> Trace:
    picked = np.unique(np.linspace(0, len(stroke.x) - 1, min(_TRACE_POINTS, len(stroke.x))).astype(int))
    x, force = stroke.x[picked], stroke.force[picked]
    if stroke.absolute:
        return Trace(name, (-x).tolist(), force.tolist(), True)
    origin = stroke.contact(nominal.Fn)
    if origin is None:
        origin = float(x[0] - force[0] / nominal.R) if len(x) else 0
    return Trace(name, (x - origin).tolist(), force.tolist(), False)
