"""A lot of another part, of which every spring is tested, on a tester whose error is on record."""

from datetime import timedelta

from springqc.measurements.provenance import today
from tests.making import part_text
from tests.whole.model import Lot
from tests.whole.steps.step import step
from tests.whole.world import World

_PART = part_text('F1 = { length = 310, limits = "12000-14000" }', 'plan = "all"\nceiling = 10').replace("HS-1", "EV-1")
_SIZE = 20


@step(lambda lot: 0.3)
def record_a_lot_tested_in_full(world: World, lot: Lot) -> bool:
    """It is accepted only within its ceiling, and on a tester that errs by no more than 1 %."""
    error = world.dice.choice((0.4, -1.0, 1.2, -1.6))
    failing = world.dice.choice((0, 2, 3))
    number = f"E{len(world.diary)}"
    assert world.page.post("/instruments", name="LT-1", unit="kN").done
    dates = {"day": today() - timedelta(1), "due": today() + timedelta(300)}
    front = world.dice.choice((world.page, world.api))
    assert front.post("/instruments/calibration", name="LT-1", certificate=number, error=f"{error}%", **dates).done

    forces = world.dice.sample(range(14100, 14900), failing) + world.dice.sample(range(12500, 13500), _SIZE - failing)
    rows = "".join(f"{spring},{force}\n" for spring, force in enumerate(forces, 1))
    files = {"part": ("part.toml", _PART), "file": ("sorter.csv", f"id,F1\n{rows}")}
    reply = world.api.post("/lots", files, lot=number, lot_size=_SIZE, supplier=number, instrument="LT-1")
    world.note(f"{failing} fail, and the tester errs by {error} %")
    if failing > 2:
        assert reply.data["verdict"] == "reject"
    else:
        assert (reply.data["verdict"] == "accept") == (abs(error) <= 1), reply.text
    return True
