"""An export's curves, as they stand in the file, in N and mm."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise, product

import numpy as np

from springqc.base import actions
from springqc.base.arrays import factorized, groups
from springqc.base.errors import InputError, count
from springqc.base.messages import Message, Place
from springqc.base.rounding import figure
from springqc.base.units import Unit, parse_unit, spoken, units_mentioned
from springqc.doubts import Question, quoted
from springqc.measurements.context import Context
from springqc.measurements.curves.cell_units import without_units
from springqc.measurements.curves.columns import Channel, CurveLayout, Pair, is_data, is_numeric
from springqc.measurements.formats.grid import Block, Grid, blank, cell_at, coded, text_of
from springqc.measurements.formats.spans import Span, place_of
from springqc.measurements.layouts.columns import role_of
from springqc.measurements.layouts.model import Line, Role
from springqc.measurements.provenance import Column, Source
from springqc.measurements.readings import Cells, Floats
from springqc.measurements.values.numbers import (
    MISSING,
    Faults,
    NumberColumn,
    evident_mark,
    plain_numbers,
    read_numbers,
    too_many_cells,
)
from springqc.measurements.vocabulary import pattern
from springqc.measurements.vocabulary.labels import mentions

#: A footer has no more rows of numbers than this. More after an interruption are a curve that would be lost.
_FOOTER_NUMBERS = 5
#: Two travels that differ by less than this share of the stroke give the same rate.
_SAME_TRAVEL = 0.002
#: Of a column of text beside a curve, so many different texts are looked at.
_MOST_TEXTS = 50
_WORDS = re.compile(r"[^\d\s.,:/+-]")
#: So many points on either side of a repeated header show whether the stroke runs on under it.
_AROUND = 4
#: Across that header the curve moves by no more than so many of its steps, since a point may be lost between blocks.
_STEPS_ACROSS = 3
#: A spring is changed at the least force. Above this share of the force's range it is under load.
_UNDER_LOAD = 0.1


@dataclass(eq=False)
class Curve:
    #: The file's name, or a message that names the file and its sheet.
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
    notes: list[Message] = field(default_factory=list)
    #: Whether an open doubt hangs on how it was read.
    doubted: bool = False
    #: Whether neither the file nor the user gave the force's unit.
    unit_assumed: bool = False

    @property
    def place(self) -> Place:
        return place_of(self.where)


def read_curves(grid: Grid, layout: CurveLayout, context: Context) -> tuple[list[Curve], list[Line]]:
    """The curves, and the text around them."""
    _check_all_named(grid, layout)
    _check_calculated(grid, layout)
    if layout.cell_units:
        grid = grid.with_cells(without_units(grid.records(), layout.cell_units))
    notes: list[Message] = []
    if layout.preamble:
        notes.append(
            Message(
                "curve.preamble",
                "The numbers in {cells} do not fit the columns below them, and were left out.",
                cells=grid.lines(layout.preamble),
            )
        )
    bases = {
        c: "N" if c == pair.force else "mm"
        for pair in layout.pairs
        for c in (pair.force, pair.travel, pair.length, *pair.rivals)
        if c
    }
    units = {channel: _unit(grid, layout, (channel, base), context, notes) for channel, base in bases.items()}
    lines = [
        Line(grid, i, row, Role.TITLE) for i, row in enumerate(grid.head[: layout.start]) if i not in layout.header_rows
    ]
    wanted, width = [channel.column for channel in bases], len(layout.channels)
    numeric = [
        i
        for i in range(width)
        if i in wanted or (i != layout.spring and is_numeric(cell_at(grid.head[layout.start], i)))
    ]
    mark = context.options.decimal or evident_mark(grid, layout.start, numeric)
    block = grid.numbers(layout.start, width, numeric, mark) if mark else None
    starts: dict[int, str] = {}
    if block is None:
        block, starts = _data_rows(grid, layout, wanted, lines, notes)
    lines += _text_beside(grid, block, [c for c in layout.channels if c.column not in (*wanted, layout.spring)])
    faults = Faults()
    for column in block.columns[width:] if grid.separator else ():
        rows = block.rows[~blank(column)]
        faults.add((too_many_cells(grid, row) for row in rows), len(rows))
    columns = [
        NumberColumn(grid, c.header, block.columns[c.column], block.rows, bases[c], units[c], column=c.column)
        for c in bases
    ]
    told = context.options.decimal or (mark if grid.separator != "," else None)
    values = dict(zip(bases, read_numbers(columns, told, faults, notes), strict=True))
    faults.check()
    doubted = False
    for pair in (pair for pair in layout.pairs if pair.rivals):
        doubted |= _which_travel(grid, pair, values, context)
    curves = []
    springs = _springs(grid, block, layout, starts, values)
    several = len(layout.pairs) * len(springs) > 1
    for number, (pair, (name, rows)) in enumerate(product(layout.pairs, springs), 1):
        complete = ~np.isnan(sum(values[c][rows] for c in (pair.force, pair.travel, pair.length) if c))
        force, travel = (values[c][rows][complete] for c in (pair.force, pair.travel))
        length = values[pair.length][rows][complete] if pair.length else None
        # A length that never changes is a specimen's size, not the distance between the plates.
        length = length if length is not None and len(length) and np.ptp(length) else None
        assumed = not pair.force.unit and not context.options.force_unit and units[pair.force].factor == 1
        curves.append(
            Curve(
                grid.where, force, travel, length, pair.force.header, pair.travel.header,
                _source(grid, layout, pair, units), pair.title or name, number * several, [*notes], doubted, assumed,
            )
        )  # fmt: skip
    if several and all(pattern("cycle").search(curve.title) for curve in curves):
        force, travel = (np.concatenate([getattr(curve, name) for curve in curves]) for name in ("force", "travel"))
        length = (
            np.concatenate([c.length for c in curves if c.length is not None]) if curves[0].length is not None else None
        )
        curves = [replace(curves[0], force=force, travel=travel, length=length, title="", number=0)]
    return curves, lines


def _unit(grid: Grid, layout: CurveLayout, of: tuple[Channel, str], context: Context, notes: list[Message]) -> Unit:
    (channel, base), options = of, context.options
    option, given = (
        (actions.FORCE_UNIT, options.force_unit) if base == "N" else (actions.TRAVEL_UNIT, options.travel_unit)
    )
    bare = context.bare(base).symbol
    unit = channel.unit or (None if channel.other_unit and not given else parse_unit(given or bare))
    if unit is None or unit.dimension != ("force" if base == "N" else "length"):
        raise InputError(
            Message(
                "curve.wrong-unit",
                "its unit does not convert to {base}; check it, and {option}",
                grid.at(grid.field(f'"{channel.header}"', channel.column)),
                base=base,
                option=option,
            )
        )
    if channel.unit or given:
        return unit
    above = grid.head[: layout.start + 1]
    if len(declared := {x for x in _declared_units(above) if x.dimension == unit.dimension}) == 1:
        unit = declared.pop()
        notes.append(
            Message(
                "curve.unit-declared",
                '"{header}" was read in {unit}, as the lines above the header state.',
                header=channel.header,
                unit=unit.symbol,
            )
        )
        return unit
    mentioned = [*declared, *units_mentioned(text for row in above for text in row)]
    if other := next((other for other in mentioned if other.dimension == unit.dimension and other != unit), None):
        raise InputError(
            Message(
                "curve.unit-mentioned",
                'it mentions {unit}, but "{header}" has no unit; give {option}',
                grid.at(),
                unit=other.symbol,
                header=channel.header,
                option=option,
            )
        )
    notes.append(
        Message(
            "curve.unit-assumed",
            '"{header}" states no unit and was taken as {unit}; {option} sets another.',
            header=channel.header,
            unit=spoken(bare),
            option=option,
        )
    )
    return unit


def _declared_units(rows: list[list[str]]) -> list[Unit]:
    """From lines such as "Units: lbF" and "Travel unit, in", which have nothing but units after their label."""
    found: list[Unit] = []
    for row in rows:
        label, *rest = [part for part in map(str.strip, re.split(r"[:=;,\t]", "\t".join(row))) if part] or [""]
        if mentions(label, "unit") and not pattern("set_point").search(label):
            found += filter(None, map(parse_unit, (word for part in rest for word in part.split())))
    return found


def _text_beside(grid: Grid, block: Block, channels: list[Channel]) -> list[Line]:
    """Give the first cell with each different word, in the columns that are not read."""
    lines = []
    for channel in channels:
        if block.columns[channel.column].dtype == np.float64:
            continue
        codes, texts = coded(block.columns[channel.column])
        role = Role.REMARK if role_of(channel.header) is Role.REMARK or "" in texts else Role.TITLE
        firsts = block.rows[np.unique(codes, return_index=True)[1]].tolist()
        worded = [(row, text) for row, text in zip(firsts, texts, strict=True) if _WORDS.search(text)]
        words = {re.sub(r"\d+", "", text): (row, text) for row, text in worded if not is_numeric(text)}
        lines += [Line(grid, row, [text], role) for row, text in list(words.values())[:_MOST_TEXTS]]
    return lines


def _check_all_named(grid: Grid, layout: CurveLayout) -> None:
    """Beyond the last name stand columns of numbers that fit no block. They may be further springs' curves."""
    last = max((c.column for c in layout.channels if c.name or c.unit), default=len(layout.channels))
    if len(unnamed := [c for c in layout.channels[last + 1 :] if len(set(c.samples)) > 2]) < 2:
        return
    raise InputError(
        Message(
            "curve.unnamed-columns",
            "{columns} of numbers from column {first} on have no headers, and do not repeat the columns that have "
            "headers; name them, or remove them",
            grid.at(),
            columns=count(len(unnamed), "column"),
            first=grid.column_number(unnamed[0].column),
        )
    )


