"""Plans that judge the mean and spread of a measured quantity, assumed to be normally distributed."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sampling import tables
from sampling.tables import SamplingError, Severity

MIL_STD_414 = "MIL-STD-414"
ENTERED = "entered by the user"
LEVELS = ("I", "II", "III", "IV", "V")
SUBGROUP = 5

Method = Literal["s", "sigma", "range"]


@dataclass(frozen=True)
class VariablesPlan:
    """Accept when the estimated percent outside the limits is at most `M`; without an M, when each Q ≥ `k`."""

    n: int
    k: float | None = None
    M: float | None = None
    method: Method = "s"
    #: The largest spread that is accepted, as a share of the distance between the limits.
    f: float | None = None
    sigma: float | None = None
    #: Where the lower limit has an AQL of its own; `M` is then the upper limit's.
    M_lower: float | None = None
    source: str = ENTERED
    severity: Severity = "normal"
    aql: float | None = None
    level: str | None = None
    code_letter: str | None = None

    def __post_init__(self) -> None:
        if self.k is None and self.M is None:
            raise SamplingError("a variables plan needs k or M")
        if self.n < (3 if self.M is not None and self.method == "s" else 2):
            raise SamplingError(f"n {self.n} is too few to estimate a spread; use 3 or more")
        if (self.method == "sigma") != (self.sigma is not None):
            raise SamplingError('sigma goes with method = "sigma"; give both or neither')
        if self.method == "range" and (self.n % SUBGROUP or self.M is not None):
            raise SamplingError(f"the range method needs k, no M, and an n that is a multiple of {SUBGROUP}")

    def describe(self) -> str:
        method = {"s": "s method", "sigma": "known-σ method", "range": "range method"}[self.method]
        table = f", level {self.level}, code letter {self.code_letter}, AQL {self.aql:g}" if self.aql else ""
        return f"{method}, {self.source}{table}"


@dataclass(frozen=True)
class Assessment:
    """`accepted` is None where the readings show no spread, so that nothing can be concluded."""

    accepted: bool | None
    mean: float
    spread: float
    reason: str
    Q_L: float | None = None
    Q_U: float | None = None
    percent_outside: float | None = None


def mil_std_414(lot_size: int, aql: float, level: str = "IV", severity: Severity = "normal") -> VariablesPlan:
    """The standard-deviation method of MIL-STD-414.

    >>> plan = mil_std_414(40, 1.0)
    >>> plan.n, plan.k, plan.M
    (5, 1.53, 3.32)
    """
    letter = tables.code_letter("mil414_code_letters", lot_size, level)
    row = tables.plan_row("mil414_s_method", severity, letter, aql)
    return VariablesPlan(
        int(row["n"]), float(row["k"]), float(row["M"]),
        source=MIL_STD_414, severity=severity, aql=aql, level=level, code_letter=letter,
    )  # fmt: skip


def percent_beyond(Q: float, n: int, method: Method = "s") -> float:
    """The unbiased estimate of the percent of a lot beyond a limit that lies Q spreads from the mean.

    >>> round(percent_beyond(1.59029, 5), 3)
    2.182
    """
    if method == "sigma":
        return 100 * statistics.NormalDist().cdf(-Q * math.sqrt(n / (n - 1)))
    from scipy.special import betainc

    x = min(1, max(0, 0.5 - Q * math.sqrt(n) / (2 * (n - 1))))
    return 100 * float(betainc(n / 2 - 1, n / 2 - 1, x))


def assess(plan: VariablesPlan, readings: Sequence[float], lower: float | None, upper: float | None) -> Assessment:
    """Judge readings in the order in which they were taken."""
    if plan.method == "range":
        groups = [readings[i : i + SUBGROUP] for i in range(0, len(readings) - SUBGROUP + 1, SUBGROUP)]
        spread = statistics.fmean(max(group) - min(group) for group in groups)
    else:
        spread = plan.sigma or statistics.stdev(readings)
    return assess_summary(plan, statistics.fmean(readings), spread, lower, upper)


def check_limits(plan: VariablesPlan, lower: float | None, upper: float | None) -> None:
    if lower is not None and upper is not None and plan.M is None and plan.f is None:
        raise SamplingError("with two limits k alone is not enough; add M, or the cap f on the spread")


def assess_summary(
    plan: VariablesPlan, mean: float, spread: float, lower: float | None, upper: float | None
) -> Assessment:
    """Judge a mean and a spread: s, the known σ or the mean range, as the plan's method has it."""
    check_limits(plan, lower, upper)
    if spread == 0:
        return Assessment(None, mean, spread, "all readings are equal, so the spread is unknown; use a finer gauge")
    Q_L = None if lower is None else (mean - lower) / spread
    Q_U = None if upper is None else (upper - mean) / spread
    qualities = {name: Q for name, Q in (("Q_L", Q_L), ("Q_U", Q_U)) if Q is not None}
    beyond = (
        {}
        if plan.method == "range"
        else {side: percent_beyond(Q, plan.n, plan.method) for side, Q in qualities.items()}
    )
    total = sum(beyond.values()) if beyond else None
    tests: list[tuple[str, float, str, float]] = []
    if plan.M is not None and total is not None:
        tests.append(("percent outside", total, "M", max(plan.M, plan.M_lower or 0)))
        if plan.M_lower is not None:
            tests += [
                (f"percent by {side}", p, "M", plan.M_lower if side == "Q_L" else plan.M) for side, p in beyond.items()
            ]
    elif plan.k is not None:
        tests += [("k", plan.k, side, Q) for side, Q in qualities.items()]
    if plan.f is not None and lower is not None and upper is not None:
        tests.append(("spread", spread, "f (U − L)", plan.f * (upper - lower)))
    met = [a <= b or math.isclose(a, b, rel_tol=1e-12) for _, a, _, b in tests]
    reason = "; ".join(
        f"{left} {a:.5g} {'≤' if ok else '>'} {right} {b:.5g}"
        for (left, a, right, b), ok in zip(tests, met, strict=True)
    )
    return Assessment(all(met), mean, spread, reason, Q_L, Q_U, total)
