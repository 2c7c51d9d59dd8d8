"""The readings of an inspection that were put right on record."""

from springqc.base.messages import Message
from springqc.base.rounding import figure, with_unit
from springqc.inspection.result import Inspection


def corrected(result: Inspection) -> list[Message]:
    """Tell of each correction in a sentence. `result` is as it was judged, in N and mm."""
    return [
        Message(
            "correction.told",
            "{name} of spring {spring} was recorded as {old}, and was corrected to {new} by {by} on {day}: {reason}",
            name=x.characteristic,
            spring=x.spring,
            old=_value(result, x.characteristic, x.old),
            new=_value(result, x.characteristic, x.new),
            by=x.by,
            day=x.at.astimezone().date(),
            reason=x.reason,
        )
        for x in result.corrections
    ]


def _value(result: Inspection, name: str, reading: float | str) -> str:
    if isinstance(reading, str):
        return reading
    unit = result.characteristics[name].drawn if name in result.characteristics else result.drawn_units.of("force")
    return with_unit(figure(unit.from_ours(reading), 12), unit.symbol)
