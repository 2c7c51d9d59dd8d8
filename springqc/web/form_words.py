"""What the page calls the things that a form says a column, a row or a field holds."""

from collections.abc import Mapping
from typing import NamedTuple

from springqc.documents.wording import named
from springqc.measurements.forms.model import Column, Field, Row
from springqc.measurements.layouts.model import Role
from springqc.measurements.targets import Targets


class Meaning(NamedTuple):
    words: str
    #: Gives its cells the colour that they have among a lot's files.
    role: Role


OF_FIELDS = {
    "status": Meaning("a result or a decision", Role.REMARK),
    "fixed": Meaning("text that never changes", Role.REMARK),
    "name": Meaning("a person's name", Role.BYSTANDER),
    "date": Meaning("a date or a time", Role.BYSTANDER),
    "reference": Meaning("a reference number or a code", Role.BYSTANDER),
    "description": Meaning("a short description", Role.BYSTANDER),
    "number": Meaning("a number with no bearing on the lot", Role.BYSTANDER),
    "count": Meaning("how many springs were inspected", Role.SUMMARY),
    "failures": Meaning("how many springs failed", Role.REMARK),
    "lot": Meaning("the lot's number", Role.ID),
    "part": Meaning("the part's number", Role.ID),
    "revision": Meaning("the drawing's revision", Role.ID),
    "heat": Meaning("the heat number", Role.ID),
    "lot-size": Meaning("the lot's size", Role.ID),
}
OF_COLUMNS = {
    "id": Meaning("the spring's number or id", Role.ID),
    "unrelated": Meaning("readings that this part does not need", Role.BYSTANDER),
    **OF_FIELDS,
    "characteristic": Meaning("the name of what was measured", Role.HEADER),
    "value": Meaning("the reading of what its row names", Role.READING),
    "force": Meaning("a curve's force", Role.READING),
    "travel": Meaning("a curve's travel", Role.READING),
    "length": Meaning("a curve's length", Role.READING),
}
OF_ROWS = {
    "nominal": Meaning("nominal values", Role.LIMIT),
    "lower": Meaning("lower limits", Role.LIMIT),
    "upper": Meaning("upper limits", Role.LIMIT),
    "tolerance": Meaning("tolerances", Role.LIMIT),
    "upper-deviation": Meaning("upper deviations", Role.LIMIT),
    "lower-deviation": Meaning("lower deviations", Role.LIMIT),
    "specification": Meaning("requirements, such as 80 ±1.5", Role.LIMIT),
    "test-point": Meaning("the length or force of each test", Role.LIMIT),
    "mean": Meaning("mean values", Role.SUMMARY),
    "min": Meaning("the smallest readings", Role.SUMMARY),
    "max": Meaning("the largest readings", Role.SUMMARY),
    "statistic": Meaning("another statistic", Role.SUMMARY),
    "control": Meaning("how it was checked, such as the gauge", Role.BYSTANDER),
}
FIXED_TEXT = Meaning("text that is always there", Role.TITLE)
#: Stands before a characteristic's name in the value of a choice.
READINGS_OF = "reading:"


def readings_of(name: str, targets: Targets | None = None) -> Meaning:
    target = targets.get(name) if targets else None
    return Meaning(f"readings of {named(target.limit) if target and target.limit else name}", Role.READING)


def meaning_of(entry: Column | Row | Field, targets: Targets | None = None) -> Meaning:
    if isinstance(entry, Row):
        return OF_ROWS[entry.holds]
    if isinstance(entry, Column) and entry.characteristic:
        return readings_of(entry.characteristic, targets)
    return OF_COLUMNS[entry.holds]


def choice_of(entry: Column | Row | Field) -> str:
    """Give the value by which `choices` offers what an entry holds."""
    if isinstance(entry, Column) and entry.characteristic:
        return READINGS_OF + entry.characteristic
    return entry.holds


def choices(targets: Targets) -> dict[str, Mapping[str, Meaning]]:
    """Give all that a person can choose among, for each section of a form."""
    readings = {READINGS_OF + name: readings_of(name, targets) for name in targets}
    return {"columns": readings | OF_COLUMNS, "rows": OF_ROWS, "fields": OF_FIELDS}
