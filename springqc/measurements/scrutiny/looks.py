"""Readings that a sheet does not show as standing: hidden, struck through, marked invalid or never calculated."""

from collections import defaultdict

import numpy as np

from springqc.base.errors import count
from springqc.base.messages import Message
from springqc.doubts import Question, quoted
from springqc.measurements.formats.grid import Flaw
from springqc.measurements.formats.spans import Span
from springqc.measurements.layouts.model import Role, Series
from springqc.measurements.readings import Cells
from springqc.measurements.scrutiny.draft import Draft, cut_short

_JUDGED_TOO = Message("effect.judged-too", "They are judged with the others.")


def scrutinise(draft: Draft) -> None:
    looks = draft.grid.looks
    if looks.hidden_rows:
        hidden_rows(draft)
    for series in draft.layout.read:
        if series.column in looks.hidden_columns or _has_struck_header(draft, series):
            hidden_column(draft, series)
    if looks.flaws:
        withdrawn_cells(draft, "struck")
        withdrawn_cells(draft, "invalid")
        uncalculated_cells(draft)


def hidden_rows(draft: Draft) -> None:
    """Rows 2 to 6 are hidden, or filtered away. They may be an earlier lot, or the springs that failed."""
    body, filled = draft.layout.body, np.zeros(len(draft.live), dtype=bool)
    for series, values in draft.parsed.items():
        filled[series.rows] |= ~np.isnan(values.numbers)
    rows = np.flatnonzero(np.isin(body.rows, list(draft.grid.looks.hidden_rows)) & filled & draft.live)
    if not len(rows):
        return
    lines = draft.grid.lines(body.rows[rows])
    question = Question(
        "hidden",
        lines,
        Message(
            "question.hidden-rows",
            "The sheet has readings in {cells}, hidden or filtered out ({shown}): are they this lot's?",
            cells=lines,
            shown=_shown(draft, rows),
        ),
        {
            "read": _JUDGED_TOO,
            "leave-out": Message("effect.not-in-sample", "They are no part of the sample, and are left out."),
        },
        likely="leave-out",
    )
    if draft.ask(question, []) == "leave-out":
        draft.void(rows)


def _has_struck_header(draft: Draft, series: Series) -> bool:
    headers = (line for line in draft.layout.lines if line.role is Role.HEADER and line.grid is draft.grid)
    return any(draft.grid.looks.flaws.get((line.row, series.column)) == "struck" for line in headers)


def hidden_column(draft: Draft, series: Series) -> None:
    """The column F1 is hidden. Whoever looked at the sheet saw other numbers, or none."""
    name, field = draft.target(series).name, draft.field_of(series)
    if np.isnan(draft.parsed[series].numbers).all():
        return
    if series.column in draft.grid.looks.hidden_columns:
        text = Message(
            "question.hidden-column",
            "The {field} is hidden: does it hold this lot's readings of {name}?",
            field=field,
            name=name,
        )
    else:
        text = Message(
            "question.struck-column",
            "The {field} is struck through: does it hold this lot's readings of {name}?",
            field=field,
            name=name,
        )
    answers = {
        "read": Message("effect.column-read", "It is judged as {name}.", name=name),
        "leave-out": Message("effect.column-left-out", "It is left out, and {name} is not measured by it.", name=name),
    }
    question = Question("hidden", field, text, answers)
    if draft.ask(question, None, [name]) == "leave-out":
        draft.parsed[series].numbers = np.full(len(draft.parsed[series].numbers), np.nan)


def _flawed(draft: Draft, flaw: Flaw) -> dict[Series, Cells]:
    """By series, the rows of the body in which it has this flaw. One on an id is on all readings of its row."""
    by_column: dict[int, list[int]] = defaultdict(list)
    for (row, column), found in draft.grid.looks.flaws.items():
        by_column[column] += [row] * (found == flaw)
    layout, every = draft.layout, np.arange(len(draft.live))
    named = [row for x in layout.series if x.role in (Role.ID, Role.HEADER) for row in by_column[x.column]]
    flawed = {}
    for series, values in draft.parsed.items():
        rows = by_column[series.column] + (named if flaw == "struck" else [])
        hit = np.isin(layout.body.rows[series.rows], rows) & draft.live[series.rows]
        if (hit := hit & (np.isnan(values.numbers) == (flaw == "uncalculated"))).any():
            flawed[series] = every[series.rows][hit]
    return flawed


def _described(draft: Draft, flawed: dict[Series, Cells]) -> tuple[Cells, Span]:
    rows = np.unique(np.concatenate(list(flawed.values())))
    lines = draft.grid.lines(draft.layout.body.rows[rows])
    if len(flawed) == len(draft.parsed):
        return rows, lines
    words = Message("cells.under", "{rows} under {headers}", rows=lines, headers=quoted(x.header for x in flawed))
    columns = tuple(draft.grid.column_number(series.column) for series in flawed)
    return rows, Span.of(words, lines.rows or lines.columns, columns, draft.grid.across)


def withdrawn_cells(draft: Draft, flaw: Flaw) -> None:
    """Row 3 is struck through, or a Q-DAS value has the attribute 129. Someone withdrew it, rightly or not."""
    if not (flawed := _flawed(draft, flaw)):
        return
    rows, cells = _described(draft, flawed)
    shown = _shown(draft, rows)
    if flaw == "struck":
        text = Message(
            "question.struck",
            "The readings in {cells} are struck through ({shown}): are they withdrawn?",
            cells=cells,
            shown=shown,
        )
    else:
        text = Message(
            "question.invalid",
            "The readings in {cells} are marked invalid ({shown}): are they withdrawn?",
            cells=cells,
            shown=shown,
        )
    left_out = Message(
        "effect.withdrawn", "They are left out, and a row with no reading left is no part of the sample."
    )
    question = Question(flaw, cells, text, {"leave-out": left_out, "read": _JUDGED_TOO})
    if draft.ask(question, []) == "leave-out":
        for series, own in flawed.items():
            draft.void(own, [series])


def uncalculated_cells(draft: Draft) -> None:
    """A program wrote =9*1000 and no spreadsheet has worked it out, so the cell has no value."""
    if not (flawed := _flawed(draft, "uncalculated")):
        return
    rows, cells = _described(draft, flawed)
    question = Question(
        "uncalculated",
        cells,
        Message(
            "question.uncalculated",
            "The cells in {cells} are formulas with no value: are they readings of this lot?",
            cells=cells,
        ),
        {
            "unmeasured": Message(
                "effect.uncalculated",
                "They count as not measured. To have them read, open the file in a spreadsheet and save it.",
            ),
            "leave-out": Message("effect.empty-rows", "A row with no other reading is no part of the sample."),
        },
    )
    if draft.ask(question, []) == "leave-out":
        draft.void(rows, [])


def _shown(draft: Draft, rows: Cells) -> Message:
    out = np.zeros(len(draft.live), dtype=bool)
    for series, values in draft.parsed.items():
        out[series.rows] |= draft.target(series).fails(values.numbers)
    first = quoted((", ".join(filter(None, draft.layout.body.row(row))) for row in rows[:3]), 3)
    texts = cut_short(first) if len(rows) > 3 else first
    if not (failing := int(out[rows].sum())):
        return texts
    lines = count(failing, "column") if draft.grid.across else count(failing, "row")
    return Message("words.some-outside", "{texts}; {lines} outside the limits", texts=texts, lines=lines)
