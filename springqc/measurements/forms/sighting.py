"""What was seen on one file: the form that it amounts to, and what of that nobody has confirmed."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from springqc.base.messages import Message, Place
from springqc.measurements.formats.grid import Grid
from springqc.measurements.forms.model import Column, Field, Form, Kind, Row, Way, plain
from springqc.measurements.layouts.model import Layout, Line
from springqc.measurements.readings import Cells

Section = Literal["columns", "rows", "fields", "texts"]


class Spot(NamedTuple):
    """A filled cell, and the entry of the form that it belongs to."""

    text: str
    section: Section
    #: The column's header, the row's or the field's label, or the fixed text itself.
    label: str
    #: Whether the cell is that header or label, and not a value.
    is_label: bool


class Unknown(NamedTuple):
    """Something that is not understood, or that differs from the form."""

    said: Message
    place: Place
    #: What another file must say for the same answer to hold: all but the dates, numbers and names that may change.
    gist: str
    #: The label of a field with fixed values, if this value could be a person's name.
    may_name: str = ""


class Seen(NamedTuple):
    """The values that stood under one label."""

    label: str
    kind: Kind | None
    values: list[str]


@dataclass(eq=False)
class Sighting:
    #: The confirmed form that the file is on.
    form: Form | None = None
    file: str = ""
    way: Way | None = None
    #: By their plain headers and labels.
    columns: dict[str, Column] = field(default_factory=dict)
    rows: dict[str, Row] = field(default_factory=dict)
    fields: dict[str, Seen] = field(default_factory=dict)
    texts: list[str] = field(default_factory=list)
    #: Those of the texts that stand above the table.
    titles: list[str] = field(default_factory=list)
    #: By the plain label of a text such as "Page 1 of 2", each pair of numbers that it had.
    page_numbers: dict[str, set[tuple[int, int]]] = field(default_factory=dict)
    #: How often the table's header stands, which is how often a letterhead may.
    pages: int = 0

    #: The columns and rows whose meaning is only proposed, and the characteristics that rest on them.
    proposed: list[Unknown] = field(default_factory=list)
    in_doubt: set[str] = field(default_factory=set)
    unknown: list[Unknown] = field(default_factory=list)
    #: By an attribute's plain header, the word that is proposed for OK.
    words_for_ok: dict[str, list[str]] = field(default_factory=dict)
    #: The labels that an answer has called those of names.
    names: set[str] = field(default_factory=set)
    #: The rows that a rule has asked about, so that they are not asked about again as text.
    asked: set[tuple[str, bool, int]] = field(default_factory=set)

    layouts: list[Layout] = field(default_factory=list)
    #: The ids of its springs, table by table.
    springs: list[Cells] = field(default_factory=list)
    #: Of the text around the tables, by sheet, row and column.
    spots: dict[tuple[str, int, int], Spot] = field(default_factory=dict)
    _times: Counter[str] = field(default_factory=Counter)

    @property
    def count(self) -> int:
        """How many springs the file has. Its tables may have the same springs, or springs of their own."""
        return len({spring for ids in self.springs for spring in ids.tolist()})

    def see_text(self, text: str) -> int:
        """Note a fixed text. Gives how often it has stood so far."""
        self.texts.append(text)
        self._times[plain(text)] += 1
        return self._times[plain(text)]

    def see_field(self, label: str, value: str, kind: Kind | None = None) -> None:
        seen = self.fields.setdefault(plain(label), Seen(label, kind, []))
        if value not in seen.values:
            seen.values.append(value)

    def pages_missing(self, label: str, others: "Sequence[Sighting]" = ()) -> int:
        """Count the pages that a label's numbers promise, and that neither this file nor the lot's others have."""
        pages = {page for sighting in (self, *others) for page, _ in sighting.page_numbers.get(label, ())}
        return max((total - len(pages) for _, total in self.page_numbers.get(label, ())), default=0)

    def note_asked(self, line: Line) -> None:
        self.asked.add(_where(line.grid, line.row))

    def was_asked(self, line: Line) -> bool:
        return _where(line.grid, line.row) in self.asked

    def lacks(self, entry: Column | Field) -> bool:
        if isinstance(entry, Column):
            return plain(entry.header) not in self.columns
        return plain(entry.label) not in self.fields


def _where(grid: Grid, row: int) -> tuple[str, bool, int]:
    return grid.sheet, grid.across, grid.number(row)
