"""The answers to questions in words, for the page and the report. A command takes them by their short names."""

import re

#: Any other answer is a unit, a number, or a name from the user's own files, and is shown as it is.
_LABELS = {
    "agreed": "Agreed",
    "all": "All of them",
    "all-count": "All springs count",
    "all-nonconforming": "All are nonconforming",
    "another-instrument": "Another instrument",
    "another-lot": "Another lot",
    "another-supplier": "Another supplier",
    "as-drawn": "As drawn",
    "as-given": "Right as given",
    "as-shown": "Right as shown",
    "as-written": "Right as written",
    "by-column": "Match by column",
    "by-id": "Match by id",
    "changed": "Changed",
    "checked": "It was checked",
    "confirmed": "Confirmed",
    "copied": "They were copied",
    "corrected": "They were corrected",
    "count": "Count the failures",
    "decimal-point": "The decimal point slipped",
    "description": "A description",
    "deviation": "They are deviations",
    "different": "They are different",
    "drawing": "The drawing",
    "elsewhere": "Measured elsewhere",
    "fixed": "A fixed start",
    "free-length": "The sheet's free length",
    "given": "As given",
    "harmless": "Harmless",
    "label": "A label",
    "last": "The last one",
    "later": "Later",
    "leave-out": "Leave out",
    "measured": "They were measured",
    "measured-anew": "Measured anew",
    "name": "A name",
    "no-is-good": "No is good",
    "no-spring": "No spring",
    "nonconforming": "Nonconforming",
    "not-used": "It was not used",
    "on-contact": "On contact",
    "one-spring": "One spring",
    "others": "The others",
    "others-kept": "The others are kept",
    "otherwise": "It is otherwise",
    "part": "The part file",
    "picked": "They were picked",
    "progressive": "It is progressive",
    "rate-only": "The rate only",
    "read": "Read it",
    "readings": "They are readings",
    "recorded": "As recorded",
    "remeasure": "Measure again",
    "retest": "A retest",
    "rounded": "They were rounded",
    "same": "The same",
    "same-lot": "The same lot",
    "same-supplier": "The same supplier",
    "sheet": "The sheet",
    "slip": "A slip",
    "spring": "A spring",
    "springs": "Several springs",
    "stands": "It stands",
    "start-length": "The curve's start length",
    "swapped": "They are swapped",
    "tare": "Take off the tare",
    "that-day": "On that day",
    "this-lot": "This lot",
    "unmeasured": "Not measured",
    "unread": "Unread readings",
    "unrelated": "Unrelated",
    "use-s": "Use the sample's spread",
    "wrong": "Wrong",
    "yes-is-good": "Yes is good",
}


def answer_label(answer: str) -> str:
    """Give an answer as a button says it.

    >>> answer_label("leave-out"), answer_label("sheet-2"), answer_label("kN"), answer_label("mm")
    ('Leave out', 'Sheet 2', 'kN', 'mm')
    """
    if sheet := re.fullmatch(r"sheet-(\d+)", answer):
        return f"Sheet {sheet[1]}"
    return _LABELS.get(answer, answer)
