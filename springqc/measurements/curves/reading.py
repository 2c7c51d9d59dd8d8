"""An export's curves, as they stand in the file, in N and mm."""

from dataclasses import dataclass, field, replace
from itertools import pairwise, product

import numpy as np
import pandas as pd

from springqc.errors import InputError, count
from springqc.measurements.curves.columns import CYCLE, SPECIMEN, Channel, CurveLayout, Pair, is_data, is_numeric
from springqc.measurements.numbers import MISSING, Faults, NumberColumn, evident_mark, read_numbers
from springqc.measurements.options import ReadOptions
from springqc.measurements.provenance import Column, Source
from springqc.measurements.readings import Cells, Floats
from springqc.measurements.table import Block, Table, blank, cell_at, text_of
from springqc.units import Unit, parse_unit, units_mentioned


@dataclass
class Curve:
    where: str
    force: Floats
    travel: Floats
    #: The distance between the plates, where the file has it.
    length: Floats | None = None
    force_column: str = "force"
    travel_column: str = "travel"
    source: Source | None = None
    #: In a file of several curves: the spring's name where it has one, and its place from 1.
    title: str = ""
    number: int = 0
    notes: list[str] = field(default_factory=list)


def read_curves(table: Table, layout: CurveLayout, options: ReadOptions) -> list[Curve]:
    notes: list[str] = []
    bases = {
        c: "N" if c == pair.force else "mm"
        for pair in layout.pairs
        for c in (pair.force, pair.travel, pair.length)
        if c
    }
    units = {channel: _unit(table, layout, channel, base, options, notes) for channel, base in bases.items()}
    wanted, width = [channel.column for channel in bases], len(layout.channels)
    numeric = [
        i
        for i in range(width)
        if i in wanted or (i != layout.spring and is_numeric(cell_at(table.head[layout.start], i)))
    ]
    mark = options.decimal or evident_mark(table, layout.start, numeric)
    block = table.numbers(layout.start, width, numeric, mark) if mark else None
    starts: dict[int, str] = {}
    if block is None:
        block, starts = _data_rows(table, layout, wanted, notes)
    faults = Faults()
    for column in block.columns[width:] if table.separator else ():
        rows = block.rows[~blank(column)]
        faults.add(
            (f"{table.where}, row {row}: more cells than the header has; check the separators" for row in rows),
            len(rows),
        )
    columns = [
        NumberColumn(table.where, c.header, block.columns[c.column], block.rows, bases[c], units[c]) for c in bases
    ]
    told = options.decimal or (mark if table.separator != "," else None)
    values = dict(zip(bases, read_numbers(columns, told, table.separator == ",", faults, notes), strict=True))
    faults.check()
    curves = []
    groups = _springs(table.where, block, layout, starts)
    several = len(layout.pairs) * len(groups) > 1
    for number, (pair, (name, rows)) in enumerate(product(layout.pairs, groups), 1):
        complete = ~np.isnan(sum(values[c][rows] for c in (pair.force, pair.travel, pair.length) if c))
        force, travel = (values[c][rows][complete] for c in (pair.force, pair.travel))
        length = values[pair.length][rows][complete] if pair.length else None
        # A length that never changes is a specimen's size, not the distance between the plates.
        length = length if length is not None and len(length) and np.ptp(length) else None
        curves.append(
            Curve(
                table.where, force, travel, length, pair.force.header, pair.travel.header,
                _source(table, layout, pair, units), pair.title or name, number * several, [*notes],
            )
        )  # fmt: skip
    if several and all(CYCLE.search(curve.title) for curve in curves):
        force, travel = (np.concatenate([getattr(curve, name) for curve in curves]) for name in ("force", "travel"))
        length = (
            np.concatenate([c.length for c in curves if c.length is not None]) if curves[0].length is not None else None
        )
        return [replace(curves[0], force=force, travel=travel, length=length, title="", number=0)]
    return curves


def _unit(
    table: Table, layout: CurveLayout, channel: Channel, base: str, options: ReadOptions, notes: list[str]
) -> Unit:
    option, given = ("--force-unit", options.force_unit) if base == "N" else ("--travel-unit", options.travel_unit)
    unit = channel.unit or (None if channel.other_unit and not given else parse_unit(given or base))
    if unit is None or unit.dimension != ("force" if base == "N" else "length"):
        raise InputError(
            f'{table.where}, column "{channel.header}": its unit does not convert to {base}; check it, and {option}'
        )
    if channel.unit is None and given is None:
        mentioned = units_mentioned(text for row in table.head[: layout.start + 1] for text in row)
        if other := next((other for other in mentioned if other.dimension == unit.dimension), None):
            raise InputError(
                f'{table.where}: it mentions {other.symbol}, but "{channel.header}" has no unit; give {option}'
            )
        notes.append(f'"{channel.header}" states no unit and was taken as {base}; {option} sets another.')
    return unit


