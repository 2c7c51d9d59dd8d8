"""Making a form from a worksheet's sheet, or teaching the form that the sheet is on."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from sqlalchemy import Connection

from springqc.base.errors import InputError, RefusedError, SpringQCError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.doubts import Doubt
from springqc.inspection.learning import Lesson, learn
from springqc.library.forms import store_within
from springqc.library.worksheets.answering import with_answer
from springqc.library.worksheets.files import check_as_seen
from springqc.library.worksheets.previewing import Preview, preview
from springqc.measurements.forms.files import parse_form
from springqc.measurements.forms.model import NO_FORM, Form, plain
from springqc.part import Part
from springqc.records import forms, worksheets
from springqc.records.database import Database
from springqc.records.forms import StoredForm
from springqc.worksheet.entries import Answered, Deed, FormConfirmed
from springqc.worksheet.held import files_of, holds_text_against_the_lot

#: The answers that say of a sheet's text that it may stand on every such sheet.
_TEACHING_ANSWERS = ("as-shown", "harmless", "name")
#: The answer that the sheet is to be read in another way than was proposed.
OTHERWISE = "otherwise"
#: What changes from file to file shows in so many, and each is read anew with every correction.
_MOST_FILES = 50

_MOVED_ON = Message(
    "form.proposal-moved-on",
    "the sheet or its form has changed since you looked, so nothing was done; reload the page and look again",
)
_IN_THE_PART = Message(
    "form.in-the-part",
    "This sheet is read by the form in the part's own file, which cannot be taught here. Answer the question for this "
    "lot alone, or ask an approver to change the part.",
)


@dataclass
class Proposal:
    """The form that one of a worksheet's files amounts to."""

    found: Preview
    file: File
    #: None where the file cannot be read as it is.
    lesson: Lesson | None = None
    #: Why no form can be confirmed yet.
    obstacles: list[Message] = field(default_factory=list)

    @property
    def mark(self) -> str:
        """Sum up the form that is shown and the one that it extends, so that a confirmation can name them."""
        shown = (self.lesson.form, self.lesson.extends) if self.lesson else ()
        return _digest(form.toml() for form in shown if form)

    @property
    def answered(self) -> list[Doubt]:
        """The questions on this file that were answered on the worksheet."""
        doubts = (answered.doubt for answered in self.found.worksheet.answers.values())
        return [doubt for doubt in doubts if doubt and self.file.name in files_of(doubt)]


def _digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode(errors="replace")).hexdigest()


def mark_of(found: Preview, doubt: Doubt) -> str:
    """Sum up a question's files and the stored forms, so that an answer which is to be kept can name them."""
    files = found.worksheet.files
    return _digest(
        [str(found.contents.forms_version), *(files[name].digest for name in files_of(doubt) if name in files)]
    )


def _teaching(found: Preview, names: Sequence[str]) -> list[Doubt]:
    """Give the questions on these files that a form would settle."""
    doubts = found.result.doubts if found.result else []
    return [doubt for doubt in doubts if doubt.teaches and not set(names).isdisjoint(files_of(doubt))]


def keepable_answers(found: Preview, doubt: Doubt) -> list[str]:
    """Give the answers that can teach the form at once. None can where the form would learn more than was asked."""
    if not doubt.teaches or [other.id for other in _teaching(found, files_of(doubt))] != [doubt.id]:
        return []
    return [word for word in doubt.answers if word in _TEACHING_ANSWERS]


def propose(found: Preview, name: str, corrections: Form = NO_FORM, answering: Sequence[Doubt] = ()) -> Proposal:
    """Work out the form of a worksheet's file, with a person's corrections and the answers that are being given."""
    check_as_seen(found.worksheet, name, None)
    files = {file.name: file for file in found.contents.files}
    alike = [other for doubt in _teaching(found, [name]) for other in files_of(doubt) if other in files]
    learned_from = [files[each] for each in dict.fromkeys([name, *alike])][:_MOST_FILES]
    request = found.contents.reading_files
    # Whoever said that the sheet is meant otherwise has come here to say how.
    earlier = [doubt for doubt in request.answers.earlier if not (doubt.teaches and doubt.answer == OTHERWISE)]
    answers = replace(request.answers, earlier=[*answering, *earlier])

    proposal = Proposal(found, files[name])
    try:
        lesson = learn(
            request.part,
            learned_from,
            request.options,
            answers,
            start=corrections,
            stored_forms=request.stored_forms,
            lot=request.lot.number,
            lot_size=request.lot.size,
        )
    except SpringQCError as error:
        proposal.obstacles = error.faults
        return proposal
    proposal.lesson = lesson
    proposal.obstacles = [*(lesson.obstacles or _held_against(proposal)), *_in_vain(corrections, lesson, found)]
    if lesson.extends and lesson.extends == _form_of(request.part):
        proposal.obstacles.append(_IN_THE_PART)
    return proposal


