"""An inspection's reasons for a reader: what holds for many characteristics is said once."""

from collections import defaultdict

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.inspection.result import Inspection, Sample

#: Of the characteristics that pass, so many are named. Those that fail or lack readings are all named.
_MOST_PASSING = 3


def brief_reasons(result: Inspection) -> list[Message]:
    """Give the reasons, with those of the slow or destructive tests as one, and with no other said twice."""
    few = _few_among_the_reasons(result)
    alike: dict[str, list[str]] = defaultdict(list)
    for reason in result.reasons:
        if (name := _characteristic_of(reason)) and name not in few:
            alike[str(reason.arguments["reason"])].append(name)
    missing = [reason for reason in result.reasons if reason.code == "test.missing"]
    told = []
    for reason in result.reasons:
        name = _characteristic_of(reason)
        if name in few:
            told += _of_the_few(few, result)
        elif name:
            names = alike[str(reason.arguments["reason"])]
            told.append(
                Message("brief.alike", "{names}: {reason}", names=tuple(names), reason=reason.arguments["reason"])
            )
        elif reason in missing and len(missing) > 1:
            told.append(_no_results_yet(missing))
        elif not (reason.code == "verdict.unmeasured" and _are_all_named(result, few)):
            told.append(reason)
    return list(dict.fromkeys(told))


def _characteristic_of(reason: Message) -> str:
    return str(reason.arguments["name"]) if reason.code == "verdict.of-characteristic" else ""


def _few_among_the_reasons(result: Inspection) -> dict[str, Sample]:
    """Give the tests on a few springs that the reasons speak of, if there are several."""
    few = {}
    for reason in result.reasons:
        name = _characteristic_of(reason)
        # While a question is open, a sample may say something other than the reason that is given for the lot.
        if (
            name in result.scheme.few
            and name in result.alone
            and result.alone[name].reason == reason.arguments["reason"]
        ):
            few[name] = result.alone[name]
    return few if len(few) > 1 else {}


def _no_results_yet(missing: list[Message]) -> Message:
    return Message(
        "brief.no-results",
        "There is no result yet for {tests}. {remedy}",
        tests=tuple(reason.arguments["test"] for reason in missing),
        remedy=missing[0].arguments["remedy"],
    )


def _are_all_named(result: Inspection, few: dict[str, Sample]) -> bool:
    return all(x.count or name in few for name, x in result.characteristics.items())


def _of_the_few(few: dict[str, Sample], result: Inspection) -> list[Message]:
    if result.verdict == "accept":
        names = some(list(few), _MOST_PASSING)
        return [Message("brief.few-pass", "{names}: every spring that was tested conforms.", names=names)]
    if result.verdict == "reject":
        counts = tuple(
            Message(
                "brief.few-count", "{name} ({found} of {tested})", name=name, found=x.nonconforming, tested=x.inspected
            )
            for name, x in few.items()
        )
        return [Message("brief.few-fail", "No spring may fail in {counts}.", counts=counts)]
    by_progress: dict[tuple[int, int], list[str]] = defaultdict(list)
    for name, sample in few.items():
        by_progress[sample.inspected, sample.n].append(name)
    return [
        Message("brief.few-missing", "{names}: {tested} of {n} tested.", names=tuple(names), tested=tested, n=n)
        for (tested, n), names in by_progress.items()
    ]
