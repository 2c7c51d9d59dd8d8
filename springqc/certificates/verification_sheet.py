"""What the command shows of a certificate that it has checked."""

from reports import Banner, Bullets, Document, Facts, Tone
from springqc.base.messages import Message
from springqc.certificates.verifying import Verification
from springqc.documents.certificate import Statement
from springqc.languages import Languages


def verification_sheet(found: Verification, languages: Languages) -> Document:
    """Word the checks for a terminal, where every text has one line."""
    word, tone = _outcome(found)
    checks = [line for check in found.checks for line in languages.each(check.detail)]
    facts = _facts(found.certificate) if found.certificate else []
    said = [(languages.beside(label), languages.beside(text)) for label, text in facts if text]
    return Document("", [Banner(languages.beside(word), tone), Bullets(checks), Facts(said)])


def _outcome(found: Verification) -> tuple[Message, Tone]:
    if found.valid and found.proven:
        return Message("verified.valid", "VALID"), "good"
    if found.valid:
        return Message("verified.unproven", "CONSISTENT, BUT ITS ORIGIN IS NOT PROVEN"), "open"
    if found.on_hold:
        return Message("verified.on-hold", "ON HOLD"), "bad"
    return Message("verified.not-valid", "NOT VALID"), "bad"


def _facts(said: Statement) -> list[tuple[Message, str | None]]:
    concession = said.concession and Message(
        "verified.not-conforming", "{reference}; the lot does not conform to the drawing", reference=said.concession
    )
    return [
        (Message("genuine.certificate", "Certificate"), said.title_in_words),
        (Message("verified.type", "Type in EN 10204"), None if said.concession else said.type),
        (Message("verified.issuer", "In the name of"), said.issuer),
        (Message("genuine.part", "Part"), said.part),
        (Message("genuine.lot", "Lot"), said.lot),
        (Message("genuine.quantity", "Quantity"), str(said.quantity)),
        (Message("verified.group", "Group"), said.group),
        (Message("verified.springs", "Springs"), ", ".join(said.springs)),
        (Message("verified.concession", "Concession"), concession),
        (Message("verified.witness", "Witness"), ", ".join(filter(None, (said.witness, said.witness_for)))),
        (Message("verified.digest", "Digest"), said.digest),
    ]
