"""What a station tells its operator to do: before the first spring, and at each step."""

from collections.abc import Iterable

from springqc.base.messages import Message, as_message
from springqc.calculation import guide_notes
from springqc.measurements.provenance import Instrument, today
from springqc.rig import loading, remarks
from springqc.rig.gauge import Gauge
from springqc.rig.guide import Guide, Step
from springqc.rig.remarks import Remark
from springqc.rig.ways import Capture, Way

MEASURED = Message("rig.measured", "The sample is measured.")
SCRAGGING = Message("rig.scragging", "Scragging")
NOT_CONNECTED = Message(
    "rig.not-connected", "The instrument is not connected. Check its cable; measuring goes on as soon as it is back."
)
NOT_ANSWERING = Message(
    "rig.not-answering",
    "The instrument sends nothing. Check its cable and that it is on; measuring goes on as soon as it is back.",
)


def briefing(procedure: Guide, gauges: Iterable[Gauge], identities: Iterable[Instrument]) -> list[Remark]:
    """Give the plan, the limit of the load, and what the operator should know of the spring and the instruments."""
    found = [Remark(plan) for plan in remarks.plans(procedure)]
    found.append(Remark(loading.how_far(procedure.limits)))
    if procedure.springs_with_a_set:
        found.append(Remark(_not_scragged_yet(procedure.springs_with_a_set), "open"))
    cautions = [*guide_notes(procedure.part), *(gauge.profile.caution for gauge in gauges)]
    found += [Remark(as_message(note), "open") for note in cautions if note]
    if procedure.lines:
        found.append(Remark(Message("rig.resumed", "Resumed: {tally}", tally=procedure.result.tally)))
    for item in identities:
        if item.model_copy(update={"used_on": today()}).overdue:
            overdue = Message(
                "rig.overdue",
                "The calibration of {instrument} is overdue since {due}; you will be asked about that before the lot "
                "is judged.",
                instrument=str(item.id),
                due=item.calibration_due or "",
            )
            found.append(Remark(overdue, "open"))
    return found


def _not_scragged_yet(springs: int) -> Message:
    return Message(
        "rig.wait-with-scragging",
        "Up to spring {last}, the height is measured first, for the set. Scrag those only when you are told to, with "
        "three strokes in quick succession. If you do that in another press, type OK afterwards.",
        last=springs,
    )


def how_to_take(step: Step, way: Way, capture: Capture, strokes: int) -> Message:
    """Say how the reading of a step is taken."""
    if step.kind == "recall":
        return Message(
            "rig.type-as-it-was",
            "the spring has been pressed, so this cannot be measured again; {typing} as it was read before, or skip it",
            typing=remarks.typing(step.target),
        )
    if way == "stroke" and strokes == 1:
        return Message("rig.make-a-stroke", "press it once and let go")
    if way == "stroke":
        return Message(
            "rig.make-strokes", "press it and let go, {strokes} ×; or fewer, and press Enter", strokes=strokes
        )
    if way == "typed":
        return remarks.typing(step.target)
    if capture == "button":
        return Message("rig.press-button", "press the send button")
    if capture == "steady" and way == "gauge":
        return Message("rig.hold", "hold it there")
    return Message("rig.press-enter", "press Enter")


def with_its_step(todo: Message, step: Step, way: Way, springs: int) -> Message:
    """Put the spring and what is measured before an instruction."""
    if way == "stroke":
        return Message(
            "rig.prompt-stroke", "Spring {spring} of {springs}: {todo}", spring=step.spring, springs=springs, todo=todo
        )
    return Message(
        "rig.prompt",
        "Spring {spring} of {springs}: {what}: {todo}",
        spring=step.spring,
        springs=springs,
        what=_what(step),
        todo=todo,
    )


def _what(step: Step) -> str | tuple[str, str]:
    if step.kind == "scrag":
        return SCRAGGING
    target = step.target
    return target.name if target.label.casefold() == target.name.casefold() else (target.name, target.label)
