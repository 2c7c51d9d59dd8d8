"""Between a part file and the fields of its form. What the form has no field for is kept as it was."""

import re
from collections.abc import Collection, Mapping
from copy import deepcopy
from decimal import Decimal
from typing import Any, NamedTuple

import tomli_w

from sampling import attributes, tables
from springqc.base.config import keys_in, parse_toml, with_labels
from springqc.base.messages import Message, Place, sentences
from springqc.spring.ends import ENDS
from springqc.spring.materials import find_material, material_names
from springqc.tolerances.standard import known_standards

WHERE = Message("part-form.name", "the form")
_AQLS = ["", *(aql for aql in tables.aqls("is2500_single") if float(aql) <= attributes.HIGHEST_PERCENT_AQL)]
_LENGTHS = "service.working_lengths"
_FLAGS = {"yes": True, "no": False}


class Field(NamedTuple):
    path: str
    label: str
    choices: list[str] | None = None
    number: bool = False
    required: bool = False
    #: The field on which it depends, and the values with which it applies: "path=one|another".
    when: str = ""
    #: What applies if it is left empty.
    default: str = ""


def _number(path: str, label: str, required: bool = False, when: str = "") -> Field:
    return Field(path, label, None, True, required, when)


_HOT, _COLD = "spring.coiling=hot", "spring.coiling=cold"
_STANDARDS = sorted((x.name for x in known_standards()), key=lambda name: (name == "drawing", name[:2] != "IS", name))
#: Bar steels are coiled hot, and wires cold.
BAR_STEELS = [name for name in material_names() if (found := find_material(name)) and found.family == "hot-rolled"]
JUDGED = "What is judged"

#: What every drawing has comes first. A section whose title begins with "More" is folded while it is empty.
SECTIONS = {
    "Drawing": [
        Field("part", "Part number", required=True),
        Field("revision", "Revision"),
        Field("description", "Description"),
        Field("units.length", "Lengths in", ["", "mm", "cm", "in"], default="mm"),
        Field("units.force", "Forces in", ["", "N", "kN", "daN", "kgf", "tf", "lbf", "ozf"], default="N"),
    ],
    "Spring": [
        Field("spring.coiling", "Coiling", ["hot", "cold"]),
        Field("spring.material", "Material", material_names()),
        Field("spring.ends", "Ends", list(dict.fromkeys([*ENDS["hot"], *ENDS["cold"]]))),
        Field("spring.surface", "Bar surface", ["rolled", "machined"], when=_HOT),
        Field("spring.wire_grade", "Wire grade", when=_COLD),
        _number("spring.wire_diameter", "Wire diameter d", True),
        _number("spring.free_length", "Free length L0", True),
        _number("spring.active_coils", "Active coils n", True),
        _number("spring.total_coils", "or total coils nt"),
        _number("spring.mean_diameter", "Mean diameter D", True),
        _number("spring.outside_diameter", "or outside De"),
        _number("spring.inside_diameter", "or inside Di"),
        _number("spring.tip_thickness", "Tip thickness", True, "spring.ends=figure-5"),
    ],
    JUDGED: [],
    "Tolerances and sampling": [
        Field("tolerances.standard", "Standard", _STANDARDS),
        Field("tolerances.table", "Your own table", [""], when="tolerances.standard=drawing", default="none"),
        Field(
            "tolerances.grade",
            "Grade",
            ["", "1", "2", "3"],
            True,
            when="tolerances.standard=" + "|".join(_STANDARDS[1:]),
        ),
        *(
            Field(f"sampling.aql.{class_}", f"AQL, {class_}", _AQLS, True, True, f"class={class_}")
            for class_ in ("critical", "major", "minor")
        ),
    ],
    "More about the spring": [
        _number("spring.rate", "Drawing's rate"),
        _number("spring.wire_tolerance", "Tolerance on the wire, ±"),
        Field("spring.steel", "Steel (for hardness)", ["", "carbon", "silico-manganese", "chrome-alloy"], when=_HOT),
    ],
    "More about the tolerances": [
        Field("sampling.level", "Inspection level", ["", *attributes.LEVELS], default="II"),
        Field(
            "tolerances.reading",
            "Reading of IS 7906-5",
            ["", "wide", "narrow"],
            when="tolerances.standard=IS 7906-5",
            default="wide",
        ),
        Field("tolerances.agreed", "Agreed use outside its scope"),
    ],
    "More: the service, for the calculation": [
        Field("service.loading", "Loading", ["", "static", "dynamic"], default="static"),
        Field(_LENGTHS, "Working lengths (one; another)"),
        _number("service.seating", "Seating ν (0.5 to 2; 1 if empty)"),
        _number("service.temperature", "Temperature (°C)"),
        _number("service.cycles", "Cycles"),
        Field("service.shot_peened", "Shot peened", ["", *_FLAGS]),
        _number("service.transverse_force", "Transverse force"),
        _number("service.impact_speed", "Impact speed (m/s)"),
        _number("service.excitation_frequency", "Excited at (Hz)"),
    ],
}
FIELDS = {field.path: field for fields in SECTIONS.values() for field in fields}
#: By the last step of its key, what a field is called in a sentence.
_LABELS = {path.rpartition(".")[2]: field.label.removeprefix("or ").rstrip(", ±") for path, field in FIELDS.items()}
_OF_A_ROW = {"at": "test point", "limits": "limits", "nominal": "nominal value", "sample": "number of springs tested"}
ROW_NUMBERS = ("limits", "nominal", "tolerance", "min", "max")
_POINTS = ("length", "deflection", "force")


