"""The picture of a sheet on which a person confirms its form: each cell, what it is taken for, and what it could be."""

from dataclasses import dataclass, field
from typing import NamedTuple

from springqc.documents.preview import At, beginnings
from springqc.library.worksheets.teaching import Proposal
from springqc.measurements.forms.model import Column, Field, Form, Row
from springqc.measurements.forms.sighting import Spot
from springqc.measurements.layouts.model import Role
from springqc.measurements.targets import Targets
from springqc.measurements.values.numbers import is_number
from springqc.web.form_words import FIXED_TEXT, Meaning, choice_of, meaning_of

#: A table's header is among so many rows, under any letterhead.
_TOP_ROWS = 40
_MOST_COLUMNS = 60
#: So many columns fit on a laptop's screen beside what the form says.
_COLUMNS_BESIDE = 6
_NOT_UNDERSTOOD = Meaning("not understood", Role.UNKNOWN)
#: A cell that the form does not speak of, such as the number of a check sheet's line.
_NOT_USED = Meaning("not used", Role.BYSTANDER)


class Offer(NamedTuple):
    """An entry of the form that a click on a cell can set."""

    label: str
    #: What the form says of it now, if anything.
    chosen: str = ""


@dataclass
class Cell:
    text: str
    meaning: Meaning
    #: Whether it is a header or a label, under which its meaning is written.
    is_label: bool = False
    #: By the section of the form.
    offers: dict[str, Offer] = field(default_factory=dict)


@dataclass
class Picture:
    sheet: str
    #: By row and column, as the file counts them.
    cells: dict[At, Cell] = field(default_factory=dict)

    @property
    def rows(self) -> list[int]:
        return sorted({row for row, _ in self.cells})

    @property
    def columns(self) -> list[int]:
        return sorted({column for _, column in self.cells})[:_MOST_COLUMNS]

    @property
    def is_wide(self) -> bool:
        return len(self.columns) > _COLUMNS_BESIDE


def pictures_of(proposal: Proposal, corrections: Form) -> list[Picture]:
    """Picture each sheet of the file that the form is about, or the first ones while nothing in them fits."""
    lesson = proposal.lesson
    targets = proposal.found.worksheet.targets
    form = lesson.form if lesson else corrections
    pictures: dict[str, Picture] = {}
    for (name, sheet, row, column), spot in lesson.spots.items() if lesson else ():
        # A check sheet's ids are given a header that stands in no cell.
        is_made_up = spot.is_label and spot.section == "columns" and not form.column(spot.label)
        if name == proposal.file.name and not is_made_up:
            pictures.setdefault(sheet, Picture(sheet)).cells[row, column] = _understood(spot, form, targets)

    has_spots = bool(pictures)
    encoding = form.encoding or proposal.found.contents.reading_files.options.encoding
    for top in beginnings(proposal.file, encoding, _TOP_ROWS):
        if top.sheet in pictures or not has_spots:
            cells = pictures.setdefault(top.sheet, Picture(top.sheet)).cells
            for at in top.cells.keys() - cells.keys():
                text = top.cells[at].text
                if lesson:
                    cells[at] = Cell(text, _NOT_USED, offers=_as_a_label(text))
                else:
                    cells[at] = _not_understood(text, corrections, targets)
    return list(pictures.values())


def _entry(form: Form, section: str, label: str) -> Column | Row | Field | None:
    finders = {"columns": form.column, "rows": form.row, "fields": form.field}
    return finders[section](label) if section in finders else None


def _understood(spot: Spot, form: Form, targets: Targets) -> Cell:
    entry = _entry(form, spot.section, spot.label)
    if entry is None:
        return Cell(spot.text, FIXED_TEXT, offers=_as_a_label(spot.label))
    # A value that is taken for a spring's may be the label of a line that is none, and a label may be a header.
    offers = _as_a_label(spot.text) if spot.is_label or spot.section != "columns" else {}
    if not spot.is_label and entry.holds == "id" and not any(map(str.isdigit, spot.text)):
        offers = {"rows": Offer(spot.text)}
    offers = {spot.section: Offer(spot.label, choice_of(entry))} | {
        section: offer for section, offer in offers.items() if section != spot.section
    }
    return Cell(spot.text, meaning_of(entry, targets), spot.is_label, offers)


def _not_understood(text: str, corrections: Form, targets: Targets) -> Cell:
    for section in ("columns", "rows", "fields"):
        if entry := _entry(corrections, section, text):
            offers = _as_a_label(text) | {section: Offer(text, choice_of(entry))}
            return Cell(text, meaning_of(entry, targets), True, offers)
    return Cell(text, _NOT_UNDERSTOOD, offers=_as_a_label(text))


def _as_a_label(text: str) -> dict[str, Offer]:
    """Offer a text as the header of a column, or as the label of a row or a field. A number is none of these."""
    if is_number(text):
        return {}
    return {section: Offer(text) for section in ("columns", "rows", "fields")}
