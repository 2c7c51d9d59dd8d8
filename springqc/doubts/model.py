"""A question as a rule puts it, and the doubt that it becomes in a result."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from pydantic import Field

from springqc.base.errors import some
from springqc.base.messages import Argument, Message
from springqc.base.results import Sentence, WithMessages, empty_list

#: The first releases quoted so many letters of a text, and so many texts. Their ids rest on that.
RELEASED_LETTERS, RELEASED_TEXTS = 60, 5
#: The kind of the question on how a sheet is read, where that is only proposed.
FORM = "form"
#: The kinds of doubt that can only count against a lot, and are not asked once it is rejected: a note in a margin,
#: a spring that plainly broke, one that may have been counted already, springs beyond the sample, and a statement
#: that contradicts what was given for the lot.
NOTE, BROKEN, AGAIN, BEYOND, CONTRADICTION = ONLY_AGAINST = ("note", "broken", "again", "beyond", "contradiction")
#: The kind of the questions about a part file. Their answers are kept with its revision.
DRAWING = "drawing"
#: The kind of the question whether yes or no is good under an attribute. Its answer is kept with the part.
WORDS = "words"


class Doubt(WithMessages):
    """Something that could bear on the verdict and was not understood. It is open while `answer` is None."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("where", "question", "effects")

    #: The same for the same file, part and place, whatever the wording and whatever other files there are.
    id: str
    kind: str
    #: Its `place` has the file, the sheet, the rows and the columns. Records of the first releases have none.
    where: Sentence
    question: Sentence
    answers: list[str]
    #: What follows from each answer.
    effects: dict[str, Sentence]
    #: The answer that the statistics follow while the doubt is open.
    likely: str
    answer: str | None = None
    by: str | None = None
    #: Whether the answer changed a reading or settled the sample. The certificate prints those that did.
    changed: bool = False
    #: The column for which the answers in `keepable` can be kept, so that later lots are not asked.
    header: str | None = None
    keepable: list[str] = Field(default_factory=empty_list)
    #: The ids of the cases that it gathers, such as one for each spring's file. Its answer holds for just these.
    cases: list[str] = Field(default_factory=empty_list, repr=False, exclude_if=lambda cases: not cases)
    #: Whether it is about a known statement of failure. The certificate quotes it, whatever the answer is.
    against: bool = Field(default=False, exclude_if=lambda against: not against)
    #: Whether it is a file's one question, which a confirmed form does away with.
    teaches: bool = Field(default=False, exclude_if=lambda teaches: not teaches)

    def __eq__(self, other: object) -> bool:
        # The first releases kept no cases, and their doubts are the same doubts still.
        return isinstance(other, Doubt) and vars(self) | {"cases": []} == vars(other) | {"cases": []}

    @property
    def open(self) -> bool:
        return self.answer is None


@dataclass(frozen=True)
class Question:
    kind: str
    #: The cells, such as "row 4". The file's name is put before it.
    cells: str
    text: str
    #: Each answer with what follows from it. The first is the likelier, unless `likely` names another.
    answers: Mapping[str, str]
    likely: str = ""
    #: The answers that leave the readings and the sample as the file has them.
    unchanged: Collection[str] = ()
    header: str | None = None
    keepable: Collection[str] = ()
    #: Stands for `cells` and `text` in the id, where the text says more than the id may depend on, such as the lot.
    place: Argument = ""
    #: For a question about how files are made, such as a column's unit: all that a further file must have in common
    #: with this one for the same answer to hold. Never given for a question about particular readings or springs.
    shared: tuple[object, ...] = ()
    #: The answer and who gave it, for a question that was put to them as they typed or measured the reading.
    answered: tuple[str, str] | None = None
    #: As a `Doubt` has them.
    against: bool = False
    teaches: bool = False


def quoted(texts: str | Iterable[str], most: int = RELEASED_TEXTS) -> Message:
    r"""Quote users' text on one line. No text is cut short, but beyond the first few they are only counted.

    >>> print(quoted(["a\nb", "c", "c"]))
    "a b", "c"
    """
    return some(_quotes([texts] if isinstance(texts, str) else texts), most)


def quoted_all(texts: Iterable[str]) -> Message:
    """Quote every one of these texts, since the last may be the one that matters."""
    return Message("quotes", "{items}", items=tuple(_quotes(texts)))


def _quotes(texts: Iterable[str]) -> list[str]:
    lines = (" ".join(text.split()) for text in dict.fromkeys(texts))
    return [f'"{x}"' if len(x) <= RELEASED_LETTERS else Message("quote", '"{text}"', text=x) for x in lines]


def either(words: Sequence[str]) -> str:
    """Join alternatives.

    >>> either(["N", "kN", "kgf"])
    'N or kN or kgf'
    """
    joined = words[0]
    for word in words[1:]:
        joined = Message("words.or", "{one} or {other}", one=joined, other=word)
    return joined
