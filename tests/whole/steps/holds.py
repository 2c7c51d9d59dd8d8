"""Holds on a lot, of which it may have several, and on its heat."""

from tests.whole.model import Lot
from tests.whole.steps.life import if_allowed, with_words
from tests.whole.steps.step import step
from tests.whole.world import World


def _open_holds(world: World, lot: Lot) -> list[int]:
    return [hold["number"] for hold in world.api.get(f"/lots/{lot.id}/life").data["holds"]]


@step(if_allowed("hold", 1))
def hold(world: World, lot: Lot) -> bool:
    reason = world.inputs.words()
    return with_words(lot, world.by_any_front("hold", lot, reason), reason, world.user)


@step(if_allowed("release", 15))
def release(world: World, lot: Lot) -> bool:
    """A release that names a hold ends no other."""
    before = [hold["number"] for hold in lot.record["holds"]]
    number = world.dice.choice([*before, None])
    reason = world.inputs.words()
    reply = world.by_any_front("release", lot, reason, number)
    if reply.done and number:
        assert _open_holds(world, lot) == [other for other in before if other != number]
    return with_words(lot, reply, reason, world.user)


def _how_likely_to_turn_to_the_heat(lot: Lot) -> float:
    if not (lot.record and lot.record["heats"]):
        return 0
    return 8 if any(hold["heat"] for hold in lot.record["holds"]) else 0.4


@step(_how_likely_to_turn_to_the_heat)
def hold_or_release_the_heat(world: World, lot: Lot) -> bool:
    heat = world.dice.choice(lot.record["heats"])
    action = "release" if world.api.get("/heat", heat=heat).data["hold"] else "hold"
    reply = world.by_any_front("heat", heat, action, world.inputs.words())
    holds = world.api.get(f"/lots/{lot.id}/life").data["holds"]
    if reply.done and lot.state not in ("scrapped", "returned"):
        assert any(hold["heat"] == heat for hold in holds) == (action == "hold")
    return reply.done
