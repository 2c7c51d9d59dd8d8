"""Who is named as a lot's inspector, and which day, whoever records, answers or corrects it."""

import json
from datetime import date, timedelta
from pathlib import Path

import pytest
import sqlalchemy as sa

from springqc import Lot
from springqc.inspection.lots import evaluate
from springqc.inspection.request import Request
from springqc.measurements.provenance import today
from springqc.records.schema import inspections
from tests.making import file, part, pdf_pages, sheet

WEAK = ("13044", "9000", "13266")
SIGNED = ("--by", "Manager 2", "--reason", "a slip")


def people(cli):
    lot = cli("lot", "HS-1", "L1", "--json").json
    return lot["inspected_by"], lot["inspected_on"]


def as_an_earlier_release_stored_it(database):
    with database.writing() as connection:
        for row in connection.execute(sa.select(inspections.c.id, inspections.c.result)).all():
            result = json.loads(row.result)
            del result["inspected_by"], result["inspected_on"], result["sorted_by"]
            connection.execute(inspections.update().where(inspections.c.id == row.id).values(result=json.dumps(result)))


def test_the_typist_stays_the_inspector_and_the_earlier_page_says_that_it_was_replaced(page, colleague, database, cli):
    work = page.begin()
    page.type(work, "13011", "13122", "13233")
    first = colleague.record(work)
    assert (first["inspected_by"], first["record"]["by"]) == (["QC 1"], "QC 2")
    assert cli("correct", "HS-1", "L1", 2, "F1", "9000", *SIGNED, "--json").json["verdict"] == "reject"
    earlier = page.text(f"/lots/{first['record']['id']}/show/results")
    assert "REPLACED (was accepted)" in earlier
    assert "LOT ACCEPTED" not in earlier
    assert people(cli) == (["QC 1"], str(today()))
    as_an_earlier_release_stored_it(database)
    assert people(cli) == (["QC 1"], str(today()))


def test_a_sorting_is_credited_to_whoever_entered_it(page, colleague, database, cli):
    work = page.begin(inspected_on="2026-03-02")
    page.type(work, *WEAK)
    number = page.record(work)["record"]["id"]
    assert "Inspected by QC 1 Inspected on 2026-03-02" in page.text(f"/lots/{number}")
    sorting = page.post(f"/lots/{number}/sort").headers["location"]
    colleague.upload(sorting, "all.csv", sheet(F1=[*WEAK, *range(13300, 13317)]))
    assert page.record(sorting)["sorted_by"] == ["QC 2"]
    as_an_earlier_release_stored_it(database)
    assert cli("certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "QM").code == 0
    text = " ".join(pdf_pages("c.pdf"))
    assert "sorted by QC 2" in text
    assert "QC 1, QC 2" in text


def test_a_discarded_sheet_does_not_come_back_with_its_bad_row_replaced(page, cli):
    forces = [13011, 13422, 12733, 13150, 12964, 13305, 12877, 13236]
    work = page.begin()
    page.upload(work, "a.csv", sheet(F1=[9000, *forces[1:]]))
    page.post(f"{work}/discard", seen=page.seen(work), reason="gauge not zeroed")
    Path("lot.csv").write_text(sheet(F1=forces))
    check = ("check", "p.toml", "lot.csv", "--lot-size", 20, "--lot", "L1", "--record", "--first", "--json")
    asked = cli(*check).json
    (doubt,) = asked["doubts"]
    assert (asked["record"], "discarded" in doubt["question"]) == (None, True)
    assert cli(*check, "--answer", f"{doubt['id']}=others-kept", "--by", "QM").code == 0
    assert cli("certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "QM").code == 0
    assert "QC 1 withdrew would have rejected the lot (gauge not zeroed)" in " ".join(pdf_pages("c.pdf"))
    assert "Failures that were withdrawn" in cli("report", "HS-1", "L1").out


LATELY = today() - timedelta(days=2)


@pytest.mark.parametrize(
    ("head", "day"),
    [
        ("Date:,24.03.2025", date(2025, 3, 24)),
        ("Prüfdatum: 24.03.2025", date(2025, 3, 24)),
        ("Date:,01.04.2019\nDate of inspection:,24 Mar 2025", date(2025, 3, 24)),
        ("Part no:,HS-1,Rev:,A,Date:,2025-03-24", date(2025, 3, 24)),
        ("Date:,03/04/2025", date(2025, 4, 3)),
        (f"Date:,{LATELY:%m/%d/%Y}", LATELY),
        ("Format no:,QA-12,Rev:,02,Date:,01.04.2019", None),
        ("Doc no:,QA-12\nRev:,02\nDate:,01.04.2019", None),
        ("Order no:,4711,Date:,01.04.2025", None),
        ("Issue date:,01.04.2019\nDue date:,01.04.2025", None),
        ("Date:,01.04.2999", None),
    ],
)
def test_the_day_that_a_sheet_gives(head, day):
    request = Request(part(), Lot(200), [file(f"{head}\n\nid,F1\n1,13000\n2,13100\n")])
    assert evaluate(request).inspected_on == day


def test_the_trend_has_the_lots_that_were_inspected_last(cli):
    Path("p.toml").write_text(part(sampling="plan = { n = 2, ac = 0 }").text)
    for number, day in enumerate((20, 22, 3, 1, 21, 2)):
        Path("lot.csv").write_text(sheet(F1=[13000 + number, 13100 - number]))
        lot = ("--lot", f"of {day}", "--inspected-on", f"2026-03-{day:02}")
        assert cli("check", "p.toml", "lot.csv", "--lot-size", 20, "--record", *lot).code == 0
    lots = cli("trend", "HS-1", "--last", 3, "--json").json["characteristics"]["F1"]["lots"]
    assert [x["lot"] for x in lots] == ["of 20", "of 21", "of 22"]


def test_whoever_answers_a_later_sheets_question_in_the_page_has_not_inspected_the_lot(page, colleague, cli):
    work = page.begin()
    page.type(work, "13011", "13122", "13233")
    number = page.record(work)["record"]["id"]
    Path("late.csv").write_text("id,F1,Remarks\n7,13001,\n8,13300,cracked\n9,12900,\n")
    late = cli("check", "p.toml", "late.csv", "--lot-size", 20, "--lot", "L1", "--record", "--by", "QC 3", "--json")
    assert late.json["record"]["state"] == "held"
    work = colleague.post(f"/lots/{number}/answer").headers["location"].removesuffix("/files")
    colleague.post(f"{work}/answer", doubt=colleague.question(work), answer="harmless")
    assert f'action="{work}/record"' in colleague.client.get(work).text
    colleague.record(work)
    assert cli("release", "HS-1", "L1", *SIGNED, "--json").json["state"] == "accepted"
    assert people(cli)[0] == ["QC 1", "QC 3"]
