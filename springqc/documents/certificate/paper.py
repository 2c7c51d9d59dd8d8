"""A certificate as a document. It answers a customer's questions in their order: is this my order, does each
requirement conform, and who says so?
"""

from collections.abc import Callable

from reports import Attachment, Block, Bullets, Document, Heading, Letterhead, PageBreak, Paragraph
from springqc.base.certificate_types import SPECIFIC
from springqc.base.files import CERTIFICATE_MARK
from springqc.base.messages import Message, sentences
from springqc.documents import groups
from springqc.documents.certificate import claims, deviations, disclosures, particulars, plans, requirements, springs
from springqc.documents.certificate.annex import Annex, every_reading
from springqc.documents.certificate.statement import STATEMENT_FILE, Statement
from springqc.documents.company import Company
from springqc.documents.wording import footer
from springqc.inspection.result import Inspection
from springqc.languages import Languages
from springqc.part import Part


def certificate(
    statement: Statement, judged: Inspection, read_part: Callable[[], Part], data: list[Attachment], company: Company
) -> Document:
    """Lay a certificate out, in messages that are not translated yet. `data` are the readings and the result.

    `read_part` gives the part file. That takes a twentieth of the command's time, so it is called only where needed.
    """
    result = judged.as_drawn()
    listed = groups.narrowed(judged, statement.springs).as_drawn() if statement.springs else result
    shown = statement.for_the_customer()
    annex = Annex()
    blocks = [*_replacement(statement), *particulars.opening(shown, result, read_part)]
    if statement.type == "2.1":
        blocks += _without_results(statement, result, listed, annex)
    else:
        blocks += _results(statement, result, listed, annex)
    blocks += [Heading(claims.heading(statement)), Paragraph(claims.claim(statement, result), boxed=True)]
    blocks += _small_print(statement, result, read_part, company)
    if told := _history_and_remarks(shown, judged, annex):
        blocks += [*told, Heading(Message("paper.approval", "Approval"))]
    blocks += claims.validation(statement, result)
    if statement.every_reading:
        annex.add(Message("annex.every-reading", "Every reading"), *every_reading(listed, statement.removed))
        blocks.append(PageBreak())
    blocks += [*annex.blocks, Paragraph(Message("paper.end", "— End of certificate —"), small=True)]
    return _document(shown, blocks, [] if statement.type == "2.1" else data, company)


def _replacement(statement: Statement) -> list[Block]:
    if not statement.correction:
        return []
    replaces = Message(
        "paper.replaces",
        "This replaces {certificate} revision {revision}: {reason}",
        certificate=statement.number,
        revision=statement.revision - 1,
        reason=statement.correction,
    )
    return [Paragraph(replaces, boxed=True)]


def _results(statement: Statement, result: Inspection, listed: Inspection, annex: Annex) -> list[Block]:
    """Give the table and what explains it. Only specific inspection speaks of the lot's samples and instruments."""
    if statement.type in SPECIFIC:
        is_conceded = bool(statement.concession)
        removed = springs.removed(statement, annex, () if is_conceded else plans.counted_as_removed(result))
        covered = sentences(*springs.scope(statement, result), *removed)
        lines = [*plans.lines(result, is_conceded), *filter(None, [covered]), *particulars.instruments(result)]
    else:
        lines = springs.removed(statement, annex)
    blocks: list[Block] = [
        Heading(Message("paper.results", "Requirements and results")),
        requirements.table(result, statement.figures or []),
        Bullets(lines, small=True),
    ]
    if statement.springs:
        blocks += springs.delivered(listed, statement, annex)
    else:
        blocks += springs.matched_sets(result, set(statement.removed), annex)
    if statement.concession:
        blocks += deviations.in_full(result, listed, annex)
    return blocks


def _without_results(statement: Statement, result: Inspection, listed: Inspection, annex: Annex) -> list[Block]:
    blocks: list[Block] = [Bullets(springs.removed(statement.for_the_customer(), annex))]
    if statement.springs:
        blocks += springs.delivered(listed, statement, annex)
    if statement.concession:
        blocks += deviations.by_name(result, statement.figures or [])
    return blocks


def _history_and_remarks(statement: Statement, judged: Inspection, annex: Annex) -> list[Block]:
    blocks: list[Block] = []
    if history := disclosures.history(statement, judged, annex):
        blocks += [Heading(Message("paper.history", "History of the lot")), Bullets(history)]
    if remarks := dict.fromkeys(filter(None, (statement.details.remark, statement.standing_remark))):
        blocks += [Heading(Message("paper.remarks", "Remarks")), *map(Paragraph, remarks)]
    return blocks


def _small_print(
    statement: Statement, result: Inspection, read_part: Callable[[], Part], company: Company
) -> list[Block]:
    if statement.type == "2.1":
        lines = [note for note in result.notes if note.code == "scope.agreed"]
        checks = Message("paper.declaration-checked", "The command “springqc verify” checks this PDF.")
    else:
        lines = [claims.coverage(statement, result), *disclosures.terms(result, read_part)]
        checks = Message("paper.attached", "The readings are attached, and “springqc verify” checks them.")
    checks = sentences(checks, Message("paper.digest", "Digest: {digest}", digest=statement.digest))
    said = [sentences(*lines), checks]
    if url := company.verify_url:
        said.append(
            Message(
                "paper.upload", "To check that this certificate is genuine and current, upload it at {url}", url=url
            )
        )
    return [Paragraph(text, small=True) for text in said if text]


def _document(statement: Statement, blocks: list[Block], data: list[Attachment], company: Company) -> Document:
    # The number stands once, also in a pair of languages.
    number = Languages.named(statement.language).each(statement.title_in_words)[0]
    about = Message("paper.own-details", "The certificate's details")
    own = Attachment(STATEMENT_FILE, "application/json", about, statement.model_dump_json().encode())
    qr = "\n".join(filter(None, (statement.title, f"SHA-256 {statement.digest}", company.verify_url)))
    return Document(
        claims.title(statement),
        blocks,
        claims.subtitle(statement),
        footer(f"{company.name} · {number}"),
        Letterhead(company.name, company.lines, company.logo_image(), qr, "SHA-256"),
        [*data, own],
        CERTIFICATE_MARK,
        archival=True,
        number=number,
    )
