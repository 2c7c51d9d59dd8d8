import math
import re
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import sampling
from sampling import SamplingError, Stage, VariablesPlan, assess
from sampling.risks import variables_acceptance, variables_risk
from sampling.variables import assess_summary
from tests.making import rows_of


def test_published_oc_points(outside):
    rows = rows_of(outside / "oc_points.csv")
    assert rows
    for row in rows:
        stages = [Stage(*map(int, re.split("[:/]", stage))) for stage in row["plan"].split()]
        found = sampling.acceptance(stages, float(row["p"]), row["model"])
        assert found == approx(float(row["pa_published"] or row["pa_exact"]), abs=float(row["tolerance"])), row


def test_published_variables_examples(outside):
    rows = rows_of(outside / "variables_examples.csv")
    assert rows
    for row in rows:
        x = {key: float(row[key]) if row[key] else None for key in list(row)[4:-1]}
        sigma = x["sd"] if row["method"] == "sigma" else None
        plan = VariablesPlan(
            int(x["n"]), x["k"], x["M"] if row["verdict"] else 5, row["method"], None, sigma, x["M_lower"]
        )
        data = [float(value) for value in row["data"].split()]
        found = assess(plan, data, x["L"], x["U"]) if data else assess_summary(plan, x["mean"], x["sd"], x["L"], x["U"])
        assert (found.Q_L, found.Q_U, found.percent_outside) == approx((x["Q_L"], x["Q_U"], x["p_pct"]), abs=1e-5), row
        assert not row["verdict"] or found.accepted == (row["verdict"] == "accept"), row
        if named := re.match(r"MIL-STD-414 lot (\d+) level IV (\w+) letter (\w) AQL 1.0", row["plan"]):
            table = sampling.mil_std_414(int(named[1]), 1.0, severity=named[2])
            assert (table.code_letter, table.n, table.k if x["k"] else table.M) == (named[3], x["n"], x["k"] or x["M"])


@pytest.mark.parametrize("plan", [VariablesPlan(5, k=1.5), VariablesPlan(5, M=3.32)])
def test_a_mean_far_outside_one_limit_is_rejected(plan):
    assert assess(plan, [300, 301, 299, 302, 298], None, 209).accepted is False
    assert assess(plan, [100, 101, 99, 102, 98], 180, None).accepted is False


def test_equal_readings_settle_nothing():
    assert assess(VariablesPlan(3, k=1), [0.1, 0.1, 0.1], 0, None).accepted is None


def test_q_equal_to_k_accepts():
    assert assess(VariablesPlan(3, k=2), [1, 2, 3], None, 4).accepted is True
    assert assess(VariablesPlan(3, k=2.001), [1, 2, 3], None, 4).accepted is False


def test_known_sigma_takes_the_place_of_s():
    found = assess(VariablesPlan(2, k=1, method="sigma", sigma=4), [9, 11], 7, None)
    assert (found.Q_L, found.accepted) == (0.75, False)


def test_range_method_takes_the_mean_range_of_fives():
    found = assess(VariablesPlan(10, k=0.5, method="range"), [1, 2, 3, 4, 5, 2, 2, 2, 2, 7], None, 6)
    assert (found.spread, found.Q_U, found.accepted, found.percent_outside) == (4.5, approx(3 / 4.5), True, None)


def test_two_limits_need_m_or_the_cap():
    with pytest.raises(SamplingError, match="add M"):
        assess(VariablesPlan(3, k=1), [4, 5, 6], 0, 10)
    assert [assess(VariablesPlan(3, k=1, f=f), [6, 7, 8], 2, 12).accepted for f in (0.1, 0.099)] == [True, False]


def test_each_limit_meets_its_own_m():
    data = [197, 188, 184, 205, 201]  # 2.18 % above, 0.62 % below
    verdicts = [
        assess(VariablesPlan(5, M=M, M_lower=low), data, 180, 209).accepted for M, low in ((2, 9), (9, 0.5), (2.5, 3))
    ]
    assert verdicts == [False, False, True]


@pytest.mark.parametrize(
    "keys",
    [
        {"n": 5},
        {"n": 1, "k": 1},
        {"n": 2, "M": 1},
        {"n": 7, "k": 1, "method": "range"},
        {"n": 5, "M": 1, "method": "range"},
        {"n": 5, "k": 1, "method": "sigma"},
    ],
)
def test_impossible_variables_plans(keys):
    with pytest.raises(SamplingError):
        VariablesPlan(**keys)


