"""How each kind of value in a part file is written as the text of a field, and read from it."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import tomli_w

from springqc.base.config import parse_toml
from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.base.tags import code_of
from springqc.languages import available

WHERE = Message("part-form.name", "the form")
_FLAGS = {"yes": True, "no": False}
#: A comma with no space after it may be a decimal mark.
_BETWEEN_ITEMS = re.compile(r"[;\n]|,\s")


class Notation(NamedTuple):
    show: Callable[[Any], str]
    #: It raises InputError for a text that is not in this notation. The part file judges the value.
    read: Callable[[str], object]
    #: Whether its text may run over several lines.
    is_long: bool = False


def _plain(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "; ".join(map(_plain, value))
    return format(value, "f") if isinstance(value, Decimal) else str(value)


def _number(text: str) -> object:
    """Read a number with the decimals that were typed. Anything else stays text, for the part file to judge."""
    if re.fullmatch(r"-?\d{1,12}", text, re.ASCII):
        return int(text)
    if re.fullmatch(r"-?\d*(\.\d+|,(\d\d?|\d{4,}))", text, re.ASCII):
        return Decimal(text.replace(",", "."))
    return text


def _items(text: str) -> list[str]:
    return [item.strip() for item in _BETWEEN_ITEMS.split(text) if item.strip()]


def _numbers(text: str) -> list[object]:
    """Read numbers, each of which may have its unit.

    >>> _numbers("330; 255,5 mm"), _numbers("336 291")
    ([330, '255,5 mm'], [336, 291])
    """
    return [_number(number) for item in _items(text) for number in re.split(r"\s+(?=[\d.])", item)]


def _two_numbers(text: str) -> list[object]:
    numbers = _numbers(text)
    if len(numbers) != 2:
        raise InputError(Message("part-form.not-two-numbers", "give two figures, with a semicolon between them"))
    return numbers


def _table_of(pairs: list[tuple[str, str]]) -> dict[str, str]:
    table: dict[str, str] = {}
    for name, value in pairs:
        if not name or not value:
            raise InputError(
                Message(
                    "part-form.half-a-pair",
                    '"{text}" is only half an entry; give a name, an equals sign and its value',
                    text=name or value,
                )
            )
        if name in table:
            raise InputError(Message("part-form.entry-twice", '"{name}" is given twice; keep one', name=name))
        table[name] = value
    return table


def _pair(entry: str) -> tuple[str, str]:
    name, _, value = entry.partition(" = " if " = " in entry else "=")
    return name.strip(), value.strip()


def _lines(text: str) -> dict[str, str]:
    return _table_of([_pair(line) for line in text.splitlines() if line.strip()])


def _as_lines(table: Mapping[str, object]) -> str:
    return "\n".join(f"{name} = {_plain(value)}" for name, value in table.items())


def _groups(text: str) -> object:
    """Read a number of equal groups, or each group's name and upper bound. The equals sign may be left out.

    >>> _groups("3"), _groups("light blue = 284; green 289,5")
    (3, {'light blue': 284, 'green': Decimal('289.5')})
    """
    if text.isdecimal():
        return _number(text)
    entries = [item if "=" in item else re.sub(r":?\s+(?=-?[\d.])", "=", item, count=1) for item in _items(text)]
    return {name: _number(bound) for name, bound in _table_of(list(map(_pair, entries))).items()}


def _as_groups(value: object) -> str:
    return _as_lines(value).replace("\n", "; ") if isinstance(value, Mapping) else _plain(value)


def _in_languages(text: str) -> object:
    """Read a line for each language, or else one text.

    >>> _in_languages("en: Paint\\nde: Lack"), _in_languages("dia: at the ends")
    ({'en': 'Paint', 'de': 'Lack'}, 'dia: at the ends')
    """
    pairs = [line.partition(": ")[::2] for line in map(str.strip, text.splitlines()) if line]
    codes = [code for code, _ in pairs]
    is_table = all(code == code_of(code) for code in codes) and not set(codes).isdisjoint(available())
    return _table_of(pairs) if is_table else text


def _as_in_languages(value: object) -> str:
    if isinstance(value, Mapping):
        return "\n".join(f"{code_of(code) or code}: {text}" for code, text in value.items())
    return _plain(value)


TEXT = Notation(_plain, str)
IN_LANGUAGES = Notation(_as_in_languages, _in_languages, is_long=True)
LONG_TEXT = Notation(_plain, str, is_long=True)
NUMBER = Notation(_plain, _number)
NUMBERS = Notation(_plain, _numbers)
TWO_NUMBERS = Notation(_plain, _two_numbers)
WORDS = Notation(_plain, _items)
FLAG = Notation(_plain, lambda text: _FLAGS.get(text, text))
GROUPS = Notation(_as_groups, _groups, is_long=True)
LINES = Notation(_as_lines, _lines, is_long=True)
#: The copy of another file, such as a tolerance table.
COPY = Notation(lambda keys: tomli_w.dumps(keys).strip(), lambda text: parse_toml(text, WHERE), is_long=True)
