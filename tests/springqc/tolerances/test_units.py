"""A drawing in its own units, from the part file to the certificate."""

import random
from contextlib import closing
from decimal import ROUND_HALF_EVEN, Decimal
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from springqc import InputError, inspect, limits
from springqc.rig.wiring import Rig, Wiring
from tests.making import COLD, curve_text, file, part, part_text, pdf_pages, sheet
from tests.wire import Wire

LBF, INCH = 4.4482216152605, 25.4
SIZES = {"wire_diameter": 0.125, "mean_diameter": 0.875, "active_coils": 6, "free_length": 2.5}
IMPERIAL = {"base": COLD, "more": "[units]\nlength = 'in'\nforce = 'lbf'", **SIZES}
LISTED = "F1 = { length = 1.8, limits = '62 ±10%' }\nDe = { limits = '1.000 ±.015' }\ne1 = { limits = 'max 2°' }"
LOT = {"F1": [68.2, 55.8, 61.3], "De": [1.002, 1.015, 0.985], "e1 (°)": [0.4, 2, 1.1]}


def plan(n):
    return f"plan = {{ n = {n}, ac = 0 }}"


def inches(listed=LISTED, n=3, **keys):
    return part(listed, plan(n), **IMPERIAL | keys)


def test_python_has_n_and_mm():
    drawing = inches(rate="15 N/mm", free_length="6.35 cm", wire_diameter="1/8")
    assert (drawing.spring.wire_diameter, drawing.spring.free_length, drawing.spring.rate) == (3.175, 63.5, 15)
    assert "d 0.125 in, D 0.875 in, L0 6.35 cm" in limits(drawing).spring
    F1 = inspect(drawing, file(sheet(**LOT)), 50).characteristics["F1"]
    assert (F1.unit, F1.drawn_unit, F1.point.value, F1.max, F1.upper) == ("N", "lbf", 45.72, *[approx(68.2 * LBF)] * 2)


def test_a_standard_gives_the_same_limits_in_either_unit():
    metric = {key: value * (INCH if key != "active_coils" else 1) for key, value in SIZES.items()}
    ours = limits(part("F1 = { length = 45.72 }\nL0 = {}\ne1 = {}\nLc = {}", base=COLD, **metric)).characteristics
    for name, limit in limits(inches("F1 = { length = 1.8 }\nL0 = {}\ne1 = {}\nLc = {}")).characteristics.items():
        assert limit.upper == approx(ours[name].upper, rel=4e-4)


@pytest.mark.parametrize("unit", ["kgf", "lbf", "ozf", "kN", "daN", "tf"])
def test_the_printed_numbers_give_the_verdict(unit):
    """Readings on, just beside and half a digit beyond a limit, judged here in decimal arithmetic."""
    size = {"kgf": 9.80665, "lbf": LBF, "ozf": LBF / 16, "kN": 1000, "daN": 10, "tf": 9806.65}[unit]
    chance = random.Random(unit)
    for _ in range(20):
        step = Decimal(1).scaleb(Decimal(13000 / size).adjusted() - 3).min(Decimal(1))
        low, high = (Decimal(chance.uniform(*span) / size).quantize(step) for span in ((11e3, 12e3), (14e3, 15e3)))
        values = [end + step * Decimal(x) for end in (low, high) for x in ("-1", "-0.5", "0", "0.5", "0.51", "1")]
        chance.shuffle(values)
        listed = f"F1 = {{ length = 310, limits = '{low:f} to {high:f} {unit}', decimals = {-step.adjusted()} }}"
        result = inspect(part(listed, plan(12)), file(sheet(**{f"F1 ({unit})": [f"{x:f}" for x in values]})), 50)
        out = [str(i) for i, x in enumerate(values, 1) if not low <= x.quantize(step, ROUND_HALF_EVEN) <= high]
        assert result.remove == out


