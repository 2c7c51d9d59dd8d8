"""What the browser tests do again and again."""

import os
from pathlib import Path

import pytest

from springqc.records import parts
from springqc.records.database import Database

DESKTOP = {"width": 1280, "height": 800}


def expect(found):
    """Playwright is imported late, so that the tests without a browser run where it is not installed."""
    expecting = pytest.importorskip("playwright.sync_api").expect
    expecting.set_options(timeout=30_000)
    return expecting(found)


def shoot(tab, name):
    """No page may be wider than a phone. SPRINGQC_SCREENSHOTS names a folder to keep the pictures in."""
    # A page's words are there before its stylesheet is.
    tab.wait_for_load_state()
    for width in (390, 800, 1280):
        tab.set_viewport_size(DESKTOP | {"width": width})
        if folder := os.environ.get("SPRINGQC_SCREENSHOTS"):
            tab.screenshot(path=Path(folder) / f"{name}-{width}.png", full_page=True)
        assert tab.evaluate("document.documentElement.scrollWidth") <= width, (name, width)


def click(tab, name, role="button"):
    tab.get_by_role(role, name=name).first.click()
    tab.wait_for_load_state()


def fill(tab, **texts):
    """By the fields' labels, with _ for a space."""
    for label, text in texts.items():
        tab.get_by_label(label.replace("_", " ")).locator("visible=true").first.fill(str(text))


def downloaded(tab, name):
    with tab.expect_download() as download:
        click(tab, name, "link")
    return Path(download.value.path()).read_bytes()


def upload(tab, content, name="lot.csv", field="[name=file]"):
    data = content if isinstance(content, bytes) else content.encode()
    tab.locator(field).first.set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})


def says(tab, words, where=".banner"):
    expect(tab.locator(where).first).to_contain_text(words)
    # A page's words are there before its scripts are, and the next step may need those.
    tab.wait_for_load_state()


def saved(drawing):
    Path("company.toml").write_text('name = "Example Springs"')
    with Database() as database:
        parts.save(database, drawing, "QM")


def begin(tab, url, lot="L1", size=200, text=None, name="QC 1", **more):
    """Up to the grid, or with `text` to the file as it was read."""
    tab.goto(f"{url}/inspect?lot={lot}&lot_size={size}")
    fill(tab, Your_name=name, **more)
    if text:
        upload(tab, text)
    click(tab, "Upload and check" if text else "Type the readings")
    expect(tab.locator("h1")).to_contain_text("not on record yet")
    tab.wait_for_load_state()
