import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from springqc.records import database as module
from springqc.records import schema
from springqc.records.database import Database, RecordsError
from springqc.records.history import history
from tests.making import FIXTURES, ROOT, forces, recorded


def python(code, *arguments):
    prelude = "import os, sys\nfrom tests.making import *\nfrom springqc.records.database import Database\n"
    return subprocess.Popen(
        [sys.executable, "-c", prelude + code, *map(str, arguments)], cwd=ROOT, stderr=subprocess.PIPE, text=True
    )


def everything(database):
    with database.reading() as connection:
        return {
            table.name: sorted(connection.execute(sa.select(table)).all(), key=lambda row: row[0])
            for table in schema.metadata.sorted_tables
        }


def test_the_migrations_give_the_schema(database):
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_eight_processes_at_once_on_a_new_database(kind, request, monkeypatch):
    if kind == "postgres":
        monkeypatch.setenv("SPRINGQC_DB", request.getfixturevalue("postgres"))
    code = (
        "for i in range(3): recorded(Database(), f'{sys.argv[1]}-{i}', forces(80, [1, 2] if i == 1 and "
        "int(sys.argv[1]) < 5 else []))"
    )
    for process in [python(code, number) for number in range(8)]:
        assert (process.communicate(timeout=200)[1], process.returncode) == ("", 0)
    with Database() as database:
        lots = history(database, "HS-1").lots
    assert len({lot.lot for lot in lots}) == 24
    severity, spell = "normal", []
    for lot in lots:
        assert lot.severity == {"major": severity}
        spell.append(lot.verdict)
        if (severity == "normal" and spell[-5:].count("reject") == 2) or (
            severity == "tightened" and spell[-5:] == ["accept"] * 5
        ):
            severity, spell = "normal" if severity == "tightened" else "tightened", []


def test_kill_in_mid_write_leaves_no_half_lot(database):
    recorded(database, "L1")
    before = everything(database)
    process = python(
        "from springqc.records.severity import Stream\nStream.count = lambda *_: os.kill(os.getpid(), "
        "9)\nrecorded(Database(), 'L2', forces(81))"
    )
    process.communicate(timeout=100)
    assert (process.returncode != 0, everything(database)) == (True, before)
    assert recorded(database, "L2").record.submission == 1


@pytest.mark.skipif(os.name != "posix", reason="limits on file size need POSIX")
def test_a_disk_that_takes_no_more(tmp_path):
    with Database() as database:
        recorded(database, "L1")
        before, size = everything(database), (tmp_path / "records.db").stat().st_size
        limit = f"import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))\n"
        error = python(limit + "recorded(Database(), 'L2', forces(5000), lot_size=5000)").communicate(timeout=100)[1]
        assert "free" in error.splitlines()[-1]
        assert error.endswith("Nothing was changed\n")
        assert everything(database) == before


def test_a_locked_database(database, monkeypatch):
    monkeypatch.setattr(module, "LOCK_SECONDS", 0.2)
    with Database() as other, database.writing(), pytest.raises(RecordsError, match="holds it"):
        recorded(other, "L1")
    assert history(database, "HS-1").lots == []


def test_a_newer_database(database, cli):
    with database.writing() as connection:
        connection.execute(sa.text("UPDATE alembic_version SET version_num = '0099'"))
    run = cli("history", "HS-1")
    assert (run.code, "newer springqc" in run.err) == (2, True)


def test_damaged_and_foreign_databases_are_left_alone(cli):
    Path("damaged.db").write_bytes((FIXTURES / "format-1" / "records.db").read_bytes()[:6000])
    Path("text.db").write_text("id,F1\n" * 100)
    with closing(sqlite3.connect("foreign.db")) as connection:
        connection.execute("CREATE TABLE other (x)")
    for name, words in (("damaged.db", "damaged"), ("text.db", "damaged"), ("foreign.db", "another program")):
        before, run = Path(name).read_bytes(), cli("history", "HS-1", "--db", f"sqlite:///{name}")
        assert (run.code, words in run.err, Path(name).read_bytes()) == (2, True, before)


def test_the_first_format_opens_and_moves_to_either_kind(database, cli):
    shutil.copy(FIXTURES / "format-1" / "records.db", "old.db")
    assert cli("backup", "backup.db", "--db", "old.db").code == cli("restore", "backup.db").code == 0
    found = cli("history", "HS-1", "--json").json
    assert [(lot["lot"], lot["submission"], lot["verdict"]) for lot in found["lots"]] == [
        ("L1", 1, "accept"),
        ("L2", 1, "reject"),
        ("L3", 1, "voided"),
        ("L4", 1, "reject"),
    ]
    assert (found["severity"], cli("report", "HS-1", "L1", "--json").json["remove"]) == ({"major": "tightened"}, ["7"])
    assert cli("backup", "again.db").code == 0
    with Database("old.db") as old, Database("again.db") as again:
        assert everything(old) == everything(database) == everything(again)
    assert cli("restore", "backup.db").code == cli("backup", "again.db").code == 2
    assert recorded(database, "L5", forces(80)).record.id == 5
