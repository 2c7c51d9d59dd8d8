"""The rows of a form that was sent, one for each characteristic."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from springqc.measurements.vocabulary import key, synonyms
from springqc.tolerances.names import NAMED
from springqc.web.part_form import fields
from springqc.web.part_form.spelling import DEFAULT_CLASS, class_named

_A_ROWS_FIELD = re.compile(r"(row\d+)\.")
#: The kinds of row that can be one of the standards' own characteristics.
_KINDS_WITH_A_SYMBOL = ("", "lengths")


class Row(NamedTuple):
    #: What the names of its fields begin with, such as "row3".
    id: str
    #: By the path of each field. `was` is its name in the part that is being edited.
    texts: dict[str, str]

    @property
    def name(self) -> str:
        """The name that it gets. One that the part has already stays, since its lots are on record under it."""
        typed = self.texts["name"]
        if typed == self.texts["was"] or self.texts["kind"] not in _KINDS_WITH_A_SYMBOL:
            return typed
        return _symbol_for(typed)

    @property
    def is_blank(self) -> bool:
        others = (text for path, text in self.texts.items() if path != "class")
        return self.texts["class"] == DEFAULT_CLASS and not any(others)


def _symbol_for(typed: str) -> str:
    """Give the standards' name for a characteristic, or the typed one if they have none.

    >>> [_symbol_for(name) for name in ("Free length", "squareness", "l0", "Outside diameter De", "d", "mass")]
    ['L0', 'e1', 'L0', 'De', 'd', 'mass']
    """
    if typed in NAMED:
        return typed
    for symbol, named in NAMED.items():
        if key(typed) in (key(symbol), key(named.label), key(f"{named.label} {symbol}"), *synonyms(symbol)):
            return symbol
    return typed


def tidy(text: str) -> str:
    """Give a field's text without the line ends and the spaces that a browser and a typist add."""
    return text.replace("\r\n", "\n").strip()


def rows_of(form: Mapping[str, str]) -> list[Row]:
    """List the rows in which anything is filled in."""
    paths = ["was", *(field.path for field in (*fields.OF_A_ROW, *fields.MORE_OF_A_ROW))]
    rows = []
    for id_ in dict.fromkeys(found[1] for name in form if (found := _A_ROWS_FIELD.match(name))):
        texts = {path: tidy(form.get(f"{id_}.{path}", "")) for path in paths}
        rows.append(Row(id_, texts | {"class": class_named(texts["class"])}))
    return [row for row in rows if not row.is_blank]


def names_taken(form: Mapping[str, str]) -> dict[str, str]:
    """Give, by row, the standards' name that is taken in place of the typed one."""
    return {row.id: row.name for row in rows_of(form) if row.name != row.texts["name"]}
