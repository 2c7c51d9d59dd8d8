"""The main job in one call: a part and its files in, the inspection out."""

import os
from collections.abc import Iterable

import pandas as pd

from springqc.files import File, PathLike, read_file
from springqc.inspection.judge import NOT_FROM_HISTORY, judge
from springqc.inspection.result import Inspection
from springqc.inspection.scheme import Severities, scheme_for
from springqc.measurements.lot import LotReader
from springqc.measurements.options import ReadOptions
from springqc.measurements.readings import Readings
from springqc.part import Part
from springqc.tolerances import limits

Source = PathLike | File | pd.DataFrame


def read_lot(part: Part, sources: Source | Iterable[Source], options: ReadOptions | None = None) -> Readings:
    """Lot sheets, curve files or DataFrames, joined on the spring's id. Raises InputError for what is not sure."""
    several = [sources] if isinstance(sources, str | os.PathLike | File | pd.DataFrame) else sources
    files = (item if isinstance(item, File | pd.DataFrame) else read_file(item) for item in several)
    return LotReader(part, limits(part), options or ReadOptions()).read(files)


def inspect(
    part: Part,
    sources: Source | Iterable[Source] | Readings,
    lot_size: int,
    *,
    lot: str | None = None,
    supplier: str | None = None,
    severity: Severities = "normal",
    first: bool = False,
    options: ReadOptions | None = None,
) -> Inspection:
    """Judge a lot, without touching the records. `first` declares the first rows to be the sample."""
    found = limits(part)
    scheme = scheme_for(part, found, lot_size, severity)
    readings = sources if isinstance(sources, Readings) else read_lot(part, sources, options)
    return judge(found, scheme, readings, first=first, lot=lot, supplier=supplier).noting(NOT_FROM_HISTORY)
