"""The pages at a phone's width with long names, and what they say in place of raw data."""

from pathlib import Path

from tests.making import curve_text, forces, made_curve, of_its_own, part, part_text, sheet
from tests.springqc.web.browsing import begin, click, expect, fill, saved, says, shoot

HEAT = "H" + "8" * 70


def test_a_long_heat_the_trend_and_the_way_to_verify(serve, tab, cli):
    Path("p.toml").write_text(part_text())
    for lot, bad in (("L1", []), ("L2", [3, 4])):
        Path("lot.csv").write_text(sheet(F1=of_its_own(lot, forces(50, bad))))
        cli("check", "p.toml", "lot.csv", "--lot-size", 200, "--lot", lot, "--record", "--heat", HEAT, "--order", HEAT)
    cli("heat", HEAT, "--mill", "Example Steel", "--by", "QC")
    url = serve()
    begin(tab, url, "L3", Heat=HEAT)
    shoot(tab, "long-grid")
    for path in (
        "",
        "lots",
        "heats",
        f"heats/one?heat={HEAT}",
        f"search?q={HEAT}",
        "lots/2/show/history",
        "lots/2/show/results",
        "lots/2",
    ):
        tab.goto(f"{url}/{path}")
        shoot(tab, "long-" + path.replace("/", "-").partition("?")[0])
    expect(tab.locator(".banner h2")).to_have_text("LOT REJECTED: failed in F1")
    tab.goto(f"{url}/lots/2/show/charts")
    says(tab, "chance of acceptance", "main")

    tab.goto(f"{url}/parts/trend?number=HS-1")
    for typed, taken in (("", "50"), ("1", "2"), ("5000", "1000")):
        fill(tab, How_many_lots=typed)
        click(tab, "Show")
        expect(tab.get_by_label("How many lots")).to_have_value(taken)
    tab.goto(url)
    click(tab, "Check a certificate", "link")
    says(tab, "Check a certificate", "h1")


def test_a_curve_is_shown_by_its_springs_result_until_its_file_is_chosen(serve, tab):
    saved(part("R = {}"))
    begin(tab, serve(), text=curve_text(*made_curve(cycles=0, noise=0, glitches=0, points=300)))
    says(tab, "218", "#springs")
    expect(tab.locator("table.sheet")).to_have_count(0)
    shoot(tab, "latest-springs")
    click(tab, "lot.csv", "link")
    says(tab, "Travel (mm)", "table.sheet")
