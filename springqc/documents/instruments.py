"""The register of instruments, and one instrument's record."""

from reports import Block, Bullets, Cell, Document, Facts, Heading, Paragraph, Table, Tone
from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.documents.wording import local_time
from springqc.measurements.provenance import today
from springqc.records.instruments import Calibration, Registered
from springqc.records.studies import Filed


def standing(entry: Registered) -> Cell:
    last = entry.on(today())
    if entry.details.retired:
        return Cell("retired")
    if entry.trouble and entry.trouble.code != "calibration.due-soon":
        return Cell(entry.trouble, "bad")
    text = entry.trouble or f"calibrated until {last and last.due}"
    tone: Tone = "open" if entry.trouble else "good"
    if last is None or last.error_percent is None:
        return Cell(text, tone)
    text = Message("calibration.with-error", "{standing}, with an error of {error}", standing=text, error=_error(last))
    if standards := entry.errs_too_much_for(last):
        text = Message("calibration.errs", "{standing}, too much for {names}", standing=text, names=some(standards))
        tone = "open"
    return Cell(text, tone)


def _error(calibration: Calibration) -> str:
    return "" if calibration.error_percent is None else f"{figure(calibration.error_percent)} %"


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
            _error(x),
            str(x.due or ""),
            x.certificate or "",
            x.by,
        ]
        for x in reversed(entry.calibrations)
    ]
    rows += [[str(x.day), f"failure withdrawn: {x.reason}", "", "", "", x.by] for x in reversed(entry.withdrawn)]
    return Table(["Calibrated on", "Result", "Error", "Due", "Certificate", "Entered by"], rows, "llrlll")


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
