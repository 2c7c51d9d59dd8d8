"""Whom a certificate is for. A delivery keeps its customer, and a concession holds for its own."""

from springqc.base.messages import Action, Message
from springqc.documents.certificate import Details
from springqc.records.lots.life import Life
from springqc.records.lots.model import Delivery, Event
from springqc.records.names import loose

_REVISE = Action("action.revise-for-customer", "give --correct with the reason", "revise it from the lot's page", "lot")


def as_delivered(life: Life, details: Details, earlier: Delivery | None, correcting: bool) -> Details:
    """Give a new revision the note of its delivery, and a customer and an order that were not just the lot's."""
    if earlier is None or not earlier.shipped:
        return details
    if not correcting and details.customer and earlier.customer and earlier.standing != "stands":
        _check_same_customer(life, earlier, details.customer)
    kept = {"delivery_note": details.delivery_note or earlier.delivery_note}
    for name in ("customer", "order"):
        was = getattr(earlier, name)
        if not any(event.details.get(name) == was for event in life.events if event.kind != "certify"):
            kept[name] = getattr(details, name) or was
    return details.model_copy(update=kept)


def _check_same_customer(life: Life, earlier: Delivery, customer: str) -> None:
    is_amended = loose(customer) == loose(life.description["customer"]) and any(
        event.details.get("customer") == earlier.customer for event in life.events if event.kind != "certify"
    )
    if loose(customer) == loose(earlier.customer) or is_amended:
        return
    why = Message(
        "certificate.other-customer",
        "delivery note {note} went to {earlier}, on certificate {number}. Give a delivery to {customer} its own "
        "note. If the customer was wrong, {remedy}",
        note=earlier.delivery_note or "",
        earlier=earlier.customer or "",
        number=earlier.certificate,
        customer=customer,
        remedy=_REVISE,
    )
    raise life.refusal("certify", why)


def under_the_concession(life: Life, details: Details, corrected: Delivery | None) -> Details:
    """Address a conceded lot's certificate to the customer who granted the concession, and refuse any other."""
    concession = life.concession
    if concession is None or not (granter := _granter(life, concession, corrected)):
        return details
    if details.customer and loose(details.customer) != loose(granter):
        why = Message(
            "certificate.not-conceded",
            "the concession {reference} is that of {granter}, and {customer} has conceded nothing. Certify it to "
            "{granter}, or put the lot on hold and sort it",
            reference=life.reference or "",
            granter=granter,
            customer=details.customer,
        )
        raise life.refusal("certify", why)
    return details.model_copy(update={"customer": details.customer or granter})


def _granter(life: Life, concession: Event, corrected: Delivery | None) -> str | None:
    """Name the lot's customer at the time of the concession, or else the first who was named after it."""
    mistakes = {row.submission for row in life.submissions if row.voided}
    position = next(i for i, event in enumerate(life.events) if event is concession)
    for event in reversed(life.events[:position]):
        counts = event.inspection and life.inspections[event.inspection].submission not in mistakes
        if counts and event.kind != "certify" and "customer" in event.details:
            return event.details["customer"] or None
    current = {x.certificate: x.customer for x in life.deliveries if x != corrected}
    for event in life.events[position:]:
        named = current.get(event.details["certificate"]) if event.kind == "certify" else event.details.get("customer")
        if named:
            return str(named)
    return None
