import io
import random
import re
import xml.etree.ElementTree as ET
import zlib

import page
from pypdf import PdfReader

from reports import (
    Attachment,
    Banner,
    Bullets,
    Cell,
    Chart,
    Charts,
    Document,
    Facts,
    Heading,
    Line,
    Paragraph,
    Series,
    Signatures,
    Table,
)
from reports.html import to_html, to_svg
from reports.pdf import to_pdf
from reports.terminal import show
from tests.making import pdf_pages


def test_signs_are_printed_and_a_missing_glyph_shows_its_code():
    (text_of_page,) = pdf_pages(
        to_pdf(Document("τ", [Paragraph("⌀ 25 \U0010fffd {nb} **x** ✓"), Paragraph("श्री ⌀"), Paragraph("after")]))
    )
    assert all(text in text_of_page for text in ("τ", "⌀", "✓", "[U+10FFFD]", "{nb} **x**", "after", "Page 1 of 1"))


def test_devanagari_is_shaped():
    font = next(
        font.get_object()
        for font in PdfReader(io.BytesIO(to_pdf(Document("", [Paragraph("श्री")]))))
        .pages[0]["/Resources"]["/Font"]
        .values()
    )
    # The three characters of the conjunct श्र have become one glyph.
    assert b"<0936094D0930>" in font["/ToUnicode"].get_data().upper()


def test_a_row_taller_than_a_page_flows_on():
    remark = "\n".join(f"line {i}." for i in range(100))
    pages = pdf_pages(
        to_pdf(
            Document(
                "T", [Table(["Spring", "Remark"], [["0", remark], ["1", "x" * 900]], "ll"), Facts([("Remark", remark)])]
            )
        )
    )
    assert all(" ".join(pages).count(f"line {i}.") == 2 for i in range(100))
    assert "Spring Remark" in pages[1]
    assert "".join(pages).count("x") == 900
    assert f"Page {len(pages)} of {len(pages)}" in pages[-1]


def test_a_heading_stays_with_the_signatures_under_it():
    approval = [Heading("Approval"), Paragraph("By QM\nand QS"), Signatures(["Stamp"])]
    pages = pdf_pages(to_pdf(Document("", [Paragraph("line\n" * 61), *approval])))
    assert ["Approval" in text for text in pages] == ["Stamp" in text for text in pages] == [False, True]


def test_text_stays_text():
    text = "<script>[bold]\x1b[2J"
    chart = Chart(text, text, [Series([1], [1], label=text)], [Line(1, text)])
    blocks = [
        Banner(text, "bad", [text]),
        Facts([(text, text)]),
        Bullets([text]),
        Table([text], [[Cell(text, "bad")]], "l"),
        Charts([chart]),
    ]
    assert "<script" not in to_html(Document(text, blocks))
    show(Document(text, blocks), screen := io.StringIO())
    assert "\x1b" not in screen.getvalue()
    assert screen.getvalue().count("<script>[bold]") == 8
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    show(Document(text, blocks), terminal)
    unstyled = re.sub(r"\x1b\[[\d;]*m", "", terminal.getvalue())
    assert ("\x1b" in unstyled, unstyled.count("<script>[bold]")) == (False, 8)


def test_a_point_on_a_limit_is_drawn_on_its_line():
    svg = ET.fromstring(to_svg(Chart("t", "x", [Series([1, 2], [5, 7])], [Line(7, "max")])))
    low, high = (float(dot.get("cy")) for dot in svg.iter("circle"))
    assert list(svg.iter("polyline"))[-1].get("points").endswith(f",{high:.2f}")
    assert high < low


def test_archival_also_when_a_stream_ends_in_a_carriage_return(tmp_path):
    # Bytes that do not compress are stored as they are, which the validator is strict about.
    tries = (random.Random(10).randbytes(10) + bytes([byte]) for byte in range(256))
    data = next(data for data in tries if zlib.compress(data).endswith(b"\r"))
    attached = Attachment("a.txt", "text/plain", "Some bytes", data)
    (tmp_path / "a.pdf").write_bytes(to_pdf(Document("A", [Paragraph("a")], attachments=[attached], archival=True)))
    assert page.validate_pdf(str(tmp_path / "a.pdf"), profile="3b").failures == []
    assert PdfReader(tmp_path / "a.pdf").attachments["a.txt"] == [data]


def test_every_text_reaches_the_pages_wording_as_the_object_that_it_was():
    class Own(str):
        pass

    own = Own("terminal")
    blocks = [
        Banner(own, "good", [own]),
        Heading(own),
        Paragraph(own),
        Bullets([own]),
        Facts([(own, own)]),
        Table([own, own], [[own, Cell(own, "bad")]], "ll"),
    ]
    shown = to_html(Document("", blocks), lambda text: "<page>" if isinstance(text, Own) else text)
    assert ("terminal" in shown, shown.count("&lt;page&gt;")) == (False, 13)