def _check_calculated(grid: Grid, layout: CurveLayout) -> None:
    """Refuse a force or a travel that is a formula with no result to rely on."""
    read = {c.column: c for pair in layout.pairs for c in (pair.force, pair.travel, pair.length) if c}
    uncalculated = (at for at, flaw in grid.looks.flaws.items() if flaw == "uncalculated")
    if cells := [at for at in (*grid.looks.stale, *uncalculated) if at[0] >= layout.start and at[1] in read]:
        row, column = min(cells)
        raise InputError(
            Message(
                "curve.uncalculated",
                "this formula is yet to be calculated; open the file in a spreadsheet and save it",
                grid.at(grid.place([row], read[column].header, column)),
            )
        )


def _which_travel(grid: Grid, pair: Pair, values: dict[Channel, Floats], context: Context) -> bool:
    """Two columns in mm differ, and their names do not say which is the crosshead's. Returns whether that is open."""

    def span(channel: Channel) -> float:
        given = values[channel][~np.isnan(values[channel])]
        return float(np.ptp(given)) if len(given) else 0

    def differs(channel: Channel) -> bool:
        gaps = (values[pair.travel] + sign * values[channel] for sign in (-1, 1))
        return all(
            np.nanmax(gap) - np.nanmin(gap) > _SAME_TRAVEL * span(pair.travel) for gap in gaps if (gap == gap).any()
        )

    if not (rivals := [channel for channel in pair.rivals if span(channel) and differs(channel)]):
        return False
    # The crosshead moves at least as far as any gauge on the specimen.
    named = {
        f"column-{grid.column_number(c.column)}": c for c in sorted([pair.travel, *rivals], key=span, reverse=True)
    }
    answers = {
        word: Message(
            "effect.travel",
            "{header} is the travel, over {span} mm.",
            header=quoted(channel.header),
            span=figure(span(channel), 4),
        )
        for word, channel in named.items()
    }
    headers = quoted(channel.header for channel in named.values())
    text = Message(
        "question.travel",
        "The columns {headers} each look like a travel, and they differ: which is the crosshead's?",
        headers=headers,
    )
    numbers = tuple(grid.column_number(channel.column) for channel in named.values())
    cells = Span.of(Message("cells.columns", "columns {numbers}", numbers=headers), columns=numbers)
    header = " or ".join(channel.header for channel in (pair.travel, *rivals))
    shared = tuple((word, channel.header) for word, channel in named.items())
    reply = context.ask(
        grid, Question("travel", cells, text, answers, header=header, keepable=list(named), shared=shared)
    )
    pair.travel = named[reply.answer]
    return reply.open


