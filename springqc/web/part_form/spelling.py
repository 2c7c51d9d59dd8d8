"""A part file has short ways to say some things. The form spells them out, and keeps the short way while it can."""

from collections.abc import Collection, Mapping
from typing import Any

from springqc.part.sampling import EVERY_CLASS

Keys = dict[str, Any]

DEFAULT_CLASS = "major"
#: A characteristic with one of these keys is not counted by the plan of its class.
_ALONE = {"sample", "variables", "per"}


def class_named(text: object) -> str:
    return str(text).strip().lower() or DEFAULT_CLASS


def whole_sampling(sampling: Keys, characteristics: Mapping[str, Keys]) -> Keys:
    """Give the AQLs, plans and ceilings by class. A ceiling for every class goes only to those that it limits."""
    used = [class_named(item.get("class", "")) for item in characteristics.values()]
    plans = _for_each_class("plan", sampling.get("plan", {}), used)
    counted = {class_ for class_, item in zip(used, characteristics.values(), strict=True) if not _ALONE & set(item)}
    limited = [name for name, plan in plans.items() if plan["kind"] == "all" and name in counted - {"critical"}]
    return {
        "aql": _for_each_class("aql", sampling.get("aql", {}), used),
        "plan": plans,
        "ceiling": _for_each_class("ceiling", sampling.get("ceiling", {}), limited),
    }


def _for_each_class(key: str, value: object, classes: Collection[str]) -> Keys:
    """Give a value of `[sampling]` by class. What it says of every class goes to each of these.

    >>> _for_each_class("plan", "c = 0", ["minor"]), _for_each_class("aql", {"Major": 1}, ["minor"])
    ({'minor': {'kind': 'c0'}}, {'major': 1})
    """
    if not isinstance(value, Mapping) or {"n", "ac", "kind"} & set(value):
        value = {EVERY_CLASS: value}
    found = {name.lower(): own for name, own in value.items()}
    if EVERY_CLASS in found:
        found = dict.fromkeys(classes, found.pop(EVERY_CLASS)) | found
    if key == "plan":
        return {name: _whole_plan(plan) for name, plan in found.items()}
    return found


def _whole_plan(plan: Any) -> Keys:
    if isinstance(plan, str):
        return {"kind": plan.replace(" ", "").replace("=", "").lower()}
    return {"kind": "agreed", **plan}


def short_plan(plan: Keys) -> object:
    """Give a plan as people write it: by its name, or by its n and Ac."""
    if plan.keys() == {"kind"}:
        return plan["kind"]
    return {key: value for key, value in plan.items() if value != "agreed"}


def whole_characteristic(item: Keys) -> Keys:
    """Give a characteristic with its class, and with the method of its variables plan."""
    whole = {**item, "class": class_named(item.get("class", ""))}
    if "variables" in item:
        plan = item["variables"]
        plan = {"method": plan} if isinstance(plan, str) else plan
        whole["variables"] = {**plan, "method": plan.get("method", "s").strip().lower()}
    return whole
