"""Whether readings come again more exactly than chance explains: in another set of readings, or within their own.

All rests on the chance that two springs read alike in a column. That follows from the gauge's step and the spread, so
a coarse dial says little, and a size that is the same on every spring says nothing. Chances are kept as logarithms.
"""

import math
import operator
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from springqc.measurements.readings import Floats, Readings, common_step
from springqc.tolerances import Limits

#: Honest readings are this alike less often than this, so that among 200 lots on record hardly any is asked about.
UNLIKELY = 1e-6
#: The same for readings of the lot itself that failed. There are few of those, and there is a motive to keep them.
SUSPECT = 1e-4
#: So many rows are compared.
ROWS = 5000
#: A copy has at least this share of the rows, beyond those that match by chance. Less may be an error in that chance.
_SHARE = 0.25
#: Each column is tried in several ways, and is one of several. Its chance is multiplied by this to allow for that.
_TRIES = 10
#: Where one value comes up more often than this, a dial is coarse, and a row of equal readings is nothing special.
_COARSE = 0.3
#: A stretch of fewer rows is not taken for a copy within a sheet.
_SHORTEST_STRETCH = 3
#: A run of more readings would hardly survive in a copy of which some rows were changed.
_LONGEST_RUN = 8
#: Gaps below this are what a conversion from another unit leaves, and no gauge's step.
_FINEST_STEP = 1e-5
#: The distance between the quartiles of a normal distribution, in standard deviations.
_QUARTILES = 1.349
#: The two commonest steps make up this share of a column that counts up, where the others are its failing springs.
_REGULAR = 0.75


class Column:
    """One characteristic's readings, in the order of the springs."""

    def __init__(self, cells: Floats) -> None:
        self.cells = cells
        self.listed: list[float] = cells.tolist()
        self.measured = cells[~np.isnan(cells)]
        self._runs: dict[int, set[tuple[float, ...]]] = {}

    @cached_property
    def counts(self) -> Counter[float]:
        return Counter(self.measured.tolist())

    @cached_property
    def signature(self) -> int:
        """A number that is the same for the same readings in any order."""
        return hash(np.sort(self.measured).tobytes())

    @cached_property
    def steps_in_a_deviation(self) -> float:
        """How finely it is read. A few wild springs do not widen the spread, and a small sample may overstate it."""
        if len(self.counts) < 2:
            return 0
        gaps = np.diff(sorted(self.counts))
        step = common_step(gaps)
        step = step if step > _FINEST_STEP else float(gaps.min())
        ordered = np.sort(self.measured)
        quarter = (len(ordered) - 1) // 4
        between_quartiles = float(ordered[-1 - quarter] - ordered[quarter])
        spread = min(float(ordered.std(ddof=1)), between_quartiles / _QUARTILES)
        return spread / step / (1 + 1 / math.sqrt(len(ordered)))

    @cached_property
    def chance(self) -> float:
        """That two springs read alike: as a normal distribution has it, or as often as they do here."""
        if not self.steps_in_a_deviation:
            return 1
        size = len(self.measured)
        observed = sum(times * (times - 1) for times in self.counts.values()) / (size * (size - 1))
        return min(1, max(observed, 1 / (2 * math.sqrt(math.pi) * self.steps_in_a_deviation)))

    @cached_property
    def as_before(self) -> float:
        """The share of springs that read as the one before them. It is high in a drift, or in a sorted sheet."""
        return float((np.diff(self.measured) == 0).sum()) / len(self.measured)

    @cached_property
    def is_orderly(self) -> bool:
        """Whether its order is not left to chance: it is sorted, or it goes in regular steps."""
        steps = np.diff(self.measured)
        if (steps >= 0).all() or (steps <= 0).all():
            return True
        moves = Counter(np.round(steps[steps != 0], 6).tolist())
        commonest = sum(times for _, times in moves.most_common(2))
        # Between two values there are only two steps, so those are in order only if they take turns.
        has_a_choice = len(self.counts) > 2 or not self.as_before
        return has_a_choice and commonest >= max(_REGULAR * moves.total(), 2 * _SHORTEST_STRETCH)

    @cached_property
    def telling_run(self) -> int:
        """So many readings in a row are seldom found by chance in another column of this length."""
        lengths = range(2, _LONGEST_RUN)
        return next((x for x in lengths if self.chance**x * len(self.measured) ** 2 < 1 / _TRIES), _LONGEST_RUN)

    def runs(self, length: int) -> set[tuple[float, ...]]:
        if length not in self._runs:
            self._runs[length] = set(_windows(self.measured.tolist(), length))
        return self._runs[length]


