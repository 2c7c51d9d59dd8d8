"""Which of an inspection's notes reach the customer, and what a check makes of the messages in a certificate."""

import io
import json

import pytest
from pypdf import PdfReader, PdfWriter

import springqc
from reports import Bullets
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.certificates.issuing import certify
from springqc.certificates.verifying import verify
from springqc.documents.certificate import Details, digest_of
from springqc.documents.certificate.paper import certificate
from springqc.documents.company import load_company
from springqc.records import stored
from springqc.records.database import Database
from springqc.records.recording import record
from tests.making import file, forces, part, pdf_pages, sheet

DETAILS = Details(approver="QM")


@pytest.mark.parametrize("name", ["Changed rig.csv", "Changed: rig.csv", "Retaken.csv", "Used as agreed.csv"])
def test_a_note_about_a_file_stays_off_the_certificate_whatever_its_name(name):
    text = sheet(F1=forces(50)).replace("id,F1", "Prüfling,F1")
    readings = springqc.read_lot(part(), file(text.encode("cp1252"), name))
    with Database() as database:
        result = record(database, part(), readings, 200, "L1", first=True)
        (page,) = pdf_pages(certify(database, result.record.id, DETAILS).pdf)
    assert any(note.startswith(name) for note in result.notes)
    assert name not in page
    assert "The inspector declared the first rows to be the sample" in page


@pytest.mark.parametrize(("code", "carried"), [
    ("reading.retaken", True), ("withdrawn.typed-over", True), ("withdrawn.discarded", True), ("remark.other", False),
])  # fmt: skip
def test_a_note_is_carried_by_its_code(records, code, carried):
    statement = certify(records, 1, DETAILS).statement
    with records.reading() as connection:
        result = stored.load(connection, 1).noting(Message(code, "Spring 3 was measured again."))
    lists = [x for x in certificate(statement, result, part, [], load_company()).blocks if isinstance(x, Bullets)]
    assert any("Spring 3 was measured again." in x.items for x in lists) == carried


def with_result(pdf, result):
    """Give a certificate with another result attached, and a digest that fits it."""
    attached = {name: data[0] for name, data in PdfReader(io.BytesIO(pdf)).attachments.items()}
    attached["result.json"] = json.dumps(result).encode()
    digest = digest_of(attached["result.json"], attached["readings.csv"])
    attached["certificate.json"] = json.dumps(json.loads(attached["certificate.json"]) | {"digest": digest}).encode()
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    for name, data in attached.items():
        writer.add_attachment(name, data)
    written = io.BytesIO()
    writer.write(written)
    return File("c.pdf", written.getvalue())


def test_a_check_goes_by_the_figures_and_never_by_an_attached_message(records):
    pdf = certify(records, 1, DETAILS).pdf
    result = json.loads(PdfReader(io.BytesIO(pdf)).attachments["result.json"][0])
    damaged = [{"in": "reasons", "code": "sample.rejected", "template": "{missing}", "arguments": {}}]
    result["messages"] = result["classes"]["major"]["messages"] = damaged
    assert verify(with_result(pdf, result)).valid
    result["scheme"]["classes"]["major"]["stages"][0] |= {"ac": 0, "re": 1}
    found = verify(with_result(pdf, result))
    assert not found.valid
    assert "1 nonconforming in the sample of 50, which reaches Re 1." in found.checks[1].detail
