"""Holds on whole heats, and more names by which old lots are found. No row that was there is changed."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    _add_heat_holds()


def _add_heat_holds() -> None:
    op.create_table(
        "heat_holds",
        sa.Column("id", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("heat_loose", sa.Text(), nullable=False, index=True),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("heat", "reason", "who", "at")),
        sa.Column("held", sa.Boolean(), nullable=False),
    )
