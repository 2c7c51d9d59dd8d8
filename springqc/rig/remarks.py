"""What a station tells its operator about the plan, the step, a reading and a spring."""

from typing import Literal, NamedTuple

from springqc.base.errors import count
from springqc.base.messages import Message
from springqc.base.units import spoken
from springqc.inspection.result import Inspection
from springqc.inspection.verdict_line import verdict_line
from springqc.measurements.targets import Target
from springqc.rig.guide import Guide

Tone = Literal["good", "bad", "open"]


class Remark(NamedTuple):
    """A line that the station says, with the colour in which it is shown."""

    text: Message
    tone: Tone | None = None
    #: The groups of the spring that it passes.
    groups: tuple[str, ...] = ()


def plans(procedure: Guide) -> list[Message]:
    """State the sample of each class."""
    found = []
    for name, sample in (*procedure.result.classes.items(), *procedure.result.alone.items()):
        springs = count(sample.n, "spring")
        plan = tuple(filter(None, (sample.plan, sample.severity)))
        if sample.ac is None or sample.re is None:
            line = Message("rig.plan", "{name}: {springs} ({plan})", name=name, springs=springs, plan=plan)
        else:
            line = Message(
                "rig.plan-with-counts",
                "{name}: {springs}, Ac {ac}, Re {re} ({plan})",
                name=name,
                springs=springs,
                ac=sample.ac,
                re=sample.re,
                plan=plan,
            )
        found.append(line)
    return found


def typing(target: Target) -> Message:
    """Say what is to be typed for this target."""
    if target.words:
        return Message("rig.type-attribute", "type OK or NOK")
    if target.unit:
        return Message("rig.type-value-in", "type the value in {unit}", unit=spoken(target.drawn.symbol))
    return Message("rig.type-value", "type the value")


def value_text(procedure: Guide, name: str, value: float | str) -> str:
    """Show a reading in the drawing's unit."""
    if isinstance(value, str):
        return value.strip()
    if limit := procedure.result.characteristics.get(name):
        return f"{limit.show(value)} {limit.drawn.symbol}".strip()
    return procedure.targets[name].drawn.say(value).strip()


def reading(procedure: Guide, spring: int, name: str, text: str, failed: bool) -> Remark:
    """Say what was taken, and whether it is within its limits."""
    limit = procedure.result.characteristics.get(name)
    tone: Tone | None = "bad" if failed else None
    if limit is None:
        line = Message("rig.reading", "  {name} {value}, on spring {spring}", name=name, value=text, spring=spring)
        return Remark(line, tone)
    outcome = Message("rig.outcome-fail", "FAIL") if failed else Message("rig.outcome-pass", "pass")
    if limit.attribute:
        line = Message(
            "rig.attribute-judged",
            "  {name} {value} {outcome}, on spring {spring}",
            name=name,
            value=text,
            outcome=outcome,
            spring=spring,
        )
    else:
        line = Message(
            "rig.reading-judged",
            "  {name} {value} {outcome} ({limits}), on spring {spring}",
            name=name,
            value=text,
            outcome=outcome,
            limits=limit.describe(),
            spring=spring,
        )
    return Remark(line, tone)


def spring_done(procedure: Guide, spring: int, failed: list[str]) -> Remark:
    """Say what becomes of a spring that has no step left."""
    tally = procedure.result.tally
    if failed:
        line = Message(
            "rig.spring-fails",
            "Spring {spring}: FAIL ({failed}), set it aside. {tally}",
            spring=spring,
            failed=tuple(failed),
            tally=tally,
        )
        return Remark(line, "bad")
    if procedure.is_in_doubt(spring) or any(skipped == spring for skipped, _ in procedure.skipped):
        line = Message("rig.spring-open", "Spring {spring}: not fully measured. {tally}", spring=spring, tally=tally)
        return Remark(line, "open")
    if groups := tuple(procedure.groups_of(spring)):
        line = Message(
            "rig.spring-grouped",
            "Spring {spring}: PASS, group {groups}. {tally}",
            spring=spring,
            groups=groups,
            tally=tally,
        )
        return Remark(line, "good", groups)
    return Remark(Message("rig.spring-passes", "Spring {spring}: PASS. {tally}", spring=spring, tally=tally), "good")


def settled(result: Inspection) -> Remark:
    """Tell the operator the verdict, as soon as no further reading can change it."""
    line, tone = verdict_line(result)
    if result.verdict == "reject":
        return Remark(Message("rig.settled-early", "{line}. You may stop here.", line=line), tone)
    return Remark(Message("rig.settled", "{line}", line=line), tone)
