"""The one question of a file: on all that is proposed or not understood, or on all that differs from its form."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from springqc.base.errors import clauses, count
from springqc.base.messages import Action, Message, Place, sentences
from springqc.doubts import FORM, NOTE, Inquiry, Question, quoted
from springqc.measurements.formats.spans import place_of
from springqc.measurements.forms.kinds import MUST_BE_FILLED
from springqc.measurements.forms.model import Form, plain
from springqc.measurements.forms.sighting import Sighting, Unknown
from springqc.measurements.layouts.ids import canonical
from springqc.measurements.readings import Cover, Readings
from springqc.measurements.scrutiny.remarks import HARMLESS, said_by_the_sheet

MAKE_FORM = Action(
    "action.make-form", "make its form with the command form", "confirm its form on the picture of the sheet"
)
_TEACH_FORM = Action(
    "action.teach-form",
    "teach the form, or make another, with the command form",
    "teach the form, or make another, on the picture of the sheet",
)


def note_what_is_missing(sighting: Sighting, all_files: Sequence[Sighting]) -> None:
    """A decision or a status that is left out is not one of the good values, and nor is a page that is."""
    if sighting.form is None:
        return
    place = place_of(sighting.file)
    for field in (x for x in sighting.form.fields if x.holds == "pages"):
        if (pages := sighting.pages_missing(plain(field.label), all_files)) > 0:
            said = Message("words.pages-missing", "it lacks {pages}", pages=count(pages, "page"))
            sighting.unknown.append(Unknown(said, place, f"no {pages} pages"))
    columns = [x.header for x in sighting.form.columns if x.holds == "status" and sighting.lacks(x)]
    fields = [x.label for x in sighting.form.fields if x.holds in MUST_BE_FILLED and sighting.lacks(x)]
    quoted_already = {plain(unknown.gist) for unknown in sighting.unknown}
    for label in (*columns, *fields):
        if plain(label) not in quoted_already:
            said = Message("words.is-missing", "{label} is missing", label=quoted(label))
            sighting.unknown.append(Unknown(said, place, f"no {label}"))
    if sighting.unknown:
        # That shows what a new header may stand for.
        for column in (x for x in sighting.form.columns if x.holds == "reading" and sighting.lacks(x)):
            said = Message("words.is-missing", "{label} is missing", label=quoted(column.header))
            sighting.unknown.append(Unknown(said, place, f"no {column.header}"))


def note_misfit(sighting: Sighting, form: Form) -> None:
    """A form was named for the lot, and none of its files is on it."""
    headers = quoted([column.header for column in form.columns], len(form.columns))
    said = Message(
        "words.misfit",
        "it is not on the form {form}, which has the headers {headers}",
        form=quoted(form.name),
        headers=headers,
    )
    sighting.unknown.append(Unknown(said, Place(sighting.file), f"not {form.name}"))


def ask(sighting: Sighting, readings: Readings, renamed: Mapping[str, str], inquiry: Inquiry) -> Readings:
    """Ask a file's one question, and give the lot's readings as the answer has them.

    Its id rests on what is said and not on the file, so that a lot of many files on one form is asked once.
    """
    found = [*sighting.proposed, *sighting.unknown]
    if not found:
        return readings
    reply = inquiry.ask(_place(sighting.file, found), "", _question(sighting))
    in_doubt = Cover(None, sighting.in_doubt) if sighting.in_doubt else None
    if reply.open:
        return readings.doubting(in_doubt) if in_doubt else readings
    if reply.answer == "name":
        sighting.names |= {plain(unknown.may_name) for unknown in sighting.unknown}
    if reply.answer == "otherwise":
        return readings.blanked([in_doubt or Cover(_springs_of(sighting, readings, renamed), list(readings.values))])
    if reply.answer == "all-nonconforming":
        why = said_by_the_sheet(_listed(sighting.unknown))
        return replace(readings, faults=readings.faults | dict.fromkeys(_springs_of(sighting, readings, renamed), why))
    return readings


def _place(file: str, found: Sequence[Unknown]) -> Place:
    """The question is about the file as a whole. Its cells are kept for the page, which marks them."""
    return replace(place_of(file), also=tuple(dict.fromkeys(unknown.place for unknown in found)))


def _springs_of(sighting: Sighting, readings: Readings, renamed: Mapping[str, str]) -> list[str]:
    """Give the file's springs by the ids that they have in the lot, or all the lot's if they are not found."""
    own = {canonical(renamed.get(spring, spring)) for ids in sighting.springs for spring in ids.tolist()}
    found = [spring for spring in readings.ids.tolist() if canonical(spring) in own]
    return found if len(found) >= max(1, len(own)) else readings.ids.tolist()


def _listed(found: Sequence[Unknown]) -> Message:
    return Message("list", "{items}", items=tuple(dict.fromkeys(unknown.said for unknown in found)))


def _question(sighting: Sighting) -> Question:
    answers = _answers(sighting)
    gist = [sighting.form.name if sighting.form else ""]
    gist += sorted({unknown.gist for unknown in (*sighting.proposed, *sighting.unknown)})
    return Question(
        FORM if sighting.proposed else NOTE,
        "",
        _text(sighting),
        answers,
        unchanged=["as-shown", "harmless", "name"],
        place=ascii(gist),
        teaches=True,
    )


def _text(sighting: Sighting) -> Message:
    pieces = []
    if sighting.form:
        pieces.append(
            Message(
                "form.differs",
                "The sheet differs from the form {form} in this: {differences}.",
                form=quoted(sighting.form.name),
                differences=_listed(sighting.unknown or sighting.proposed),
            )
        )
    elif sighting.unknown:
        pieces.append(Message("form.unknown", "This is not understood: {texts}.", texts=_listed(sighting.unknown)))
    if sighting.proposed:
        proposal = clauses(dict.fromkeys(unknown.said for unknown in sighting.proposed))
        pieces.append(
            Message("form.proposal", "The sheet is read like this: {proposal}. Is that right?", proposal=proposal)
        )
    if sighting.unknown:
        pieces.append(Message("form.against", "Does any of it speak against the lot?"))
    remedy = _TEACH_FORM if sighting.form else MAKE_FORM
    pieces.append(Message("form.remedy", "So that the next lot is not asked, {remedy}.", remedy=remedy))
    return sentences(*pieces)


def _answers(sighting: Sighting) -> dict[str, Message]:
    answers = {}
    if sighting.proposed:
        answers["as-shown"] = Message(
            "effect.as-shown", "The sheet is read as shown, and says nothing against any spring."
        )
        answers["otherwise"] = Message(
            "effect.otherwise", "That is not how it is meant. The readings that rest on it count as not measured."
        )
    else:
        answers["harmless"] = HARMLESS
    if not sighting.proposed and all(unknown.may_name for unknown in sighting.unknown):
        answers["name"] = Message(
            "effect.name", "It is a person's name. If the form is taught this, any name may stand there."
        )
    if sighting.unknown:
        answers["all-nonconforming"] = Message("effect.against-file", "It counts against all the springs of this file.")
    return answers
