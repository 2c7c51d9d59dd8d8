"""The tables. A change here needs a migration.

Times are ISO 8601 text in UTC, and ids are given out under the write lock, so that rows move unchanged between
SQLite and PostgreSQL. Columns ending in `_key` hold a name without its case and spacing, and those ending in
`_loose` its letters and digits alone.
"""

from sqlalchemy import Boolean, Column, ForeignKey, Index, Integer, LargeBinary, MetaData, Table, Text, UniqueConstraint

metadata = MetaData()


def _id() -> Column[int]:
    return Column("id", Integer, primary_key=True, autoincrement=False)


def _texts(names: str, nullable: bool = False) -> list[Column[str]]:
    return [Column(name, Text, nullable=nullable) for name in names.split()]


files = Table("files", metadata, Column("sha256", Text, primary_key=True), Column("data", LargeBinary, nullable=False))

inspections = Table(
    "inspections",
    metadata,
    _id(),
    *_texts("part_key supplier_key lot_key part lot verdict severity digest who at"),
    *_texts("supplier reexamined_by", nullable=True),
    Column("submission", Integer, nullable=False),
    Column("lot_size", Integer, nullable=False),
    # The incomplete inspection to which this one adds readings.
    Column("completes", Integer, ForeignKey("inspections.id")),
    *_texts("part_file result"),
    Column("readings", LargeBinary, nullable=False),
    Index("inspections_by_lot", "part_key", "lot_key"),
    Index("inspections_by_part", "part_key", "id"),
    Index("inspections_by_time", "at"),
    Index("inspections_completed", "completes"),
)

sources = Table(
    "sources",
    metadata,
    _id(),
    Column("inspection", Integer, ForeignKey("inspections.id"), nullable=False, index=True),
    Column("name", Text, nullable=False),
    Column("sha256", Text, ForeignKey("files.sha256"), nullable=False),
)

voids = Table(
    "voids",
    metadata,
    Column("inspection", Integer, ForeignKey("inspections.id"), primary_key=True, autoincrement=False),
    *_texts("reason who at"),
)

# Each row is one event of a class, with the state after it, so that the next lot needs only the last row.
switching = Table(
    "switching",
    metadata,
    _id(),
    *_texts("part_key supplier_key class_name event state who at"),
    Column("inspection", Integer, ForeignKey("inspections.id")),
    Index("switching_by_class", "part_key", "supplier_key", "class_name", "id"),
)

certificates = Table(
    "certificates",
    metadata,
    _id(),
    Column("serial", Integer, nullable=False),
    Column("revision", Integer, nullable=False),
    Column("inspection", Integer, ForeignKey("inspections.id"), nullable=False, index=True),
    *_texts("statement who at"),
    Column("number", Text, nullable=False, index=True),
    Column("digest", Text, nullable=False, index=True),
    Column("pdf", LargeBinary, nullable=False),
    UniqueConstraint("serial", "revision", name="one_of_each_revision"),
)

parts = Table(
    "parts",
    metadata,
    _id(),
    Column("part_key", Text, nullable=False, index=True),
    *_texts("part part_file who at"),
    *_texts("reason", nullable=True),
)

mappings = Table(
    "mappings", metadata, _id(), Column("part_key", Text, nullable=False, index=True), *_texts("headers who at")
)

# The latest row for a header holds. One with no answer forgets the earlier ones.
kept_answers = Table(
    "kept_answers",
    metadata,
    _id(),
    Column("part_key", Text, nullable=False, index=True),
    *_texts("header who at"),
    *_texts("answer", nullable=True),
)

accounts = Table(
    "accounts",
    metadata,
    Column("name_key", Text, primary_key=True),
    *_texts("name role password_hash"),
    Column("active", Boolean, nullable=False),
    # For whom a witness acts.
    *_texts("organisation", nullable=True),
)

tokens = Table(
    "tokens",
    metadata,
    Column("sha256", Text, primary_key=True),
    Column("account", Text, ForeignKey("accounts.name_key"), nullable=False),
    *_texts("kind expires"),
)

