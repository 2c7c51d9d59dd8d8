"""What the columns of a gauge R&R table hold."""

from dataclasses import dataclass, field
from typing import NamedTuple

from springqc.base.messages import Message
from springqc.studies.table import Column


class Labels(NamedTuple):
    """Whose reading it is, of which part, in which trial. A row says some of it, and a column the rest."""

    operator: str = ""
    part: str = ""
    trial: str = ""


@dataclass
class Layout:
    #: The columns of readings, and what each one's header says.
    values: dict[Column, Labels]
    operator: Column | None = None
    part: Column | None = None
    trials: list[Column] = field(default_factory=list)
    #: Columns that name the operator and the trial together, as "A 1" does on the paper form.
    stub: list[Column] = field(default_factory=list)
    #: Whether no word says which the parts are, so that the readings must bear the choice out.
    parts_are_guessed: bool = False
    #: Whether the user has named the parts' column, so that every label in it is a part.
    parts_are_told: bool = False
    notes: list[Message] = field(default_factory=list)

    @property
    def label_columns(self) -> list[Column]:
        return [column for column in (self.operator, self.part, *self.trials, *self.stub) if column]
