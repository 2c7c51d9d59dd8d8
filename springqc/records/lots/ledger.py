"""The springs that have left the works and come back, worked out from a lot's events and certificates."""

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa

from springqc.records.lots.model import Event
from springqc.records.lots.states import INSPECTING, OF_THE_WORKS
from springqc.records.schema import certificates

if TYPE_CHECKING:
    from springqc.records.lots.life import Life

#: In the details of a sorting or a re-examination: how many springs were out on deliveries, and so not in hand.
AWAY = "springs_away"
#: In the details of a revision that certifies fewer springs than had left: how many those were.
SHIPPED = "springs_shipped"
#: Beside it, their ids, where the delivery named them.
SHIPPED_IDS = "ids_shipped"


@dataclass
class Shipment:
    """A certificate in its last revision, and the springs that are out on it."""

    id: int
    inspection: int
    statement: dict[str, Any]
    #: None are out on a certificate without a delivery note, which says nothing of shipping.
    springs: int
    #: False if the lot was sorted or re-examined without these springs.
    covered: bool = True
    taken_back: Event | None = None
    #: The ids of the springs that left, unless the delivery gave only their number.
    ids: list[str] = field(default_factory=list)

    @property
    def out(self) -> list[str]:
        """The ids of the springs that are still out on it."""
        return self.ids if self.springs else []


@dataclass
class Ledger:
    #: By certificate number, in the order in which the last revisions were issued.
    shipments: dict[str, Shipment] = field(default_factory=dict)
    #: The lot size of the standing inspection.
    inspected: int = 0
    #: The springs that had been shipped or scrapped before that inspection, and so are not in its lot size.
    apart: int = 0
    #: The size before any springs were taken out for good.
    first_size: int = 0
    #: Those that were scrapped while the lot lived on, and how many of them the standing inspection had covered.
    scrapped: int = 0
    scrapped_since: int = 0
    #: The ids of those that were scrapped by id, and how many of `scrapped_since` were.
    scrapped_ids: set[str] = field(default_factory=set)
    scrapped_by_id_since: int = 0
    #: Those that were away during the standing inspection, and are in the works again.
    came_back: int = 0

    @property
    def size(self) -> int:
        return self.inspected + self.apart

    @property
    def shipped(self) -> int:
        return sum(x.springs for x in self.shipments.values())

    @property
    def shipped_since(self) -> int:
        """The shipped springs that the standing inspection covers."""
        return sum(x.springs for x in self.shipments.values() if x.covered)

    @property
    def out_on(self) -> dict[str, str]:
        """By id, the number of the certificate on which a spring is out."""
        return {spring: number for number, x in self.shipments.items() for spring in x.out}

    @property
    def remaining(self) -> int:
        """The springs of the standing inspection that are neither shipped nor scrapped, good or bad."""
        return max(0, self.inspected - self.shipped_since - self.scrapped_since)

    def inspect(self, event: Event, lot_size: int) -> None:
        if event.kind in OF_THE_WORKS:
            # Earlier releases did not note what was away. There, only a size that leaves those springs out shows it.
            if AWAY in event.details or lot_size + self.shipped + self.scrapped <= self.size:
                for shipment in self.shipments.values():
                    shipment.covered = not shipment.springs
            self.apart = self.shipped - self.shipped_since + self.scrapped
            self.scrapped_since = 0
            self.scrapped_by_id_since = 0
            self.came_back = 0
        self.inspected = lot_size
        self.first_size = max(self.first_size, self.size)
        self._make_room()

    def certify(self, event: Event, row: sa.Row[Any]) -> None:
        statement = json.loads(row.statement)
        springs = event.details.get(SHIPPED, statement["quantity"]) if statement["details"].get("delivery_note") else 0
        earlier = self.shipments.pop(statement["number"], None)
        covered = earlier is None or earlier.covered or earlier.taken_back is not None
        # A revision that rests on a later inspection is for springs which that inspection had in hand.
        if earlier and not covered and earlier.inspection != row.inspection:
            self.came_back += earlier.springs
            covered = True
        ids = event.details.get(SHIPPED_IDS, statement.get("springs", []))
        self.shipments[statement["number"]] = Shipment(row.id, row.inspection, statement, springs, covered, ids=ids)
        self._make_room()

    def take_back(self, event: Event) -> None:
        shipment = self.shipments[event.details["certificate"]]
        if not shipment.covered:
            self.came_back += shipment.springs
        shipment.springs = 0
        shipment.taken_back = event

    def scrap(self, quantity: int) -> None:
        """Count scrapped springs. Unless they are just those that came back, they lessen what may be delivered."""
        inspected = 0 if quantity == self.came_back else min(quantity, self.remaining)
        of_those_back = min(quantity - inspected, self.came_back)
        self.came_back -= of_those_back
        self.scrapped_since += quantity - of_those_back
        self.scrapped += quantity

    def scrap_by_id(self, springs: list[str]) -> None:
        """Count scrapped springs that the standing inspection knows."""
        self.scrapped_ids.update(springs)
        self.scrapped_by_id_since += len(springs)
        self.scrapped_since += len(springs)
        self.scrapped += len(springs)

    def _make_room(self) -> None:
        """Earlier releases certified a resubmitted lot afresh. If that leaves no room, the oldest had come back."""
        for shipment in self.shipments.values():
            if self.inspected and shipment.covered and self.shipped_since > self.inspected:
                shipment.springs = 0


def of(life: "Life") -> Ledger:
    """Go through the lot's events. Inspections that were voided, and failing readings, move no spring."""
    ledger = Ledger()
    issued = iter(_certificates(life))
    judged = {row.submission for row in life.judged}
    for event in life.events:
        if event.kind == "certify":
            ledger.certify(event, next(issued))
        elif event.kind == "take-back":
            ledger.take_back(event)
        elif event.kind == "scrap-some" and "springs" in event.details:
            ledger.scrap_by_id(event.details["springs"])
        elif event.kind == "scrap-some":
            ledger.scrap(event.details["quantity"])
        elif event.inspection and event.kind in INSPECTING:
            inspection = life.inspections[event.inspection]
            if inspection.submission in judged:
                ledger.inspect(event, inspection.lot_size)
    if not judged:
        ledger.inspected = life.row.size
        ledger.first_size = life.row.size
    return ledger


def _certificates(life: "Life") -> list[sa.Row[Any]]:
    """Fetch every revision, oldest first. Each has one event."""
    if not any(event.kind == "certify" for event in life.events):
        return []
    c = certificates.c
    query = sa.select(c.id, c.inspection, c.statement).where(c.inspection.in_(life.inspections)).order_by(c.id)
    return list(life.connection.execute(query))
