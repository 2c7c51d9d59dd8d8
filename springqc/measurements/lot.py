"""A lot's files, of whatever kind, read into one set of readings."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from springqc.errors import InputError, choices, some
from springqc.files import File
from springqc.measurements.claims import claims_in
from springqc.measurements.curves.columns import ROLES, CurveLayout, find_curves
from springqc.measurements.curves.reading import Curve, read_curves
from springqc.measurements.curves.spring import trace_of, values_from
from springqc.measurements.curves.stroke import loading_stroke
from springqc.measurements.dfq import dfq_table, is_dfq
from springqc.measurements.headers import ID, Matcher
from springqc.measurements.join import join
from springqc.measurements.layouts import Sheet, find_sheet
from springqc.measurements.numbers import Faults
from springqc.measurements.options import ReadOptions
from springqc.measurements.readings import Readings
from springqc.measurements.table import Table, text_table
from springqc.measurements.targets import targets_of
from springqc.measurements.workbook import is_workbook, typed_cells, worksheets
from springqc.part import Part
from springqc.text import to_utf8
from springqc.tolerances import Limits


def tables_of(file: File, options: ReadOptions, matcher: Matcher) -> list[Table]:
    if is_workbook(file):
        tables = worksheets(file, options.sheet)
    else:
        data, guessed = to_utf8(file, options.encoding)
        tables = [dfq_table(file.name, data, matcher) if is_dfq(data) else text_table(file.name, data)]
        if guessed:
            tables[0].notes.append(f"{file.name} is not UTF-8 and was read as {guessed}; --encoding sets another.")
    if not any(any(row) for table in tables for row in table.head):
        raise InputError(f"{file.name}: is empty; check that it is the right file")
    return tables


def curves_of(file: File, options: ReadOptions) -> list[Curve]:
    """Every curve in a file."""
    curves: list[Curve] = []
    for table in tables_of(file, options, Matcher({}, {})):
        if layout := find_curves(table, options.columns):
            curves += read_curves(table, layout, options)
    if not any(len(curve.force) for curve in curves):
        raise InputError(
            f"{file.name}: no curve found; it needs a force and a travel column with names or units above them, "
            "or --column force=HEADER and --column travel=HEADER"
        )
    return curves


class LotReader:
    def __init__(self, part: Part, limits: Limits, options: ReadOptions) -> None:
        self.limits, self.targets = limits, targets_of(part, limits)
        known = [*self.targets, ID, *ROLES]
        for where, names in ((f"{part.where}, columns", part.columns), ("--column", options.columns)):
            for name in names:
                if name not in known:
                    raise InputError(f'{where}: "{name}" is nothing that this part has; {choices(name, known)}')
        self.asked = options.columns
        kept = {name: header for name, header in part.columns.items() if header not in options.columns.values()}
        self.options = replace(options, columns=kept | dict(options.columns))
        told = {name: header for name, header in self.options.columns.items() if name in self.targets or name == ID}
        self.matcher = Matcher(self.targets, told)
        self.roles = {role: header for role, header in self.options.columns.items() if role not in told}
        self.curve_notes: dict[str, list[str]] = {}

    def read(self, sources: Iterable[File | pd.DataFrame]) -> Readings:
        parts, files, faults = list[Readings](), [], Faults()
        for source in sources:
            try:
                if isinstance(source, File):
                    files.append(source)
                    parts += self._file(source.name, tables_of(source, self.options, self.matcher))
                else:
                    parts += self._file("the table", [_frame_table(source)])
            except InputError as error:
                faults.add(error.faults, error.total)
        faults.check()
        if not parts:
            raise InputError("no readings were given; name a lot sheet or curve files")
        self._check_asked(parts)
        notes = _align_curves(parts)
        notes += [f"Curve {some(ids, 5)}: {note}" for note, ids in self.curve_notes.items()]
        readings = join(parts)
        readings.files, readings.notes = files, list(dict.fromkeys(readings.notes + notes))
        return readings

    def _file(self, name: str, tables: list[Table]) -> list[Readings]:
        parts, sheets, skipped = [], [], []
        for table in tables:
            sheet, layout = find_sheet(table, self.matcher, self.options), self._curve_layout(table)
            if layout and self._is_curve(table, layout, sheet):
                stem = PurePath(name).stem if len(tables) == 1 else table.where.rpartition(", sheet ")[2]
                found = [self._curve(stem, curve) for curve in read_curves(table, layout, self.options)]
            elif sheet:
                found = [sheet.read()]
                found[0].claims += claims_in(table.where, [*table.title, *table.head[: sheet.header_row or 0]])
                sheets.append(found[0])
            else:
                skipped.append(table.where)
                continue
            found[0].notes += table.notes
            parts += found
        if not parts:
            found_headers = some([repr(text[:30]) for text in likely_headers(tables)])
            raise InputError(
                f"{name}: no header fits {some(list(self.targets))}; found {found_headers}. Rename the "
                "columns, or give --column NAME=HEADER"
            )
        if twice := [
            name for name, times in Counter(name for sheet in sheets for name in sheet.values).items() if times > 1
        ]:
            raise InputError(f"{name}: several sheets have {some(twice)}; choose this lot's with --sheet NAME")
        parts[0].notes += [f"{where} was ignored: no header in it fits the part." for where in skipped]
        return parts

    def _is_curve(self, table: Table, layout: CurveLayout, sheet: Sheet | None) -> bool:
        """A curve file may state a free length in its title, or have a column of rates; a sheet may have a length."""
        force, travel = layout.pairs[0].force, layout.pairs[0].travel
        rows = len(table.head) - layout.start
        if sheet is None:
            return True
        if sheet.header_row not in layout.header_rows:
            return layout.is_sweep or rows >= 10
        if self.matcher.match(travel.header):
            return layout.is_sweep and force.sweeps and np.ptp(force.samples) > 0.5 * np.abs(force.samples).max()
        named = any((match := self.matcher.match(c.header)) and match.name == ID for c in layout.channels)
        return layout.is_sweep or (not named and rows >= 100)

    def _curve_layout(self, table: Table) -> CurveLayout | None:
        try:
            return find_curves(table, self.roles)
        except InputError:
            # Two forces beside one length are what a lot sheet has.
            sheet = find_sheet(table, self.matcher, self.options)
            if sheet and (sheet.header_row is not None or len(table.head) < 40):
                return None
            raise

    def _curve(self, stem: str, curve: Curve) -> Readings:
        name = curve.title or (f"{stem}-{curve.number}" if curve.number else stem)
        stroke = loading_stroke(curve, self.limits.nominal.band, self.options)
        values, notes = values_from(stroke, self.targets, self.limits.nominal)
        if stroke.fit and stroke.fit.departure > 0.02 * self.limits.nominal.Fn:
            notes.append("In the band it departs from a straight line by more than 2 % of Fn.")
        for note in (*curve.notes, *stroke.notes, *notes):
            self.curve_notes.setdefault(re.sub(r"^\d+ glitch.*", "Glitch samples were ignored.", note), []).append(name)
        return Readings(
            np.array([name], dtype=object),
            {name: np.array([value]) for name, value in values.items()},
            sources=[curve.source] if curve.source else [],
            traces=[trace_of(name, stroke, self.limits.nominal)],
        )

    def _check_asked(self, parts: list[Readings]) -> None:
        for name, header in self.asked.items():
            used = [c.header for part in parts for source in part.sources for c in source.columns if c.name == name]
            if not any(name in ROLES or ((match := self.matcher.match(text)) and match.rank == 2) for text in used):
                headers = [c.header for part in parts for source in part.sources for c in source.columns]
                raise InputError(f'--column {name}: no file has the header "{header}"; {choices(header, headers)}')


def likely_headers(tables: list[Table]) -> list[str]:
    """The row with the most words, for a user to assign where we cannot."""
    rows = [row for table in tables for row in table.head[:30]]
    return [text for text in max(rows, key=lambda row: sum(any(map(str.isalpha, text)) for text in row)) if text]


def _frame_table(frame: pd.DataFrame) -> Table:
    frame = frame.reset_index() if frame.index.name else frame
    # float32 holds 10.3 as 10.3000002; its shortest text is what was meant.
    frame = frame.apply(lambda column: column.astype(str).astype(float) if column.dtype == np.float32 else column)
    cells = frame.astype(object).where(frame.notna(), "n/a").to_numpy().tolist()
    return Table("the table", [[str(name) for name in frame.columns], *map(typed_cells, cells)])


def _align_curves(parts: list[Readings]) -> list[str]:
    """Give `spring_07.csv` the id 7 of a lot sheet, and let a measured free length stand before a curve's."""
    curves, sheets = [part for part in parts if part.traces], [part for part in parts if not part.traces]
    if not curves:
        return []
    if twice := [name for name, times in Counter(curve.ids[0] for curve in curves).items() if times > 1]:
        raise InputError(f"two curves are named {some(twice)}; give each spring one curve, with a name of its own")

    def number(name: str) -> int | None:
        digits = re.search(r"(\d{1,9})$", name)
        return int(digits[1]) if digits else None

    notes, ids = [], {name for sheet in sheets for name in sheet.ids}
    by_number, numbers = {number(name): name for name in ids}, [number(curve.ids[0]) for curve in curves]
    unique = len(by_number) == len(ids) and len(set(numbers)) == len(numbers) and None not in numbers
    if unique and not any(curve.ids[0] in ids for curve in curves) and set(numbers) & set(by_number):
        notes.append("Curves were matched with the sheet's springs by the number that ends their names.")
        for curve, ending in zip(curves, numbers, strict=True):
            curve.ids[0] = curve.traces[0].id = by_number.get(ending, curve.ids[0])
    gauged = {name for sheet in sheets for name in sheet.ids[~np.isnan(sheet.column("L0"))]}
    for curve in curves:
        if curve.ids[0] in gauged and curve.values.pop("L0", None) is not None:
            notes.append("Where the sheet has a spring's free length, that is judged and not the curve's.")
    alike = Counter((*curve.traces[0].x, *curve.traces[0].force) for curve in curves if curve.traces[0].x)
    if copies := [curve.ids[0] for curve in curves if alike[(*curve.traces[0].x, *curve.traces[0].force)] > 1]:
        notes.append(f"The curves of {some(copies)} have exact copies among them; check that each spring was tested.")
    return notes
