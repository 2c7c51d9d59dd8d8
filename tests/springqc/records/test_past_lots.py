"""Importing registers: how they are read, what stops them, and that their lots stay closed."""

from datetime import date
from pathlib import Path

import openpyxl
import pytest

from springqc import Records
from springqc.base.files import File
from springqc.library.past.importing import Import, import_lots
from springqc.library.records import QuestionsError
from springqc.records import past_lots, recent
from tests.registers import HEADER, PART, PART_FILE, register, rows_of


@pytest.fixture
def importing(cli):
    assert cli("part", "add", PART_FILE).code == 0

    def run(text, *options):
        Path("register.csv").write_text(text, encoding="utf-8")
        return cli("import", "register.csv", "--by", "QM", "--json", *options)

    return run


def verdicts(run):
    return {lot["lot"]: lot["verdict"] for lot in run.json["lots"]}


def on_record(cli):
    return {lot["lot"]: lot["verdict"] for lot in cli("history", PART, "--json").json["lots"]}


def answer(doubt, word):
    return "--answer", f"{doubt['id']}={word}"


def test_a_german_register_with_a_title_and_details(importing, cli):
    header = [
        "Teilenummer",
        "Los",
        "Losgröße",
        "Prüfdatum",
        "Nr",
        *HEADER[5:],
        "Schmelze",
        "Kunde",
        "Prüfer",
        "Entscheid",
    ]
    lots = [rows_of(name, "DAY", out=out, more=["H-88", "Bahn", "Eva", "i O"]) for name, out in (("A", 0), ("B", 1))]
    text = register(*lots, header=header, separator=";").replace(".", ",").replace("DAY", "03.04.2025")
    run = importing("Prüfbuch 2025, Werk Nord\n\n" + text)
    assert [(x["verdict"], x["register_says"]) for x in run.json["lots"]] == [("accept", None), ("reject", "i O")]
    lot = cli("lot", PART, "B", "--json").json
    assert (lot["customer"], lot["inspected_by"], lot["inspected_on"]) == ("Bahn", ["Eva"], "2025-04-03")
    assert [x["lot"] for x in cli("heat", "H-88", "--json").json["lots"]] == ["B", "A"]


def test_a_workbook_with_merged_names_and_a_hidden_row(importing, cli):
    book = openpyxl.Workbook()
    for row in (HEADER, *(row for name in "ABC" for row in rows_of(name, date(2025, 4, 3)))):
        book.active.append(row)
    for first in (2, 10, 18):
        for column in "ABCD":
            book.active.merge_cells(f"{column}{first}:{column}{first + 7}")
    book.active["I1"] = "Heat"
    book.active["I2"] = "H-5"
    book.active.merge_cells("I2:I25")
    book.active.row_dimensions[12].hidden = True
    book.save("register.xlsx")
    run = cli("import", "register.xlsx", "--json")
    assert verdicts(run) == {"A": "accept", "B": "incomplete", "C": "accept"}
    assert len(cli("heat", "H-5", "--json").json["lots"]) == 3
    assert "row 12" in run.json["lots"][1]["doubts"][0]["where"]


def test_a_preview_stores_nothing_and_columns_can_be_assigned(importing, cli):
    text = register(rows_of("A"), header=[HEADER[0], "Works order", *HEADER[2:-1], "Pressure"])
    assert '"lot"' in importing(text).err
    run = importing(text, "--column", "lot=Works order", "--column", "F1=Pressure", "--dry-run")
    assert (run.json["added"], verdicts(run), on_record(cli)) == (1, {"A": "accept"}, {})


def test_the_order_of_day_and_month_is_asked_or_refused(importing, cli):
    text = register(rows_of("A", "03/04/2025"), rows_of("B", "05/05/2025"))
    run = importing(text)
    assert (run.code, on_record(cli)) == (3, {})
    with Records() as records, pytest.raises(QuestionsError):
        records.import_lots("register.csv")
    run = importing(text, *answer(run.json["doubts"][0], "month-first"))
    assert [lot["inspected_on"] for lot in run.json["lots"]] == ["2025-03-04", "2025-05-05"]
    assert importing(register(rows_of("C", "13/04/2025"), rows_of("D", "04/13/2025"))).code != 0
    assert "year-first" in importing(register(rows_of("E", "25-01-15"))).json["doubts"][0]["answers"]


