"""The lot acceptance report, and its short form for the terminal."""

from collections import defaultdict
from datetime import UTC, datetime

from reports import (
    Block,
    Charts,
    Document,
    Facts,
    Heading,
    Letterhead,
    Paragraph,
    Signatures,
)
from springqc.base.errors import InputError
from springqc.base.files import PathLike, write_whole
from springqc.base.messages import Message
from springqc.documents import charts, groups, nonconforming, particulars, questions, withdrawn
from springqc.documents.data_files import attachments
from springqc.documents.performance import performance
from springqc.documents.plan_table import plan_table
from springqc.documents.reading_tables import MOST_ROWS, readings_tables
from springqc.documents.removal import removal
from springqc.documents.results import results_table
from springqc.documents.verdict import banner
from springqc.documents.wording import decision_rule, drawing_facts, footer, local_time
from springqc.inspection.result import Inspection

_MOST_ON_A_SCREEN = 40
_BY_COMMAND = Message(
    "report.all-by-command",
    "For a recorded lot, export with --nonconforming writes them all to a file. --json and --pdf have them too.",
)
_ATTACHED = Message("report.all-attached", "All are listed in {file}, attached to this PDF.", file=nonconforming.FILE)


def _of_the_lot(result: Inspection) -> list[tuple[str, object]]:
    return [*particulars.lot_facts(result), *particulars.origin_facts(result), *particulars.form_facts(result)]


def summary(judged: Inspection) -> Document:
    """The verdict first, then why, then which springs to remove."""
    result = judged.as_drawn()
    blocks = [
        banner(result),
        *questions.open_questions(result.doubts),
        *removal(result, _MOST_ON_A_SCREEN, _BY_COMMAND),
        *questions.answered_briefly(result.doubts),
        *particulars.corrections(judged),
        *withdrawn.table(result),
        Heading(result.title),
        Facts([*_of_the_lot(result), ("Tolerances", result.standard)]),
        *plan_table(result),
        *results_table(result),
        *groups.matched_sets(result),
        *particulars.notes([*particulars.sources(result), *result.notes, decision_rule(result)]),
    ]
    return Document("", blocks)


def report(judged: Inspection) -> Document:
    result = judged.as_drawn()
    pictures = charts.of_a_lot(judged)
    charted: list[Block] = [Heading("Readings against the limits"), Charts(pictures)] if pictures else []
    letterhead, lacking = _letterhead()
    dated = [] if result.record else [("Checked on", local_time(datetime.now(UTC)))]
    hashes = [f"{name}: SHA-256 {sha256}" for name, sha256 in (result.record.files[:10] if result.record else ())]
    blocks: list[Block] = [
        banner(result),
        Facts([*drawing_facts(result), *_of_the_lot(result), *dated]),
        *questions.open_questions(result.doubts, options=False),
        *plan_table(result),
        *results_table(result),
        Paragraph(decision_rule(result), small=True),
        *questions.answered(result.doubts),
        *particulars.corrections(judged),
        *withdrawn.table(result),
        Signatures(["Inspector: name, signature, date", "Quality manager: name, signature, date"]),
        *removal(result, nonconforming.MOST_LISTED, _ATTACHED),
        *groups.matched_sets(result),
        *charted,
        *performance(result),
        *readings_tables(result, side_by_side=True),
        *particulars.notes(
            [*result.notes, *particulars.sources(result), *hashes, *_origins_of_the_limits(result), *lacking]
        ),
    ]
    subtitle = result.title + (f" · lot {result.lot}" if result.lot else "")
    attached = attachments(judged) if result.springs > MOST_ROWS else []
    if len(result.remove) > nonconforming.MOST_LISTED:
        attached.append(nonconforming.attachment(judged))
    return Document(
        "Lot acceptance report", blocks, subtitle, footer(f"Lot acceptance report {subtitle}", result.version),
        letterhead, attached,
    )  # fmt: skip


def _letterhead() -> tuple[Letterhead | None, list[Message]]:
    """Give the company's letterhead, and a note on what it lacks. Faulty settings never cost a lot its report."""
    from springqc.documents.company import company_if_set

    try:
        company = company_if_set()
    except InputError:
        return None, [Message("report.no-letterhead", "The company's details could not be read, and are left out.")]
    if company is None:
        return None, []
    try:
        return Letterhead(company.name, company.lines, company.logo_image()), []
    except InputError:
        note = Message("report.no-logo", "The company's logo could not be read, and is left out.")
        return Letterhead(company.name, company.lines), [note]


def _origins_of_the_limits(result: Inspection) -> list[str]:
    """Say where each limit comes from, in one note for each source."""
    by_source = defaultdict(list)
    for x in result.characteristics.values():
        by_source[x.source].append(x)
    notes = []
    for source, own in by_source.items():
        if len(own) == 1:
            notes.append(f"{own[0].name} ({source}): {own[0].formula}")
        else:
            notes.append(f"Limits from {source}: " + "; ".join(f"{x.name} ({x.formula})" for x in own))
    return notes


def write_report(result: Inspection, path: PathLike) -> None:
    """Write the lot acceptance report as a PDF, whole or not at all."""
    from springqc.languages.printing import in_english

    write_whole(path, in_english(report(result)))
