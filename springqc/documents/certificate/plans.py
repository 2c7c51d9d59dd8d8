"""A certificate's line for each sampling plan: what it covers, what it asks, and what was found."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from sampling import Plan, VariablesPlan
from sampling.attributes import aql_text
from sampling.variables import ENTERED
from springqc.base.errors import clauses
from springqc.base.messages import Figure, Message, sentences
from springqc.base.rounding import figure, with_unit
from springqc.documents.certificate.naming import class_in_words
from springqc.inspection.plan_words import severity_word
from springqc.inspection.result import Inspection, Sample

_METHODS = {
    "s": Message("line.s-method", "s method"),
    "sigma": Message("line.sigma-method", "known-σ method"),
    "range": Message("line.range-method", "range method"),
}
_IS_2500 = Message("line.is-2500", "IS 2500 (Part 1):2000")
_EVERY_SPRING = Message("line.every-spring", "every spring was tested")


def lines(result: Inspection, is_conceded: bool) -> list[Message]:
    """Word the plans of an inspection that is as drawn. Under a concession, no spring is removed for a reading."""
    return [sentences(_line(result, sample, plan), _found(sample, is_conceded)) for sample, plan in _plans(result)]


def counted_as_removed(result: Inspection) -> list[str]:
    """Give the removed springs, if one plan's line tells of them all."""
    counts = [sample.nonconforming for sample, _ in _plans(result) if sample.nonconforming]
    return result.remove if counts == [len(result.remove)] else []


def _plans(result: Inspection) -> Iterator[tuple[Sample, Message]]:
    scheme = result.scheme
    for name, sample in result.classes.items():
        yield sample, _of_a_class(result, name, sample)
    for name, plan in scheme.variables.items():
        yield result.alone[name], _by_variables(plan, result.characteristics[name].unit)
    if scheme.sorted:
        yield _all_that_was_sorted(result), Message("line.sorted", "every spring was tested in the sorting")
    for sample in _few_together(result):
        if sample.n >= result.lot_size:
            yield sample, _EVERY_SPRING
        else:
            yield sample, Message("line.few", "sample of {n}, in which none may fail", n=sample.n)


def _all_that_was_sorted(result: Inspection) -> Sample:
    names = result.scheme.sorted
    failing = {x["id"] for x in result.nonconforming if x["characteristic"] in names} | set(result.faults)
    together = {"characteristics": names, "nonconforming": len(failing)}
    return result.alone[names[0]].model_copy(update=together)


def _few_together(result: Inspection) -> list[Sample]:
    """Give the small samples, with those that fared alike as one."""
    alike: dict[object, Sample] = {}
    for name in result.scheme.few:
        sample = result.alone[name]
        key = name if sample.nonconforming else (result.characteristics[name].class_, sample.n, sample.inspected)
        earlier = alike[key].characteristics if key in alike else []
        alike[key] = sample.model_copy(update={"characteristics": [*earlier, name]})
    return list(alike.values())


def _line(result: Inspection, sample: Sample, plan: Message) -> Message:
    """Say which rows of the table a plan covers, by their numbers and their classes."""
    listed = list(result.characteristics)
    names = sample.characteristics
    return Message(
        "line.covers",
        "No. {numbers} (class {classes}): {plan}.",
        numbers=runs(sorted(listed.index(name) + 1 for name in names)),
        classes=tuple(dict.fromkeys(class_in_words(result.characteristics[name].class_) for name in names)),
        plan=plan,
    )


def runs(numbers: Sequence[int]) -> str:
    """Write ascending numbers briefly.

    >>> runs([1, 2, 3, 5, 7, 8])
    '1–3, 5, 7, 8'
    """
    pieces = []
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        pieces += [f"{run[0]}–{run[-1]}"] if len(run) > 2 else run
    return ", ".join(pieces)


