"""The blocks that state an inspection's result, for the screen, the report and the certificate."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from reports import Banner, Block, Bullets, Cell, Heading, Paragraph, Table, Tone
from sampling import Plan
from sampling.attributes import STANDARD
from springqc.base.errors import count, some
from springqc.base.messages import Message, sentences
from springqc.base.rounding import figure
from springqc.documents import nonconforming
from springqc.documents.lab_results import tests_table
from springqc.documents.wording import how_many_conform, local_time, named
from springqc.inspection import ceilings
from springqc.inspection.judge import reasons_of
from springqc.inspection.lab_tests import reason_of
from springqc.inspection.result import Finding, Inspection, Measured, Sample
from springqc.inspection.scheme import Ceiling
from springqc.measurements.readings import OK

VERDICTS: dict[str, tuple[str, Tone]] = {
    "accept": ("accepted", "good"),
    "reject": ("rejected", "bad"),
    "incomplete": ("incomplete", "open"),
    "voided": ("voided", "open"),
}
#: The states that say more of a lot than any verdict does.
_OVERRULING: dict[str | None, tuple[str, Tone]] = {
    "held": ("LOT ON HOLD", "bad"),
    "conceded": ("LOT CONCEDED", "open"),
    "scrapped": ("LOT SCRAPPED", "bad"),
    "returned": ("LOT RETURNED", "bad"),
    "closed": ("PAST LOT, CLOSED", "open"),
}
#: The states in which a later submission has undone an acceptance.
_NO_LONGER_ACCEPTED: dict[str | None, str] = {"rejected": "LOT REJECTED", "open": "LOT NOT ACCEPTED"}
#: Enough of a long list to show what its entries look like.
_FIRST_FEW = 10
_REPLACED = Message("result.replaced", "This inspection was corrected or completed since, and no longer counts.")


def verdict_cell(verdict: str) -> Cell:
    return Cell(*VERDICTS[verdict])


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


def _failure(x: Measured) -> str:
    if not x.nonconforming:
        return named(x)
    return Message(
        "result.failed-on",
        "{name} on {failed} of {springs}",
        name=named(x),
        failed=x.nonconforming,
        springs=count(x.count, "spring"),
    )


def _ways_on(result: Inspection) -> Message:
    if ceilings.exceeded(result):
        return Message(
            "result.ways-on-above-ceiling",
            "No spring of the lot may be delivered yet. It can be reworked and re-examined, or scrapped; or, if the "
            "purchaser agrees to take the conforming springs, it can be sorted.",
        )
    return Message(
        "result.ways-on",
        "No spring of the lot may be delivered yet. It can be sorted, reworked and re-examined, or scrapped; "
        "or the customer can grant a concession.",
    )


def _explanation(result: Inspection, state: str | None) -> Iterator[Message]:
    """Say what failed and why, what is to be done, and what to beware of."""
    if of_springs := [name for name in result.failed if name not in result.failed_tests]:
        failures = some([_failure(result.characteristics[name]) for name in of_springs])
        yield Message("result.failed", "Failed: {characteristics}.", characteristics=failures)
    yield from result.reasons
    if result.remove and not (result.open_doubts and result.verdict != "reject"):
        yield Message(
            "result.remove",
            "Remove {springs}: {ids}.",
            springs=count(len(result.remove), "spring"),
            ids=some(result.remove, 12),
        )
    if result.failed_tests and state in (None, "rejected"):
        yield Message(
            "result.ways-on-after-a-test",
            "No spring of the lot may be delivered, and no sorting mends that. It can be scrapped, or the customer can "
            "grant a concession. If the result was a mistake, void it.",
        )
    elif result.failed and state in (None, "rejected"):
        yield _ways_on(result)
    if result.conforming_quantity is not None:
        yield Message(
            "result.all-inspected",
            "Every spring was inspected; {good} of {size} conform.",
            good=result.conforming_quantity,
            size=result.lot_size,
        )
    for item in result.instruments:
        if item.overdue:
            yield Message("result.overdue", "Calibration overdue: {instrument}.", instrument=item.id)
    for warning in result.warnings:
        yield Message("result.warning", "Warning: {warning}", warning=warning)


def banner(result: Inspection) -> Banner:
    word, tone = VERDICTS[result.verdict]
    state = result.record.state if result.record else None
    lines = list(_explanation(result, state))
    if result.record and result.record.voided:
        return Banner(f"VOIDED (was {word})", "open", [result.record.voided, *lines])
    if result.record and result.record.replaced_by:
        return Banner(f"REPLACED (was {word})", "open", [_REPLACED, *lines])
    if result.verdict == "accept" and state in _NO_LONGER_ACCEPTED:
        return Banner(f"{_NO_LONGER_ACCEPTED[state]} (this inspection: {word})", "bad", lines)
    if state in _OVERRULING:
        return Banner(f"{_OVERRULING[state][0]} (this inspection: {word})", _OVERRULING[state][1], lines)
    if result.verdict == "incomplete":
        return Banner("INSPECTION INCOMPLETE", tone, lines)
    # Beside a rejection by a sample, a count of good springs would read as an objection to it.
    if result.conforming_of_all is None or (result.verdict == "reject" and not ceilings.exceeded(result)):
        return Banner(f"LOT {word.upper()}", tone, lines)
    if result.verdict == "accept" and ceilings.are_many(len(result.remove), result.lot_size):
        tone = "open"
    return Banner(how_many_conform(f"LOT {word.upper()}", result.conforming_of_all, result.lot_size), tone, lines)


def lot_facts(result: Inspection) -> list[tuple[str, object]]:
    record = result.record
    return [
        ("Lot", result.lot),
        ("Lot size", result.lot_size),
        ("Supplier", result.supplier),
        ("Submission", record and record.submission),
        ("Sorted by", ", ".join(result.sorted_by)),
        ("Re-examined by", record.reexamined_by if record and not result.scheme.sorted else None),
        ("Inspected by", ", ".join(result.inspected_by)),
        ("Inspected on", result.inspected_on),
        ("Instruments", "; ".join(item.describe() for item in result.instruments)),
    ]


def origin_facts(result: Inspection) -> list[tuple[str, object]]:
    return [("Heat number", result.heat), ("Order", result.order), ("Customer", result.customer)]


def form_facts(result: Inspection) -> list[tuple[str, object]]:
    """Name each form by which the lot's files were read, and who confirmed it."""
    facts: list[tuple[str, object]] = []
    for form in result.forms:
        said = Message("result.form", '"{name}", confirmed by {by}', name=form.name, by=form.confirmed_by)
        if form.confirmed_on:
            said = Message("result.form-dated", "{form} on {day}", form=said, day=form.confirmed_on)
        facts.append(("Form", said))
    return facts


