"""The form that some sheets amount to. With several, it shows which of their cells change from lot to lot."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import timedelta
from math import ceil
from typing import NamedTuple, TypeVar, cast, get_args

from springqc.measurements.formats.grid import text_of
from springqc.measurements.forms import kinds
from springqc.measurements.forms.kinds import MUST_BE_FILLED, Expected
from springqc.measurements.forms.labels import known_kind, label_kind, proposed_kind
from springqc.measurements.forms.model import BLANK, Column, Field, Form, Kind, plain
from springqc.measurements.forms.sighting import Seen, Sighting, Spot
from springqc.measurements.layouts.model import Layout, Role, placed
from springqc.measurements.provenance import today
from springqc.measurements.scrutiny.identity import agrees
from springqc.measurements.values.dates import first_date
from springqc.measurements.vocabulary.failure import is_against

#: So many rows of springs are shown on the picture of a sheet.
_SHOWN_ROWS = 200
#: Lots mostly come in multiples of this.
_ROUND = 10
#: A lot is inspected, signed and printed within this time.
_WELL_AHEAD = timedelta(days=30)
#: A title has no more letters than this, as the name of a form.
_LONGEST_NAME = 80

_Entry = TypeVar("_Entry", Column, Field)


class About(NamedTuple):
    """What is known of the lot whose sheet it is. A field that has one of these values is proposed to hold it."""

    part: str
    lot: str | None = None
    lot_size: int | None = None


def learned(sightings: Sequence[Sighting], start: Form, about: About) -> Form:
    """Give the form of these sheets. Whatever `start` says stays as it is, and only gains values."""
    texts = _texts(sightings, start)
    rows = {plain(row.label): row for sighting in sightings for row in sighting.rows.values()}
    rows |= {plain(row.label): row for row in start.rows}
    entries = {
        "name": start.name or _title(sightings[0].titles),
        "layout": start.layout or sightings[0].way,
        "texts": texts,
        "columns": _columns(sightings, start),
        "rows": list(rows.values()),
        "fields": _fields(sightings, start, about),
    }
    return start.model_copy(update=entries)


def _texts(sightings: Sequence[Sighting], start: Form) -> list[str]:
    """List each text as often as it stands on one page."""
    spelt = {plain(text): text for text in start.texts}
    times = Counter(map(plain, start.texts))
    for sighting in sightings:
        for text in sighting.texts:
            spelt.setdefault(plain(text), text)
        seen = Counter(map(plain, sighting.texts))
        times |= Counter({text: ceil(number / max(sighting.pages, 1)) for text, number in seen.items()})
    return [spelt[text] for text, number in times.items() for _ in range(number) if text and not start.field(text)]


def _title(texts: list[str]) -> str:
    return " – ".join(" ".join(text.split()) for text in texts[:2])[:_LONGEST_NAME].strip()


def _if_it_may_be_missing(entry: _Entry, sightings: Sequence[Sighting]) -> _Entry:
    """A form that is taught a sheet without one of its decisions no longer demands that decision."""
    is_missing = entry.holds in MUST_BE_FILLED and any(x.form and x.lacks(entry) for x in sightings)
    if not is_missing:
        return entry
    good = entry.good if entry.holds == "status" else [*entry.good, "0"]
    return entry.model_copy(update={"holds": "fixed", "good": good})


def _columns(sightings: Sequence[Sighting], start: Form) -> list[Column]:
    columns = {plain(column.header): _if_it_may_be_missing(column, sightings) for column in start.columns}
    for header in dict.fromkeys(header for sighting in sightings for header in sighting.columns):
        seen = [sighting.columns[header] for sighting in sightings if header in sighting.columns]
        column = columns.get(header) or next((x for x in seen if x.good), seen[0])
        values = list(dict.fromkeys(value for own in seen for value in own.good))
        changes: dict[str, object] = {"unit": seen[-1].unit or column.unit, "at": column.at or seen[0].at}
        if column.holds in get_args(Kind):
            holds = cast("Kind", column.holds)
            has_gaps = len(seen) < len(sightings) or any(own.holds == "fixed" for own in seen)
            if holds == "status" and has_gaps and header not in columns:
                holds = "fixed"
            before = column.good if header in columns else []
            changes |= {"holds": holds, "good": _good(holds, before, values)}
        elif column.holds == "reading":
            changes["good"] = column.good or values
        columns[header] = column.model_copy(update=changes)
    return list(columns.values())


def _fields(sightings: Sequence[Sighting], start: Form, about: About) -> list[Field]:
    fields = {plain(field.label): _if_it_may_be_missing(field, sightings) for field in start.fields}
    for label in dict.fromkeys(label for sighting in sightings for label in sighting.fields):
        own = [sighting for sighting in sightings if label in sighting.fields]
        seen = [sighting.fields[label] for sighting in own]
        values = list(dict.fromkeys(value for each in seen for value in each.values))
        known = fields.get(label)
        if any(label in sighting.names for sighting in own):
            holds: Kind = "name"
        elif known:
            holds = known.holds
        else:
            holds = _kind_of(own, label, values, about)
            if holds in MUST_BE_FILLED and len(own) < len(sightings):
                holds = "fixed"
        if holds == "lot-size" and about.lot_size and about.lot_size not in map(kinds.count_in, seen[0].values):
            holds = "reference"
        if holds == "count":
            holds, values = _as_a_count(own, label, known.good if known else [])
        good = _good(holds, known.good if known else [], values)
        fields[label] = Field.model_construct(label=known.label if known else seen[0].label, holds=holds, good=good)
    return list(fields.values())


def _as_a_count(sightings: Sequence[Sighting], label: str, before: list[str]) -> tuple[Kind, list[str]]:
    """Give the values that a count may have besides the table's and the lot's, and the words that go with it.

    Under an unknown label, a number that changes and is no round one is a reference after all.
    """
    written = [(value, sighting) for sighting in sightings for value in sighting.fields[label].values]
    words = [re.sub(r"\d+", BLANK, value) for value, _ in written if any(map(str.isalpha, value))]
    if known_kind(sightings[0].fields[label].label):
        return "count", words
    others = [value for value, sighting in written if kinds.count_in(value) != sighting.count]
    numbers = {number for value in (*before, *others) if (number := kinds.count_in(value))}
    if len(numbers) > 1 and all(number % _ROUND for number in numbers):
        return "reference", others
    return "count", [*others, *words]


def _kind_of(sightings: Sequence[Sighting], label: str, values: list[str], about: About) -> Kind:
    seen: Seen = sightings[0].fields[label]
    if not known_kind(seen.label) and all(_is_due(sighting, label) for sighting in sightings):
        return "due"
    if all(label in x.page_numbers and not x.pages_missing(label) for x in sightings):
        return "pages"
    if seen.kind:
        return seen.kind
    filled = [value for value in values if value]
    if filled and all(agrees(value, about.part) and kinds.is_reference(value, [about.part]) for value in filled):
        return "part"
    if about.lot and about.lot in filled and known_kind(seen.label) in (None, "reference") and len(about.lot) > 2:
        return "lot"
    kind = proposed_kind(seen.label, values, sightings[0].count)
    has_changed = len({tuple(sighting.fields[label].values) for sighting in sightings}) > 1
    if sightings[0].way == "curve" and filled and all(map(kinds.is_measured, filled)) and not known_kind(seen.label):
        return "number" if has_changed or kind != "failures" else kind
    if kind in ("fixed", "status") and has_changed and not label_kind(seen.label):
        return _kind_of_what_changes(filled) or kind
    return kind


def _is_due(sighting: Sighting, label: str) -> bool:
    """A date that is still to come, and lies well after another on the sheet, is when something runs out."""
    days = [day for seen in sighting.fields.values() for day in map(first_date, seen.values) if day]
    own = list(map(first_date, sighting.fields[label].values))
    return all(day and day >= today() and day - min(days) >= _WELL_AHEAD for day in own)


def _kind_of_what_changes(values: list[str]) -> Kind | None:
    """Words that change may be verdicts, and so stay a list. Numbers and names may then change freely."""
    if all(kinds.is_measured(value) for value in values):
        return "number"
    if all(any(map(str.isdigit, value)) and kinds.is_reference(value, values[:1]) for value in values):
        return "reference"
    return "name" if all(kinds.is_name(value, Expected("name")) and " " in value for value in values) else None


def _good(kind: Kind, before: list[str], values: list[str]) -> list[str]:
    """Add the values that the kind alone does not allow. A known statement of failure is never learned."""
    good = list(before)
    for value in values:
        is_allowed = kinds.fits(value, Expected(kind, good)) and kind != "count"
        # An empty fixed field is listed, since a verdict that is rubbed out must be heard.
        needs_listing = not is_allowed or (kind == "fixed" and not value) or _shows_its_kind(kind, value, good)
        if needs_listing and not kinds.is_among(value, good) and not (is_against(value) and kind != "fixed"):
            good.append(value)
    return good


def _shows_its_kind(kind: Kind, value: str, good: list[str]) -> bool:
    """One name or description is kept, so that words which are added to it are noticed."""
    return kind in ("name", "description") and bool(value) and not good


def spots_of(sighting: Sighting) -> dict[tuple[str, int, int], Spot]:
    """Give each filled cell, by its sheet, row and column, with the entry of the form that it belongs to."""
    spots: dict[tuple[str, int, int], Spot] = {}
    for layout in sighting.layouts:
        spots |= {(layout.grid.sheet, *at): spot for at, spot in _in_the_table(layout)}
    row_labels = {at: spot for at, spot in spots.items() if spot.section == "rows" and spot.is_label}
    return spots | sighting.spots | row_labels


def _in_the_table(layout: Layout) -> Iterator[tuple[tuple[int, int], Spot]]:
    headers = {series.column: series.name for series in layout.series if isinstance(series.rows, slice)}
    for line in layout.lines:
        for column, text in enumerate(line.cells):
            at = placed(line.grid, line.row, column)
            if text and line.kind and line.label is not None:
                yield at, Spot(text, "rows", line.cells[line.label], column == line.label)
            elif text and line.role in (Role.HEADER, Role.UNIT):
                header = headers.get(column, text) if line.grid is layout.grid else text
                yield at, Spot(text, "columns", header, True)
    shown = range(min(_SHOWN_ROWS, len(layout.body.rows)))
    for series in layout.series:
        rows = shown[series.rows] if isinstance(series.rows, slice) else [x for x in series.rows.tolist() if x in shown]
        for row in rows:
            if text := text_of(layout.body.columns[series.column][row]):
                at = placed(layout.grid, int(layout.body.rows[row]), series.column)
                yield at, Spot(text, "columns", series.name, False)
