"""The register of instruments, and one instrument's record."""

from reports import Block, Bullets, Cell, Document, Facts, Heading, Paragraph, Table
from springqc.base.rounding import figure
from springqc.documents.wording import local_time
from springqc.measurements.provenance import today
from springqc.records.instruments import Registered
from springqc.records.studies import Filed


def standing(entry: Registered) -> Cell:
    last = entry.on(today())
    if entry.details.retired:
        return Cell("retired")
    if entry.trouble:
        return Cell(entry.trouble, "open" if entry.trouble.code == "calibration.due-soon" else "bad")
    return Cell(f"calibrated until {last and last.due}", "good")


def resolution(entry: Registered) -> str:
    return f"{figure(entry.details.resolution)} {entry.details.unit}" if entry.details.resolution else ""


def register_sheet(entries: list[Registered]) -> Document:
    rows: list[list[str | Cell]] = [
        [x.details.id, x.details.description, x.details.span, resolution(x), standing(x)] for x in entries
    ]
    table = Table(["Instrument", "Description", "Range", "Resolution", "Standing"], rows, "lllll")
    return Document("", [table if rows else Paragraph("The register has no instrument yet.")])


def calibration_table(entry: Registered) -> Table:
    rows: list[list[str | Cell]] = [
        [
            str(x.day),
            Cell("passed", "good") if x.passed else Cell("failed", "bad"),
            str(x.due or ""),
            x.certificate or "",
            x.by,
        ]
        for x in reversed(entry.calibrations)
    ]
    rows += [[str(x.day), f"failure withdrawn: {x.reason}", "", "", x.by] for x in reversed(entry.withdrawn)]
    return Table(["Calibrated on", "Result", "Due", "Certificate", "Entered by"], rows, "lllll")


def instrument_sheet(entry: Registered, studies: list[Filed]) -> Document:
    details = entry.details
    facts = [("Description", details.description), ("Range", details.span), ("Resolution", resolution(entry))]
    blocks: list[Block] = [Facts([*facts, ("Standing", standing(entry).text)])]
    if entry.calibrations or entry.withdrawn:
        blocks.append(calibration_table(entry))
    if entry.in_doubt:
        blocks.append(Paragraph(f'springqc find "{details.id}" lists the lots that its failure puts in doubt.'))
    if studies:
        blocks += [Heading("Studies"), Bullets([f"{local_time(x.at)[:10]}: {x.study.conclusion}" for x in studies])]
    return Document(details.id, blocks)


def about(filed: Filed) -> list[tuple[str, object]]:
    return [("Instrument", filed.instrument), ("Filed by", filed.by), ("Filed on", local_time(filed.at))]
