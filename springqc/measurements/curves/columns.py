"""Which columns of an export are force and travel, told by their units and by what their names mean."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from springqc.errors import InputError
from springqc.measurements import words
from springqc.measurements.headers import same_header, split_header, without_unit
from springqc.measurements.table import Row, Table, cell_at
from springqc.units import Unit, parse_unit

ROLES = ("force", "travel", "length")

_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,' \xa0\u202f]*(?:[eE][-+]?\d+)?")
_FLOAT = re.compile(r"[-+]?\d*\.?\d+([eE][-+]?\d\d?)?")
_FORCE = re.compile(r"force|load|kraft|\blast\b|charge|effort|試験力|荷重|力|^f\d*$")
_TIME = re.compile(r"time|zeit|temps|時間|^t$")
_SET_POINT = re.compile(
    r"set ?(?:point|value)?\b|command|cmd|target|demand|nominal|soll|consigne|"
    r"commande|指令|目標|設定|theor|\bref|\bspec\b|limit|\bsp\b|calc|grenz"
)
_MEASURED = re.compile(r"actual|measured|observed|feedback|\bpv\b|\bist|axial|mesur|実測")
CYCLE = re.compile(r"(?i)cycle|zyklus|scrag|stroke|サイクル")
SPECIMEN = re.compile(r"(?i)specimen|spring|sample|probe|feder|[ée]prouvette|試験片")
_SPRING = words.SPRING_ID | {
    "test",
    "testno",
    "testid",
    "samplename",
    "specimenname",
    "part",
    "partno",
    "teil",
    "nr",
    "no",
}
_DERIVED = re.compile(
    r"quer|lateral|\bside|transvers|peak|max|min\b|error|spitze|fehler|crête|ピーク|最大|mass|weight|gewicht"
)
# The first that fits gives a name's rank as the travel.
_TRAVEL = (
    (re.compile(r"extensomet|strain|dehnung|aufnehmer|jauge|伸び計|ひずみ|width|breite|diamet|thick|largeur|幅"), 1),
    (re.compile(r"\babs|絶対"), 2),
    (
        re.compile(
            r"travel|displ|deflec|extension|stroke|compress|elong|deform|weg|änderung|change|\bhub|stauchung|course|d[ée]placement|allongement|déform|flèche|ストローク|変位|たわみ|伸び|\b[xs]\d*$"
        ),
        5,
    ),
    (re.compile(r"position|\bpos\b|crosshead|traverse|distance|位置"), 4),
)
_LENGTH = re.compile(r"length|height|länge|laenge|höhe|longueur|hauteur|長さ|高さ|^l\d*$")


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

    @property
    def sweeps(self) -> bool:
        # Von Neumann's ratio, which is about 2 for independent values.
        values = np.array(self.samples)
        return len(values) >= 5 and 0 < np.mean(np.diff(values) ** 2) <= 0.6 * values.var()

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


@dataclass
class CurveLayout:
    start: int
    #: The rows that hold the names and units.
    header_rows: list[int]
    pairs: list[Pair]
    channels: list[Channel]

    def first(self, pattern: re.Pattern[str]) -> int | None:
        return next((c.column for c in self.channels if pattern.search(c.name)), None)

    @property
    def is_sweep(self) -> bool:
        """Whether the travel moves on from row to row, as a curve's does; a lot's readings scatter."""
        return self.pairs[0].travel.sweeps

    @property
    def time(self) -> int | None:
        return self.first(_TIME)

    @property
    def spring(self) -> int | None:
        return next((c.column for c in self.channels if words.key(c.header) in _SPRING), None)


def is_numeric(text: str) -> bool:
    return bool(_NUMERIC.fullmatch(text))


def is_data(row: Row) -> bool:
    return sum(map(is_numeric, row)) >= 2


def find_curves(table: Table, told: Mapping[str, str]) -> CurveLayout | None:
    """The longest run of numbers that has a force and a travel column."""
    runs: list[list[int]] = []
    for index, row in enumerate(table.head):
        if is_data(row) or _is_damaged_data(table.head, index, bool(runs) and runs[-1][-1] == index - 1):
            if not runs or any(any(between) for between in table.head[runs[-1][-1] + 1 : index]):
                runs.append([])
            runs[-1].append(index)
            if len(runs[-1]) == 40:
                break
    for run in sorted(runs, key=len, reverse=True):
        above = [index for index in range(run[0] - 1, -1, -1) if any(table.head[index])]
        data = table.head[run[0] :: max(1, (len(table.head) - run[0]) // 25)]
        for rows in (*_header_candidates(table, above), *[(None, None)] * ("force" in told)):
            names, units = (table.head[i] if i is not None else [] for i in rows)
            channels = _channels(table.where, names, units, data)
            if pairs := _pairs(table.where, channels, told):
                used = [i for i in rows if i is not None]
                if len(pairs) > 1 and used and (titles := [table.head[i] for i in above if i < min(used)]):
                    _entitle(pairs, titles[0])
                return CurveLayout(run[0], used, pairs, channels)
    return None


def _is_damaged_data(head: list[Row], index: int, follows_data: bool) -> bool:
    """In two columns, one bad cell must not pass for the end of the curve or for its header."""
    row = head[index]
    leads = any(is_data(below) and len(below) == len(row) for below in head[index + 1 : index + 2])
    return any(map(is_numeric, row)) and sum(map(bool, row)) <= 2 and (follows_data or leads)


def _unit_in(text: str) -> Unit | None:
    return parse_unit(re.split(r"[=:]", text)[-1])


def _header_candidates(table: Table, above: list[int]) -> list[tuple[int | None, int | None]]:
    """Pairs of a names row and a units row, the likeliest first."""

    def has_units(index: int) -> bool:
        return {"force", "length"} <= {unit.dimension for text in table.head[index] if (unit := _unit_in(text))}

    found: list[tuple[int | None, int | None]] = []
    if (
        len(above) > 1
        and any(map(parse_unit, table.head[above[0]]))
        and any(text and not parse_unit(text) for text in table.head[above[1]])
    ):
        found.append((above[1], above[0]))
    if (
        len(above) > 1
        and has_units(above[1])
        and all(parse_unit(text) or len(text) < 4 for text in table.head[above[1]])
    ):
        found.append((above[0], above[1]))
    found += [(index, None) for index in above[:1]]
    return found + [(None, index) for index in above if has_units(index)]


def _channels(where: str, names: Row, units: Row, data: list[Row]) -> list[Channel]:
    channels = []
    for i in range(max(len(data[0]), len(names))):
        header, stated = cell_at(names, i), cell_at(units, i).strip("-")
        parts = split_header(header)
        if not stated and (bare := without_unit(parts)).unit and bare.unit not in ("s", "t"):
            parts = bare
        if parse_unit(parts.unit) and parse_unit(stated) not in (None, parse_unit(parts.unit)):
            raise InputError(f'{where}, column "{header}": the row below it says "{stated}"; keep one unit')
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
    travel = next((rank for pattern, rank in _TRAVEL if pattern.search(name)), 0)
    length = bool(_LENGTH.search(name)) and travel in (0, 2, 4)
    if role == "force":
        rank = 5 + bool(_MEASURED.search(name)) if _FORCE.search(name) else 3 * bool(channel.unit)
    elif role == "length":
        rank = 5 * (
            length
            and not re.search(r"free|gau?ge|initial|frei|mess|libre|自由|^l0$", name)
            and not _SET_POINT.search(name)
        )
    else:
        rank = 3 if length else travel or 2.5 * bool(channel.unit)
        if channel.unit is None and (_FORCE.search(name) or _TIME.search(name)):
            rank = 0
    return rank / 100 if _SET_POINT.search(name) else rank / 10 if _DERIVED.search(name) else rank


def _best(channels: list[Channel], role: str, told: Mapping[str, str]) -> list[Channel]:
    ranks = [_rank(channel, role, told) for channel in channels]
    return [channel for channel, rank in zip(channels, ranks, strict=True) if 0 < rank == max(ranks)]


def _stem(channel: Channel) -> tuple[object, ...]:
    """What the same column of another spring has in common with it."""
    return *(word for word in re.findall(r"[^\W\d]+", channel.name) if len(word) > 1), channel.unit


def _pairs(where: str, channels: list[Channel], told: Mapping[str, str]) -> list[Pair]:
    forces, travels, lengths = (_best(channels, role, told) for role in ROLES)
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
        return [Pair(forces[0], travels[0], lengths[0] if lengths else None)]
    if len(travels) != len(forces):
        travels = [channel for channel in travels if _stem(channel) == _stem(travels[0])]
    if len(travels) != len(forces):
        names = " and ".join(f'"{channel.header}"' for channel in forces[:2])
        raise InputError(f"{where}: {names} both look like the force; choose one with --column force=HEADER")
    absolute = lengths if len(lengths) == len(forces) else [None] * len(forces)
    return [Pair(*columns) for columns in zip(forces, travels, absolute, strict=True)]


def _entitle(pairs: list[Pair], row: Row) -> None:
    """Springs side by side are named by the row above, if it has one name for each."""
    titles = list(dict.fromkeys(filter(None, row)))
    if len(titles) == len(pairs):
        for pair, title in zip(pairs, titles, strict=True):
            pair.title = title
