"""What a person has held against a lot is not undone by a form that has learned the same text since."""

from collections.abc import Iterator

from springqc.base.errors import RefusedError
from springqc.base.messages import Message
from springqc.doubts import Doubt
from springqc.measurements.readings import Readings
from springqc.worksheet.entries import Answered, FileAdded
from springqc.worksheet.model import Worksheet

_AGAINST = "all-nonconforming"


def files_of(doubt: Doubt) -> list[str]:
    """Name the files that a question is about."""
    return [str(name) for name in doubt.where.place.files] if doubt.where.place else []


def holds_text_against_the_lot(doubt: Doubt) -> bool:
    return doubt.teaches and doubt.answer == _AGAINST


def _standing(worksheet: Worksheet) -> Iterator[tuple[Doubt, set[str]]]:
    """Give each answer that holds text against the lot, with those of its files that were not replaced since."""
    for entry in worksheet.all(Answered):
        doubt = entry.deed.doubt
        if doubt and holds_text_against_the_lot(doubt) and worksheet.answers.get(doubt.id) is entry.deed:
            replaced = {later.deed.name for later in worksheet.all(FileAdded) if later.number > entry.number}
            yield doubt, set(files_of(doubt)) - replaced


def check_still_heard(worksheet: Worksheet, readings: Readings) -> None:
    """Refuse readings on which such an answer has lost its effect, since a form has taken its question away."""
    heard = {name for doubt in readings.doubts if holds_text_against_the_lot(doubt) for name in files_of(doubt)}
    on_a_form = {source.file for source in readings.sources if source.form}
    for doubt, names in _standing(worksheet):
        if unheard := sorted(names & on_a_form - heard):
            raise RefusedError(
                Message(
                    "worksheet.answer-outdated",
                    "{by} has answered that the text of {file} counts against the lot, but its form has changed since. "
                    "Change that answer, and see what is asked now. If the form is wrong, an approver can edit it",
                    by=doubt.by or "",
                    file=unheard[0],
                )
            )
