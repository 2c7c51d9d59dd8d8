"""The tests that belong to no spring, as the screen, the report and the certificate show them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from reports import Block, Cell, Document, Heading, Paragraph, Table
from springqc.base.messages import Message
from springqc.documents.wording import named
from springqc.inspection.lab_results import LabResult, LabTest, Status

if TYPE_CHECKING:
    from springqc.records.lab_results import ListedResult, ResultEntered

STATUS: dict[Status | None, Cell] = {
    "pass": Cell("conforms", "good"),
    "fail": Cell("does not conform", "bad"),
    "missing": Cell("no result", "open"),
    "expired": Cell("expired", "open"),
    "unfitting": Cell("of another test", "open"),
    None: Cell("–"),
}


def tested(per: str | None, heat: str | None, lot: str | None = None) -> str:
    """Say what a result stands for."""
    if per == "heat":
        return f"heat {heat or '–'}"
    return f"lot {lot}" if per == "lot" and lot else per or ""


def tests_table(tests: Sequence[LabTest]) -> list[Block]:
    """Give a row for each result that an inspection rests on, and for each test that lacks one."""
    if not tests:
        return []
    rows: list[list[str | Cell]] = []
    for test in tests:
        head = [named(test.limit), tested(test.limit.per, test.heat), test.limit.stated()]
        entered = [[x.shown, x.report or "–", str(x.on)] for x in test.results] or [["–", "–", "–"]]
        rows += [[*head, *cells, str(test.valid_until or "–"), STATUS[test.status]] for cells in entered]
    header = ["Test", "Of", "Limits", "Result", "Report", "Day", "Valid until", "Verdict"]
    return [Heading("Tests of the lot, its heat and its type"), Table(header, rows, "llrrllll")]


def standing_of(result: "ListedResult") -> Cell:
    return Cell("voided", "open") if result.voided else STATUS[result.status]


def why_voided(result: LabResult) -> str:
    if result.voided is None:
        return ""
    return Message(
        "result.voided-by",
        "{by} voided result {number}: {reason}",
        by=result.voided.by,
        number=result.id or 0,
        reason=result.voided.reason,
    )


def _results_table(results: Sequence["ListedResult"]) -> list[Block]:
    rows: list[list[str | Cell]] = [
        [
            str(x.id), x.name, tested(x.per, x.heat, x.lot), x.shown, x.limits or "–", x.report or "–", str(x.on),
            str(x.until or "–"), standing_of(x),
        ]
        for x in results
    ]  # fmt: skip
    header = ["No.", "Test", "Of", "Result", "Limits", "Report", "Day", "Valid until", "Verdict"]
    return [Table(header, rows, "rllrrllll"), *(Paragraph(why_voided(x), small=True) for x in results if x.voided)]


def results_sheet(part: str, results: Sequence["ListedResult"]) -> Document:
    none = Paragraph(Message("result.none-on-record", "No such result is on record."))
    return Document("Results of tests", _results_table(results) if results else [none], part)


def entered_sheet(entered: "ResultEntered") -> Document:
    """Show a result that was entered or voided, and each lot that this has changed."""
    from springqc.documents.lots import state_cell

    blocks = _results_table([entered.result])
    if not entered.new:
        blocks.append(Paragraph(Message("result.known", "It was on record already, and nothing was changed.")))
    elif entered.lots:
        rows: list[list[str | Cell]] = [[x.lot, state_cell(x.state), x.reason] for x in entered.lots]
        blocks += [Heading("Lots that this has changed"), Table(["Lot", "State", "Why"], rows, "lll")]
    else:
        blocks.append(Paragraph(Message("result.no-lot-changed", "This has changed no lot that is on record.")))
    return Document("Result of a test", blocks, entered.result.part)
