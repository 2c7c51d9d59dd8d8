"""The inspection certificate, of type 3.1 in EN 10204."""

from reports import Attachment, Block, Bullets, Document, Facts, Heading, Letterhead, PageBreak, Paragraph, Signatures
from springqc.base.errors import count
from springqc.base.files import CERTIFICATE_MARK
from springqc.documents import groups, questions, report, results
from springqc.documents.certificate.statement import STATEMENT_FILE, Statement
from springqc.documents.company import Company
from springqc.documents.wording import decision_rule, drawing_facts, footer
from springqc.inspection.result import Inspection

#: The codes of the inspection's notes that its certificate carries.
DISCLOSED_TO_THE_CUSTOMER = frozenset({
    "scope.agreed", "sample.declared", "rate.from-two-forces", "reading.retaken", "reading.changed",
    "reading.retaken-at-rig", "reading.mended",
    "withdrawn.typed-over", "withdrawn.cleared", "withdrawn.retaken", "withdrawn.file-replaced",
    "withdrawn.file-removed", "withdrawn.mended", "withdrawn.discarded", "withdrawn.other",
})  # fmt: skip


def certificate(statement: Statement, judged: Inspection, data: list[Attachment], company: Company) -> Document:
    details, result = statement.details, judged.as_drawn()
    facts = [
        ("Customer", details.customer), ("Order", details.order), ("Delivery note", details.delivery_note),
        *drawing_facts(result), ("Heat number", details.heat), ("Quantity", statement.quantity),
        ("Group", statement.group), ("Concession", statement.concession),
        *results.lot_facts(result), ("Issued on", statement.issued_on),
    ]  # fmt: skip
    blocks: list[Block] = []
    if statement.correction:
        blocks.append(
            Paragraph(f"This replaces {statement.number} revision {statement.revision - 1}: {statement.correction}")
        )
    blocks += [Facts(facts), *results.plan_table(result), *results.results_table(result)]
    if statement.springs:
        listed = groups.narrowed(judged, statement.springs).as_drawn()
        blocks += groups.delivered(listed, statement.springs)
    else:
        listed = result
        blocks += groups.matched_sets(result)
    blocks += questions.answered([doubt for doubt in result.doubts if doubt.changed or doubt.against])
    blocks += results.corrections(judged, decisive=True)
    if statement.concession:
        blocks += results.deviations(listed)
    if statement.history:
        blocks += [Heading("History of the lot"), Bullets(statement.history)]
    if details.remark:
        blocks += [Heading("Remarks"), Paragraph(details.remark)]
    heading = "Statement on the concession" if statement.concession else "Statement of conformity"
    blocks += [Heading(heading), Paragraph(_claim(statement, result) + _left_out(statement))]
    approver = ", ".join(filter(None, (details.approver, details.position)))
    blocks += [
        Bullets(_small_print(statement, result, company), small=True),
        Paragraph(
            f"Approved by {approver}, the maker's authorised inspection representative, who is independent of "
            "production."
        ),
        Paragraph("This certificate is signed digitally with the company's key.")
        if statement.signed
        else Signatures(["Signature", "Stamp"]),
    ]
    if statement.every_reading:
        blocks += [PageBreak(), *report.readings_tables(listed)]
    blocks.append(Paragraph("— End of certificate —", small=True))
    own = Attachment(
        STATEMENT_FILE, "application/json", "The certificate's details", statement.model_dump_json().encode()
    )
    qr = "\n".join(filter(None, (statement.title, f"SHA-256 {statement.digest}", company.verify_url)))
    return Document(
        f"Inspection certificate {statement.title}",
        blocks,
        "Delivery under concession" if statement.concession else "EN 10204, type 3.1",
        footer(f"{company.name} · certificate {statement.title}"),
        Letterhead(company.name, company.lines, company.logo_image(), qr, "Number and digest"),
        [*data, own],
        CERTIFICATE_MARK,
        archival=True,
    )


def _small_print(statement: Statement, result: Inspection, company: Company) -> list[str]:
    covered = f"The results cover only the {count(result.springs, 'spring')} inspected"
    on_a_sample = result.conforming_quantity is None and not statement.concession and not result.scheme.sorted
    lines = [
        f"{covered}; the lot is accepted on that sample." if on_a_sample else f"{covered}.",
        decision_rule(result),
        *(f"Open reading of the standard: {reading}" for reading in result.open_readings),
        *(note for note in result.notes if note.code in DISCLOSED_TO_THE_CUSTOMER),
        *result.scheme.notes,
    ]
    if company.verify_url:
        lines.append(f"To check that this certificate is genuine and current, upload it at {company.verify_url}")
    lines.append(
        "The readings and the result are attached to this PDF, and the command “springqc verify” checks them. "
        f"Digest: {statement.digest}"
    )
    return list(dict.fromkeys(lines))


def _claim(statement: Statement, result: Inspection) -> str:
    lot, springs = f"lot {result.lot} of {result.title}", count(statement.quantity, "spring")
    if statement.concession:
        return (
            f"We state that {lot} was inspected as shown above, and does not conform to the drawing. This delivery of "
            f"{springs} is made under the customer's concession {statement.concession}, with the deviations listed "
            "above. No conformity is claimed."
        )
    order = f" and of order {statement.details.order}" if statement.details.order else ""
    share = f" They are a part of the lot's {result.lot_size - len(statement.removed)} good springs."
    return (
        f"We certify that {lot} was inspected as stated above and is "
        f"accepted{' after sorting' * bool(result.scheme.sorted)}"
        f", and that the {springs} supplied comply with the requirements of the drawing{order}."
    ) + share * (statement.quantity < result.lot_size - len(statement.removed))


def _left_out(statement: Statement) -> str:
    if not (removed := statement.removed):
        return ""
    if statement.springs:
        return f" Of the springs inspected, {len(removed)} did not conform, and this certificate lists none of those."
    them = "it" if len(removed) == 1 else "them"
    return (
        f" Of the springs inspected, {len(removed)} did not conform (no. {', '.join(removed)}); the quantity "
        f"leaves {them} out."
    )
