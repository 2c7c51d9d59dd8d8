"""Follows docs/tutorial.md in a browser, with the values of its tables, and makes its pictures.

To remake the manual's pictures: SPRINGQC_SCREENSHOTS=docs/images pytest tests/springqc/web/test_tutorial.py
"""

import io
import os
import re
from pathlib import Path

import pytest
from PIL import Image, ImageOps

from tests.making import ROOT, pdf_pages
from tests.sample_certificate import PICTURE

expect = pytest.importorskip("playwright.sync_api").expect

from tests.springqc.web.browsing import downloaded, says, upload  # noqa: E402

TUTORIAL = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
SECTIONS = dict(section.split("\n", 1) for section in TUTORIAL.split("\n## ")[1:])
BOLD = re.compile(r"\*\*(.+?)\*\*")
LARGEST_PICTURE = 100_000


class Reader:
    """Can do only what the section that it is reading names in bold, and must do all of that."""

    def __init__(self, tab, folder):
        self.tab, self.folder = tab, folder
        self.pictures, self.titles = [], list(SECTIONS)
        self.bold, self.met, self.tables = set(), set(), []

    def read(self, title):
        assert self.bold == self.met, "the section names something that was not looked for in the page"
        assert self.tables == [], "the section has a table that was not used"
        assert title == self.titles.pop(0)
        self.text = SECTIONS[title]
        self.bold, self.met = set(BOLD.findall(self.text)), set()
        for table in re.findall(r"(?:^ *\|.*\n)+", self.text, re.MULTILINE):
            head, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
            self.tables.append([dict(zip(head, row, strict=True)) for row in rows])

    def named(self, words):
        words = words.strip("*")
        assert words in self.bold, f"the section does not name {words}"
        self.met.add(words)
        return words

    def sees(self, *texts, where="main"):
        for words in texts:
            expect(self.tab.locator(where).first).to_contain_text(self.named(words), use_inner_text=True)

    def click(self, name, role="button"):
        # A lot's steps are links with a hint after their name.
        self.tab.get_by_role(role).get_by_text(self.named(name), exact=True).first.click()

    def opens(self, name, role="button"):
        with self.tab.expect_event("load"):
            self.click(name, role)

    def field(self, label, within=None):
        labels = (within or self.tab).locator("label:visible")
        # A label's text runs on into the options of its list, so only its first node is compared.
        words = self.named(label)
        return labels.locator(f'xpath=self::*[normalize-space(node()[1])="{words}"]').locator("input, select, textarea")

    def enter(self, label, value, within=None):
        field = self.field(label, within)
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(value)

    def fill_in(self):
        for row in self.tables.pop(0):
            self.enter(row["Field"], row["Value"])

    def type_readings(self):
        rows = self.tables.pop(0)
        expect(self.tab.locator("#grid tbody tr")).to_have_count(len(rows))
        for row in rows:
            spring = row.pop("Spring")
            for name, value in row.items():
                expect(self.cell(name, spring)).to_be_focused()
                self.tab.keyboard.type(f"{value}\n")
        says(self.tab, "Everything is saved", "#saving")
        expect(self.tab.locator("#outlook.stale")).to_have_count(0)

    def cell(self, name, spring):
        return self.tab.get_by_label(f"{name} of spring {spring}", exact=True)

    def marked(self, mark):
        cells = self.tab.locator(f"#grid [data-mark={mark}] input")
        return cells.evaluate_all("cells => cells.map(cell => cell.ariaLabel)")

    def figures(self):
        shown = (text.split(maxsplit=1) for text in self.tab.locator(".figures > div").all_inner_texts())
        return {label: int(number) for number, label in shown}

    def keep(self, name, image):
        assert f"images/{name}.png" in self.text
        path = self.folder / f"{name}.png"
        # The default method drops rare colours, such as the green of the ticks.
        image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
        assert path.stat().st_size < LARGEST_PICTURE, name
        self.pictures.append(path.name)

    def shoot(self, name, *selectors, margin=12):
        """The smallest part of the page that holds all that the selectors find."""
        self.tab.mouse.move(0, 0)
        self.tab.evaluate("scrollTo(0, 0)")
        boxes = [found.bounding_box() for found in self.tab.locator(", ".join(selectors)).locator("visible=true").all()]
        x, y = (max(0, min(box[start] for box in boxes) - margin) for start in "xy")
        clip = {
            "x": x,
            "y": y,
            "width": max(box["x"] + box["width"] for box in boxes) + margin - x,
            "height": max(box["y"] + box["height"] for box in boxes) + margin - y,
        }
        self.keep(name, Image.open(io.BytesIO(self.tab.screenshot(clip=clip, full_page=True, animations="disabled"))))


