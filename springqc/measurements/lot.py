"""A lot's files, of whatever kind, read into one set of readings."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple

from springqc.base.cores import done_ahead
from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.doubts import Inquiry
from springqc.measurements import lab_values, other_sheets, pieces
from springqc.measurements.assigning import check_all_found, context_for, nothing_fits
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid
from springqc.measurements.formats.mending import mended
from springqc.measurements.formats.opening import frame_grid, paired
from springqc.measurements.forms import asking
from springqc.measurements.forms.choosing import Forms, partial_form
from springqc.measurements.forms.files import parse_form
from springqc.measurements.forms.model import NO_FORM, Form
from springqc.measurements.forms.shelf import Shelved
from springqc.measurements.forms.sighting import Sighting
from springqc.measurements.join import join
from springqc.measurements.layouts.choosing import choose
from springqc.measurements.layouts.headers import Matcher
from springqc.measurements.layouts.model import Fit, Layout, Line, Role
from springqc.measurements.options import Given, ReadOptions
from springqc.measurements.readings import Cover, Origin, Readings
from springqc.measurements.remembered import assigned
from springqc.measurements.scrutiny import identity, instruments, joining, sheets
from springqc.measurements.sheet import read_sheet
from springqc.measurements.values.numbers import Faults
from springqc.part import Part
from springqc.tolerances import Limits
from springqc.tolerances.working_range import working_range

if TYPE_CHECKING:
    from springqc.measurements.curves.columns import CurveLayout
    from springqc.measurements.curves.springs import CurveFile


class _PlainCurves(NamedTuple):
    """What a file of curves gives, if it depends on no other file."""

    curves: "list[CurveFile]"
    notes: list[Message]
    sightings: list[Sighting]


class LotReader:
    def __init__(
        self,
        part: Part,
        limits: Limits,
        options: ReadOptions,
        inquiry: Inquiry,
        stored_forms: Sequence[Shelved] = (),
        corrections: Form = NO_FORM,
    ) -> None:
        self.part = part
        self.limits = limits
        self.given = options
        self.own_columns = part.columns
        self.context = context_for(part, limits, options, inquiry)
        parts_form = [parse_form(part.form_copy, part.form or "")] if part.form_copy else []
        self.forms = Forms([*options.forms, *parts_form], stored_forms, partial_form(inquiry.answers.kept), corrections)
        self.curves: list[CurveFile] = []
        #: The sheets in which nothing fits the part, which may still say something of its springs.
        self.ignored: list[tuple[Grid, Context]] = []
        self.notes: list[Message] = []
        #: Also of a sheet that could not be read, so that its bad cells can be shown in their place.
        self.layouts: list[Layout] = []
        #: One for each file.
        self.sightings: list[Sighting] = []

    def read(self, sources: Sequence[Given], entered: Readings | None = None) -> Readings:
        """Read the files, and join them with the readings that were `entered` as values: typed, or taken at a rig."""
        if not sources and entered is None:
            raise InputError(Message("readings.none-given", "no readings were given; name a lot sheet or curve files"))
        context = self.context
        files = [source for source in sources if isinstance(source, File)]
        context.files = paired(files)
        given: list[Given] = [*context.files, *(x for x in sources if not isinstance(x, File))]
        columns_in_doubt = self._assign_remembered(given)

        parts = self._each(given)
        if entered is not None:
            parts.append(entered)
        singles = pieces.joined_by_number(parts, self.curves, self.limits, context)
        self.notes += singles.notes
        check_all_found(singles.parts, self.given, context)
        readings = join(joining.scrutinise(singles.parts, context), context.targets)
        for grid, own in self.ignored:
            self.notes.append(other_sheets.hear(readings, grid, own))
        readings = self._with_each_form_asked_about(readings, singles.renamed)

        readings.mentioned = instruments.mentioned(self._lines(), self.layouts)
        readings.of_tests = lab_values.in_sheets(self.part, self.limits, self.sightings, self._lines())
        readings.files = files
        readings.notes = list(dict.fromkeys(readings.notes + self.notes))
        readings.doubts = context.inquiry.listed()
        if columns_in_doubt:
            readings.doubted.append(Cover())
        readings.origin = Origin(list(sources), self._options_as_used(), self.own_columns)
        return readings

    def _assign_remembered(self, sources: Sequence[Given]) -> bool:
        """Take over the remembered columns that these files have. Says whether a question on them is open."""
        context = self.context
        told_now = {*self.given.columns, *self.given.columns.values()}
        remembered = {name: x for name, x in self.given.remembered.items() if told_now.isdisjoint((name, x))}
        if not remembered:
            return False
        found = assigned(sources, remembered, context)
        others = {name: header for name, header in context.matcher.told.items() if header not in found.columns.values()}
        context.matcher = Matcher(context.targets, others | found.columns)
        return found.in_doubt

    def _each(self, given: Sequence[Given]) -> list[Readings]:
        """Read each file by itself. The faults of all are shown at once."""
        parts = []
        faults = Faults()
        with done_ahead(self._plain_curves, given) as ahead:
            for source, done in zip(given, ahead, strict=True):
                if done:
                    self.curves += done.curves
                    self.notes += done.notes
                    self.sightings += done.sightings
                    continue
                try:
                    parts += self._source(source)
                except InputError as error:
                    faults.add(error.faults, error.total)
        faults.check()
        return parts

    def _source(self, source: Given) -> list[Readings]:
        if isinstance(source, File):
            name = source.name
            grids, context = self.forms.opened(source, self.context)
            grids = [mended(grid, context.options.mends) for grid in grids]
        else:
            grids = [source if isinstance(source, Grid) else frame_grid(source)]
            name = grids[0].where
            context = self.forms.context_of(grids, self.context)
        context.sighting.file = name
        self.sightings.append(context.sighting)
        return self._file(name, grids, context)

    def _plain_curves(self, source: Given) -> _PlainCurves | None:
        """Read a file that has nothing but curves, and asks nothing about them."""
        inquiry = Inquiry(self.context.inquiry.subject, self.context.inquiry.answers)
        alone = copy(self)
        alone.curves = []
        alone.ignored = []
        alone.notes = []
        alone.layouts = []
        alone.sightings = []
        alone.context = replace(self.context, inquiry=inquiry)
        try:
            if alone._source(source) or alone.ignored or alone.layouts or inquiry.doubts:
                return None
        except InputError:
            return None
        return _PlainCurves(alone.curves, alone.notes, alone.sightings)

    def _file(self, name: str, grids: list[Grid], context: Context) -> list[Readings]:
        own, left_out, notes = sheets.chosen(name, grids, context)
        before = len(self.curves)
        found = {grid: part for grid in own if (part := self._grid(name, grid, len(own) > 1, context)) is not None}
        if not found and len(self.curves) == before:
            raise InputError(nothing_fits(name, own, self.forms.given, context))
        parts = sheets.several_sheets(name, found, context) if len(found) > 1 else list(found.values())
        for grid in left_out if parts else ():
            wanted = sheets.left_out_sheet(grid, [spring for part in parts for spring in part.ids], context)
            if wanted and (part := self._grid(name, grid, True, context)) is not None:
                parts.append(part)
                del notes[grid]
        self.notes += [*(note for grid in grids for note in grid.notes), *notes.values()]
        return parts

    def _grid(self, name: str, grid: Grid, several: bool, context: Context) -> Readings | None:
        """None for curves, which are read once all sheets are, and for a sheet in which nothing fits."""
        if several and other_sheets.is_exported_limits(grid):
            self.ignored.append((grid, context))
            return None
        layout, own, is_in_doubt = choose(grid, context)
        if layout is None or (several and not isinstance(layout, Fit) and layout.is_a_summary(grid)):
            self.ignored.append((grid, context))
        elif isinstance(layout, Fit):
            layouts = layout.lay_out()
            self.layouts += layouts
            readings = read_sheet(layouts, own)
            readings.claims += identity.claims_in_names(grid, Cover(readings.ids, list(readings.values)))
            return readings.doubting(Cover(readings.ids)) if is_in_doubt else readings
        else:
            self._curves(grid, layout, grid.sheet if several else PurePath(name).stem, own)
        return None

    def _curves(self, grid: Grid, layout: "CurveLayout", stem: str, context: Context) -> None:
        from springqc.measurements.curves.columns import find_curves
        from springqc.measurements.curves.springs import curve_file
        from springqc.measurements.curves.tested import Basis
        from springqc.measurements.forms.curve import as_lengths, see_curves

        if (proposal := as_lengths(layout, context)).columns:
            context = context.proposing(proposal)
            layout = find_curves(grid, context) or layout
        basis = Basis.of_part(context.options, working_range(self.limits), context.targets)
        file = curve_file(grid, layout, stem, basis, context)
        see_curves(file, layout, context)
        file.clear()
        self.curves.append(file)

    def _with_each_form_asked_about(self, readings: Readings, renamed: dict[str, str]) -> Readings:
        used = [sighting.form for sighting in self.sightings]
        if self.given.forms and self.sightings and not any(form in used for form in self.given.forms):
            asking.note_misfit(self.sightings[0], self.given.forms[0])
        for sighting in self.sightings:
            asking.note_what_is_missing(sighting, self.sightings)
            readings = asking.ask(sighting, readings, renamed, self.context.inquiry)
        return readings

    def _lines(self) -> list[Line]:
        """Give all the text that stands around the readings."""
        lines = [line for layout in self.layouts for line in layout.lines]
        lines += [line for file in self.curves for line in file.lines]
        return lines + [Line(grid, i, row, Role.TITLE) for grid, _ in self.ignored for i, row in grid.worded.items()]

    def _options_as_used(self) -> ReadOptions:
        """A recorded lot is read again by the forms of its day."""
        forms = list(self.given.forms)
        for sighting in self.sightings:
            if sighting.form and sighting.form not in (*forms, *self.forms.given):
                forms.append(sighting.form)
        return replace(self.given, forms=forms) if forms else self.given
