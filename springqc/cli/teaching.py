"""Keeping the answer to a sheet's one question as its form."""

import sys
from collections.abc import Sequence

from reports.terminal import show
from springqc.base.errors import RefusedError, SpringQCError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.cli.asking import confirming_name
from springqc.cli.output import tell
from springqc.cli.records import opened
from springqc.documents.forms import lesson_sheet
from springqc.doubts import Answers
from springqc.inspection.learning import Lesson, learn
from springqc.inspection.request import Request
from springqc.inspection.result import Inspection
from springqc.library import forms, inspections
from springqc.measurements.forms.model import Form
from springqc.records.database import Database


def store(database: Database, form: Form, lesson: Lesson) -> Form:
    """Store a lesson's form for the whole works, and give it as it is on record."""
    stored = forms.store(database, form, form.confirmed_by, extends=lesson.extends)
    tell(
        Message(
            "form.stored",
            'The form "{name}" is stored for the whole works, as revision {revision}.',
            name=stored.name,
            revision=stored.revision,
        )
    )
    return stored.form


def keep_form(request: Request, result: Inspection, db: str | None, ask_first: bool) -> list[Message]:
    """Store the form of a lot whose question on its sheet was answered. Gives why that could not be done.

    With `ask_first` it is only an offer, which is not made for a sheet that can give no form.
    """
    asked = [doubt for doubt in result.doubts if doubt.teaches]
    if not asked:
        return []
    if any(doubt.open for doubt in asked):
        why = Message("form.not-answered", "the question on the sheet has no answer yet")
        return [] if ask_first else [_not_kept(why)]
    try:
        with opened(db) as database:
            _keep(database, request, result, asked[0].by, ask_first)
    except SpringQCError as error:
        if not ask_first:
            return [_not_kept(error.faults[0])]
        tell(_not_kept(error.faults[0]))
    return []


def _not_kept(why: Message) -> Message:
    return Message("form.not-kept", "No form was kept: {why}", why=why)


def _keep(database: Database, request: Request, result: Inspection, by: str | None, ask_first: bool) -> None:
    options = inspections.inspection(database, request).request.options
    sources = request.sources if isinstance(request.sources, Sequence) else ()
    files = [source for source in sources if isinstance(source, File)]
    lesson = learn(
        request.part,
        files,
        options,
        Answers(earlier=result.doubts),
        stored_forms=forms.shelf(database),
        lot=result.lot,
        lot_size=result.lot_size,
    )
    if lesson.obstacles and ask_first:
        return
    if lesson.obstacles:
        raise RefusedError(lesson.obstacles)
    show(lesson_sheet(lesson), sys.stderr)
    if ask_first:
        by = confirming_name("Keep this as the sheet's form, so that the next lot is not asked?", by)
    if by:
        store(database, lesson.confirmed(by), lesson)