def _windows(values: Sequence[float], length: int) -> Iterator[tuple[float, ...]]:
    return zip(*(values[start:] for start in range(length)), strict=False)


class Table:
    """Readings as they are compared. With `limits`, the attributes are left out."""

    def __init__(self, readings: Readings, limits: Limits | None = None) -> None:
        listed = limits.characteristics if limits else {}
        self.ids: list[str] = readings.ids[:ROWS].tolist()
        self.columns = {
            name: Column(cells[:ROWS].copy())
            for name, cells in readings.values.items()
            if not (name in listed and listed[name].attribute) and not np.isnan(cells[:ROWS]).all()
        }
        self._rows: dict[tuple[str, ...], Counter[tuple[float, ...]]] = {}

    @cached_property
    def full(self) -> list[str]:
        """The columns that make up a row. A hardness on three springs says little of whose the other readings are."""
        most = max((len(column.measured) for column in self.columns.values()), default=0)
        return [name for name, column in self.columns.items() if 2 * len(column.measured) > most]

    def rows(self, names: tuple[str, ...]) -> Counter[tuple[float, ...]]:
        """Count the rows that have a reading in each of these columns."""
        if names not in self._rows:
            cells = np.column_stack([self.columns[name].cells for name in names])
            self._rows[names] = Counter(map(tuple, cells[~np.isnan(cells).any(axis=1)].tolist()))
        return self._rows[names]

    def weights(self, names: Sequence[str]) -> list[float]:
        """Give each column's share of what it says that those before it have not said. Two forces go together."""
        found = []
        cells = np.column_stack([self.columns[name].cells for name in names])
        cells = cells[~np.isnan(cells).any(axis=1)]
        for place, name in enumerate(names):
            chance = self.columns[name].chance
            left = _unexplained(cells[:, place], cells[:, :place])
            found.append(math.log(chance / left) / math.log(chance) if chance < left else 0)
        return found


def _unexplained(column: Floats, others: Floats) -> float:
    """Give the share of a column's spread that a straight line through the other columns leaves."""
    free = len(column) - 1 - others.shape[1]
    if not others.shape[1] or free < 1 or not 0 < (spread := float(column.std(ddof=1))) < math.inf:
        return 1
    centred = column - column.mean()
    known = others - others.mean(axis=0)
    rest = centred - known @ np.linalg.lstsq(known, centred, rcond=None)[0]
    return min(1, math.sqrt(float(rest @ rest) / free) / spread)


def _log_chance(trials: int, matches: int, each: float) -> float:
    """Give an upper bound on the chance of so many matches, or 0 if they are too few for a copy.

    >>> round(math.exp(_log_chance(8, 6, 0.1)), 7), _log_chance(80, 20, 0.1)
    (2.8e-05, 0)
    """
    if not matches or each >= 1 or matches < trials * (each + _SHARE * (1 - each)):
        return 0
    each = max(each, 1e-300)
    ways = math.lgamma(trials + 1) - math.lgamma(matches + 1) - math.lgamma(trials - matches + 1)
    share = matches / trials
    chernoff = matches * math.log(each / share)
    if matches < trials:
        chernoff += (trials - matches) * math.log((1 - each) / (1 - share))
    return min(ways + matches * math.log(each), chernoff)


