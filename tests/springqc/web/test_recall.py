"""Holding and releasing lots from the search, and heats in the API and in Python."""

import re
from pathlib import Path

import pytest

import springqc
from springqc.web.pages import search
from tests.making import file, forces, of_its_own, part, sheet
from tests.springqc.web.browsing import click, expect, fill, saved, says, shoot
from tests.springqc.web.test_routes import client

SIGNED = {"by": "QM", "reason": "as the test says"}


def readings(lot):
    return sheet(F1=of_its_own(lot, forces(50)))


@pytest.fixture
def records(cli):
    """A and B are of the heat H-88. C was, until it was voided. D has H-88 for its order."""
    saved(part())
    with springqc.Records() as records:
        lots = {"A": {"heat": "H-88 H-89"}, "B": {"heat": "H-88"}, "C": {"heat": "H-88"}}
        lots["D"] = {"heat": "H-4711", "order": "H-88"}
        for lot, details in lots.items():
            records.check(part(), [file(readings(lot))], springqc.Lot(200, lot, **details))
        records.certify("HS-1", "C", "c.pdf", approver="QM", quantity=50, delivery_note="DN-5")
        assert cli("void", "HS-1", "C", "--reason", "wrong heat").code == 0
        records.check(part(), [file(readings("C2"))], springqc.Lot(200, "C", heat="H-77"))
        yield records


def holds(records):
    return {lot: len(records.lot("HS-1", lot).holds) for lot in "ABCD"}


def test_a_recall_ticks_the_lots_of_the_heat_and_is_released_together(records, serve, tab):
    records.hold("HS-1", "B", reason="label missing", by="QC")
    url = serve()
    tab.goto(f"{url}/search?q=h88")
    assert [tab.get_by_label(f"Lot {lot}").is_checked() for lot in "ABCD"] == [True, True, False, False]
    says(tab, "DN-5", "#together")
    fill(tab, Reason="inclusions", Your_name="QM")
    click(tab, "Put them on hold")
    says(tab, "Hold 2: inclusions", "#together")
    tab.get_by_text("Release lots together").click()
    tab.get_by_text("Put the whole heat").click()
    shoot(tab, "recall")
    tab.get_by_label("inclusions").check()
    fill(tab, Why_they_are_released="analysis in order")
    click(tab, "Release them")
    expect(tab.locator("#together")).not_to_contain_text("inclusions")
    assert holds(records) == {"A": 0, "B": 1, "C": 0, "D": 0}

    tab.get_by_text("Put the whole heat").click()
    fill(tab, Why_the_heat_is_suspect="seams")
    click(tab, "Hold the heat")
    says(tab, "seams", ".attention")
    shoot(tab, "heat-on-hold")
    tab.goto(f"{url}/lots/2/do/release")
    shoot(tab, "release-one-of-two")
    tab.get_by_label("Hold 1").check()
    fill(tab, Reason="label found")
    click(tab, "Release the lot")
    says(tab, "The heat h88 is on hold: seams")
    assert holds(records) == {"A": 1, "B": 1, "C": 0, "D": 0}


def test_a_lot_that_was_unticked_is_not_held_with_those_of_the_other_pages(records, serve, monkeypatch):
    monkeypatch.setattr(search, "PAGE_SIZE", 3)
    session = client(serve())
    shown = re.findall(r'name="shown" value="(\d+)"', session.get("/search?q=H-88").text)
    assert shown == ["4", "3", "2"]
    session.post("/search/hold", data={"q": "H-88", "every": "true", "shown": shown, **SIGNED})
    assert holds(records) == {"A": 1, "B": 0, "C": 0, "D": 0}


def test_the_deliveries_of_a_voided_lot_are_shown(records, serve, cli):
    assert cli("void", "HS-1", "C", "--reason", "wrong again").code == 0
    assert "DN-5" in client(serve()).get("/search?q=H-88").text
    assert [lot.lot for lot in records.heat("H-88").lots] == ["C", "B", "A"]


def test_digits_find_a_name_and_hide_no_other(records):
    records.check(part(), [file(readings("E"))], springqc.Lot(200, "4711-E", order="PO-5000"))
    assert [(x.lot, x.found_as) for x in records.find("4711").lots] == [("4711-E", ["lot"]), ("D", ["heat digits"])]
    assert [x.lot for x in records.find("5000").lots] == ["4711-E"]


