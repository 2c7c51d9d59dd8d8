from pathlib import Path

from pytest_bdd import given, parsers, scenarios, then, when

from reports import fonts
from springqc.languages.folders import own_catalogues, own_fonts
from springqc.records.database import Database
from tests.making import pdf_pages, recorded
from tests.tiny_fonts import write_font

scenarios("languages.feature")

ISSUE = ("certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "QM", "--customer")


@given("an accepted lot")
def _(cli):
    Path("company.toml").write_text('name = "Example Springs"\n')
    with Database() as database:
        recorded(database, "L1")


@given(parsers.parse('the works\' German has "{own}" for the word "Lot" on a label'))
def _(own):
    own_catalogues().mkdir()
    (own_catalogues() / "de.po").write_text(f'msgctxt "bin.lot"\nmsgid "Lot"\nmsgstr "{own}"\n')


@given("the computer has no fonts")
def _(monkeypatch):
    monkeypatch.setattr(fonts, "system_folders", list)


@when(parsers.parse("a font that has {characters} is put into the settings"))
def _(characters):
    write_font(own_fonts() / "own.ttf", characters)


@then(parsers.parse('its label in {language} says "{words}"'))
def _(cli, language, words):
    assert cli("label", "HS-1", "L1", "--pdf", "label.pdf", "--language", language).code == 0
    assert words in pdf_pages("label.pdf")[0]


@then(parsers.parse('a certificate for the customer {name} is refused with "{words}"'))
def _(cli, name, words):
    refused = cli(*ISSUE, name)
    assert (refused.code, words in refused.err, Path("c.pdf").exists()) == (2, True, False)


@then(parsers.parse("a certificate for the customer {name} has the number {number}"))
def _(cli, name, number):
    assert cli(*ISSUE, name).code == 0
    text = " ".join(pdf_pages("c.pdf"))
    assert (name in text, number in text) == (True, True)
