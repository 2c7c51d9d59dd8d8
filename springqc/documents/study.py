"""A gauge study's report."""

from collections.abc import Sequence

import numpy as np

from reports import Banner, Block, Bullets, Chart, Charts, Document, Facts, Heading, Line, Series, Table, Tone
from springqc.base.errors import count
from springqc.base.rounding import figure
from springqc.documents.wording import footer
from springqc.measurements.readings import Floats
from springqc.statistics import gauges
from springqc.studies.study import GaugeStudy, Study, TypeOneStudy

_SAID: dict[str, tuple[str, Tone]] = {
    "fit": ("FIT FOR USE", "good"),
    "marginal": ("MARGINAL", "open"),
    "unfit": ("NOT FIT FOR USE", "bad"),
}
_SHORT = {"Repeatability": "Repeat.", "Reproducibility": "Reprod.", "Gauge R&R": "R&R"}


def study_sheet(study: Study, about: Sequence[tuple[str, object]] = ()) -> Document:
    """`about` says of which instrument it is, and by whom."""
    title, blocks = (
        ("Gauge R&R study", _crossed(study)) if isinstance(study, GaugeStudy) else ("Type-1 study", _type_one(study))
    )
    notes: list[Block] = [Heading("Notes"), Bullets(study.notes)] if study.notes else []
    banner = Banner(*_SAID[study.fitness], [study.conclusion])
    return Document(title, [banner, Facts(about), *blocks, *notes], footer=footer(title))


def _crossed(study: GaugeStudy) -> list[Block]:
    x = np.array(study.values)
    operators, parts, trials = x.shape
    spreads = {"Repeatability": study.repeatability}
    if operators > 1:
        spreads |= {"Reproducibility": study.reproducibility, "Gauge R&R": study.grr}
    spreads["Parts"] = study.part
    rows = [
        [
            name,
            figure(s, 4),
            f"{100 * s / study.total:.1f}",
            f"{600 * s / study.tolerance:.1f}" if study.tolerance else "–",
        ]
        for name, s in (spreads | {"Total": study.total}).items()
    ]
    facts = [
        ("Method", "Analysis of variance" if study.method == "anova" else "Averages and ranges"),
        ("Size", f"{count(operators, 'operator')}, {parts} parts, {trials} trials"),
        ("Tolerance", study.tolerance and figure(study.tolerance)),
        ("Smallest step", study.resolution and figure(study.resolution)),
        ("Categories (ndc)", study.ndc),
    ]
    charts = [_shares(spreads, study.total), *_control_charts(study, x), _by("part", study.parts, x.transpose(1, 0, 2))]
    if operators > 1:
        charts += [_by("operator", study.operators, x), _interaction(study, x)]
    blocks: list[Block] = [
        Facts(facts),
        Table(["Source", "σ", "% of the study", "% of the tolerance (6 σ)"], rows, "lrrr"),
        Charts(charts),
    ]
    if study.method == "anova":
        sources = [source for source in gauges.sums_of_squares(x) if source.df]
        table = [[s.name.capitalize(), str(s.df), figure(s.ss, 5), figure(s.ss / s.df, 5)] for s in sources]
        blocks.append(Table(["Source", "Degrees of freedom", "Sum of squares", "Mean square"], table, "lrrr"))
    return blocks


def _shares(spreads: dict[str, float], total: float) -> Chart:
    edges = [i + 0.5 for i in range(len(spreads) + 1)]
    bars = Series(edges, [100 * s / total for s in spreads.values()], "bars")
    names = [_SHORT.get(name, name) for name in spreads]
    return Chart("Share of the study's variation (%)", "", [bars], whole_x=True, x_names=names)


def _control_charts(study: GaugeStudy, x: Floats) -> list[Chart]:
    """Ranges beyond their limit show an operator who does not repeat. Means should lie beyond theirs."""
    (_, parts, trials), ranges, means = x.shape, np.ptp(x, axis=2), x.mean(axis=2)
    (d2, d3), mean_range = gauges.range_constants(trials), float(ranges.mean())

    by = "part"
    label = "part"
    if len(study.operators) > 1:
        by = "operator"
        label = f"the parts, for operator {', then '.join(study.operators)}"[:70]

    def chart(title: str, values: Floats, centre: float, width: float, lowest: float) -> Chart:
        series = [
            Series([i * parts + j + 1.0 for j in range(parts)], own.tolist(), style)
            for i, own in enumerate(values)
            for style in ("thin", "dots")
        ]
        limits = [Line(at, figure(at, 4)) for at in (centre - width, centre + width) if at > lowest]
        names = [name for _ in study.operators for name in study.parts]
        return Chart(title, label, series, [*limits, Line(centre, limit=False)], whole_x=True, x_names=names)

    return [
        chart(f"Ranges, by {by}", ranges, mean_range, 3 * d3 / d2 * mean_range, 0),
        chart(f"Means, by {by}", means, float(means.mean()), 3 * mean_range / d2 / trials**0.5, -np.inf),
    ]


def _by(what: str, names: list[str], x: Floats) -> Chart:
    places = [i + 1.0 for i in range(len(names))]
    every = Series(np.repeat(places, x[0].size).tolist(), x.ravel().tolist())
    means = Series(places, x.mean(axis=(1, 2)).tolist(), "line", "mean")
    return Chart(f"Readings, by {what}", what, [every, means], whole_x=True, x_names=names)


def _interaction(study: GaugeStudy, x: Floats) -> Chart:
    places = [i + 1.0 for i in range(len(study.parts))]
    series = [
        Series(places, own.tolist(), ("line", "dashed", "limit", "thin")[min(i, 3)], name[:10] if i < 3 else "")
        for i, (name, own) in enumerate(zip(study.operators, x.mean(axis=2), strict=True))
    ]
    return Chart("Each operator's mean of each part", "part", series, whole_x=True, x_names=study.parts)


def _type_one(study: TypeOneStudy) -> list[Block]:
    figures = {"Reference": study.reference, "Tolerance": study.tolerance, "Mean": study.mean}
    facts = [
        *((name, figure(value, 7)) for name, value in figures.items()),
        ("Readings", len(study.values)), ("Bias", figure(study.bias, 3)), ("s", figure(study.s, 3)),
        ("Cg", f"{study.Cg:.2f}"), ("Cgk", f"{study.Cgk:.2f}"),
        ("Smallest step", study.resolution and figure(study.resolution)),
    ]  # fmt: skip
    places = [i + 1.0 for i in range(len(study.values))]
    bounds = [study.reference + side * 0.1 * study.tolerance for side in (-1, 1)]
    counts, edges = np.histogram(study.values, int(len(places) ** 0.5) + 1)

    def lines(vertical: bool) -> list[Line]:
        return [*(Line(x, figure(x, 6), True, vertical) for x in bounds), Line(study.reference, "", False, vertical)]

    run = [Series(places, study.values, "thin"), Series(places, study.values)]
    charts = [
        Chart("Readings against the reference ± a tenth of the tolerance", "in order", run, lines(False), whole_x=True),
        Chart("Number of readings", "value", [Series(edges.tolist(), counts.tolist(), "bars")], lines(True)),
    ]
    return [Facts(facts), Charts(charts)]
