"""Which springs a certificate is for. None is certified for two deliveries."""

from typing import NamedTuple

from springqc.base.errors import RefusedError, count, some
from springqc.base.messages import Action, Message
from springqc.certificates.picking import Picked, Wanted
from springqc.documents.certificate import Details
from springqc.records.lots.deliveries import is_covered, same_note
from springqc.records.lots.life import Life
from springqc.records.lots.model import Delivery
from springqc.records.names import key

GIVE_DELIVERY = Action(
    "action.give-delivery", "give --quantity and --delivery-note", "give the quantity and the delivery note"
)
_REVISE = Action("action.revise-certificate", "--correct", "a new revision of it", "lot")
_SAY_WHICH = Action(
    "action.name-certificate", "say which with --replaces NUMBER", "choose it among the lot's deliveries", "lot"
)
_REPLACING_NEEDS = Action("action.replace-certificate", "--replaces needs --correct", "a new revision needs a reason")
_TAKE_IT_BACK = Action(
    "action.take-it-back", "take it back (dispose … take-back)", "take it back from the lot's page", "lot"
)


class Allotment(NamedTuple):
    """The springs that a certificate is for."""

    quantity: int
    #: Whether they are all that the inspection has passed.
    whole: bool
    #: Those that have left on its delivery note, where that is more than can still be certified.
    shipped: int | None = None
    #: Which springs they are, where that is known.
    picked: Picked | None = None


def meant(life: Life, details: Details, wanted: Wanted, replaces: str | None, correcting: bool) -> Delivery | None:
    """Find the earlier certificate that is asked for again, or is to be replaced."""
    every = life.deliveries
    noted = next((x for x in reversed(every) if same_note(x.delivery_note, details.delivery_note)), None)
    if replaces:
        found = next((x for x in every if key(x.certificate) == key(replaces)), None)
        if not found or not correcting or (noted and noted != found):
            numbers = some([x.certificate for x in every]) or Message("certificate.none-issued", "it has none")
            raise RefusedError(
                Message(
                    "certificate.cannot-replace",
                    "{needs}, a certificate of this lot ({numbers}), and a delivery note that no other has",
                    needs=_REPLACING_NEEDS,
                    numbers=numbers,
                )
            )
        return found
    if noted:
        return noted
    every = [x for x in every if not x.taken_back]
    if correcting and not every:
        raise RefusedError(
            Message(
                "certificate.none-to-correct",
                "lot {lot} has 0 certificates; there is none to correct",
                lot=life.row.lot,
            )
        )
    if correcting and len(every) > 1:
        raise RefusedError(
            Message(
                "certificate.which-to-correct",
                "lot {lot} has {certificates}; {remedy}",
                lot=life.row.lot,
                certificates=count(len(every), "certificate"),
                remedy=_SAY_WHICH,
            )
        )
    if correcting:
        return every[0]
    if wanted != Wanted():
        return None
    return next((x for x in every if x.whole and not (x.delivery_note and details.delivery_note)), None)


def allot(life: Life, earlier: Delivery | None, quantity: int | None, correcting: bool) -> Allotment:
    """Give the springs for a certificate, or for a new revision of `earlier`. Without `quantity` it asks for all."""
    if earlier and not is_covered(life, earlier):
        return _as_it_left(life, earlier, quantity)
    others = _others(life, earlier)
    _check_none_has_the_whole_lot(life, others)
    shipped = earlier.shipped if earlier else 0
    if quantity is None and earlier:
        quantity = _quantity_kept(life, earlier, correcting)

    covered = [x for x in others if is_covered(life, x)]
    left = _left(life, covered, have_left=quantity is not None and quantity <= shipped)
    if quantity is None and (covered or (others and not shipped)):
        raise life.refusal("certify", _partly_delivered(left))
    springs = quantity or life.passed
    if not 0 < springs <= left:
        raise life.refusal("certify", _too_many(life, left, springs or 1))

    whole = quantity is None and not life.ledger.scrapped_since
    if earlier and springs < shipped and springs in (left, earlier.quantity):
        return Allotment(springs, whole, shipped)
    if earlier and shipped and springs != shipped and not correcting:
        raise life.refusal("certify", _other_quantity(earlier, springs))
    return Allotment(springs, whole)


