"""A worksheet with its files at hand, and the request that it amounts to."""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from springqc.base.errors import InputError, SpringQCError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.doubts import Answers
from springqc.inspection.history import History
from springqc.inspection.lots import case_of
from springqc.inspection.request import Extras, Request, Unread
from springqc.inspection.withdrawals import Failure, Withdrawal
from springqc.measurements.options import ReadOptions
from springqc.part import Part
from springqc.worksheet import failures, journal, values
from springqc.worksheet.cells import Cell, Cells, cells_of
from springqc.worksheet.entries import FileAdded, Measured, Setup, Typed
from springqc.worksheet.exports import exports
from springqc.worksheet.model import Worksheet
from springqc.worksheet.people import enterings
from springqc.worksheet.withdrawing import withdrawals


def with_columns(part: Part, columns: Mapping[str, str]) -> Part:
    """Give the part with these headers for its characteristics, in place of any that its file gives them."""
    if len(set(columns.values())) < len(columns):
        raise InputError(Message("columns.twice", "one column is assigned to two characteristics; change one"))
    own = {name: header for name, header in part.columns.items() if header not in columns.values()}
    return part.model_copy(update={"columns": own | dict(columns)})


@dataclass
class Contents:
    worksheet: Worksheet
    #: By digest, the bytes of every file that an entry names.
    stored: Mapping[str, bytes]
    #: What the records know of how its files are read: the stored forms, and the answers kept for the part.
    known: History = field(default_factory=History)
    #: It grows with every change to the stored forms.
    forms_version: int = 0

    @cached_property
    def cells(self) -> Cells:
        return cells_of(self.worksheet)

    @property
    def unsettled(self) -> list[tuple[str, str, Cell]]:
        """The typed cells that are no reading yet, each with its row and its characteristic."""
        return [
            (row, name, cell) for row, named in self.cells.items() for name, cell in named.items() if cell.is_unsettled
        ]

    @cached_property
    def files(self) -> list[File]:
        """The files that are read."""
        return [File(name, self.stored[added.digest]) for name, added in self.worksheet.files.items()]

    @cached_property
    def unread(self) -> list[Unread]:
        set_aside = self.worksheet.set_aside.values()
        return [Unread(File(aside.name, self.stored[aside.digest]), aside.why) for aside in set_aside]

    @cached_property
    def reading_files(self) -> Request:
        """The request for its files alone, with what the records know of them."""
        return self.known.added_to(self._for_its_files)

    @cached_property
    def _for_its_files(self) -> Request:
        worksheet = self.worksheet
        setup = worksheet.setup
        mends = [entry.deed.mend for entry in worksheet.mends.values()]
        # What is assigned for this lot takes the place of what is remembered.
        assigned = {*setup.columns, *setup.columns.values()}
        remembered = {name: header for name, header in setup.remembered.items() if assigned.isdisjoint((name, header))}
        return Request(
            with_columns(worksheet.part, setup.columns),
            setup.details,
            self.files,
            ReadOptions.from_stored(setup.options | {"mends": mends, "remembered": remembered}),
            Answers(earlier=[answered.doubt for answered in worksheet.answers.values() if answered.doubt]),
            setup.instruments,
            extras=Extras(unread=self.unread),
        )

    def request(self) -> Request | None:
        """Give all that is to be judged, or None while there is nothing."""
        entered = values.entered(self.worksheet, self.cells, self.stored)
        if entered is None and not self.files:
            return None
        return replace(self._for_its_files, entered=entered)

    @cached_property
    def withdrawals(self) -> list[Withdrawal]:
        in_files = {added.digest: self._failures_in(added) for added in self._taken_out}
        return withdrawals(self.worksheet, in_files)

    def _failures_in(self, added: FileAdded) -> list[Failure]:
        """Give what fails beyond doubt in one file, when it is read alone."""
        try:
            alone = replace(self.reading_files, sources=[File(added.name, self.stored[added.digest])], extras=Extras())
            case = case_of(alone, History())
        except SpringQCError:
            return []
        # The file may have been taken out for the very reason that it cannot be judged.
        except Exception:
            logging.getLogger("springqc").exception("%s could not be judged", added.name)
            return []
        found = failures.failing(case.limits, case.readings)
        doubted = {failure.key for failure in found.doubted}
        return [failure for failure in found.all if failure.key not in doubted]

    def extras(self) -> Extras:
        """Give what goes on record beside the readings."""
        withdrawn = self.withdrawals
        # A retake of a failing reading has the note of its withdrawal.
        told = {(x.at, x.reason) for x in withdrawn if x.how == "retaken"}
        retakes = [
            journal.note_on_retake(entry.deed.line)
            for entry in self.worksheet.all(Measured)
            if entry.deed.line.reason and (entry.at, entry.deed.line.reason) not in told
        ]
        return Extras(
            files=self.files_not_read(),
            notes=[*self._notes_on_people(), *retakes, *self._notes_on_files(), *self.notes_on_details()],
            unread=self.unread,
            withdrawn=withdrawn,
            entered=enterings(self.worksheet.entries),
        )

    def files_not_read(self) -> list[File]:
        """Give the exports, and the files that were taken out or set aside."""
        earlier = [File(_earlier_name(added), self.stored[added.digest]) for added in self._taken_out]
        return [*exports(self.worksheet, self.cells), *earlier, *(unread.file for unread in self.unread)]

    @cached_property
    def _taken_out(self) -> list[FileAdded]:
        """A station's file that has only grown since is on record in its later form."""
        found = []
        for added in self.worksheet.files_taken_out:
            now = self.worksheet.files.get(added.name)
            has_grown = now and self.stored[now.digest].startswith(self.stored[added.digest])
            if not (now and has_grown and self.worksheet.is_from_a_station(now)):
                found.append(added)
        return found

    def _notes_on_people(self) -> Iterator[Message]:
        if typists := tuple(dict.fromkeys(entry.by for entry in self.worksheet.all(Typed))):
            yield Message("worksheet.typists", "Typed by {names}.", names=typists)
        if operators := tuple(dict.fromkeys(entry.by for entry in self.worksheet.all(Measured))):
            yield Message("worksheet.operators", "Measured at the rig by {names}.", names=operators)

    def _notes_on_files(self) -> Iterator[Message]:
        names = {added.digest: name for name, added in self.worksheet.files.items()}
        for entry in self.worksheet.mends.values():
            yield Message(
                "reading.mended",
                'Changed: {file}, row {row}, column {column} has "{was}", and {by} made it "{now}". The file is on '
                "record as it came.",
                file=names[entry.deed.file],
                row=entry.deed.row,
                column=entry.deed.column,
                was=entry.deed.was,
                by=entry.by,
                now=entry.deed.text or "",
            )
        for added in self._taken_out:
            yield Message(
                "worksheet.file-taken-out",
                "Taken out or replaced before the lot was recorded: {file}.",
                file=_earlier_name(added),
            )

    def notes_on_details(self) -> Iterator[Message]:
        """Tell of each change of the lot's size, on which its plan depends."""
        for before, entry in pairwise(self.worksheet.all(Setup)):
            if entry.deed.lot_size != before.deed.lot_size:
                yield Message(
                    "worksheet.size-changed",
                    "{by} changed the lot size from {was} to {now}.",
                    by=entry.by,
                    was=before.deed.lot_size,
                    now=entry.deed.lot_size,
                )


def _earlier_name(added: FileAdded) -> str:
    return f"earlier {added.digest[:6]} {added.name}"
