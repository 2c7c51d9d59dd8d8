"""The way on after the answer "remeasure": the readings that it strikes out are withdrawn, and asked for again."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import numpy as np

from springqc.base.messages import Message
from springqc.measurements.layouts.headers import ID
from springqc.measurements.readings import Readings
from springqc.worksheet.cells import ids_of
from springqc.worksheet.entries import Deed, Measured, Typed
from springqc.worksheet.journal import JournalLine, standing
from springqc.worksheet.model import Worksheet

#: The answer by which readings count as not measured.
REMEASURE = "remeasure"


def _counted(readings: Readings) -> set[tuple[str, str]]:
    """Give the spring and the characteristic of each reading that counts."""
    return {(spring, name) for name, column in readings.values.items() for spring in readings.ids[~np.isnan(column)]}


def retakes(lines: Sequence[JournalLine], readings: Readings, ids: Mapping[str, str], by: str) -> list[JournalLine]:
    """Give the lines that withdraw those of a rig's readings which no longer count, since `by` has answered so."""
    counted = _counted(readings)
    struck_out: dict[int, dict[str, float | str]] = {}
    for (spring, name), line in standing(lines).items():
        if (ids.get(str(spring), str(spring)), name) not in counted:
            struck_out.setdefault(spring, {})[name] = line.values[name]
    now = datetime.now(UTC).astimezone()
    reason = Message("remeasure.reason", "{by} had it measured again", by=by)
    return [JournalLine(at=now, spring=spring, values=values, reason=reason) for spring, values in struck_out.items()]


def withdrawing(worksheet: Worksheet, readings: Readings, by: str) -> list[Deed]:
    """Give the deeds that withdraw a worksheet's typed and measured readings which no longer count."""
    ids = ids_of(worksheet)
    counted = _counted(readings)
    deeds: list[Deed] = [Measured(line=line) for line in retakes(worksheet.lines, readings, ids, by)]
    for row, name in worksheet.cells:
        if name != ID and (ids.get(row, row), name) not in counted:
            deeds.append(Typed(row=row, name=name, text=""))
    return deeds
