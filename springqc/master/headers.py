"""What the headers of a master mean. The keys come from the part file's models, so a new key needs no line here."""

import re
import tomllib
from contextlib import suppress
from typing import NamedTuple

from pydantic import BaseModel

from springqc.base.units import parse_unit
from springqc.master.entries import BY_CLASS, CHARACTERISTICS, ORDER, PART, characteristic_of, limits_of, toml_key
from springqc.part import Characteristic, Part
from springqc.part.model import Tolerances
from springqc.part.quantities import KeyPath, Units
from springqc.part.sampling import EVERY_CLASS, Sampling
from springqc.part.service import Service
from springqc.part.spring import Spring
from springqc.tolerances.names import NAMED

#: What a column is assigned to if it is not to be read.
IGNORE = "ignore"

_SECTIONS: dict[str, type[BaseModel]] = {
    "units": Units,
    "spring": Spring,
    "tolerances": Tolerances,
    "sampling": Sampling,
    "service": Service,
}
_BRACKETS = re.compile(r"(.+?)\s*[(\[]\s*([^()\[\]]+?)\s*[)\]]")
_LAST_WORD = re.compile(r"(.+?)(?: in |[ _,/]+)([^\s_,]+)")
#: Forces and lengths at test points are named F1, L1 and so on.
POINT_NAME = re.compile(r"[FfLl]\d{1,2}")


class Meaning(NamedTuple):
    path: KeyPath
    #: The unit that the header gives to the figures under it.
    unit: str = ""
    #: False for a characteristic of the user's own, whose header alone does not show that it is one.
    is_certain: bool = True


def _keys(model: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in model.model_fields.items()]


def _folded(text: str) -> str:
    return re.sub(r"[\s_.-]+", "_", text.casefold()).strip("_:")


def _headers_by_path() -> dict[KeyPath, str]:
    headers: dict[KeyPath, str] = {(key,): key for key in _keys(Part) if key not in _SECTIONS}
    # `table` is the key of [tolerances] that names the file.
    headers["table",] = "table_copy"
    for section, model in _SECTIONS.items():
        for key in _keys(model):
            path = (section, key, EVERY_CLASS) if key in BY_CLASS else (section, key)
            headers[path] = f"units.{key}" if section == "units" else key
    return headers


#: The header of each key that belongs to no characteristic and to no single class.
HEADERS = _headers_by_path()
KEYS_OF_A_CHARACTERISTIC = _keys(Characteristic)
_PATHS = {_folded(".".join(path[:2])): path for path in HEADERS} | {_folded(x): path for path, x in HEADERS.items()}
_PATHS |= dict.fromkeys(("part_number", "part_no"), PART) | {"rev": ("revision",), "drawing_number": ("drawing",)}
_NAMES = {name.casefold(): name for name in NAMED}


def meaning_of(header: str) -> Meaning:
    """Give the entry that a header stands for. Any unknown word may be the name of a characteristic.

    >>> meaning_of("Free length (in)"), meaning_of("F1 length").path
    (Meaning(path=('spring', 'free_length'), unit='in', is_certain=True), ('characteristics', 'F1', 'length'))
    """
    if path := _written_in_full(header):
        return Meaning(path)
    header = " ".join(header.split())
    if found := _BRACKETS.fullmatch(header):
        return meaning_of(found[1])._replace(unit=found[2])
    whole = _without_a_unit(header)
    if not whole.is_certain and (found := _LAST_WORD.fullmatch(header)) and parse_unit(found[2]):
        shorter = _without_a_unit(found[1])
        if shorter.is_certain:
            return shorter._replace(unit=found[2])
    return whole


def _written_in_full(header: str) -> KeyPath | None:
    """Read a header such as `characteristics."end coil".class`, which serves where a name is also a key's."""
    if not header.startswith((f"{CHARACTERISTICS}.", "sampling.")):
        return None
    path: list[str] = []
    with suppress(tomllib.TOMLDecodeError):
        table = tomllib.loads(f"{header} = 0")
        while isinstance(table, dict):
            key, table = next(iter(table.items()))
            path.append(key)
    match path:
        case ["characteristics", name] if name:
            return limits_of(name)
        case ["characteristics", name, key] if name and key in KEYS_OF_A_CHARACTERISTIC:
            return tuple(path)
        case ["sampling", key, class_] if key in BY_CLASS:
            return ("sampling", key, class_.lower())
    return None


def _without_a_unit(header: str) -> Meaning:
    folded = _folded(header)
    if folded in _PATHS:
        return Meaning(_PATHS[folded])
    if found := re.fullmatch(rf"({'|'.join(BY_CLASS)})[ _.](\S+)", header.lower()):
        return Meaning(("sampling", found[1], found[2]))
    for key in KEYS_OF_A_CHARACTERISTIC:
        if found := re.fullmatch(rf"(?i)(.+?)[ _.]{key.replace('_', '[ _]')}\.?", header):
            return _of_a_characteristic(found[1], key)
    return _of_a_characteristic(header, "limits")


def _of_a_characteristic(name: str, key: str) -> Meaning:
    if POINT_NAME.fullmatch(name):
        return Meaning((CHARACTERISTICS, name.upper(), key))
    known = name if name in NAMED else _NAMES.get(name.casefold())
    return Meaning((CHARACTERISTICS, known or name, key), is_certain=known is not None)


def short_header(path: KeyPath) -> str:
    """Give an entry's name as a person writes it."""
    if path in HEADERS:
        return HEADERS[path]
    return path[1] if characteristic_of(path) and path[2] == "limits" else f"{path[1]} {path[2]}"


def header_of(path: KeyPath) -> str:
    """Give the header that is read as this entry, whatever else the sheet holds."""
    short = short_header(path)
    if path == ORDER or (short.isprintable() and meaning_of(short) == Meaning(path)):
        return short
    return ".".join(map(toml_key, path[:2] if path == limits_of(path[1]) else path))
