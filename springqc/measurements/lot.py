"""A lot's files, of whatever kind, read into one set of readings."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING

from springqc.base import actions
from springqc.base.cores import done_ahead
from springqc.base.errors import InputError, choices, some
from springqc.base.files import File
from springqc.base.messages import Action, Message, Place
from springqc.base.text import likely_encoding
from springqc.doubts import Inquiry
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid, cell_at
from springqc.measurements.formats.mending import mended
from springqc.measurements.formats.opening import TABLE, frame_grid, grids_of, paired
from springqc.measurements.formats.spans import place_of
from springqc.measurements.join import aligned, join, renamed
from springqc.measurements.layouts import long
from springqc.measurements.layouts.choosing import choose
from springqc.measurements.layouts.headers import ID, Matcher
from springqc.measurements.layouts.model import Fit, Layout, Line, Role
from springqc.measurements.layouts.wide import lay_out_rows
from springqc.measurements.options import CURVE_ROLES, Given, ReadOptions
from springqc.measurements.readings import Cover, Origin, Readings
from springqc.measurements.remembered import assigned
from springqc.measurements.scrutiny import identity, instruments, joining, margins, sheets, singles, strays
from springqc.measurements.sheet import read_sheet
from springqc.measurements.targets import targets_of
from springqc.measurements.values.numbers import Faults, is_number
from springqc.measurements.vocabulary.labels import is_bystander
from springqc.part import Part
from springqc.tolerances import Limits

if TYPE_CHECKING:
    from springqc.measurements.curves.springs import CurveFile

#: A sheet's header, if it has one, is looked for among so many rows when nothing fits.
_TOP_ROWS = 30

_RENAME_OR_ASSIGN = Action(
    "action.rename-or-assign",
    "Rename the columns, or give --column NAME=HEADER; for a table with one row a reading, give --column "
    "characteristic=HEADER and --column value=HEADER; for a curve, --column force=HEADER and --column travel=HEADER",
    "Rename the columns, or assign them under “How the files are read”",
    "reading",
)


class LotReader:
    def __init__(self, part: Part, limits: Limits, options: ReadOptions, inquiry: Inquiry) -> None:
        self.limits, self.given, targets = limits, options, targets_of(part, limits)
        self.own_columns = part.columns
        known = [*targets, ID, *CURVE_ROLES, *long.ROLES]
        _check_names(part.columns, known, Place(part.where, key="columns"))
        _check_names(options.columns, known, Place(source=actions.COLUMN))
        columns = {name: header for name, header in part.columns.items() if header not in options.columns.values()}
        columns |= options.columns
        told = {name: header for name, header in columns.items() if name in targets or name == ID}
        if "spring" in columns and "spring" not in targets:
            told.setdefault(ID, columns["spring"])
        self.context = Context(replace(options, columns=columns), inquiry, limits, Matcher(targets, told))
        self.curves: list[CurveFile] = []
        #: The sheets in which nothing fits the part, which may still say something of its springs.
        self.ignored: list[Grid] = []
        self.notes: list[Message] = []
        #: Also of a sheet that could not be read, so that its bad cells can be shown in their place.
        self.layouts: list[Layout] = []

    def read(self, sources: Sequence[Given], entered: Readings | None = None) -> Readings:
        """Read the files, and join them with the readings that were `entered` as values: typed, or taken at a rig."""
        if not sources and entered is None:
            raise InputError(Message("readings.none-given", "no readings were given; name a lot sheet or curve files"))
        files, faults, parts = [source for source in sources if isinstance(source, File)], Faults(), []
        context = self.context
        context.files = paired(files)
        given: list[Given] = [*context.files, *(x for x in sources if not isinstance(x, File))]
        columns_in_doubt = self._assign_remembered(given)
        with done_ahead(self._plain_curves, given) as ahead:
            for source, done in zip(given, ahead, strict=True):
                if done:
                    self.curves += done[0]
                    self.notes += done[1]
                    continue
                try:
                    parts += self._source(source)
                except InputError as error:
                    faults.add(error.faults, error.total)
        faults.check()
        if entered is not None:
            parts.append(entered)
        parts = self._with_single_springs(parts)
        self._check_asked(parts)
        readings = join(joining.scrutinise(parts, context), context.targets)
        for grid in self.ignored:
            readings = self._with_what_is_said(readings, grid)
        lines = [line for own in [x.lines for x in self.layouts] + [x.lines for x in self.curves] for line in own]
        lines += [Line(grid, i, row, Role.TITLE) for grid in self.ignored for i, row in grid.worded.items()]
        readings.mentioned = instruments.mentioned(lines, self.layouts)
        readings.files, readings.notes = files, list(dict.fromkeys(readings.notes + self.notes))
        readings.doubts = context.inquiry.listed()
        if columns_in_doubt:
            readings.doubted.append(Cover())
        readings.origin = Origin(list(sources), self.given, self.own_columns)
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

    def _source(self, source: Given) -> list[Readings]:
        if not isinstance(source, File):
            return self._file(TABLE, [frame_grid(source)])
        grids = grids_of(source, self.context.options.encoding, self.context.matcher)
        return self._file(source.name, [mended(grid, self.context.options.mends) for grid in grids])

    def _plain_curves(self, source: Given) -> "tuple[list[CurveFile], list[Message]] | None":
        """The curves of a file that has nothing else and asks nothing, and its notes. They depend on no other file."""
        inquiry = Inquiry(self.context.inquiry.subject, self.context.inquiry.answers)
        alone = copy(self)
        alone.curves, alone.ignored, alone.notes, alone.layouts = [], [], [], []
        alone.context = replace(self.context, inquiry=inquiry)
        try:
            if alone._source(source) or alone.ignored or alone.layouts or inquiry.doubts:
                return None
        except InputError:
            return None
        return alone.curves, alone.notes

    def _file(self, name: str, grids: list[Grid]) -> list[Readings]:
        own, left_out, notes = sheets.chosen(name, grids, self.context)
        before = len(self.curves)
        found = {grid: part for grid in own if (part := self._grid(name, grid, len(own) > 1)) is not None}
        if not found and len(self.curves) == before:
            raise InputError(self._nothing_fits(name, own))
        parts = sheets.several_sheets(name, found, self.context) if len(found) > 1 else list(found.values())
        for grid in left_out if parts else ():
            wanted = sheets.left_out_sheet(grid, [spring for part in parts for spring in part.ids], self.context)
            if wanted and (part := self._grid(name, grid, True)) is not None:
                parts.append(part)
                del notes[grid]
        self.notes += [*(note for grid in grids for note in grid.notes), *notes.values()]
        return parts

    def _grid(self, name: str, grid: Grid, several: bool) -> Readings | None:
        """None for curves, which are read once all sheets are, and for a sheet in which nothing fits."""
        layout, doubted = choose(grid, self.context)
        if layout is None or (several and not isinstance(layout, Fit) and layout.is_a_summary(grid)):
            self.ignored.append(grid)
        elif isinstance(layout, Fit):
            self.layouts += (layouts := layout.lay_out())
            readings = read_sheet(layouts, self.context)
            readings.claims += identity.claims_in_names(grid, Cover(readings.ids, list(readings.values)))
            return readings.doubting(Cover(readings.ids)) if doubted else readings
        else:
            from springqc.measurements.curves.springs import curve_file
            from springqc.measurements.curves.tested import Basis

            basis = Basis(self.context.options, self.limits.nominal.band, self.limits.nominal, self.context.targets)
            stem = grid.sheet if several else PurePath(name).stem
            self.curves.append(curve_file(grid, layout, stem, basis, self.context))
            self.curves[-1].clear()
        return None

    def _nothing_fits(self, name: str, grids: list[Grid]) -> Message:
        remedy: Message = _RENAME_OR_ASSIGN
        guessed = any(note.code == "file.encoding-guessed" for note in grids[0].notes)
        if guessed and grids[0].file and (encoding := likely_encoding(grids[0].file.data)):
            other_encoding = Action(
                "action.try-encoding",
                "If those names look garbled, give --encoding {encoding}",
                "If those names look garbled, give {encoding} as the “Encoding” there",
                "reading",
                encoding=encoding,
            )
            remedy = Message("remedies.two", "{first}. {second}", first=remedy, second=other_encoding)
        return Message(
            "file.nothing-fits",
            "no header fits {names}; found {found}. {remedy}",
            place_of(name),
            names=some(list(self.context.targets)),
            found=some([repr(text[:30]) for text in likely_headers(grids)]),
            remedy=remedy,
        )

    def _with_single_springs(self, parts: list[Readings]) -> list[Readings]:
        """Curves and reports on one piece join the sheets' springs by the number that ends their names."""
        pieces = [part for part in parts if part.is_one_piece]
        if not pieces and not self.curves:
            return parts
        left_out, doubted = singles.scrutinise(
            [singles.Single(part.ids[0], part.layouts[0].grid, part.layouts[0].lines) for part in pieces if len(part)]
            + [
                singles.Single(x.name, file.grid, file.lines * (len(file.springs) == 1))
                for file in self.curves
                for x in file.springs
            ],
            self.context,
        )
        for part in (part for part in pieces if doubted.intersection(part.ids)):
            part.doubted.append(Cover(part.ids))
        for file in self.curves:
            file.springs = [spring for spring in file.springs if spring.name not in left_out]
            for spring in file.springs:
                spring.doubted |= spring.name in doubted
        parts = [part for part in parts if not (part in pieces and left_out.intersection(part.ids))]
        pieces = [part for part in pieces if part in parts]
        tables = [part for part in parts if not part.is_one_piece]
        names = aligned([part.ids[0] for part in pieces if len(part)], {x for part in tables for x in part.ids})
        parts = [renamed(part, names) if part.is_one_piece else part for part in parts]
        tested = [spring for file in self.curves for spring in file.springs]
        names |= (own := aligned([spring.name for spring in tested], {x for part in parts for x in part.ids}))
        if names:
            self.notes.append(
                Message(
                    "join.by-number", "Files were matched with the sheet's springs by the number that ends their names."
                )
            )
        if not self.curves:
            return parts
        from springqc.measurements.curves.springs import readings_of

        gauged = {
            x: L0 for part in parts for x, L0 in zip(part.ids, part.column("L0").tolist(), strict=True) if L0 == L0
        }
        for spring in tested:
            spring.name = own.get(spring.name, spring.name)
            spring.gauged = gauged.get(spring.name)
        curves, notes = readings_of(self.curves, self.limits.nominal, self.context)
        self.notes += notes
        if overruled := [spring.name for spring in tested if spring.own_length]:
            parts = [part.blanked([Cover(overruled, ["L0"])]) for part in parts]
        return [*parts, *curves]

    def _with_what_is_said(self, readings: Readings, grid: Grid) -> Readings:
        """A table of the lot's own springs is scrutinised like any column beside them; other text like a title."""
        ids = set(readings.ids[:5000].tolist())
        rows = [i for i, row in enumerate(grid.head) if cell_at(row, 0) in ids and any(row[1:])]
        above = next((i for i in range(rows[0] - 1, -1, -1) if any(grid.head[i])), None) if rows else None
        header = [] if above is None else grid.head[above]
        # A list of revisions counts from 1 as well.
        of_springs = sum(map(bool, header)) > 1 and not is_bystander(header[0]) and not is_number(header[0])
        if above is not None and of_springs and readings.named:
            said = read_sheet([lay_out_rows(grid, above, self.context, readings=False)], self.context)
            readings.faults |= {spring: why for spring, why in said.faults.items() if spring in ids}
            readings.doubted += said.doubted
            readings.claims += [claim._replace(cover=Cover()) for claim in said.claims]
            others = [Line(grid, i, row, Role.TITLE) for i, row in enumerate(grid.head) if i not in rows]
            strays.rows_like_readings(readings, others, self.context)
        else:
            lines = [Line(grid, i, row, Role.TITLE) for i, row in enumerate(grid.head)]
            readings.claims += identity.claims_in(lines)
            margins.scrutinise(readings, margins.without_lists(lines), self.context)
            strays.rows_like_readings(readings, lines, self.context)
        self.notes.append(
            Message("sheet.gave-nothing", "{source} gave no readings: no header in it fits the part.", source=grid.at())
        )
        return readings

    def _check_asked(self, parts: list[Readings]) -> None:
        of_files = [part for part in parts if not part.entered]
        if parts and not of_files:
            return
        columns = [column for part in of_files for source in part.sources for column in source.columns]
        for name, header in self.given.columns.items():
            told = (self.context.matcher.match(column.header) for column in columns if column.name == name)
            if name in self.context.matcher.told and not any(match and match.rank == 2 for match in told):
                raise InputError(
                    Message(
                        "column.in-no-file",
                        'no file has the header "{header}"; {choice}',
                        _setting(name),
                        header=header,
                        choice=choices(header, [x.header for x in columns]),
                    )
                )
            if name in CURVE_ROLES and name not in self.context.targets and all(x.name != name for x in columns):
                raise InputError(
                    Message(
                        "column.in-no-curve",
                        'no curve has the header "{header}"; {choice}',
                        _setting(name),
                        header=header,
                        choice=choices(header, [x.header for x in columns]),
                    )
                )


def _setting(name: str) -> Place:
    return Place(
        source=Action(
            "setting.assigned-column",
            "--column {name}",
            "the column of {name} under “How the files are read”",
            "reading",
            name=name,
        )
    )


def _check_names(names: Iterable[str], known: list[str], place: Place) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                Message(
                    "column.unknown-name",
                    '"{name}" names nothing that this part has; {choice}',
                    place,
                    name=name,
                    choice=choices(name, known),
                )
            )


def likely_headers(grids: list[Grid]) -> list[str]:
    """The row with the most words, for a user to assign where we cannot."""
    rows = [row for grid in grids for row in grid.head[:_TOP_ROWS]]
    wordiest = max(rows, key=lambda row: sum(any(map(str.isalpha, text)) for text in row), default=[])
    return [text for text in wordiest if text]
