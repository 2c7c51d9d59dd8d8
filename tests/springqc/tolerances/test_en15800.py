from pathlib import Path

import pytest
from pytest import approx

import springqc.tolerances.standards
from springqc import InputError, RefusedError, limits
from tests.making import COLD, part, rows_of


def cold(listed, grade=2, **spring):
    return limits(part(listed, tolerances=f"grade = {grade}\n{spring.pop('agreed', '')}", base=COLD, **spring))


@pytest.mark.parametrize(("grade", "Q", "e1", "e2"), [(1, 0.63, 0.03, 0.015), (2, 1, 0.05, 0.03), (3, 1.6, 0.08, 0.06)])
def test_published_check_in_each_grade(grade, Q, e1, e2):
    c = cold("F1={length=39,nominal=327.711}\nL0={}\ne1={}\ne2={}", grade).characteristics
    assert (c["F1"].deviation / Q, c["L0"].deviation / Q) == approx((25.38, 1.44), abs=0.005)
    assert (c["e1"].upper, c["e2"].upper) == approx((e1 * 62, e2 * 31.6))


def test_solid_length_and_gaps():
    Sa = 5.5 * (0.0015 * 28**2 / 3.6 + 0.36)
    plain, tabled = cold("Lc={}"), cold("Lc={}", wire_grade="SH", ends="closed", more='[service]\nloading = "dynamic"')
    assert (plain.characteristics["Lc"].upper, plain.nominal.Ln) == approx((27, 27 + Sa))
    assert "dmax is d" in plain.notes[0]
    assert (tabled.nominal.Lc, tabled.nominal.Sa) == approx((9 * 3.63, 1.5 * Sa))


def test_coil_diameter_on_every_edge():
    rows = rows_of(Path(springqc.tolerances.standards.__file__).parent / "data" / "en15800_coil_diameter.csv")
    assert len(rows) == 17
    for row in rows:
        for D in (max(0.63, float(row["D_over_mm"]) * 1.001 * (row is not rows[0])), float(row["D_upto_mm"])):
            for w, column in (
                (4, "4to8"),
                (8, "4to8"),
                (8.01, "8to14"),
                (14, "8to14"),
                (14.01, "14to20"),
                (20, "14to20"),
            ):
                for grade in (1, 2, 3):
                    found = cold(
                        "De={}", grade, mean_diameter=D, wire_diameter=D / w, free_length=600, agreed='agreed="x"'
                    )
                    assert found.characteristics["De"].deviation == float(row[f"g{grade}_w{column}"])


@pytest.mark.parametrize(
    "spring",
    [
        {"wire_diameter": 16.1, "mean_diameter": 100, "free_length": 300},
        {"wire_diameter": 0.069, "mean_diameter": 0.7},
        {"wire_diameter": 0.1, "mean_diameter": 0.62},
        {"wire_diameter": 15, "mean_diameter": 201, "free_length": 300},
        {"free_length": 631},
        {"active_coils": 1.9},
        {"mean_diameter": 14.3},
        {"mean_diameter": 72.1},
    ],
)
def test_scope(spring):
    with pytest.raises(RefusedError, match=r"outside the scope of EN 15800: [^;]*\(scope, clause 1\)\."):
        cold("De={}", **spring)


@pytest.mark.parametrize(("listed", "spring"), [("R={}", {}), ("nt={}", {}), ("e1={}", {"ends": "closed"})])
def test_no_en_limit(listed, spring):
    with pytest.raises(InputError, match="give the drawing's"):
        cold(listed, **spring)


def test_grade_1_ends_of_a_slender_spring_get_a_note():
    cases = [
        (1, {"free_length": 141}),
        (1, {"free_length": 140}),
        (2, {"free_length": 141}),
        (1, {"mean_diameter": 44}),
    ]
    assert ["Grade 1 for e1" in cold("e1={}", grade, **keys).notes[-1] for grade, keys in cases] == [
        True,
        False,
        False,
        True,
    ]


def test_a_makers_catalogue(outside):
    rows = [
        row for row in rows_of(outside / "catalogue.csv") if row["in_en15800_scope"] == "1" and float(row["D"]) >= 0.63
    ]
    assert len(rows) > 40
    for row in rows:
        x = {key: float(row[key]) for key in ("d", "D", "n", "L0", "R", "Fn", "Ln", "Fntol", "L0tol", "Detol")}
        found = cold(
            f"Fn={{deflection={x['L0'] / 20},nominal={x['Fn']}}}\nL0={{}}\nDe={{}}",
            material="1.4310" if "4310" in row["material"] else "EN 10270-1",
            ends="closed-ground" if "ground" in row["ends"] else "closed",
            wire_diameter=x["d"], mean_diameter=x["D"], active_coils=x["n"], free_length=x["L0"],
        )  # fmt: skip
        c = found.characteristics
        ours = {"Ln": found.nominal.Ln, "AF": c["Fn"].deviation, "AL0": c["L0"].deviation, "AD": c["De"].deviation}
        for (flag, value), theirs in zip(ours.items(), ("Ln", "Fntol", "L0tol", "Detol"), strict=True):
            if row[f"{flag}_agrees"] == "1":
                assert value == approx(x[theirs], rel=0.00503, abs=0.00501), (row["part"], flag)
