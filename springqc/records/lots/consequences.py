"""What a step would do to the certificates that were issued, in words for whoever is about to take it."""

from springqc.base.errors import count, some
from springqc.base.messages import Message
from springqc.records.lots.deliveries import is_covered
from springqc.records.lots.life import Life
from springqc.records.lots.model import Delivery
from springqc.records.lots.moving import described


def for_certificates(life: Life, step: str, inspection: int | None = None) -> list[Message]:
    """Say what becomes of each certificate that is not withdrawn yet. `inspection` is the one that a void is about."""
    live = [x for x in life.deliveries if x.standing != "withdrawn"]
    if not live:
        return []
    match step:
        case "hold":
            return [_held(live)]
        case "release":
            return _of_a_release([x for x in live if x.standing == "on hold"])
        case "fail":
            return [_held_by_failures(live)]
        case "scrap" | "return":
            return [_withdrawn(live)]
        case "sort" | "reexamine":
            return _of_a_resubmission(live)
        case "correct":
            return _of_a_correction(life, live)
        case "amend":
            return [_outdated(live)]
        case "void":
            return _of_a_void(life, live, inspection or life.shown)
    return []


def _named(deliveries: list[Delivery]) -> Message:
    return Message(
        "consequence.certificates",
        "{certificates} ({names})",
        certificates=count(len(deliveries), "certificate"),
        names=some([described(x) for x in deliveries]),
    )


def _held(live: list[Delivery]) -> Message:
    return Message("consequence.held", "Until the lot is released, {which} will verify as on hold.", which=_named(live))


def _held_by_failures(live: list[Delivery]) -> Message:
    return Message("consequence.late", "Readings that fail will put {which} on hold.", which=_named(live))


def _withdrawn(live: list[Delivery]) -> Message:
    return Message("consequence.withdrawn", "This withdraws {which}. Tell the customer.", which=_named(live))


def _outdated(live: list[Delivery]) -> Message:
    return Message(
        "consequence.outdated",
        "This outdates {which}. Each must be issued anew, and sent to the customer.",
        which=_named(live),
    )


def _of_a_release(held: list[Delivery]) -> list[Message]:
    if not held:
        return []
    return [
        Message(
            "consequence.released",
            "Once no hold is left, {which} will stand again, as far as the lot's good springs reach.",
            which=_named(held),
        )
    ]


def _of_a_resubmission(live: list[Delivery]) -> list[Message]:
    told = []
    if unshipped := [x for x in live if not x.shipped]:
        told.append(
            Message(
                "consequence.revised",
                "This withdraws {which}. Certify the lot again afterwards, which gives a new revision.",
                which=_named(unshipped),
            )
        )
    if shipped := [x for x in live if x.shipped]:
        told.append(
            Message(
                "consequence.shipped",
                "This leaves out the {springs} shipped on {which}. If the rest is rejected, or a sorting removes "
                "springs, what was certified for them is withdrawn.",
                springs=count(sum(x.shipped for x in shipped), "spring"),
                which=_named(shipped),
            )
        )
    return told


def _of_a_correction(life: Life, live: list[Delivery]) -> list[Message]:
    told = []
    if covered := [x for x in live if is_covered(life, x)]:
        told.append(_outdated(covered))
    told.append(Message("consequence.if-rejected", "If the lot is then rejected, every certificate is withdrawn."))
    return told


def _of_a_void(life: Life, live: list[Delivery], inspection: int) -> list[Message]:
    submission = life.inspections[inspection].submission
    issued_on = {number: life.inspections[x.inspection].submission for number, x in life.ledger.shipments.items()}
    resting = [x for x in live if issued_on[x.certificate] == submission]
    if not resting:
        return [Message("consequence.none", "No certificate that was issued rests on this inspection.")]
    return [
        Message(
            "consequence.voided",
            "After this, {which} will no longer stand. Springs that have left still count as shipped.",
            which=_named(resting),
        )
    ]
