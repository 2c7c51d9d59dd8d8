"""The holds that are open on a lot, as they follow from its events."""

from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING, ClassVar, Literal

from springqc.base.messages import Message, sentences
from springqc.base.results import Sentence, WithMessages

if TYPE_CHECKING:
    from springqc.records.lots.model import Event

#: A person stopped this lot, or its heat; or readings that came after its verdict did, or a test's result.
Cause = Literal["person", "heat", "readings", "test"]


class Hold(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("reason",)

    #: It keeps its number while it is open. The numbers begin at 1 whenever a free lot is stopped.
    number: int
    cause: Cause
    reason: Sentence
    by: str
    at: datetime
    #: The heat with which the lot is held.
    heat: str | None = None


def open_in(events: Sequence["Event"]) -> list[Hold]:
    """List the holds that no release has ended, oldest first. All late readings make one hold together."""
    found: dict[int, Hold] = {}
    last_number = 0
    for event in events:
        if event.kind == "release":
            # A release of an earlier format names no holds, and ended all of them.
            ended = event.details.get("holds", list(found))
            found = {number: hold for number, hold in found.items() if number not in ended}
        elif event.kind in ("hold", "fail"):
            cause = _cause(event)
            number = next((x.number for x in found.values() if x.cause == cause == "readings"), None)
            if number is None:
                last_number = last_number + 1 if found else 1
                number = last_number
            heat = event.details.get("of_heat")
            found[number] = Hold(number=number, cause=cause, reason=event.reason, by=event.by, at=event.at, heat=heat)
    return list(found.values())


def _cause(event: "Event") -> Cause:
    if event.kind == "fail":
        return "readings"
    if "of_tests" in event.details:
        return "test"
    return "heat" if "of_heat" in event.details else "person"


def with_its_author(given: "Event | Hold") -> Message:
    """Give a reason with the name of who gave it, before the full stop where the reason allows that."""
    if given.reason.remedies:
        return Message("lot.cause-with-remedy", "{reason} ({by})", reason=given.reason, by=given.by)
    return Message("lot.cause", "{clause} ({by}).", clause=given.reason.rstrip("."), by=given.by)


def why_held(holds: Sequence[Hold]) -> Message:
    """Say why a lot is on hold. Several holds are told with their numbers."""
    if len(holds) == 1:
        return with_its_author(holds[0])
    return sentences(
        *(Message("hold.numbered", "Hold {number}: {why}", number=x.number, why=with_its_author(x)) for x in holds)
    )
