"""Whether two lots have the same readings, more exactly than chance explains."""

import hashlib
import math
import operator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.measurements.readings import Floats, Readings, common_step
from springqc.records import stored
from springqc.records.schema import inspections
from springqc.tolerances import Limits

#: Two honest lots are this alike less often than this, so that among 200 on record hardly any is asked about.
_UNLIKELY = 1e-6
#: A copy has at least this share of the smaller lot's rows. Some may have been dropped or mended.
_SHARE = 0.5
#: Readings that take more bytes than this are unpacked only where the two lots have as many springs.
LARGE = 50_000
#: So many rows of each lot are compared.
_ROWS = 5000

_READINGS = sa.select(inspections.c.readings).where(inspections.c.id == sa.bindparam("number"))


class OtherLot(NamedTuple):
    """An inspection on record, with which a new lot is compared."""

    id: int
    part_key: str
    lot: str
    supplier_key: str
    digest: str
    part_file: str
    #: Of its packed readings, in bytes.
    size: int
    #: The packed readings, unless they are large.
    packed: bytes | None


def fingerprint(readings: Readings) -> str:
    columns = (x[~np.isnan(x)].astype("<f8").tobytes() for _, x in sorted(readings.values.items()))
    return hashlib.sha256(b"".join(columns)).hexdigest()


def _chance_of_a_match(values: Floats) -> float:
    """That two springs read the same: by the gauge's step and the spread, or as often as they do in this lot."""
    values = values[~np.isnan(values)]
    distinct, times = np.unique(values, return_counts=True)
    # The deviation of equal floats need not be 0, so it cannot tell whether all read the same.
    if len(distinct) < 2 or not (spread := float(values.std(ddof=1))):
        return 1
    gaps = np.diff(distinct)
    # Readings that were converted from another unit have no common step, so their closest two stand for it.
    step = common_step(gaps)
    step = step if step > 1e-5 else float(gaps.min())
    observed = float((times * (times - 1)).sum()) / (len(values) * (len(values) - 1))
    return min(1, max(step / (2 * math.sqrt(math.pi) * spread), observed))


class _Lot:
    """A lot's rows, each as one number, so that two lots are compared as two sets."""

    def __init__(self, readings: Readings) -> None:
        self.values = {name: x[:_ROWS].copy() for name, x in readings.values.items() if not np.isnan(x).all()}
        self._rows: dict[tuple[str, ...], tuple[list[float], set[float]]] = {}

    def rows(self, names: tuple[str, ...]) -> tuple[list[float], set[float]]:
        if names not in self._rows:
            # The weights are irrational, so that different readings give different sums.
            sums = np.sum([np.nan_to_num(self.values[x]) * math.sqrt(2 + 7 * i) for i, x in enumerate(names)], axis=0)
            self._rows[names] = (listed := sums[sums != 0].tolist()), set(listed)
        return self._rows[names]


class _NewLot(_Lot):
    """The lot whose twins are looked for."""

    def __init__(self, readings: Readings, limits: Limits) -> None:
        super().__init__(readings)
        listed = limits.characteristics
        numeric = [name for name in self.values if name not in listed or not listed[name].attribute]
        # A hardness on three springs says little of whose the other readings are.
        full = [name for name in numeric if np.isnan(self.values[name]).mean() < _SHARE]
        self.compared = full or numeric

    @cached_property
    def chances(self) -> dict[str, float]:
        return {name: _chance_of_a_match(self.values[name]) for name in self.compared}


def _are_twins(ours: _NewLot, theirs: _Lot) -> bool:
    """Eight rows of fine readings that come again are a copy. Eight rows from a coarse dial may well not be."""
    if not (names := tuple([name for name in ours.compared if name in theirs.values])):
        return False
    a, in_a = ours.rows(names)
    b, in_b = theirs.rows(names)
    if in_a.isdisjoint(in_b):
        return False
    smaller, found = min(len(a), len(b)), min(sum(x in in_b for x in a), sum(x in in_a for x in b))
    chance = math.prod(ours.chances[name] for name in names)
    in_place, anywhere = sum(map(operator.eq, a, b)), 1 - (1 - chance) ** max(len(a), len(b))
    return any(
        count >= _SHARE * smaller and _log_chance(smaller, count, each) < math.log(_UNLIKELY)
        for count, each in ((in_place, chance), (found, anywhere))
    )


def _log_chance(rows: int, matches: int, each: float) -> float:
    """An upper bound on the chance of so many matches."""
    ways = math.lgamma(rows + 1) - math.lgamma(matches + 1) - math.lgamma(rows - matches + 1)
    return ways + matches * math.log(max(each, 1e-300))


@lru_cache(maxsize=512)
def _small_lot(blob: bytes) -> _Lot:
    return _Lot(stored.unpacked(blob))


def are_twins(ours: Readings, theirs: Readings, limits: Limits) -> bool:
    return _are_twins(_NewLot(ours, limits), _Lot(theirs))


def twins_among(
    connection: Connection, others: list[OtherLot], readings: Readings, limits: Limits, digest: str
) -> list[OtherLot]:
    if not others or not (ours := _NewLot(readings, limits)).compared:
        return []
    any_large = any(other.packed is None for other in others)
    own_size = len(stored.packed(readings)) if any_large and len(readings) > LARGE / 1000 else 0
    found = []
    for other in others:
        if other.packed is not None:
            theirs = _small_lot(bytes(other.packed))
        elif other.digest == digest or 0.9 < other.size / (own_size or 1) < 1.1:
            theirs = _Lot(stored.unpacked(connection.scalar(_READINGS, {"number": other.id})))
        else:
            continue
        if _are_twins(ours, theirs):
            found.append(other)
    return found
