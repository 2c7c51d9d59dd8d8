"""Importing past lots in the page."""

import httpx

from tests.registers import HEADER, PART_FILE, register, rows_of
from tests.springqc.web.browsing import click, expect, fill, says, shoot, upload


def test_a_register_is_previewed_answered_and_imported(tab, serve, cli):
    cli("part", "add", PART_FILE)
    url = serve()
    lots = [rows_of(f"<b>{i}", f"0{i + 1}/04/2025", out=i % 2, more=["OK"]) for i in range(3)]
    text = register(*lots, header=[*HEADER, "Verdict"])
    tab.goto(f"{url}/lots")
    click(tab, "Import past lots", "link")
    fill(tab, Your_name="QM")
    upload(tab, text, "register.csv")
    click(tab, "Show the preview")
    says(tab, "NOTHING ADDED YET")
    shoot(tab, "past-question")
    click(tab, "day-first")
    says(tab, "3 LOTS WOULD BE ADDED")
    shoot(tab, "past-preview")
    assert httpx.get(f"{url}/api/lots", trust_env=False).json()["lots"] == []
    click(tab, "Import 3 lots")
    says(tab, "3 LOTS ADDED")
    click(tab, "Show the past lots", "link")
    click(tab, "<b>1", "link")
    says(tab, "LOT CLOSED")
    expect(tab.locator("main")).not_to_contain_text("label")
    shoot(tab, "past-lot")
    lot = tab.url
    for path in ("results", "readings", "charts", "history"):
        assert httpx.get(f"{lot}/show/{path}", trust_env=False).status_code == 200
    assert "&lt;b&gt;" not in httpx.get(url, trust_env=False).text

    longer = {"file": ("r.csv", register(rows_of("New")))}
    assert httpx.post(f"{url}/api/past-lots", files=longer, trust_env=False).json()["added"] == 1
