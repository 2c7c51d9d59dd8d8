"""One value, as somebody typed it."""

import numpy as np

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.base.rounding import clean
from springqc.base.units import is_degrees, spoken
from springqc.measurements.readings import NOT_OK, OK, to_ours
from springqc.measurements.targets import Target
from springqc.measurements.values.attributes import attribute_value
from springqc.measurements.values.numbers import parse_number


def typed_value(text: str, target: Target) -> float | str:
    """As a reading. A bare number is in the unit that was asked for."""
    if target.words is not None:
        if (state := attribute_value(text, target.words)) not in (OK, NOT_OK):
            raise InputError(
                Message(
                    "typed.unknown-word", '"{text}" does not say whether the spring is good; type OK or NOK', text=text
                )
            )
        return "OK" if state == OK else "NOK"
    number = parse_number(text)
    unit = (number and number.unit) or target.drawn.symbol
    if number is None or (factor := target.factor(unit)) is None:
        if not target.unit:
            raise InputError(Message("typed.no-number", '"{text}" is not a number; type it again', text=text))
        raise InputError(
            Message(
                "typed.no-number-in-unit",
                '"{text}" is not a number in {unit}; type it again',
                text=text,
                unit=spoken(target.drawn.symbol),
            )
        )
    if "," in text and abs(number.point - number.comma) > 0:
        raise InputError(
            Message(
                "typed.ambiguous",
                '"{text}" can be read in two ways; type it with a decimal point and no thousands mark',
                text=text,
            )
        )
    value = number.comma if number.mark == "," else number.point
    value = (
        float(to_ours(np.array([value]), target.angle)[0])
        if target.angle and is_degrees(unit)
        else clean(value * factor)
    )
    if value < 0 and target.never_negative:
        raise InputError(
            Message(
                "typed.negative", "{name} is a size and cannot be negative; type it without its sign", name=target.name
            )
        )
    return value
