"""The parts that need attention: on a special severity, or drifting. Only what has changed is worked out again."""

import json
import threading
from contextlib import suppress

import sqlalchemy as sa
from sqlalchemy import Connection

from sampling import State
from springqc.base.errors import SpringQCError
from springqc.records.schema import events, inspections, lots, switching
from springqc.records.severity import Stream
from springqc.records.trend import trend

#: Trends are watched for the parts of so many of the latest events.
_RECENT = 50


class Watch:
    """One for each server. It follows the records by their ids, so it sees what other stations add."""

    def __init__(self) -> None:
        self._lock, self._seen = threading.Lock(), 0
        self._special: dict[tuple[str, str, str], tuple[Stream, str, State]] = {}
        self._drift: dict[Stream, tuple[int, list[str]]] = {}

    def severities(self, connection: Connection) -> list[tuple[Stream, str, State]]:
        """The classes that are tightened or discontinued, or may be reduced."""
        c = switching.c
        with self._lock:
            if (last := connection.scalar(sa.select(sa.func.max(c.id))) or 0) > self._seen:
                latest = sa.select(sa.func.max(c.id)).where(c.id > self._seen)
                query = switching.select().where(c.id.in_(latest.group_by(c.part_key, c.supplier_key, c.class_name)))
                for row in connection.execute(query).all():
                    state, own = State(**json.loads(row.state)), (row.part_key, row.supplier_key, row.class_name)
                    self._special.pop(own, None)
                    if state.severity in ("tightened", "discontinued") or state.may_reduce:
                        self._special[own] = _as_written(connection, row.part_key, row.supplier_key), own[2], state
                self._seen = last
            return [self._special[own] for own in sorted(self._special)]

    def drifting(self, connection: Connection) -> list[tuple[Stream, list[str]]]:
        of_today = sa.select(events.c.id, events.c.lot).where(events.c.kind != "import")
        recent = of_today.order_by(events.c.id.desc()).limit(_RECENT).subquery()
        query = sa.select(lots.c.part, lots.c.supplier, recent.c.id).join_from(recent, lots, recent.c.lot == lots.c.id)
        latest = {
            Stream(part, supplier): id_ for part, supplier, id_ in connection.execute(query.order_by(recent.c.id))
        }
        with self._lock:
            self._drift = {
                stream: known
                if (known := self._drift.get(stream)) and known[0] == id_
                else (id_, _drift(connection, stream))
                for stream, id_ in latest.items()
            }
            return [(stream, names) for stream, (_, names) in self._drift.items() if names]


def _as_written(connection: Connection, part_key: str, supplier_key: str) -> Stream:
    c = inspections.c
    query = sa.select(c.part, c.supplier).where(c.part_key == part_key, c.supplier_key == supplier_key)
    return Stream(*connection.execute(query.limit(1)).one())


def _drift(connection: Connection, stream: Stream) -> list[str]:
    with suppress(SpringQCError):
        return trend(connection, stream.part, stream.supplier).drifting
    return []
