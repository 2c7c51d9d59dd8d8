"""Where a lot's springs are: the edges that the worked examples leave out, and the records of earlier releases."""

from pathlib import Path

import httpx
import pytest

import springqc
from springqc import InputError, Lot, RefusedError
from springqc.records.database import Database
from springqc.records.schema import events
from tests.making import file, forces, of_its_own, part, pdf_pages, sheet
from tests.springqc.web.conftest import running

L1 = ("HS-1", "L1")
SIGNED = {"by": "QM", "reason": "as agreed"}


@pytest.fixture
def records(cli):
    Path("company.toml").write_text('name = "Example Springs"')
    with springqc.Records(create=True) as opened:
        yield opened


def readings(name, springs, bad=()):
    return file(sheet(F1=of_its_own(name, forces(springs, bad))), f"{name}.csv")


def check(records, name="first", size=200, bad=(), customer=None, **more):
    lot = Lot(size, "L1", "Acme", customer=customer)
    return records.check(part(), readings(name, 50 if size > 150 else 13, bad), lot, by="QC", **more)


def deliver(records, note, quantity=None, **more):
    return records.certify(*L1, f"{note}.pdf", approver="QM", quantity=quantity, delivery_note=note, **more)


def places(records):
    lot = records.lot(*L1)
    return lot.in_works, lot.shipped, lot.taken_out, lot.scrapped, lot.returned


def test_a_certificate_without_a_note_ships_nothing_and_is_revised(records, cli):
    check(records)
    deliver(records, None)
    assert places(records) == (200, 0, 0, 0, 0)
    check(records, "again", 190, reexamined_by="QM")
    assert (deliver(records, None).title, places(records)) == ("C-000001 revision 2", (190, 0, 10, 0, 0))
    records.dispose(*L1, "scrap", quantity=5, **SIGNED)
    assert (cli("verify", "None.pdf").code, deliver(records, None).quantity) == (1, 185)
    assert cli("verify", "None.pdf").code == 0
    records.dispose(*L1, "take-back", certificate="c-000001", **SIGNED)
    assert deliver(records, "D1", 185).number == "C-000002"


def test_a_failure_that_is_found_after_all_have_left_is_with_the_customer(records, cli):
    check(records)
    deliver(records, "D1")
    corrected = records.correct(*L1, 4, "F1", 19000, **SIGNED)
    assert "Spring 4 was shipped already. Tell the customer." in corrected.warnings
    assert "1 had been shipped by then" in " ".join(cli("lot", *L1, "--supplier", "Acme").out.split())
    assert deliver(records, "D1").quantity == 199
    assert "200 springs had left on this delivery note" in " ".join(pdf_pages("D1.pdf"))
    assert places(records) == (0, 200, 0, 0, 0)
    with pytest.raises(RefusedError, match="none of its springs is in the works"):
        check(records, "again", reexamined_by="QM")


def test_a_delivery_that_was_away_is_revised_on_its_own_inspection(records, cli):
    check(records)
    deliver(records, "D1", 120, customer="Example Metro")
    check(records, "rest", 80, reexamined_by="QM")
    revised = deliver(records, "D1", order="4711", correct="the order was missing")
    assert (revised.revision, revised.quantity, revised.details.customer) == (2, 120, "Example Metro")
    records.amend(*L1, heat="H-9", **SIGNED)
    assert (cli("verify", "D1.pdf").code, deliver(records, "D1").details.heat) == (1, "H-9")
    assert (cli("verify", "D1.pdf").code, records.lot(*L1).balance) == (0, 80)
    records.dispose(*L1, "take-back", delivery_note="d 1", **SIGNED)
    assert (records.lot(*L1).balance, records.lot(*L1).uninspected) == (80, 120)
    check(records, "all", reexamined_by="QM")
    assert (records.lot(*L1).balance, places(records)) == (200, (200, 0, 0, 0, 0))


def test_a_void_brings_no_spring_back(records, cli):
    check(records)
    deliver(records, "D1", 120)
    assert cli("void", *L1, "--reason", "wrong file").code == 0
    with pytest.raises(RefusedError, match="120 springs of it were shipped"):
        check(records, "rest", 80)
    check(records, "again")
    assert (records.lot(*L1).balance, places(records)) == (80, (80, 120, 0, 0, 0))


