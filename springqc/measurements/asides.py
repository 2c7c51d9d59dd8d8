"""What a sheet's other columns have to say: instruments, retakes, and lots that were mixed."""

import re
from datetime import date

import numpy as np

from springqc.errors import count, some
from springqc.measurements import words
from springqc.measurements.claims import KINDS, Claim, claim
from springqc.measurements.provenance import Instrument, today
from springqc.measurements.readings import Cells
from springqc.measurements.table import distinct_texts, text_of, unescaped

#: The keys of the headers that are read here.
READ = re.compile(r"retakes|measuredon|(?:instrument|calibrationdue)\d*")


def claims(where: str, columns: dict[str, Cells]) -> list[Claim]:
    """From columns that say the same of every spring."""
    said = {name: distinct_texts(cells) for name, cells in columns.items() if name in KINDS}
    return [found for name, values in said.items() if len(values) == 1 for found in claim(where, name, *values)]


def asides(where: str, columns: dict[str, Cells]) -> tuple[list[Instrument], list[str]]:
    """`columns` go by the key of their header."""
    notes = [f"Retaken: {text}" for cell in columns.get("retakes", ()) if (text := text_of(cell))]
    for name in sorted(words.LOT & set(columns)):
        if len(lots := sorted(distinct_texts(columns[name]))) > 1:
            notes.append(
                f'{where}: its "{name}" column has {count(len(lots), "value")} ({some(lots)}), yet all rows '
                "were judged as one lot."
            )
    unread: list[str] = []

    def day(text: str) -> date | None:
        try:
            return date.fromisoformat(text[:10]) if text else None
        except ValueError:
            unread.append(text[:30])
            return None

    last_used: dict[tuple[str, date | None], date] = {}
    for name in filter(re.compile(r"instrument\d*").fullmatch, columns):
        none = np.full(len(columns[name]), "", dtype=object)
        dues, days = columns.get(name.replace("instrument", "calibrationdue"), none), columns.get("measuredon", none)
        for instrument, due, used in sorted(
            {tuple(map(text_of, cells)) for cells in set(zip(columns[name], dues, days, strict=True))}
        ):
            if instrument:
                entry = (unescaped(instrument), day(due))
                last_used[entry] = max(day(used) or today(), last_used.get(entry, date.min))
    if unread:
        notes.append(
            f'{where}: dates such as "{unread[0]}" are not written as 2026-12-31 and were not read; check the '
            "calibration by hand."
        )
    return [Instrument(id=name, calibration_due=due, used_on=used) for (name, due), used in last_used.items()], notes
