"""Making a form from sheets that a person has looked at."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

from springqc.base.config import validate
from springqc.base.errors import InputError, RefusedError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.base.units import parse_unit
from springqc.doubts import Answers, Doubt, Inquiry
from springqc.inspection.lots import Sources, answers_of, opened
from springqc.measurements.formats.opening import paired
from springqc.measurements.forms.learning import About, learned, spots_of
from springqc.measurements.forms.model import NO_FORM, Column, Form, plain
from springqc.measurements.forms.shelf import Shelved
from springqc.measurements.forms.sighting import Sighting, Spot
from springqc.measurements.lot import LotReader
from springqc.measurements.options import ReadOptions
from springqc.measurements.provenance import today
from springqc.measurements.scrutiny.identity import other_part_or_lot
from springqc.part import Part
from springqc.tolerances import limits

#: Only these answers to a question on the sheet's text leave that text fit to be learned.
_HARMLESS = ("as-shown", "harmless", "label", "name")
_ON_TEXT = ("form", "note", "remark")


@dataclass
class Lesson:
    """What some sheets teach."""

    #: Nobody has confirmed it yet.
    form: Form
    #: The confirmed form that it extends.
    extends: Form | None
    #: Why no form can be made from these sheets, and the open questions among those reasons.
    obstacles: list[Message]
    doubts: list[Doubt]
    #: By file, sheet, row and column.
    spots: dict[tuple[str, str, int, int], Spot]

    def confirmed(self, by: str, name: str | None = None) -> Form:
        if self.obstacles:
            raise RefusedError(self.obstacles)
        if not by.strip():
            raise InputError(Message("form.no-name", "a form is confirmed by a person; give that person's name"))
        signed = {"name": (name or "").strip() or self.form.name, "confirmed_by": by, "confirmed_on": today()}
        return validate(Form, self.form.model_dump() | signed, signed["name"])  # type: ignore[arg-type]


@dataclass
class _Study:
    """Reads sheets one by one, as each would be read for a lot of its own."""

    part: Part
    options: ReadOptions
    stored_forms: Sequence[Shelved]

    def read(self, files: Sequence[File], answers: Answers, corrections: Form) -> tuple[list[Sighting], Inquiry]:
        inquiry = Inquiry(self.part.subject, answers.keeping(self.part.answers))
        found = limits(self.part)
        sightings = []
        for file in files:
            reader = LotReader(self.part, found, self.options, inquiry, self.stored_forms, corrections)
            other_part_or_lot(reader.read([file]), found, None, inquiry)
            sightings += reader.sightings
        return sightings, inquiry


def learn(
    part: Part,
    files: Sequence[File],
    options: ReadOptions,
    answers: Answers,
    *,
    start: Form | None = None,
    stored_forms: Sequence[Shelved] = (),
    lot: str | None = None,
    lot_size: int | None = None,
) -> Lesson:
    """Give the form that these files amount to. `start` has a person's corrections, or is a form to be extended.

    The `lot` and its size show which fields hold them, in whatever language.
    """
    if not (files := paired(files)):
        raise InputError(Message("form.no-files", "a form is made from a filled-in sheet; give one"))
    corrections = start or NO_FORM
    study = _Study(part, options, stored_forms)
    sightings, inquiry = study.read(files, answers, corrections)
    doubts = inquiry.listed()

    extends = next((x.form for x in sightings if x.form), None) or (corrections if corrections.confirmed_by else None)
    known = _with_its_answers((extends or NO_FORM).corrected(corrections), doubts)
    form = _with_its_units(learned(sightings, known, About(part.part, lot, lot_size)), doubts)
    settings = {
        "name": form.name or PurePath(files[0].name).stem,
        "confirmed_by": "",
        "confirmed_on": None,
        "decimal": options.decimal or form.decimal,
        "encoding": options.encoding or form.encoding,
        "sheet": options.sheet or form.sheet,
    }
    spots = {(x.file, *at): spot for x in sightings for at, spot in spots_of(x).items()}
    blocking = [doubt for doubt in doubts if doubt.open and not doubt.teaches and not doubt.against]
    # A count is compared with the lot, which is not known here. What was answered for it still counts.
    on_counts = [doubt for doubt in answers.earlier if doubt.teaches and doubt.answer == "all-nonconforming"]
    obstacles = [*dict.fromkeys(filter(None, map(_obstacle, [*doubts, *on_counts]))), *_unlike(sightings)]
    return Lesson(form.model_copy(update=settings), extends, obstacles, blocking, spots)


def _obstacle(doubt: Doubt) -> Message | None:
    if doubt.against or (doubt.kind in _ON_TEXT and not doubt.open and doubt.answer not in _HARMLESS):
        return Message(
            "form.from-bad-news",
            "no form is made from a sheet that may speak against its lot; take that of a good lot. {question}",
            doubt.where.place,
            question=doubt.question,
        )
    if doubt.open and not doubt.teaches:
        return Message(
            "form.open-question",
            "this must be answered before a form is made. {question}",
            doubt.where.place,
            question=doubt.question,
        )
    return None


def _unlike(sightings: Sequence[Sighting]) -> list[Message]:
    """Sheets that share no table are on different forms, and one form for both would allow too much."""
    first, *others = sightings
    return [
        Message(
            "form.unlike-files",
            "{one} and {other} do not have the same table; make a form of each",
            one=first.file,
            other=other.file,
        )
        for other in others
        if other.way != first.way or 2 * len(first.columns.keys() & other.columns.keys()) < len(first.columns)
    ]


def _kept(doubts: Sequence[Doubt]) -> list[tuple[Doubt, str, str]]:
    """Give the answers on a column's unit or role, each with that column's header."""
    return [(x, x.header, x.answer) for x in doubts if x.header and x.answer and x.answer in x.keepable]


def _with_its_answers(form: Form, doubts: Sequence[Doubt]) -> Form:
    """No form silences a doubt about scale or identity."""
    kept = {
        header: answer for doubt, header, answer in _kept(doubts) if doubt.kind in ("unread", "test-point", "travel")
    }
    return form.model_copy(update={"answers": form.answers | kept})


def _with_its_units(form: Form, doubts: Sequence[Doubt]) -> Form:
    """Give a column that states no unit the one that was answered for it. Its readings are still held to scale."""
    units = {plain(header): answer for _, header, answer in _kept(doubts) if parse_unit(answer) or answer == "degrees"}

    def with_its_unit(column: Column) -> Column:
        unit = column.unit or units.get(plain(column.header), "")
        return column.model_copy(update={"unit": unit}) if column.holds == "reading" else column

    return form.model_copy(update={"columns": list(map(with_its_unit, form.columns))})


def make_form(
    part: Part,
    sources: Sources,
    *,
    by: str,
    name: str | None = None,
    options: ReadOptions | None = None,
    answers: Mapping[str, str] | None = None,
    lot: str | None = None,
) -> Form:
    """Make the form of one or more sheets of good lots, and confirm it in the name of `by`.

    With the number of a sheet's `lot`, the field that holds it is found in any language.
    Raises RefusedError if a sheet speaks against its lot, or has an open question that no form answers.
    """
    files = [source for source in opened(sources) if isinstance(source, File)]
    given = replace(answers_of(answers, by), by=by)
    return learn(part, files, options or ReadOptions(), given, lot=lot).confirmed(by, name)
