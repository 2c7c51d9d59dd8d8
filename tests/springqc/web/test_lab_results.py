"""Results of tests that belong to no spring, in the page and by the API."""

from datetime import timedelta
from pathlib import Path

from springqc.library.worksheets import beginning
from springqc.measurements.provenance import today
from springqc.records.database import Database
from tests.springqc.laboratory import PART, Works
from tests.springqc.web.browsing import click, fill, says, shoot
from tests.springqc.web.test_routes import client

TESTS = """almen = { min = 0.4, max = 0.6, per = "lot" }
depth = { max = 0.3, unit = "mm", per = "heat" }
fatigue = { min = 2000000, unit = "cycles", per = "type", valid_months = 12 }"""
SHEET = {"file": ("lot.csv", "id,L0\n1,370.1\n2,369.4\n3,371.2\n")}


def enter(tab, number, value, **more):
    form = tab.locator(f"#result-{number}")
    if not form.is_visible():
        tab.locator(f"#test-{number} summary").click()
    for name, text in {"value": value, "report": f"LAB-{number}", "by": "QC", **more}.items():
        form.locator(f"[name={name}]").fill(text)
    form.get_by_role("button").click()


def test_results_are_entered_on_the_part_the_worksheet_and_the_lot(cli, serve, tab):
    Works(cli).draw(TESTS)
    url = serve()
    tab.goto(f"{url}/parts/1")
    enter(tab, 3, "2400000", on=str(today() - timedelta(days=330)))
    says(tab, "2400000 cycles", "#tests table")
    shoot(tab, "tests-of-a-part")

    session = client(url)
    session.post("/inspect", data={"part": PART, "lot": "1", "lot_size": 10, "heat": "H-88", "by": "QC"})
    session.post("/work/1/files", files=SHEET, data={"by": "QC"})
    tab.goto(f"{url}/work/1")
    enter(tab, 1, "46")
    says(tab, "looks like a slip", "#result-1 .alert")
    shoot(tab, "tests-on-a-worksheet")
    enter(tab, 1, "0.46")
    says(tab, "0.46 mm (report LAB-1", "#tests")
    click(tab, "Record it, to wait for its tests")
    says(tab, "What can be done next", "main")
    says(tab, "INSPECTION INCOMPLETE: no valid result for")
    shoot(tab, "a-lot-waits-for-a-test")

    tab.goto(url)
    says(tab, "Waiting for the result of a test", "main")
    says(tab, "the result for fatigue is valid until", "#expiring")
    shoot(tab, "tests-on-home")
    click(tab, "1", "link")
    enter(tab, 2, "0.45")
    says(tab, "LOT REJECTED")
    tab.locator("#void-result summary").click()
    tab.locator("#void-result select").select_option("3")
    fill(tab, Why_it_is_voided="another heat's report")
    shoot(tab, "a-test-has-failed")
    click(tab, "Void the result")
    says(tab, "INSPECTION INCOMPLETE: no valid result for")
    enter(tab, 2, "0.12")
    says(tab, "LOT ACCEPTED")


def test_a_program_gives_results_with_a_lot_and_lists_them(cli, serve):
    Works(cli).draw(TESTS)
    session = client(serve())
    lot = {"part_number": PART, "lot": "1", "lot_size": 10, "heat": "H-88", "result_report": "LAB-9"}
    sent = session.post("/api/lots", files=SHEET, data=lot | {"result": ["almen=0.5", "depth=0.4"]}).json()
    assert [test["status"] for test in sent["tests"]] == ["pass", "fail", "missing"]
    listed = session.get("/api/results", params={"part": PART, "heat": "h88"}).json()["results"]
    assert [(x["id"], x["report"], x["status"]) for x in listed] == [(2, "LAB-9", "fail")]


def test_a_sorting_in_the_page_waits_for_the_result_of_the_lots_heat(cli, serve):
    works = Works(cli).draw('depth = { max = 0.3, unit = "mm", per = "heat" }')
    session = client(serve())
    failing = {"file": ("lot.csv", SHEET["file"][1].replace("371.2", "377.2"))}
    session.post("/api/lots", files=failing, data={"part_number": PART, "lot": "1", "lot_size": 10, "heat": "H-88"})
    with Database() as database:
        number = beginning.sorting(database, 1, "QC")
    session.post(f"/work/{number}/files", files={"file": ("all.csv", Path(works.sheet(10)).read_text())})
    waiting = session.get(f"/work/{number}/status").json()
    assert 'name="heat" value="H-88"' in waiting["html"]
    works.enter("0.1", "--heat", "H-88")
    assert "Record the sorting" in session.get(f"/work/{number}/status", params={"unless": waiting["stamp"]}).text