def _typed(text: str) -> object:
    """A number keeps the decimals that it was typed with. Anything else stays text, for the part file to refuse."""
    if re.fullmatch(r"-?\d{1,12}", text, re.ASCII):
        return int(text)
    return Decimal(text.replace(",", ".")) if re.fullmatch(r"-?\d*(\.\d+|,(\d\d?|\d{4,}))", text, re.ASCII) else text


def _value(field: Field, text: str) -> object:
    if field.path == _LENGTHS:
        return [_typed(length) for length in re.split(r"[;,]?\s+(?=[\d.])|;", text) if length] or ""
    if field.path == "service.shot_peened":
        return _FLAGS.get(text, text)
    return _typed(text) if field.number else text


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "; ".join(map(str, value)) if isinstance(value, list) else "" if value == {} else str(value)


def _spread_aql(data: dict[str, Any]) -> None:
    """One AQL for every class becomes one for each."""
    aql = data.get("sampling", {}).get("aql", {})
    if not isinstance(aql, dict):
        used = (str(item.get("class", "major")).lower() for item in data.get("characteristics", {}).values())
        data["sampling"]["aql"] = dict.fromkeys(used, aql)


def values_of(text: str) -> tuple[dict[str, str], list[dict[str, str]]]:
    """The form's fields, and a row for each characteristic."""
    data = parse_toml(text, WHERE)
    _spread_aql(data)
    data.setdefault("tolerances", {}).setdefault("standard", "drawing")
    values = {}
    for field in FIELDS.values():
        found: Any = data
        for step in field.path.split("."):
            found = found.get(step, {})
        values[field.path] = _text(found)
    rows = []
    for name, item in data.get("characteristics", {}).items():
        kind = "attribute" if item.get("attribute") else next((point for point in _POINTS if point in item), "")
        row = {key: str(item.get(key, "")) for key in ("class", "sample", *ROW_NUMBERS)}
        at = str(item[kind]) if kind in _POINTS else ""
        rows.append(row | {"name": name, "was": name, "kind": kind, "at": at})
    return values, rows


def _put(table: dict[str, Any], key: str, value: object) -> None:
    if value == "":
        table.pop(key, None)
    else:
        table[key] = value


