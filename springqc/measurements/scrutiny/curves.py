"""What a spring's curve shows besides its rate. Each rule looks at one spring, and gives its finding or None."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from springqc.base import actions
from springqc.base.errors import some
from springqc.base.messages import Message, sentences
from springqc.base.rounding import figure
from springqc.base.units import USUAL_UNITS
from springqc.doubts import BROKEN, Asking, Inquiry, Question, among, quoted
from springqc.measurements.curves.stroke import Fit, Stroke, fit_band, line, noise
from springqc.measurements.curves.tested import Tested
from springqc.measurements.scrutiny.scale import impossible_fault, why_impossible
from springqc.measurements.values.numbers import unit_factor

#: Below this share of a full load, a spring is still settling on the plates.
_SEATED = 0.1
#: Friction and settling take less than this share off the force while the travel goes on.
_SLIP = 0.05
#: A force that falls below this share of what it was has collapsed.
_COLLAPSED = 0.5
#: Within this share of the stroke after a turn, a sound spring keeps the second share of its force.
_TURN, _HYSTERESIS = 0.08, 0.8
#: The travel goes on if it gains this share of the stroke. Less may be a hold or a turn.
_ONWARD = 0.005
#: A fall in fewer samples than this, after which the line goes on, is a glitch.
_LASTING = 3
#: Successive strokes of a scragged spring agree within the first share. Beyond the second, something has changed.
_REPEATS, _WEAKER = 0.01, 0.05
#: A scragging may take the first share off the force. After three, a spring loses less than the second in a stroke.
_SETS, _STILL_SETTING = 0.15, 0.025
#: Strokes are compared at this share of the shortest one's travel.
_COMPARED_AT = 0.8
#: A force that does not rise over this share of the stroke is not the spring's.
_CLIPPED = 0.03
#: A rate from less than this share of the band says too little.
_ENOUGH_OF_THE_BAND = 0.25
#: Between the thirds of the band, a cylindrical spring's rate changes by less than the first factor. The second is
#: asked about even where each third would conform.
_BENT, _SHARPLY_BENT = 1.1, 1.25
#: A zero that is off by this share of Fn shifts the band, and so bears even on the rate.
_SHIFTS_THE_BAND = 0.03
#: Ends that are not quite parallel meet the plate up to this share of the free length apart.
_SEATING = 0.01
#: A test reaches at least this share of Fn. A curve that does not, and has no unit, is in a larger one.
_LEAST_PEAK = 0.3
#: Where the solid force is not known, a scragging may go to this many times the highest test force.
_SCRAGGED = 3


@dataclass(frozen=True)
class Way:
    """An answer: what follows from it, in words and in deed."""

    effect: Message
    follow: Callable[[Tested], None]


@dataclass(frozen=True)
class Finding:
    kind: str
    #: Follows "In the curve of s1,".
    text: Message
    #: The likelier first.
    ways: dict[str, Way]
    unchanged: tuple[str, ...] = ()


def _leave(_: Tested) -> None:
    pass


def _withdraw(spring: Tested) -> None:
    spring.withdrawn = True


RETEST = {
    "retest": Way(
        Message(
            "effect.retest-curve", "The test went wrong. The curve gives no readings, and the spring is tested again."
        ),
        _withdraw,
    )
}
_LOST_FORCE = Message("fault.lost-force", "it lost force from one stroke to the next")


def _condemned(why: Message) -> dict[str, Way]:
    effect = Message("effect.condemned", "The spring is nonconforming: {why}.", why=why)
    return {"nonconforming": Way(effect, lambda spring: setattr(spring, "fault", why))}


def _assumes_the_force(note: Message) -> bool:
    return note.code == "curve.unit-assumed" and actions.FORCE_UNIT.code in (remedy.code for remedy in note.remedies)


def force_without_unit(spring: Tested) -> Finding | None:
    """The column "Load" states no unit and ends at 21.8, where the spring needs 24500 N."""
    working = spring.basis.working
    peak = float(np.abs(spring.curve.force).max(initial=0))
    if working is None or not working.full_load or not spring.curve.unit_assumed or not peak:
        return None
    least = _LEAST_PEAK * working.full_load
    most = working.ceiling if working.is_straight and working.ceiling else _SCRAGGED * working.full_load
    if least < peak < 2 * most:
        return None

    def converting(symbol: str, factor: float) -> Way:
        def follow(each: Tested) -> None:
            notes = [note for note in each.curve.notes if not _assumes_the_force(note)]
            notes.append(Message("curve.force-unit", "The force is in {unit}.", unit=symbol))
            each.read_again(replace(each.curve, force=each.curve.force * factor, notes=notes))

        return Way(Message("effect.force-unit", "The force is in {unit}, and is converted to N.", unit=symbol), follow)

    factors = {symbol: unit_factor(symbol, "N") or 1 for symbol in USUAL_UNITS["force"]}
    ways = {x: converting(x, f) for x, f in factors.items() if least < peak * f < most}
    if not ways:
        return None
    ways["N"] = Way(Message("effect.force-as-it-stands", "The force is in N, as it stands."), _leave)
    text = Message(
        "finding.unit",
        "the column {header} states no unit and ends at {peak}: which is it in?",
        header=quoted(spring.curve.force_column),
        peak=figure(peak, 4),
    )
    return Finding("unit", text, ways, ("N",))


def _fall(loading: Stroke, full_load: float) -> tuple[float, float, bool] | None:
    """From and to which force it falls, and whether it stays down while the travel goes on."""
    x, force = loading.x, loading.force
    if len(x) < _LASTING:
        return None
    # One high sample must not make a fall of those after it.
    peak = np.maximum.accumulate(np.minimum(force, np.append(force[1:], force[-1])))
    peak = np.maximum(peak, np.maximum.accumulate(np.minimum(force, np.insert(force[:-1], 0, force[0]))))
    if not (low := (force < (1 - _SLIP) * peak - _REPEATS * full_load) & (peak > _SEATED * full_load)).any():
        return None
    reach, span = np.maximum.accumulate(x), float(np.ptp(x))
    at_peak = x[np.maximum.accumulate(np.where(force >= peak, np.arange(len(x)), 0))]
    onward = x > at_peak + _ONWARD * span
    # At a hold or a turn, the force is compared with the line a little before it, which leaves out a hard stop.
    held = (x >= reach - _TURN * span) & (force < _HYSTERESIS * np.interp(x - 6 * _ONWARD * span, reach, peak))
    fallen = low & (onward | held) & (peak - force > 8 * loading.scatter)
    top = int(np.flatnonzero(x >= reach[-1] - _ONWARD * span)[-1])
    runs = np.convolve(fallen, np.ones(_LASTING), "valid") == _LASTING
    if not runs.any() and not fallen[top]:
        return None
    first = int(runs.argmax()) if runs.any() else top
    lowest = float(force[first:][fallen[first:]].min())
    return float(peak[first]), lowest, bool(runs.any() and onward[top] and force[top] < _COLLAPSED * peak[top])


def _mend(spring: Tested) -> None:
    stroke = spring.stroke
    keep = stroke.force >= np.maximum.accumulate(stroke.force) - 4 * stroke.scatter
    spring.stroke = replace(stroke, x=stroke.x[keep], force=stroke.force[keep], fit=None)
    if stroke.fit and spring.basis.band:
        fit_band(spring.stroke, spring.basis.band)


def force_collapses(spring: Tested) -> Finding | None:
    """The force falls from 18.5 kN to 0.4 kN while the plates go on closing, in the test stroke or in a scragging."""
    loadings = spring.stroke.loadings
    for number, loading in enumerate(loadings, 1):
        if fall := _fall(loading, spring.full_load):
            high, low, stays_down = fall
            before = figure(high, 3)
            after = figure(low, 3)
            ways = (
                _condemned(
                    Message(
                        "fault.broke",
                        "it broke, as the force falls from {high} N to {low} N under load",
                        high=before,
                        low=after,
                    )
                )
                | RETEST
            )
            if stays_down and not any(later.force.max() >= high for later in loadings[number:]):
                text = Message(
                    "finding.broke",
                    "the force falls from {high} N to {low} N under load and stays there: did the spring break?",
                    high=before,
                    low=after,
                )
                return Finding(BROKEN, text, ways)
            ways["disturbance"] = Way(
                Message("effect.disturbance", "The rig slipped or the signal dropped out. Those samples are left out."),
                _mend,
            )
            text = Message(
                "finding.fall",
                "the force falls from {high} N to {low} N under load: did the spring break?",
                high=before,
                low=after,
            )
            return Finding("curve", text, ways)
    return None


def _shortfall(stroke: Stroke, later: Stroke, full_load: float) -> tuple[float, float] | None:
    """What the later stroke bears at its end, and what the earlier bore there."""
    end = min(float(later.x.max()), float(stroke.x.max()))
    now, before = later.force_at(end), stroke.force_at(end)
    now = float(np.interp(end, later.x, later.force)) if now is None else now
    if before is None or before < _SEATED * full_load or before - now < max(_REPEATS * before, 4 * later.scatter):
        return None
    return now, before


def _last_stroke_alone(spring: Tested) -> None:
    earlier, band = spring.stroke, spring.basis.band
    note = Message("curve.last-stroke-stands", "The last stroke stands for the spring.")
    last = spring.stroke = replace(earlier.later[-1], notes=[*earlier.notes, note])
    if band and (top := min(band[1], float(last.force.max()))) - band[0] >= _ENOUGH_OF_THE_BAND * (band[1] - band[0]):
        fit_band(last, (band[0], top))


def later_stroke_is_weaker(spring: Tested) -> Finding | None:
    """The first stroke reaches 21800 N at 100 mm, and the last only 16000 N, too little to span the band."""
    stroke, targets = spring.stroke, spring.basis.targets
    found = [x for later in stroke.later if len(later.x) and (x := _shortfall(stroke, later, spring.full_load))]
    if not found:
        return None
    now, before = min(found, key=lambda forces: forces[0] / forces[1])
    values = {name: value for name, value in spring.values()[0].items() if name == "R" or targets[name].is_force}
    would_fail = any(targets[name].fails(np.array([value * now / before]))[0] for name, value in values.items())
    if now > (1 - _WEAKER) * before and not would_fail:
        return None
    last = {
        "last": Way(
            Message("effect.last-stroke", "All readings come from the last stroke, as far as it reaches."),
            _last_stroke_alone,
        )
    }
    text = Message(
        "finding.weaker",
        "a later stroke bears {now} N where an earlier one bore {before} N: what happened?",
        now=figure(now, 4),
        before=figure(before, 4),
    )
    return Finding("curve", text, last | _condemned(_LOST_FORCE) | RETEST)


def strokes_disagree(spring: Tested) -> Finding | None:
    """The spring goes on losing force after its scraggings, or one stroke between two others is far weaker."""
    loadings = [x for x in spring.stroke.loadings if x.force.max() > _SEATED * spring.full_load or len(x.x) > _LASTING]
    if len(loadings) < 2 or spring.stroke.later:
        return None
    # Short of the shortest stroke's end, where a hard stop would hide the spring.
    first, last = min(float(x.x[0]) for x in loadings), min(float(x.x.max()) for x in loadings)
    at = first + _COMPARED_AT * (last - first)
    forces = [float(np.interp(at, np.maximum.accumulate(x.x), x.force)) for x in loadings]
    if max(forces) < _SEATED * spring.full_load:
        return None
    losses = [1 - later / earlier for earlier, later in pairwise(np.maximum(forces, 1e-9))]
    unsettled = len(losses) > 2 and (losses[-1] > _WEAKER or min(losses[-2:]) > _STILL_SETTING)
    if not unsettled and losses[-1] <= _SETS and min(forces) >= (1 - 2 * _SETS) * forces[-1]:
        return None
    last_one = {
        "last": Way(Message("effect.settled", "The spring has only settled. The last stroke stands for it."), _leave)
    }
    text = Message(
        "finding.strokes-disagree",
        "the strokes bear {forces} N at the same travel: is the spring sound?",
        forces=some([figure(x, 4) for x in forces[-6:]]),
    )
    return Finding("curve", text, last_one | _condemned(_LOST_FORCE) | RETEST, ("last",))


def force_is_clipped(spring: Tested) -> Finding | None:
    """The force stays at 54 N while the travel goes on, as a load cell at the end of its range shows it."""
    stroke, targets = spring.stroke, spring.basis.targets
    if len(stroke.x) < 2 * _LASTING:
        return None
    top = float(stroke.force.max())
    flat = stroke.x[stroke.force >= top - max(4 * stroke.scatter, 1e-4 * top)]
    if len(flat) < _LASTING or np.ptp(flat) < _CLIPPED * np.ptp(stroke.x):
        return None
    if not any(x > (1 - _REPEATS) * top for name, x in spring.values()[0].items() if targets[name].is_force):
        return None
    text = Message(
        "finding.clipped",
        "the force stays at {force} N while the travel goes on: was the load cell at the end of its range?",
        force=figure(top, 4),
    )
    return Finding("curve", text, RETEST | _condemned(Message("fault.yielded", "it yielded under load")))


def _rates_along(stroke: Stroke, band: tuple[float, float]) -> list[tuple[float, float]]:
    """The rate in each third of the band, or in each half of it, with the error of each."""
    inside = np.flatnonzero((stroke.force >= band[0]) & (stroke.force <= band[1]))
    x, force = (values[inside[0] : inside[-1] + 1] for values in (stroke.x, stroke.force))
    pieces, scatter, found = 3 if len(x) >= 7 else 2, noise(force) if len(x) >= 12 else 0, []
    for i in range(pieces):
        own = slice(i * (len(x) - 1) // pieces, (i + 1) * (len(x) - 1) // pieces + 1)
        if spread := float(x[own].std()):
            found.append((line(x[own], force[own])[0], scatter / (spread * len(x[own]) ** 0.5)))
    return found


def line_bends(spring: Tested) -> Finding | None:
    """190 N/mm low in the band and 420 N/mm high in it, where coils touch, would average to a passing rate."""
    fit: Fit | None = spring.stroke.fit
    rate, band = spring.basis.targets.get("R"), spring.basis.band
    if not fit or not band or spring.stroke.may_bend:
        return None
    if spring.basis.working and (not rate or rate.fails(np.array([fit.rate]))[0]):
        return None
    if len(rates := _rates_along(spring.stroke, band)) < 2:
        return None
    (low, low_error), (high, high_error) = min(rates), max(rates)
    partly_out = rate is not None and rate.fails(np.array([low, high])).any()
    if high - 4 * high_error <= (_BENT if partly_out else _SHARPLY_BENT) * (low + 4 * low_error):
        return None
    by_design = {
        "progressive": Way(
            Message("effect.progressive", "The drawing means the line to bend. The mean rate over the band is judged."),
            _leave,
        )
    }
    text = Message(
        "finding.bends",
        "the line bends inside the band, from {first} to {last} N/mm around a mean of {mean}: is the spring faulty?",
        first=figure(rates[0][0], 3),
        last=figure(rates[-1][0], 3),
        mean=figure(fit.rate, 4),
    )
    return Finding(
        "curve", text, RETEST | _condemned(Message("fault.bends", "its line bends inside the band")) | by_design
    )


def _tare(spring: Tested) -> None:
    level, force = spring.stroke.untared(spring.full_load) or 0, spring.curve.force
    zeroed = force + (level if -force.min() > force.max() else -level)
    note = Message("curve.tared", "{force} N before contact was taken off every force.", force=figure(level, 3))
    notes = [*spring.curve.notes, note]
    spring.read_again(replace(spring.curve, force=zeroed, notes=notes))


def zero_is_off(spring: Tested) -> Finding | None:
    """The load cell reads 1000 N before the plates meet the spring."""
    stroke, full_load = spring.stroke, spring.full_load
    if (level := stroke.untared(full_load)) is None:
        return None
    points = [x.point for x in spring.basis.targets.values() if x.point]
    if abs(level) < _SHIFTS_THE_BAND * full_load and not any(stroke.absolute or x.by == "deflection" for x in points):
        return None
    rate_only = Message(
        "effect.rate-only", "Forces and lengths are not taken from the curve, and only its rate is judged."
    )
    tare = Message("effect.tare", "The load cell was not zeroed. That force is taken off every reading.")
    text = Message("finding.zero", "the force is {force} N before contact: was the zero off?", force=figure(level, 3))
    return Finding("curve", text, {"rate-only": Way(rate_only, _leave), "tare": Way(tare, _tare)} | RETEST)


def _free_lengths(stroke: Stroke, full_load: float) -> list[float]:
    """Where the spring first bears, and where its line would reach no force."""
    loaded = np.flatnonzero(stroke.force > _SEATED * full_load)
    lower = loaded[: max(2, len(loaded) // 3)]
    slope, offset = line(stroke.x[lower], stroke.force[lower])
    contact = stroke.contact(full_load)
    return [-x for x in (contact, -offset / slope if slope > 0 else None) if x is not None]


def from_the_free_length(spring: Tested) -> None:
    """Count a curve's lengths from the free length that a sheet gives."""
    shift = (spring.gauged or 0) - _free_lengths(spring.stroke, spring.full_load)[0]
    for stroke in (spring.stroke, *spring.stroke.later):
        stroke.x = stroke.x - shift
    spring.shift += shift