def corrections(result: Inspection, decisive: bool = False) -> list[Block]:
    """With `decisive`, only where one changed the verdict; then all, since each may have had its share in that."""

    def value(name: str, reading: float | str) -> str:
        unit = result.characteristics[name].drawn if name in result.characteristics else result.drawn_units.of("force")
        return reading if isinstance(reading, str) else f"{figure(unit.from_ours(reading), 12)} {unit.symbol}".strip()

    items = [
        f"{x.characteristic} of spring {x.spring} was recorded as {value(x.characteristic, x.old)}, and was "
        f"corrected to "
        f"{value(x.characteristic, x.new)} by {x.by} on {local_time(x.at)[:10]}: {x.reason}"
        for x in result.corrections
    ]
    wanted = any(x.decisive or not decisive for x in result.corrections)
    return [Heading("Corrections"), Bullets(items)] if wanted else []


def deviations(result: Inspection) -> list[Block]:
    """All that a concession has to cover."""
    samples = {**{f"Class {name}": x for name, x in result.classes.items()}, **result.alone}
    items = reasons_of(result.classes, result.alone, "reject")
    items += [
        Message("result.not-in-full", "{sample} was not inspected in full: {reason}", sample=name, reason=x.reason)
        for name, x in samples.items()
        if x.verdict == "incomplete"
    ]
    items += [reason_of(test) for test in result.tests if test.status != "pass"]
    return [Heading("Deviations"), Bullets(items), *_named_one_by_one(result, len(result.remove))]


def plan_table(result: Inspection) -> list[Block]:
    def row(name: str, sample: Sample) -> list[str | Cell]:
        plan = sample.plan
        if (variables := result.scheme.variables.get(name)) and sample.ac is None:
            constants = {"k": variables.k, "M": variables.M, "f": variables.f, "σ": variables.sigma}
            plan += "".join(f", {symbol} {value:g}" for symbol, value in constants.items() if value is not None)
            plan += f" {result.characteristics[name].unit}".rstrip() * bool(variables.sigma)
        elif sample.stages_used > 1:
            plan += ", both samples"
        numbers = (sample.n, sample.ac, sample.re, sample.inspected, sample.nonconforming)
        return [
            name,
            plan,
            sample.severity or "–",
            *("–" if x is None else str(x) for x in numbers),
            verdict_cell(sample.verdict),
        ]

    rows = [row(name, sample) for name, sample in (*result.classes.items(), *result.alone.items())]
    tabulated = any(plan.from_the_standard for plan in result.scheme.classes.values())
    return [
        Heading(f"Sampling to {STANDARD}" if tabulated else "Sampling"),
        Table(["Class", "Plan", "Severity", "n", "Ac", "Re", "Measured", "Out", "Verdict"], rows, "lllrrrrrl"),
    ]


