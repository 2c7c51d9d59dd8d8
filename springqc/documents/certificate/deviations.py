"""All that a concession has to cover."""

from collections.abc import Iterator, Sequence

from reports import Block, Bullets, Heading, Paragraph, Table
from springqc.base.messages import Figure, Message
from springqc.base.rounding import figure
from springqc.documents.certificate.annex import SPRING, Annex, printed_reading
from springqc.documents.certificate.figures import Figures, decimals_of, own_limit
from springqc.documents.certificate.naming import briefly, names_of, reworded, with_symbol
from springqc.inspection.lab_tests import reason_of, title_of
from springqc.inspection.result import Inspection, Sample
from springqc.tolerances.limit import between

_TITLE = Message("paper.deviations", "Deviations")
#: The deviations of more springs than this go into an annex.
_MOST_IN_PLACE = 6


def in_full(result: Inspection, listed: Inspection, annex: Annex) -> list[Block]:
    """Say why the lot was not accepted, and list each spring of `listed` that deviates. Both are as drawn."""
    names = names_of(result)
    blocks: list[Block] = [Heading(_TITLE), Bullets([reworded(reason, names) for reason in _reasons(result)])]
    if not listed.remove:
        return blocks
    table = _spring_by_spring(listed)
    if len(listed.remove) <= _MOST_IN_PLACE:
        return [*blocks, table]
    number = annex.add(_TITLE, table)
    return [*blocks, Paragraph(Message("paper.deviations-in-annex", "Annex {no} lists each spring.", no=number))]


def by_name(result: Inspection, figures: Sequence[Figures]) -> list[Block]:
    """Name the requirements that a concession covers, for a declaration that may give no results."""
    limits = [*result.characteristics.values(), *(test.limit for test in result.tests)]
    named = [with_symbol(limit) for limit, row in zip(limits, figures, strict=True) if row.outcome != "conforms"]
    return [Heading(_TITLE), Bullets(list(dict.fromkeys(named)))] if named else []


def _reasons(result: Inspection) -> Iterator[Message]:
    """The records' reasons for an open verdict end in advice to the inspector, so those are worded anew."""
    # Judging is slow to import, and only a concession needs it.
    from springqc.inspection.judge import reasons_of

    counted = {name: x for name, x in result.alone.items() if x.assessment is None and name not in _ceilings(result)}
    yield from reasons_of(result.classes, counted, "reject")
    for name, sample in result.alone.items():
        if sample.verdict == "reject" and name not in counted:
            yield _by_variables(name, sample) if sample.assessment else sample.reason
    for name, sample in result.classes.items():
        if sample.verdict == "incomplete":
            yield _left_open(Message("paper.class", "Class {class_name}", class_name=name), sample)
    yield from (_left_open(name, x) for name, x in result.alone.items() if x.verdict == "incomplete")
    for test in result.tests:
        if test.status == "fail":
            yield reason_of(test)
        elif test.is_lacking:
            yield Message("paper.no-valid-result", "{test} has no valid result.", test=title_of(test))


def _ceilings(result: Inspection) -> set[str]:
    """Name the samples that stand for a ceiling which a sorting has exceeded."""
    return {name for name, x in result.alone.items() if x.characteristics != [name]}


def _by_variables(name: str, sample: Sample) -> Message:
    found = sample.assessment
    if found is None or found.accepted:
        return Message("verdict.of-characteristic", "{name}: {reason}", name=name, reason=sample.reason)
    indices = [(symbol, x) for symbol, x in (("Q_L", found.Q_L), ("Q_U", found.Q_U)) if x is not None]
    figures = [Message("joined.space", "{first} {second}", first=symbol, second=figure(x, 4)) for symbol, x in indices]
    if found.percent_outside is not None:
        share = figure(found.percent_outside, 4)
        figures.append(Message("paper.estimated-outside", "an estimated {share} % outside the limits", share=share))
    return Message(
        "paper.variables-not-met",
        "{name}: the sample does not meet its variables plan ({figures}).",
        name=name,
        figures=tuple(figures),
    )


def _left_open(name: str, sample: Sample) -> Message:
    if sample.inspected < sample.n:
        return Message(
            "paper.not-in-full",
            "{name} was not inspected in full: {inspected} of {n} springs.",
            name=name,
            inspected=sample.inspected,
            n=sample.n,
        )
    return Message("paper.undecided", "{name}: the sample does not decide the lot.", name=name)


def _spring_by_spring(result: Inspection) -> Table:
    rows = {spring: row for row, spring in enumerate(result.readings.ids.tolist())}
    decimals = {name: decimals_of(result, name) for name in result.characteristics}
    found: dict[str, list[str]] = {x: [result.faults[x]] if x in result.faults else [] for x in result.remove}
    for finding in result.nonconforming:
        name = finding["characteristic"]
        found[finding["id"]].append(_deviation(result, name, rows[finding["id"]], decimals[name]))
    listed = [[spring, Message("list", "{items}", items=tuple(own))] for spring, own in found.items()]
    return Table([SPRING, Message("column.deviation", "Deviation")], listed, "ll", stretched=1)


def _deviation(result: Inspection, name: str, row: int, decimals: int) -> Message:
    limit = result.characteristics[name]
    if limit.attribute:
        return Message("paper.is-not-ok", "{name} not OK", name=briefly(limit))
    own = own_limit(limit, float(result.readings.column("nt")[row])) if limit.solid_length else limit
    lower, upper = limit.show_briefly(own.lower, own.upper)
    return Message(
        "paper.beyond-limit",
        "{name} {value} (limit {limits})",
        name=briefly(limit),
        value=Figure(f"{printed_reading(result, name, row, decimals)} {limit.unit}".rstrip()),
        limits=between(lower, upper),
    )
