"""Entering what a customer's papers need."""

from dataclasses import dataclass
from typing import get_args

from springqc.base.actions import YOUR_NAME
from springqc.base.certificate_types import CertificateType
from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.languages import Languages
from springqc.records import customers
from springqc.records.customers import Customer, CustomerDetails
from springqc.records.database import Database
from springqc.records.names import named

#: As long as the company's own address may be.
_LONGEST_ADDRESS = 500
_MOST_ADDRESS_LINES = 8
#: About half a page.
_LONGEST_REMARK = 2000


@dataclass(frozen=True, kw_only=True)
class CustomerChanges:
    """What is None stays as it is, and an empty text takes a detail away."""

    language: str | None = None
    address: str | None = None
    type: str | None = None
    remark: str | None = None
    annex: bool | None = None


def listed(database: Database) -> list[CustomerDetails]:
    with database.reading() as connection:
        return customers.listed(connection)


def entry(database: Database, name: str) -> Customer:
    with database.reading() as connection:
        return customers.entry(connection, name)


def enter(database: Database, name: str, changes: CustomerChanges, by: str, seen: int | None = None) -> Customer:
    """Add a customer, or change some details of one. `seen` is the number of revisions that a form has shown."""
    name = named(name, Message("what.customer-name", "the customer's name"))
    by = named(by, YOUR_NAME)
    checked = _checked(changes)
    with database.writing() as connection:
        return customers.enter(connection, name, checked, by, seen)


def _checked(changes: CustomerChanges) -> dict[str, object]:
    checked: dict[str, object] = {}
    if changes.language is not None:
        checked["language"] = Languages.named(changes.language).code if changes.language.strip() else None
    if changes.address is not None:
        checked["address"] = _address(changes.address)
    if changes.type is not None:
        checked["type"] = _type(str(changes.type))
    if changes.remark is not None:
        checked["remark"] = _lines(changes.remark, Message("what.standing-remark", "the remark"), _LONGEST_REMARK)
    if changes.annex is not None:
        checked["annex"] = bool(changes.annex)
    return checked


def _lines(text: str, what: Message, longest: int) -> str | None:
    """Tidy a text that may have several lines."""
    if not text.strip():
        return None
    named(text, what, longest)
    return "\n".join(" ".join(line.split()) for line in text.splitlines() if line.strip())


def _address(text: str) -> str | None:
    address = _lines(text, Message("what.address", "the address"), _LONGEST_ADDRESS)
    if address and len(address.splitlines()) > _MOST_ADDRESS_LINES:
        raise InputError(
            Message(
                "customer.long-address",
                "the address has more than {most} lines; put some of them together",
                most=_MOST_ADDRESS_LINES,
            )
        )
    return address


def _type(text: str) -> str | None:
    wanted = text.strip().replace(",", ".")
    if wanted and wanted not in get_args(CertificateType):
        raise InputError(
            Message(
                "customer.no-type",
                '"{text}" is not a type of certificate; use one of {types}',
                text=text,
                types=get_args(CertificateType),
            )
        )
    return wanted or None
