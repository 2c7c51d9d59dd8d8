"""The particulars of an inspection: its lot, its people, its files and its corrections."""

from collections import defaultdict
from collections.abc import Sequence

from reports import Block, Bullets, Heading
from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.documents.wording import local_time
from springqc.inspection.result import Inspection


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


def corrections(result: Inspection) -> list[Block]:
    """List the readings that were put right on record."""

    def value(name: str, reading: float | str) -> str:
        unit = result.characteristics[name].drawn if name in result.characteristics else result.drawn_units.of("force")
        return reading if isinstance(reading, str) else f"{figure(unit.from_ours(reading), 12)} {unit.symbol}".strip()

    items = [
        f"{x.characteristic} of spring {x.spring} was recorded as {value(x.characteristic, x.old)}, and was "
        f"corrected to "
        f"{value(x.characteristic, x.new)} by {x.by} on {local_time(x.at)[:10]}: {x.reason}"
        for x in result.corrections
    ]
    return [Heading("Corrections"), Bullets(items)] if items else []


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
    return [Heading("Notes"), Bullets(items, small=True)] if items else []
