"""The lots with which a new one is compared are those on record now, whoever stored, voided or restored them."""

import shutil

from springqc.records.database import Database
from springqc.records.recent import recent_lots
from springqc.records.recording import void
from tests.making import forces, part, recorded


def lots(database):
    with database.reading() as connection:
        return [(other.id, other.lot) for other in recent_lots(connection, part())]


def test_what_another_process_stores_completes_and_voids_is_seen(database):
    recorded(database, "A")
    recorded(database, "B", forces(30))
    assert lots(database) == [(1, "A"), (2, "B")]
    with Database() as other:
        recorded(other, "B", forces(50))
        recorded(other, "C")
        void(other, 1, "the wrong file", "QC")
    assert lots(database) == [(3, "B"), (4, "C")]


def test_restored_records_are_not_taken_for_those_before(tmp_path):
    with Database(str(tmp_path / "other.db")) as other:
        for lot in "XY":
            recorded(other, lot)
    with Database(str(tmp_path / "own.db")) as own:
        recorded(own, "A")
        assert lots(own) == [(1, "A")]
        shutil.copyfile(tmp_path / "other.db", tmp_path / "own.db")
        assert lots(own) == [(1, "X"), (2, "Y")]
