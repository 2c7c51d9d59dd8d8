import re
from itertools import product
from pathlib import Path

import httpx
import pytest

import springqc
from springqc.records import accounts
from springqc.records.database import Database
from tests.documents import pdf
from tests.making import forces, of_its_own, part, pdf_pages, recorded, sheet
from tests.springqc.web.browsing import click, downloaded, expect, fill, says, shoot
from tests.springqc.web.test_routes import client, every_route
from tests.springqc.witnesses import ORGANISATION, PASSWORD, WITNESS, add_accounts

#: Whatever the witness must not learn of has this in its name.
SECRET = "SECRET"
#: The numbers of the lots: one that is offered to another witness, one that is offered, and one that does not exist.
OTHER, OFFERED, MISSING = "1", "2", "9"
OPEN_TO_ALL = {"GET /", "GET /login", "POST /login", "GET /verify", "POST /verify"}
OF_THE_ACCOUNT = {
    "GET /witness", "GET /witness/account", "POST /witness/password", "POST /witness/token", "GET /api/witness/lots",
}  # fmt: skip
OF_AN_OFFERED_LOT = {
    "GET /witness/lots/{number}",
    "POST /witness/lots/{number}",
    "GET /api/witness/lots/{number}",
    "GET /api/witness/lots/{number}/report.pdf",
    "GET /api/witness/lots/{number}/documents/{attachment}",
    "POST /api/witness/lots/{number}/confirm",
    "POST /api/witness/lots/{number}/decline",
}


@pytest.fixture
def token(cli):
    """Set up a works whose offered lot has the readings of another, so that its inspection names that one."""
    Path("company.toml").write_text('name = "Example Springs"')
    Path("lot.csv").write_text(readings := sheet(F1=of_its_own("both", forces(80))))
    with Database() as database, springqc.Records() as records:
        made = add_accounts(database)
        accounts.set_account(database, f"{SECRET} witness", "witness", PASSWORD, organisation=f"{SECRET} Rail")
        recorded(database, f"{SECRET}-1", readings)
        lot = springqc.Lot(200, "L1", heat="H-88")
        answers = {x.id: "this-lot" for x in records.check(part(), "lot.csv", lot, by="QC").doubts}
        result = records.check(part(), "lot.csv", lot, by="QC", answers=answers)
        assert (result.verdict, SECRET in result.model_dump_json()) == ("accept", True)
        for title, number, for_customer in (
            ("Fatigue", "L1", True),
            (SECRET, "L1", False),
            (SECRET, f"{SECRET}-1", True),
        ):
            Path("paper.pdf").write_bytes(pdf(f"{title} {number}"))
            records.attach("paper.pdf", part="HS-1", lot=number, title=title, for_customer=for_customer, by="QM")
        records.certify("HS-1", "L1", "c.pdf", approver="QM", quantity=5, delivery_note=SECRET, customer=SECRET)
        records.hold("HS-1", "L1", by="QM", reason=SECRET)
        records.release("HS-1", "L1", by="QM", reason=SECRET)
        records.offer("HS-1", f"{SECRET}-1", witness=f"{SECRET} witness", by="QM")
        for witness in (f"{SECRET} witness", WITNESS):
            records.offer("HS-1", "L1", witness=witness, by="QM")
    return made


def words_of(response):
    return " ".join(pdf_pages(response.content)) if response.content.startswith(b"%PDF") else response.text


def test_a_witness_against_every_route(serve, token):
    url = serve()
    browser = client(url, WITNESS)
    browser.headers["accept"] = "text/html"
    program = httpx.Client(base_url=url, headers={"authorization": f"Bearer {token}"}, trust_env=False, timeout=60)
    with Database() as database:
        routes = every_route(database)
    assert {("GET", "/openapi.json"), ("GET", "/names"), ("GET", "/api/lots/{id}")} < set(routes)
    for (method, path), number in product(routes, (OTHER, MISSING, OFFERED)):
        if ("{" not in path and number != OFFERED) or (number == MISSING and "{number}" not in path):
            continue
        route = f"{method} {path}"
        address = re.sub(r"\{\w+\}", number, path.replace("{attachment}", "1"))
        form = {"answer": "decline", "seen": 2, "remark": "rust"} if method == "POST" else None
        for session in (browser, program) if path.startswith(("/api/", "/openapi")) else (browser,):
            response = session.request(method, address, data=form)
            assert SECRET not in words_of(response), route
            if route in OF_AN_OFFERED_LOT:
                assert response.status_code in ((200, 303) if number == OFFERED else (404,)), (route, response.text)
            elif route in OPEN_TO_ALL | OF_THE_ACCOUNT or route == "POST /logout":
                assert response.status_code in (200, 303, 422), route
            else:
                assert response.status_code == 403, route


