"""From the rig and the grid to the delivery of one colour."""

from springqc.rig.simulator import Simulator
from tests.making import part
from tests.springqc.web.browsing import click, expect, fill, saved, says, shoot

CHARACTERISTICS = """
L0 = { min = 365, max = 375, groups = { gelb = 368, blue = 371, "हरा" = 375 } }
look = { attribute = true }
"""


def test_springs_are_painted_and_delivered_by_colour(serve, tab):
    saved(part(CHARACTERISTICS, 'plan = "all"'))
    with Simulator("mark10", lambda _: (0, 0), tcp=0) as gauge:
        url = serve(rigs={gauge.port: "mark10"})
        tab.goto(url + "/rig")
        fill(tab, Lot_number="R1", Lot_size=4, Your_name="QC 1")
        click(tab, "Start measuring")
        says(tab, "Spring 1 of 4", "#spring")
        paint = tab.locator("#last-groups p")
        tab.keyboard.type("366.4\n")
        says(tab, "PASS", "#last")
        expect(paint).to_have_count(0)
        tab.keyboard.type("ok\n")
        expect(paint).to_have_text("gelb")
        expect(paint).to_have_css("background-color", "rgb(255, 213, 0)")
        shoot(tab, "rig-group")
        tab.keyboard.type("369.2\nnok\n")
        says(tab, "FAIL", "#last")
        expect(paint).to_have_count(0)
        shoot(tab, "rig-group-fails")
        tab.keyboard.type("370.1\nok\n374.3\nok\n")
        expect(paint).to_have_text("हरा")
        grid = tab.context.new_page()
        grid.goto(url + "/work/1")
        shown = [row.get_attribute("data-group") for row in grid.locator("#grid tbody th").all()]
        assert shown == [
            "gelb",
            "",
            "blue",
            "हरा",
        ]
        shoot(grid, "grid-groups")
        click(tab, "Finish")
        click(tab, "Deliver blue", "link")
    fill(tab, Delivery_note="D1", Approver="QM")
    shoot(tab, "deliver-a-group")
    click(tab, "Issue the certificate")
    expect(tab.locator("#groups tbody tr").nth(1)).to_have_text("blueL001")
    shoot(tab, "lot-groups")
    click(tab, "Certify a delivery", "link")
    fill(tab, Delivery_note="D2", Approver="QM", scanned="1\n3\n")
    click(tab, "Issue the certificate")
    says(tab, "spring 3 was delivered already", ".alert")
    fill(tab, scanned="1\n4\n")
    click(tab, "Issue the certificate")
    expect(tab.locator("#groups tbody tr").nth(2)).to_have_text("हराL001")