def test_every_lot_that_cannot_be_read_is_named(importing, cli):
    bad = [rows_of(f"Bad{i}x") for i in range(25)]
    for rows in bad[3:]:
        rows[2][-1] = "5..1"
    bad[0][1][2] = 60
    bad[1][0][3] = "soon"
    for row in bad[2]:
        row[0] = "CS-9"
    run = importing(register(rows_of("Good"), *bad))
    assert (run.code, on_record(cli)) == (2, {})
    assert [i for i in range(25) if f"Bad{i}x" not in run.err] == []
    assert "row 36, column F1" in run.err


def test_a_longer_register_adds_its_new_lots_and_a_changed_one_nothing(importing, cli, database):
    cli("part", "add", PART_FILE)
    importing(register(rows_of("A", "2025-03-01")))
    run = importing(register(rows_of("B", "2025-02-01"), rows_of("A", "2025-03-01"), separator=";"))
    assert (run.json["added"], run.json["unchanged"]) == (1, 1)
    assert [x["lot"] for x in cli("trend", PART, "--json").json["characteristics"]["F1"]["lots"]] == ["B", "A"]
    changed = register(rows_of("C"), rows_of("A", "2025-03-01", out=1))
    assert "lot A: it is on record with other readings" in importing(changed).err
    assert "another day" in importing(register(rows_of("A", "2025-03-02"))).err
    assert cli("void", PART, "A", "--reason", "mistyped").code == 0
    assert importing(register(rows_of("A", "2025-03-01"))).json["added"] == 0
    assert verdicts(importing(changed)) == {"C": "accept", "A": "reject"}


def test_the_revision_that_the_register_names_judges(importing, cli):
    Path("b.toml").write_text(PART_FILE.read_text().replace('"A"', '"B"').replace("51 ±4", "50 ±6"))
    assert cli("part", "add", "b.toml", "--reason", "wider").code == 0
    lots = [rows_of(f"L{name}", out=1, more=[name]) for name in "AB"]
    assert verdicts(importing(register(*lots, header=[*HEADER, "Rev"]))) == {"LA": "reject", "LB": "accept"}


def test_what_all_lots_ask_is_asked_once(importing, cli):
    lots = [rows_of(f"L{i}") for i in range(7)]
    for row in (row for rows in lots for row in rows):
        row[-1] = round(row[-1] / 9.80665, 3)
    text = register(*lots, header=[*HEADER[:-1], "F1"])
    run = importing(text)
    [unit] = run.json["doubts"]
    assert (run.code, on_record(cli)) == (3, {})
    assert set(verdicts(importing(text, *answer(unit, "kgf"))).values()) == {"accept"}


def test_many_lots_with_questions_of_their_own_are_never_accepted(importing, cli):
    lots = [rows_of(f"L{i}", more=[""]) for i in range(7)]
    for i, rows in enumerate(lots):
        rows[i][-1] = f"see photo {i}"
    text = register(*lots, header=[*HEADER, "Remarks"])
    [doubt] = importing(text).json["doubts"]
    importing(text, *answer(doubt, "incomplete"))
    assert list(on_record(cli).values()) == ["incomplete"] * 7


def test_an_import_that_was_stopped_is_run_again(importing, database, cli, monkeypatch):
    cli("part", "add", PART_FILE)
    monkeypatch.setattr(past_lots, "_LOCKED_SECONDS", -1)
    text = register(*map(rows_of, "ABC"))

    def stop(progress):
        if progress.is_storing:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        import_lots(database, Import(File("r.csv", text.encode())), "QM", stop)
    assert list(verdicts(importing(text))) == ["B", "C"]
    assert list(on_record(cli)) == ["A", "B", "C"]