def _of_a_class(result: Inspection, name: str, sample: Sample) -> Message:
    plan = result.scheme.classes[name]
    if ceiling := result.scheme.ceilings.get(name):
        percent = figure(ceiling.percent, 12)
        return Message("line.ceiling", "every spring was tested, and at most {percent} % may fail", percent=percent)
    if plan.kind == "all":
        return _EVERY_SPRING
    if sample.n >= result.lot_size:
        return clauses([_named(plan), _EVERY_SPRING])
    sizes = Message("line.ac-re", "Ac\u00a0{ac}, Re\u00a0{re}", ac=sample.ac or 0, re=sample.re or 0)
    if sample.stages_used > 1:
        drawn = Message("line.both-samples", "both samples, {n} in all", n=sample.n)
    else:
        drawn = Message("line.sample-of", "sample of {n}", n=sample.n)
    return clauses([_named(plan), _listed(drawn, sizes)])


def _named(plan: Plan) -> Message:
    if plan.aql is None:
        return _listed(Message("line.agreed", "agreed plan"), _severity(plan.severity))
    aql = Message("line.aql", "AQL {aql}", aql=Figure(aql_text(plan.aql)))
    if plan.kind == "c0":
        return _listed(Message("line.c0", "c = 0 plan"), aql, _severity(plan.severity))
    kinds = {
        "single": Message("line.single", "single plan to {standard}", standard=_IS_2500),
        "double": Message("line.double", "double plan to {standard}", standard=_IS_2500),
        "zero": Message("line.zero", "Ac 0 on the sample size of {standard}", standard=_IS_2500),
    }
    return _listed(kinds[plan.kind], _level(plan), aql, _severity(plan.severity))


def _by_variables(plan: VariablesPlan, unit: str) -> Message:
    source = Message("line.variables", "variables plan to {standard}", standard=plan.source)
    if plan.source == ENTERED:
        source = Message("line.own-variables", "variables plan with the issuer's constants")
    facts = [source, _METHODS[plan.method]]
    if plan.aql:
        facts += [_level(plan), Message("line.aql", "AQL {aql}", aql=figure(plan.aql))]
    facts += [_severity(plan.severity), Message("line.sample-of", "sample of {n}", n=plan.n)]
    constants = {"k": plan.k, "M": plan.M, "f": plan.f, "σ": plan.sigma}
    for symbol, value in constants.items():
        if value is not None:
            shown = with_unit(figure(value), unit if symbol == "σ" else "")
            facts.append(Message("joined.space", "{first} {second}", first=symbol, second=shown))
    return _listed(*facts)


def _level(plan: Plan | VariablesPlan) -> Message:
    return Message(
        "line.level", "level {level}, code letter {letter}", level=plan.level or "", letter=plan.code_letter or ""
    )


def _severity(severity: str) -> Message:
    return Message("line.severity", "{severity} inspection", severity=severity_word(severity))


def _listed(*items: Message) -> Message:
    return Message("list", "{items}", items=items)


def _found(sample: Sample, is_conceded: bool) -> Message:
    tested = sample.inspected
    failed = sample.nonconforming
    if is_conceded and tested < sample.n:
        return Message(
            "line.unfinished",
            "Only {tested} were tested in full; nonconforming: {failed}.",
            tested=tested,
            failed=failed,
        )
    if not failed and sample.verdict == "reject":
        return Message("line.not-passed", "The lot did not pass.")
    if not failed and tested == sample.n:
        return Message("line.all-conform", "All conform.")
    if not failed:
        return Message("line.none-failed", "Of {tested} tested, none failed.", tested=tested)
    if is_conceded:
        return Message("line.failed", "Of {tested} tested, {failed} did not conform.", tested=tested, failed=failed)
    if failed == 1:
        return Message("line.one-removed", "Of {tested} tested, 1 did not conform and was removed.", tested=tested)
    return Message(
        "line.removed", "Of {tested} tested, {failed} did not conform and were removed.", tested=tested, failed=failed
    )
