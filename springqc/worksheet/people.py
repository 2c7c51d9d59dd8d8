"""Who has entered a worksheet's readings, and when."""

from collections.abc import Iterable

from springqc.inspection.request import Entering
from springqc.worksheet.entries import Deed, FileAdded, Measured, Typed, WorksheetEntry


def enterings(entries: Iterable[WorksheetEntry[Deed]]) -> list[Entering]:
    """List each person and day once. To name a spring, confirm or clear a cell, or ask for a retake enters nothing."""
    found = []
    texts: dict[str, str] = {}
    for entry in entries:
        deed = entry.deed
        if isinstance(deed, Typed):
            is_reading = deed.name != "id" and deed.text not in ("", texts.get(deed.place))
            texts[deed.place] = deed.text
        else:
            is_reading = isinstance(deed, FileAdded) or (isinstance(deed, Measured) and deed.line.reason is None)
        if is_reading:
            file = deed.digest if isinstance(deed, FileAdded) else None
            found.append(Entering(entry.by, entry.at.astimezone().date(), file))
    return list(dict.fromkeys(found))
