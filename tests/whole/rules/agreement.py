"""The command, the page and the API say the same."""

from tests.whole.looking import revision_on
from tests.whole.model import Lot, Sheet, Worksheet
from tests.whole.rules.rule import rule
from tests.whole.steps.worksheets import verdict_in
from tests.whole.world import World


@rule
def the_fronts_give_the_same_state(world: World, lot: Lot) -> None:
    if not lot.new_events:
        return
    assert world.command.lot(lot).data == lot.record
    banner = world.page.get(f"/lots/{lot.id}").page.banner
    expected = "LOT ON HOLD" if lot.state == "held" else f"LOT {lot.state.upper()}"
    if lot.state == "accepted" and (tested := lot.record["tested_in_full"]):
        expected += f": {tested - len(lot.record['removed'])} of {tested} conform"
    if lot.state in ("open", "rejected") and lot.record["inspection"]:
        assert verdict_in(banner) == {"open": "incomplete", "rejected": "reject"}[lot.state]
    else:
        assert banner == expected


@rule
def a_worksheet_keeps_its_revision(world: World, lot: Lot) -> None:
    for worksheet in lot.open:
        assert revision_on(worksheet.page) == worksheet.revision


def check_the_same_file_by_each_front(world: World, lot: Lot, worksheet: Worksheet, sheet: Sheet) -> None:
    """`worksheet` holds this file alone, and its lot is not on record."""
    checked = world.command.check(worksheet.revision, sheet, lot_size=lot.size)
    posted = world.api.check(worksheet.revision, sheet, lot_size=lot.size)
    for key in ("verdict", "reasons", "nonconforming"):
        assert checked.data[key] == posted.data[key]
    assert list(checked.questions.values()) == list(posted.questions.values())
    if sheet.is_plain:
        assert checked.data["verdict"] == sheet.verdict(worksheet.revision)

    # The records may raise questions of their own, and the page keeps a declared sample.
    page = world.page.get(f"/work/{worksheet.number}/files").page
    if len(page.questions) == len(posted.questions) and not page.forms(f"/work/{worksheet.number}/first"):
        assert verdict_in(page.banner) == checked.data["verdict"]
