"""What the operator is asked while the spring is still on the rig."""

from dataclasses import dataclass

import numpy as np

from springqc.base.messages import Message, sentences
from springqc.base.units import parse_unit, spoken
from springqc.measurements.curves.tested import Tested
from springqc.measurements.scrutiny import curves
from springqc.measurements.scrutiny.scale import remedies_for, why_impossible
from springqc.rig.guide import Guide
from springqc.rig.replies import either
from springqc.worksheet.journal import JournalLine

KEEP = "keep"


@dataclass(frozen=True)
class Held:
    question: Message
    #: What goes on record, by the word that the operator types.
    ways: dict[str, JournalLine]


def odd_reading(entry: JournalLine, procedure: Guide, typed: bool) -> Held | None:
    """Ask about a value that no such spring gives, as with no load, or with kgf that is read as N."""
    if not (names := procedure.implausible(entry.values)):
        return _negative_difference(entry, procedure, typed)
    target = procedure.targets[names[0]]
    value = float(entry.values[names[0]])
    units = [
        word
        for word in remedies_for(np.array([value]), target, target.drawn.symbol if typed else target.unit, True)
        if parse_unit(word)
    ]
    odd = Message(
        "rig.odd-reading",
        "Spring {spring}: {name} reads {value}, {why}.",
        spring=entry.spring,
        name=target.name,
        value=target.drawn.say(value),
        why=why_impossible(target),
    )
    hint = ""
    if units:
        fitting = either([spoken(unit) for unit in units])
        hint = Message("rig.other-unit", "It would fit if it were in {units}; check the unit.", units=fitting)
    return _again_or_keep(sentences(odd, hint), entry, typed)


def _negative_difference(entry: JournalLine, procedure: Guide, typed: bool) -> Held | None:
    """Ask about a spring that is taller after its scragging than before."""
    differences = procedure.differences_with(entry)
    if not (names := procedure.negative(differences)):
        return None
    limit = procedure.limits.characteristics[names[0]]
    first, second = limit.difference or ("", "")
    odd = Message(
        "rig.negative-difference",
        "Spring {spring}: {name} would be {value}, since {second} is more than {first}.",
        spring=entry.spring,
        name=limit.name,
        value=limit.drawn.say(differences[limit.name]),
        first=first,
        second=second,
    )
    return _again_or_keep(odd, entry, typed)


def _again_or_keep(odd: Message, entry: JournalLine, typed: bool) -> Held:
    if typed:
        again = Message(
            "rig.type-again", "Type the value again, or type {keep} if the spring really gives that.", keep=KEEP
        )
    else:
        again = Message(
            "rig.measure-again",
            "Press Enter to measure again, or type {keep} if the spring really gives that.",
            keep=KEEP,
        )
    return Held(sentences(odd, again), {KEEP: entry.model_copy(update={"kept": True})})


def odd_stroke(spring: Tested, entry: JournalLine) -> Held | None:
    """Ask about a force that collapsed, a later stroke that was weaker, or a line that bends."""
    rules = (curves.force_collapses, curves.later_stroke_is_weaker, curves.line_bends)
    if not (finding := next(filter(None, (rule(spring) for rule in rules)), None)):
        return None
    finding.ways["nonconforming"].follow(spring)
    sound = entry.model_copy(update={"values": spring.values()[0], "kept": True})
    ways = {"nok": sound.model_copy(update={"fault": spring.fault})}
    odd = Message("rig.odd-stroke", "Spring {spring}: {finding}", spring=entry.spring, finding=finding.text)
    if "progressive" in finding.ways:
        ways[KEEP] = sound
        todo = Message(
            "rig.fail-keep-or-repeat",
            "Type NOK to count it as nonconforming, {keep} if the drawing means its line to bend, or press Enter and "
            "test it again.",
            keep=KEEP,
        )
    else:
        todo = Message("rig.fail-or-repeat", "Type NOK to count it as nonconforming, or press Enter and test it again.")
    return Held(sentences(odd, todo), ways)
