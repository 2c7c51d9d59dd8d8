"""New readings are held against all that the records have seen: other lots', and the lot's own that had failed."""

import hashlib
import logging
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from sqlalchemy import Connection

from springqc.base.errors import RefusedError, SpringQCError, some
from springqc.base.messages import Action, Message
from springqc.doubts import Question
from springqc.inspection.case import Case
from springqc.inspection.derived import computed_from
from springqc.inspection.lots import case_of
from springqc.inspection.overlap import ROWS, SUSPECT, Table, is_among, may_overlap, overlap
from springqc.inspection.result import Inspection
from springqc.inspection.withdrawals import Failure
from springqc.measurements.readings import Cover, Floats, Readings
from springqc.records import stored, worksheets
from springqc.records.lots.life import Life
from springqc.records.lots.states import Step
from springqc.records.names import key
from springqc.records.recent import OtherLot, recent_voided, tables_of
from springqc.worksheet.contents import Contents
from springqc.worksheet.failures import Failing, failing

#: Where a question arises that compares a lot with others.
RECORDS = Message("source.records", "the records")
#: While a doubt of this kind is open, it is not known what would be recorded, so nothing is.
REPEAT = "repeat"

_CORRECT = Action("action.correct-a-slip", "with `correct`", "on the lot's page", "lot")
_COPIED = Message("effect.copied", "They are the earlier readings. They are refused, and the lot stays as it is.")
_ANEW = Message("effect.measured-anew", "The springs were measured again and read alike by chance. They are judged.")
_KEPT = Message(
    "effect.others-kept",
    "Only the failing readings were taken again or put right. All are judged, and the certificate says so.",
)


def fingerprint(readings: Readings) -> str:
    columns = (x[~np.isnan(x)].astype("<f8").tobytes() for _, x in sorted(readings.values.items()))
    return hashlib.sha256(b"".join(columns)).hexdigest()


def of_another_lot(connection: Connection, case: Case, recent: list[OtherLot], digest: str) -> list[Message]:
    """Lot 2 has the readings of lot 1, or some of its columns. Changes the case by the answer, and gives warnings."""
    lot = case.request.lot
    own = (key(lot.number), key(lot.supplier))
    others = [row for row in recent if (key(row.lot), row.supplier_key) != own]
    ours = Table(case.readings, case.limits)
    twins = []
    shared: set[str] = set()
    for other, theirs in tables_of(connection, others, case.readings, digest):
        if may_overlap(ours, theirs) and (names := overlap(ours, theirs)):
            twins.append(other)
            shared.update(names)
    is_whole = all(name in shared for name in ours.full if ours.columns[name].chance < 1)
    columns = None if is_whole else [name for name in ours.columns if name in shared]
    if twins:
        _ask_whose(case, some(list(dict.fromkeys(row.lot for row in twins)), 3), columns)
    if not (alike := [row.lot for row in others if row.digest == digest or row in twins]):
        return []
    if twins and columns:
        warning = Message(
            "lot.same-columns",
            "The readings of {names} are on record for lot {lots} too; check that they are this lot's.",
            names=some(columns),
            lots=some(alike, 3),
        )
    else:
        warning = Message(
            "lot.same-readings",
            "These very readings are on record for lot {lots} too; check that the file is this lot's.",
            lots=some(alike, 3),
        )
    return [warning]


def _ask_whose(case: Case, lots: Message, columns: list[str] | None) -> None:
    """Ask about some columns, or with None about all the readings."""
    if columns:
        text = Message(
            "question.twin-columns",
            "The readings of {names} are on record for lot {lots} too, more alike than chance explains: "
            "whose are they?",
            names=some(columns),
            lots=lots,
        )
    else:
        text = Message(
            "question.twin",
            "These readings are on record for lot {lots} too, more alike than chance explains: whose are they?",
            lots=lots,
        )
    answers = {
        "leave-out": Message(
            "effect.other-lots-readings",
            "They are the other lot's. They are left out, and this lot is still to be measured.",
        ),
        "this-lot": Message("effect.own-readings", "They were measured on this lot's springs, and are judged."),
    }
    question = Question("twin", "", text, answers, "this-lot", place="twin")
    reply = case.inquiry.ask(RECORDS, fingerprint(case.readings), question)
    if reply.open:
        case.readings = case.readings.doubting(Cover(case.readings.ids, columns))
    elif reply.answer == "leave-out":
        case.readings = case.readings.without(Cover(None, columns))


