"""Past lots from a register. They share the heat of a lot in hand, and nothing that happens to that opens them."""

from tests.whole.model import PART, SAMPLE, Lot
from tests.whole.steps.step import step
from tests.whole.world import World


def _past_lots(world: World, lot: Lot) -> list[dict]:
    found = world.api.get("/heat", heat=f"P{lot.heat}").data["lots"]
    return [each for each in found if each["lot"].startswith("Past ")]


@step(lambda lot: 0.3)
def import_a_register(world: World, lot: Lot) -> bool:
    """The lot is added once, is closed with the verdict of its readings, and leaves the earlier ones as they are."""
    before = _past_lots(world, lot)
    sheet = world.inputs.sheet(SAMPLE, odd=0)
    number = f"Past {lot.heat}-{len(before)}"
    _, *rows = sheet._replace(remark="").text.splitlines()
    lines = [f'{PART},{number},5,2020-02-03,"P{lot.heat}, {lot.heat}",{row}' for row in rows]
    register = "\n".join(["part,lot,lot size,measured on,heat,id,F1,L0", *lines])
    for _ in range(2):
        world.by_any_front("import_lots", register)
    after = _past_lots(world, lot)
    assert after[len(after) - len(before) :] == before
    if sheet.is_plain:
        assert [(x["lot"], x["verdict"]) for x in after[: len(after) - len(before)]] == [(number, "accept")]
    for each in after:
        assert (each["state"], each["next"], each["good"], len(each["events"])) == ("closed", ["void"], 0, 1)
    return len(after) > len(before)