# A lot is a thing of its own. The columns from `state` on follow from its events, and are kept here for lists.
# Two lots of format 1 may have the same keys, where their names differ only in how letters are composed.
lots = Table(
    "lots",
    metadata,
    _id(),
    *_texts("part lot part_key supplier_key lot_key part_loose supplier_loose lot_loose"),
    *_texts("supplier", nullable=True),
    *_texts("state at"),
    *_texts("heat purchase_order customer waits", nullable=True),
    *(Column(name, Integer, nullable=False) for name in ("size", "good", "delivered", "balance")),
    # The inspection whose verdict stands.
    Column("inspection", Integer, ForeignKey("inspections.id")),
    Index("lots_by_name", "part_loose", "lot_loose"),
    Index("lots_by_supplier", "part_key", "supplier_loose", "supplier_key"),
    Index("lots_waiting", "waits", "id"),
    Index("lots_by_state", "state", "id"),
)

# All that has happened to a lot, each row with the state after it. Rows are only ever added.
events = Table(
    "events",
    metadata,
    _id(),
    Column("lot", Integer, ForeignKey("lots.id"), nullable=False, index=True),
    *_texts("kind state who at reason details"),
    Column("inspection", Integer, ForeignKey("inspections.id"), index=True),
)

# What a lot is found by. Its names are ordered by code, so that all that begin alike stand together.
lot_names = Table(
    "lot_names",
    metadata,
    Column("name", Text().with_variant(Text(collation="C"), "postgresql"), primary_key=True),
    Column("lot", Integer, ForeignKey("lots.id"), primary_key=True, autoincrement=False),
    Column("kind", Text, primary_key=True),
)

# A lot's worksheet: all that was entered before its verdict. One with neither `waits` nor `inspection` was discarded.
drafts = Table(
    "drafts",
    metadata,
    _id(),
    *_texts("name part_file who at"),
    # What it waits for; or, once it has ended, nothing.
    *_texts("waits", nullable=True),
    Column("inspection", Integer, ForeignKey("inspections.id")),
    Index("drafts_by_name", "name"),
    Index("drafts_waiting", "waits", "id"),
)

# What a worksheet is found by, however its lot is spelt.
draft_lots = Table(
    "draft_lots",
    metadata,
    Column("draft", Integer, ForeignKey("drafts.id"), primary_key=True, autoincrement=False),
    *_texts("part_loose lot_loose"),
    # The lot whose record tells of it, once it is discarded.
    Column("told", Integer, ForeignKey("lots.id")),
    Index("draft_lots_by_name", "part_loose", "lot_loose"),
)

# A worksheet's entries, as `entry_rows` writes them. Rows are only ever added.
draft_entries = Table(
    "draft_entries",
    metadata,
    _id(),
    Column("draft", Integer, ForeignKey("drafts.id"), nullable=False),
    *_texts("kind place who at"),
    *_texts("value", nullable=True),
    Index("draft_entries_by_place", "draft", "kind", "place", "id"),
    Index("draft_entries_in_order", "draft", "id"),
)

# The register. An instrument's latest row holds.
instruments = Table(
    "instruments", metadata, _id(), Column("name_loose", Text, nullable=False, index=True), *_texts("details who at")
)

calibrations = Table(
    "calibrations",
    metadata,
    _id(),
    Column("name_loose", Text, nullable=False, index=True),
    *_texts("day who at"),
    *_texts("due certificate error_percent", nullable=True),
    Column("passed", Boolean, nullable=False),
)

# The failed calibrations that were entered by mistake.
calibration_withdrawals = Table(
    "calibration_withdrawals",
    metadata,
    Column("calibration", Integer, ForeignKey("calibrations.id"), primary_key=True, autoincrement=False),
    *_texts("reason who at"),
)

# Which instrument measured which lot on which day, whether it is in the register or not.
uses = Table(
    "uses",
    metadata,
    Column("name_loose", Text, primary_key=True),
    Column("day", Text, primary_key=True),
    Column("lot", Integer, ForeignKey("lots.id"), primary_key=True, autoincrement=False),
)

studies = Table("studies", metadata, _id(), Column("name_loose", Text, index=True), *_texts("result who at"))

