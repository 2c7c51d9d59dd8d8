"""What the records have to say against a lot that is about to join them. None of it changes the verdict."""

from difflib import get_close_matches

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.errors import InputError, some
from springqc.part import Part, parse_part
from springqc.records import history, parts
from springqc.records.database import key
from springqc.records.schema import inspections, voids
from springqc.records.severity import Stream
from springqc.records.stored import WITH_VOIDS

#: How many of the latest inspections are looked through, so that the cost does not grow with the records.
_RECENT = 200


def doubts(connection: Connection, part: Part, lot: str, supplier: str | None, digest: str) -> list[str]:
    c = inspections.c
    latest = connection.scalar(sa.select(sa.func.max(c.id))) or 0
    query = sa.select(c.part_key, c.lot, c.digest, c.part_file).select_from(WITH_VOIDS)
    recent = connection.execute(query.where(c.id > latest - _RECENT, voids.c.reason.is_(None)).order_by(c.id)).all()
    # Not in the query, where the index by part would have the database walk all of that part's lots.
    own = [row for row in recent if row.part_key == key(part.part)]
    found = []
    if twins := [row.lot for row in own if row.digest == digest and key(row.lot) != key(lot)]:
        found.append(
            f"These very readings are on record for lot {some(twins, 3)} too; check that the file is this lot's."
        )
    listed = [revision.text for revision in parts.revisions(connection, part.part)]
    if _is_altered(part, listed, [row.part_file for row in own]):
        found.append(
            f"The part file differs from the {part.title} on record; if it was meant to, give it a new revision."
        )
    return [*found, *_new_supplier(connection, part.part, supplier)]


def _is_altered(part: Part, listed: list[str], used: list[str]) -> bool:
    """Against the list of parts; for a revision that is not in it, against the first lot that used it."""

    def deciding(drawing: Part) -> object:
        return drawing.spring, drawing.tolerances, drawing.characteristics, drawing.sampling

    def alike(texts: list[str]) -> list[Part]:
        return [other for other in map(parse_part, dict.fromkeys(texts)) if other.revision == part.revision]

    try:
        known = [] if part.text in listed else alike(listed) or alike(used)[:1]
    except InputError:
        return False
    return bool(known) and all(deciding(other) != deciding(part) for other in known)


def _new_supplier(connection: Connection, part: str, supplier: str | None) -> list[str]:
    """A slip in the name must not quietly start a part afresh on normal inspection."""
    if Stream(part, supplier).states(connection):
        return []
    others = [
        stream.supplier or "no supplier"
        for stream, states in history.streams(connection, part)
        if any(state.severity in ("tightened", "discontinued") for state in states.values())
        or get_close_matches(key(supplier), [key(stream.supplier)], cutoff=0.8)
    ]
    whose = f"from {supplier}" if supplier else "with no supplier"
    return [f"This is the first lot {whose}, so it starts on normal; the history is under {some(others)}."] * bool(
        others
    )
