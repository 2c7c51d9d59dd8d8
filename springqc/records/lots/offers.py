"""The witnesses to whom a lot is offered, and whether each has confirmed it as it is now."""

from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Literal

from springqc.base.results import Result
from springqc.records.lots.states import WITNESSING
from springqc.records.names import key

if TYPE_CHECKING:
    from springqc.records.lots.model import Event

#: A confirmation is `outdated` once the lot has changed after it.
OfferStanding = Literal["waits", "confirmed", "declined", "outdated"]

#: What leaves the inspection, and all that a certificate says of it, as the witness saw it. Any other event does not.
_HARMLESS = (*WITNESSING, "certify", "take-back", "scrap-some")


class Offer(Result):
    """An offer that has not been taken back, with the witness's last answer."""

    witness: str
    organisation: str
    offered_by: str
    offered_at: datetime
    standing: OfferStanding = "waits"
    answered_at: datetime | None = None
    remark: str | None = None


def _changes_the_lot(event: "Event") -> bool:
    if event.kind == "hold":
        return bool(event.details.get("of_tests"))
    if event.kind == "release":
        return bool(event.details.get("despite") or event.details.get("settles"))
    return event.kind not in _HARMLESS


def version(events: Sequence["Event"]) -> int:
    """Give a number that grows whenever something happens that ends a confirmation."""
    return sum(map(_changes_the_lot, events))


def open_in(events: Sequence["Event"]) -> list[Offer]:
    """List the offers that have not been taken back, oldest first."""
    found: dict[str, Offer] = {}
    for event in events:
        if event.kind not in WITNESSING:
            continue
        name = key(event.details["witness"])
        if event.kind == "offer":
            found[name] = Offer(**event.details, offered_by=event.by, offered_at=event.at)
        elif event.kind == "end-offer":
            del found[name]
        else:
            standing = _after_the_answer(event, version(events))
            answer = {"standing": standing, "answered_at": event.at, "remark": event.details["remark"]}
            found[name] = found[name].model_copy(update=answer)
    return list(found.values())


def _after_the_answer(answer: "Event", version_now: int) -> OfferStanding:
    if answer.kind == "decline":
        return "declined"
    return "confirmed" if answer.details["version"] == version_now else "outdated"


def to(events: Sequence["Event"], witness: str) -> Offer | None:
    """Find the open offer to the witness of this name."""
    return next((offer for offer in open_in(events) if key(offer.witness) == key(witness)), None)
