"""Testing every spring: the ceiling, through a lot's life, and a lot with too many failures to list."""

import csv
import io
from pathlib import Path

import pytest
from pypdf import PdfReader

import springqc
from springqc.base.errors import InputError
from tests.making import file, forces, part, part_text, pdf_pages, sheet

F1 = "F1 = { length = 310 }"
FIVE = 'plan = "all"\nceiling = 5'
LOT = ("HS-1", "A")
SIGNED = ("--by", "QM", "--reason", "as agreed")


def record(cli, values, *options, size=None, sampling=FIVE):
    Path("company.toml").write_text('name = "Example Springs"')
    Path("part.toml").write_text(part_text(F1, sampling))
    Path("lot.csv").write_text(values if isinstance(values, str) else sheet(F1=values))
    return cli("check", "part.toml", "lot.csv", "--lot-size", size or len(values), "--lot", "A", "--record", *options)


def answering(cli, answer, *command):
    asked = cli(*command, "--json")
    [doubt] = [doubt for doubt in asked.json["doubts"] if doubt["answer"] is None]
    assert (asked.code, doubt["kind"]) == (3, "ceiling")
    return cli(*command, "--answer", f"{doubt['id']}={answer}")


def state(cli):
    lot = cli("lot", *LOT, "--json").json
    return lot["state"], lot["good"]


@pytest.mark.parametrize(
    ("characteristics", "sampling", "words"),
    [
        (F1, "aql = 1.0\nceiling = 5", "and there is none"),
        ("F1 = { length = 310, sample = 3 }", FIVE, "and there is none"),
        (F1, 'plan = "all"\nceiling = { minor = 5 }', 'class "minor" has a ceiling'),
        ('F1 = { length = 310, class = "critical" }', FIVE, "critical can have no ceiling"),
        (F1, 'plan = "all"\nceiling = 100', "from 0 to below 100"),
        (F1, 'plan = "all"\nceiling = -1', "from 0 to below 100"),
    ],
)
def test_a_ceiling_that_would_limit_nothing(characteristics, sampling, words):
    with pytest.raises(InputError, match=words):
        part(characteristics, sampling)


def judged(characteristics, sampling, size=40, **columns):
    return springqc.inspect(part(characteristics, sampling), file(sheet(**columns)), size)


def lengths(bad):
    return [385 if i in bad else 369 + i / 20 for i in range(1, 41)]


def test_each_class_has_its_own_count_and_a_critical_fault_has_none():
    minor = F1 + '\nL0 = { class = "minor" }'
    apart = judged(minor, 'plan = "all"\nceiling = "5%"', F1=forces(40, [1, 2]), L0=lengths([3, 4]))
    assert (apart.verdict, [x.code for x in apart.warnings]) == ("accept", ["every.together-above"])
    critical = judged(minor.replace("minor", "critical"), FIVE, F1=forces(40), L0=lengths([3]))
    assert critical.verdict == "reject"
    assert judged(F1, 'plan = "all"\nceiling = 0', F1=forces(40, [7])).verdict == "reject"


def test_a_broken_spring_counts_against_the_ceiling_of_a_lesser_class():
    drawing = part(
        'F1 = { length = 310, class = "minor" }\nL0 = {}',
        'plan = { minor = "all", major = { n = 5, ac = 1 } }\nceiling = 5',
    )
    remarks = ["broken" if i == 3 else "" for i in range(1, 41)]
    text = file(sheet(F1=forces(40, [1, 2]), L0=lengths([]), Remark=remarks))
    asked = springqc.inspect(drawing, text, 40)
    answers = {doubt.id: "nonconforming" for doubt in asked.open_doubts}
    result = springqc.inspect(drawing, text, 40, answers=answers, by="QC")
    assert (result.classes["major"].verdict, result.classes["minor"].nonconforming) == ("accept", 3)
    assert result.verdict == "reject"


def test_the_banners_count_and_a_correction_counts_afresh(cli):
    run = record(cli, forces(40, range(1, 7)), sampling='plan = "all"')
    assert (run.code, run.out.splitlines()[0]) == (0, "? LOT ACCEPTED: 34 of 40 conform")
    assert cli("lot", *LOT).out.startswith("? LOT ACCEPTED: 34 of 40 conform")
    [warning] = cli("correct", *LOT, 1, "F1", 13111, *SIGNED, "--json").json["warnings"]
    assert warning.startswith("5 of 40 springs fail")
    assert cli("correct", *LOT, 2, "F1", 13112, *SIGNED, "--json").json["warnings"] == []
    assert cli("lot", *LOT).out.startswith("✓ LOT ACCEPTED: 36 of 40 conform")


def test_completing_adds_the_failures_up(cli):
    assert record(cli, forces(20, [1, 2]), size=40).code == 3
    rest = "id,F1\n" + "".join(f"{i},{20000 if i == 30 else 13100 + i}\n" for i in range(21, 41))
    assert record(cli, rest, size=40).code == 1


def test_a_ceiling_that_stands_in_sorting_and_then_a_concession(cli):
    record(cli, forces(40, [1, 2, 3]))
    answering(cli, "stands", "dispose", *LOT, "sort", "lot.csv", "--by", "QM")
    assert state(cli) == ("rejected", 0)
    assert cli("dispose", *LOT, "concession", "--reference", "C-1", "--by", "QM").code == 0
    assert cli("certify", *LOT, "--pdf", "c.pdf", "--approver", "QM").code == 0
    assert cli("verify", "c.pdf").code == 0


