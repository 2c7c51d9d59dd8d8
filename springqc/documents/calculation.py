"""The calculation sheet."""

from reports import Banner, Block, Bullets, Cell, Chart, Charts, Document, Facts, Heading, Line, Series, Table, Tone
from springqc.base.errors import count
from springqc.base.messages import Message, sentences
from springqc.base.rounding import figure
from springqc.calculation.result import DIGITS, Calculation, Check, Fatigue, Status, Values
from springqc.documents.wording import footer
from springqc.spring.stability import buckling_deflection

_TONES: dict[Status, Tone] = {"pass": "good", "fail": "bad", "not-assessed": "open"}


def shown(value: float | None, unit: str = "") -> str:
    return "" if value is None else f"{figure(value, DIGITS)} {unit}".strip()


def calculation_sheet(result: Calculation) -> Document:
    facts = [
        ("Part", result.part),
        ("Description", result.description),
        ("Material", result.material),
        ("Spring", result.spring),
        ("Service", result.service),
        ("Method", result.method),
    ]
    blocks: list[Block] = [
        _banner(result),
        Facts(facts),
        Heading("Checks"),
        Table(["Check", "Result", "Value", "Limit", "Clause"], [_row(x) for x in result.checks], "llrll"),
        Bullets([_titled(x, x.detail) for x in result.checks], small=True),
        Heading("At each length"),
        *_loads(result),
        Heading("Values"),
        Facts(_values(result)),
        Charts([chart for chart in (_force(result), _buckling(result), _goodman(result.fatigue)) if chart]),
    ]
    if result.notes:
        blocks += [Heading("Notes"), Bullets(result.notes, small=True)]
    return Document("Calculation sheet", blocks, result.part, footer(f"Calculation sheet {result.part}"))


def _row(x: Check) -> list[str | Cell]:
    status = Cell(x.status.replace("-", " "), _TONES[x.status])
    return [x.title, status, shown(x.value, x.unit), x.describe_limit(), x.clause]


def _titled(x: Check, detail: Message) -> Message:
    return Message("calc.check", "{check}: {detail}", check=x.title, detail=detail)


def _why(x: Check) -> Message:
    if x.limit is None:
        return _titled(x, x.detail)
    figures = Message(
        "calc.misses-limit", "{value}, where {limit} is needed.", value=shown(x.value, x.unit), limit=x.describe_limit()
    )
    return _titled(x, sentences(figures, x.detail))


def _banner(result: Calculation) -> Banner:
    failed, passed, open_ = (result.with_status(status) for status in ("fail", "pass", "not-assessed"))
    lines = [_why(x) for x in failed]
    lines.append(
        Message(
            "calc.tally",
            "{passed} passed, {not_assessed} not assessed.",
            passed=count(len(passed), "check"),
            not_assessed=len(open_),
        )
    )
    if failed:
        return Banner(f"FAILS {count(len(failed), 'check').upper()}", "bad", lines)
    if not result.strength_assessed:
        lines.append(Message("calc.strength-open", "But its strength in this service is not fully assessed."))
        return Banner("NO CHECK FAILS", "open", lines)
    return Banner("NO CHECK FAILS", "open" if open_ else "good", lines)


def _loads(result: Calculation) -> list[Table]:
    header = ["At", "Length", "s (mm)", "F (N)", "τ (MPa)", "τk (MPa)", "Work (J)", "RQ (N/mm)"]
    rows = [[x.name, *map(shown, (x.length, x.s, x.F, x.tau, x.tau_k, x.W / 1000, x.RQ))] for x in result.loads]
    width = len(header) - (result.kind == "extension")
    tables = [Table(header[:width], [row[:width] for row in rows], "l" + "r" * (width - 1))]
    if sideways := [
        [x.name, *map(shown, (x.eta, t.sQ, t.tau_max, t.tau_k_max, t.lift_off))]
        for x in result.loads
        if (t := x.transverse)
    ]:
        header = ["Pushed sideways", "η", "sQ (mm)", "τmax (MPa)", "τk,max (MPa)", "Lifts off at (N)"]
        tables.append(Table(header, sideways, "lrrrrr"))
    return tables


