"""Nothing that was shown as failing can vanish: which readings fail, and which of them were withdrawn, by whom."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from springqc.inspection import conformity
from springqc.inspection.judge import with_rate
from springqc.inspection.withdrawals import Failure, How, Withdrawal
from springqc.measurements.readings import NOT_OK, OK, Readings
from springqc.tolerances import Limits
from springqc.worksheet import journal
from springqc.worksheet.cells import Cell, Cells, ids_of, marked
from springqc.worksheet.entries import (
    Answered,
    Deed,
    FailuresSeen,
    FileAdded,
    FileRemoved,
    Measured,
    Mended,
    Setup,
    Typed,
    WorksheetEntry,
)
from springqc.worksheet.model import Worksheet, drawn

#: So many failures are followed one by one, which is every spring of the largest lot of IS 7906-5. A file with more
#: goes on record whole in any case.
_MOST_FAILURES = 5000
_ATTRIBUTES = {"OK": OK, "NOK": NOT_OK}


class Failing(NamedTuple):
    """The failures among some readings."""

    all: list[Failure]
    #: Those that rest on the likelier answer to an open question.
    doubted: list[Failure]


def failing(limits: Limits, readings: Readings) -> Failing:
    """Find what fails among readings, whatever the plan makes of it."""
    found = list(islice(_failures(limits, readings), _MOST_FAILURES))
    if not found or not readings.doubted:
        return Failing(found, [])
    sure = {failure.key for failure in islice(_failures(limits, readings.blanked(readings.doubted)), _MOST_FAILURES)}
    return Failing(found, [failure for failure in found if failure.key not in sure])


def _failures(limits: Limits, readings: Readings) -> Iterator[Failure]:
    for spring, why in readings.faults.items():
        yield Failure(id=spring, characteristic=None, value=str(why), shown=str(why))
    readings = with_rate(limits, readings)
    nt = readings.column("nt")
    for name, limit in limits.characteristics.items():
        values = readings.column(name)
        for row in np.flatnonzero(conformity.nonconforming(limit, values, nt, limits.rounding)):
            yield _of_reading(limits, readings.ids[row], name, float(values[row]))


def _of_reading(limits: Limits, spring: str, name: str, value: float) -> Failure:
    limit = limits.characteristics[name]
    if limit.attribute:
        return Failure(id=spring, characteristic=name, value="NOK", shown="NOK")
    return Failure(id=spring, characteristic=name, value=value, shown=limit.drawn.say(value))


def measured(worksheet: Worksheet) -> list[Failure]:
    """Give the rig's readings that stand and fail. The rig shows them even where the whole cannot be judged."""
    taken = journal.standing(worksheet.lines)
    return _of_the_rig(worksheet, [(spring, name, line.values[name]) for (spring, name), line in taken.items()])


def _of_the_rig(worksheet: Worksheet, readings: Sequence[tuple[int, str, float | str]]) -> list[Failure]:
    """Give the failures among a rig's readings, each of which is its spring, its name and its value."""
    if not readings:
        return []
    limits = drawn(worksheet.part_file).limits
    ids = ids_of(worksheet)
    coils = {line.spring: line.values["nt"] for line in worksheet.lines if "nt" in line.values}
    found = []
    for spring, name, value in readings:
        if name not in limits.characteristics:
            continue
        number = _ATTRIBUTES.get(value, NOT_OK) if isinstance(value, str) else value
        nt = np.array([coils.get(spring, np.nan)])
        if conformity.nonconforming(limits.characteristics[name], np.array([number]), nt, limits.rounding)[0]:
            found.append(_of_reading(limits, ids.get(str(spring), str(spring)), name, number))
    return found


def typed(worksheet: Worksheet, cells: Cells) -> list[Failure]:
    """Give the typed cells that are marked as failing. They are known even where the whole cannot be judged."""
    ids = ids_of(worksheet)
    return [
        _of_cell(worksheet, ids.get(row, row), name, cell)
        for row, named in cells.items()
        for name, cell in named.items()
        if cell.mark == "fail"
    ]


def _of_cell(worksheet: Worksheet, spring: str, name: str, cell: Cell) -> Failure:
    is_a_number = cell.value and worksheet.targets[name].words is None
    value = cell.value.number if cell.value and is_a_number else "NOK"
    return Failure(id=spring, characteristic=name, value=value, shown=cell.text)


def standing(worksheet: Worksheet) -> list[Failure]:
    """Give the failures that the worksheet had when it was last judged."""
    found: dict[object, Failure] = {}
    for entry in worksheet.all(FailuresSeen):
        for failure in entry.deed.gone:
            found.pop(failure.key, None)
        found |= {failure.key: failure for failure in entry.deed.new}
    return list(found.values())


def news(worksheet: Worksheet, now: Failing) -> FailuresSeen | None:
    """Give the entry that brings a worksheet's failures up to date, if any is needed."""
    before = {failure.key: failure for failure in standing(worksheet)}
    present = {failure.key for failure in now.all}
    new = [failure for failure in now.all if failure.key not in before]
    gone = [failure for key, failure in before.items() if key not in present]
    if not new and not gone:
        return None
    return FailuresSeen(new=new, doubted=[failure for failure in now.doubted if failure.key not in before], gone=gone)


