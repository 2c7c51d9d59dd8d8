"""A verdict is no better than its gauge: what the lot's instruments give reason to ask or to warn of."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.base.units import parse_unit
from springqc.doubts import Inquiry, Question, quoted
from springqc.measurements.provenance import UNNAMED, Instrument
from springqc.measurements.readings import Cover, Readings
from springqc.tolerances import Limit, Limits

#: The usual rule: an instrument shows at least ten steps across the tolerance.
_STEPS = 10
WHERE = Message("source.instruments", "the instruments")


def _is_of_force(symbol: str) -> bool:
    unit = parse_unit(symbol)
    return unit is not None and unit.dimension in ("force", "rate")


def resting_on_force(limits: Limits) -> list[str]:
    """Name the readings that a load tester gives or sets: the forces, the rate, and the lengths under a force."""
    listed = [name for name, limit in limits.characteristics.items() if limit.point or _is_of_force(limit.unit)]
    names = [*limits.rate_from, *listed]
    for name, limit in limits.characteristics.items():
        if limit.difference and not {name, *limit.difference}.isdisjoint(listed):
            names += [name, *limit.difference]
    return list(dict.fromkeys(names))


def _measured_by(item: Instrument, limits: Limits) -> list[str] | None:
    """By its unit. None where nothing is known of it, so that it may have measured anything."""
    if not item.unit:
        return None
    if item.unit == "N":
        return resting_on_force(limits)
    own = [limit for limit in limits.characteristics.values() if limit.unit == item.unit]
    return [name for limit in own for name in (limit.name, *(limit.difference or ()))]


def uncalibrated(readings: Readings, in_passing: Collection[str], limits: Limits, inquiry: Inquiry) -> Readings:
    """The calibration of G-7 was due in March, and it measured the lot in May. A rejection stands all the same."""
    for item in [x for x in readings.instruments if x.overdue or x.unfit]:
        why = item.unfit or Message("words.was-due", "its calibration was due on {day}", day=item.calibration_due or "")
        answers = {
            "remeasure": Message(
                "effect.remeasure-unfit",
                "Its readings count as not measured, and are taken again with an instrument that is fit.",
            ),
            "checked": Message(
                "effect.checked-since",
                "It has been checked since, and reads true. The readings stand, and the certificate says so.",
            ),
        }
        if item.id in in_passing:
            answers["not-used"] = Message(
                "effect.not-used", "It did not measure this lot. The file means something else by that name."
            )
        if item.id == UNNAMED:
            text = Message(
                "question.unnamed-uncalibrated", "The instrument was used, but {why}: do its readings stand?", why=why
            )
        else:
            text = Message(
                "question.uncalibrated",
                "The instrument {id} was used, but {why}: do its readings stand?",
                id=quoted(item.id),
                why=why,
            )
        reply = inquiry.ask(WHERE, "", Question("instrument", "", text, answers, "checked"))
        if not reply.open and reply.answer != "checked":
            rest = readings.blanked([Cover(None, _measured_by(item, limits))] if reply.answer == "remeasure" else [])
            readings = replace(rest, instruments=[x for x in rest.instruments if x != item])
    return readings


def beyond_range(readings: Readings, limits: Limits, inquiry: Inquiry) -> Readings:
    """F1 is 13000 N, and the only force gauge that the lot names goes to 10000 N."""
    for name, limit in limits.characteristics.items():
        own = [x for x in readings.instruments if x.unit and x.unit == limit.unit]
        ranges, values = [x.range for x in own if x.range], readings.column(name)
        if not own or len(ranges) < len(own):
            continue
        if not (beyond := np.all([(values < low) | (values > high) for low, high in ranges], axis=0)).any():
            continue
        spans = some([_range_of(item.id, item.range, limit) for item in own if item.range])
        answers = {
            "remeasure": Message(
                "effect.remeasure-in-range",
                "These readings count as not measured, and are taken again with an instrument that has the range.",
            ),
            "another-instrument": Message(
                "effect.another-instrument",
                "{name} was measured with another instrument, and the readings stand.",
                name=name,
            ),
        }
        shown = quoted(figure(limit.drawn.from_ours(x)) for x in values[beyond][:5])
        text = Message(
            "question.beyond-range",
            "{name} is {values}, beyond the range of {ranges}: do these readings stand?",
            name=name,
            values=shown,
            ranges=spans,
        )
        question = Question("instrument", name, text, answers, "another-instrument", place=(name, spans))
        reply, cover = inquiry.ask(WHERE, "", question), Cover(readings.ids[beyond], [name])
        if reply.open:
            readings = readings.doubting(cover)
        elif reply.answer == "remeasure":
            readings = readings.blanked([cover])
    return readings


def _range_of(instrument: str, ends: tuple[float, float], limit: Limit) -> Message:
    low, high = map(limit.drawn.say, ends)
    return Message("words.range", "{id} ({low} to {high})", id=instrument, low=low, high=high)


def _tolerance(limit: Limit) -> float | None:
    """A lone upper limit on a lean is its tolerance. A lone limit on a size has none."""
    lower, upper = limit.tolerance_limits
    return None if upper is None else upper - lower if lower is not None else upper if limit.name != "Lc" else None


def _too_coarse_for(limit: Limit, readings: Readings) -> tuple[str, float] | None:
    """Give the id and the step of the finest instrument for a characteristic, if even that is too coarse."""
    own = [x for x in readings.instruments if x.unit and x.unit == limit.unit]
    finest = min(own, key=lambda x: x.resolution or 0, default=None)
    tolerance = _tolerance(limit)
    if not finest or not finest.resolution or not tolerance or np.isnan(readings.column(limit.name)).all():
        return None
    return (finest.id, finest.resolution) if finest.resolution * _STEPS > tolerance * (1 + 1e-9) else None


def too_coarse(readings: Readings, limits: Limits) -> list[Message]:
    """Warn of each characteristic whose instruments show too few steps across its tolerance."""
    return [
        Message(
            "instrument.too-coarse",
            "{id} reads in steps of {step}, which is more than a tenth of the tolerance on {name} "
            "({tolerance}); use a finer instrument.",
            id=coarse[0],
            step=limit.drawn.say(coarse[1]),
            name=name,
            tolerance=limit.drawn.say(_tolerance(limit) or 0),
        )
        for name, limit in limits.characteristics.items()
        if (coarse := _too_coarse_for(limit, readings))
    ]


def too_coarse_to_tell(readings: Readings, limits: Limits, inquiry: Inquiry) -> Readings:
    """The gauge reads in steps of 400 N and shows 14800 N, so the spring may well be above its limit of 14843 N."""
    for name, limit in limits.characteristics.items():
        if not (coarse := _too_coarse_for(limit, readings)):
            continue
        instrument, step = coarse
        values = readings.column(name)
        lower = -np.inf if limit.lower is None else limit.lower
        upper = np.inf if limit.upper is None else limit.upper
        margin = np.minimum(values - lower, upper - values)
        if not (unsure := (margin >= 0) & (margin < step / 2)).any():
            continue
        springs = readings.ids[unsure].tolist()
        text = Message(
            "question.too-coarse",
            "{id} reads in steps of {step}, so it cannot tell whether {name} of spring {springs} is within {limits}: "
            "do these readings stand?",
            id=instrument,
            step=limit.drawn.say(step),
            name=name,
            springs=some(springs),
            limits=limit.stated(),
        )
        answers = {
            "remeasure": Message(
                "effect.remeasure-finer",
                "These readings count as not measured, and are taken again with a finer instrument.",
            ),
            "confirmed": Message("effect.confirmed-finer", "A finer instrument has confirmed them, and they stand."),
        }
        question = Question("instrument", name, text, answers, "confirmed", place=(name, instrument, *springs))
        if inquiry.ask(WHERE, "", question).answer == "remeasure":
            readings = readings.blanked([Cover(springs, [name])])
    return readings
