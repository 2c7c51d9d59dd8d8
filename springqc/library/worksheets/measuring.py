"""A rig's lines, on their way into a worksheet."""

from collections.abc import Sequence

from springqc.base.errors import RefusedError
from springqc.base.messages import Message
from springqc.records import worksheets
from springqc.records.database import Database
from springqc.worksheet import journal
from springqc.worksheet.entries import Measured, Typed
from springqc.worksheet.journal import JournalLine


def add_line(database: Database, number: int, line: JournalLine, by: str) -> None:
    """Add what a rig has taken, unless that spring has the reading from a typist or another rig by now."""
    row = str(line.spring)
    with worksheets.changing(database, number) as connection:
        if line.reason is None:
            measured = worksheets.entries_at(connection, number, Measured, [row])
            has = {name for _, name in journal.standing([entry.deed.line for entry in measured])}
            places = [Typed(row=row, name=name, text="").place for name in line.values]
            typed = {x.deed.name: x.deed.text for x in worksheets.entries_at(connection, number, Typed, places)}
            has |= {name for name, text in typed.items() if text}
            if taken := [name for name in line.values if name in has]:
                raise RefusedError(
                    Message(
                        "rig.entered-meanwhile",
                        "not taken: {name} of spring {spring} was entered elsewhere meanwhile",
                        name=taken[0],
                        spring=line.spring,
                    )
                )
        worksheets.add(connection, number, by, [Measured(line=line)])


def adopt_lines(database: Database, number: int, lines: Sequence[JournalLine]) -> None:
    """Add the lines of a journal file that the worksheet lacks, in the name of whoever began it."""
    with worksheets.changing(database, number) as connection:
        worksheet = worksheets.load(connection, number)
        known = worksheet.lines
        worksheets.add(connection, number, worksheet.by, [Measured(line=line) for line in lines if line not in known])
