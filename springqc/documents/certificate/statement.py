"""What a certificate states, as facts. They are stored with it, and attached to its PDF."""

import hashlib
from datetime import date, datetime
from typing import Annotated, ClassVar, Self

from pydantic import AfterValidator, BeforeValidator, Field

from springqc.base.certificate_types import CertificateType
from springqc.base.config import Name, Section, Text
from springqc.base.messages import Message
from springqc.base.mill import MillStatement
from springqc.base.results import Result, Sentence, WithMessages
from springqc.documents.certificate.figures import Figures
from springqc.inspection.result import Inspection
from springqc.languages import Languages

STATEMENT_FILE = "certificate.json"
#: A certificate has the lowest format whose first release judges it rightly. Format 2 is for a part of a lot, a sorting
#: or a concession. Format 3 is for another type than 3.1, named springs, and what a part could not ask for before.
FORMAT = 3

#: The details that a statement keeps beside `details`, where an earlier release would take a new key for damage.
KEPT_APART = ("type", "language", "witness", "witness_for")
#: The lines of a history that tell the customer to do something with springs which have arrived.
_TO_ACT_ON = ("past.left-before-failure", "past.spring-left-before-failure", "past.other-group")


def _is_none(value: object) -> bool:
    return value is None


def _as_type(value: object) -> str:
    return str(value).strip().replace(",", ".")


def _as_language(text: str) -> str:
    return Languages.named(text).code


class Details(Section):
    """What the issuer adds to the record. What is not given is left out."""

    approver: Name
    position: Name | None = None
    customer: Name | None = None
    order: Name | None = None
    delivery_note: Name | None = None
    heat: Name | None = None
    remark: Annotated[Text, Field(max_length=20000)] | None = None
    #: Whether to print every reading. Without it, the customer's entry decides.
    annex: bool | None = None
    #: Without these two, the customer's entry decides. Without that, it is of type 3.1 and in English.
    type: Annotated[CertificateType, BeforeValidator(_as_type)] | None = Field(None, exclude_if=_is_none)
    language: Annotated[Name, AfterValidator(_as_language)] | None = Field(None, exclude_if=_is_none)
    #: The second validator of type 3.2, and the purchaser or the authority for whom they act.
    witness: Name | None = Field(None, exclude_if=_is_none)
    witness_for: Name | None = Field(None, exclude_if=_is_none)

    def as_stated(self) -> "Details":
        """Give the details without those that a statement keeps apart."""
        return self.model_copy(update=dict.fromkeys(KEPT_APART) | {"annex": bool(self.annex)})


class Confirmation(Result):
    """That a witness has confirmed the inspection under their own account."""

    by: str
    organisation: str
    at: datetime


class Statement(WithMessages):
    """The certificate's own facts. It is attached to the PDF, beside the result and the readings."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("correction", "history")

    format: int = 1
    number: str
    revision: int
    #: Why this revision replaces the one before it.
    correction: Sentence | None = None
    issued_on: date
    issuer: str
    part: str
    lot: str
    quantity: int
    details: Details
    digest: str
    signed: bool
    #: False for one delivery of a lot.
    whole: bool = True
    #: The reference of the customer's concession. With one, the certificate claims no conformity.
    concession: str | None = None
    #: Every spring that the lot's good ones leave out.
    removed: list[str] = Field(default_factory=list)
    #: What else the customer should know of the lot's life, a sentence each.
    history: list[Sentence] = Field(default_factory=list)
    #: The ids of its springs, where the delivery named them or their group.
    springs: list[str] = Field(default_factory=list)
    #: The group that was delivered. Every one of `springs` is in it.
    group: str | None = None
    #: In place of `group`, the one as which they were sent, after a correction has put some into another.
    sent_as: str | None = None
    type: CertificateType = "3.1"
    language: str = "en"
    witness: str | None = None
    witness_for: str | None = None
    #: None where there are no accounts, and the witness is named as the approver typed it.
    confirmation: Confirmation | None = None
    #: These two are the customer's, as the entry had them on that day.
    address: str | None = None
    standing_remark: str | None = None
    #: Whether it prints every reading, because the issuer or the customer's entry asked for that.
    every_reading: bool = False
    #: What the mill states of each heat.
    heats: list[MillStatement] = Field(default_factory=list)
    #: The numbers of its table. A certificate from before they were stored has None.
    figures: list[Figures] | None = None
    #: The same numbers of `springs` alone, for each characteristic that has groups.
    group_figures: list[Figures] | None = None

    def has_other_terms(self, asked: Details) -> bool:
        """Say whether another type, language or witness was asked for than it has, or not its customer's annex."""
        if asked.annex is False and self.every_reading and not self.details.annex:
            return True
        return any(getattr(asked, name) not in (None, getattr(self, name)) for name in KEPT_APART)

    @property
    def title(self) -> str:
        return str(self.title_in_words)

    @property
    def title_in_words(self) -> str:
        if self.revision == 1:
            return self.number
        return Message("genuine.revision", "{title} revision {revision}", title=self.number, revision=self.revision)

    def left_out(self, result: Inspection) -> set[str]:
        """Give the springs that it does not cover. A concession covers the deviations, but no spring that broke."""
        return {*(result.faults if self.concession else result.remove), *self.removed}

    def for_the_customer(self) -> Self:
        """Give what is printed and attached. Type 2.1 has no results, but for the springs that must not be used."""
        if self.type != "2.1":
            return self
        history = [line for line in self.history if line.code in _TO_ACT_ON]
        removed = self.removed if history else []
        return self.model_copy(update={"figures": None, "heats": [], "history": history, "removed": removed})


def digest_of(result_json: bytes, readings_csv: bytes) -> str:
    return hashlib.sha256(result_json + readings_csv).hexdigest()
