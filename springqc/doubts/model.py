"""A question as a rule puts it, and the doubt that it becomes in a result."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar

from pydantic import Field

from springqc.base.errors import some
from springqc.base.results import Sentence, WithMessages

#: Enough of a cell to know it again.
_QUOTED_LETTERS = 60
#: The kinds of doubt that can only count against a lot, and are not asked once it is rejected: a note in a margin,
#: and a spring that plainly broke.
NOTE, BROKEN = ONLY_AGAINST = ("note", "broken")


class Doubt(WithMessages):
    """Something that could bear on the verdict and was not understood. It is open while `answer` is None."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("where", "question", "effects")

    #: The same for the same file, part and place.
    id: str
    kind: str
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
    keepable: list[str] = Field(default_factory=list)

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
    #: Stands for `text` in the id, where the text names the lot, on which no id may depend.
    place: str = ""


def quoted(texts: str | Iterable[str], most: int = 5) -> str:
    r"""Users' text, on one line and short.

    >>> print(quoted(["a\nb", "c", "c"]))
    "a b", "c"
    """
    lines = (" ".join(text.split()) for text in dict.fromkeys([texts] if isinstance(texts, str) else texts))
    return some([f'"{line[:_QUOTED_LETTERS]}{"…" * (len(line) > _QUOTED_LETTERS)}"' for line in lines], most)
