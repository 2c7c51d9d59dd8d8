"""Testing every spring in the page and at the rig, with a load tester whose error is on record."""

from random import Random

from springqc.rig.presses import BOUNCE_SECONDS
from springqc.rig.simulator import Simulator
from tests.making import part, sheet
from tests.springqc.web.browsing import begin, click, downloaded, expect, fill, saved, says, shoot
from tests.springqc.web.test_routes import client

F1 = "F1 = { length = 310 }"


def test_a_sorters_file_and_the_rig(serve, tab, cli):
    saved(part(F1, 'plan = "all"'))
    cli("instrument", "G-8", "--unit", "kN")
    with Simulator("mark10", lambda _: gauge.load, tcp=0) as gauge:
        gauge.load = (13001, 0)
        url = serve(rigs={gauge.port: "mark10"})
        begin(
            tab,
            url,
            size=400,
            text=sheet(F1=Random(1).sample(range(15000, 16000), 240) + Random(2).sample(range(12500, 13500), 160)),
        )
        says(tab, "LOT ACCEPTED: 160 of 400 conform")
        before = downloaded(tab, "Download the 240 nonconforming springs")
        click(tab, "Record the lot")
        says(tab, "What can be done next", "main")
        says(tab, "LOT ACCEPTED: 160 of 400 conform", ".banner.open")
        shoot(tab, "every-lot")
        assert downloaded(tab, "Nonconforming springs") == before
        assert len(before.splitlines()) == 241
        tab.goto(f"{url}/lots/1/show/results")
        says(tab, "These are the first 10 of the 240 springs to remove", "main")
        shoot(tab, "every-results")

        tab.goto(f"{url}/instruments/one?name=G-8")
        fill(tab, Next_due_on="2099-01-01", Certificate_number="K-1", Largest_error="1.6")
        click(tab, "Record it")
        says(tab, "with an error of 1.6 %, too much for IS 7906-5", "h2")
        shoot(tab, "every-instrument")

        session = client(url)
        session.post(
            "/rig", data={"rig": 0, "instrument": "G-8", "part": "HS-1", "lot": "R1", "lot_size": 2, "by": "Q"}
        )
        said = [x["text"] for x in session.get("/rig/0/view?worksheet=2").json()["messages"] if x["tone"] == "bad"]
        assert "G-8 errs by 1.6 %" in said[0]
        session.post("/rig/0/end", data={"how": "pause", "worksheet": 2})

        tab.goto(f"{url}/rig")
        fill(tab, Lot_number="R2", Lot_size=2, Your_name="QC 1")
        click(tab, "Start measuring")
        for spring, force in enumerate((13001, 15000), 1):
            says(tab, f"Spring {spring} of 2", "#spring")
            gauge.load = (force, 0)
            says(tab, f"{force}.0 N", "#force")
            tab.wait_for_timeout(1000 * BOUNCE_SECONDS)
            tab.keyboard.press("Enter")
        expect(tab.locator("#settled.open")).to_have_text("? LOT ACCEPTED: 1 of 2 conform")
        shoot(tab, "every-rig")
