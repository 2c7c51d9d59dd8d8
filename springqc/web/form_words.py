"""What the page calls the things that a form says a column, a row or a field holds."""

from collections.abc import Collection, Mapping
from typing import NamedTuple, get_args

from springqc.documents.forms import HOLDS
from springqc.documents.wording import named
from springqc.measurements.forms.model import Column, ColumnKind, Field, Kind, Row, RowKind
from springqc.measurements.layouts.model import Role
from springqc.measurements.targets import Targets


class Meaning(NamedTuple):
    words: str
    #: Gives its cells the colour that they have among a lot's files.
    role: Role


#: Whatever is not listed has no bearing on the lot.
_KINDS_BY_ROLE = {
    Role.READING: ("value", "force", "travel", "length"),
    Role.ID: ("id", "lot", "part", "revision", "heat", "lot-size"),
    Role.HEADER: ("characteristic",),
    Role.REMARK: ("status", "fixed", "failures"),
    Role.SUMMARY: ("count", "mean", "min", "max", "statistic"),
    Role.LIMIT: (
        "nominal", "lower", "upper", "tolerance", "upper-deviation", "lower-deviation", "specification", "test-point",
    ),
}  # fmt: skip
FIXED_TEXT = Meaning("text that is always there", Role.TITLE)
#: Stands before a characteristic's name in the value of a choice.
READINGS_OF = "reading:"


def _meaning(kind: str) -> Meaning:
    role = next((role for role, kinds in _KINDS_BY_ROLE.items() if kind in kinds), Role.BYSTANDER)
    return Meaning(HOLDS[kind], role)


def _among(kinds: Collection[str]) -> dict[str, Meaning]:
    return {kind: _meaning(kind) for kind in HOLDS if kind in kinds}


def _readings_of(name: str, targets: Targets | None = None) -> Meaning:
    target = targets.get(name) if targets else None
    return Meaning(f"readings of {named(target.limit) if target and target.limit else name}", Role.READING)


def meaning_of(entry: Column | Row | Field, targets: Targets | None = None) -> Meaning:
    if isinstance(entry, Column) and entry.characteristic:
        return _readings_of(entry.characteristic, targets)
    return _meaning(entry.holds)


def choice_of(entry: Column | Row | Field) -> str:
    """Give the value by which `choices` offers what an entry holds."""
    if isinstance(entry, Column) and entry.characteristic:
        return READINGS_OF + entry.characteristic
    return entry.holds


def choices(targets: Targets) -> dict[str, Mapping[str, Meaning]]:
    """Give all that a person can choose among, for each section of a form."""
    readings = {READINGS_OF + name: _readings_of(name, targets) for name in targets}
    return {
        "columns": readings | _among(get_args(ColumnKind)),
        "rows": _among(get_args(RowKind)),
        "fields": _among(get_args(Kind)),
    }
