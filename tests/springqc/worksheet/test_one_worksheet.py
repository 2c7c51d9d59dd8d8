"""A lot has one worksheet, whoever begins it, and every front gives it the same verdict."""

from datetime import UTC, datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import springqc
from springqc.inspection.lots import evaluate
from springqc.inspection.request import Lot, Request
from springqc.records import parts
from springqc.worksheet import values
from springqc.worksheet.contents import Contents
from springqc.worksheet.entries import Setup, Typed, WorksheetEntry
from springqc.worksheet.exports import exports, rig_sheet
from springqc.worksheet.journal import JournalLine
from springqc.worksheet.model import Worksheet, drawn
from tests.making import file, part, sheet

GOOD = sheet(F1=[13011, 13122, 13233])
NOW = datetime(2026, 1, 5, tzinfo=UTC)


def test_a_second_start_joins_the_lot_and_changes_nothing_silently(page, colleague):
    work = page.begin(lot_size=800, supplier="Acme", heat="H-88")
    assert "begun with the lot size 800, not 8" in colleague.start(lot_size=8).json()["detail"]
    assert "begun with the heat H-88, not H-89" in colleague.start(lot_size=800, heat="H-89").json()["detail"]
    assert colleague.begin(lot_size=800, customer="Rail") == work
    assert all(words in page.text(work) for words in ("800 springs", "Acme", "H-88", "Rail"))
    assert colleague.begin(lot_size=8, supplier="Other") != work
    assert "give the supplier" in page.start(lot_size=800).json()["detail"]


def test_a_wrong_size_is_put_right_in_the_open(page, colleague):
    work = page.begin(lot_size=2)
    page.type(work, "13001", "13002", "13003")
    assert "the lot size is 2" in page.text(work)
    seen = page.seen(work)
    colleague.post(f"{work}/details", lot="L1", lot_size=20)
    assert page.post(f"{work}/record", seen=seen).status_code == 409
    result = page.record(work)
    assert (result["lot_size"], "QC 2 changed the lot size from 2 to 20." in result["notes"]) == (20, True)


def test_a_request_from_an_old_page_changes_nothing(page, colleague):
    work = page.begin()
    page.upload(work, "a.csv", GOOD)
    seen = page.seen(work)
    colleague.upload(work, "a.csv", sheet(F1=[9000]))
    colleague.post(f"{work}/first", first=True)
    refused = [
        page.post(f"{work}/record", seen=seen),
        page.post(f"{work}/discard", seen=seen, reason="not needed"),
        page.post(f"{work}/drop", name="a.csv", digest=file(GOOD).digest),
        page.post(f"{work}/mend", name="a.csv", digest=file(GOOD).digest, row=2, column=2, text="13000"),
        page.post(f"{work}/reading", seen=1, decimal=","),
    ]
    assert [answer.status_code for answer in refused] == [409] * 5
    assert "LOT REJECTED" in page.text(work)


def test_an_idle_page_is_told_only_that_nothing_has_changed(page, colleague):
    work = page.begin()
    stamp = page.client.get(f"{work}/status").json()["stamp"]
    assert page.client.get(f"{work}/status", params={"unless": stamp}).json() == {"same": True}
    colleague.upload(work, "a.csv", GOOD)
    assert page.client.get(f"{work}/status", params={"unless": stamp}).json()["given"]["2"]["F1"]["text"] == "13122"


def test_an_open_lot_keeps_its_revision_in_every_front(page, database):
    work = page.begin()
    page.type(work, "13011")
    page.record(work)
    parts.save(database, part("F1 = { length = 310, max = 13100 }", "plan = { n = 3, ac = 0 }"), "QM")
    sent = {"part_number": "HS-1", "lot_size": 20, "files": {"file": ("lot.csv", GOOD)}}
    assert page.post("/api/lots", lot="L1", **sent).json()["verdict"] == "accept"
    other = {"file": ("lot.csv", sheet(F1=[13044, 13155, 13266]))}
    assert page.post("/api/lots", lot="L2", **sent | {"files": other}).json()["failed"] == ["F1"]


def test_a_column_that_was_assigned_in_the_page_is_known_to_every_front(page, cli):
    work = page.begin()
    page.upload(work, "a.csv", sheet(Xq=[13011, 13122, 13233]))
    page.post(f"{work}/reading", **{"map.F1": "Xq"})
    assert page.record(work)["verdict"] == "accept"
    files = {"file": ("lot.csv", sheet(Xq=[13044, 13155, 13266]))}
    assert page.post("/api/lots", files, part_number="HS-1", lot="L2", lot_size=20).json()["verdict"] == "accept"
    Path("lot.csv").write_text(sheet(Xq=[13077, 9000, 13299]))
    assert cli("check", "p.toml", "lot.csv", "--lot-size", 20, "--lot", "L3", "--record").code == 1


def test_a_remembered_column_never_outdoes_a_sheets_own_unasked(page, database, cli):
    parts.remember(database, "HS-1", {"F1": "Xq"}, "QC 1")
    assert page.post("/api/lots", {"file": ("a.csv", GOOD)}, part_number="HS-1", lot="L1", lot_size=20).json()["record"]
    Path("lot.csv").write_text(sheet(F1=[13044, 9000, 13266], Xq=[13077, 13188, 13299]))
    command = ("check", "p.toml", "lot.csv", "--lot-size", 20, "--lot", "L2", "--record", "--json")
    asked = cli(*command).json
    assert (asked["verdict"], asked["doubts"][0]["answers"]) == ("incomplete", ["assigned", "by-name"])
    assert cli(*command, "--answer", f"{asked['doubts'][0]['id']}=by-name", "--by", "QC").json["remove"] == ["2"]


