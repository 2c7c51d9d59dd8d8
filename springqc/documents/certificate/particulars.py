"""Whom and what a certificate is for: the parties, the delivery, the part, its heats, and who inspected it."""

from collections.abc import Callable

from reports import Block, Fields
from springqc.base.certificate_types import SPECIFIC
from springqc.base.errors import clauses
from springqc.base.messages import Figure, Message
from springqc.base.mill import MillStatement
from springqc.base.tags import ENGLISH
from springqc.documents.certificate.naming import dotted, part_in_words
from springqc.documents.certificate.statement import Statement
from springqc.inspection.result import Inspection
from springqc.part import Part
from springqc.tolerances.standard import standard_of

_HEAT = Message("genuine.heat", "Heat number")


def opening(statement: Statement, result: Inspection, read_part: Callable[[], Part]) -> list[Block]:
    """Give the delivery, then the part, then each heat of which more is known than its number."""
    is_stated = any(heat.mill or heat.analysis for heat in statement.heats)
    heats = [_heat(heat) for heat in statement.heats] if is_stated else []
    of_the_part = [
        *_part(result),
        *_make(statement, result, read_part),
        (_HEAT, None if is_stated else statement.details.heat),
    ]
    return [Fields(_delivery(statement, result)), Fields(of_the_part), *heats]


def _delivery(statement: Statement, result: Inspection) -> list[tuple[str, object]]:
    details = statement.details
    address = (statement.address or "").splitlines()
    return [
        (Message("dossier.customer", "Customer"), ", ".join([details.customer, *address]) if details.customer else ""),
        (Message("field.supplier", "Supplier"), result.supplier),
        (Message("dossier.order", "Order"), details.order),
        (Message("genuine.delivery-note", "Delivery note"), details.delivery_note),
        (Message("genuine.quantity", "Quantity"), statement.quantity),
        (Message("verified.group", "Group"), statement.group),
        (Message("verified.concession", "Concession"), statement.concession),
        (Message("genuine.lot", "Lot"), result.lot),
        (Message("field.lot-size", "Lot size"), result.lot_size),
        *(_inspection(result) if statement.type in SPECIFIC else ()),
        (Message("genuine.issued-on", "Issued on"), statement.issued_on),
    ]


def _part(result: Inspection) -> list[tuple[str, object]]:
    return [
        (Message("genuine.part", "Part"), part_in_words(result)),
        (Message("field.description", "Description"), result.description),
        (Message("field.drawing", "Drawing"), result.drawing),
        (Message("field.customer-part", "Customer's part"), result.customer_part),
        (Message("field.material", "Material"), result.material),
        (Message("field.material-grade", "Material grade"), result.material_grade),
    ]


def _make(statement: Statement, result: Inspection, read_part: Callable[[], Part]) -> list[tuple[str, object]]:
    """Say how the spring is made and toleranced. The inspection has that in English, and the part file as messages."""
    spring = result.spring
    tolerances: str | None = result.standard
    if statement.language != ENGLISH:
        part = read_part()
        spring = _translatable(spring, part.describe())
        tolerances = _translatable(tolerances, standard_of(part).edition)
    is_in_a_note = any(note.code == "scope.agreed" for note in result.notes)
    return [
        (Message("field.spring", "Spring"), spring),
        (Message("field.tolerances", "Tolerances"), tolerances),
        (Message("field.agreed", "Agreed departure"), None if is_in_a_note else result.agreed),
    ]


def _translatable(stored: str | None, message: str) -> str | None:
    """Take the part's own message for a text that the inspection has stored, if both say the same."""
    return message if message == stored else stored


def _heat(heat: MillStatement) -> Fields:
    shares = [
        Message("paper.share", "{element}\u00a0{share}", element=element, share=Figure(share))
        for element, share in heat.analysis.items()
    ]
    return Fields(
        [
            (_HEAT, heat.name),
            (Message("field.mill", "Mill"), heat.mill),
            (Message("field.analysis", "Analysis as stated by the mill (%)"), dotted(*shares)),
        ]
    )


def _inspection(result: Inspection) -> list[tuple[str, object]]:
    """Say who inspected the lot, and when. Its history names who sorted or re-examined it."""
    return [
        (Message("field.submission", "Submission"), result.record and result.record.submission),
        (Message("field.inspected-by", "Inspected by"), ", ".join(result.inspected_by)),
        (Message("field.inspected-on", "Inspected on"), result.inspected_on),
    ]


def instruments(result: Inspection) -> list[Message]:
    if not result.instruments:
        return []
    described = clauses(item.describe() for item in result.instruments)
    return [Message("paper.instruments", "Instruments: {instruments}.", instruments=described)]
