"""What differs between systems: the shell, the code page, and files that another program holds."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.making import ROOT, forces, part_text, pdf_pages, sheet

CHECK = ("check", "part.toml", "--lot-size", 200)


@pytest.fixture(autouse=True)
def _files(cli):
    Path("part.toml").write_text(part_text())
    Path("lot1.csv").write_text(sheet(F1=forces(50)))
    Path("company.toml").write_text('name = "Example Springs"')


def program(*arguments, **variables):
    command = [sys.executable, "-m", "springqc", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, env=os.environ | variables)


def test_text_stays_as_it_was_typed(cli):
    assert program(*CHECK, "lot1.csv", "--record", "--lot", "*", "--order", "PO$$4711 %PATH%").returncode == 0
    program("certify", "HS-1", "*", "--pdf", "c.pdf", "--approver", "QM", "--remark", "~5 repainted")
    assert all(words in pdf_pages("c.pdf")[0] for words in ("~5 repainted", "PO$$4711 %PATH%"))


def test_wildcards_find_files_but_no_owner_file(cli):
    Path("~$lot1.csv").write_bytes(b"\x02QC" + b" " * 52 + b"\x02\x00Q\x00C\x00")
    for names in (["*.csv"], ["~$lot1.csv", "lot1.csv"]):
        run = cli(*CHECK, *names)
        assert (run.code, "Left out ~$lot1.csv" in run.err) == (0, True)
    assert "give the workbook itself" in cli(*CHECK, "~$lot1.csv").err
    assert (cli("limits", "p*.toml").code, "several files" in cli("limits", "*.toml").err) == (0, True)
    assert "*.xlsx: cannot be read" in cli(*CHECK, "*.xlsx").err


def test_brackets_are_part_of_a_name(cli):
    assert cli(*CHECK, "lot[1].csv").code == 2
    Path("lot[1].csv").write_text(sheet(F1=forces(50, [1, 2])))
    assert [program(*CHECK, name).returncode for name in ("lot[1].csv", "lot[1].*")] == [1, 1]


def test_redirected_output_is_utf_8():
    assert "✓ LOT ACCEPTED" in program(*CHECK, "lot1.csv", PYTHONIOENCODING="cp1252").stdout.decode()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux allows any bytes in a name")
def test_bytes_that_are_not_utf_8(cli):
    Path("lot1.csv").rename(name := os.fsdecode(b"Pr\xfcfung.csv"))
    assert cli(*CHECK, name, "--record", "--lot", "L1", "--pdf", f"{name}.pdf", "--db", f"{name}.db").code == 0
    assert "--lot: has bytes" in cli(*CHECK, name, "--lot", name).err


@pytest.mark.parametrize("number", [2**31, 10**30])
def test_a_number_beyond_the_columns(cli, database, number):
    cli(*CHECK, "lot1.csv", "--record", "--lot", "L1")
    assert cli("report", "HS-1", "L1", "--submission", number).code == 2
    assert cli("trend", "HS-1", "--baseline", number).code in (0, 2)


@pytest.mark.parametrize(("bad", "code", "banner"), [([], 2, "LOT ACCEPTED"), ([1, 2], 1, "LOT REJECTED")])
def test_an_open_pdf_costs_neither_verdict_nor_record(cli, held_open, bad, code, banner):
    Path("lot1.csv").write_text(sheet(F1=forces(50, bad)))
    Path("r.pdf").write_bytes(b"%PDF of yesterday")
    with held_open("r.pdf"):
        run = cli(*CHECK, "lot1.csv", "--record", "--lot", "L1", "--pdf", "r.pdf")
    assert (run.code, banner in run.out) == (code, True)
    assert all(x in run.err for x in ("Lot L1 is on record", "NOT this report", "springqc report HS-1 L1 --pdf r.pdf"))
    cli("report", "HS-1", "L1", "--pdf", "r.pdf")
    assert banner in pdf_pages("r.pdf")[0]


def test_an_open_certificate_costs_no_number(cli, held_open):
    cli(*CHECK, "lot1.csv", "--record", "--lot", "L1")
    Path("c.pdf").write_bytes(b"%PDF of yesterday")
    command = ("certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "QM", "--json")
    with held_open("c.pdf"):
        assert "C-000001 is issued and on record" in cli(*command).err.replace(" revision 1", "")
    assert cli(*command).json["number"] == "C-000001"


def test_an_open_sheet_costs_neither_verdict_nor_record(cli, held_open, monkeypatch):
    Path("part.toml").write_text(part_text("L0 = {}", "plan = { n = 2, ac = 0 }"))
    command = ("measure", "part.toml", "--port", "loop://", "--device", "mark10", "--lot-size", 9, "--out", "rig.csv")

    def measured(keys, *options):
        Path("keys").write_bytes(keys.encode())
        with Path("keys").open() as stdin:
            monkeypatch.setattr("sys.stdin", stdin)
            return cli(*command, "--lot", "L1", *options)

    assert measured("370,5\r\nr Prüfling\r\n371\r\n").code == 3
    with held_open("rig.csv"):
        run = measured("369\n", "--record")
    assert (run.code, "LOT ACCEPTED" in run.out, "Lot L1 is on record" in run.err) == (2, True, True)
    assert measured("").code == 0
    assert all(words in Path("rig.csv").read_text(encoding="utf-8") for words in ("369", "Prüfling"))
    assert len(cli("history", "HS-1", "--json").json["lots"]) == 1


@pytest.fixture
def held_open(monkeypatch):
    """On Windows it is really held. Elsewhere an open file can be replaced, so the refusal is played."""

    @contextmanager
    def hold(name):
        def replace(path, target, real=Path.replace):
            if Path(target).name == name:
                raise PermissionError(13, "Access is denied")
            return real(path, target)

        with Path(name).open("rb"), monkeypatch.context() as patch:
            if os.name != "nt":
                patch.setattr(Path, "replace", replace)
            yield

    return hold


def unread(arguments, closed):
    """Run the program with these of its streams on a pipe whose reader has gone, and give its exit code."""
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | dict.fromkeys(closed, writer)
    command = [sys.executable, "-m", "springqc", *map(str, arguments)]
    try:
        return subprocess.run(command, stdin=subprocess.DEVNULL, **streams).returncode
    finally:
        os.close(writer)


@pytest.mark.parametrize(
    ("options", "closed"), [([], ["stdout"]), (["--json"], ["stdout"]), (["--pdf", "r.pdf"], ["stdout", "stderr"])]
)
@pytest.mark.parametrize(("readings", "code"), [(forces(50), 0), (forces(50, [1, 2]), 1), (forces(3), 3)])
def test_a_closed_pipe_leaves_the_exit_code_to_the_verdict(options, closed, readings, code):
    Path("lot1.csv").write_text(sheet(F1=readings))
    assert unread([*CHECK, "lot1.csv", *options], closed) == code


def test_a_closed_pipe_leaves_bad_input_its_exit_code():
    assert unread([*CHECK, "missing.csv"], ["stderr"]) == 2


def test_a_closed_pipe_does_not_stop_the_rig_which_prints_with_rich():
    assert unread(["demo", "--rig"], ["stdout", "stderr"]) == 0
    assert Path("springqc-demo/report.pdf").is_file()


@pytest.mark.skipif(os.name == "nt", reason="it needs a POSIX shell")
def test_output_that_was_closed_beforehand_leaves_the_exit_code_to_the_verdict():
    command = ["sh", "-c", '"$@" >&- 2>&-', "sh", sys.executable, "-m", "springqc", *map(str, CHECK), "lot1.csv"]
    assert subprocess.run(command, stdin=subprocess.DEVNULL).returncode == 0


@pytest.mark.parametrize("arguments", [["--help"], ["plan", "--lot-size", "500", "--aql", "1.0"]])
def test_a_command_that_judges_nothing_does_not_import_the_judge(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "springqc", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONPATH": str(ROOT)})
    assert (done.returncode, "springqc.cli" in done.stderr, "springqc.inspection" in done.stderr) == (0, True, False)
