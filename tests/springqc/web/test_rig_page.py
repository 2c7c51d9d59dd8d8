"""The station's page, with a cable out, left open, and across a restart."""

import pytest

from springqc.rig.simulator import Simulator
from tests.making import part
from tests.springqc.web.browsing import click, expect, fill, saved, says, shoot
from tests.springqc.web.conftest import running
from tests.springqc.web.test_routes import client

F1 = "F1 = { length = 310 }"


@pytest.fixture
def gauge():
    with Simulator("mark10", lambda _: simulator.load, tcp=0) as simulator:
        simulator.load = (13001, 0)
        yield simulator


def start(tab, url, characteristics=F1):
    saved(part(characteristics, "plan = { n = 3, ac = 0 }"))
    tab.goto(url + "/rig")
    fill(tab, Lot_number="R1", Lot_size=20, Your_name="QC 1")
    click(tab, "Start measuring")
    says(tab, "Spring 1 of 3", "#spring")


def test_a_cable_that_is_out_and_double_presses(serve, tab, gauge):
    start(tab, serve(rigs={gauge.port: "mark10"}), F1 + "\nlook = { attribute = true }\nmark = { attribute = true }")
    says(tab, "13001.0 N", "#force")
    gauge.load = None
    expect(tab.locator("#force")).to_have_text("", timeout=3000)
    says(tab, "sends nothing", "#prompt")
    tab.keyboard.press("Enter")
    says(tab, "nothing was taken", "#keys .alert")
    shoot(tab, "rig-cable-out")
    gauge.load = (12000, 0)
    says(tab, "12000.0 N", "#force")
    expect(tab.locator("#keys .alert")).to_be_hidden()
    says(tab, "No reading yet", "#last")
    tab.keyboard.press("Enter")
    says(tab, "F1 12000 N", "#last")
    tab.get_by_role("button", name="OK", exact=True).dblclick()
    says(tab, "taken", "#keys .alert")
    says(tab, "Mark", "#what")
    tab.keyboard.type("ok\n13002\nok\nok\n")
    says(tab, "Spring 3 of 3", "#spring")


def test_an_old_page_changes_nothing_in_the_next_lot(serve, tab, gauge):
    url = serve(rigs={gauge.port: "mark10"})
    start(tab, url)
    old = tab.locator("#keys [name=worksheet]").input_value()
    session = client(url)
    session.post("/rig/0/end", data={"how": "pause", "worksheet": old})
    session.post("/rig", data={"rig": 0, "part": "HS-1", "lot": "R2", "lot_size": 20, "by": "QC 2"})
    new = int(old) + 1
    token = session.get(f"/rig/0/view?worksheet={new}").json()["token"]
    for named in ({"worksheet": old}, {}):
        assert session.post("/rig/0/key", data={"token": token, "line": "13001", **named}).status_code == 409
        assert session.post("/rig/0/end", data={"how": "record", **named}).status_code == 409
    view = session.get(f"/rig/0/view?worksheet={new}").json()
    assert (view["token"], view["last"]) == (token, None)
    says(tab, "Another lot", "#ended")
    expect(tab.get_by_role("button", name="Finish")).to_be_hidden()
    expect(tab.get_by_role("link", name="Open this lot")).to_have_attribute("href", f"/work/{old}")
    tab.reload()
    says(tab, "R1 of HS-1", "form[action='/rig/resume']")


def test_a_restart_under_an_open_page(tab, gauge):
    rigs = {gauge.port: "mark10"}
    with running(rigs=rigs) as url:
        start(tab, url)
        says(tab, "13001.0 N", "#force")
        worksheet = tab.locator("#keys [name=worksheet]").input_value()
        token = client(url).get(f"/rig/0/view?worksheet={worksheet}").json()["token"]
    says(tab, "cannot be reached", "#prompt")
    expect(tab.locator("#force")).to_have_text("")
    tab.keyboard.press("Enter")
    says(tab, "not taken", "#keys .alert")
    with running(int(url.rpartition(":")[2]), rigs=rigs):
        session = client(url)
        assert session.get("/rig/0").headers["location"] == "/rig"
        says(tab, "no longer being measured", "#ended")
        shoot(tab, "rig-ended")
        click(tab, "Go on measuring")
        says(tab, "13001.0 N", "#force")
        assert session.post("/rig/0/key", data={"worksheet": worksheet, "token": token}).status_code == 409
        says(tab, "No reading yet", "#last")


def test_a_failed_calibration_is_shown_before_the_first_reading(serve, gauge, cli):
    saved(part(F1))
    cli("instrument", "G-7", "--description", "Load tester")
    cli("calibrate", "G-7", "--on", "2026-01-05", "--failed")
    session = client(serve(rigs={gauge.port: "mark10"}))
    lot = {"part": "HS-1", "lot": "R1", "lot_size": 20, "by": "QC 1"}
    session.post("/rig", data={"rig": 0, "instrument": "g7", **lot})
    said = [x["text"] for x in session.get("/rig/0/view?worksheet=1").json()["messages"] if x["tone"] == "bad"]
    assert "G-7 failed its calibration on 2026-01-05" in said[0]
