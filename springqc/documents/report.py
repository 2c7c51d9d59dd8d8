"""The lot acceptance report, and its short form for the terminal."""

from datetime import UTC, datetime

import numpy as np

from reports import (
    Attachment,
    Block,
    Cell,
    Chart,
    Charts,
    Document,
    Facts,
    Heading,
    PageBreak,
    Paragraph,
    Signatures,
    Table,
)
from sampling import Plan, VariablesPlan
from springqc.base.arrays import places
from springqc.base.files import PathLike, write_whole
from springqc.base.messages import Message
from springqc.documents import charts, groups, nonconforming, questions, results, withdrawn
from springqc.documents.plans import oc_chart, percent, risk_of
from springqc.documents.wording import decision_rule, drawing_facts, footer, local_time, named
from springqc.inspection.result import Finding, Inspection
from springqc.measurements.readings import Flags
from springqc.measurements.writing import heading, reading_rows, to_csv
from springqc.statistics.capability import capability, speaks_against_normal

#: A report on more springs than this attaches their readings, and does not print them.
MOST_ROWS = 1250
_COLUMNS_A_TABLE = 9
_SMALL_SAMPLE = 30
#: A histogram, Pp or Ppk of fewer readings says nothing.
_FEWEST_FOR_A_SHAPE = 8
_MOST_ON_A_SCREEN = 40
_BY_COMMAND = Message(
    "report.all-by-command",
    "For a recorded lot, export with --nonconforming writes them all to a file. --json and --pdf have them too.",
)
_ATTACHED = Message("report.all-attached", "All are listed in {file}, attached to this PDF.", file=nonconforming.FILE)


def _of_the_lot(result: Inspection) -> list[tuple[str, object]]:
    return [*results.lot_facts(result), *results.origin_facts(result), *results.form_facts(result)]


def summary(judged: Inspection) -> Document:
    """The verdict first, then why, then which springs to remove."""
    result = judged.as_drawn()
    blocks = [
        results.banner(result),
        *questions.open_questions(result.doubts),
        *results.removal(result, _MOST_ON_A_SCREEN, _BY_COMMAND),
        *questions.answered_briefly(result.doubts),
        *results.corrections(judged),
        *withdrawn.table(result),
        Heading(result.title),
        Facts([*_of_the_lot(result), ("Tolerances", result.standard)]),
        *results.plan_table(result),
        *results.results_table(result),
        *groups.matched_sets(result),
        *results.notes([*results.sources(result), *result.notes, decision_rule(result)]),
    ]
    return Document("", blocks)


def charts_of(judged: Inspection) -> list[Chart]:
    result, found = judged.as_drawn(), []
    out = flags(result, result.nonconforming)
    for x in (x for x in result.characteristics.values() if x.mean is not None and not x.attribute):
        found.append(charts.readings_chart(result, x, out[x.name]))
        found += [charts.histogram(result, x)] if x.count >= _FEWEST_FOR_A_SHAPE else []
    return [*found, *charts.curve_charts(judged)]


def report(judged: Inspection) -> Document:
    result = judged.as_drawn()
    pictures = charts_of(judged)
    pages: list[Block] = [PageBreak(), Heading("Readings against the limits"), Charts(pictures)] if pictures else []
    dated = [] if result.record else [("Checked on", local_time(datetime.now(UTC)))]
    hashes = [f"{name}: SHA-256 {sha256}" for name, sha256 in (result.record.files[:10] if result.record else ())]
    formulas = [f"{x.name} ({x.source}): {x.formula}" for x in result.characteristics.values()]
    blocks: list[Block] = [
        results.banner(result),
        Facts([*drawing_facts(result), *_of_the_lot(result), *dated]),
        *questions.open_questions(result.doubts, options=False),
        *results.plan_table(result),
        *results.results_table(result),
        Paragraph(decision_rule(result), small=True),
        *questions.answered(result.doubts),
        *results.corrections(judged),
        *withdrawn.table(result),
        Signatures(["Inspector: name, signature, date", "Quality manager: name, signature, date"]),
        *results.removal(result, nonconforming.MOST_LISTED, _ATTACHED),
        *groups.matched_sets(result),
        *pages,
        *performance(result),
        *risks(result),
        *readings_tables(result),
        *results.notes([*result.notes, *results.sources(result), *hashes, *formulas]),
    ]
    subtitle = result.title + (f" · lot {result.lot}" if result.lot else "")
    attached = attachments(judged) if result.springs > MOST_ROWS else []
    if len(result.remove) > nonconforming.MOST_LISTED:
        attached.append(nonconforming.attachment(judged))
    return Document(
        "Lot acceptance report", blocks, subtitle, footer(f"Lot acceptance report {subtitle}", result.version),
        attachments=attached,
    )  # fmt: skip


