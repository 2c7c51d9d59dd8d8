"""From a part file to the texts of its form."""

from collections.abc import Iterable, Mapping
from typing import Any

from springqc.base.config import parse_toml
from springqc.part.model import CLASSES
from springqc.web.part_form import fields
from springqc.web.part_form.fields import A_CLASS, Field
from springqc.web.part_form.notations import WHERE
from springqc.web.part_form.spelling import Keys, class_named, whole_characteristic, whole_sampling

Texts = dict[str, str]


def steps_of(field: Field, class_: str = "") -> list[str]:
    """List the keys that lead to a field's value. The name of a class may have a point in it."""
    return [class_ if step == A_CLASS else step for step in field.path.split(".")]


def text_in(table: Keys, field: Field, class_: str = "") -> str:
    """Give a field's text, which is empty if the table lacks its key."""
    found: Any = table
    for step in steps_of(field, class_):
        found = found.get(step, {})
    return "" if found == {} else field.notation.show(found).strip()


def classes_of(rows: Iterable[Mapping[str, object]]) -> list[str]:
    """List the classes that have fields: the usual three, and any other that a characteristic has."""
    return list(dict.fromkeys([*CLASSES, *(class_named(row.get("class", "")) for row in rows)]))


def kind_of(item: Keys) -> str:
    return next((kind for kind in fields.KINDS if item.get(kind)), "")


def row_of(name: str, item: Keys) -> Texts:
    """Give a characteristic's texts. `was` stays as it is when the row is renamed."""
    whole = whole_characteristic(item)
    kind = kind_of(item)
    at = fields.AT.notation.show(item[kind]) if kind in fields.POINTS else ""
    return {"name": name, "was": name, "kind": kind, "at": at} | {
        field.path: text_in(whole, field) for field in fields.KEYS_OF_A_ROW
    }


def values_of(text: str) -> tuple[Texts, list[Texts]]:
    """Give the texts of the form's fields, and a row for each characteristic."""
    data = parse_toml(text, WHERE)
    rows = [row_of(name, item) for name, item in data.get("characteristics", {}).items()]
    values = {field.path: text_in(data, field) for field in fields.OF_THE_PART}
    values["given"] = "dimensions" if "spring" in data else "limits"
    values["tolerances.standard"] = values["tolerances.standard"] or "drawing"

    whole = {"sampling": whole_sampling(data.get("sampling", {}), data.get("characteristics", {}))}
    for class_ in classes_of(rows):
        values |= {field.of_class(class_).path: text_in(whole, field, class_) for field in fields.OF_A_CLASS}
    return values, rows