def _quantity_kept(life: Life, earlier: Delivery, correcting: bool) -> int | None:
    """Give the quantity that a new revision takes over, or None if it is for the whole lot."""
    if not earlier.whole:
        return earlier.quantity
    if 0 < earlier.shipped < life.passed and not correcting:
        return earlier.shipped
    return None


def _left(life: Life, covered: list[Delivery], have_left: bool) -> int:
    """Count the good springs that the other deliveries leave for a certificate."""
    if not have_left:
        return max(0, life.passed - _good_ones_out(life, covered))
    # Springs that have left get their certificate anew, whichever of the outdated ones comes first.
    by_id = _good_ones_out(life, [x for x in covered if x.springs])
    by_quantity = sum(x.quantity for x in covered if x.standing == "stands" and not x.springs)
    return max(0, life.passed - by_id - by_quantity)


def allot_picked(life: Life, earlier: Delivery | None, picked: Picked) -> Allotment:
    """Give a certificate particular springs, unless deliveries by quantity have left too few for that."""
    springs = len(picked.springs)
    if earlier and not is_covered(life, earlier):
        return _as_it_left(life, earlier, springs)._replace(picked=picked)
    others = _others(life, earlier)
    _check_none_has_the_whole_lot(life, others)
    covered = [x for x in others if is_covered(life, x)]
    if earlier and springs <= earlier.shipped:
        # They have left, and a delivery by quantity must give way to springs that are known to be good.
        covered = [x for x in covered if x.springs and x.standing == "stands"]
    left = _left(life, covered, have_left=False)
    if springs > left:
        raise life.refusal("certify", _too_many(life, left, springs))
    return Allotment(springs, False, len(picked.out), picked)


def _others(life: Life, earlier: Delivery | None) -> list[Delivery]:
    return [x for x in life.deliveries if x != earlier and (x.shipped or x.standing != "withdrawn")]


def _good_ones_out(life: Life, deliveries: list[Delivery]) -> int:
    """Count the springs that are out on these deliveries, without those that are known by id to have failed since."""
    out = {spring for x in deliveries for spring in life.ledger.shipments[x.certificate].out}
    return sum(x.shipped for x in deliveries) - len(out.intersection(life.removed))


def _as_it_left(life: Life, earlier: Delivery, quantity: int | None) -> Allotment:
    """Allot the springs of a delivery that was away when the rest was sorted or re-examined."""
    if earlier.standing != "withdrawn" and quantity in (None, earlier.quantity):
        return Allotment(earlier.quantity, earlier.whole, earlier.shipped)
    why = Message(
        "certificate.was-away",
        "the {springs} of delivery note {note} had left before the lot's last inspection, which does not cover them. "
        "Give a new delivery its own note. If this one came back, {remedy}",
        springs=count(earlier.shipped, "spring"),
        note=earlier.delivery_note or "",
        remedy=_TAKE_IT_BACK,
    )
    raise life.refusal("certify", why)


def _check_none_has_the_whole_lot(life: Life, others: list[Delivery]) -> None:
    for delivery in others:
        if delivery.whole and delivery.standing != "withdrawn" and is_covered(life, delivery):
            why = Message(
                "certificate.covers-the-lot",
                "certificate {number} covers the whole lot; {remedy} can change that",
                number=delivery.certificate,
                remedy=_REVISE,
            )
            raise life.refusal("certify", why)


def _partly_delivered(left: int) -> Message:
    return Message(
        "certificate.partly-delivered",
        "{springs} are left of it; {remedy}",
        springs=count(left, "spring"),
        remedy=GIVE_DELIVERY,
    )


def _too_many(life: Life, left: int, quantity: int) -> Message:
    return Message(
        "certificate.too-many",
        "{left} of its {good} good springs are left, and not {quantity}",
        left=left,
        good=life.good,
        quantity=quantity,
    )


def _other_quantity(earlier: Delivery, quantity: int) -> Message:
    return Message(
        "certificate.other-quantity",
        "{springs} left on delivery note {note}, not {quantity}. Give a new delivery its own note. If the count was "
        "wrong, {remedy} can change certificate {number}",
        springs=count(earlier.shipped, "spring"),
        note=earlier.delivery_note or "",
        quantity=quantity,
        remedy=_REVISE,
        number=earlier.certificate,
    )
