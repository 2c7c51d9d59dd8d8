"""Which layout a grid has. Each says whether it fits; where two do, the user is asked."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.doubts import Question
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import HEAD_ROWS, Grid, cell_at
from springqc.measurements.forms.proposal import proposal_for
from springqc.measurements.layouts import across, long, wide
from springqc.measurements.layouts.headers import ID
from springqc.measurements.layouts.model import Fit
from springqc.measurements.values.numbers import is_number, parse_number
from springqc.measurements.vocabulary.labels import figure_named

if TYPE_CHECKING:
    from springqc.measurements.curves.columns import CurveLayout

#: Fewer rows of numbers than this under another header are a table of results, and no curve.
_SHORTEST_CURVE = 10
#: Few lots have this many springs and no ids, and few curves have fewer points.
_LONG_FOR_A_LOT = 100
#: A list of characteristics is shorter than this. More rows of numbers under it are a curve with a title.
_LONG_FOR_A_LIST = 40
#: A force that changes by more than this share of its largest value is being applied; a lot's forces lie closer.
_APPLIED = 0.5
#: Half of a lot's forces lie within this share of their middle.
_LIKE_FORCES = 0.1
#: A title gives a characteristic one figure, or its two limits. This many in a row are readings.
_ROW_OF_READINGS = 3


class Choice(NamedTuple):
    layout: "Fit | CurveLayout | None"
    #: With the columns that are proposed for the grid.
    context: Context
    is_in_doubt: bool = False


@dataclass
class _CurveSearch:
    """The look for a curve in one grid. It reads every row, so it is made once, and only if it is needed."""

    grid: Grid
    context: Context

    @cached_property
    def curve(self) -> "CurveLayout | None":
        from springqc.measurements.curves.columns import find_curves

        return find_curves(self.grid, self.context)


def choose(grid: Grid, context: Context) -> Choice:
    """Choose how a grid is read. Where the names that are known leave characteristics unread, more are proposed."""
    sheets = sheets_that_fit(grid, context)
    wanted = sum(target.words is None for target in context.targets.values())
    known = max((fit.found for fit in sheets), default=0)
    # A report on one piece, under headers that we do not know, looks like a check sheet.
    may_be_one_piece = [fit.name for fit in sheets] == ["columns"] and context.form.layout is None
    may_hold_more = context.form.layout != "curve" and (known < wanted or may_be_one_piece)
    search = _CurveSearch(grid, context)
    if may_hold_more and not _is_plainly_a_curve(search):
        proposal = proposal_for(grid, context)
        if proposal.columns:
            proposing = context.proposing(proposal)
            found = [
                fit for fit in sheets_that_fit(grid, proposing) if fit.found > known or proposal.layout == "readings"
            ]
            if own := [fit for fit in found if fit.name == proposal.layout] or found:
                return _among(own, _CurveSearch(grid, proposing)) if sheets else Choice(own[0], proposing)
    return _among(sheets, search)


def _is_plainly_a_curve(search: _CurveSearch) -> bool:
    """A curve's travel runs steadily one way, over many rows or under a rising force."""
    grid = search.grid
    try:
        curve = search.curve
    except InputError:
        return len(grid.head) >= HEAD_ROWS
    return curve is not None and (_is_a_stroke(curve) or (len(grid.head) >= HEAD_ROWS and not _has_like_forces(curve)))


def _has_like_forces(curve: "CurveLayout") -> bool:
    """A lot's forces lie close together, and are far from zero."""
    forces = np.abs(curve.pairs[0].force.samples)
    return bool(len(forces)) and bool(np.median(np.abs(forces - np.median(forces))) < _LIKE_FORCES * np.median(forces))


def _is_a_stroke(curve: "CurveLayout") -> bool:
    pair = curve.pairs[0]
    forces = np.abs(pair.force.samples)
    return bool(pair.travel.sweeps and len(forces) and np.ptp(forces) > _APPLIED * forces.max())


def _is_a_table(grid: Grid, curve: "CurveLayout") -> bool:
    """Say whether the rows are springs: their forces are alike, and their lengths go up and down."""
    pair = curve.pairs[0]
    steps = np.diff(pair.travel.samples)
    goes_both_ways = (steps > 0).any() and (steps < 0).any() and not pair.travel.sweeps
    return len(grid.head) < HEAD_ROWS and _has_like_forces(curve) and bool(goes_both_ways)