def test_a_witness_gets_no_other_document_and_cannot_tell_which_lots_exist(serve, token):
    url = serve()
    witness, admin = client(url, WITNESS), client(url, "QM")
    lots = "/api/witness/lots"
    assert [witness.get(f"{lots}/{OFFERED}/documents/{x}").status_code for x in (1, 2, 3, 4)] == [200, 404, 404, 404]
    assert witness.get(f"{lots}/{OTHER}").json() == witness.get(f"{lots}/{10**30}").json()
    seen = witness.get(f"{lots}/{OFFERED}").json()["version"]
    admin.post("/api/attachments/1/withdraw", data={"reason": "wrong"})
    admin.post("/api/lots/2/amend", data={"heat": "H-89", "reason": "a slip"})
    assert witness.get(f"{lots}/{OFFERED}/documents/1").status_code == 404
    assert "changed since you looked" in witness.post(f"{lots}/{OFFERED}/confirm", data={"seen": seen}).text
    admin.post("/api/lots/2/hold", data={"reason": SECRET})
    held = [witness.post(f"{lots}/{OFFERED}/confirm", data={"seen": seen + 1}), witness.get(f"/witness/lots/{OFFERED}")]
    assert [("on hold" in x.text, SECRET in x.text) for x in held] == [(True, False), (True, False)]
    admin.post("/api/lots/2/offer/take-back", data={"witness": WITNESS})
    assert (witness.get(lots).json(), witness.get(f"{lots}/{OFFERED}/report.pdf").status_code) == ([], 404)


def log_in(tab, url, name):
    tab.context.clear_cookies()
    tab.goto(f"{url}/login")
    fill(tab, Name=name, Password=PASSWORD)
    click(tab, "Log in")
    says(tab, name, "header")


def test_a_lot_is_offered_confirmed_and_certified(serve, tab):
    Path("company.toml").write_text('name = "Example Springs"')
    with Database() as database:
        accounts.set_account(database, "QM", "admin", PASSWORD)
        recorded(database, "L1")
    log_in(tab, url := serve(), "QM")
    tab.goto(f"{url}/settings")
    fill(tab, Account_name=WITNESS, **{"Password (10": PASSWORD}, Organisation=ORGANISATION)
    tab.get_by_label("Role").select_option("witness")
    click(tab, "Save the account")
    expect(tab.locator("main")).to_contain_text(f"witness, for {ORGANISATION}")
    tab.goto(f"{url}/lots/1")
    click(tab, "Offer the lot")
    says(tab, "to be confirmed", "#witnesses")

    log_in(tab, url, WITNESS)
    assert tab.locator("header nav a").all_inner_texts() == ["Offered lots", "Your account"]
    shoot(tab, "witness-lots")
    click(tab, "L1", "link")
    assert "LOT ACCEPTED" in pdf_pages(downloaded(tab, "Report PDF"))[0]
    click(tab, "Decline it")
    says(tab, "say why", "#answer .alert")
    shoot(tab, "witness-lot")
    fill(tab, Remark="Seen at the <b>rig</b>, crate " + "7" * 120)
    click(tab, "Confirm the lot")
    says(tab, "Your remark: Seen at the <b>rig</b>", "#answer")

    log_in(tab, url, "QM")
    tab.goto(f"{url}/lots/1")
    shoot(tab, "witness-offers")
    click(tab, "Certify as 3.2", "link")
    click(tab, "Issue the certificate")
    certificate = " ".join(pdf_pages(downloaded(tab, "Certificate C-000001")))
    assert (WITNESS in certificate, "under their own account" in certificate) == (True, True)
    click(tab, "History", "link")
    says(tab, f"Confirmed by {WITNESS}", ".events")
