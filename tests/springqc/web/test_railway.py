"""The railway example, from its results and the rig to a delivery of one colour."""

from collections import deque
from pathlib import Path

from springqc import load_part
from springqc.measurements.provenance import today
from springqc.rig.motion import MadeSpring, start_length
from springqc.rig.simulator import Simulator
from tests.making import pdf_pages
from tests.springqc.web.browsing import click, downloaded, expect, fill, says, shoot

RESULTS = {
    "almen 0.46": "--lot B1",
    "decarburization 0.12": "--heat H-88",
    "steel OK": "--heat H-88",
    "bar 33.55": "--heat H-88",
    "bar_soundness OK": "--heat H-88",
    "fatigue 2000000": "",
}
#: 2000 kgf press the spring by 75.5 mm, so these free lengths give heights of about 282 and 287 mm.
SPRINGS = {1: (358.0, "yellow"), 2: (363.0, "blue")}
_SAMPLES = 60


def strokes(move, count=1):
    return [move(i % _SAMPLES / _SAMPLES) for i in range(count * _SAMPLES + 1)]


def sizes(spring):
    """Give De, d, nt, e1, e2, Lc, bow, tip and the hardness, which differ a little from spring to spring."""
    figures = (242.1, 33.45, 6.72, 1.2, 1.4, 209.3, 0.6, 2.1)
    return [*(f"{figure + spring**2 / 100:.2f}" for figure in figures), str(420 + 7 * spring)]


def enter(tab, *lines):
    tab.keyboard.type("".join(f"{line}\n" for line in lines))


def test_from_the_rig_to_a_delivery_of_one_colour(serve, tab, cli):
    Path("company.toml").write_text('name = "Example Springs"')
    assert cli("init", "--railway").code == cli("part", "add", "part.toml", "--by", "QM").code == 0
    for number, (result, of_what) in enumerate(RESULTS.items(), 41):
        entered = cli(
            "result", "BG-335", *result.split(), *of_what.split(), "--report", f"LAB-{number}", "--on", today()
        )
        assert entered.code == 0, entered.err
    nominal = load_part("part.toml").nominal
    waiting = deque()

    with Simulator("generic", lambda _: waiting.popleft() if waiting else (0, 0), tcp=0, rate=400) as simulator:
        tab.goto(serve(rigs={simulator.port: "generic"}) + "/rig")
        tab.locator("summary", has_text="More about the rig").click()
        tab.locator("[name=capture]").select_option("stroke")
        fill(tab, Lot_number="B1", Lot_size=2, Heat="H-88", Your_name="QC 1", Start_length=start_length(nominal))
        tab.locator("[name=units]").fill("N mm")
        click(tab, "Start measuring")

        for number, (free_length, colour) in SPRINGS.items():
            spring = MadeSpring(nominal, number)
            spring.rate = nominal.R
            spring.free_length = free_length
            says(tab, f"Spring {number} of 2", "#spring")
            enter(tab, f"{free_length + 0.3 * number:.1f}")
            says(tab, "never beyond 5820 kgf", "#prompt")
            if number == 1:
                shoot(tab, "railway-scragging")
                click(tab, "Three strokes are made")
            else:
                waiting.extend(strokes(spring.on_scragging, 3))
            says(tab, "L0 after", "#what")
            enter(tab, free_length)
            says(tab, f"permanent_set {0.3 * number:.3f} mm", "#last")
            waiting.extend(strokes(spring.on_stroke))
            says(tab, "No further set", "#what")
            enter(tab, "ok", *sizes(number), *["ok"] * 7)
            says(tab, colour, "#last-groups")
        says(tab, "2 of 2 conform", "#settled")
        click(tab, "Finish")

    expect(tab.locator("#groups")).to_be_visible()
    click(tab, "Deliver blue", "link")
    fill(tab, Delivery_note="DN-7", Approver="QM")
    tab.locator("main form button").last.click()
    expect(tab.locator("#groups tr", has_text="blue").locator("td.r")).to_have_text(["0", "1", ""])
    expect(tab.locator("#groups tr", has_text="yellow").locator("td.r")).to_have_text(["1", "0", "Deliver yellow"])

    Path("certificate.pdf").write_bytes(downloaded(tab, "Certificate C-"))
    text = " ".join(pdf_pages("certificate.pdf"))
    assert all(words in text for words in ("DN-7", "blue", "Permanent set", "LAB-41", "LAB-42", "LAB-46"))
    checks = {check["name"]: check["status"] for check in cli("verify", "certificate.pdf", "--json").json["checks"]}
    assert (checks["verdict"], checks["records"]) == ("pass", "pass")
    for exported in ("lot.xlsx", "lot.dfq"):
        cli("export", "BG-335", "B1", "--out", exported)
        assert cli("check", "part.toml", exported, "--lot-size", 2, "--lot", "B1", "--heat", "H-88").code == 0
