"""What each type of EN 10204 is called, what it declares, and who validates it."""

from reports import Block, Paragraph, Signatures
from springqc.base.certificate_types import SPECIFIC
from springqc.base.errors import count
from springqc.base.messages import Message, sentences
from springqc.documents.certificate.naming import part_in_words
from springqc.documents.certificate.statement import Statement
from springqc.inspection.result import Inspection

_CERTIFICATE = Message("title.certificate", "Inspection certificate")
_TITLES = {
    "2.1": Message("title.declaration", "Declaration of compliance with the order"),
    "2.2": Message("title.test-report", "Test report"),
    "3.1": _CERTIFICATE,
    "3.2": _CERTIFICATE,
}


def title(statement: Statement) -> Message:
    if statement.concession and statement.type == "2.1":
        return Message("title.conceded-declaration", "Declaration")
    return _TITLES[statement.type]


def subtitle(statement: Statement) -> Message:
    """Name the type. Every type of EN 10204 declares compliance, so a conceded lot's paper claims none."""
    if statement.concession:
        return Message("title.conceded", "Delivery under concession")
    return Message("title.type", "EN 10204, type {type}", type=statement.type)


def heading(statement: Statement) -> Message:
    if statement.concession:
        return Message("claim.on-concession", "Statement on the concession")
    return Message("claim.of-conformity", "Statement of conformity")


def claim(statement: Statement, result: Inspection) -> Message:
    bought = ""
    if result.supplier:
        bought = Message("claim.bought", "The springs were bought from {supplier}.", supplier=result.supplier)
    if statement.concession:
        return sentences(_conceded(statement, result), bought)
    if statement.type not in SPECIFIC:
        return sentences(_declared(statement, result), _on_its_results(statement), bought)
    good = result.lot_size - len(statement.removed)
    share = ""
    if statement.quantity == 1 < good:
        share = Message("claim.one-of", "It is one of the lot's {good} good springs.", good=good)
    elif statement.quantity < good:
        share = Message("claim.share", "They are a part of the lot's {good} good springs.", good=good)
    return sentences(_certified(statement, result), share, bought)


def _requirements(statement: Statement) -> Message:
    if order := statement.details.order:
        return Message("claim.drawing-and-order", "the requirements of the drawing and of order {order}", order=order)
    return Message("claim.drawing", "the requirements of the drawing")


def _complies(statement: Statement) -> Message:
    requirements = _requirements(statement)
    if statement.quantity == 1:
        return Message("claim.one-complies", "the 1 spring supplied complies with {what}", what=requirements)
    return Message(
        "claim.comply", "the {quantity} springs supplied comply with {what}", quantity=statement.quantity,
        what=requirements,
    )  # fmt: skip


def _certified(statement: Statement, result: Inspection) -> Message:
    part = part_in_words(result)
    complies = _complies(statement)
    if result.scheme.sorted:
        return Message(
            "claim.certified-after-sorting",
            "We certify that lot {lot} of {part} was inspected as stated above and is accepted after sorting, and that "
            "{complies}.",
            lot=statement.lot,
            part=part,
            complies=complies,
        )
    return Message(
        "claim.certified",
        "We certify that lot {lot} of {part} was inspected as stated above and is accepted, and that {complies}.",
        lot=statement.lot,
        part=part,
        complies=complies,
    )


def _declared(statement: Statement, result: Inspection) -> Message:
    return Message(
        "claim.declared",
        "For lot {lot} of {part}, we declare that {complies}.",
        lot=statement.lot,
        part=part_in_words(result),
        complies=_complies(statement),
    )


def _on_its_results(statement: Statement) -> str:
    if statement.type != "2.2":
        return ""
    return Message(
        "claim.non-specific",
        "The results above are given as those of non-specific inspection: the springs tested are not necessarily "
        "those supplied.",
    )


def _conceded(statement: Statement, result: Inspection) -> Message:
    part = part_in_words(result)
    state = Message(
        "claim.not-conforming", "Lot {lot} of {part} does not conform to the drawing.", lot=statement.lot, part=part
    )
    if statement.type in SPECIFIC:
        state = Message(
            "claim.inspected-not-conforming",
            "We state that lot {lot} of {part} was inspected as shown above, and does not conform to the drawing.",
            lot=statement.lot,
            part=part,
        )
    delivery = Message(
        "claim.conceded",
        "This delivery of {springs} is made under the customer's concession {reference}, with the deviations listed "
        "above. No conformity is claimed.",
        springs=count(statement.quantity, "spring"),
        reference=statement.concession or "",
    )
    return sentences(state, delivery, _on_its_results(statement))


def coverage(statement: Statement, result: Inspection) -> Message:
    """Say how far the results reach."""
    springs = count(result.springs, "spring")
    is_counted = result.conforming_quantity is not None or statement.concession or result.scheme.sorted
    if is_counted and result.springs >= result.lot_size:
        return Message("claim.covers-tested", "Each result covers the springs that were tested for it.")
    if is_counted or statement.type not in SPECIFIC:
        return Message("claim.covers", "The results cover only the {springs} inspected.", springs=springs)
    return Message(
        "claim.covers-sample",
        "The results cover only the {springs} inspected; the lot is accepted on that sample.",
        springs=springs,
    )


def validation(statement: Statement, result: Inspection) -> list[Block]:
    """Name those who validate it, and leave room for whoever has to sign by hand."""
    said = [_approved(statement, is_bought=bool(result.supplier))]
    lines = [Message("sign.signature", "Signature"), Message("sign.stamp", "Stamp")]
    if statement.signed:
        said.append(Message("sign.digital", "This certificate is signed digitally with the company's key."))
        lines = []
    if statement.witness:
        said.append(_witnessed(statement))
    if statement.confirmation:
        day = statement.confirmation.at.astimezone().date()
        said.append(
            Message("sign.confirmed", "They confirmed the inspection under their own account on {day}.", day=day)
        )
    elif statement.witness:
        lines.append(Message("sign.witness", "Signature of the witness"))
    paragraph = Paragraph(sentences(*said))
    return [paragraph, Signatures(lines)] if lines else [paragraph]


def _approved(statement: Statement, is_bought: bool) -> Message:
    name = ", ".join(filter(None, (statement.details.approver, statement.details.position)))
    if statement.type not in SPECIFIC and is_bought:
        return Message("sign.for-issuer", "Validated for the issuer by {by}.", by=name)
    if statement.type not in SPECIFIC:
        return Message("sign.for-maker", "Validated for the maker by {by}.", by=name)
    if is_bought:
        return Message(
            "sign.issuers-representative",
            "Approved by {by}, the issuer's authorised inspection representative, who is independent of production.",
            by=name,
        )
    return Message(
        "sign.makers-representative",
        "Approved by {by}, the maker's authorised inspection representative, who is independent of production.",
        by=name,
    )


def _witnessed(statement: Statement) -> Message:
    return Message(
        "sign.witnessed",
        "Also validated by {witness}, the inspection representative authorised by {organisation}.",
        witness=statement.witness or "",
        organisation=statement.witness_for or "",
    )
