"""Lot sheets with a row for each reading: id, characteristic, value."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from springqc.errors import InputError, some
from springqc.measurements import words
from springqc.measurements.columns import ColumnReader
from springqc.measurements.headers import ID, Matcher, split_header, without_unit
from springqc.measurements.numbers import MISSING
from springqc.measurements.options import ReadOptions
from springqc.measurements.provenance import Column, Source
from springqc.measurements.readings import Cells, Floats, Readings
from springqc.measurements.table import Row, Table, blank, text_of, unescaped
from springqc.measurements.words import key


class LongHeader(NamedTuple):
    id: int
    characteristic: int
    value: int
    unit: int | None


def long_header(row: Row, matcher: Matcher) -> LongHeader | None:
    keys = [key(without_unit(split_header(text)).name) for text in row]

    def first(known: frozenset[str], weak: tuple[str, ...] = ()) -> int | None:
        found = [i for i, word in enumerate(keys) if word in known]
        return min(found, key=lambda i: keys[i] in weak) if found else None

    name, value = first(words.CHARACTERISTIC, ("name", "test", "measurement")), first(words.VALUE, ("result",))
    if name is None or value is None:
        return None
    ids = [(-match.rank, i) for i, text in enumerate(row) if (match := matcher.match(text)) and match.name == ID]
    return LongHeader(min(ids)[1], name, value, first(words.UNIT)) if ids else None


def _texts(cells: Cells) -> tuple[Cells, list[str]]:
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    merged, texts = pd.factorize(np.array([unescaped(text_of(cell)) for cell in distinct], dtype=object))
    return merged[codes], list(texts)


def _carried_down(ids: Cells) -> Cells:
    """An id written once, or in a merged cell, holds for the rows below. Where ids repeat, a blank one is a slip."""
    own = ~blank(ids)
    written_once = pd.Index(ids[own], dtype=object).is_unique
    return ids[np.maximum.accumulate(np.arange(len(own)) * own)] if written_once else ids


def read_long(table: Table, header_row: int, at: LongHeader, matcher: Matcher, options: ReadOptions) -> Readings:
    header, reader = table.head[header_row], ColumnReader(table, matcher, options)
    if (
        len(
            rivals := [
                text for text in header if key(without_unit(split_header(text)).name) in words.VALUE - {"result"}
            ]
        )
        > 1
    ):
        raise InputError(
            f'{table.where}, row {header_row + 1}: "{rivals[0]}" and "{rivals[1]}" both look like the '
            "readings; rename one"
        )
    block = table.block(header_row + 1, len(header))
    for column in block.columns[len(header) :] if table.separator else ():
        rows = block.rows[~blank(column)]
        reader.faults.add(
            (f"{table.where}, row {row}: more cells than the header has; check the separators" for row in rows),
            len(rows),
        )
    block = block.take(block.columns[at.characteristic] != header[at.characteristic])
    # Before any row is dropped, or the readings under "Mean" would fall to the last spring.
    block.columns[at.id] = _carried_down(block.columns[at.id])
    codes, labels = _texts(block.columns[at.id])
    if summaries := [label for label in labels if words.is_summary(label)]:
        reader.notes.append(f"{table.where}: left out as no spring: {some(summaries)}.")
    spring = ~np.array([label in summaries for label in labels], dtype=bool)[codes]
    block = block.take(spring & ~(blank(block.columns[at.characteristic]) & blank(block.columns[at.value])))
    springs, ids = _texts(block.columns[at.id])
    kinds, names = _texts(block.columns[at.characteristic])
    unit_codes, units = (np.zeros_like(kinds), [""]) if at.unit is None else _texts(block.columns[at.unit])
    stated = without_unit(split_header(header[at.value])).unit
    groups = pd.Series(kinds).groupby([kinds, unit_codes], sort=False).indices
    taken, columns = [], []
    for index in map(np.asarray, groups.values()):
        name, unit = names[kinds[index[0]]], units[unit_codes[index[0]]]
        cells = block.columns[at.value][index]
        match = matcher.match(name, stated if unit.casefold() in MISSING else unit, text_of(cells[0]))
        if not name or (match and match.doubt):
            why = match.doubt if match else "a value with no characteristic; name it"
            reader.faults.add([f"{table.where}, row {block.rows[index[0]]}, column {header[at.characteristic]}: {why}"])
        elif match and match.name != ID:
            reader.add(match, header[at.value], cells, block.rows[index])
            taken.append((match.name, index))
            columns.append(Column(header=name, name=match.name, unit=match.unit or None))
        else:
            columns.append(Column(header=name))
    values: dict[str, Floats] = {}
    for (name, index), numbers in zip(taken, reader.read(), strict=True):
        column = values.setdefault(name, np.full(len(ids), np.nan))
        index, numbers = index[~np.isnan(numbers)], numbers[~np.isnan(numbers)]
        again = index[pd.Series(springs[index]).duplicated().to_numpy() | ~np.isnan(column[springs[index]])]
        faults = (
            f'{table.where}, row {block.rows[i]}: a second {name} for id "{ids[springs[i]]}"; keep one' for i in again
        )
        reader.faults.add(faults, len(again))
        column[springs[index]] = numbers
    nameless = block.rows[blank(block.columns[at.id])]
    reader.faults.add(
        (f"{table.where}, row {row}: a reading with no id; add the spring's id" for row in nameless), len(nameless)
    )
    reader.faults.check()
    return Readings(
        np.array(ids, dtype=object), values, reader.notes, [Source(file=table.where, columns=columns[:200])]
    )
