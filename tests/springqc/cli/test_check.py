import io
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

from springqc.inspection import case
from springqc.records.database import Database
from tests.making import curve_text, forces, made_curve, part_text, pdf_pages, recorded, sheet


@pytest.fixture
def check(cli):
    def run(text, *options, drawing=None, lot_size=200):
        Path("part.toml").write_text(drawing or part_text(), encoding="utf-8")
        Path("lot.csv").write_text(text, encoding="utf-8")
        return cli("check", "part.toml", "lot.csv", "--lot-size", lot_size, *options)

    return run


@pytest.mark.parametrize(
    ("values", "code", "verdict", "banner"),
    [
        (forces(50, [7]), 0, "accept", "LOT ACCEPTED"),
        (forces(50, [7, 9]), 1, "reject", "LOT REJECTED: failed in F1"),
        (forces(9, [7]), 3, "incomplete", "INSPECTION INCOMPLETE: readings of F1 are missing"),
    ],
)
def test_one_verdict_feeds_screen_json_pdf_and_exit_code(check, values, code, verdict, banner):
    screen, data = check(sheet(F1=values), "--pdf", "r.pdf", "--lot", "L-7"), check(sheet(F1=values), "--json")
    assert (screen.code, data.code, data.json["verdict"]) == (code, code, verdict)
    assert banner in screen.out.splitlines()[0]
    assert screen.out.index("Class major") < screen.out.index("Springs to remove") < screen.out.index("Results")
    pages = pdf_pages("r.pdf")
    assert all(
        text in pages[0] for text in (banner, "HS-1", "L-7", "September 2024", "11327 to 14843", "code letter G")
    )
    assert all(text in " ".join(pages) for text in ("7 * 20000", "not taken from the lot history", "Ppk"))
    assert "chance of acceptance" not in " ".join(pages)
    assert not Path("records.db").exists()


def test_a_huge_lot_is_summarised_and_attached(check):
    assert check(sheet(F1=forces(3000, [2999])), "--pdf", "r.pdf", lot_size=5000).code == 0
    assert len(pages := pdf_pages("r.pdf")) <= 3
    assert "2999 F1 20000" in pages[0]
    assert PdfReader("r.pdf").attachments["readings.csv"][0].count(b"\n") == 3001


def test_the_report_draws_the_curves(check):
    assert check(curve_text(*made_curve()), "--pdf", "r.pdf", "--start-length", 376).code == 3
    assert "0.3 to 0.7 Fn shaded" in pdf_pages("r.pdf")[0]


def test_bad_input_exits_2_on_standard_error(check, cli):
    bad = check("id,F1\n1,12..5\n", "--json", "--pdf", "r.pdf")
    assert (bad.code, bad.out, Path("r.pdf").exists()) == (2, "", False)
    assert bad.err.startswith('error: lot.csv, row 2, column F1: "12..5" is not a number')
    assert cli("check", "nothing.toml", "lot.csv", "--lot-size", 5).code == cli("check").code == 2
    assert "no default" in check(sheet(F1=[1]), drawing=part_text(sampling="")).err
    assert "clause 1.3" in check(sheet(F1=[1]), lot_size=5001).err


def test_a_fault_of_ours_exits_4(check, monkeypatch):
    monkeypatch.setattr(case, "judge", None)
    assert check(sheet(F1=[1])).code == 4


def test_the_pdf_never_replaces_readings_and_leaves_no_half_file(check, tmp_path):
    Path("other.csv").write_text("kept")
    for target in ("lot.csv", "other.csv", "missing/r.pdf"):
        assert check(sheet(F1=[1]), "--pdf", target).code == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["lot.csv", "other.csv", "part.toml"]
    assert Path("other.csv").read_text() == "kept"


def test_demo_and_init(cli):
    assert cli("demo", "d").code == cli("demo", "d").code == 0
    assert "LOT ACCEPTED" in pdf_pages("d/report.pdf")[0]
    Path("d/lot.csv").write_text("mine")
    assert (cli("demo", "d").code, Path("d/lot.csv").read_text()) == (2, "mine")
    assert [cli("init", "--cold").code, cli("init").code] == [0, 2]
    assert cli("limits", "part.toml", "--json").json["characteristics"]["F1"]["source"] == "EN 15800, grade 2"


