"""The dossier of a delivery note."""

from typing import TYPE_CHECKING

from springqc.base.messages import Message
from springqc.certificates import dispatch, issuing
from springqc.documents.company import load_company
from springqc.documents.dossier import Dossier
from springqc.languages import Languages
from springqc.records import attachments
from springqc.records.database import Database
from springqc.records.names import named
from springqc.records.schema import certificates

if TYPE_CHECKING:
    from springqc.certificates.binding import Bound

_THE_NOTE = Message("what.delivery-note", "the delivery note")


def contents(database: Database, note: str, *, without_taken_back: bool = False) -> Dossier:
    """Say what the dossier would hold, or why there is none."""
    with database.reading() as connection:
        return dispatch.gathered(connection, named(note, _THE_NOTE), without_taken_back).dossier


def make(database: Database, note: str, *, language: str | None = None, without_taken_back: bool = False) -> "Bound":
    """Put a dossier together from the records as they stand. It is not stored, and changes nothing."""
    from springqc.certificates.binding import bound

    with database.reading() as connection:
        dossier, ids = dispatch.gathered(connection, named(note, _THE_NOTE), without_taken_back)
        issued = {x.id: x for x in issuing.issued(connection, certificates.c.id.in_(ids))}
        documents = [attachments.file_of(connection, x.attachment) for x in dossier.documents]
    dossier = dossier.model_copy(update={"language": Languages.named(language or dossier.language).code})
    return bound(dossier, [issued[number].pdf for number in ids], documents, load_company())
