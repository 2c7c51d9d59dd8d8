"""Which columns of an export are force and travel, told by their units and by what their names mean."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import repeat, takewhile
from typing import NamedTuple

import numpy as np

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.base.units import Unit, parse_unit
from springqc.measurements.context import Context
from springqc.measurements.curves.cell_units import units_in_cells, without_units
from springqc.measurements.formats.grid import Grid, Row, cell_at
from springqc.measurements.layouts.headers import same_header, split_header, without_unit
from springqc.measurements.options import CURVE_ROLES
from springqc.measurements.remedies import column_option
from springqc.measurements.values.numbers import MISSING
from springqc.measurements.vocabulary import key, pattern, words

_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,' \xa0\u202f]*(?:[eE][-+]?\d+)?")
_FLOAT = re.compile(r"[-+]?\d*\.?\d+([eE][-+]?\d\d?)?")
#: Beside the vocabulary's ids, these head the column that tells one test from the next.
_TESTS = frozenset({"test", "testno", "testid", "samplename", "specimenname", "part", "partno", "teil", "nr", "no"})
#: A name's rank as the travel, by the first of the vocabulary's patterns that it has. A gauge on the specimen comes
#: last.
_TRAVEL_RANKS = {"local_gauge": 1, "absolute": 2, "crosshead": 6, "travel": 5, "position": 4}
#: The rank of the distance between the plates as the travel, and of a length whose name says nothing.
_PLATES_RANK, _UNKNOWN_RANK = 3, 2.5
#: Von Neumann's ratio is about 2 for independent values, and far below this for a quantity that moves steadily.
_STEADY = 0.6
#: A run of this many rows of numbers is the curve; no title is so long.
_SURELY_DATA = 40
#: The same column of two springs' curves ends within this factor.
_ALIKE = 3
#: A header is no taller than this: a title, names and units.
_HEADER_ROWS = 3


class Channel(NamedTuple):
    column: int
    #: As the file has it, with its unit where that is part of the header.
    header: str
    name: str
    unit: Unit | None
    #: Its first values, in N or mm where the unit is known.
    samples: tuple[float, ...] = ()
    #: Whether the column states a unit that is no force or length.
    other_unit: bool = False
    #: How many rows further down than the others its header reaches.
    late: int = 0

    @property
    def sweeps(self) -> bool:
        # Von Neumann's ratio, which is about 2 for independent values.
        values = np.array(self.samples)
        return len(values) >= 5 and 0 < np.mean(np.diff(values) ** 2) <= _STEADY * values.var()

    def repeats(self, other: "Channel") -> bool:
        """Whether it is the other again, with another sign or unit."""
        a, b = np.abs(self.samples), np.abs(other.samples)
        return len(a) == len(b) and bool(np.allclose(a, b, rtol=0.002, atol=0.002 * a.max(initial=0)))


@dataclass
class Pair:
    """One curve's columns. `length` is the distance between the plates, where the file has it."""

    force: Channel
    travel: Channel
    length: Channel | None = None
    title: str = ""
    #: Other columns that may be the travel, where the names do not settle it.
    rivals: list[Channel] = field(default_factory=list)


@dataclass
class CurveLayout:
    start: int
    #: The rows that hold the names and units.
    header_rows: list[int]
    pairs: list[Pair]
    channels: list[Channel]
    #: By column, the unit that its cells carry.
    cell_units: dict[int, str] = field(default_factory=dict)
    #: Rows of numbers above the curve that are no points of it.
    preamble: list[int] = field(default_factory=list)

    def is_a_summary(self, grid: Grid) -> bool:
        """Whether it is a table of each test's results, such as its highest force, beside the sheets of the curves."""
        pair = self.pairs[0]
        return not (pair.travel.sweeps and pair.force.sweeps) and len(grid.head) - self.start < _SURELY_DATA

    @property
    def time(self) -> int | None:
        return next((c.column for c in self.channels if pattern("time").search(c.name)), None)

    @property
    def spring(self) -> int | None:
        return next((c.column for c in self.channels if key(c.header) in words("spring_id") | _TESTS), None)


def is_numeric(text: str) -> bool:
    return bool(_NUMERIC.fullmatch(text))


def is_data(row: Row) -> bool:
    return sum(map(is_numeric, row)) >= 2


