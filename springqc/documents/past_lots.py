"""What an import of past lots says: its counts, and the lots that deserve a look."""

from collections import Counter

from reports import Banner, Block, Bullets, Cell, Document, Facts, Heading, Paragraph, Table
from springqc.base.errors import count
from springqc.documents.plan_table import verdict_cell
from springqc.inspection.verdict_line import VERDICTS
from springqc.records.imported import Imported, ImportedLot

#: So many lots are listed. Those whose verdict differs from the register's are all listed beside them.
_LISTED = 50


def import_sheet(done: Imported) -> Document:
    verdicts = Counter(lot.verdict for lot in done.lots)
    days = [lot.inspected_on for lot in done.lots]
    facts: list[tuple[str, object]] = [(VERDICTS[name][0].capitalize(), number) for name, number in verdicts.items()]
    facts.append(("On record already", done.unchanged or None))
    facts.append(("Measured", f"{min(days)} to {max(days)}" if days else None))
    blocks: list[Block] = [_banner(done), Facts(facts)]
    if differing := [lot for lot in done.lots if lot.register_says]:
        rows: list[list[str | Cell]] = [
            [*_named(lot), lot.register_says or "", verdict_cell(lot.verdict)] for lot in differing
        ]
        header = ["Part", "Lot", "Measured on", "The register says", "Our verdict"]
        blocks += [Heading("The register has another verdict"), Table(header, rows, "lllll")]
    if done.lots:
        blocks += [Heading("New lots"), *_lots(done.lots)]
    if done.notes:
        blocks.append(Bullets(done.notes, small=True))
    return Document("", blocks)


def _banner(done: Imported) -> Banner:
    lots = count(done.added, "lot").upper()
    if done.doubts:
        return Banner("NOTHING ADDED YET", "open", ["The import waits for an answer.", *done.warnings])
    if done.dry_run:
        return Banner(f"{lots} WOULD BE ADDED", "open", ["This is a preview, and nothing was stored.", *done.warnings])
    return Banner(f"{lots} ADDED", "good", done.warnings)


def _named(lot: ImportedLot) -> list[str]:
    return [lot.part, lot.lot, str(lot.inspected_on)]


def _lots(lots: list[ImportedLot]) -> list[Block]:
    """List the lots, with those first that are not accepted."""
    shown = sorted(lots, key=lambda lot: ("incomplete", "reject", "accept").index(lot.verdict))[:_LISTED]
    rows = [[*_named(lot), verdict_cell(lot.verdict), "" if lot.verdict == "accept" else lot.reason] for lot in shown]
    table = Table(["Part", "Lot", "Measured on", "Verdict", "Why"], rows, "lllll")
    if len(lots) == len(shown):
        return [table]
    return [table, Paragraph(f"This list leaves out {count(len(lots) - len(shown), 'lot')}.", small=True)]


def own_questions(done: Imported) -> list[ImportedLot]:
    """Choose the lots whose own questions are shown. None is while the register has questions for many lots."""
    if any(doubt.kind != "register" for doubt in done.doubts):
        return []
    return [lot for lot in done.lots if lot.doubts and lot.verdict != "reject"][:_LISTED]
