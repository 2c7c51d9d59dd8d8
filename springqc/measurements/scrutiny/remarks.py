"""Text beside the readings. It is asked about unless it is known to be harmless, whatever its language."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.doubts import FEW, Question, quoted
from springqc.measurements.layouts.columns import bare_name, is_unlisted_size
from springqc.measurements.layouts.model import Role
from springqc.measurements.readings import Cells, Flags
from springqc.measurements.scrutiny.draft import Draft, Springs
from springqc.measurements.scrutiny.unread import Unread
from springqc.measurements.values.dates import without_dates
from springqc.measurements.values.numbers import parse_number
from springqc.measurements.vocabulary import TICKS, key, tokens, words
from springqc.measurements.vocabulary.labels import mentions
from springqc.measurements.vocabulary.statements import is_harmless, is_plain_verdict, tells_of_failure

#: A name, a place or an instrument has no more words than this. More are a sentence, wherever it stands.
LONGEST_NAME = 4
#: What fewer than this share of the springs have singles them out.
_MINORITY = 0.25
#: No more different words than this are kept for a column.
_MOST_KEPT = 10
#: A code such as OP or LTM has no more letters than this.
_CODE_LETTERS = 3
#: Whole numbers up to this, with no unit and only a few different ones, may be flags or fault codes.
_LARGEST_CODE, _MOST_CODES = 9, 3


HARMLESS = Message("effect.harmless", "It says nothing against any spring, and the readings alone decide.")
_NOTHING = Message("words.nothing", "nothing")


def said_by_the_sheet(said: Message) -> Message:
    """Give the fault of a spring that the sheet marks."""
    return Message("fault.marked", "the sheet says {said}", said=said)


class Mark(NamedTuple):
    #: None for a comment on a cell.
    header: str | None
    text: str


def _is_harmless_under(header: str, role: Role, text: str) -> bool:
    """
    >>> cases = ("Cracks", "no"), ("Cracks", "yes"), ("Scragged", "yes"), ("Result", "0"), ("Out of tol", "0.000")
    >>> [_is_harmless_under(header, Role.REMARK, text) for header, text in cases]
    [True, False, True, False, True]
    """
    if tells_of_failure(text) or is_plain_verdict(text):
        return False
    if role in (Role.BYSTANDER, Role.LIMIT, Role.UNIT, Role.SUMMARY):
        return len(tokens(text)) <= LONGEST_NAME or key(header) == "retakes" or is_harmless(text)
    name, number = bare_name(header), parse_number(text)
    if not mentions(name, "good") and (tells_of_failure(name) or mentions(name, "bad", "excess")):
        return (
            key(text) in words("no", "none")
            or (number is not None and 0 in number[:2])
            or (key(text) not in TICKS and is_harmless(text))
        )
    if mentions(name, "good", "done") and not mentions(name, "bad") and key(text) in {*words("yes"), *TICKS}:
        return True
    # Under "Pass/Fail", P is the first of the two.
    first, either, _ = name.partition("/")
    return is_harmless(text) or (bool(either) and key(first) in words("good") and key(text) == key(first)[0])


def _are_codes(column: Unread) -> bool:
    """Such as 0, 0, 1, 0 under a header that is not understood."""
    if column.unit or is_unlisted_size(column.header) or len(set(column.codes.tolist())) > _MOST_CODES:
        return False
    texts = column.quoted(column.numeric)
    if len(column.gaps) > len(column.codes):
        return all(text.isdecimal() for text in texts) and all(len(text) < 3 for text in texts)
    small = all(text.isdecimal() and int(text[:9]) <= _LARGEST_CODE for text in texts)
    return small and (len(texts) > 1 or texts[0] in ("0", "1"))


def are_names(column: Unread) -> bool:
    """Whether it gives each spring a serial number of its own."""
    if len(column.gaps) or not 1 < len(column.codes) == len(np.unique(column.codes)):
        return False
    return bool(column.where(lambda text: re.fullmatch(r"[^\W\d]{0,4}[-/ ]?\d[\w/-]*", text)).all())


def _more_than_the_others(column: Unread) -> Flags:
    """Under Operator one spring has "OP1 - pęknięta", where the others have "OP1"."""
    usual = column.texts[int(np.bincount(column.codes).argmax())]
    own = set(tokens(without_dates(usual)))

    def adds_words(text: str) -> bool:
        extra = [word for word in set(tokens(without_dates(text))) - own if len(word) > _CODE_LETTERS]
        return bool(extra) and own <= set(tokens(text)) and not is_harmless(" ".join(extra))

    found = column.where(adds_words)
    return found if key(column.header) != "retakes" and found.mean() <= _MINORITY else found & False


def _suspect(column: Unread) -> Flags:
    role, header = column.series.role, column.header
    suspect = ~column.where(lambda text: _is_harmless_under(header, role, text))
    ditto = column.where(lambda text: key(text) in words("ditto") or text in ('"', "''", "〃", ",,"))
    # A ditto says what the last cell that is none says.
    suspect = suspect[np.maximum.accumulate(np.arange(len(ditto)) * ~ditto)]
    if role is Role.BYSTANDER:
        return suspect | _more_than_the_others(column)
    if role is Role.UNKNOWN and are_names(column):
        return column.where(tells_of_failure)
    if role is Role.UNKNOWN and column.holds_numbers and not _are_codes(column):
        return suspect & ~column.numeric
    if role is Role.UNKNOWN and len(column.gaps) and not mentions(header, "done"):
        suspect |= column.where(lambda text: key(text) in TICKS)
    return suspect


@dataclass
class Remarks:
    """Gathers what the columns say of each spring, so that a status and its remark are one question."""

    draft: Draft

    def __post_init__(self) -> None:
        self.marks: dict[int, list[Mark]] = defaultdict(list)

    def take(self, column: Unread, asked: Flags) -> None:
        # An unused row of a template may show #DIV/0!.
        unused = column.where(lambda text: text.startswith("#")) & ~self.draft.measured()[column.springs]
        suspect = _suspect(column) & ~asked & ~unused
        failure = (
            column.where(lambda text: tells_of_failure(text) or is_plain_verdict(text)) if suspect.any() else suspect
        )
        if suspect.all() and len(suspect) > 1 and not len(column.gaps) and not failure.any():
            self.unknown_column(column)
            return
        merged = self.draft.grid.looks.merged
        for spring, row, code in zip(column.springs[suspect], column.rows[suspect], column.codes[suspect], strict=True):
            rows = self.draft.layout.body.rows
            last = merged.get((int(rows[row]), column.series.column), (0, 0))[0]
            spanned = (
                self.draft.layout.springs_of(np.arange(row + 1, np.searchsorted(rows, last, "right"))) if last else ()
            )
            for each in (spring, *spanned):
                self.marks[int(each)].append(Mark(column.header, column.texts[code]))
        if mentions(bare_name(column.header), "status", "good") and 0 < len(column.gaps) < (~suspect).sum():
            self.gaps_in_status(column)
        if not suspect.any() and column.series.role is Role.UNKNOWN:
            column.series.role = Role.BYSTANDER

    def gaps_in_status(self, column: Unread) -> None:
        """Six springs have an OK, and two have nothing."""
        if not mentions(column.header, "bad", "excess") or mentions(column.header, "good"):
            for spring in column.gaps.tolist():
                self.marks[spring].append(Mark(column.header, ""))

    def comments(self) -> None:
        """A spreadsheet's comment on a cell is a remark on that row's spring."""
        draft, rows = self.draft, self.draft.layout.body.rows
        for (row, _), text in draft.grid.looks.comments.items():
            index = int(np.searchsorted(rows, row))
            if index < len(rows) and rows[index] == row and draft.live[index]:
                spring = int(draft.layout.springs_of(np.array([index]))[0])
                # Excel begins a comment with its author's name.
                if draft.keep[spring] and not is_harmless(re.sub(r"^[^\n:]{1,40}:\s*\n", "", text)):
                    self.marks[spring].append(Mark(None, text))

    def ask(self) -> None:
        """Of a spring that fails by its readings, the sheet may say so."""
        if not self.marks:
            return
        failing, strictly = self.draft.failing(), self.draft.failing(strictest=True)
        alike = defaultdict(list)
        for spring, marks in sorted(self.marks.items()):
            plain = all(is_plain_verdict(mark.text) or not mark.text for mark in marks)
            if self.draft.keep[spring] and not strictly[spring] and not (plain and failing[spring]):
                alike[tuple(dict.fromkeys(marks))].append(spring)
        if len(alike) > FEW:
            every = tuple(dict.fromkeys(mark for marks in alike for mark in marks))
            alike = defaultdict(list, {every: sorted(spring for springs in alike.values() for spring in springs)})
        for said, springs in alike.items():
            self.marked_springs(list(said), springs)

    def marked_springs(self, marks: list[Mark], springs: list[int]) -> None:
        """Result says "NG" and Remarks say "cracked at end coil", or Uwagi says "pęknięta", of springs 3 and 6."""
        draft = self.draft
        said = some([_under(quoted(text) if text else _NOTHING, header) for header, text in marks], 4)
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
        failure = any(tells_of_failure(mark.text) or is_plain_verdict(mark.text) for mark in marks)
        question = Question("remark", draft.lines(springs), text, answers, "" if failure else "harmless", ["harmless"])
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
        if draft.failing(strictest=True)[springs].all():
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
            said=quoted(column.quoted(usual | marked)),
        )
        keepable = ["label"] * ("label" in answers and len(np.unique(column.codes)) <= _MOST_KEPT)
        question = Question("remark", field, text, answers, "", ["harmless", "label"], self._kept_as(column), keepable)
        answer = draft.ask(question, None, ())
        if answer == "others":
            self._follow("nonconforming", others, _under(quoted(column.quoted(~marked)), column.header))
        else:
            self._follow(answer, springs, _under(said, column.header))

    def _kept_as(self, column: Unread) -> str:
        """An answer is kept for a header with its words, so that a new word, which may be a verdict, is asked about."""
        start, own = f"{column.header}: ", set(column.quoted(np.ones(len(column.codes), dtype=bool)))
        earlier = [name for name in self.draft.context.inquiry.answers.kept if name.startswith(start)]
        known = {word for name in earlier for word in name.removeprefix(start).split(", ")}
        return earlier[-1] if own <= known else start + ", ".join(sorted(own))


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