def free_length_disagrees(spring: Tested) -> Finding | None:
    """A sheet gives L0 as 383, but by --start-length 370 the spring begins to bear at 370."""
    stroke = spring.stroke
    if spring.gauged is None or not stroke.absolute or stroke.untared(spring.full_load) is not None:
        return None
    found = _free_lengths(stroke, spring.full_load)
    slack = _SEATING * spring.gauged
    if not found or min(found) - slack <= spring.gauged <= max(found) + slack:
        return None
    ways = {
        "free-length": Way(
            Message("effect.free-length", "The sheet is right. The curve's lengths are counted from that free length."),
            from_the_free_length,
        ),
        "start-length": Way(
            Message(
                "effect.start-length",
                "The curve's lengths are right. Its own free length is judged, in place of the sheet's.",
            ),
            lambda each: setattr(each, "own_length", True),
        ),
    }
    text = Message(
        "finding.free-length",
        "the spring begins to bear at a length of {found} mm, but its free length was measured as {gauged} mm: which "
        "is right?",
        found=figure(found[0], 4),
        gauged=figure(spring.gauged),
    )
    return Finding("curve", text, ways | RETEST)


def impossible_values(spring: Tested) -> Finding | None:
    """The curve gives a force or a length that no spring of this drawing has."""
    targets, values = spring.basis.targets, spring.values()[0]
    for name, value in values.items():
        if targets[name].impossible(np.array([value]))[0]:
            text = Message(
                "finding.impossible",
                "{name} is {value}, {but}: what was measured?",
                name=name,
                value=targets[name].drawn.say(value, 4),
                but=why_impossible(targets[name]),
            )
            return Finding("scale", text, RETEST | _condemned(impossible_fault(name)))
    return None


