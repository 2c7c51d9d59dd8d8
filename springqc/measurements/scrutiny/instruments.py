"""The instruments that a sheet names, with their dates."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import Question, quoted
from springqc.measurements.formats.grid import HEAD_ROWS, coded, text_of, unescaped
from springqc.measurements.layouts.model import Layout, Line, Role
from springqc.measurements.provenance import Instrument, Mention, today
from springqc.measurements.scrutiny.draft import Draft
from springqc.measurements.values.dates import first_date, readings_of
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.labels import mentions

#: The keys of the headers that are read here.
READ = re.compile(r"retakes|measuredon|(?:instrument|calibrationdue)\d*")
#: A column with more different texts than this names springs or holds figures, and lists no instruments.
_MOST_INSTRUMENTS = 20
_ORDERS = ("day-first", "month-first")

#: An instrument, when its calibration is due and when it was used, as the sheet writes them.
_Use = tuple[str, ...]


def instruments_of(draft: Draft) -> list[Instrument]:
    layout = draft.layout
    columns = {
        key(x.header): layout.cells(x)[draft.live]
        for x in layout.unread
        if isinstance(x.rows, slice) and READ.fullmatch(key(x.header))
    }
    retaken = filter(None, map(text_of, columns.get("retakes", ())))
    draft.notes += [Message("reading.retaken", "Retaken: {what}", what=text) for text in retaken]
    uses: list[_Use] = []
    for name in filter(re.compile(r"instrument\d*").fullmatch, columns):
        none = np.full(len(columns[name]), "", dtype=object)
        dues, days = columns.get(name.replace("instrument", "calibrationdue"), none), columns.get("measuredon", none)
        uses += sorted({tuple(map(text_of, cells)) for cells in set(zip(columns[name], dues, days, strict=True))})
    uses = [use for use in uses if use[0]]
    if not uses:
        return []
    if unread := [text for use in uses for text in use[1:] if text and not readings_of(text)]:
        draft.notes.append(
            Message(
                "dates.not-understood",
                "dates such as {date} were not understood; check the calibration by hand.",
                draft.grid.at(),
                date=quoted(unread[0]),
            )
        )
    return _instruments(uses, order_of_day_and_month(draft, uses))


def _instruments(uses: list[_Use], order: str) -> list[Instrument]:
    def day(text: str) -> date | None:
        days = readings_of(text)
        return days.get(order) or next(iter(days.values()), None)

    last_used: dict[tuple[str, date | None], date] = {}
    for instrument, due, used in uses:
        entry = (unescaped(instrument), day(due))
        last_used[entry] = max(day(used) or today(), last_used.get(entry, date.min))
    return [Instrument(id=name, calibration_due=due, used_on=used) for (name, due), used in last_used.items()]


def order_of_day_and_month(draft: Draft, uses: list[_Use]) -> str:
    """03/04/2026 is settled by another date such as 31/03/2026. It is asked about only if a calibration hangs on it."""
    days = {text: found for use in uses for text in use[1:] if (found := readings_of(text))}
    fitting = [order for order in _ORDERS if all(order in found for found in days.values())]
    past = [x for x in fitting if all(days[use[2]][x] <= today() for use in uses if use[2] in days)]
    if len(fitting := past or fitting) == 1:
        return fitting[0]
    if not (open_ := [text for text, found in days.items() if len(set(found.values())) > 1]):
        return _ORDERS[0]
    overdue = {order: [item.id for item in _instruments(uses, order) if item.overdue] for order in _ORDERS}
    if overdue[_ORDERS[0]] == overdue[_ORDERS[1]]:
        draft.notes.append(
            Message(
                "dates.day-first",
                "dates such as {date} were read with the day first.",
                draft.grid.at(),
                date=quoted(open_[0]),
            )
        )
        return _ORDERS[0]
    answers = {order: _read_as(days[open_[0]][order], late) for order, late in overdue.items()}
    text = Message("question.date", "In the date {date}, does the day or the month come first?", date=quoted(open_[0]))
    cells = Message("cells.dates", "the dates")
    return draft.ask(Question("date", cells, text, answers, unchanged=_ORDERS, shared=(open_, overdue)), [])


def _read_as(day: date, overdue: list[str]) -> Message:
    written = f"{day:%d %B %Y}"
    if overdue:
        return Message(
            "effect.date-overdue",
            "It is {date}, and the calibration of {ids} was overdue.",
            date=written,
            ids=quoted(overdue),
        )
    return Message("effect.date-in-time", "It is {date}, and no calibration was overdue.", date=written)


def _due_in(text: str) -> date | None:
    """
    >>> str(_due_in("Gauge X-1, calibrated 2019-01-01, due 2020-01-01")), _due_in("Delivery due 2020-01-01")
    ('2020-01-01', None)
    """
    if not mentions(text, "calibration", "means"):
        return None
    word = next((x for x in re.finditer(r"[^\W\d]+", text) if key(x[0]) in words("due")), None)
    return first_date(text[word.end() :]) if word else None


def _mentions_in(lines: Sequence[Line]) -> Iterator[Mention]:
    """A line with no digit may be the header of the lines right under it."""
    above: Line | None = None
    for before, line in zip([None, *lines], lines, strict=False):
        text = "; ".join(filter(None, line.cells))
        adjacent = before and before.grid is line.grid and before.row + 1 == line.row and any(before.cells)
        headers = above.cells if above and adjacent else []
        if line.role is Role.HEADER:
            above = None
            continue
        above = line if not any(map(str.isdigit, text)) else above if adjacent else None
        dues = [_due_in(text), *(_due_in(f"{a} {b}") for a, b in zip(headers, line.cells, strict=False))]
        labelled = any(mentions(x, "means") for x in (text, *headers))
        yield Mention(text, labelled, next(filter(None, dues), None))


def mentioned(lines: Sequence[Line], layouts: Sequence[Layout]) -> list[Mention]:
    """A title says "Gauge: G-8" or "Calibration due: 2020-01-01", or a column has G-8 all the way down."""
    found = list(_mentions_in(lines))
    for layout in layouts:
        for series in (x for x in layout.unread if not READ.fullmatch(key(x.header))):
            labelled, cells = mentions(series.header, "means"), layout.cells(series)
            # The first rows mostly settle it, so that a long column of figures is not gone through again.
            if not labelled and len(coded(cells[:HEAD_ROWS])[1]) > _MOST_INSTRUMENTS:
                continue
            texts = coded(cells)[1]
            if labelled or len(texts) <= _MOST_INSTRUMENTS:
                found += [Mention(x, labelled, _due_in(f"{series.header} {x}")) for x in texts if x]
    return list(dict.fromkeys(found))
