"""The kinds of entry that a worksheet has. Entries are only ever added; a later one may outdate an earlier one."""

import json
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any, ClassVar, Generic, TypeVar

from pydantic import Field

from springqc.base.results import Result, Sentence, WithMessages
from springqc.doubts import Doubt
from springqc.inspection.request import Lot
from springqc.inspection.withdrawals import Failure
from springqc.measurements.options import Mend
from springqc.measurements.provenance import Instrument
from springqc.worksheet.journal import JournalLine


class Deed(Result):
    """What an entry says was done."""

    #: Its name in the records.
    kind: ClassVar[str]

    @property
    def place(self) -> str:
        """What it is about, among the entries of its kind."""
        return ""


class Setup(Deed):
    """All that has been said of the lot and of how its files are read. A changed detail adds a new one."""

    kind: ClassVar[str] = "setup"

    lot: str
    lot_size: int
    supplier: str | None = None
    heat: str | None = None
    order: str | None = None
    customer: str | None = None
    inspected_on: date | None = Field(default=None, exclude_if=lambda day: day is None)
    #: Whether the lot was opened for the inspectors, ahead of its readings.
    opened: bool = Field(default=False, exclude_if=lambda opened: not opened)
    first: bool = False
    reexamined_by: str | None = None
    #: The inspection of the lot that is being sorted.
    sorts: int | None = None
    instruments: list[Instrument] = Field(default_factory=list)
    #: The fields of `ReadOptions`, and the header that each characteristic was assigned.
    options: dict[str, Any] = Field(default_factory=dict)
    columns: dict[str, str] = Field(default_factory=dict)
    #: The headers that were assigned for earlier lots of the part.
    remembered: dict[str, str] = Field(default_factory=dict)
    #: How its rig was set, or which folder it is fed from.
    station: dict[str, Any] | None = None

    @property
    def details(self) -> Lot:
        lot = Lot(self.lot_size, self.lot, self.supplier, None, self.first, self.heat, self.order, self.customer)
        return replace(lot, inspected_on=self.inspected_on)

    @property
    def folder(self) -> str | None:
        return (self.station or {}).get("folder")


class Typed(Deed):
    """A cell of the grid was typed in. Empty text clears it."""

    kind: ClassVar[str] = "cell"

    #: The row's number, or the id that the spring has from elsewhere.
    row: str
    name: str
    text: str
    #: Whether the typist was asked about it, and says that it is what was measured.
    kept: bool = False

    @property
    def place(self) -> str:
        return json.dumps([self.row, self.name])


class Measured(Deed):
    """A rig took readings, or withdrew them for a retake."""

    kind: ClassVar[str] = "rig"

    line: JournalLine

    @property
    def place(self) -> str:
        return str(self.line.spring)


class Recalled(Deed):
    """The values of a recorded inspection were brought back, so that its questions can be answered."""

    kind: ClassVar[str] = "recalled"

    #: Of the stored values.
    digest: str


class FileAdded(Deed):
    """A file came. It takes the place of an earlier one of its name."""

    kind: ClassVar[str] = "file"

    name: str
    digest: str

    @property
    def place(self) -> str:
        return self.name


class FileRemoved(Deed):
    kind: ClassVar[str] = "removed"

    name: str

    @property
    def place(self) -> str:
        return self.name


class FileSuperseded(Deed):
    """An earlier release kept a rig's readings as this sheet. They are entries of their own now."""

    kind: ClassVar[str] = "superseded"

    name: str


class FileSetAside(Deed, WithMessages):
    """A watched folder's file could not be read. It goes on record unread, and is asked about."""

    kind: ClassVar[str] = "aside"
    _SENTENCES: ClassVar[tuple[str, ...]] = ("why",)

    name: str
    digest: str
    why: Sentence
    #: Whether it would take the place of a file that was judged. Such a one is never tried again.
    rewritten: bool = False


class FolderFile(Result):
    """A file in a watched folder, as it was when it was last looked at."""

    size: int
    changed_ns: int
    #: None where it could not be read, or an earlier release did not keep it.
    digest: str | None = None


class FolderSeen(Deed):
    """Files of the watched folder were looked at, so that a restart neither misses nor repeats one."""

    kind: ClassVar[str] = "folder"

    files: dict[str, FolderFile]
    #: Whether they are all that was there before the lot, and so none of its own.
    earlier: bool = False


class Mended(Deed):
    """A cell of an uploaded sheet was given other text. The file itself stays as it came."""

    kind: ClassVar[str] = "mend"

    #: The file's digest.
    file: str
    sheet: str
    row: int
    column: int
    #: None takes the mend back.
    text: str | None
    was: str = ""

    @property
    def cell(self) -> tuple[str, str, int, int]:
        return self.file, self.sheet, self.row, self.column

    @property
    def place(self) -> str:
        return json.dumps(self.cell)

    @property
    def mend(self) -> Mend:
        return Mend(self.file, self.sheet, self.row, self.column, self.text or "")


class Answered(Deed):
    kind: ClassVar[str] = "answer"

    id: str
    #: With its answer. None takes an earlier answer back.
    doubt: Doubt | None
    #: Whether the answer is to be kept for the part.
    keep: bool = False

    @property
    def place(self) -> str:
        return self.id


class FormConfirmed(Deed):
    """A form was confirmed on one of its files, and stored for the whole works."""

    kind: ClassVar[str] = "form"

    number: int
    revision: int


class Discarded(Deed):
    kind: ClassVar[str] = "discarded"

    reason: str | None = None


class FailuresSeen(Deed):
    """What the judge found to fail, as a change from the last time. The program adds it before it shows them."""

    kind: ClassVar[str] = "failures"

    new: list[Failure] = Field(default_factory=list)
    #: Those among `new` that rest on the likelier answer to an open question.
    doubted: list[Failure] = Field(default_factory=list)
    gone: list[Failure] = Field(default_factory=list)


_KINDS: tuple[type[Deed], ...] = (
    Setup,
    Typed,
    Measured,
    Recalled,
    FileAdded,
    FileRemoved,
    FileSuperseded,
    FileSetAside,
    FolderSeen,
    Mended,
    Answered,
    FormConfirmed,
    Discarded,
    FailuresSeen,
)
DEEDS = {deed.kind: deed for deed in _KINDS}

D = TypeVar("D", bound=Deed, covariant=True)


@dataclass(frozen=True, slots=True)
class WorksheetEntry(Generic[D]):
    """A deed, with who did it and when."""

    #: It grows with every entry of every worksheet.
    number: int
    by: str
    at: datetime
    deed: D
