"""What a lot's worksheets have shown as failing reaches its record, by whichever front the lot is recorded."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from sqlalchemy import Connection

from springqc.base.errors import RefusedError, some
from springqc.base.files import File
from springqc.base.messages import Action, Message, sentences
from springqc.doubts import Inquiry, Question
from springqc.inspection.result import Inspection
from springqc.inspection.withdrawals import Failure, Withdrawal
from springqc.records import stored, worksheets
from springqc.records.earlier_readings import RECORDS, read_worksheet
from springqc.records.lots import register
from springqc.records.lots.life import Life
from springqc.records.names import key
from springqc.records.submitting.storing import PendingInspection
from springqc.worksheet import failures
from springqc.worksheet.contents import Contents
from springqc.worksheet.entries import Discarded, Recalled
from springqc.worksheet.model import Worksheet

#: While a doubt of this kind is open, nothing is recorded.
UNRECORDED = "unrecorded"
_DISCARD = "discard"
_RECORD_THEM = Action("action.record-worksheet", "record them on the web page", "record them from Home")


@dataclass
class Untold:
    """What a lot's record is still to be told."""

    withdrawn: list[Withdrawal] = field(default_factory=list)
    files: list[File] = field(default_factory=list)
    #: The discarded worksheets from which these come.
    worksheets: list[int] = field(default_factory=list)

    def add(self, connection: Connection, worksheet: Worksheet, by: str, at: datetime, reason: str | None) -> None:
        """Add all that a worksheet held when it was discarded."""
        self.worksheets.append(worksheet.id)
        if not worksheet.has_readings:
            return
        held = worksheets.contents(connection, worksheet)
        on_record = failures_on_record(connection, worksheet)
        failing = [failure for failure in failures_of(held) if failure.key not in (on_record or ())]
        self.withdrawn += held.withdrawals
        if on_record is not None and not failing and not held.withdrawals:
            return
        last = Withdrawal(how="discarded", by=by, at=at, reason=reason, failures=failing, worksheet=worksheet.id)
        self.withdrawn.append(last)
        self.files += [replace(file, name=f"discarded {file.name}") for file in (*held.files, *held.files_not_read())]


def failures_on_record(connection: Connection, worksheet: Worksheet) -> set[object] | None:
    """Give the lot's recorded failures, if the worksheet has nothing but files and values that are on record too."""
    if worksheet.cells or worksheet.lines or not (worksheet.files or worksheet.all(Recalled)):
        return None
    lives = [Life.of(connection, row) for row in register.alike(connection, worksheet.part.part, worksheet.setup.lot)]
    results = [stored.without_readings(connection, number) for life in lives for number in life.inspections]
    digests = {digest for result in results if result.record for _, digest in result.record.files}
    if any(added.digest not in digests for added in worksheet.files.values()):
        return None
    return {known for result in results for known in _known_failures(result)}


def failures_of(held: Contents) -> list[Failure]:
    """Give a worksheet's failing readings: those that were shown, and any that nobody has looked at yet."""
    found = failures.standing(held.worksheet)
    if read := read_worksheet(held):
        found = [*found, *read[1].all]
    found = [*found, *failures.typed(held.worksheet, held.cells), *failures.measured(held.worksheet)]
    return list({failure.key: failure for failure in reversed(found)}.values())[::-1]


def discarded(connection: Connection, listed: Sequence[Worksheet]) -> Untold:
    """Gather what the discarded ones among a lot's worksheets held."""
    untold = Untold()
    for heading in listed:
        if heading.waits is None:
            worksheet = worksheets.load(connection, heading.id)
            entry = worksheet.discarding
            assert entry is not None
            untold.add(connection, worksheet, entry.by, entry.at, entry.deed.reason)
    return untold


def left_with_a_namesake(connection: Connection, result: Inspection) -> list[Withdrawal]:
    """Give what was withdrawn while the lot was on record with its supplier and is now without, or the other way round.

    That record was voided, and this one is new. Neither undoes what was shown.
    """
    supplier = key(result.supplier)
    rows = register.of_number(connection, result.part, result.lot or "", result.supplier)
    namesakes = [row for row in rows if bool(row.supplier_key) != bool(supplier)]
    if not namesakes:
        return []
    known = [x for row in rows if row.supplier_key == supplier for x in Life.of(connection, row).withdrawn]
    return [x for row in namesakes for x in Life.of(connection, row).withdrawn if x not in known]


def _failing_elsewhere(connection: Connection, number: int, known: Collection[object]) -> list[Failure]:
    """Give what has failed in an open worksheet and is not `known`, even if it was withdrawn there since."""
    worksheet = worksheets.load(connection, number)
    held = worksheets.contents(connection, worksheet)
    on_record = failures_on_record(connection, worksheet) or set()
    found = [failure for failure in failures_of(held) if failure.key not in on_record]
    found += [failure for withdrawal in held.withdrawals for failure in withdrawal.failures]
    return list({failure.key: failure for failure in found if failure.key not in known}.values())


