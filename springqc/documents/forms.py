"""What a form says of its sheet, in words, and the list of the stored forms."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from reports import Block, Bullets, Document, Heading, Paragraph, Table
from springqc.base.messages import Message, sentences
from springqc.documents.questions import open_questions
from springqc.documents.wording import local_time
from springqc.inspection.learning import Lesson
from springqc.measurements.forms.model import BLANK, Column, Field, Form, Row, plain

if TYPE_CHECKING:
    from springqc.records.forms import StoredForm

#: Enough of a column's cells to know it again on the sheet.
_EXAMPLES = 3

#: What a column, a row or a field holds, by the word that a form has for it.
HOLDS = {
    "id": "the spring's number or id",
    "unrelated": "readings that this part does not need",
    "characteristic": "the name of what was measured",
    "value": "the reading of what its row names",
    "force": "a curve's force",
    "travel": "a curve's travel",
    "length": "a curve's length",
    "status": "a result or a decision",
    "fixed": "text that never changes",
    "name": "a person's name",
    "date": "a date or a time",
    "due": "a date that may not be past",
    "reference": "a reference number or a code",
    "description": "a short description",
    "number": "a number with no bearing on the lot",
    "count": "how many springs were inspected",
    "pages": "a page's number, and no page may be missing",
    "failures": "how many springs failed",
    "lot": "the lot's number",
    "part": "the part's number",
    "revision": "the drawing's revision",
    "heat": "the heat number",
    "lot-size": "the lot's size",
    "nominal": "nominal values",
    "lower": "lower limits",
    "upper": "upper limits",
    "tolerance": "tolerances",
    "upper-deviation": "upper deviations",
    "lower-deviation": "lower deviations",
    "specification": "requirements, such as 80 ±1.5",
    "test-point": "the length or force of each test",
    "mean": "mean values",
    "min": "the smallest readings",
    "max": "the largest readings",
    "statistic": "another statistic",
    "control": "control limits, or how it was checked",
}

_LAYOUTS = {
    "rows": Message("learned.rows", "The table has a row for each spring."),
    "columns": Message("learned.columns", "The table has a column for each spring."),
    "readings": Message("learned.readings", "The table has a row for each reading."),
    "curve": Message("learned.curve", "The table holds the points of a curve."),
}
_NEW = Message("learned.new", "This is new.")

#: The values that stand on the sheet, by the section of the form and the plain label of the entry.
_Seen = Mapping[tuple[str, str], list[str]]


def _in_quotes(texts: Iterable[str]) -> tuple[str, ...]:
    """Quote texts in full, each on one line."""
    empty = Message("learned.empty-cell", "an empty cell")
    return tuple(f'"{" ".join(text.split())}"' if text else empty for text in texts)


def _what(entry: Column | Row | Field) -> str:
    if not isinstance(entry, Column):
        return HOLDS[entry.holds]
    what: str
    if entry.characteristic:
        what = Message("learned.readings-of", "the readings of {name}", name=entry.characteristic)
    else:
        what = HOLDS[entry.holds]
    if entry.unit:
        what = Message("learned.in-unit", "{what}, in {unit}", what=what, unit=entry.unit)
    if entry.at:
        what = Message("learned.at-point", "{what}, at {point}", what=what, point=entry.at)
    return what


def _good(entry: Column | Row | Field) -> str:
    if isinstance(entry, Row) or not entry.good:
        return ""
    values = _in_quotes(entry.good)
    if entry.holds == "status":
        return Message("learned.good", "Nothing but this means good: {values}.", values=values)
    if entry.holds == "fixed":
        return Message("learned.fixed", "Nothing but this may stand there: {values}.", values=values)
    return Message("learned.allowed", "It may be {values}, or another of that kind.", values=values)


def _entry(label: str, entry: Column | Row | Field, on_the_sheet: list[str], is_new: bool) -> Message:
    """Say what a column, a row or a field holds, and every value that it will let pass."""
    if label:
        said = [Message("learned.holds", "{label} holds {what}.", label=_in_quotes([label]), what=_what(entry))]
    else:
        said = [Message("learned.unnamed-holds", "The column with no header holds {what}.", what=_what(entry))]
    known = set() if isinstance(entry, Row) else set(map(plain, entry.good))
    others = _in_quotes(text for text in on_the_sheet if plain(text) not in known)
    if len(others) > _EXAMPLES:
        said.append(Message("learned.examples", "The sheet has {values} and others.", values=others[:_EXAMPLES]))
    elif others:
        said.append(Message("learned.values", "The sheet has {values}.", values=others))
    return sentences(*said, _good(entry), _NEW if is_new else "")


def _seen(lesson: Lesson) -> _Seen:
    found: dict[tuple[str, str], list[str]] = defaultdict(list)
    for _, spot in sorted(lesson.spots.items()):
        # A field's label and its value may share one cell.
        has_a_value = not spot.is_label or (spot.section == "fields" and plain(spot.text) != plain(spot.label))
        if has_a_value and spot.text not in found[spot.section, plain(spot.label)]:
            found[spot.section, plain(spot.label)].append(spot.text)
    return found


def _settings(form: Form) -> list[Message]:
    said = [_LAYOUTS[form.layout]] if form.layout else []
    if form.sheet:
        said.append(Message("learned.sheet", 'Only the worksheet "{name}" is read.', name=form.sheet))
    if form.encoding:
        said.append(Message("learned.encoding", "Its text has the encoding {name}.", name=form.encoding))
    if form.decimal:
        said.append(Message("learned.decimal", 'Its decimal mark is "{mark}".', mark=form.decimal))
    return said


def _what_is_learned(lesson: Lesson) -> list[Block]:
    form = lesson.form
    seen = _seen(lesson)
    # Without an earlier form all is new, and so nothing needs to be marked.
    old = lesson.extends or form

    def entry(section: str, label: str, own: Column | Row | Field, before: object) -> Message:
        return _entry(label, own, seen.get((section, plain(label)), []), own != before)

    old_texts = set(map(plain, old.texts))
    sections = {
        "Headers of the table": [entry("columns", x.header, x, old.column(x.header)) for x in form.columns],
        "Other lines of the table": [entry("rows", x.label, x, old.row(x.label)) for x in form.rows],
        "Fields": [entry("fields", x.label, x, old.field(x.label)) for x in form.fields],
        "Fixed text": [
            sentences(*_in_quotes([text]), "" if plain(text) in old_texts else _NEW)
            for text in dict.fromkeys(form.texts)
        ],
        "Answers that are kept": [
            Message("learned.answer", '"{header}" is answered with {answer}.', header=header, answer=answer)
            for header, answer in form.answers.items()
        ],
    }
    blocks: list[Block] = [Paragraph(said) for said in _settings(form)]
    for title, items in sections.items():
        if items:
            blocks += [Heading(title), Bullets(items)]
    if any(BLANK in text for text in (*form.texts, *(field.label for field in form.fields))):
        blocks.append(Paragraph(Message("learned.blank", '"{blank}" stands for a date or a number.', blank=BLANK)))
    return blocks


def lesson_sheet(lesson: Lesson, name: str | None = None) -> Document:
    """Show a sheet as it is understood, with all that its form would let pass, and what stands in the form's way."""
    blocks: list[Block] = []
    if old := lesson.extends:
        extends = Message(
            "learned.extends", 'It extends the form "{name}", which {by} confirmed.', name=old.name, by=old.confirmed_by
        )
        blocks.append(Paragraph(extends))
    blocks += _what_is_learned(lesson)
    if lesson.obstacles:
        blocks += [Heading("Why no form can be made"), Bullets(lesson.obstacles), *open_questions(lesson.doubts)]
    return Document(Message("learned.title", 'Form "{name}"', name=name or lesson.form.name), blocks)


def stored_sheet(stored: "Sequence[StoredForm]") -> Document:
    """List stored forms, with who confirmed each."""
    if not stored:
        return Document("", [Paragraph("No form is stored. To store one, run springqc form with --record.")])
    rows = [
        [x.name, str(x.revision), ", ".join(sorted(x.form.characteristics)), x.form.confirmed_by, local_time(x.at)]
        for x in stored
    ]
    return Document("", [Table(["Form", "Revision", "Characteristics", "Confirmed by", "Stored on"], rows, "lrlll")])
