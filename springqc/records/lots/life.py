"""A lot's events, and the state and figures that follow from them. Every step goes through `Life.take`."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError, count, some
from springqc.inspection.request import Lot
from springqc.inspection.result import Finding, Inspection
from springqc.records import stored
from springqc.records.database import append, stamp
from springqc.records.lots import deliveries, finding, register
from springqc.records.lots.model import Delivery, Event, LotRecord, Waits
from springqc.records.lots.states import (
    ALLOWED,
    BY_VERDICT,
    DELIVERABLE,
    INSPECTING,
    REMARKS,
    UNCHOSEN,
    WORDS,
    Remark,
    State,
    Step,
    spoken,
)
from springqc.records.names import key, loose
from springqc.records.schema import events, inspections, lots
from springqc.records.stored import NotOnRecordError, Row

DESCRIBED = ("heat", "order", "customer")


@dataclass
class Life:
    connection: Connection
    row: Row
    events: list[Event]

    @classmethod
    def of(cls, connection: Connection, row: Row) -> "Life":
        found = connection.execute(sa.select(events).where(events.c.lot == row.id).order_by(events.c.id))
        listed = [Event(**{**x._asdict(), "by": x.who, "details": json.loads(x.details)}) for x in found]
        return cls(connection, row, listed)

    @classmethod
    def named(cls, connection: Connection, part: str, lot: str, supplier: str | None = None) -> "Life":
        rows = register.of_number(connection, part, lot, supplier)
        rows = [row for row in rows if not supplier or row.supplier_key == key(supplier)]
        if not rows:
            near = [f"{row.part}, lot {row.lot}" for row in register.alike(connection, part, lot) if not supplier]
            way = f"did you mean {some(near)}?" if near else f"`springqc history {part}` lists the lots that are"
            raise NotOnRecordError(f"{part}, lot {lot}: not on record; {way}")
        if len(rows := [row for row in rows if register.counts(row)] or rows) > 1:
            suppliers = some([row.supplier or "no supplier" for row in rows])
            raise RefusedError(f"{part}, lot {lot}: {suppliers} each have such a lot; give --supplier")
        return cls.of(connection, rows[0])

    @classmethod
    def with_inspection(cls, connection: Connection, inspection: int) -> "Life":
        query = sa.select(lots).join_from(events, lots).where(events.c.inspection == inspection).limit(1)
        if not 0 < inspection < 2**31 or (row := connection.execute(query).first()) is None:
            raise NotOnRecordError(f"no inspection has the number {inspection}; look the lot up in the list of lots")
        return cls.of(connection, row)

    @classmethod
    def numbered(cls, connection: Connection, number: int) -> "Life":
        if not 0 < number < 2**31 or not (row := connection.execute(lots.select().where(lots.c.id == number)).first()):
            raise NotOnRecordError(f"no lot has the number {number}")
        return cls.of(connection, row)

    @classmethod
    def begun(cls, connection: Connection, part: str, lot: Lot) -> "Life":
        """A new lot, which is open until its first inspection is stored."""
        names = {"part": part, "lot": lot.number, "supplier": lot.supplier}
        keys = {f"{what}_{fold.__name__}": fold(name) for what, name in names.items() for fold in (key, loose)}
        figures = {"size": lot.size, "good": 0, "delivered": 0, "balance": 0}
        number = append(connection, lots, **names, **keys, **figures, state="open", at=stamp())
        finding.index(connection, number, [*names.items(), ("lot", f"{part}{lot.number}")])
        return cls(connection, connection.execute(sa.select(lots).where(lots.c.id == number)).one(), [])

    @cached_property
    def made_by(self) -> dict[int, Event]:
        """By inspection, the event that stored it."""
        return {x.inspection: x for x in self.events if x.inspection and x.kind in INSPECTING}

    @cached_property
    def inspections(self) -> dict[int, Row]:
        """Oldest first, with those that a later one has completed or corrected."""
        query = sa.select(*stored.HEADLINE).select_from(stored.WITH_VOIDS).where(inspections.c.id.in_(self.made_by))
        return {row.id: row for row in self.connection.execute(query.order_by(inspections.c.id))}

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
        return [stored.without_readings(self.connection, row.id) for row in rows]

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
        return self.since_verdict("concession")

    @property
    def beneath(self) -> State:
        """The state, were the lot not held or scrapped."""
        return "conceded" if self.concession else BY_VERDICT[self.standing.verdict] if self.standing else "open"

    @cached_property
    def state(self) -> State:
        kinds = [event.kind for event in self.events if event.kind in ("scrap", "hold", "fail", "release")]
        return "scrapped" if "scrap" in kinds else "held" if kinds and kinds[-1] != "release" else self.beneath

    @property
    def size(self) -> int:
        return int(self.standing.lot_size if self.standing else self.row.size)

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
    def left(self) -> int:
        """The size, less the springs that a sorting or a release has taken out for good."""
        for_good = self.result and (self.result.scheme.sorted or self.late_failures != self.unsettled)
        return self.size - len(self.removed) if for_good and self.beneath == "accepted" else self.size

    @property
    def good(self) -> int:
        return max(0, self.size - len(self.removed)) if self.beneath in DELIVERABLE and self.state != "scrapped" else 0

    @cached_property
    def deliveries(self) -> list[Delivery]:
        return deliveries.of(self)

    def delivered(self, *standings: str) -> int:
        return sum(x.quantity for x in self.deliveries if x.standing in standings)

    @property
    def balance(self) -> int:
        taken = [x for x in self.deliveries if x.standing != "withdrawn"]
        return 0 if any(x.whole for x in taken) else max(0, self.good - sum(x.quantity for x in taken))

    @cached_property
    def description(self) -> dict[str, str | None]:
        """The heat, order and customer. Those given with an inspection that was a mistake go with it."""
        found: dict[str, str | None] = dict.fromkeys(DESCRIBED)
        mistakes = {row.submission for row in self.submissions if row.voided}
        for event in self.events:
            # A certificate's are those of its delivery.
            own = event.inspection and event.kind != "certify"
            if own and self.inspections[event.inspection or 0].submission not in mistakes:
                found |= {name: event.details[name] for name in DESCRIBED if name in event.details}
        return found

    @property
    def failed(self) -> list[str]:
        later = [x["characteristic"] for result in self.unsettled for x in result.nonconforming]
        return list(dict.fromkeys([*(self.result.rejected_for() if self.result else ()), *later]))

    @property
    def worth_taking(self) -> set[str]:
        """The next steps, with an answer while a question is open, and without a certificate once all have left."""
        waiting = any(result.open_doubts for result in [*filter(None, [self.result]), *self.unsettled])
        found: set[str] = {*self.next, *["answer"] * (waiting and self.state in ("open", "rejected", "held"))}
        all_delivered = self.good and not self.balance and not self.delivered("outdated")
        return found - {"certify"} if all_delivered else found

    @property
    def reason(self) -> str:
        """Why the lot is in its state."""
        causes = {"scrapped": ("scrap",), "held": ("hold", "fail"), "conceded": ("concession",)}.get(self.state)
        if causes:
            event = next(x for x in reversed(self.events) if x.kind in causes)
            return f"{event.reason.rstrip('.')} ({event.by})."
        if not self.submissions:
            return "It is still to be inspected."
        if self.result is None:
            return f"It is still to be inspected, since its inspection was voided: {self.submissions[-1].voided}."
        failed = [f"It failed in {some(self.failed)}."] * bool(self.failed)
        reworked = ["It was sent to rework, and is to be re-examined."] * bool(self.since_verdict("rework"))
        return " ".join(
            [*["Its inspection is incomplete."] * (self.state == "open"), *failed, *self.result.reasons, *reworked]
        )

    def obstacle(self, step: Step) -> str | None:
        """What bars a step that the state allows."""
        if step in ("correct", "void") and not any(not x.voided for x in self.submissions):
            return "it has no inspection that counts"
        if step == "sort" and self.beneath == "open":
            return "its inspection is not complete"
        if step in ("sort", "release") and any(result.open_doubts for result in self.unsettled):
            return "its failing readings have open questions, so record those files again with the answers"
        if step == "release" and any(
            x.record and self.made_by[x.record.id].details.get("rejects") for x in self.unsettled
        ):
            return "its failing readings would reject it, so it must be sorted, unless they were a mistake"
        if step in ("correct", "concession") and self.since_verdict("rework"):
            return "it was reworked, so its readings no longer describe it"
        return None

    @property
    def next(self) -> list[Step]:
        return [step for step in ALLOWED[self.state] if step not in UNCHOSEN and not self.obstacle(step)]

    def refusal(self, step: Step, why: str | None = None) -> RefusedError:
        ways = [f"{WORDS[x][0]} ({WORDS[x][1]})" for x in self.next if x != step]
        return RefusedError(
            f"lot {self.row.lot} is {spoken(self.state)}, and cannot be {WORDS[step][0]}{f': {why}' * bool(why)}. "
            f"{self.reason} {f'It can be {some(ways)}' if ways else 'Nothing more can be done with it'}. "
            "Nothing was changed"
        )

    def require(self, step: Step) -> None:
        if step not in ALLOWED[self.state] or self.obstacle(step):
            raise self.refusal(step, self.obstacle(step) if step in ALLOWED[self.state] else None)

    def take(
        self, step: Step | Remark, by: str, reason: str, inspection: int | None = None, /, **details: Any
    ) -> "Life":
        """Add an event, once what it is about has been stored. Gives the lot as it is afterwards."""
        inspection, at = inspection or (self.standing.id if self.standing else None), stamp()
        values: dict[str, Any] = {"kind": step, "at": at, "reason": reason, "inspection": inspection}
        event = Event(**values, state=self.row.state, by=by, details=details)
        after = Life(self.connection, self.row, [*self.events, event])
        if step not in REMARKS and after.state not in ALLOWED[self.row.state].get(step, ()):
            raise AssertionError(f"{step} would take lot {self.row.lot} from {self.row.state} to {after.state}")
        append(
            self.connection, events, **values, lot=self.row.id, state=after.state, who=by, details=json.dumps(details)
        )
        after.events[-1] = event.model_copy(update={"state": after.state})
        heat, order, customer = after.description.values()
        figures = {"size": after.size, "good": after.good, "delivered": after.delivered("stands", "on hold")}
        update = lots.update().where(lots.c.id == self.row.id).returning(lots)
        after.row = self.connection.execute(
            update.values(
                **figures, balance=after.balance, state=after.state, at=at, waits=after._waits, heat=heat,
                purchase_order=order, customer=customer, inspection=after.standing and after.standing.id,
            )
        ).one()  # fmt: skip
        finding.index(self.connection, self.row.id, [(name, details.get(name)) for name in finding.IN_EVENTS])
        return after

    @property
    def _waits(self) -> Waits | None:
        if self.state in ("rejected", "held"):
            return "decision"
        if self.state == "open" and self.result:
            return "answer" if self.result.open_doubts else "readings"
        return "certificate" if self.good and (self.balance or self.delivered("outdated")) else None

    def record(self) -> LotRecord:
        heat, order, customer = self.description.values()
        return LotRecord(
            id=self.row.id, part=self.row.part, lot=self.row.lot, supplier=self.row.supplier, state=self.state,
            reason=self.reason, size=self.size, good=self.good, delivered=self.delivered("stands", "on hold"),
            balance=self.balance, recalled=self.delivered("outdated", "withdrawn"), heat=heat, order=order,
            customer=customer, concession=self.concession and self.concession.details["reference"],
            inspection=self.standing and self.standing.id, failed=self.failed, removed=self.removed, next=self.next,
            deliveries=self.deliveries, events=self.events,
        )  # fmt: skip

    def submission(self, number: int | None = None) -> int:
        """Its inspection; by default that of the latest which is not voided."""
        if not (rows := [row for row in self.submissions if number in (None, row.submission)]):
            raise NotOnRecordError(f"lot {self.row.lot} has {count(len(self.submissions), 'submission')}, not {number}")
        return int(([row for row in rows if not row.voided] or rows)[-1].id)

    @property
    def shown(self) -> int:
        """The inspection that says most of the lot's state."""
        if self.unsettled and self.unsettled[-1].record:
            return self.unsettled[-1].record.id
        return int((self.standing or self.submissions[-1]).id)


def failing_springs(results: list[Inspection]) -> str:
    springs = list(dict.fromkeys(x for result in results for x in result.remove))
    return f"{count(len(springs), 'spring')} (no. {some(springs, 20)})"
