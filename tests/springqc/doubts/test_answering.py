"""From a question through its answer to the record and the certificate."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from springqc import InputError, inspect, limits, read_lot
from springqc.records import parts
from springqc.records.database import Database
from springqc.records.history import history
from tests.making import FIXTURES, ROOT, file, part, part_text, pdf_pages, sheet

DRAWING = part_text(
    "F1 = { length = 310 }\nDe = {}\nhardness = { min = 400, max = 460, sample = 1 }", "plan = { n = 4, ac = 1 }"
)
FORCES = [13389, 13053, 12874, 13210]
DIAMETERS = [155.2, 154.7, 155.6, 154.9]
HARDNESS = [431, "", "", ""]
CHECK = ("check", "p.toml", "lot.csv", "--lot-size", 50)
RECORD = (*CHECK, "--lot", "L1", "--record")
CERTIFY = ("certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "QM")


def lot(name="lot.csv", **columns):
    given = {"F1": FORCES, "De": DIAMETERS, "hardness": HARDNESS} | columns
    Path(name).write_text(sheet(**{header: cells for header, cells in given.items() if cells}), encoding="utf-8")


def answers(run, *words):
    open_ = [doubt["id"] for doubt in run.json["doubts"] if doubt["answer"] is None]
    pairs = zip(open_, words, strict=False)
    return *(word for id_, answer in pairs for word in ("--answer", f"{id_}={answer}")), "--by", "QC 2"


@pytest.fixture(autouse=True)
def _drawing(cli):
    Path("p.toml").write_text(DRAWING)
    Path("company.toml").write_text('name = "Example Springs"')


def test_from_the_question_to_a_certificate_that_verifies(database, cli):
    lot(F1=[133890, *FORCES[1:]], Uwagi=["", "pęknięta", "", "malowana"])
    asked = cli(*RECORD, "--json")
    assert (asked.code, len(asked.json["doubts"]), cli(*CERTIFY).code) == (3, 3, 2)
    assert asked.json["doubts"] == cli(*CHECK, "--lot", "other", "--json").json["doubts"]
    assert "already on record" in cli(*RECORD).out
    some = cli(*RECORD, *answers(asked, "13389"), "--json")
    assert (some.code, [doubt["by"] for doubt in some.json["doubts"]]) == (3, ["QC 2", None, None])
    for _ in range(2):
        done = cli(*RECORD, *answers(some, "nonconforming", "harmless"), "--json", "--pdf", "r.pdf")
        assert (done.code, done.json["remove"], done.json["characteristics"]["F1"]["mean"]) == (
            0,
            ["2"],
            sum(FORCES) / 4,
        )
    assert (cli(*RECORD).code, [(x.submission, x.verdict) for x in history(database, "HS-1").lots]) == (
        0,
        [(1, "accept")],
    )
    assert (cli(*CERTIFY).code, cli("verify", "c.pdf").code) == (0, 0)
    report, certificate = (" ".join(pdf_pages(name)) for name in ("r.pdf", "c.pdf"))
    assert [
        [word in text for word in ("133890", "pęknięta", "malowana", "QC 2")] for text in (report, certificate)
    ] == [
        [True, True, True, True],
        [True, True, False, True],
    ]
    assert "the 49 springs supplied" in certificate


def test_a_question_is_not_escaped_by_editing_the_file(database, cli):
    lot(Remarks=["", "cracked", "cracked", ""])
    assert cli(*RECORD).code == 3
    lot()
    refused = cli(*RECORD, "--reexamined-by", "QM")
    assert (refused.code, "1 open question" in refused.err) == (2, True)


def test_a_mark_stays_when_the_lot_is_completed_without_it(database, cli):
    lot(Remarks=["", "cracked", "", ""], hardness=None)
    assert cli(*RECORD, *answers(cli(*CHECK, "--json"), "nonconforming")).code == 3
    lot()
    done = cli(*RECORD, "--json").json
    assert (done["verdict"], done["remove"], done["doubts"][0]["by"]) == ("accept", ["2"], "QC 2")


def test_a_doubtful_second_file_completes_the_first(database, cli):
    lot(hardness=None)
    assert cli(*RECORD).code == 3
    Path("lot.csv").write_text("id,hardness\n1,4310\n")
    asked = cli(*RECORD, "--json")
    done = cli(*RECORD, *answers(asked, "431"), "--json").json
    assert (done["verdict"], done["characteristics"]["F1"]["count"], done["characteristics"]["hardness"]["max"]) == (
        "accept",
        4,
        431,
    )


def test_an_accepted_lot_is_not_accepted_again_on_a_sheet_that_says_otherwise(database, cli):
    lot()
    assert cli(*RECORD).code == 0
    lot(Remarks=["", "cracked", "cracked", ""])
    asked = cli(*RECORD, "--json")
    assert (asked.code, asked.json["record"]["state"]) == (3, "held")
    assert cli(*RECORD, *answers(asked, "nonconforming")).code == 1
    assert cli("lot", asked.json["part"], asked.json["lot"], "--json").json["state"] == "held"


def test_another_lots_readings_in_another_order(database, cli):
    lot()
    assert cli(*CHECK, "--lot", "L0", "--record").code == 0
    lot(F1=FORCES[::-1], De=DIAMETERS[::-1])
    asked = cli(*RECORD, "--json")
    assert ([doubt["kind"] for doubt in asked.json["doubts"]], asked.code) == (["twin"], 3)
    assert cli(*RECORD, *answers(asked, "leave-out"), "--json").json["springs"] == 0
    lot(F1=[13001, 13302, 12903, 13104])
    assert cli(*RECORD).code == 0


@pytest.mark.parametrize(("answer", "code", "upper"), [("recorded", 1, 14843), ("changed", 0, 16085)])
def test_wider_limits_under_the_same_revision(database, cli, answer, code, upper):
    lot()
    cli(*CHECK, "--lot", "L0", "--record")
    Path("p.toml").write_text(DRAWING.replace("length = 310", "length = 310, tolerance = 3000"))
    lot(F1=[15500, 15600, 13001, 13302])
    done = cli(*RECORD, *answers(cli(*RECORD, "--json"), answer), "--json")
    assert (done.code, done.json["characteristics"]["F1"]["upper"]) == (code, upper)


def test_a_rejection_stands_on_the_undoubted_readings_alone(cli):
    lot(F1=[20000, 20000, *FORCES[2:]], De=[*DIAMETERS[:3], 1549])
    result = cli(*CHECK, "--json").json
    assert (result["verdict"], len(result["doubts"])) == ("reject", 1)
    lot(F1=[20000, 0, *FORCES[2:]])
    assert cli(*CHECK).code == 3


def test_answers_that_cannot_be_used(cli):
    lot(De=[*DIAMETERS[:3], 1549])
    id_ = cli(*CHECK, "--json").json["doubts"][0]["id"]
    for more, why in (
        (("--answer", f"{id_}=154.9"), "--by NAME"),
        (("--answer", f"{id_}=accept", "--by", "A"), "use 154.9 or"),
        (("--answer", "12345678=154.9", "--by", "A"), "fits no question"),
        (("--answer", id_, "--by", "A"), "ID=ANSWER"),
    ):
        run = cli(*RECORD, *more)
        assert (run.code, why in run.err) == (2, True)
    assert cli("history", "HS-1", "--json").json["lots"] == []
    lot(De=[155.3, *DIAMETERS[1:3], 1549])
    assert cli(*CHECK, "--answer", f"{id_}=154.9", "--by", "A").code == 2


def test_an_answer_is_no_error_where_another_has_done_away_with_its_question(cli):
    Path("lot.csv").write_text(sheet(F1=FORCES, De=DIAMETERS, hardness=HARDNESS) + "5 again,130000,155,\n")
    assert cli(*CHECK, *answers(cli(*CHECK, "--json"), "no-spring", "13000")).code == 0


def test_a_kept_answer(database, cli):
    lot(F1=[1365, 1331, 1313, 1347], Kontroler=["KA", "KA", "MB", "MB"])
    asked = cli(*RECORD, "--json").json["doubts"]
    assert [(x["keepable"], x.get("teaches")) for x in asked] == [(["kgf", "daN", "deviation"], None), ([], True)]
    Path("p.toml").write_text(f'{DRAWING}[answers]\nF1 = "kgf"\n"Kontroler: KA, MB" = "label"\nRemarks = "harmless"')
    done = cli(*RECORD, "--json").json
    assert (done["verdict"], done["characteristics"]["F1"]["max"]) == ("accept", pytest.approx(1365 * 9.80665))
    lot()
    assert cli(*CHECK, "--json").json["characteristics"]["F1"]["max"] == 13389
    for column in ({"Remarks": ["brak"] * 4}, {"Kontroler": ["KA", "KA", "KA", "złom"]}):
        lot(**column)
        assert cli(*CHECK).code == 3


def test_python_takes_answers_for_files_readings_and_tables():
    drawing, text = part(sampling="plan = { n = 2, ac = 0 }"), sheet(F1=[13.1, 13.3])
    for source in (file(text), read_lot(drawing, file(text)), pd.DataFrame({"F1": [13.1, 13.3]})):
        (doubt,) = inspect(drawing, source, 50).doubts
        result = inspect(drawing, source, 50, answers={doubt.id: "kN"})
        assert (result.verdict, result.characteristics["F1"].mean, bool(result.doubts[0].by)) == ("accept", 13200, True)
    with pytest.raises(InputError, match="fits no question"):
        read_lot(drawing, file(text), answers={"x": "kN"})


@pytest.mark.parametrize(
    ("entry", "answer", "meant"),
    [
        ("F1 = { length = 310, min = 1200, max = 1450 }", "kgf", (11768, 14220)),
        ("F1 = { length = 310, max = 140000 }", "max-14000", (None, 14000)),
        ("L0 = { min = -2, max = 3 }", "deviation", (368, 373)),
        ("De = { min = 6.02, max = 6.18 }", "in", (152.908, 156.972)),
        ("e1 = { max = 80 }", "max-8", (None, 8)),
    ],
)
def test_a_slip_in_the_part_file(entry, answer, meant, cli):
    Path("p.toml").write_text(part_text(entry))
    run = cli("limits", "p.toml", "--json")
    assert (run.code, answer in run.json["doubts"][0]["answers"]) == (0, True)
    name = entry.split()[0]
    result = inspect(part(entry), file(f"id,{name}\n1,\n"), 50, answers={run.json["doubts"][0]["id"]: answer})
    assert (result.characteristics[name].lower, result.characteristics[name].upper) == pytest.approx(meant, abs=0.5)


@pytest.mark.parametrize(
    "entry", ["F1 = { length = 310, min = 0, max = 15000 }", "Di = { min = 90 }", "F1 = { length = 368, min = 10 }"]
)
def test_a_generous_limit_is_no_slip(entry):
    assert limits(part(entry)).doubts == []


def test_more_springs_out_than_a_variables_plan_estimates():
    drawing = part("F1 = { length = 310, max = 14000, variables = { n = 40, k = 1.7 } }")
    text = file(sheet(F1=[14010] * 7 + [13300 + i for i in range(33)]))
    (doubt,) = inspect(drawing, text, 200).doubts
    assert (doubt.answers, inspect(drawing, text, 200, answers={doubt.id: "count"}).verdict) == (
        ["count", "remeasure"],
        "reject",
    )


@pytest.mark.parametrize(
    ("keys", "code", "verdicts"),
    [("y\nwhat\n1\nQC 2\n", 0, ["accept"]), ("n\n", 3, ["incomplete"]), ("\n\n", 3, ["incomplete"])],
)
def test_a_terminal_offers_to_ask_before_anything_is_recorded(keys, code, verdicts):
    lot(De=[*DIAMETERS[:3], 1549])
    ours, theirs = pytest.importorskip("pty", exc_type=ImportError).openpty()
    command = [sys.executable, "-m", "springqc", *map(str, RECORD)]
    with subprocess.Popen(
        command, stdin=theirs, stdout=theirs, stderr=theirs, env=os.environ | {"PYTHONPATH": str(ROOT)}
    ) as run:
        os.close(theirs)
        os.write(ours, keys.encode())
        seen = b""
        with pytest.raises(OSError):
            while True:
                seen += os.read(ours, 4096)
    with Database() as database, database.reading() as connection:
        stored = connection.exec_driver_sql("SELECT verdict FROM inspections").scalars().all()
    assert (run.returncode, b"Answer now?" in seen, stored) == (code, True, verdicts)


def test_the_second_format_opens_with_its_kept_answer_and_its_open_question(cli):
    shutil.copy(FIXTURES / "format-2" / "records.db", "old.db")
    with Database("old.db") as database, database.reading() as connection:
        assert parts.kept(connection, "HS-1") == {"F1": "kgf"}
    (doubt,) = cli("report", "HS-1", "L1", "--db", "old.db", "--json").json["doubts"]
    assert (doubt["answer"], "cracked" in doubt["question"]) == (None, True)
