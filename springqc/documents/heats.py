"""The lots and deliveries of a heat."""

from reports import Banner, Block, Cell, Document, Facts, Heading, Paragraph, Table
from springqc.base.analysis import written
from springqc.documents.lots import state_cell
from springqc.documents.registers import attachments_table, changes_table
from springqc.documents.wording import local_time
from springqc.records.lots.heats import Heat
from springqc.records.lots.model import LotRecord


def heat_sheet(found: Heat) -> Document:
    """Lay out whether a heat is on hold, what its mill states, and where its springs are."""
    blocks: list[Block] = []
    if hold := found.hold:
        lines = [f"{hold.reason} ({hold.by}, {local_time(hold.at)[:16]})", "Each new lot of it is held too."]
        blocks.append(Banner(f"HEAT {found.heat} ON HOLD", "bad", lines))
    else:
        blocks.append(Paragraph(f"The heat {found.heat} is not on hold."))
    if details := found.details:
        blocks.append(Facts([("Mill", details.mill), ("Analysis", written(details.analysis))]))
    blocks += [Paragraph(warning) for warning in found.warnings]
    blocks += _tables(found.lots) or [Paragraph("No lot of this heat is on record.")]
    if found.former_lots:
        blocks += [Heading("Lots that had this heat until they were voided or amended"), *_tables(found.former_lots)]
    if found.attachments:
        blocks += [Heading("Attachments"), attachments_table(found.attachments)]
    if details:
        blocks += [Heading("Changes"), changes_table(details.changes)]
    return Document("", blocks)


def _tables(lots: list[LotRecord]) -> list[Block]:
    if not lots:
        return []
    rows: list[list[str | Cell]] = [
        [x.part, x.lot, x.supplier or "", ", ".join(x.heats), state_cell(x.state), str(len(x.holds)), str(x.size)]
        for x in lots
    ]
    tables: list[Block] = [Table(["Part", "Lot", "Supplier", "Heats", "State", "Holds", "Size"], rows, "lllllrr")]
    deliveries: list[list[str | Cell]] = [
        [lot.lot, x.certificate, x.issued_on, str(x.quantity), x.delivery_note or "", x.customer or "", x.standing]
        for lot in lots
        for x in lot.deliveries
    ]
    if deliveries:
        header = ["Lot", "Certificate", "Issued", "Quantity", "Delivery note", "Customer", "Standing"]
        tables.append(Table(header, deliveries, "lllrlll"))
    return tables