def lacking(pdf, *texts):
    printed = " ".join(pdf_pages(pdf)[0].split())
    return [text for text in texts if text not in printed]


def test_the_tutorial_can_be_followed(serve, tab, tmp_path, request, real_works, example_at_hand):
    pdfium = pytest.importorskip("pypdfium2")

    def rendered(pdf, cut_below=0):
        with pdfium.PdfDocument(pdf) as document:
            assert len(document) == 1
            return ImageOps.expand(document[0].render(scale=1.5, crop=(0, cut_below, 0, 0)).to_pil(), 1, "grey")

    # The working directory is the test's own by now, so a relative folder counts from where pytest was started.
    folder = Path(request.config.invocation_params.dir, os.environ.get("SPRINGQC_SCREENSHOTS") or tmp_path)
    folder.mkdir(parents=True, exist_ok=True)
    you = Reader(tab, folder)

    you.read("Open the example works")
    tab.goto(serve())
    you.sees("Welcome")
    you.sees("Help", where="header")
    you.opens("Open the example works", "link")
    you.sees("Today's work")
    you.sees("Example works", where="#example")

    you.read("Enter the drawing")
    drawing = " ".join(cell for row in you.tables.pop(0) for cell in (*row, *row.values()))
    you.opens("Parts", "link")
    you.opens("New part", "link")
    you.sees("New part", "What is judged")
    typed = " ".join(row["Value"] for row in you.tables[0])
    assert set(re.findall(r"\d+", typed)) <= set(re.findall(r"\d+", drawing))
    you.fill_in()
    expect(you.field("Mean diameter D")).to_be_empty()
    you.click("Add a characteristic")
    for i, row in enumerate(rows := you.tables.pop(0)):
        for label, value in row.items():
            if value:
                you.enter(label, value, tab.locator("#rows .row").nth(i))
    expect(tab.locator("#rows .row")).to_have_count(len(rows))
    # R = 78500 × 25⁴ / (8 × 130³ × 8) = 218.08 N/mm. F1 = 60 R = 13085 N, ± 0.015 (370 + 60)(2/8 + 1) R = 1758 N.
    # Table 3 gives ± 2 mm for a rolled bar, a diameter of 125 to 160 mm and an index of up to 8.
    you.sees("11327 to 14843 N", "153.00 to 157.00 mm", "366.00 to 376.00 mm", where="#brief")
    you.fill_in()
    expect(tab.locator("[aria-invalid=true]")).to_have_count(0)
    you.shoot("part", "h1", ".split > .card")
    you.opens("Save the part")
    you.sees("HS-100 rev. A")

    you.read("Inspect the first lot")
    you.opens("Inspect a lot", "link")
    you.fill_in()
    # IS 2500 (Part 1): a lot of 16 to 25 has the letter C at level II, which at AQL 2.5 is n 5, Ac 0.
    you.sees("Measure 5 springs", where="#plan")
    says(tab, "One spring that fails rejects the lot", "#plan")
    you.shoot("plan", ".card:has(#plan)")
    you.opens("Type the readings")
    you.type_readings()
    you.sees("Spring 3: De is 1551 mm, but this spring should give about 155 mm", where="#asking")
    assert (you.marked("asked"), len(you.marked("pass"))) == (["De of spring 3"], 14)
    expect(tab.locator("#outlook")).not_to_contain_text("LOT ACCEPTED")
    you.shoot("question", "h1", ".split", "#asking")
    you.click("It is 155.1")
    expect(you.cell("De", 3)).to_have_value("155.1")
    you.sees("What recording would give", "LOT ACCEPTED", where="#outlook")
    you.opens("Record the lot")
    you.sees("LOT ACCEPTED", "Ac", where=".banner")
    you.sees("What can be done next")
    assert you.figures() == {"Size": 24, "Good": 24, "Balance": 24, "In the works": 24, "Shipped": 0}
    you.shoot("verdict", "h1", ".split > .card")

    you.read("Inspect the second lot")
    you.opens("Inspect", "link")
    you.fill_in()
    says(tab, "Measure 5 springs", "#plan")
    you.opens("Type the readings")
    you.type_readings()
    assert (you.marked("fail"), len(you.marked("pass"))) == (["L0 of spring 2", "L0 of spring 4"], 13)
    expect(tab.locator("#asking")).to_be_hidden()
    you.opens("Record the lot")
    you.sees("LOT REJECTED", "Re", where=".banner")
    says(tab, "LOT REJECTED: failed in L0")
    says(tab, "Class major: 2 nonconforming in the sample of 5, which reaches Re 1.")
    expect(tab.locator(".notice")).to_have_count(0)
    expect(tab.locator(".steps")).not_to_contain_text("Certify")
    you.shoot("rejected", "h1", ".split > .card")
    label = downloaded(tab, you.named("Print a label"))
    assert lacking(label, you.named("REJECTED"), "L-102", "HS-100", "H-89") == []
    you.keep("label", rendered(label))
    you.opens("Rework", "link")
    you.fill_in()
    you.opens("Send it to rework")
    you.sees("LOT REJECTED", "is to be re-examined", where=".banner")

    you.read("Certify a delivery")
    you.opens("Lots", "link")
    you.opens("L-101", "link")
    you.opens("Certify a delivery", "link")
    you.fill_in()
    you.opens("Issue the certificate")
    you.sees("Shipped", "Balance", "Deliveries")
    assert you.figures() == {"Size": 24, "Good": 24, "Balance": 8, "In the works": 8, "Shipped": 16}
    certificate = downloaded(tab, you.named("Certificate EXAMPLE-000003"))
    you.keep("delivery", rendered(certificate, cut_below=230))
    assert lacking(certificate, "Example Spring Works", "Example Rail", "L-101", "H-88", "4711", "DN-501") == []
    assert lacking(certificate, "Quantity 16", "Inspector 1", "Quality manager", "For practice only") == []
    # The least, the mean and the greatest of each column of the first lot, with 155.1 for spring 3.
    assert lacking(certificate, "12980 13310 conforms", "154.8 155.4 conforms", "369.5 371.5 conforms") == []

    you.read("Verify the certificate")
    you.opens("Help", "link")
    you.opens("/verify", "link")
    you.sees("Check a certificate", "The certificate's PDF")
    upload(tab, certificate, "certificate.pdf")
    you.sees("GENUINE AND CURRENT")
    says(tab, "DN-501", ".facts")
    you.shoot("verified", ".card")

    you.read("Finish")
    you.opens("Leave the example", "link")
    you.sees("Your company", "Your signing key", "Your parts", "Your first lot")
    assert you.bold == you.met
    real_works.check_untouched(certificate)
    assert you.titles == []
    shown = re.findall(r"images/([\w.-]+)", TUTORIAL + (ROOT / "README.md").read_text(encoding="utf-8"))
    assert {*you.pictures, PICTURE.name} == set(shown) == {path.name for path in (ROOT / "docs/images").glob("*.png")}
