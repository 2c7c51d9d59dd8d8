"""What a curve says of a spring's characteristics."""

from collections.abc import Callable
from functools import partial

import numpy as np

from springqc.base import actions
from springqc.base.messages import Message
from springqc.base.rounding import clean, figure
from springqc.measurements.curves.stroke import Stroke
from springqc.measurements.readings import Trace
from springqc.measurements.targets import Targets

_TRACE_POINTS = 40

#: Words the reason for which a characteristic is not taken from a curve.
_Why = Callable[[str], Message]


def _untared(level: float, name: str) -> Message:
    return Message(
        "curve.lacks-zero",
        "{name} is not taken from the curve, which reads {force} N before contact; zero the load cell.",
        name=name,
        force=figure(level, 3),
    )


def _not_reached(name: str) -> Message:
    return Message(
        "curve.lacks-point",
        "{name} is not taken from the curve, which does not reach it, or is disturbed there.",
        name=name,
    )


def _preloaded(name: str) -> Message:
    return Message(
        "curve.lacks-contact", "{name} is not taken from the curve, which does not start unloaded.", name=name
    )


def _no_length(name: str) -> Message:
    return Message(
        "curve.lacks-length",
        "{name} is not taken from the curve, which has no absolute length; give {option}.",
        name=name,
        option=actions.START_LENGTH,
    )


def _after_scragging(name: str) -> Message:
    return Message(
        "curve.after-scragging",
        "{name} is not taken from the curve, since a difference needs it as it was before the spring was pressed.",
        name=name,
    )


def values_from(stroke: Stroke, targets: Targets, full_load: float) -> tuple[dict[str, float], list[Message]]:
    """The readings that a stroke gives, and why it gives no more. The nominal free length is never assumed."""
    values, reasons = _points(stroke, targets, full_load)
    for later in stroke.later:
        values |= _points(later, targets, full_load)[0]
    if "L0" in values and "L0" in targets and targets["L0"].gauged:
        del values["L0"]
        reasons["L0"] = _after_scragging
    if stroke.fit:
        values["R"] = stroke.fit.rate
    notes = [why(name) for name, why in reasons.items() if name not in values]
    if stroke.later:
        notes.append(
            Message(
                "curve.later-stroke",
                "A later stroke stops short of the band's end; forces and lengths that it reaches come from it.",
            )
        )
    return {name: clean(value) for name, value in values.items() if name in targets}, notes


def _points(stroke: Stroke, targets: Targets, full_load: float) -> tuple[dict[str, float], dict[str, _Why]]:
    points = {name: target.point for name, target in targets.items() if target.point}
    if (level := stroke.untared(full_load)) is not None:
        return {}, dict.fromkeys(points, partial(_untared, level))
    contact = stroke.contact(full_load)
    values = {"L0": -contact} if stroke.absolute and contact is not None else {}
    reasons = {}
    for name, point in points.items():
        value = None
        why: _Why = _not_reached
        if point.by == "deflection":
            value = None if contact is None else stroke.force_at(contact + point.value)
            why = _preloaded if contact is None else why
        elif not stroke.absolute:
            why = _no_length
        elif point.by == "length":
            value = stroke.force_at(-point.value)
        elif (x := stroke.travel_at(point.value)) is not None:
            value = -x
        if value is None:
            reasons[name] = why
        else:
            values[name] = value
    return values, reasons


def trace_of(name: str, stroke: Stroke, full_load: float, rate: float | None) -> Trace:
    """Thin a stroke out for a chart. `rate` is that of a line that is known to be straight."""
    picked = np.unique(np.linspace(0, len(stroke.x) - 1, min(_TRACE_POINTS, len(stroke.x))).astype(int))
    x, force = stroke.x[picked], stroke.force[picked]
    if stroke.absolute:
        return Trace(name, (-x).tolist(), force.tolist(), True)
    origin = stroke.contact(full_load)
    if origin is None and len(x):
        origin = float(x[0] - force[0] / rate) if rate else float(x[0])
    return Trace(name, (x - (origin or 0)).tolist(), force.tolist(), False)
