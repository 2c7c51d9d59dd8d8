"""Answering a worksheet's questions."""

from collections.abc import Sequence

from springqc.base.errors import InputError, RefusedError
from springqc.base.messages import Message
from springqc.doubts import Doubt
from springqc.library.worksheets.previewing import Preview, preview
from springqc.records import worksheets
from springqc.records.database import Database
from springqc.worksheet import remeasuring
from springqc.worksheet.entries import Answered, Recalled


def answer(database: Database, number: int, doubt: str, word: str | None, by: str, keep: bool = False) -> None:
    """Answer a question. Without a word, the earlier answer is taken back. With `keep`, it is kept for the part."""
    before = preview(database, number)
    given = None if word is None else with_answer(before.result.doubts if before.result else [], doubt, word, by, keep)
    with worksheets.changing(database, number) as connection:
        worksheets.add(connection, number, by, [Answered(id=doubt, doubt=given, keep=keep)])
    after = preview(database, number)
    if given and word == remeasuring.REMEASURE:
        _make_way_for_new_readings(database, after, given, by)


def with_answer(doubts: Sequence[Doubt], doubt: str, word: str, by: str, keep: bool = False) -> Doubt:
    """Give one of these questions with its answer, and refuse one that is not among them."""
    asked = next((x for x in doubts if x.id == doubt), None)
    if asked is None or word not in asked.answers:
        raise RefusedError(
            Message(
                "answer.not-asked", "this question is no longer asked, since the readings have changed; reload the page"
            )
        )
    if keep and word not in asked.keepable:
        raise InputError(
            Message(
                "answer.not-keepable",
                "only {answers} can be kept for the part; untick the box, or choose that",
                answers=" or ".join(asked.keepable),
            )
        )
    return asked.model_copy(update={"answer": word, "by": by})


def _make_way_for_new_readings(database: Database, found: Preview, doubt: Doubt, by: str) -> None:
    """Withdraw the typed and measured readings that no longer count, so that the grid and the rig ask for them.

    The answer has then done its work. It is taken back, or it would strike out the new readings as well. A file's
    readings cannot be withdrawn like that, so a lot with files is recorded as incomplete, and completed later.
    """
    worksheet = found.worksheet
    readings = found.result.readings if found.result else found.readings
    if readings is None or worksheet.files or worksheet.all(Recalled):
        return
    deeds = remeasuring.withdrawing(worksheet, readings, by)
    setup = worksheet.setup
    still_named = {instrument.id for instrument in readings.instruments}
    fit = [instrument for instrument in setup.instruments if instrument.id in still_named]
    if fit != setup.instruments:
        deeds.append(setup.model_copy(update={"instruments": fit}))
    with database.writing() as connection:
        worksheets.check_version(connection, worksheet.id, worksheet.version)
        worksheets.add(connection, worksheet.id, by, [*deeds, Answered(id=doubt.id, doubt=None)])
    preview(database, worksheet.id)
