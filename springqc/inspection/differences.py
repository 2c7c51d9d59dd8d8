"""The questions about a difference: it is clearly negative, a sheet's own figure disagrees, or it is always nothing."""

from dataclasses import replace

import numpy as np

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.doubts import Inquiry, Question
from springqc.inspection import conformity
from springqc.inspection.derived import computed_from, difference, less, to_unit_of, with_derived
from springqc.measurements.readings import Cover, Flags, Floats, Readings, converted, from_ours
from springqc.tolerances import Limit, Limits

KIND = "difference"
#: Two readings of one unchanged height differ by the gauge's error. That is taken as this share of the limit.
_NOISE = 0.1
#: A sheet rounds its own figure to no more decimals than this.
_MOST_DECIMALS = 6
#: Two readings that are finer than the gauge's error may agree on a spring or two, but hardly on so many.
_TOO_MANY_ALIKE = 3
#: So many figures are quoted in a question.
_QUOTED = 5

_WHERE = Message("source.readings", "the readings")
_UNMEASURED = Message("effect.both-unmeasured", "Both readings count as not measured, and must be taken again.")


def scrutinised(readings: Readings, limits: Limits, inquiry: Inquiry) -> Readings:
    """Ask about each difference that cannot be taken as it is, and give the readings as the answers leave them."""
    for name, limit in limits.characteristics.items():
        if limit.difference:
            readings = _negative(readings, limits, name, inquiry)
            readings = _stated_otherwise(readings, limits, name, inquiry)
            readings = _one_reading_twice(readings, limits, name, inquiry)
    return readings


def is_clearly_negative(limit: Limit, values: Floats) -> Flags:
    """Say which differences are further below zero than a gauge errs, unless the drawing itself reaches below zero."""
    if any(bound is not None and bound < 0 for bound in (limit.lower, limit.upper)):
        return np.zeros(len(values), dtype=bool)
    return np.asarray(values < -_noise(limit))


def _noise(limit: Limit) -> float:
    return _NOISE * abs(limit.upper or limit.lower or 0)


def _beyond_doubt(readings: Readings) -> Readings:
    """Leave out what another question is about, and the springs that fail whatever they read."""
    return readings.blanked([*readings.doubted, Cover(list(readings.faults))])


def _shown(limit: Limit, values: Floats) -> Message:
    nothing = Message("words.nothing", "nothing")
    return some([nothing if np.isnan(value) else limit.drawn.say(value) for value in values], _QUOTED)


def _negative(readings: Readings, limits: Limits, name: str, inquiry: Inquiry) -> Readings:
    """L0 is 357.2 and L0_after is 359.8. A set of -2.6 mm would pass a limit of at most 2."""
    limit = limits.characteristics[name]
    first, second = limit.difference or ("", "")
    values = with_derived(limits, _beyond_doubt(readings)).column(name)
    odd = is_clearly_negative(limit, values)
    if not odd.any():
        return readings

    is_computed = name in computed_from(limits, readings)
    # Where no spring speaks for the columns as they stand, it is the columns that are swapped, and not single cells.
    whole = not (values > _noise(limit)).any() and 2 * odd.sum() > (~np.isnan(values)).sum()
    swapped = ~np.isnan(values) if whole else odd
    answers = {"unmeasured": _UNMEASURED}
    if is_computed:
        answers["swapped"] = Message(
            "effect.readings-swapped",
            "{first} and {second} of spring {springs} were written in each other's place, and are changed over.",
            first=first,
            second=second,
            springs=some(readings.ids[swapped].tolist()),
        )
    if not _hides_a_failure(limit, values[odd], limits.rounding):
        answers["as-written"] = Message(
            "effect.as-it-stands", "That is what was measured, and it is judged as it stands."
        )
    text = Message(
        "question.negative-difference",
        "{name} of spring {springs} is {values}, so that {second} is more than {first}: what was measured?",
        name=name,
        springs=some(readings.ids[odd].tolist()),
        values=_shown(limit, values[odd]),
        first=first,
        second=second,
    )
    place = ("negative", name, *readings.ids[odd].tolist())
    likely = "swapped" if whole and is_computed else "unmeasured"
    reply = inquiry.ask(_WHERE, ascii(values[odd].tolist()), Question(KIND, "", text, answers, likely, place=place))

    names = [name, first, second] if is_computed else [name]
    if reply.answer == "swapped":
        readings = _swapped(readings, limits, name, swapped)
    elif reply.answer == "unmeasured":
        readings = readings.blanked([Cover(readings.ids[odd], names)])
    return readings.doubting(Cover(readings.ids[swapped], names)) if reply.open else readings


def _hides_a_failure(limit: Limit, values: Floats, rounding: str) -> bool:
    """Say whether one of these passes as it stands, and would fail the other way round."""
    no_coils = np.full(len(values), np.nan)
    fails = conformity.nonconforming(limit, values, no_coils, rounding)
    return bool((conformity.nonconforming(limit, -values, no_coils, rounding) & ~fails).any())