def _among(sheets: list[Fit], search: _CurveSearch) -> Choice:
    grid = search.grid
    context = search.context
    if on_the_form := [fit for fit in sheets if fit.name == context.form.layout]:
        return Choice(on_the_form[0], context)
    a_lot = bool(sheets) and _holds_a_lot(grid, sheets[0], context)
    curve = None if a_lot else _curve(sheets, search)
    if curve and context.form.layout != "curve" and "force" not in context.options.columns and _is_a_table(grid, curve):
        curve = None
    is_curve = None
    if curve and sheets and context.form.layout != "curve":
        is_curve = _is_curve(grid, curve, sheets[0], context)
    if curve and (not sheets or is_curve or context.form.layout == "curve"):
        return Choice(curve, context)
    meanings = {fit.name: fit.meaning for fit in sheets}
    if curve and is_curve is None:
        meanings["curve"] = Message("effect.layout-curve", "The rows are the points of one spring's curve.")
    if len(meanings) < 2:
        return Choice(next(iter(sheets), None), context)
    rows = sorted({row for fit in sheets for row in fit.rows})
    cells = grid.lines(rows)
    text = Message("question.layout", "The cells at {cells} can be read in two ways: which is meant?", cells=cells)
    labels = [(row, [cell for cell in grid.head[row] if not is_number(cell)]) for row in rows]
    reply = context.ask(grid, Question("layout", cells, text, meanings, shared=(labels,)))
    return Choice(next((fit for fit in sheets if fit.name == reply.answer), curve), context, reply.open)


def sheets_that_fit(grid: Grid, context: Context) -> list[Fit]:
    """The likelier first."""
    rows, readings = wide.fit(grid, context), long.fit(grid, context)
    if readings and not (rows and rows.has_ids and rows.rows < readings.rows):
        return [readings, *[rows] * (rows.has_ids and rows.rows > readings.rows)] if rows else [readings]
    columns = across.fit(grid, context)
    if not rows or not columns:
        return [fit for fit in (rows, columns) if fit]
    numbers = [sum(map(is_number, grid.head[row])) for row in columns.rows if row not in rows.rows]
    if not any(map(is_number, (text for row in grid.head[rows.rows[0] + 1 :] for text in row))) and any(numbers):
        return [rows] if rows.has_ids else [columns]
    if rows.rows[0] in columns.rows and columns.found > rows.found:
        return [columns]
    if sum(count >= _ROW_OF_READINGS for count in numbers) > 1 and not _is_a_list_of_limits(grid, columns):
        return [rows, columns] if rows.has_ids else [columns, rows]
    return [rows]


def _is_a_list_of_limits(grid: Grid, columns: Fit) -> bool:
    """As in a title with the columns Nominal, Min and Max."""
    return columns.rows[0] > 0 and sum(bool(figure_named(text)) for text in grid.head[columns.rows[0] - 1]) > 1


def _holds_a_lot(grid: Grid, sheet: Fit, context: Context) -> bool:
    """Whether the first and last rows at hand are springs with possible readings. A curve starts from nothing."""
    if sheet.name != "rows" or not sheet.has_ids or len(grid.head) < sheet.rows[0] + 2:
        return False
    found = {i: x for i, text in enumerate(grid.head[sheet.rows[0]]) if (x := context.matcher.match(text))}
    targets = {i: context.targets[x.name] for i, x in found.items() if x.name != ID}
    # The first table ends where the header of its ids stands again.
    header, rows = grid.head[sheet.rows[0]], grid.head[sheet.rows[0] + 1 :]
    ids = [i for i, x in found.items() if x.name == ID]
    again = next((n for n, row in enumerate(rows) if n and any(cell_at(row, i) == header[i] for i in ids)), None)
    last = next((row for row in reversed(rows[:again]) if again is None or any(map(is_number, row))), rows[0])
    cells = [
        (target, parse_number(cell_at(row, i)))
        for row in (rows[0], last)
        for i, target in targets.items()
        if target.possible[0] > 0
    ]
    # A force and a length under load are just what a curve has.
    return any(not target.point and target.name != "R" for target, _ in cells) and all(
        number and any(target.possible[0] <= value <= target.possible[1] for value in number[:2])
        for target, number in cells
    )


def _curve(sheets: list[Fit], search: _CurveSearch) -> "CurveLayout | None":
    if sheets and sheets[0].name == "readings":
        return None
    try:
        return search.curve
    except InputError:
        # Two forces beside one length are what a lot sheet has.
        if sheets and (sheets[0].name == "rows" or len(search.grid.head) < _LONG_FOR_A_LIST):
            return None
        raise


def _is_curve(grid: Grid, curve: "CurveLayout", sheet: Fit, context: Context) -> bool | None:
    """Where a sheet fits too. None if the numbers do not tell."""
    force, travel = curve.pairs[0].force, curve.pairs[0].travel
    rows = len(grid.head) - curve.start
    if sheet.name != "rows" or sheet.rows[0] not in curve.header_rows:
        # A curve's title may state a free length or a rate. A check sheet has a name before each row of numbers.
        # Under a sheet with ids, a header of the part's own names begins its next table.
        next_table = sheet.has_ids and all(context.matcher.match(x.header) for x in (force, travel))
        return travel.sweeps or (rows >= _SHORTEST_CURVE and sheet.rows[0] < curve.start and not next_table)
    applied = bool(force.samples) and np.ptp(force.samples) > _APPLIED * np.abs(force.samples).max()
    if context.matcher.match(travel.header):
        return bool(travel.sweeps and force.sweeps and applied)
    if travel.sweeps:
        return bool(applied or not sheet.has_ids or rows >= _LONG_FOR_A_LOT)
    return False if sheet.has_ids or rows < _LONG_FOR_A_LOT else True if applied else None
