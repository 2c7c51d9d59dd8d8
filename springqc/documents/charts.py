"""Charts of a lot's readings."""

from dataclasses import replace

import numpy as np

from reports import Chart, Line, Series
from springqc.documents.reading_tables import flags
from springqc.documents.wording import named
from springqc.inspection.result import Inspection, Measured
from springqc.measurements.readings import Flags, Floats
from springqc.tolerances.working_range import range_of

#: Beyond this many, a chart shows evenly spaced readings, and the highest and lowest.
MOST_POINTS = 400
#: A chart, Pp or Ppk of fewer readings says nothing that the readings themselves do not.
FEWEST_FOR_A_SHAPE = 8


def of_a_lot(judged: Inspection) -> list[Chart]:
    """Chart each characteristic that has enough readings, and then the curves."""
    result = judged.as_drawn()
    out = flags(result, result.nonconforming)
    found = []
    for x in result.characteristics.values():
        if x.mean is not None and not x.attribute and x.count >= FEWEST_FOR_A_SHAPE:
            found += [readings_chart(result, x, out[x.name]), histogram(result, x)]
    return [*found, *curve_charts(judged)]


def _title(x: Measured) -> str:
    return named(x) + (f" ({x.unit})" if x.unit else "")


def _limit_lines(x: Measured, vertical: bool = False) -> list[Line]:
    lines = [Line(bound, x.show(bound), vertical=vertical) for bound in (x.lower, x.upper) if bound is not None]
    return lines + ([] if x.nominal is None else [Line(x.nominal, limit=False, vertical=vertical)])


def readings_chart(result: Inspection, x: Measured, out: Flags) -> Chart:
    values = result.readings.column(x.name)

    def series(flags: Flags) -> tuple[list[float], list[float]]:
        rows = np.flatnonzero(flags)
        if len(rows) > MOST_POINTS:
            rows = np.append(
                rows[:: len(rows) // MOST_POINTS + 1], rows[[values[rows].argmin(), values[rows].argmax()]]
            )
        return (rows + 1.0).tolist(), values[rows].tolist()

    thinned = ", thinned out" * (x.count > MOST_POINTS)
    points = [Series(*series(~np.isnan(values) & ~out)), Series(*series(out), "crosses", "nonconforming")]
    return Chart(_title(x), f"spring, in order{thinned}", points, _limit_lines(x), whole_x=True)


def _on_the_limits(edges: Floats, limits: list[float]) -> Floats:
    """Bars of one width, of which none straddles a limit."""
    inside = [limit for limit in limits if edges[0] < limit < edges[-1]]
    if not inside:
        return edges
    width, span = edges[1] - edges[0], inside[-1] - inside[0]
    if span and span < width / 3:
        return np.unique([*edges, *inside])
    width = span / max(1, round(span / width)) if span else width
    steps = np.arange(np.floor((edges[0] - inside[0]) / width), np.ceil((edges[-1] - inside[0]) / width) + 1)
    return np.asarray(inside[0] + width * steps)


def histogram(result: Inspection, x: Measured) -> Chart:
    values = result.readings.column(x.name)
    values = values[~np.isnan(values)]
    margin = 0 if np.ptp(values) > 1e-9 * abs(values[0]) else 10.0**-x.decimals / 2
    edges = np.linspace(values.min() - margin, values.max() + margin, min(20, int(np.sqrt(len(values))) + 1) + 1)
    # A reading on a limit conforms, so the edge lies just outside it.
    bounds = [bound + side * x.step / 2 for bound, side in ((x.lower, -1), (x.upper, 1)) if bound is not None]
    counts, edges = np.histogram(values, _on_the_limits(edges, bounds))
    return Chart(
        f"{x.name}: number of springs",
        x.unit,
        [Series(edges.tolist(), counts.tolist(), "bars")],
        _limit_lines(x, vertical=True),
    )


def curve_charts(result: Inspection) -> list[Chart]:
    """The measured curves over the nominal line if there is one, with the band and a mark for each tolerance."""
    v = result.nominal
    working = range_of(v, result.characteristics)
    length, force = result.drawn_units.of("length"), result.drawn_units.of("force")
    title = f"Force ({force.symbol}) while loading"
    band = None
    if working.band:
        title += "; 0.3 to 0.7 Fn shaded" if v else "; the band of the rate shaded"
        band = force.from_ours(working.band[0]), force.from_ours(working.band[1])
    charts = []
    for by_length in (True, False):
        if not (traces := [trace for trace in result.readings.traces if trace.by_length == by_length and trace.x]):
            continue
        series = [Series(trace.x, trace.force, "thin", "measured") for trace in traces[:MOST_POINTS]]
        if v:
            series.append(Series([v.L0, v.L0 - v.sn] if by_length else [0, v.sn], [0, v.Fn], "dashed", "nominal"))
        series += filter(None, (_mark(x, by_length, working.free_length) for x in result.characteristics.values()))
        series = [replace(s, x=[*map(length.from_ours, s.x)], y=[*map(force.from_ours, s.y)]) for s in series]
        axis = "length" if by_length else "deflection"
        charts.append(Chart(title, f"{axis} ({length.symbol})", series, band=band))
    return charts


def _mark(x: Measured, by_length: bool, free_length: float | None) -> Series | None:
    """Draw a tolerance at its test point. Only the free length can turn a length into a deflection, or back."""
    if x.point is None or x.lower is None or x.upper is None:
        return None
    if x.point.by == "force":
        travel = [x.lower, x.upper]
        forces = [x.point.value, x.point.value]
    else:
        travel = [x.point.value, x.point.value]
        forces = [x.lower, x.upper]
    if by_length == (x.point.by == "deflection"):
        if free_length is None:
            return None
        travel = [free_length - each for each in travel]
    return Series(travel, forces, "limit", "tolerance")
