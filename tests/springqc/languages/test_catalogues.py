"""Our catalogues are whole and current, and a works' own are checked before they are used."""

import json
from datetime import date
from pathlib import Path

import pytest

from reports import Document, Paragraph
from springqc.base.errors import InputError, RefusedError, count
from springqc.base.messages import Figure, Message
from springqc.documents.certificate.disclosures import DISCLOSED_TO_THE_CUSTOMER
from springqc.languages import Languages
from springqc.languages.catalogue import is_translated, parsed
from springqc.languages.folders import BUILT_IN, TEMPLATE, own_catalogues
from springqc.languages.gaps import require_translated
from springqc.languages.updating import on_papers

LOT = Message("bin.lot", "Lot")
HEAT = Message("bin.heat", "Heat")


@pytest.fixture(scope="module")
def in_the_source():
    return set(on_papers())


def own(code, text):
    own_catalogues().mkdir(exist_ok=True)
    (own_catalogues() / f"{code}.po").write_bytes(text if isinstance(text, bytes) else text.encode())


def entry(code, english, translation):
    return f'msgctxt "{code}"\nmsgid "{english}"\nmsgstr "{translation}"\n\n'


@pytest.mark.parametrize("code", ["de", "hi"])
def test_every_message_of_a_paper_is_translated_with_its_arguments_and_none_is_stale(in_the_source, code):
    Languages.named(code)
    entries = [x for x in parsed(BUILT_IN / f"{code}.po") if x.id]
    assert in_the_source - {(x.context, x.id) for x in entries if is_translated(x)} == set(), "run make catalogues"
    assert {(x.context, x.id) for x in entries} - in_the_source == set(), "run make catalogues"


def test_the_template_is_current_and_has_what_a_certificate_discloses(in_the_source):
    assert {(x.context, x.id) for x in parsed(TEMPLATE) if x.id} == in_the_source, "run make catalogues"
    # Only records of the first releases have this one.
    assert DISCLOSED_TO_THE_CUSTOMER - {x.code for x in in_the_source} == {"reading.changed"}


def test_a_works_mends_one_word_and_keeps_the_rest():
    assert Languages.named("de").below((LOT, HEAT)) == "Los, Schmelze"
    own("de", "\ufeff" + entry("bin.lot", "Lot", "Charge").replace("\n", "\r\n"))
    assert Languages.named("de").below((LOT, HEAT)) == "Charge, Schmelze"
    own("de", entry("bin.lot", "Lot", "Fertigungslos") + "#, fuzzy\n" + entry("bin.heat", "Heat", "Hitze"))
    assert Languages.named("de").below((LOT, HEAT)) == "Fertigungslos, Schmelze"


def test_a_works_adds_a_language_from_the_copy_that_the_command_writes(cli):
    assert cli("languages", "pl", "--po", "pl.po").code == 0
    assert cli("languages", "pl", "--po", "pl.po").code == 2
    empty = 'msgstr[0] ""\nmsgstr[1] ""\nmsgstr[2] ""'
    filled = 'msgstr[0] "{number} sprężyna"\nmsgstr[1] "{number} sprężyny"\nmsgstr[2] "{number} sprężyn"'
    copy = Path("pl.po").read_text(encoding="utf-8")
    springs = 'msgid_plural "{number} springs"\n'
    own("pl", copy.replace(springs + empty, springs + filled) + "\n" + entry("bin.lot", "Batch", "Partia"))
    said = Languages.named("pl").below((*(count(n, "spring") for n in (1, 22, 12)), Figure("2.5"), date(2026, 3, 4)))
    assert said == "1 sprężyna, 22 sprężyny, 12 sprężyn, 2,5, 4 mar 2026"
    listed = {x["code"]: x for x in json.loads(cli("languages", "--json").out)["languages"]}
    assert (listed["pl"]["name"], listed["pl"]["translated"], listed["pl"]["own_files"]) == ("polski", 1, ["pl.po"])
    assert ["no paper has a message bin.lot" in x for x in listed["pl"]["warnings"]] == [True]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (entry("bin.at-most", "at most {counts}", "au plus"), "line 2: the translation of bin.at-most lacks {counts}"),
        (entry("bin.at-most", "at most {counts}", "au plus {nombre}"), "has {nombre}, which the English has not"),
        ('msgctxt "bin.lot"\nmsgid "Lot"\nmsgstr "Lot\n', "line 3: the catalogue is damaged"),
        ('msgctxt "bin.lot"\nmsgid "Lot"\nmsgsrt "Lot"\n', "line 3: the catalogue is damaged"),
        ('msgid "Lot"\nmsgstr "Lot"\n', "has no msgctxt"),
        (entry("bin.heat", "Heat", "Coulée").encode("cp1252"), "save it as UTF-8"),
        ('msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=n;\\n"\n', "Plural-Forms"),
        ('msgctxt "count.spring"\nmsgid "{number} spring"\nmsgid_plural "{number} springs"\n'
         'msgstr[0] "{number} ressort"\nmsgstr[1] ""\n', "a plural form of count.spring is empty"),
    ],
)  # fmt: skip
def test_a_faulty_catalogue_is_refused_with_its_place(text, fault):
    own("fr", text)
    with pytest.raises(InputError) as refusal:
        Languages.named("fr+en")
    assert "fr.po" in str(refusal.value)
    assert fault in str(refusal.value)


def test_an_unfinished_language_refuses_a_paper_unless_english_stands_beside_it():
    own("fr", entry("bin.heat", "Heat", "Coulée") + entry("page.numbers", "Page {page} of {pages}", "{page}/{pages}"))
    paper = Document(HEAT, [Paragraph(LOT)])
    with pytest.raises(RefusedError, match=r"lacks words that this paper needs: bin.lot. Choose fr\+en"):
        require_translated(Languages.named("fr"), paper)
    assert [x.code for x in require_translated(Languages.named("fr+en"), paper)] == ["language.left-in-english"]
    assert require_translated(Languages.named("fr"), Document(HEAT, [])) == []


def test_a_stored_message_in_other_words_stays_english_with_a_warning():
    old = Message.from_dict({"code": "bin.stop", "template": "Use with care.", "arguments": {}})
    german = Languages.named("de")
    assert german.below(old) == "Use with care."
    assert "bin.stop" in require_translated(german, [old])[0]
