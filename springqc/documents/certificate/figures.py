"""The numbers of a certificate's table, as they are printed. `verify` works them out again from the readings."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Literal, NamedTuple

import numpy as np

from springqc.base.results import Result
from springqc.base.rounding import SIGNIFICANT, exact, fixed
from springqc.inspection import conformity
from springqc.inspection.lab_results import LabTest
from springqc.inspection.result import Inspection
from springqc.measurements.readings import Floats
from springqc.tolerances import Limit

#: A requirement is "conceded" if the lot was rejected for it although no spring that is left deviates in it.
Outcome = Literal["conforms", "deviates", "conceded", "incomplete"]

#: A reading with more decimals than this beyond its limit's was converted or computed, and not measured so.
_MOST_EXTRA_DECIMALS = 3
#: Orders equal figures by their signs, so that <0.1 is below 0.1.
_RANKS = {"<": -1, "": 0, ">": 1}


class Figures(Result):
    """One row of the table, in the drawing's unit. It leaves out the springs that were removed."""

    name: str
    #: Set for a test of a heat.
    heat: str | None = None
    #: The limits by which it was judged, within any guard band. A solid length has that of its highest spring, or of
    #: the highest that deviates.
    lower: str | None = None
    upper: str | None = None
    tested: int
    lowest: str | None = None
    highest: str | None = None
    deviating: int
    outcome: Outcome


class _Extreme(NamedTuple):
    value: float
    sign: str
    limit: Limit


def figures_of(judged: Inspection, removed: Collection[str]) -> list[Figures]:
    """Give a row for each characteristic, and then for each test of the lot, its heats and its type."""
    result = judged.as_drawn()
    kept = ~result.readings.rows(list(removed))
    rows = [_of_springs(result, name, kept) for name in result.characteristics]
    return rows + [_of_a_test(test, result.rounding) for test in result.tests]


def group_figures_of(judged: Inspection, springs: Collection[str]) -> list[Figures]:
    """Give a row of these springs alone for each characteristic that has groups."""
    result = judged.as_drawn()
    own = result.readings.rows(list(springs))
    return [_of_springs(result, name, own) for name in result.groups]


def _of_springs(result: Inspection, name: str, kept: np.ndarray) -> Figures:
    limit = result.characteristics[name]
    column = result.readings.column(name)
    counted = kept & ~np.isnan(column)
    values = column[counted]
    coils = result.readings.column("nt")[counted]
    out = conformity.nonconforming(limit, values, coils, result.rounding)
    deviating = int(out.sum())
    row = Figures(name=name, tested=len(values), deviating=deviating, outcome=_outcome(result, name, deviating))
    if limit.attribute:
        return row
    signs = result.bounded.get(name, {})
    ranks = np.zeros(len(values))
    ids = result.readings.ids[counted]
    if signs:
        ranks = np.array([_RANKS[signs.get(spring, "")] for spring in ids.tolist()])
    order = np.lexsort((ranks, values))
    extremes = [
        _Extreme(float(values[i]), signs.get(ids[i], ""), own_limit(limit, float(coils[i])))
        for i in (*order[:1], *order[-1:])
    ]
    deciding = order[out[order]] if deviating else order
    limit_shown = own_limit(limit, float(coils[deciding[-1]])) if len(deciding) else limit
    return _with_numbers(row, limit_shown, extremes, decimals_of(result, name), result.rounding)


def _outcome(result: Inspection, name: str, deviating: int) -> Outcome:
    if deviating:
        return "deviates"
    if result.verdict == "accept":
        return "conforms"
    samples = [x for x in (*result.classes.values(), *result.alone.values()) if name in x.characteristics]
    if any(result.characteristics[name].count < sample.n for sample in samples):
        return "incomplete"
    if name in result.rejected_for():
        return "conceded"
    is_undecided = name in result.alone and result.alone[name].verdict == "incomplete"
    return "incomplete" if is_undecided else "conforms"


def _of_a_test(test: LabTest, rounding: str) -> Figures:
    outcomes: dict[str, Outcome] = {"pass": "conforms", "fail": "deviates"}
    counted = [] if test.is_lacking else test.results
    row = Figures(
        name=test.name,
        heat=test.heat,
        tested=len(counted),
        deviating=len(counted) if test.status == "fail" else 0,
        outcome=outcomes.get(test.status, "incomplete"),
    )
    if test.limit.attribute:
        return row
    limit = test.limit.as_drawn()
    found = [_Extreme(test.limit.drawn.from_ours(float(x.value)), x.sign, limit) for x in counted]
    found.sort(key=lambda extreme: (extreme.value, _RANKS[extreme.sign]))
    decimals = _as_measured(np.array([x.value for x in found]), limit)
    return _with_numbers(row, limit, [*found[:1], *found[-1:]], decimals, rounding)


def _with_numbers(row: Figures, limit: Limit, extremes: list[_Extreme], decimals: int, rounding: str) -> Figures:
    lower, upper = (x and str(x) for x in limit.show_briefly(limit.lower, limit.upper))
    numbers = {"lower": lower, "upper": upper}
    for side, x in zip(("lowest", "highest"), extremes, strict=False):
        numbers[side] = x.sign + reading(x.limit, x.value, decimals, rounding)
    return row.model_copy(update=numbers)


def own_limit(limit: Limit, coils: float) -> Limit:
    """Give the limit of one spring. Only that of a solid length depends on its coils."""
    if limit.solid_length is None or np.isnan(coils):
        return limit
    return limit.model_copy(update={"upper": limit.upper_for(coils), "solid_length": None})


def decimals_of(result: Inspection, name: str) -> int:
    """Give the decimals with which a characteristic was measured. `result` is as drawn."""
    limit = result.characteristics[name]
    if name in result.derived and not limit.difference:
        return limit.decimals
    return _as_measured(result.readings.column(name), limit)


def _as_measured(values: Floats, limit: Limit) -> int:
    given = values[~np.isnan(values)]
    for decimals in range(limit.decimals + _MOST_EXTRA_DECIMALS + 1):
        if np.allclose(np.round(given, decimals), given, rtol=10.0**-SIGNIFICANT, atol=0):
            return decimals
    return limit.decimals


def reading(limit: Limit, value: float, decimals: int, rounding: str) -> str:
    """Print a reading with these decimals, unless the printed number would then have another verdict than it had.

    >>> limit = Limit(name="L0", label="", class_="major", source="drawing", lower=59, upper=61, decimals=1)
    >>> reading(limit, 60.96, 2, "is2"), reading(limit, 61.04, 2, "is2"), reading(limit, 61.04, 1, "none")
    ('60.96', '61.0', '61.04')
    """
    is_out = conformity.nonconforming(limit, np.array([value]), np.array([np.nan]), rounding)[0]
    return next((text for text in _ever_finer(limit, value, decimals) if _is_out(limit, text) == is_out), repr(value))


def _ever_finer(limit: Limit, value: float, decimals: int) -> Iterator[str]:
    for each in (decimals, *range(limit.decimals, limit.decimals + SIGNIFICANT)):
        yield str(fixed(value, each))


def _is_out(limit: Limit, text: str) -> bool:
    number = Decimal(text)
    is_below = limit.lower is not None and number < exact(limit.lower)
    return is_below or (limit.upper is not None and number > exact(limit.upper))
