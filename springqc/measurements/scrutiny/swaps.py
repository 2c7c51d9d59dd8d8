"""Two columns that each fit only the other's limits."""

from itertools import combinations

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import Question
from springqc.measurements.layouts.model import Series
from springqc.measurements.scrutiny.draft import Draft

#: Where this share of the springs fits only crosswise, the fault is the columns' and not that of single springs.
_MOST = 0.8
_SWAPPED = "swapped"
_AS_WRITTEN = "as-written"


def swapped_columns(draft: Draft) -> None:
    """F1 is 300 and F2 is 200 throughout, where a part with limits alone has 200 ±20 and 300 ±30."""
    limits = draft.context.limits
    if limits is None or limits.nominal:
        return
    by_name = {draft.target(series).name: series for series in draft.layout.read}
    numeric = [x for name, x in by_name.items() if draft.target(x).words is None and name not in draft.bounded]
    for first, second in combinations(numeric, 2):
        if _fit_only_crosswise(draft, first, second):
            _ask(draft, first, second)


def _fit_only_crosswise(draft: Draft, first: Series, second: Series) -> bool:
    one = draft.target(first)
    other = draft.target(second)
    if one.unit != other.unit:
        return False
    own = draft.values[one.name]
    others = draft.values[other.name]
    both = draft.keep & ~np.isnan(own) & ~np.isnan(others)
    crosswise = one.fails(own) & other.fails(others) & ~one.fails(others) & ~other.fails(own)
    return bool(both.any() and crosswise[both].mean() >= _MOST)


def _ask(draft: Draft, first: Series, second: Series) -> None:
    one = draft.target(first).name
    other = draft.target(second).name
    field = draft.field_of(first)
    text = Message(
        "question.swapped",
        "The {field} fits the limits of {other}, and the {other_field} fits those of {name}: were they swapped?",
        field=field,
        other=other,
        other_field=draft.field_of(second),
        name=one,
    )
    answers = {
        _SWAPPED: Message(
            "effect.swapped",
            "They were. Those of {name} are judged as {other}, and the reverse.",
            name=one,
            other=other,
        ),
        _AS_WRITTEN: Message("effect.not-swapped", "They were not, and each is judged as the sheet has it."),
    }
    question = Question("scale", field, text, answers, unchanged=[_AS_WRITTEN], place=(_SWAPPED, one, other))
    if draft.ask(question, None, [one, other]) == _SWAPPED:
        own = draft.values[one]
        draft.values[one] = draft.values[other]
        draft.values[other] = own