def _anywhere(ours: Counter[Hashable], theirs: Counter[Hashable], each: float) -> float:
    """Give the chance that so many readings, or rows, are found again in whatever order."""
    fewer, more = sorted((ours.total(), theirs.total()))
    return _log_chance(fewer, (ours & theirs).total(), min(1, -math.expm1(more * math.log1p(-min(each, 0.999)))))


def _of_a_column(ours: Column, theirs: Column) -> float:
    """Give the chance of the most telling likeness: in place, shifted, or in any order."""
    each = max(ours.chance, theirs.chance)
    size = len(ours.measured)
    found = [_anywhere(Counter(ours.counts), Counter(theirs.counts), each)]
    if ours.counts == theirs.counts:
        # No distribution gives these very counts more often than the one that has their shares.
        shares = sum(times * math.log(times / size) - math.lgamma(times + 1) for times in ours.counts.values())
        found.append(math.lgamma(size + 1) + shares)
    if not (ours.is_orderly or theirs.is_orderly):
        each = max(each, ours.as_before, theirs.as_before)
        in_place = sum(map(operator.eq, ours.listed, theirs.listed))
        found.append(_log_chance(min(size, len(theirs.measured)), in_place, each))
        length = ours.telling_run
        blocks = list(_windows(ours.measured.tolist(), length))[::length]
        shifted = sum(block in theirs.runs(length) for block in blocks)
        found.append(_log_chance(len(blocks), shifted, len(theirs.measured) * each**length))
    return min(found)


def _names_of_a_row(ours: Table, theirs: Table) -> tuple[str, ...]:
    return tuple([name for name in ours.full if name in theirs.columns])


def may_overlap(ours: Table, theirs: Table) -> bool:
    """Say at a glance whether two tables share some rows, a run of a column, or all of a column."""
    for name, column in ours.columns.items():
        if (other := theirs.columns.get(name)) and column.chance < 1:
            length = column.telling_run
            if column.signature == other.signature or not column.runs(length).isdisjoint(other.runs(length)):
                return True
    if not (names := _names_of_a_row(ours, theirs)):
        return False
    own = ours.rows(names)
    others = theirs.rows(names)
    return len(own.keys() & others.keys()) >= _SHARE * min(len(own), len(others))


def overlap(ours: Table, theirs: Table, unlikely: float = UNLIKELY) -> list[str]:
    """Name the columns that two tables share more exactly than chance explains. There are none for honest ones."""
    chances = {
        name: _of_a_column(column, theirs.columns[name]) + math.log(_TRIES)
        for name, column in ours.columns.items()
        if name in theirs.columns
    }
    if names := _names_of_a_row(ours, theirs):
        each = [max(ours.columns[name].chance, theirs.columns[name].chance) for name in names]
        rows = (Counter[Hashable](ours.rows(names)), Counter[Hashable](theirs.rows(names)))
        # The weights take long, and can only make a match likelier.
        if _anywhere(*rows, math.prod(each)) < math.log(unlikely):
            together = math.prod(map(pow, each, ours.weights(names)))
            if _anywhere(*rows, together) < math.log(unlikely):
                return [name for name, chance in chances.items() if name in names or chance < 0]
    alike = sorted((name for name, chance in chances.items() if chance < 0), key=chances.__getitem__)
    if sum(chances[name] for name in alike) >= math.log(unlikely):
        return []
    weighed = sum(chances[name] * weight for name, weight in zip(alike, ours.weights(alike), strict=True))
    return [name for name in chances if name in alike] if weighed < math.log(unlikely) else []


def is_among(ours: Table, theirs: Table, names: Collection[str]) -> bool:
    """Say whether each reading of these columns is one of the other table's."""
    return not any(ours.columns[name].counts - theirs.columns[name].counts for name in names)


class Stretch(NamedTuple):
    """Rows that repeat those `lag` rows above them. With a lag of 1, one row was dragged down."""

    start: int
    stop: int
    lag: int


