"""A part file as a flat list of entries, each of which is one cell of a master."""

import json
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import tomli_w

from springqc.base.config import parse_toml
from springqc.part.quantities import KeyPath
from springqc.part.sampling import EVERY_CLASS

Entries = dict[KeyPath, Any]

CHARACTERISTICS = "characteristics"
SECTIONS = ("units", "spring", "tolerances", "sampling", "service")
#: These keys of `[sampling]` have an entry for each class, and one for every class.
BY_CLASS = ("aql", "plan", "ceiling")
#: Each of these gives a characteristic a limit without `limits`.
FIGURES = ("tolerance", "min", "max")
#: These are in the unit of their characteristic.
OWN_FIGURES = (*FIGURES, "nominal", "uncertainty")
#: What stands in place of limits that the standard sets, and in place of those of an attribute.
FROM_STANDARD = "standard"
ATTRIBUTE = "OK/NOK"

PART: KeyPath = ("part",)
#: The names of the characteristics in their order. It is no key of a part file.
ORDER: KeyPath = (CHARACTERISTICS,)


def limits_of(name: str) -> KeyPath:
    return (CHARACTERISTICS, name, "limits")


def characteristic_of(path: KeyPath) -> str | None:
    """Name the characteristic to which an entry belongs."""
    return path[1] if path[0] == CHARACTERISTICS and path != ORDER else None


def is_a_limit(path: KeyPath) -> bool:
    """Say whether an entry is enough to make a characteristic."""
    return characteristic_of(path) is not None and path[2] in ("limits", *FIGURES)


def names_in(entries: Entries) -> list[str]:
    return list(dict.fromkeys(path[1] for path in entries if is_a_limit(path)))


def entries_of(text: str) -> Entries:
    """Take a part file apart.

    >>> entries_of('part = "A"\\nsampling.aql = 4\\ncharacteristics.De = {}')
    {('part',): 'A', ('sampling', 'aql', '*'): 4, ('characteristics', 'De', 'limits'): 'standard'}
    """
    entries: Entries = {}
    for key, value in parse_toml(text, "").items():
        if key == CHARACTERISTICS:
            for name, item in value.items():
                entries |= _of_a_characteristic(name.strip(), item)
        elif key in SECTIONS:
            for name, own in value.items():
                entries |= _by_class(name, own) if key == "sampling" and name in BY_CLASS else {(key, name): own}
        else:
            entries[key,] = value
    return entries


def _by_class(key: str, value: object) -> Entries:
    if isinstance(value, Mapping) and not {"n", "ac", "kind"} & set(value):
        return {("sampling", key, class_.lower()): own for class_, own in value.items()}
    return {("sampling", key, EVERY_CLASS): value}


def _of_a_characteristic(name: str, item: Mapping[str, Any]) -> Entries:
    keys = dict(item)
    if keys.get("attribute") is True:
        del keys["attribute"]
        keys = {"limits": ATTRIBUTE, **keys}
    elif not set(FIGURES) & set(keys):
        keys = {"limits": FROM_STANDARD, **keys}
    return {(CHARACTERISTICS, name, key): value for key, value in keys.items()}


def text_of(entries: Entries, order: list[str]) -> str:
    """Put a part file together. `order` has the names of its characteristics."""
    data: dict[str, Any] = {}
    listed: dict[str, Any] = {name: {} for name in order}
    for path, value in entries.items():
        table = data.setdefault(CHARACTERISTICS, listed) if characteristic_of(path) else data
        *steps, key = path[1:] if characteristic_of(path) else path
        for step in steps:
            table = table.setdefault(step, {})
        if key == "limits" and value == ATTRIBUTE:
            table["attribute"] = True
        elif key != "limits" or value != FROM_STANDARD:
            table[key] = value
    sampling = data.get("sampling", {})
    for key in BY_CLASS:
        if list(sampling.get(key, ())) == [EVERY_CLASS]:
            sampling[key] = sampling[key][EVERY_CLASS]
    return tomli_w.dumps(data)


def inline(value: object) -> str:
    """Write a value as TOML, on one line.

    >>> inline({"n": 20, "light blue": [Decimal("2.50"), True]})
    '{ n = 20, "light blue" = [2.50, true] }'
    """
    if isinstance(value, Mapping):
        pairs = (f"{toml_key(key)} = {inline(own)}" for key, own in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    if isinstance(value, str):
        quoted = json.dumps(value, ensure_ascii=False)
        return "".join(letter if letter.isprintable() else f"\\U{ord(letter):08X}" for letter in quoted)
    return tomli_w.dumps({"": value}).partition(" = ")[2].strip()


def toml_key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else inline(name)


def plain(value: object) -> str:
    """Write a value as a person types it into a cell."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list) and value:
        return "; ".join(map(plain, value))
    if isinstance(value, Decimal) and value.is_finite():
        return f"{value:f}"
    return value if isinstance(value, str) else inline(value)


def is_the_same(one: object, other: object) -> bool:
    """Compare two values as they are written, since the decimals of 8.0 and 8.00 round a reading differently."""
    return _as_written(one) == _as_written(other)


def _as_written(value: object) -> object:
    if isinstance(value, list):
        return _as_written(value[0]) if len(value) == 1 else list(map(_as_written, value))
    return ("table", inline(value)) if isinstance(value, Mapping) else plain(value)
