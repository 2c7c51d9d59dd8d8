"""An ERP opens lots, asks how they stand, and follows the feed."""

import os
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from itertools import cycle
from pathlib import Path

import pytest

from springqc import Lot, Records, parse_part
from springqc.base.errors import RefusedError
from springqc.measurements.provenance import today
from springqc.records import instruments, parts, worksheets
from springqc.records.database import Database
from springqc.records.lots import listing
from tests.documents import accepted
from tests.making import FIXTURES, ROOT, file, forces, of_its_own, part, part_text, sheet
from tests.springqc.web.test_routes import begun, client, record, type_in
from tests.springqc.web.test_sent_twice import TESTED, bearer, code_of, rows

ORDER = {"part_number": "HS-1", "lot": "L2", "lot_size": 200, "heat": ["H-1", "H-2"], "order": "PO-7"}
SIGNED = {"reason": "why", "by": "QM"}


@pytest.fixture
def records(cli):
    with Database() as database:
        parts.save(database, part(sampling="plan = { n = 2, ac = 0 }"), "QM")
    with Records() as opened:
        yield opened


def good(lot):
    return sheet(F1=of_its_own(lot, forces(50)))


def told(records):
    return [(change.lot, change.state) for change in records.changes().changes]


def test_a_lot_is_opened_once_and_inspected_from_home(serve, records):
    erp = client(serve())
    assert code_of(erp.get("/api/lot/state?part=HS-1&lot=L2")) == (404, "status.unknown")
    opened = erp.post("/api/lots", data=ORDER | {"customer": "Rail", "supplier": "Acme"}).json()
    assert opened == erp.get("/api/lot/state?part=hs-1&lot=l2").json()
    assert (opened["state"], opened["may_ship"]) == ("open", False)
    assert re.search(r'href="/work/1">L2<.*H-1, H-2.*Rail, Acme', erp.get("/").text, re.DOTALL)

    with Database() as database:
        before = rows(database)
        assert erp.post("/api/lots", data=ORDER | {"heat": ["H-2", "H-1"]}).json() == opened
        for other in ({"lot_size": 201}, {"heat": "H-1"}, {"order": "PO-8"}, {"customer": "Tram"}):
            assert code_of(erp.post("/api/lots", data=ORDER | other)) == (409, "opened.other-details")
        astray = erp.post("/api/lots", data=ORDER | {"lot": "L3"}, files={"files": ("lot.csv", good("L3"))})
        assert code_of(astray) == (422, "api.no-readings")
        assert erp.post("/api/lots", data=ORDER | {"part_number": "HS-9"}).status_code == 404
        assert rows(database) == before

    type_in(erp, "/work/1", ("1", "F1", "13100"), ("2", "F1", "13200"))
    record(erp, "/work/1")
    lot = records.lot("HS-1", "L2")
    assert (lot.heats, lot.order, lot.customer, lot.supplier) == (["H-1", "H-2"], "PO-7", "Rail", "Acme")
    assert erp.post("/api/lots", data=ORDER | {"supplier": "Acme"}).json()["may_ship"] is True
    other = erp.post("/api/lots", data=ORDER | {"supplier": "Acme", "lot_size": 300})
    assert code_of(other) == (409, "opened.recorded-otherwise")
    assert told(records) == [("L2", "open"), ("L2", "accepted")]

    # Another supplier's lot is not shipped on this one's verdict.
    assert erp.post("/api/lots", data=ORDER | {"supplier": "Brill"}).json()["state"] == "open"
    assert code_of(erp.get("/api/lot/state?part=HS-1&lot=L2")) == (409, "status.of-several-suppliers")


def test_home_leads_to_every_opened_lot(serve, records, monkeypatch):
    monkeypatch.setattr("springqc.web.pages.home._MOST_BEGUN", 1)
    for name in ("L1", "L2"):
        records.open_lot("HS-1", Lot(200, name), by="ERP")
    inspector = client(serve())
    home = inspector.get("/").text
    assert re.findall(r'/work/\d">(\w+)', home) == ["L2"]
    every = inspector.get("/" + re.search(r'href="([^"]*)">All of them', home)[1]).text
    assert re.findall(r'/work/\d">(\w+)', every) == ["L2", "L1"]


