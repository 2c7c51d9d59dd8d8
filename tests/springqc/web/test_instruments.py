from datetime import timedelta

from springqc.measurements.provenance import today
from springqc.rig import folder
from springqc.rig.simulator import Simulator
from tests.making import part, pdf_pages
from tests.springqc.web.browsing import click, downloaded, expect, fill, saved, says, shoot
from tests.springqc.web.conftest import running


def test_a_station_is_set_up_from_the_register_and_its_lots_are_found(serve, tab):
    saved(part("F1 = { length = 310 }\nDe = {}", "plan = { n = 1, ac = 0 }"))
    with (
        Simulator("imada", lambda _: (13080, 0), tcp=0) as gauge,
        Simulator("mitutoyo", lambda _: (0, 155.2), tcp=0) as caliper,
    ):
        tab.goto((url := serve(rigs={gauge.port: "mark10", caliper.port: "mitutoyo"})) + "/instruments")
        fill(tab, Its_id="G-7", Unit="kN", Measures_from=0, Measures_up=50, Resolution=0.01, Your_name="QM")
        click(tab, "Add it")
        fill(tab, Calibrated_on=today() - timedelta(300), Next_due=today() + timedelta(9), Certificate="CAL-1")
        click(tab, "Record it")
        says(tab, "CAL-1", "table")
        shoot(tab, "instrument")
        click(tab, "Home", "link")
        says(tab, "is due for calibration", "#due")
        tab.goto(url + "/stations")
        tab.locator("[name='gauge.port']").select_option(gauge.port)
        tab.locator("[name='gauge.device']").select_option("mark10")
        click(tab, "Show the live reading")
        says(tab, "Nothing came", "[data-tried]")
        tab.locator("[name='gauge.device']").select_option("imada")
        says(tab, "force 13080 N", "[data-tried]")
        tab.locator("[name='gauge.instrument']").select_option("G-7")
        tab.locator("[name='caliper.port']").select_option(caliper.port)
        tab.locator("[name='caliper.units']").fill("mm")
        fill(tab, **{"Station's_name": "Bay 1"})
        shoot(tab, "stations")
        click(tab, "Save the station")
        says(tab, "Bay 1", "table")
        click(tab, "Rig", "link")
        fill(tab, Lot_number="R1", Lot_size=20)
        shoot(tab, "rig-form")
        click(tab, "Start measuring")
        for taken in ("F1 13080 N", "De 155.20 mm"):
            says(tab, "Press Enter", "#prompt")
            # Sooner, it would be taken for a switch that bounced.
            tab.wait_for_timeout(700)
            tab.keyboard.press("Enter")
            says(tab, taken, "#last.good")
        click(tab, "Finish")
        says(tab, "LOT ACCEPTED")
    tab.goto(url + "/instruments/one?name=G-7")
    tab.get_by_label("It failed").check()
    click(tab, "Record it")
    click(tab, "puts in doubt", "link")
    says(tab, "Lot R1", ".found")


def test_a_watched_folder_outlasts_a_restart(tab, tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "QUIET_SECONDS", 0.2)
    saved(part(sampling="plan = { n = 2, ac = 0 }"))
    (exports := tmp_path / "exports").mkdir()
    with running(folders=[exports]) as url:
        tab.goto(url + "/rig")
        fill(tab, Lot_number="W1", Lot_size=20, Your_name="QC 1")
        click(tab, "Start measuring")
        says(tab, "Each new file", "#outlook")
        (exports / "1.csv").write_text("id,F1\n1,13100\n")
        says(tab, "major 1/2", "#outlook")
    (exports / "2.csv").write_text("id,F1\n2,13200\n")
    (exports / "notes.txt").write_text("shift change\n")
    with running(int(url.rpartition(":")[2]), folders=[exports]):
        says(tab, "notes.txt", ".question")
        shoot(tab, "folder")
        click(tab, "Leave out")
        click(tab, "Record the lot")
        says(tab, "Certify a delivery", ".steps")


def test_a_gauge_study_is_typed_in(serve, tab):
    tab.goto(serve() + "/studies/new?operators=2&parts=2&trials=2")
    fill(tab, Tolerance=60, Your_name="QM")
    tab.get_by_label("Operator 1, part 1, trial 1").focus()
    tab.keyboard.type("-1\n9\n1\n11\n1\n11\n3\n")
    click(tab, "Work it out")
    says(tab, "operator B, part 2 has 1 of 2 readings", "#study > .alert")
    tab.reload()
    expect(tab.get_by_label("Operator 2, part 1, trial 2")).to_have_value("3")
    fill(tab, Tolerance=60, Your_name="QM", **{"Operator_2,_part_2,_trial_2": 13})
    shoot(tab, "study-form")
    click(tab, "Work it out")
    says(tab, "17.9 % of the tolerance")
    shoot(tab, "study")
    assert "MARGINAL" in pdf_pages(downloaded(tab, "PDF"))[0]


def test_an_uploaded_study_is_told_its_column(serve, tab, tmp_path):
    """By hand: each part's two readings differ by 2, so the variance is 2, and 6 σ is 8.5 % of 100."""
    rows = [f"{part},{10 * part + step},{part / 2 + step}\n" for part in (1, 2, 3) for step in (-1, 1)]
    (tmp_path / "tester.csv").write_text("Part,Length,Load\n" + "".join(rows))
    tab.goto(serve() + "/studies/new?operators=1")
    fill(tab, Tolerance=100, Your_name="QM")
    tab.get_by_label("Or upload a sheet").set_input_files(tmp_path / "tester.csv")
    click(tab, "Work it out")
    says(tab, "type “Length” into “Column of the value”", "#study > .alert")
    tab.get_by_text("How the files are read", exact=True).click()
    fill(tab, Column_of_the_value="Length")
    shoot(tab, "study-columns")
    click(tab, "Work it out")
    says(tab, "8.5 % of the tolerance")
    says(tab, "1 operator, 3 parts", "main")
    shoot(tab, "study-of-one-operator")