# A station's latest row holds, and one with no setup removes it. Its ports are those of one machine.
stations = Table("stations", metadata, _id(), *_texts("machine name_key who at"), *_texts("setup", nullable=True))

# A form's latest row holds. Rows are only ever added, and a form is retired by one more. `marks` is what a sheet is
# recognised by, so that choosing among the forms parses none of them.
forms = Table(
    "forms",
    metadata,
    _id(),
    *(Column(name, Integer, nullable=False) for name in ("number", "revision")),
    *_texts("name form_file marks who at"),
    Column("retired", Boolean, nullable=False),
    UniqueConstraint("number", "revision", name="one_of_each_form_revision"),
)

# Each row puts a heat on hold, or releases it. A heat's latest row holds.
heat_holds = Table(
    "heat_holds",
    metadata,
    _id(),
    Column("heat_loose", Text, nullable=False, index=True),
    *_texts("heat reason who at"),
    Column("held", Boolean, nullable=False),
)

# The results of tests that belong to no spring. `lot_loose` and `heat_loose` are empty where a result names none.
# Rows are only ever added, so that a result keeps its id.
test_results = Table(
    "test_results",
    metadata,
    _id(),
    *_texts("part_key per lot_loose heat_loose details who at"),
    Index("test_results_by_part", "part_key", "per", "lot_loose", "heat_loose"),
)

test_result_voids = Table(
    "test_result_voids",
    metadata,
    Column("result", Integer, ForeignKey("test_results.id"), primary_key=True, autoincrement=False),
    *_texts("reason who at"),
)

# What a customer's papers need, and what the mill says of a heat. A name's latest row holds, and rows are only ever
# added. `last_certificate` is the id of the latest certificate of that moment, which tells the earlier from the later.
customers = Table(
    "customers", metadata, _id(), Column("name_strict", Text, nullable=False, index=True), *_texts("details who at")
)

heat_details = Table(
    "heat_details",
    metadata,
    _id(),
    Column("name_strict", Text, nullable=False, index=True),
    *_texts("details who at"),
    Column("last_certificate", Integer, nullable=False),
)

# The documents of a lot, a heat, a part or a test's result. `subject` says which one of that `kind`.
attachments = Table(
    "attachments",
    metadata,
    _id(),
    *_texts("kind subject name media_type who at"),
    *_texts("title", nullable=True),
    Column("sha256", Text, ForeignKey("files.sha256"), nullable=False),
    *(Column(name, Integer, nullable=False) for name in ("size", "pages")),
    Column("for_customer", Boolean, nullable=False),
    Index("attachments_by_subject", "kind", "subject"),
)

attachment_withdrawals = Table(
    "attachment_withdrawals",
    metadata,
    Column("attachment", Integer, ForeignKey("attachments.id"), primary_key=True, autoincrement=False),
    *_texts("reason who at"),
)

# The inspections that came from a register. `fingerprint` stands for what the register said of the lot.
past_lots = Table(
    "past_lots",
    metadata,
    Column("inspection", Integer, ForeignKey("inspections.id"), primary_key=True, autoincrement=False),
    *_texts("part_key day fingerprint"),
    Index("past_lots_by_day", "part_key", "day", "inspection"),
)

# The feed: each change of a lot's state. Rows are only ever added. `mark` is random, and is part of the row's cursor.
lot_changes = Table(
    "lot_changes",
    metadata,
    _id(),
    *_texts("mark part lot part_loose lot_loose state at"),
    *_texts("supplier", nullable=True),
    Column("inspection", Integer, ForeignKey("inspections.id")),
    Index("lot_changes_by_name", "part_loose", "lot_loose"),
)

# The requests that came with an Idempotency-Key. `mark` names the attempt that did the work, whose reply follows.
keyed_requests = Table(
    "keyed_requests",
    metadata,
    *(Column(name, Text, primary_key=True) for name in ("account", "key")),
    *_texts("digest mark at"),
    Column("status", Integer),
    *_texts("headers", nullable=True),
    Column("body", LargeBinary),
    Index("keyed_requests_by_time", "at"),
)
