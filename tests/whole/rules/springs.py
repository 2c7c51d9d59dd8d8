"""No spring is lost, and none leaves twice."""

from tests.whole.model import Lot
from tests.whole.rules.rule import rule
from tests.whole.world import World

_PLACES = ("in_works", "shipped", "taken_out", "scrapped", "returned")
_RESUBMITTING = ("reexamine", "sort")


@rule
def springs_are_conserved(world: World, lot: Lot) -> None:
    if not (record := lot.record):
        return
    places = {place: record[place] for place in _PLACES}
    assert min(places.values()) >= 0, places
    assert sum(places.values()) == record["first_size"], places
    first_inspections = [x for x in record["events"] if x["kind"] == "inspect"]
    assert record["first_size"] in [lot.inspections[x["inspection"]]["lot_size"] for x in first_inspections]
    assert places["shipped"] == sum(lot.stock.out.values()), lot.stock
    if lot.state == "scrapped":
        assert places["scrapped"] >= lot.stock.scrapped
    else:
        assert places["scrapped"] == lot.stock.scrapped
    assert lot.state == "returned" or not places["returned"]
    assert lot.state not in ("scrapped", "returned") or not places["in_works"]
    assert record["balance"] <= places["in_works"]


@rule
def no_spring_is_certified_for_two_deliveries(world: World, lot: Lot) -> None:
    """The certificates that rest on one inspection never have more springs than it passed."""
    if not lot.new_events:
        return
    record = lot.record
    assert sum(lot.stock.out.values()) + lot.stock.scrapped <= record["first_size"], lot.stock
    issued_on = {x["details"]["certificate"]: x["inspection"] for x in record["events"] if x["kind"] == "certify"}
    certified: dict[int, int] = {}
    for delivery in record["deliveries"]:
        if delivery["standing"] in ("stands", "on hold"):
            assert not delivery["delivery_note"] or delivery["quantity"] <= lot.stock.out[delivery["delivery_note"]]
            inspection = issued_on[delivery["certificate"]]
            certified[inspection] = certified.get(inspection, 0) + delivery["quantity"]
    for number, springs in certified.items():
        inspection = lot.inspections[number]
        bad = inspection["faults"] if inspection["verdict"] == "reject" else inspection["remove"]
        assert springs <= inspection["lot_size"] - len(bad)
    assert sum(certified.values()) + record["balance"] + lot.stock.scrapped <= record["first_size"]


@rule
def no_spring_ships_twice(world: World, lot: Lot) -> None:
    """Each id is out on one note at most, and a certificate that stands lists only good springs that left on it."""
    if not (record := lot.record):
        return
    shipped = [spring for springs in lot.stock.ids.values() for spring in springs]
    assert len(shipped) == len(set(shipped)), lot.stock
    for delivery in record["deliveries"]:
        if delivery["springs"] and delivery["standing"] == "stands":
            assert set(delivery["springs"]) <= set(lot.stock.ids[delivery["delivery_note"]]) - set(record["removed"])
    for place in ("in_works", "shipped"):
        assert sum(group[place] for group in record["groups"]) <= record[place] + record["unidentified"], place


@rule
def a_resubmission_has_only_the_springs_in_the_works(world: World, lot: Lot) -> None:
    for event in lot.new_events:
        if event["kind"] in _RESUBMITTING:
            in_hand = lot.inspections[event["inspection"]]["lot_size"]
            assert in_hand + sum(lot.stock.out.values()) + lot.stock.scrapped <= lot.record["first_size"]
