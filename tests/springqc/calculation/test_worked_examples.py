"""The worked examples of the design texts, with the recomputed figure where the print is wrong."""

import math

import pytest
from pytest import approx

import springqc
from springqc.spring import formulas, stability
from tests.making import COLD, part, rows_of

A1 = COLD | {
    "material": "IS 4454-1", "wire_grade": "Gr2", "wire_diameter": 8, "mean_diameter": 60, "active_coils": 9.5,
    "free_length": 196.7, "wire_tolerance": 0.06,
}  # fmt: skip
B1 = COLD | {
    "material": "IS 4454-2", "wire_grade": "VW", "shear_modulus": 81500, "wire_diameter": 4.5, "mean_diameter": 31,
    "active_coils": 6, "free_length": 66.8, "wire_tolerance": 0.04,
}  # fmt: skip
CHAPTER = COLD | {"material": "SAE 1065", "wire_diameter": 4, "mean_diameter": 40, "active_coils": 7, "free_length": 96}


def calculated(base, service="", method="is", **spring):
    return springqc.calculate(part("", base=base, more=f"[service]\n{service}", **spring), method)


def checks(result):
    return {check.name: check for check in result.checks}


def test_a1():
    result = calculated(A1)
    v = result.values
    assert (v.Lc, v.Ln - v.Lc, v.R * 90) == approx((92.69, 14.01, 1830.2), abs=0.06)
    # The text rounds Lc to 92.7, which makes sc 104.
    assert (v.tau_n, v.tau_c * 104 / v.sc, v.sK) == approx((546.1, 631.1, 62.4), abs=0.06)


def test_a1_buckles_unless_both_ends_are_clamped():
    buckling = checks(calculated(A1))["buckling"]
    assert (buckling.status, buckling.value) == ("fail", approx(90, abs=0.01))
    assert calculated(A1, "seating = 0.5\nworking_lengths = 106.7").with_status("fail") == []


def test_a1_by_the_nomogram():
    # The text reads 570 off the nomogram.
    assert formulas.stress(1850, 8, 60) == approx(552, abs=0.5)


def test_a2():
    result = springqc.calculate(part())
    assert formulas.active_coils(78500, 25, 130, 26500 / 120) == approx(7.900, abs=0.001)
    assert (result.method, result.values.Ln - result.values.Lc) == ("IS 7906-1", approx(24.8))
    assert result.values.tau_c * 31000 / result.loads[-1].F == approx(656.8, abs=0.05)
    assert (result.values.sK, checks(result)["buckling"].status) == (approx(185.4, abs=0.05), "pass")


def test_b1():
    assert formulas.active_coils(81500, 4.5, 31, 25) == approx(5.609, abs=0.001)
    # The text keeps to 25 N/mm after rounding the coils, and takes Lc as 36.3.
    result = calculated(B1, "working_lengths = [54.8, 40.8]", rate=25, wire_tolerance=0.0375)
    v, working = result.values, [load for load in result.loads if load.working]
    assert (v.k, v.Ln - v.Lc) == approx((1.2166, 4.62), abs=0.003)
    assert [load.F for load in working] == approx([300, 650])
    assert [load.tau_k for load in working] == approx([316.2, 685.1], abs=0.05)
    assert v.tau_c * 763 / result.loads[-1].F == approx(661.0, abs=0.05)
    assert (v.sK, checks(result)["buckling"].status) == (None, "pass")


def test_b2():
    assert [1.2 * formulas.stress(F, 4.5, 31) for F in (100, 334)] == approx([104, 347], abs=0.5)


def test_chapter_example_1():
    need = springqc.Need(forces=(200, 250), stroke=8)
    assert (need.rate, need.F1 / need.rate, need.F2 / need.rate) == (6.25, 32, 40)


def test_chapter_examples_3_to_6():
    result = calculated(CHAPTER, "working_lengths = 46\nallowable_stress = 650", "chapter", rate=6)
    found = checks(result)
    assert (result.values.k, result.values.Lc) == approx((1.1448, 36), abs=1e-4)
    assert (found["allowable_stress"].value, found["allowable_stress"].limit) == approx((546.6, 552.5), abs=0.05)
    assert found["clash_allowance"].value == approx(20)
    assert {found[name].status for name in ("allowable_stress", "clash_allowance", "buckling")} == {"pass"}


@pytest.mark.parametrize(("L0", "D", "s", "eta"), [(370, 130, 120, 0.156451), (300, 150, 60, 0.632874)])
def test_transverse_ratio(L0, D, s, eta):
    assert stability.transverse_ratio(L0, D, s, 78500, 206000) == approx(eta, abs=1e-6)


def test_the_natural_frequency_is_that_of_a_rod_of_the_springs_rate_and_mass():
    v = springqc.calculate(part()).values
    assert v.fe == approx(0.5 * math.sqrt(v.R * 1000 / (v.mass * 8 / 9.5)), rel=1e-3)


def test_most_buckling_lengths_of_a_catalogue(outside):
    agree = []
    for row in rows_of(outside / "catalogue.csv"):
        G, E = (81500, 206000) if "10270-1" in row["material"] else (70000, 185000)
        sK = stability.buckling_deflection(float(row["L0"]), float(row["D"]), G, E, 0.5)
        if row["Lk"]:
            agree.append(sK is not None and float(row["L0"]) - sK == approx(float(row["Lk"]), rel=0.005))
    assert len(agree) > 10
    assert sum(agree) > 0.7 * len(agree)
