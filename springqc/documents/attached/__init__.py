"""Other people's PDFs and pictures: whether they can be attached, and their pages for a dossier."""

import io

from pypdf import PdfReader, PdfWriter

from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message, Place
from springqc.documents.attached import pdfs, pictures
from springqc.records.attachments import MAX_ATTACHMENT_BYTES, Contents

PDF = "application/pdf"
#: By media type, the endings that a file of it may have. The first is the usual one.
SUFFIXES = {PDF: (".pdf",), "image/png": (".png",), "image/jpeg": (".jpg", ".jpeg")}
#: Readers look so far for the beginning of a PDF.
_HEAD_BYTES = 1024


def _media_type(file: File) -> str:
    if file.data.startswith(b"\x89PNG\r\n\x1a\n"):
        return "image/png"
    if file.data.startswith(b"\xff\xd8\xff"):
        return "image/jpeg"
    if b"%PDF-" in file.data[:_HEAD_BYTES] and not file.data.startswith(b"PK"):
        return PDF
    raise InputError(
        Message(
            "attachment.other-kind",
            "is neither a PDF nor a picture in PNG or JPEG, whatever its name says; save or print it as one of these",
            Place(file.name),
        )
    )


def contents_of(file: File) -> Contents:
    """Find out what a file is, by its bytes. One that could not be put into a dossier is refused."""
    if len(file.data) > MAX_ATTACHMENT_BYTES:
        raise InputError(
            Message(
                "attachment.too-large",
                "is larger than the limit of {megabytes} MB; scan it at a lower resolution, or split it",
                Place(file.name),
                megabytes=MAX_ATTACHMENT_BYTES // 2**20,
            )
        )
    media_type = _media_type(file)
    if media_type == PDF:
        return Contents(media_type, pdfs.checked_pages(file))
    pictures.upright(file)
    return Contents(media_type, 1)


def add_pages(writer: PdfWriter, file: File) -> None:
    """Add what a PDF or a picture shows, and nothing that could act."""
    data = file.data if _media_type(file) == PDF else pictures.on_a_page(file)
    pdfs.add_passive_pages(writer, PdfReader(io.BytesIO(data)))
