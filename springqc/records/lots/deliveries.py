"""A lot's deliveries, and whether each one's certificate still stands."""

import json
from typing import TYPE_CHECKING

import sqlalchemy as sa

from springqc.base.messages import Message
from springqc.records.lots.model import Delivery, Standing
from springqc.records.lots.states import DELIVERABLE, spoken
from springqc.records.schema import certificates

if TYPE_CHECKING:
    from springqc.records.lots.life import Life


def of(life: "Life") -> list[Delivery]:
    """Oldest first. Those that stand never total more than the lot's good springs."""
    if not any(event.kind == "certify" for event in life.events):
        return []
    c = certificates.c
    query = sa.select(c.id, c.serial, c.inspection, c.statement).where(c.inspection.in_(life.inspections))
    latest = {row.serial: row for row in life.connection.execute(query.order_by(c.id))}
    found = []
    left = life.good
    for row in sorted(latest.values(), key=lambda row: row.id):
        statement = json.loads(row.statement)
        standing, objection = _standing(life, row.inspection, statement["quantity"] <= left)
        left -= statement["quantity"] if standing in ("stands", "on hold") else 0
        found.append(
            Delivery(
                **{name: statement[name] for name in ("revision", "issued_on", "quantity")},
                **{name: statement["details"].get(name) for name in ("delivery_note", "customer", "order", "heat")},
                id=row.id,
                certificate=statement["number"],
                whole=statement.get("whole", True),
                standing=standing,
                objection=objection,
            )
        )
    return found


def _standing(life: "Life", inspection: int, fits: bool) -> tuple[Standing, Message | None]:
    """Give the standing of a certificate that rests on this inspection, and why it does not stand."""
    lot = life.row.lot
    state = spoken(life.state)
    submission = life.inspections[inspection].submission
    mistake = None
    if voided := next(row.voided for row in life.submissions if row.submission == submission):
        mistake = Message("delivery.voided", "the inspection of lot {lot} was voided: {reason}", lot=lot, reason=voided)
    in_its_state = Message("delivery.state-of-lot", "lot {lot} is {state}", lot=lot, state=state)
    # Whoever re-examines or sorts a lot has all of its springs in hand, so none of them is out on this certificate.
    if any(row.submission > submission and row.reexamined_by for row in life.judged):
        later = Message(
            "delivery.resubmitted", "lot {lot} has a later submission, and is {state}", lot=lot, state=state
        )
        return "withdrawn", mistake or later
    if not life.good or life.beneath not in DELIVERABLE:
        return "withdrawn", mistake or in_its_state
    if life.standing and life.standing.id != inspection:
        corrected = Message("delivery.corrected", "a reading of lot {lot} was corrected after it was issued", lot=lot)
        return "outdated", mistake or corrected
    if not fits:
        return "outdated", Message(
            "delivery.too-many", "springs were removed from lot {lot} after it was issued", lot=lot
        )
    return ("on hold", in_its_state) if life.state == "held" else ("stands", None)
