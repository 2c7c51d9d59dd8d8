"""What a dossier holds, and its cover."""

from datetime import date
from typing import ClassVar

from pydantic import Field

from reports import Block, Document, Heading, Letterhead, Paragraph, Table
from springqc.base.messages import Message
from springqc.base.results import Result, Sentence, WithMessages
from springqc.documents.company import Company
from springqc.records.attachments import Attached

TITLE = Message("dossier.title", "Delivery dossier")
CONTENTS = Message("dossier.contents", "Contents")


class CarriedCertificate(Result):
    number: str
    revision: int
    part: str
    lot: str
    heat: str | None
    order: str | None
    quantity: int
    #: Its name among the dossier's own attachments.
    file: str
    #: Its first page in the dossier, once that is bound.
    page: int | None = None

    @property
    def heading(self) -> Message:
        if self.revision == 1:
            return Message("dossier.certificate", "Certificate {serial}", serial=self.number)
        return Message(
            "dossier.revised-certificate",
            "Certificate {serial}, revision {revision}",
            serial=self.number,
            revision=self.revision,
        )

    @property
    def concerns(self) -> Message:
        return of_lot(self.part, self.lot)


class Enclosure(WithMessages):
    """A document for the customer. It is in the dossier once, however many things it is attached to."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("concerns",)

    attachment: Attached
    concerns: list[Sentence]
    page: int | None = None


class Dossier(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("warnings",)

    delivery_note: str
    customer: str | None
    address: str | None
    #: That of the cover.
    language: str
    made_on: date
    certificates: list[CarriedCertificate]
    documents: list[Enclosure]
    #: The numbers of the certificates that were left out, since their springs were taken back.
    taken_back: list[str] = Field(default_factory=list)
    #: For whoever sends it. They are not printed.
    warnings: list[Sentence] = Field(default_factory=list)


def of_lot(part: str, lot: str) -> Message:
    return Message("dossier.of-lot", "{part}, lot {lot}", part=part, lot=lot)


def of_heat(heat: str) -> Message:
    return Message("dossier.of-heat", "Heat {heat}", heat=heat)


def of_part(part: str) -> Message:
    return Message("dossier.of-part", "Part {part}", part=part)


def of_test(part: str, test: str) -> Message:
    return Message("dossier.of-test", "{part}, test {test}", part=part, test=test)


def _listed(items: list[Message]) -> Message:
    return items[0] if len(items) == 1 else Message("list", "{items}", items=tuple(items))


def contents_table(dossier: Dossier) -> Table:
    """List what the dossier holds. The pages are known only once it is bound."""
    header = [
        Message("dossier.document", "Document"),
        Message("dossier.concerns", "Concerns"),
        Message("dossier.quantity", "Quantity"),
        Message("dossier.page", "Page"),
    ]
    rows = [[x.heading, x.concerns, str(x.quantity), str(x.page)] for x in dossier.certificates]
    rows += [[x.attachment.heading, _listed(x.concerns), "", str(x.page)] for x in dossier.documents]
    if dossier.certificates[0].page is None:
        return Table(header[:-1], [row[:-1] for row in rows], "llr")
    return Table(header, rows, "llrr")


def _parties(dossier: Dossier) -> Table:
    """Address the dispatch. A column that would be empty is left out."""
    orders = dict.fromkeys(x.order for x in dossier.certificates if x.order)
    columns = {
        Message("dossier.customer", "Customer"): "\n".join(filter(None, (dossier.customer, dossier.address))),
        Message("dossier.delivery-note", "Delivery note"): dossier.delivery_note,
        Message("dossier.order", "Order"): ", ".join(orders),
        Message("dossier.made-on", "Date"): Message("text.day", "{day}", day=dossier.made_on),
    }
    given = {label: text for label, text in columns.items() if text}
    return Table(list(given), [list(given.values())], "l" * len(given))


def cover(dossier: Dossier, company: Company) -> Document:
    """Lay out whose dispatch this is, and what follows."""
    blocks: list[Block] = [_parties(dossier), Heading(CONTENTS), contents_table(dossier)]
    if dossier.taken_back:
        left_out = Message(
            "dossier.taken-back",
            "The springs of these certificates were taken back, and are no part of this delivery: {serials}.",
            serials=tuple(dossier.taken_back),
        )
        blocks.append(Paragraph(left_out))
    originals = Message(
        "dossier.originals",
        "The certificates on the following pages are copies, which carry no digital signature. Each certificate is "
        "also attached to this PDF as it was issued. To verify one, save it from the attachments in your PDF viewer.",
    )
    blocks.append(Paragraph(originals, small=True))
    footer = Message("dossier.footer", "Dossier for delivery note {note}", note=dossier.delivery_note)
    letterhead = Letterhead(company.name, company.lines, company.logo_image())
    return Document(TITLE, blocks, footer=footer, letterhead=letterhead)