def _known_failures(result: Inspection) -> set[object]:
    known: set[object] = {(x["id"], x["characteristic"], x["value"]) for x in result.nonconforming}
    return known | {(spring, None, "") for spring in result.faults}


def ask_about_open(
    connection: Connection, listed: Sequence[Worksheet], result: Inspection, inquiry: Inquiry
) -> dict[int, str | None]:
    """Ask about each open worksheet that has failing readings which this result lacks.

    Gives, by worksheet, who has said that it is to be discarded, or None while the question is open.
    """
    asked = {}
    for worksheet in (worksheet for worksheet in listed if worksheet.waits):
        if not (missing := _failing_elsewhere(connection, worksheet.id, _known_failures(result))):
            continue
        text = Message(
            "unrecorded.question",
            "{by} has begun other readings of this lot, in which {failures} failed. If they count, {remedy}. May the "
            "lot be judged without them?",
            by=worksheet.by,
            failures=some([failure.describe() for failure in missing]),
            remedy=_RECORD_THEM,
        )
        effect = Message(
            "unrecorded.discard",
            "They do not count. They are discarded in your name, and the report and the certificate list them.",
        )
        facts: tuple[int | str, ...] = (worksheet.id, *sorted(ascii(failure.key) for failure in missing))
        inquiry.ask(RECORDS, "", Question(UNRECORDED, "", text, {_DISCARD: effect}, place=facts))
        asked[worksheet.id] = next(doubt.by for doubt in reversed(inquiry.listed()) if doubt.kind == UNRECORDED)
    return asked


_REPLACED = Message("unrecorded.replaced", "the lot was recorded from other readings")


def about_to_be_discarded(connection: Connection, untold: Untold, asked: dict[int, str | None]) -> None:
    now = datetime.now(UTC).replace(microsecond=0)
    for number, by in asked.items():
        if by:
            untold.add(connection, worksheets.load(connection, number), by, now, _REPLACED)


def discard_as_answered(connection: Connection, asked: dict[int, str | None]) -> None:
    for number, by in asked.items():
        worksheets.add(connection, number, by or "", [Discarded(reason=_REPLACED)])
        worksheets.end(connection, number)


def with_withdrawals(pending: PendingInspection, untold: Untold) -> PendingInspection:
    """Make an inspection tell of all that was ever withdrawn from its lot. Its event keeps what is new."""
    withdrawn = [*(pending.life.withdrawn if pending.life else ()), *untold.withdrawn]
    if not withdrawn:
        return pending
    notes = [*pending.result.notes, *(withdrawal.note() for withdrawal in withdrawn)]
    result = pending.result.model_copy(update={"withdrawn": withdrawn, "notes": list(dict.fromkeys(notes))})
    details = dict(pending.details)
    if untold.withdrawn:
        details["withdrawn"] = [withdrawal.to_dict() for withdrawal in untold.withdrawn]
    return replace(pending, result=result, files=[*pending.files, *untold.files], details=details)


def tell(life: Life, untold: Untold, by: str) -> Life:
    """Put withdrawals on a lot's record where no inspection is stored that could carry them."""
    if untold.withdrawn:
        reason = sentences(*(withdrawal.note() for withdrawal in untold.withdrawn))
        life = life.take("discard", by, reason, withdrawn=[withdrawal.to_dict() for withdrawal in untold.withdrawn])
    note_told(life, untold)
    return life


def note_told(life: Life, untold: Untold) -> None:
    for number in untold.worksheets:
        worksheets.note_told(life.connection, number, life.row.id)


def bar_to_a_certificate(life: Life) -> Message | None:
    """Say why an open worksheet keeps a lot from leaving: it has failures that the record lacks, or may have."""
    row = life.row
    for worksheet in worksheets.not_on_record(life.connection, row.part, row.lot, row.supplier):
        if worksheet.waits is None:
            continue
        known = {key for result in (life.result, *life.late_failures) if result for key in _known_failures(result)}
        if missing := _failing_elsewhere(life.connection, worksheet.id, known):
            return Message(
                "unrecorded.bars-certificate",
                "lot {lot} gets no certificate yet: {by} has begun further readings of it, in which {failures} "
                "failed. Either {remedy}, or discard them there with a reason. Nothing was changed",
                lot=row.lot,
                by=worksheet.by,
                failures=some([failure.describe() for failure in missing]),
                remedy=_RECORD_THEM,
            )
        if worksheet.waits == "answer" and worksheets.load(life.connection, worksheet.id).files:
            return Message(
                "unrecorded.question-bars-certificate",
                "lot {lot} gets no certificate yet: {by} has brought a further file of it to the web page, and a "
                "question on it is open. Answer that there, or discard the file with a reason. Nothing was changed",
                lot=row.lot,
                by=worksheet.by,
            )
    return None


def settle_for_a_certificate(life: Life, by: str) -> Life:
    """Tell a lot's record of its discarded worksheets, and refuse while an open one has failures that it lacks."""
    if bar := bar_to_a_certificate(life):
        raise RefusedError(bar)
    row = life.row
    listed = worksheets.not_on_record(life.connection, row.part, row.lot, row.supplier)
    return tell(life, discarded(life.connection, listed), by)
