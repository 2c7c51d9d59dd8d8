"""Writes parts as a master, which is read back as the same parts."""

from collections.abc import Sequence

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.master.cells import cell_for, guarded, marks_in
from springqc.master.entries import ORDER, PART, Entries, characteristic_of, entries_of, limits_of, names_in, plain
from springqc.master.headers import HEADERS, KEYS_OF_A_CHARACTERISTIC, header_of
from springqc.measurements.writing import csv_bytes, to_xlsx
from springqc.part.quantities import KeyPath

#: Excel holds no more characters in a cell.
_LONGEST_CELL = 32_767
_TO_FILL_IN = (
    *("part", "revision", "description", "drawing", "coiling", "material", "surface", "ends", "wire_diameter"),
    *("mean_diameter", "active_coils", "free_length", "standard", "grade", "aql"),
    *("L0", "De", "e1", "F1 length", "F1", "F2 length", "F2"),
)


def master(part_files: Sequence[str], as_workbook: bool) -> bytes:
    """Write a row for each part file. With none, it is the empty master to fill in."""
    rows = _rows([entries_of(text) for text in part_files]) if part_files else [list(_TO_FILL_IN)]
    rows = [[guarded(text, always=not as_workbook) for text in row] for row in rows]
    if not as_workbook:
        return csv_bytes(rows)
    for row in rows:
        if max(map(len, row)) > _LONGEST_CELL:
            raise InputError(
                Message(
                    "master.long-cell",
                    "the form or table of {part} is too long for a workbook's cell; export the parts as CSV",
                    part=row[0],
                )
            )
    return to_xlsx({"Parts": [[text or None for text in row] for row in rows]}, all_text=True)


def _rows(parts: list[Entries]) -> list[list[str]]:
    names = list(dict.fromkeys(name for entries in parts for name in names_in(entries)))
    places = {name: place for place, name in enumerate(names)}
    for entries in parts:
        own = names_in(entries)
        if own != sorted(own, key=places.__getitem__):
            entries[ORDER] = own
    used = {path for entries in parts for path in entries} | {PART, ("revision",)} | set(map(limits_of, names))
    paths = sorted(used, key=lambda path: _position(path, places))
    marks = marks_in((path, plain(value)) for entries in parts for path, value in entries.items())
    body = [[cell_for(entries[path], path, marks) if path in entries else "" for path in paths] for entries in parts]
    return [list(map(header_of, paths)), *body]


def _position(path: KeyPath, places: dict[str, int]) -> tuple[int, int, str]:
    """Order the columns as a part file's keys, with each characteristic's together at the end."""
    if name := characteristic_of(path):
        return (len(HEADERS) + places[name], KEYS_OF_A_CHARACTERISTIC.index(path[2]), "")
    return (next(i for i, known in enumerate(HEADERS) if known[:2] == path[:2]), 0, path[-1])