def shown(result: Inspection, name: str, value: float | str | None) -> str:
    """A reading as it was judged."""
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return "–"
    limit = result.characteristics.get(name)
    if limit and limit.attribute:
        return "OK" if value == OK else "NOK"
    if limit is None or (result.rounding == "none" and float(limit.show(value)) != value):
        return figure(value, 12)
    return limit.show(value)


def _uncertainty(x: Measured) -> str:
    stated = f"{x.name} ±{figure(x.uncertainty or 0)} {x.unit}".strip()
    if x.uncertainty_percent is None:
        return stated
    return Message(
        "result.uncertainty-percent",
        "{stated} ({percent} % of the larger limit)",
        stated=stated,
        percent=figure(x.uncertainty_percent),
    )


def results_table(result: Inspection) -> list[Block]:
    """Like the other blocks here, of a result that is `as_drawn`."""

    def row(x: Measured) -> list[str | Cell]:
        limits = x.describe() + " †" * bool(x.solid_length)
        numbers = ["", limits, "", "", ""]
        if not x.attribute:
            numbers = [
                x.show(x.nominal),
                limits,
                shown(result, x.name, x.min),
                x.show(x.mean),
                shown(result, x.name, x.max),
            ]
        out = Cell(str(x.nonconforming), "bad" if x.nonconforming else None) if x.count else Cell("–")
        return [named(x), x.unit, x.class_, *numbers, Cell(str(x.count), None if x.count else "open"), out]

    header = ["Characteristic", "Unit", "Class", "Nominal", "Limits", "Min", "Mean", "Max", "Count", "Out"]
    listed = result.characteristics.values()
    blocks: list[Block] = [Heading("Results"), Table(header, [row(x) for x in listed], "lllrrrrrrr")]
    if any(x.solid_length for x in listed):
        blocks.append(
            Paragraph(
                "† For the nominal number of coils. Each spring's limit follows its own nt (IS 7906-5, 7.7).",
                small=True,
            )
        )
    if stated := [_uncertainty(x) for x in listed if x.uncertainty]:
        near = some([f"{item['characteristic']} of {item['id']}" for item in result.marginal[:12]], 12)
        more = f" and {len(result.marginal) - 12} more" * (len(result.marginal) > 12)
        marginal = (
            f"Marginal, that is within it of a tolerance limit: {near}{more}." if near else "No reading is marginal."
        )
        blocks.append(Paragraph(f"Measurement uncertainty: {', '.join(stated)}. {marginal}", small=True))
    return [*blocks, *tests_table(result.tests)]


def removal(result: Inspection, most: int, where_all_are: Message) -> list[Block]:
    """List the springs to remove. Of more than `most`, give the counts, the first few, and where all are listed."""
    if not result.remove or (result.open_doubts and result.verdict != "reject"):
        return []
    heading = Heading("Springs to remove")
    if len(result.remove) <= most:
        return [heading, *_named_one_by_one(result, most)]
    only_the_first = Message(
        "result.first-to-remove",
        "These are the first {shown} of the {number} springs to remove. {where}",
        shown=_FIRST_FEW,
        number=len(result.remove),
        where=where_all_are,
    )
    return [heading, nonconforming.counts(result), Paragraph(only_the_first), *_named_one_by_one(result, _FIRST_FEW)]


def _named_one_by_one(result: Inspection, most: int) -> list[Block]:
    if not result.remove:
        return []
    listed = set(result.remove[:most])
    coils = (
        dict(zip(result.readings.ids.tolist(), result.readings.values["nt"].tolist(), strict=True))
        if "nt" in result.readings.values and "Lc" in result.characteristics
        else {}
    )

    def why(finding: Finding) -> str:
        limit = result.characteristics[finding["characteristic"]]
        if limit.attribute:
            return f"{limit.name} not OK"
        nt = coils.get(finding["id"])
        own = limit.model_copy(update={"upper": limit.upper_for(nt)}) if nt is not None and nt == nt else limit
        return f"{limit.name} {shown(result, limit.name, finding['value'])} {limit.unit} (limit {own.describe()})"

    reasons: dict[str, list[str]] = {
        spring: [result.faults[spring]] if spring in result.faults else [] for spring in result.remove[:most]
    }
    for finding in result.nonconforming:
        if finding["id"] not in listed:
            break
        reasons[finding["id"]].append(why(finding))
    return [Table(["Spring", "Why"], [[name, "; ".join(found)] for name, found in reasons.items()], "ll")]


def sources(result: Inspection) -> list[Message]:
    """Say which column became what; files that were read alike are named together."""
    alike = defaultdict(list)
    for source in result.sources:
        alike[source.describe()].append(source.file)
    return [
        Message("result.read-from", "Read from {files}: {how}.", files=some(list(dict.fromkeys(files)), 3), how=how)
        for how, files in alike.items()
    ]


def notes(items: Sequence[str]) -> list[Block]:
    return [Heading("Notes"), Bullets(items, small=True)]
