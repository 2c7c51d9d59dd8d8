"""What a sheet says of the day on which its springs were measured. A due date or a form's date of issue is not that."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from springqc.measurements.forms.labels import known_kind
from springqc.measurements.forms.model import Form
from springqc.measurements.forms.statements import Statement
from springqc.measurements.readings import Claim, Cover
from springqc.measurements.scrutiny.unread import Unread
from springqc.measurements.values.dates import readings_of
from springqc.measurements.vocabulary import key, phrases, tokens, words
from springqc.measurements.vocabulary.labels import mentions

#: A column of times has a text for each spring. So many from each end show on which days they lie.
_LOOKED_AT = 200
#: A form's number, its revision and its date stand within so many rows of each other.
_ROWS_OF_A_BLOCK = 2


def standing_of(label: str) -> Literal["named", "perhaps"] | None:
    """Say whether a label names the day of inspection, or a day that may be it.

    >>> [standing_of(x) for x in ("Date of inspection", "Tested on", "Prüfdatum", "Date", "Fecha", "Due date")]
    ['named', 'named', 'named', 'perhaps', 'perhaps', None]
    """
    said = set(tokens(label)) - words("day_filler")
    if key(label) in words("day_of_inspection"):
        return "named"
    if said <= words("day", "inspecting", "when") and said & words("inspecting") and said & words("day", "when"):
        return "named"
    is_bare = bool(said) and said <= words("day")
    return "perhaps" if is_bare or key(label) in map(key, phrases("date", "proposed")) else None


def claims_in_fields(statements: Sequence[Statement], form: Form) -> list[Claim]:
    claims = []
    for place, statement in enumerate(statements):
        if not readings_of(statement.value) or not (standing := standing_of(statement.label)):
            continue
        field = form.field(statement.label)
        if field and field.holds == "fixed":
            continue
        if standing == "named" or not _dates_something_else(statement, statements[:place]):
            grid = statement.line.grid
            claims.append(Claim(grid, grid.lines([statement.line.row]), "day", statement.value, standing))
    return claims


def _dates_something_else(date: Statement, before: Sequence[Statement]) -> bool:
    """Say whether a bare "Date" belongs to the form's number, the order or the approval that stands before it."""
    beside = [x.label or x.value for x in before if x.line is date.line]
    if beside and mentions(beside[-1], "dated_paper", "dated_form"):
        return True
    if beside and known_kind(beside[-1]) == "revision":
        return not any(known_kind(label) == "part" for label in beside)
    above = [
        x.label
        for x in before
        if x.line.grid is date.line.grid
        and 0 < date.line.row - x.line.row <= _ROWS_OF_A_BLOCK
        and x.columns[:1] == date.columns[:1]
        and known_kind(x.label) != "revision"
    ]
    return bool(above) and mentions(above[-1], "dated_form")


def claims_in_column(column: Unread) -> list[Claim]:
    if not (standing := standing_of(column.header)):
        return []
    codes = np.unique(column.codes).tolist()
    texts = [column.texts[code] for code in (*codes[:_LOOKED_AT], *codes[-_LOOKED_AT:])]
    by_day = {tuple(days.items()): text for text in texts if (days := readings_of(text))}
    cover = Cover(column.springs[:0])
    return [Claim(column.draft.grid, column.field, "day", text, standing, cover) for text in by_day.values()]
