"""The table of an inspection's results, with a row for each characteristic."""

from reports import Block, Cell, Heading, Paragraph, Table
from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.documents.lab_results import tests_table
from springqc.documents.wording import named
from springqc.inspection.result import Inspection, Measured
from springqc.measurements.readings import OK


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
    """Give the limits and the statistics of a result that is `as_drawn`, and then its tests."""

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