def _held_against(proposal: Proposal) -> Iterator[Message]:
    """Tell of the answers that hold a sheet's text against the lot. A correction may reword their question."""
    asked = {doubt.id for doubt in _teaching(proposal.found, [proposal.file.name])}
    for doubt in proposal.answered:
        if (doubt.id in asked or proposal.found.result is None) and holds_text_against_the_lot(doubt):
            yield Message(
                "form.held-against",
                "{by} has answered that this sheet's text counts against the lot, so no form is made from it.",
                by=doubt.by or "",
            )


def _in_vain(corrections: Form, lesson: Lesson, found: Preview) -> Iterator[Message]:
    """Tell of the corrections that fit no cell. The form would look for them on every later sheet."""
    seen = {(spot.section, plain(spot.label)) for spot in lesson.spots.values()}
    targets = found.worksheet.targets
    labels = [x.label for x in corrections.rows if ("rows", plain(x.label)) not in seen]
    labels += [x.label for x in corrections.fields if ("fields", plain(x.label)) not in seen]
    for column in corrections.columns:
        is_foreign = column.characteristic is not None and column.characteristic not in targets
        if is_foreign or ("columns", plain(column.header)) not in seen:
            labels.append(column.header)
    for label in labels:
        yield Message(
            "form.correction-in-vain",
            '"{label}" cannot be read as you have corrected it; undo that correction, or make another.',
            label=label,
        )


def _form_of(part: Part) -> Form | None:
    return parse_form(part.form_copy, part.form or "") if part.form_copy else None


def answer_obstacle(database: Database, proposal: Proposal, doubt: str, word: str, by: str) -> None:
    """Answer a question that stands in a form's way. It may be one that only the corrections have raised."""
    given = with_answer(proposal.lesson.doubts if proposal.lesson else [], doubt, word, by)
    number = proposal.found.worksheet.id
    with worksheets.changing(database, number) as connection:
        worksheets.add(connection, number, by, [Answered(id=doubt, doubt=given)])
    preview(database, number)


def confirm(database: Database, proposal: Proposal, digest: str, mark: str, name: str, by: str) -> StoredForm:
    """Store a form for the whole works. `digest` and `mark` name the file and the form that the person has seen."""
    check_as_seen(proposal.found.worksheet, proposal.file.name, digest)
    if mark != proposal.mark:
        raise RefusedError(_MOVED_ON)
    return _store(database, proposal, name, by, [])


def answer_and_keep(database: Database, number: int, doubt: str, word: str, mark: str, by: str) -> StoredForm:
    """Answer a sheet's question, and keep the answer as its form. `mark` is that of what the person has seen."""
    found = preview(database, number)
    given = with_answer(found.result.doubts if found.result else [], doubt, word, by)
    if mark != mark_of(found, given):
        raise RefusedError(_MOVED_ON)
    if word not in keepable_answers(found, given):
        raise InputError(
            Message("form.not-keepable", "this answer cannot be kept as the form; untick the box, or choose another")
        )
    proposal = propose(found, files_of(given)[0], answering=[given])
    if proposal.obstacles:
        first = Message(
            "form.not-yet", "No form can be kept yet, so nothing was done. Untick the box, or settle this first:"
        )
        raise RefusedError([first, *proposal.obstacles])
    return _store(database, proposal, None, by, [Answered(id=doubt, doubt=given)])


def _store(database: Database, proposal: Proposal, name: str | None, by: str, deeds: list[Deed]) -> StoredForm:
    lesson = proposal.lesson
    if lesson is None or proposal.obstacles:
        raise RefusedError(proposal.obstacles)
    form = lesson.confirmed(by, name)
    worksheet = proposal.found.worksheet
    with database.writing() as connection:
        _check_nothing_has_changed(connection, proposal)
        stored = store_within(connection, form, by, lesson.extends)
        deeds = [*deeds, FormConfirmed(number=stored.number, revision=stored.revision)]
        # A recorded lot that is taken up again brings the form of its day, which would outrank the stored one.
        if brought := proposal.found.contents.reading_files.options.forms:
            texts = [*(other.toml() for other in brought if other != lesson.extends), stored.text]
            deeds.append(worksheet.setup.model_copy(update={"options": worksheet.setup.options | {"forms": texts}}))
        worksheets.add(connection, worksheet.id, by, deeds)
    preview(database, worksheet.id)
    return stored


def _check_nothing_has_changed(connection: Connection, proposal: Proposal) -> None:
    contents = proposal.found.contents
    worksheets.check_version(connection, contents.worksheet.id, contents.worksheet.version)
    if forms.version(connection) != contents.forms_version:
        raise RefusedError(_MOVED_ON)
