"""The label and the check of a certificate, as their users meet them."""

from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from springqc.languages.folders import own_catalogues
from springqc.records.database import Database
from springqc.web.app import create_app
from tests.making import pdf_pages, recorded

ISSUE = ("certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "QM")


@pytest.fixture
def records(cli):
    Path("company.toml").write_text('name = "Example Springs"\n')
    with Database() as database:
        recorded(database, "L1")
        yield database


def test_a_label_in_a_pair_by_command_and_by_the_api(records, cli):
    assert cli("hold", "HS-1", "L1", "--reason", "cracks", "--by", "QM").code == 0
    assert cli("label", "HS-1", "L1", "--pdf", "l.pdf", "--language", "de+en").code == 0
    assert "GESPERRT ON HOLD Nicht verwenden. Nicht ausliefern. Do not use." in pdf_pages("l.pdf")[0]
    own_catalogues().mkdir()
    (own_catalogues() / "fr.po").write_text('msgctxt "bin.held"\nmsgid "ON HOLD"\nmsgstr "BLOQUE"\n')
    unfinished = cli("label", "HS-1", "L1", "--pdf", "l.pdf", "--language", "fr")
    assert (unfinished.code, "no translation of bin.stop" in unfinished.err) == (0, True)
    assert "BLOQUE Do not use." in pdf_pages("l.pdf")[0]
    with TestClient(create_app(records), base_url="http://localhost") as client:
        assert "उपयोग न करें। आगे न भेजें।" in pdf_pages(client.get("/api/lots/1/label.pdf?language=hi").content)[0]
        assert client.get("/api/lots/1/label.pdf?language=xx").status_code == 422


def test_a_customer_checks_a_certificate_in_their_language(records, cli):
    assert cli(*ISSUE).code == 0
    checked = cli("verify", "c.pdf", "--language", "de")
    assert (checked.code, "GÜLTIG" in checked.out, " the " in checked.out) == (0, True, False)
    assert cli("hold", "HS-1", "L1", "--reason", "cracks", "--by", "QM").code == 0
    assert "Los L1 ist gesperrt" in cli("verify", "c.pdf", "--language", "de").out
    files = {"file": ("c.pdf", Path("c.pdf").read_bytes())}
    with TestClient(create_app(records), base_url="http://localhost", headers={"Accept-Language": "de-AT"}) as client:
        assert '<html lang="de">' in client.get("/verify").text
        assert "प्रमाणपत्र की जाँच करें / Check a certificate" in client.get("/verify?language=hi%2Ben").text
        assert "ECHT, ABER GESPERRT" in client.post("/verify", files=files).text
        assert "असली, पर रोका गया" in client.post("/verify", files=files, data={"language": "hi"}).text
        own_catalogues().mkdir()
        (own_catalogues() / "de.po").write_text("damaged")
        assert "GENUINE, BUT ON HOLD" in client.post("/verify", files=files).text
