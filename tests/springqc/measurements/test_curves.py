import numpy as np
import pytest
from pytest import approx

from springqc import InputError, ReadOptions, inspect, read_lot
from springqc.base.files import read_file
from springqc.measurements.curves.summary import summarise
from tests.making import curve_text, file, made_curve, part, rows_of

PART = part(
    "R = {}\nF1 = { length = 310 }\nF2 = { deflection = 80 }\nL1 = { force = 15000 }\nL0 = {}",
    "plan = { n = 2, ac = 0 }",
)
LINE = np.linspace(0, 110, 111)


def curves(text, basis=PART, **options):
    return summarise(file(text), basis, ReadOptions(**options))


def test_real_exports(outside):
    rows = [row for row in rows_of(outside / "exports" / "expected.csv") if row["force_column"]]
    assert rows
    for row in rows:
        found = curves((outside / "exports" / row["file"]).read_bytes(), None)[0]
        assert (found.force_column, found.travel_column, found.points) == (
            row["force_column"],
            row["travel_column"],
            int(row["points"]),
        )
        assert (found.max_force, found.travel_span) == approx(
            (float(row["max_force"]), float(row["travel_span"])), rel=1e-5
        )


@pytest.mark.parametrize(
    ("name", "rate"), [("spring_keyboard_67g.csv", 0.06790), ("spring_keyboard_two_stage_58g.csv", 0.03209)]
)
def test_real_springs(outside, name, rate):
    path = outside / "exports" / name
    travel, force = np.loadtxt(path, delimiter=",", skiprows=1).T
    band = [force[np.argmax(travel >= microns)] * 0.00980665 for microns in (1000, 3000)]
    assert summarise(read_file(path), tuple(band), ReadOptions())[0].rate == approx(rate, rel=0.01)


