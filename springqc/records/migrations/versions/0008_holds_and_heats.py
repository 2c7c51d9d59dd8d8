"""Holds on heats, withdrawn calibrations, and more names by which old lots are found. No old row is changed."""

import json
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from alembic import op

from springqc.records.lots import pieces

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    _add_heat_holds()
    _add_calibration_withdrawals()
    _index_old_names()
    _add_revision_reasons()


def _add_heat_holds() -> None:
    op.create_table(
        "heat_holds",
        sa.Column("id", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("heat_loose", sa.Text(), nullable=False, index=True),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("heat", "reason", "who", "at")),
        sa.Column("held", sa.Boolean(), nullable=False),
    )


def _add_calibration_withdrawals() -> None:
    op.create_table(
        "calibration_withdrawals",
        sa.Column("calibration", sa.Integer(), sa.ForeignKey("calibrations.id"), primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("reason", "who", "at")),
    )


def _old_details() -> Iterator[tuple[int, dict[str, Any]]]:
    """Give each lot's number with what its events and its certificates say of it."""
    connection = op.get_bind()
    named = " OR ".join(f"details LIKE '%\"{kind}\"%'" for kind in pieces.DIGITS_OF)
    for lot, details in connection.execute(sa.text(f"SELECT lot, details FROM events WHERE {named}")):
        yield lot, json.loads(details)
    certified = "SELECT DISTINCT e.lot, c.statement FROM certificates c JOIN events e ON e.inspection = c.inspection"
    for lot, statement in connection.execute(sa.text(certified)):
        yield lot, json.loads(statement)["details"]


def _index_old_names() -> None:
    """Index each heat of a text that names several, and the digits of a name. They are cut up as new names are."""
    rows = [
        {"name": name, "lot": lot, "kind": indexed_as}
        for lot, details in _old_details()
        for kind in pieces.DIGITS_OF
        if details.get(kind)
        for name, indexed_as in sorted(pieces.of(kind, details[kind]))
    ]
    if rows:
        add = "INSERT INTO lot_names (name, lot, kind) VALUES (:name, :lot, :kind) ON CONFLICT DO NOTHING"
        op.get_bind().execute(sa.text(add), rows)


def _add_revision_reasons() -> None:
    """A revision has a reason, and a part's latest lots show which of its revisions are in use."""
    op.add_column("parts", sa.Column("reason", sa.Text(), nullable=True))
    op.create_index("inspections_by_part", "inspections", ["part_key", "id"])
