"""Classes of which every spring is tested: how many of them may fail, and what is said of those that do."""

from collections.abc import Mapping, Sequence

import numpy as np

from sampling import full_inspection
from springqc.base.errors import count, some
from springqc.base.messages import Action, Message, sentences
from springqc.base.rounding import figure
from springqc.doubts import Inquiry, Question
from springqc.inspection.result import Inspection, Sample
from springqc.inspection.scheme import Ceiling, Scheme
from springqc.measurements.readings import Flags

#: The kind of the questions whether a lot may go although more of it failed than its ceiling allows.
CEILING = "ceiling"
#: The codes of the warnings that count failures. Each judging counts afresh, so none is kept from an earlier one.
WARNINGS = ("every.many-fail", "every.together-above")
#: Where more than this percentage of a lot fails, its making was out of control, however well it was sorted.
MANY = 10

_WHERE = Message("source.ceiling", "the ceiling")
_AGREED = Message(
    "effect.ceiling-agreed",
    "The purchaser has agreed to take the conforming springs. The ceiling is waived, and the certificate says so.",
)
_STANDS = Message("effect.ceiling-stands", "The purchaser has not agreed. The ceiling stands, and rejects the lot.")


def are_many(failed: int, lot_size: int) -> bool:
    """Tell whether so many springs fail that nobody should take the lot for an ordinary one.

    >>> are_many(20, 200), are_many(21, 200)
    (False, True)
    """
    return 100 * failed > MANY * lot_size


def share(failed: int, lot_size: int) -> str:
    """Give a share of the lot in per cent, with enough figures to tell one spring from the next.

    >>> share(3, 40), share(2001, 40000), share(1, 3)
    ('7.5', '5.0025', '33.3')
    """
    return figure(100 * failed / lot_size, max(3, len(str(lot_size))))


def in_its_own_words(sample: Sample, ceiling: Ceiling | None, rows: int) -> Sample:
    """Give the verdict on a class whose plan is "all" its reason. `rows` is how many springs have any reading."""
    reason = sample.reason
    if ceiling:
        reason = _against_the_ceiling(sample, ceiling)
    if sample.verdict == "incomplete" and rows < sample.n:
        reason = sentences(reason, _fewer_than_the_lot(rows, sample.n))
    plan = ceiling.describe() if ceiling else sample.plan
    return sample.model_copy(update={"reason": reason, "plan": plan})


def _against_the_ceiling(sample: Sample, ceiling: Ceiling) -> Message:
    percent = figure(ceiling.percent, 12)
    most = ceiling.most(sample.n)
    if sample.verdict == "incomplete":
        return Message(
            "every.unfinished",
            "{inspected} of {n} springs are fully measured, {found} nonconforming so far; the ceiling of {ceiling} % "
            "allows {most}.",
            inspected=sample.inspected, n=sample.n, found=sample.nonconforming, ceiling=percent, most=most,
        )  # fmt: skip
    if sample.verdict == "reject":
        return _above(sample.nonconforming, sample.n, ceiling)
    return Message(
        "every.within-ceiling",
        "{found} nonconforming in the lot of {n} ({share} %); the ceiling of {ceiling} % allows {most}.",
        found=sample.nonconforming, n=sample.n, share=share(sample.nonconforming, sample.n), ceiling=percent, most=most,
    )  # fmt: skip


def _above(found: int, lot_size: int, ceiling: Ceiling) -> Message:
    return Message(
        "every.above-ceiling",
        "{found} nonconforming in the lot of {n} ({share} %), which is above the ceiling: {ceiling} % allows {most}.",
        found=found,
        n=lot_size,
        share=share(found, lot_size),
        ceiling=figure(ceiling.percent, 12),
        most=ceiling.most(lot_size),
    )


def _give_the_size(size: int) -> Action:
    return Action(
        "action.take-this-lot-size",
        "give --lot-size {size}",
        "change the lot size to {size} under “The lot's details”",
        size=size,
    )


def _fewer_than_the_lot(rows: int, lot_size: int) -> Message:
    if not rows:
        return Message("every.none-yet", "Every spring of the lot is to be tested.")
    return Message(
        "every.fewer-than-the-lot",
        "There are readings of {rows}, and the lot size is {size}. Add the other {missing}, with any that a sorter "
        "threw out; or, if the lot never had more, {remedy}.",
        rows=count(rows, "spring"),
        size=lot_size,
        missing=lot_size - rows,
        remedy=_give_the_size(rows),
    )


def more_than_the_lot(rows: int, lot_size: int) -> Message:
    return Message(
        "lot.more-springs-than-size",
        "{measured} springs were measured, but the lot size is {size}; if the lot has {measured}, {remedy}; otherwise "
        "look for springs that went through twice under two ids, or that are of another lot",
        measured=rows,
        size=lot_size,
        remedy=_give_the_size(rows),
    )


