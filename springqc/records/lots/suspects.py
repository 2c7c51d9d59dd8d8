"""The instruments that measured a lot, and that a failed calibration has put in doubt."""

from datetime import date
from typing import TYPE_CHECKING

from springqc.base.errors import some
from springqc.base.messages import Action, Message
from springqc.base.results import Result
from springqc.records.instruments import Register
from springqc.records.names import loose

if TYPE_CHECKING:
    from springqc.records.lots.life import Life

_LET_STAND = Action(
    "action.let-stand",
    "an approver lets its readings stand with `release --reason`",
    "an approver releases it, and so lets its readings stand",
    "lot",
)


class Suspect(Result):
    instrument: str
    failed_on: date


def _all_of(life: "Life") -> list[Suspect]:
    """List the failures that concern the standing inspection."""
    if life.result is None or not life.result.instruments:
        return []
    register = Register.of(life.connection).entries
    found = []
    for used in life.result.instruments:
        if entry := register.get(loose(used.id)):
            found += [Suspect(instrument=entry.details.id, failed_on=day) for day in entry.failures_concerning(used)]
    return [suspect for i, suspect in enumerate(found) if suspect not in found[:i]]


def _let_stand(life: "Life") -> list[Suspect]:
    """List the failures despite which an approver has let the standing inspection stand."""
    own = {x.id for x in life.inspections.values() if life.standing and x.submission == life.standing.submission}
    releases = (event for event in life.events if event.kind == "release" and event.inspection in own)
    return [Suspect.model_validate(item) for event in releases for item in event.details.get("despite", ())]


def undecided(life: "Life") -> list[Suspect]:
    """List the failures that bar the lot's certificates."""
    found = _all_of(life)
    decided = _let_stand(life) if found else []
    return [suspect for suspect in found if suspect not in decided]


def _named(suspects: list[Suspect]) -> str:
    return some(
        [
            Message(
                "suspect.failed",
                "{instrument}, which failed its calibration on {day}",
                instrument=x.instrument,
                day=x.failed_on,
            )
            for x in suspects
        ]
    )


def obstacle(suspects: list[Suspect]) -> Message:
    """Say why the lot gets no certificate."""
    return Message(
        "obstacle.instrument-in-doubt",
        "it was measured with {instruments}, so it must be re-examined, unless {remedy}",
        instruments=_named(suspects),
        remedy=_LET_STAND,
    )


def notice(suspects: list[Suspect]) -> Message:
    """Tell whoever looks at the lot what it waits for."""
    return Message(
        "lot.instrument-in-doubt",
        "It was measured with {instruments}. It gets no certificate until it is re-examined, or {remedy}.",
        instruments=_named(suspects),
        remedy=_LET_STAND,
    )


def for_the_customer(life: "Life") -> list[Message]:
    """Disclose that readings were let stand although their instrument has failed."""
    decided = _let_stand(life)
    if not (suspects := [x for x in _all_of(life) if x in decided] if decided else []):
        return []
    return [
        Message(
            "certificate.instrument-let-stand",
            "The lot was measured with {instruments}. An approver has let its readings stand.",
            instruments=_named(suspects),
        )
    ]
