"""The table of how each sample fared under its plan."""

from collections import defaultdict

from reports import Block, Cell, Heading, Table
from sampling.attributes import STANDARD
from springqc.base.errors import some
from springqc.inspection.result import Inspection, Sample
from springqc.inspection.verdict_line import VERDICTS

#: A row of the plans names so many characteristics. The table of results has each.
_MOST_IN_A_ROW = 3


def verdict_cell(verdict: str) -> Cell:
    return Cell(*VERDICTS[verdict])


def _only_removes(result: Inspection, class_: str) -> bool:
    """Tell whether every spring of a class is tested with no ceiling, so that its Ac and Re say nothing."""
    plan = result.scheme.classes.get(class_)
    return plan is not None and plan.kind == "all" and plan.ac > 0 and class_ not in result.scheme.ceilings


def plan_table(result: Inspection) -> list[Block]:
    """Show how each sample fared. Characteristics that are judged alone share a row if they fared alike."""

    def row(name: str, sample: Sample) -> list[str | Cell]:
        plan = sample.plan
        if (variables := result.scheme.variables.get(name)) and sample.ac is None:
            constants = {"k": variables.k, "M": variables.M, "f": variables.f, "σ": variables.sigma}
            plan += "".join(f", {symbol} {value:g}" for symbol, value in constants.items() if value is not None)
            plan += f" {result.characteristics[name].unit}".rstrip() * bool(variables.sigma)
        elif sample.stages_used > 1:
            plan += ", both samples"
        numbers = (sample.n, sample.ac, sample.re, sample.inspected, sample.nonconforming)
        if _only_removes(result, name):
            numbers = (sample.n, None, None, sample.inspected, sample.nonconforming)
        return [
            name,
            plan,
            sample.severity or "–",
            *("–" if x is None else str(x) for x in numbers),
            verdict_cell(sample.verdict),
        ]

    alike: dict[tuple[str | Cell, ...], list[str]] = defaultdict(list)
    for name, sample in result.alone.items():
        alike[tuple(row(name, sample)[1:])].append(name)
    rows = [row(name, sample) for name, sample in result.classes.items()]
    rows += [[some(names, _MOST_IN_A_ROW), *cells] for cells, names in alike.items()]
    tabulated = any(plan.from_the_standard for plan in result.scheme.classes.values())
    return [
        Heading(f"Sampling to {STANDARD}" if tabulated else "Sampling"),
        Table(["Class", "Plan", "Severity", "n", "Ac", "Re", "Measured", "Out", "Verdict"], rows, "lllrrrrrl"),
    ]
