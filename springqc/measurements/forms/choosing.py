"""Which form a file is on, and the context in which it is then read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from springqc.base.files import File
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid
from springqc.measurements.formats.opening import grids_of
from springqc.measurements.forms.model import NO_FORM, Column, Form
from springqc.measurements.forms.shelf import Marks, Shelved, among_given, among_stored, marks_in
from springqc.measurements.layouts.headers import Matcher


@dataclass
class Forms:
    """All that is known of the forms on which a lot's files may be."""

    #: Named for this lot, or by its part.
    given: Sequence[Form] = ()
    stored: Sequence[Shelved] = ()
    #: What a part's kept answers say of a column. It holds where no form speaks of that column.
    partial: Form = NO_FORM
    #: What a person has put right on the picture of the sheet. It holds whatever a form says.
    corrections: Form = NO_FORM

    @cached_property
    def _spellings(self) -> list[str]:
        """Give the forms' words that tell one code page from another."""
        marks = [*map(Marks.of, (*self.given, self.corrections)), *(shelved.marks for shelved in self.stored)]
        return list({text for own in marks for text in own.headers | own.texts if not text.isascii()})

    def opened(self, file: File, context: Context) -> tuple[list[Grid], Context]:
        """Give a file's grids, and the context of the form that it is on."""
        encoding = context.options.encoding
        matcher = context.matcher
        if not file.data.isascii() and self._spellings:
            matcher = Matcher(context.targets, matcher.told, further_names=self._spellings)
        grids = grids_of(file, encoding, matcher)
        own = self.context_of(grids, context)
        was_guessed = any(note.code == "file.encoding-guessed" for note in grids[0].notes)
        forms_encoding = next((form.encoding for form in (own.form, *self.given) if form.encoding), None)
        if was_guessed and forms_encoding:
            grids = grids_of(file, forms_encoding, matcher)
            own = self.context_of(grids, context)
        return grids, own

    def context_of(self, grids: list[Grid], context: Context) -> Context:
        if not (self.given or self.stored or self.corrections.columns):
            return context.on(self.corrections.over(self.partial), None, ())
        found = marks_in(row for grid in grids if not grid.hidden for row in grid.worded.values())
        confirmed = among_given(self.given, found) or among_stored(self.stored, found, context.targets)
        form = (confirmed or NO_FORM).corrected(self.corrections).over(self.partial)
        own = context.on(form, confirmed, found)
        if form.sheet in [grid.sheet for grid in grids] and own.options.sheet is None:
            own.options = replace(own.options, sheet=form.sheet)
        return own


def partial_form(kept: Mapping[str, str]) -> Form:
    """Read the answers that were kept for a part, such as "Kontroler: KA, MB" = "label", as a form's columns."""
    columns: dict[str, list[str]] = {}
    for name, answer in kept.items():
        header, colon, said = name.partition(": ")
        if colon and answer.casefold() == "label":
            columns.setdefault(header, []).extend(said.split(", "))
    return Form.model_construct(
        columns=[Column.model_construct(header=header, holds="fixed", good=good) for header, good in columns.items()]
    )
