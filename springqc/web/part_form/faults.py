"""What is wrong with a form, each fault at the field or the row that it is about."""

from collections.abc import Mapping, Sequence

from springqc.base.config import keys_in, with_labels
from springqc.base.messages import Message, sentences
from springqc.web.part_form import fields
from springqc.web.part_form.rows import Row, rows_of
from springqc.web.part_form.showing import classes_of
from springqc.web.part_form.wording import IN_THE_FORM

#: By the last step of its key, what a field is called in a sentence.
_LABELS = {x.path.rpartition(".")[2]: x.label.removeprefix("or ").rstrip(", ±") for x in fields.OF_THE_PART}
_PLANS_WITHOUT_AQL = ("all", "agreed")


def _places(rows: Sequence[Row]) -> dict[str, str]:
    """Give, by a key of the part file, the name under which the page shows its faults."""
    places = {field.path: field.path for field in fields.OF_THE_PART}
    for class_ in classes_of(row.texts for row in rows):
        places |= {x.of_class(class_).path: x.of_class(class_).path for x in fields.OF_A_CLASS}
        places[f"sampling.plan.{class_}"] = f"sampling.plan.{class_}.kind"
    for row in rows:
        own = f"characteristics.{row.name}"
        places |= {row.id: row.id, own: own, f"{own}.variables": f"{row.id}.variables.method"}
        places |= {f"{own}.{field.path}": f"{row.id}.{field.path}" for field in fields.MORE_OF_A_ROW}
    return places


def _field_of(fault: Message, places: Mapping[str, str]) -> str:
    """Find a fault's row or field by its key. A fault of a whole table is at the first field that it names."""
    key = fault.place.key if fault.place else ""
    # A row's name may have a point in it, so the longest that fits is meant.
    fitting = [own for own in places if f"{key}.".startswith(f"{own}.")]
    if fitting:
        return places[max(fitting, key=len)]
    return next((places[path] for name in keys_in(fault) if (path := f"{key}.{name}") in places), "")


def _at_its_field(fault: Message) -> Message:
    """Give a fault as it reads beside its field, which needs no place."""
    rule = fault.arguments.get("rule")
    if fault.code in IN_THE_FORM:
        return IN_THE_FORM[fault.code]
    if fault.code == "limit.needs-figures-or-kind":
        return Message(
            "part-form.unknown-name",
            "{why}; type the drawing's limits, or choose another kind",
            why=fault.arguments["why"],
        )
    if isinstance(rule, Message) and rule.code == "value.no-number":
        return Message("part-form.no-number", "this is no number; correct it")
    return with_labels(fault.at(None), _LABELS)


def by_field(faults: list[Message], form: Mapping[str, str]) -> dict[str, str]:
    """Give each fault in the page's words, under its field or characteristic; under "" if it has none."""
    places = _places(rows_of(form))
    found: dict[str, list[Message]] = {}
    for fault in faults:
        found.setdefault(_field_of(fault, places), []).append(_at_its_field(fault))
    return {field: sentences(*dict.fromkeys(own)).worded("page") for field, own in found.items()}


def without_aql(form: Mapping[str, str]) -> dict[str, str]:
    """Give a fault for each AQL that a plan needs, and that is not chosen."""
    needed = {f"sampling.aql.{row.texts['class']}" for row in rows_of(form) if _needs_an_aql(row, form)}
    lacking = sorted(path for path in needed if not form.get(path))
    return dict.fromkeys(lacking, Message("part-form.no-aql", "choose the one that the contract names"))


def _needs_an_aql(row: Row, form: Mapping[str, str]) -> bool:
    if row.texts["sample"] or row.texts["per"]:
        return False
    if method := row.texts["variables.method"]:
        return method == "mil-std-414"
    return form.get(f"sampling.plan.{row.texts['class']}.kind") not in _PLANS_WITHOUT_AQL
