"""What a curve file holds, curve by curve."""

import math
from dataclasses import replace
from pathlib import PurePath
from typing import ClassVar

import numpy as np
from pydantic import Field

from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message, Place
from springqc.base.results import Sentence, WithMessages
from springqc.base.rounding import clean
from springqc.doubts import Answers, Doubt, Inquiry
from springqc.measurements.context import Context
from springqc.measurements.curves.columns import find_curves
from springqc.measurements.curves.springs import curve_file, scrutinise
from springqc.measurements.curves.tested import Basis, Tested
from springqc.measurements.formats.grid import Grid
from springqc.measurements.forms.choosing import Forms
from springqc.measurements.forms.files import parse_form
from springqc.measurements.options import ReadOptions
from springqc.measurements.remedies import column_option
from springqc.measurements.scrutiny.sheets import chosen
from springqc.measurements.targets import targets_of
from springqc.part import Part
from springqc.tolerances import limits
from springqc.tolerances.working_range import working_range


class CurveSummary(WithMessages):
    """`points`, `max_force` and `travel_span` describe the file as read, before any cleaning."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("notes",)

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
    notes: list[Sentence]
    #: Of the whole file. The figures follow the likelier answer to each that is open.
    doubts: list[Doubt] = Field(default_factory=list)


def summarise(
    file: File, basis: Part | tuple[float, float] | None, options: ReadOptions, answers: Answers | None = None
) -> list[CurveSummary]:
    """`basis` is the band in N, or the part that has one."""
    part, band = (basis, None) if isinstance(basis, Part) else (None, basis)
    if band and not 0 <= band[0] < band[1] < math.inf:
        raise InputError(
            Message(
                "curve.impossible-band",
                "the band {low} to {high} N is impossible; give two positive forces, the lower first",
                low=f"{band[0]:g}",
                high=f"{band[1]:g}",
            )
        )
    against = Basis(options, band)
    if part:
        found = limits(part)
        against = Basis.of_part(options, working_range(found), targets_of(part, found))
    parts_form = [parse_form(part.form_copy, part.form or "")] if part and part.form_copy else []
    forms = Forms([*options.forms, *parts_form])

    def read(given: Answers) -> tuple[list[Tested], Inquiry]:
        context = Context(options, Inquiry(part.subject if part else "", given.keeping(part.answers if part else {})))
        grids, context = forms.opened(file, context)
        springs = _springs(file, grids, replace(against, options=context.options), context)
        scrutinise(springs, context)
        return springs, context.inquiry

    springs, inquiry = read(answers or Answers())
    inquiry.check_used(lambda fewer: read(fewer)[1])
    return [_summary(spring, inquiry.listed()) for spring in springs]


def _springs(file: File, sheets: list[Grid], basis: Basis, context: Context) -> list[Tested]:
    grids = chosen(file.name, sheets, context)[0]
    springs = []
    for grid in grids:
        if layout := find_curves(grid, context):
            stem = grid.sheet if len(grids) > 1 else PurePath(file.name).stem
            springs += curve_file(grid, layout, stem, basis, context).springs
    if not any(len(spring.curve.force) for spring in springs):
        raise InputError(
            Message(
                "curve.none-found",
                "no curve found; a curve needs a force and a travel column with names or units above them, or {force} "
                "and {travel}",
                Place(file.name),
                force=column_option("force"),
                travel=column_option("travel"),
            )
        )
    return springs


def _summary(spring: Tested, doubts: list[Doubt]) -> CurveSummary:
    curve, fit, (values, notes) = spring.curve, spring.stroke.fit, spring.values()
    return CurveSummary(
        name=curve.title or str(curve.number or 1),
        points=len(curve.force),
        force_column=curve.force_column,
        travel_column=curve.travel_column,
        max_force=float(np.abs(curve.force).max(initial=0)),
        travel_span=clean(float(np.ptp(curve.travel))) if len(curve.travel) else 0,
        band=spring.basis.band,
        rate=fit.rate if fit else None,
        departure=fit.departure if fit else None,
        values=values,
        notes=[*curve.notes, *spring.stroke.notes, *notes],
        doubts=doubts,
    )
