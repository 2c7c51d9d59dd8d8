"""Measuring a lot in a terminal, where a journal file keeps the lines and a lot sheet is written beside it."""

from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path

from springqc.base.errors import InputError, RefusedError, some
from springqc.base.files import File, read_file, write_whole
from springqc.base.messages import Message, Place
from springqc.inspection.case import Case
from springqc.inspection.request import Entering, Request
from springqc.inspection.result import Inspection
from springqc.inspection.scheme import Severities, scheme_for
from springqc.measurements.entered import Entered
from springqc.measurements.readings import Readings
from springqc.part import Part
from springqc.part.form_file import without_its_form
from springqc.rig.guide import Guide
from springqc.rig.journal import Journal
from springqc.tolerances import limits
from springqc.worksheet import remeasuring, values
from springqc.worksheet.exports import rig_columns, rig_sheet
from springqc.worksheet.journal import JournalLine, Opening


class Procedure(Guide):
    """`out` is the lot sheet, kept up to date; the journal beside it lets the same call resume after any stop."""

    def __init__(
        self, part: Part, lot_size: int, out: Path, *, lot: str | None = None, supplier: str | None = None,
        severity: Severities = "normal", own_rate: bool = False, first: bool = False,
    ) -> None:  # fmt: skip
        self.scheme = scheme_for(part, limits(part), lot_size, severity)
        opening = Opening(part=part.text, lot=lot, lot_size=lot_size, supplier=supplier, severity=self.scheme.severity)
        super().__init__(part, opening, own_rate, first)
        self.out = out
        self.journal = Journal(Path(f"{out}.journal"))
        try:
            self._resume()
        except BaseException:
            self.close()
            raise

    @property
    def lines(self) -> list[JournalLine]:
        return self.journal.entries

    def _resume(self) -> None:
        earlier = self.journal.opening
        if earlier:
            self._check_same_lot(earlier)
        # The sheet may lag behind the journal, but holds nothing else unless someone has edited it.
        ours = (rig_sheet(self.targets, self.lines[:n]) for n in range(len(self.lines), -1, -1) if earlier)
        if self.out.exists() and (found := read_file(self.out).data) and found not in ours:
            raise RefusedError(
                Message(
                    "measure.foreign-sheet",
                    "holds readings that were not taken here, and would lose them; choose a new --out",
                    Place(self.out),
                )
            )
        if not earlier:
            self.journal.add(self.opening)
        self.result = self._judged(self.lines)
        # A sheet that is open in Excel must not keep a lot from being finished: the journal has the readings.
        with suppress(InputError) if self.out.exists() else nullcontext():
            self.save_sheet()

    def _check_same_lot(self, earlier: Opening) -> None:
        changed = [
            f"{name.replace('_', ' ')} ({getattr(earlier, name) or 'none'})"
            for name in ("lot", "lot_size", "supplier")
            if getattr(earlier, name) != getattr(self.opening, name)
        ]
        if without_its_form(earlier.part) != without_its_form(self.opening.part):
            changed.append("part file")
        if changed:
            raise RefusedError(
                Message(
                    "measure.another-lot",
                    "was begun with another {details}; resume with the same as before, or choose a new --out",
                    Place(self.out),
                    details=some(changed),
                )
            )

    def _add(self, line: JournalLine) -> None:
        result = self._judged([*self.lines, line])
        self.journal.add(line)
        self.result = result

    def close(self) -> None:
        self.journal.close()

    def save_sheet(self) -> None:
        data = rig_sheet(self.targets, self.lines)
        if not (self.out.is_file() and read_file(self.out).data == data):
            write_whole(self.out, data)

    def _entered(self, lines: list[JournalLine]) -> Entered:
        read = [column for column in rig_columns(self.targets, lines) if column.name]
        return replace(values.measured(lines, self.out.name), columns=read)

    def request(self) -> Request:
        """Give the request for the records, with the sheet and the journal as its files."""
        request = self.request_for(self.lines)
        files = [File(self.out.name, rig_sheet(self.targets, self.lines)), read_file(self.journal.path)]
        entered = [Entering("", line.at.astimezone().date()) for line in self.lines if line.reason is None]
        return replace(request, extras=replace(request.extras, files=files, entered=entered))

    def readings(self) -> Readings:
        request = self.request()
        return Case.of(request, request.answers).readings

    def withdraw_struck_out(self, result: Inspection) -> int:
        """Withdraw the readings that an answer has struck out, so that resuming asks for them. Gives their number."""
        names = [doubt.by or "" for doubt in result.doubts if doubt.answer == remeasuring.REMEASURE]
        lines = remeasuring.retakes(self.lines, result.readings, {}, names[-1]) if names else []
        for line in lines:
            self._add(line)
        return sum(len(line.values) for line in lines)
