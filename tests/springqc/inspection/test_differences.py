"""A characteristic that is one reading less another, from the part file to the certificate."""

from pathlib import Path

import pytest

from springqc import InputError, inspect, limits, parse_part
from springqc.documents.export import export
from tests.making import file, part, part_text, sheet

SET = 'set = { difference = ["L0", "L0_after"], max = 2, sample = 3 }'
BEFORE = [370.4, 371.0, 369.8]
AFTER = [369.9, 370.1, 369.1]


def judged(text, drawing=SET, answers=None, **keys):
    return inspect(part(drawing, **keys), file(text), 50, answers=answers)


def answered(text, answer, drawing=SET):
    (doubt,) = judged(text, drawing).open_doubts
    return judged(text, drawing, {doubt.id: answer})


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('set = { difference = ["L0"], max = 2 }', "must name two readings"),
        ('set = { difference = ["L0", "l0"], max = 2 }', "one reading twice"),
        ('set = { difference = ["L0", "set"], max = 2 }', "not a figure that is read"),
        ('set = { difference = ["l0", "after"], max = 2 }', "write L0"),
        ('set = { difference = ["L0", "after"], max = 2, unit = "N" }', "two lengths or of two forces"),
        ('set = { difference = ["L0", "after"], max = 2, length = 300 }', "cannot go together"),
        ('bow = { difference = ["L0", "after"], max = 2 }', "a name of its own"),
        ("L0 = { sample = 2, at_least = 3 }", "goes with a share"),
    ],
)
def test_a_difference_that_cannot_be_meant_is_refused(entry, words):
    with pytest.raises(InputError, match=words):
        limits(part(entry))


@pytest.mark.parametrize(("after", "verdict"), [(14.465, "accept"), (14.464, "reject")])
@pytest.mark.parametrize("limit", ['max = 0.1, unit = "in"', "max = 2.54"])
def test_a_set_in_inches_is_exact_at_its_limit_without_rounding(limit, after, verdict):
    drawing = f'set = {{ difference = ["L0", "L0_after"], {limit}, sample = 1 }}'
    result = judged(f"id,L0 (in),L0_after (in)\n1,14.565,{after}\n", drawing, tolerances='rounding = "none"')
    assert result.verdict == verdict


def test_a_loss_of_force_is_the_difference_of_two_forces():
    drawing = 'F1 = { length = 310, sample = 1 }\nloss = { difference = ["F1", "F1_after"], max = 300, sample = 1 }'
    result = judged("id,F1 (N),F1 after (kN)\n1,13100,12.75\n", drawing)
    assert (result.verdict, result.characteristics["loss"].max, result.units["F1_after"]) == ("reject", 350, "N")


@pytest.mark.parametrize(
    "columns",
    [
        {"L0": [37.04, 371.0, 369.8], "L0_after": AFTER},
        {"L0": BEFORE, "L0_after": [3699, 370.1, 369.1]},
        {"L0": BEFORE, "L0_after": [36.99, 370.1, 369.1]},
        {"L0": [37.04, 37.1, 36.98], "L0_after": [36.99, 37.01, 36.61]},
        {"L0": [360.4, 371.0, 369.8], "L0_after": AFTER},
        {"L0": BEFORE, "L0_after": AFTER, "set": [0.5, 0.9, 1.7]},
        {"L0": BEFORE, "L0_after": [369.9, 370.1, 367.1], "set": [0.5, 0.9, 0.7]},
        {"L0": BEFORE, "L0_after": AFTER, "set": [0, 0, 0]},
        {"L0": BEFORE, "set": [-0.5, -0.9, -2.7]},
    ],
)
def test_a_slip_is_asked_about(columns):
    result = judged(sheet(**columns))
    assert result.verdict == "incomplete" and result.open_doubts


@pytest.mark.parametrize(
    "columns",
    [
        {"L0": BEFORE, "L0_after": [369.86, 370.14, 369.1], "set": [0.5, 0.9, 0.7]},
        {"L0": BEFORE, "L0_after": AFTER, "set": ["<1", "<1", "<1"]},
        {"set": [0.5, 0.9, -0.1]},
    ],
)
def test_a_sheets_own_column_that_agrees_or_stands_alone_is_not_asked_about(columns):
    assert judged(sheet(**columns)).verdict == "accept"


