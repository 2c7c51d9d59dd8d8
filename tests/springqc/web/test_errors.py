"""A page gets an error in its own words, and a program in the terminal's, with the code beside it."""

import html
import re

import pytest

from springqc.base import actions
from springqc.base.errors import InputError
from springqc.base.messages import Action, Message, Place
from springqc.records import accounts, parts
from springqc.records.database import Database
from tests.making import part_text, recorded
from tests.springqc.web.test_routes import PASSWORD, client, post

BROWSER = {"accept": "text/html"}


def alert(answer):
    return html.unescape(re.search(r'<div class="alert">(.*)</div>', answer.text)[1])


@pytest.fixture
def failing(serve, monkeypatch):
    """Gives a client of a server on which listing the parts, or opening one, raises this error."""

    def start(error):
        def fail(*_):
            raise error

        session = client(serve())
        monkeypatch.setattr(parts, "current", fail)
        monkeypatch.setattr(parts, "revision", fail)
        return session

    return start


def test_a_page_and_its_script_get_the_pages_words_and_a_link(failing, tmp_path):
    remedy = Action("action.example", "run springqc key", "make one under Settings", "settings")
    place = Place(tmp_path / "key.p12")
    fault = Message("example", "no key; {remedy}, or set {mark}", place, remedy=remedy, mark=actions.DECIMAL)
    session = failing(InputError(fault))
    words = "key.p12: no key; make one under Settings, or set “Decimal mark” under “How the files are read”"
    assert alert(session.get("/parts", headers=BROWSER)) == f'<div>{words} <a href="/settings">Settings</a></div>'
    assert session.get("/parts").json() == {
        "detail": words,
        "faults": [{"text": words, "links": [{"href": "/settings", "label": "Settings"}]}],
    }


def test_a_link_to_the_part_is_given_only_where_the_part_is_known(failing):
    remedy = Action("action.example", "run springqc decide", "decide on the part's page", "part")
    session = failing(InputError(Message("example", "{remedy}", remedy=remedy)))
    assert session.get("/parts/7/edit").json()["faults"][0]["links"] == [{"href": "/parts/7", "label": "The part"}]
    assert session.get("/parts").json()["faults"][0]["links"] == []


def test_a_fault_of_ours_gives_a_plain_page_and_is_logged(failing, capfd):
    session = failing(KeyError("/srv/secret"))
    answer = session.get("/parts", headers=BROWSER | {"connection": "close"})
    assert (answer.status_code, "secret" in answer.text) == (500, False)
    assert re.search("fault of springqc.*Nothing that was saved is lost", alert(answer))
    assert "default-src 'none'" in answer.headers["content-security-policy"]
    assert "fault of springqc" in session.get("/parts").json()["detail"]
    assert "KeyError" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("address", "said"),
    [
        ("/lots?page=x", 'page: "x" cannot be used: it must be a whole number'),
        ("/search?q=a&page=0", 'page: "0" cannot be used: it must be 1 or more'),
        ("/lots?since=31.3.", 'since: "31.3." cannot be used: it must be a date, written as in 2026-03-31'),
        ("/parts/trend", "number: missing; add it"),
        ("/nowhere", "There is no such page. Check the address, or start from Home."),
        ("/logout", "There is no such page. Check the address, or start from Home."),
    ],
)
def test_a_bad_address_is_explained_in_our_words(serve, address, said):
    assert alert(client(serve()).get(address, headers=BROWSER)) == f"<div>{said}</div>"


@pytest.mark.parametrize(
    ("route", "fields", "said"),
    [
        ("/parts/import", {"file": "text"}, 'file: "text" cannot be used: it is not what is asked for here; check it'),
        ("/studies", {"method": "guess"}, 'method: "guess" cannot be used: it must be one of anova, range'),
        ("/search/hold", {"q": "a", "reason": "b", "lot": "x"}, 'lot: "x" cannot be used: it must be a whole number'),
        ("/settings/company", {"name": " "}, 'the company, name: " " cannot be used: it must not be empty'),
    ],
)
def test_a_bad_field_is_explained_in_our_words(serve, route, fields, said):
    assert client(serve()).post(route, data=fields).json()["detail"] == said


def test_the_api_keeps_its_sentences_and_has_the_messages_beside_them(serve):
    answer = client(serve()).get("/api/lots/x").json()
    assert answer["detail"] == 'id: "x" cannot be used: it must be a whole number'
    (message,) = answer["messages"]
    assert (message["code"], message["place"]) == ("value.unusable", {"key": "id"})


def test_a_login_that_has_ended_names_the_token_to_a_program_alone(serve):
    with Database() as database:
        accounts.set_account(database, "admin", "admin", PASSWORD)
    session = client(url := serve())
    (fault,) = session.post("/parts/preview").json()["faults"]
    assert fault == {"text": "your login has ended; log in again", "links": [{"href": "/login", "label": "Log in"}]}
    assert "your login has ended" in alert(session.post("/settings/token", headers=BROWSER))
    assert post(url).json()["detail"] == "log in again, or send an API token as: Authorization: Bearer TOKEN"


def test_a_pages_link_into_the_api_gives_a_page(serve):
    session = client(serve())
    assert "That could not be done" in session.get("/api/lots/9/report.pdf", headers=BROWSER).text
    # Some programs ask for HTML by default.
    session.cookies.clear()
    assert "detail" in session.get("/api/lots/9/report.pdf", headers=BROWSER).json()


def test_a_file_that_is_not_toml_is_explained_by_its_line(serve):
    answer = client(serve()).post("/parts/import", files={"file": ("p.toml", "part = 1\nrevision = B\n" + part_text())})
    assert answer.json()["detail"].startswith("p.toml: the file is not valid TOML: line 2 cannot be read. Write")


def test_a_users_words_are_shown_unchanged(serve):
    reason = "13100 (correct) not 13900; check the part file"
    with Database() as database:
        recorded(database, "L1")
    session = client(serve())
    assert session.post("/search/hold", data={"q": "L1", "reason": reason, "every": "true"}).status_code == 303
    for address in ("/lots/1", "/lots/1/show/history"):
        assert reason in html.unescape(session.get(address, headers=BROWSER).text)


def test_a_form_shows_its_fault_with_a_link_and_keeps_what_was_typed(serve, tab):
    tab.goto(serve() + "/settings")
    form = tab.locator("form[action='/settings/company']")
    form.locator("[name=name]").fill("Example Springs")
    with Database() as database:
        accounts.set_account(database, "admin", "admin", PASSWORD)
    form.locator("button").click()
    assert form.locator(".alert a").get_attribute("href") == "/login"
    assert form.locator(".alert").inner_text() == "your login has ended; log in again Log in"
    assert form.locator("[name=name]").input_value() == "Example Springs"