def _data_rows(
    grid: Grid, layout: CurveLayout, wanted: list[int], lines: list[Line], notes: list[Message]
) -> tuple[Block, dict[int, str]]:
    """The rows of readings, and by row what announces each further block of them. Other text joins `lines`."""
    block = grid.block(layout.start, len(layout.channels))
    for channel in layout.channels:
        block.columns[channel.column][: channel.late] = ""
    header = [[cell for cell in grid.head[i] if cell] for i in layout.header_rows]
    numeric = np.zeros(len(block.rows), dtype=int)
    for i in wanted:
        codes, distinct = factorized(block.columns[i])
        numeric += np.array([is_numeric(text_of(cell)) for cell in distinct], dtype=int)[codes]
    keep, starts, announced = numeric > 0, {}, ""
    interrupted: int | None = None
    doubtful = np.flatnonzero(numeric < len(wanted)).tolist()
    for index, following in pairwise([*doubtful, len(keep)]):
        row = block.row(index)
        cells = [cell for cell in row if cell]
        announced += f" {cells[0]}" if cells and not is_numeric(cells[0]) and cells not in header else ""
        if cells in header or (len(cells) in (1, 2) and pattern("cycle").search(cells[0]) and following > index + 5):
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
        if (later := int(keep[interrupted:].sum())) > _FOOTER_NUMBERS:
            raise InputError(
                Message(
                    "curve.interrupted",
                    "text interrupts the curve, and {rows} of numbers follow; remove it, or export each curve to a "
                    "file of its own",
                    grid.at_row(block.rows[interrupted]),
                    rows=count(later, "row"),
                )
            )
        keep[interrupted:] = False
        notes.append(
            Message(
                "curve.footer",
                "What follows the curve, from {cells} on, was left out.",
                cells=grid.lines([block.rows[interrupted]]),
            )
        )
    for index in np.flatnonzero(~keep).tolist():
        if int(block.rows[index]) not in starts and any(text.casefold() not in MISSING for text in block.row(index)):
            below = interrupted is not None and index >= interrupted
            lines.append(Line(grid, int(block.rows[index]), block.row(index), Role.REMARK if below else Role.TITLE))
    return block.take(keep), starts


