"""What open doubts do to a verdict: they withhold it, unless the undoubted readings alone reject the lot."""

from collections.abc import Callable

from springqc.base.messages import Message
from springqc.doubts import ONLY_AGAINST, Doubt
from springqc.inspection.result import Inspection, Sample

_WAITING = Message("sample.waiting", "it waits for the answers.")


def withheld(result: Inspection, doubts: list[Doubt], undoubted: Callable[[], Inspection]) -> Inspection:
    """`result` follows the likelier answers. `undoubted` judges the lot without the readings that are in doubt."""
    if not any(doubt.open for doubt in doubts):
        return result.model_copy(update={"doubts": doubts})
    sure = undoubted() if result.verdict == "reject" else None
    rejected = sure is not None and sure.verdict == "reject"
    if rejected:
        asked = [doubt for doubt in doubts if not (doubt.open and doubt.kind in ONLY_AGAINST)]
        result = result.model_copy(update={"unasked": len(doubts) - len(asked)})
        doubts = asked
    if not (open_ := sum(doubt.open for doubt in doubts)):
        return result.model_copy(update={"doubts": doubts})

    def held(samples: dict[str, Sample], beyond_doubt: dict[str, Sample]) -> dict[str, Sample]:
        return {
            name: sample
            if sample.verdict == "incomplete" or (name in beyond_doubt and beyond_doubt[name].verdict == "reject")
            else sample.model_copy(update={"verdict": "incomplete", "reason": _WAITING})
            for name, sample in samples.items()
        }

    if sure and rejected:
        reasons = [*sure.reasons[: len(result.reasons)], _rejected_anyway(open_)]
    else:
        reasons = [_not_judged(open_)]
        reasons += result.reasons if result.verdict == "incomplete" else []
    update = {
        "verdict": "reject" if rejected else "incomplete",
        "reasons": reasons,
        "classes": held(result.classes, sure.classes if sure else {}),
        "alone": held(result.alone, sure.alone if sure else {}),
        "conforming_quantity": None,
        "failed": sure.failed if sure and rejected else [],
        "doubts": doubts,
    }
    return result.model_copy(update=update)


def _rejected_anyway(questions: int) -> Message:
    if questions == 1:
        return Message("verdict.despite-question", "1 question is open, but no answer can undo the rejection.")
    return Message(
        "verdict.despite-questions",
        "{number} questions are open, but no answer can undo the rejection.",
        number=questions,
    )


def _not_judged(questions: int) -> Message:
    if questions == 1:
        return Message("verdict.awaits-answer", "1 question is open. The lot is not judged until it is answered.")
    return Message(
        "verdict.awaits-answers",
        "{number} questions are open. The lot is not judged until they are answered.",
        number=questions,
    )
