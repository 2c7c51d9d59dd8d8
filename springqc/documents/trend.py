"""The trend sheet: control charts over a part's lots."""

from reports import Banner, Block, Bullets, Chart, Charts, Document, Heading, Paragraph, Series, Table
from springqc.base.messages import Message
from springqc.documents.wording import footer
from springqc.records.trend import Course, Point, Trend
from springqc.statistics.control import MEAN_BEYOND, SPREAD_BEYOND, Band

_NOT_THE_TOLERANCE = Message(
    "trend.control-limits", "Control limits lie 3σ from the centre and come from the data; they are not the tolerance."
)
_NO_VERDICT = Message(
    "trend.no-verdict", "A signal says that the process has changed, and not whether a spring is within its tolerance."
)
#: To an inspector, "its limits" alone are those of the drawing.
_IN_WORDS = {
    MEAN_BEYOND: "mean unusual for this process (beyond its control limits)",
    SPREAD_BEYOND: "spread unusual for this process (beyond its control limits)",
}


def trend_sheet(trend: Trend) -> Document:
    courses = trend.characteristics.items()
    rows = [
        [
            name,
            str(len(c.lots)),
            f"{c.mean:z.{c.decimals + 1}f}",
            f"{c.sigma:.{c.decimals + 1}f}",
            str((c.capability and c.capability.p) or "–"),
            str(c.capability.pk) if c.capability else "–",
        ]
        for name, c in courses
    ]
    signals = [
        f"{name}, lot {point.lot}: {'; '.join(_IN_WORDS.get(signal, signal) for signal in point.signals)}."
        for name, c in courses
        for point in c.lots
        if point.signals
    ]
    blocks: list[Block] = [
        Banner(
            "DRIFTING",
            "open",
            [
                Message("trend.drifting", "The latest lot gives a signal on {names}.", names=tuple(trend.drifting)),
                _NO_VERDICT,
            ],
        )
        if trend.drifting
        else Banner("NO SIGNAL IN THE LATEST LOT", "good")
        if rows
        else Banner("TOO FEW LOTS", "open"),
        Table(
            ["Characteristic", "Lots", "Mean", "σ within lots", "Cp (95 % interval)", "Cpk (95 % interval)"],
            rows,
            "lrrrrr",
        ),
        Charts([chart for name, course in courses for chart in _charts(name, course, trend.spread)]),
        *([Paragraph(f"The lots, in order: {_numbered(trend)}.", small=True)] if rows else ()),
        *([Heading("Signals"), Bullets(signals)] if signals else ()),
        Heading("Notes"),
        Bullets(
            [*trend.notes, _NOT_THE_TOLERANCE],
            small=True,
        ),
    ]
    subtitle = " · ".join(filter(None, (trend.part, trend.supplier)))
    return Document("Trend", blocks, subtitle, footer(f"Trend {subtitle}"))


def lots_in_order(trend: Trend) -> list[str]:
    longest = max(trend.characteristics.values(), key=lambda course: len(course.lots), default=None)
    return [point.lot for point in longest.lots] if longest else []


def _numbered(trend: Trend) -> str:
    return "; ".join(f"{number}: {lot}" for number, lot in enumerate(lots_in_order(trend), 1))


def _charts(name: str, course: Course, spread: str) -> list[Chart]:
    # A lot of one spring has a mean, but no spread.
    several = [point for point in course.lots if point.n > 1]

    def chart(what: str, points: list[Point], values: list[float], bands: list[Band], signalled: list[bool]) -> Chart:
        x = [float(number) for number, point in enumerate(course.lots, 1) if any(point is own for own in points)]
        names = [point.lot for point in course.lots]
        marked = [i for i, signals in enumerate(signalled) if signals]
        steps = [at + side for at in x for side in (-0.5, 0.5)]
        lower, centre, upper = ([band[i] for band in bands for _ in range(2)] for i in range(3))
        series = [
            Series(steps, lower, "limit", "control limit"),
            Series(steps, upper, "limit"),
            Series(steps, centre, "dashed"),
            Series(x, values, "thin"),
            Series(x, values),
            Series([x[i] for i in marked], [values[i] for i in marked], "crosses", "signal"),
        ]
        return Chart(
            f"{name}: {what}" + f" ({course.unit})" * bool(course.unit), "lot", series, whole_x=True, x_names=names
        )

    return [
        chart(
            "mean",
            course.lots,
            [p.mean for p in course.lots],
            [p.mean_limits for p in course.lots],
            [p.mean_signals for p in course.lots],
        ),
        chart(
            spread,
            several,
            [p.spread for p in several],
            [p.spread_limits for p in several],
            [p.spread_signals for p in several],
        ),
    ]
