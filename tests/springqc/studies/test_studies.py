import math
from pathlib import Path

import pytest
from pytest import approx

import springqc
from springqc.documents.study import study_sheet
from springqc.studies.study import from_json
from tests.making import file, pdf_pages, rows_of

#: Two operators, two parts, two trials. By hand: the sums of squares are 8, 200, 0 and 8, so the pooled mean square
#: is 8 / 5 = 1.6, the operators' variance (8 − 1.6) / 4 = 1.6, and the parts' (200 − 1.6) / 4 = 49.6.
SMALL = "operator,part,value\nA,1,9\nA,1,11\nA,2,19\nA,2,21\nB,1,11\nB,1,13\nB,2,21\nB,2,23\n"


def test_a_study_worked_by_hand(cli):
    Path("s.csv").write_text(SMALL)
    found = cli("study", "s.csv", "--tolerance", 60, "--json", "--pdf", "s.pdf").json
    assert [found[name] ** 2 for name in ("repeatability", "reproducibility", "part")] == approx([1.6, 1.6, 49.6])
    assert (found["ndc"], found["percent_tolerance"], found["fitness"]) == (5, approx(10 * math.sqrt(3.2)), "marginal")
    assert all(words in " ".join(pdf_pages("s.pdf")) for words in ("MARGINAL", "Ranges, by operator", "Sum of squares"))
    across = "Prüfer;Teil;Wert 1;Wert 2\nA;1;9,0;11\nA;2;19;21\nB;1;11;13\nB;2;21;23\n"
    assert springqc.study(file(across), 60).to_dict() == found


def published(outside, kind, name, **wanted):
    rows = [row for row in rows_of(outside / f"{kind}_data.csv") if row["study"] == name]
    text = "\n".join([",".join(rows[0]), *(",".join(row.values()) for row in rows)])
    own = [x for x in rows_of(outside / f"{kind}_expected.csv") if (wanted | {"study": name}).items() <= x.items()]
    return file(text), {row["quantity"]: float(row["recomputed"]) for row in own}, own[0]


@pytest.mark.parametrize("name", ["roth", "jasp_flooring"])
def test_published_anova(outside, name):
    sheet, expected, _ = published(outside, "gauge_study", name)
    found = springqc.study(sheet, tolerance=10)
    for own in ("repeatability", "grr", "part"):
        assert getattr(found, own) ** 2 == approx(expected[f"var_{own}"])
    assert found.interaction_p == approx(expected["p_interaction"])
    assert name == "roth" or found.percent_tolerance == approx(expected["percent_tolerance_grr"])


def test_published_ranges(outside):
    """The source rounds its constants to three digits."""
    sheet, expected, _ = published(outside, "gauge_study", "ermer")
    found = springqc.study(sheet, method="range")
    figures = [found.repeatability, found.reproducibility, found.grr, found.part, found.total]
    assert figures == approx([expected[name] for name in ("EV", "AV", "GRR", "PV", "TV")], rel=2e-3)


@pytest.mark.parametrize("name", ["roth", "jasp"])
def test_published_type_one(outside, name):
    sheet, expected, row = published(outside, "type1", name, percent_of_tolerance="20")
    found = springqc.study(sheet, float(row["tolerance_width"]), reference=float(row["reference"]))
    assert [found.Cg, found.Cgk] == approx([expected["Cg"], expected["Cgk"]])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SMALL.replace("B,2,21\nB,2,23\n", ""), "operator B, part 2 has 0 of 2 readings; add 2"),
        (SMALL.replace("A,1,11", "A,1,"), "operator A, part 1 has 1 of 2"),
        (SMALL + "B,1,12\n", "operator B, part 1 has 3 of 2 readings; take out 1"),
        (SMALL.replace(",2,", ",1,"), "needs 2 parts or more"),
        (SMALL.replace("13", "130"), "row 7, column value: 130 is out of all proportion"),
        (SMALL.replace("13", "1e"), "units"),
        (SMALL.replace("13", "x"), 'row 7: "x" is not a number'),
        (SMALL + ",,16\n", "row 10: names no operator"),
        ("a,b\n1,2\n", "no columns named operator"),
    ],
)
def test_a_study_that_cannot_be_worked_out_says_what_it_lacks(text, words):
    with pytest.raises(springqc.InputError, match=words):
        springqc.study(file(text))


