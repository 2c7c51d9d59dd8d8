"""Scripts that the built-in font lacks, and text that can be copied out of a PDF."""

import io
import re

import page
import pypdfium2
import pytest
from pypdf import PdfReader

from reports import Document, Heading, Paragraph, fonts
from reports.breaking import wrapped
from reports.canvas import Canvas
from reports.pdf import rendered
from tests.tiny_fonts import tiny_font, write_collection, write_font


@pytest.fixture
def installed(tmp_path, monkeypatch):
    (folder := tmp_path / "installed").mkdir()
    monkeypatch.setattr(fonts, "system_folders", lambda: [folder, tmp_path / "absent"])
    return folder


def embedded(pdf):
    return {name.decode() for name in re.findall(rb"/FontName /\w+\+(Tiny\w*)", pdf)}


def test_fonts_of_every_kind_are_found_and_the_pdf_stays_archival(installed, tmp_path):
    write_collection(installed / "both.ttc", tiny_font("ば", "TinyUnused"), tiny_font("弹", "TinySecond", cff=True))
    write_font(installed / "tamil.ttf", "த", name="TinyInstalled")
    write_font(installed / "heavy.TTF", "弹", name="TinyBold", weight=700)
    write_font(tmp_path / "own" / "tamil.otf", "த", name="TinyOwn", cff=True)
    (installed / "damaged.ttf").write_bytes((installed / "tamil.ttf").read_bytes()[:300])
    (installed / "empty.otf").touch()
    blocks = [Paragraph("a 弹 த"), Heading("弹")]
    pdf, unprintable = rendered(Document("A", blocks, archival=True, font_folders=[tmp_path / "own"]))
    assert (unprintable, embedded(pdf)) == ([], {"TinySecond", "TinyBold", "TinyOwn"})
    assert "a 弹 த" in PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    (tmp_path / "a.pdf").write_bytes(pdf)
    assert page.validate_pdf(str(tmp_path / "a.pdf"), profile="3b").failures == []


def test_a_glyph_with_cubic_outlines_is_drawn(installed):
    write_font(installed / "square.otf", "弹", cff=True)
    picture = pypdfium2.PdfDocument(rendered(Document("弹", [])).pdf)[0].render(scale=5).to_pil().convert("L")
    # In 16 points, the square is 12.8 by 11.2 points.
    assert sum(picture.crop((0, 0, 1000, 1000)).histogram()[:128]) == pytest.approx(12.8 * 11.2 * 25, rel=0.06)


@pytest.mark.parametrize("rights", [0x0002, 0x0100, 0x0200])
def test_a_font_that_forbids_embedding_is_not_used(installed, rights):
    write_font(installed / "closed.ttf", "弹", rights=rights)
    pdf, unprintable = rendered(Document("弹 \x07", []))
    assert (unprintable, embedded(pdf)) == (["弹"], set())


def test_devanagari_is_copied_as_it_was_written():
    text = "स्प्रिंग की कुंडलियाँ 22.25 mm (IS 7906-5) के अनुरूप हैं। फ़ाइल, शुद्धि, पूर्णांकन"
    pdf = rendered(Document("", [Paragraph(text)])).pdf
    assert text in PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    assert text in pypdfium2.PdfDocument(pdf)[0].get_textpage().get_text_range()


def test_lines_break_between_ideographs_and_never_within_a_syllable(installed, tmp_path):
    assert wrapped("弹簧「钢丝」。ab", 3, len) == ["弹簧", "「钢", "丝」。", "ab"]
    assert wrapped("किकिकि", 3, len) == ["कि", "कि", "कि"]
    write_font(installed / "square.ttf", "弹")
    # Each is 10 points wide, which is 3.53 mm.
    assert Canvas(tmp_path, False).wrap("弹" * 7, 11, 10) == ["弹弹弹", "弹弹弹", "弹"]


def test_a_line_of_devanagari_is_never_wider_than_its_room(tmp_path):
    canvas = Canvas(tmp_path, False, language="hi")
    lines = canvas.wrap("परिणाम केवल 60 स्प्रिंग पर लागू हैं। न बढ़ती है, न घटती है। " * 8, 180, 7)
    assert 170 < max(canvas.width(line, 7) for line in lines) <= 180.01
