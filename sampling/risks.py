"""What a plan risks: its operating characteristic, and the figures read from it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

from sampling.attributes import Plan, Stage
from sampling.variables import VariablesPlan

Model = Literal["binomial", "hypergeometric", "poisson"]


@dataclass(frozen=True)
class Risk:
    """Shares from 0 to 1; for a plan that counts nonconformities, qualities are nonconformities per item."""

    #: The chance that a lot at the AQL is not accepted.
    producers_risk: float | None
    #: The quality that is accepted one time in ten.
    limiting_quality: float
    #: The worst average outgoing quality, where lots that are not accepted are sorted.
    aoql: float


def _log_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)


def _chance(model: Model, k: int, n: int, p: float, left: int, bad: int) -> float:
    """Of finding exactly k in a sample of n; `left` items remain in the lot, `bad` of them nonconforming."""
    if model == "hypergeometric":
        if not (k <= min(n, bad) and n - k <= left - bad):
            return 0
        return math.exp(_log_choose(bad, k) + _log_choose(left - bad, n - k) - _log_choose(left, n))
    if p <= 0:
        return float(k == 0)
    if model == "poisson":
        return math.exp(k * math.log(n * p) - n * p - math.lgamma(k + 1))
    if p >= 1 or k > n:
        return float(k == n)
    return math.exp(_log_choose(n, k) + k * math.log(p) + (n - k) * math.log1p(-p))


def _accepted_by_stage(stages: Sequence[Stage], p: float, model: Model, lot_size: int) -> list[float]:
    undecided, accepted, left = {0: 1.0}, [], lot_size
    for stage in stages:
        counts = [0.0] * stage.re
        for before, chance in undecided.items():
            for k in range(stage.re - before):
                counts[before + k] += chance * _chance(model, k, stage.n, p, left, round(p * lot_size) - before)
        accepted.append(sum(counts[: stage.ac + 1]))
        undecided = {count: counts[count] for count in range(stage.ac + 1, stage.re)}
        left -= stage.n
    return accepted


def acceptance(stages: Sequence[Stage], p: float, model: Model = "binomial", lot_size: int = 0) -> float:
    """The chance that a lot of quality `p` is accepted. The hypergeometric model needs the lot size.

    >>> round(acceptance([Stage(20, 0, 1)], 0.05), 6)
    0.358486
    """
    return min(1, sum(_accepted_by_stage(stages, p, model, lot_size)))


def model_of(plan: Plan) -> Model:
    return "poisson" if plan.counts_nonconformities else "binomial"


def variables_acceptance(plan: VariablesPlan, p: float) -> float | None:
    """The chance of acceptance against one limit; None for the range method or a plan with no k."""
    if plan.k is None or plan.method == "range":
        return None
    if not 0 < p < 1:
        return float(p <= 0)
    z, root = -NormalDist().inv_cdf(p), math.sqrt(plan.n)
    if plan.method == "sigma":
        return NormalDist().cdf((z - plan.k) * root)
    from scipy.special import nctdtr

    below = float(nctdtr(plan.n - 1, z * root, plan.k * root))
    # The function has no value far out in its tails.
    return float(z > plan.k) if math.isnan(below) else 1 - below


def _quality_at(chance: float, curve: Callable[[float], float], worst: float) -> float:
    low, high = 0.0, worst
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if curve(middle) > chance else (low, middle)
    return high


def _risk(
    curve: Callable[[float], float], unsorted: Callable[[float], float], aql: float | None, worst: float = 1
) -> Risk:
    limiting = _quality_at(0.1, curve, worst)
    aoql = max(p * unsorted(p) for p in (limiting * step / 200 for step in range(1, 201)))
    return Risk(None if aql is None else 1 - curve(aql / 100), limiting, aoql)


def risk(plan: Plan) -> Risk:
    """
    >>> from sampling import single_plan
    >>> round(risk(single_plan(1000, 1.0)).limiting_quality, 5)
    0.06516
    """
    model = model_of(plan)

    def unsorted(p: float) -> float:
        drawn, share = 0, 0.0
        for stage, chance in zip(plan.stages, _accepted_by_stage(plan.stages, p, model, 0), strict=True):
            drawn += stage.n
            share += chance * (1 - drawn / plan.lot_size)
        return share

    return _risk(lambda p: acceptance(plan.stages, p, model), unsorted, plan.aql, 100 if model == "poisson" else 1)


def variables_risk(plan: VariablesPlan, lot_size: int) -> Risk | None:
    if variables_acceptance(plan, 0) is None:
        return None

    def curve(p: float) -> float:
        return variables_acceptance(plan, p) or 0

    return _risk(curve, lambda p: curve(p) * max(0, 1 - plan.n / lot_size), plan.aql)
