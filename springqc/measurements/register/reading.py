"""From a register's file to its lots, each with what the register says of it."""

import hashlib
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from springqc.base.errors import InputError, choices
from springqc.base.files import File
from springqc.base.messages import Action, Message, Place
from springqc.base.spelling import key
from springqc.base.units import whole_number
from springqc.doubts import Inquiry, quoted
from springqc.measurements.formats.grid import Grid, text_of
from springqc.measurements.formats.opening import grids_of
from springqc.measurements.options import ReadOptions
from springqc.measurements.provenance import today
from springqc.measurements.register import days
from springqc.measurements.register.columns import NEEDED, header_of
from springqc.measurements.register.tables import Table

_MOST_SPRINGS = 10**9
_ASSIGN = Action(
    "action.assign-register-columns",
    'name them with --column, as in --column "lot=Batch"',
    "type their headers under “How the register is read”",
)


@dataclass(frozen=True, eq=False)
class PastLot:
    """A lot's rows. Asking for a detail that they give badly raises an InputError that names the cells."""

    table: Table
    rows: list[int]
    #: By its text, each day of the register.
    days: dict[str, date]

    @property
    def title(self) -> Message:
        part = self.table.text(self.rows[0], "part")
        return Message("lot.of-part", "{part}, lot {lot}", part=part, lot=self.table.text(self.rows[0], "lot"))

    def each(self, role: str) -> list[str]:
        """List the different texts that its rows have in one of the register's own columns."""
        texts: dict[str, str] = {}
        for row in self.rows if role in self.table.columns else ():
            if self.table.grid.looks.flaws.get((row, self.table.columns[role])) not in (None, "unseen"):
                fault = Message("register.flawed-cell", "the cell is struck through or has no value; type it anew")
                raise InputError(fault.at(self.table.place([row], role)))
            if text := self.table.text(row, role):
                texts.setdefault(key(text), text)
        if not texts and role in NEEDED:
            raise self.fault(role, Message("register.empty-cell", "the cell is empty; fill it in"))
        return list(texts.values())

    def one(self, role: str) -> str | None:
        """Give the text on which its rows agree."""
        texts = self.each(role)
        if len(texts) > 1:
            fault = Message("register.rows-differ", "the lot's rows say {texts}; make them agree", texts=quoted(texts))
            raise self.fault(role, fault)
        return texts[0] if texts else None

    def fault(self, role: str, message: Message) -> InputError:
        return InputError(message.at(self.table.place(self.rows[:1], role)))

    @property
    def size(self) -> int:
        text = self.one("lot size") or ""
        digits = str(whole_number(text)).strip()
        if not (digits.isdecimal() and len(digits) <= len(str(_MOST_SPRINGS)) and 1 <= int(digits) <= _MOST_SPRINGS):
            fault = Message("register.lot-size", '"{text}" is no number of springs; give a whole number', text=text)
            raise self.fault("lot size", fault)
        return int(digits)

    @cached_property
    def day(self) -> date:
        """The last day on which its springs were measured."""
        texts = self.each("measured on")
        for text in texts:
            if text not in self.days:
                fault = Message(
                    "register.no-day",
                    '"{text}" is no date, or is written in another order than the others; write it as YYYY-MM-DD',
                    text=text,
                )
                raise self.fault("measured on", fault)
        last = max(self.days[text] for text in texts)
        if last > today():
            raise self.fault("measured on", Message("register.future", "{day} is still to come; correct it", day=last))
        return last

    def sheet(self) -> Grid:
        return self.table.sheet_of(self.rows)

    def fingerprint(self) -> str:
        """Digest what the register says of it, wherever in the register that stands."""
        cells = [[text_of(cell) for cell in row] for row in self.sheet().cells]
        details = [self.each(role) for role in ("lot size", "revision", "heat", "order", "customer")]
        return hashlib.sha256(ascii((cells, details, str(self.day))).encode()).hexdigest()


@dataclass(frozen=True)
class Register:
    lots: list[PastLot]
    #: Of the rows that belong to no lot, and the lots that stand on several sheets.
    faults: list[Message]
    notes: list[Message]


def read_register(file: File, options: ReadOptions, inquiry: Inquiry) -> Register:
    """Take a register apart. Every sheet with its columns is read, unless it is hidden or another one is chosen."""
    grids = grids_of(file, options.encoding)
    notes = [note for grid in grids for note in grid.notes]
    tables = []
    for grid in grids:
        if _is_wanted(grid, grids, options.sheet) and (header := header_of(grid, options.columns)):
            tables.append(Table(grid, header))
        elif any(map(any, grid.head)):
            notes.append(Message("register.sheet-left-out", "{source} was left out.", source=grid.at()))
    if not any(table.lots for table in tables):
        fault = Message(
            "register.no-lots",
            "has no lots under the headers part, lot, lot size and measured on; add those columns, or {remedy}",
            Place(file.name),
            remedy=_ASSIGN,
        )
        raise InputError(fault)

    dates = (table.text(row, "measured on") for table in tables for rows in table.lots.values() for row in rows)
    known_days = days.settled(dict.fromkeys(dates), Place(file.name), inquiry)
    faults = [fault for table in tables for fault in table.faults]
    lots: dict[tuple[str, ...], PastLot] = {}
    for table in tables:
        notes += table.notes()
        for names, rows in table.lots.items():
            lot = PastLot(table, rows, known_days)
            if lots.setdefault(names, lot) is not lot:
                twice = Message(
                    "register.two-sheets", "{lot} is on an earlier sheet too; keep it on one", lot=lot.title
                )
                faults += lot.fault("lot", twice).faults
    for (part, number, supplier), lot in lots.items():
        if supplier and (part, number, "") in lots:
            unclear = Message(
                "register.supplier-left-out",
                "{lot} has rows with a supplier and rows with none; give the supplier in each",
                lot=lot.title,
            )
            faults += lot.fault("supplier", unclear).faults
    return Register(list(lots.values()), faults, notes)


def _is_wanted(grid: Grid, grids: list[Grid], sheet: str | None) -> bool:
    names = [other.sheet for other in grids if other.sheet]
    if sheet is None or not names:
        return not grid.hidden
    if sheet not in names:
        choice = choices(sheet, names)
        raise InputError(Message("sheet.unknown", 'no sheet is named "{sheet}"; {choice}', sheet=sheet, choice=choice))
    return grid.sheet == sheet
