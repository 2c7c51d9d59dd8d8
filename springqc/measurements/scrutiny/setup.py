"""A start length or a frame stiffness that the lot's curves speak against. Each is one question for the whole lot."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.doubts import Inquiry, Question, among
from springqc.measurements.curves.tested import Tested
from springqc.measurements.scrutiny.curves import from_the_free_length

#: A testing machine is built to yield far less than this share of the spring's travel.
_YIELDING = 0.05
#: A force that rises within this share of the free length from zero travel rises from zero. Real free lengths differ
#: by several times as much.
_AT_ZERO = 0.001
#: Above this share of its highest force, a curve has left the run-up before contact.
_LOADED = 0.1
_IN_KN = "kN/mm"

_NOT_MEASURED = Message(
    "curve.start-not-measured",
    "The force rises from zero travel on every curve, so the start length was not measured, and gives no L0.",
)


def _frame_share(spring: Tested, stiffness: float) -> float:
    """Give the share of the travel under load that the correction takes off."""
    curve = spring.curve
    force = np.abs(curve.force)
    travel = curve.travel if curve.length is None else curve.length
    loaded = force > _LOADED * force.max(initial=0)
    if not loaded.any() or not (span := float(np.ptp(travel[loaded]))):
        return 0
    return float(np.ptp(force[loaded])) / stiffness / span


def frame_yields(springs: Sequence[Tested], inquiry: Inquiry) -> None:
    """A frame stiffness of 20 N/mm takes 11 % off the travel of a spring of 2.25 N/mm. It was meant in kN/mm."""
    stiffness = springs[0].basis.options.frame_stiffness
    if not stiffness or (share := float(np.median([_frame_share(x, stiffness) for x in springs]))) <= _YIELDING:
        return
    text = Message(
        "question.frame-stiffness",
        "A frame stiffness of {stiffness} N/mm takes {percent} % off the travel, far more than a testing machine "
        "yields: which unit is it in?",
        stiffness=figure(stiffness),
        percent=figure(100 * share, 2),
    )
    answers = {
        _IN_KN: Message("effect.frame-in-kn", "The frame has {stiffness} kN/mm.", stiffness=figure(stiffness)),
        "N/mm": Message("effect.frame-as-given", "The frame was measured, and does yield so much."),
    }
    question = Question("setup", "", text, answers, place=("frame stiffness", figure(stiffness)))
    reply = inquiry.ask(among([spring.curve.place for spring in springs]), "", question)
    for spring in springs:
        spring.doubted |= reply.open
        if reply.answer == _IN_KN:
            options = replace(spring.basis.options, frame_stiffness=1000 * stiffness)
            spring.read_again(spring.curve, replace(spring.basis, options=options))


def _rises_from_zero(spring: Tested, start_length: float) -> bool:
    stroke = spring.stroke
    if spring.curve.length is not None or not stroke.absolute:
        return False
    contact = stroke.contact(spring.full_load)
    if contact is None:
        return False
    # The noise of the force blurs the point of contact.
    blur = 3 * stroke.scatter / stroke.fit.rate if stroke.fit else 0
    return abs(contact + spring.shift + start_length) <= _AT_ZERO * start_length + blur


def zeroed_on_contact(springs: Sequence[Tested], inquiry: Inquiry) -> None:
    """The tester zeroes its travel where it meets each spring, and the drawing's 60 mm is given as the start length."""
    basis = springs[0].basis
    start_length = basis.options.start_length
    if start_length is None or basis.working is None:
        return
    # One spring alone may have had its own free length entered.
    if len(springs) == 1 and start_length != basis.working.free_length:
        return
    standing = [x for x in springs if not (x.withdrawn or x.dropped or x.fault)]
    if not all(_rises_from_zero(spring, start_length) for spring in standing):
        return
    for spring in standing:
        if spring.gauged is not None and not spring.own_length:
            from_the_free_length(spring)
    ungauged = [spring for spring in standing if spring.gauged is None]
    for spring in ungauged:
        spring.withhold(["L0"], _NOT_MEASURED)
    names = [name for name, target in basis.targets.items() if target.point and target.point.by != "deflection"]
    # One spring may be just as long as its drawing says. Several are not.
    if ungauged and names and len({spring.curve.force.tobytes() for spring in standing}) > 1:
        _ask_about_lengths(ungauged, names, start_length, inquiry)


def _ask_about_lengths(springs: Sequence[Tested], names: list[str], start_length: float, inquiry: Inquiry) -> None:
    text = Message(
        "question.start-length",
        "The force rises from zero travel on every curve, as if each spring were just {length} mm long: does the "
        "machine zero its travel on contact?",
        length=figure(start_length),
    )
    answers = {
        "on-contact": Message(
            "effect.on-contact",
            "It does, so the lengths are not known. {names} is taken from a curve once a sheet gives that spring's L0.",
            names=some(names),
        ),
        "fixed": Message(
            "effect.fixed-start",
            "It does not. The plates stood {length} mm apart for every spring, and {names} is taken from the curves.",
            length=figure(start_length),
            names=some(names),
        ),
    }
    question = Question("setup", "", text, answers, "fixed", place=("start length", figure(start_length)))
    reply = inquiry.ask(among([spring.curve.place for spring in springs]), "", question)
    why = Message(
        "curve.lengths-unknown",
        "{names} is not taken from the curve, whose travel counts from contact; give L0 on a sheet.",
        names=some(names),
    )
    for spring in springs:
        spring.doubted |= reply.open
        if reply.answer == "on-contact":
            spring.withhold(names, why)
