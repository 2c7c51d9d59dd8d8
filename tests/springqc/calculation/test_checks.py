"""Expected figures are worked out from the texts' formulas and tables, for d 25, D 130, n 8, L0 370 unless said."""

import pytest
from pytest import approx

import springqc
from tests.making import COLD, HOT, part, part_text, pdf_pages

SH = COLD | {"wire_grade": "SH", "wire_diameter": 5, "mean_diameter": 35, "active_coils": 6, "free_length": 90}
DYNAMIC = 'loading = "dynamic"\n'
EXTENSION = """part = "Z-1"
[spring]
kind = "extension"
material = "JIS SWP"
wire_diameter = 2
mean_diameter = 16
active_coils = 20
loop_length = 28
"""


def calculated(service="", method=None, base=HOT, **spring):
    return springqc.calculate(part("", base=base, more=f"[service]\n{service}", **spring), method)


def check(name, *args, **kwargs):
    return next(check for check in calculated(*args, **kwargs).checks if check.name == name)


def test_each_method_has_its_own_k_solid_length_and_pitch():
    en, is_, jis = (calculated(method=method, surface="machined").values for method in ("en", "is", "JIS B 2704"))
    assert (en.k, is_.k, jis.k) == approx((5.7 / 4.45, 1.29684, 1.29684), abs=1e-5)
    assert (en.Lc, is_.Lc, jis.Lc) == approx((9.2 * 25.1, 9.1 * 25.1, 9.5 * 25.1))
    assert (en.pitch, is_.pitch) == approx(((370 - 230.92 + 200) / 8, 345 / 8))
    assert calculated(method="en", ends="open").values.Lc == approx(10.1 * 25.25)
    assert calculated(base=COLD).method == calculated('method = "en"').method == "EN 13906-1"


def test_own_checks_only_under_their_own_method():
    names = {method: {check.name for check in calculated(method=method).checks} for method in ("en", "jis", "chapter")}
    assert names["jis"] - names["en"] == {"spring_index", "active_coils", "slenderness", "pitch"}
    assert names["chapter"] - names["en"] == {"clash_allowance", "allowable_stress"}


def test_sleeve_and_mandrel_allow_for_growth_and_tolerance():
    v = calculated().values
    assert v.dDe == approx(0.1 * (43.125**2 - 0.8 * 43.125 * 25 - 125) / 130)
    assert (v.sleeve, v.mandrel) == approx((155 + 2 + v.dDe, 105 - 2))
    assert springqc.calculate(part("De = { tolerance = 0.5 }")).values.sleeve == approx(155.5 + v.dDe)
    off = springqc.calculate(part("De = { nominal = 156, tolerance = 0.5 }")).values
    assert (off.sleeve, off.mandrel) == approx((156.5 + v.dDe, 105.5))


@pytest.mark.parametrize(
    "slip", [{"shear_modulus": 78.5}, {"shear_modulus": 206000}, {"elastic_modulus": 78500}, {"density": 7850}]
)
def test_a_slip_in_a_material_constant_is_refused(slip):
    with pytest.raises(springqc.InputError, match=r"modulus|density"):
        part(**slip)


def test_an_impact_is_added_to_the_cycle():
    calm, hit = (
        check("fatigue", f"{DYNAMIC}working_lengths = [80, 70]\n{x}", base=SH) for x in ("", "impact_speed = 8")
    )
    assert (calm.status, hit.status, hit.value - calm.value) == ("pass", "fail", approx(1.2 * 286.2, abs=0.1))


def test_strength_counts_as_assessed_only_where_it_is():
    assert calculated().strength_assessed
    for service in ("temperature = 300", DYNAMIC):
        assert not calculated(service).strength_assessed
    assert not calculated("relaxation_stress_limit = 900", base=COLD).strength_assessed


def test_temperature_softens_the_working_forces_only():
    result = calculated("temperature = 120\nworking_lengths = 310", material="EN 10089")
    assert (result.values.G_t, result.loads[0].F) == approx((76537.5, 218.082 * 0.975 * 60), rel=1e-5)
    assert result.values.tau_c == calculated().values.tau_c


