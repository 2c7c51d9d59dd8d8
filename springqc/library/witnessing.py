"""All that a witness may see and do. Each function takes the witness's account, and knows only the offered lots."""

from dataclasses import dataclass, field
from typing import ClassVar

from springqc.base.errors import RefusedError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.base.results import Sentence, WithMessages
from springqc.certificates import dispatch, history
from springqc.documents.certificate.disclosures import for_a_witness
from springqc.inspection.result import Inspection
from springqc.records import accounts, attachments, stored
from springqc.records.accounts import Account
from springqc.records.attachments import Attached
from springqc.records.database import Database
from springqc.records.lots import offers, witnessing
from springqc.records.lots.life import Life
from springqc.records.lots.offers import Offer
from springqc.records.lots.states import State
from springqc.records.lots.steps import LotName, life_of
from springqc.records.lots.witnessing import NOT_OFFERED, Answer
from springqc.records.names import key
from springqc.records.stored import NotOnRecordError


class OfferedLot(WithMessages):
    """A lot as its witness sees it."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("obstacle",)

    #: The lot's number in the records, which stays when it is corrected or inspected again.
    id: int
    part: str
    lot: str
    state: State
    size: int
    good: int
    heat: str | None
    concession: str | None
    #: A confirmation names this as `seen`, and is refused if the lot has changed since.
    version: int
    offer: Offer
    #: Why it cannot be confirmed now.
    obstacle: Sentence | None


class OfferedPapers(OfferedLot):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("obstacle", "history")

    #: What its certificate will disclose of its life, and the results that came after a confirmation.
    history: list[Sentence]
    #: The documents for the customer.
    documents: list[Attached]


@dataclass(frozen=True)
class Credentials:
    """A witness's name, with their password or their API token."""

    name: str
    secret: str = field(repr=False)


def _listed(life: Life, offer: Offer) -> OfferedLot:
    return OfferedLot(
        id=life.row.id, part=life.row.part, lot=life.row.lot, state=life.state, size=life.size, good=life.good,
        heat=life.heat, concession=life.reference, version=offers.version(life.events), offer=offer,
        obstacle=witnessing.obstacle(life),
    )  # fmt: skip


def lots(database: Database, witness: Account) -> list[OfferedLot]:
    """List the offered lots, first those that wait for the witness."""
    with database.reading() as connection:
        found = [_listed(life, offer) for life, offer in witnessing.lots_of(connection, witness)]
    return sorted(found, key=lambda lot: lot.offer.standing in ("confirmed", "declined"))


def lot(database: Database, witness: Account, number: int) -> tuple[OfferedPapers, Inspection | None]:
    """Give an offered lot, and the inspection whose verdict stands, both as of one moment."""
    with database.reading() as connection:
        life, offer = witnessing.lot_of(connection, witness, number)
        further_results = [event.reason for event in life.events if event.kind == "further-result"]
        told = [*history.for_the_customer(life), *further_results]
        papers = OfferedPapers(**dict(_listed(life, offer)), history=told, documents=dispatch.documents_of(life))
        return papers, for_a_witness(stored.load(connection, life.standing.id)) if life.standing else None


def inspection(database: Database, witness: Account, number: int) -> Inspection:
    """Give the inspection of an offered lot, for its report."""
    offered, result = lot(database, witness, number)
    if result is None:
        raise NotOnRecordError(
            Message("witness.no-inspection", "lot {lot} has no inspection that stands; ask the works", lot=offered.lot)
        )
    return result


def document(database: Database, witness: Account, number: int, attachment: int) -> File:
    """Give one of an offered lot's documents for the customer."""
    with database.reading() as connection:
        life, _ = witnessing.lot_of(connection, witness, number)
        for found in dispatch.documents_of(life):
            if found.id == attachment:
                return attachments.file_of(connection, found)
    raise NotOnRecordError(Message("witness.no-document", "this lot has no such document; choose one from its list"))


def answer(database: Database, witness: Account, number: int, given: Answer) -> OfferedLot:
    """Confirm or decline an offered lot, and give it as it is afterwards."""
    witnessing.answer(database, witness, number, given)
    with database.reading() as connection:
        return _listed(*witnessing.lot_of(connection, witness, number))


def proven(database: Database, credentials: Credentials) -> Account:
    """Give the account of a witness whose own password or token this is."""
    with database.reading() as connection:
        account = witnessing.account_of(connection, credentials.name)
        holder = accounts.holder(connection, credentials.secret, "api")
    has_the_token = holder is not None and key(holder.name) == key(account.name)
    if has_the_token or accounts.password_fits(database, account.name, credentials.secret):
        return account
    raise RefusedError(
        Message(
            "witness.not-proven",
            "that is neither the password nor the token of {name}; only the witness can do this",
            name=account.name,
        )
    )


def answer_by_name(
    database: Database, which: LotName, credentials: Credentials, *, confirms: bool, remark: str | None
) -> OfferedLot:
    """Confirm or decline a lot as it is at this moment, for a witness who is at one of the works' computers."""
    witness = proven(database, credentials)
    with database.reading() as connection:
        try:
            life = life_of(connection, which)
        except NotOnRecordError as error:
            raise NotOnRecordError(NOT_OFFERED) from error
    return answer(database, witness, life.row.id, Answer(confirms, offers.version(life.events), remark))
