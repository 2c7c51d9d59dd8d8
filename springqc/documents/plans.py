"""A sampling plan in words, with what it risks."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from reports import Block, Bullets, Chart, Charts, Document, Facts, Heading, Line, Paragraph, Series, Table
from sampling import Plan, Risk, VariablesPlan, acceptance, risk
from sampling.attributes import STANDARD
from sampling.risks import model_of, variables_acceptance, variables_risk
from springqc.base.errors import count
from springqc.base.messages import Message
from springqc.base.rounding import figure

if TYPE_CHECKING:
    from springqc.inspection.result import Inspection

_CURVE_POINTS = 24
_NO_RISK = Message("plan.no-risk", "Every spring is inspected, so the verdict does not depend on the luck of a draw.")


def percent(share: float | None) -> str:
    return "–" if share is None else f"{figure(round(100 * share, 6), 3)} %"


def oc_points(plan: Plan | VariablesPlan, found: Risk) -> list[dict[str, float]]:
    """Points of the operating characteristic: the quality `p`, and the chance of acceptance by each model."""
    worst = found.limiting_quality * 1.5
    qualities = [worst * step / _CURVE_POINTS for step in range(_CURVE_POINTS + 1)]
    if isinstance(plan, VariablesPlan):
        return [{"p": p, "normal": variables_acceptance(plan, p) or 0} for p in qualities if p <= 1]
    if plan.counts_nonconformities:
        return [{"p": p, "poisson": acceptance(plan.stages, p, "poisson")} for p in qualities]
    # A lot holds a whole number of nonconforming springs.
    whole = sorted({min(1, round(p * plan.lot_size) / plan.lot_size) for p in (*qualities, 1 / plan.lot_size)})
    return [
        {
            "p": p,
            "binomial": acceptance(plan.stages, p),
            "hypergeometric": acceptance(plan.stages, p, "hypergeometric", plan.lot_size),
        }
        for p in whole
    ]


def risk_of(plan: Plan | VariablesPlan, lot_size: int) -> Risk | None:
    if isinstance(plan, VariablesPlan):
        return variables_risk(plan, lot_size)
    return None if plan.kind == "all" else risk(plan)


def oc_chart(name: str, plan: Plan | VariablesPlan, found: Risk) -> Chart:
    points = oc_points(plan, found)
    x = [100 * point["p"] for point in points]
    series = [
        Series(x, [100 * point[model] for point in points], "dashed" if model == "hypergeometric" else "line", label)
        for model, label in (("binomial", "process"), ("hypergeometric", "this lot size"), ("normal", "one limit"))
        if model in points[0]
    ]
    lines = [Line(plan.aql, "AQL", limit=False, vertical=True)] if plan.aql else []
    return Chart(f"{name}: chance of acceptance (%)", "% nonconforming", series, lines)


def _takes_every_spring(plan: Plan | VariablesPlan, lot_size: int) -> bool:
    """Tell whether the sample is the whole lot, so that its verdict owes nothing to chance."""
    return plan.n >= lot_size


def risks(result: "Inspection") -> list[Block]:
    """Show what each of an inspection's plans risks, if it draws a sample."""
    plans: list[tuple[str, Plan | VariablesPlan]] = [*result.scheme.classes.items(), *result.scheme.variables.items()]
    sampling = [(name, plan) for name, plan in plans if not _takes_every_spring(plan, result.lot_size)]
    found = [(name, plan, own) for name, plan in sampling if (own := risk_of(plan, result.lot_size))]
    if not found:
        return []
    rows = [[name, *map(percent, (x.producers_risk, x.limiting_quality, x.aoql))] for name, _, x in found]
    return [
        Heading("What the plans risk"),
        Charts([oc_chart(*item) for item in found]),
        Table(["Class", "Lots at the AQL not accepted", "Process accepted 1 time in 10", "AOQL"], rows, "lrrr"),
    ]


def _instructions(plan: Plan) -> list[str]:
    what = "nonconformities" if plan.counts_nonconformities else "nonconforming springs"
    draw = f"Inspect all {plan.n} springs." if plan.whole_lot else f"Draw {count(plan.n, 'spring')} at random."
    lines = [
        f"{draw} Count the {what}.",
        f"Accept the lot at {plan.ac} or fewer (Ac); reject it at {plan.re} or more (Re).",
    ]
    for stage in plan.stages[1:]:
        lines.append(
            f"In between, draw {stage.n} more and count over both samples: accept at {stage.ac} or fewer, "
            f"reject at {stage.re} or more."
        )
    return lines


def plan_sheet(
    plan: Plan | VariablesPlan, lot_size: int, notes: Sequence[str], drawn: Sequence[Sequence[int]], seed: int | None
) -> Document:
    blocks: list[Block]
    if isinstance(plan, Plan):
        source = STANDARD if plan.from_the_standard else ""
        stages = [[str(i), str(s.n), str(s.ac), str(s.re)] for i, s in enumerate(plan.stages, 1)]
        blocks = [Table(["Sample", "n", "Ac", "Re"], stages, "lrrr"), *map(Paragraph, _instructions(plan))]
    else:
        source = ""
        blocks = [
            Table(["n", "k", "M (%)"], [[str(min(plan.n, lot_size)), f"{plan.k:g}", f"{plan.M:g}"]], "rrr"),
            Paragraph(
                f"Draw {min(plan.n, lot_size)} springs at random, and take the mean and standard deviation of "
                "their readings."
            ),
            Paragraph("Accept the lot if the percent estimated to lie outside the limits is at most M."),
            Paragraph("With one limit that is the same as: the mean lies at least k standard deviations inside it."),
        ]
    for number, sample in enumerate(drawn, 1):
        blocks += [Heading(f"Springs to pull for sample {number} (seed {seed})"), Paragraph(" ".join(map(str, sample)))]
    if _takes_every_spring(plan, lot_size):
        blocks += [Heading("What the plan risks"), Paragraph(_NO_RISK)]
    elif found := risk_of(plan, lot_size):
        points = oc_points(plan, found)
        shown = points[:: len(points) // 8 or 1]
        models = [model for model in points[0] if model != "p"]
        counted = isinstance(plan, Plan) and model_of(plan) == "poisson"
        blocks += [
            Heading("What the plan risks"),
            Facts(
                [
                    (
                        "Producer's risk",
                        (
                            found.producers_risk is not None
                            and f"{percent(found.producers_risk)} of lots at the AQL are not accepted"
                        )
                        or None,
                    ),
                    (
                        "Consumer's risk",
                        f"one lot in ten is still accepted from a process with {percent(found.limiting_quality)}",
                    ),
                    ("AOQL", f"{percent(found.aoql)} at worst goes out, if lots that are not accepted are sorted"),
                ]
            ),
            Table(
                ["Nonconformities" if counted else "Nonconforming", *(f"Accepted ({model})" for model in models)],
                [[percent(point["p"]), *(f"{100 * point[model]:.1f} %" for model in models)] for point in shown],
                "r" * (len(models) + 1),
            ),
        ]
    if notes:
        blocks += [Heading("Notes"), Bullets(notes)]
    return Document(
        f"Lot of {lot_size}", blocks, ", ".join(filter(None, (source, plan.describe(), f"{plan.severity} inspection")))
    )
