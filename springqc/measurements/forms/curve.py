"""A curve file's columns as a form has them, and the text around its curves."""

import re
from typing import TYPE_CHECKING

import numpy as np

from springqc.measurements.context import Context
from springqc.measurements.forms.model import BLANK, Column, ColumnKind
from springqc.measurements.forms.table import see_column
from springqc.measurements.layouts.model import Line, Role
from springqc.measurements.readings import Readings
from springqc.measurements.scrutiny import margins
from springqc.measurements.vocabulary import key, words

if TYPE_CHECKING:
    from springqc.measurements.curves.columns import Channel, CurveLayout
    from springqc.measurements.curves.springs import CurveFile


def see_curves(file: "CurveFile", layout: "CurveLayout", context: Context) -> None:
    """Note a file's columns, and hear what its text says of its springs."""
    sighting = context.sighting
    sighting.way = sighting.way or "curve"
    sighting.pages += len(file.springs)
    for channel in layout.channels:
        if column := _column(channel, layout, context):
            see_column(column, file.grid.at(), context)

    said = Readings(np.array([spring.name for spring in file.springs], dtype=object), {})
    sighting.springs.append(said.ids)
    margins.scrutinise(said, [line for line in file.lines if not _is_a_machines_state(line, layout)], context)
    file.claims = said.claims
    file.form = sighting.form
    for spring in file.springs:
        spring.fault = spring.fault or said.faults.get(spring.name, "")


def _column(channel: "Channel", layout: "CurveLayout", context: Context) -> Column | None:
    pair = layout.pairs[0]
    unit = channel.unit.symbol if channel.unit else ""
    if len(layout.pairs) > 1:
        # Curves side by side are numbered, and there may be more of them next time.
        header = re.sub(r"\d+", BLANK, channel.header)
        return Column.model_construct(header=header, holds="number", unit=unit) if channel.name else None
    holds: ColumnKind = "number"
    if channel == pair.force:
        holds = "force"
        unit = unit or context.options.force_unit or ""
    elif channel in (pair.length, pair.travel):
        holds = "length" if channel == pair.length else "travel"
        unit = unit or context.options.travel_unit or ""
    if not channel.name and holds == "number":
        return None
    header = channel.header if channel.name else str(channel.column + 1)
    return Column.model_construct(header=header, holds=holds, unit=unit)


def _is_a_machines_state(line: Line, layout: "CurveLayout") -> bool:
    """Beside the numbers, "Hold" is what the machine is doing."""
    is_beside = line.role is Role.TITLE and line.row >= layout.start and len(line.cells) == 1
    return is_beside and key(line.cells[0]).rstrip("0123456789") in words("machine_state")
