"""The two ends of a worksheet: it is recorded, or it is discarded. Either way the lot's record tells what failed."""

from sqlalchemy import Connection

from springqc.base.errors import InputError, RefusedError, count
from springqc.base.messages import Action, Message
from springqc.inspection.result import Inspection
from springqc.library.worksheets.previewing import Preview, preview
from springqc.records import parts, worksheets
from springqc.records.accounts import Role
from springqc.records.database import Database
from springqc.records.lots import register
from springqc.records.lots.life import Life
from springqc.records.lots.steps import LONGEST_REASON
from springqc.records.names import named
from springqc.records.submitting import unrecorded
from springqc.records.submitting.steps import NeedsAnswers, Outcome, Seen
from springqc.records.submitting.submit import submit
from springqc.worksheet.entries import Discarded
from springqc.worksheet.model import Worksheet

_GIVE_A_REASON = Action("action.give-reason", "give it with --reason", "type it beside the button")


def role_to_record(worksheet: Worksheet) -> Role:
    """A sorting lets a rejected lot leave, so it is an approver's to record."""
    return "approver" if worksheet.setup.sorts else "inspector"


def record(database: Database, seen: Seen, by: str) -> Outcome:
    """Put a worksheet on record, if it is still as it was seen."""
    with database.reading() as connection:
        worksheets.check_version(connection, seen.worksheet, seen.version)
    found = preview(database, seen.worksheet, by)
    if unsettled := found.contents.unsettled:
        raise RefusedError(
            Message("worksheet.unsettled", "{cells} must be put right first", cells=count(len(unsettled), "typed cell"))
        )
    if found.step is None or found.result is None:
        raise InputError(found.faults or Message("worksheet.empty", "there are no readings yet; type or upload them"))
    # The records may have changed meanwhile, and raise a question that nobody has seen.
    outcome = submit(database, found.step, by, despite_questions=found.result.verdict == "reject", seen=seen)
    if not isinstance(outcome, NeedsAnswers):
        _remember_for_the_part(database, found.worksheet, outcome.inspection, by)
    return outcome


def record_if_decided(database: Database, found: Preview, by: str) -> Inspection | None:
    """Record a station's lot once it has its verdict. One that is incomplete is never recorded unasked."""
    if not found.decided:
        return None
    outcome = record(database, found.seen, by)
    return None if isinstance(outcome, NeedsAnswers) else outcome.inspection


def _remember_for_the_part(database: Database, worksheet: Worksheet, result: Inspection, by: str) -> None:
    for answered in worksheet.answers.values():
        doubt = answered.doubt
        if answered.keep and doubt and doubt.header and any(x.header == doubt.header for x in result.doubts):
            parts.keep_answer(database, result.part, doubt.header, doubt.answer, doubt.by or by)
    if worksheet.files and (assigned := worksheet.setup.columns):
        others = {
            name: header for name, header in worksheet.setup.remembered.items() if header not in assigned.values()
        }
        parts.remember(database, result.part, others | assigned, by)


def discard(database: Database, number: int, by: str, reason: str | None = None, seen: int | None = None) -> None:
    """End a worksheet without a verdict. `seen` is the version that the person has looked at."""
    found = preview(database, number)
    reason = named(reason, "the reason", LONGEST_REASON) if reason and reason.strip() else None
    with database.writing() as connection:
        worksheets.check_version(connection, number, found.worksheet.version if seen is None else seen)
        if found.may_fail and reason is None:
            raise InputError(
                Message(
                    "discard.needs-reason",
                    "lot {lot} has readings that fail, or may fail, so discarding them needs a reason; {remedy}. It "
                    "stays on the lot's record with them",
                    lot=found.worksheet.setup.lot,
                    remedy=_GIVE_A_REASON,
                )
            )
        worksheets.add(connection, number, by, [Discarded(reason=reason)])
        worksheets.end(connection, number)

        # A lot that is not on record yet is told with its first inspection.
        for life in _lots_of(connection, found.worksheet):
            unrecorded.tell(life, unrecorded.discarded(connection, [worksheets.load(connection, number)]), by)


def _lots_of(connection: Connection, worksheet: Worksheet) -> list[Life]:
    """Give the lots on record that count a worksheet as theirs, even if it lacks their supplier or their spelling."""
    found = []
    for row in register.alike(connection, worksheet.part.part, worksheet.setup.lot):
        theirs = worksheets.not_on_record(connection, row.part, row.lot, row.supplier)
        if any(each.id == worksheet.id for each in theirs):
            found.append(Life.of(connection, row))
    return found