def find_curves(grid: Grid, context: Context) -> CurveLayout | None:
    """The longest run of numbers that has a force and a travel column."""
    told = {
        role: header
        for role, header in context.options.columns.items()
        if role in CURVE_ROLES and role not in context.targets
    }
    if cell_units := units_in_cells(grid):
        grid = grid.with_cells(without_units(grid.head, cell_units))
    for run in sorted(_joined_under_one_header(grid, _runs_of_numbers(grid)), key=len, reverse=True):
        above = _rows_above(grid, run)
        candidates = _header_candidates(grid, above)
        if "force" in told or cell_units:
            candidates.append((None, None))
        for rows in candidates:
            used = [i for i in rows if i is not None]
            preamble = [] if used else _preamble(grid, run)
            start = run[len(preamble)]
            data = grid.head[start :: max(1, (len(grid.head) - start) // 25)]
            names, units = (grid.head[i] if i is not None else [] for i in rows)
            units = [
                cell_units.get(i, cell_at(units, i)) for i in range(max([len(units), *(i + 1 for i in cell_units)]))
            ]
            channels = _channels(grid, _repeated(names, units, data), data, grid.head[start : start + _HEADER_ROWS])
            if pairs := _pairs(grid, channels, told):
                titles = [i for i in above if used and i > max(used)] or [i for i in above if used and i < min(used)]
                if len(pairs) > 1 and titles and _entitle(pairs, grid.head[titles[0]]):
                    used.append(titles[0])
                return CurveLayout(start, used, pairs, channels, cell_units, preamble)
    return None


def _runs_of_numbers(grid: Grid) -> list[list[int]]:
    """Give the rows of each stretch of numbers that no text interrupts, up to one that is surely the curve."""
    runs: list[list[int]] = []
    for index, row in enumerate(grid.head):
        if is_data(row) or _is_damaged_data(grid.head, index, bool(runs) and runs[-1][-1] == index - 1):
            if not runs or any(any(between) for between in grid.head[runs[-1][-1] + 1 : index]):
                runs.append([])
            runs[-1].append(index)
            if len(runs[-1]) == _SURELY_DATA:
                break
    return runs


def _rows_above(grid: Grid, run: list[int]) -> list[int]:
    """Give the rows that hold something above a run, the nearest first."""
    return [index for index in range(run[0] - 1, -1, -1) if any(grid.head[index])]


def _joined_under_one_header(grid: Grid, runs: list[list[int]]) -> list[list[int]]:
    """Join the runs that stand under the same header, so that a short first block is not taken for a title."""
    if len(runs) < 2:
        return runs
    joined: dict[object, list[int]] = {}
    for run in runs:
        likeliest = next(iter(_header_candidates(grid, _rows_above(grid, run))), ())
        header = tuple(tuple(grid.head[row]) for row in likeliest if row is not None)
        joined.setdefault(header, []).extend(run)
    return list(joined.values())


def _preamble(grid: Grid, run: list[int]) -> list[int]:
    """Give the first rows of a curve with no header, where they have another number of cells than all the rest.

    Such rows hold the test's settings, or the number of points.
    """
    widths = {row: sum(map(bool, grid.head[row])) for row in run}
    usual, _ = Counter(widths.values()).most_common(1)[0]
    odd = list(takewhile(lambda row: widths[row] != usual, run))
    return odd if len(odd) <= _HEADER_ROWS else []


def _repeated(names: Row, units: Row, data: list[Row]) -> tuple[Row, Row]:
    """Curves side by side may have names over the first only, which then hold for each.

    >>> _repeated(["F", "s"], [], [["0", "0", "", "0", "0"]])[0]
    ['F', 's', '', 'F', 's']
    """
    named = [i for i in range(max(len(names), len(units))) if cell_at(names, i) or cell_at(units, i)]
    filled = sorted({i for row in data for i, text in enumerate(row) if is_numeric(text)})
    own, further = [i for i in filled if i in named], [i for i in filled if named and i > named[-1]]
    if len(own) < 2 or not further:
        return names, units

    def is_like(column: int, other: int) -> bool:
        a, b = (max(map(abs, _samples(data[1:], i, None)), default=0) for i in (column, other))
        return a <= _ALIKE * b and b <= _ALIKE * a

    # Either the whole block comes again, or its last column does, beside one travel for all.
    sources = [dict(zip(further, pattern_ * len(further), strict=False)) for pattern_ in (own, own[-1:])]
    whole = not len(further) % len(own) and all(is_like(*pair) for pair in list(sources[0].items())[:2])
    if not whole and not all(map(is_like, further, repeat(own[-1]))):
        return names, units
    source = sources[not whole]
    repeated = [[cell_at(row, source.get(i, i)) for i in range(filled[-1] + 1)] for row in (names, units)]
    return repeated[0], repeated[1]


def _is_damaged_data(head: list[Row], index: int, follows_data: bool) -> bool:
    """In two columns, one bad cell must not pass for the end of the curve or for its header."""
    row = head[index]
    leads = any(is_data(below) and len(below) == len(row) for below in head[index + 1 : index + 2])
    return any(map(is_numeric, row)) and sum(map(bool, row)) <= 2 and (follows_data or leads)


def _unit_in(text: str) -> Unit | None:
    return parse_unit(re.split(r"[=:]", text)[-1])


def _header_candidates(grid: Grid, above: list[int]) -> list[tuple[int | None, int | None]]:
    """Pairs of a names row and a units row, the likeliest first."""

    def has_units(index: int) -> bool:
        return {"force", "length"} <= {unit.dimension for text in grid.head[index] if (unit := _unit_in(text))}

    def names_a_force(index: int) -> bool:
        return any(pattern("force").search(text) for text in grid.head[index])

    found: list[tuple[int | None, int | None]] = []
    # Names, units, and under them the springs' titles.
    if len(above) > 2 and has_units(above[1]) and names_a_force(above[2]) and not names_a_force(above[0]):
        found.append((above[2], above[1]))
    if (
        len(above) > 1
        and any(map(parse_unit, grid.head[above[0]]))
        and any(text and not parse_unit(text) for text in grid.head[above[1]])
    ):
        found.append((above[1], above[0]))
    if (
        len(above) > 1
        and has_units(above[1])
        and all(parse_unit(text) or len(text) < 4 for text in grid.head[above[1]])
    ):
        found.append((above[0], above[1]))
    found += [(index, None) for index in above[:1]]
    return found + [(None, index) for index in above if has_units(index)]


def _late_header(column: int, first_rows: list[Row]) -> list[str]:
    """Where one block's header is taller than its neighbour's, its last rows stand beside the neighbour's numbers."""

    def is_name(row: Row, i: int) -> bool:
        return i >= 0 and cell_at(row, i)[:1] not in "+-.0123456789" and cell_at(row, i).casefold() not in MISSING

    rows = list(
        takewhile(
            lambda row: is_name(row, column) and (is_name(row, column - 1) or is_name(row, column + 1)), first_rows
        )
    )
    numbers_follow = len(rows) < len(first_rows) and is_numeric(cell_at(first_rows[len(rows)], column))
    return [row[column] for row in rows if numbers_follow]


def _channels(grid: Grid, heading: tuple[Row, Row], data: list[Row], first_rows: list[Row]) -> list[Channel]:
    channels, (names, units) = [], heading
    for i in range(max(len(data[0]), len(names))):
        header, stated, late = cell_at(names, i), cell_at(units, i).strip("-"), _late_header(i, first_rows)
        for text in late:
            header, stated = (header, text) if parse_unit(text) else (text, stated)
        parts = split_header(header)
        if not stated and (bare := without_unit(parts)).unit and bare.unit not in ("s", "t"):
            parts = bare
        if parse_unit(parts.unit) and parse_unit(stated) not in (None, parse_unit(parts.unit)):
            place = grid.at(grid.field(f'"{header}"', i))
            raise InputError(
                Message("curve.two-units", 'the row below it says "{unit}"; keep one unit', place, unit=stated)
            )
        stated = stated or parts.unit or parts.unknown
        name = unicodedata.normalize("NFKC", parts.name).casefold().replace("_", " ")
        unit = _unit_in(stated)
        channels.append(
            Channel(
                i,
                header or f"column {i + 1} (unnamed)",
                name,
                unit,
                _samples(data, i, unit),
                bool(stated) and unit is None,
                len(late),
            )
        )
    return channels


def _samples(data: list[Row], column: int, unit: Unit | None) -> tuple[float, ...]:
    texts = (cell_at(row, column).replace(",", ".") for row in data)
    return tuple(float(text) * (unit.factor if unit else 1) for text in filter(_FLOAT.fullmatch, texts))


def _rank(channel: Channel, role: str, told: Mapping[str, str]) -> float:
    """How well a column suits a role; 0 if not at all."""
    name = channel.name
    rank: float
    if role in told:
        return float(
            same_header(told[role], channel.header)
            or same_header(told[role].casefold(), name)
            or told[role] == str(channel.column + 1)
        )
    if channel.other_unit or (channel.unit and channel.unit.dimension != ("force" if role == "force" else "length")):
        return 0
    travel = next((rank for kind, rank in _TRAVEL_RANKS.items() if pattern(kind).search(name)), 0)
    length = bool(pattern("plates").search(name)) and not pattern("local_gauge", "travel").search(name)
    if role == "force":
        rank = 5 + bool(pattern("measured").search(name)) if pattern("force").search(name) else 3 * bool(channel.unit)
    elif role == "length":
        rank = 5 * (length and not pattern("fixed_length", "set_point").search(name))
    else:
        rank = _PLATES_RANK if length else travel or _UNKNOWN_RANK * bool(channel.unit)
        if channel.unit is None and pattern("force", "time").search(name):
            rank = 0
    return rank / 100 if pattern("set_point").search(name) else rank / 10 if pattern("derived").search(name) else rank


def _rivals(travel: Channel, channels: list[Channel], told: Mapping[str, str]) -> list[Channel]:
    """The crosshead's travel stands before another with a known name, and any travel before an extensometer."""
    if told.keys() & {"travel", "length"}:
        return []
    ranks = {channel: _rank(channel, "travel", told) for channel in channels}
    crosshead = ranks[travel] == _TRAVEL_RANKS["crosshead"]
    unsettled = (_UNKNOWN_RANK, ranks[travel], *[_TRAVEL_RANKS["position"]] * (not crosshead))
    return [channel for channel, rank in ranks.items() if channel != travel and rank in unsettled]


def _best(channels: list[Channel], role: str, told: Mapping[str, str]) -> list[Channel]:
    ranks = [_rank(channel, role, told) for channel in channels]
    return [channel for channel, rank in zip(channels, ranks, strict=True) if 0 < rank == max(ranks)]


def _stem(channel: Channel) -> tuple[object, ...]:
    """What the same column of another spring has in common with it."""
    return *(word for word in re.findall(r"[^\W\d]+", channel.name) if len(word) > 1), channel.unit


def _pairs(grid: Grid, channels: list[Channel], told: Mapping[str, str]) -> list[Pair]:
    forces, travels, lengths = (_best(channels, role, told) for role in CURVE_ROLES)
    if "length" in told and "travel" not in told:
        travels = lengths
    if not forces or not travels or forces[0] == travels[0] or ("length" in told and not lengths):
        return []
    forces = [
        c
        for c in forces
        if _stem(c) == _stem(forces[0]) or not any(c.repeats(o) for o in forces if o.column < c.column)
    ]
    if len(forces) == 1:
        return [Pair(forces[0], travels[0], lengths[0] if lengths else None, "", _rivals(travels[0], channels, told))]
    if len(travels) != len(forces):
        travels = [channel for channel in travels if _stem(channel) == _stem(travels[0])]
    each_a_spring = len({x.header for x in forces}) == 1 or all(pattern("specimen").search(x.name) for x in forces)
    if len(travels) == 1 and each_a_spring:
        titles = [x.name if len({x.name for x in forces}) > 1 else "" for x in forces]
        return [Pair(x, travels[0], next(iter(lengths), None), title) for x, title in zip(forces, titles, strict=True)]
    if len(travels) != len(forces):
        raise InputError(
            Message(
                "curve.two-forces",
                '"{one}" and "{other}" both look like the force; choose one with {option}',
                grid.at(),
                one=forces[0].header,
                other=forces[1].header,
                option=column_option("force"),
            )
        )
    absolute = lengths if len(lengths) == len(forces) else [None] * len(forces)
    pairs = [Pair(*columns) for columns in zip(forces, travels, absolute, strict=True)]
    others = [channel for channel in channels if channel not in travels]
    for place, pair in enumerate(pairs):
        rivals = _rivals(pair.travel, [pair.travel, *others], told)
        each = len(rivals) // len(pairs)
        pair.rivals = rivals[place * each : (place + 1) * each]
    return pairs


def _entitle(pairs: list[Pair], row: Row) -> bool:
    """Springs side by side are named by a row of the header, if it has one name for each."""
    titles = list(dict.fromkeys(filter(None, row)))
    if len(titles) == len(pairs):
        for pair, title in zip(pairs, titles, strict=True):
            pair.title = title
    return len(titles) == len(pairs)
