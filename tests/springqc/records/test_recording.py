import hashlib
from pathlib import Path

import pytest
import sqlalchemy as sa

from springqc import RefusedError
from springqc.inspection import conformity
from springqc.records import schema, stored
from springqc.records.history import history
from springqc.records.recording import void
from tests.making import forces, of_its_own, part, part_text, pdf_pages, recorded, sheet
from tests.wire import Wire, springqc

BAD = forces(80, [1, 2, 3])


def lots(database):
    return [(lot.lot, lot.submission, lot.verdict) for lot in history(database, "HS-1").lots]


def next_severity(database):
    return history(database, "HS-1").severity


def test_what_is_stored_comes_back_as_it_was_judged(database, cli, monkeypatch):
    Path("p.toml").write_text(part_text())
    Path("lot.csv").write_text(text := sheet(F1=forces(50, [7])))
    first = cli(
        "check", "p.toml", "lot.csv", "--lot-size", 200, "--lot", "L'1", "--record", "--by", "QC 2", "--json"
    ).json
    assert (first["record"]["by"], first["record"]["files"]) == (
        "QC 2",
        [["lot.csv", hashlib.sha256(Path("lot.csv").read_bytes()).hexdigest()]],
    )
    assert not any("not taken from the lot history" in note for note in first["notes"])
    monkeypatch.setattr(conformity, "nonconforming", None)
    assert cli("report", "hs-1", "l'1", "--json", "--pdf", "r.pdf").json == first
    assert "7 * 20000" in " ".join(pdf_pages("r.pdf"))
    with database.reading() as connection:
        assert (stored.part_file(connection, 1), stored.source_file(connection, 1, 0).data.decode().split()) == (
            part_text(),
            text.split(),
        )
    assert (
        cli("check", "p.toml", "lot.csv", "--lot-size", 200, "--record").code == cli("report", "HS-1", "L2").code == 2
    )
    filters = [
        ("--since", "2020-01-01"),
        ("--until", "2020-01-01"),
        ("--verdict", "accept"),
        ("--verdict", "reject"),
        ("--supplier", "X"),
    ]
    assert [len(cli("history", "HS-1", *option, "--json").json["lots"]) for option in filters] == [1, 0, 1, 0, 0]


def test_a_lot_cannot_be_retried_until_it_passes(database):
    recorded(database, "L1", BAD)
    for lot, keys in (("L1", {}), (" l1", {}), ("L1", {"supplier": "A"}), ("L1", {"lot_size": 199})):
        with pytest.raises(RefusedError):
            recorded(database, lot, **keys)
    recorded(database, "L1", of_its_own("second", forces(80, [4, 5])), reexamined_by="QM")
    assert recorded(database, "L1", of_its_own("third", forces(80)), reexamined_by="QM").record.reexamined_by == "QM"
    assert (lots(database), next_severity(database)) == (
        [("L1", 1, "reject"), ("L1", 2, "reject"), ("L1", 3, "accept")],
        {"major": "normal"},
    )


def test_an_incomplete_inspection_is_completed_by_adding_only(database):
    recorded(database, "L1", forces(30, [7]))
    lines = sheet(F1=forces(50, [7])).splitlines()
    for changed in (forces(50), forces(20, [7]), "\n".join([lines[0], *lines[:0:-1]])):
        with pytest.raises(RefusedError, match="only have readings added"):
            recorded(database, "L1", changed, reexamined_by="QM")
    with pytest.raises(RefusedError, match="another lot size"):
        recorded(database, "L1", forces(50, [7]), lot_size=100)
    assert recorded(database, "L1", forces(40, [7])).verdict == "incomplete"
    recorded(database, "A", BAD)
    recorded(database, "B", BAD)
    done = recorded(database, "L1", "\n".join([lines[0], *lines[41:]]))
    assert (done.verdict, done.remove, done.classes["major"].severity) == ("accept", ["7"], "normal")
    assert lots(database)[-1] == ("L1", 1, "accept")
    with database.reading() as connection:
        assert connection.scalar(sa.select(sa.func.count()).select_from(schema.inspections)) == 5


def test_voided_and_incomplete_inspections_do_not_count(database, cli):
    recorded(database, "L0", forces(3))
    recorded(database, "L1", BAD)
    recorded(database, "L2", BAD)
    assert next_severity(database) == {"major": "tightened"}
    assert [cli("void", "HS-1", "L2", "--reason", reason).code for reason in (" ", "wrong file", "again")] == [2, 0, 2]
    assert next_severity(database) == {"major": "normal"}
    assert "VOIDED" in cli("report", "HS-1", "L2").out
    assert recorded(database, "L2", BAD).record.submission == 2
    assert (lots(database)[2], next_severity(database)) == (("L2", 1, "voided"), {"major": "tightened"})
    void(database, 1, "never finished")
    assert next_severity(database) == {"major": "tightened"}


def test_each_supplier_and_class_has_its_own_history(database, cli):
    drawing = part(
        "F1 = { length = 310 }\nDe = { class = 'minor' }\ne1 = { class = 'minor', variables = { n = 3, k = 2 } }"
    )
    for lot in ("L1", "L2"):
        recorded(
            database, lot, sheet(F1=of_its_own(lot, forces(50)), De=[155] * 50, e1=[1, 10] * 25), drawing, supplier="A"
        )
    assert cli("history", "HS-1", "--supplier", "a", "--json").json["severity"] == {
        "major": "normal",
        "minor": "tightened",
    }
    assert recorded(database, "L1", drawing=drawing, supplier="B").scheme.severity == {
        "major": "normal",
        "minor": "normal",
    }
    assert "--supplier" in cli("report", "HS-1", "L1").err


def test_an_override_is_on_record_and_earns_nothing(database):
    recorded(database, "L1", BAD)
    recorded(database, "L2", BAD)
    for number in range(5):
        result = recorded(database, f"M{number}", severity="normal", by="QC 2")
    assert "Severity of major: normal, set by QC 2, where the history gives tightened." in result.notes
    assert next_severity(database) == {"major": "tightened"}


def test_measure_records_under_the_severity_that_is_due(database, cli):
    recorded(database, "L1", BAD)
    recorded(database, "L2", BAD)
    Path("p.toml").write_text(part_text())
    with Wire(b"?C\r", [b"20000 N\r\n"] * 2) as wire:
        command = f"measure p.toml --port {wire.port} --device mark10 --lot-size 200 --out l.csv --lot L3 --record"
        with springqc(*command.split()) as process:
            assert "Spring 1 of 80" in process.communicate("\n\n", 60)[1]
    assert lots(database)[-1] == ("L3", 1, "reject")
    assert [name for name, _ in cli("report", "HS-1", "L3", "--json").json["record"]["files"]] == [
        "l.csv",
        "l.csv.journal",
    ]