def withdrawals(worksheet: Worksheet) -> list[Withdrawal]:
    """List how failing readings were withdrawn from a worksheet. One that has come back since is left out."""
    found = [*_typed_over(worksheet), *_retaken(worksheet)]
    told = {failure.key for withdrawal in found for failure in withdrawal.failures}
    told |= {failure.key for failure in standing(worksheet)}
    doubted: set[object] = set()
    since: list[WorksheetEntry[Deed]] = []
    for entry in worksheet.entries:
        if not isinstance(entry.deed, FailuresSeen):
            since.append(entry)
            continue
        gone = [failure for failure in _not_renamed(entry.deed) if failure.key not in told]
        found += _by_cause(worksheet, gone, doubted, since or [entry])
        told |= {failure.key for failure in gone}
        doubted |= {failure.key for failure in entry.deed.doubted}
        since = []
    return sorted(found, key=lambda withdrawal: withdrawal.at)


def _typed_over(worksheet: Worksheet) -> Iterator[Withdrawal]:
    """A cell is marked as soon as it is saved, so it may be typed over before the whole is judged again."""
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
                failures=[_of_cell(worksheet, ids.get(row, row), name, cell)],
                typed_by=entry.by,
                now=following.deed.text or None,
                worksheet=worksheet.id,
            )


def _retaken(worksheet: Worksheet) -> Iterator[Withdrawal]:
    """Give the retakes of failing readings. The rig judges each by itself, so the whole may never have seen it."""
    retakes = [entry for entry in worksheet.all(Measured) if entry.deed.line.reason]
    told = {failure.key for failure in measured(worksheet)} if retakes else set()
    for entry in retakes:
        line = entry.deed.line
        failed = _of_the_rig(worksheet, [(line.spring, name, value) for name, value in line.values.items()])
        if failed := [failure for failure in failed if failure.key not in told]:
            told |= {failure.key for failure in failed}
            yield _withdrawal(worksheet, entry, failed)


def _not_renamed(seen: FailuresSeen) -> Iterator[Failure]:
    """Give the failures that are gone, without those that are still there under another id."""
    arrived = Counter(failure.key[1:] for failure in seen.new if isinstance(failure.value, float))
    for failure in seen.gone:
        if arrived[failure.key[1:]]:
            arrived[failure.key[1:]] -= 1
        else:
            yield failure


def _by_cause(
    worksheet: Worksheet, gone: list[Failure], doubted: Collection[object], since: list[WorksheetEntry[Deed]]
) -> Iterator[Withdrawal]:
    """Put each failure that is gone down to one of the entries that were added `since` it was last seen."""
    ids = ids_of(worksheet) if gone else {}
    on_a_spring: dict[str, WorksheetEntry[Deed]] = {}
    on_the_whole: list[WorksheetEntry[Deed]] = []
    for entry in since:
        if isinstance(entry.deed, Typed):
            on_a_spring[ids.get(entry.deed.row, entry.deed.row)] = entry
        elif isinstance(entry.deed, Measured) and entry.deed.line.reason:
            on_a_spring[ids.get(entry.deed.place, entry.deed.place)] = entry
        elif isinstance(entry.deed, FileAdded | FileRemoved | Mended | Answered | Setup):
            on_the_whole = [entry]

    causes: dict[int, tuple[WorksheetEntry[Deed], list[Failure]]] = {}
    for failure in gone:
        possible = [*on_the_whole, on_a_spring[failure.id]] if failure.id in on_a_spring else on_the_whole
        cause = max(possible, key=lambda entry: entry.number, default=since[-1])
        # It was only a guess while the question was open, and the answer is on record itself.
        if isinstance(cause.deed, Answered) and failure.key in doubted:
            continue
        causes.setdefault(cause.number, (cause, []))[1].append(failure)
    for cause, failures in causes.values():
        yield _withdrawal(worksheet, cause, failures)


def _withdrawal(worksheet: Worksheet, cause: WorksheetEntry[Deed], failures: list[Failure]) -> Withdrawal:
    how: How = "other"
    file = None
    reason = None
    match cause.deed:
        case Measured(line=line) if line.reason:
            how = "retaken"
            reason = line.reason
        case FileRemoved(name=name):
            how = "file removed"
            file = name
        case FileAdded() if replaced := _replaced(worksheet, cause):
            how = "file replaced"
            file = ", ".join(replaced)
        case Mended(file=digest):
            how = "mended"
            file = next(entry.deed.name for entry in worksheet.all(FileAdded) if entry.deed.digest == digest)
    return Withdrawal(
        how=how, by=cause.by, at=cause.at, failures=failures, reason=reason, file=file, worksheet=worksheet.id
    )


def _replaced(worksheet: Worksheet, cause: WorksheetEntry[Deed]) -> list[str]:
    """Name the files that took the place of others, among those that came together with this entry."""
    digests: dict[str, str] = {}
    found = []
    for entry in worksheet.all(FileAdded):
        came_with_it = (entry.by, entry.at) == (cause.by, cause.at)
        if came_with_it and digests.get(entry.deed.name, entry.deed.digest) != entry.deed.digest:
            found.append(entry.deed.name)
        digests[entry.deed.name] = entry.deed.digest
    return list(dict.fromkeys(found))
