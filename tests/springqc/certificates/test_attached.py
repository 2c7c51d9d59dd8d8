import io
import zlib

import pypdfium2
import pytest
from PIL import Image
from pypdf import PdfReader, PdfWriter

from springqc import InputError
from springqc.base.files import File
from springqc.documents import attached
from tests.documents import pdf, picture, png_that_claims, stream
from tests.making import pdf_pages

WHITE = (255, 255, 255)
RED_SQUARE = stream(b"1 0 0 rg 0 0 10 10 re f", "/Subtype /Form /BBox [0 0 10 10]")


def encrypted(password):
    writer = PdfWriter(clone_from=io.BytesIO(pdf()))
    writer.encrypt(password, "owner")
    writer.write(data := io.BytesIO())
    return data.getvalue()


def with_a_spoilt_stream():
    data = pdf()
    start = data.index(b"stream\n") + 15
    return data[:start] + b"\xff\xff\xff" + data[start + 3 :]


def bound(*contents):
    writer = PdfWriter()
    for data in contents:
        attached.contents_of(File("x", data))
        attached.add_pages(writer, File("x", data))
    writer.write(whole := io.BytesIO())
    return whole.getvalue()


def drawn(data, page=0):
    return pypdfium2.PdfDocument(data)[page].render().to_pil().convert("RGB")


REFUSED = {
    "empty": (b"", "other-kind"),
    "a web page": (b"<html><script></script>", "other-kind"),
    "a drawing that may have scripts": (b"<svg/>", "other-kind"),
    "cut short": (pdf()[:-200], "damaged-pdf"),
    "only its ends": (b"%PDF-1.4\nnothing\n%%EOF", "damaged-pdf"),
    "spoilt within": (with_a_spoilt_stream(), "damaged-pdf"),
    "a scan that is missing": (pdf(resources="/XObject << /Scan 9 0 R >>"), "damaged-pdf"),
    "a password to open": (encrypted("secret"), "encrypted"),
    "a password to change": (encrypted(""), "encrypted"),
    "a portfolio": (pdf(catalog="/Collection << >>"), "needs-viewer"),
    "a field not drawn": (pdf(page="/Annots [<< /Subtype /Widget /V (0.52) /Rect [0 0 9 9] >>]"), "needs-viewer"),
    "half a PNG": (picture()[:-30], "damaged-picture"),
    "half a JPEG": (picture("JPEG", (600, 400))[:-900], "damaged-picture"),
    "a large picture": (png_that_claims(8000, 7000), "too-many-pixels"),
    "a huge picture": (png_that_claims(60_000, 60_000), "too-many-pixels"),
    "a large file": (pdf() + bytes(20 * 2**20), "too-large"),
}


@pytest.mark.parametrize(("data", "code"), REFUSED.values(), ids=REFUSED)
def test_a_file_that_no_dossier_could_take_is_refused_by_its_name(data, code):
    with pytest.raises(InputError, match=r"^mill\.pdf: ") as refusal:
        attached.contents_of(File("mill.pdf", data))
    assert refusal.value.faults[0].code == f"attachment.{code}"


def test_a_pdf_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr("springqc.documents.attached.pdfs._MOST_UNPACKED_BYTES", 2**21)
    scan = stream(zlib.compress(bytes(2**22)), "/Filter /FlateDecode")
    with pytest.raises(InputError, match="exhaust the memory"):
        attached.contents_of(File("a.pdf", pdf("x", scan, resources="/XObject << /Scan 6 0 R >>")))


def test_nothing_that_could_act_is_carried_over_and_the_stamp_is():
    active = pdf(
        "MC-5521",
        "<< /S /JavaScript /JS (MARK) >>",
        "<< /F (MARK) /EF << /F 8 0 R >> >>",
        stream(b"MARK"),
        RED_SQUARE.replace(b"/BBox", b"/AF [7 0 R] /BBox"),
        catalog="/OpenAction 6 0 R /Names << /EmbeddedFiles << /Names [(a) 7 0 R] >> >>",
        resources="/Properties << /P1 6 0 R /P2 << /Within [7 0 R 1 0 R] >> >>",
        page="""/AA << /O 6 0 R >> /AF [7 0 R] /Annots [
            << /Subtype /Link /Rect [0 0 99 99] /A << /S /URI /URI (MARK) >> >>
            << /Subtype /FileAttachment /Rect [0 0 9 9] /FS 7 0 R /AP << /N 9 0 R >> >>
            << /Type /Annot /Subtype /Widget /FT /Tx /V (MARK) /Rect [100 742 200 642] /AA << /K 6 0 R >>
               /AP << /N 9 0 R >> >>
            << /Subtype /Stamp /F 2 /Rect [300 642 400 742] /AP << /N 9 0 R >> >> ]""",
    )
    passive = bound(active)
    assert [word for word in (b"MARK", b"JavaScript", b"/EF", b"/URI", b"/AA", b"Widget") if word in passive] == []
    assert pdf_pages(passive) == ["MC-5521"]
    page = drawn(passive)
    assert (page.getpixel((150, 150)), page.getpixel((350, 150))) == ((255, 0, 0), WHITE)


@pytest.mark.parametrize(("setting", "colour"), [("/OFF [6 0 R]", WHITE), ("", (255, 0, 0))])
def test_a_layer_that_is_switched_off_stays_off(setting, colour):
    layered = pdf(
        "x",
        "<< /Type /OCG /Name (Costs) >>",
        stream(b"/OC /L BDC 1 0 0 rg 0 0 595 842 re f EMC"),
        catalog=f"/OCProperties << /OCGs [6 0 R] /D << {setting} >> >>",
        resources="/Properties << /L 6 0 R >>",
    ).replace(b"/Contents 4", b"/Contents 7")
    assert drawn(bound(pdf(), layered), 1).getpixel((300, 400)) == colour


def test_pictures_are_upright_on_white_and_fitted_on_a_page():
    turned = Image.Exif()
    turned[0x0112] = 6
    turned[0x010F] = "CAMERA"
    whole = bound(
        picture(),
        picture("JPEG", exif=turned),
        picture(mode="RGBA", colour=(0, 0, 0, 0)),
        picture(mode="I;16", colour=128 * 256),
    )
    sizes = [(round(page.mediabox.width), round(page.mediabox.height)) for page in PdfReader(io.BytesIO(whole)).pages]
    assert sizes[:2] == [(842, 595), (595, 842)]
    assert [drawn(whole, page).getpixel((60, 300)) for page in (0, 2, 3)] == [(255, 0, 0), WHITE, (128, 128, 128)]
    assert (drawn(whole).getpixel((20, 300)), b"CAMERA" in whole) == (WHITE, False)