RULES = (
    force_without_unit, force_collapses, later_stroke_is_weaker, strokes_disagree, force_is_clipped,
    zero_is_off, free_length_disagrees, line_bends, impossible_values,
)  # fmt: skip


def clear(spring: Tested) -> None:
    """Applies the rules ahead of `scrutinise`, perhaps on another core. What they find is left to be asked there."""
    spring.read_again(spring.curve)
    spring.cleared = spring.values()
    if spring.basis.gives_readings and any(rule(spring) for rule in RULES):
        spring.cleared = None


def scrutinise(springs: Sequence[Tested], inquiry: Inquiry) -> None:
    """Ask about what the rules find. Springs with the same finding share a question."""
    for rule in RULES:
        alike: dict[tuple[str, ...], list[tuple[Tested, Finding]]] = {}
        for spring in springs:
            settled = spring.withdrawn or spring.dropped or spring.fault or not spring.basis.gives_readings
            if not settled and not spring.is_clear and (finding := rule(spring)):
                alike.setdefault((finding.kind, *finding.ways), []).append((spring, finding))
        for cases in alike.values():
            for found, reply in inquiry.ask_each(cases, _asking):
                for spring, finding in found:
                    finding.ways[reply.answer].follow(spring)
                    # A spring that plainly broke rejects the lot without an answer.
                    spring.doubted |= reply.open and finding.kind != BROKEN


def _asking(found: Sequence[tuple[Tested, Finding]]) -> Asking:
    first, finding = found[0]
    springs = [spring for spring, _ in found]
    text = Message("question.curve", "In the curve of {name}, {finding}", name=quoted(first.name), finding=finding.text)
    cells = ""
    if others := [spring.name for spring in springs[1:]]:
        text = sentences(text, Message("curve.others-too", "The same goes for {names}.", names=some(others)))
    elif first.curve.number:
        cells = Message("cells.curve", "curve {number}", number=first.curve.number)
    effects = {answer: way.effect for answer, way in finding.ways.items()}
    is_unit = finding.kind == "unit"
    question = Question(
        finding.kind,
        cells,
        text,
        effects,
        unchanged=finding.unchanged,
        header=first.curve.force_column,
        keepable=effects if is_unit else (),
        place=finding.text,
        shared=tuple(sorted({spring.curve.force_column for spring in springs})) if is_unit else (),
    )
    digest = "".join(sorted(spring.digest for spring in springs))
    return Asking(among([spring.curve.place for spring in springs]), digest, question)
