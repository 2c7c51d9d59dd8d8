"""Yes and no under an attribute. Which of them is good depends on the header, so somebody must say it once."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import WORDS, Question, quoted
from springqc.measurements.formats.grid import Grid, coded
from springqc.measurements.layouts.model import Series
from springqc.measurements.readings import NOT_OK, OK, Cells
from springqc.measurements.values.attributes import attribute_value, vocabulary

YES_IS_GOOD = "yes-is-good"
NO_IS_GOOD = "no-is-good"


def _says_yes(text: str) -> bool | None:
    """Say whether a text is a word for yes or for no. It is None for any other."""
    state = attribute_value(text, _yes_and_no())
    return state == OK if state in (OK, NOT_OK) else None


def is_yes_or_no(text: str) -> bool:
    return _says_yes(text) is not None


@cache
def _yes_and_no() -> dict[str, float]:
    usual = vocabulary()
    return {word: state for word, state in vocabulary(conforming=["yes"]).items() if word not in usual}


def question_on_yes_and_no(series: Series, cells: Cells, words: dict[str, float], grid: Grid) -> Question | None:
    """Ask which is good, if a column has yes or no, and the part does not say."""
    codes, texts = coded(cells)
    unsaid = [text for text in texts if attribute_value(text, words) is None]
    yes = [text for text in unsaid if _says_yes(text) is True]
    no = [text for text in unsaid if _says_yes(text) is False]
    if not yes and not no:
        return None

    def springs_with(some: Sequence[str]) -> int:
        return int(np.isin(codes, [texts.index(text) for text in some]).sum())

    # "None" is good only under the name of a fault, such as cracks.
    names_a_fault = attribute_value("none", words) == OK
    # Beside OK, "No" may stand for not OK, whatever it meant on the sheets that had only yes and no.
    is_mixed = any(attribute_value(text, words) in (OK, NOT_OK) for text in texts)
    return Question(
        WORDS,
        grid.field(quoted(series.header), series.column),
        Message(
            "question.yes-or-no",
            "{header} has {words}. Does yes or no mean that the spring is good?",
            header=quoted(series.header),
            words=quoted([*yes, *no]),
        ),
        {
            NO_IS_GOOD: Message(
                "effect.no-is-good", "No is good, and yes is a fault. Springs that fail: {n}.", n=springs_with(yes)
            ),
            YES_IS_GOOD: Message(
                "effect.yes-is-good", "Yes is good, and no is a fault. Springs that fail: {n}.", n=springs_with(no)
            ),
        },
        likely=NO_IS_GOOD if names_a_fault or springs_with(no) > springs_with(yes) else YES_IS_GOOD,
        header=series.header,
        keepable=() if is_mixed else (NO_IS_GOOD, YES_IS_GOOD),
        place=f"yes or no under {series.header}",
        shared=() if is_mixed else ("yes or no", series.header),
    )


def with_yes_and_no_as_answered(cells: Cells, words: dict[str, float], answer: str) -> Cells:
    """Give an attribute's cells with OK or NOK for each yes and no that the part does not explain."""

    def as_answered(text: str) -> str:
        says_yes = _says_yes(text)
        if says_yes is None or attribute_value(text, words) is not None:
            return text
        return "OK" if says_yes == (answer == YES_IS_GOOD) else "NOK"

    codes, texts = coded(cells)
    return np.array(list(map(as_answered, texts)), dtype=object)[codes]
