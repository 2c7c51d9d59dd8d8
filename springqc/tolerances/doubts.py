"""The questions about a part file, first of all on limits that the spring's own geometry rules out."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.base.rounding import exact, figure
from springqc.base.units import USUAL_UNITS, parse_unit, spoken
from springqc.doubts import DRAWING, Inquiry, Question, Reply
from springqc.part import Characteristic, Part
from springqc.spring.nominal import Nominal
from springqc.tolerances import geometry
from springqc.tolerances.alone import slips_between
from springqc.tolerances.characteristic import LimitBuilder
from springqc.tolerances.drawn import CharacteristicError
from springqc.tolerances.limit import Limit
from springqc.tolerances.slips import Slip, figures_of, slips_in
from springqc.tolerances.standard import standard_of

_KEYS = ("nominal", "tolerance", "min", "max")
#: Limits in a wrong unit leave out what the dimensions give by more than this factor. A mere mismatch is a `Slip`.
_FAR_APART = 2.5
#: The answer that leaves a characteristic unjudged.
WRONG = "wrong"
AS_WRITTEN = "as-written"


class Settled(NamedTuple):
    part: Part
    #: The characteristics whose limits are still in doubt, and those whose limits were said to be wrong.
    open: list[str]
    wrong: list[str]


def is_impossible(limit: Limit, v: Nominal) -> bool:
    """A lone min of -3 on a free length of 370 is; a min of 0 beside a sensible max is not."""
    if limit.attribute or not (possible := geometry.by_geometry(limit, v)):
        return False
    lower, upper, expected = limit.lower, limit.upper, geometry.expected(limit, v)
    if upper is not None and upper > geometry.GENEROUS * max(
        possible[1], geometry.FORCE_FACTOR * expected * (not possible[0])
    ):
        return True
    if not possible[0]:
        return False
    if lower is not None and lower < possible[0] / geometry.GENEROUS and not (lower == 0 and upper is not None):
        return True
    lowest, highest = (expected / _FAR_APART, expected * _FAR_APART) if expected else possible
    return (upper is not None and upper < max(lowest, possible[0])) or (lower is not None and lower > highest)


#: Words what follows from an answer, for a characteristic's name and the limits that it would have.
_Effect = Callable[[str, str], Message]


def _as_deviations(name: str, limits: str) -> Message:
    return Message(
        "effect.limits-are-deviations",
        "They are deviations from the nominal value, and {name} is judged by {limits}.",
        name=name,
        limits=limits,
    )


def _in_unit(symbol: str, name: str, limits: str) -> Message:
    return Message(
        "effect.limits-in-unit",
        "They are in {unit}, and {name} is judged by {limits}.",
        unit=spoken(symbol),
        name=name,
        limits=limits,
    )


def _with_the_point_moved(name: str, limits: str) -> Message:
    return Message(
        "effect.limit-slipped", "The decimal point slipped, and {name} is judged by {limits}.", name=name, limits=limits
    )


def _readings_of(item: Characteristic, limit: Limit, v: Nominal) -> Iterator[tuple[str, _Effect, dict[str, Decimal]]]:
    """Each other way to read the figures: the answer, what it says, and the figures that it gives."""
    given = {key: getattr(item, key) for key in item.given(*_KEYS)}
    if nominal := item.nominal or exact(limit.drawn.from_ours(geometry.expected(limit, v))):
        ends = {
            key: nominal + (abs(x) if key == "max" else -abs(x)) for key, x in given.items() if key in ("min", "max")
        }
        ends = {key: x for key, x in ends.items() if abs(given[key]) < nominal / geometry.SIZE_FACTOR}
        signed = {key: nominal + given[key] for key in ends} if len(ends) == 2 else ends
        yield "deviation", _as_deviations, {k: round(x, 3) for k, x in signed.items()}
    base = parse_unit(limit.unit)
    for unit in filter(None, map(parse_unit, USUAL_UNITS[base.dimension] if base and not limit.drawn.is_angle else ())):
        if (factor := exact(unit.factor / limit.drawn_size)) != 1:
            yield unit.symbol, partial(_in_unit, unit.symbol), {k: round(x * factor, 3) for k, x in given.items()}
    for key, value in given.items():
        for places in (-1, 1, -2, 2):
            yield f"{key}-{figure(value.scaleb(places), 12)}", _with_the_point_moved, {key: value.scaleb(places)}


def _as_figures(item: Characteristic, limit: Limit) -> Characteristic:
    """With min and max in place of the drawing's notation."""
    if not item.limits:
        return item
    ends = (None if x is None else exact(x).normalize() + 0 for x in limit.as_drawn().tolerance_limits)
    return item.model_copy(update={"limits": None, "nominal": None, **dict(zip(("min", "max"), ends, strict=True))})


