"""A table's columns and rows as a form has them, and where they differ from the form that the file is on."""

from collections.abc import Mapping
from typing import cast

from springqc.base.messages import Message, Place
from springqc.base.rounding import figure
from springqc.doubts import quoted
from springqc.measurements.context import Context
from springqc.measurements.forms.labels import known_kind
from springqc.measurements.forms.model import Column, ColumnKind, Kind, Row, RowKind, plain
from springqc.measurements.forms.sighting import Unknown
from springqc.measurements.layouts.columns import bare_name
from springqc.measurements.layouts.headers import point_in, split_header, without_unit
from springqc.measurements.layouts.model import Layout, Line, Role, Series
from springqc.measurements.values.numbers import MISSING, unit_factor
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.failure import is_against
from springqc.measurements.vocabulary.labels import mentions

#: An empty column's header of more words than this may be a remark that was typed beside the others.
_LONGEST_HEADER = 2

_ROWS = {
    "nominal": Message("words.row-nominal", "the nominal values"),
    "lower": Message("words.row-lower", "the lower limits"),
    "upper": Message("words.row-upper", "the upper limits"),
    "upper_deviation": Message("words.row-above", "the tolerances above the nominal values"),
    "lower_deviation": Message("words.row-below", "the tolerances below the nominal values"),
    "test_point": Message("words.row-points", "the test points"),
    "mean": Message("words.row-mean", "the mean"),
    "min": Message("words.row-min", "the smallest readings"),
    "max": Message("words.row-max", "the largest readings"),
    "statistic": Message("words.row-statistic", "a statistic"),
}


def see_table(layout: Layout, others: Mapping[Series, tuple[Kind, list[str]]], context: Context) -> None:
    """Note a table. `others` are its columns with no readings that hold something, each with its kind and values."""
    sighting = context.sighting
    sighting.layouts.append(layout)
    sighting.way = sighting.way or layout.way
    sighting.pages += layout.pages
    for role, header in layout.roles_by_header.items():
        see_column(Column.model_construct(header=header, holds=cast("ColumnKind", role)), layout.grid.at(), context)
    for series in layout.series:
        if series.header in layout.roles_by_header.values() or (layout.grid.across and series.role is Role.ID):
            continue
        see_column(_column(series, others, context), _place_of(series, layout), context)
        _note_if_unconfirmed(series, layout, series not in others, context)
    for line in layout.lines:
        if line.kind and line.label is not None:
            _see_row(line, line.cells[line.label], context)


def _place_of(series: Series, layout: Layout) -> Place:
    return layout.grid.at(layout.grid.field(quoted(series.header), series.column))


def _column(series: Series, others: Mapping[Series, tuple[Kind, list[str]]], context: Context) -> Column:
    header = series.name
    unit = "" if series.unit.casefold() in MISSING or series.role is Role.ID else series.unit
    if series.role is Role.READING and series.match:
        target = context.targets[series.match.name]
        at = point_in(header, target)
        return Column.model_construct(
            header=header,
            holds="reading",
            characteristic=target.name,
            unit=series.match.unit,
            at=f"{figure(at[0])} {at[1]}".strip() if at else "",
            good=context.sighting.words_for_ok.get(plain(header), []),
        )
    if series.role is Role.ID:
        return Column.model_construct(header=header, holds="id")
    if series not in others:
        kind = known_kind(bare_name(header)) if series.role is Role.BYSTANDER else None
        return Column.model_construct(header=header, holds=kind if kind in ("name", "date") else "fixed", unit=unit)
    kind, values = others[series]
    unit = unit or without_unit(split_header(header)).unit
    return Column.model_construct(header=header, holds=kind, unit=unit, good=values)


def see_column(column: Column, place: Place, context: Context) -> None:
    """Note a column, and how it differs from the form."""
    sighting = context.sighting
    earlier = sighting.columns.setdefault(plain(column.header), column)
    if earlier is not column and column.good:
        good = list(dict.fromkeys([*earlier.good, *column.good]))
        sighting.columns[plain(column.header)] = (earlier if earlier.good else column).model_copy(update={"good": good})
    if sighting.form is None:
        return
    known = sighting.form.column(column.header)
    if known is None:
        said = Message("words.new-column", "the new header {header}", header=quoted(column.header))
    elif column.unit and plain(column.unit) != plain(known.unit) and unit_factor(column.unit, known.unit) != 1:
        said = Message(
            "words.new-unit",
            "the unit {unit} under {header} (on the form: {was})",
            unit=quoted(column.unit),
            header=quoted(column.header),
            was=quoted(known.unit),
        )
    else:
        return
    sighting.unknown.append(Unknown(said, place, f"{column.header} {column.unit}"))


def _note_if_unconfirmed(series: Series, layout: Layout, is_empty: bool, context: Context) -> None:
    place = _place_of(series, layout)
    has_a_good_side = any(mentions(other.header, "good") for other in layout.series)
    sighting = context.sighting
    header = series.header
    is_in_doubt = is_empty and not sighting.form and _may_be_a_remark(header, has_a_good_side)
    if series.role is Role.READING and series.match and context.proposal.column(header):
        said = Message("words.holds", "{header} holds {name}", header=quoted(header), name=series.match.name)
        if series.match.unit:
            said = Message("words.in-unit", "{what} in {unit}", what=said, unit=series.match.unit)
        sighting.proposed.append(Unknown(said, place, f"{header} {series.match.name} {series.match.unit}"))
        sighting.in_doubt.add(series.match.name)
    elif series.role in (Role.UNKNOWN, Role.REMARK) and is_in_doubt:
        sighting.unknown.append(Unknown(quoted(header), place, header))


def _may_be_a_remark(header: str, has_a_good_side: bool) -> bool:
    """Over an empty column, "Not OK" is a header if "OK" is one too."""
    if is_against(header):
        return not has_a_good_side or len(header.split()) > _LONGEST_HEADER
    is_known = key(header) in words("status", "remark", "excess", "good") or known_kind(header)
    return not is_known and (len(header.split()) > _LONGEST_HEADER or not header.isascii())


def _see_row(line: Line, label: str, context: Context) -> None:
    sighting = context.sighting
    holds = cast("RowKind", line.kind.replace("_", "-"))
    sighting.rows.setdefault(plain(label), Row.model_construct(label=label, holds=holds))
    place = line.grid.at_row(line.row)
    if line.is_proposed:
        said = Message("words.row-holds", "{label} is no spring but {what}", label=quoted(label), what=_ROWS[line.kind])
        sighting.proposed.append(Unknown(said, place, label))
    elif sighting.form and not sighting.form.row(label):
        sighting.unknown.append(Unknown(quoted(", ".join(filter(None, line.cells))), place, label))
