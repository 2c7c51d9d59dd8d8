"""The steps that move a lot's springs. Each notes for itself what has left, for the rules to compare."""

from tests.whole.model import Lot
from tests.whole.steps.life import if_allowed, with_words
from tests.whole.steps.step import step
from tests.whole.world import World

#: Few enough to come again. The last two differ only in how their digits are grouped.
NOTES = ("D-1", "D-2", "1/23", "12/3")


@step(if_allowed("certify", 8))
def certify(world: World, lot: Lot) -> bool:
    """It is a new delivery, an earlier one again, or now and then the whole lot with no note."""
    if world.chance(0.1):
        return world.by_any_front("certify", lot, {}).done
    note = world.dice.choice(NOTES)
    quantity = world.dice.choice((1, 1, 2, 2, 4))
    if note in lot.stock.out and world.chance(0.8):
        quantity = lot.stock.out[note]
    done = world.by_any_front("certify", lot, {"quantity": quantity, "delivery_note": note}).done
    if done:
        lot.stock.out.setdefault(note, quantity)
    return done


@step(if_allowed("take-back", 2))
def take_back(world: World, lot: Lot) -> bool:
    deliveries = lot.record["deliveries"] or [{"certificate": "C-999999", "delivery_note": None}]
    delivery = world.dice.choice(deliveries)
    words = {"certificate": delivery["certificate"], "reason": world.inputs.words()}
    reply = world.by_any_front("dispose", lot, "take-back", words, [])
    if reply.done and delivery["delivery_note"]:
        del lot.stock.out[delivery["delivery_note"]]
        lot.stock.ids.pop(delivery["delivery_note"], None)
    return with_words(lot, reply, words["reason"], world.user)


@step(if_allowed("scrap", 0.7))
def scrap_some(world: World, lot: Lot) -> bool:
    words = {"quantity": world.dice.choice((1, 1, 2, 7)), "reason": world.inputs.words()}
    reply = world.by_any_front("dispose", lot, "scrap", words, [])
    if reply.done:
        lot.stock.scrapped += words["quantity"]
    return with_words(lot, reply, words["reason"], world.user)


@step(lambda lot: 0.2 if lot.record else 0)
def give_up(world: World, lot: Lot) -> bool:
    """Scrap the whole lot, or return it."""
    words = {"reason": world.inputs.words()}
    how = world.dice.choice(("scrap", "return", "return"))
    if how == "return":
        words["reference"] = world.inputs.words()
    return with_words(lot, world.by_any_front("dispose", lot, how, words, []), *words.values(), world.user)
