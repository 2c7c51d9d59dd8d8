"""Springs beyond the sample that make its verdict implausible, even where the first rows are declared to be it."""

import hashlib
import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from sampling import VariablesPlan, assess
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.doubts import BEYOND, Inquiry, Question
from springqc.inspection.derived import with_derived
from springqc.inspection.result import Inspection
from springqc.inspection.scheme import Scheme
from springqc.measurements.readings import Floats, Readings
from springqc.tolerances import Limit, Limits

#: A plan is meant to accept a lot of its limiting quality no more often than this.
_CONSUMERS_RISK = 0.1
#: A sample that is drawn at random misses so many of the bad springs less often than this.
_NO_CHANCE = 0.01
#: One spring beyond the sample may be a stray.
_FEWEST_FAILURES = 2
#: All springs together must put this many times the share outside the limits that a variables plan allows.
_WELL_ABOVE = 2
_SAMPLE = Message("source.sample", "the sample")
_ANSWERS = {
    "all-count": Message(
        "effect.all-count", "They do. Every spring that was measured counts, and the lot is rejected."
    ),
    "picked": Message(
        "effect.picked",
        "The first rows were drawn at random, and the others were picked out. The sample judges the lot, and the "
        "springs that fail are removed.",
    ),
}


def with_all_that_was_measured(
    result: Inspection, found: Limits, readings: Readings, inquiry: Inquiry
) -> Scheme | None:
    """Ask about each accepting sample that other springs speak against. Gives the scheme if an answer changes it."""
    scheme = result.scheme
    for class_, sample in result.classes.items():
        if sample.verdict == "accept" and len(readings) > sample.n:
            scheme = _counted(scheme, class_, result, readings, inquiry)
    for name, plan in result.scheme.variables.items():
        if result.alone[name].verdict == "accept" and len(readings) > plan.n:
            values = with_derived(found, readings).column(name)
            scheme = _estimated(scheme, found.characteristics[name], values, inquiry)
    return None if scheme is result.scheme else scheme


def _log_ways(of: int, chosen: int) -> float:
    return math.lgamma(of + 1) - math.lgamma(chosen + 1) - math.lgamma(of - chosen + 1)


def chance_of_so_few(found: int, n: int, failing: int, measured: int) -> float:
    """Give the chance that n springs drawn from those measured have no more than `found` of the failing ones.

    >>> round(chance_of_so_few(0, 2, 2, 5), 3)  # 3/5 × 2/4
    0.3
    """
    good = measured - failing
    counts = range(max(0, n - good), found + 1)
    return sum(math.exp(_log_ways(failing, k) + _log_ways(good, n - k) - _log_ways(measured, n)) for k in counts)


def chance_of_acceptance(n: int, ac: int, share: float) -> float:
    """Give the chance that a sample of n has at most Ac failures, where this share of the lot fails.

    >>> round(chance_of_acceptance(8, 0, 0.25), 3)  # 0.75 to the 8th
    0.1
    """
    return sum(math.exp(_log_ways(n, k)) * share**k * (1 - share) ** (n - k) for k in range(ac + 1))


def _counted(scheme: Scheme, class_: str, result: Inspection, readings: Readings, inquiry: Inquiry) -> Scheme:
    """None of the first 32 springs fails, and all of the other 24 do."""
    sample = result.classes[class_]
    names = sample.characteristics
    failing = {x["id"] for x in result.nonconforming if x["characteristic"] in names} | result.faults.keys()
    failing -= set(readings.ids[: sample.n].tolist())
    if len(failing) < _FEWEST_FAILURES:
        return scheme
    behind = [reading for name in names for reading in result.derived_from.get(name, ())]
    has_a_reading = np.any([~np.isnan(readings.column(name)) for name in (*names, *result.rate_from, *behind)], axis=0)
    others = int((has_a_reading | readings.rows(failing))[sample.n :].sum())
    measured = sample.n + others
    total = sample.nonconforming + len(failing)
    is_plausible = (
        chance_of_so_few(sample.nonconforming, sample.n, total, measured) >= _NO_CHANCE
        and chance_of_acceptance(sample.n, sample.ac or 0, total / measured) >= _CONSUMERS_RISK
    )
    # Where every spring was measured, the bad ones are known, and none is certified unseen.
    if is_plausible or measured >= scheme.lot_size:
        return scheme
    text = Message(
        "question.failures-beyond",
        "{found} of the sample's {n} springs fail in the class {class_name}, but {beyond} of the other {others} do: do "
        "those stand for the lot too?",
        found=sample.nonconforming,
        n=sample.n,
        class_name=class_,
        beyond=len(failing),
        others=others,
    )
    question = Question(BEYOND, "", text, _ANSWERS, place=(class_, *sorted(failing)))
    if inquiry.ask(_SAMPLE, "", question) != ("all-count", False):
        return scheme
    rest = {name: plan for name, plan in scheme.classes.items() if name != class_}
    return scheme.model_copy(update={"classes": rest, "few": scheme.few | dict.fromkeys(names, sample.n)})


def _allowed_share(plan: VariablesPlan) -> float:
    return plan.M / 100 if plan.M is not None else NormalDist().cdf(-(plan.k or 0))


def _estimated(scheme: Scheme, limit: Limit, column: Floats, inquiry: Inquiry) -> Scheme:
    """The sheet is sorted by F1, so its first 10 rows have a tiny s. All 32 put 15 % of the lot outside the limits."""
    plan = scheme.variables[limit.name]
    gaps = np.flatnonzero(np.isnan(column))
    values = column[: gaps[0]] if len(gaps) else column
    if not plan.n < len(values) < scheme.lot_size or not np.ptp(values):
        return scheme
    spread = NormalDist(float(values.mean()), float(values.std(ddof=1)))
    below = 0 if limit.lower is None else spread.cdf(limit.lower)
    above = 0 if limit.upper is None else 1 - spread.cdf(limit.upper)
    if below + above <= _WELL_ABOVE * _allowed_share(plan):
        return scheme
    for_all = replace(plan, n=len(values), method="s", sigma=None)
    if assess(for_all, values.tolist(), limit.lower, limit.upper).accepted:
        return scheme
    text = Message(
        "question.spread-beyond",
        "The first {n} springs pass the plan for {name}, but all {measured} together put about {percent} % of the lot "
        "outside the limits: do they all stand for the lot?",
        n=plan.n,
        name=limit.name,
        measured=len(values),
        percent=figure(100 * (below + above), 2),
    )
    question = Question(BEYOND, "", text, _ANSWERS, place=limit.name)
    digest = hashlib.sha256(values.astype("<f8").tobytes()).hexdigest()
    if inquiry.ask(_SAMPLE, digest, question) != ("all-count", False):
        return scheme
    return scheme.model_copy(update={"variables": scheme.variables | {limit.name: for_all}})
