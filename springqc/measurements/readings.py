"""A lot's readings, with where they came from."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from springqc.base.arrays import is_among
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.base.rounding import SIGNIFICANT
from springqc.base.units import DRAWN_DIGITS, DrawnUnit
from springqc.doubts import Doubt
from springqc.measurements.options import Given, ReadOptions
from springqc.measurements.provenance import Instrument, Mention, Source

if TYPE_CHECKING:
    from springqc.measurements.formats.grid import Grid
    from springqc.measurements.lab_values import InASheet
    from springqc.measurements.layouts.model import Layout

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Cells = NDArray[Any]
ClaimKind = Literal["part", "lot", "lot size", "revision", "heat", "count", "day", "material", "aql", "level"]

#: An attribute's two readings.
OK, NOT_OK = 1.0, 0.0


@dataclass
class Trace:
    """A spring's loading stroke, thinned out for drawing: force against deflection, or length where it is known."""

    id: str
    x: list[float]
    force: list[float]
    by_length: bool
    #: The readings that were taken from it. Format 1 does not say.
    names: list[str] | None = None


class Cover(NamedTuple):
    """Some of a lot's readings. None is all springs, or all that is known of them; no names is their faults alone."""

    ids: Collection[str] | Cells | None = None
    names: Collection[str] | None = None


class Claim(NamedTuple):
    """What a file says of the part or lot that it belongs to."""

    grid: "Grid"
    cells: str
    kind: ClaimKind
    value: str
    #: "named" by a label that can mean nothing else, "perhaps" by one that can, or "unlabelled".
    standing: Literal["named", "perhaps", "unlabelled"]
    cover: Cover = Cover()
    #: The whole statement, where a question is to quote it.
    said: str = ""


class Origin(NamedTuple):
    """What is needed to read a lot again, with answers."""

    sources: list[Given]
    options: ReadOptions
    #: The part's own names for its columns.
    columns: dict[str, str]


@dataclass(eq=False)
class Readings:
    """A row for each spring and a column for each characteristic, in N and mm. NaN is not measured."""

    ids: Cells
    values: dict[str, Floats]
    notes: list[Message] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    instruments: list[Instrument] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    files: list[File] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    #: Whether the ids are the file's own, rather than row numbers.
    named: bool = True
    #: By id, why a spring is nonconforming whatever its readings are: it broke, or the sheet marks it.
    faults: dict[str, Message] = field(default_factory=dict)
    #: By characteristic and id, the sign of each reading that is only a bound, such as <0.1.
    bounded: dict[str, dict[str, str]] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    #: The readings that rest on the likelier answer to an open doubt.
    doubted: list[Cover] = field(default_factory=list)
    #: By header, the other columns that give each spring a name of its own.
    tags: dict[str, Cells] = field(default_factory=dict)
    layouts: "list[Layout]" = field(default_factory=list)
    origin: Origin | None = None
    mentioned: list[Mention] = field(default_factory=list)
    #: What its sheets say of the tests that belong to no spring.
    of_tests: "list[InASheet]" = field(default_factory=list)
    #: Whether they came as values, typed or from a rig, and so from no file.
    entered: bool = False

    @property
    def is_one_piece(self) -> bool:
        """Whether they are a report on a single spring."""
        return bool(self.layouts) and self.layouts[0].one_piece

    def __len__(self) -> int:
        return len(self.ids)

    def column(self, name: str) -> Floats:
        return self.values[name] if name in self.values else np.full(len(self), np.nan)

    def rows(self, ids: Collection[str] | Cells | None) -> Flags:
        if ids is None:
            return np.ones(len(self), dtype=bool)
        return is_among(self.ids, ids)

    def blanked(self, covers: Collection[Cover]) -> "Readings":
        """As if these had not been measured. Each spring keeps its place."""
        values, faults = dict(self.values), self.faults
        for cover in covers:
            rows = self.rows(cover.ids)
            for name in set(values) if cover.names is None else set(cover.names) & set(values):
                values[name] = np.where(rows, np.nan, values[name])
            if faults and not cover.names:
                covered = set(self.ids[rows])
                faults = {spring: why for spring, why in faults.items() if spring not in covered}
        return replace(self, values=values, faults=faults)

    def doubting(self, cover: Cover) -> "Readings":
        return replace(self, doubted=[*self.doubted, cover])

    def without(self, cover: Cover) -> "Readings":
        """A spring of which nothing is left is no longer one of the lot."""
        rest = self.blanked([cover])
        empty = np.all([self.rows(cover.ids), *map(np.isnan, rest.values.values())], axis=0)
        gone = set(self.ids[empty])
        return replace(
            rest,
            ids=self.ids[~empty],
            values={name: column[~empty] for name, column in rest.values.items()},
            traces=[trace for trace in self.traces if trace.id not in gone],
            faults={spring: why for spring, why in rest.faults.items() if spring not in gone},
        )


def row_numbers(count: int) -> Cells:
    return np.array(list(map(str, range(1, count + 1))), dtype=object)


def clean(values: Floats, significant: int = SIGNIFICANT) -> Floats:
    """Computed values without their binary noise, so that 10.3 kN is judged as exactly 10 300 N."""
    with np.errstate(all="ignore"):
        digits = np.nan_to_num(significant - 1 - np.floor(np.log10(np.abs(values))), posinf=0, neginf=0)
    scale = 10.0 ** np.clip(digits, 0, 22)
    return np.asarray(np.rint(values * scale) / scale)


def common_step(values: Floats) -> float:
    """Find the largest step, down to a millionth, of which each value is a multiple. It is 0 if all are 0.

    >>> common_step(np.array([0.5, 1.25])), common_step(np.array([0.5, 1e14]))
    (0.25, 0.5)
    """
    millionths = np.rint(values * 1e6)
    countable = millionths[np.abs(millionths) < 2.0**62]
    return float(np.gcd.reduce(countable.astype(np.int64))) / 1e6


def from_ours(values: Floats, unit: DrawnUnit) -> Floats:
    """What `DrawnUnit.from_ours` does, for a column."""
    if unit.size == 1:
        return values
    return clean(np.degrees(np.arctan(values / unit.size)) if unit.is_angle else values / unit.size, DRAWN_DIGITS)


def to_ours(values: Floats, unit: DrawnUnit) -> Floats:
    if not unit.is_angle:
        return converted(values, unit.size)
    # Beyond a right angle the tangent would come round to a small lean.
    return clean(unit.size * np.tan(np.radians(np.clip(values, -89.9, 89.9))))


def converted(values: Floats, factor: float | Floats) -> Floats:
    return values if np.all(factor == 1) else clean(values * factor)
