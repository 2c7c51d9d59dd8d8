"""What the customers and the heats' details share: each name has one entry, which keeps all of its revisions."""

import json
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError
from springqc.base.messages import Message
from springqc.base.results import Result
from springqc.records.names import key, strict
from springqc.records.stored import Row


class Change(Result):
    """One revision of an entry."""

    by: str
    at: datetime
    #: The fields that it changed, as they were before it and after it.
    old: dict[str, Any]
    new: dict[str, Any]


def revisions(connection: Connection, table: sa.Table, name: str) -> list[Row]:
    """List the rows of a name, however it is spelt, oldest first."""
    return list(connection.execute(table.select().where(table.c.name_strict == strict(name)).order_by(table.c.id)))


def latest_rows(connection: Connection, table: sa.Table, most: int | None = None) -> list[Row]:
    """Give the row that holds for each name, the latest first."""
    latest = sa.select(sa.func.max(table.c.id)).group_by(table.c.name_strict)
    return list(
        connection.execute(table.select().where(table.c.id.in_(latest)).order_by(table.c.id.desc()).limit(most))
    )


def changes_in(rows: list[Row]) -> list[Change]:
    """Say what each revision changed."""
    changes = []
    before: dict[str, Any] = {}
    for row in rows:
        after = json.loads(row.details)
        fields = [field for field, value in after.items() if (value or None) != (before.get(field) or None)]
        old = {field: before.get(field) for field in fields}
        changes.append(Change(by=row.who, at=row.at, old=old, new={field: after[field] for field in fields}))
        before = after
    return changes


def spelling_to_keep(rows: list[Row], name: str) -> str:
    """Give the name of the entry that is changed. One that is only like its name may be meant for another."""
    if not rows:
        return name
    known: str = json.loads(rows[-1].details)["name"]
    if key(known) != key(name):
        raise RefusedError(
            Message(
                "entry.other-spelling",
                '"{given}" is on record as "{known}"; use that spelling to change its entry. Nothing was changed',
                given=name,
                known=known,
            )
        )
    return known


def check_not_overtaken(rows: list[Row], seen: int | None) -> None:
    """Refuse a form that was filled in from another revision than the latest. An empty form has seen revision 0."""
    if seen is None or seen == len(rows) or not rows:
        return
    raise RefusedError(
        Message(
            "entry.overtaken",
            '"{name}" has an entry by {by} that this form did not show; open that entry, and change it there. Nothing '
            "was changed",
            name=json.loads(rows[-1].details)["name"],
            by=rows[-1].who,
        )
    )
