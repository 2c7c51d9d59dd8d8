"""From the curves of a lot's files to each spring's readings."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from springqc.base.errors import InputError, some
from springqc.base.messages import Message, as_message
from springqc.measurements.context import Context
from springqc.measurements.curves.columns import CurveLayout
from springqc.measurements.curves.reading import read_curves
from springqc.measurements.curves.stroke import GLITCH_NOTES
from springqc.measurements.curves.tested import Basis, Tested
from springqc.measurements.formats.grid import Grid
from springqc.measurements.forms.model import Form
from springqc.measurements.layouts.model import Line
from springqc.measurements.provenance import FormUsed
from springqc.measurements.readings import Claim, Cover, Readings
from springqc.measurements.scrutiny import copies, curves, setup

#: A line that departs from straight by more than this share of Fn is worth a note.
_DEPARTURE = 0.02

_GAUGED = Message("curve.gauged", "A sheet has the free length, and that is judged and not the curve's.")
_NOT_STRAIGHT = Message("curve.not-straight", "In the band it departs from a straight line by more than 2 % of Fn.")
#: One note stands for those of all curves, which differ in their counts.
_GLITCHES = Message("curve.some-glitches", "Glitch samples were ignored.")


@dataclass(eq=False)
class CurveFile:
    grid: Grid
    springs: list[Tested]
    lines: list[Line]
    #: What its text says of the lot, and the form that it is on.
    claims: list[Claim] = field(default_factory=list)
    form: Form | None = None

    def clear(self) -> None:
        """A curve that cannot be read as it stands is left to the scrutiny, where an answer may take it out."""
        for spring in self.springs:
            with suppress(InputError):
                curves.clear(spring)
        self.grid.forget()


def curve_file(grid: Grid, layout: CurveLayout, stem: str, basis: Basis, context: Context) -> CurveFile:
    found, lines = read_curves(grid, layout, context)
    springs = [
        Tested(
            x.title or (f"{stem}-{x.number}" if x.number else stem),
            x,
            basis,
            f"{grid.digest}{x.number}",
            doubted=x.doubted,
        )
        for x in found
    ]
    return CurveFile(grid, springs, lines)


def scrutinise(springs: Sequence[Tested], context: Context) -> None:
    if not springs or not springs[0].basis.gives_readings:
        return
    copies.copied_curves(springs, context.inquiry)
    setup.frame_yields(springs, context.inquiry)
    curves.scrutinise(springs, context.inquiry)
    setup.zeroed_on_contact(springs, context.inquiry)


def readings_of(files: list[CurveFile], context: Context) -> tuple[list[Readings], list[Message]]:
    """Each file's, and the notes on all of them, in which springs with the same note are named together."""
    scrutinise([spring for file in files for spring in file.springs], context)
    noted: dict[Message, list[str]] = defaultdict(list)
    parts = [_readings(file, context, noted) for file in files]
    return parts, [
        Message("curve.note", "Curve {ids}: {note}", ids=some(ids, 5), note=note) for note, ids in noted.items()
    ]


def _readings(file: CurveFile, context: Context, noted: dict[Message, list[str]]) -> Readings:
    springs = [spring for spring in file.springs if not spring.dropped]
    readings = Readings(np.array([spring.name for spring in springs], dtype=object), {}, list(file.grid.notes))
    for row, spring in enumerate(springs):
        values, notes = spring.values()
        if spring.gauged is not None and not spring.own_length and values.pop("L0", None) is not None:
            notes.append(_GAUGED)
        fit = spring.stroke.fit
        if fit and not spring.stroke.may_bend and fit.departure > _DEPARTURE * spring.full_load:
            notes.append(_NOT_STRAIGHT)
        for note in (*spring.curve.notes, *spring.stroke.notes, *notes):
            noted[_GLITCHES if note.code in GLITCH_NOTES else note].append(spring.name)
        for name, value in values.items():
            readings.values.setdefault(name, np.full(len(springs), np.nan))[row] = value
        readings.sources += [spring.curve.source] if spring.curve.source else []
        readings.traces.append(replace(spring.trace(), names=list(values)))
        if spring.fault:
            readings.faults[spring.name] = as_message(spring.fault)
        if spring.doubted:
            readings.doubted += [Cover([spring.name], [*values]), Cover([spring.name], ())]
    cover = Cover(readings.ids, list(readings.values))
    readings.claims = [claim._replace(cover=cover) for claim in file.claims]
    readings.sources = [source.model_copy(update={"form": FormUsed.of(file.form)}) for source in readings.sources]
    return readings
