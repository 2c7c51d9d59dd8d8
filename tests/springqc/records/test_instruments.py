from datetime import timedelta
from pathlib import Path

import pytest

from springqc.measurements.provenance import today
from tests.making import forces, of_its_own, part_text, pdf_pages, sheet


def day(days):
    return today() + timedelta(days)


@pytest.fixture
def check(database, cli):
    Path("p.toml").write_text(part_text("F1 = { length = 310 }\nDe = {}", "plan = { n = 5, ac = 0 }"))
    Path("company.toml").write_text('name = "Example Springs"')
    assert cli("instrument", "G-7", "--range", 0, 50, "--resolution", 0.01, "--unit", "kN").code == 0

    def run(lot, *more, bad=(), **columns):
        Path("l.csv").write_text(
            sheet(F1=of_its_own(lot, forces(5, bad)), De=[155.1, 155, 154.9, 155.2, 155], **columns)
        )
        return cli("check", "p.toml", "l.csv", "--lot-size", 20, "--lot", lot, "--record", "--json", *more).json

    return run


def calibrate(cli, on, due=None):
    more = ("--due", day(due), "--certificate", f"CAL{on}") if due else ("--failed",)
    assert cli("calibrate", "g7", "--on", day(on), *more).code == 0


def test_an_overdue_instrument_is_a_question_that_is_not_escaped(check, cli):
    calibrate(cli, -400, -1)
    (doubt,) = check("A", "--instrument", "g 7", "--calibration-due", day(99))["doubts"]
    assert (doubt["kind"], f"was due on {day(-1)}" in doubt["question"]) == ("instrument", True)
    assert check("A")["verdict"] == "incomplete"
    assert check("A", "--answer", f"{doubt['id']}=checked", "--by", "QM")["verdict"] == "accept"
    cli("certify", "HS-1", "A", "--pdf", "c.pdf", "--approver", "QM")
    assert all(words in pdf_pages("c.pdf")[0] for words in ("OVERDUE", "has been checked since"))
    again = check("B", "--instrument", "G-7", "--answer", f"{doubt['id']}=remeasure", "--by", "QM")
    assert [x["count"] for x in again["characteristics"].values()] == [0, 5]
    assert check("C", "--instrument", "G-7", bad=[2])["verdict"] == "reject"
    assert (
        cli("correct", "HS-1", "C", 2, "F1", 13100, "--reason", "slip", "--by", "QM", "--json").json["verdict"]
        == "incomplete"
    )
    calibrate(cli, 0, 365)
    fit = check("D", "--instrument", "G-7")
    assert (fit["verdict"], fit["warnings"], fit["instruments"][0]["calibration_certificate"]) == ("accept", [], "CAL0")


def test_range_resolution_and_unknown_ids(check, cli):
    calibrate(cli, -1, 300)
    cli("instrument", "C-1", "--range", 0, 150, "--resolution", 0.5, "--unit", "mm")
    cli("calibrate", "C-1", "--on", day(0), "--due", day(9), "--certificate", "1")
    found = check("A", "--instrument", "G-7", "--instrument", "C-1", "--instrument", "X-9")
    assert ["De is" in x["question"] and "C-1 (0 mm to 150 mm)" in x["question"] for x in found["doubts"]] == [True]
    assert [("tolerance on De (4 mm)" in x, "X-9" in x) for x in found["warnings"]] == [(True, False), (False, True)]
    assert (
        cli("instrument", "G-8", "--range", 0, 5).code == cli("calibrate", "G-8", "--on", day(0), "--failed").code == 2
    )


def test_a_failed_calibration_finds_the_lots_since_the_last_good_one(check, cli):
    calibrate(cli, -300, 65)
    calibrate(cli, -100, 265)
    for lot, days in (("before", -200), ("since", -50), ("lately", -2)):
        assert check(lot, Instrument=["G-7"] * 5, **{"Measured on": [day(days)] * 5})["verdict"] == "accept"
    assert len(cli("find", "G-7", "--json").json["lots"]) == 3
    calibrate(cli, -1)
    assert [x["lot"] for x in cli("find", "g-7", "--json").json["lots"]] == ["lately", "since"]
    for command in ("lot", "report"):
        assert cli(command, "HS-1", "since").out.splitlines()[0] == "? LOT ACCEPTED, INSTRUMENT IN DOUBT"
        assert cli(command, "HS-1", "before").out.splitlines()[0] == "✓ LOT ACCEPTED"
    assert "failed its calibration" in check("after", "--instrument", "G-7")["doubts"][0]["question"]