@pytest.mark.parametrize("seed", range(24))
def test_rate_of_made_curves_within_0_2_percent(seed):
    rate = 200 + 1.5 * seed
    travel, force = made_curve(rate, points=(300, 1500, 4000)[seed % 3], noise=(10, 30, 60)[seed % 3], seed=seed)
    (found,) = curves(curve_text(travel * (-1) ** seed, force * (-1) ** (seed // 2)))
    assert found.rate == approx(rate, rel=0.002)
    assert any("glitch" in note for note in found.notes)
    assert "Of 4 loading strokes through the band the last was used." in found.notes


def test_the_last_stroke_that_spans_the_band():
    travel = np.concatenate((LINE, LINE[::-1], LINE, LINE[::-1], LINE[:50]))
    force = np.concatenate((230 * LINE, 200 * LINE[::-1], 220 * LINE, 200 * LINE[::-1], 210 * LINE[:50]))
    assert curves(curve_text(travel, force))[0].rate == approx(220)


def test_departure_from_the_line():
    x = np.linspace(0, 100, 2001)
    # A parabola a x² over a width w lies a w² / 6 off its least-squares line at the ends.
    assert curves(curve_text(x, 200 * x + 0.1 * (x - 50) ** 2), (6040, 14040))[0].departure == approx(
        0.1 * 40**2 / 6, rel=0.02
    )


@pytest.mark.parametrize("travel", [LINE[:70], LINE[40:], LINE[::-1], LINE[:1], LINE * 0])
def test_no_rate_unless_a_loading_stroke_spans_the_band(travel):
    (found,) = curves(curve_text(travel, 218 * travel))
    assert found.rate is None
    assert any("no rate" in note for note in found.notes)


def test_lengths_come_from_the_curve_never_from_the_drawing():
    # The plates start 375 apart and meet the spring after 15 mm: it is 10 mm short.
    travel, force = made_curve(gap=15, soft=0, noise=3)
    expected = {"R": 218, "L0": 360, "F1": 218 * 50, "F2": 218 * 80, "L1": 360 - 15000 / 218}
    assert curves(curve_text(travel, force), start_length=375)[0].values == approx(expected, rel=5e-4)
    assert curves(curve_text(375 - travel, force, "Length (mm),Load (N)"))[0].values == approx(expected, rel=5e-4)
    relative = curves(curve_text(travel, force))[0]
    assert relative.values == approx({"R": 218, "F2": 218 * 80}, rel=5e-4)
    assert any("--start-length" in note for note in relative.notes)


def test_a_preloaded_start_gives_no_free_length_and_a_short_stroke_no_force():
    assert set(curves(curve_text(LINE[10:], 218 * LINE[10:]), start_length=370)[0].values) == {"R", "F1", "L1"}
    short = curve_text(LINE[:59], 218 * np.maximum(LINE[:59] - 5, 0))
    assert curves(short, start_length=375)[0].values == {"L0": approx(370)}
    assert curves(curve_text(LINE[:59], 218 * LINE[:59]), start_length=370)[0].values == {}


def test_frame_stiffness():
    text = curve_text(LINE + 218 * LINE / 5000, 218 * LINE)
    assert curves(text)[0].rate == approx(1 / (1 / 218 + 1 / 5000), rel=1e-5)
    assert curves(text, frame_stiffness=5000, start_length=370)[0].values["F1"] == approx(218 * 60, rel=1e-5)


@pytest.mark.parametrize(
    ("header", "force", "travel"),
    [
        ("Force command (kN),Extensometer (mm),Force (kN),Travel (mm)", "Force (kN)", "Travel (mm)"),
        ("Sollkraft;Traverse abs.;Kraft;Weg\nkN;mm;kN;mm", "Kraft", "Weg"),
        ("Consigne de force [kN]\tPosition [mm]\tCharge [kN]\tDéplacement [mm]", "Charge [kN]", "Déplacement [mm]"),
        ("目標荷重,伸び計,荷重,変位\nkN,mm,kN,mm", "荷重", "変位"),
        ("time_s,stress_MPa,load_kN,position_mm", "load_kN", "position_mm"),
        (
            "Theoretical load (kN),Extensometer (mm),Actual load (kN),Deflection (mm)",
            "Actual load (kN)",
            "Deflection (mm)",
        ),
        ("s,%,kN,mm\nTime,Strain,Load,Travel", "Load", "Travel"),
        ("a,b,c,e\ns,%,kN,mm", "c", "e"),
    ],
)
def test_columns_by_unit_and_meaning(header, force, travel):
    separator = next(sign for sign in ";\t," if sign in header)
    rows = "".join(separator.join(f"{v:.4f}" for v in (0.3 * x, x / 2, 0.218 * x, x)) + "\n" for x in LINE)
    (found,) = curves(f"Test 7\nFree length{separator}370\n\n{header}\n{rows}End of test\n")
    assert (found.force_column, found.travel_column, found.rate) == (force, travel, approx(218))


def test_units_that_the_file_lacks():
    text = curve_text(LINE, 0.218 * LINE, "travel,force")
    assert "taken as N" in curves(text, None)[0].notes[0]
    assert [doubt.answers for doubt in curves(text)[0].doubts] == [["kN", "N"]]
    assert curves(f"Units: kN; mm\n{text}")[0].rate == approx(218, rel=1e-3)
    assert curves(text, force_unit="kN")[0].rate == approx(218, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Travel (mm),Force (N)\n0,0\n1,2x8\n2,436\n", "row 3, column Force"),
        ("Travel (mm),Force (N)\n0,0\n1,218,5\n", "row 3: more cells"),
        ("Travel (mm),Force 1 (N),Force 2 (N)\n0,0,0\n", "--column force"),
        ("Travel (mm),Fx (N),Fz (N)\n0,1,0\n1,2,218\n", "--column force"),
        ("Rig set to lbf\nLoad,Travel\n0,0\n1,2\n", "mentions lbf"),
        ("Time (s),Travel (mm),Force (N)\n0,0,0\n1,1,200\n0,0,0\n1,1,218\n", "row 4: a new curve begins"),
        (curve_text(LINE, LINE) * 2, "another spring or another cycle"),
        ("Time (s),Force (N)\n0,0\n", "no curve found"),
    ],
)
def test_doubtful_curves_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        curves(text)


@pytest.mark.parametrize("gap", ["nan,3", "3,", "n/a,n/a"])
def test_a_missing_sample_is_skipped(gap):
    lines = curve_text(LINE, 218 * LINE).splitlines()
    (found,) = curves(
        "\n".join([lines[0], gap, *lines[1:20], gap, *lines[20:]])
        if "3" in gap
        else "\n".join([*lines[:60], gap, *lines[60:]])
    )
    assert (found.points, found.rate) == (111, approx(218))


def test_several_springs_in_one_file():
    beside = "A,,B,\nTravel,Force,Travel,Force\nmm,N,mm,N\n" + "".join(f"{x},{218 * x},{x},{250 * x}\n" for x in LINE)
    named = "Spring,Travel (mm),Force (N)\n" + "".join(
        f"{n},{x},{r * x}\n" for n, r in (("A", 218), ("B", 250)) for x in LINE
    )
    below = curve_text(LINE, 218 * LINE) + "\nSpecimen 2\n" + curve_text(LINE, 250 * LINE)
    for text, bad in ((beside, "B"), (named, "B"), (below, "lot-2")):
        result = inspect(part("R = {}"), file(text), 200)
        assert (result.readings.values["R"].tolist(), result.remove) == ([218, 250], [bad])


@pytest.mark.parametrize(
    "text",
    [
        "Travel (mm),Force (N),Rate (N/mm)\n" + "".join(f"{x},{174 * x},218\n" for x in LINE),
        "L1 (mm),F1 (N)\n" + "".join(f"{370 - x},{174 * x}\n" for x in LINE),
        "Spring rate (N/mm),218\n" + curve_text(LINE[::15], 174 * LINE[::15]),
        "".join(f"Cycle {i}\n" + curve_text(LINE, rate * LINE) for i, rate in enumerate((218, 218, 174))),
        "Cycle 1,,Cycle 2,\nTravel (mm),Force (N),Travel (mm),Force (N)\n"
        + "".join(f"{x},{218 * x},{x},{174 * x}\n" for x in LINE),
        "Extension (mm),Load (N),Compressive load (kN),Specimen length (mm)\n"
        + "".join(f"{-x},{-174 * x},{0.174 * x},370\n" for x in LINE),
        "# travel[mm] force[N] time[s]\n" + "".join(f"{x} {174 * x} {x / 2}\n" for x in LINE),
        "Axial force (N)   Axial displacement (mm)\n" + "".join(f"{174 * x}   {x}\n" for x in LINE),
        curve_text(LINE[::5], 174 * LINE[::5] * np.where(LINE[::5] == 80, 1.15, 1)),
    ],
    ids=range(9),
)
def test_one_curve_is_one_spring(text):
    assert read_lot(PART, file(text)).values["R"].tolist() == [approx(174)]


def test_a_hold_in_the_band_does_not_bend_the_rate():
    x = np.sort(np.concatenate((np.linspace(0, 110, 600), np.full(1500, 45.0))))
    force = 218 * x
    force[x == 45] *= np.linspace(1, 0.99, 1500)
    assert curves(curve_text(x, force))[0].rate == approx(218, rel=2e-4)


def test_forces_come_from_the_test_stroke_not_from_a_scragging():
    travel = np.concatenate((LINE, LINE[::-1], LINE[:63]))
    force = np.concatenate((218 * LINE, 218 * LINE[::-1], 218 * np.clip(LINE[:63] - 12, 0, None)))
    found = curves(curve_text(travel, force), start_length=370)[0].values
    assert (found["R"], found["L0"], found["F1"]) == approx((218, 358, 218 * 48))


def test_a_load_cell_that_was_not_zeroed_gives_no_forces():
    travel, force = made_curve(gap=10, glitches=0)
    (found,) = curves(curve_text(travel, force + 1000), start_length=380)
    assert (set(found.values), "zero the load cell" in found.notes[-1]) == ({"R"}, True)


def test_curves_join_a_bench_sheet():
    files = [file(curve_text(LINE, rate * LINE), f"spring_0{i}.csv") for i, rate in ((2, 219), (1, 218))]
    result = inspect(PART, [file("id,L0\n1,371\n2,369\n"), *files], 200, options=ReadOptions(start_length=370))
    assert (result.verdict, result.readings.values["R"].tolist(), result.readings.values["L0"].tolist()) == (
        "accept",
        [218, 219],
        [371, 369],
    )
    with pytest.raises(InputError, match="two curves are named"):
        read_lot(PART, [files[0], files[0]])
