"""The rig and the watched folder write to the worksheet."""

import json
import os
import shutil
from pathlib import Path

import pytest

from springqc import RefusedError
from springqc.library.worksheets import beginning
from springqc.rig import folder as folders
from springqc.rig.simulator import Simulator
from springqc.stations import watching
from springqc.stations.measuring import WorksheetGuide
from springqc.worksheet.entries import Setup
from springqc.worksheet.journal import JournalLine
from tests.making import sheet
from tests.springqc.stations.test_watching import settled
from tests.springqc.worksheet.test_one_worksheet import NOW
from tests.wire import springqc

HOUR_NS = 3600 * 10**9


def at_the_rig(database, instrument=None, *forces):
    number = beginning.inspection(database, "HS-1", Setup(lot="L1", lot_size=20, station={"rig": 0}), "QC 1")
    guide = WorksheetGuide(database, number, "Operator", own_rate=False)
    for force in forces:
        spring = guide.open_steps()[0].spring
        guide.enter(JournalLine(at=NOW, spring=spring, values={"F1": force}, instrument=instrument))
    return guide, f"/work/{number}"


def test_a_reading_is_in_the_worksheet_at_once_and_cannot_be_typed_over(page, database):
    _, work = at_the_rig(database, None, 13001, 9000)
    assert page.client.get(f"{work}/status").json()["given"]["2"]["F1"]["mark"] == "fail"
    assert page.type(work, "13011", "13012", "13013") == ["clash", "clash", "pass"]
    result = page.record(work)
    assert (result["verdict"], "Measured at the rig by Operator." in result["notes"]) == ("reject", True)


def test_the_rig_goes_past_what_a_colleague_has_typed_meanwhile(page, database):
    guide, work = at_the_rig(database, None, 13001)
    page.type(work, None, "9000")
    with pytest.raises(RefusedError, match="entered elsewhere"):
        guide.take(2, {"F1": 13002})
    assert (guide.open_steps()[0].spring, guide.result.verdict) == (3, "reject")


def test_a_spring_with_an_id_of_its_own_fails_at_the_rig_too(page, database):
    guide, work = at_the_rig(database)
    page.type(work, "S-1", name="id")
    guide.take(1, {"F1": 9000})
    assert (guide.failed(1), guide.result.remove) == (["F1"], ["S-1"])


def test_a_retake_is_told_and_an_instruments_reading_is_not_corrected(page, database, cli):
    guide, work = at_the_rig(database, None, 9000)
    guide.retake("not seated")
    at_the_rig(database, None, 13001, 13002)
    page.type(work, None, None, "13003")
    [withdrawal] = page.record(work)["withdrawn"]
    assert (withdrawal["how"], withdrawal["by"], withdrawal["reason"]) == ("retaken", "Operator", "not seated")
    slip = ("F1", 13100, "--reason", "slip", "--by", "QM")
    assert cli("correct", "HS-1", "L1", 3, *slip).code == 0
    assert "came from an instrument" in cli("correct", "HS-1", "L1", 1, *slip).err


def test_after_remeasure_the_rig_asks_for_the_springs_again(page, database):
    _, work = at_the_rig(database, {"id": "G-7", "calibration_due": "2020-01-01"}, 13001, 13002, 13003)
    page.post(f"{work}/answer", doubt=page.question(work), answer="remeasure")
    at_the_rig(database, {"id": "G-8"}, 13011, 13012, 13013)
    result = page.record(work)
    assert (result["verdict"], [x["id"] for x in result["instruments"]]) == ("accept", ["G-8"])
    assert "Retaken: spring 1, F1 13001 (QC 1 had it measured again)" in result["notes"]


def test_after_remeasure_the_command_asks_for_the_springs_again(page):
    def measure(keys, *more):
        options = ("--port", simulator.port, "--device", "mark10", "--lot-size", 20, "--out", "lot.csv", "--json")
        with springqc("measure", "p.toml", *options, *more) as process:
            return json.loads(process.communicate(keys, 60)[0])

    overdue = ("--instrument", "G-7", "--calibration-due", "2020-01-01")
    with Simulator("mark10", lambda _: (13000, 60), tcp=0) as simulator:
        [doubt] = measure("\n\n\n", *overdue)["doubts"]
        assert measure("", "--answer", f"{doubt['id']}=remeasure", "--by", "QM")["verdict"] == "incomplete"
        assert measure("\n\n\n", "--instrument", "G-8")["verdict"] == "accept"


@pytest.fixture
def watch(page, database, monkeypatch):
    monkeypatch.setattr(folders, "QUIET_SECONDS", 0.05)
    Path("exports").mkdir()
    Path("exports/earlier.csv").write_text("id,F1\n9,13999\n")
    return watching.begin(database, "HS-1", Setup(lot="L1", lot_size=20), watching.Source(Path("exports")), "QC")[0]


def test_a_folders_file_is_not_replaced_by_an_upload(page, watch):
    Path("exports/a2.csv").write_text("id,F1\n2,9000\n")
    assert settled(watch).verdict == "reject"
    answer = page.upload(f"/work/{watch.number}", "a2.csv", sheet(F1=[13001, 13002, 13003]))
    assert (answer.status_code, settled(watch).verdict) == (409, "reject")


def test_old_files_stay_out_when_their_times_shift_or_they_are_renamed(watch):
    Path("exports/1.csv").write_text("id,F1\n1,13001\n")
    settled(watch)
    for path in Path("exports").iterdir():
        os.utime(path, ns=(0, path.stat().st_mtime_ns + HOUR_NS))
    assert (settled(watch).springs, settled(watch).doubts) == (1, [])
    shutil.move("exports/earlier.csv", "exports/archived.csv")
    assert settled(watch).springs == 1
    Path("exports/archived.csv").write_text("id,F1\n2,9000\n")
    assert settled(watch).remove == ["2"]


def test_a_file_that_was_read_half_written_withdraws_nothing(watch):
    for text in ("id,F1\n1,13001\n2,1312", "id,F1\n1,13001\n2,13122\n3,13003\n"):
        Path("exports/1.csv").write_text(text)
        result = settled(watch)
    assert (result.verdict, result.withdrawn) == ("accept", [])


def test_the_command_discards_a_failing_lot_only_with_a_reason(watch, cli):
    Path("exports/2.csv").write_text("id,F1\n2,9000\n")
    settled(watch)
    Path("exports/2.csv").write_text(sheet(F1=[13001, 13002, 13003]))
    Path("exports/earlier.csv").unlink()
    command = ("watch", "p.toml", "exports", "--lot-size", 20, "--lot", "L1", "--record", "--discard", "--existing")
    assert "give it with --reason" in cli(*command).err
    [withdrawal] = cli(*command, "--reason", "another lot's spring", "--json").json["withdrawn"]
    assert (withdrawal["reason"], withdrawal["failures"][0]["value"]) == ("another lot's spring", 9000)