def test_a_failed_spring_may_be_missing_from_a_sorting_only_if_springs_have_left(records):
    check(records)
    deliver(records, "D1", 180)
    records.check(part(), file("id,F1\n3,19000\n150,19500\n"), Lot(200, "L1", "Acme"), by="QC")
    lot = records.dispose(*L1, "sort", readings("rest", 20, [3]), by="QM")
    assert (lot.removed, places(records)) == (["3"], (19, 180, 1, 0, 0))


def test_a_returned_lot_is_final(records):
    check(records, bad=[1, 2])
    with pytest.raises(InputError, match="return note"):
        records.dispose(*L1, "return", by="QM")
    records.dispose(*L1, "scrap", quantity=2, by="QM")
    assert records.dispose(*L1, "return", reference="RN-4", by="QM").next == []
    assert places(records) == (0, 0, 0, 2, 198)
    with pytest.raises(RefusedError, match="is returned"):
        check(records, "again", reexamined_by="QM")


@pytest.mark.parametrize(
    ("how", "given"), [("rework", {"quantity": 1}), ("scrap", {"quantity": 0}), ("scrap", {"delivery_note": "D1"})]
)
def test_what_does_not_belong_to_a_disposal_is_not_passed_over(records, how, given):
    with pytest.raises(InputError):
        records.dispose(*L1, how, **given, **SIGNED)


@pytest.mark.parametrize(("size", "balance"), [(80, 80), (200, 80)])
def test_a_reexamination_by_an_earlier_release_leaves_the_delivery_shipped_and_withdrawn(records, size, balance):
    check(records)
    deliver(records, "D1", 120)
    records.dispose(*L1, "take-back", delivery_note="D1", **SIGNED)
    check(records, "again", size, reexamined_by="QM")
    # Without that step, these are the events that an earlier release wrote.
    with Database() as database, database.writing() as connection:
        connection.execute(events.update().where(events.c.kind == "take-back").values(kind="describe", details="{}"))
    lot = records.lot(*L1)
    assert (lot.size, lot.shipped, lot.balance, lot.deliveries[0].standing) == (200, 120, balance, "withdrawn")


def test_the_api_answers_another_delivery_with_no_earlier_certificate(records):
    check(records)
    with running() as url, httpx.Client(base_url=f"{url}/api/lots/1", trust_env=False) as api:

        def ask(note, quantity, **more):
            return api.post(
                "/certificates", data={"approver": "QM", "delivery_note": note, "quantity": quantity} | more
            )

        assert [ask(note, 20).json()["number"] for note in ("1/23", "12/3", "1-23")] == [f"C-00000{n}" for n in "121"]
        assert (ask("1/23", 30).status_code, ask("1/23", 20, customer="Example Bus").status_code) == (409, 409)
        done = api.post("/dispose", data={"how": "take-back", "delivery_note": "12/3", **SIGNED})
        assert done.json()["shipped"] == 20


def test_the_page_says_what_a_step_does_to_certificates_and_how_far_a_sorting_is(records):
    check(records)
    deliver(records, "D1", 180)
    with running() as url, httpx.Client(base_url=url, trust_env=False, cookies={"springqc_csrf": "t"}) as page:
        page.headers.update({"x-csrf-token": "t", "x-name": "QC"})
        for step, words in (("scrap", "withdraws"), ("correct", "outdates"), ("hold", "released,"), ("void", "this,")):
            assert f"{words} 1 certificate (C-000001 on delivery note D1)" in page.get(f"/lots/1/do/{step}").text
        records.check(part(), file("id,F1\n3,19000\n9,19500\n"), Lot(200, "L1", "Acme"), by="QC")
        assert "Measure all 20 springs in the works on F1" in page.get("/lots/1/do/sort").text
        page.post("/lots/1/sort", data={"by": "QC"})
        page.post("/work/1/cells", json=[{"spring": "1", "name": "F1", "text": "13010", "was": ""}])
        grid = page.get("/work/1").text
    assert "1 of 20 springs are measured so far" in grid and "data-unjudged" not in grid
    assert "Spring 3, 9 failed before" in grid and "leaves out the 180 springs shipped" in grid
