"""The answers that were given to an inspection's questions, now or earlier."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from springqc.base.errors import InputError
from springqc.base.messages import Action, Message
from springqc.doubts.model import Doubt

_LONGEST_NAME = 200
#: What a fault in an answer is about.
ANSWER_OPTION = Action("setting.answer", "--answer", "the answer")


def answer_pairs(pairs: Iterable[str]) -> dict[str, str]:
    """Read answers that are written as ID=ANSWER.

    >>> answer_pairs(["3fa9c1=kN"])
    {'3fa9c1': 'kN'}
    """
    answers: dict[str, str] = {}
    for pair in pairs:
        name, _, answer = (text.strip() for text in pair.partition("="))
        if not name or not answer or answers.setdefault(name, answer) != answer:
            raise InputError(
                Message(
                    "answer.unusable",
                    '{option}: "{pair}" cannot be used; give each question one answer, as ID=ANSWER',
                    option=ANSWER_OPTION,
                    pair=pair,
                )
            )
    return answers


@dataclass(frozen=True)
class Answers:
    #: By the doubt's id.
    given: Mapping[str, str] = field(default_factory=dict)
    by: str | None = None
    #: By the doubt's id, who gave an answer, where it was someone else.
    others: Mapping[str, str] = field(default_factory=dict)
    #: Answered when the lot was recorded before. They hold until they are answered anew.
    earlier: Sequence[Doubt] = ()
    #: By a column's header: its role or unit, as it was kept for the part.
    kept: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        name = (self.by or "").strip()
        if self.given and not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
            raise InputError(
                Message(
                    "answer.no-name",
                    "an answer is printed with the name of the person who gave it; {remedy}",
                    remedy=Action("action.name-who-answers", "give that name, with --by NAME", "give your name"),
                )
            )

    def keeping(self, kept: Mapping[str, str]) -> "Answers":
        return replace(self, kept={**self.kept, **kept})
