"""The instruments that measured a lot, and that a calibration has put in doubt since: it failed, or found an error."""

from datetime import date
from typing import TYPE_CHECKING

from pydantic import Field

from springqc.base.errors import some
from springqc.base.messages import Action, Message
from springqc.base.results import Result
from springqc.base.rounding import figure
from springqc.inspection import tester_error
from springqc.inspection.instruments import resting_on_force
from springqc.measurements.provenance import Instrument, today
from springqc.records import parts, stored
from springqc.records.instruments import Register
from springqc.records.names import loose
from springqc.tolerances import limits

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
    #: Set where the calibration of that day was passed, but with more error than the part's standard allows.
    error_percent: float | None = Field(default=None, exclude_if=lambda error: error is None)


def _all_of(life: "Life") -> list[Suspect]:
    """List the failures that concern the standing inspection."""
    if life.result is None or not life.result.instruments:
        return []
    register = Register.of(life.connection)
    found = []
    for used in life.result.instruments:
        if entry := register.entries.get(loose(used.id)):
            found += [Suspect(instrument=entry.details.id, failed_on=day) for day in entry.failures_concerning(used)]
            found += _found_to_err(life, register, used)
    return [suspect for i, suspect in enumerate(found) if suspect not in found[:i]]


def _found_to_err(life: "Life", register: Register, used: Instrument) -> list[Suspect]:
    """Give the calibration under which a tester measured the lot, if too great an error was entered for it since."""
    now = register.known(used)
    calibration = register.entry(used.id).on(used.used_on or today())
    if not (calibration and life.standing) or abs(now.error_percent or 0) <= abs(used.error_percent or 0):
        return []
    part = parts.parsed(stored.part_file(life.connection, life.standing.id), life.row.part)
    if not (tester_error.too_much(now, part) and resting_on_force(limits(part))):
        return []
    return [Suspect(instrument=now.id, failed_on=calibration.day, error_percent=now.error_percent)]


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
    return some([_with_its_fault(suspect) for suspect in suspects])


def _with_its_fault(suspect: Suspect) -> Message:
    if suspect.error_percent is None:
        return Message(
            "suspect.failed",
            "{instrument}, which failed its calibration on {day}",
            instrument=suspect.instrument,
            day=suspect.failed_on,
        )
    return Message(
        "suspect.errs",
        "{instrument}, whose error of {error} % on {day} is more than the part's standard allows",
        instrument=suspect.instrument,
        error=figure(suspect.error_percent),
        day=suspect.failed_on,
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
