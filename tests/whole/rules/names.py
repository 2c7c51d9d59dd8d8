"""Each name on a document is that of the person who did the deed."""

from tests.making import pdf_pages
from tests.whole.model import USERS, Lot
from tests.whole.rules.rule import rule
from tests.whole.world import World

#: These tell the record of what was done earlier, by someone who may not be at work now.
_TOLD_LATER = ("discard",)
#: Whoever takes these steps has measured nothing.
_NO_INSPECTING = ("correct", "answer", "amend")


@rule
def an_event_names_who_took_the_step(world: World, lot: Lot) -> None:
    for event in lot.new_events:
        if event["kind"] not in _TOLD_LATER and not event["details"].get("of_heat"):
            assert event["by"] == world.user, event


@rule
def the_inspectors_are_those_who_entered_readings(world: World, lot: Lot) -> None:
    if not lot.new_events:
        return
    assert set(lot.record["inspected_by"]) <= lot.entered_by
    for event in lot.new_events:
        if not event["inspection"]:
            continue
        inspection = lot.inspections[event["inspection"]]
        assert inspection["inspected_by"]
        assert {*inspection["inspected_by"], *inspection["sorted_by"]} <= lot.entered_by
        if event["kind"] in _NO_INSPECTING:
            assert _credit(inspection) == _credit(_before(lot, inspection))


def _credit(inspection: dict) -> list[object]:
    return [inspection[name] for name in ("inspected_by", "inspected_on", "sorted_by")]


def _before(lot: Lot, inspection: dict) -> dict:
    """Give the inspection in whose place this one stands."""
    record = inspection["record"]
    own = {event["inspection"] for event in lot.record["events"] if event["inspection"]}
    same = [number for number in own if lot.inspections[number]["record"]["submission"] == record["submission"]]
    return lot.inspections[max(number for number in same if number < record["id"])]


@rule
def a_certificate_names_its_approver_and_its_inspectors(world: World, lot: Lot) -> None:
    for event in lot.new_events:
        if event["kind"] != "certify":
            continue
        delivery = next(x for x in lot.record["deliveries"] if x["certificate"] == event["details"]["certificate"])
        query = f"number={delivery['certificate']}&revision={delivery['revision']}"
        text = _unspaced(" ".join(pdf_pages(world.api.download(f"/api/lots/{lot.id}/certificate.pdf?{query}"))))
        assert _unspaced(f"Approved by {world.user},") in text
        named = text.split("Inspectedby")[1].split("Inspectedon")[0]
        inspectors = lot.inspections[event["inspection"]]["inspected_by"]
        assert {user for user in USERS if _unspaced(user)[:4] in named} == set(inspectors), named


def _unspaced(text: str) -> str:
    return "".join(text.split())
