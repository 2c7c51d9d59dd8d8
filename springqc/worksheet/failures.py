"""Which of a worksheet's readings fail. The worksheet keeps note of them, so that none can vanish."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from springqc.inspection import conformity
from springqc.inspection.derived import with_derived
from springqc.inspection.withdrawals import Failure
from springqc.measurements.readings import NOT_OK, OK, Readings
from springqc.tolerances import Limits
from springqc.worksheet import journal
from springqc.worksheet.cells import Cell, Cells, ids_of, marked
from springqc.worksheet.entries import (
    FailuresSeen,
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
        yield Failure.of_a_fault(spring, why)
    readings = with_derived(limits, readings)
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
    return of_the_rig(worksheet, [(spring, name, line.values[name]) for (spring, name), line in taken.items()])


def of_the_rig(worksheet: Worksheet, readings: Sequence[tuple[int, str, float | str]]) -> list[Failure]:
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
    found = []
    for row, named in cells.items():
        for name, cell in named.items():
            # One that no spring can give stands against the lot until its typist has put it right.
            as_typed = marked(worksheet.part_file, name, cell.text, True) if cell.mark == "asked" else cell
            if as_typed.mark == "fail":
                found.append(of_cell(worksheet, ids.get(row, row), name, cell))
    return found


def of_cell(worksheet: Worksheet, spring: str, name: str, cell: Cell) -> Failure:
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
