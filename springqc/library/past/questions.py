"""The questions of a register. What many lots ask alike is asked once, and its answer holds for all of them."""

import hashlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from springqc.base.errors import InputError, count, some
from springqc.base.messages import Message, Place
from springqc.doubts import FEW, Answers, Doubt, Inquiry, Question
from springqc.doubts.answers import ANSWER_OPTION
from springqc.inspection.case import Case
from springqc.inspection.result import Inspection

#: No more questions are put at once. Any further ones stay with their lots.
_MOST_ASKED = 10
_ID_LETTERS = 10

Judging = Callable[[Answers], tuple[Case, Inspection]]


def common_id(doubt: Doubt) -> str:
    """Give the id under which lots share a question: its very words, or the column that its answer is about."""
    about = doubt.header if doubt.header and not doubt.teaches else str(doubt.question)
    facts = (doubt.kind, doubt.question.code, about, sorted(doubt.answers))
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:_ID_LETTERS]


@dataclass
class Questions:
    answers: Answers
    #: Has the questions on the register itself.
    inquiry: Inquiry = field(init=False)
    _fitting: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.inquiry = Inquiry("register", self.answers)

    def answered(self, judging: Judging) -> tuple[Case, Inspection]:
        """Judge a lot with each answer that fits one of its questions. An answer may raise a further question."""
        own: dict[str, str] = {}
        while True:
            case, result = judging(Answers(own, self.answers.by))
            further = {}
            for doubt in result.open_doubts:
                names = [name for name in (doubt.id, common_id(doubt)) if name in self.answers.given]
                self._fitting.update(names)
                if names and doubt.id not in own:
                    further[doubt.id] = self.answers.given[names[0]]
            if not further:
                return case, result
            own = own | further

    def waited_for(self, of_lots: Sequence[Sequence[Doubt]], total: int, where: Place) -> list[Doubt]:
        """List the questions that stop the import, from the open ones of each lot that they leave undecided.

        A closed lot cannot be answered later. So lots go on record unasked only if they are few among the `total`.
        """
        examples = {common_id(doubt): doubt for doubts in reversed(of_lots) for doubt in doubts}
        lots = Counter(name for doubts in of_lots for name in dict.fromkeys(map(common_id, doubts)))
        shared = {name: number for name, number in lots.most_common(_MOST_ASKED) if number > 1}
        asked = [_for_all(examples[name], name, number) for name, number in shared.items()]
        rest = [doubts for doubts in of_lots if any(common_id(doubt) not in shared for doubt in doubts)]
        if len(rest) > min(FEW, total / 2) and not self.inquiry.ask(where, "", _on_the_rest(len(of_lots))).open:
            asked = []
        return [*asked, *(doubt for doubt in self.inquiry.listed() if doubt.open)]

    def check_used(self) -> None:
        """Refuse an answer that fits no question."""
        if unused := [name for name in self.answers.given if name not in (*self._fitting, *self.inquiry.doubts)]:
            fault = Message(
                "past.answer-fits-nothing",
                "{option} {ids}: fits no question on this register; look at its preview again",
                option=ANSWER_OPTION,
                ids=some(unused),
            )
            raise InputError(fault)


def _for_all(doubt: Doubt, name: str, lots: int) -> Doubt:
    question = Message(
        "past.of-many-lots", "{question} The answer holds for {lots} lots.", question=doubt.question, lots=lots
    )
    return doubt.model_copy(update={"id": name, "question": question, "cases": []})


def on_a_verdict(word: str) -> Question:
    """Make the question on a word in the register's column of verdicts. Its answer holds for every lot with it."""
    text = Message(
        "past.unknown-verdict",
        'The register gives "{word}" as the verdict of lots whose readings pass: does that mean accepted?',
        word=word,
    )
    answers = {
        "not-accepted": Message("past.word-fails", "Each lot with this verdict is stored as incomplete."),
        "accepted": Message("past.word-accepts", "Each lot with this verdict is judged by its readings."),
    }
    return Question("register", "", text, answers, place=("verdict", word))


def _on_the_rest(lots: int) -> Question:
    text = Message(
        "past.go-on-in-doubt",
        "Questions are open on {lots}, and none can be answered once its lot is closed: is the import to go on "
        "without the answers?",
        lots=count(lots, "lot"),
    )
    effect = Message("past.store-in-doubt", "Each of these lots is stored as incomplete, with its questions.")
    return Question("register", "", text, {"incomplete": effect}, place="lots in doubt")
