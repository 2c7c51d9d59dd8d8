"""Which particular springs a delivery has, where it is asked for by a group or by their ids."""

from dataclasses import dataclass
from typing import NamedTuple

from springqc.base.errors import InputError, count, some
from springqc.base.messages import Action, Message
from springqc.inspection import groups
from springqc.records.lots import group_balances, named_springs
from springqc.records.lots.deliveries import is_covered
from springqc.records.lots.life import Life
from springqc.records.lots.model import Delivery

_NAME_THEM = Action("action.name-springs", "give their ids with --springs", "scan or type their ids")
_REVISE = Action("action.revise-springs", "give --correct with the reason", "revise it from the lot's page", "lot")


@dataclass(frozen=True)
class Wanted:
    """What a delivery is to have. With nothing, it is the whole lot, or what an earlier certificate had."""

    quantity: int | None = None
    group: str | None = None
    springs: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        if self.springs and self.quantity not in (None, len(self.springs)):
            raise InputError(
                Message(
                    "delivery.count-differs",
                    "the quantity is {quantity}, but the ids name {springs}; check both, or leave the quantity out",
                    quantity=self.quantity or 0,
                    springs=count(len(self.springs), "spring"),
                )
            )

    @property
    def is_particular(self) -> bool:
        return self.group is not None or self.springs is not None


class Picked(NamedTuple):
    """The springs of a delivery that is known by its ids."""

    #: Those that its certificate is for.
    springs: list[str]
    #: All that are out on its note. After a correction, some of them may be known to fail.
    out: list[str]
    #: The group as which they were sent.
    sent_as: str | None
    #: Those of `springs` that a correction has since put into another group.
    moved: list[str]

    @property
    def group(self) -> str | None:
        """The group that the certificate can claim for all of them."""
        return None if self.moved else self.sent_as


def check_same_springs(life: Life, earlier: Delivery, wanted: Wanted) -> None:
    """Refuse a request for other springs than an earlier certificate has, unless that was taken back."""
    if not earlier.taken_back and not is_repeated(life, earlier, wanted):
        why = Message(
            "certificate.other-springs",
            "certificate {number} has delivery note {note} already, and is not for just these springs. Give a new "
            "delivery its own note. If that certificate is wrong, {remedy}",
            number=earlier.certificate,
            note=earlier.delivery_note or "",
            remedy=_REVISE,
        )
        raise life.refusal("certify", why)


def is_repeated(life: Life, earlier: Delivery, wanted: Wanted) -> bool:
    """Say whether a request names no other springs than an earlier certificate has."""
    if not earlier.springs:
        return not wanted.is_particular
    out = life.ledger.shipments[earlier.certificate].ids
    if wanted.quantity not in (None, len(earlier.springs), len(out)):
        return False
    if wanted.group is not None and named_springs.group_named(life, wanted.group).label != earlier.group:
        return False
    if wanted.springs is None:
        return True
    return set(named_springs.on_record(life, "certify", wanted.springs)) in (set(earlier.springs), set(out))


def pick(life: Life, earlier: Delivery | None, wanted: Wanted) -> Picked | None:
    """Give the springs of a new certificate, or of a revision of `earlier`. It is None for a mere quantity."""
    if earlier and earlier.shipped and earlier.springs and is_repeated(life, earlier, wanted):
        return _as_they_left(life, earlier)
    if earlier and not is_covered(life, earlier):
        check_same_springs(life, earlier, wanted)
        return None
    own = earlier.certificate if earlier else None
    if wanted.springs is not None:
        return _by_their_ids(life, wanted.springs, wanted.group, own)
    if earlier and earlier.shipped and earlier.springs:
        _check_it_says_which(life, earlier, wanted)
    if wanted.group is not None:
        return _of_a_group(life, wanted.group, wanted.quantity, own)
    if earlier and earlier.springs and wanted.quantity is None:
        return _by_their_ids(life, tuple(earlier.springs), earlier.group, own)
    return None


def _check_it_says_which(life: Life, earlier: Delivery, wanted: Wanted) -> None:
    """Refuse another count for springs that have left, since that does not say which of them came or went."""
    if wanted.group is None or named_springs.group_named(life, wanted.group).label == earlier.group:
        why = Message(
            "certificate.which-springs",
            "certificate {number} names its springs, and another quantity does not say which have left; {remedy}",
            number=earlier.certificate,
            remedy=_NAME_THEM,
        )
        raise life.refusal("certify", why)


def _as_they_left(life: Life, earlier: Delivery) -> Picked:
    """Give the springs that are out on a note, as the lot's standing inspection now has them."""
    out = life.ledger.shipments[earlier.certificate].ids
    if not is_covered(life, earlier):
        return Picked(earlier.springs, out, earlier.group, [])
    removed = set(life.removed)
    good = [spring for spring in out if spring not in removed]
    if not good:
        why = Message(
            "certificate.none-conforms",
            "no spring of delivery note {note} conforms any more. Tell the customer, and take the delivery back",
            note=earlier.delivery_note or "",
        )
        raise life.refusal("certify", why)
    named_springs.check_inspected(life, "certify", good)
    if earlier.group is None or life.result is None:
        return Picked(good, out, None, [])
    labels = groups.by_spring(life.result)
    return Picked(good, out, earlier.group, [x for x in good if earlier.group not in labels.get(x, ())])


def _by_their_ids(life: Life, asked: tuple[str, ...], name: str | None, own: str | None) -> Picked:
    springs = named_springs.on_record(life, "certify", asked)
    named_springs.check_in_the_works(life, "certify", springs, own)
    named_springs.check_inspected(life, "certify", springs)
    if name is None:
        return Picked(springs, springs, None, [])
    group = named_springs.group_named(life, name)
    members = set(group.springs)
    if others := [spring for spring in springs if spring not in members]:
        why = Message(
            "group.not-its-spring",
            "spring {springs} is not in the group {group}; leave it out, or name no group",
            springs=some(others),
            group=group.label,
        )
        raise life.refusal("certify", why)
    return Picked(springs, springs, group.label, [])


def _of_a_group(life: Life, name: str, quantity: int | None, own: str | None) -> Picked:
    """Take all that the works have of a group, or the first so many in the order of the inspection."""
    group = named_springs.group_named(life, name)
    if gone := group_balances.unidentified(life, own):
        why = Message(
            "group.not-known",
            "the records cannot tell which springs of the group {group} are in the works, since the lot has lost "
            "{springs} by quantity alone. Pick the springs, and {remedy}",
            group=group.label,
            springs=count(gone, "spring"),
            remedy=_NAME_THEM,
        )
        raise life.refusal("certify", why)
    left = group_balances.at_hand(life, group, own)
    if not left:
        why = Message(
            "group.empty", "no spring of the group {group} is in the works; choose another group", group=group.label
        )
        raise life.refusal("certify", why)
    if quantity and quantity > len(left):
        why = Message(
            "group.too-few",
            "the group {group} has {springs} in the works, not {quantity}; give a smaller quantity",
            group=group.label,
            springs=count(len(left), "spring"),
            quantity=quantity,
        )
        raise life.refusal("certify", why)
    return Picked(left[:quantity], left[:quantity], group.label, [])
