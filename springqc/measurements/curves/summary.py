"""What a curve file holds, curve by curve."""

import math

import numpy as np

from springqc.errors import InputError
from springqc.files import File
from springqc.measurements.curves.spring import values_from
from springqc.measurements.curves.stroke import loading_stroke
from springqc.measurements.lot import curves_of
from springqc.measurements.options import ReadOptions
from springqc.measurements.targets import targets_of
from springqc.part import Part
from springqc.rounding import clean
from springqc.tolerances import limits
from springqc.tolerances.limit import Result


class CurveSummary(Result):
    """`points`, `max_force` and `travel_span` describe the file as read, before any cleaning."""

    name: str
    points: int
    force_column: str
    travel_column: str
    max_force: float
    travel_span: float
    band: tuple[float, float] | None
    rate: float | None
    #: The largest distance of a reading in the band from the fitted line, in N.
    departure: float | None
    #: The part's characteristics that the curve gives.
    values: dict[str, float]
    notes: list[str]


def summarise(file: File, basis: Part | tuple[float, float] | None, options: ReadOptions) -> list[CurveSummary]:
    """`basis` is the band in N, or the part that has one."""
    band = basis.nominal.band if isinstance(basis, Part) else basis
    if band and not 0 <= band[0] < band[1] < math.inf:
        raise InputError(
            f"the band {band[0]:g} to {band[1]:g} N is impossible; give two positive forces, the lower first"
        )
    targets = targets_of(basis, limits(basis)) if isinstance(basis, Part) else {}
    found = []
    for curve in curves_of(file, options):
        stroke = loading_stroke(curve, band, options)
        values, notes = values_from(stroke, targets, basis.nominal) if isinstance(basis, Part) else ({}, [])
        found.append(
            CurveSummary(
                name=curve.title or str(curve.number or 1),
                points=len(curve.force),
                force_column=curve.force_column,
                travel_column=curve.travel_column,
                max_force=float(np.abs(curve.force).max(initial=0)),
                travel_span=clean(float(np.ptp(curve.travel))) if len(curve.travel) else 0,
                band=band,
                rate=stroke.fit.rate if stroke.fit else None,
                departure=stroke.fit.departure if stroke.fit else None,
                values=values,
                notes=[*curve.notes, *stroke.notes, *notes],
            )
        )
    return found