def text_of(form: Mapping[str, str]) -> tuple[str, list[Message]]:
    """The part file that a filled-in form stands for, and what the form alone shows to be wrong."""
    base = form.get("base", "").replace("\r\n", "\n")
    data = parse_toml(base, WHERE)
    _spread_aql(data)
    before = deepcopy(data)
    faults = []
    for field in FIELDS.values():
        *tables_, key = field.path.split(".")
        table = data
        for name in tables_:
            table = table.setdefault(name, {})
        text = form.get(field.path, "").strip()
        _put(table, key, _value(field, text))
    for name in ("service", "units"):
        if data[name] == {} and name not in before:
            del data[name]
    if data["tolerances"].get("table") != before.get("tolerances", {}).get("table"):
        data.pop("table", None)
    earlier, data["characteristics"] = data.get("characteristics", {}), {}
    for prefix in (name.removesuffix("name") for name in form if re.fullmatch(r"row\d+\.name", name)):
        row = {
            key: form.get(prefix + key, "").strip()
            for key in ("name", "was", "class", "kind", "at", "sample", *ROW_NUMBERS)
        }
        if not row["name"]:
            continue
        place = Place(WHERE, key=f"characteristics.{row['name']}")
        if row["name"] in data["characteristics"]:
            faults.append(Message("part-form.name-twice", "two rows have this name; change one", place))
        elif row["kind"] in _POINTS and not row["at"]:
            faults.append(
                Message("part-form.no-point", "give the {point} at which it is measured", place, point=row["kind"])
            )
        item = data["characteristics"][row["name"]] = dict(earlier.get(row["was"], {}))
        for key in (*ROW_NUMBERS, "sample"):
            _put(item, key, row[key] if key == "limits" else _typed(row[key]))
        for point in _POINTS:
            _put(item, point, _typed(row["at"]) if row["kind"] == point else "")
        _put(item, "attribute", row["kind"] == "attribute" or "")
        _put(item, "class", row["class"] if row["class"] != "major" or "class" in item else "")
    return base if data == before else tomli_w.dumps(data), faults


def _field_of(fault: Message, rows: Collection[str]) -> str:
    """Find a fault's row or field by its key. A fault of a whole table is at the first field that it names."""
    key = fault.place.key if fault.place else ""
    # A row's name may have a point in it, so the longest that fits is meant.
    for own in sorted([*FIELDS, *(f"characteristics.{name}" for name in rows)], key=len, reverse=True):
        if f"{key}.".startswith(f"{own}."):
            return own
    return next((path for name in keys_in(fault) if (path := f"{key}.{name}") in FIELDS), "")


def _at_its_field(fault: Message) -> Message:
    """Give a fault as it reads beside its field, which needs no place."""
    rule = fault.arguments.get("rule")
    if fault.code == "value.missing":
        return Message("part-form.needed", "this is needed")
    if isinstance(rule, Message) and rule.code == "value.no-number":
        return Message("part-form.no-number", "this is no number; correct it")
    return with_labels(fault.at(None), _LABELS)


def by_field(faults: list[Message], form: Mapping[str, str]) -> dict[str, str]:
    """Give each fault in the page's words, under its field or characteristic; under "" if it has none."""
    rows = [text.strip() for name, text in form.items() if re.fullmatch(r"row\d+\.name", name)]
    found: dict[str, list[Message]] = {}
    for fault in faults:
        found.setdefault(_field_of(fault, rows), []).append(_at_its_field(fault))
    return {field: sentences(*own).worded("page") for field, own in found.items()}


def without_aql(form: Mapping[str, str]) -> dict[str, str]:
    """The AQL that each class of a new part needs. An existing part may have plans that need none."""
    rows = (name.removesuffix("name") for name, text in form.items() if re.fullmatch(r"row\d+\.name", name) and text)
    used = {f"sampling.aql.{form.get(row + 'class')}" for row in rows if not form.get(row + "sample")}
    lacking = sorted(path for path in used if path in FIELDS and not form.get(path) and not form.get("base"))
    return dict.fromkeys(lacking, Message("part-form.no-aql", "choose the one that the contract names"))


def changes(before: str, after: str) -> list[tuple[str, str, str]]:
    """What differs between two part files: its name in the form, what it was, and what it is."""

    def flat(text: str) -> dict[str, str]:
        values, rows = values_of(text)
        found = {FIELDS[path].label.removeprefix("or "): value for path, value in values.items()}
        for row in rows:
            found[row["name"]] = f"judged, {row['class'] or 'major'}"
            found |= {
                f"{row['name']}, {_OF_A_ROW.get(key, key)}": row[key] for key in ("kind", "at", "sample", *ROW_NUMBERS)
            }
        return found

    old, new = flat(before), flat(after)
    return [
        (name, old.get(name, ""), new.get(name, "")) for name in old | new if old.get(name, "") != new.get(name, "")
    ]