def test_hypergeometric_against_scipy():
    assert sampling.acceptance([Stage(50, 1, 2)], 0.04, "hypergeometric", 200) == approx(
        stats.hypergeom.cdf(1, 200, 8, 50)
    )
    first, second = stats.hypergeom(200, 10, 32), stats.hypergeom(168, 8, 32)
    both = sampling.acceptance([Stage(32, 1, 3), Stage(32, 4, 5)], 0.05, "hypergeometric", 200)
    assert both == approx(first.cdf(1) + first.pmf(2) * second.cdf(2))
    assert [sampling.acceptance([Stage(5, 1, 2)], p) for p in (0, 1)] == [1, 0]


def test_risks_against_scipy():
    found, p = sampling.risk(sampling.single_plan(1000, 1.0)), np.linspace(0, 0.2, 20001)
    assert found.producers_risk == approx(stats.binom.sf(2, 80, 0.01))
    assert found.limiting_quality == approx(stats.beta.ppf(0.9, 3, 78))
    assert found.aoql == approx((p * stats.binom.cdf(2, 80, p)).max() * 0.92, rel=1e-4)
    first = stats.binom.cdf(1, 80, p)
    outgoing = p * (first * 0.96 + stats.binom.pmf(2, 80, p) * stats.binom.cdf(2, 80, p) * 0.92)
    assert sampling.risk(sampling.double_plan(2000, 1.0)).aoql == approx(outgoing.max(), rel=1e-4)
    assert sampling.risk(sampling.single_plan(5, 1000)).limiting_quality == approx(stats.gamma.ppf(0.9, 31) / 2)


def test_variables_oc_against_simulation():
    samples = np.random.default_rng(1).normal(size=(200_000, 10))
    distance = stats.norm.isf(0.05) - samples.mean(axis=1)
    assert variables_acceptance(VariablesPlan(10, k=1.72), 0.05) == approx(
        (distance / samples.std(axis=1, ddof=1) >= 1.72).mean(), abs=0.004
    )
    known = VariablesPlan(10, k=1.72, method="sigma", sigma=1)
    assert variables_acceptance(known, 0.05) == approx((distance >= 1.72).mean(), abs=0.004)
    assert variables_risk(known, 100).limiting_quality == approx(stats.norm.sf(1.72 - stats.norm.isf(0.1) / 10**0.5))
    assert variables_risk(VariablesPlan(10, k=1, method="range"), 100) is None


@pytest.mark.parametrize("bad", [0, 1, 2, 3, 5, 8, 10])
def test_a_sample_that_is_most_of_a_small_lot(bad):
    expected = sum(math.comb(bad, k) * math.comb(10 - bad, 8 - k) for k in range(3)) / math.comb(10, 8)
    assert sampling.acceptance([Stage(8, 2, 3)], bad / 10, "hypergeometric", 10) == approx(expected)


def test_a_perfect_lot_is_always_accepted_and_a_wholly_bad_one_never():
    stages, plan = [Stage(8, 0, 1)], VariablesPlan(5, 1.5)
    assert [sampling.acceptance(stages, p) for p in (0, 1)] == [variables_acceptance(plan, p) for p in (0, 1)] == [1, 0]


def test_aoql_of_a_known_sigma_plan():
    normal = NormalDist()
    worst = max(p * normal.cdf((-normal.inv_cdf(p) - 1.5) * 3) for p in (i / 10000 for i in range(1, 3000)))
    plan = VariablesPlan(9, 1.5, method="sigma", sigma=1)
    assert variables_risk(plan, 45).aoql == approx(0.8 * worst, rel=1e-3)


def test_a_mean_far_beyond_the_limit_is_wholly_outside():
    found = assess(VariablesPlan(3, M=5), [20, 21, 22], None, 10)
    assert (found.accepted, found.percent_outside) == (False, 100)


def test_an_m_below_one_percent():
    # Q = 2.5 with a known σ and n 10: Φ(−2.5 √(10/9)) is 0.42 %.
    verdicts = [
        assess_summary(VariablesPlan(10, M=M, method="sigma", sigma=1), 0, 1, None, 2.5).accepted for M in (0.4, 0.45)
    ]
    assert verdicts == [False, True]
