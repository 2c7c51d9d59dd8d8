"""Typed cells and a rig's lines, as the values that the judge is given."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.measurements.entered import Entered, EnteredValue
from springqc.measurements.provenance import Instrument
from springqc.measurements.readings import NOT_OK, OK
from springqc.worksheet import journal
from springqc.worksheet.cells import Cells, ids_of, in_order
from springqc.worksheet.entries import Measured, Recalled
from springqc.worksheet.journal import JournalLine
from springqc.worksheet.model import Worksheet

#: What the report calls the source of the readings that a rig of the server's has taken.
AT_THE_RIG = "measured at the rig"
#: Who kept a reading, where a terminal's journal has no name.
OPERATOR = "the operator at the rig"


def measured(lines: Sequence[JournalLine], source: str, operators: Sequence[str] = ()) -> Entered:
    """Give the values that stand after a rig's lines. `operators` names who took each line."""
    taken = journal.standing(lines)
    faults = {str(spring): line.fault or "" for spring, line in journal.faults(lines).items()}
    who = {id(line): name for line, name in zip(lines, operators, strict=False)}
    values = []
    traces = {}
    last_used: dict[Instrument, date] = {}
    for (spring, name), line in taken.items():
        value = line.values[name]
        if isinstance(value, str):
            value = OK if value == "OK" else NOT_OK
        kept_by = who.get(id(line), OPERATOR) if line.kept else ""
        values.append(EnteredValue(str(spring), name, value, "", kept_by, by_instrument=not line.typed))
        if line.instrument:
            last_used[line.instrument] = max(line.at.date(), last_used.get(line.instrument, date.min))
        if line.trace and all(taken.get((spring, other)) is line for other in line.values):
            traces[spring] = line.trace
    instruments = [instrument.model_copy(update={"used_on": day}) for instrument, day in last_used.items()]
    springs = in_order(list({*(value.spring for value in values), *faults}))
    return Entered(source, springs, values, faults, instruments, list(traces.values()))


def _typed(worksheet: Worksheet, cells: Cells) -> Entered:
    """Give the cells that are readings. One that is asked about waits for its typist."""
    values = []
    for row, named in cells.items():
        for name, cell in named.items():
            if cell.value and not cell.is_unsettled:
                entry = worksheet.cells[row, name]
                kept_by = entry.by if entry.deed.kept else ""
                values.append(EnteredValue(row, name, cell.value.number, cell.value.sign, kept_by))
    return Entered("typed readings", list(dict.fromkeys(value.spring for value in values)), values)


def entered(worksheet: Worksheet, cells: Cells, stored: Mapping[str, bytes]) -> Entered | None:
    """Give all of a worksheet's values, each under its spring's id. `stored` has its files by their digests."""
    operators = [entry.by for entry in worksheet.all(Measured)]
    recalled = [Entered.from_json(stored[entry.deed.digest]) for entry in worksheet.all(Recalled)[-1:]]
    own = [measured(worksheet.lines, AT_THE_RIG, operators), _typed(worksheet, cells)]
    parts = [part for part in (*recalled, *own) if part.springs]
    if not parts:
        return None
    rows = in_order([row for part in own for row in part.springs])
    rows = [*(spring for part in recalled for spring in part.springs), *rows]
    together = Entered(
        source=", ".join(dict.fromkeys(part.source for part in parts)),
        springs=list(dict.fromkeys(rows)),
        values=[value for part in parts for value in part.values],
        faults={spring: why for part in parts for spring, why in part.faults.items()},
        instruments=[instrument for part in parts for instrument in part.instruments],
        traces=[trace for part in parts for trace in part.traces],
    )
    ids = {row: spring for row, spring in ids_of(worksheet).items() if not cells[row]["id"].is_unsettled}
    return _checked(_renamed(together, ids))


def _renamed(values: Entered, ids: Mapping[str, str]) -> Entered:
    if not ids:
        return values
    return replace(
        values,
        springs=list(dict.fromkeys(ids.get(row, row) for row in values.springs)),
        values=[value._replace(spring=ids.get(value.spring, value.spring)) for value in values.values],
        faults={ids.get(row, row): why for row, why in values.faults.items()},
        traces=[replace(trace, id=ids.get(trace.id, trace.id)) for trace in values.traces],
    )


def _checked(values: Entered) -> Entered:
    """Refuse two readings of one cell, of which one would silently hide the other."""
    known: dict[tuple[str, str], float] = {}
    for item in values.values:
        if known.setdefault((item.spring, item.name), item.value) != item.value:
            raise InputError(
                Message(
                    "entered.twice",
                    "{name} of spring {spring} was both typed and measured, with two values; clear the typed one",
                    name=item.name,
                    spring=item.spring,
                )
            )
    return values
