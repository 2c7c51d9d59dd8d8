"""Importing a register: every lot is judged before the first is stored."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from sampling import SamplingError
from springqc.base.actions import COLUMN, YOUR_NAME
from springqc.base.errors import SCREENFUL, InputError, RefusedError, choices, count, some
from springqc.base.files import File
from springqc.base.messages import Message, Place, as_message
from springqc.doubts import Answers
from springqc.library.past.judging import Judge, details_of
from springqc.library.past.questions import Questions
from springqc.measurements.options import ReadOptions
from springqc.measurements.register.columns import ROLES, role_named
from springqc.measurements.register.reading import PastLot, read_register
from springqc.records import past_lots
from springqc.records.database import Database
from springqc.records.imported import Imported, ImportedLot
from springqc.records.names import named
from springqc.records.past_lots import JudgedLot


class Progress(NamedTuple):
    """How far an import has come. All lots are judged, and then the new ones are stored."""

    is_storing: bool
    done: int
    total: int

    @property
    def said(self) -> Message:
        if self.is_storing:
            return Message("past.storing", "Stored {done} of {total} lots", done=self.done, total=self.total)
        return Message("past.judging", "Judged {done} of {total} lots", done=self.done, total=self.total)


@dataclass(frozen=True)
class Import:
    file: File
    options: ReadOptions = field(default_factory=ReadOptions)
    answers: Answers = field(default_factory=Answers)
    #: Whether each lot's first rows are declared to be its sample.
    first: bool = False
    dry_run: bool = False


class _Unreadable(NamedTuple):
    #: The lot, or the row that belongs to none.
    name: str
    fault: Message


def import_lots(
    database: Database, asked: Import, by: str, progress: Callable[[Progress], None] = lambda _: None
) -> Imported:
    """Add a register's new lots as closed. A lot that cannot be read stops that, and so does an open question."""
    by = named(by, YOUR_NAME)
    questions = Questions(asked.answers)
    register = read_register(asked.file, asked.options, questions.inquiry)
    if doubts := questions.waited_for([], 0, Place(asked.file.name)):
        return Imported(dry_run=asked.dry_run, added=0, unchanged=0, lots=[], doubts=doubts, warnings=[], notes=[])

    judge = Judge(database, asked.options, questions)
    unreadable = [_Unreadable(fault.place.cells if fault.place else fault, fault) for fault in register.faults]
    new: list[tuple[JudgedLot, ImportedLot]] = []
    for done, past in enumerate(register.lots, 1):
        try:
            if found := _if_new(judge, past, asked.first):
                new.append(found)
        except (InputError, RefusedError) as error:
            unreadable.append(_in_lot(past, error.faults[0]))
        except SamplingError as error:
            unreadable.append(_in_lot(past, as_message(str(error))))
        progress(Progress(False, done, len(register.lots)))
    _check_assigned(asked.options, judge.names)
    if unreadable:
        raise _stopped(unreadable)

    listed = [lot for _, lot in new]
    undecided = [lot.doubts for lot in listed if lot.doubts and lot.verdict != "reject"]
    doubts = questions.waited_for(undecided, len(register.lots), Place(asked.file.name))
    unchanged = len(register.lots) - len(new)
    if not unchanged:
        # An import that was stopped is run again with its answers, though their lots may be on record by now.
        questions.check_used()
    if not doubts and not asked.dry_run:
        total = len(new)
        judged = [lot for lot, _ in new]
        added = past_lots.add_all(database, judged, asked.file, by, lambda done: progress(Progress(True, done, total)))
        stored = set(map(id, added))
        listed = [lot for own, lot in new if id(own) in stored]
    return Imported(
        dry_run=asked.dry_run,
        added=0 if doubts else len(listed),
        unchanged=len(register.lots) - len(listed),
        lots=listed,
        doubts=doubts,
        warnings=_warnings(listed),
        notes=[*register.notes, *judge.notes],
    )


def _if_new(judge: Judge, past: PastLot, first: bool) -> tuple[JudgedLot, ImportedLot] | None:
    lot = details_of(past, first)
    fingerprint = past.fingerprint()
    with judge.database.reading() as connection:
        if past_lots.is_imported(connection, past.one("part") or "", lot, fingerprint):
            return None
    judged, listed = judge.judged(past, lot, fingerprint)
    with judge.database.reading() as connection:
        return (judged, listed) if past_lots.is_new(connection, judged) else None


def _in_lot(past: PastLot, fault: Message) -> _Unreadable:
    return _Unreadable(past.title, Message("past.in-lot", "{lot}: {fault}", lot=past.title, fault=fault))


def _stopped(unreadable: list[_Unreadable]) -> InputError:
    """Give the error that names every lot which stops the import. A screenful of them is explained."""
    explained = SCREENFUL - 2
    faults = [item.fault for item in unreadable[:explained]]
    if rest := [item.name for item in unreadable[explained:]]:
        faults.append(Message("past.further-faults", "These stop the import too: {lots}", lots=some(rest, len(rest))))
    return InputError([*faults, Message("past.nothing-added", "No lot was added")])


def _check_assigned(options: ReadOptions, known: set[str]) -> None:
    for name in options.columns if known else ():
        if name not in known and not role_named(name):
            fault = Message(
                "past.unknown-name",
                '"{name}" names nothing that a register or these parts have; {choice}',
                Place(source=COLUMN),
                name=name,
                choice=choices(name, [*ROLES, *sorted(known)]),
            )
            raise InputError(fault)


def _warnings(lots: list[ImportedLot]) -> list[Message]:
    found = []
    if differing := sum(lot.register_says is not None for lot in lots):
        warning = Message(
            "past.verdicts-differ",
            "For {lots}, the register's own verdict is another than the readings give. The record keeps both.",
            lots=count(differing, "lot"),
        )
        found.append(warning)
    if in_doubt := sum(bool(lot.doubts) and lot.verdict != "reject" for lot in lots):
        warning = Message(
            "past.lots-in-doubt",
            "Open questions leave {lots} incomplete. To answer one later, void its lot and import it again.",
            lots=count(in_doubt, "lot"),
        )
        found.append(warning)
    return found
