"""What a lot's readings show of its part file, and how the answers about that file are kept in it."""

import json
from collections.abc import Iterable

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import DRAWING, WORDS, Doubt, Inquiry
from springqc.doubts.inquiry import KEPT_BY
from springqc.inspection.derived import with_derived
from springqc.measurements.readings import Cover, Readings
from springqc.part import Part
from springqc.tolerances import Limits
from springqc.tolerances.doubts import WRONG, ask_about_slip
from springqc.tolerances.slips import has_one_limit, lost_limit


def lost_limits(part: Part, found: Limits, readings: Readings, inquiry: Inquiry) -> Readings:
    """Ask about each force that has one limit, while readings lie far out on its other side."""
    for name, limit in found.characteristics.items():
        if not has_one_limit(limit):
            continue
        # A reading that is in doubt itself says nothing of the drawing.
        values = with_derived(found, readings.blanked(readings.doubted)).column(name)
        values = values[~np.isnan(values)]
        slip = lost_limit(part, limit, float(values.min()), float(values.max())) if len(values) else None
        if slip and ask_about_slip(part, slip, inquiry) == (WRONG, False):
            sources = found.derived_from.get(name, ())
            readings = readings.blanked([Cover(None, [name, *sources])])
    return readings


def how_to_keep(doubts: Iterable[Doubt]) -> list[Message]:
    """Give the line that keeps each new answer about the drawing in its part file, where no records keep it."""
    return [
        Message(
            "drawing.keep-answer",
            "So that the next lot is not asked, add this line under [answers] in the part file: {line}",
            line=" = ".join(json.dumps(text, ensure_ascii=False) for text in (doubt.header, doubt.answer)),
        )
        for doubt in doubts
        if doubt.kind in (DRAWING, WORDS) and doubt.answer in doubt.keepable and doubt.by != KEPT_BY
    ]
