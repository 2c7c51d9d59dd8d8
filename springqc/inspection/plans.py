"""Samples that contradict what their plan or their rounding takes for granted."""

import hashlib
import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from sampling import VariablesPlan, assess
from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.doubts import Inquiry, Question, quoted
from springqc.inspection import conformity
from springqc.inspection.derived import computed_from, with_derived
from springqc.inspection.scheme import Scheme
from springqc.measurements.readings import Cover, Floats, Readings
from springqc.part import Part
from springqc.tolerances import Limit, Limits, limits

#: What a sound process gives less often than this is no chance.
_UNLIKELY = 0.001
#: Rounding may let a reading pass that is beyond the drawing's limit by this share of the tolerance, and no more.
_WELL_BEYOND = 0.1
#: Up to this share of a sample may have a cause of its own. More is the lot.
_STRAYS = 0.1
_REMEASURE = Message(
    "effect.remeasure-sample", "The readings cannot be right. They count as not measured, and are taken again."
)
_SAMPLE = Message("source.sample", "the sample")


def _digest(values: Floats) -> str:
    return hashlib.sha256(values[~np.isnan(values)].astype("<f8").tobytes()).hexdigest()


def _judged(found: Limits, readings: Readings, name: str) -> Floats:
    return with_derived(found, readings).column(name)


def _with_its_readings(found: Limits, readings: Readings, name: str) -> list[str]:
    return [name, *computed_from(found, readings).get(name, ())]


def _tolerance(limit: Limit) -> float:
    """With one limit: that of a lean is its tolerance, and for a size a tenth of it stands for one."""
    if limit.lower is not None and limit.upper is not None:
        return limit.upper - limit.lower
    is_size = limit.upper is None or bool(limit.nominal) or limit.name == "Lc"
    return abs(limit.upper or limit.lower or 0) / (10 if is_size else 1)


def coarse_decimals(part: Part, found: Limits, readings: Readings, inquiry: Inquiry) -> tuple[Limits, Readings]:
    """With max = 1.5 and decimals = 0 the limit is printed as 2, and 2.5 would pass."""
    coarse = {name: item for name, item in part.characteristics.items() if item.decimals is not None}
    if not coarse:
        return found, readings
    finer = {name: item.model_copy(update={"decimals": None}) for name, item in coarse.items()}
    exact = limits(part.model_copy(update={"characteristics": part.characteristics | finer})).characteristics
    listed, nt = dict(found.characteristics), readings.column("nt")
    for name in coarse:
        values = _judged(found, readings, name)
        limit = exact[name]
        slack = _WELL_BEYOND * _tolerance(limit)
        beyond = np.logical_and(*(conformity.nonconforming(limit, values + x, nt, "none") for x in (-slack, slack)))
        if not (passing := beyond & ~conformity.nonconforming(listed[name], values, nt, found.rounding)).any():
            continue
        text = Message(
            "question.rounding",
            "With decimals = {decimals}, {name} of {values} passes, though the limit is {limit}: is it meant to?",
            decimals=coarse[name].decimals or 0,
            name=name,
            values=quoted(figure(limit.drawn.from_ours(x)) for x in values[passing][:5]),
            limit=limit.stated(),
        )
        answers = {
            "drawing": Message(
                "effect.unrounded",
                "{name} is judged by {limit}, so spring {ids} fails.",
                name=name,
                limit=limit.describe(),
                ids=some(readings.ids[passing].tolist()),
            ),
            "rounded": Message(
                "effect.rounded",
                "The contract does round so, and {name} is judged by {limit}.",
                name=name,
                limit=listed[name].describe(),
            ),
        }
        question = Question("rounding", f"characteristics.{name}", text, answers)
        reply = inquiry.ask(part.where, _digest(values[passing]), question, wider=_digest(values))
        if reply.open:
            readings = readings.doubting(Cover(readings.ids[passing], _with_its_readings(found, readings, name)))
        listed[name] = limit if reply.answer == "drawing" else listed[name]
    return found.model_copy(update={"characteristics": listed}), readings


