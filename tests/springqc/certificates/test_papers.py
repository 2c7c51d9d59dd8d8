import hashlib
import io
from datetime import date
from pathlib import Path

import pytest
from pypdf import PdfReader

from springqc import InputError, Records, RefusedError, SpringQCError
from springqc.base import analysis
from springqc.certificates import binding
from springqc.documents.company import Company
from springqc.library import dossiers
from springqc.records.database import Database
from springqc.records.schema import files
from tests.documents import accepted, pdf, picture
from tests.making import part, pdf_pages, recorded


@pytest.fixture
def records(cli):
    """Two accepted lots of one customer. The second has two heats."""
    Path("company.toml").write_text('name = "Example Springs"\nprefix = "C/"')
    with Records(create=True) as opened:
        accepted(opened, "L1", heat="H-88", customer="Beispiel Bahn")
        accepted(opened, "L2", heat="h 88, H-89", customer="Beispiel Bahn")
        yield opened


def written(name, data):
    Path(name).write_bytes(data)
    return name


def deliver(records, lot, note="DN-1", **details):
    records.certify("HS-1", lot, f"{lot}.pdf", approver="QM", quantity=20, delivery_note=note, **details)


def test_a_customer_is_changed_from_what_is_there(cli, database):
    cli("customer", "Beispiel Bahn", "--language", "DE+en", "--address", "Weg 7", "--address", "Ort", "--by", "A")
    cli("customer", "beispiel  BAHN", "--type", "3.2", "--annex", "--by", "B")
    cli("customer", "Beispiel Bahn", "--type", "3.2", "--by", "C")
    entry = cli("customer", "Beispiel Bahn", "--language", "", "--by", "D", "--json").json
    changes = entry.pop("changes")
    assert entry == {
        "name": "Beispiel Bahn", "language": None, "address": "Weg 7\nOrt", "type": "3.2", "remark": None, "annex": True
    }  # fmt: skip
    assert [(x["by"], x["old"], x["new"]) for x in changes[1:]] == [
        ("B", {"type": None, "annex": False}, {"type": "3.2", "annex": True}),
        ("D", {"language": "de+en"}, {"language": None}),
    ]
    assert 'on record as "Beispiel Bahn"' in cli("customer", "Beispiel-Bahn", "--type", "2.1").err
    assert [cli("customer", "Other", option, "xx").code for option in ("--type", "--language")] == [2, 2]
    assert 'did you mean "Beispiel Bahn"' in cli("customer", "Beispil Bahn").err
    assert cli("customer", "--json").json == {"customers": [entry]}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Xx=1", "no-element"),
        ("C 0.52", "no-pair"),
        ("C=-0.1", "no-figure"),
        ("C=0.5 0.6", "no-figure"),
        ("C=nan", "no-figure"),
        ("N=1,200 ppm", "no-figure"),
        ("C=52", "impossible"),
        ("Mn=101", "impossible"),
        ("C=0.5 c=0.6", "twice"),
        ("Cr=60 Ni=41", "over-the-whole"),
    ],
)
def test_an_analysis_that_cannot_be_is_refused(text, code):
    with pytest.raises(InputError) as refusal:
        analysis.changed({}, analysis.pairs_in([text]))
    assert refusal.value.faults[0].code == f"analysis.{code}"


def test_a_heat_keeps_the_mills_digits_and_a_refusal_changes_nothing(cli, database):
    mill = written("mill.pdf", pdf())
    cli("heat", "H-88/1", "--mill", "Example Steel", "--analysis", "C=0.520", "--analysis", "cr=1,00", "--attach", mill)
    assert "cut.pdf" in cli("heat", "H-88/1", "--mill", "Other", "--attach", written("cut.pdf", pdf()[:300])).err
    assert 'on record as "H-88/1"' in cli("heat", "H88-1", "--mill", "Other").err
    assert cli("heat", "H-881", "--mill", "Other", "--json").json["attachments"] == []
    heat = cli("heat", "H-88/1", "--analysis", "S=<0.005", "--attach", mill, "--json").json
    assert heat["details"]["mill"] == "Example Steel"
    assert list(heat["details"]["analysis"].items()) == [("C", "0.520"), ("Cr", "1.00"), ("S", "<0.005")]
    assert [(x["name"], x["for_customer"]) for x in heat["attachments"]] == [("mill.pdf", True)]
    assert "C=0.520 Cr=1.00 S=<0.005" in cli("heat", "h 88/1").out