@pytest.mark.parametrize(
    "headers",
    [
        "Free height after (mm),Free height before (mm)",
        "Free length after scragging (mm),Free length (mm)",
        "L0 after,L0",
    ],
)
def test_the_heights_are_known_by_their_usual_names(headers):
    result = judged(f"No,{headers}\n1,369.9,370.4\n2,370.1,371.0\n3,369.1,369.8\n")
    assert (result.verdict, result.characteristics["set"].max) == ("accept", 0.9)


@pytest.mark.parametrize(("heights", "verdict"), [("370.4,369.9", "accept"), ("14.58,14.47", "incomplete")])
def test_heights_of_a_part_with_limits_alone_must_fit_its_test_length(heights, verdict):
    listed = 'F1 = { length = 310, limits = "12000-14000", sample = 1 }\n' + SET.replace("3 }", "1 }")
    drawing = parse_part(f'part = "C-1"\n[characteristics]\n{listed}')
    assert inspect(drawing, file(f"id,F1,L0,L0_after\n1,13000,{heights}\n"), 50).verdict == verdict


def test_a_sheets_own_figure_does_not_stand_in_for_a_height_that_is_missing():
    result = judged(sheet(L0=BEFORE, L0_after=[369.9, 370.1, ""], set=[0.5, 0.9, 0.7]))
    assert (result.verdict, result.characteristics["set"].count) == ("incomplete", 2)


def test_a_negative_set_cannot_be_kept_where_it_would_fail_the_other_way_round():
    slight = judged(sheet(L0=BEFORE, L0_after=[370.9, 370.1, 369.1])).open_doubts[0]
    large = judged(sheet(L0=BEFORE, L0_after=[372.9, 370.1, 369.1])).open_doubts[0]
    assert (slight.answers, large.answers) == (["unmeasured", "swapped", "as-written"], ["unmeasured", "swapped"])


def test_only_the_odd_spring_is_changed_over_where_the_others_are_in_order():
    result = answered(sheet(L0=[369.9, 371.0, 369.8], L0_after=[370.4, 370.1, 369.1]), "swapped")
    assert (result.verdict, result.readings.column("set").tolist()) == ("accept", [0.5, 0.9, 0.7])


@pytest.fixture
def record(cli):
    Path("part.toml").write_text(part_text(SET))
    Path("company.toml").write_text('name = "Example Spring Works"\n')

    def run(*options, **columns):
        Path("lot.csv").write_text(sheet(**columns))
        return cli("check", "part.toml", "lot.csv", "--lot-size", 3, "--lot", 7, "--record", "--json", *options)

    return run


def test_a_lot_is_completed_with_its_second_heights_and_its_certificate_verifies(cli, record):
    assert record(L0=BEFORE).json["verdict"] == "incomplete"
    assert record(L0_after=AFTER).json["characteristics"]["set"]["max"] == 0.9
    assert cli("certify", "HS-1", 7, "--pdf", "c.pdf", "--approver", "QM").code == 0
    checks = cli("verify", "c.pdf", "--json").json["checks"]
    assert [check["status"] for check in checks if check["name"] == "verdict"] == ["pass"]


def test_heights_that_were_swapped_between_two_files_are_asked_about(record):
    record(L0=AFTER)
    result = record(L0_after=BEFORE).json
    assert (result["verdict"], result["doubts"][0]["likely"]) == ("incomplete", "swapped")
    result = record("--answer", f"{result['doubts'][0]['id']}=swapped", "--by", "QC", L0_after=BEFORE).json
    assert (result["verdict"], result["characteristics"]["set"]["min"]) == ("accept", 0.5)


