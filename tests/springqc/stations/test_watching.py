import os
import signal
import time
from pathlib import Path

import pytest

from springqc import RefusedError, parse_part
from springqc.library import forms
from springqc.measurements.forms.model import Column, Form
from springqc.rig import folder as folders
from springqc.stations import watching
from springqc.worksheet.entries import Setup
from tests.making import curve_text, made_curve, part, part_text
from tests.wire import springqc, until

THREE = part(sampling="plan = { n = 3, ac = 0 }")


@pytest.fixture
def exports(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "QUIET_SECONDS", 0.1)
    (folder := tmp_path / "exports").mkdir()
    (folder / "earlier lot.csv").write_text("id,F1\n9,20000\n")
    return folder


def begin(database, exports, lot="L1"):
    return watching.begin(database, THREE, Setup(lot=lot, lot_size=20), watching.Source(exports), "QC")[0]


def settled(intake):
    intake.look()
    until(lambda: not intake.folder.pending, lambda: (time.sleep(0.02), intake.look()))
    return intake.preview().result


def test_no_file_is_read_half_written_counted_twice_or_missed(database, exports):
    intake = begin(database, exports)
    with (exports / "1.csv").open("w") as file:
        file.write("id,F1\n1,131\n")
        file.flush()
        for _ in range(4):
            assert intake.look() == []
            time.sleep(0.1)
        file.seek(0)
        file.write("id,F1\n1,13100\n")
    (exports / "2.csv.tmp").write_text("id,F1\n2,13200\n")
    assert settled(intake).readings.column("F1").tolist() == [13100]
    (exports / "2.csv.tmp").rename(exports / "2.csv")
    (exports / "1.csv").rename(exports / "one.csv")
    (exports / "3.csv").write_text("id,F1\n3,13300")
    before = {path: path.read_bytes() for path in exports.iterdir()}
    with pytest.raises(RefusedError, match="go to lot L1"):
        begin(database, exports, "L2")
    restarted = begin(database, exports)
    assert (settled(restarted).verdict, len(restarted.preview().contents.files)) == ("accept", 3)
    assert {path: path.read_bytes() for path in exports.iterdir()} == before


def test_a_file_that_is_not_read_stops_nothing_but_the_verdict(database, exports):
    intake = begin(database, exports)
    for name, text in (("1", "1,13100"), ("bad", "4,13..5"), ("2", "2,13200"), ("3", "3,13300")):
        (exports / f"{name}.csv").write_text(f"id,F1\n{text}\n")
    result = settled(intake)
    assert (result.verdict, result.springs, [x.where for x in result.open_doubts]) == ("incomplete", 3, ["bad.csv"])
    (exports / "bad.csv").write_text("id,F1\n4,13500\n")
    assert settled(intake).verdict == "accept"
    (exports / "2.csv").write_text("id,F1\n2,9000\n")
    assert ["written anew" in x.question for x in settled(intake).open_doubts] == [True]


@pytest.mark.skipif(os.name != "posix", reason="it sends Ctrl-C as a signal")
def test_the_command_pauses_resumes_and_records(cli, exports):
    Path("p.toml").write_text(part_text("R = {}", "plan = { n = 2, ac = 0 }"))
    command = ("watch", "p.toml", "exports", "--lot-size", 20, "--lot", "L1", "--record")
    with springqc(*command) as process:
        assert "1 earlier file" in process.stderr.readline() + process.stderr.readline()
        (exports / "s1.csv").write_text(curve_text(*made_curve(seed=1)))
        assert process.stderr.readline().startswith("s1.csv: pass. major 1/2")
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=60)[1].count("not on record"), process.returncode) == (1, 3)
    (exports / "s2.csv").write_text(curve_text(*made_curve(rate=221, seed=2)))
    done = cli(*command, "--json")
    assert (done.code, [name for name, _ in done.json["record"]["files"]]) == (0, ["s1.csv", "s2.csv"])


def test_a_paused_lot_is_never_judged_by_another_part_file_than_the_one_given(database, exports):
    intake = begin(database, exports)
    for number in (1, 2, 3):
        (exports / f"{number}.csv").write_text(f"id,F1\n{number},13{number}50\n")
    assert settled(intake).verdict == "accept"
    (exports / "earlier lot.csv").unlink()
    setup, narrower = (
        Setup(lot="L1", lot_size=20),
        part("F1 = { length = 310, max = 13200 }", "plan = { n = 3, ac = 0 }"),
    )
    with pytest.raises(RefusedError, match="another version of this part file"):
        watching.begin(database, narrower, setup, watching.Source(exports), "QC")
    remarked = parse_part(f"# Only a remark is new.\n{THREE.text}")
    assert watching.begin(database, remarked, setup, watching.Source(exports), "QC")[0].number == intake.number
    afresh, _ = watching.begin(database, narrower, setup, watching.Source(exports, existing=True, discard=True), "QC")
    assert (settled(afresh).verdict, settled(afresh).remove) == ("reject", ["2", "3"])


def test_a_file_that_only_a_stored_form_explains_is_taken(database, exports):
    force = Column(header="Carico", holds="reading", characteristic="F1", unit="kN")
    forms.store(database, Form(name="Banco", confirmed_by="QC", columns=[Column(header="id", holds="id"), force]), "QC")
    intake = begin(database, exports)
    (exports / "banco.csv").write_text("id,Carico\n1,13.11\n2,13.24\n3,13.02\n")
    result = settled(intake)
    assert (result.verdict, result.form.name) == ("accept", "Banco")