class _Failed(NamedTuple):
    """Readings among which some had failed."""

    fate: Literal["rejected", "voided", "discarded"]
    #: What they are called, such as "submission 1".
    name: Message
    readings: Readings
    failures: Sequence[Failure]
    #: The inspection that they made up, unless they were never recorded.
    result: Inspection | None = None


def that_had_failed(
    connection: Connection, case: Case, life: Life | None, with_rejected: bool, step: Step = "reexamine"
) -> None:
    """The sheet comes again with its two bad rows replaced, after a rejection, a void or a discarding.

    `with_rejected` is false for a step that may repeat the readings of the submissions that count.
    """
    earlier = [*_voided(connection, case, life), *_discarded(connection, case, life)]
    if life and with_rejected:
        rows = [row for row in life.submissions if row.verdict == "reject" and not row.voided]
        earlier[:0] = [_on_record(connection, row.id, "rejected", life.row.lot) for row in rows]
    if not earlier:
        return
    ours = Table(case.readings, case.limits)
    for old in earlier:
        theirs = Table(old.readings)
        names = overlap(ours, theirs, SUSPECT)
        if life and old.result and old.fate == "rejected" and _has_nothing_new(ours, theirs, old.result):
            _refuse_the_rejected(life, step, case, old.result, is_beyond_chance=bool(names and overlap(ours, theirs)))
        elif names and (old.fate == "rejected" or _sheds_a_failure(case, old)):
            _ask_if_new(case, old, names)
            return


def _on_record(connection: Connection, number: int, fate: Literal["rejected", "voided"], lot: str | None) -> _Failed:
    """Fetch an inspection. `lot` is the number of the lot at hand, which its name need not repeat."""
    result = stored.load(connection, number)
    submission = result.record.submission if result.record else 1
    if fate == "rejected":
        name = Message("earlier.rejected", "the rejected submission {number}", number=submission)
    elif key(result.lot) == key(lot):
        name = Message("earlier.voided", "the voided submission {number}", number=submission)
    else:
        name = Message("earlier.voided-lot", "a voided inspection of lot {lot}", lot=result.lot or "")
    return _Failed(fate, name, result.readings, result.failures(), result)


def _voided(connection: Connection, case: Case, life: Life | None) -> Iterator[_Failed]:
    """Give the lot's voided submissions, and those of late that may be coming back under another number."""
    numbers = [row.id for row in life.submissions if row.voided] if life else []
    if others := [row for row in recent_voided(connection, case.part) if row.id not in numbers]:
        ours = Table(case.readings, case.limits)
        tables = tables_of(connection, others, case.readings, "")
        numbers += [row.id for row, theirs in tables if may_overlap(ours, theirs) and overlap(ours, theirs)]
    for number in numbers:
        yield _on_record(connection, number, "voided", case.request.lot.number)


def _discarded(connection: Connection, case: Case, life: Life | None) -> Iterator[_Failed]:
    lot = case.request.lot
    untold = worksheets.not_on_record(connection, case.request.part.part, lot.number or "", lot.supplier)
    numbers = [worksheet.id for worksheet in untold if worksheet.waits is None]
    told = life.withdrawn if life else []
    numbers += [x.worksheet for x in told if x.how == "discarded" and x.failures and x.worksheet]
    for number in dict.fromkeys(numbers):
        held = worksheets.contents(connection, worksheets.load(connection, number))
        if read := read_worksheet(held):
            readings, found = read
            doubted = {failure.key for failure in found.doubted}
            name = Message("earlier.discarded", "the discarded ones that {by} had begun", by=held.worksheet.by)
            yield _Failed("discarded", name, readings, [x for x in found.all if x.key not in doubted])


