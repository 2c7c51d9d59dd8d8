"""Counts that a sheet states, such as "Accepted: 6", where they are neither the table's nor the lot's."""

from dataclasses import replace

from springqc.base.errors import count
from springqc.base.messages import Message
from springqc.doubts import NOTE, Inquiry, Question, quoted_all
from springqc.measurements.readings import Claim, Readings
from springqc.measurements.scrutiny.remarks import HARMLESS, said_by_the_sheet


def other_counts(readings: Readings, lot_size: int, inquiry: Inquiry) -> Readings:
    """Ask about the counts that disagree. The springs that such a count leaves out may be those that failed."""
    agreeing = {str(lot_size), str(len(readings))}
    claims = [claim for claim in readings.claims if claim.kind == "count" and claim.value not in agreeing]
    if not claims:
        return readings
    said = quoted_all(claim.said for claim in claims)
    reply = inquiry.ask(claims[0].grid.at(claims[0].cells), "", _question(claims, said, len(readings), lot_size))
    if reply.open or reply.answer == "harmless":
        return readings
    return replace(readings, faults=readings.faults | dict.fromkeys(readings.ids.tolist(), said_by_the_sheet(said)))


def _question(claims: list[Claim], said: Message, springs: int, lot_size: int) -> Question:
    text = Message(
        "question.count",
        "The sheet says {said}, but there are readings of {springs}, and the lot has {size}: what does that mean for "
        "the lot?",
        said=said,
        springs=count(springs, "spring"),
        size=lot_size,
    )
    answers = {
        "harmless": HARMLESS,
        "all-nonconforming": Message("effect.against-lot", "It counts against all the springs that were inspected."),
    }
    place = (*sorted({claim.said for claim in claims}), str(lot_size))
    return Question(NOTE, claims[0].cells, text, answers, unchanged=["harmless"], place=place, teaches=True)
