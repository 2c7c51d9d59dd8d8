"""The first screen, and the example works behind the server's own login."""

import html
import re
import shutil
from datetime import date
from pathlib import Path

import httpx
import pytest

import springqc
from springqc.base.errors import InputError
from springqc.library.shared_example import SharedExample
from springqc.records import accounts, parts
from springqc.records.database import Database
from tests.making import FIXTURES, part, pdf_pages, recorded
from tests.springqc.web.conftest import running
from tests.springqc.web.test_routes import PASSWORD, client

AS_A_PAGE = {"accept": "text/html"}
EXAMPLE_LOTS = {
    "2540-A": "accepted",
    "2552-A": "scrapped",
    "2561-C": "accepted",
    "2570-A": "accepted",
    "2584-A": "accepted",
    "2590-B": "accepted",
    "2598-C": "held",
    "2605-C": "rejected",
    "2609-B": "open",
    "2611-A": "accepted",
}


def standings(session, path="/"):
    return dict(re.findall(r'<li id="step-(\w+)" data-standing="(\w+)"', session.get(path).text))


def token_of(page):
    return re.search(r'name="csrf" value="([^"]+)"', page.text)[1]


def state_of_2611(session):
    return session.get("/example/api/lot?part=HS-2530&lot=2611-A").json()["state"]


def hold_2611(session, **headers):
    number = session.get("/example/api/lot?part=HS-2530&lot=2611-A").json()["inspection"]
    return session.post(f"/example/lots/{number}/hold", data={"reason": "practice", "by": "QC 1"}, headers=headers)


def add_accounts(*roles):
    with Database() as database:
        for role in roles:
            accounts.set_account(database, role, role, PASSWORD, organisation="Rail" if role == "witness" else None)


def test_the_steps_follow_what_is_done_and_skipped_and_end_with_the_first_lot(serve):
    session = client(serve())
    assert standings(session) == {"company": "open", "key": "open", "parts": "open", "lot": "open"}
    session.post("/start/skip", data={"step": "company"})
    assert standings(session) == {"company": "skipped", "key": "skipped", "parts": "open", "lot": "open"}
    assert session.post("/start/skip", data={"step": "../x"}).status_code == 422
    session.post("/settings/company", data={"name": "Real Springs"})
    with Database() as database:
        parts.save(database, part(), "QM")
        assert standings(session) == {"company": "done", "key": "open", "parts": "done", "lot": "open"}
        recorded(database, "L1")
    assert standings(session) == {}
    assert standings(session, "/start") == {"company": "done", "key": "open", "parts": "done", "lot": "done"}


def test_each_role_is_offered_its_own_steps(serve):
    add_accounts("admin", "inspector")
    inspector, admin = (client(url, name) for url in [serve()] for name in ("inspector", "admin"))
    screen = inspector.get("/").text
    assert (screen.count("An admin does this"), screen.count("An approver does this")) == (2, 1)
    assert ("/settings/company" in screen, 'href="/example/"' in screen) == (False, True)
    assert inspector.post("/start/skip", data={"step": "parts"}).status_code == 403
    for link in re.findall(r'href="(/(?:parts|settings)[^"]*)"', admin.get("/").text):
        assert admin.get(link).status_code == 200, link
    for step in ("company", "parts", "lot"):
        admin.post("/start/skip", data={"step": step})
    assert "Today's work" in inspector.get("/").text
    assert "/settings/company" not in admin.get("/").text


def test_a_works_from_the_first_release_goes_straight_to_its_work(serve, tmp_path):
    shutil.copyfile(next((FIXTURES / "format-1").glob("*.db")), tmp_path / "records.db")
    with Database() as database:
        accounts.set_account(database, "newcomer", "admin", PASSWORD)
    screen = client(serve(), "newcomer").get("/").text
    assert ("Today's work" in screen, "Welcome" in screen) == (True, False)


