"""Attaching a document to a lot, a heat, a part or a test's result; and listing, fetching and withdrawing it."""

from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import NamedTuple

from sqlalchemy import Connection

from springqc.base.actions import YOUR_NAME
from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.base.mill import MillStatement
from springqc.records import attachments, heat_details, lab_results, parts
from springqc.records.attachments import Attached, Contents, Subject
from springqc.records.database import Database
from springqc.records.lots import heats, lot_rows
from springqc.records.lots.steps import signed
from springqc.records.names import named, optional

#: A file's name is cut to this, without its ending.
_LONGEST_NAME = 120


@dataclass(frozen=True)
class Target:
    """What a document belongs to: a part, a lot of a part, a heat, or the result of a test by its number."""

    part: str | None = None
    lot: str | None = None
    supplier: str | None = None
    heat: str | None = None
    test: int | None = None

    def __post_init__(self) -> None:
        given = [name for name in (self.part, self.heat, self.test) if name is not None]
        if len(given) != 1 or (self.lot is not None and self.part is None) or (self.supplier and self.lot is None):
            raise InputError(
                Message(
                    "attachment.no-target",
                    "a document belongs to one thing; name a part with its lot, a part alone, a heat or a result",
                )
            )

    def subject(self, connection: Connection) -> Subject:
        """Find it in the records. A heat needs no record, since its mill certificate comes before its lots."""
        if self.heat is not None:
            return Subject.heat(heats.one_heat(self.heat))
        if self.test is not None:
            lab_results.numbered(connection, self.test)
            return Subject.test(self.test)
        if self.lot is not None:
            return Subject.lot(lot_rows.named(connection, self.part or "", self.lot, self.supplier).id)
        return Subject.part(parts.latest(connection, self.part or "").number)


class Checked(NamedTuple):
    """A file that may go on record."""

    file: File
    contents: Contents
    title: str | None
    for_customer: bool

    def add_to(self, connection: Connection, subject: Subject, by: str) -> Attached:
        return attachments.add(
            connection, subject, self.file, self.contents, title=self.title, for_customer=self.for_customer, by=by
        )


def checked(file: File, title: str | None, *, for_customer: bool) -> Checked:
    """Check a file before the records are locked. It gets the ending of what it really is."""
    from springqc.documents import attached

    contents = attached.contents_of(file)
    name = PurePosixPath("".join(filter(str.isprintable, file.name)))
    suffixes = attached.SUFFIXES[contents.media_type]
    if name.suffix.lower() in suffixes:
        own_name = name.stem[:_LONGEST_NAME] + name.suffix.lower()
    else:
        own_name = name.name[:_LONGEST_NAME] + suffixes[0]
    return Checked(File(own_name, file.data), contents, title, for_customer)


def attach(
    database: Database, target: Target, file: File, by: str, *, title: str | None = None,
    for_customer: bool | None = None,
) -> Attached:  # fmt: skip
    """Put a PDF or a picture on record. Unless it is said, only a heat's is for the customer."""
    by = named(by, YOUR_NAME)
    is_of_a_heat = target.heat is not None
    if for_customer is None:
        for_customer = is_of_a_heat
    document = checked(file, optional(title, Message("what.title", "the title")), for_customer=for_customer)
    if document.title is None and not (is_of_a_heat and for_customer):
        document = document._replace(title=PurePosixPath(document.file.name).stem)
    with database.writing() as connection:
        subject = target.subject(connection)
        if target.heat is not None and not heat_details.find(connection, target.heat):
            heat_details.enter(connection, MillStatement(name=heats.one_heat(target.heat)), by, None)
        return document.add_to(connection, subject, by)


def listed(database: Database, target: Target) -> list[Attached]:
    """List the documents of one thing, oldest first, with those that were withdrawn."""
    with database.reading() as connection:
        return attachments.of(connection, target.subject(connection))


def numbered(database: Database, number: int) -> Attached:
    with database.reading() as connection:
        return attachments.numbered(connection, number)


def fetched(database: Database, number: int) -> File:
    """Give a document byte for byte as it was attached, even if it was withdrawn."""
    with database.reading() as connection:
        return attachments.file_of(connection, attachments.numbered(connection, number))


def withdraw(database: Database, number: int, by: str, reason: str) -> Attached:
    by, reason = signed(by, reason)
    with database.writing() as connection:
        return attachments.withdraw(connection, number, by, reason)