def test_from_the_template_to_a_certificate_that_verifies(database, cli):
    Path("p.toml").write_text(part_text(LISTED, plan(3), **IMPERIAL), encoding="utf-8")
    Path("company.toml").write_text('name = "Example Springs"')
    cli("template", "p.toml", "--lot-size", 50, "--out", "t.csv")
    head = Path("t.csv").read_text(encoding="utf-8-sig").splitlines()[:-3]
    assert head[-3:] == [
        "id,F1 (lbf),De (in),e1 (°)", "Test length,1.8 in,,", "Limits,55.80 to 68.20,0.9850 to 1.0150,max 2.000",
    ]  # fmt: skip
    Path("t.csv").write_text("\n".join([*head, *sheet(**LOT).splitlines()[1:]]), encoding="utf-8")
    run = cli("check", "p.toml", "t.csv", "--lot-size", 50, "--lot", "A", "--record", "--pdf", "r.pdf")
    assert cli("certify", "HS-1", "A", "--pdf", "c.pdf", "--approver", "QM", "--annex").code == run.code == 0
    certificate = " ".join(pdf_pages("c.pdf"))
    assert all(words in certificate for words in ("lbf 62 ±10 %", "in 1 ±0.015", "° ≤ 2 "))
    assert "303.3" not in certificate
    for text in (run.out, " ".join(pdf_pages("r.pdf"))):
        assert all(words in text for words in ("lbf", "68.20", "1.0150", "2.000"))
        assert "303.3" not in text
    assert cli("verify", "c.pdf").code == 0
    for name in ("x.csv", "x.xlsx", "x.dfq"):
        cli("export", "HS-1", "A", "--out", name)
        again = cli("check", "p.toml", name, "--lot-size", 50, "--json").json
        assert (again["verdict"], again["characteristics"]["F1"]["max"]) == ("accept", approx(68.2 * LBF))
    Path("u.csv").write_text(sheet(F1=[60, 62, 64], De=[1, 1.001, 1.003], **{"e1 (°)": [1, 1.2, 0.3]}), "utf-8")
    cli("check", "p.toml", "u.csv", "--lot-size", 50, "--lot", "B", "--record")
    assert "61.883" in cli("trend", "HS-1").out
    assert cli("trend", "HS-1", "--json").json["characteristics"]["F1"]["mean"] == approx(61.8833 * LBF, rel=1e-5)


def asked(drawing, **columns):
    result = inspect(drawing, file(sheet(**columns)), 50)
    return result.verdict, [list(doubt.answers) for doubt in result.doubts]


def test_a_bare_column_is_in_the_parts_units():
    drawing, forces = inches("F1 = { length = 1.8, limits = '62 ±10%' }"), LOT["F1"]
    assert asked(drawing, F1=forces, **{"Test length": [1.8] * 3}) == ("accept", [])
    assert asked(drawing, F1=forces, **{"Test length": [1.7] * 3}) == ("incomplete", [["elsewhere", "as-drawn"]])
    assert asked(drawing, F1=forces, **{"F1 retest": ["", 50, ""]})[0] == "incomplete"
    assert asked(drawing, **{"F1 (N)": [276, 270, 281]}) == ("accept", [])
    assert asked(drawing, F1=[276, 270, 281])[1][0][0] == "N"


def test_a_bare_lean_under_a_limit_in_degrees():
    drawing = part("e1 = { limits = 'max 1°' }", plan(3))
    assert asked(drawing, e1=[3.1, 6.4, 4.2]) == ("accept", [])
    assert asked(drawing, e1=["0.5°", "1.01°", "0.7°"]) == ("reject", [])
    assert asked(drawing, **{"e1 (deg)": [0.5, 180.5, 0.7]})[0] == "incomplete"
    lot = file(sheet(e1=[0.5, 1.3, 0.7]))
    (doubt,) = inspect(drawing, lot, 50).doubts
    assert [inspect(drawing, lot, 50, answers={doubt.id: x}).verdict for x in ("degrees", "mm")] == ["reject", "accept"]


def test_a_bare_column_under_a_limit_in_another_unit():
    def metric(listed):
        return part(listed, plan(2), more="[units]\nforce = 'kgf'")

    assert asked(metric("e2 = { limits = 'max .12 in' }"), e2=[0.15, 0.16]) == ("incomplete", [["in", "mm"]])
    assert asked(metric("F1 = { length = 310, limits = '1300 daN ±5%' }"), F1=[1380, 1300])[1] == [["daN", "kgf"]]
    assert asked(metric("De = { limits = '6.10 ±.08 in' }"), De=[6.1, 6.18]) == ("accept", [])
    assert asked(metric("De = { limits = '6.10 ±.08 in' }"), De=[6.1, 6.19]) == ("reject", [])
    assert asked(metric("De = { limits = '6.10 ±.08 in' }"), De=[155, 156]) == ("accept", [])
    (doubt,) = inspect(metric("e1 = { max = 8 }"), file("No,e1\nSpec,1.24° max\n1,1.5\n2,1.6"), 50).doubts
    assert doubt.answers == ["degrees", "mm"]


