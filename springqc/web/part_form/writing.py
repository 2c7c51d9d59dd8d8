"""From a form that was sent to its part file. What was not changed stays as the file has it."""

from collections.abc import Mapping
from copy import deepcopy

import tomli_w

from springqc.base.config import parse_toml
from springqc.base.errors import InputError
from springqc.base.messages import Message, Place
from springqc.web.part_form import fields
from springqc.web.part_form.fields import Field
from springqc.web.part_form.notations import WHERE
from springqc.web.part_form.rows import Row, rows_of, tidy
from springqc.web.part_form.showing import classes_of, kind_of, steps_of, text_in
from springqc.web.part_form.spelling import Keys, short_plan, whole_characteristic, whole_sampling


def text_of(form: Mapping[str, str]) -> tuple[str, list[Message]]:
    """Give the part file that a form stands for, and what the form alone shows to be wrong.

    The form's `base` is the file that is being edited. A field that is not sent counts as empty.
    """
    base = form.get("base", "").replace("\r\n", "\n")
    before = parse_toml(base, WHERE)
    writer = _Writer(form, deepcopy(before))
    writer.write_the_part()
    writer.write_the_characteristics()
    writer.write_the_plans()
    return base if _is_the_same(writer.data, before) else tomli_w.dumps(writer.data), writer.faults


def _is_the_same(one: object, other: object) -> bool:
    """Compare two values as they are written, since the decimals of 8.0 and 8.00 round a reading differently."""
    return repr(one) == repr(other)


def _put(table: Keys, steps: list[str], value: object) -> None:
    """Set a value, or with None take it out, together with the tables that it leaves empty."""
    key, *further = steps
    if further:
        _put(table.setdefault(key, {}), further, value)
        value = table[key] or None
    if value is None:
        table.pop(key, None)
    else:
        table[key] = value


class _Writer:
    def __init__(self, form: Mapping[str, str], data: Keys) -> None:
        self.form = form
        self.rows = rows_of(form)
        self.data = data
        self.faults: list[Message] = []

    def write_the_part(self) -> None:
        named_table = self.data.get("tolerances", {}).get("table")
        its_copy = self.data.get("table")
        for field in fields.OF_THE_PART:
            text = tidy(self.form.get(field.path, ""))
            if field.path == "tolerances.standard" and text == "drawing" and not text_in(self.data, field):
                continue
            self._write(self.data, field, text, field.path)
        if self.data.get("tolerances", {}).get("table") != named_table and self.data.get("table") is its_copy:
            self.data.pop("table", None)

    def write_the_characteristics(self) -> None:
        earlier = {name.strip(): item for name, item in self.data.get("characteristics", {}).items()}
        listed: dict[str, Keys] = {}
        for row in self.rows:
            if not row.name:
                place = Place(WHERE, key=row.id)
                self.faults.append(Message("part-form.no-name", "a row has no name; give it one, or remove it", place))
                continue
            if row.name in listed:
                self._refuse(row, Message("part-form.name-twice", "two rows have this name; change one"))
            listed[row.name] = self._characteristic(row, earlier.get(row.texts["was"], {}))
        if listed or earlier:
            self.data["characteristics"] = listed

    def write_the_plans(self) -> None:
        as_it_was = whole_sampling(self.data.get("sampling", {}), self.data.get("characteristics", {}))
        classes = classes_of(row.texts for row in self.rows)
        edited = {key: {x: deepcopy(own[x]) for x in own if x in classes} for key, own in as_it_was.items()}
        whole = {"sampling": edited}
        for class_ in classes:
            for field in fields.OF_A_CLASS:
                name = field.of_class(class_).path
                self._write(whole, field, tidy(self.form.get(name, "")), name, class_)
        for key, earlier in as_it_was.items():
            by_class = edited.get(key, {})
            # A ceiling for every class means something else once a plan has changed.
            as_it_is = whole_sampling(self.data.get("sampling", {}), self.data.get("characteristics", {}))[key]
            if by_class == earlier == as_it_is:
                continue
            if key == "plan":
                by_class = {class_: short_plan(plan) for class_, plan in by_class.items()}
            _put(self.data, ["sampling", key], by_class or None)

    def _characteristic(self, row: Row, written: Keys) -> Keys:
        as_it_was = whole_characteristic(written)
        item = deepcopy(as_it_was)
        self._write_the_kind(row, item)
        for field in fields.KEYS_OF_A_ROW:
            self._write(item, field, row.texts[field.path], f"characteristics.{row.name}.{field.path}")
        if "difference" in item:
            renamed = {x.texts["name"]: x.name for x in self.rows}
            item["difference"] = [renamed.get(name, name) for name in item["difference"]]

        unchanged = [key for key in item if _is_the_same(item[key], as_it_was.get(key))]
        for key in unchanged:
            _put(item, [key], written.get(key))
        return item

    def _write_the_kind(self, row: Row, item: Keys) -> None:
        kind = row.texts["kind"]
        if (kind == "attribute") != (kind_of(item) == "attribute"):
            _put(item, ["attribute"], kind == "attribute" or None)
        for point in fields.POINTS:
            field = Field(point, fields.AT.label, fields.AT.notation)
            self._write(item, field, row.texts["at"] if point == kind else "", f"characteristics.{row.name}")
        if kind in fields.POINTS and not row.texts["at"]:
            self._refuse(row, Message("part-form.no-point", "give the {point} at which it is measured", point=kind))
        elif kind == "lengths" and not row.texts[kind]:
            self._refuse(row, Message("part-form.no-lengths", "give the two lengths at which its forces are measured"))
        elif kind == "difference" and not row.texts[kind]:
            self._refuse(row, Message("part-form.no-difference", "name the two readings, the larger first"))

    def _refuse(self, row: Row, fault: Message) -> None:
        self.faults.append(fault.at(Place(WHERE, key=f"characteristics.{row.name}")))

    def _write(self, table: Keys, field: Field, text: str, key: str, class_: str = "") -> None:
        """Put a field's value into a table, unless that says so already. `key` is the place of a fault."""
        if text == text_in(table, field, class_):
            return
        try:
            _put(table, steps_of(field, class_), field.notation.read(text) if text else None)
        except InputError as error:
            self.faults += [fault.at(Place(WHERE, key=key)) for fault in error.faults]
