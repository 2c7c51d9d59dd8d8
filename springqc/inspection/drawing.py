"""What a lot's readings show of its part file: a force that has lost one of its limits."""

import numpy as np

from springqc.doubts import Inquiry
from springqc.inspection.judge import with_rate
from springqc.measurements.readings import Cover, Readings
from springqc.part import Part
from springqc.tolerances import Limits
from springqc.tolerances.doubts import WRONG, ask_about_slip
from springqc.tolerances.slips import is_a_force, lost_limit


def lost_limits(part: Part, found: Limits, readings: Readings, inquiry: Inquiry) -> Readings:
    """Ask about each force that has one limit, while readings lie far out on its other side."""
    for name, limit in found.characteristics.items():
        if not is_a_force(limit) or (limit.lower and limit.upper is not None):
            continue
        # A reading that is in doubt itself says nothing of the drawing.
        values = with_rate(found, readings.blanked(readings.doubted)).column(name)
        values = values[~np.isnan(values)]
        slip = lost_limit(part, limit, float(values.min()), float(values.max())) if len(values) else None
        if slip and ask_about_slip(part, slip, inquiry) == (WRONG, False):
            sources = found.rate_from if name == "R" else ()
            readings = readings.blanked([Cover(None, [name, *sources])])
    return readings
