"""A lot of another part, whose two heights come in two files."""

from tests.making import part_text, sheet
from tests.whole.model import Lot
from tests.whole.steps.step import step
from tests.whole.world import World

_PART = part_text('set = { difference = ["L0", "L0_after"], max = 2, sample = "2%", at_least = 3 }').replace(
    "HS-1", "PS-1"
)


@step(lambda lot: 0.3)
def complete_a_lot_with_its_second_heights(world: World, lot: Lot) -> bool:
    """It is accepted only if each of three springs has lost no more than 2 mm, and none has grown."""
    # In hundredths of a mm.
    last_set, verdict = world.dice.choice(((200, "accept"), (201, "reject"), (-250, "incomplete")))
    before = world.dice.sample(range(36700, 37300), 3)
    after = [height - lost for height, lost in zip(before, (50, 120, last_set), strict=True)]
    number = f"P{len(world.diary)}"
    verdicts = []
    for name, heights in (("L0", before), ("L0_after", after)):
        files = {"part": ("part.toml", _PART), "file": (f"{name}.csv", sheet(**{name: [x / 100 for x in heights]}))}
        verdicts.append(world.api.post("/lots", files, lot=number, lot_size=50, supplier=number).data["verdict"])
    world.note(f"the last set is {last_set / 100} mm")
    assert verdicts == ["incomplete", verdict]
    return True
