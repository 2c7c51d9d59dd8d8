"""Databases of earlier formats, and addresses at which there is none."""

import json
import shutil
import sqlite3
import unicodedata
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic import command, config

import springqc
from springqc.library import forms
from springqc.library.worksheets.previewing import preview
from springqc.records import database as module
from springqc.records import studies, worksheets
from springqc.records.address import database_url
from springqc.records.backup import opened_backup, restore
from springqc.records.database import Database
from springqc.records.instruments import Register
from tests.making import FIXTURES, forces, of_its_own, part_text, pdf_pages, sheet
from tests.springqc.records.test_database import everything, python

FIRST = FIXTURES / "format-1"
COMPOSED, DECOMPOSED = (unicodedata.normalize(form, "ü-1") for form in ("NFC", "NFD"))


def rows_of(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.row_factory = sqlite3.Row
        tables = [row["name"] for row in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {name: [dict(row) for row in connection.execute(f"SELECT * FROM {name}")] for name in tables}


def moved_to_postgres(path):
    """Put the rows of a SQLite file into the PostgreSQL database that commands use, in the file's own format."""
    rows = rows_of(path)
    engine = sa.create_engine(database_url())
    with engine.begin() as connection:
        settings = config.Config(attributes={"connection": connection})
        settings.set_main_option("script_location", str(Path(module.__file__).parent / "migrations"))
        command.upgrade(settings, rows.pop("alembic_version")[0]["version_num"])
        (tables := sa.MetaData()).reflect(connection)
        for table in tables.sorted_tables:
            if rows.get(table.name):
                connection.execute(table.insert(), rows[table.name])
    engine.dispose()


@pytest.fixture(params=["sqlite", "postgres"])
def opening(request, cli, monkeypatch):
    """Makes a fixture's database the one that commands use, on each kind of database. `change` is SQL to run first."""

    def open_(name, change=""):
        path = shutil.copy(FIXTURES / name / "records.db", "records.db")
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.execute(change)
        if request.param == "postgres":
            monkeypatch.setenv("SPRINGQC_DB", request.getfixturevalue("postgres"))
            moved_to_postgres(path)

    return open_


@pytest.fixture(params=["sqlite", "postgres"])
def old(request, tmp_path, monkeypatch):
    """The first format, in which the accepted L1 and the rejected L2 differ only in how a letter is composed."""
    shutil.copy(FIRST / "records.db", path := tmp_path / "records.db")
    with closing(sqlite3.connect(path)) as connection, connection:
        for lot, name in (("L1", COMPOSED), ("L2", DECOMPOSED)):
            connection.execute("UPDATE inspections SET lot = ?, lot_key = ? WHERE lot = ?", (name, name, lot))
    if request.param == "postgres":
        monkeypatch.setenv("SPRINGQC_DB", request.getfixturevalue("postgres"))
        moved_to_postgres(path)
    return rows_of(path)


def test_each_old_lot_gets_the_state_that_its_history_implies(old, cli):
    lots = [cli("lot", "HS-1", name, "--json").json for name in (COMPOSED, DECOMPOSED, "L3", "L4")]
    assert [(x["state"], x["good"], x["delivered"], [event["kind"] for event in x["events"]]) for x in lots] == [
        ("accepted", 199, 199, ["inspect", "certify"]),
        ("rejected", 0, 0, ["inspect"]),
        ("open", 0, 0, ["inspect", "void"]),
        ("rejected", 0, 0, ["inspect"]),
    ]
    was, now = json.loads(old["inspections"][0]["result"]), cli("report", "HS-1", COMPOSED, "--json").json
    assert all(now[name] == was[name] for name in ("verdict", "reasons", "notes", "remove", "classes"))
    assert cli("verify", FIRST / "certificate.pdf", "--json").json["standing"] == "stands"
    assert cli("certify", "HS-1", COMPOSED, "--pdf", "c.pdf", "--approver", "QM").code == 0
    assert Path("c.pdf").read_bytes() == (FIRST / "certificate.pdf").read_bytes()
    assert [x["lot"] for x in cli("find", "c-000001", "--json").json["lots"]] == [COMPOSED]
    Path("all.csv").write_text(sheet(F1=of_its_own("all", forces(200, [1, 2, 3]))))
    assert cli("dispose", "HS-1", "L4", "sort", "all.csv", "--by", "QM", "--json").json["state"] == "accepted"


def test_an_upgrade_that_is_killed_or_started_twice_loses_nothing(old, tmp_path):
    killed = python("from alembic import op\nop.bulk_insert = lambda *_: os.kill(os.getpid(), 9)\nDatabase()")
    killed.communicate(timeout=100)
    assert killed.returncode != 0
    for process in [python("Database()") for _ in range(3)]:
        assert (process.communicate(timeout=100)[1], process.returncode) == ("", 0)
    with Database() as database:
        now = everything(database)
    assert [len(now[name]) for name in ("inspections", "certificates", "lots")] == [len(old["inspections"]), 1, 4]
    copies = list(tmp_path.glob("records.db.format-1*.bak"))
    assert (bool(copies), all(rows_of(copy) == old for copy in copies)) == (database.sqlite, True)


@pytest.mark.parametrize("folder", sorted(FIXTURES.glob("format-*")), ids=lambda folder: folder.name)
def test_every_format_opens_whole(folder, cli):
    before = rows_of(shutil.copy(folder / "records.db", "records.db"))
    with springqc.Records() as records:
        for row in before["inspections"]:
            assert row["id"] in [event.inspection for event in records.lot(row["part"], row["lot"]).events]
    after = rows_of("records.db")
    with Database() as database:
        with database.reading() as connection:
            begun = worksheets.waiting(connection)
            assert set(Register.of(connection).entries) == {row["name_loose"] for row in before.get("instruments", ())}
            assert len(studies.latest(connection)) == len(before.get("studies", ()))
        assert all(preview(database, worksheet.id).result for worksheet in begun)
    if folder.name == "format-5-drafts":
        # What its rig and its folder had taken is added as entries, after the rows that it had.
        del after["draft_entries"][len(before["draft_entries"]) :]
    if int(before["alembic_version"][0]["version_num"]) < 8:
        # The revisions of a part gain a column, which stays empty.
        assert all(row.pop("reason") is None for row in after["parts"])
    if int(before["alembic_version"][0]["version_num"]) < 9:
        # The calibrations gain a column, which stays empty.
        assert all(row.pop("error_percent") is None for row in after["calibrations"])
    # The index of names gains rows, and loses none.
    after["lot_names"] = [row for row in after["lot_names"] if row in before.get("lot_names", ())]
    assert all(after[name] == rows for name, rows in before.items() if name != "alembic_version")
    for certificate in folder.glob("*.pdf"):
        assert cli("verify", certificate, "--json").json["standing"] == "stands"


def test_old_lots_get_their_heats_and_holds(opening, cli):
    opening("format-7-holds")
    lots = [cli("lot", "HS-1", name, "--json").json for name in ("L1", "L2", "L3", "L4")]
    assert [(x["heat"], x["heats"], [(hold["number"], hold["cause"]) for hold in x["holds"]]) for x in lots] == [
        ("H-88 H-89", ["H-88", "H-89"], []),
        ("H-87 and H-89", ["H-87", "H-89"], [(1, "person")]),
        (None, ["H-90", "H-89"], []),
        ("H-890", ["H-890"], [(1, "person"), (2, "readings")]),
    ]
    assert [x["lot"] for x in cli("find", "4711", "--json").json["lots"]] == ["L1"]
    held = cli("heat", "H-89", "--hold", "seams", "--json").json["lots"]
    assert [(x["lot"], len(x["holds"])) for x in held] == [("L3", 1), ("L2", 2), ("L1", 1)]
    released = cli("release", "HS-1", "L4", "--removed", "--reason", "cleaned", "--by", "QM", "--json").json
    assert (released["state"], released["good"]) == ("accepted", 199)


def test_a_lot_of_the_first_format_is_found_by_each_heat_of_its_certificate(opening, cli):
    two_heats = """UPDATE certificates SET statement = replace(statement, '"heat":null', '"heat":"H-88 H-89"')"""
    opening("format-1", two_heats)
    assert [(x["lot"], x["heats"]) for x in cli("heat", "H-89", "--json").json["lots"]] == [("L1", ["H-88", "H-89"])]


def test_a_hold_of_the_third_format_is_numbered(opening, cli):
    opening("format-3")
    part = cli("find", "H-88", "--json").json["lots"][0]["part"]
    assert [hold["number"] for hold in cli("lot", part, "2", "--json").json["holds"]] == [1]


def test_the_holds_of_the_eighth_format_go_on_holding(opening, cli):
    opening("format-8")
    lots = [cli("lot", "HS-1", f"L{number}", "--json").json for number in range(1, 6)]
    assert [(x["state"], x["heats"], x["shipped"], len(x["instruments_in_doubt"])) for x in lots] == [
        ("accepted", ["H-87", "H-89"], 120, 0),
        ("held", ["H-88"], 0, 0),
        ("accepted", [], 0, 1),
        ("accepted", [], 0, 0),
        ("returned", [], 0, 0),
    ]
    assert [(hold["number"], hold["cause"]) for hold in lots[1]["holds"]] == [(2, "person"), (3, "heat")]
    released = cli("heat", "H-88", "--release", "analysis in order", "--json").json
    assert [hold["reason"] for hold in released["lots"][0]["holds"]] == ["wire rusty"]


def test_the_results_and_papers_of_the_ninth_format_go_on_serving(opening, cli):
    opening("format-9")
    lots = [cli("lot", "HS-1", lot, "--json").json for lot in ("L1", "L2", "P1")]
    assert [(x["state"], x["shipped"]) for x in lots] == [("accepted", 16), ("open", 0), ("closed", 0)]
    assert cli("verify", FIXTURES / "format-9" / "certificate.pdf", "--json").json["standing"] == "stands"
    assert cli("result", "HS-1", "almen", "0.45", "--lot", "L2", "--report", "LAB-42", "--on", "2026-12-25").code == 0
    assert cli("lot", "HS-1", "L2", "--json").json["state"] == "accepted"
    Path("company.toml").write_text('name = "Example Springs"')
    assert cli("dossier", "DN-1", "--pdf", "all.pdf").code == 0
    cover, *_ = pdf_pages(Path("all.pdf").read_bytes())
    assert ("Werkstraße 7" in cover, "H-88" in cover, "Photo" in cover) == (True, True, False)


def test_the_instruments_that_old_lots_name_are_found(cli):
    shutil.copy(FIRST / "records.db", "records.db")
    used = '"instruments":[{"id":"G-7","calibration_due":null,"used_on":"2026-01-05"}]'
    with closing(sqlite3.connect("records.db")) as connection, connection:
        connection.execute(
            "UPDATE inspections SET result = replace(result, ?, ?) WHERE id = 2", ('"instruments":[]', used)
        )
    assert [lot["lot"] for lot in cli("find", "g7", "--json").json["lots"]] == ["L2"]


def test_only_a_command_that_writes_makes_a_database(cli):
    certificate = FIRST / "certificate.pdf"
    for command_ in (("verify", certificate), ("backup", "b.db"), ("find", "x"), ("lot", "HS-1", "L1"), ("trend", "x")):
        assert (cli(*command_).code, cli(*command_, "--db", "new/typo.db").code) == (2, 2)
    assert "no records here" in cli("history", "HS-1").err
    Path("p.toml").write_text(part_text())
    Path("lot.csv").write_text(sheet(F1=forces(50)))
    assert "p.toml: is no springqc backup" in cli("restore", "p.toml").err
    assert sorted(path.name for path in Path().iterdir()) == ["lot.csv", "p.toml"]
    recording = ("check", "p.toml", "lot.csv", "--lot-size", 200, "--lot", "L1", "--record")
    assert ["Created new" in cli(*recording).err for _ in range(2)] == [True, False]


@pytest.mark.parametrize("address", [
    "postgresql:/user:s3cret@host/db", "host=db user=qc password=s3cret", "postgresql//user:s3cret@host/db",
    "user:s3cret@host/db", "sqlite:records.db", "postgresql://user:x@s3cret@127.0.0.1/db", "mysql://u:s3cret@h/d",
    "postgresql://user:x/s3cret@127.0.0.1/db", "postgresql://user:s3cret/db", "sqlite://records.db",
])  # fmt: skip
def test_a_mangled_address_is_no_files_name(cli, address):
    run = cli("restore", FIRST / "records.db", "--db", address)
    assert (run.code, "--db" in run.err, "s3cret" in run.err, list(Path().iterdir())) == (2, True, False, [])


def test_addresses_that_are_understood(monkeypatch, tmp_path):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    assert Path(database_url("~/x.db").database) == tmp_path / "x.db"
    assert database_url(r"C:\qc\a=b.db").database == r"C:\qc\a=b.db"
    for scheme in ("postgres", "postgresql+psycopg2"):
        assert database_url(f"{scheme}://u:a%40b@h/d").drivername == "postgresql+psycopg"


def test_the_forms_of_the_seventh_format_go_on_serving(database):
    with opened_backup(FIXTURES / "format-7" / "records.db") as released:
        restore(database, released)
        stored = [(x.name, x.revision, x.retired) for x in forms.listed(database, retired=True)]
        assert stored == [("Controllo", 2, False), ("弹簧检测记录表", 2, True)]
        taught = preview(database, 2).result
        assert (taught.verdict, taught.doubts, taught.form.confirmed_by) == ("accept", [], "QC 2")
        assert preview(database, 3).result.form is None