def test_a_corrected_height_gives_a_new_set_but_never_a_negative_one(cli, record):
    assert record(L0=BEFORE, L0_after=[369.9, 370.1, 366.1]).json["verdict"] == "reject"

    def correct(name, value):
        return cli("correct", "HS-1", 7, 3, name, value, "--reason", "misread", "--by", "QC", "--json")

    assert "computed from L0 and L0_after" in correct("set", 0.7).err
    assert correct("L0_after", 396.1).json["doubts"][0]["kind"] == "difference"
    assert cli("lot", "HS-1", 7, "--json").json["state"] == "rejected"
    result = correct("L0_after", 369.1).json
    assert (result["verdict"], result["characteristics"]["set"]["mean"]) == ("accept", pytest.approx(0.7))


def test_a_spring_whose_set_failed_is_removed_by_a_sorting_whatever_it_reads_now(cli, record):
    record(L0=BEFORE, L0_after=[369.9, 370.1, 366.1])
    Path("all.csv").write_text(sheet(L0=[369.9, 370.1, 366.1], L0_after=[369.8, 370.1, 366.0]))
    run = cli("dispose", "HS-1", 7, "sort", "all.csv", "--by", "QC", "--json")
    assert (run.code, run.json["removed"]) == (0, ["3"]), run.out


@pytest.mark.parametrize("kind", ["csv", "xlsx", "dfq"])
def test_an_export_in_inches_is_read_back_to_the_same_set(kind):
    drawing = part(
        SET.replace("2,", "0.08,"), more='[units]\nlength = "in"', wire_diameter=1, mean_diameter=5, free_length=14.5
    )
    result = inspect(drawing, file(sheet(L0=[14.5, 14.52, 14.49], L0_after=[14.48, 14.47, 14.48])), 50)
    again = inspect(drawing, file(export(result, kind), f"lot.{kind}"), 50)
    assert again.verdict == "accept"
    assert again.as_drawn().readings.column("set").tolist() == [0.02, 0.05, 0.01]


def test_the_template_has_the_two_heights_and_no_column_for_the_set(cli):
    Path("part.toml").write_text(part_text(SET))
    cli("template", "part.toml", "--lot-size", 50, "--out", "lot.csv")
    assert "id,L0 (mm),L0_after (mm)" in Path("lot.csv").read_text().splitlines()


@pytest.mark.parametrize("heights", [[370, 371, 369], [370.5, 371, 369.5]])
def test_a_coarse_rule_may_show_no_set_at_all(heights):
    assert judged(sheet(L0=heights, L0_after=heights)).verdict == "accept"


def test_a_copied_column_may_be_struck_out():
    result = answered(sheet(L0=BEFORE, L0_after=BEFORE), "unmeasured")
    assert (result.verdict, result.open_doubts) == ("incomplete", [])


@pytest.mark.parametrize(
    ("drawing", "before", "after", "factor", "unit"),
    [
        ('loss = { difference = ["A", "B"], max = 300, unit = "N", sample = 2 }', [13.1, 13.2], [12.7, 13], 1000, "kN"),
        ('sag = { difference = ["A", "B"], max = 2, sample = 2 }', [31.2, 31.3], [30.9, 31.2], 10, "cm"),
    ],
)
def test_two_readings_in_one_wrong_unit_are_asked_about(drawing, before, after, factor, unit):
    as_written = sheet(A=before, B=after)
    doubts = judged(as_written, drawing).open_doubts
    assert judged(as_written, drawing, {doubt.id: unit for doubt in doubts}).verdict == "reject"
    converted = judged(sheet(A=[round(x * factor) for x in before], B=[round(x * factor) for x in after]), drawing)
    assert (converted.verdict, converted.doubts) == ("reject", [])


@pytest.mark.parametrize("free", ["", 'L0 = { limits = "50 ±1", sample = 1 }'])
@pytest.mark.parametrize(
    ("first", "second", "verdict"), [(40, 290, "accept"), (120, 290, "reject"), (1200, 9000, "incomplete")]
)
def test_forces_that_serve_only_a_rate_are_held_against_its_limits(free, first, second, verdict):
    drawing = f"R = {{ lengths = [40, 20], min = 10, sample = 1 }}\n{free}"
    columns = {"F@40": [first], "F@20": [second]} | ({"L0": [50.2]} if free else {})
    result = judged(sheet(**columns), drawing, base=None)
    assert (result.verdict, bool(result.open_doubts)) == (verdict, verdict == "incomplete")
