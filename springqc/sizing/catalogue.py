"""The stock springs nearest to a need, out of a user's table."""

from math import inf
from typing import ClassVar

import numpy as np

from springqc.base.errors import InputError, some
from springqc.base.files import File
from springqc.base.messages import Message, Place
from springqc.base.results import Result, Sentence, WithMessages
from springqc.base.units import parse_unit
from springqc.measurements.formats.grid import Grid, Row, text_of
from springqc.measurements.formats.opening import grids_of
from springqc.measurements.layouts.headers import split_header, without_unit
from springqc.measurements.options import ReadOptions
from springqc.measurements.values.numbers import Faults, NumberColumn, read_numbers, unit_factor
from springqc.measurements.vocabulary import key
from springqc.sizing.need import Need

#: Each column's unit, and its names beside its symbol.
_COLUMNS = {
    "part": ("", "part no|part number|catalogue number|catalog number|number|name|article|artikel|item|id"),
    "d": ("mm", "wire|wire diameter"),
    "D": ("mm", "mean diameter|Dm"),
    "De": ("mm", "outside diameter|outer diameter|OD"),
    "L0": ("mm", "free length"),
    "R": ("N/mm", "rate|spring rate|spring constant"),
    "Ln": ("mm", "min length|minimum length|shortest length"),
    "sn": ("mm", "max deflection|maximum deflection"),
    "Fn": ("N", "max force|max load|maximum force|maximum load"),
}
_NOT_IN_TABLES = ("material", "wire_grade", "mean_diameter", "stress", "dynamic", "cycles", "shot_peened", "sizes")
_NAMES = {key(name): symbol for symbol, (_, names) in _COLUMNS.items() for name in (symbol, *names.split("|"))}


class StockSpring(Result):
    part: str
    d: float | None
    De: float | None
    L0: float
    R: float
    #: The largest deflection that the maker allows.
    sn: float
    #: The rate's departure from the one needed, as a share of it.
    rate_error: float
    #: At which the spring gives each force.
    lengths: list[float]


class Selection(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("notes",)

    rate: float
    #: The nearest in rate first.
    springs: list[StockSpring]
    notes: list[Sentence]


def select(need: Need, file: File, count: int = 3, options: ReadOptions | None = None) -> Selection:
    """Springs that reach the larger force within their allowed deflection, and fit the room."""
    if unused := [key for key in _NOT_IN_TABLES if getattr(need, key)]:
        raise InputError(
            Message(
                "catalogue.unused-keys",
                "a catalogue is searched by forces and room alone; leave out {keys}",
                keys=some(unused),
            )
        )
    notes: list[Message] = []
    fitting = []
    incomplete = []
    for name, row in _read(file, options or ReadOptions(), notes):
        d, L0, R = row.get("d"), row.get("L0"), row.get("R")
        De = row.get("De") or (d and "D" in row and row["D"] + d) or None
        allowed = [row.get("sn", inf), (L0 or 0) - row.get("Ln", -inf), row.get("Fn", inf) / (R or 1)]
        sn = min(allowed)
        if (
            not (L0 and R and sn)
            or sn >= L0
            or min(sn, *row.values()) <= 0
            or (need.sleeve and not De)
            or (need.mandrel and not (De and d))
        ):
            incomplete.append(name)
        elif sn >= need.F2 / R and not need.misfits(De, De and d and De - 2 * d, L0):
            lengths = [L0 - force / R for force in sorted(need.forces)]
            if lengths[-1] <= (need.length or inf):
                error = R / need.rate - 1
                fitting.append(StockSpring(part=name, d=d, De=De, L0=L0, R=R, sn=sn, rate_error=error, lengths=lengths))
    if incomplete:
        notes.append(
            Message(
                "catalogue.left-out",
                "Left out, since a figure is missing or impossible: {springs}.",
                springs=some(incomplete),
            )
        )
    if fitting:
        notes.append(
            Message(
                "catalogue.unchecked",
                "The maker's figures are taken as they are, without tolerances; check stress and buckling with calc.",
            )
        )
    else:
        notes.append(Message("catalogue.none", "No spring in the table reaches the force and fits the room."))
    nearest = sorted(fitting, key=lambda spring: (abs(spring.rate_error), spring.L0))
    return Selection(rate=need.rate, springs=nearest[:count], notes=notes)


def _named(place: Place, header: Row) -> dict[str, tuple[int, str]]:
    """Each known column's place and unit."""
    found: dict[str, tuple[int, str]] = {}
    for i, text in enumerate(header):
        parts = without_unit(split_header(text))
        symbol = parts.name if parts.name in ("d", "D") else _NAMES.get(key(parts.name))
        if symbol in found and symbol != "part":
            raise InputError(
                Message(
                    "catalogue.two-columns",
                    '"{first}" and "{second}" both fit {symbol}; rename one',
                    place,
                    first=header[found[symbol][0]],
                    second=text,
                    symbol=symbol,
                )
            )
        if symbol and not parts.unknown:
            found.setdefault(symbol, (i, parts.unit))
    return found


def _header(tables: list[Grid]) -> tuple[Grid, int, dict[str, tuple[int, str]]]:
    for table in tables:
        for index, row in enumerate(table.head):
            if {"L0", "R"} <= {_NAMES.get(key(without_unit(split_header(text)).name)) for text in row}:
                named = _named(Place(table.where, cells=table.lines([index])), row)
                if {"L0", "R"} <= set(named) and {"Ln", "sn", "Fn"} & set(named):
                    return table, index, named
    raise InputError(
        Message(
            "catalogue.no-header",
            "no header with L0, R and one of Ln, sn and Fn; give the columns these names",
            Place(tables[0].where),
        )
    )


def _read(file: File, options: ReadOptions, notes: list[Message]) -> list[tuple[str, dict[str, float]]]:
    table, index, named = _header(
        [
            grid
            for grid in grids_of(file, options.encoding)
            if (grid.sheet == options.sheet if options.sheet else not grid.hidden)
        ]
        or [Grid(file.name)]
    )
    header, faults = table.head[index], Faults()
    block = table.block(index + 1, len(header))
    names = block.columns[named.pop("part")[0]] if "part" in named else [""] * len(block.rows)
    columns = []
    for symbol, (i, unit) in named.items():
        base = _COLUMNS[symbol][0]
        if unit and unit_factor(unit, base) is None:
            place = Place(table.where, cells=Message("catalogue.header", 'header "{header}"', header=header[i]))
            faults.add(
                [
                    Message(
                        "catalogue.other-unit",
                        "{unit} does not convert to {base}; correct it",
                        place,
                        unit=unit,
                        base=base,
                    )
                ]
            )
        columns.append(NumberColumn(table, header[i], block.columns[i], block.rows, base, parse_unit(unit)))
    for row in np.flatnonzero(table.widths()[index + 1 :] > len(header)).tolist():
        if any(block.row(row)[len(header) :]):
            place = Place(table.where, cells=table.lines([block.rows[row]]))
            faults.add([Message("catalogue.beyond-header", "has more cells than the header; check its commas", place)])
    values = read_numbers(columns, options.decimal, faults, notes)
    faults.check()
    notes += table.notes
    if "D" in named and "De" in named and "d" not in named:
        notes.append(Message("catalogue.mean-diameter", '"D" is read as the mean diameter; the wire is "d".'))
    rows = [
        (text_of(name) or table.lines([number]), {symbol: x for symbol, x in zip(named, row, strict=True) if x == x})
        for name, number, row in zip(names, block.rows, np.column_stack(values).tolist(), strict=True)
    ]
    return [(name, row) for name, row in rows if row]
