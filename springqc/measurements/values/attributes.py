"""The words for OK and not OK."""

import re
from collections.abc import Collection

import numpy as np

from springqc.base.arrays import factorized
from springqc.base.messages import Action, Message, Place
from springqc.measurements.formats.grid import text_of
from springqc.measurements.readings import NOT_OK, OK, Floats
from springqc.measurements.values.numbers import FULL_WIDTH, MISSING, NAN, Faults, NumberColumn
from springqc.measurements.vocabulary import phrases


def _word(text: str) -> str:
    return re.sub(r"[\s_-]|\.(?!\d)", "", text.translate(FULL_WIDTH).casefold()) or text


def vocabulary(
    conforming: Collection[str] = (), nonconforming: Collection[str] = (), fault: str = ""
) -> dict[str, float]:
    """Where the attribute is named after a `fault`, such as cracks, "nil" and "no cracks" are good."""
    good, bad, yes, no = ({_word(phrase) for phrase in phrases(name)} for name in ("good", "bad", "yes", "no"))
    words = dict.fromkeys(good, OK) | dict.fromkeys(bad, NOT_OK)
    if fault:
        absent = (*phrases("none"), f"no {fault}", f"no {fault.removesuffix('s')}")
        words |= dict.fromkeys(map(_word, absent), OK)
    own = {_word(word): value for given, value in ((conforming, OK), (nonconforming, NOT_OK)) for word in given}
    # Whether "yes" is good depends on the question, so it means nothing until the part file says.
    for word, value in own.items():
        if word in yes | no:
            words |= {answer: value if (answer in yes) == (word in yes) else 1 - value for answer in yes | no}
    return words | own


def attribute_value(text: str, words: dict[str, float]) -> float | None:
    """OK, NOT_OK or NaN for a blank; None for a word that is not known.

    >>> attribute_value("n.i.O.", vocabulary()), attribute_value("yes", vocabulary(conforming=["no"]))
    (0.0, 0.0)
    """
    return words.get(_word(text), NAN if text.casefold() in MISSING else None)


def _unknown_word(place: Place, text: str) -> Message:
    remedy = Action(
        "action.give-words",
        'set conforming = "…" and nonconforming in the part file',
        "give it under “Words for OK” or “Words for not OK” in the part's form",
        "part",
    )
    return Message(
        "cell.unknown-word",
        '"{text}" does not say whether the spring is good; write OK or NOK, or {remedy}',
        place,
        text=text,
        remedy=remedy,
    )


def read_attribute(column: NumberColumn, words: dict[str, float], faults: Faults) -> Floats:
    codes, distinct = factorized(column.cells)
    values = [attribute_value(text_of(cell), words) for cell in distinct]
    column.refuse(faults, np.array([value is None for value in values], dtype=bool)[codes], _unknown_word)
    return np.array(values, dtype=np.float64)[codes]
