"""A part's recorded lots, and what its next one gets."""

from reports import Block, Cell, Document, Heading, Paragraph, Table
from sampling import State
from springqc.documents.plan_table import verdict_cell
from springqc.documents.wording import local_time
from springqc.records.history import History, Listed


def severities(lot: Listed) -> str:
    alike = set(lot.severity.values())
    return (
        alike.pop() if len(alike) == 1 else ", ".join(f"{name} {severity}" for name, severity in lot.severity.items())
    )


def why(state: State) -> str:
    score = f"; switching score {state.score}" + ", so it may be reduced by decision" * state.may_reduce
    spell = f"; {state.accepted_in_a_row} accepted in a row, {state.not_accepted} not accepted"
    return state.reason + {"normal": score, "tightened": spell}.get(state.severity, "")


def history_sheet(history: History) -> Document:
    rows: list[list[str | Cell]] = [
        [
            local_time(lot.at),
            lot.lot,
            str(lot.submission),
            lot.supplier or "",
            str(lot.lot_size),
            severities(lot),
            verdict_cell(lot.verdict),
            lot.voided or lot.by,
        ]
        for lot in history.lots
    ]
    header = ["When", "Lot", "No.", "Supplier", "Size", "Severity", "Verdict", "By, or why voided"]
    blocks: list[Block] = [Table(header, rows, "llrlrlll") if rows else Paragraph("No such lot is on record.")]
    if states := [
        [supplier, name, state.severity, why(state)]
        for supplier, found in history.switching.items()
        for name, state in found.items()
    ]:
        blocks += [Heading("The next lot"), Table(["Supplier", "Class", "Severity", "Why"], states, "llll")]
    return Document(history.part, blocks)
