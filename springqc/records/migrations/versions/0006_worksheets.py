"""A draft becomes a worksheet. No row is changed: what the stations kept in their own ways is added as entries."""

import json
import unicodedata
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

#: Format 5 kept a rig's readings as this sheet, and its journal as an `extra`.
_RIG_SHEET = "measured at the rig.csv"
#: How format 5 said that a folder's file would take the place of one that was judged.
_REWRITTEN = "it was written anew after it had been taken, and the first is the one that is judged"

_entries = sa.table("draft_entries", *map(sa.column, ("id", "draft", "kind", "place", "who", "at", "value")))
_drafts = sa.table("drafts", *map(sa.column, ("id", "name", "waits", "inspection")))
_files = sa.table("files", sa.column("sha256"), sa.column("data"))

Old = sa.Row[Any]
New = dict[str, Any]


def _loose(name: str) -> str:
    plain = unicodedata.normalize("NFD", unicodedata.normalize("NFKC", name.replace("\0", "")))
    folded = unicodedata.normalize("NFC", " ".join(plain.split()).casefold())
    return ("".join(c for c in folded if unicodedata.category(c)[0] in "LNM") or folded)[:200]


def _new(old: Old, kind: str, value: dict[str, Any], place: str = "") -> New:
    return {"draft": old.draft, "kind": kind, "place": place, "who": old.who, "at": old.at, "value": json.dumps(value)}


def _of_a_rig(rows: list[Old]) -> Iterator[New]:
    journals = [row for row in rows if row.kind == "extra"]
    taken: list[dict[str, Any]] = []
    # Each pause stored the whole journal again.
    for row in journals:
        data = op.get_bind().scalar(sa.select(_files.c.data).where(_files.c.sha256 == json.loads(row.value)))
        for line in map(json.loads, bytes(data).split(b"\n")[1:-1]):
            if line not in taken:
                taken.append(line)
                yield _new(row, "rig", {"line": line}, str(line["spring"]))
    if journals:
        yield _new(journals[-1], "superseded", {"name": _RIG_SHEET})


def _of_a_folder(rows: list[Old]) -> Iterator[New]:
    for row in (row for row in rows if row.kind == "seen"):
        value = json.loads(row.value)
        stamps = value["there"] if "there" in value else {value["name"]: value["stamp"]}
        files = {
            name.encode(errors="backslashreplace").decode(): {"size": size, "changed_ns": changed_ns}
            for name, (size, changed_ns) in stamps.items()
        }
        yield _new(row, "folder", {"files": files, "earlier": "there" in value})
    reasons = {row.place: json.loads(row.value) for row in rows if row.kind == "why"}
    unread = {row.place: row for row in rows if row.kind == "unread"}
    for name, row in unread.items():
        if row.value:
            aside = {"name": name, "digest": json.loads(row.value), "why": reasons[name]}
            yield _new(row, "aside", aside | {"rewritten": reasons[name].endswith(_REWRITTEN)})


def upgrade() -> None:
    draft_lots = op.create_table(
        "draft_lots",
        sa.Column("draft", sa.Integer(), sa.ForeignKey("drafts.id"), primary_key=True, autoincrement=False),
        sa.Column("part_loose", sa.Text(), nullable=False),
        sa.Column("lot_loose", sa.Text(), nullable=False),
        sa.Column("told", sa.Integer(), sa.ForeignKey("lots.id")),
    )
    op.create_index("draft_lots_by_name", "draft_lots", ["part_loose", "lot_loose"])
    op.create_index("draft_entries_in_order", "draft_entries", ["draft", "id"])

    connection = op.get_bind()
    number = connection.scalar(sa.select(sa.func.max(_entries.c.id))) or 0
    for draft in connection.execute(sa.select(_drafts).order_by(_drafts.c.id)).all():
        part, lot, *_ = json.loads(draft.name)
        connection.execute(draft_lots.insert().values(draft=draft.id, part_loose=_loose(part), lot_loose=_loose(lot)))
        own = sa.select(_entries).where(_entries.c.draft == draft.id).order_by(_entries.c.id)
        old = list(connection.execute(own))
        new = [*_of_a_rig(old), *_of_a_folder(old)]
        if draft.waits is None and draft.inspection is None:
            # Format 5 did not keep who discarded a draft, or when.
            new.append(_new(old[-1], "discarded", {}) | {"who": ""})
        for entry in new:
            number += 1
            connection.execute(_entries.insert().values(id=number, **entry))
