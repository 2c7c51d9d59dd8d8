"""What happens to the whole works between the steps of its lots."""

from tests.whole.looking import look_at
from tests.whole.model import Lot
from tests.whole.steps.step import step
from tests.whole.world import World


@step(lambda lot: 0.6)
def revise_the_part(world: World, lot: Lot) -> bool:
    world.add_revision()
    return True


@step(lambda lot: 1.2 if lot.open else 0.3)
def restart(world: World, lot: Lot) -> bool:
    before = _all_that_is_shown(world, [lot])
    world.stop()
    world.start()
    assert _all_that_is_shown(world, [lot]) == before, "a restart changed the lot"
    return True


def restore_a_backup(world: World) -> None:
    before = _all_that_is_shown(world, world.lots)
    backup = world.folder / "backup.db"
    assert world.command.run("backup", backup).done
    world.stop()
    world.empty_records()
    assert world.noted("restore", world.command.run("restore", backup)).done
    world.start()
    assert _all_that_is_shown(world, world.lots) == before, "the backup lacks something"


def _all_that_is_shown(world: World, lots: list[Lot]) -> list[object]:
    shown: list[object] = []
    for lot in lots:
        lot.inspections = {}
        look_at(world, lot)
        shown += [lot.record, lot.inspections, *((each.cells, each.page.text) for each in lot.open)]
    return shown
