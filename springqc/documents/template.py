"""The lot sheet to fill in."""

from springqc.inspection.scheme import Scheme
from springqc.measurements.targets import targets_of
from springqc.measurements.writing import heading, to_csv, to_xlsx
from springqc.part import Part
from springqc.tolerances import Limits


def template(part: Part, limits: Limits, scheme: Scheme, workbook: bool) -> bytes:
    """A row for each spring to draw. R has no column where two forces give it."""
    targets = [target for name, target in targets_of(part, limits).items() if name != "R" or not limits.rate_from]
    rows: list[list[str]] = [["id", *(heading(target.name, target.unit) for target in targets)]]
    blanks: list[list[str | None]] = [[str(number), *[None] * len(targets)] for number in range(1, scheme.n + 1)]
    return to_xlsx({"Readings": [*rows, *blanks]}) if workbook else to_csv([*rows, *blanks])
