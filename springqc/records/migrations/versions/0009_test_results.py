"""The results of tests of a lot, a heat or a type. No old row is changed."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    _add_test_results()
    _add_calibration_error()


def _add_test_results() -> None:
    texts = ("part_key", "per", "subject_loose", "details", "who", "at")
    op.create_table(
        "test_results",
        sa.Column("id", sa.Integer(), primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in texts),
    )
    op.create_index("test_results_by_subject", "test_results", ["part_key", "per", "subject_loose"])
    op.create_table(
        "test_result_voids",
        sa.Column("result", sa.Integer(), sa.ForeignKey("test_results.id"), primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("reason", "who", "at")),
    )


def _add_calibration_error() -> None:
    op.add_column("calibrations", sa.Column("error_percent", sa.Text(), nullable=True))
