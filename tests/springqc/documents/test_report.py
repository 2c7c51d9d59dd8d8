"""The verdict's line on each front, and a report that prints only what there is."""

from pathlib import Path

import pytest

import springqc
from reports import Charts, Table
from springqc.documents.report import report
from springqc.documents.verdict import banner
from springqc.rig.remarks import settled
from tests.making import file, forces, part, part_text, pdf_pages, sheet

F1 = "F1 = { length = 310 }\n"
SLOW = "".join(f'{name} = {{ limits = "10 ±1", unit = "mm", sample = 3 }}\n' for name in ("ta", "tb", "tc", "td", "te"))
FATIGUE = 'fatigue = { min = 100, unit = "cycles", per = "type" }'
ALL = 'plan = "all"'
DOUBLE = 'aql = 1.0\nplan = "double"'


def slow(springs, **readings):
    """The five slow tests, by default passed by three springs each."""
    given = {name: [10.1, 9.8, 10.3] for name in ("ta", "tb", "tc", "td", "te")} | readings
    return {name: [*values, *[""] * (springs - len(values))] for name, values in given.items()}


def judged(drawing, size, **columns):
    return springqc.inspect(drawing, file(sheet(**columns)), size)


@pytest.mark.parametrize(
    ("characteristics", "sampling", "size", "columns", "line"),
    [
        (F1, "aql = 1.0", 200, {"F1": forces(50, [7])}, "✓ LOT ACCEPTED"),
        (F1, "aql = 1.0", 200, {"F1": forces(50, [7, 9])}, "✗ LOT REJECTED: failed in F1"),
        (F1, ALL, 40, {"F1": forces(40, [7])}, "✓ LOT ACCEPTED: 39 of 40 conform"),
        (
            F1, ALL + "\nceiling = 5", 40, {"F1": forces(40, [1, 2, 3])},
            "✗ LOT REJECTED: too many fail in F1; 37 of 40 conform",
        ),
        (
            F1 + SLOW, ALL, 40, {"F1": forces(40), **slow(40, tb=[11.2, 10.1, 9.9])},
            "✗ LOT REJECTED: failed in tb; 39 of 40 conform where tested",
        ),
        (F1, DOUBLE, 200, {"F1": forces(32, [7])}, "? INSPECTION INCOMPLETE: a second sample is needed"),
        (F1, "aql = 1.0", 200, {"F1": forces(60, [1, 55])}, "? INSPECTION INCOMPLETE: springs beyond the sample fail"),
        (
            F1 + FATIGUE, "aql = 1.0", 200, {"F1": forces(9)},
            "? INSPECTION INCOMPLETE: readings of F1 are missing; no valid result for fatigue",
        ),
    ],
)  # fmt: skip
def test_the_check_the_lot_and_the_report_lead_with_one_line(cli, characteristics, sampling, size, columns, line):
    Path("p.toml").write_text(part_text(characteristics, sampling), encoding="utf-8")
    Path("lot.csv").write_text(sheet(**columns))
    checked = cli("check", "p.toml", "lot.csv", "--lot-size", size, "--lot", "L1", "--record", "--pdf", "r.pdf")
    assert checked.out.splitlines()[0] == line
    assert cli("lot", "HS-1", "L1").out.splitlines()[0] == line
    assert line[2:] in pdf_pages("r.pdf")[0]


def test_the_rig_says_the_same_line():
    assert settled(judged(part(), 200, F1=forces(9, [1, 2]))).text == "LOT REJECTED: failed in F1. You may stop here."


def test_an_open_question_is_in_the_line_of_a_rejection_too():
    unknown = {"Remark": ["see lab", *[""] * 49]}
    assert banner(judged(part(), 200, F1=forces(50), **unknown)).text == "INSPECTION INCOMPLETE: 1 question is open"
    mistyped = judged(part(), 200, F1=[*forces(49, [7, 9]), 1310])
    assert banner(mistyped).text == "LOT REJECTED: failed in F1; 1 question is open"


def test_slow_tests_are_named_together_and_the_json_keeps_a_reason_for_each():
    drawing = part(F1 + SLOW)
    passed = judged(drawing, 200, F1=forces(50), **slow(50))
    assert banner(passed).lines[1:] == ["ta, tb, tc and 2 more: every spring that was tested conforms."]
    assert len(passed.reasons) == 6
    lacking = judged(drawing, 200, F1=forces(50), **slow(50, ta=[10], tb=[10.2], te=[9.9, 10]))
    assert banner(lacking).lines == ["ta, tb: 1 of 3 tested.", "te: 2 of 3 tested."]
    failing = judged(drawing, 200, F1=forces(50), **slow(50, ta=[11.1, 10, 10.2], te=[10, 8.9, 8.8]))
    assert "No spring may fail in ta (1 of 3), te (2 of 3)." in banner(failing).lines


def test_each_reading_is_printed_once_beside_its_spring_and_few_readings_get_no_chart():
    values = [13000 + 3 * spring for spring in range(1, 132)]
    blocks = report(judged(part(F1 + SLOW, ALL), 131, F1=values, **slow(131))).blocks
    printed = []
    for table in (x for x in blocks if isinstance(x, Table) and x.header[0] == "Spring"):
        for row in table.cells:
            for title, cell in zip(table.header, row, strict=True):
                if title == "Spring":
                    spring = cell.text
                elif cell.text:
                    printed.append((title, int(spring), float(cell.text)))
    expected = [("F1 (N)", spring, value) for spring, value in enumerate(values, 1)]
    expected += [(f"{name} (mm)", i, x) for name, own in slow(3).items() for i, x in enumerate(own, 1)]
    assert sorted(printed) == sorted(expected)
    assert [chart.title[:2] for x in blocks if isinstance(x, Charts) for chart in x.charts] == ["F1", "F1"]


@pytest.mark.parametrize(
    ("settings", "name", "notes"),
    [
        (None, None, []),
        ('name = "Example Works"', "Example Works", []),
        ('name = "Example Works"\nlogo = "gone.png"', "Example Works", ["report.no-logo"]),
        ("name = ", None, ["report.no-letterhead"]),
    ],
)
def test_a_report_prints_whatever_the_company_has_set_up(tmp_path, settings, name, notes):
    if settings:
        (tmp_path / "company.toml").write_text(settings)
    document = report(judged(part(), 200, F1=forces(50)))
    assert (document.letterhead and document.letterhead.name) == name
    assert [x.code for x in document.blocks[-1].items if "could not be read" in x] == notes


def test_a_plan_that_takes_the_whole_lot_has_no_risk_of_sampling(cli):
    whole = cli("plan", "--lot-size", 10, "--aql", 1.0).out
    assert "Inspect all 10 springs" in whole
    assert "does not depend on the luck of a draw" in whole
    assert "20.6" not in whole
    # 1 − 0.1^(1/13), for n 13 with Ac 0.
    assert "from a process with 16.2 %" in cli("plan", "--lot-size", 50, "--aql", 1.0).out
