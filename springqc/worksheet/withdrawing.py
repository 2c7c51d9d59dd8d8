"""Nothing that was shown as failing can vanish: by which entry each failure of a worksheet was withdrawn."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from springqc.inspection.withdrawals import Failure, How, Withdrawal
from springqc.measurements.layouts.headers import ID
from springqc.worksheet import failures
from springqc.worksheet.cells import ids_of, marked
from springqc.worksheet.entries import (
    Answered,
    Deed,
    FailuresSeen,
    FileAdded,
    FileRemoved,
    FormConfirmed,
    Measured,
    Mended,
    Recalled,
    Setup,
    Typed,
    WorksheetEntry,
)
from springqc.worksheet.model import Worksheet

Entry = WorksheetEntry[Deed]


class _TakenOut(NamedTuple):
    """A file that was replaced or removed."""

    #: The entry that did so.
    entry: Entry
    #: What fails in the file, when it is read alone.
    failures: Sequence[Failure]


def withdrawals(worksheet: Worksheet, in_files: Mapping[str, Sequence[Failure]]) -> list[Withdrawal]:
    """List how failing readings were withdrawn from a worksheet. One that has come back since is left out.

    `in_files` has, by digest, what fails in each file that was taken out. A station's file that only grew is not one.
    """
    search = _Search(worksheet, list(_taken_out(worksheet, in_files)))
    found = [*_typed_over(worksheet), *_retaken(worksheet)]
    search.tell([failure for withdrawal in found for failure in withdrawal.failures])
    search.tell(failures.standing(worksheet))
    since: list[Entry] = []
    for entry in worksheet.entries:
        if isinstance(entry.deed, FailuresSeen):
            found += search.of_a_look(entry.deed, since or [entry])
            since = []
        else:
            since.append(entry)
    found += search.never_seen()
    return sorted(found, key=lambda withdrawal: withdrawal.at)


def _taken_out(worksheet: Worksheet, in_files: Mapping[str, Sequence[Failure]]) -> Iterator[_TakenOut]:
    digests: dict[str, str] = {}
    for entry in worksheet.entries:
        if isinstance(entry.deed, FileAdded | FileRemoved):
            before = digests.pop(entry.deed.name, "")
            if isinstance(entry.deed, FileAdded):
                digests[entry.deed.name] = entry.deed.digest
            if before in in_files and before != digests.get(entry.deed.name):
                yield _TakenOut(entry, in_files[before])


def _reading(failure: Failure) -> object:
    """Give what a failure is known by under any id. A file that is read alone may name its spring otherwise."""
    return failure.key[1:] if isinstance(failure.value, float) else failure.key


@dataclass
class _Search:
    """Follows the judge's looks at a worksheet, and puts each failure that is gone down to an entry."""

    worksheet: Worksheet
    taken_out: list[_TakenOut]
    #: The failures that stand, or have their withdrawal already.
    _told: set[object] = field(default_factory=set)
    _doubted: set[object] = field(default_factory=set)

    def __post_init__(self) -> None:
        #: The row of every id that was ever typed. Giving a spring its id withdraws nothing.
        self._rows = {x.deed.text: x.deed.row for x in self.worksheet.all(Typed) if x.deed.name == ID}

    def _key(self, failure: Failure) -> object:
        return self._row(failure), *failure.key[1:]

    def _row(self, failure: Failure) -> str:
        return self._rows.get(failure.id, failure.id)

    def tell(self, told: Sequence[Failure]) -> None:
        self._told |= {self._key(failure) for failure in told}

    def of_a_look(self, seen: FailuresSeen, since: list[Entry]) -> list[Withdrawal]:
        """Give the withdrawals that one look has found. `since` are the entries that came before it."""
        gone = [failure for failure in self._not_renamed(seen) if self._key(failure) not in self._told]
        on_rows, on_the_whole = _possible_causes(since) if gone else ({}, [])
        causes: dict[int, tuple[Entry, list[Failure]]] = {}
        for failure in gone:
            possible = self._its_file_taken_out(failure, since) or on_the_whole
            if self._row(failure) in on_rows:
                possible = [*possible, on_rows[self._row(failure)]]
            cause = max(possible, key=lambda entry: entry.number, default=since[-1])
            if not self._was_no_withdrawal(failure, cause):
                causes.setdefault(cause.number, (cause, []))[1].append(failure)
                self.tell([failure])
        self._doubted |= {failure.key for failure in seen.doubted}
        return [self._by(cause, withdrawn) for cause, withdrawn in causes.values()]

    def _not_renamed(self, seen: FailuresSeen) -> Iterator[Failure]:
        """Give the failures that are gone, without those that are still there under another id."""
        arrived = Counter(map(_reading, seen.new))
        same_rows = set(map(self._key, seen.new))
        for failure in seen.gone:
            if arrived[_reading(failure)] or self._key(failure) in same_rows:
                arrived[_reading(failure)] = max(0, arrived[_reading(failure)] - 1)
            else:
                yield failure

    def _its_file_taken_out(self, failure: Failure, since: list[Entry]) -> list[Entry]:
        recent = (file for file in self.taken_out if since[0].number <= file.entry.number <= since[-1].number)
        return [file.entry for file in recent if _reading(failure) in map(_reading, file.failures)][-1:]

    def _is_taking_out(self, entry: Entry) -> bool:
        return any(file.entry.number == entry.number for file in self.taken_out)

    def _was_no_withdrawal(self, failure: Failure, cause: Entry) -> bool:
        was_a_guess = failure.key in self._doubted
        if isinstance(cause.deed, Answered):
            # The answer goes on record itself, and recalled values are there already.
            return was_a_guess or bool(self.worksheet.all(Recalled))
        # A station's file was read while its last number was half written.
        from_a_station = isinstance(cause.deed, FileAdded) and self.worksheet.is_from_a_station(cause.deed)
        return was_a_guess and from_a_station and not self._is_taking_out(cause)

    def never_seen(self) -> Iterator[Withdrawal]:
        """Give what failed in files that were taken out before the whole could be judged with them."""
        seen = {_reading(failure) for entry in self.worksheet.all(FailuresSeen) for failure in entry.deed.new}
        for file in self.taken_out:
            if unseen := [failure for failure in file.failures if _reading(failure) not in seen]:
                seen |= set(map(_reading, unseen))
                yield self._by(file.entry, unseen)

    def _by(self, cause: Entry, withdrawn: list[Failure]) -> Withdrawal:
        how: How = "other"
        file = None
        match cause.deed:
            case Measured(line=line) if line.reason:
                return _retake(self.worksheet, cause, line.reason, withdrawn)
            case FileRemoved(name=name):
                how = "file removed"
                file = name
            case FileAdded(name=name) if self._is_taking_out(cause):
                how = "file replaced"
                file = name
            case Mended(file=digest):
                how = "mended"
                file = next(x.deed.name for x in self.worksheet.all(FileAdded) if x.deed.digest == digest)
        return Withdrawal(how=how, by=cause.by, at=cause.at, failures=withdrawn, file=file, worksheet=self.worksheet.id)


