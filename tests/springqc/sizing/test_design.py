import pytest
from pytest import approx

import springqc
from springqc.sizing.catalogue import select
from tests.making import file

ROOM = ("--force", 300, "--force", 650, "--stroke", 14, "--sleeve", 37, "--mandrel", 20)
# The middle row is the spring that the chapter's example 2 picks.
STOCK = """Stock list
Part no;Wire diameter (mm);OD (mm);Free length (mm);Rate (N/mm);Min length (mm)
too short;4;40;60;10,0;40
C1687-177-4000;4,5;42,85;101,6;9,77;64,64
stiffer;5;45;100;12,5;60
no rate;5;45;100;;60
"""
PUMP = springqc.Need(forces=(250, 350), stroke=10)


@pytest.mark.parametrize(
    ("need", "required", "spring"),
    [
        ({"forces": [1850], "deflection": 90, "mean_diameter": 60, "stress": 620, "seating": 0.5}, 7.696, (8, 9.5)),
        (
            {"forces": [26500], "deflection": 120, "mean_diameter": 130, "stress": 750, "coiling": "hot"},
            24.122,
            (25, 8),
        ),
        (
            {"forces": [300, 650], "stroke": 14, "mean_diameter": 31, "stress": 650, "dynamic": True, "method": "is"},
            4.585,
            (5, 8.5),
        ),
    ],
    ids=["A-1", "A-2", "B-1"],
)
def test_the_examples_of_is_7906_1(need, required, spring):
    found = springqc.design(springqc.Need(**need))
    assert found.required_diameter == approx(required, abs=0.0005)
    assert (found.designs[0].d, found.designs[0].n) == spring


@pytest.mark.parametrize("more", [(), ("--dynamic", "--shot-peened"), ("--method", "chapter"), ("--length", 45)])
def test_written_parts_pass_their_checks_and_meet_the_need(cli, tmp_path, more):
    designs = cli("design", *ROOM, *more, "--out", tmp_path, "--json").json["designs"]
    masses = [item["calculation"]["values"]["mass"] for item in designs]
    assert masses
    assert masses == sorted(masses)
    for item in designs:
        assert cli("calc", item["file"]).code == 0
        limits = cli("limits", item["file"], "--json").json
        F1, F2 = (limits["characteristics"][name] for name in ("F1", "F2"))
        assert (F1["nominal"], F2["nominal"]) == (approx(300, abs=11), approx(650, abs=0.5))
        assert F1["point"]["value"] - F2["point"]["value"] == approx(14)
        assert 20 < limits["nominal"]["Di"] < limits["nominal"]["De"] < 37


def test_a_small_preload_is_met():
    for design in springqc.design(springqc.Need(forces=[20, 650], stroke=30)).designs:
        assert approx(20, abs=1.3) == design.calculation.loads[0].F


@pytest.mark.parametrize(("more", "most"), [({"cycles": 1e7}, 600), ({"method": "chapter"}, 510)])
def test_the_permissible_stress_holds_with_k(more, most):
    found = springqc.design(springqc.Need(forces=[300, 650], stroke=14, stress=600, **more)).designs
    assert 0.8 * most < max(load.tau_k for x in found for load in x.calculation.loads if load.working) <= most


def test_what_is_not_assessed_is_said():
    notes = springqc.design(springqc.Need(forces=[300, 650], stroke=14, stress=400, material="CuSn6")).notes
    assert "solid stress" in notes[0]


def test_impossible_stock_springs_are_left_out():
    found = select(PUMP, file("part,L0,R,Fn,sn\nshort,30,10,400,\nzero,90,10,400,0\ngood,90,10,400,\n"))
    assert ([spring.part for spring in found.springs], "short, zero" in found.notes[0]) == (["good"], True)
    with pytest.raises(springqc.InputError, match="leave out material"):
        select(PUMP.model_copy(update={"material": "1.4310"}), file(STOCK))


def test_only_the_sizes_in_stock_are_used():
    need = springqc.Need(forces=[26500], deflection=120, material="IS 3195", sizes=[23.5, 28], sleeve=200)
    assert [design.d for design in springqc.design(need).designs] == [23.5, 28]


def test_an_edited_part_file_is_not_written_over(cli, tmp_path):
    arguments = ("design", *ROOM, "--count", 1, "--out", tmp_path, "--json")
    cli(*arguments)
    (path,) = tmp_path.iterdir()
    path.write_text("mine")
    assert cli(*arguments).json["designs"][0]["file"] != str(path)
    assert path.read_text() == "mine"


@pytest.mark.parametrize(
    ("more", "why"),
    [(("--max-free-length", 20), "free length"), (("--material", "CuSn6"), "give the permissible stress")],
)
def test_where_none_passes_it_says_why(cli, tmp_path, more, why):
    result = cli("design", *ROOM, *more, "--out", tmp_path, "--json")
    assert (result.code, list(tmp_path.iterdir())) == (1, [])
    assert why in result.json["notes"][0]


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        (("--force", 300), "one force with its deflection"),
        (("--force", 300, "--stroke", 5), "one force with its deflection"),
        (("--force", 3, "--force", 3, "--stroke", 5), "equal"),
        (("--force", "nan", "--deflection", 5), "--force:"),
        ((*ROOM, "--sizes", "4,x"), "--sizes:"),
        ((*ROOM, "--material", "cheese"), "is not known"),
    ],
)
def test_bad_input(cli, arguments, why):
    result = cli("design", *arguments)
    assert (result.code, why in result.err) == (2, True)


def test_the_chapters_stock_spring():
    found = select(PUMP, file(STOCK))
    assert [spring.part for spring in found.springs] == ["C1687-177-4000", "stiffer"]
    first = found.springs[0]
    assert (first.De, first.d, first.L0, first.R, first.sn) == approx((42.85, 4.5, 101.6, 9.77, 36.96))
    assert "no rate" in found.notes[0]
    assert select(PUMP.model_copy(update={"sleeve": 42}), file(STOCK)).springs == []


def test_a_catalogue_in_inches():
    (spring,) = select(PUMP, file("part,L0 [in],R [lbf/in],Fn [lbf]\nC1,4,55.8,81\n")).springs
    assert approx((101.6, 9.772), abs=0.001) == (spring.L0, spring.R)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("part,L0,R\nA,100,10\n", "one of Ln, sn and Fn"),
        ("part,L0,R,sn\nA,100,1O,50\n", 'row 2, column R: "1O"'),
        ("part,L0,R,sn\nA,100,9,77,50\n", "more cells than the header"),
        ("part,L0,R (mm),sn\nA,100,10,50\n", "does not convert"),
    ],
)
def test_a_bad_catalogue(text, why):
    with pytest.raises(springqc.InputError, match=why):
        select(PUMP, file(text))


def test_a_makers_catalogue(cli, outside):
    result = cli("design", "--force", 15, "--deflection", 66, "--catalogue", outside / "catalogue.csv", "--json")
    assert result.json["springs"][0]["part"] == "D-122"
