"""A program that follows the feed knows each lot's state."""

from tests.whole.model import PART, Lot
from tests.whole.rules.rule import rule
from tests.whole.world import World


@rule
def the_feeds_last_state_of_each_lot_is_its_state(world: World, lot: Lot) -> None:
    feed = world.api.get("/changes").data
    while feed["more"]:
        following = world.api.get("/changes", after=feed["cursor"]).data
        feed = following | {"changes": feed["changes"] + following["changes"]}
    last = {(change["lot"], change["supplier"]): change["state"] for change in feed["changes"]}

    for each in world.lots:
        if each.record or each.worksheets:
            now = world.api.get("/lot/state", part=PART, lot=each.number).data
            assert last[now["lot"], now["supplier"]] == now["state"], each.number

    if lot.record:
        told = last[lot.record["lot"], lot.record["supplier"]]
        if told == "in-doubt":
            assert lot.state in ("accepted", "conceded")
            assert lot.open or lot.record["instruments_in_doubt"]
        else:
            assert told == lot.state
        assert lot.record["may_ship"] == (told in ("accepted", "conceded"))
    elif lot.worksheets:
        assert world.api.get("/lot/state", part=PART, lot=lot.number).data["state"] == (
            "open" if lot.open else "discarded"
        )