def test_an_opened_lot_follows_its_parts_revision_and_keeps_its_details(serve, records):
    erp = client(serve())
    erp.post("/api/lots", data=ORDER)
    with Database() as database:
        parts.save(database, parse_part('revision = "B"\n' + part_text(sampling="plan = { n = 1, ac = 0 }")), "QM")
    work = erp.get("/work/1").headers["location"]
    type_in(erp, work, ("1", "F1", "13100"))
    found = erp.get("/api" + record(erp, work).headers["location"]).json()
    assert (found["revision"], records.lot("HS-1", "L2").order) == ("B", "PO-7")
    assert told(records) == [("L2", "open"), ("L2", "accepted")]


def test_no_list_ships_a_lot_that_was_stopped_in_any_way(serve, records, cli):
    erp = client(serve())
    tested = parse_part(TESTED)
    with Database() as database:
        instruments.enter(database, "G-1", {}, "QM")
    records.calibrate("G-1", date(2020, 1, 1), due=date(2999, 1, 1), certificate="K-1", by="QM")
    for name in ("free", "heat", "void", "more"):
        accepted(records, name, heat="H-2" if name == "heat" else "H-1", order="PO-7")
    records.check(part(), file(good("gauge")), Lot(200, "gauge", order="PO-7"), instruments=["G-1"], by="QC")
    records.check(tested, file(good("test")), Lot(200, "test", order="PO-7"), results={"paint": 95}, by="QC")
    start = records.changes()
    assert [change.may_ship for change in start.changes] == [True] * 6

    records.hold_heat("H-2", **SIGNED)
    cli("void", "HS-1", "void", "--reason", "wrong lot")
    work = begun(erp, lot="more")
    type_in(erp, work, ("1", "F1", "20000"))
    records.calibrate("G-1", today(), failed=True, by="QM")
    records.add_result("HS-2", "paint", 60, report="R-2", on=today(), lot="test", by="QC")
    rows_of_past = "".join(f"HS-1,past,200,2025-02-15,{line}\n" for line in good("past").splitlines()[1:3])
    Path("past.csv").write_text("part,lot,lot size,measured on,id,F1\n" + rows_of_past)
    records.import_lots("past.csv", by="QM")
    stopped = {
        "heat": "held",
        "void": "open",
        "more": "in-doubt",
        "gauge": "in-doubt",
        "test": "held",
        "past": "closed",
    }
    feed = erp.get("/api/changes", params={"after": start.cursor}).json()
    assert [(change["lot"], change["state"]) for change in feed["changes"]] == list(stopped.items())
    assert {lot["lot"]: lot["state"] for lot in erp.get("/api/lots").json()["lots"]} == stopped | {"free": "accepted"}
    for route in ("/api/lots", "/api/find?text=PO-7", "/api/heat?heat=H-1"):
        assert [lot["lot"] for lot in erp.get(route).json()["lots"] if lot["may_ship"]] == ["free"], route

    erp.post(f"{work}/discard", data=SIGNED)
    with Database() as database:
        instruments.withdraw_failure(database, "G-1", today(), "QM", "a slip")
    erp.post("/api/lots", data=ORDER)
    erp.post("/work/2/discard", data=SIGNED)
    assert told(records)[12:] == [("more", "accepted"), ("gauge", "accepted"), ("L2", "open"), ("L2", "discarded")]
    assert records.state("HS-1", "L2").state == "discarded"


def test_a_cursor_that_a_restore_has_lost_is_refused(records, cli, monkeypatch):
    accepted(records, "L1")
    kept = records.changes().cursor
    assert cli("backup", "backup.db").code == 0
    records.hold("HS-1", "L1", **SIGNED)
    lost = records.changes(kept).cursor
    assert cli("restore", "backup.db", "--db", "new.db").code == 0
    with Records("new.db") as restored:
        # The lost change's number is given out again.
        accepted(restored, "L2")
        for cursor in (lost, "2", "99-ab", "1" * 30, "x\0"):
            with pytest.raises(RefusedError, match="do not know the cursor"):
                restored.changes(cursor)
        assert [change.lot for change in restored.changes(kept).changes] == ["L2"]