def test_a_sheet_with_no_ids_is_not_counted_beside_the_same_springs_under_typed_ids(page):
    work = page.begin()
    page.type(work, "13001", "13002")
    page.type(work, "S1", "S2", name="id")
    page.upload(work, "a.csv", "F1\n13001\n13002\n")
    assert "has no id column" in page.text(work)


def test_typed_readings_are_not_guessed_at(page):
    """The last is the mean of the others, and one column reads the same on every spring of the second lot."""
    work = page.begin()
    page.type(work, "13010", "13120", "13530", "13260", "13230")
    assert (page.record(work)["doubts"], "LOT ACCEPTED" in page.text("/lots/1/show/results")) == ([], True)
    work = page.begin("L2")
    page.type(work, *["13100.1"] * 13)
    assert page.record(work)["verdict"] == "accept"


@pytest.mark.parametrize("again", ["S-2 R", "s2", "S-02", "Mean", "master"])
def test_a_typed_id_that_names_no_further_spring_does_not_fill_the_sample_unasked(page, again):
    work = page.begin()
    page.type(work, "13001", "13002", "13003")
    page.type(work, "S-1", "S-2", again, name="id")
    assert page.post(f"{work}/record", seen=page.seen(work)).status_code == 409
    page.type(work, None, None, again, name="id", was=again, kept=True)
    assert page.record(work)["springs"] == 3


def test_remeasure_clears_the_cells_and_forgets_the_unfit_instrument(page):
    work = page.begin(instrument="G-7", calibration_due="2020-01-01")
    page.type(work, "13001", "13002", "13003")
    page.post(f"{work}/answer", doubt=page.question(work), answer="remeasure")
    assert page.client.get(f"{work}/status").json()["cells"] == {}
    page.type(work, "13011", "13012", "13013")
    result = page.record(work)
    assert (result["verdict"], result["instruments"], result["characteristics"]["F1"]["min"]) == ("accept", [], 13011)


def test_the_lot_command_shows_a_failing_reading_that_was_typed_over(page, cli):
    work = page.begin()
    page.type(work, "9000")
    page.type(work, "13010", was="9000")
    page.type(work, None, "13120", "13230")
    page.record(work)
    assert "F1 of spring 1 was typed as 9000" in " ".join(cli("lot", "HS-1", "L1").out.split())


def test_a_backup_in_the_middle_of_a_lot_has_it(page, cli):
    page.type(page.begin(), "9000")
    assert (cli("backup", "b.db").code, cli("restore", "b.db", "--db", "new.db").code) == (0, 0)
    Path("lot.csv").write_text(GOOD)
    run = cli("check", "p.toml", "lot.csv", "--lot-size", 20, "--lot", "L1", "--record", "--db", "new.db")
    assert (run.code, "F1 of spring 1 (9000" in run.out) == (3, True)


PARTS = [
    part(names, "plan = { n = 4, ac = 1 }", more=units)
    for names in ("F1 = { length = 310 }\nDe = {}\nlook = { attribute = true }", "F1 = { length = 310 }\nL0 = {}")
    for units in ("", "[units]\nforce = 'kgf'")
]
#: Good and bad readings, in N and mm, none of which is impossible.
READINGS = {
    "F1": st.integers(11000, 15000).map(float),
    "De": st.integers(1515, 1585).map(lambda tenths: tenths / 10),
    "L0": st.integers(355, 385).map(float),
    "look": st.sampled_from(["OK", "OK", "OK", "NOK"]),
}


@st.composite
def lots(draw):
    drawing = draw(st.sampled_from(PARTS))
    names = list(drawing.characteristics)
    missing = draw(st.sets(st.tuples(st.integers(1, 12), st.sampled_from(names)), max_size=2))
    springs = range(1, draw(st.integers(2, 12)) + 1)
    return drawing, {(x, name): draw(READINGS[name]) for x in springs for name in names if (x, name) not in missing}


def checked(drawing, exported):
    """Judge an exported sheet as `check` does. Whoever typed it knows that its rows are springs."""
    answers = {}
    while True:
        result = springqc.inspect(drawing, exported, 20, answers=answers, by="QC")
        asked = {x.id: word for x in result.open_doubts for word in ("spring", "wide") if word in x.answers}
        if not asked:
            return result
        answers |= asked


def outcome(result):
    return result.verdict, result.nonconforming, result.open_doubts


@settings(max_examples=60)
@given(lots().filter(lambda lot: lot[1]))
def test_check_gives_the_same_verdict_on_the_exported_sheets(lot):
    drawing, readings = lot
    targets = drawn(drawing.text).targets
    lines = [JournalLine(at=NOW, spring=x, values={name: value}) for (x, name), value in readings.items()]
    measured = evaluate(Request(drawing, Lot(20), entered=values.measured(lines, "the rig")))
    assert outcome(checked(drawing, file(rig_sheet(targets, lines)))) == outcome(measured)

    deeds = [Setup(lot="L1", lot_size=20)]
    for (x, name), value in readings.items():
        text = value if isinstance(value, str) else f"{targets[name].drawn.from_ours(value):.1f}"
        deeds.append(Typed(row=str(x), name=name, text=text))
    entries = [WorksheetEntry(number, "QC", NOW, deed) for number, deed in enumerate(deeds)]
    contents = Contents(Worksheet(1, drawing.text, "QC", NOW, "readings", None, entries), {})
    typed = evaluate(contents.request())
    assert outcome(checked(drawing, exports(contents.worksheet, contents.cells)[0])) == outcome(typed)
