"""Measuring a lot at a rig of the server's. Each line is in the lot's worksheet before the screen confirms it."""

from contextlib import suppress

from springqc.base.errors import RefusedError, SpringQCError
from springqc.base.messages import Message
from springqc.inspection.result import Inspection
from springqc.library.worksheets import measuring
from springqc.library.worksheets.grid import grid_of
from springqc.library.worksheets.previewing import Preview, preview
from springqc.records import recording
from springqc.records.database import Database
from springqc.rig.guide import Guide
from springqc.worksheet.cells import ids_of
from springqc.worksheet.journal import JournalLine, Opening, standing

_NOT_JUDGED = Message(
    "rig.lot-not-judged", "The lot's other readings or files must be put right before it is judged; see its page."
)


class WorksheetGuide(Guide):
    """The lot's verdict and counts take in all that its worksheet has: typed, uploaded, or on record already."""

    def __init__(self, database: Database, number: int, by: str, own_rate: bool) -> None:
        self.database = database
        #: The worksheet as it was when the operator was last shown its verdict.
        self.shown = preview(database, number)
        worksheet = self.shown.worksheet
        setup = worksheet.setup
        examiner = setup.reexamined_by or ""
        severity, _ = recording.severity_due(database, worksheet.part, setup.lot, setup.supplier, None, examiner)
        opening = Opening(
            part=worksheet.part_file, lot=setup.lot, lot_size=setup.lot_size, supplier=setup.supplier, severity=severity
        )
        super().__init__(worksheet.part, opening, own_rate, setup.first)
        self.by = by
        self._follow(self.shown)

    @property
    def lines(self) -> list[JournalLine]:
        return self._lines

    def _follow(self, found: Preview) -> None:
        """Take over what the worksheet has now."""
        self.shown = found
        self.opening = self.opening.model_copy(update={"lot_size": found.worksheet.setup.lot_size})
        self._lines = found.worksheet.lines
        self._own = self._judged(self._lines)
        self.result = found.result or _without_a_verdict(self._own)
        grid = grid_of(self.database, found)
        rows = [(row, name) for cells in (grid.typed, grid.given) for row in cells for name in cells[row]]
        self.elsewhere = {(int(row), name) for row, name in rows if row.isdecimal()} - set(standing(self._lines))

    def _add(self, line: JournalLine) -> None:
        number = self.shown.worksheet.id
        own = self._judged([*self._lines, line])
        try:
            measuring.add_line(self.database, number, line, self.by)
        except RefusedError:
            self._follow(preview(self.database, number))
            raise
        # The line is safe from here on, and must be shown as taken even if the records cannot be read just now.
        self._lines = [*self._lines, line]
        self._own = own
        self.result = _without_a_verdict(own)
        with suppress(SpringQCError):
            self._follow(preview(self.database, number))

    def was_shown(self, version: int) -> bool:
        return self.shown.worksheet.version == version

    def failed(self, spring: int) -> list[str]:
        """Name what fails by the rig's own readings too, so that no answer elsewhere makes a bad one pass here."""
        own = [x["characteristic"] for x in self._own.nonconforming if x["id"] == str(spring)]
        name = self.id_of(spring)
        in_the_lot = [x["characteristic"] for x in self.result.nonconforming if x["id"] == name]
        return list(dict.fromkeys([*own, *in_the_lot]))

    def id_of(self, spring: int) -> str:
        return ids_of(self.shown.worksheet).get(str(spring), str(spring))

    def groups_of(self, spring: int) -> list[str]:
        """Name no group while the lot's other readings cannot be judged, since the spring may fail by those."""
        return super().groups_of(spring) if self.result is self.shown.result else []

    def is_condemned(self, spring: int) -> bool:
        return str(spring) in self._own.faults or super().is_condemned(spring)

    def save_sheet(self) -> None:
        """The sheet is written when the lot is recorded."""

    def close(self) -> None:
        """Nothing is held open."""


def _without_a_verdict(own: Inspection) -> Inspection:
    """The rig's readings alone may reject a lot, but never accept it."""
    return own.without_its_verdict(_NOT_JUDGED) if own.verdict == "accept" else own