def assumptions(scheme: Scheme, found: Limits, readings: Readings, inquiry: Inquiry) -> tuple[Scheme, Readings]:
    """Of the variables plans, where they would accept."""
    for name in list(scheme.variables):
        limit = found.characteristics[name]
        for rule in (_spread_is_not_the_known, _more_are_out_than_estimated):
            plan = scheme.variables[name]
            sample = _judged(found, readings, name)[: plan.n]
            if len(sample) < plan.n or np.isnan(sample).any() or not _accepts(plan, sample, limit):
                break
            if not (question := rule(plan, sample, limit, found.rounding)):
                continue
            reply = inquiry.ask(_SAMPLE, _digest(sample), question)
            readings = (
                readings.doubting(Cover(None, _with_its_readings(found, readings, name))) if reply.open else readings
            )
            if reply.answer == "use-s":
                scheme = scheme.model_copy(update={"variables": scheme.variables | {name: _by_its_own_s(plan)}})
            elif reply.answer == "remeasure":
                readings = readings.blanked([Cover(None, _with_its_readings(found, readings, name))])
            elif reply.answer == "count":
                others = {other: own for other, own in scheme.variables.items() if other != name}
                scheme = scheme.model_copy(update={"variables": others, "few": scheme.few | {name: plan.n}})
    return scheme, readings


def _accepts(plan: VariablesPlan, sample: Floats, limit: Limit) -> bool:
    return bool(assess(plan, sample.tolist(), limit.lower, limit.upper).accepted)


def _by_its_own_s(plan: VariablesPlan) -> VariablesPlan:
    return replace(plan, method="s", sigma=None)


def _largest_ratio(n: int) -> float:
    """Of s to σ that chance explains, by Wilson and Hilferty's form of the χ² distribution.

    >>> round(_largest_ratio(10), 2)  # Tables give sqrt(27.88 / 9) = 1.76.
    1.77
    """
    c = 2 / (9 * (n - 1))
    return float((1 - c + NormalDist().inv_cdf(1 - _UNLIKELY) * math.sqrt(c)) ** 1.5)


def _spread_is_not_the_known(plan: VariablesPlan, sample: Floats, limit: Limit, _: str) -> Question | None:
    """The plan takes σ as 300, and the sample's s is 3000. Nothing is asked if the lot would pass by its own s too."""
    s = float(sample.std(ddof=1))
    if not plan.sigma or s <= plan.sigma * _largest_ratio(plan.n):
        return None
    can_use_s = plan.M is None or plan.n > 2
    if can_use_s and _accepts(_by_its_own_s(plan), sample, limit):
        return None
    answers = {
        "use-s": Message(
            "effect.use-s", "The process has changed. The sample's own s takes the place of σ, and the lot is rejected."
        )
    }
    text = Message(
        "question.known-sigma",
        "The plan for {name} takes σ as {sigma}, but the sample's s is {s}: has the process changed?",
        name=limit.name,
        sigma=limit.drawn.say(plan.sigma),
        s=figure(limit.drawn.from_ours(s), 3),
    )
    return Question("plan", limit.name, text, (answers if can_use_s else {}) | {"remeasure": _REMEASURE})


def _more_are_out_than_estimated(plan: VariablesPlan, sample: Floats, limit: Limit, rounding: str) -> Question | None:
    """The plan expects 0.1 % of the lot to be out, and 3 of 20 springs are. That is no normal distribution."""
    if not (out := int(conformity.nonconforming(limit, sample, np.full(len(sample), np.nan), rounding).sum())):
        return None
    found = assess(plan, sample.tolist(), limit.lower, limit.upper)
    share = sum(NormalDist().cdf(-Q) for Q in (found.Q_L, found.Q_U) if Q is not None)
    fewer = sum(math.comb(plan.n, k) * share**k * (1 - share) ** (plan.n - k) for k in range(min(out, 50)))
    if 1 - fewer >= 10 * _UNLIKELY or (1 - fewer >= _UNLIKELY and out == 1):
        return None
    answers = {
        "count": Message(
            "effect.count",
            "The estimate does not hold. The springs are counted, none may fail, and the lot is rejected.",
        )
    }
    if out <= _STRAYS * plan.n:
        answers["strays"] = Message(
            "effect.strays", "They have a known cause that the other springs do not share. They are removed."
        )
    text = Message(
        "question.estimate",
        "The plan for {name} estimates {percent} % of the lot to be outside the limits, but {out} of {n} springs are: "
        "does the estimate hold?",
        name=limit.name,
        percent=figure(100 * share, 2),
        out=out,
        n=plan.n,
    )
    return Question("plan", limit.name, text, answers | {"remeasure": _REMEASURE})
