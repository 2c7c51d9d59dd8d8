"""What is not understood becomes a question. Any stage may ask one, and goes on by its answer."""

from springqc.doubts.answers import Answers, answer_pairs
from springqc.doubts.ids import as_released
from springqc.doubts.inquiry import FEW, Asking, Inquiry, Reply, among, batches
from springqc.doubts.model import (
    AGAIN,
    BEYOND,
    BROKEN,
    CONTRADICTION,
    DRAWING,
    FORM,
    NOTE,
    ONLY_AGAINST,
    WORDS,
    Doubt,
    Question,
    either,
    quoted,
    quoted_all,
)

__all__ = [
    "AGAIN",
    "BEYOND",
    "BROKEN",
    "CONTRADICTION",
    "DRAWING",
    "FEW",
    "FORM",
    "NOTE",
    "ONLY_AGAINST",
    "WORDS",
    "Answers",
    "Asking",
    "Doubt",
    "Inquiry",
    "Question",
    "Reply",
    "among",
    "answer_pairs",
    "as_released",
    "batches",
    "either",
    "quoted",
    "quoted_all",
]
