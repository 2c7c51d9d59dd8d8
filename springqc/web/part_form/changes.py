"""What differs between two part files, in the words of the form."""

from typing import NamedTuple

from springqc.web.part_form import fields
from springqc.web.part_form.fields import Field
from springqc.web.part_form.showing import classes_of, values_of


class Change(NamedTuple):
    label: str
    old: str
    new: str


def changes(before: str, after: str) -> list[Change]:
    old = _by_label(before)
    new = _by_label(after)
    compared = [Change(label, old.get(label, ""), new.get(label, "")) for label in old | new]
    return [change for change in compared if change.old != change.new]


def _by_label(text: str) -> dict[str, str]:
    values, rows = values_of(text)
    of_classes = [field.of_class(class_) for class_ in classes_of(rows) for field in fields.OF_A_CLASS]
    found = {_label(field): _shown(field, values[field.path]) for field in (*fields.OF_THE_PART, *of_classes)}
    for row in rows:
        found[f"{row['name']} is judged"] = "yes"
        for field in (fields.KIND, fields.AT, *fields.KEYS_OF_A_ROW):
            found[f"{row['name']}: {_label(field)}"] = _shown(field, row[field.path])
    return found


def _label(field: Field) -> str:
    return field.label.removeprefix("or ")


def _shown(field: Field, text: str) -> str:
    return text and field.options.get(text, text)
