"""The verdict on one sample: a class under its plan, or a characteristic that is judged alone."""

import numpy as np

from sampling import Plan, VariablesPlan, assess
from springqc.base.actions import DECLARE_FIRST
from springqc.base.errors import count
from springqc.base.messages import Message, sentences
from springqc.inspection.result import Sample, Verdict
from springqc.measurements.readings import Flags, Floats
from springqc.tolerances import Limit

_DECLARE = Message(
    "sample.may-declare", "If the first rows are the sample as it was drawn, {remedy}.", remedy=DECLARE_FIRST
)


def judge_class(plan: Plan, names: list[str], out: Flags, measured: Flags, first: bool) -> Sample:
    """Judge a class. `out` marks the springs that fail in it, and `measured` those that have all of its readings."""
    used = 2 if _second_sample_counts(plan, out, measured) else 1
    stage = plan.stages[used - 1]
    n = sum(drawn.n for drawn in plan.stages[:used])
    found = int(out[:n].sum())
    beyond = int(out[n:].sum())
    inspected = int(measured[:n].sum())
    verdict: Verdict = "incomplete"
    if found >= stage.re:
        verdict = "reject"
        reason = Message(
            "sample.rejected", "{found} nonconforming in the sample of {n}, which reaches Re {re}.",
            found=found, n=n, re=stage.re,
        )  # fmt: skip
    elif inspected < n:
        reason = Message(
            "sample.unfinished", "{inspected} of {n} springs are fully measured, {found} nonconforming so far.",
            inspected=inspected, n=n, found=found,
        )  # fmt: skip
        if used > 1 and len(out) < n:
            more = count(n - len(out), "more spring")
            draw = Message("sample.draw-second", "the first sample is undecided; draw {springs}.", springs=more)
            reason = sentences(draw, reason)
    elif found + beyond >= stage.re and not first:
        reason = Message(
            "sample.failures-beyond",
            "{found} nonconforming in the sample of {n}, but {beyond} more beyond it would reach Re {re}. {declare}",
            found=found, n=n, beyond=beyond, re=stage.re, declare=_DECLARE,
        )  # fmt: skip
    elif plan.kind == "all" and plan.ac:
        verdict = "accept"
        reason = Message("sample.whole-lot", "all {n} springs were inspected; {found} to remove.", n=n, found=found)
    else:
        verdict = "accept"
        reason = Message(
            "sample.accepted", "{found} nonconforming in the sample of {n}; Ac is {ac}.", found=found, n=n, ac=stage.ac
        )
    return Sample(
        verdict=verdict, reason=reason, plan=plan.describe(), characteristics=names, severity=plan.severity,
        n=n, ac=stage.ac, re=stage.re, inspected=inspected, nonconforming=found, stages_used=used,
    )  # fmt: skip


def _second_sample_counts(plan: Plan, out: Flags, measured: Flags) -> bool:
    """Tell whether a double plan has come to its second sample: the first is fully measured, and undecided.

    The rest of an unfinished first sample may still reject the lot by itself. It can no longer accept it, though, so
    failures of both samples that reach the second Re count at once.
    """
    if len(plan.stages) == 1:
        return False
    first, second = plan.stages
    if not first.ac < out[: first.n].sum() < first.re:
        return False
    return bool(measured[: first.n].sum() == first.n or out[: first.n + second.n].sum() >= second.re)


def barred_by_a_critical_fault(sample: Sample, out: Flags) -> Sample:
    """Reject a lot that is known to hold a critical fault, whichever rows are declared to be the sample."""
    if sample.verdict == "reject" or not (known := int(out.sum())):
        return sample
    return sample.model_copy(update={"verdict": "reject", "reason": _critical(known)})


def _critical(known: int) -> Message:
    return Message(
        "sample.critical",
        "{found} nonconforming among the springs measured, and the class critical has Ac 0.",
        found=known,
    )


def judge_few(name: str, n: int, out: Flags, measured: Flags) -> Sample:
    """Judge a slow or destructive test: on whichever springs have a reading, with Ac 0."""
    found = int(out.sum())
    inspected = int(measured.sum())
    verdict: Verdict = "reject" if found else "incomplete" if inspected < n else "accept"
    if n == 1:
        reason = Message(
            "sample.one-tested", "{found} nonconforming of {inspected} tested; 1 is needed, and none may fail.",
            found=found, inspected=inspected,
        )  # fmt: skip
    else:
        reason = Message(
            "sample.few-tested", "{found} nonconforming of {inspected} tested; {n} are needed, and none may fail.",
            found=found, inspected=inspected, n=n,
        )  # fmt: skip
    return Sample(
        verdict=verdict, reason=reason, plan="any springs of the lot", characteristics=[name],
        n=n, ac=0, re=1, inspected=inspected, nonconforming=found,
    )  # fmt: skip


def judge_sorted(name: str, lot_size: int, out: Flags, measured: Flags) -> Sample:
    found = int(out.sum())
    inspected = int(measured.sum())
    whole = inspected == lot_size
    if whole:
        reason = Message("sample.sorted", "the lot was sorted, with {found} to remove.", found=found)
    else:
        reason = Message("sample.sorting", "{inspected} of {n} are measured.", inspected=inspected, n=lot_size)
    return Sample(
        verdict="accept" if whole else "incomplete", reason=reason, plan="sorted: every spring", characteristics=[name],
        n=lot_size, inspected=inspected, nonconforming=found,
    )  # fmt: skip


def judge_variables(limit: Limit, plan: VariablesPlan, values: Floats, out: Flags, first: bool) -> Sample:
    sample = values[: plan.n]
    found = int(out[: plan.n].sum())
    beyond = int(out[plan.n :].sum())
    inspected = int((~np.isnan(sample)).sum())
    verdict: Verdict = "incomplete"
    assessment = assess(plan, sample.tolist(), limit.lower, limit.upper) if inspected == plan.n else None
    if limit.class_ == "critical" and out.any():
        verdict = "reject"
        reason = _critical(found + beyond)
    elif assessment is None:
        reason = Message(
            "sample.variables-unfinished", "{inspected} of {n} springs are measured.", inspected=inspected, n=plan.n
        )
    elif assessment.accepted and beyond and not first:
        reason = Message(
            "sample.variables-failures-beyond",
            "{assessment}, but {beyond} beyond the sample are nonconforming. {declare}",
            assessment=assessment.reason, beyond=beyond, declare=_DECLARE,
        )  # fmt: skip
    else:
        reason = Message("sample.variables-assessed", "{assessment}.", assessment=assessment.reason)
        if assessment.accepted is not None:
            verdict = "accept" if assessment.accepted else "reject"
    return Sample(
        verdict=verdict, reason=reason, plan=plan.describe(), characteristics=[limit.name], severity=plan.severity,
        n=plan.n, inspected=inspected, nonconforming=found, assessment=assessment,
    )  # fmt: skip
