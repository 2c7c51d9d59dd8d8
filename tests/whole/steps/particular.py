"""Deliveries of a group, and of springs that are named by their ids."""

from tests.whole.model import GROUPS, PART, Lot
from tests.whole.steps.deliveries import NOTES
from tests.whole.steps.life import if_allowed
from tests.whole.steps.step import step
from tests.whole.world import World


@step(if_allowed("certify", 4))
def deliver_a_group(world: World, lot: Lot) -> bool:
    asked = {"group": world.dice.choice(GROUPS)}
    if world.chance(0.4):
        asked["quantity"] = 1
    return _deliver(world, lot, asked) is not None


@step(if_allowed("certify", 4))
def deliver_by_id(world: World, lot: Lot) -> bool:
    """Now and then an id is that of a spring which has left, has failed or was never measured."""
    springs = world.dice.choices(("1", "2", "3", "4"), (3, 3, 3, 1), k=world.dice.choice((1, 1, 2)))
    sent = _deliver(world, lot, {"springs": ",".join(springs)})
    assert sent is None or set(sent) <= set(springs), sent
    return sent is not None


def _deliver(world: World, lot: Lot, asked: dict[str, object]) -> list[str] | None:
    """Note the springs that leave on a note that is new, and give those on the certificate."""
    note = world.dice.choice(NOTES)
    if not world.by_any_front("certify", lot, asked | {"delivery_note": note}).done:
        return None
    record = world.api.get("/lot", part=PART, lot=lot.number, supplier=lot.record["supplier"]).data
    [springs] = [x["springs"] for x in record["deliveries"] if x["delivery_note"] == note]
    lot.stock.out.setdefault(note, len(springs))
    lot.stock.ids.setdefault(note, springs)
    return springs
