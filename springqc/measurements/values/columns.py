"""From a sheet's cells to the values of the characteristics that they stand for."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from springqc.base.messages import Message, Place
from springqc.base.units import DEGREE
from springqc.measurements.formats.grid import coded
from springqc.measurements.options import Mark
from springqc.measurements.readings import Cells, Floats, to_ours
from springqc.measurements.targets import Target
from springqc.measurements.values.attributes import read_attribute
from springqc.measurements.values.numbers import Faults, NumberColumn, read_numbers

BOUND = re.compile(r"([<>≤≥])=? ?(?=[-+.,\d])")
SIGNS = {"<": "<", "≤": "<", ">": ">", "≥": ">"}


@dataclass(eq=False)
class Values:
    numbers: Floats
    #: For each cell "<" or ">" if it gives only a bound, else ""; None where no cell does.
    signs: Cells | None = None


@dataclass
class ColumnReader:
    """One file has one decimal mark, so its columns are read together."""

    mark: Mark | None
    faults: Faults = field(default_factory=Faults)
    notes: list[Message] = field(default_factory=list)

    def read(self, columns: list[tuple[Target, NumberColumn]]) -> list[Values]:
        numeric = [_without_signs(_nil_as_zero(target, column)) for target, column in columns if target.words is None]
        numbers = zip(read_numbers([x for x, _ in numeric], self.mark, self.faults, self.notes), numeric, strict=True)
        results = []
        for target, column in columns:
            if target.words is not None:
                results.append(Values(read_attribute(column, target.words, self.faults)))
                continue
            values, (_, signs) = next(numbers)
            values = to_ours(values, target.angle) if target.angle and column.base == DEGREE else values
            if target.is_force and (values < 0).any() and not (values > 0).any():
                values = np.abs(values)
                self.notes.append(
                    Message(
                        "readings.sign-turned",
                        "{name} is negative throughout, and was turned to compression positive.",
                        column.grid.at(),
                        name=target.name,
                    )
                )
            if signs is not None:
                column.refuse(self.faults, (signs != "") & ~decides(target, values, signs), _undecided)
            results.append(Values(values, signs))
        return results


def _undecided(place: Place, text: str) -> Message:
    return Message(
        "cell.undecided-bound",
        '"{text}" may lie inside or outside the limits; give the reading itself, or measure it more finely',
        place,
        text=text,
    )


def _nil_as_zero(target: Target, column: NumberColumn) -> NumberColumn:
    """A squareness of "nil" is one of 0."""
    if not target.never_negative or not target.one_sided or column.cells.dtype == np.float64:
        return column
    nil = np.isin(column.cells, ["nil", "Nil", "NIL"])
    return replace(column, cells=np.where(nil, "0", column.cells)) if nil.any() else column


def _without_signs(column: NumberColumn) -> tuple[NumberColumn, Cells | None]:
    if column.cells.dtype == np.float64:
        return column, None
    if not any(isinstance(cell, str) and BOUND.match(cell.lstrip()) for cell in set(column.cells.tolist())):
        return column, None
    codes, texts = coded(column.cells)
    found = [BOUND.match(text) for text in texts]
    signs = np.array([SIGNS[sign[1]] if sign else "" for sign in found], dtype=object)[codes]
    bare = np.array([text[sign.end() :] if sign else text for text, sign in zip(texts, found, strict=True)], object)
    return replace(column, cells=np.where(signs == "", column.cells, bare[codes])), signs


def decides(target: Target, bounds: Floats, signs: Cells) -> Cells:
    """Whether all that a bound such as <0.1 can stand for is judged as the bound itself is."""
    limit, fails = target.limit, target.fails(bounds)
    if limit is None:
        return np.zeros(len(bounds), dtype=bool)
    lower, upper = -np.inf if limit.lower is None else limit.lower, np.inf if limit.upper is None else limit.upper
    open_below = lower <= 0 if target.never_negative or lower == 0 else lower == -np.inf
    below = (fails & (bounds < lower)) | (open_below & (bounds <= upper))
    above = (fails & (bounds > upper)) | ((upper == np.inf) & (bounds >= lower))
    return np.where(signs == "<", below, above)
