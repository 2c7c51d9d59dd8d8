"""Saving typed cells. Whatever was typed is saved, readable or not, but never over what its typist has not seen."""

from collections.abc import Sequence

from pydantic import Field
from sqlalchemy import Connection

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.base.results import Result
from springqc.measurements.layouts.headers import ID
from springqc.records import worksheets
from springqc.records.database import Database
from springqc.worksheet import journal
from springqc.worksheet.cells import Cell, marked
from springqc.worksheet.entries import Measured, Typed, WorksheetEntry
from springqc.worksheet.model import drawn

#: A paste is saved so many cells at a time, so that other typists get their turn in between.
_AT_ONCE = 100


class Typing(Result):
    """What a page sends for one cell."""

    spring: str = Field(min_length=1, max_length=200)
    name: str
    text: str = Field(max_length=200)
    #: What the cell held when its typist last saw it.
    was: str = ""
    #: Whether the typist was asked about it, and says that it is what was measured.
    kept: bool = False

    @property
    def deed(self) -> Typed:
        text = " ".join(self.text.split())
        return Typed(row=self.spring, name=self.name, text=text, kept=self.kept and bool(text))


def save(database: Database, number: int, cells: Sequence[Typing], by: str) -> list[Cell]:
    """Save cells, and give each as it is marked."""
    found = []
    for start in range(0, len(cells), _AT_ONCE):
        if start:
            database.give_way()
        found += _save(database, number, cells[start : start + _AT_ONCE], by)
    return found


def _save(database: Database, number: int, cells: Sequence[Typing], by: str) -> list[Cell]:
    deeds = [cell.deed for cell in cells]
    with database.writing() as connection:
        part_file = worksheets.check_open(connection, number)
        _check_names(deeds, part_file)
        there = _typed_before(connection, number, deeds)
        measured = worksheets.entries_at(
            connection, number, Measured, {deed.row for deed in deeds if deed.row.isdecimal()}
        )
        at_the_rig = {(str(spring), name) for spring, name in journal.standing([x.deed.line for x in measured])}
        holds = {cell: entry.deed for cell, entry in there.items()}
        clashes: list[Cell | None] = []
        new = []
        for cell, deed in zip(cells, deeds, strict=True):
            at = (deed.row, deed.name)
            clashes.append(_clash(deed, cell.was, there.get(at), at in at_the_rig))
            is_news = deed != holds[at] if at in holds else bool(deed.text)
            if clashes[-1] is None and is_news:
                holds[at] = deed
                new.append(deed)
        worksheets.add(connection, number, by, new)

    found = []
    for deed, clash in zip(deeds, clashes, strict=True):
        counted = holds.get((deed.row, "nt")) if deed.name == "Lc" else None
        found.append(clash or marked(part_file, deed.name, deed.text, deed.kept, counted.text if counted else ""))
    return found


def _check_names(deeds: Sequence[Typed], part_file: str) -> None:
    for deed in deeds:
        if deed.name != ID and deed.name not in drawn(part_file).targets:
            raise InputError(
                Message("typed.unknown-name", '"{name}" is not measured on this part; reload the page', name=deed.name)
            )


def _typed_before(
    connection: Connection, number: int, deeds: Sequence[Typed]
) -> dict[tuple[str, str], WorksheetEntry[Typed]]:
    """Give the last entry of each of these cells, and of the count of coils that a solid length needs."""
    places = {deed.place for deed in deeds}
    places |= {Typed(row=deed.row, name="nt", text="").place for deed in deeds if deed.name == "Lc"}
    return {(x.deed.row, x.deed.name): x for x in worksheets.entries_at(connection, number, Typed, places)}


def _clash(deed: Typed, seen: str, there: WorksheetEntry[Typed] | None, at_the_rig: bool) -> Cell | None:
    """Say why a cell is not saved, if someone else has filled it meanwhile."""
    text = there.deed.text if there else ""
    if at_the_rig and deed.text:
        why = Message(
            "typed.measured", 'The rig has measured this meanwhile, so "{text}" was not saved.', text=deed.text
        )
        return Cell("clash", text, why)
    if text in (seen, deed.text):
        return None
    why = Message(
        "typed.clash",
        '{typist} has typed "{there}" here meanwhile, so "{text}" was not saved.',
        typist=there.by if there else "",
        there=text,
        text=deed.text,
    )
    return Cell("clash", text, why)
