"""Parts from a sheet, in the page and through the API."""

import httpx

from springqc import Records
from tests.springqc.web.browsing import click, downloaded, expect, fill, says, shoot, upload

MASTER = "Item;revision;Price;aql;L0;F1 length;F1\n" + "".join(f"CS-{i};A;3;1.5;60 ±1;40;51 ±4\n" for i in range(60))


def test_a_master_is_assigned_corrected_and_saved_as_shown(tab, serve):
    url = serve()
    tab.goto(f"{url}/parts/master")
    assert downloaded(tab, "Empty master").startswith(b"PK")
    fill(tab, Your_name="QM")
    upload(tab, MASTER.replace("CS-5;A;3;1.5;60 ±1;40;51 ±4", "CS-5;A;3;1.5;60 ±1;40;51 +4"), "master.csv")
    says(tab, "cannot be read yet", "#outcome")
    fill(tab, Item_holds="part", Price_holds="ignore")
    shoot(tab, "master-columns")
    click(tab, "Check again")
    says(tab, "leaves the other side open", "td.wrong")
    shoot(tab, "master-error")
    upload(tab, MASTER, "master.csv")
    says(tab, "60 new", "#outcome")
    expect(tab.get_by_text("CS-59")).to_be_hidden()
    click(tab, "Show more")
    expect(tab.get_by_text("CS-59")).to_be_visible()

    theirs = {"file": ("m.csv", "part;revision;L0\nCS-7;0;60 ±3\n".encode())}
    assert httpx.post(f"{url}/api/parts", files=theirs, trust_env=False).json()["added"] == 1
    click(tab, "Save 60 parts")
    says(tab, "Nothing was saved", "#outcome")
    says(tab, "L0: 60 ±3 → 60 ±1", "td.about")
    fill(tab, Reason_for_the_changes="First issue")
    shoot(tab, "master-changes")
    click(tab, "Save 60 parts")
    says(tab, "Saved: 59 new, 1 revised", ".notice")
    expect(tab.locator("tbody tr")).to_have_count(50)

    fill(tab, Number="cs-42")
    click(tab, "Find parts")
    expect(tab.locator("tbody tr")).to_have_count(1)
    shoot(tab, "parts-found")
    click(tab, "CS-42", "link")
    click(tab, "Copy", "link")
    fill(tab, Part_number="CS-99")
    click(tab, "Save the part")
    says(tab, "CS-99 rev. A", "h1")
    click(tab, "Inspect a lot", "link")
    expect(tab.locator("input[name=part]")).to_have_value("CS-99")
    with Records() as records:
        assert records.part("CS-99").demands == records.part("CS-42").demands
    assert len(httpx.get(f"{url}/api/parts", trust_env=False).json()["parts"]) == 61