@pytest.mark.parametrize(
    ("name", "service", "keys", "status", "limit"),
    [
        ("scope", "", {"method": "en", "mean_diameter": 70}, "fail", None),
        ("scope", "temperature = 150", {}, "fail", None),
        ("solid_stress", "", {}, "pass", 813),
        ("solid_stress", "", {"free_length": 420}, "fail", 813),
        ("solid_stress", "", {"base": COLD, "tensile_strength": 1500}, "pass", 840),
        ("solid_stress", "", {"base": COLD}, "not-assessed", None),
        ("solid_stress", "solid_stress_limit = 600", {}, "fail", 600),
        ("Ln", "working_lengths = 257.1", {}, "pass", 257.1),
        ("Ln", "working_lengths = 257", {}, "fail", 257.1),
        ("Ln", DYNAMIC + "working_lengths = 270", {}, "fail", 281.9),
        ("Ln", "", {"min_test_length": 250}, "fail", 257.1),
        ("Ln", "", {}, "not-assessed", None),
        ("buckling", "seating = 2", {}, "fail", 33.9),
        ("buckling", "seating = 2\nworking_lengths = [360, 340]", {}, "pass", 33.9),
        ("buckling", "seating = 2\nguided = true", {}, "not-assessed", None),
        ("buckling", "", {"material": "own", "shear_modulus": 78500}, "not-assessed", None),
        ("buckling", "seating = 0.5", {"method": "chapter", "free_length": 1400}, "fail", 10),
        ("resonance", "excitation_frequency = 22", {}, "fail", 10),
        ("resonance", "excitation_frequency = 22\nharmonics = 2", {}, "pass", 10),
        ("resonance", "excitation_frequency = 130\nharmonics = 1", {}, "fail", 10),
        ("resonance", "excitation_frequency = 5", {}, "pass", 10),
        ("shot_peening", "", {}, "not-assessed", None),
        ("shot_peening", "shot_peened = true", {}, "fail", 25),
        ("shot_peening", "shot_peened = true", {"free_length": 432}, "fail", 25),
        ("shot_peening", "shot_peened = true", {"free_length": 433}, "pass", 25),
        ("solid_stress", "", {"free_length": 412, "rate": 210}, "fail", 813),
        ("peak_stress", "impact_speed = 5\ntemperature = 300", {}, "not-assessed", None),
        ("lift_off", "transverse_force = 9\nseating = 0.5", {"free_length": 600}, "not-assessed", None),
        ("Ln", "cycles = 1e7\nworking_lengths = 270", {}, "fail", 281.9),
        ("relaxation", "", {}, "not-assessed", None),
        ("relaxation", "relaxation_stress_limit = 500", {}, "fail", 500),
        ("peak_stress", "impact_speed = 5", {}, "pass", 813),
        ("peak_stress", "impact_speed = 9", {}, "fail", 813),
        ("lift_off", "transverse_force = 9000", {}, "fail", 0),
        ("slenderness", "", {"method": "jis", "free_length": 530}, "fail", 4),
        ("spring_index", "", {"method": "jis", "mean_diameter": 90}, "fail", 4),
        ("clash_allowance", "working_lengths = 255", {"method": "chapter"}, "fail", 20),
        ("allowable_stress", "allowable_stress = 700", {"method": "chapter"}, "fail", 595),
        ("allowable_stress", "", {"method": "chapter"}, "not-assessed", None),
    ],
)
def test_check(name, service, keys, status, limit):
    found = check(name, service, **keys)
    assert (found.status, found.limit) == (status, limit and approx(limit, abs=0.05))


def test_transverse_force():
    (load,) = (x for x in calculated("working_lengths = 250\ntransverse_force = 1000").loads if x.working)
    # RQ = 0.156451 × 218.082; F = 26 169.9
    assert (load.RQ, load.transverse.sQ) == approx((34.119, 29.309), abs=0.001)
    assert (load.transverse.tau_max, load.transverse.lift_off) == approx((716.1, 10540), rel=1e-4)


def test_fatigue_by_a_goodman_line():
    # Figure 12 at d 25 rises from 475 to 780 at 440. τk is 5.9919 MPa for each mm.
    service = DYNAMIC + "shot_peened = true\nworking_lengths = [360, {}]\n"
    good, bad = (check("fatigue", service.format(length), surface="machined") for length in (285, 283))
    assert (good.status, bad.status, good.approximate) == ("pass", "fail", True)
    assert (good.value, good.limit) == approx((509.3, 475 + 305 * 59.92 / 440), abs=0.05)
    assert check("fatigue", service.format(283) + "cycles = 1e5", surface="machined").status == "pass"


def test_many_cycles_are_dynamic_and_one_length_cycles_from_nothing():
    found = check("fatigue", "cycles = 1e6\nworking_lengths = 70", base=SH)
    assert (found.limit, "Figure 16" in found.detail) == (395, True)
    assert check("fatigue", "cycles = 1e4\nworking_lengths = 70", base=SH).status == "not-assessed"


