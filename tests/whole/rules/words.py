"""Users' words are shown unchanged."""

import json

from tests.whole.model import Lot
from tests.whole.rules.rule import rule
from tests.whole.world import World

_TABS = ("results", "readings")


@rule
def a_worksheet_shows_its_users_words(world: World, lot: Lot) -> None:
    for worksheet in lot.worksheets.values():
        if worksheet.page:
            said = worksheet.words.values() if worksheet.is_open else worksheet.last_words
            for words in (lot.number, *said):
                assert words in worksheet.page.text, f"worksheet {worksheet.number} does not show {words!r}"


@rule
def the_record_shows_its_users_words(world: World, lot: Lot) -> None:
    if not lot.new_events:
        return
    stored = json.dumps(lot.record, ensure_ascii=False)
    addresses = [f"/lots/{lot.id}/show/history", f"/lots/{lot.id}/show/{world.dice.choice(_TABS)}", f"/lots/{lot.id}"]
    shown = " ".join(world.page.get(address).page.text for address in addresses)
    reasons = [withdrawal["reason"] for withdrawal in lot.record["withdrawn"][:10] if withdrawal["failures"]]
    for words in (lot.number, *filter(None, reasons), *lot.words):
        assert words in stored, f"the lot's record lacks {words!r}"
        assert words in shown, f"the lot's pages do not show {words!r}"
    lot.words = []
