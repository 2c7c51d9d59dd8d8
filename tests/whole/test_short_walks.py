"""The shortest ways to faults that random walks have found. A quick run need not come upon them again."""

from random import Random

import pytest

from springqc.stations.measuring import WorksheetGuide
from tests.whole.fronts.api import upload
from tests.whole.looking import look_at, worksheet_at
from tests.whole.model import PART, SUPPLIER, Lot, Reading, Sheet, failures_in
from tests.whole.rules.agreement import check_the_same_file_by_each_front
from tests.whole.steps.forms import confirm_a_form
from tests.whole.steps.laboratory import turn_to_the_laboratory
from tests.whole.steps.past_lots import import_a_register
from tests.whole.steps.permanent_set import complete_a_lot_with_its_second_heights
from tests.whole.world import World

GOOD = Sheet(
    "lot.csv",
    [
        *(Reading("1", "F1", 13011), Reading("1", "L0", 370.1)),
        *(Reading("2", "F1", 13152), Reading("2", "L0", 369.4)),
        *(Reading("3", "F1", 12963), Reading("3", "L0", 371.2)),
    ],
)
FAILING = Reading("1", "F1", 14433)
DETAILS = {"lot": "L1", "lot_size": 5}


@pytest.fixture
def world(tmp_path):
    world = World(Random(0), tmp_path, lambda: None)
    world.start()
    world.add_revision()
    yield world
    world.stop()


def on_record(world):
    lot = Lot("L1", None)
    look_at(world, lot)
    return lot


def withdrawn(world):
    return [(x["how"], failures_in(x["failures"])) for x in on_record(world).record["withdrawn"]]


def begin(world):
    assert world.page.post("/inspect", part=PART, **DETAILS).leads_to == "/work/1"


def type_a_failure_and_clear_it(world):
    begin(world)
    for was, text in (("", FAILING.text), (FAILING.text, "")):
        assert world.page.type(1, [{"spring": "1", "name": "F1", "text": text, "was": was}]).done


def test_other_readings_are_not_accepted_past_a_failure_that_an_open_worksheet_has_withdrawn(world):
    type_a_failure_and_clear_it(world)
    asked = world.api.submit(1, GOOD, DETAILS, [])
    assert asked.data["record"] is None
    [doubt] = asked.questions
    assert world.api.submit(1, GOOD, DETAILS, [f"{doubt}=discard"]).data["verdict"] == "accept"
    assert withdrawn(world) == [("cleared", {FAILING}), ("discarded", set())]


def test_no_certificate_is_issued_past_a_failure_that_an_open_worksheet_has_withdrawn(world):
    assert world.api.submit(1, GOOD, DETAILS, []).data["verdict"] == "accept"
    type_a_failure_and_clear_it(world)
    assert FAILING.text in world.api.certify(on_record(world), {}).text
    assert world.page.post("/work/1/discard").done
    [told] = world.api.certify(on_record(world), {}).data["history"]
    assert FAILING.text in told


def test_a_worksheet_without_the_supplier_is_told_of_when_it_is_discarded(world):
    type_a_failure_and_clear_it(world)
    rejected = GOOD._replace(readings=[Reading("1", "F1", 14777), *GOOD.readings[1:]])
    assert world.api.submit(1, rejected, DETAILS | {"supplier": SUPPLIER}, []).data["verdict"] == "reject"
    assert world.page.post("/work/1/discard", reason="begun twice").done
    assert ("cleared", {FAILING}) in withdrawn(world)


@pytest.mark.parametrize("how", ["retaken", "discarded"])
def test_a_failure_at_the_rig_is_kept_while_the_whole_cannot_be_judged(world, how):
    begin(world)
    assert world.page.post("/work/1/files", {"file": ("a.csv", "id,F1\n3,12..5")}).done
    guide = WorksheetGuide(world.database, 1, world.user, own_rate=False)
    guide.take(1, {"F1": FAILING.value})
    assert guide.failed(1) == ["F1"]
    if how == "retaken":
        guide.retake("it slipped")
    assert world.page.post("/work/1/discard", reason="the wrong file").done
    assert world.api.submit(1, GOOD, DETAILS, []).data["verdict"] == "accept"
    assert (how, {FAILING}) in withdrawn(world)


def test_a_withdrawal_is_not_shed_by_a_void_and_leaving_the_supplier_out(world):
    type_a_failure_and_clear_it(world)
    assert world.page.post("/work/1/discard").done
    assert world.api.submit(1, GOOD, DETAILS | {"supplier": SUPPLIER}, []).data["verdict"] == "accept"
    assert world.page.void(on_record(world), "it is our own lot").done
    assert world.api.submit(1, GOOD, DETAILS, []).data["verdict"] == "accept"
    assert on_record(world).record["supplier"] is None
    assert withdrawn(world) == [("cleared", {FAILING}), ("discarded", set())]


def test_the_grid_shows_a_reading_of_the_rig_that_contradicts_an_incomplete_record(world):
    begin(world)
    WorksheetGuide(world.database, 1, world.user, own_rate=False).take(1, {"F1": FAILING.value})
    assert world.api.submit(1, GOOD._replace(readings=GOOD.readings[:4]), DETAILS, []).data["verdict"] == "incomplete"
    given = world.page.get("/work/1/status").data["given"]
    assert (given["1"]["F1"]["text"], given["2"]["F1"]["text"]) == (FAILING.text, "13152")


def test_the_fronts_agree_on_a_sheet_whose_form_was_confirmed(world):
    sheet = GOOD._replace(is_plain=False, remark="Пружина со стола")
    lot = Lot("L1", None)
    begin(world)
    worksheet = worksheet_at(world, lot, "/work/1")
    assert world.page.post("/work/1/files", upload(sheet)).done
    look_at(world, lot)
    assert confirm_a_form(world, lot, worksheet)
    for each in (sheet, GOOD):
        assert world.page.post("/work/1/files", upload(each)).done
        check_the_same_file_by_each_front(world, lot, worksheet, each)


def test_a_replaced_failure_is_shown_while_the_new_file_contradicts_the_rig(world):
    begin(world)
    assert world.page.post("/work/1/files", {"file": ("a.csv", f"id,F1\n1,{FAILING.text}")}).done
    assert FAILING.text in world.page.get("/work/1/files").page.text
    WorksheetGuide(world.database, 1, world.user, own_rate=False).take(3, {"F1": 13300.0})
    assert world.page.post("/work/1/files", {"file": ("a.csv", GOOD.text)}).done
    assert FAILING.text in world.page.get("/work/1/files").page.text


def test_lots_are_completed_with_their_second_heights(world):
    for _ in range(5):
        assert complete_a_lot_with_its_second_heights(world, Lot("L1", None))


def test_lots_follow_their_results(world):
    for _ in range(30):
        turn_to_the_laboratory(world)


def test_registers_are_imported_beside_a_stored_form(world):
    lot = Lot("L1", None)
    begin(world)
    worksheet = worksheet_at(world, lot, "/work/1")
    assert world.page.post("/work/1/files", upload(GOOD._replace(remark="Пружина со стола"))).done
    look_at(world, lot)
    assert confirm_a_form(world, lot, worksheet)
    added = [import_a_register(world, lot) for _ in range(3)]
    assert any(added)