def _runs_on(force: Floats, travel: Floats, at: int) -> bool:
    """Say whether one stroke passes through the point `at` without a jump, as when a controller writes in blocks.

    Where one test ends and the next begins there may be no jump either, but the force is least and the travel turns.
    """
    if not 1 < at < len(force) - 1:
        return False
    for values in (force, travel):
        before = np.diff(values[max(0, at - _AROUND) : at])
        after = np.diff(values[at : at + _AROUND])
        if not abs(values[at] - values[at - 1]) <= _STEPS_ACROSS * np.abs([*before, *after]).max():
            return False
    steps = np.diff(travel[max(0, at - _AROUND) : at + _AROUND])
    least = np.nanmin(np.abs(force))
    under_load = abs(force[at]) - least > _UNDER_LOAD * (np.nanmax(np.abs(force)) - least)
    return bool(under_load or (steps > 0).all() or (steps < 0).all())


def _springs(
    grid: Grid, block: Block, layout: CurveLayout, starts: dict[int, str], values: dict[Channel, Floats]
) -> list[tuple[str, Cells | slice]]:
    """The name and rows of each spring. Springs must not pass for one spring's cycles, nor cycles for springs."""
    if layout.spring is not None:
        # A name that is written once holds for the rows below it.
        written: list[str] = [text_of(cell) for cell in block.columns[layout.spring]]
        filled: Iterable[str] = accumulate(written, lambda above, name: name or above)
        names = np.array(list(filled), dtype=object)
        if 1 < len(springs := groups(names)) <= len(names) / 3:
            return [(names[rows[0]], rows) for rows in springs]
    breaks = {int(np.searchsorted(block.rows, row)): text for row, text in starts.items()}
    if layout.time is not None:
        clock = block.columns[layout.time]
        if clock.dtype != np.float64:
            clock = plain_numbers([text_of(cell) for cell in clock])
        # A machine that repeats its header in mid-test keeps its clock running.
        running = np.diff(clock, prepend=0) > 0
        restarts = np.flatnonzero(clock[1:] < 0.1 * clock[:-1]) + 1
        breaks = dict.fromkeys(restarts.tolist(), "") | {
            at: text
            for at, text in breaks.items()
            if not running[at : at + 1].any() or pattern("specimen").search(text)
        }
    else:
        breaks = {
            at: text
            for at, text in breaks.items()
            if pattern("specimen").search(text)
            or not all(_runs_on(values[pair.force], values[pair.travel], at) for pair in layout.pairs)
        }
    cuts = []
    for at, text in sorted(breaks.items()):
        if 0 < at < len(block.rows) and not (pattern("cycle").search(text) and not pattern("specimen").search(text)):
            if not pattern("specimen").search(text):
                raise InputError(
                    Message(
                        "curve.another-begins",
                        "a new curve begins, of another spring or another cycle; export each spring to a file of its "
                        'own, or put "Spring 2" or "Cycle 2" and the header above it',
                        grid.at_row(block.rows[at]),
                    )
                )
            cuts.append(at)
    return [("", slice(a, b)) for a, b in pairwise([0, *cuts, len(block.rows)])]


def _source(grid: Grid, layout: CurveLayout, pair: Pair, units: dict[Channel, Unit]) -> Source:
    roles = {
        channel: role
        for role, channel in (("force", pair.force), ("travel", pair.travel), ("length", pair.length))
        if channel
    }
    used = [Column(header=c.header, name=role, unit=units[c].symbol) for c, role in roles.items()]
    others = dict.fromkeys(
        c.header for c in layout.channels if c.name and (c not in units or c in pair.rivals) and c not in roles
    )
    return Source(file=grid.where, columns=used + [Column(header=header) for header in others])
