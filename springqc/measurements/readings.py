"""A lot's readings, with where they came from."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from springqc.files import File
from springqc.measurements.claims import Claim
from springqc.measurements.provenance import Instrument, Source
from springqc.rounding import SIGNIFICANT

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Cells = NDArray[Any]

#: An attribute's two readings.
OK, NOT_OK = 1.0, 0.0


@dataclass
class Trace:
    """A spring's loading stroke, thinned out for drawing: force against deflection, or length where it is known."""

    id: str
    x: list[float]
    force: list[float]
    by_length: bool


@dataclass(eq=False)
class Readings:
    """A row for each spring and a column for each characteristic, in N and mm. NaN is not measured."""

    ids: Cells
    values: dict[str, Floats]
    notes: list[str] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    instruments: list[Instrument] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    files: list[File] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    #: Whether the ids are the file's own, rather than row numbers.
    named: bool = True

    def __len__(self) -> int:
        return len(self.ids)

    def column(self, name: str) -> Floats:
        return self.values[name] if name in self.values else np.full(len(self), np.nan)


def row_numbers(count: int) -> Cells:
    return np.array(list(map(str, range(1, count + 1))), dtype=object)


def clean(values: Floats) -> Floats:
    """Computed values without their binary noise, so that 10.3 kN is judged as exactly 10 300 N."""
    with np.errstate(all="ignore"):
        digits = np.nan_to_num(SIGNIFICANT - 1 - np.floor(np.log10(np.abs(values))), posinf=0, neginf=0)
    scale = 10.0 ** np.clip(digits, 0, 22)
    return np.asarray(np.rint(values * scale) / scale)


def converted(values: Floats, factor: float | Floats) -> Floats:
    return values if np.all(factor == 1) else clean(values * factor)