def test_nothing_opens_a_closed_lot(importing, cli):
    Path("company.toml").write_text('name = "Example Springs"')
    with_a_test = PART_FILE.read_text().replace(
        "[sampling]", 'hardness = { limits = "44-48", per = "heat" }\n[sampling]'
    )
    Path("b.toml").write_text(with_a_test.replace('"A"', '"B"'))
    assert cli("part", "add", "b.toml", "--reason", "hardness").code == 0
    assert cli("instrument", "G-7", "--description", "tester").code == 0
    assert cli("calibrate", "G-7", "--on", "2024-12-01", "--due", "2025-12-01", "--certificate", "K-1").code == 0
    lots = [rows_of(f"L{name}", more=[name, "H-1", "G-7"]) for name in "AB"]
    run = importing(register(*lots, header=[*HEADER, "Rev", "Heat", "Gauge"]))
    assert verdicts(run) == {"LA": "accept", "LB": "incomplete"}
    before = [cli("lot", PART, lot, "--json").json for lot in ("LA", "LB")]

    assert cli("heat", "H-1", "--hold", "inclusions").code == 0
    assert cli("result", PART, "hardness", "43", "--heat", "H-1", "--report", "R-1", "--on", "2025-01-20").code < 2
    assert cli("calibrate", "G-7", "--on", "2025-02-01", "--failed").code < 2
    sheet = PART_FILE.with_name("lot.csv")
    for lot in ("LA", "LB"):
        signed = ("--reason", "why", "--by", "QM")
        for step in (
            ("check", "b.toml", sheet, "--lot-size", 50, "--lot", lot, "--record", "--reexamined-by", "QM"),
            ("certify", PART, lot, "--pdf", "c.pdf", "--approver", "QM"),
            ("label", PART, lot, "--pdf", "l.pdf"),
            ("hold", PART, lot, *signed),
            ("dispose", PART, lot, "scrap", *signed),
            ("dispose", PART, lot, "sort", sheet, *signed),
            ("dispose", PART, lot, "concession", "--reference", "C-1", *signed),
            ("correct", PART, lot, 1, "F1", 50, *signed),
            ("amend", PART, lot, "--heat", "H-2", *signed),
        ):
            run = cli(*step)
            assert (run.code, "past lot" in run.err) == (2, True), (step, run.err)
    assert [cli("lot", PART, lot, "--json").json for lot in ("LA", "LB")] == before
    assert "PAST LOT, CLOSED" in cli("report", PART, "LA", "--pdf", "r.pdf").out


def test_a_lot_that_the_register_has_failed_is_not_accepted(importing):
    lots = [rows_of(name, more=[f"T-{name}", said]) for name, said in (("A", "rejected"), ("B", "accepted"))]
    run = importing(register(*lots, header=[*HEADER, "Ticket", "Result"]), "--column", "unread=Ticket")
    assert [(x["verdict"], x["register_says"]) for x in run.json["lots"]] == [
        ("incomplete", "rejected"),
        ("accept", None),
    ]


def test_a_verdict_that_is_not_known_is_asked_about_once_for_each_word(importing, cli):
    said = {"A": "hyvä", "B": "hyvä", "C": "palautettu"}
    text = register(*(rows_of(name, more=[word]) for name, word in said.items()), header=[*HEADER, "Decision"])
    run = importing(text)
    good, returned = run.json["doubts"]
    assert (run.code, '"hyvä"' in good["question"], on_record(cli)) == (3, True, {})
    importing(text, *answer(good, "accepted"), *answer(returned, "not-accepted"))
    assert on_record(cli) == {"A": "accept", "B": "accept", "C": "incomplete"}


def test_text_below_a_register_is_asked_about_once(importing, cli):
    rows = [rows_of(name) for name in "AB"]
    run = importing(register(*rows).rstrip() + "\n\n,,,,The second batch came back from Leeds\n")
    (doubt,) = run.json["doubts"]
    assert (run.code, "came back from Leeds" in doubt["question"], on_record(cli)) == (3, True, {})


def test_a_new_lot_is_still_compared_with_earlier_ones_after_an_import(importing, cli, monkeypatch):
    def check(lot, rows):
        Path("lot.csv").write_text(register([row[4:] for row in rows], header=HEADER[4:]))
        return cli("check", PART_FILE, "lot.csv", "--lot-size", 50, "--lot", lot, "--record").code

    monkeypatch.setattr(recent, "_BEFORE_THE_RECENT", recent._BEFORE_THE_RECENT.offset(2))
    assert check("Today", rows_of("Today")) == 0
    assert importing(register(*map(rows_of, "ABC"))).json["added"] == 3
    assert [check("Copy", rows_of("Today")), check("Other", rows_of("A"))] == [3, 3]


def test_a_supplier_in_some_rows_only_stops_the_import(importing, cli):
    rows = rows_of("A", more=["Acme"])
    rows[0][-1] = ""
    run = importing(register(rows, header=[*HEADER, "Supplier"]))
    assert ("rows with none" in run.err, on_record(cli)) == (True, {})