def test_a_type_one_study_of_a_bare_column_is_filed_under_its_instrument(cli):
    Path("one.csv").write_text("9.99\n10.03\n" * 10)
    cli("instrument", "C-1", "--description", "Caliper")
    found = cli(
        "study", "one.csv", "--reference", 10, "--tolerance", 1, "--instrument", "c1", "--json", "--pdf", "s.pdf"
    ).json
    s = 0.02 * math.sqrt(20 / 19)
    assert [found["bias"], found["Cg"], found["Cgk"]] == approx([0.01, 0.2 / (6 * s), 0.09 / (3 * s)])
    assert (cli("instrument", "C-1", "--json").json["studies"], "FIT FOR USE" in pdf_pages("s.pdf")[0]) == (
        [found],
        True,
    )
    assert cli("study", "one.csv", "--reference", 10).code == 2


#: By hand: the mean squares are 2 within the parts and 200 between them, so the parts' variance is (200 − 2) / 2 = 99.
ONE_OPERATOR = "operator,part,value\nA,1,9\nA,1,11\nA,2,19\nA,2,21\nA,3,29\nA,3,31\n"


def test_a_study_of_one_operator_shows_the_repeatability_alone(cli):
    Path("s.csv").write_text(ONE_OPERATOR)
    found = cli("study", "s.csv", "--tolerance", 100, "--json", "--pdf", "s.pdf").json
    assert [found[name] ** 2 for name in ("repeatability", "reproducibility", "grr", "part")] == approx([2, 0, 2, 99])
    assert (found["fitness"], found["interaction_p"]) == ("fit", None)
    report = " ".join(pdf_pages("s.pdf"))
    assert "1 operator, 3 parts" in report
    assert "shows the repeatability alone" in report
    assert "Reproducibility" not in report
    by_ranges = springqc.study("s.csv", method="range")
    assert [by_ranges.repeatability, by_ranges.reproducibility] == approx([2 / 1.128, 0], rel=1e-3)


def test_the_command_is_told_the_columns_and_the_decimal_mark(cli):
    Path("s.csv").write_text("a\tb\tc\n" + SMALL.partition("\n")[2].replace(",", "\t").replace("\n", ",000\n"))
    told = ["--column", "operator=a", "--column", "part=b", "--tolerance", 60, "--json"]
    assert cli("study", "s.csv", *told).code == 2
    assert cli("study", "s.csv", *told, "--decimal", ",").json["part"] ** 2 == approx(49.6)
    with pytest.raises(springqc.InputError, match='did you mean "operator"'):
        springqc.study("s.csv", options=springqc.ReadOptions(columns={"operater": "a"}))


@pytest.mark.parametrize(("tolerance", "fitness"), [(4.9, "unfit"), (5, "fit")])
def test_a_resolution_coarser_than_a_tenth_of_the_tolerance_is_not_fit(tolerance, fitness):
    """One reading in 50 is a step off, so s = 0.5 / √50 and Cgk is above 2. In the other study 6 σ is 0.39."""
    one = springqc.study(file("155.0\n" * 49 + "155.5\n"), tolerance, reference=155)
    rows = [f"{operator},{part},{155 + part / 2}\n" for operator in "AB" for part in range(10) for _ in range(3)]
    crossed = springqc.study(file("operator,part,value\nA,0,155.5\n" + "".join(rows[1:])), tolerance)
    assert one.Cgk > 2
    assert crossed.percent_tolerance < 10
    for found in (one, crossed):
        assert (found.fitness, found.resolution) == (fitness, 0.5)
        assert ("resolution is coarser" in found.conclusion) == (fitness == "unfit")


def test_a_part_ten_times_too_large_cannot_make_a_gauge_fit():
    sizes = [60.1, 60.2, 601.0, 60.15]
    rows = [f"{part},{size + step:.2f}\n" for part, size in enumerate(sizes, 1) for step in (0, 0.1)]
    sheet = file("part,value\n" + "".join(rows))
    with pytest.raises(springqc.InputError, match="part 3 are out of all proportion"):
        springqc.study(sheet)
    assert "part 3 are out of all proportion" in springqc.study(sheet, 2).notes[-1]


def test_offsets_from_zero_may_be_ten_times_each_other():
    offsets = [0.01, 0.1, -0.02, 0.0, 0.01, 0.02, 0.01, -0.01, 0.03, 0.01]
    assert springqc.study(file("\n".join(map(str, offsets))), 4, reference=0).values == offsets


def test_a_study_that_was_stored_without_its_resolution_opens():
    stored = springqc.study(file(SMALL), 60).model_dump_json(exclude={"resolution"})
    assert study_sheet(from_json(stored)).title == "Gauge R&R study"