def _data_rows(table: Table, layout: CurveLayout, wanted: list[int], notes: list[str]) -> tuple[Block, dict[int, str]]:
    """The rows of readings, and by row number what announces each further block of them."""
    block = table.block(layout.start, len(layout.channels))
    header = [[cell for cell in table.head[i] if cell] for i in layout.header_rows]
    numeric = np.zeros(len(block.rows), dtype=int)
    for i in wanted:
        codes, distinct = pd.factorize(block.columns[i], use_na_sentinel=False)
        numeric += np.array([is_numeric(text_of(cell)) for cell in distinct], dtype=int)[codes]
    keep, starts, announced = numeric > 0, {}, ""
    interrupted: int | None = None
    doubtful = np.flatnonzero(numeric < len(wanted)).tolist()
    for index, following in pairwise([*doubtful, len(keep)]):
        row = block.row(index)
        cells = [cell for cell in row if cell]
        announced += f" {cells[0]}" if cells and not is_numeric(cells[0]) and cells not in header else ""
        if cells in header or (len(cells) in (1, 2) and CYCLE.search(cells[0]) and following > index + 5):
            keep[index], interrupted = False, None
            starts[int(block.rows[index])] = announced
        elif all(cell.casefold() in MISSING or is_numeric(cell) for cell in cells):
            pass
        elif not is_data(row) and (not keep[index] or cells[0][0].isalpha()):
            keep[index] = False
            interrupted = index if interrupted is None else interrupted
        if interrupted is not None and following > index + 1:
            break
        announced = "" if following > index + 1 else announced
    if interrupted is not None:
        if (later := int(keep[interrupted:].sum())) > 5:
            raise InputError(
                f"{table.where}, row {block.rows[interrupted]}: text interrupts the curve, and "
                f"{count(later, 'row')} of numbers follow; remove it, or export one curve a file"
            )
        keep[interrupted:] = False
        notes.append(f"What follows the curve, from row {block.rows[interrupted]} on, was left out.")
    return block.take(keep), starts


def _springs(where: str, block: Block, layout: CurveLayout, starts: dict[int, str]) -> list[tuple[str, Cells | slice]]:
    """The name and rows of each spring. Springs must not pass for one spring's cycles, nor cycles for springs."""
    if layout.spring is not None:
        names = pd.Series([text_of(cell) for cell in block.columns[layout.spring]]).replace("", None).ffill().fillna("")
        groups = names.groupby(names, sort=False).indices
        if 1 < len(groups) <= len(names) / 3:
            return [(str(name), np.asarray(rows)) for name, rows in groups.items()]
    breaks = {int(np.searchsorted(block.rows, row)): text for row, text in starts.items()}
    if layout.time is not None:
        clock = block.columns[layout.time]
        if clock.dtype != np.float64:
            clock = pd.to_numeric(
                pd.Series([text_of(cell).replace(",", ".") for cell in clock]), errors="coerce"
            ).to_numpy(float)
        # A machine that repeats its header in mid-test keeps its clock running.
        running = np.diff(clock, prepend=0) > 0
        restarts = np.flatnonzero(clock[1:] < 0.1 * clock[:-1]) + 1
        breaks = dict.fromkeys(restarts.tolist(), "") | {
            at: text for at, text in breaks.items() if not running[at : at + 1].any() or SPECIMEN.search(text)
        }
    cuts = []
    for at, text in sorted(breaks.items()):
        if 0 < at < len(block.rows) and not (CYCLE.search(text) and not SPECIMEN.search(text)):
            if not SPECIMEN.search(text):
                raise InputError(
                    f"{where}, row {block.rows[at]}: a new curve begins, of another spring or another cycle; "
                    'export one spring a file, or put "Spring 2" or "Cycle 2" and the header above it'
                )
            cuts.append(at)
    return [("", slice(a, b)) for a, b in pairwise([0, *cuts, len(block.rows)])]


def _source(table: Table, layout: CurveLayout, pair: Pair, units: dict[Channel, Unit]) -> Source:
    roles = {
        channel: role
        for role, channel in (("force", pair.force), ("travel", pair.travel), ("length", pair.length))
        if channel
    }
    used = [Column(header=c.header, name=role, unit=units[c].symbol) for c, role in roles.items()]
    others = dict.fromkeys(c.header for c in layout.channels if c not in units and c.name)
    return Source(file=table.where, columns=used + [Column(header=header) for header in others])