def test_limits(cli):
    cli("init")
    assert (
        "0.015 × (370 + 60) × (2/8 + 1) × 218.082 = 1758.29 N"
        in cli("limits", "part.toml", "--explain", "--pdf", "l.pdf").out
    )
    assert all(text in pdf_pages("l.pdf")[0] for text in ("7386 to 17235 N", "45045 N (1.5 Fc)", "1758.29"))


def test_plan(cli):
    plan = ("plan", "--lot-size", 200, "--aql", 1.0)
    assert "Draw 50 springs" in cli(*plan).out
    assert [cli(*plan, "--level", "s4", "--json").json[key] for key in ("code_letter", "n", "ac", "re")] == [
        "E",
        13,
        0,
        1,
    ]
    assert cli(*plan, "--double", "--json").json["stages"] == [{"n": 32, "ac": 0, "re": 2}, {"n": 32, "ac": 1, "re": 2}]
    assert [cli(*plan, "--variables", "--json").json[key] for key in "nkM"] == [20, 1.82, 2.95]
    assert "nonconformities" in cli("plan", "--lot-size", 200, "--aql", 25).out
    drawn = cli(*plan, "--draw", "--json").json
    assert len(set(drawn["draw"][0])) == 50
    assert " ".join(map(str, drawn["draw"][0])) in cli(*plan, "--seed", drawn["seed"]).out
    assert cli("plan", "--lot-size", 200, "--aql", 1.2).code == 2


def test_a_filled_in_template_is_read_back(cli):
    Path("part.toml").write_text(
        part_text('R = { lengths = [336, 291] }\n"=x" = { max = 5, unit = "kg" }\nlook = { attribute = true }')
    )
    template = ("template", "part.toml", "--lot-size", 200)
    assert [cli(*template, "-o", name).code for name in ("t.csv", "t.xlsx", "t.csv")] == [0, 0, 2]
    top = "Part:,HS-1\nLot:,\nLot size:,200\nSampling:,normal\n\nid,'=x (kg),look,F@336 (N),F@291 (N)\n"
    assert Path("t.csv").read_text().startswith(f"{top}Test length,,,336 mm,291 mm\nLimits,max 5.000,OK,,\n1,")
    assert cli("check", "part.toml", "t.xlsx", "--lot-size", 200).code == 3
    Path("t.csv").write_text(Path("t.csv").read_text().replace(",,,,", ",4,OK,7400,17200"))
    book = openpyxl.load_workbook(io.BytesIO(Path("t.xlsx").read_bytes()))
    assert (book.active.max_row, book.active["B6"].data_type) == (58, "s")
    for row in book.active.iter_rows(min_row=9):
        for cell, value in zip(row[1:], (4, "OK", 7400, 17200), strict=True):
            cell.value = value
    book.save("t.xlsx")
    assert [cli("check", "part.toml", name, "--lot-size", 200).code for name in ("t.csv", "t.xlsx")] == [0, 0]
    Path("part.toml").write_text(Path("part.toml").read_text().replace("max = 5", "max = 6"))
    assert "which is right" in cli("check", "part.toml", "t.csv", "--lot-size", 200).out


def test_the_template_has_the_rows_of_the_severity_that_is_due(cli):
    Path("part.toml").write_text(part_text())
    command = ("template", "part.toml", "--lot-size", "2,00")
    assert cli(*command).code == 2
    assert (cli(*command[:-1], 200).out.split()[-1], Path("records.db").exists()) == ("50,", False)
    with Database() as database:
        for lot in ("L1", "L2"):
            recorded(database, lot, forces(50, [1, 2]))
    assert cli(*command[:-1], 200).out.split()[-1] == "80,"


def test_curve(cli):
    Path("c.csv").write_text(curve_text(*made_curve(noise=0, glitches=0)))
    assert "218 N/mm" in cli("curve", "c.csv", "--band", 7000, 17000).out
    beyond = cli("curve", "c.csv", "--band", 7000, 99000, "--json")
    assert (beyond.code, beyond.json["curves"][0]["rate"]) == (0, None)
    assert cli("curve", "c.csv", "--band", 9, 1).code == 2
