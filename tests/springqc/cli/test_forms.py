"""Forms in the commands, the API and the reports."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

import springqc
from springqc.library import forms
from springqc.records.database import Database
from tests.making import FIXTURES, ROOT, curve_text, forces, made_curve, part_text, pdf_pages, sheet
from tests.springqc.web.conftest import running

CHECK = ("check", "part.toml", "next.csv", "--lot-size", 200)
RECORD = ("check", "part.toml", "lot.csv", "--lot-size", 200, "--lot", "L1", "--record")
FORM = ("form", "part.toml", "lot.csv", "--by", "QC 2", "--name", "Collaudo")
TITLE = "Rapporto di collaudo finale delle molle avvolte a caldo, da compilare per ogni lotto prima della spedizione"


def italian(shift=0, decision="Lotto approvato", header="F1", bad=()):
    rows = [f"{i};{force + shift};Conforme" for i, force in enumerate(forces(32, bad), 1)]
    lines = [TITLE, "", f"N.;{header};Esito", *rows, "", f"Decisione:;{decision}", "Controllato da:;M. Rossi"]
    return "\n".join(lines) + "\n"


@pytest.fixture(autouse=True)
def _files(cli):
    Path("part.toml").write_text(part_text(sampling="plan = { n = 32, ac = 0 }"))
    Path("lot.csv").write_text(italian())
    Path("next.csv").write_text(italian(7))


@pytest.fixture
def typing(cli, monkeypatch, capsys):
    """Runs a command as if someone sat at the terminal, and typed these lines."""

    def run(lines, *arguments):
        left = list(lines)
        with monkeypatch.context() as patch:
            patch.setattr("springqc.cli.asking.is_attended", lambda may_ask: may_ask)
            patch.setattr("builtins.input", lambda: left.pop(0))
            done = cli(*arguments)
        assert left == []
        return done

    return run


def stored():
    with Database() as database:
        return [(x.name, x.revision, x.form.confirmed_by) for x in forms.listed(database)]


def the_answer(cli, *command):
    (doubt,) = cli(*command, "--json").json["doubts"]
    return f"{doubt['id']}={'as-shown' if 'as-shown' in doubt['answers'] else 'harmless'}"


def test_without_a_place_for_it_the_form_is_only_shown_and_in_full(cli):
    run = cli("form", "part.toml", "lot.csv")
    assert run.code == 0
    assert f'"{TITLE}"' in run.out
    assert '"F1" holds the readings of F1' in run.out
    assert 'means good: "Conforme".' in run.out
    assert '"Lotto approvato"' in run.out
    assert "Nothing was written" in run.err
    assert sorted(path.name for path in Path().iterdir()) == ["lot.csv", "next.csv", "part.toml"]


def test_a_forms_file_ends_the_question_and_is_named_in_every_result(cli):
    before = cli(*CHECK, "--json")
    assert (before.code, before.json["form"]) == (3, None)
    assert cli(*FORM, "--out", "form.toml").code == 0
    day = str(springqc.load_form("form.toml").confirmed_on)

    run = cli(*CHECK, "--form", "form.toml", "--json", "--pdf", "report.pdf")
    assert (run.code, run.json["doubts"]) == (0, [])
    assert run.json["form"] == {"name": "Collaudo", "confirmed_by": "QC 2", "confirmed_on": day}
    named = f'"Collaudo", confirmed by QC 2 on {day}'
    assert named in pdf_pages("report.pdf")[0]
    assert named in cli(*CHECK, "--form", "form.toml").out

    Path("next.csv").write_text(italian(7, "Lotto in attesa"))
    run = cli(*CHECK, "--form", "form.toml")
    assert (run.code, "Lotto in attesa" in run.out) == (3, True)


def test_a_recorded_lot_keeps_its_form_and_is_certified(cli):
    cli(*FORM, "--out", "form.toml")
    assert cli(*RECORD, "--form", "form.toml").code == 0
    Path("form.toml").unlink()
    assert cli("report", "HS-1", "L1", "--json").json["form"]["confirmed_by"] == "QC 2"
    Path("company.toml").write_text('name = "Alfa"\n')
    assert cli("certify", "HS-1", "L1", "--approver", "QM", "--pdf", "c.pdf").code == 0
    assert cli("verify", "c.pdf").code == 0


def test_a_part_files_form_reads_its_lots_and_a_damaged_one_is_named(cli):
    cli(*FORM, "--out", "final.toml")
    Path("part.toml").write_text('form = "final.toml"\n' + Path("part.toml").read_text())
    assert cli(*CHECK, "--json").json["form"]["name"] == "Collaudo"
    Path("final.toml").write_text(Path("final.toml").read_text().replace('"status"', '"sttus"', 1))
    for command in (CHECK, ("curve", "next.csv", "--form", "final.toml")):
        run = cli(*command)
        assert run.code == 2
        assert "final.toml, columns.2.holds" in run.err


def test_a_sorting_is_read_by_a_form(cli):
    cli(*FORM, "--out", "form.toml")
    Path("lot.csv").write_text(sheet(F1=forces(32, [3])))
    Path("all.csv").write_text(italian(1, bad=[3]))
    assert cli("check", "part.toml", "lot.csv", "--lot-size", 32, "--lot", "L1", "--record").code == 1
    sort = ("dispose", "HS-1", "L1", "sort", "all.csv", "--by", "QM", "--json")
    assert cli(*sort).code == 3
    assert cli(*sort, "--form", "form.toml").json["good"] == 31


def test_a_curve_is_read_by_a_form(cli):
    Path("part.toml").write_text(part_text("R = {}"))
    Path("lot.csv").write_text(curve_text(*made_curve(points=300, cycles=0, glitches=0), header="Aa,Bb"))
    told = ("--column", "force=Bb", "--column", "travel=Aa", "--force-unit", "N", "--travel-unit", "mm")
    assert cli(*FORM, *told, "--out", "form.toml").code == 0
    assert cli("curve", "lot.csv", "--part", "part.toml").code == 2
    Path("named.toml").write_text('form = "form.toml"\n' + part_text("R = {}"))
    for options in (("--band", 7400, 17200, "--form", "form.toml"), ("--part", "named.toml")):
        found = cli("curve", "lot.csv", *options, "--json").json
        assert (found["curves"][0]["rate"], found["doubts"]) == (pytest.approx(218, abs=0.5), [])


def test_a_watched_folder_is_read_by_a_form(cli):
    cli(*FORM, "--out", "form.toml")
    Path("exports").mkdir()
    shutil.copy("next.csv", "exports")
    watch = ("watch", "part.toml", "exports", "--lot-size", 200, "--lot", "L1", "--existing", "--json")
    run = cli(*watch, "--form", "form.toml")
    assert (run.code, run.json["form"]["name"]) == (0, "Collaudo")


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (("--by", "QC", "--record"), "--record --confirm"),
        (("--out", "form.toml"), "give --by NAME"),
        (("--by", "QC", "--out", "part.toml", "--force"), "is also an input"),
        (("--by", "QC", "--out", "old.toml"), "exists already"),
        (("--by", "QC", "--out", "next.csv", "--force"), "end the name with .toml"),
    ],
)
def test_a_form_is_not_kept_carelessly(cli, options, said):
    Path("old.toml").write_text("# mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    run = cli("form", "part.toml", "lot.csv", *options)
    assert (run.code, said in run.err) == (2, True)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_statement_of_failure_gives_no_form(cli):
    Path("lot.csv").write_text(italian() + "Two springs cracked\n")
    keep = (*FORM, "--out", "form.toml", "--record", "--confirm")
    run = cli(*keep)
    assert (run.code, "Two springs cracked" in run.out, "no form can be made" in run.err) == (2, True, True)
    assert cli(*keep, "--json").json["obstacles"]
    assert not Path("form.toml").exists()
    assert not Path("records.db").exists()


def test_a_question_of_another_kind_is_printed_and_can_be_answered(cli):
    Path("lot.csv").write_text(italian().replace("4;13004;", "4;130040;"))
    run = cli(*FORM, "--out", "form.toml")
    (doubt,) = cli(*FORM, "--json").json["doubts"]
    answer = f"{doubt['id']}={doubt['answers'][0]}"
    assert (run.code, f"--answer {answer}" in run.out, Path("form.toml").exists()) == (2, True, False)
    assert cli(*FORM, "--out", "form.toml", "--answer", answer).code == 0


def test_an_earlier_form_is_extended_and_what_is_new_is_marked(cli):
    cli(*FORM, "--out", "form.toml")
    Path("next.csv").write_text(italian(7, "Lotto rilasciato"))
    run = cli("form", "part.toml", "next.csv", "--form", "form.toml", "--out", "form.toml", "--force", "--by", "QM")
    (new,) = [line for line in run.out.splitlines() if "This is new" in line]
    assert ("Lotto rilasciato" in new, 'extends the form "Collaudo"' in run.out) == (True, True)
    for lot in ("lot.csv", "next.csv"):
        assert cli("check", "part.toml", lot, "--lot-size", 200, "--form", "form.toml").code == 0


@pytest.mark.parametrize(("lines", "code"), [(["y", "QC 3"], 0), ([""], 2), (["n"], 2)])
def test_a_terminal_asks_before_it_writes(typing, lines, code):
    run = typing(lines, "form", "part.toml", "lot.csv", "--name", "Collaudo", "--out", "form.toml", "--record")
    assert (run.code, Path("form.toml").exists()) == (code, not code)
    assert stored() == ([] if code else [("Collaudo", 1, "QC 3")])


def test_stored_forms_are_listed_written_and_retired(cli, database):
    assert cli(*FORM, "--record", "--confirm").code == 0
    assert cli(*CHECK, "--json").json["form"]["name"] == "Collaudo"
    assert cli("forms").out.splitlines()[2].split()[:5] == ["Collaudo", "1", "F1", "QC", "2"]
    assert cli("forms", "collaudo", "--out", "form.toml").code == 0
    assert cli("forms", "--out", "other.toml").code == cli("forms", "--retire", "Nessuno").code == 2
    assert cli("forms", "--retire", "Collaudo", "--json").json == {"forms": []}
    assert cli(*CHECK).code == 3
    assert cli(*CHECK, "--form", "form.toml").code == 0


def test_a_stored_form_serves_a_sheet_that_cannot_be_read_without_it(cli):
    Path("lot.csv").write_text(italian(header="Prova A"))
    Path("next.csv").write_text(italian(-12000, header="Prova A"))
    assert cli(*CHECK).code == 2
    assert cli(*FORM, "--column", "F1=Prova A", "--record", "--confirm").code == 0
    assert cli(*CHECK, "--json").json["characteristics"]["F1"]["count"] == 32


def test_a_check_changes_no_records_and_outlives_damaged_ones(cli):
    shutil.copy(FIXTURES / "format-2" / "records.db", "records.db")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    run = cli(*CHECK)
    assert (run.code, run.err) == (3, "")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
    Path("records.db").write_text("no database")
    run = cli(*CHECK)
    assert (run.code, "The stored forms are not used" in run.err) == (3, True)
    assert "there are no records here" in cli(*CHECK, "--db", "other.db").err
    assert not Path("other.db").exists()


def test_a_stored_form_counts_for_a_sheet_that_would_ask_nothing_without_it(cli):
    listed = "F1 = { length = 310, min = 12000, max = 14000 }\nF2 = { length = 308, min = 12500, max = 14500 }"
    Path("part.toml").write_text(part_text(listed, "plan = { n = 3, ac = 0 }"))
    Path("lot.csv").write_text("id,F1,F2\n1,13510,13020\n2,13480,13110\n3,13555,12990\n")
    Path("next.csv").write_text("id,F1,F2\n1,13530,14100\n2,13470,13150\n3,13525,12960\n")
    assert cli(*CHECK).code == 0
    assert cli(*FORM, "--column", "F1=F2", "--column", "F2=F1", "--record", "--confirm").code == 0
    assert cli(*CHECK, "--json").json["nonconforming"] == [{"id": "1", "characteristic": "F1", "value": 14100}]


def test_the_examples_stored_forms_count_where_the_works_has_no_records(cli, tmp_path, monkeypatch):
    monkeypatch.delenv("SPRINGQC_DB")
    monkeypatch.setattr("springqc.base.folders.data_folder", lambda: tmp_path / "empty")
    assert cli("--example", *CHECK).code == 3
    assert cli("--example", *FORM, "--record", "--confirm").code == 0
    assert cli("--example", *CHECK).code == 0


def test_a_check_does_not_import_records_where_there_are_none(cli, tmp_path, monkeypatch):
    monkeypatch.delenv("SPRINGQC_DB")
    for variable in ("HOME", "XDG_DATA_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(variable, str(tmp_path))
    Path("next.csv").write_text(sheet(F1=forces(32)))
    command = [sys.executable, "-X", "importtime", "-m", "springqc", *map(str, CHECK)]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONPATH": str(ROOT)})
    assert (done.returncode, "numpy" in done.stderr, "sqlalchemy" in done.stderr) == (0, True, False)


@pytest.mark.parametrize(("keeps", "kept"), [("y", 1), ("", 0)])
def test_a_terminal_offers_to_keep_the_answer(typing, cli, keeps, kept):
    word = the_answer(cli, *CHECK).partition("=")[2]
    run = typing(["y", word, "QC 3", keeps], *RECORD)
    assert (run.code, '"Lotto approvato"' in run.err) == (0, True)
    assert [by for _, _, by in stored()] == ["QC 3"] * kept
    assert cli(*CHECK).code == (0 if kept else 3)


def test_a_script_keeps_an_answer_only_if_it_says_so_and_has_given_one(cli):
    assert "add --record" in cli(*CHECK, "--keep-form").err
    run = cli(*RECORD, "--keep-form")
    assert (run.code, "No form was kept" in run.err, stored()) == (3, True, [])
    answered = (*RECORD, "--answer", the_answer(cli, *RECORD), "--by", "QC 3")
    assert (cli(*answered).code, stored()) == (0, [])
    run = cli(*answered, "--keep-form", "--json")
    assert (run.json["verdict"], [by for _, _, by in stored()]) == ("accept", ["QC 3"])
    assert cli(*CHECK).code == 0


def test_an_answer_against_the_lot_is_not_kept(cli):
    name = the_answer(cli, *RECORD).partition("=")[0]
    run = cli(*RECORD, "--answer", f"{name}=all-nonconforming", "--by", "QC 3", "--keep-form")
    assert (run.code, "No form was kept" in run.err, stored()) == (1, True, [])


def test_the_api_takes_a_form_and_knows_the_stored_ones(cli):
    text = springqc.make_form(springqc.load_part("part.toml"), "lot.csv", by="QC 2", name="Sent").toml()
    files = {"part": ("part.toml", Path("part.toml").read_text()), "file": ("next.csv", italian(7))}
    with running() as url, httpx.Client(base_url=url, trust_env=False, timeout=60) as client:

        def post(route, **more):
            return client.post(route, files=files | more, data={"lot_size": 200, "lot": "L1", "by": "MES"})

        assert post("/api/check").json()["verdict"] == "incomplete"
        for route in ("/api/check", "/api/lots"):
            result = post(route, form=("form.toml", text)).json()
            assert (result["verdict"], result["form"]["name"]) == ("accept", "Sent")
        damaged = post("/api/check", form=("form.toml", "layuot = 1\n" + text))
        assert (damaged.status_code, 'form.toml: unknown key "layuot"' in damaged.json()["detail"]) == (422, True)
        cli(*FORM, "--record", "--confirm")
        assert post("/api/check").json()["form"]["name"] == "Collaudo"
