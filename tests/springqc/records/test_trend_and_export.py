import re
from pathlib import Path

import aqdefreader
import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy import integrate, stats

from springqc import read_lot
from springqc.records.database import Database
from springqc.statistics.capability import capability, speaks_against_normal
from springqc.statistics.control import RANGE_CONSTANTS, run_rules
from tests.making import part, pdf_pages, recorded, rows_of, sheet


def test_piston_rings(outside, cli):
    rings, drawing = (
        rows_of(outside / "pistonrings.csv"),
        part("x = { nominal = 74, tolerance = 0.05 }", "plan = { n = 5, ac = 0 }"),
    )
    with Database() as database:
        for lot in range(40):
            recorded(
                database, f"L{lot + 1}", sheet(x=[ring["diameter"] for ring in rings[5 * lot : 5 * lot + 5]]), drawing
            )
    R, S = (
        cli("trend", "HS-1", "--baseline", 25, "--spread", kind, "--json").json["characteristics"]["x"]
        for kind in ("range", "s")
    )
    ours = {"mean": R["mean"], "sigma = Rbar/2.326": R["sigma"], "sigma = sbar/c4": S["sigma"]}
    ours |= dict(zip(("xbar LCL", "-", "xbar UCL"), R["lots"][0]["mean_limits"], strict=True))
    ours |= dict(
        zip(
            ("Rbar", "R UCL (d2=2.326, d3=0.8640855)", "sbar", "S UCL"),
            R["lots"][0]["spread_limits"][1:] + S["lots"][0]["spread_limits"][1:],
            strict=True,
        )
    )
    for row in rows_of(outside / "pistonrings_expected.csv"):
        name, *limits = re.split(r" \[L=| U=| T=|\]", row["quantity"])
        if limits:
            c = capability(125, R["mean"], R["sigma"], *map(float, limits[:3]))
            ours |= {"Cpl": c.lower, "Cpu": c.upper, "Cpm": c.pm}
            for symbol, index in (("Cp", c.p), ("Cpk", c.pk)):
                ours |= {symbol: index.value, f"{symbol} 95% low": index.low, f"{symbol} 95% high": index.high}
        assert ours[name] == approx(float(row["published"]), abs=float(row["abs_tol"])), row
    assert R["capability"]["pk"]["value"] == approx(1.663, abs=5e-4)
    assert [lot["lot"] for lot in R["lots"] if "mean beyond its limits" in lot["signals"]] == ["L37", "L38", "L39"]


def test_drift_shows_before_a_lot_fails(database, cli):
    for lot in range(8):
        values = np.random.default_rng(lot).normal(13000 + 900 * (lot == 7), 100, 50).round()
        assert recorded(database, f"L{lot}", values.tolist()).verdict == "accept"
    assert cli("trend", "HS-1", "--json", "--pdf", "t.pdf").json["drifting"] == ["F1"]
    page = pdf_pages("t.pdf")[0]
    assert "F1, lot L7: mean unusual for this process (beyond its control limits)" in page
    assert "not whether a spring is within its tolerance" in page
    assert cli("trend", "HS-1", "--spread", "range").code == cli("trend", "HS-2").code == 2


@pytest.mark.parametrize("n", RANGE_CONSTANTS)
def test_range_constants_against_integration(n):
    x = np.linspace(-8, 8, 1601)
    low, high = np.meshgrid(x, x)
    density = np.where(
        high > low,
        n
        * (n - 1)
        * stats.norm.pdf(low)
        * stats.norm.pdf(high)
        * (stats.norm.cdf(high) - stats.norm.cdf(low)) ** (n - 2),
        0,
    )
    mean, square = (integrate.trapezoid(integrate.trapezoid((high - low) ** power * density, x), x) for power in (1, 2))
    assert RANGE_CONSTANTS[n] == (approx(mean, abs=5e-4), approx((square - mean**2) ** 0.5, abs=3e-5))


@pytest.mark.parametrize(
    ("z", "signals"),
    [
        ([0, -3.1], [1]),
        ([3, -3], []),
        ([1.1, 1.1, 0, 1.1, 1.1], [4]),
        ([1.1, -1.1, 0, 1.1, 1.1], []),
        ([-0.1] * 8, [7]),
        ([0.1] * 7, []),
        ([-0.5, -0.3, -0.1, 0.1, 0.3, 0.5], [5]),
    ],
)
def test_run_rules(z, signals):
    assert [index for index, _ in run_rules(z)] == signals


def test_the_test_of_normality_errs_one_time_in_twenty():
    random = np.random.default_rng(3)
    assert np.mean([speaks_against_normal(random.normal(size=30)) for _ in range(4000)]) == approx(0.05, abs=0.012)
    assert np.mean([speaks_against_normal(random.exponential(size=50)) for _ in range(100)]) > 0.95


@pytest.mark.parametrize("cell", ["A2", "B2", "C2", "G2", "H2"])
def test_words_typed_into_an_exports_sheet_of_limits_are_heard(cli, cell):
    drawing = part("F1 = { length = 310 }", "plan = { n = 3, ac = 0 }")
    with Database() as database:
        recorded(database, "L1", "id,F1\n1,13000.25\n2,12999\n3,13001\n", drawing)
    assert cli("export", "HS-1", "L1", "-o", "l.xlsx").code == 0
    book = openpyxl.load_workbook("l.xlsx")
    book.save("saved.xlsx")
    assert read_lot(drawing, "saved.xlsx").doubts == []
    book["Limits"][cell] = "gauge was dropped, see the foreman"
    book.save("noted.xlsx")
    assert ["gauge was dropped" in doubt.question for doubt in read_lot(drawing, "noted.xlsx").doubts] == [True]


def test_exports_are_read_back(cli):
    drawing = part("F1 = { length = 310 }\ne1 = { max = 8 }\nlook = { attribute = true }")
    with Database() as database:
        recorded(database, "L1", "id,F1,e1,look\n=1+1,13000.25,0,OK\n007,12999,,NOK\nC3,13001,1.5,OK\n", drawing)
    for name in ("l.csv", "l.xlsx", "l.dfq"):
        assert cli("export", "HS-1", "L1", "-o", name).code == 0
        back = read_lot(drawing, name)
        assert back.ids.tolist() == ["=1+1", "007", "C3"]
        np.testing.assert_array_equal(
            list(back.values.values()), [[13000.25, 12999, 13001], [0, np.nan, 1.5], [1, 0, 1]]
        )
    assert "\n'=1+1," in Path("l.csv").read_text()
    assert openpyxl.load_workbook("l.xlsx").active["A2"].data_type == "s"
    force, square, look = aqdefreader.DfqFile(Path("l.dfq").read_text().split("\n")).get_part(0).get_characteristics()
    assert [[float(m.value) for m in x.get_measurements() if m.attribute != 255] for x in (force, square)] == [
        [13000.25, 12999, 13001],
        [0, 1.5],
    ]
    assert [m.error_count for m in look.get_measurements()] == [0, 1, 0]
    assert [x.get_data(code) for x in (force, square) for code in ("K2001", "K2110", "K2111")] == [
        "F1",
        11327,
        14843,
        "e1",
        None,
        8,
    ]
    assert cli("export", "HS-1", "L1", "-o", "l.txt").code == 2