@pytest.mark.parametrize(
    ("service", "spring", "why"),
    [
        ("shot_peened = true\ncycles = 1e6", {"material": "EN 10270-2", "wire_grade": "FDC"}, "Figure 14"),
        ("shot_peened = true", {"material": "EN 10270-2", "wire_grade": "VDC"}, "Figure 19"),
        ("", {"material": "1.4310", "wire_grade": None}, "Figure 21"),
        ("", {"material": "1.4568", "wire_grade": None}, "Figure 22"),
        ("", {"wire_grade": "SL"}, "no Goodman figure"),
        ("", {"wire_diameter": 0.8, "mean_diameter": 8}, "1 to 10 mm only"),
        ("temperature = 150", {}, "120 °C"),
        ("guided = true\nseating = 2", {}, "rubs on its guide"),
    ],
)
def test_fatigue_is_never_guessed(service, spring, why):
    service = f"{DYNAMIC}working_lengths = [80, 70]\n{service}\n"
    found = check("fatigue", service, base=SH, **spring)
    assert (found.status, why in found.detail) == ("not-assessed", True)
    assert check("fatigue", service + "stress_range_limit = 10", base=SH, **spring).status == "fail"


def test_rolled_bar_has_no_goodman_line():
    assert check("fatigue", DYNAMIC + "shot_peened = true\nworking_lengths = [340, 300]").status == "not-assessed"


@pytest.mark.parametrize("length", [60, 371])
def test_an_impossible_working_length_is_refused(length):
    with pytest.raises(springqc.InputError, match=rf"service.working_lengths: {length} must lie between"):
        calculated(f"working_lengths = {length}")


def test_calc_exits_1_on_a_failed_check_and_limits_says_so(cli, tmp_path):
    (tmp_path / "good.toml").write_text(part_text())
    (tmp_path / "long.toml").write_text(part_text("F1 = { length = 560 }", active_coils=13, free_length=600))
    good, long = (cli("calc", tmp_path / name, "--json") for name in ("good.toml", "long.toml"))
    assert (good.code, long.code) == (0, 1)
    assert {"k", "tau_n", "tau_c", "fe", "sK", "dDe"} <= set(good.json["values"])
    assert [check["name"] for check in long.json["checks"] if check["status"] == "fail"] == ["buckling"]
    notes = cli("limits", tmp_path / "long.toml", "--json").json["notes"]
    assert "fails a check (buckling)" in notes[0]
    assert "guide (IS 7906-5, 10.1.1)" in notes[1]
    assert not any(
        "guide (" in note or "fails" in note for note in cli("limits", tmp_path / "good.toml", "--json").json["notes"]
    )
    assert cli("calc", tmp_path / "good.toml", "--method", "din").code == 2


def test_the_sheet_has_its_three_diagrams(cli, tmp_path):
    (tmp_path / "p.toml").write_text(part_text("", base=SH, more=f"[service]\n{DYNAMIC}working_lengths = [80, 70]"))
    assert cli("calc", tmp_path / "p.toml", "--pdf", tmp_path / "c.pdf").code == 0
    text = " ".join(pdf_pages(tmp_path / "c.pdf"))
    assert all(words in text for words in ("NO CHECK FAILS", "Force (N)", "Buckling:", "Figure 16, approximate"))


def test_extension_spring(cli, tmp_path):
    (tmp_path / "z.toml").write_text(EXTENSION + "[service]\nworking_lengths = [78, 98]\nallowable_stress = 500")
    result = cli("calc", tmp_path / "z.toml", "--json")
    values, last = result.json["values"], result.json["loads"][-1]
    # JIS: Pi = 229 d⁴/D², and R = 78 000 × 16 / (8 × 4096 × 20)
    assert (values["L0"], values["initial_tension"], values["R"]) == approx((68, 229 / 16, 1.9043), rel=0.004)
    assert (last["F"], last["W"]) == approx((71.49, (71.49 + 14.36) * 15), rel=1e-3)
    # 431.1 MPa with k, against 425
    assert (result.code, values["tau_kn"]) == (1, approx(431.1, abs=0.1))
    assert cli("calc", tmp_path / "z.toml", "--pdf", tmp_path / "z.pdf", "--method", "chapter").code == 0
    assert cli("calc", tmp_path / "z.toml", "--method", "en").code == 2
    assert "only springqc calc" in cli("limits", tmp_path / "z.toml").err


def test_combinations_are_in_the_api():
    assert (springqc.in_series(10, 10, 5), springqc.nested(10, 5)) == (2.5, 15)
    spring = springqc.TwoRate(closing_rate=10, travel=4, remaining_rate=40)
    assert [spring.force(s) for s in (2.5, 5, 6)] == [20, 40, 80]
    with pytest.raises(springqc.InputError, match="above 0"):
        springqc.in_series(10, 0)