@pytest.mark.parametrize(
    ("above", "below", "more", "named"),
    [
        ("Instrument: G-7\n", "", (), ["G-7"]),
        ("Gauge,Load tester g 7\n", "", (), ["G-7"]),
        ("", "\nMachine: G-7\n", (), ["G-7"]),
        ("", "", ("--instrument", "G-7, X-9"), ["G-7", "X-9"]),
        ("", "", ("--instrument", "Load tester G-7"), ["G-7"]),
        ("Calibration due: 2020-01-01\n", "", (), ["the instrument"]),
        ("Gauges: X-9/G-7\n", "", (), ["G-7"]),
        ("Tested on: G-7\n", "", (), ["G-7"]),
        ("Instruments used:\nLoad tester G-7\n", "", (), ["G-7"]),
        ("Gauge: X-1 (cal due 2020-01-01)\n", "", (), ["the instrument"]),
        ("Instrument,Cal due\nX-1,01-Jan-2020\n\n", "", (), ["the instrument"]),
        ("Kalibriert bis: 31.01.2020\n", "", (), ["the instrument"]),
        ("Delivery due: 2020-01-01\n", "", (), []),
        ("Instrument: Vernier\nGauge: G-70\n", "", (), []),
    ],
)
def test_an_unfit_instrument_is_asked_about_wherever_it_is_named(check, cli, above, below, more, named):
    calibrate(cli, -1)
    Path("l.csv").write_text(above + sheet(F1=forces(5), De=[155.1, 155, 154.9, 155.2, 155]) + below)
    found = cli("check", "p.toml", "l.csv", "--lot-size", 20, "--lot", "A", "--record", "--json", *more).json
    assert [x["id"] for x in found["instruments"]] == named
    assert [x["kind"] for x in found["doubts"]] == ["instrument"] * bool(named)
    assert len(cli("find", "G-7", "--json").json["lots"]) == ("G-7" in named)


def test_an_id_with_no_digit_counts_behind_its_label(check, cli):
    assert cli("instrument", "Press", "--description", "Load tester").code == 0
    Path("l.csv").write_text("Gauge: Press\n" + sheet(F1=forces(5), De=[155.1, 155, 154.9, 155.2, 155]))
    (doubt,) = cli("check", "p.toml", "l.csv", "--lot-size", 20, "--lot", "A", "--record", "--json").json["doubts"]
    assert '"Press" was used, but it had no calibration' in doubt["question"]


def test_an_id_in_any_column_is_asked_about_and_may_mean_something_else(check, cli):
    calibrate(cli, -1)
    (doubt,) = check("A", Tray=["G-7"] * 5)["doubts"]
    done = check("A", "--answer", f"{doubt['id']}=not-used", "--by", "QM", Tray=["G-7"] * 5)
    assert (doubt["kind"], done["verdict"], done["instruments"]) == ("instrument", "accept", [])
    assert "not-used" not in check("B", "--instrument", "G-7")["doubts"][0]["answers"]


@pytest.mark.parametrize(
    ("above", "named"),
    [
        ("Gauge:,G-7,Calibration due:,2020-01-01", ["G-7"]),
        ("Gauge: G-7\nCal due: 2020-01-01", ["G-7"]),
        ("Bin: G-7", []),
    ],
)
def test_a_fit_instrument_asks_nothing_whatever_date_the_form_prints(check, cli, above, named):
    calibrate(cli, -1, 300)
    Path("l.csv").write_text(f"{above}\n" + sheet(F1=forces(5), De=[155.1, 155, 154.9, 155.2, 155]))
    found = cli("check", "p.toml", "l.csv", "--lot-size", 20, "--lot", "A", "--record", "--json").json
    assert (found["verdict"], found["warnings"], [x["id"] for x in found["instruments"]]) == ("accept", [], named)
