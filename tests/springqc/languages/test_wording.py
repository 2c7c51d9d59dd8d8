"""Messages and documents in one language and in a pair."""

import io
import json
import subprocess
import sys
from datetime import date

import pytest
from pypdf import PdfReader

from reports import Cell, Document, Facts, Heading, Table
from reports.pdf import to_pdf
from sampling import c0_plan
from springqc.base.errors import InputError, all_of, count, some
from springqc.base.messages import Message, Place
from springqc.base.rounding import fixed
from springqc.documents.characteristics import label_of
from springqc.inspection.plan_words import plan_note
from springqc.languages import Languages
from springqc.tolerances import limits
from springqc.tolerances.limit import between
from springqc.web.part_form.notations import IN_LANGUAGES
from tests.making import part, pdf_pages


def test_only_figures_and_dates_follow_the_language_also_after_they_were_stored():
    things = (fixed(22.25, 2), "7.7", date(2026, 3, 4), "2026-03-04", 1.5, count(1, "spring"))
    inner = Message("joined.and", "{first} and {second}", first=some([fixed(1, 1), "1.2", "c"], 2), second=things)
    message = inner.at(Place("a.1.xlsx", "S", rows=(4, 5)))
    stored = Message.from_dict(json.loads(json.dumps(message.to_dict())))
    german = (
        "a.1.xlsx, Blatt „S“, Zeilen 4, 5: 1,0, 1.2 und 1 weitere und 22,25, 7.7, 04.03.2026, 2026-03-04, 1,5, 1 Feder"
    )
    assert Languages.named("de").below(stored) == german
    assert Languages.named("en").below(stored) == message
    assert message.to_dict()["arguments"]["second"][:3] == ["22.25", "7.7", "2026-03-04"]
    assert Languages.named("hi").below(all_of(["a", fixed(2, 1)])) == "a और 2.0"


def test_a_document_in_a_pair_has_both_languages_and_each_figure_once():
    lot = Message("bin.lot", "Lot")
    table = Table([lot, "F1"], [[between(fixed(1.5, 1), fixed(2, 1)), Cell(fixed(1.75, 2), "bad")]], "lr")
    paper = Languages.named("DE + en").document(Document(lot, [Heading(lot), Facts([(lot, date(2026, 3, 4))]), table]))
    assert paper.title == "Los / Lot"
    assert paper.blocks == [
        Heading("Los / Lot"),
        Facts([("Los\nLot", "04.03.2026")]),
        Table(["Los\nLot", "F1"], [["1,5 … 2,0", Cell("1,75", "bad")]], "lr"),
    ]
    pdf = to_pdf(paper)
    assert "Seite 1 von 1 Page 1 of 1" in pdf_pages(pdf)[0]
    assert PdfReader(io.BytesIO(pdf)).root_object["/Lang"] == "de"


@pytest.mark.parametrize("name", ["fr", "de+en+hi", "../de"])
def test_an_unknown_language_is_refused(name):
    with pytest.raises(InputError, match=r"a pair such as de\+en"):
        Languages.named(name)


def test_our_labels_are_translated_and_a_description_is_the_users_own():
    lines = [
        "F1 = { length = 310.5 }",
        "R = {}",
        'L0 = { description = "Height 1.5" }',
        'look = { attribute = true, description = { DE = "Aussehen", en = "Looks" } }',
    ]
    found = limits(part("\n".join(lines)))
    stored = type(found).model_validate_json(found.model_dump_json())
    labels = [label_of(limit) for limit in stored.characteristics.values()]
    assert Languages.named("de").worded(labels) == [
        "Federkraft bei Länge 310,5 mm",
        "Federrate",
        "Height 1.5",
        "Aussehen",
    ]
    assert Languages.named("hi").below(labels[-1]) == "Looks"
    with pytest.raises(InputError, match='"German" is not the code'):
        part('L0 = { description = { German = "Höhe" } }')


def test_the_parts_form_keeps_a_description_in_languages():
    texts = {"en": "Paint: top coat", "de": "Lack"}
    assert IN_LANGUAGES.show(texts) == "en: Paint: top coat\nde: Lack"
    assert IN_LANGUAGES.read("en: Paint: top coat\r\nde: Lack") == texts


def test_a_note_on_a_plan_is_translated_with_its_severity():
    note = plan_note(c0_plan(200, 1.0, "tightened").notes[-1])
    assert "Prüfung der Art „verschärft“" in Languages.named("de").below(note)


def test_english_does_not_import_babel():
    program = (
        "import sys; from reports import Document; from springqc.languages import Languages, offering, printing;"
        "offering.choices(); printing.printed(Document('A', []), Languages.named('en'));"
        "sys.exit('babel' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
