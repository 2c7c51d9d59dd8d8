"""Why a lot is in its state, in words."""

from typing import TYPE_CHECKING

from springqc.base.errors import some
from springqc.base.messages import Message, sentences
from springqc.inspection.brief_reasons import brief_reasons
from springqc.records.lots.holds import why_held, with_its_author

if TYPE_CHECKING:
    from springqc.records.lots.life import Life

_PAST = {
    "accept": Message("lot.past-passed", "It is a past lot from a register, and its readings pass."),
    "reject": Message("lot.past-rejected", "It is a past lot from a register, and its readings reject it."),
    "incomplete": Message("lot.past-incomplete", "It is a past lot from a register, and its inspection is incomplete."),
}


def for_its_state(life: "Life") -> Message:
    """Say why the lot is in its state."""
    if life.state == "held":
        return why_held(life.holds)
    causes = {"scrapped": ("scrap",), "returned": ("return",), "conceded": ("concession",)}.get(life.state)
    if causes:
        cause = next(x for x in reversed(life.events) if x.kind in causes)
        if cause.kind == "concession" and cause.details["reference"] != life.reference:
            now = Message("lot.reference-amended", "Its reference was amended to {new}.", new=life.reference or "")
            return sentences(with_its_author(cause), now)
        return with_its_author(cause)
    if not life.submissions:
        return Message("lot.uninspected", "It is still to be inspected.")
    if life.result is None:
        return Message(
            "lot.inspection-voided",
            "It is still to be inspected, since its inspection was voided: {reason}.",
            reason=life.submissions[-1].voided,
        )
    told = []
    if life.state == "closed":
        told.append(_PAST[life.result.verdict])
    if life.state == "open":
        told.append(Message("lot.incomplete", "Its inspection is incomplete."))
    if life.failed:
        told.append(Message("lot.failed-in", "It failed in {names}.", names=some(life.failed)))
    told += brief_reasons(life.result)
    if life.since_verdict("rework"):
        told.append(Message("lot.in-rework", "It was sent to rework, and is to be re-examined."))
    return sentences(*told)
