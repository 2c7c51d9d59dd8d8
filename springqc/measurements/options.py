"""What a user can say about files that do not speak for themselves."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from springqc.base import actions
from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Action, Message

if TYPE_CHECKING:
    import pandas as pd

    from springqc.measurements.formats.grid import Grid
    from springqc.measurements.forms.model import Form

#: What readings are read from. A grid is one lot's rows of a register.
Given: TypeAlias = "File | Grid | pd.DataFrame"
Mark = Literal[".", ","]
#: What `--column` may name in a curve.
CURVE_ROLES = ("force", "travel", "length")


class Mend(NamedTuple):
    """Other text for one cell. The file itself stays as it is."""

    #: Its SHA-256.
    file: str
    sheet: str
    #: As the file counts them, from 1.
    row: int
    column: int
    text: str


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    #: Header by characteristic; also for `id`, for a curve's `force`, `travel` and `length`, and for the
    #: `characteristic`, `value` and `spring` of a table with one row a reading.
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: Mark | None = None
    encoding: str | None = None
    sheet: str | None = None
    #: For curves whose columns state no unit.
    force_unit: str | None = None
    travel_unit: str | None = None
    #: The distance between the plates where a curve's travel reads zero, in mm.
    start_length: float | None = None
    #: Of the testing machine, in N/mm.
    frame_stiffness: float | None = None
    mends: Sequence[Mend] = ()
    #: Header by characteristic, as they were assigned for earlier lots. Each serves only where a file has it.
    remembered: Mapping[str, str] = field(default_factory=dict)
    #: The forms that these files are filled in on. A file is read strictly by the one that it fits.
    forms: "Sequence[Form]" = ()

    def as_stored(self) -> dict[str, Any]:
        """Give the options as JSON can hold them, with each form as the text of its file."""
        given = {own.name: getattr(self, own.name) for own in fields(self)}
        return given | {"forms": [form.toml() for form in self.forms]}

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "ReadOptions":
        from springqc.measurements.forms.files import parse_form

        forms = [parse_form(text) for text in stored.get("forms", ())]
        return cls(**{**stored, "forms": forms})

    def __post_init__(self) -> None:
        if _is_impossible(self.start_length):
            raise InputError(
                Message(
                    "option.start-length",
                    "the start length {value} is impossible; give a number above 0",
                    value=str(self.start_length),
                )
            )
        if _is_impossible(self.frame_stiffness):
            raise InputError(
                Message(
                    "option.frame-stiffness",
                    "the frame stiffness {value} is impossible; give a number above 0",
                    value=str(self.frame_stiffness),
                )
            )


def _is_impossible(size: float | None) -> bool:
    return size is not None and not 0 < size < 1e12


def column_pairs(pairs: Iterable[str]) -> dict[str, str]:
    """
    >>> column_pairs(["F1=Load 1"])
    {'F1': 'Load 1'}
    """
    told = {}
    for pair in pairs:
        name, _, header = (text.strip() for text in pair.partition("="))
        if not header or name in told:
            example = Action("example.column", '--column "F1=Load 1"', '"F1=Load 1"')
            raise InputError(
                Message(
                    "option.column",
                    '{option}: "{pair}" cannot be used; give each name once, as in {example}',
                    option=actions.COLUMN,
                    pair=pair,
                    example=example,
                )
            )
        told[name] = header
    return told
