import io
import json
import random
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from pathlib import Path

import page
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from pypdf import PdfReader, PdfWriter

from springqc.base.files import File
from springqc.certificates.issuing import certify
from springqc.certificates.verifying import verify
from springqc.documents.certificate import Details, digest_of
from springqc.records.database import Database
from tests.making import FIXTURES, forces, of_its_own, part, pdf_pages, recorded, sheet

ISSUE = ("certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "Approver 1")


def make_key(folder, private):
    name, now = x509.Name.from_rfc4514_string("CN=Example Springs QA"), datetime.now(UTC)
    builder = x509.CertificateBuilder(name, name, private.public_key(), 7, now - timedelta(1), now + timedelta(1))
    public = builder.sign(private, hashes.SHA256())
    (folder / "maker.pem").write_bytes(public.public_bytes(serialization.Encoding.PEM))
    (folder / "key.p12").write_bytes(
        pkcs12.serialize_key_and_certificates(
            b"k", private, public, None, serialization.BestAvailableEncryption(b"s3cret")
        )
    )
    with (folder / "company.toml").open("a") as settings:
        settings.write('key = "key.p12"\n')


def changed(data, position):
    return File("c.pdf", data[:position] + bytes([data[position] ^ 1]) + data[position + 1 :])


def test_one_archival_page_with_all_that_was_given(database, cli, as_a_customer):
    drawing = part("F1 = { length = 310 }\nR = { lengths = [336, 310] }\nlook = { attribute = true }")
    recorded(database, "L1", sheet(F1=forces(50, [7]), **{"F@336": [7400] * 50}, look=["OK"] * 50), drawing)
    assert (
        cli(*ISSUE, "--customer", "श्री स्प्रिंग्स ⌀ ✓", "--order", "4711", "--heat", "H-88", "--position", "QA head").code
        == 0
    )
    (text,) = pdf_pages("c.pdf")
    wanted = (
        "C-000001",
        "EN 10204, type 3.1",
        "Works 1",
        "श्री",
        "4711",
        "H-88",
        "Quantity 199",
        "1 did not conform",
        "Submission 1",
        "(7.8) was applied as A_F = 0.015 (L0 + s)(2/n + 1) R",
        "simple acceptance",
        "Approver 1, QA head",
        "independent of production",
        "End of certificate",
        "Page 1 of 1",
    )
    assert [words for words in wanted if words not in text] == []
    assert "Delivery note" not in text
    assert page.validate_pdf("c.pdf", profile="3b").failures == []
    assert json.loads(PdfReader("c.pdf").attachments["result.json"][0])["verdict"] == "accept"
    assert "VALID" in cli("verify", "c.pdf").out
    as_a_customer()
    alone = cli("verify", "c.pdf")
    assert (alone.code, "nothing proves who made it" in alone.out, Path("customer").exists()) == (0, True, False)


def test_refusals(records, cli):
    recorded(records, "bad", forces(50, [1, 2]))
    recorded(records, "short", forces(5))
    for lot, reason in (("bad", "rejected"), ("short", "incomplete"), ("none", "not on record")):
        run = cli(*ISSUE[:2], lot, *ISSUE[3:])
        assert (run.code, reason in run.err) == (2, True)
    assert cli(*ISSUE[:-1], " ").code == cli(*ISSUE, "--correct", "typo").code == 2
    Path("company.toml").write_text('address = "Pune"')
    assert "name: missing" in cli(*ISSUE).err
    cli("void", "HS-1", "L1", "--reason", "wrong part")
    assert "voided: wrong part" in cli(*ISSUE).err
    assert not Path("c.pdf").exists()


def test_asking_again_correcting_resubmitting_and_voiding(records, cli):
    cli(*ISSUE)
    first = Path("c.pdf").read_bytes()
    assert "NOT applied" in cli(*ISSUE, "--order", "1").err
    assert Path("c.pdf").read_bytes() == first
    Path("first.pdf").write_bytes(first)
    remark = "\n".join(f"remark {i}." for i in range(100))
    assert cli(*ISSUE, "--remark", remark, "--annex", "--correct", "order added", "--json").json["revision"] == 2
    assert all(
        words in " ".join(pdf_pages("c.pdf"))
        for words in ("replaces C-000001 revision 1: order added", "remark 99.", "7 (removed) * 20000")
    )
    old = cli("verify", "first.pdf")
    assert (old.code, "replaced by C-000001 revision 2" in old.out, cli("verify", "c.pdf").code) == (1, True, 0)
    recorded(records, "L1", forces(50, [1, 2]), reexamined_by="QM")
    assert ("later submission" in cli("verify", "c.pdf").out, cli(*ISSUE).code) == (True, 2)
    recorded(records, "L1", of_its_own("third", forces(50)), reexamined_by="QM")
    assert (cli(*ISSUE, "--json").json["revision"], "Submission 3" in pdf_pages("c.pdf")[0]) == (3, True)
    cli("void", "HS-1", "L1", "--reason", "mixed up")
    assert "voided: mixed up" in cli("verify", "c.pdf").out


def test_stations_issuing_at_once_leave_no_gap(database):
    def issue(inspection):
        with Database() as station:
            return certify(station, inspection, Details(approver="A")).statement.number

    ids = [recorded(database, f"L{i}").record.id for i in range(4)]
    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(issue, ids * 2)) == [f"C-00000{i}" for i in (1, 1, 2, 2, 3, 3, 4, 4)]


