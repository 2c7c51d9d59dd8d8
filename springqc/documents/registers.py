"""The entries of customers and heats, and lists of attachments."""

from typing import Any

from reports import Block, Cell, Document, Facts, Heading, Paragraph, Table
from springqc.base.analysis import written
from springqc.documents.wording import local_time
from springqc.records.attachments import Attached
from springqc.records.customers import Customer, CustomerDetails
from springqc.records.entered_once import Change

_LABELS = {
    "name": "Name",
    "language": "Language",
    "address": "Address",
    "type": "Certificate type",
    "remark": "Standing remark",
    "annex": "Every reading",
    "mill": "Mill",
    "analysis": "Analysis",
}
_KILOBYTE = 2**10
_MEGABYTE = 2**20


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return written(value)
    if value is True:
        return "wanted"
    return ", ".join(value.splitlines()) if value else ""


def customers_sheet(customers: list[CustomerDetails]) -> Document:
    if not customers:
        return Document("", [Paragraph("No customer has been entered yet.")])
    fields = ("name", "language", "type", "annex", "address")
    rows = [[_shown(getattr(customer, field)) for field in fields] for customer in customers]
    return Document("", [Table([_LABELS[field] for field in fields], rows, "lllll")])


def customer_facts(customer: Customer) -> Facts:
    return Facts([(_LABELS[field], _shown(getattr(customer, field))) for field in CustomerDetails.model_fields])


def customer_sheet(customer: Customer) -> Document:
    return Document("", [customer_facts(customer), Heading("Changes"), changes_table(customer.changes)])


def changes_table(changes: list[Change]) -> Table:
    """List who changed what, and when. Of an analysis, only the figures that changed are shown."""
    rows = []
    for change in changes:
        for field, new in change.new.items():
            old = change.old[field]
            if isinstance(old, dict):
                same = old.items() & new.items()
                old = dict(item for item in old.items() if item not in same)
                new = dict(item for item in new.items() if item not in same)
            rows.append([local_time(change.at)[:16], change.by, _LABELS[field], _shown(old), _shown(new)])
    return Table(["When", "By", "What", "From", "To"], rows, "lllll")


def file_size(size: int) -> str:
    """Say how large a file is.

    >>> file_size(300), file_size(3_000_000)
    ('1 kB', '2.9 MB')
    """
    if size < _MEGABYTE:
        return f"{max(1, round(size / _KILOBYTE))} kB"
    return f"{size / _MEGABYTE:.1f} MB"


def _audience(document: Attached) -> str:
    if withdrawn := document.withdrawn:
        return f"withdrawn by {withdrawn.by}: {withdrawn.reason}"
    return "for the customer" if document.for_customer else "internal"


def attachments_table(documents: list[Attached]) -> Block:
    if not documents:
        return Paragraph("Nothing is attached.")
    rows: list[list[str | Cell]] = [
        [str(x.id), x.heading, _audience(x), x.name, str(x.pages), file_size(x.size), x.by, local_time(x.at)[:16]]
        for x in documents
    ]
    return Table(["Number", "Title", "Marked", "File", "Pages", "Size", "By", "When"], rows, "rlllrrll")
