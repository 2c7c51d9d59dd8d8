"""The sheets that typed and measured readings are written to, for people and other programs. We never read them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from springqc.base.files import File
from springqc.measurements.entered import column_of
from springqc.measurements.layouts.headers import ID
from springqc.measurements.provenance import Column, Instrument
from springqc.measurements.targets import Targets
from springqc.measurements.writing import to_csv, typed_sheet
from springqc.worksheet import journal
from springqc.worksheet.cells import Cells, ids_of, in_order, written
from springqc.worksheet.entries import Typed
from springqc.worksheet.journal import JournalLine, Opening
from springqc.worksheet.model import Worksheet

Row = list[str | float | None]


def exports(worksheet: Worksheet, cells: Cells) -> list[File]:
    """Give the files that go on record beside a worksheet's values."""
    found = []
    if lines := worksheet.lines:
        setup = worksheet.setup
        opening = Opening(
            part=worksheet.part_file, lot=setup.lot, lot_size=setup.lot_size, supplier=setup.supplier, severity={}
        )
        found.append(File("measured at the rig.csv", rig_sheet(worksheet.targets, lines, ids_of(worksheet))))
        found.append(File("measured at the rig.csv.journal", journal.journal_bytes(opening, lines)))
    if sheet := _typed_sheet(worksheet, cells):
        found.append(File("typed readings.csv", sheet))
    if worksheet.all(Typed):
        found.append(File("typed readings, every entry.csv", _typed_log(worksheet)))
    return found


def _typed_sheet(worksheet: Worksheet, cells: Cells) -> bytes | None:
    ids = ids_of(worksheet)
    rows = {}
    for row in in_order(list(cells)):
        texts = {name: written(worksheet.targets[name], cell.value) for name, cell in cells[row].items() if cell.value}
        if texts:
            rows[ids.get(row, row)] = texts
    used = {name: target for name, target in worksheet.targets.items() if any(name in row for row in rows.values())}
    return typed_sheet(used, rows) if used else None


def _typed_log(worksheet: Worksheet) -> bytes:
    rows = [[x.at.isoformat(), x.by, x.deed.row, x.deed.name, x.deed.text] for x in worksheet.all(Typed)]
    return to_csv([["When", "Who", "Spring", "Characteristic", "Typed"], *rows])


def rig_columns(targets: Targets, lines: Sequence[JournalLine]) -> list[Column]:
    """Give the columns of the lot sheet that a rig's lines amount to."""
    headers = ["Measured on"]
    for number in range(1, _most_instruments(lines) + 1):
        suffix = "" if number == 1 else f" {number}"
        headers += [f"Instrument{suffix}", f"Calibration due{suffix}"]
    if any(line.reason for line in lines):
        headers.append("Retakes")
    if journal.faults(lines):
        headers.append("Rig finding")
    readings = [column_of(target) for target in targets.values()]
    return [Column(header="id", name=ID), *readings, *(Column(header=header) for header in headers)]


def _instruments(lines: Sequence[JournalLine]) -> dict[int, dict[Instrument, None]]:
    """Give the instruments that measured each spring."""
    used: dict[int, dict[Instrument, None]] = defaultdict(dict)
    for (spring, _), line in journal.standing(lines).items():
        if line.instrument:
            used[spring][line.instrument] = None
    return used


def _most_instruments(lines: Sequence[JournalLine]) -> int:
    return max(map(len, _instruments(lines).values()), default=0)


def rig_sheet(targets: Targets, lines: Sequence[JournalLine], ids: Mapping[str, str] | None = None) -> bytes:
    """Write the lot sheet that a rig's lines amount to.

    Its bytes must stay as they are, since `measure` resumes only beside a sheet that it would have written itself.
    """
    taken = journal.standing(lines)
    faulty = journal.faults(lines)
    days = {spring: line.at.date().isoformat() for (spring, _), line in taken.items()}
    used = _instruments(lines)
    retakes: dict[int, list[str]] = {}
    for line in lines:
        if line.reason:
            what = journal.shown(line.values) or line.fault
            retakes.setdefault(line.spring, []).append(f"spring {line.spring}, {what} ({line.reason})")
    most_instruments = _most_instruments(lines)

    rows: list[Row] = [[column.header for column in rig_columns(targets, lines)]]
    for spring in range(1, max((line.spring for line in lines), default=0) + 1):
        row: Row = [(ids or {}).get(str(spring), str(spring))]
        row += [taken[spring, name].values[name] if (spring, name) in taken else None for name in targets]
        row.append(days.get(spring))
        for instrument in used[spring]:
            row += [instrument.id, str(instrument.calibration_due or "")]
        for _ in range(most_instruments - len(used[spring])):
            row += ["", ""]
        if retakes:
            row.append("; ".join(retakes.get(spring, ())))
        if faulty:
            row.append(f"nonconforming: {faulty[spring].fault}" if spring in faulty else None)
        rows.append(row)
    return to_csv(rows)