def _remedies(part: Part, limit: Limit, v: Nominal) -> dict[str, tuple[Message, Characteristic]]:
    item, found = _as_figures(part.characteristics[limit.name], limit), {}
    expected = geometry.expected(limit, v)
    for answer, meaning, figures in _readings_of(item, limit, v):
        other = item.model_copy(update=figures)
        try:
            built = LimitBuilder(standard_of(part), limit.name, other).build()
        except CharacteristicError:
            continue
        takes_it_in = not expected or (built.lower or 0) <= expected <= (built.upper or expected)
        if takes_it_in and not is_impossible(built, v) and (expected or answer.startswith(_KEYS)):
            found[answer] = (meaning(limit.name, built.stated()), other)
    return found


def _must_be_corrected(name: str) -> Message:
    return Message(
        "effect.part-is-wrong",
        "The part file is wrong and must be corrected. Until then {name} is not judged.",
        name=name,
    )


def _kept_under(part: Part, figures: str) -> str:
    """Give the words under which an answer is kept. They hold for these figures in this revision."""
    return f"{figures}, rev. {part.revision}" if part.revision else figures


def ask_about_slip(part: Part, slip: Slip, inquiry: Inquiry) -> Reply:
    """Ask whether figures that look like a slip are the drawing's."""
    answers = {
        WRONG: _must_be_corrected(some(slip.names)),
        AS_WRITTEN: Message("effect.no-slip", "The drawing does say so, and lots are judged by it."),
    }
    question = Question(
        DRAWING,
        slip.key,
        slip.text,
        answers,
        unchanged=[AS_WRITTEN],
        header=_kept_under(part, slip.figures),
        keepable=[AS_WRITTEN],
        place=slip.figures,
    )
    return inquiry.ask(part.where, "", question)


def settle(part: Part, limits: dict[str, Limit], inquiry: Inquiry) -> Settled:
    """The part as the answers have it. While a doubt is open, its figures stay as they are written."""
    v, items, open_, wrong = part.nominal, dict(part.characteristics), [], []
    possible = dict(limits)
    for name, limit in limits.items():
        if v is None or not (keys := items[name].given("limits", *_KEYS)) or not is_impossible(limit, v):
            continue
        del possible[name]
        remedies, expected = _remedies(part, limit, v), geometry.expected(limit, v)
        answers = {answer: effect for answer, (effect, _) in remedies.items()}
        answers[WRONG] = _must_be_corrected(name)
        if min(x for x in (limit.lower, limit.upper) if x is not None) > 0:
            answers[AS_WRITTEN] = Message(
                "effect.drawing-says-so",
                "The drawing does say so, and {name} is judged by {limits}.",
                name=name,
                limits=limit.stated(),
            )
        written = ", ".join(f"{key} = {getattr(items[name], key)}" for key in keys)
        if expected:
            text = Message(
                "question.drawing",
                'The part file gives {name} as "{written}", but the spring\'s dimensions give about {size}: what is '
                "meant?",
                name=name,
                written=written,
                size=limit.drawn.say(expected, 4),
            )
        else:
            text = Message(
                "question.drawing-unlike",
                'The part file gives {name} as "{written}", but the spring\'s dimensions allow nothing like that: '
                "what is meant?",
                name=name,
                written=written,
            )
        header = _kept_under(part, figures_of(limit))
        keepable = [answer for answer in answers if answer != WRONG]
        question = Question(DRAWING, f"characteristics.{name}", text, answers, header=header, keepable=keepable)
        reply = inquiry.ask(part.where, "", question)
        if reply.open:
            open_.append(name)
        elif reply.answer == WRONG:
            wrong.append(name)
        elif reply.answer in remedies:
            items[name] = remedies[reply.answer][1]
    for slip in slips_in(part, possible) if part.spring else slips_between(possible):
        reply = ask_about_slip(part, slip, inquiry)
        if reply.open and slip.may_reject_wrongly:
            open_ += slip.names
        elif reply == (WRONG, False):
            wrong += slip.names
    changed = items != part.characteristics
    return Settled(part.model_copy(update={"characteristics": items}) if changed else part, open_, wrong)
