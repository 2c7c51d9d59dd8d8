"""A characteristic that is one reading less another, such as the permanent set: its unit, and what it may name."""

from collections.abc import Mapping

from springqc.base.messages import Message
from springqc.base.units import parse_unit
from springqc.part import Characteristic
from springqc.tolerances.drawn import CharacteristicError
from springqc.tolerances.names import NAMED

_OUR_UNITS = {"length": "mm", "force": "N"}


def unit_of_difference(name: str, listed: Mapping[str, Characteristic]) -> str:
    """Give "mm" or "N", by its own unit and by those of its two readings. Where none says, it is a length."""
    item = listed[name]
    if name in NAMED:
        raise CharacteristicError(
            Message(
                "difference.name-taken",
                "{name} is the {meaning}; give the difference a name of its own, such as permanent_set",
                name=name,
                meaning=NAMED[name].label.lower(),
            )
        )
    for reading in item.difference or ():
        _check_reading(reading, listed)
    stated = [item.unit, *(_stated_unit(reading, listed.get(reading)) for reading in item.difference or ())]
    units = [parse_unit(unit) for unit in stated if unit is not None]
    ours = {_OUR_UNITS.get(unit.dimension, "") if unit else "" for unit in units}
    if len(ours) > 1 or "" in ours:
        raise CharacteristicError(
            Message(
                "difference.unlike",
                "a difference is of two lengths or of two forces, and has their unit; check all three units",
            )
        )
    return ours.pop() if ours else "mm"


def _check_reading(reading: str, listed: Mapping[str, Characteristic]) -> None:
    item = listed.get(reading)
    if reading.casefold() == "id" or (item and (item.attribute or item.difference or item.per)):
        raise CharacteristicError(
            Message(
                "difference.not-a-reading",
                "{reading} is not a figure that is read on a spring; name the two readings",
                reading=reading,
            )
        )
    if item or reading in NAMED:
        return
    for known in (*listed, *NAMED):
        if known.casefold() == reading.casefold():
            raise CharacteristicError(
                Message(
                    "difference.other-case",
                    "a sheet could not tell {reading} from {known}; write {known}, or choose another name",
                    reading=reading,
                    known=known,
                )
            )


def _stated_unit(reading: str, item: Characteristic | None) -> str | None:
    if reading in NAMED:
        return NAMED[reading].unit
    if item is None:
        return None
    if item.force:
        return "mm"
    return "N" if item.length or item.deflection else item.unit or ""
