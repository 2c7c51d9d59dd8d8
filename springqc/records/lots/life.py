"""A lot's events, and the state and figures that follow from them. Every step goes through `Life.take`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError, count, some
from springqc.base.heats import joined, named_in
from springqc.base.messages import Message
from springqc.base.old_sentences import coded_event
from springqc.inspection.request import Lot
from springqc.inspection.result import Finding, Inspection
from springqc.inspection.withdrawals import Withdrawal
from springqc.records import people, stored
from springqc.records.database import stamp
from springqc.records.feed.touched import touched
from springqc.records.lots import (
    deliveries,
    event_rows,
    finding,
    group_balances,
    ledger,
    lot_rows,
    offers,
    reasons,
    refusals,
    stock,
)
from springqc.records.lots.holds import Hold, open_in
from springqc.records.lots.ledger import AWAY, Ledger
from springqc.records.lots.model import Delivery, Event, LotRecord, Waits
from springqc.records.lots.states import (
    ALLOWED,
    BY_VERDICT,
    DELIVERABLE,
    FINAL,
    INSPECTING,
    OF_THE_WORKS,
    REMARKS,
    UNCHOSEN,
    Remark,
    State,
    Step,
)
from springqc.records.lots.stock import Stock
from springqc.records.lots.suspects import Suspect, undecided
from springqc.records.schema import inspections, lots
from springqc.records.stored import NotOnRecordError, Row

DESCRIBED = ("heat", "order", "customer")
#: An event's detail, where a lot was inspected with no heat given.
HEAT_IN_SHEETS = "heat_in_sheets"

_UPDATE_LOT = lots.update().where(lots.c.id == sa.bindparam("number")).returning(lots)
_HEADLINES = (
    sa.select(*stored.HEADLINE)
    .select_from(stored.WITH_VOIDS)
    .where(inspections.c.id.in_(sa.bindparam("numbers", expanding=True)))
    .order_by(inspections.c.id)
)


@dataclass
class Life:
    connection: Connection
    row: Row
    events: list[Event]

    @classmethod
    def of(cls, connection: Connection, row: Row) -> "Life":
        return cls(connection, row, event_rows.of_lot(connection, row.id))

    @classmethod
    def named(cls, connection: Connection, part: str, lot: str, supplier: str | None = None) -> "Life":
        return cls.of(connection, lot_rows.named(connection, part, lot, supplier))

    @classmethod
    def with_inspection(cls, connection: Connection, inspection: int) -> "Life":
        return cls.of(connection, lot_rows.with_inspection(connection, inspection))

    @classmethod
    def numbered(cls, connection: Connection, number: int) -> "Life":
        return cls.of(connection, lot_rows.numbered(connection, number))

    @classmethod
    def begun(cls, connection: Connection, part: str, lot: Lot) -> "Life":
        """Add a new lot, which is open until its first inspection is stored."""
        return cls(connection, lot_rows.add(connection, part, lot), [])

    @cached_property
    def made_by(self) -> dict[int, Event]:
        """By inspection, the event that stored it."""
        return {x.inspection: x for x in self.events if x.inspection and x.kind in INSPECTING}

    @cached_property
    def inspections(self) -> dict[int, Row]:
        """Oldest first, with those that a later one has completed or corrected."""
        if not self.made_by:
            return {}
        return {row.id: row for row in self.connection.execute(_HEADLINES, {"numbers": list(self.made_by)})}

    @cached_property
    def submissions(self) -> list[Row]:
        """Each as it stands last, oldest first."""
        latest = {row.submission: row for row in self.inspections.values()}
        return [latest[number] for number in sorted(latest)]

    @cached_property
    def judged(self) -> list[Row]:
        """The submissions that gave the lot a verdict, and were no mistake."""
        return [row for row in self.submissions if not row.voided and self.made_by[row.id].kind != "fail"]

    @property
    def standing(self) -> Row | None:
        return self.judged[-1] if self.judged else None

    @cached_property
    def result(self) -> Inspection | None:
        return stored.without_readings(self.connection, self.standing.id) if self.standing else None

    @cached_property
    def late_failures(self) -> list[Inspection]:
        """The failing readings that were offered since every spring was last re-examined or sorted."""
        since = max((row.submission for row in self.judged if row.reexamined_by), default=0)
        rows = (x for x in self.submissions if x.submission > since and not x.voided and x not in self.judged)
        results = (stored.without_readings(self.connection, row.id) for row in rows)
        # Readings whose questions were all answered in the lot's favour are no failure.
        return [result for result in results if result.verdict == "reject" or result.open_doubts]

    @cached_property
    def unsettled(self) -> list[Inspection]:
        """Those of them whose springs have not been removed."""
        settled = {x for event in self.events if event.kind == "release" for x in event.details.get("settles", ())}
        return [result for result in self.late_failures if result.record and result.record.id not in settled]

    def since_verdict(self, step: Step) -> Event | None:
        """The last such step that was taken on the standing submission."""
        own = {x.id for x in self.inspections.values() if self.standing and x.submission == self.standing.submission}
        return next((x for x in reversed(self.events) if x.kind == step and x.inspection in own), None)

    @property
    def concession(self) -> Event | None:
        """The concession that it is under. One lapses when the results of the lot's tests show that it conforms."""
        granted = self.since_verdict("concession")
        if granted is None:
            return None
        conceded = self.inspections[granted.inspection or 0]
        since = (x for x in self.inspections.values() if x.submission == conceded.submission and x.id > conceded.id)
        return None if any(x.verdict == "accept" for x in since) else granted

    @property
    def reference(self) -> str | None:
        """The reference of its concession, as it was last amended."""
        if self.concession is None:
            return None
        own = {x.id for x in self.inspections.values() if x.submission == self.judged[-1].submission}
        named = [x for x in self.events if x.kind in ("concession", "amend") and "reference" in x.details]
        return str([x for x in named if x.inspection in own][-1].details["reference"])

    @property
    def beneath(self) -> State:
        """The state, were the lot not held, scrapped or returned."""
        if self.standing and self.made_by[self.standing.id].kind == "import":
            return "closed"
        return "conceded" if self.concession else BY_VERDICT[self.standing.verdict] if self.standing else "open"

    @cached_property
    def state(self) -> State:
        if any(event.kind == "scrap" for event in self.events):
            return "scrapped"
        if any(event.kind == "return" for event in self.events):
            return "returned"
        return "held" if open_in(self.events) else self.beneath

    @cached_property
    def holds(self) -> list[Hold]:
        return open_in(self.events) if self.state == "held" else []

    @property
    def held_by_a_test(self) -> bool:
        return any(hold.cause == "test" for hold in self.holds)

    @cached_property
    def ledger(self) -> Ledger:
        return ledger.of(self)

    @cached_property
    def stock(self) -> Stock:
        return stock.of(self)

    @property
    def size(self) -> int:
        return self.ledger.size

    @cached_property
    def removed(self) -> list[str]:
        """A concession covers the deviations that were measured, but no spring that broke or was marked as bad."""
        if self.result is None:
            return []
        found = dict.fromkeys(self.result.faults if self.concession else self.result.remove)
        gone: dict[str, list[Finding]] = {}
        for late in (result for result in self.late_failures if result not in self.unsettled):
            for spring in late.remove:
                own = [x for x in late.nonconforming if x["id"] == spring]
                # One that fails in another way after its namesake was taken out is another spring.
                another = gone.setdefault(spring, own) != own and late.record
                found[f"{spring} of submission {another.submission}" if another else spring] = None
        return list(found)

    @property
    def removed_after_leaving(self) -> int:
        """How many of the removed springs are known by their ids to have been shipped, and so are not in the works."""
        out = {spring for x in self.ledger.shipments.values() if x.covered for spring in x.out}
        return len(out.intersection(self.removed))

    @cached_property
    def inspected_ids(self) -> set[str]:
        """The ids of the springs that the standing inspection has measured."""
        return set(stored.load(self.connection, self.standing.id).readings.ids.tolist()) if self.standing else set()

    @property
    def left(self) -> int:
        """The most springs that a re-examination may have: those in the works, and any not taken out for good."""
        for_good = self.result and (self.result.scheme.sorted or self.late_failures != self.unsettled)
        if for_good and self.beneath == "accepted":
            return self.stock.in_works
        return self.stock.in_works + self.stock.set_aside

    @property
    def passed(self) -> int:
        """The springs that the standing inspection lets be delivered, with those of them that have been."""
        if self.beneath not in DELIVERABLE or self.state in FINAL:
            return 0
        return max(0, self.ledger.inspected - len(self.removed) - self.ledger.scrapped_since)

    @property
    def good(self) -> int:
        earlier = (x for x in self.deliveries if not deliveries.is_covered(self, x) and x.standing != "withdrawn")
        return self.passed + sum(x.quantity for x in earlier)

    @cached_property
    def deliveries(self) -> list[Delivery]:
        return deliveries.of(self)

    def delivered(self, *standings: str) -> int:
        return sum(x.quantity for x in self.deliveries if x.standing in standings)

    @property
    def balance(self) -> int:
        if any(x.whole and x.standing != "withdrawn" and deliveries.is_covered(self, x) for x in self.deliveries):
            return 0
        if not self.passed:
            return 0
        return max(0, self.passed - self.ledger.shipped_since + self.removed_after_leaving)

    @property
    def _voided_submissions(self) -> set[int]:
        return {row.submission for row in self.submissions if row.voided}

    @cached_property
    def description(self) -> dict[str, str | None]:
        """The heat, order and customer. Those given with an inspection that was a mistake go with it."""
        found: dict[str, str | None] = dict.fromkeys(DESCRIBED)
        mistakes = self._voided_submissions
        for event in self.events:
            # A certificate's are those of its delivery.
            own = event.inspection and event.kind != "certify"
            if not own:
                continue
            submission = self.inspections[event.inspection or 0].submission
            # An amendment puts right what an earlier submission said too, and lasts as long as that.
            amends_one = event.kind == "amend" and any(row.submission < submission for row in self.judged)
            if submission not in mistakes or amends_one:
                found |= {name: event.details[name] for name in DESCRIBED if name in event.details}
        return found

    @property
    def stated_heat(self) -> str | None:
        """The text by which a person has named its heats: its own, or else what its certificates say."""
        return self.description["heat"] or joined(x.heat for x in self.deliveries if x.heat)

    @property
    def heat_in_sheets(self) -> str | None:
        """The heats that the files of its inspections name. Those of a voided inspection go with it."""
        mistakes = self._voided_submissions
        naming = (event for event in self.events if event.inspection and event.details.get(HEAT_IN_SHEETS))
        counting = (event for event in naming if self.inspections[event.inspection or 0].submission not in mistakes)
        return joined(event.details[HEAT_IN_SHEETS] for event in counting)

    @property
    def heat(self) -> str | None:
        """The text by which it is recalled. Leaving the heat out escapes no hold."""
        return self.stated_heat or self.heat_in_sheets

    @cached_property
    def suspects(self) -> list[Suspect]:
        """The instruments in doubt that keep it from being certified."""
        return undecided(self) if self.beneath in DELIVERABLE and self.state not in FINAL else []

    @property
    def may_ship(self) -> bool:
        """Whether its good springs may leave: its state allows it, and nothing has put its readings in doubt."""
        # What a worksheet means to a lot is worked out by modules that import this one.
        from springqc.records.submitting.unrecorded import bar_to_a_certificate

        return self.state in DELIVERABLE and not self.suspects and not bar_to_a_certificate(self)

    @cached_property
    def withdrawn(self) -> list[Withdrawal]:
        """All that was withdrawn from the lot's worksheets, in the order in which the record was told of it."""
        return [Withdrawal.model_validate(item) for event in self.events for item in event.details.get("withdrawn", ())]

    @property
    def failed(self) -> list[str]:
        later = [x["characteristic"] for result in self.unsettled for x in result.nonconforming]
        return list(dict.fromkeys([*(self.result.rejected_for() if self.result else ()), *later]))

    @property
    def worth_taking(self) -> set[str]:
        """The next steps, with an answer while a question is open, and without a certificate once all have left."""
        waiting = any(result.open_doubts for result in [*filter(None, [self.result]), *self.unsettled])
        found: set[str] = set(self.next)
        if waiting and self.state in ("open", "rejected", "held"):
            found.add("answer")
        all_delivered = self.good and not self.balance and not self.delivered("outdated")
        return found - {"certify"} if all_delivered else found

    @property
    def reason(self) -> Message:
        """Why the lot is in its state."""
        return reasons.for_its_state(self)

    @property
    def next(self) -> list[Step]:
        return [step for step in ALLOWED[self.state] if step not in UNCHOSEN and not refusals.obstacle(self, step)]

    def refusal(self, step: Step, why: str | None = None) -> RefusedError:
        return refusals.refusal(self, step, why)

    def require(self, step: Step) -> None:
        if step not in ALLOWED[self.state] or refusals.obstacle(self, step):
            raise self.refusal(step, refusals.obstacle(self, step) if step in ALLOWED[self.state] else None)

    def take(
        self, step: Step | Remark, by: str, reason: str, inspection: int | None = None, /, **details: Any
    ) -> "Life":
        """Add an event, once what it is about has been stored, and give the lot as it is afterwards.

        A reason that is a message is stored with its code and arguments.
        """
        values: dict[str, Any] = {"kind": step, "at": stamp(), "inspection": inspection or self._standing_id}
        if step in OF_THE_WORKS and self.stock.shipped:
            details[AWAY] = self.stock.shipped
        message = reason if isinstance(reason, Message) else coded_event(step, reason)
        event = Event(**values, reason=message, state=self.row.state, by=by, details=details)
        after = Life(self.connection, self.row, [*self.events, event])
        if step not in REMARKS and after.state not in ALLOWED[self.row.state].get(cast(Step, step), ()):
            raise AssertionError(f"{step} would take lot {self.row.lot} from {self.row.state} to {after.state}")
        after.events[-1] = event.model_copy(update={"state": after.state})
        event_rows.add(self.connection, self.row.id, after.events[-1], values["at"], reason)
        after.row = self.connection.execute(
            _UPDATE_LOT, {"number": self.row.id, "at": values["at"], **after._for_lists()}
        ).one()
        touched(self.connection).lots.add((self.row.part_loose, self.row.lot_loose))
        names = [(name, details.get(name)) for name in finding.IN_EVENTS]
        finding.index(self.connection, self.row.id, [*names, ("heat", details.get(HEAT_IN_SHEETS))])
        return after

    @property
    def _standing_id(self) -> int | None:
        return self.standing.id if self.standing else None

    def _for_lists(self) -> dict[str, Any]:
        """Give the columns of the lot's row that follow from its events."""
        heat, order, customer = self.description.values()
        return {
            "state": self.state, "waits": self._waits, "inspection": self._standing_id,
            "size": self.size, "good": self.good, "delivered": self.delivered("stands", "on hold"),
            "balance": self.balance, "heat": heat, "purchase_order": order, "customer": customer,
        }  # fmt: skip

    @property
    def _waits(self) -> Waits | None:
        if self.state == "held" or (self.state == "rejected" and self.stock.in_works):
            return "decision"
        if self.state == "open" and self.result:
            if self.result.waits_only_for_results:
                return "result"
            return "answer" if self.result.open_doubts else "readings"
        return "certificate" if self.good and (self.balance or self.delivered("outdated")) else None

    @property
    def inspected_by(self) -> list[str]:
        """Everyone who entered readings that count, in any submission."""
        counting = (stored.without_readings(self.connection, row.id) for row in self.submissions if not row.voided)
        return people.each_once([name for result in counting for name in result.inspected_by])

    def record(self) -> LotRecord:
        heat, order, customer = self.description.values()
        return LotRecord(
            id=self.row.id, part=self.row.part, lot=self.row.lot, supplier=self.row.supplier, state=self.state,
            may_ship=self.may_ship,
            reason=self.reason, size=self.size, good=self.good, delivered=self.delivered("stands", "on hold"),
            balance=self.balance, recalled=self.delivered("outdated", "withdrawn"), heat=heat, order=order,
            customer=customer, concession=self.reference,
            inspection=self._standing_id, failed=self.failed, removed=self.removed, next=self.next,
            tested_in_full=self.result.lot_size if self.result and self.result.conforming_of_all is not None else None,
            first_size=self.ledger.first_size, in_works=self.stock.in_works, shipped=self.stock.shipped,
            taken_out=self.stock.taken_out, scrapped=self.stock.scrapped, returned=self.stock.returned,
            uninspected=min(self.ledger.came_back, self.stock.in_works),
            groups=group_balances.of(self), unidentified=group_balances.unidentified(self),
            offers=offers.open_in(self.events),
            deliveries=self.deliveries, events=self.events, withdrawn=self.withdrawn,
            holds=self.holds, instruments_in_doubt=self.suspects, heats=named_in(self.heat),
            verdict=self.standing.verdict if self.standing else None,
            inspected_by=self.inspected_by, inspected_on=self.result.inspected_on if self.result else None,
        ).judged_by(self.result and self._as_it_stands(self.result))  # fmt: skip

    def to_show(self, inspection: int) -> Inspection:
        """Load one of its inspections, with what the verdict's line must say of the lot as it is now."""
        return self._as_it_stands(stored.load(self.connection, inspection))

    def _as_it_stands(self, result: Inspection) -> Inspection:
        now = {"state": self.state, "instrument_in_doubt": bool(self.suspects)}
        return result.model_copy(update={"record": result.record and result.record.model_copy(update=now)})

    def submission(self, number: int | None = None) -> int:
        """Its inspection; by default that of the latest which is not voided."""
        if not (rows := [row for row in self.submissions if number in (None, row.submission)]):
            if number is None:
                raise NotOnRecordError(
                    Message("lot.no-submission", "lot {lot} has no inspection on record", lot=self.row.lot)
                )
            raise NotOnRecordError(
                Message(
                    "lot.no-such-submission",
                    "lot {lot} has {submissions}, not {number}",
                    lot=self.row.lot,
                    submissions=count(len(self.submissions), "submission"),
                    number=number,
                )
            )
        return int(([row for row in rows if not row.voided] or rows)[-1].id)

    @property
    def shown(self) -> int:
        """The inspection that says most of the lot's state."""
        if self.unsettled and self.unsettled[-1].record:
            return self.unsettled[-1].record.id
        if not self.submissions:
            return self.submission()
        return int((self.standing or self.submissions[-1]).id)


def failing_springs(results: list[Inspection]) -> Message:
    springs = list(dict.fromkeys(x for result in results for x in result.remove))
    return Message(
        "lot.failing-springs", "{springs} (no. {ids})", springs=count(len(springs), "spring"), ids=some(springs, 20)
    )
