"""Where a lot's springs are. Each is in exactly one place."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from springqc.base.errors import count
from springqc.base.messages import Message
from springqc.records.lots.states import DELIVERABLE

if TYPE_CHECKING:
    from springqc.records.lots.life import Life


@dataclass(frozen=True)
class Stock:
    """The five places add up to the lot's first size. But where a closed lot's springs went is not known."""

    in_works: int
    shipped: int
    taken_out: int
    scrapped: int
    returned: int
    #: Of those taken out, the ones that the standing inspection still counts in its lot size.
    set_aside: int


def of(life: "Life") -> Stock:
    ledger = life.ledger
    # The failing springs of a lot that cannot be delivered stay in it, since nothing is decided about them yet.
    failed = len(life.removed) - life.removed_after_leaving if life.beneath in DELIVERABLE else 0
    set_aside = min(failed, ledger.remaining)
    unshipped = ledger.remaining - set_aside + ledger.came_back
    places = {"scrapped": 0, "returned": 0, "closed": 0, "in_works": 0}
    places[life.state if life.state in places else "in_works"] = unshipped
    return Stock(
        in_works=places["in_works"],
        shipped=ledger.shipped,
        taken_out=ledger.first_size - ledger.size + set_aside,
        scrapped=ledger.scrapped + places["scrapped"],
        returned=places["returned"],
        set_aside=set_aside,
    )


def check_holds_what_has_left(life: "Life", size: int) -> None:
    """Refuse a first inspection, after a void, of a lot that is smaller than what has already left it."""
    if size < (gone := life.ledger.shipped + life.ledger.scrapped):
        why = Message(
            "lot.smaller-than-shipped",
            "{springs} of it were shipped or scrapped, so its size is not {size}. Give the size of the whole lot",
            springs=count(gone, "spring"),
            size=size,
        )
        raise life.refusal("inspect", why)
