"""What an inspector is told of a plan before measuring."""

from sampling import Plan
from springqc.base.messages import Message, sentences
from springqc.base.rounding import figure
from springqc.inspection.scheme import Ceiling


def what_failures_mean(plan: Plan, ceiling: Ceiling | None = None) -> Message:
    """Tell an inspector, before measuring, what each number of failing springs means under a plan.

    >>> from sampling import single_plan
    >>> what_failures_mean(single_plan(200, 1.0))
    'If no more than 1 of the 50 springs fails, the lot passes. If 2 or more fail, the lot is rejected.'
    """
    if ceiling:
        return Message(
            "failures.ceiling",
            "Every spring is inspected, and each one that fails is removed. The ceiling of {ceiling} % allows {most}. "
            "{rejected}",
            ceiling=figure(ceiling.percent, 12),
            most=plan.ac,
            rejected=_is_rejected(plan.re),
        )
    if plan.kind == "all" and plan.ac:
        return Message(
            "failures.removed",
            "Every spring is inspected, and each one that fails is removed. The lot is rejected only if all fail.",
        )
    if len(plan.stages) == 1:
        return sentences(_passes(plan.n, plan.re - 1), _is_rejected(plan.re))
    first, second = plan.stages
    fewest = first.ac + 1
    most = first.re - 1
    if most == 1:
        undecided = Message(
            "failures.second-sample-at-one",
            "If 1 fails, finish these {n}, and then draw {more} more.",
            n=first.n,
            more=second.n,
        )
    elif fewest == most:
        undecided = Message(
            "failures.second-sample-at",
            "If {number} fail, finish these {n}, and then draw {more} more.",
            number=most,
            n=first.n,
            more=second.n,
        )
    else:
        undecided = Message(
            "failures.second-sample-between",
            "If {fewest} to {most} fail, finish these {n}, and then draw {more} more.",
            fewest=fewest,
            most=most,
            n=first.n,
            more=second.n,
        )
    both = Message(
        "failures.both-samples",
        "After a second sample, the lot is rejected if {re} or more of all {n} have failed, and otherwise it passes.",
        re=second.re,
        n=first.n + second.n,
    )
    return sentences(_passes(first.n, first.ac), undecided, _is_rejected(first.re), both)


def _passes(n: int, ac: int) -> Message:
    if n == 1:
        return Message("failures.pass-of-one", "If the one spring conforms, the lot passes.")
    if ac == 0:
        return Message("failures.pass-with-none", "If none of the {n} springs fails, the lot passes.", n=n)
    if ac == 1:
        return Message("failures.pass-with-one", "If no more than 1 of the {n} springs fails, the lot passes.", n=n)
    return Message("failures.pass", "If no more than {ac} of the {n} springs fail, the lot passes.", ac=ac, n=n)


def _is_rejected(re: int) -> Message:
    if re == 1:
        return Message("failures.reject-at-one", "One spring that fails rejects the lot.")
    return Message("failures.reject", "If {re} or more fail, the lot is rejected.", re=re)
