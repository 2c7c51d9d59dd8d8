"""What each customer's papers need, entered once."""

from collections.abc import Mapping

from pydantic import Field
from sqlalchemy import Connection

from springqc.base.certificate_types import CertificateType
from springqc.base.errors import choices
from springqc.base.messages import Action, Message
from springqc.base.results import Result
from springqc.records import entered_once
from springqc.records.database import append, stamp
from springqc.records.entered_once import Change
from springqc.records.names import key, strict
from springqc.records.schema import customers
from springqc.records.stored import NotOnRecordError

_ENTER_IT = Action(
    "action.enter-customer", "enter it with its --language, --address or --type", "add it under Customers"
)


class CustomerDetails(Result):
    """What a customer's papers need. What is None is left to each certificate."""

    name: str
    #: A language, or a pair such as de+en.
    language: str | None = None
    #: It may have several lines.
    address: str | None = None
    type: CertificateType | None = None
    #: The standing remark, for each of the customer's certificates.
    remark: str | None = None
    #: Whether the customer wants every reading.
    annex: bool = False


class Customer(CustomerDetails):
    #: Oldest first.
    changes: list[Change] = Field(default_factory=list)


def find(connection: Connection, name: str | None) -> Customer | None:
    """Give a customer's entry, whatever the case, spaces and punctuation of the name."""
    rows = entered_once.revisions(connection, customers, name) if name else []
    if not rows:
        return None
    details = CustomerDetails.model_validate_json(rows[-1].details)
    return Customer(**dict(details), changes=entered_once.changes_in(rows))


def entry(connection: Connection, name: str) -> Customer:
    """Give the entry of a customer who must have one."""
    if found := find(connection, name):
        return found
    nearest = choices(name, [customer.name for customer in listed(connection)])
    raise NotOnRecordError(
        Message(
            "customer.unknown",
            'the customer "{name}" has no entry; {remedy}',
            name=name,
            remedy=nearest if nearest.code == "choice.nearest" else _ENTER_IT,
        )
    )


def listed(connection: Connection) -> list[CustomerDetails]:
    """List the customers by name."""
    found = [CustomerDetails.model_validate_json(x.details) for x in entered_once.latest_rows(connection, customers)]
    return sorted(found, key=lambda customer: key(customer.name))


def enter(connection: Connection, name: str, changes: Mapping[str, object], by: str, seen: int | None) -> Customer:
    """Add a revision with these fields changed, unless the entry says the same already."""
    rows = entered_once.revisions(connection, customers, name)
    entered_once.check_not_overtaken(rows, seen)
    name = entered_once.spelling_to_keep(rows, name)
    before = CustomerDetails.model_validate_json(rows[-1].details) if rows else CustomerDetails(name=name)
    after = before.model_copy(update=changes)
    if not rows or after != before:
        details = after.model_dump_json(ensure_ascii=True)
        append(connection, customers, name_strict=strict(name), details=details, who=by, at=stamp())
    return entry(connection, name)
