"""From a sheet's layout to its readings, through every rule of scrutiny."""

from collections import Counter
from collections.abc import Collection
from typing import TypeVar

import numpy as np

from springqc.base.errors import InputError, some
from springqc.base.messages import Message
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid
from springqc.measurements.forms.columns import are_names
from springqc.measurements.forms.table import see_table
from springqc.measurements.join import join, origin_of
from springqc.measurements.layouts.model import Layout, Line, Role
from springqc.measurements.provenance import Column, FormUsed, Source
from springqc.measurements.readings import Cells, Claim, Cover, Flags, Readings, row_numbers
from springqc.measurements.scrutiny import (
    days,
    identity,
    looks,
    margins,
    points,
    rivals,
    rows,
    scale,
    stated,
    strays,
    swaps,
    unlisted,
)
from springqc.measurements.scrutiny.draft import Draft, Springs
from springqc.measurements.scrutiny.instruments import READ, instruments_of
from springqc.measurements.scrutiny.remarks import Remarks
from springqc.measurements.scrutiny.unread import Unread
from springqc.measurements.vocabulary import key
from springqc.measurements.vocabulary.failure import tells_of_failure

#: Of a table with one row a reading, no more characteristics than this are listed as read or ignored.
_MOST_COLUMNS = 200

_Said = TypeVar("_Said")


def read_sheet(layouts: list[Layout], context: Context) -> Readings:
    """The blocks or tables of one sheet. What its margins say goes for all of them."""
    drafts = [_scrutinised(layout, context) for layout in layouts]
    parts = [readings for _, readings in drafts]
    if len(parts) > 1:
        _check_apart(parts)
    readings = join(parts, context.targets)
    lines = [line for layout in layouts for line in layout.lines]
    lines += [line for layout in layouts for line in lines_beside_the_cells(layout.grid, layout.body.rows)]
    context.sighting.springs.append(readings.ids)
    failing = set(readings.faults)
    for draft, _ in drafts if any(line.role is not Role.HEADER and any(line.cells) for line in lines) else ():
        failing |= {draft.name(int(spring)) for spring in np.flatnonzero(draft.failing(strictest=True))}
    strays.rows_like_readings(readings, lines, context)
    margins.scrutinise(readings, lines, context, failing)
    return readings


def _check_apart(parts: list[Readings]) -> None:
    for name in dict.fromkeys(name for part in parts for name in part.values):
        ids = Counter(spring for part in parts if part.named for spring in part.ids[~np.isnan(part.column(name))])
        if twice := [spring for spring, times in ids.items() if times > 1]:
            raise InputError(
                Message(
                    "sheet.spring-in-two-blocks",
                    "spring {ids} has {name} in two blocks; give each spring an id of its own, and one reading",
                    origin_of(parts[0]),
                    ids=some(twice),
                    name=name,
                )
            )


def _scrutinised(layout: Layout, context: Context) -> tuple[Draft, Readings]:
    """The order matters: which rows are springs comes first, then what their numbers mean, then what else is said."""
    stated.units_from_specifications(layout, context.targets)
    draft = Draft(layout, context, list(layout.notes))
    if context.limits:
        identity.other_parts(draft, context.limits)
    looks.scrutinise(draft)
    draft.assemble()
    rows.scrutinise(draft)
    swaps.swapped_columns(draft)
    scale.scrutinise(draft)
    points.point_in_header(draft)
    points.point_in_row(draft)
    points.point_in_margin(draft)
    claims, tags = _unread_columns(draft)
    stated.scrutinise(draft)
    return draft, _readings(draft, claims, tags)


