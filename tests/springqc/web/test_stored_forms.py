"""Keeping the stored forms, in the page and by the API."""

from springqc.library import forms
from springqc.measurements.forms.files import parse_form
from springqc.records import accounts
from springqc.records.database import Database
from tests.springqc.records.test_forms import FORM, changed
from tests.springqc.web.browsing import click, downloaded, expect, fill, says, shoot, upload
from tests.springqc.web.test_routes import PASSWORD, client


def test_an_approver_uploads_edits_and_retires_a_form(serve, tab):
    tab.goto(serve() + "/parts")
    click(tab, "Forms", "link")
    fill(tab, Your_name="QM")
    upload(tab, FORM.toml().replace('"status"', '"verdict"'), "form.toml")
    click(tab, "Upload")
    says(tab, "holds", ".alert")
    upload(tab, changed(texts=["<i>Rapporto</i> 检验"]).toml(), "form.toml")
    click(tab, "Upload")
    says(tab, "<i>Rapporto</i> 检验", ".learned")
    says(tab, "Confirmed by Anna", ".learned")

    tab.get_by_text("Edit the form").click()
    text = tab.get_by_label("The form's text")
    text.fill(text.input_value().replace('"Conforme"', '"Conforme", "Buono"'))
    shoot(tab, "stored-form")
    click(tab, "Save as a new revision")
    says(tab, "revision 2", "h1")
    edited = parse_form(downloaded(tab, "Download").decode())
    assert (edited.column("Esito").good, edited.confirmed_by) == (["Conforme", "Buono"], "QM")

    with Database() as database:
        forms.edit(database, 1, FORM, "Bo", revision=2)
    tab.get_by_text("Retire the form").click()
    click(tab, "Retire it")
    expect(tab.get_by_text("Bo has changed the form")).to_be_visible()
    tab.reload()
    tab.get_by_text("Retire the form").click()
    click(tab, "Retire it")
    says(tab, "QM retired this form", ".notice")
    click(tab, "Forms", "link")
    says(tab, "retired", "tbody")
    shoot(tab, "stored-forms")


def test_a_program_adds_lists_and_retires_forms(serve, cli):
    with Database() as database:
        for role in reversed(accounts.ROLES):
            accounts.set_account(database, role, role, PASSWORD)
    url = serve()
    approver = client(url, "approver")
    inspector = client(url, "inspector")
    added = approver.post("/api/forms", files={"file": ("f.toml", FORM.toml())}, data={"by": "another"}).json()
    assert (added["name"], added["confirmed_by"], added["by"]) == ("Collaudo", "Anna", "approver")
    assert inspector.get("/api/forms").json() == {"forms": [added]}
    assert "Collaudo" in inspector.get("/forms").text
    assert ["Retire it" in user.get("/forms/1").text for user in (inspector, approver)] == [False, True]
    assert approver.post("/api/forms", files={"file": ("f.toml", b"\xff[")}).status_code == 422
    assert [approver.post("/api/forms/1/retire", data={"revision": n}).status_code for n in (2, 1)] == [409, 200]
    assert approver.post(f"/api/forms/{10**30}/retire").status_code == 404
    assert inspector.get("/api/forms").json() == {"forms": []}
    assert [form["retired"] for form in inspector.get("/api/forms?retired=true").json()["forms"]] == [True]