def read_worksheet(held: Contents) -> tuple[Readings, Failing] | None:
    """Give a worksheet's readings and those of them that fail, unless it has none that can be read."""
    try:
        if request := held.request():
            case = case_of(request, held.known)
            return case.readings, failing(case.limits, case.readings)
    except SpringQCError:
        pass
    # A fault in judging one worksheet must not bar the lot for good.
    except Exception:
        logging.getLogger("springqc").exception("worksheet %s could not be judged", held.worksheet.id)
    return None


def _sheds_a_failure(case: Case, old: _Failed) -> bool:
    """Say whether something that had failed is gone. The same sheet under another lot size sheds nothing."""
    new = case.readings
    for failure in old.failures[:ROWS]:
        name = failure.characteristic
        if name is None:
            is_gone = len(new.faults) < len(old.readings.faults)
        else:
            # What is computed is among the readings as the two behind it.
            names = computed_from(case.limits, new).get(name) or (name,)
            if name not in new.values:
                names = case.limits.derived_from.get(name, names)
            row = old.readings.ids == failure.id
            is_gone = any(_is_rarer(old.readings.column(x)[row], new.column(x), old.readings.column(x)) for x in names)
        if is_gone:
            return True
    # A plan by variables may reject a sample in which every spring conforms.
    was_rejected = old.result is not None and old.result.verdict == "reject" and not old.failures
    return was_rejected and any(
        not np.array_equal(np.sort(column), np.sort(old.readings.column(name)), equal_nan=True)
        for name, column in new.values.items()
    )


def _is_rarer(values: Floats, now: Floats, before: Floats) -> bool:
    return bool(np.isin(now, values).sum() < np.isin(before, values).sum())


def _has_nothing_new(ours: Table, theirs: Table, rejected: Inspection) -> bool:
    """Say whether these are only the rejected readings, in another order or with rows dropped."""
    common = [name for name in ours.columns if name in theirs.columns]
    failed = {x["characteristic"] for x in rejected.nonconforming} | set(rejected.rejected_for())
    failed -= set(rejected.failed_tests)
    failed |= {reading for name in failed for reading in rejected.derived_from.get(name, ())}
    is_decisive = not failed or not failed.isdisjoint(common)
    return bool(common) and is_decisive and is_among(ours, theirs, common)


def _answer(case: Case, question: Question) -> str | None:
    reply = case.inquiry.ask(RECORDS, fingerprint(case.readings), question)
    if reply.open:
        case.readings = case.readings.doubting(Cover())
    return None if reply.open else reply.answer


def _refuse_the_rejected(life: Life, step: Step, case: Case, rejected: Inspection, is_beyond_chance: bool) -> None:
    """Refuse them as no re-examination. Few or coarse ones may recur by chance, so those are asked about."""
    submission = rejected.record.submission if rejected.record else 1
    text = Message(
        "question.repeat",
        "Each of these readings is among those that failed in submission {submission}: are they new?",
        submission=submission,
    )
    answers = {"copied": _COPIED, "measured-anew": _ANEW}
    if is_beyond_chance or _answer(case, Question(REPEAT, "", text, answers, unchanged=answers)) == "copied":
        why = Message(
            "lot.rejected-readings",
            "these are the readings that failed in submission {submission}",
            submission=submission,
        )
        raise life.refusal(step, why)


def _ask_if_new(case: Case, old: _Failed, names: list[str]) -> None:
    answers = {"copied": _COPIED, "measured-anew": _ANEW}
    if old.fate != "rejected":
        answers["others-kept"] = _KEPT
    text = Message(
        "question.overlap",
        "Many of these readings of {names} are those of {earlier}, more than chance explains: are they new?",
        names=some(names),
        earlier=old.name,
    )
    if _answer(case, Question(REPEAT, "", text, answers, against=True)) != "copied":
        return
    raise RefusedError(
        Message(
            "lot.copied-readings",
            "lot {lot} cannot be judged by readings that were copied from {earlier}. Measure a new sample, and record "
            "that. A typing slip in readings that count is put right {remedy}. Nothing was changed",
            lot=case.request.lot.number or "",
            earlier=old.name,
            remedy=_CORRECT,
        )
    )
