"""The springs that a step names by their ids or by their group, checked against where the records have them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from springqc.base.errors import InputError, some
from springqc.base.messages import Message, sentences
from springqc.inspection import groups
from springqc.inspection.groups import Group
from springqc.records.lots.states import Step
from springqc.records.names import key

if TYPE_CHECKING:
    from springqc.records.lots.life import Life


def split(texts: Iterable[str]) -> list[str]:
    r"""Take typed or scanned ids apart. A scanner ends each with Enter or Tab, and an id may have a space in it.

    >>> split(["S01, S02\r\nA 7\t", "S09"])
    ['S01', 'S02', 'A 7', 'S09']
    """
    pieces = (piece.strip() for text in texts for piece in re.split(r"[,;\r\n\t]", text))
    return [piece for piece in pieces if piece]


def given(springs: object) -> tuple[str, ...] | None:
    """Give the ids in a text or in a list. Having none is an error, since that must never mean the whole lot."""
    if springs is None:
        return None
    ids = split([springs]) if isinstance(springs, str) else springs
    if not isinstance(ids, list | tuple) or not ids or not all(type(x) in (str, int) for x in ids):
        raise InputError(Message("springs.none-named", "no spring is named; give the id of each spring"))
    return tuple(str(spring).strip() for spring in ids)


def on_record(life: "Life", step: Step, asked: Sequence[str]) -> list[str]:
    """Give the ids as the records spell them. Case does not count, unless it tells two springs apart."""
    known = {*life.inspected_ids, *life.removed, *life.ledger.out_on, *life.ledger.scrapped_ids}
    uses = Counter(map(key, known))
    by_key = {key(spring): spring for spring in known if uses[key(spring)] == 1}
    springs = [spring if spring in known else by_key.get(key(spring), spring) for spring in asked]
    if twice := [spring for spring, times in Counter(springs).items() if times > 1]:
        why = Message("springs.twice", "spring {springs} is named twice; name each spring once", springs=some(twice))
        raise life.refusal(step, why)
    return springs


def check_inspected(life: "Life", step: Step, springs: Sequence[str]) -> None:
    """Refuse springs that the standing inspection does not have."""
    if unknown := [spring for spring in springs if spring not in life.inspected_ids]:
        raise life.refusal(step, _unknown(unknown, len(life.inspected_ids), life.ledger.inspected))


def _unknown(springs: list[str], inspected: int, size: int) -> Message:
    if inspected >= size:
        return Message("springs.unknown", "it has no spring {springs}; check the id", springs=some(springs))
    return Message(
        "springs.not-sampled",
        "its inspection has no spring {springs}. Only the {inspected} of its {size} springs that were measured are "
        "known by id; check the id, or give a quantity instead",
        springs=some(springs),
        inspected=inspected,
        size=size,
    )


def check_in_the_works(life: "Life", step: Step, springs: Sequence[str], certificate: str | None = None) -> None:
    """Refuse springs that were delivered, scrapped or removed. Those on `certificate` itself count as at hand."""
    ledger = life.ledger
    out_on = ledger.out_on
    out_of_the_lot = set(life.removed) if life.passed else set()
    if delivered := [spring for spring in springs if out_on.get(spring, certificate) != certificate]:
        notes = (ledger.shipments[out_on[spring]].statement["details"]["delivery_note"] for spring in delivered)
        fault = Message(
            "springs.delivered",
            "spring {springs} was delivered already, on delivery note {notes}.",
            springs=some(delivered),
            notes=some(list(dict.fromkeys(notes))),
        )
    elif scrapped := [spring for spring in springs if spring in ledger.scrapped_ids]:
        fault = Message("springs.scrapped", "spring {springs} was scrapped.", springs=some(scrapped))
    elif removed := [spring for spring in springs if spring in out_of_the_lot]:
        fault = Message("springs.removed", "spring {springs} was removed as nonconforming.", springs=some(removed))
    else:
        return
    remedy = Message("springs.name-others", "Name only good springs that are in the works")
    raise life.refusal(step, sentences(fault, remedy))


def group_named(life: "Life", name: str) -> Group:
    """Find a group of the standing inspection by its name, or by its characteristic and its name."""
    every = groups.listed(life.result) if life.result else []
    for group in every:
        if key(name) in (key(group.label), key(f"{group.characteristic}:{group.name}")):
            return group
    if not every:
        why = Message("group.none", "its part has no groups; give a quantity or the springs' ids")
    elif alike := tuple(group.label for group in every if key(group.name) == key(name)):
        why = Message(
            "group.ambiguous", 'several groups are named "{name}"; use one of {labels}', name=name, labels=alike
        )
    else:
        labels = tuple(group.label for group in every)
        why = Message("group.unknown", 'it has no group "{name}"; use one of {labels}', name=name, labels=labels)
    raise life.refusal("certify", why)
