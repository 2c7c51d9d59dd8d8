"""The standards' tables, and the checks on what they are entered with."""

import csv
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Literal, get_args

Severity = Literal["normal", "tightened", "reduced"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)


class SamplingError(ValueError):
    """No plan exists for what was asked."""


@cache
def rows(table: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / "data" / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def levels(table: str) -> Sequence[str]:
    return list(rows(table)[0])[2:]


def level_named(text: str) -> str:
    """
    >>> level_named("s2"), level_named(" ii")
    ('S-2', 'II')
    """
    return re.sub(r"^S\W?(?=\d$)", "S-", text.strip().upper())


def code_letter(table: str, lot_size: int, level: str) -> str:
    """The sample size code letter for a lot at an inspection level."""
    if level not in levels(table):
        raise SamplingError(f'inspection level "{level}" does not exist; use one of {", ".join(levels(table))}')
    smallest = int(rows(table)[0]["lot_min"])
    if lot_size < smallest:
        raise SamplingError(f"lot size {lot_size} is below the table, which starts at {smallest}; inspect every item")
    return next(row[level] for row in rows(table) if not row["lot_max"] or lot_size <= int(row["lot_max"]))


def aqls(table: str) -> list[str]:
    """The tabulated AQLs, as the standard prints them."""
    return sorted({row["aql"] for row in rows(table)}, key=float)


def plan_row(table: str, severity: str, letter: str, aql: float) -> dict[str, str]:
    if severity not in SEVERITIES:
        raise SamplingError(f'severity "{severity}" does not exist; use one of {", ".join(SEVERITIES)}')
    for row in rows(table):
        if row["severity"] == severity and row["code_letter"] == letter and float(row["aql"]) == aql:
            return row
    raise SamplingError(f"AQL {aql:g} is not in the tables; use one of {', '.join(aqls(table))}")