def test_a_heat_is_held_and_released_through_the_api(records, serve):
    session = client(serve())
    held = session.post("/api/heat/hold", data={"heat": "H-88", **SIGNED}).json()
    assert [(lot["lot"], lot["state"]) for lot in held["lots"]] == [("B", "held"), ("A", "held")]
    assert [lot["deliveries"][0]["delivery_note"] for lot in held["former_lots"]] == ["DN-5"]
    new = {"part_number": "HS-1", "lot": "E", "lot_size": 200, "heat": ["H-87", "H-88"], "by": "QC"}
    result = session.post("/api/lots", data=new, files={"file": ("lot.csv", readings("E"))}).json()
    assert (result["heat"], result["record"]["state"]) == ("H-87, H-88", "held")
    assert session.post("/api/heat/release", data={"heat": "H-88", **SIGNED}).json()["hold"] is None
    assert {lot["state"] for lot in session.get("/api/heat?heat=H-88").json()["lots"]} == {"accepted"}
    assert session.post("/api/heat/release", data={"heat": "H-88", **SIGNED}).status_code == 409


def test_a_lot_that_was_freed_alone_stays_free(records):
    records.hold_heat("H-88", **SIGNED)
    records.release("HS-1", "B", hold=1, **SIGNED)
    records.check(part(), [file(readings("B2"))], springqc.Lot(200, "B"), reexamined_by="QM")
    assert holds(records) == {"A": 1, "B": 0, "C": 0, "D": 0}


def test_the_customer_is_told_of_a_hold_on_an_outdated_certificate(records, serve):
    records.hold("HS-1", "C", **SIGNED)
    said = client(serve()).post("/verify", files={"file": ("c.pdf", Path("c.pdf").read_bytes())}).text
    assert ("OUTDATED" in said, "on hold too" in said) == (True, True)


def test_a_lot_is_amended_in_the_page_and_its_certificate_revised(records, serve, tab):
    records.certify("HS-1", "D", "d.pdf", approver="QM")
    inspector = records.lot("HS-1", "D").inspected_by
    tab.goto(f"{serve()}/lot/4")
    click(tab, "Amend its details", "link")
    says(tab, "This outdates", ".notice")
    fill(tab, Heat_numbers="H-90, H-91", Reason="typing slip", Your_name="Manager 2")
    tab.get_by_label("Order", exact=True).fill("PO-7")
    shoot(tab, "amend")
    click(tab, "Amend it")
    says(tab, "H-90, H-91", ".facts")
    shoot(tab, "amended")
    click(tab, "Revise", "link")
    fill(tab, Reason_for_the_revision="wrong heat")
    click(tab, "Issue the certificate")
    says(tab, "LOT ACCEPTED")
    lot = records.lot("HS-1", "D")
    assert [(x.revision, x.heat, x.order, x.standing) for x in lot.deliveries] == [(2, "H-90, H-91", "PO-7", "stands")]
    assert lot.inspected_by == inspector


def test_a_held_heat_that_only_the_sheet_names_holds_the_lot(records):
    records.hold_heat("H-88", **SIGNED)
    result = records.check(part(), [file("Heat No: H-88\n" + readings("E"))], springqc.Lot(200, "E"))
    assert (records.lot("HS-1", "E").heats, result.record.state) == (["H-88"], "held")


def test_a_recall_finds_a_lot_whose_heat_only_its_sheet_names(records):
    records.check(part(), [file("Heat No: H-60\n" + readings("E"))], springqc.Lot(200, "E"))
    assert [(lot.lot, lot.state) for lot in records.hold_heat("H-60", **SIGNED).lots] == [("E", "held")]


def test_no_certificate_names_another_heat_than_the_sheet(records, cli, tmp_path):
    (tmp_path / "company.toml").write_text('name = "Example Springs"')
    records.check(part(), [file("Heat No: H-60\n" + readings("E"))], springqc.Lot(200, "E"))
    certify = ("certify", "HS-1", "E", "--pdf", "c.pdf", "--approver", "QM", "--heat")
    assert "its sheet gives the heat as H-60, not H-61" in cli(*certify, "H-61").err
    assert cli(*certify, "H-60").code == 0


def test_an_amended_heat_is_held_against_the_sheet(records):
    records.check(part(), [file("Heat No: H-60\n" + readings("E"))], springqc.Lot(200, "E", heat="H-60"))
    with pytest.raises(springqc.QuestionsError, match="H-60") as asked:
        records.amend("HS-1", "E", heat="H-61", **SIGNED)
    assert records.lot("HS-1", "E").heat == "H-60"
    (doubt,) = asked.value.doubts
    (stands,) = [answer for answer, effect in doubt.effects.items() if effect.code == "effect.own-heat"]
    lot = records.amend("HS-1", "E", heat="H-61", answers={doubt.id: stands}, **SIGNED)
    assert (lot.state, lot.heat) == ("accepted", "H-61")