def test_an_attachment_is_known_by_its_content_and_survives_a_backup(cli, database):
    recorded(database, "L1")
    photo = picture()
    first = cli("attach", "hs-1", "l1", written("crack.html", photo), "--by", "QC", "--json").json
    assert [first[key] for key in ("name", "media_type", "for_customer")] == ["crack.html.png", "image/png", False]
    assert first["sha256"] == hashlib.sha256(photo).hexdigest()
    assert "withdraw that one first" in cli("attach", "HS-1", "L1", "crack.html", "--for-customer").err
    wrong = (["HS-1", "L9"], ["HS-9"], [], ["HS-1", "--heat", "H-1"], ["HS-1", "L1", "crack.html"], ["--test", 7])
    assert {cli("attach", *names, "crack.html").code for names in wrong} == {2}
    assert [cli("attachment", 1, "--withdraw", "blurred", "--by", "QM").code for _ in range(2)] == [0, 2]
    cli("backup", "backup.db")
    cli("restore", "backup.db", "--db", "new.db")
    (listed,) = cli("attachments", "HS-1", "L1", "--db", "new.db", "--json").json["attachments"]
    assert (listed["by"], listed["withdrawn"]["by"], listed["withdrawn"]["reason"]) == ("QC", "QM", "blurred")
    cli("attachment", 1, "--save", "back.png", "--db", "new.db")
    assert Path("back.png").read_bytes() == photo
    with database.writing() as connection:
        connection.execute(files.update().values(data=b"other"))
    assert "no longer the file" in cli("attachment", 1, "--save", "again.png").err


def test_a_dossier_has_what_is_for_the_customer_once_and_nothing_else(records, cli):
    records.enter_customer("Beispiel Bahn", language="de", address="Werkstraße 7", by="QM")
    records.enter_heat("H-88", attach=written("mill.pdf", pdf("MILL-88")), by="QC")
    records.enter_heat("H-90", attach=written("other.pdf", pdf("MILL-90")), by="QC")
    lot = {"part": "HS-1", "lot": "L2", "by": "QC"}
    records.attach("mill.pdf", for_customer=True, **lot)
    records.attach(written("costs.pdf", pdf("INTERNAL")), **lot)
    old = records.attach(written("old.pdf", pdf("WITHDRAWN")), for_customer=True, **lot)
    records.withdraw_attachment(old.id, reason="wrong lot", by="QM")
    records.attach(written("a.jpg", picture("JPEG")), title="Packing", for_customer=True, **lot)
    records.attach(written("drawing.pdf", pdf("DRAWING")), part="HS-1", for_customer=True, by="QC")
    deliver(records, "L1", "DN-11")
    deliver(records, "L1")
    deliver(records, "L2", "dn 1", order="wrong")
    deliver(records, "L2", "dn 1", correct="wrong order")

    made = records.dossier("dn-1", "all.pdf")
    reader = PdfReader("all.pdf")
    pages = pdf_pages("all.pdf")
    assert pages[1:] == [*pdf_pages("L1.pdf"), *pdf_pages("L2.pdf"), "MILL-88", "", "DRAWING"]
    assert [word for word in ("Lieferschein", "Werkstraße 7", "Packing", "H-88") if word not in pages[0]] == []
    assert [word for word in ("costs", "old", "the ") if word in pages[0]] == []
    assert dict(reader.attachments) == {
        "C_000002.pdf": [Path("L1.pdf").read_bytes()],
        "C_000003-revision-2.pdf": [Path("L2.pdf").read_bytes()],
    }
    starts = [1, 2, 2 + len(pdf_pages("L1.pdf")), len(pages) - 2, len(pages) - 1, len(pages)]
    assert [reader.get_destination_page_number(mark) + 1 for mark in reader.outline] == starts
    assert [x.page for x in (*made.certificates, *made.documents)] == starts[1:]
    assert made.warnings == ["The heat H-89 has no mill certificate attached."]
    assert [cli("dossier", "DN-1", "--pdf", name, "--language", "en").code for name in ("all.pdf", "L1.pdf")] == [0, 2]
    assert "Delivery note" in pdf_pages("all.pdf")[0]
    assert "this is a dossier" in cli("verify", "all.pdf").err


