"""Adding a part to the list, or a new revision of one."""

from collections.abc import Collection

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.doubts import Doubt
from springqc.part import Part
from springqc.records import parts
from springqc.records.database import Database
from springqc.records.lots.steps import LONGEST_REASON
from springqc.records.names import named
from springqc.tolerances import limits
from springqc.tolerances.doubts import AS_WRITTEN


def open_doubts(database: Database, part: Part) -> list[Doubt]:
    """List the questions about a part file that have no answer, neither in the file nor with its revision."""
    with database.reading() as connection:
        kept = parts.kept(connection, part.part)
    return [x for x in limits(part).doubts if x.open and kept.get(x.header or "") not in x.keepable]


def add(database: Database, part: Part, by: str, reason: str | None = None, as_written: Collection[str] = ()) -> int:
    """Put a part on the list, and give its revision's number there. A part that is there already needs a reason.

    `as_written` has the ids of the doubts about which `by` says that the drawing does say so.
    """
    confirmed = [x for x in limits(part).doubts if x.id in as_written and AS_WRITTEN in x.keepable]
    reason = named(reason, "the reason", LONGEST_REASON) if reason and reason.strip() else None
    with database.reading() as connection:
        earlier = parts.revisions(connection, part.part)
    if earlier and earlier[-1].text != part.text and reason is None:
        raise InputError(_needs_a_reason(part))
    number = parts.save(database, part, by, reason)
    for doubt in confirmed:
        parts.keep_answer(database, part.part, doubt.header or "", AS_WRITTEN, by)
    return number


def _needs_a_reason(part: Part) -> Message:
    return Message(
        "part.needs-reason",
        "the part {part} is on record, and a new revision needs a reason; say why it has changed. Nothing was saved",
        part=part.part,
    )