def _unread_columns(draft: Draft) -> tuple[list[Claim], dict[str, Unread]]:
    claims, tags, remarks = list[Claim](), {}, Remarks(draft)
    for series in draft.layout.unread:
        if not len((column := Unread(draft, series)).codes):
            remarks.take_empty(column)
            continue
        claims += (found := identity.claims_of(column))
        claims += days.claims_in_column(column)
        if len(lots := [x.value for x in found if x.standing != "unlabelled" and x.kind in ("part", "lot")]) > 1:
            draft.notes.append(
                Message(
                    "sheet.several-lots",
                    'its "{header}" column has several values ({values}).',
                    draft.grid.at(),
                    header=series.header,
                    values=some(sorted(lots)),
                )
            )
        if draft.layout.springs is None and series.role in (Role.UNKNOWN, Role.BYSTANDER) and are_names(column):
            tags[series.header] = column
        figures = column.holds_numbers and series.role in (Role.UNKNOWN, Role.REMARK, Role.SUMMARY)
        has_limits = column.holds_numbers and series.role is not Role.LIMIT and unlisted.has_limits_of_its_own(column)
        on_the_form = draft.context.form.column(series.header)
        figures &= not (on_the_form and on_the_form.holds == "unrelated")
        explained = figures and (points.point_in_column(column) or rivals.second_readings(column, has_limits))
        remarks.take(column, column.numeric if explained else rivals.slipped_digits(column))
    remarks.comments()
    remarks.ask()
    see_table(draft.layout, remarks.seen, draft.context)
    return claims, tags


def _in_the_lot(draft: Draft) -> Flags:
    """Without the rows of a template that were never filled in."""
    keep, unfilled = draft.keep.copy(), draft.layout.unfilled
    if unfilled is not None and len(keep) and (unfilled[-1] or not keep[-1]):
        used = keep & ~unfilled
        used[list(draft.faults)] = True
        if used.any():
            keep[np.flatnonzero(used)[-1] + 1 :] = False
    return keep


def _readings(draft: Draft, claims: list[Claim], tags: dict[str, Unread]) -> Readings:
    layout, instruments, keep = draft.layout, instruments_of(draft), _in_the_lot(draft)
    kept: Flags | slice = slice(None) if keep.all() else keep
    layout.dropped = ~draft.keep
    ids = row_numbers(int(keep.sum())) if draft.ids is None else draft.ids[kept]

    def named(springs: Springs | None) -> Cells:
        if springs is None:
            return ids
        places = np.asarray(springs, dtype=int)
        return ids[(np.cumsum(keep) - 1)[places[keep[places]]]] if len(places) else ids[:0]

    def by_id(said: dict[int, _Said]) -> dict[str, _Said]:
        own = {spring: text for spring, text in said.items() if keep[spring]}
        return dict(zip(named(list(own)).tolist(), own.values(), strict=True))

    names = list(draft.values)
    readings = Readings(
        ids,
        {name: column[kept] for name, column in draft.values.items()},
        draft.notes,
        [_source(layout, draft.context)],
        instruments,
        claims=[claim._replace(cover=Cover(named(np.asarray(claim.cover.ids)), names)) for claim in claims],
        named=draft.ids is not None,
        faults=by_id(draft.faults),
        bounded={name: found for name, signs in draft.bounded.items() if (found := by_id(signs))},
        doubted=[Cover(named(springs), covered) for springs, covered in draft.doubted],
        layouts=[layout],
    )
    for header, column in tags.items():
        if len(column.springs) == len(ids) and keep[column.springs].all():
            readings.tags[header] = np.array(column.texts, dtype=object)[column.codes]
    return readings


def lines_beside_the_cells(grid: Grid, springs_rows: Collection[int]) -> list[Line]:
    """Give the text that stands in no cell: boxes, comments that are on no spring, and a sheet's name that warns."""
    comments = grid.looks.comments.items()
    lines = [
        Line(grid, row, [text], Role.REMARK, in_cells=False) for (row, _), text in comments if row not in springs_rows
    ]
    floating = [*grid.looks.boxes, *([grid.sheet] if tells_of_failure(grid.sheet) else [])]
    return lines + [Line(grid, 0, [text], Role.REMARK, in_cells=False) for text in floating]


def _source(layout: Layout, context: Context) -> Source:
    columns = [
        Column(header=series.header, name=series.match.name, unit=series.match.unit or None)
        if series.match
        else Column(header=series.header, name="id" if series.role is Role.ID else None)
        for series in layout.series
        if series.match or (series.header and series.role is not Role.HEADER and not READ.fullmatch(key(series.header)))
    ]
    return Source(
        file=layout.grid.where,
        columns=list(dict.fromkeys(columns))[:_MOST_COLUMNS],
        form=FormUsed.of(context.sighting.form),
    )