def test_the_cover_follows_the_certificate_where_the_customer_has_no_language(records):
    deliver(records, "L1", language="de")
    assert records.dossier("DN-1", "all.pdf").language == "de"


def test_a_cover_of_several_pages_gives_the_right_pages(records):
    deliver(records, "L1")
    with Database() as database:
        dossier = dossiers.contents(database, "DN-1")
    many = dossier.model_copy(update={"certificates": dossier.certificates * 70})
    made = binding.bound(many, [pdf(f"PAPER-{i}") for i in range(70)], [], Company(name="Example Springs"))
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(made.pdf)).pages]
    assert len(pages) > 71
    assert [pages[x.page - 1] for x in made.dossier.certificates] == [f"PAPER-{i}" for i in range(70)]


def test_no_dossier_unless_every_certificate_stands_and_is_for_one_customer(records):
    def refusal(note="DN-1"):
        with pytest.raises(SpringQCError) as refused:
            records.dossier(note, "all.pdf")
        assert not Path("all.pdf").exists()
        return str(refused.value)

    assert "no certificate names" in refusal()
    deliver(records, "L1")
    deliver(records, "L2", customer="Other Rail")
    assert "Beispiel Bahn on C/000001, Other Rail on C/000002" in refusal()
    deliver(records, "L2", customer="Beispiel Bahn", correct="wrong customer")
    records.hold_heat("H-89", reason="inclusions", by="QM")
    assert "HS-1, lot L2, does not stand" in refusal()
    with pytest.raises(RefusedError):
        records.dossier("DN-1", "all.pdf", without_taken_back=True)
    records.release_heat("H-89", reason="sound", by="QM")
    records.amend("HS-1", "L1", order="4711", reason="slip", by="QM")
    assert "lot L1 were amended" in refusal()
    records.dispose("HS-1", "L1", "take-back", delivery_note="DN-1", reason="not loaded", by="QM")
    assert "--without-taken-back" in refusal()
    rest = records.dossier("DN-1", "all.pdf", without_taken_back=True)
    assert ([x.lot for x in rest.certificates], rest.taken_back) == (["L2"], ["C/000001"])
    assert "no part of this delivery: C/000001" in pdf_pages("all.pdf")[0]


def test_a_corrected_analysis_points_to_the_certificates_that_were_issued_before(records):
    records.enter_heat("H-88", analysis={"C": "0.25"}, by="QC")
    deliver(records, "L1")
    assert records.enter_heat("H-88", mill="Example Steel", analysis={"Mn": "0.8"}, by="QC").warnings == []
    records.enter_heat("H-88", analysis={"C": "0.52"}, by="QC")
    deliver(records, "L2")
    (warning,) = records.heat("H-88").warnings
    assert warning.arguments["number"] == "C/000001"
    assert warning in records.dossier("DN-1", "all.pdf").warnings


def test_only_the_reports_of_the_results_that_a_certificate_rests_on_go_with_it(records):
    drawing = part('F1 = { length = 310 }\nalmen = { min = 0.4, max = 0.6, per = "lot" }')
    for lot in ("L3", "L4"):
        accepted(records, lot, drawing)
    for number, lot in enumerate(("L3", "L3", "L4"), 1):
        records.add_result("HS-1", "almen", 0.5, report=f"R-{number}", on=date(2020, 1, 2), by="QC", lot=lot)
        records.attach(written("r.pdf", pdf(f"REPORT-{number}")), test=number, for_customer=True, by="QC")
    records.void_result(2, reason="another strip", by="QM")
    deliver(records, "L3")
    (enclosure,) = records.dossier("DN-1", "all.pdf").documents
    assert (enclosure.concerns, pdf_pages("all.pdf")[-1]) == (["HS-1, test R-1"], "REPORT-1")
