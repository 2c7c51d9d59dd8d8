"""Words beside the readings that single some springs out. A word that all have joins the file's one question."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import FEW, Question, quoted, quoted_all
from springqc.measurements.forms.columns import Reckoned, reckoned, unlike_the_others, values_of
from springqc.measurements.forms.model import Kind
from springqc.measurements.forms.sighting import Unknown
from springqc.measurements.layouts.columns import bare_name
from springqc.measurements.layouts.model import Role, Series
from springqc.measurements.readings import Cells, Flags
from springqc.measurements.scrutiny.draft import Draft, Springs
from springqc.measurements.scrutiny.groups import naming_groups
from springqc.measurements.scrutiny.unread import Unread
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.failure import is_against, is_plain_verdict
from springqc.measurements.vocabulary.labels import mentions
from springqc.measurements.vocabulary.whole_texts import is_known_phrase

#: No more different words than this are kept for a column.
_MOST_KEPT = 10
_DITTO_MARKS = ('"', "''", "〃", ",,")
_COLUMNS = {
    "name": Message("words.column-names", "people's names"),
    "description": Message("words.column-descriptions", "shifts, machines or the like"),
}
_REFERENCES = Message("words.column-references", "reference numbers")

HARMLESS = Message("effect.harmless", "It says nothing against any spring, and the readings alone decide.")
_NOTHING = Message("words.nothing", "nothing")


def said_by_the_sheet(said: Message) -> Message:
    """Give the fault of a spring that the sheet marks."""
    return Message("fault.marked", "the sheet says {said}", said=said)


class Mark(NamedTuple):
    #: None for a comment on a cell.
    header: str | None
    text: str


def _with_dittos(column: Unread, odd: Flags) -> Flags:
    """A ditto says what the last cell that is none says."""
    ditto = column.where(lambda text: key(text) in words("ditto") or text in _DITTO_MARKS)
    return np.asarray(odd[np.maximum.accumulate(np.arange(len(ditto)) * ~ditto)]) if ditto.any() else odd


@dataclass
class Remarks:
    """Gathers what the columns say of each spring, so that a status and its remark are one question."""

    draft: Draft

    def __post_init__(self) -> None:
        self.marks: dict[int, list[Mark]] = defaultdict(list)
        #: The kind and the values of each column that holds something, for the form that the file amounts to.
        self.seen: dict[Series, tuple[Kind, list[str]]] = {}

    def take(self, column: Unread, asked: Flags) -> None:
        """`asked` are the cells that another rule has asked about."""
        found = reckoned(column)
        self.seen[column.series] = (
            found.kind,
            [] if found.kind == "number" and not found.odd.any() else values_of(column),
        )
        # An unused row of a template may show #DIV/0!.
        unused = column.where(lambda text: text.startswith("#")) & ~self.draft.measured()[column.springs]
        odd = _with_dittos(column, found.odd) & ~asked & ~unused & ~naming_groups(column)
        if found.is_proposed:
            self._propose(column, found)
        if not odd.any() and column.series.role is Role.UNKNOWN:
            column.series.role = Role.BYSTANDER
        if odd.all() and len(odd) > 1 and not len(column.gaps) and not column.where(is_against).any():
            self.unknown_column(column)
        else:
            self._mark(column, odd)
            self._mark_gaps(column, found, odd)

    def _propose(self, column: Unread, found: Reckoned) -> None:
        said = Message(
            "words.column-holds",
            "{header} ({values}) holds {what}",
            header=quoted(column.header),
            values=quoted_all(values_of(column)) if found.kind in _COLUMNS else quoted(values_of(column), 2),
            what=_COLUMNS.get(found.kind, _REFERENCES),
        )
        gist = f"{column.header} {sorted(values_of(column)) if found.kind in _COLUMNS else ''}"
        self.draft.context.sighting.proposed.append(Unknown(said, self.draft.grid.at(column.field), gist))

    def _mark(self, column: Unread, odd: Flags) -> None:
        layout = self.draft.layout
        rows = layout.body.rows
        for spring, row, code in zip(column.springs[odd], column.rows[odd], column.codes[odd], strict=True):
            last = self.draft.grid.looks.merged.get((int(rows[row]), column.series.column), (0, 0))[0]
            spanned = layout.springs_of(np.arange(row + 1, np.searchsorted(rows, last, "right"))) if last else ()
            for each in (spring, *spanned):
                self.marks[int(each)].append(Mark(column.header, column.texts[code]))

    def _mark_gaps(self, column: Unread, found: Reckoned, odd: Flags) -> None:
        """Six springs have an OK, and two have nothing."""
        header = bare_name(column.header)
        if self.draft.context.form.column(column.series.name):
            gaps = column.any_gaps.tolist() if found.kind == "status" else []
        else:
            is_a_status = mentions(header, "good") or (
                mentions(header, "status") and not mentions(header, "bad", "excess")
            )
            gaps = column.gaps.tolist() if is_a_status and len(column.gaps) < (~odd).sum() else []
        for spring in gaps:
            self.marks[spring].append(Mark(column.header, ""))

    def take_empty(self, column: Unread) -> None:
        """On a form, a status that nobody has filled in is not one of the good values."""
        known = self.draft.context.form.column(column.series.name)
        for spring in column.gaps.tolist() if known and known.holds == "status" else ():
            self.marks[spring].append(Mark(column.header, ""))

    def comments(self) -> None:
        """A spreadsheet's comment on a cell is a remark on that row's spring."""
        draft, rows = self.draft, self.draft.layout.body.rows
        for (row, _), text in draft.grid.looks.comments.items():
            index = int(np.searchsorted(rows, row))
            if index < len(rows) and rows[index] == row and draft.live[index]:
                spring = int(draft.layout.springs_of(np.array([index]))[0])
                # Excel begins a comment with its author's name.
                said = re.sub(r"^[^\n:]{1,40}:\s*\n", "", text)
                is_known = is_known_phrase(said) and not is_against(text) and not draft.context.sighting.form
                if draft.keep[spring] and not is_known:
                    self.marks[spring].append(Mark(None, text))

    def ask(self) -> None:
        """Of a spring that fails by its readings, the sheet may say so."""
        if not self.marks:
            return
        failing, strictly = self.draft.failing(), self.draft.failing(strictest=True)
        alike = defaultdict(list)
        for spring, marks in sorted(self.marks.items()):
            plain = all(is_plain_verdict(mark.text) or not mark.text for mark in marks)
            # On a form, a sentence is heard even beside a spring that fails, since it may be about the others too.
            is_explained = strictly[spring] and (not self.draft.context.sighting.form or _only_says_it_failed(marks))
            if self.draft.keep[spring] and not is_explained and not (plain and failing[spring]):
                alike[tuple(dict.fromkeys(marks))].append(spring)
        if len(alike) > FEW:
            every = tuple(dict.fromkeys(mark for marks in alike for mark in marks))
            alike = defaultdict(list, {every: sorted(spring for springs in alike.values() for spring in springs)})
        for said, springs in alike.items():
            self.marked_springs(list(said), springs)

    def marked_springs(self, marks: list[Mark], springs: list[int]) -> None:
        """Result says "NG" and Remarks say "cracked at end coil", or Uwagi says "pęknięta", of springs 3 and 6."""
        draft = self.draft
        each = tuple(_under(quoted(text) if text else _NOTHING, header) for header, text in marks)
        said = Message("marks", "{items}", items=each)
        called = draft.called(springs)
        if draft.measured()[springs].any():
            text = Message(
                "question.remark", "Of {springs} the sheet says {said}: what does that mean?", springs=called, said=said
            )
            harmless = Message(
                "effect.harmless-remark", "It says nothing against the spring, and the readings alone decide."
            )
        else:
            text = Message(
                "question.remark-unmeasured",
                "Of {springs}, with no readings, the sheet says {said}: what does that mean?",
                springs=called,
                said=said,
            )
            harmless = Message(
                "effect.harmless-unmeasured", "It says nothing against the spring, and it counts as not measured."
            )
        answers = self._answers(springs) | {"harmless": harmless}
        against = any(is_against(mark.text) for mark in marks)
        likely = "nonconforming" if against else "harmless"
        question = Question("remark", draft.lines(springs), text, answers, likely, ["harmless"], against=against)
        self._follow(draft.ask(question, springs, ()), springs, said)

    def _answers(self, springs: Springs) -> dict[str, Message]:
        called = self.draft.called(springs)
        return {
            "nonconforming": Message(
                "effect.against", "It counts against {springs}, to be removed as nonconforming.", springs=called
            ),
            "no-spring": Message(
                "effect.takes-out", "It takes {springs} out of the sample, as no part of this lot.", springs=called
            ),
        }

    def _follow(self, answer: str, springs: Springs, said: Message) -> None:
        if answer == "nonconforming":
            self.draft.condemn(springs, said_by_the_sheet(said))
        elif answer == "no-spring":
            self.draft.drop(springs)

    def unknown_column(self, column: Unread) -> None:
        """Every spring has a word under "Wynik", and none is understood. It may be a status, or the operator's name."""
        draft, counts = self.draft, np.bincount(column.codes)
        usual = column.codes == counts.argmax()
        marked = ~usual if (~usual).sum() > 0 and counts.max() > 1 else np.ones(len(usual), dtype=bool)
        springs: Cells = np.unique(column.springs[marked])
        if draft.failing(strictest=True)[springs].all() and not draft.context.sighting.form:
            return
        field = column.field
        said = quoted(column.quoted(marked))
        answers = {"harmless": HARMLESS, "nonconforming": _word_against(said, draft.called(springs))}
        others = np.unique(column.springs[~marked])
        if len(others):
            answers["others"] = _word_against(quoted(column.quoted(~marked)), draft.called(others))
            answers["no-spring"] = Message(
                "effect.word-takes-out",
                "{said} takes {springs} out of the sample, as no part of this lot.",
                said=said,
                springs=draft.called(springs),
            )
        if column.series.role is Role.UNKNOWN and column.header:
            answers["label"] = Message(
                "effect.label", "The column is no status or remark. It tells who, when, where or with what."
            )
        text = Message(
            "question.unknown-column",
            "The {field} is not understood; it says {said}: what does that mean?",
            field=field,
            said=quoted_all(values_of(column)),
        )
        keepable = ["label"] * ("label" in answers and len(np.unique(column.codes)) <= _MOST_KEPT)
        question = Question("remark", field, text, answers, "", ["harmless", "label"], _kept_as(column), keepable)
        if not unlike_the_others(column).any() and not draft.context.is_answered(draft.grid, question):
            self._join_the_one_question(column)
            return
        answer = draft.ask(question, None, ())
        if answer == "others":
            self._follow("nonconforming", others, _under(quoted(column.quoted(~marked)), column.header))
        else:
            self._follow(answer, springs, _under(said, column.header))

    def _join_the_one_question(self, column: Unread) -> None:
        values = values_of(column)
        said = _under(quoted_all(values), column.header)
        place = self.draft.grid.at(column.field)
        self.draft.context.sighting.unknown.append(Unknown(said, place, f"{column.header}: {sorted(values)}"))


def _kept_as(column: Unread) -> str:
    """An answer is kept for a header with its words, so that a new word, which may be a verdict, is asked about."""
    return f"{column.header}: {', '.join(sorted(values_of(column)))}"


def _only_says_it_failed(marks: list[Mark]) -> bool:
    return all(not mark.text or key(mark.text) in words("failure", "bad") for mark in marks)


def _word_against(said: Message, springs: Message) -> Message:
    return Message(
        "effect.word-against",
        "{said} counts against {springs}, to be removed as nonconforming.",
        said=said,
        springs=springs,
    )


def _under(said: Message, header: str | None) -> Message:
    if header is None:
        return Message("words.in-comment", "{said} in a comment", said=said)
    return Message("words.under", "{said} under {header}", said=said, header=quoted(header)) if header else said
