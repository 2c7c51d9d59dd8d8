"""A worksheet's deed as a row: its kind, the place that it is about, and a value as JSON.

Cells, files, mends and answers are written as format 4 wrote them, since other programs may read the table.
"""

import json
from typing import Any, NamedTuple

from springqc.worksheet.entries import DEEDS, Answered, Deed, FileAdded, FileRemoved, Mended, Typed

#: Format 5 wrote these. Its migration has added what they say as entries of today's kinds.
OUTDATED_KINDS = ("extra", "seen", "unread", "why")


class EntryRow(NamedTuple):
    kind: str
    place: str
    value: str | None


def row_of(deed: Deed) -> EntryRow:
    value: Any
    match deed:
        case Typed():
            value = {"text": deed.text, "kept": deed.kept} if deed.text else None
        case FileAdded():
            value = deed.digest
        case FileRemoved():
            return EntryRow(FileAdded.kind, deed.place, None)
        case Mended():
            value = None if deed.text is None else {"text": deed.text, "was": deed.was}
        case Answered():
            value = {"doubt": deed.doubt.to_dict(), "keep": deed.keep} if deed.doubt else None
        case _:
            value = deed.to_dict()
    return EntryRow(deed.kind, deed.place, None if value is None else json.dumps(value))


def deed_of(row: EntryRow) -> Deed:
    value = json.loads(row.value) if row.value else None
    match row.kind:
        case Typed.kind:
            spring, name = json.loads(row.place)
            return Typed(row=spring, name=name, **(value or {"text": ""}))
        case FileAdded.kind:
            return FileAdded(name=row.place, digest=value) if value else FileRemoved(name=row.place)
        case Mended.kind:
            file, sheet, line, column = json.loads(row.place)
            return Mended(file=file, sheet=sheet, row=line, column=column, **(value or {"text": None}))
        case Answered.kind:
            return Answered(id=row.place, **(value or {"doubt": None}))
    return DEEDS[row.kind].model_validate(value)
