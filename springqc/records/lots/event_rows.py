"""A lot's events, as they are stored."""

import json

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.messages import Message
from springqc.base.old_sentences import coded_event
from springqc.records.database import append
from springqc.records.lots.model import Event
from springqc.records.schema import events
from springqc.records.stored import Row

#: The key under which an event's stored details hold its reason as a message. It is no part of `Event.details`.
_REASON = "reason_message"
_EVENTS = sa.select(events).where(events.c.lot == sa.bindparam("lot")).order_by(events.c.id)


def of_lot(connection: Connection, lot: int) -> list[Event]:
    """List a lot's events, oldest first."""
    return [_stored_event(row) for row in connection.execute(_EVENTS, {"lot": lot})]


def add(connection: Connection, lot: int, event: Event, at: str, reason: str) -> None:
    """Store an event, with its time and reason as they were given. A message keeps its code and arguments."""
    details = event.details | {_REASON: reason.to_dict()} if isinstance(reason, Message) else event.details
    append(
        connection, events, lot=lot, kind=event.kind, state=event.state, who=event.by, at=at, reason=str(reason),
        inspection=event.inspection, details=json.dumps(details),
    )  # fmt: skip


def _stored_event(row: Row) -> Event:
    details = json.loads(row.details)
    message = details.pop(_REASON, None)
    reason = Message.from_dict(message) if message else None
    # A message counts only for the sentence that it spells.
    if reason is None or reason != row.reason:
        reason = coded_event(row.kind, row.reason)
    return Event(
        kind=row.kind, state=row.state, by=row.who, at=row.at, reason=reason, inspection=row.inspection, details=details
    )
