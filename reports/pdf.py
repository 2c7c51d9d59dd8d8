"""A document as a PDF."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from reports.canvas import Canvas
from reports.layout import LOGO, pages_of
from reports.model import Document
from reports.stamp import stamp

#: In mm. The stamp lies above the text, clear of the QR code, and within what an office printer reaches.
_STAMP_MARGIN = 42
_STAMP_TOP = 6


class Rendered(NamedTuple):
    pdf: bytes
    #: The characters that no font has. Each is printed as its Unicode number.
    unprintable: list[str]


def to_pdf(document: Document) -> bytes:
    return rendered(document).pdf


def rendered(document: Document) -> Rendered:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        canvas = Canvas(Path(folder), document.archival, document.font_folders, document.language)
        pdf = canvas.pdf
        title = " ".join(filter(None, (document.title, document.number, document.subtitle)))
        pdf.set_title("".join(filter(str.isprintable, title)))
        if document.keywords:
            pdf.set_keywords(document.keywords)
        for number, page in enumerate(pages_of(canvas, document)):
            pdf.add_page()
            if number == 0 and document.letterhead and document.letterhead.logo:
                canvas.picture(document.letterhead.logo, *LOGO)
            for shape in page:
                canvas.draw(shape)
            stamp(canvas, document.stamp, _STAMP_MARGIN, _STAMP_TOP)
        for item in document.attachments:
            pdf.embed_file(
                bytes=item.data,
                basename=item.name,
                mime_type=item.media_type,
                modification_date=pdf.creation_date,
                associated_file_relationship="Data",
                desc=item.description,
                compress=True,
            )
        canvas.fonts.prepare_for_embedding()
        # Where a stream's last byte is CR, PDF/A validators take it and the LF after it for one line end, and find the
        # stream too short. A CR ends the line just as well, and moves no offset.
        data = bytes(pdf.output()).replace(b"\r\nendstream\nendobj\n", b"\r\rendstream\nendobj\n")
        return Rendered(data, canvas.fonts.lacking)
