"""How the lots of a part are sampled, in words that hold for any lot size."""

from springqc.base.errors import count
from springqc.base.messages import Message
from springqc.part import Part
from springqc.part.characteristic import Characteristic


def plan_lines(part: Part) -> dict[str, list[str]]:
    """Give each way of sampling that the part has, with the characteristics that it is for."""
    lines: dict[str, list[str]] = {}
    for name, item in part.characteristics.items():
        lines.setdefault(_on_its_own(part, item) or _of_its_class(part, item.class_), []).append(name)
    return lines


def _on_its_own(part: Part, item: Characteristic) -> Message | None:
    if item.per and item.valid_months:
        return Message(
            "part-plan.per-valid",
            "One test for each {per}, valid for {months}",
            per=item.per,
            months=count(item.valid_months, "month"),
        )
    if item.per:
        return Message("part-plan.per", "One test for each {per}", per=item.per)
    if item.sample:
        return Message("part-plan.few", "Tested on {springs}; none may fail", springs=_few(item, item.sample))
    if item.variables is None:
        return None
    if plan := item.variables.entered():
        return Message("part-plan.own-variables", "By variables on {n} springs: {plan}", n=plan.n, plan=plan.describe())
    return Message(
        "part-plan.variables",
        "By variables to MIL-STD-414, level {level}, {aql}",
        level=item.variables.level or "IV",
        aql=_aql(part, item.class_),
    )


def _few(item: Characteristic, sample: str) -> Message:
    if not sample.endswith("%"):
        return count(int(sample), "spring")
    if item.at_least:
        return Message(
            "part-plan.share-at-least",
            "{share} of the lot, and on at least {springs}",
            share=sample,
            springs=count(item.at_least, "spring"),
        )
    return Message("part-plan.share", "{share} of the lot", share=sample)


def _aql(part: Part, class_: str) -> Message:
    aql = part.sampling.aql_of(class_)
    if aql is None:
        return Message("part-plan.no-aql", "with no AQL yet")
    return Message("part-plan.aql", "AQL {aql}", aql=f"{aql:g}")


def _of_its_class(part: Part, class_: str) -> Message:
    return Message("part-plan.class", "Class {name}: {plan}", name=class_, plan=_class_plan(part, class_))


def _class_plan(part: Part, class_: str) -> Message:
    choice = part.sampling.plan_of(class_)
    is_critical = class_ == "critical"
    if choice.kind == "all":
        return _every_spring(part, class_)
    if choice.n is not None and choice.ac is not None:
        ac = 0 if is_critical else choice.ac
        return Message("part-plan.agreed", "agreed plan, n {n}, Ac {ac}", n=choice.n, ac=ac)
    aql = _aql(part, class_)
    if choice.kind == "c0":
        return Message("part-plan.c0", "c = 0 plan, {aql}", aql=aql)
    level = part.sampling.level
    if choice.kind == "zero" or is_critical:
        return Message("part-plan.zero", "single plan with Ac 0, level {level}, {aql}", level=level, aql=aql)
    if choice.kind == "double":
        return Message("part-plan.double", "double plan, level {level}, {aql}", level=level, aql=aql)
    return Message("part-plan.single", "single plan, level {level}, {aql}", level=level, aql=aql)


def _every_spring(part: Part, class_: str) -> Message:
    if class_ == "critical":
        return Message("part-plan.all-critical", "every spring is tested; none may fail")
    ceiling = part.sampling.ceiling_of(class_)
    if ceiling is None:
        return Message("part-plan.all", "every spring is tested; those that fail are removed, however many they are")
    return Message(
        "part-plan.ceiling",
        "every spring is tested; the lot is rejected if more than {ceiling} % fail",
        ceiling=f"{ceiling:f}",
    )