@pytest.mark.parametrize(
    "private", [rsa.generate_private_key(65537, 2048), ec.generate_private_key(ec.SECP256R1())], ids=["rsa", "ec"]
)
def test_signed(records, cli, tmp_path, monkeypatch, private, as_a_customer):
    make_key(tmp_path, private)
    monkeypatch.setenv("SPRINGQC_KEY_PASSWORD", "wrong-one")
    refused = cli(*ISSUE)
    assert (refused.code, "wrong-one" in refused.err) == (2, False)
    monkeypatch.setenv("SPRINGQC_KEY_PASSWORD", "s3cret")
    assert cli(*ISSUE, "--json").json["number"] == "C-000001"
    assert page.validate_pdf("c.pdf", profile="3b").failures == []
    as_a_customer()
    unknown, known = (cli("verify", "c.pdf", "--json", *trust) for trust in ((), ("--trust", "maker.pem")))
    assert (unknown.code, unknown.json["trusted"], known.json["trusted"]) == (0, False, True)
    assert "Example Springs QA" in known.json["signer"]
    data = Path("c.pdf").read_bytes()
    envelope = data.index(b"/Contents <", data.index(b"%%EOF"))
    seeded = random.Random(1)
    for position in (
        0,
        len(data) - 1,
        *seeded.sample(range(len(data)), 25),
        *seeded.sample(range(envelope, data.index(b">", envelope)), 40),
    ):
        assert not verify(changed(data, position)).valid, position
    assert not verify(File("c.pdf", data + b"\n")).valid
    assert not verify(File("c.pdf", data[: data.index(b"%%EOF") + 6])).valid


def test_one_changed_byte_of_a_file_on_record(records, cli):
    data = certify(records, 1, Details(approver="A")).pdf
    for position in (0, len(data) - 1, data.index(b"certificate.json"), *range(5, len(data), len(data) // 60)):
        assert not verify(changed(data, position), records).valid, position
    Path("other.pdf").write_bytes(b"%PDF-1.4 something else")
    assert cli("verify", "other.pdf").code == 2


@pytest.mark.parametrize("mend_digest", [False, True])
def test_forged_readings_are_judged_again(records, mend_digest):
    attached = {
        name: data[0]
        for name, data in PdfReader(io.BytesIO(certify(records, 1, Details(approver="A")).pdf)).attachments.items()
    }
    attached["readings.csv"] = attached["readings.csv"].replace(b"13001.0", b"1.0")
    if mend_digest:
        statement = json.loads(attached["certificate.json"]) | {
            "digest": digest_of(attached["result.json"], attached["readings.csv"])
        }
        attached["certificate.json"] = json.dumps(statement).encode()
    writer, forged = PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    for name, data in attached.items():
        writer.add_attachment(name, data)
    writer.write(forged)
    found = verify(File("c.pdf", forged.getvalue()))
    assert (found.valid, "reaches Re 2" in found.checks[1].detail) == (False, mend_digest)


def test_a_certificate_of_the_first_format_verifies(cli):
    shutil.copy(FIXTURES / "format-1" / "records.db", "old.db")
    checks = cli("verify", FIXTURES / "format-1" / "certificate.pdf", "--db", "old.db", "--json").json["checks"]
    assert [check["status"] for check in checks] == ["not-assessed", "pass", "pass"]
