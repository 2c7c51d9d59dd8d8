"""Registers of past lots, for the part of the trial `last-years-lots`."""

from pathlib import Path
from random import Random

PART_FILE = Path(__file__).with_name("trials") / "past-lots/last-years-lots/part.toml"
PART = "CS-2060"
HEADER = ["part", "lot", "lot size", "measured on", "No", "L0 (mm)", "De (mm)", "F1 (N)"]


def rows_of(lot, day="2025-01-15", springs=8, out=0, more=()):
    """Give a lot's rows. The first `out` springs have 45 N, where the part asks for 47 to 55."""
    dice = Random(lot)
    rows = []
    for spring in range(1, springs + 1):
        force = 45.0 if spring <= out else round(dice.uniform(49, 53), 1)
        sizes = [round(dice.uniform(59.5, 60.5), 2), round(dice.uniform(21.85, 22.15), 2)]
        rows.append([PART, lot, 50, day, spring, *sizes, force, *more])
    return rows


def register(*lots, header=HEADER, separator=","):
    rows = [header, *(row for lot in lots for row in lot)]
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)