def _swapped(readings: Readings, limits: Limits, name: str, rows: Flags) -> Readings:
    first, second = limits.characteristics[name].difference or ("", "")
    factor = to_unit_of(limits, name, second) / to_unit_of(limits, name, first)
    values = readings.values
    changed = {
        first: np.where(rows, converted(values[second], factor), values[first]),
        second: np.where(rows, converted(values[first], 1 / factor), values[second]),
    }
    return replace(readings, values=values | changed)


def _stated_otherwise(readings: Readings, limits: Limits, name: str, inquiry: Inquiry) -> Readings:
    """The sheet gives the set as 2.6 mm, and its two heights give 0.7."""
    if name not in readings.values or name not in computed_from(limits, readings):
        return readings
    limit = limits.characteristics[name]
    sure = _beyond_doubt(readings)
    stated = sure.column(name)
    computed = difference(limits, name, sure)
    odd = _disagree(limit, stated, computed, readings, limits.rounding)
    if not odd.any():
        return readings

    first, second = limit.difference or ("", "")
    springs = readings.ids[odd]
    text = Message(
        "question.difference-stated-otherwise",
        "{name} of spring {springs} is given as {stated}, but {first} less {second} gives {computed}: which is right?",
        name=name,
        springs=some(springs.tolist()),
        stated=_shown(limit, stated[odd]),
        first=first,
        second=second,
        computed=_shown(limit, computed[odd]),
    )
    answers = {
        "readings": Message("effect.two-readings-stand", "The two readings are right, and the other figure is a slip."),
        "unmeasured": _UNMEASURED,
    }
    figures = ascii([stated[odd].tolist(), computed[odd].tolist()])
    reply = inquiry.ask(_WHERE, figures, Question(KIND, "", text, answers, place=("stated", name, *springs.tolist())))
    all_three = Cover(springs, [name, first, second])
    readings = readings.blanked([all_three if reply.answer == "unmeasured" else Cover(springs, [name])])
    return readings.doubting(all_three) if reply.open else readings


def _one_reading_twice(readings: Readings, limits: Limits, name: str, inquiry: Inquiry) -> Readings:
    """L0 and L0_after are both 360.4, 361.1 and 359.8. A column that was copied gives a set of 0, which passes."""
    if name not in computed_from(limits, readings):
        return readings
    limit = limits.characteristics[name]
    first, second = limit.difference or ("", "")
    sure = _beyond_doubt(readings)
    values = difference(limits, name, sure)
    measured = ~np.isnan(values)
    if measured.sum() < _TOO_MANY_ALIKE or values[measured].any():
        return readings
    figures = converted(sure.column(first)[measured], to_unit_of(limits, name, first))
    # A rule that is read to the half millimetre does give the same height twice.
    step = _last_place(2 * from_ours(figures, limit.drawn))
    if step >= 1 or step > limit.drawn.from_ours(_noise(limit)):
        return readings

    text = Message(
        "question.difference-of-nothing",
        "{first} and {second} are the same to the last digit on every spring ({values}), so that {name} is 0: was "
        "each measured by itself?",
        first=first,
        second=second,
        values=_shown(limit, figures),
        name=name,
    )
    answers = {
        "as-written": Message(
            "effect.both-measured", "Each was measured by itself, and they are judged as they stand."
        ),
        "unmeasured": _UNMEASURED,
    }
    question = Question(KIND, "", text, answers, place=("nothing", name))
    reply = inquiry.ask(_WHERE, ascii(figures[:_TOO_MANY_ALIKE].tolist()), question)
    all_three = Cover(readings.ids[measured], [name, first, second])
    if reply.answer == "unmeasured":
        return readings.blanked([all_three])
    return readings.doubting(all_three) if reply.open else readings


def _disagree(limit: Limit, stated: Floats, computed: Floats, readings: Readings, rounding: str) -> Flags:
    """Find the stated figures that rounding does not explain, and those that fail while the two readings do not."""
    no_coils = np.full(len(stated), np.nan)
    fails = conformity.nonconforming(limit, stated, no_coils, rounding)
    fails_alone = fails & ~conformity.nonconforming(limit, computed, no_coils, rounding)

    drawn = from_ours(stated, limit.drawn)
    excess = less(from_ours(computed, limit.drawn), drawn)
    signs = readings.bounded.get(limit.name, {})
    at_most = readings.rows([spring for spring, sign in signs.items() if sign == "<"])
    at_least = readings.rows([spring for spring, sign in signs.items() if sign == ">"])
    is_within_its_bound = (at_most & (excess <= 0)) | (at_least & (excess >= 0))
    rounded_by = min(_last_place(drawn) / 2, limit.drawn.from_ours(_noise(limit)))
    return np.asarray(fails_alone | ((np.abs(excess) > rounded_by) & ~is_within_its_bound))


def _last_place(values: Floats) -> float:
    """Give the step of the last decimal that a column uses.

    >>> _last_place(np.array([0.5, 1.25, np.nan]))
    0.01
    """
    given = values[~np.isnan(values)]
    fitting = (places for places in range(_MOST_DECIMALS) if (np.round(given, places) == given).all())
    return 10.0 ** -next(fitting, _MOST_DECIMALS)
