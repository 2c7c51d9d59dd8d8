"""A curve file's columns as a form has them, and the text around its curves."""

import re
from typing import TYPE_CHECKING

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import quoted
from springqc.measurements.context import Context
from springqc.measurements.forms.model import BLANK, NO_FORM, Column, ColumnKind, Form
from springqc.measurements.forms.sighting import Unknown
from springqc.measurements.forms.table import see_column
from springqc.measurements.layouts.headers import is_unit
from springqc.measurements.layouts.model import Line, Role
from springqc.measurements.readings import Readings
from springqc.measurements.scrutiny import margins
from springqc.measurements.vocabulary import key, pattern, words
from springqc.measurements.vocabulary.failure import is_against
from springqc.tolerances.working_range import working_range

if TYPE_CHECKING:
    from springqc.measurements.curves.columns import Channel, CurveLayout
    from springqc.measurements.curves.springs import CurveFile

#: A stroke begins within this share of the free length.
_ABOUT_FREE = 0.15
#: A unit of any kind is short, or stands in brackets.
_UNIT = re.compile(r"[(\[].{0,12}[)\]]|[^\s.]{0,3}\.?|\S{1,4}[/^²³]\S{0,4}")


def see_curves(file: "CurveFile", layout: "CurveLayout", context: Context) -> None:
    """Note a file's columns, and hear what its text says of its springs."""
    sighting = context.sighting
    sighting.way = sighting.way or "curve"
    sighting.pages += len(file.springs)
    for channel in layout.channels:
        if column := _column(channel, layout, context):
            see_column(column, file.grid.at(), context)
    for proposed in context.proposal.columns:
        what = Message("words.holds-length", "{header} holds the spring's length", header=quoted(proposed.header))
        sighting.proposed.append(Unknown(what, file.grid.at(), proposed.header))
        sighting.in_doubt |= {name for name, target in context.targets.items() if target.point or name == "L0"}

    said = Readings(np.array([spring.name for spring in file.springs], dtype=object), {})
    sighting.springs.append(said.ids)
    lines = [line for line in file.lines if not _is_a_machines_state(line, layout)]
    margins.scrutinise(said, [*lines, *_among_the_headers(file, layout)], context)
    file.claims = said.claims
    file.form = sighting.form
    for spring in file.springs:
        spring.fault = spring.fault or said.faults.get(spring.name, "")


def _among_the_headers(file: "CurveFile", layout: "CurveLayout") -> list[Line]:
    """Give what the rows of names and units hold besides a column's name, a unit or a spring's title."""
    own = {*(channel.header for channel in layout.channels if channel.samples), *(x.title for x in layout.pairs)}
    lines = []
    for row in layout.header_rows:
        cells = ["" if text in own or _is_a_unit(text) else text for text in file.grid.head[row]]
        lines.append(Line(file.grid, row, cells, Role.TITLE))
    return [line for line in lines if any(line.cells)]


def _is_a_unit(text: str) -> bool:
    return (is_unit(text) or bool(_UNIT.fullmatch(text))) and not is_against(text)


def as_lengths(layout: "CurveLayout", context: Context) -> Form:
    """Propose a travel under an unknown name as the spring's length, if it falls from about the free length."""
    pair = layout.pairs[0]
    is_wanted = any(target.point for target in context.targets.values()) and context.options.start_length is None
    if not is_wanted or not context.limits or pair.length or len(layout.pairs) > 1 or len(pair.travel.samples) < 3:
        return NO_FORM
    if pattern("travel", "position", "crosshead", "absolute").search(pair.travel.name) or context.form.column(
        pair.travel.header
    ):
        return NO_FORM
    lengths = np.array(pair.travel.samples)
    forces = np.abs(pair.force.samples)
    free_length = working_range(context.limits).free_length
    begins_free = free_length is not None and abs(lengths.max() / free_length - 1) < _ABOUT_FREE
    if not begins_free or len(forces) != len(lengths) or lengths[forces.argmax()] >= lengths[forces.argmin()]:
        return NO_FORM
    return Form.model_construct(columns=[Column.model_construct(header=pair.travel.header, holds="length")])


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
