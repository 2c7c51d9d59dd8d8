"""How far the operator may load a spring."""

from springqc.base.messages import Message
from springqc.base.units import DrawnUnit
from springqc.tolerances import Limits
from springqc.tolerances.working_range import WorkingRange, furthest_points

#: A press overshoots its test point, and a spring may be too stiff. Up to this many times the highest force that the
#: drawing names, that is no cause for alarm.
_OVERSHOOT = 1.2


def how_far(limits: Limits) -> Message:
    """Tell the operator how to scrag, and where to stop."""
    if limits.nominal:
        return Message(
            "rig.scrag",
            "Scrag each spring three times before it is measured. Never load beyond {ceiling}.",
            ceiling=limits.drawn_units.of("force").say(limits.nominal.test_ceiling, 4),
        )
    if furthest := furthest_points(limits):
        return Message(
            "rig.scrag-to-test-points",
            "Scrag each spring as its drawing says. Its safe load is not known, so press no further than the tests "
            "need. The furthest of each kind are {points}.",
            points=tuple(furthest),
        )
    return Message("rig.scrag-as-drawn", "Scrag each spring as its drawing says. Its safe load is not known.")


def overload(force: float, working: WorkingRange, unit: DrawnUnit) -> Message | None:
    """Warn of a force above 1.5 Fc, or well above any that a part with limits alone names."""
    if working.ceiling is None or abs(force) <= working.ceiling:
        return None
    if working.is_straight:
        return Message(
            "rig.overload",
            "OVERLOAD: {force} is above 1.5 Fc ({ceiling}). Unload.",
            force=unit.say(force, 4),
            ceiling=unit.say(working.ceiling, 4),
        )
    if abs(force) <= _OVERSHOOT * working.ceiling:
        return None
    return Message(
        "rig.beyond-test-points",
        "{force} is well above the highest force that the drawing names ({ceiling}). Unload, unless the drawing scrags "
        "so far.",
        force=unit.say(force, 4),
        ceiling=unit.say(working.ceiling, 4),
    )
