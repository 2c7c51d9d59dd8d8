"""Several files' readings of one lot, joined on the spring's id."""

import numpy as np
import pandas as pd

from springqc.errors import InputError
from springqc.measurements.numbers import Faults
from springqc.measurements.readings import Floats, Readings
from springqc.rounding import figure


def _name(readings: Readings) -> str:
    return readings.sources[0].file if readings.sources else "the readings"


def join(parts: list[Readings]) -> Readings:
    """Springs keep the order in which they first appear."""
    if len(parts) == 1:
        return parts[0]
    if unnamed := [_name(part) for part in parts if not part.named]:
        raise InputError(
            [
                f"{name}: has no id column, so its springs cannot be matched with the other files'; add one"
                for name in unnamed
            ]
        )
    codes, ids = pd.factorize(np.concatenate([part.ids for part in parts]))
    values: dict[str, Floats] = {}
    origins = {name: np.zeros(len(ids), dtype=np.int32) for part in parts for name in part.values}
    faults, start = Faults(), 0
    for number, part in enumerate(parts):
        rows, start = codes[start : start + len(part)], start + len(part)
        for name, column in part.values.items():
            if name not in values:
                values[name] = np.full(len(ids), np.nan)
            known = values[name][rows]
            clashes = np.flatnonzero(np.abs(known - column) > 0)
            faults.add(
                (
                    f'{_name(part)}, id "{part.ids[i]}": {name} is {figure(float(column[i]), 12)}, but '
                    f"{figure(float(known[i]), 12)} in {_name(parts[origins[name][rows[i]]])}; keep the right one"
                    for i in clashes
                ),
                len(clashes),
            )
            new = np.isnan(known)
            values[name][rows[new]], origins[name][rows[new]] = column[new], number
    faults.check()
    notes = [note for part in parts for note in part.notes]
    if len(ids) > len(parts[0]) and len({name.lstrip("0").casefold() for name in ids}) < len(ids):
        notes.append(
            "Some ids differ between the files only in case or leading zeros, and were taken as different springs."
        )
    return Readings(
        np.asarray(ids, dtype=object),
        values,
        notes,
        [source for part in parts for source in part.sources],
        list(dict.fromkeys(instrument for part in parts for instrument in part.instruments)),
        [trace for part in parts for trace in part.traces],
        [file for part in parts for file in part.files],
        [claim for part in parts for claim in part.claims],
    )
