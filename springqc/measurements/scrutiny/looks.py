"""Readings that a sheet does not show as standing: hidden, struck through, marked invalid or not calculated."""

import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from springqc.base.errors import count
from springqc.base.messages import Message
from springqc.doubts import Question, quoted
from springqc.measurements.formats.grid import At, Flaw
from springqc.measurements.formats.spans import Span
from springqc.measurements.layouts.model import Role, Series
from springqc.measurements.readings import Cells
from springqc.measurements.scrutiny.draft import Draft, cut_short
from springqc.measurements.values.numbers import unit_factor

_JUDGED_TOO = Message("effect.judged-too", "They are judged with the others.")
_WITHDRAWN = Message("effect.withdrawn", "They are left out, and a row with no reading left is no part of the sample.")
_NOT_CALCULATED = Message(
    "effect.uncalculated", "They count as not measured. To have them read, open the file in a spreadsheet and save it."
)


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
        withdrawn_cells(draft, "unseen")
        withdrawn_cells(draft, "ruled")
        uncalculated_cells(draft)
    if looks.stale:
        stale_results(draft)
    if looks.words:
        words_in_formats(draft)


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
    """Give by series the rows of the body in which it has this flaw. A line through an id strikes its whole row."""
    cells = [at for at, found in draft.grid.looks.flaws.items() if found == flaw]
    if flaw in ("struck", "ruled"):
        names = {series.column for series in draft.layout.series if series.role in (Role.ID, Role.HEADER)}
        cells += [(row, series.column) for row, column in cells if column in names for series in draft.parsed]
    return _readings_in(draft, cells, empty=flaw == "uncalculated")


def _readings_in(draft: Draft, cells: Iterable[At], empty: bool = False) -> dict[Series, Cells]:
    """Give by series the rows of the body in which it has a reading in one of these cells, or with `empty` has none."""
    by_column: dict[int, list[int]] = defaultdict(list)
    for row, column in cells:
        by_column[column].append(row)
    every = np.arange(len(draft.live))
    found = {}
    for series, values in draft.parsed.items():
        hit = np.isin(draft.layout.body.rows[series.rows], by_column[series.column]) & draft.live[series.rows]
        if (hit := hit & (np.isnan(values.numbers) == empty)).any():
            found[series] = every[series.rows][hit]
    return found


def _described(draft: Draft, flawed: dict[Series, Cells]) -> tuple[Cells, Span]:
    rows = np.unique(np.concatenate(list(flawed.values())))
    lines = draft.grid.lines(draft.layout.body.rows[rows])
    if len(flawed) == len(draft.parsed):
        return rows, lines
    words = Message("cells.under", "{rows} under {headers}", rows=lines, headers=quoted(x.header for x in flawed))
    columns = tuple(draft.grid.column_number(series.column) for series in flawed)
    return rows, Span.of(words, lines.rows or lines.columns, columns, draft.grid.across)


def withdrawn_cells(draft: Draft, flaw: Flaw) -> None:
    """Ask about readings that are struck through, unseen or marked invalid. Someone withdrew them, rightly or not."""
    if not (flawed := _flawed(draft, flaw)):
        return
    rows, cells = _described(draft, flawed)
    text = _whether_withdrawn(flaw, cells, _shown(draft, rows))
    kind = {"unseen": "hidden", "ruled": "struck"}.get(flaw, flaw)
    question = Question(kind, cells, text, {"leave-out": _WITHDRAWN, "read": _JUDGED_TOO})
    if draft.ask(question, []) == "leave-out":
        for series, own in flawed.items():
            draft.void(own, [series])


def _whether_withdrawn(flaw: Flaw, cells: Span, shown: Message) -> Message:
    if flaw == "struck":
        return Message(
            "question.struck",
            "The readings in {cells} are struck through ({shown}): are they withdrawn?",
            cells=cells,
            shown=shown,
        )
    if flaw == "unseen":
        return Message(
            "question.unseen",
            "The readings in {cells} lie under a merged cell or are hidden by their format ({shown}): are they this "
            "lot's?",
            cells=cells,
            shown=shown,
        )
    if flaw == "ruled":
        return Message(
            "question.ruled",
            "A conditional format may strike through or hide the readings in {cells} ({shown}): does the sheet show "
            "them as withdrawn?",
            cells=cells,
            shown=shown,
        )
    return Message(
        "question.invalid",
        "The readings in {cells} are marked invalid ({shown}): are they withdrawn?",
        cells=cells,
        shown=shown,
    )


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
            "unmeasured": _NOT_CALCULATED,
            "leave-out": Message("effect.empty-rows", "A row with no other reading is no part of the sample."),
        },
    )
    if draft.ask(question, []) == "leave-out":
        draft.void(rows, [])


def stale_results(draft: Draft) -> None:
    """Ask about formulas in a workbook that asks to be recalculated. A spreadsheet may show other numbers for them."""
    if not (found := _readings_in(draft, draft.grid.looks.stale)):
        return
    rows, cells = _described(draft, found)
    text = Message(
        "question.stale",
        "The cells in {cells} are formulas, and the workbook asks for them to be recalculated: are their stored "
        "results ({shown}) up to date?",
        cells=cells,
        shown=_shown(draft, rows),
    )
    answers = {
        "unmeasured": _NOT_CALCULATED,
        "read": Message("effect.stored-results", "The stored results are judged as the readings."),
    }
    if draft.ask(Question("uncalculated", cells, text, answers), []) == "unmeasured":
        _unmeasure(draft, found)


def words_in_formats(draft: Draft) -> None:
    """Ask about readings that their format shows as "41 thou" or "3.7 NG". The part's own unit needs no question."""
    words = draft.grid.looks.words
    found: dict[Series, Cells] = {}
    said: dict[str, None] = {}
    for series, rows in _readings_in(draft, words).items():
        target = draft.target(series)
        texts = [words[row, series.column] for row in draft.layout.body.rows[rows].tolist()]
        odd = [text for text in dict.fromkeys(texts) if unit_factor(text, target.unit) is None]
        # The header has been understood with those words in it.
        if odd := [text for text in odd if text.casefold() not in re.findall(r"\w+", series.header.casefold())]:
            found[series] = rows[np.isin(texts, odd)]
            said |= dict.fromkeys(odd)
    if not found:
        return
    _, cells = _described(draft, found)
    text = Message(
        "question.format-words",
        "The number format shows {words} beside the readings in {cells}: do the numbers hold without that?",
        words=quoted(said),
        cells=cells,
    )
    answers = {
        "unmeasured": Message(
            "effect.format-words",
            "They count as not measured. To have them read, put a unit in the header and a remark in a column.",
        ),
        "read": Message("effect.bare-numbers", "The words are passed over, and the numbers are judged."),
    }
    if draft.ask(Question("number-format", cells, text, answers), []) == "unmeasured":
        _unmeasure(draft, found)


def _unmeasure(draft: Draft, readings: dict[Series, Cells]) -> None:
    """Take these readings out, and leave their springs in the sample."""
    for series, rows in readings.items():
        values = draft.parsed[series]
        hit = np.isin(np.arange(len(draft.live))[series.rows], rows)
        values.numbers = np.where(hit, np.nan, values.numbers)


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
