"""The results of tests, the customers, the details of heats, attachments and witnesses. No old row is changed."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    _add_test_results()
    _add_calibration_error()
    _add_feed_and_keys()
    _add_customers_and_heats()
    _add_attachments()
    _add_witnesses()
    _add_past_lots()


def _add_test_results() -> None:
    texts = ("part_key", "per", "lot_loose", "heat_loose", "details", "who", "at")
    op.create_table(
        "test_results",
        sa.Column("id", sa.Integer(), primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in texts),
    )
    op.create_index("test_results_by_part", "test_results", ["part_key", "per", "lot_loose", "heat_loose"])
    op.create_table(
        "test_result_voids",
        sa.Column("result", sa.Integer(), sa.ForeignKey("test_results.id"), primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("reason", "who", "at")),
    )


def _add_calibration_error() -> None:
    op.add_column("calibrations", sa.Column("error_percent", sa.Text(), nullable=True))


def _add_feed_and_keys() -> None:
    texts = ("mark", "part", "lot", "part_loose", "lot_loose", "state", "at")
    op.create_table(
        "lot_changes",
        sa.Column("id", sa.Integer(), primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in texts),
        sa.Column("supplier", sa.Text(), nullable=True),
        sa.Column("inspection", sa.Integer(), sa.ForeignKey("inspections.id"), nullable=True),
    )
    op.create_index("lot_changes_by_name", "lot_changes", ["part_loose", "lot_loose"])
    op.create_table(
        "keyed_requests",
        *(sa.Column(name, sa.Text(), primary_key=True) for name in ("account", "key")),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("digest", "mark", "at")),
        sa.Column("status", sa.Integer(), nullable=True),
        sa.Column("headers", sa.Text(), nullable=True),
        sa.Column("body", sa.LargeBinary(), nullable=True),
    )
    op.create_index("keyed_requests_by_time", "keyed_requests", ["at"])


def _add_customers_and_heats() -> None:
    own_columns = {"customers": [], "heat_details": [sa.Column("last_certificate", sa.Integer(), nullable=False)]}
    for table, own in own_columns.items():
        op.create_table(
            table,
            sa.Column("id", sa.Integer(), primary_key=True, autoincrement=False),
            *(sa.Column(name, sa.Text(), nullable=False) for name in ("name_strict", "details", "who", "at")),
            *own,
        )
        op.create_index(f"ix_{table}_name_strict", table, ["name_strict"])


def _add_witnesses() -> None:
    op.add_column("accounts", sa.Column("organisation", sa.Text(), nullable=True))


def _add_attachments() -> None:
    op.create_table(
        "attachments",
        sa.Column("id", sa.Integer(), primary_key=True, autoincrement=False),
        *(
            sa.Column(name, sa.Text(), nullable=False)
            for name in ("kind", "subject", "name", "media_type", "who", "at")
        ),
        sa.Column("title", sa.Text(), nullable=True),
        sa.Column("sha256", sa.Text(), sa.ForeignKey("files.sha256"), nullable=False),
        *(sa.Column(name, sa.Integer(), nullable=False) for name in ("size", "pages")),
        sa.Column("for_customer", sa.Boolean(), nullable=False),
    )
    op.create_index("attachments_by_subject", "attachments", ["kind", "subject"])
    op.create_table(
        "attachment_withdrawals",
        sa.Column("attachment", sa.Integer(), sa.ForeignKey("attachments.id"), primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("reason", "who", "at")),
    )


def _add_past_lots() -> None:
    op.create_table(
        "past_lots",
        sa.Column("inspection", sa.Integer(), sa.ForeignKey("inspections.id"), primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("part_key", "day", "fingerprint")),
    )
    op.create_index("past_lots_by_day", "past_lots", ["part_key", "day", "inspection"])
