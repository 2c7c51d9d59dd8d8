"""The way on after the answer "remeasure": the readings that it strikes out are withdrawn, and asked for again."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import numpy as np

from springqc.base.messages import Message
from springqc.inspection.result import Inspection
from springqc.measurements.layouts.headers import ID
from springqc.worksheet.cells import ids_of
from springqc.worksheet.entries import Deed, Measured, Typed
from springqc.worksheet.journal import JournalLine, standing
from springqc.worksheet.model import Worksheet

#: The answer by which readings count as not measured.
REMEASURE = "remeasure"


def _counted(result: Inspection) -> set[tuple[str, str]]:
    """Give the spring and the characteristic of each reading that was judged."""
    readings = result.readings
    return {(spring, name) for name, column in readings.values.items() for spring in readings.ids[~np.isnan(column)]}


def retakes(lines: Sequence[JournalLine], result: Inspection, ids: Mapping[str, str]) -> list[JournalLine]:
    """Give the lines that withdraw those of a rig's readings which the result does not count."""
    answered = [doubt for doubt in result.doubts if doubt.answer == REMEASURE]
    if not answered:
        return []
    counted = _counted(result)
    struck_out: dict[int, dict[str, float | str]] = {}
    for (spring, name), line in standing(lines).items():
        if (ids.get(str(spring), str(spring)), name) not in counted:
            struck_out.setdefault(spring, {})[name] = line.values[name]
    now = datetime.now(UTC).astimezone()
    reason = Message("remeasure.reason", "{by} had it measured again", by=answered[-1].by or "")
    return [JournalLine(at=now, spring=spring, values=values, reason=reason) for spring, values in struck_out.items()]


def withdrawing(worksheet: Worksheet, result: Inspection) -> list[Deed]:
    """Give the deeds that withdraw a worksheet's typed and measured readings which the result does not count."""
    ids = ids_of(worksheet)
    counted = _counted(result)
    deeds: list[Deed] = [Measured(line=line) for line in retakes(worksheet.lines, result, ids)]
    for row, name in worksheet.cells:
        if name != ID and (ids.get(row, row), name) not in counted:
            deeds.append(Typed(row=row, name=name, text=""))
    return deeds
