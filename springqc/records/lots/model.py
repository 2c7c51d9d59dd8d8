"""What `lot` shows: a lot's state and figures, its deliveries, and all that has happened to it."""

from datetime import date, datetime
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, PrivateAttr

from springqc.base.results import Result, Sentence, WithMessages
from springqc.inspection.result import Inspection, Verdict
from springqc.inspection.withdrawals import Withdrawal
from springqc.records.lots.holds import Hold
from springqc.records.lots.offers import Offer
from springqc.records.lots.states import Remark, State, Step
from springqc.records.lots.suspects import Suspect

#: An outdated certificate is to be issued anew. A withdrawn one was taken back, or its lot is no longer good.
Standing = Literal["stands", "on hold", "outdated", "withdrawn"]
Waits = Literal["readings", "result", "answer", "decision", "certificate"]


class Event(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("reason",)

    #: A step; "describe" where a heat, order or customer was added; "discard" for readings that were not recorded; or
    #: "scrap-some" for springs that were scrapped while the lot lived on; or one about a witness.
    kind: Step | Remark
    #: The lot's state after it.
    state: State
    by: str
    at: datetime
    reason: Sentence
    inspection: int | None = None
    details: dict[str, Any] = Field(default_factory=dict)


class Delivery(WithMessages):
    """A delivery, by the last revision of its certificate."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("objection",)

    id: int
    certificate: str
    revision: int
    issued_on: str
    quantity: int
    #: Whether it was issued for the whole lot, with no quantity given.
    whole: bool
    delivery_note: str | None
    customer: str | None
    order: str | None
    heat: str | None
    standing: Standing
    #: Why it does not stand.
    objection: Sentence | None = None
    #: The springs that are out on it. None are without a delivery note, or once it was taken back.
    shipped: int = 0
    taken_back: bool = False
    #: The ids on its certificate. A delivery by quantity has none.
    springs: list[str] = Field(default_factory=list)
    #: The group as which they were sent.
    group: str | None = None


class GroupBalance(Result):
    """The springs of one group, as far as they are known by id."""

    name: str
    characteristic: str
    #: Those that may still be delivered. While the lot has `unidentified` springs, there may be fewer.
    in_works: int
    shipped: int


class LotRecord(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("reason",)

    id: int
    part: str
    lot: str
    supplier: str | None
    state: State
    #: Whether it is accepted or conceded, with no instrument in doubt and no failing reading on an open worksheet.
    may_ship: bool = False
    reason: Sentence
    size: int
    #: The springs that may be delivered, with those that have been. On a held lot, those that a release would free.
    good: int
    delivered: int
    balance: int
    #: The springs on certificates that no longer stand.
    recalled: int
    #: The size before a sorting or a re-examination made it smaller. The next five add up to it, unless it is closed.
    first_size: int = 0
    in_works: int = 0
    #: The springs on a delivery note that were not taken back, whatever became of their certificate.
    shipped: int = 0
    #: Those that were removed as bad, or that a later inspection no longer counted.
    taken_out: int = 0
    scrapped: int = 0
    returned: int = 0
    #: Of those in the works, the ones that came back after the rest was sorted or re-examined without them.
    uninspected: int = 0
    groups: list[GroupBalance] = Field(default_factory=list)
    #: The springs of the standing inspection that were shipped or scrapped by quantity, without their ids.
    unidentified: int = 0
    heat: str | None
    order: str | None
    customer: str | None
    #: The customer's reference.
    concession: str | None
    #: The inspection whose verdict stands.
    inspection: int | None
    #: That inspection's verdict. Only `state` says whether springs may leave.
    verdict: Verdict | None = None
    #: Everyone who entered readings of it that count.
    inspected_by: list[str] = Field(default_factory=list)
    #: The day of the inspection whose verdict stands.
    inspected_on: date | None = None
    #: The characteristics for which it was rejected or held.
    failed: list[str]
    #: The springs that `good` leaves out.
    removed: list[str]
    #: How many springs its inspection tested, where a plan or a sorting had every one tested.
    tested_in_full: int | None = None
    #: The steps that can be taken now.
    next: list[Step]
    deliveries: list[Delivery]
    events: list[Event]
    #: The failing readings that were typed over, retaken, replaced or discarded, with who did it and why.
    withdrawn: list[Withdrawal] = Field(default_factory=list)
    #: The open holds, oldest first.
    holds: list[Hold] = Field(default_factory=list)
    #: The witnesses to whom it is offered, each with their answer.
    offers: list[Offer] = Field(default_factory=list)
    #: The failed calibrations that bar its certificates, until it is re-examined or released.
    instruments_in_doubt: list[Suspect] = Field(default_factory=list)
    #: Each heat that `heat` names, or else that the lot's certificates name.
    heats: list[str] = Field(default_factory=list)

    _judged: Inspection | None = PrivateAttr(None)

    @property
    def judged(self) -> Inspection | None:
        """The inspection whose verdict stands, without its readings."""
        return self._judged

    def judged_by(self, result: Inspection | None) -> Self:
        copy = self.model_copy()
        copy._judged = result
        return copy
