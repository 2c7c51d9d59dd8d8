"""What the release kept as drafts and as journals of the page's rig opens whole."""

import hashlib
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic import command, config

from springqc.base.folders import rig_folder
from springqc.library.worksheets import ending
from springqc.library.worksheets.previewing import preview
from springqc.records import database as module
from springqc.records import worksheets
from springqc.records.address import database_url
from springqc.records.database import Database
from springqc.stations import old_journals
from tests.making import FIXTURES, sheet

RELEASED = FIXTURES / "format-5-drafts"
TYPED, UPLOADED, PAUSED, MEASURED, DISCARDED, WATCHED = range(1, 7)


@pytest.fixture(params=["sqlite", "postgres"])
def released(request, cli, monkeypatch):
    shutil.copy(RELEASED / "records.db", "records.db")
    if request.param == "postgres":
        monkeypatch.setenv("SPRINGQC_DB", request.getfixturevalue("postgres"))
        engine = sa.create_engine(database_url())
        with engine.begin() as connection, closing(sqlite3.connect("records.db")) as source:
            settings = config.Config(attributes={"connection": connection})
            settings.set_main_option("script_location", str(Path(module.__file__).parent / "migrations"))
            command.upgrade(settings, "0005")
            tables = sa.MetaData()
            tables.reflect(connection)
            source.row_factory = sqlite3.Row
            for table in tables.sorted_tables:
                rows = [dict(row) for row in source.execute(f"SELECT * FROM {table.name}")]
                if rows and table.name != "alembic_version":
                    connection.execute(table.insert(), rows)
        engine.dispose()
    with Database() as database:
        yield database


def recorded(database, number):
    return ending.record(database, preview(database, number).seen, "QM").inspection


def forces(result):
    return dict(zip(result.readings.ids, result.readings.column("F1"), strict=True))


def test_typed_cells(released):
    result = recorded(released, TYPED)
    assert (result.verdict, result.heat, forces(result)) == ("accept", "H-88", {"1": 13101, "2": 13202, "S-3": 13303})
    assert "Changed: F1 of spring 1 was typed as 20000 by QC 1, and then as 13101 by QC 2." in result.notes


def test_files_with_a_mend_and_an_answer(released):
    result = recorded(released, UPLOADED)
    assert (result.verdict, forces(result)) == ("accept", {"1": 13111, "2": 13222, "3": 13333})
    assert [(x.how, x.failures[0].value) for x in result.withdrawn] == [("file replaced", 9000)]
    assert ([doubt.by for doubt in result.doubts], len(result.record.files)) == (["QC 2"], 3)


def test_a_paused_rig_with_a_reading_that_only_its_journal_has(released):
    assert forces(preview(released, PAUSED).result) == {"1": 13121, "2": 13232}
    with released.reading() as connection:
        begun_at = worksheets.load(connection, PAUSED).at.isoformat()
    name = hashlib.sha256(repr((released.name, PAUSED, begun_at)).encode()).hexdigest()[:16]
    shutil.copy(RELEASED / "paused.csv.journal", rig_folder() / f"{name}.csv.journal")
    for _ in range(2):
        old_journals.adopt_all(released)
    result = recorded(released, PAUSED)
    assert (result.verdict, forces(result)) == ("reject", {"1": 13121, "2": 13232, "3": 9200})
    assert [note for note in result.notes if "Retaken" in note or "Taken out" in note] == [
        "Retaken: spring 2, F1 9100 (not seated). That had failed, and QC 1 withdrew it."
    ]


def test_a_recorded_rigs_reading_is_still_known_to_be_the_instruments(released, cli):
    assert (
        "came from an instrument"
        in cli("correct", "HS-1", "measured", 1, "F1", 13000, "--reason", "x", "--by", "QM").err
    )


def test_a_discarded_failure_is_told_when_the_lot_comes_again(released, cli):
    Path("p.toml").write_text(preview(released, DISCARDED).worksheet.part_file)
    Path("lot.csv").write_text(sheet(F1=[13404, 13505, 13606]))
    result = cli("check", "p.toml", "lot.csv", "--lot-size", 20, "--lot", "discarded", "--record", "--json").json
    assert [failure["value"] for x in result["withdrawn"] for failure in x["failures"]] == [9300]


def test_a_watched_folder_with_files_that_were_not_read(released):
    found = preview(released, WATCHED)
    assert [doubt.where for doubt in found.result.open_doubts] == ["bad.csv", "new 4bf67c 1.csv"]
    assert [aside.rewritten for aside in found.worksheet.set_aside.values()] == [False, True]
    assert found.worksheet.is_from_a_station(found.worksheet.files["1.csv"])