def _values(result: Calculation) -> list[tuple[str, object]]:
    v = result.values
    warm = v.G_t != v.G
    buckles = f"at sK {shown(v.sK, 'mm')}" if v.sK else "never"
    return [
        ("Index w", shown(v.w)),
        ("Stress factor k", figure(v.k, 5)),
        ("G", shown(v.G, "MPa") + (f"; {shown(v.G_t)} at temperature" if warm else "")),
        ("Rate R", shown(v.R, "N/mm") + (f"; {shown(v.R_t)} at temperature" if warm else "")),
        ("Initial tension", shown(v.initial_tension, "N")),
        ("Mass", shown(v.mass, "kg")),
        ("Pitch", shown(v.pitch, "mm")),
        ("ΔDe at solid", shown(v.dDe, "mm")),
        ("Smallest sleeve", shown(v.sleeve, "mm")),
        ("Largest mandrel", shown(v.mandrel, "mm")),
        ("Buckles", v.seating and v.E and f"{buckles}, at ν = {v.seating:g}"),
        ("Impact stress", shown(v.tau_impact, "MPa")),
        ("Natural frequency", shown(v.fe, "Hz")),
        ("Surge modes", v.fe and f"{', '.join(map(shown, v.surge))} Hz"),
        ("One end free", v.fe and f"{', '.join(map(shown, v.surge_one_end_free))} Hz"),
    ]


def _force(result: Calculation) -> Chart | None:
    v, last = result.values, result.loads[-1]
    working = [x for x in result.loads if x.working]
    start = v.initial_tension or 0
    series = [
        Series([v.L0, last.length], [start, start + v.R * last.s], "line", "at 20 °C"),
        Series([x.length for x in working], [x.F for x in working], "dots", "working"),
    ]
    lines = [Line(length, name, name == "Lc", vertical=True) for name, length in (("Ln", v.Ln), ("Lc", v.Lc)) if length]
    return Chart("Force (N)", "length (mm)", series, lines) if last.s else None


def _buckling_line(v: Values, E: float, reach: float) -> tuple[list[float], list[float]]:
    """sK/L0 over ν L0/D, from where buckling sets in."""
    steps = [2 + (reach - 2) * (i / 150) ** 2 for i in range(151)]
    found = [(x, sK / x) for x in steps if (sK := buckling_deflection(x, 1, v.G, E))]
    return [x for x, _ in found], [y for _, y in found]


def _buckling(result: Calculation) -> Chart | None:
    v = result.values
    if not (v.E and v.seating and v.sn):
        return None
    slenderness = v.seating * v.L0 / v.D
    s = max((x.s for x in result.loads if x.working), default=v.sn)
    series = [
        Series(*_buckling_line(v, v.E, max(8, 1.2 * slenderness)), "limit", "buckles beyond"),
        Series([slenderness] * 2, [0, s / v.L0], "line", "this spring"),
        Series([slenderness], [s / v.L0]),
    ]
    return Chart("Buckling: deflection s / L0", "ν L0 / D", series)


def _goodman(cycle: Fatigue | None) -> Chart | None:
    if cycle is None or (line := cycle.line) is None:
        return None
    series = [
        Series([0, line.knee, line.ceiling], [line.start, line.ceiling, line.ceiling], "limit", "τkO"),
        Series([0, line.ceiling], [0, line.ceiling], "dashed", "τkU"),
        Series([cycle.lower] * 2, [cycle.lower, cycle.upper], "line", "the stroke"),
        Series([cycle.lower], [cycle.upper]),
    ]
    return Chart(f"Goodman diagram (MPa): EN 13906-1 Figure {cycle.figure}, approximate", "τkU (MPa)", series)