def test_a_waived_ceiling_verifies_and_covers_no_further_failure(cli):
    record(cli, forces(40, [1, 2, 3]))
    answering(cli, "agreed", "dispose", *LOT, "sort", "lot.csv", "--by", "QM")
    assert cli("correct", *LOT, 9, "F1", 13222, *SIGNED).code == 0
    assert cli("certify", *LOT, "--pdf", "c.pdf", "--approver", "QM").code == 0
    assert cli("verify", "c.pdf").code == 0
    answering(cli, "stands", "correct", *LOT, 10, "F1", 15000, *SIGNED)
    assert state(cli) == ("rejected", 0)


@pytest.mark.parametrize("how", ["sort", "reexamine"])
def test_scrapping_the_failures_does_not_lift_the_ceiling(cli, how):
    record(cli, forces(40, [38, 39, 40]))
    assert cli("dispose", *LOT, "scrap", "--quantity", 3, *SIGNED).code == 0
    Path("rest.csv").write_text(sheet(F1=[13200 + i * 7 % 50 for i in range(37)]))
    commands = {
        "sort": ("dispose", *LOT, "sort", "rest.csv"),
        "reexamine": ("check", "part.toml", "rest.csv", "--lot-size", 37, "--lot", "A", "--record"),
    }
    examiner = ("--reexamined-by", "QM") if how == "reexamine" else ()
    answering(cli, "agreed", *commands[how], *examiner, "--by", "QM")
    assert state(cli) == ("accepted", 37)


def test_after_rework_the_lot_is_judged_afresh(cli):
    record(cli, forces(40, [1, 2, 3]))
    assert cli("dispose", *LOT, "rework", *SIGNED).code == 0
    again = [15000, *(13200 + i * 7 % 50 for i in range(38))]
    assert record(cli, again, "--reexamined-by", "QM").code == 0
    assert state(cli) == ("accepted", 38)


@pytest.mark.parametrize(("before", "outcome"), [([1], ("accepted", 38)), ([1, 2], ("held", 38))])
def test_a_late_failure_adds_to_those_found_before(cli, before, outcome):
    record(cli, forces(40, before))
    record(cli, "id,F1\n17,15100\n", size=40)
    assert state(cli)[0] == "held"
    cli("release", *LOT, "--removed", *SIGNED)
    assert state(cli) == outcome


def test_sorting_only_the_rest_of_a_held_lot_counts_those_taken_out(cli):
    record(cli, forces(40, [39, 40]))
    record(cli, "id,F1\n17,15100\n", size=40)
    Path("rest.csv").write_text(sheet(F1=[15100 if i == 17 else 13200 + i * 7 % 50 for i in range(1, 39)]))
    asked = cli("dispose", *LOT, "sort", "rest.csv", "--by", "QM")
    assert (asked.code, "3 nonconforming in the lot of 40" in asked.out) == (3, True)


def test_a_spring_that_a_sorter_throws_out_needs_no_further_reading():
    thrown_out = ["" if i == 3 else force for i, force in enumerate(forces(40), 1)]
    assert judged(F1 + "\nL0 = {}", FIVE, F1=thrown_out, L0=lengths([3])).conforming_quantity == 39
    assert judged(F1 + "\nL0 = {}", FIVE, F1=thrown_out, L0=lengths([4])).verdict == "incomplete"


def test_a_sorters_count_that_is_not_the_lot_size(cli):
    more = record(cli, forces(41), size=40)
    assert "41 springs were measured, but the lot size is 40; if the lot has 41, give --lot-size 41" in more.err
    record(cli, forces(40, [1, 2, 3]))
    for rows, way_on in ((39, "add the other 1"), (41, "went through twice")):
        Path("sorter.csv").write_text(sheet(F1=forces(rows, [1, 2, 3])))
        told = cli("dispose", *LOT, "sort", "sorter.csv", "--by", "QM").err
        assert f"its 40 springs in the works, and these readings have {rows}; " in told
        assert way_on in told


def test_many_failures_are_counted_and_listed_in_a_file(cli):
    values = [11000 - i if i <= 150 else 15000 + i if i <= 210 else 13000 + i % 97 for i in range(1, 1301)]
    run = record(cli, values, "--pdf", "report.pdf", sampling='plan = "all"\nceiling = 20')
    shown = " ".join(run.out.split())
    assert "too low 150 11.54 %" in shown
    assert "too high 60 4.615 %" in shown
    assert len(run.out.splitlines()) < 70
    assert len(pdf_pages("report.pdf")) <= 4
    assert cli("export", *LOT, "--nonconforming", "--out", "bad.csv").code == 0
    _, *rows = csv.reader(io.StringIO(Path("bad.csv").read_text()))
    assert [row[0] for row in rows] == [str(i) for i in range(1, 211)]
    assert rows[-1] == ["210", "F1", "15210.0", "N", "too high"]
    assert PdfReader("report.pdf").attachments["nonconforming.csv"] == [Path("bad.csv").read_bytes()]


def test_an_accepted_lot_that_a_reexamination_takes_above_its_ceiling_is_held(cli):
    record(cli, forces(40, [39, 40]))
    Path("rest.csv").write_text(sheet(F1=[15000, *(13200 + i * 7 % 50 for i in range(37))]))
    cli("check", "part.toml", "rest.csv", "--lot-size", 38, "--lot", "A", "--record", "--reexamined-by", "QM")
    assert state(cli)[0] == "held"
    assert cli("release", *LOT, "--removed", *SIGNED).code == 2
    answering(cli, "agreed", "dispose", *LOT, "sort", "rest.csv", "--by", "QM")
    assert cli("lot", *LOT, "--json").json["good"] == 37
