"""The steps that move some or all of a lot's springs: taking a delivery back, scrapping, and returning."""

from collections.abc import Sequence

from springqc.base.errors import count, some
from springqc.base.messages import Action, Message, sentences
from springqc.records.database import Database
from springqc.records.lots import named_springs
from springqc.records.lots.deliveries import same_note
from springqc.records.lots.life import Life
from springqc.records.lots.model import Delivery, LotRecord
from springqc.records.lots.steps import Which, signed, taking
from springqc.records.names import key, named

_SCRAPPED = Message("event.scrap", "The lot is scrapped.")
_NAME_THE_DELIVERY = Action(
    "action.name-delivery", "name one with --delivery-note or --certificate", "choose one of them"
)
_TAKE_BACK = Action("action.take-back", "take it back first (dispose … take-back)", "take it back first", "lot")
_RETURN_NOTE = Action(
    "setting.return-reference", "the reference of the return note (--reference)", "the reference of the return note"
)


def take_back(
    database: Database, which: Which, by: str, reason: str | None, *, note: str | None, certificate: str | None
) -> LotRecord:
    """Withdraw a delivery's certificate, and count its springs as in the works again."""
    by, reason = signed(by, reason)
    with taking(database, which, "take-back") as life:
        delivery = _delivery_named(life, note, certificate)
        done = Message(
            "event.take-back",
            "Certificate {number}, for {springs}, is withdrawn: {reason}",
            number=delivery.certificate,
            springs=count(delivery.quantity, "spring"),
            reason=reason,
        )
        return life.take("take-back", by, done, certificate=delivery.certificate, why=reason).record()


def _delivery_named(life: Life, note: str | None, certificate: str | None) -> Delivery:
    out = [x for x in life.deliveries if not x.taken_back]
    meant = [x for x in out if not note or same_note(x.delivery_note, note)]
    meant = [x for x in meant if not certificate or key(x.certificate) == key(certificate)]
    if meant and (note or certificate):
        return meant[-1]
    listed = some([described(x) for x in out])
    if note or certificate:
        why = Message(
            "take-back.unknown",
            "{name} is not among its deliveries that are out, which are {listed}; {remedy}",
            name=" ".join(filter(None, (certificate, note))),
            listed=listed,
            remedy=_NAME_THE_DELIVERY,
        )
    else:
        why = Message(
            "take-back.which",
            "no delivery was named. It has {listed}; {remedy}",
            listed=listed,
            remedy=_NAME_THE_DELIVERY,
        )
    raise life.refusal("take-back", why)


def described(delivery: Delivery) -> Message:
    """Name a delivery by its certificate and its note."""
    if not delivery.delivery_note:
        return Message("delivery.without-note", "{number} for the whole lot", number=delivery.certificate)
    return Message(
        "delivery.with-note",
        "{number} on delivery note {note}",
        number=delivery.certificate,
        note=delivery.delivery_note,
    )


def scrap(
    database: Database, which: Which, by: str, reason: str | None = None, quantity: int | None = None
) -> LotRecord:
    """Scrap the lot, or `quantity` of the springs in the works. A lot of which nothing else is left is scrapped."""
    with taking(database, which, "scrap") as life:
        stock = life.stock
        if quantity is None or (quantity == stock.in_works and not stock.shipped):
            return life.take("scrap", *signed(by, reason or _SCRAPPED)).record()
        if quantity > stock.in_works:
            raise life.refusal("scrap", _too_many(life, quantity))
        done = Message("event.scrap-some", "Scrapped in the works: {springs}.", springs=count(quantity, "spring"))
        return life.take("scrap-some", *signed(by, sentences(done, reason or "")), quantity=quantity).record()


def scrap_springs(database: Database, which: Which, by: str, reason: str | None, asked: Sequence[str]) -> LotRecord:
    """Scrap the springs of these ids, which keeps the balance of each group known."""
    with taking(database, which, "scrap") as life:
        springs = named_springs.on_record(life, "scrap", asked)
        named_springs.check_in_the_works(life, "scrap", springs)
        named_springs.check_inspected(life, "scrap", springs)
        if len(springs) > life.stock.in_works:
            raise life.refusal("scrap", _too_many(life, len(springs)))
        if len(springs) == life.stock.in_works and not life.stock.shipped:
            return life.take("scrap", *signed(by, reason or _SCRAPPED)).record()
        done = Message("event.scrap-springs", "Scrapped in the works: spring {springs}.", springs=some(springs))
        why = sentences(done, reason or "")
        return life.take("scrap-some", *signed(by, why), quantity=len(springs), springs=springs).record()


def _too_many(life: Life, quantity: int) -> Message:
    in_works = count(life.stock.in_works, "spring")
    if not life.stock.shipped:
        return Message(
            "scrap.too-many", "it has {springs} in the works, not {quantity}", springs=in_works, quantity=quantity
        )
    return Message(
        "scrap.too-many-shipped",
        "it has {springs} in the works, not {quantity}. To scrap a delivery, {remedy}",
        springs=in_works,
        quantity=quantity,
        remedy=_TAKE_BACK,
    )


def send_back(database: Database, which: Which, by: str, reason: str | None, reference: str | None) -> LotRecord:
    """Return a bought lot to its supplier, for good."""
    with taking(database, which, "return") as life:
        reference = named(reference, _RETURN_NOTE)
        done = Message(
            "event.return",
            "The lot is returned to {supplier}, with the reference {reference}.",
            supplier=life.row.supplier,
            reference=reference,
        )
        return life.take("return", *signed(by, sentences(done, reason or "")), reference=reference).record()