def exceeded_in_sorting(scheme: Scheme, out: Mapping[str, Flags], faulty: Flags) -> dict[str, Sample]:
    """Give a rejection for each ceiling that a sorted lot is above. Sorting only repeats the test of every spring."""
    found = {}
    for class_, ceiling in scheme.ceilings.items():
        failed = int(np.any([faulty, *(out[name] for name in ceiling.characteristics)], axis=0).sum())
        most = ceiling.most(scheme.lot_size)
        if scheme.sorted and failed > most:
            found[f"ceiling of {class_}"] = Sample(
                verdict="reject", reason=_above(failed, scheme.lot_size, ceiling), plan=ceiling.describe(),
                characteristics=ceiling.characteristics, n=scheme.lot_size, ac=most, re=most + 1,
                inspected=len(faulty), nonconforming=failed,
            )  # fmt: skip
    return found


def warnings(scheme: Scheme, classes: Mapping[str, Sample], out: Mapping[str, Flags], faulty: Flags) -> list[Message]:
    """Warn of a lot that loses many springs to the test of every one, although no class rejects it."""
    in_full = {name: classes[name] for name, plan in scheme.classes.items() if plan.kind == "all"}
    if scheme.sorted or not in_full or any(sample.verdict != "accept" for sample in in_full.values()):
        return []
    names = [name for sample in in_full.values() for name in sample.characteristics]
    failed = int(np.any([faulty, *(out[name] for name in names)], axis=0).sum())
    size = scheme.lot_size
    unlimited = [name for name, sample in in_full.items() if sample.nonconforming and name not in scheme.ceilings]
    if unlimited and are_many(failed, size):
        warning = Message(
            "every.many-fail",
            "{failed} of {size} springs fail ({share} %), which is more than {many} %. The class {classes} has no "
            "ceiling, so that does not reject the lot; find the cause before you deliver it.",
            failed=failed, size=size, share=share(failed, size), many=MANY, classes=some(unlimited),
        )  # fmt: skip
        return [warning]
    if scheme.ceilings and not unlimited and failed > max(x.most(size) for x in scheme.ceilings.values()):
        warning = Message(
            "every.together-above",
            "Each class is within its own ceiling, but in all {failed} of {size} springs fail ({share} %).",
            failed=failed, size=size, share=share(failed, size),
        )  # fmt: skip
        return [warning]
    return []


def failing_under(ceiling: Ceiling, result: Inspection) -> set[str]:
    """Give the springs of an inspection that count against a ceiling."""
    out = {x["id"] for x in result.nonconforming if x["characteristic"] in ceiling.characteristics}
    return out | result.faults.keys()


def exceeded(result: Inspection) -> list[str]:
    """Name the classes in which an inspection is above its ceiling."""
    return [
        class_
        for class_, ceiling in result.scheme.ceilings.items()
        if len(failing_under(ceiling, result)) > ceiling.most(result.lot_size)
    ]


def _question(class_: str, failed: int, of: Inspection, answers: Mapping[str, Message]) -> Question:
    text = Message(
        "question.ceiling",
        "The class {class_name} has {above} Taking them out does not undo that, so none of the lot may be delivered "
        "without the purchaser's consent: has the purchaser agreed to take the conforming springs?",
        class_name=class_,
        above=_above(failed, of.lot_size, of.scheme.ceilings[class_]),
    )
    return Question(CEILING, "", text, answers, place=(class_, of.lot or "", str(failed), str(of.lot_size)))


def waived_in_sorting(result: Inspection, inquiry: Inquiry) -> Scheme | None:
    """Ask about each ceiling that a sorted lot is above. Gives the scheme without those that do not stand."""
    scheme = result.scheme
    if not scheme.sorted:
        return None
    waived = []
    for class_ in exceeded(result):
        failed = len(failing_under(scheme.ceilings[class_], result))
        reply = inquiry.ask(_WHERE, "", _question(class_, failed, result, {"agreed": _AGREED, "stands": _STANDS}))
        if reply.open or reply.answer == "agreed":
            waived.append(class_)
    if not waived:
        return None
    ceilings = {class_: ceiling for class_, ceiling in scheme.ceilings.items() if class_ not in waived}
    unlimited = {class_: full_inspection(scheme.lot_size) for class_ in waived if class_ in scheme.classes}
    return scheme.model_copy(update={"ceilings": ceilings, "classes": scheme.classes | unlimited})


def exceeded_with_the_rest(before: Inspection, late: Sequence[Inspection], rest: Inspection) -> dict[str, int]:
    """Count the failures of each class that is above its ceiling only with the springs that were taken out.

    2 of 40 springs failed and were taken out. One of the other 38 fails now, and 3 of 40 are above the ceiling.
    """
    found = {}
    for class_, ceiling in before.scheme.ceilings.items():
        if class_ in exceeded(rest):
            continue
        now = failing_under(ceiling, rest)
        earlier = {spring for result in (before, *late) for spring in failing_under(ceiling, result)}
        # The rest may have been numbered anew, so the count of the springs that are gone says more than their ids.
        failed = len(now) + min(len(earlier), before.lot_size - rest.lot_size)
        if failed > ceiling.most(before.lot_size):
            found[class_] = failed
    return found


def ask_for_consent(class_: str, failed: int, of: Inspection, inquiry: Inquiry) -> None:
    """Ask whether the purchaser takes the rest of a lot that was above its ceiling."""
    inquiry.ask(_WHERE, "", _question(class_, failed, of, {"agreed": _AGREED}))
