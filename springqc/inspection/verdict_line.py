"""An inspection's verdict in one line. The terminal, the pages, the rig and the report all lead with it."""

from typing import Literal, NamedTuple

from springqc.base.errors import clauses, some
from springqc.base.messages import Message
from springqc.inspection import ceilings
from springqc.inspection.result import Inspection, Sample

Tone = Literal["good", "bad", "open"]

VERDICTS: dict[str, tuple[str, Tone]] = {
    "accept": ("accepted", "good"),
    "reject": ("rejected", "bad"),
    "incomplete": ("incomplete", "open"),
    "voided": ("voided", "open"),
}
_HEADINGS = {"accept": "LOT ACCEPTED", "reject": "LOT REJECTED", "incomplete": "INSPECTION INCOMPLETE"}
#: The states that say more of a lot than any verdict does.
_OVERRULING: dict[str | None, tuple[str, Tone]] = {
    "held": ("LOT ON HOLD", "bad"),
    "conceded": ("LOT CONCEDED", "open"),
    "scrapped": ("LOT SCRAPPED", "bad"),
    "returned": ("LOT RETURNED", "bad"),
    "closed": ("PAST LOT, CLOSED", "open"),
}
#: The states in which a later submission has undone an acceptance.
_NO_LONGER_ACCEPTED: dict[str | None, str] = {"rejected": "LOT REJECTED", "open": "LOT NOT ACCEPTED"}
#: More names than this would not leave it one line. What follows the line names them all.
MOST_NAMED = 3


class VerdictLine(NamedTuple):
    text: str
    tone: Tone


def verdict_line(result: Inspection, removed: int | None = None) -> VerdictLine:
    """Say what the verdict is and why, and how many springs conform where every one was tested.

    `removed` is how many of the lot's springs have failed by now, where the records know of more than the inspection.
    """
    failing = len(result.remove) if removed is None else removed
    heading, tone = _heading(result)
    grounds = [*_why_rejected(result), *_open_questions(result), *_why_incomplete(result)]
    if result.conforming_of_all is not None:
        grounds.append(_how_many_conform(result, failing))
        if tone == "good" and ceilings.are_many(failing, result.lot_size):
            tone = "open"
    if not grounds:
        return VerdictLine(heading, tone)
    return VerdictLine(Message("headline", "{heading}: {grounds}", heading=heading, grounds=clauses(grounds)), tone)


def _heading(result: Inspection) -> VerdictLine:
    word, tone = VERDICTS[result.verdict]
    record = result.record
    state = record.state if record else None
    if record and record.voided:
        return VerdictLine(f"VOIDED (was {word})", "open")
    if record and record.replaced_by:
        return VerdictLine(f"REPLACED (was {word})", "open")
    if result.verdict == "accept" and state in _NO_LONGER_ACCEPTED:
        return VerdictLine(f"{_NO_LONGER_ACCEPTED[state]} (this inspection: {word})", "bad")
    if state in _OVERRULING:
        heading, tone = _OVERRULING[state]
        return VerdictLine(f"{heading} (this inspection: {word})", tone)
    if record and record.instrument_in_doubt:
        return VerdictLine(f"{_HEADINGS[result.verdict]}, INSTRUMENT IN DOUBT", "open")
    return VerdictLine(_HEADINGS[result.verdict], tone)


def _how_many_conform(result: Inspection, failing: int) -> Message:
    size = result.lot_size
    if result.verdict != "accept" and not ceilings.exceeded(result):
        # A bare count of good springs would read as an objection to the sample that has not accepted the lot.
        return Message(
            "headline.conform-so-far", "{good} of {size} conform where tested", good=size - failing, size=size
        )
    return Message("headline.conform", "{good} of {size} conform", good=size - failing, size=size)


def _why_rejected(result: Inspection) -> list[Message]:
    if result.verdict != "reject":
        return []
    # An early release stored no list of what failed.
    names = result.failed or result.rejected_for()
    of_springs = [name for name in names if name not in result.failed_tests]
    are_out = any(x.nonconforming for name, x in result.characteristics.items() if name in of_springs)
    grounds = []
    if result.faults and not are_out:
        # A sample that fails by broken springs alone is held against all of its characteristics, though none is out.
        names = result.failed_tests
        if of_springs or not names:
            grounds.append(Message("headline.faulty", "springs are broken or marked as bad"))
    if names and ceilings.exceeded(result):
        grounds.append(Message("headline.above-ceiling", "too many fail in {names}", names=some(names, MOST_NAMED)))
    elif names:
        grounds.append(Message("headline.failed", "failed in {names}", names=some(names, MOST_NAMED)))
    return grounds or [Message("headline.not-reexamined", "it is still to be re-examined")]


def _open_questions(result: Inspection) -> list[Message]:
    number = len(result.open_doubts)
    if number == 1:
        return [Message("headline.question", "1 question is open")]
    return [Message("headline.questions", "{number} questions are open", number=number)] if number else []


def _why_incomplete(result: Inspection) -> list[Message]:
    if result.verdict != "incomplete":
        return []
    samples = [x for x in (*result.classes.values(), *result.alone.values()) if x.verdict == "incomplete"]
    unfinished = [x for x in samples if x.inspected < x.n]
    undecided = [x for x in samples if x.inspected >= x.n and x.reason.code != "sample.waiting"]
    grounds = []
    if any(x.stages_used > 1 for x in unfinished):
        grounds.append(Message("headline.second-sample", "a second sample is needed"))
    if names := [name for x in unfinished if x.stages_used == 1 for name in _lacking(result, x)]:
        grounds.append(Message("headline.unmeasured", "readings of {names} are missing", names=some(names, MOST_NAMED)))
    if any(_has_failures_beyond(x) for x in undecided):
        grounds.append(Message("headline.failures-beyond", "springs beyond the sample fail"))
    if names := [name for x in undecided if not _has_failures_beyond(x) for name in x.characteristics]:
        grounds.append(Message("headline.undecided", "the plan cannot decide {names}", names=some(names, MOST_NAMED)))
    if names := list(dict.fromkeys(test.name for test in result.tests if test.is_lacking)):
        grounds.append(Message("headline.no-result", "no valid result for {names}", names=some(names, MOST_NAMED)))
    if grounds or result.open_doubts:
        return grounds
    return [Message("headline.not-at-hand", "not all of its readings are at hand")]


def _lacking(result: Inspection, sample: Sample) -> list[str]:
    """Name what an unfinished sample lacks. Where each count is high enough, the gaps lie in the sample's own rows."""
    listed = result.characteristics
    too_few = [name for name in sample.characteristics if name in listed and listed[name].count < sample.n]
    return too_few or sample.characteristics


def _has_failures_beyond(sample: Sample) -> bool:
    """Tell why a sample that is fully measured has no verdict. Only a variables plan can have another cause."""
    return sample.assessment is None or bool(sample.assessment.accepted)
