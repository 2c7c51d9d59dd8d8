"""Which of many forms a file is filled in on. Only the one that is chosen is ever parsed."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from springqc.measurements.forms.files import parse_form
from springqc.measurements.forms.model import BLANK, Form, plain

#: A file is on a stored form if it has this share of the form's headers and texts. The rest are then asked about.
_RECOGNISED = 0.6
#: It must also have this share of the headers, since a works has one letterhead for all its forms.
_SAME_TABLE = 0.5
_AFTER_A_LABEL = re.compile(r"[:=;|,]|\s{2}")


class Marks(NamedTuple):
    """What a form is known by. The records keep it beside the form's text."""

    characteristics: frozenset[str]
    headers: frozenset[str]
    texts: frozenset[str]

    @classmethod
    def of(cls, form: Form) -> "Marks":
        labels = [*form.texts, *(row.label for row in form.rows), *(field.label for field in form.fields)]
        return cls(
            frozenset(form.characteristics),
            frozenset(plain(column.header) for column in form.columns if _is_a_mark(column.header)),
            frozenset(plain(label) for label in labels if _is_a_mark(label)),
        )


def _is_a_mark(text: str) -> bool:
    """A column of a curve may be known by its number alone."""
    return bool(text) and BLANK not in text and not text.isdecimal()


@dataclass(frozen=True)
class Shelved:
    """A form that is stored for the whole works."""

    marks: Marks
    text: str

    @property
    def form(self) -> Form:
        return parse_form(self.text)


def marks_in(rows: Iterable[Sequence[str]]) -> set[str]:
    """Give all that could be a header, a label or a fixed text in these rows."""
    found = set()
    above: Sequence[str] = ()
    for row in rows:
        spanning = ""
        for column, text in enumerate(row):
            if column < len(above) and above[column]:
                spanning = above[column]
            if any(map(str.isalpha, text)) or not text.isascii() or text == "#":
                found |= {plain(text), plain(f"{spanning} {text}"), *map(plain, _AFTER_A_LABEL.split(plain(text)))}
        above = row
    return found


def _fit(marks: Marks, found: set[str]) -> int:
    """Score a form by its marks that the file has, less those that it lacks."""
    known = marks.headers | marks.texts
    return 2 * len(known & found) - len(known)


def _has_its_table(marks: Marks, found: set[str]) -> bool:
    return len(marks.headers & found) >= max(1, _SAME_TABLE * len(marks.headers))


def among_given(forms: Sequence[Form], found: set[str]) -> Form | None:
    """Choose among the forms that a person has named for this lot. It is enough that the file has much of its table."""
    fitting = [form for form in forms if _has_its_table(Marks.of(form), found) or not Marks.of(form).headers]
    return max(fitting, key=lambda form: _fit(Marks.of(form), found), default=None)


def among_stored(shelf: Sequence[Shelved], found: set[str], characteristics: Collection[str]) -> Form | None:
    """Choose the stored form that fits best; of two that fit alike, the later one."""
    fitting = []
    for shelved in reversed(shelf):
        marks = shelved.marks
        if not _has_its_table(marks, found) or not marks.characteristics.issubset(characteristics):
            continue
        known = marks.headers | marks.texts
        if len(known & found) >= _RECOGNISED * len(known):
            fitting.append(shelved)
    best = max(fitting, key=lambda shelved: _fit(shelved.marks, found), default=None)
    return best.form if best else None