def _possible_causes(since: list[Entry]) -> tuple[dict[str, Entry], list[Entry]]:
    """Give the last entry on each row, and the last that could change any reading."""
    on_rows: dict[str, Entry] = {}
    on_the_whole: list[Entry] = []
    for entry in since:
        if isinstance(entry.deed, Typed):
            on_rows[entry.deed.row] = entry
        elif isinstance(entry.deed, Measured) and entry.deed.line.reason:
            on_rows[entry.deed.place] = entry
        elif isinstance(entry.deed, FileAdded | FileRemoved | Mended | Answered | Setup | FormConfirmed):
            on_the_whole = [entry]
    return on_rows, on_the_whole


def _retake(worksheet: Worksheet, entry: Entry, reason: str, withdrawn: list[Failure]) -> Withdrawal:
    return Withdrawal(
        how="retaken", by=entry.by, at=entry.at, failures=withdrawn, reason=reason, worksheet=worksheet.id
    )


def _typed_over(worksheet: Worksheet) -> Iterator[Withdrawal]:
    """Give the failing cells that were typed over. Each is marked when it is saved, before the whole is judged."""
    ids = ids_of(worksheet)
    by_cell: dict[tuple[str, str], list[WorksheetEntry[Typed]]] = {}
    for entry in worksheet.all(Typed):
        by_cell.setdefault((entry.deed.row, entry.deed.name), []).append(entry)
    for (row, name), entries in by_cell.items():
        if len(entries) == 1:
            continue
        counted = worksheet.cells.get((row, "nt")) if name == "Lc" else None
        coils = counted.deed.text if counted else ""
        cells = [marked(worksheet.part_file, name, x.deed.text, x.deed.kept, coils) for x in entries]
        for entry, cell, following in zip(entries, cells, entries[1:], strict=False):
            if cell.mark != "fail" or not cell.value or (cell.value, "fail") == (cells[-1].value, cells[-1].mark):
                continue
            yield Withdrawal(
                how="typed over" if following.deed.text else "cleared",
                by=following.by,
                at=following.at,
                failures=[failures.of_cell(worksheet, ids.get(row, row), name, cell)],
                typed_by=entry.by,
                now=following.deed.text or None,
                worksheet=worksheet.id,
            )


def _retaken(worksheet: Worksheet) -> Iterator[Withdrawal]:
    """Give the retakes of failing readings. The rig judges each by itself, so the whole may never have seen it."""
    retakes = [entry for entry in worksheet.all(Measured) if entry.deed.line.reason]
    told = {failure.key for failure in failures.measured(worksheet)} if retakes else set()
    for entry in retakes:
        line = entry.deed.line
        failed = failures.of_the_rig(worksheet, [(line.spring, name, value) for name, value in line.values.items()])
        if failed := [failure for failure in failed if failure.key not in told]:
            told |= {failure.key for failure in failed}
            yield _retake(worksheet, entry, line.reason or "", failed)
