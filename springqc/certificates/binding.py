"""Binding a dossier into one PDF: its cover, the pages of its papers, their bookmarks, and each certificate whole."""

import io
from collections.abc import Sequence
from typing import NamedTuple

from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject

from springqc.base.files import DOSSIER_MARK, File
from springqc.documents import attached
from springqc.documents.company import Company
from springqc.documents.dossier import CONTENTS, TITLE, Dossier, cover
from springqc.languages import Languages
from springqc.languages.printing import printed


class Bound(NamedTuple):
    #: With the page on which each paper begins.
    dossier: Dossier
    pdf: bytes


def bound(dossier: Dossier, certificates: Sequence[bytes], documents: Sequence[File], company: Company) -> Bound:
    """Make the PDF. The files come in the order in which the dossier lists them."""
    languages = Languages.named(dossier.language)
    originals = [File(x.file, data) for x, data in zip(dossier.certificates, certificates, strict=True)]
    writer = PdfWriter()
    pages_before = []
    for file in [*originals, *documents]:
        pages_before.append(len(writer.pages))
        attached.add_pages(writer, file)

    dossier, front = _with_its_cover(dossier, pages_before, company, languages)
    for position, page in enumerate(front.pages):
        writer.insert_page(page, position)
    _add_bookmarks(writer, dossier, languages)
    for file in originals:
        writer.add_attachment(file.name, file.data).subtype = NameObject("/application/pdf")
    title = f"{languages.beside(TITLE)} {dossier.delivery_note}"
    writer.add_metadata({"/Title": title, "/Author": company.name, "/Keywords": DOSSIER_MARK})
    writer.write(pdf := io.BytesIO())
    return Bound(dossier, pdf.getvalue())


def _with_its_cover(
    dossier: Dossier, pages_before: list[int], company: Company, languages: Languages
) -> tuple[Dossier, PdfReader]:
    """Number the papers' pages. The cover lists them, and its own length moves them, so a long one is made again."""
    length = 1
    while True:
        pages = (length + before + 1 for before in pages_before)
        certificates = [x.model_copy(update={"page": next(pages)}) for x in dossier.certificates]
        documents = [x.model_copy(update={"page": next(pages)}) for x in dossier.documents]
        numbered = dossier.model_copy(update={"certificates": certificates, "documents": documents})
        paper = printed(cover(numbered, company), languages)
        front = PdfReader(io.BytesIO(paper.pdf))
        if len(front.pages) <= length:
            return numbered.model_copy(update={"warnings": [*dossier.warnings, *paper.warnings]}), front
        length = len(front.pages)


def _add_bookmarks(writer: PdfWriter, dossier: Dossier, languages: Languages) -> None:
    writer.add_outline_item(title=languages.beside(CONTENTS), page_number=0)
    marks = [(x.heading, (x.concerns,), x.page) for x in dossier.certificates]
    enclosed = [(x.attachment.heading, tuple(x.concerns), x.page) for x in dossier.documents]
    for heading, concerns, page in [*marks, *enclosed]:
        title = f"{languages.beside(heading)} ({languages.each(concerns)[0]})"
        writer.add_outline_item(title=title, page_number=(page or 1) - 1)
    writer.page_mode = "/UseOutlines"