class Repeat(NamedTuple):
    rows: Stretch
    names: list[str]


def repeat_within(table: Table) -> Repeat | None:
    """Find the rows of a table that repeat others of it least by chance, if chance cannot explain them."""
    varying = [name for name, column in table.columns.items() if len(column.counts) > 1]
    series: list[Sequence[Hashable]] = [table.columns[name].listed for name in varying]
    if len(in_rows := [table.columns[name].listed for name in varying if name in table.full]) > 1:
        series.append(list(zip(*in_rows, strict=True)))
    stretches = {_longest_stretch(values, lag) for values in series for lag in {1, _likeliest_lag(values)}}
    weighed = [_weighed(table, varying, x) for x in sorted(stretches) if x.stop - x.start >= _SHORTEST_STRETCH]
    chance, repeat = min(weighed, key=operator.itemgetter(0), default=(0, None))
    return repeat if chance < math.log(UNLIKELY) else None


def _likeliest_lag(values: Sequence[Hashable]) -> int:
    """Give the distance at which runs of readings come again most often."""
    # A longer run is needed in a longer column, where each short one has been there before.
    length = _SHORTEST_STRETCH if len(values) <= _TRIES**2 else _LONGEST_RUN
    seen: dict[tuple[Hashable, ...], int] = {}
    lags: Counter[int] = Counter()
    for place, run in enumerate(zip(*(values[start:] for start in range(length)), strict=False)):
        if run in seen:
            lags[place - seen[run]] += 1
        seen[run] = place
    return lags.most_common(1)[0][0] if lags else 1


def _longest_stretch(values: Sequence[Hashable], lag: int) -> Stretch:
    longest = Stretch(lag, lag, lag)
    start = lag
    for is_alike, group in groupby(map(operator.eq, values[lag:], values)):
        stop = start + len(list(group))
        if is_alike and stop - start > longest.stop - longest.start:
            longest = Stretch(start, stop, lag)
        start = stop
    return longest


def _weighed(table: Table, varying: list[str], rows: Stretch) -> tuple[float, Repeat]:
    """Give the chance of a stretch, by what the other rows show of each column that it repeats."""
    start, stop, lag = rows
    others = Readings(np.arange(len(table.ids) - (stop - start)), {})
    for name in varying:
        cells = table.columns[name].cells
        if (cells[start:stop] == cells[start - lag : stop - lag]).all():
            others.values[name] = np.delete(cells, slice(start, stop))
    rest = Table(others)
    chances = {name: _of_the_likeliest(column) for name, column in rest.columns.items()}
    telling = [name for name in sorted(chances, key=chances.__getitem__) if chances[name] <= _COARSE]
    telling = [name for name in telling if not table.columns[name].is_orderly or _is_dragged(rest.columns[name], rows)]
    if not telling:
        return 0, Repeat(rows, [])
    of_a_row = sum(math.log(chances[x]) * weight for x, weight in zip(telling, rest.weights(telling), strict=True))
    places = len(table.ids) if lag == 1 else len(table.ids) ** 2 / 2
    return math.log(places * len(varying)) + (stop - start) * of_a_row, Repeat(rows, list(rest.columns))


def _is_dragged(rest: Column, rows: Stretch) -> bool:
    """Say whether most of a column is one value. Its few other readings may then be in order by chance."""
    return rows.lag == 1 and rows.stop - rows.start > len(rest.measured)


def _of_the_likeliest(column: Column) -> float:
    """Give the chance of the reading that is easiest to foretell: the commonest, or the same as the one before."""
    size = len(column.measured)
    if len(column.counts) <= _SHORTEST_STRETCH or not column.steps_in_a_deviation:
        return 1
    normal = 1 / (math.sqrt(2 * math.pi) * column.steps_in_a_deviation)
    return max(normal, max(column.counts.values()) / (size + 2), column.as_before)
