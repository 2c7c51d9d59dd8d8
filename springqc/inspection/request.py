"""What the command, the page, the API and the rig ask for when they want a lot judged."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from springqc.base.files import File
from springqc.base.heats import named_in
from springqc.base.messages import Message
from springqc.doubts import Answers
from springqc.inspection.lab_results import Laboratory
from springqc.inspection.scheme import Severities
from springqc.inspection.withdrawals import Withdrawal
from springqc.measurements.options import Given, ReadOptions
from springqc.measurements.provenance import Instrument, Mention, Used, unregistered
from springqc.measurements.readings import Readings
from springqc.part import Part

if TYPE_CHECKING:
    from springqc.measurements.entered import Entered
    from springqc.measurements.forms.shelf import Shelved


@dataclass(frozen=True)
class Lot:
    size: int
    number: str | None = None
    supplier: str | None = None
    #: By default normal, or with records what the lot history gives.
    severity: Severities | None = None
    #: Whether the first rows are declared to be the sample.
    first: bool = False
    #: Several heats are written with commas between them.
    heat: str | None = None
    order: str | None = None
    customer: str | None = None
    #: By default the day that its sheet gives, or else the day on which its readings were entered.
    inspected_on: date | None = None

    @property
    def heats(self) -> list[str]:
        """Each heat that `heat` names."""
        return named_in(self.heat)


class Entering(NamedTuple):
    """Someone has entered readings on some day."""

    #: Empty for the person who records them.
    by: str
    on: date
    #: The digest of the file that they brought. None for readings that were typed or measured.
    file: str | None = None


class Unread(NamedTuple):
    """A file that came for the lot and could not be read."""

    file: File
    why: Message


@dataclass(frozen=True)
class Extras:
    """What goes on record with the readings, and is not read."""

    files: Sequence[File] = ()
    notes: Sequence[Message] = ()
    unread: Sequence[Unread] = ()
    withdrawn: Sequence[Withdrawal] = ()
    #: None where the person who records the readings is entering them with that.
    entered: Sequence[Entering] | None = None


@dataclass(frozen=True)
class Request:
    part: Part
    lot: Lot
    #: Files and tables, or readings that a program has read from them already.
    sources: Sequence[Given] | Readings = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    answers: Answers = field(default_factory=Answers)
    #: For readings that do not name their own.
    instruments: Sequence[Instrument] = ()
    #: The readings that were typed or taken at a rig.
    entered: "Entered | None" = None
    extras: Extras = Extras()
    #: Gives the instruments that are named, and those that are mentioned, as the register knows them.
    registered: Callable[[list[Instrument], list[Mention]], Used] = field(default=unregistered)
    #: The forms that are stored for the whole works. A file is read by one that it fits, unless it has its own.
    stored_forms: Sequence["Shelved"] = ()
    #: The revision that has superseded the part's on record.
    later_revision: str | None = None
    #: Where the results of the tests that belong to no spring come from.
    laboratory: Laboratory = field(default_factory=Laboratory)
    #: Whether the lot's day stands in its file, as in a register, and so is more than somebody's word.
    day_is_written: bool = False

    def answering(self, given: dict[str, str], by: str) -> "Request":
        """Give the request with these answers. Those that were given before keep their names."""
        old = self.answers
        others = {x: old.others.get(x) or old.by or by for x, answer in given.items() if old.given.get(x) == answer}
        return replace(self, answers=replace(old, given=given, by=by, others=others))