def test_the_example_has_months_of_lots_and_every_page_and_paper_is_marked(serve, real_works, example_at_hand):
    real_works.check_next_number()
    session = client(serve(rigs={"loop://": "mark10"}))
    assert session.post("/example").headers["location"] == "/example/"
    lots = [
        session.get("/example/api/lot", params={"part": x["part"], "lot": x["lot"]}).json()
        for x in session.get("/example/api/lots").json()["lots"]
    ]
    assert {lot["lot"]: lot["state"] for lot in lots} == EXAMPLE_LOTS
    days = sorted(date.fromisoformat(lot["inspected_on"]) for lot in lots)
    assert (days[-1] - days[0]).days > 120

    waiting = ["/example/", "/example/lots/1", "/example/no-such-page"]
    kinds, pdfs = set(), []
    while waiting:
        address = waiting.pop(0)
        if (kind := re.sub(r"\d+|\?.*", "", address)) in kinds:
            continue
        kinds.add(kind)
        answer = session.get(address, headers=AS_A_PAGE, follow_redirects=True)
        assert answer.url.path.startswith("/example/")
        assert answer.status_code < 500, address
        if answer.content.startswith(b"%PDF"):
            pdfs.append(answer.content)
        if "content-disposition" in answer.headers:
            assert 'filename="EXAMPLE' in answer.headers["content-disposition"]
        elif "html" in answer.headers["content-type"]:
            assert '<aside id="example">' in answer.text, address
            assert [x for x in ("Real Springs", "REAL-1", "loop://") if x in answer.text] == []
            # A field's value is where to go back to, and every redirection is kept inside.
            leading_out = re.findall(r"""(?<!value)=["'](/(?!example/|static/)[^"']*)""", answer.text)
            assert leading_out == ["/"], address
            waiting += map(html.unescape, re.findall(r'href="(/example/[^"#]*)', answer.text))
    assert len(kinds) > 25
    assert len(pdfs) >= 5
    assert all("EXAMPLE: made up" in page for pdf in pdfs for page in pdf_pages(pdf))

    issued = session.post(f"/example/api/lots/{lots[0]['inspection']}/certificates", data={"approver": "QM"})
    assert issued.json()["number"] == "EXAMPLE-000003"
    certificate = session.get(f"/example/api/lots/{lots[0]['inspection']}/certificate.pdf").content
    verdicts = [session.post(f"{x}/verify", files={"file": ("c.pdf", certificate)}).text for x in ("/example", "")]
    assert ["GENUINE AND CURRENT" in x for x in verdicts] == [True, False]
    real_works.check_untouched(certificate, *pdfs)
    real_works.check_next_number()


def test_the_example_is_behind_the_login_and_reaches_nothing_real(serve, real_works, example_at_hand, tmp_path):
    add_accounts("admin", "inspector", "witness")
    with Database() as database:
        recorded(database, "L1")
    (folder := tmp_path / "tester").mkdir()
    url = serve(rigs={"loop://": "mark10"}, folders=[folder])
    for path in ("/example/", "/example/api/lots", "/example/verify", "/example/reset"):
        assert httpx.get(url + path, trust_env=False).status_code == 401
    assert client(url, "witness").get("/example/").status_code == 403
    assert SharedExample().current() is None
    inspector, admin = client(url, "inspector"), client(url, "admin")
    assert [inspector.get(f"/example/{x}").status_code for x in ("lots", "parts/new")] == [200, 403]
    for path in ("settings/key", "settings/company", "settings/accounts", "settings/token", "stations/try", "login"):
        assert "no settings" in admin.post(f"/example/{path}").json()["detail"]
    for rig in ("0", "folder 0"):
        lot = {"rig": rig, "part": "HS-2530", "lot": "L", "lot_size": 9}
        assert admin.post("/example/rig", data=lot).status_code == 422
    of_the_example = {"x-csrf-token": token_of(admin.get("/example/reset"))}
    assert admin.post("/lots/1/hold", data={"reason": "practice"}, headers=of_the_example).status_code == 403
    assert hold_2611(admin, **of_the_example).headers["location"].startswith("/example/lots/")
    assert (state_of_2611(inspector), admin.get("/api/lots/1/life").json()["state"]) == ("held", "accepted")
    real_works.check_untouched()


def test_the_example_outlasts_a_restart_and_is_reset_for_every_server(serve, example_at_hand):
    with running() as url:
        hold_2611(client(url))
    one, two = client(serve()), client(serve())
    assert state_of_2611(one) == state_of_2611(two) == "held"
    before = SharedExample().current()
    stale = {"x-csrf-token": token_of(two.get("/example/reset"))}
    assert one.post("/example/reset").headers["location"] == "/example/"
    assert hold_2611(two, **stale).status_code == 403
    assert (state_of_2611(two), before.exists()) == ("accepted", False)


def test_a_damaged_example_is_made_anew(serve, example_at_hand):
    (SharedExample().make_anew() / "records.db").write_bytes(b"no database" * 100)
    assert state_of_2611(client(serve())) == "accepted"


def test_a_folder_with_real_records_does_not_become_an_example(cli):
    Path("company.toml").write_text('name = "Real Springs"')
    with pytest.raises(InputError, match="needs an empty folder"), springqc.example_works("."):
        pass
