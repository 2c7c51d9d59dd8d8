"""The lot sheet to fill in. Filled in and read back, it raises no question."""

from springqc.base.rounding import figure
from springqc.inspection.scheme import Scheme
from springqc.measurements.targets import Target, targets_of
from springqc.measurements.writing import heading, to_csv, to_xlsx
from springqc.part import Part
from springqc.tolerances import Limits

_POINTS = {"length": "Test length", "deflection": "Test deflection", "force": "Test load"}


def template(part: Part, limits: Limits, scheme: Scheme, workbook: bool, lot: str | None = None) -> bytes:
    """A row for each spring to draw. What is computed from two readings has no column."""
    targets = [target for name, target in targets_of(part, limits).items() if name not in limits.derived_from]
    severity = ", ".join(dict.fromkeys(scheme.severity.values()))
    facts = {
        "Part": part.part,
        "Revision": part.revision,
        "Lot": lot,
        "Lot size": str(scheme.lot_size),
        "Sampling": severity,
    }
    title: list[list[str | None]] = [*([f"{name}:", text] for name, text in facts.items() if text or name == "Lot"), []]
    rows: list[list[str | None]] = [["id", *(heading(target.name, target.drawn.symbol) for target in targets)]]
    for by, label in _POINTS.items():
        points = [target.point if target.point and target.point.by == by else None for target in targets]
        if any(points):
            unit = "N" if by == "force" else "mm"
            rows.append([label, *((x.written or f"{figure(x.value, 12)} {unit}") if x else None for x in points)])
    rows.append(["Limits", *map(_limits, targets)])
    rows += [[str(number), *[None] * len(targets)] for number in range(1, scheme.n + 1)]
    if workbook:
        return to_xlsx({"Readings": [*title, *rows]}, range(len(title), len(title) + len(rows) - scheme.n))
    return to_csv([*title, *rows])


def _limits(target: Target) -> str | None:
    return target.limit.describe().replace("≤", "max").replace("≥", "min") if target.limit else None