def test_a_name_of_ones_own_with_no_unit_is_in_the_parts_or_is_asked_about():
    drawing = inches("gap = { min = 0.04 }", 2)
    assert asked(drawing, **{"gap (in)": [0.05, 0.06]}) == ("accept", [])
    lot = file(sheet(**{"gap (mm)": [0.5, 0.6]}))
    (doubt,) = inspect(drawing, lot, 50).doubts
    assert inspect(drawing, lot, 50, answers={doubt.id: "in"}).verdict == "reject"


def test_a_curve_and_two_forces_give_the_rate_in_the_drawings_unit():
    drawing = inches("R = { limits = '90 ±5', lengths = [2.05, 1.7] }", 1)
    travel = np.linspace(0, 1.2, 200)
    for lot in (curve_text(travel, 95 * travel, "Travel,Force"), sheet(**{"F@2.05": [40], "F@1.7": [73.25]})):
        result = inspect(drawing, file(lot), 50)
        assert (result.verdict, result.characteristics["R"].mean) == ("accept", approx(95 * LBF / INCH, rel=1e-4))


def test_a_solid_length_follows_the_coils_in_inches():
    drawing = part("Lc = { unit = 'in' }", plan(2))
    # (9.6 − 0.3) × 25.25 mm is 9.245 in.
    lot = file(sheet(**{"Lc (in)": [9.245, 9.246], "nt": [9.6, 9.6]}))
    assert inspect(drawing, lot, 50).remove == ["2"]


def test_a_known_sigma_is_in_the_drawings_unit():
    listed = "F1 = { length = 1.8, min = 55, variables = { method = 'sigma', n = 3, k = 2, sigma = 3 } }"
    assert [asked(inches(listed), F1=[x - 1, x, x + 1])[0] for x in (61.1, 60.9)] == ["accept", "reject"]


def test_limits_in_another_unit_than_the_parts_are_asked_about():
    (doubt,) = limits(inches("F1 = { length = 1.8, limits = '276 ±10%' }")).doubts
    assert "N" in doubt.answers


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"free_length": "370 kgf"}, r'spring.free_length: "kgf" is a unit of force, not of length'),
        ({"free_length": "370 ells"}, "no unit of length"),
        ({"more": "[units]\nlength = 'lbf'"}, "units.length"),
        ({"more": "[units]\nlenght = 'in'"}, 'units: unknown key "lenght"'),
        ({"characteristics": "L1 = { force = '2,000 kgf' }"}, "could be 2000 or 2.000"),
        ({"characteristics": "F1 = { length = 310, nominal = '1300 kgf', tolerance = 100 }"}, "in kgf or in N"),
        ({"characteristics": "F1 = { length = 310, min = '1200 kgf', max = '14 kN' }"}, "one unit"),
        ({"characteristics": "De = { limits = '155 ±2', max = 157 }"}, "cannot go with max"),
    ],
)
def test_errors(keys, message):
    with pytest.raises(InputError, match=message):
        limits(part(**keys))


def test_the_rig_speaks_the_drawings_units(tmp_path):
    with (
        Wire(b"?C\r", [b"68.2 lbF\r\n"]) as wire,
        closing(Rig(Wiring(wire.port, "mark10")).station(inches(n=1), 50, tmp_path / "l.csv")) as station,
    ):
        station.take()
        for prompt, typed in (("in inches", "1.015"), ("in °", "2")):
            assert prompt in station.prompt()
            station.enter(typed)
        said = "\n".join(message.text for message in station.messages)
        assert station.procedure.result.verdict == "accept"
    assert all(words in said for words in ("F1 68.20 lbf pass (55.80 to 68.20)", "De 1.0150 in pass", "e1 2.000 °"))
