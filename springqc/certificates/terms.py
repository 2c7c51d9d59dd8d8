"""The type and the language of a certificate, and what else its customer's entry adds."""

from typing import NamedTuple

from sqlalchemy import Connection

from springqc.base.certificate_types import SPECIFIC, CertificateType
from springqc.base.errors import InputError
from springqc.base.messages import Action, Message
from springqc.documents.certificate import Details, Statement
from springqc.inspection.result import Inspection
from springqc.records import customers
from springqc.records.customers import CustomerDetails
from springqc.records.names import loose

_NAME_THE_WITNESS = Action(
    "action.name-witness", "give --witness and --witness-for", "fill in the witness and their organisation"
)
_CHOOSE_3_2 = Action("action.choose-type-3-2", "give --type 3.2", "choose the type 3.2")


class Terms(NamedTuple):
    """These are fields of the certificate's `Statement`."""

    type: CertificateType
    language: str
    witness: str | None
    witness_for: str | None
    address: str | None
    standing_remark: str | None
    every_reading: bool


def terms_for(connection: Connection, details: Details) -> Terms:
    """Take what was asked for, or else what the customer's entry says, or else the default."""
    entry = customers.find(connection, details.customer) or CustomerDetails(name="")
    type_ = details.type or entry.type or "3.1"
    wants_every_reading = entry.annex if details.annex is None else details.annex
    return Terms(
        type=type_,
        language=details.language or entry.language or "en",
        witness=details.witness,
        witness_for=details.witness_for,
        address=entry.address,
        standing_remark=entry.remark,
        every_reading=type_ != "2.1" and wants_every_reading,
    )


def check(terms: Terms, details: Details, issuer: str) -> None:
    """Refuse what the type cannot say, and a type that lacks what it must say."""
    if terms.type == "2.1" and details.annex:
        raise InputError(
            Message(
                "certify.annex-without-results",
                "a declaration of type 2.1 has no test results, so it cannot print the readings; leave out the annex, "
                "or choose another type",
            )
        )
    if terms.type == "3.2":
        _check_witness(details, issuer)
    elif details.witness or details.witness_for:
        raise InputError(
            Message(
                "certify.witness-unwanted",
                "only a certificate of type 3.2 has a witness, and this one is of type {type}; {remedy}, or leave out "
                "the witness",
                type=terms.type,
                remedy=_CHOOSE_3_2,
            )
        )


def _check_witness(details: Details, issuer: str) -> None:
    if not (details.witness and details.witness_for):
        fault = Message(
            "certify.witness-missing",
            "a certificate of type 3.2 needs its second validator; {remedy}",
            remedy=_NAME_THE_WITNESS,
        )
        if details.type is None:
            fault = Message(
                "certify.witness-wanted",
                "{customer} is entered with type 3.2, which needs a second validator; {remedy}",
                customer=details.customer or "",
                remedy=_NAME_THE_WITNESS,
            )
        raise InputError(fault)
    if loose(details.witness) == loose(details.approver):
        raise InputError(
            Message(
                "certify.witness-approves",
                "{name} cannot be both the approver and the witness; name the purchaser's or the authority's inspector",
                name=details.witness,
            )
        )
    if loose(details.witness_for) == loose(issuer):
        raise InputError(
            Message(
                "certify.witness-of-issuer",
                "the witness cannot act for {issuer}, which issues the certificate; name the purchaser or the "
                "authority",
                issuer=issuer,
            )
        )


def warnings_for(statement: Statement, result: Inspection) -> list[Message]:
    """Warn of an approver who also inspected, where the certificate calls the approver independent."""
    approver = statement.details.approver
    if statement.type not in SPECIFIC or loose(approver) not in map(loose, result.inspected_by):
        return []
    return [
        Message(
            "certify.inspected-and-approved",
            "{name} both inspected this lot and approved its certificate. A customer may ask for a second person.",
            name=approver,
        )
    ]
