"""A size that the part does not list, with limits that the sheet gives it. It is left alone if it meets them."""

from math import inf
from typing import NamedTuple

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import Question, quoted, quoted_all
from springqc.measurements.formats.grid import cell_at, text_of
from springqc.measurements.layouts.headers import split_header
from springqc.measurements.layouts.model import Role
from springqc.measurements.scrutiny.figures import last_digit
from springqc.measurements.scrutiny.remarks import HARMLESS
from springqc.measurements.scrutiny.unread import Unread
from springqc.measurements.values.numbers import parse_number, unit_factor
from springqc.measurements.values.specification import parse_specification

#: A limit that is a sum may be off by this share, in binary.
_NOISE = 1e-9


class _Limits(NamedTuple):
    lower: float
    upper: float
    #: As the sheet writes them.
    written: list[str]


def has_limits_of_its_own(column: Unread) -> bool:
    """Say whether the sheet gives a column limits. If its numbers break them, that is asked about."""
    values = column.numbers(near=0)
    stated = _stated_for(column)
    if not stated or np.isnan(values).all():
        return False
    limits = _limits_in(stated, float(np.nanmedian(values)), column.unit)
    if limits.lower == -inf and limits.upper == inf:
        return False
    values = column.numbers(near=abs(limits.upper if limits.upper < inf else limits.lower))
    outside = (values < limits.lower - _NOISE * abs(limits.lower)) | (
        values > limits.upper + _NOISE * abs(limits.upper)
    )
    if (outside & ~column.draft.failing(strictest=True)[column.springs]).any():
        _ask(column, limits, outside)
    return True


def _stated_for(column: Unread) -> list[tuple[str, str]]:
    """Give each kind of limit that the sheet states for a column, with its text."""
    layout = column.draft.layout
    found = [("specification", split_header(column.header).specification)]
    if layout.springs is None:
        lines = (line for line in layout.lines if line.kind and line.grid is layout.grid)
        found += [(line.kind, cell_at(line.cells, column.series.column)) for line in lines]
    elif not isinstance(column.series.rows, slice):
        beside = (series for series in layout.series if series.role is Role.LIMIT and series.kind)
        found += [(x.kind, text_of(layout.body.columns[x.column][column.rows[0]])) for x in beside]
    return [(kind, text) for kind, text in found if text and kind not in ("mean", "statistic", "control", "test_point")]


def _limits_in(stated: list[tuple[str, str]], near: float, unit: str) -> _Limits:
    figures: dict[str, float] = {}
    for kind, text in stated:
        if said := parse_specification(text, near):
            factor = (unit_factor(said.unit, unit) if said.unit and unit else None) or 1
            own = {"nominal": said.nominal, "lower": said.lower, "upper": said.upper, "tolerance": said.deviation}
            figures |= {name: value * factor for name, value in own.items() if value is not None}
        elif number := parse_number(text):
            wanted = 0 if kind.endswith(("deviation", "tolerance")) else near
            value = min((x for x in number[:2] if x == x), key=lambda x: abs(x - wanted))
            figures["nominal" if kind == "specification" else kind] = value
    return _Limits(*_ends(figures), [text for _, text in stated])


def _ends(figures: dict[str, float]) -> tuple[float, float]:
    lower = figures.get("lower", -inf)
    upper = figures.get("upper", inf)
    # A smallest and a largest figure may be rounded statistics.
    if "min" in figures and lower == -inf:
        lower = figures["min"] - last_digit(figures["min"]) / 2
    if "max" in figures and upper == inf:
        upper = figures["max"] + last_digit(figures["max"]) / 2
    above = figures.get("upper_deviation", figures.get("tolerance"))
    below = figures.get("lower_deviation", figures.get("tolerance"))
    # A machine writes 0 and 0 where it has no tolerance.
    if "nominal" in figures and (above or below):
        upper = upper if above is None else figures["nominal"] + above
        lower = lower if below is None else figures["nominal"] - abs(below)
    return lower, upper


def _ask(column: Unread, limits: _Limits, outside: np.ndarray) -> None:
    draft = column.draft
    springs = np.unique(column.springs[outside])
    text = Message(
        "question.own-limits",
        "The part does not list {header}, but the sheet gives it the limits {limits}, and {springs} has {values}: what "
        "does that mean?",
        header=quoted(column.header),
        limits=quoted_all(limits.written),
        springs=draft.called(springs),
        values=quoted(column.quoted(outside)),
    )
    against = Message(
        "effect.against", "It counts against {springs}, to be removed as nonconforming.", springs=draft.called(springs)
    )
    answers = {"nonconforming": against, "harmless": HARMLESS}
    question = Question("remark", column.place(outside), text, answers, unchanged=["harmless"], against=True)
    if draft.ask(question, springs, ()) == "nonconforming":
        why = Message("fault.outside-own", "{header} is outside the sheet's limits", header=quoted(column.header))
        draft.condemn(springs, why)