def write_report(result: Inspection, path: PathLike) -> None:
    """Write the lot acceptance report as a PDF, whole or not at all."""
    from springqc.languages.printing import in_english

    write_whole(path, in_english(report(result)))


def attachments(result: Inspection) -> list[Attachment]:
    return [
        Attachment("readings.csv", "text/csv", "Every reading", to_csv(reading_rows(result.readings, result.units))),
        Attachment("result.json", "application/json", "Limits, plans and verdict", result.model_dump_json().encode()),
    ]


def flags(result: Inspection, findings: list[Finding]) -> dict[str, Flags]:
    """The findings as a flag for each reading. Documents show what was judged, and judge nothing again."""
    marked = {name: np.zeros(result.springs, dtype=bool) for name in result.units}
    for row, item in zip(places([item["id"] for item in findings], result.readings.ids), findings, strict=True):
        marked[item["characteristic"]][row] = True
    return marked


def _without_idle_zeros(texts: list[str]) -> list[str]:
    """A column that was read to 0.1 is not printed to 0.001.

    >>> _without_idle_zeros(["8.600", "8.000", "–"])
    ['8.6', '8.0', '–']
    """
    while (numbers := [x for x in texts if "." in x]) and all(x.endswith("0") for x in numbers):
        texts = [x[:-1].removesuffix(".") if "." in x else x for x in texts]
    return texts


def readings_tables(result: Inspection) -> list[Block]:
    if result.springs > MOST_ROWS:
        return [
            Heading("Every reading"),
            Paragraph(f"The readings of all {result.springs} springs are attached to the PDF, as readings.csv."),
        ]
    out, near, units = flags(result, result.nonconforming), flags(result, result.marginal), result.units

    def column(name: str) -> list[Cell]:
        signs = [result.bounded.get(name, {}).get(spring, "") for spring in result.readings.ids.tolist()]
        texts = _without_idle_zeros(
            [results.shown(result, name, value) for value in result.readings.column(name).tolist()]
        )
        return [
            Cell("* " * bad + "~ " * close + sign + text, "bad" if bad else None)
            for text, bad, close, sign in zip(texts, out[name].tolist(), near[name].tolist(), signs, strict=True)
        ]

    marginal = " A tilde (~) marks one that is marginal." * bool(result.marginal)
    legend = f"A star (*) marks a reading that does not conform.{marginal} A dash means that it was not measured."
    blocks: list[Block] = [Heading("Every reading"), Paragraph(legend, small=True)]
    for first in range(0, len(units), _COLUMNS_A_TABLE):
        names = list(units)[first : first + _COLUMNS_A_TABLE]
        ids = [Cell(f"* {x}", "bad") if x in result.faults else x for x in result.readings.ids.tolist()]
        columns = {"Spring": ids} | groups.column(result)
        header = [*columns, *(heading(name, units[name] or "") for name in names)]
        rows = list(zip(*columns.values(), *map(column, names), strict=True))
        blocks.append(Table(header, rows, "l" * len(columns) + "r" * len(names)))
    return blocks


def performance(result: Inspection) -> list[Block]:
    rows = []
    for x in result.characteristics.values():
        enough = x.count >= _FEWEST_FOR_A_SHAPE
        if enough and x.mean is not None and x.sd and (found := capability(x.count, x.mean, x.sd, *x.tolerance_limits)):
            values = result.readings.column(x.name)
            cautions = ["small sample"] * (x.count < _SMALL_SAMPLE) + ["not normal"] * speaks_against_normal(
                values[~np.isnan(values)]
            )
            rows.append(
                [
                    named(x),
                    str(x.count),
                    f"{x.sd:.{x.decimals + 1}f}",
                    str(found.p or "–"),
                    str(found.pk),
                    ", ".join(cautions),
                ]
            )
    if not rows:
        return []
    return [
        Heading("Process performance"),
        Table(["Characteristic", "Count", "s", "Pp (95 % interval)", "Ppk (95 % interval)", "Caution"], rows, "lrrrrl"),
        Paragraph(
            (
                "Pp and Ppk play no part in the verdict. They assume a normal distribution, and are rough below "
                f"{_SMALL_SAMPLE} readings."
            ),
            small=True,
        ),
    ]


def risks(result: Inspection) -> list[Block]:
    plans: list[tuple[str, Plan | VariablesPlan]] = [*result.scheme.classes.items(), *result.scheme.variables.items()]
    found = [(name, plan, risk) for name, plan in plans if (risk := risk_of(plan, result.lot_size))]
    if not found:
        return []
    rows = [[name, *map(percent, (risk.producers_risk, risk.limiting_quality, risk.aoql))] for name, _, risk in found]
    return [
        Heading("What the plans risk"),
        Charts([oc_chart(*item) for item in found]),
        Table(["Class", "Lots at the AQL not accepted", "Quality accepted 1 time in 10", "AOQL"], rows, "lrrr"),
    ]
