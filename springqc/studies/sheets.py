"""Which worksheet of a file holds the study."""

from collections.abc import Callable
from typing import TypeVar

from springqc.base.errors import InputError, choices, some
from springqc.base.files import File
from springqc.base.messages import Message, Place
from springqc.measurements.formats.grid import Grid
from springqc.measurements.formats.opening import grids_of
from springqc.measurements.options import ReadOptions
from springqc.studies.remedies import NAME_THE_SHEET
from springqc.studies.table import is_reading

Found = TypeVar("Found")


def from_its_sheet(file: File, options: ReadOptions, find: Callable[[Grid], Found], notes: list[Message]) -> Found:
    """Give what `find` makes of the only sheet in which it sees a study. It raises an error for any other sheet."""
    grids = grids_of(file, options.encoding)
    notes += [note for grid in grids for note in grid.notes]
    if options.sheet:
        return find(_named(file, grids, options.sheet))
    numeric = sorted(filter(_count_of_numbers, grids), key=_count_of_numbers, reverse=True)
    shown = [grid for grid in numeric if not grid.hidden]
    if not numeric:
        raise InputError(Message("study.no-readings", "there are no readings; fill them in", Place(file.name)))
    if not shown:
        raise InputError(
            Message(
                "study.hidden-sheets",
                "only its hidden sheets hold numbers; to read one, {remedy}",
                Place(file.name),
                remedy=NAME_THE_SHEET,
            )
        )
    found = {}
    errors = []
    for grid in shown:
        try:
            found[grid] = find(grid)
        except InputError as error:
            errors.append(error)
    # A small table, such as one of results, must not stand in for a larger one that has a fault.
    if not found or (shown[0] not in found and _is_much_larger(shown[0], list(found))):
        raise _with_other_sheets(errors[0], file) if len(shown) > 1 else errors[0]
    if len(found) > 1:
        raise InputError(
            Message(
                "study.which-sheet",
                "the sheets {sheets} each hold a study; {remedy}",
                Place(file.name),
                sheets=some([grid.sheet for grid in grids if grid in found]),
                remedy=NAME_THE_SHEET,
            )
        )
    ((grid, study),) = found.items()
    if len(numeric) > 1:
        notes.append(Message("study.sheet-read", 'Only the sheet "{sheet}" was read.', sheet=grid.sheet))
    return study


def _with_other_sheets(error: InputError, file: File) -> InputError:
    other = Message(
        "study.other-sheet", "if another sheet holds the study, {remedy}", Place(file.name), remedy=NAME_THE_SHEET
    )
    return InputError([*error.faults, other])


def _count_of_numbers(grid: Grid) -> int:
    return sum(is_reading(text) for row in grid.head for text in row)


def _is_much_larger(grid: Grid, others: list[Grid]) -> bool:
    return _count_of_numbers(grid) > 2 * max(map(_count_of_numbers, others))


def _named(file: File, grids: list[Grid], name: str) -> Grid:
    if len(grids) == 1 and not grids[0].sheet:
        return grids[0]
    for grid in grids:
        if grid.sheet.casefold() == name.casefold():
            return grid
    known = choices(name, [grid.sheet for grid in grids])
    raise InputError(
        Message("study.no-such-sheet", 'has no sheet "{name}"; {known}', Place(file.name), name=name, known=known)
    )
