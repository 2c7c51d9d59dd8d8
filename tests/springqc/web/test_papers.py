from pathlib import Path

import httpx

from springqc import Records
from tests.documents import accepted, pdf, picture
from tests.making import pdf_pages
from tests.springqc.web.browsing import click, downloaded, expect, fill, says, shoot, upload


def delivered():
    Path("company.toml").write_text('name = "Example Springs"')
    with Records(create=True) as records:
        accepted(records, "L1", heat="H-88", customer="Beispiel Bahn")
        records.certify("HS-1", "L1", "c.pdf", approver="QM", quantity=20, delivery_note="DN/1")


def test_the_api(serve, cli):
    delivered()
    with httpx.Client(base_url=f"{serve()}/api", trust_env=False, timeout=60) as api:
        api.post("/customer", data={"name": "Beispiel Bahn", "type": "2.2", "remark": "Oiled", "annex": True})
        entry = api.post("/customer", data={"name": "Beispiel Bahn", "remark": ""}).json()
        assert (entry["type"], entry["remark"], entry["annex"]) == ("2.2", None, True)
        assert entry == api.get("/customer?name=beispiel bahn").json() == cli("customer", entry["name"], "--json").json
        heat = api.post("/heat", data={"heat": "H-88", "analysis": ["C=0.50"]}, files={"file": ("m.pdf", pdf())}).json()
        assert (heat["details"]["analysis"], heat["attachments"][0]["for_customer"]) == ({"C": "0.50"}, True)

        lot = {"part": "HS-1", "lot": "L1"}
        refused = api.post("/attachments", data=lot, files={"file": ("x.pdf", b"<script>", "application/pdf")})
        assert (refused.status_code, refused.json()["detail"][:6]) == (422, "x.pdf:")
        api.post("/attachments", data=lot, files={"file": ("<b>.html", pdf("INTERNAL"), "text/html")})
        assert [x["for_customer"] for x in api.get("/attachments", params=lot).json()] == [False]
        served = api.get("/attachments/2/file")
        assert (served.content, served.headers["content-type"]) == (pdf("INTERNAL"), "application/pdf")
        assert served.headers["content-disposition"].startswith('attachment; filename="_b_.html.pdf"')
        assert served.headers["x-content-type-options"] == "nosniff"

        assert pdf_pages(api.get("/dossier.pdf?delivery_note=DN/1").content)[-1] == "MC-5521"
        api.post("/attachments/1/withdraw", data={"reason": "wrong heat"})
        assert api.get("/dossier?delivery_note=DN/1").json()["documents"] == []
        api.post("/lots/1/hold", data={"reason": "cracks"})
        assert [api.get(f"/dossier.pdf?delivery_note={note}").status_code for note in ("DN/1", "DN/2")] == [409, 404]


def test_from_the_customer_to_the_dossier_in_the_page(serve, tab):
    delivered()
    url = serve()
    tab.goto(f"{url}/lots")
    click(tab, "Customers", "link")
    tab.locator("[name=customer]").focus()
    expect(tab.locator("#known-customer option")).to_have_attribute("value", "Beispiel Bahn")
    tab.locator("[name=customer]").fill("Beispiel Bahn")
    fill(tab, Your_name="QM", Address="Werkstraße 7\nMusterstadt")
    tab.get_by_label("Language").select_option("de+en")
    click(tab, "Add the customer")
    expect(tab.get_by_label("Address")).to_have_value("Werkstraße 7\nMusterstadt")
    expect(tab.locator("h1")).to_have_text("Beispiel Bahn")
    shoot(tab, "customer")
    click(tab, "All customers", "link")
    tab.get_by_text("Add a customer").click()
    tab.locator("[name=customer]").fill("beispiel bahn")
    click(tab, "Add the customer")
    says(tab, "that this form did not show", ".alert")

    tab.goto(f"{url}/heats")
    fill(tab, Heat_number="H-88", Mill="Example Steel", Analysis="C=0,520 Mn=0.80")
    upload(tab, pdf(), "mill.pdf")
    click(tab, "Add the heat")
    says(tab, "for the customer", "#attached")
    expect(tab.get_by_label("Analysis")).to_have_value("C=0.520 Mn=0.80")
    shoot(tab, "heat")
    tab.goto(f"{url}/inspect")
    tab.get_by_label("Heat number").focus()
    expect(tab.locator("[list=known-heat]")).to_be_focused()
    expect(tab.locator("#known-heat option")).to_have_attribute("value", "H-88")

    tab.goto(f"{url}/lots/1")
    click(tab, "Attachments", "link")
    upload(tab, picture(), "crack.png")
    fill(tab, Title="<i>Crack</i>")
    click(tab, "Attach it")
    says(tab, "internal", "#attached")
    assert downloaded(tab, "<i>Crack</i>") == picture()
    tab.get_by_text("Withdraw a document").click()
    fill(tab, Reason="another lot")
    click(tab, "Withdraw it")
    says(tab, "withdrawn by QM: another lot", "#attached")
    shoot(tab, "attachments")

    click(tab, "State", "link")
    click(tab, "Dossier", "link")
    says(tab, "Mill certificate", ".card")
    shoot(tab, "dossier")
    pages = pdf_pages(downloaded(tab, "Download the dossier"))
    assert ("Lieferschein" in pages[0], pages[-1]) == (True, "MC-5521")
    with Records() as records:
        records.hold("HS-1", "L1", reason="cracks", by="QM")
    tab.reload()
    says(tab, "lot L1, does not stand", ".alert")
    shoot(tab, "dossier-barred")
