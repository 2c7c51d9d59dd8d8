"""What the records have to say against a lot that is about to join them."""

from dataclasses import replace
from difflib import get_close_matches

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import InputError, SpringQCError, some
from springqc.base.messages import Message
from springqc.doubts import Inquiry, Question
from springqc.inspection.case import Case
from springqc.inspection.result import Inspection
from springqc.inspection.scheme import Severities
from springqc.part import Part, parse_part
from springqc.records import history, parts
from springqc.records.earlier_readings import fingerprint
from springqc.records.names import key
from springqc.records.recent import OtherLot
from springqc.records.schema import inspections, voids
from springqc.records.severity import Stream
from springqc.records.stored import WITH_VOIDS
from springqc.tolerances import limits


def earlier_drawing(connection: Connection, part: Part, own: list[OtherLot]) -> Part | None:
    """The first part file of this revision, where it demands something else.

    One that only voided lots have used was a mistake. So was one in the list of parts that was replaced unused.
    """
    listed = [revision.text for revision in parts.revisions(connection, part.part)]
    c = inspections.c
    for text in dict.fromkeys([*listed, *(row.part_file for row in own)]):
        try:
            other = part if text == part.text else parse_part(text)
        except InputError:
            continue
        if other.revision != part.revision:
            continue
        if other.demands == part.demands:
            return None
        uses = sa.select(c.id).select_from(WITH_VOIDS).where(c.part_key == key(part.part), c.part_file == text).limit(1)
        stands = connection.scalar(uses.where(voids.c.reason.is_(None)))
        if stands or (part.text not in listed and not connection.scalar(uses)):
            return other
    return None


def against_the_earlier_drawing(
    connection: Connection, case: Case, result: Inspection, own: list[OtherLot]
) -> tuple[Case, Inspection]:
    """The case and its result, as they are once it is settled which of two part files of one revision holds."""
    if not (drawing := earlier_drawing(connection, case.request.part, own)):
        return case, result
    if other := _limits_changed(case, drawing, result, result.scheme.severity):
        case, result = other, other.judged(result.scheme.severity)
    warning = Message(
        "part.differs-from-record",
        "The part file differs from the {title} on record; if it was meant to, give it a new revision.",
        title=drawing.title,
    )
    return case, result.model_copy(update={"warnings": [*result.warnings, warning]})


def _limits_changed(case: Case, earlier: Part, result: Inspection, severity: Severities) -> Case | None:
    """The limits are wider, the revision is the same, and the earlier limits would not accept the lot.

    Gives the case to judge in its place, if a question was asked.
    """
    try:
        before = replace(case, part=earlier, limits=limits(earlier), inquiry=Inquiry())
        would = before.provisional(severity).verdict
    except SpringQCError:
        return None
    now = case.provisional(severity).verdict if any(doubt.open for doubt in result.doubts) else result.verdict
    if now == "reject" or would in ("accept", now):
        return None
    own = case.part.characteristics
    changed = [name for name, item in earlier.characteristics.items() if own.get(name) != item]
    if would == "reject":
        outcome = Message("outcome.rejected", "is rejected")
    else:
        outcome = Message("outcome.incomplete", "is incomplete")
    answers = {
        "recorded": Message(
            "effect.recorded-drawing",
            "The part file on record is right. The lot is judged by it, and {outcome}.",
            outcome=outcome,
        ),
        "changed": Message(
            "effect.drawing-changed",
            "The drawing has changed, and the lot is judged by this file. Give the file a new revision.",
        ),
    }
    if changed:
        text = Message(
            "question.revision-in",
            "The part file differs from the {title} on record in {names}, by which this lot {outcome}, but has the "
            "same revision: which is right?",
            title=earlier.title,
            names=some(changed),
            outcome=outcome,
        )
    else:
        text = Message(
            "question.revision",
            "The part file differs from the {title} on record, by which this lot {outcome}, but has the same "
            "revision: which is right?",
            title=earlier.title,
            outcome=outcome,
        )
    question = Question("revision", "", text, answers, "changed", place=earlier.subject)
    reply = case.inquiry.ask(case.part.where, key(case.request.lot.number), question, wider=fingerprint(case.readings))
    return replace(before, inquiry=case.inquiry) if reply.answer == "recorded" else case


def new_supplier(connection: Connection, part: str, supplier: str | None) -> list[Message]:
    """A slip in the name must not quietly start a part afresh on normal inspection."""
    if Stream(part, supplier).states(connection):
        return []
    others = [
        stream.supplier or Message("supplier.none", "no supplier")
        for stream, states in history.streams(connection, part)
        if any(state.severity in ("tightened", "discontinued") for state in states.values())
        or get_close_matches(key(supplier), [key(stream.supplier)], cutoff=0.8)
    ]
    if not others:
        return []
    if supplier:
        return [
            Message(
                "supplier.first-lot",
                "This is the first lot from {supplier}, so it starts on normal; the history is under {others}.",
                supplier=supplier,
                others=some(others),
            )
        ]
    return [
        Message(
            "supplier.first-lot-without",
            "This is the first lot with no supplier, so it starts on normal; the history is under {others}.",
            others=some(others),
        )
    ]
