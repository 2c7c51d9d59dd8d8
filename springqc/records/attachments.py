"""The documents of lots, heats, parts and test results. One that is withdrawn stays on record."""

import hashlib
from datetime import datetime
from typing import Literal, NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError
from springqc.base.files import File
from springqc.base.messages import Message, Place
from springqc.base.results import Result
from springqc.records.database import RecordsError, append, stamp
from springqc.records.names import key, strict
from springqc.records.schema import attachment_withdrawals, attachments, files
from springqc.records.stored import NotOnRecordError, Row, keep_file

Kind = Literal["lot", "heat", "part", "test"]
#: Enough for a long scan in colour, and still small enough to be sent by mail.
MAX_ATTACHMENT_BYTES = 20 * 2**20
MILL_CERTIFICATE = Message("dossier.mill-certificate", "Mill certificate")

_WITHDRAWN = attachment_withdrawals.c
_ALL = (
    sa.select(attachments, _WITHDRAWN.reason, _WITHDRAWN.who.label("withdrawer"), _WITHDRAWN.at.label("withdrawn_at"))
    .outerjoin(attachment_withdrawals)
    .order_by(attachments.c.id)
)


class Subject(NamedTuple):
    """What a document is attached to."""

    kind: Kind
    key: str

    @classmethod
    def lot(cls, number: int) -> "Subject":
        return cls("lot", str(number))

    @classmethod
    def heat(cls, heat: str) -> "Subject":
        return cls("heat", strict(heat))

    @classmethod
    def part(cls, number: str) -> "Subject":
        return cls("part", key(number))

    @classmethod
    def test(cls, number: int) -> "Subject":
        return cls("test", str(number))


class Contents(NamedTuple):
    """What a file was found to be."""

    media_type: str
    pages: int


class AttachmentWithdrawal(Result):
    reason: str
    by: str
    at: datetime


class Attached(Result):
    """A document on record, without its bytes."""

    id: int
    kind: Kind
    #: A heat's mill certificate may have none, and is then called that in the customer's language.
    title: str | None
    #: The name of its file.
    name: str
    media_type: str
    #: In bytes.
    size: int
    pages: int
    sha256: str
    #: False for an internal one, which enters no dossier.
    for_customer: bool
    by: str
    at: datetime
    withdrawn: AttachmentWithdrawal | None = None

    @property
    def heading(self) -> str:
        return self.title or MILL_CERTIFICATE


def _attached(row: Row) -> Attached:
    withdrawn = AttachmentWithdrawal(reason=row.reason, by=row.withdrawer, at=row.withdrawn_at) if row.reason else None
    return Attached(**row._asdict(), by=row.who, withdrawn=withdrawn)


def of(connection: Connection, subject: Subject) -> list[Attached]:
    """List a subject's documents, oldest first, with those that were withdrawn."""
    query = _ALL.where(attachments.c.kind == subject.kind, attachments.c.subject == subject.key)
    return [_attached(row) for row in connection.execute(query)]


def for_the_customer(connection: Connection, subject: Subject) -> list[Attached]:
    """List those of a subject's documents that a customer gets."""
    return [document for document in of(connection, subject) if document.for_customer and not document.withdrawn]


def numbered(connection: Connection, number: int) -> Attached:
    row = connection.execute(_ALL.where(attachments.c.id == number)).first() if 0 < number < 2**31 else None
    if row is None:
        raise NotOnRecordError(
            Message("attachment.unknown", "no attachment has the number {number}; check it", number=number)
        )
    return _attached(row)


def file_of(connection: Connection, document: Attached) -> File:
    """Give a document's file, if it is still the one that was attached."""
    data = connection.scalar(sa.select(files.c.data).where(files.c.sha256 == document.sha256)) or b""
    if hashlib.sha256(data).hexdigest() != document.sha256:
        raise RecordsError(
            Message(
                "attachment.changed",
                "is no longer the file that was attached, so the records are damaged; restore a backup",
                Place(document.name),
            )
        )
    return File(document.name, data)


def add(
    connection: Connection, subject: Subject, file: File, contents: Contents, *, title: str | None, for_customer: bool,
    by: str,
) -> Attached:  # fmt: skip
    """Store a file that was checked. Attached again in the same way, it is the one that is on record."""
    same = next((x for x in of(connection, subject) if x.sha256 == file.digest and not x.withdrawn), None)
    if same and (same.title, same.for_customer) == (title, for_customer):
        return same
    if same:
        raise RefusedError(
            Message(
                "attachment.there-already",
                'is attached already, as number {number}, "{title}"; to give it another title or to change who may '
                "see it, withdraw that one first",
                Place(file.name),
                number=same.id,
                title=same.heading,
            )
        )
    keep_file(connection, file)
    number = append(
        connection, attachments, kind=subject.kind, subject=subject.key, name=file.name, title=title,
        sha256=file.digest, size=len(file.data), for_customer=for_customer, who=by, at=stamp(), **contents._asdict(),
    )  # fmt: skip
    return numbered(connection, number)


def withdraw(connection: Connection, number: int, by: str, reason: str) -> Attached:
    """Take a document out of every later dossier."""
    if earlier := numbered(connection, number).withdrawn:
        raise RefusedError(
            Message(
                "attachment.withdrawn-already",
                "attachment {number} was withdrawn already, by {by}. Nothing was changed",
                number=number,
                by=earlier.by,
            )
        )
    connection.execute(attachment_withdrawals.insert().values(attachment=number, reason=reason, who=by, at=stamp()))
    return numbered(connection, number)