def test_the_lots_of_an_earlier_release_are_in_the_feed(tmp_path):
    (stored,) = (FIXTURES / "format-8").glob("*.db")
    with Records(shutil.copy(stored, tmp_path / "old.db")) as records, Database(str(tmp_path / "old.db")) as database:
        changes = [change for change in records.changes().changes if change.inspection]
        with database.reading() as connection:
            on_record = listing.chosen(connection, listing.Choice())
        assert len(changes) == len([lot for lot in on_record if lot.inspection]) > 0
        for change in changes:
            assert change.may_ship == records.lot(change.part, change.lot, supplier=change.supplier).may_ship


COMMANDS = """
import sys
from contextlib import suppress
from springqc.cli import main

for step in sys.argv[1:]:
    with suppress(SystemExit):
        main([step, "HS-1", "command", "--reason", "why", "--by", "QM"])
"""


def test_the_feed_misses_nothing_beside_two_servers_and_the_command(postgres, monkeypatch, serve):
    monkeypatch.setenv("SPRINGQC_DB", postgres)
    with Records(create=True) as records:
        for name in ("one", "two", "command"):
            accepted(records, name)
    urls = [serve(), serve()]
    command = subprocess.Popen(
        [sys.executable, "-c", COMMANDS, *["hold", "release"] * 5], cwd=ROOT, stdout=subprocess.DEVNULL
    )

    def stop_and_free(url, number):
        """Goes on for as long as the command does, and gives how often."""
        erp = client(url)
        rounds = 0
        while command.poll() is None or not rounds:
            for step in ("hold", "release"):
                erp.post(f"/api/lots/{number}/{step}", data=SIGNED).raise_for_status()
            rounds += 1
        return rounds

    seen = {"one": [], "two": [], "command": []}
    with command, ThreadPoolExecutor(2) as pool:
        writers = [pool.submit(stop_and_free, url, number) for number, url in enumerate(urls, 1)]
        cursor = ""
        for reader in cycle(map(client, urls)):
            all_written = all(writer.done() for writer in writers)
            page = reader.get("/api/changes", params={"after": cursor, "limit": 3}).json()
            for change in page["changes"]:
                seen[change["lot"]].append(change["state"])
            cursor = page["cursor"]
            if all_written and not page["more"]:
                break
    rounds = {"one": writers[0].result(), "two": writers[1].result(), "command": 5}
    assert seen == {lot: ["accepted", *["held", "accepted"] * times] for lot, times in rounds.items()}


def test_the_manuals_program_opens_a_lot_and_waits_for_its_verdict(serve, cli):
    manual = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    Path("wait.py").write_text(re.search(r"`wait.py`:\n\n```py\n(.*?)```", manual, re.DOTALL)[1])
    Path("part.toml").write_text(part_text().replace("HS-1", "HS-2530"))
    Path("lot.csv").write_text(good("L1"))
    assert cli("part", "add", "part.toml", "--by", "QM").code == 0
    with Database() as database:
        token = bearer(database, "ERP", "admin")["authorization"].removeprefix("Bearer ")
    url = serve()

    def start():
        direct = os.environ | {"no_proxy": "127.0.0.1"}
        return subprocess.Popen([sys.executable, "wait.py", url, token], stdout=subprocess.PIPE, text=True, env=direct)

    with Records() as records, start() as program:
        try:
            while program.poll() is None and not told(records):
                time.sleep(0.02)
            assert program.poll() is None
            assert cli("check", "part.toml", "lot.csv", "--lot-size", 200, "--lot", "2611-C", "--record").code == 0
            assert (program.communicate(timeout=60)[0], program.returncode) == ("accepted\n", 0)
        finally:
            program.kill()
        records.hold_heat("H-88", **SIGNED)
    with start() as again:
        assert (again.communicate(timeout=60)[0], again.returncode) == ("held\n", 1)
    with Database() as database, database.reading() as connection:
        assert worksheets.waiting(connection) == []
