"""How often honest readings are taken for a copy, and how often a copy is found. The lots are simulated."""

from collections import Counter
from itertools import combinations, product

import numpy as np

from springqc.inspection.overlap import SUSPECT, Table, may_overlap, overlap, repeat_within
from springqc.measurements.readings import Floats, Readings, row_numbers

PROCESSES = ("normal", "correlated", "drifting", "with wild springs", "sorted", "read to fives")
SPRINGS = (3, 5, 8, 13, 32, 125)
COLUMNS = (1, 2, 4)
#: The standard deviation in steps of the dial. At the first, nearly every spring reads the same.
DIALS = (0.2, 0.5, 1, 3, 10, 50)


def honest(random: np.random.Generator, process: str, springs: int, columns: int, dial: float) -> Floats:
    """Measure one lot. All lots have the same mean and spread, which makes them as alike as they can be."""
    sizes = random.normal(size=(springs, columns))
    if process in ("correlated", "sorted"):
        sizes = sizes[:, :1] + 0.2 * sizes
    if process == "sorted":
        sizes = sizes[np.argsort(sizes[:, 0])]
    if process == "drifting":
        sizes = 0.3 * np.cumsum(random.normal(size=sizes.shape), axis=0) + 0.1 * sizes
    if process == "with wild springs":
        sizes = random.standard_t(2, size=sizes.shape)
    steps = np.round(sizes * dial)
    if process == "read to fives":
        steps = np.where(random.random(steps.shape) < 0.7, 5 * np.round(steps / 5), steps)
    return np.round(50 + 0.1 * steps, 1)


def table(cells: Floats) -> Table:
    return Table(Readings(row_numbers(len(cells)), {f"x{i}": column for i, column in enumerate(cells.T)}))


def false_questions(lots: int, seed: int) -> Counter[str]:
    """Count the sheets and pairs that were tried, and those that were asked about. Each setting has `lots` lots."""
    random = np.random.default_rng(seed)
    counted: Counter[str] = Counter()
    for setting in product(PROCESSES, SPRINGS, COLUMNS, DIALS):
        tables = [table(honest(random, *setting)) for _ in range(lots)]
        counted["sheets"] += lots
        counted["asked within a sheet"] += sum(repeat_within(each) is not None for each in tables)
        for ours, theirs in combinations(tables, 2):
            counted["pairs"] += 1
            if overlap(ours, theirs, SUSPECT):
                counted["asked against the lot's own"] += 1
                counted["asked against another lot"] += bool(may_overlap(ours, theirs) and overlap(ours, theirs))
    return counted


def found_copies(lots: int, springs: int, dial: float, seed: int) -> Counter[str]:
    """Count, for each way of copying a sheet of four columns, in how many of `lots` tries it is found."""
    random = np.random.default_rng(seed)
    found: Counter[str] = Counter()
    half = springs // 2
    for _ in range(lots):
        old = honest(random, "normal", springs, 4, dial)
        new = honest(random, "normal", springs, 4, dial)
        bad = np.isin(np.arange(springs), random.choice(springs, 2, replace=False))
        replaced = np.where(bad[:, None], new, old)
        again = {
            "two rows replaced": replaced,
            "two rows dropped, and two added": np.vstack([old[~bad], new[:2]]),
            "two rows replaced, and all shuffled": random.permutation(replaced),
        }
        for way, cells in again.items():
            found[way] += bool(overlap(table(cells), table(old), SUSPECT))
        left = table(np.hstack([old[:, :2], new[:, 2:]]))
        found["two columns left from another lot"] += bool(may_overlap(left, table(old)) and overlap(left, table(old)))
        within = {
            "a row dragged over half": np.vstack([old[:half], np.tile(old[half - 1], (half, 1))]),
            "half pasted below itself": np.vstack([old[:half], old[:half]]),
        }
        for way, cells in within.items():
            found[way] += repeat_within(table(cells)) is not None
    return found


if __name__ == "__main__":
    print(dict(false_questions(lots=30, seed=1)))
    for springs, dial in product((8, 32), (1, 3, 10)):
        print(f"Of 200, with {springs} springs and {dial} steps:", dict(found_copies(200, springs, dial, seed=1)))
