"""Rows that equal a statistic of the others, the nominal values or the limits, more exactly than chance explains."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from springqc.base.arrays import median
from springqc.base.messages import Message
from springqc.measurements.readings import Cells, Floats, clean, common_step
from springqc.measurements.scrutiny.draft import Draft
from springqc.tolerances import Limit

#: A spring matches one of the figures by a chance below this, so that of a thousand sheets hardly one is asked about.
_UNLIKELY = 5e-5
#: The last row is where a mean stands if there is one, so that one comparison can afford a larger chance: by whether
#: the row has an id like the others'.
_UNLIKELY_LAST_MEAN = {False: 0.004, True: 0.0004}
#: A limit lies far out, where the chance is reckoned generously, so that a row with no id can afford a larger one.
_UNLIKELY_LIMIT = 5e-4
#: A reading seldom has more decimals than the others of its column.
_FINER = 0.1
#: Fewer springs than this have no spread to judge a chance by.
_FEWEST = 3
#: So many rows of statistics may stand together.
_DEEPEST = 6
#: The spread and the last digit are taken from this many readings. In a larger lot only the end rows are looked at.
_ENOUGH = 2000

_STATISTICS: dict[str, Callable[[Floats], Any]] = {
    "mean": np.ndarray.mean,
    "smallest": np.ndarray.min,
    "largest": np.ndarray.max,
    "median": median,
    "standard deviation": lambda values: values.std(ddof=1),
    "range": np.ptp,
    "sum": np.sum,
}
_CHEAP = ("mean", "smallest", "largest")
_DRAWING = {"nominal values": "nominal", "lower limits": "lower", "upper limits": "upper"}
_FIGURES = {
    "nominal values": Message("words.nominal-values", "the drawing's nominal values"),
    "lower limits": Message("words.lower-limits", "the drawing's lower limits"),
    "upper limits": Message("words.upper-limits", "the drawing's upper limits"),
    "mean": Message("words.mean-of-others", "the mean of the other readings"),
    "smallest": Message("words.smallest-of-others", "the smallest of the other readings"),
    "largest": Message("words.largest-of-others", "the largest of the other readings"),
    "median": Message("words.median-of-others", "the median of the other readings"),
    "standard deviation": Message("words.standard-deviation-of-others", "the standard deviation of the other readings"),
    "range": Message("words.range-of-others", "the range of the other readings"),
    "sum": Message("words.sum-of-others", "the sum of the other readings"),
}


class FigureRows(NamedTuple):
    springs: list[int]
    #: What they are, or what one of them is.
    figure: Message


class _Run(NamedTuple):
    """Rows that are no springs, and the kind of figure that shows it."""

    rows: list[int]
    kind: str


def last_digit(value: float) -> float:
    """
    >>> last_digit(13262.3), last_digit(13100.0)
    (0.1, 1.0)
    """
    return 10.0 ** -len(f"{value:.9f}".rstrip("0").partition(".")[2])


def _is_rounded(value: float, figure: float) -> bool:
    """Say whether `value` is the figure, as far as its digits go."""
    return abs(value - figure) <= 0.5001 * last_digit(value)


@dataclass
class _Column:
    """In the unit of the sheet, in which its figures were rounded."""

    values: Floats
    limit: Limit | None
    factor: float

    @cached_property
    def complete(self) -> bool:
        return not np.isnan(self.values).any()

    def of(self, rows: slice) -> Floats:
        values = self.values[rows]
        return values if self.complete else values[~np.isnan(values)]

    @cached_property
    def step(self) -> float:
        """The gauge's, as the middle of the column shows it, where no statistic stands."""
        quarter = min(len(self.values) // 4, _DEEPEST)
        some = self.of(slice(quarter, min(len(self.values) - quarter, _ENOUGH)))
        return common_step(some) or 1

    def chance(self, value: float, others: Floats, figure: float, kind: str) -> float | None:
        """That a spring like the others would read `value`; None if `value` is not the figure."""
        if not _is_rounded(value, figure):
            return None
        some, finest = others[:_ENOUGH], min(map(last_digit, others[:_DEEPEST].tolist()))
        # 60.0 is written as 60, and is then no mean of 60.3. But a mean may be rounded more coarsely than the readings.
        digit = min(last_digit(value), finest) if abs(value - figure) <= 0.5001 * finest else last_digit(value)
        if not np.ptp(some) or not (spread := float(some.std(ddof=1))):
            return 1
        on_the_scale = last_digit(value) >= finest
        step = max(self.step, digit) if on_the_scale else digit * _FINER
        peak = step / (math.sqrt(2 * math.pi) * spread)
        # Tails are taken as twice as wide as the normal distribution's.
        far = kind not in ("mean", "median")
        return min(1, peak * (math.exp(-(((value - some.mean()) / spread) ** 2) / 8) if far else 1))


def _figure_of(row: int, others: slice, columns: list[_Column], kind: str, fewest: int) -> float | None:
    """The chance of a spring's matching this figure as the row does, in `fewest` columns or more, or None."""
    chances, misses = [], 0
    for column in columns:
        if math.isnan(column.values[row]):
            continue
        values = column.of(others)
        if kind in _DRAWING:
            figure = getattr(column.limit, _DRAWING[kind], None)
            figure = figure and figure / column.factor
        else:
            figure = _STATISTICS[kind](values) if len(values) >= _FEWEST else None
        if figure is None or len(values) < _FEWEST - 1:
            continue
        chance = column.chance(float(column.values[row]), values, float(figure), kind)
        chances += [] if chance is None else [chance]
        if (misses := misses + (chance is None)) > 1:
            return None
    # One column may disagree, if enough others agree.
    enough = len(chances) >= (max(fewest, 2) + 1 if misses else fewest)
    return math.prod(chances) * (1 + misses * len(columns)) if enough else None


def _end_run(columns: list[_Column], rows: range, at_top: bool, numbered: bool) -> tuple[int, str] | None:
    """How many rows at one end of `rows` are no springs, and a figure that shows it.

    A row whose id fits the others' must stand at the very end, and match in several columns.
    """
    large = len(rows) > _ENOUGH
    for depth in range(1, min(1 if large else _FEWEST if numbered else _DEEPEST, len(rows) - _FEWEST + 1) + 1):
        run, others = (rows[:depth], rows[depth:]) if at_top else (rows[-depth:][::-1], rows[:-depth])
        found: dict[str, float] = {}
        for row in run:
            kinds = [kind for kind in (*_DRAWING, *(_CHEAP if large else _STATISTICS)) if kind not in found]
            chances = {x: _figure_of(row, slice(others.start, others.stop), columns, x, 1 + numbered) for x in kinds}
            if matched := {kind: chance for kind, chance in chances.items() if chance is not None}:
                best = min(matched, key=matched.__getitem__)
                found[best] = matched[best]
            elif row == run[-1] or numbered:
                break
        else:
            # Each further row has many figures to match one of.
            chance = math.prod(found.values()) * len(_STATISTICS) ** (depth - len(found)) * depth
            last_mean = list(found) == ["mean"] and depth == 1 and not at_top
            on_limits = not numbered and set(found) <= {"lower limits", "upper limits"}
            if chance < (_UNLIKELY_LAST_MEAN[numbered] if last_mean else _UNLIKELY_LIMIT if on_limits else _UNLIKELY):
                return depth, min(found, key=lambda kind: found[kind])
    return None


def figure_rows(draft: Draft) -> list[FigureRows]:
    """Such as a last row of 13262.3, 155.10 and 3.71 under seven springs. Gives the rows, and what they are."""
    measured = draft.measured()
    measured[list(draft.asked)] = False
    springs = None if measured.all() else np.flatnonzero(measured)
    columns = {}
    for series in draft.layout.read:
        if (target := draft.target(series)).words is None:
            factor = draft.factor(series)
            values = draft.values[target.name] if springs is None else draft.values[target.name][springs]
            columns[target.name] = _Column(values if factor == 1 else clean(values / factor), target.limit, factor)
    runs = _end_runs(list(columns.values()), range(int(measured.sum()) if columns else 0), draft, springs)
    return [
        FigureRows(run.rows if springs is None else springs[run.rows].tolist(), _FIGURES[run.kind])
        for run in _gathered(runs, list(columns.values()))
    ]


def _end_runs(columns: list[_Column], rows: range, draft: Draft, springs: Cells | None) -> list[_Run]:
    """Take runs of figures off both ends. `springs` has each row's spring, where not all springs are rows."""
    found: list[_Run] = []
    for at_top in (True, False):
        while rows and len(found) <= _DEEPEST:
            end = rows[0 if at_top else -1]
            numbered = bool(draft.name(end if springs is None else int(springs[end])))
            if not (run := _end_run(columns, rows, at_top, numbered)):
                break
            depth, kind = run
            found.append(_Run(list(rows[:depth] if at_top else rows[-depth:]), kind))
            rows = rows[depth:] if at_top else rows[:-depth]
    return found


def _gathered(runs: list[_Run], columns: list[_Column]) -> list[_Run]:
    """Make one run of those that repeat the nominal values, with every further row that has them.

    A template that was filled with the nominal values has many such rows, and they call for one question.
    """
    nominals = [(x.values, x.limit.nominal / x.factor) for x in columns if x.limit and x.limit.nominal is not None]
    if len(runs) < 2 or not nominals:
        return runs
    at_nominal = np.ones(len(columns[0].values), dtype=bool)
    for values, nominal in nominals:
        # The runs show how the sheet rounds it. Being so many, they may have been taken for the median or the largest.
        seen = {float(values[row]) for run in runs for row in run.rows}
        at_nominal &= np.isin(values, [value for value in seen if _is_rounded(value, nominal)])
    if sum(bool(at_nominal[run.rows].any()) for run in runs) < 2:
        return runs
    others = [_Run([row for row in run.rows if not at_nominal[row]], run.kind) for run in runs]
    return [_Run(np.flatnonzero(at_nominal).tolist(), "nominal values"), *(run for run in others if run.rows)]
