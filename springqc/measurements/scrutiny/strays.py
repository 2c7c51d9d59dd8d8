"""Numbers outside the table that could be a spring's readings: above the header, under a label, on another sheet."""

from collections.abc import Sequence

import numpy as np

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.doubts import NOTE, Question, quoted
from springqc.measurements.context import Context
from springqc.measurements.layouts.model import Line, Role, span_of
from springqc.measurements.readings import Readings
from springqc.measurements.targets import Target
from springqc.measurements.values.numbers import is_number, parse_number
from springqc.measurements.vocabulary.labels import figure_named

#: A number within this factor of a characteristic's own size could be a reading of it.
_ALIKE = 1.4
#: The rows that state limits or extremes have rules of their own.
_OTHER_RULES = ("control", "min", "max", "mean", "lower", "upper", "nominal", "specification", "test_point")


def _failing(line: Line, targets: list[Target]) -> list[str]:
    """The characteristics that a row would fail, if it has a number of the size of each of them and little else."""
    texts = [text for text in line.cells if text and not is_number(text)]
    numbers = [number for text in line.cells if (number := parse_number(text)) and not number.unit]
    # With one characteristic, only a row that begins like a spring's is told from a line of a letterhead.
    has_its_own_rule = line.kind in _OTHER_RULES or any(figure_named(text) in _OTHER_RULES for text in texts)
    if len(texts) > 2 or has_its_own_rule or len(numbers) < 2:
        return []
    failing, found = [], 0
    for target in targets:
        size = (target.typical or 1) / target.bare.size
        near = [
            (abs(x / size - 1), i, x) for i, n in enumerate(numbers) for x in n[:2] if 1 / _ALIKE < x / size < _ALIKE
        ]
        if near:
            _, place, value = min(near)
            failing += [target.name] * bool(target.fails(np.array([value * target.bare.size]))[0])
            found += 1
            del numbers[place]
    return failing if found >= min(2, len(targets)) and (found > 1 or not texts) else []


def rows_like_readings(readings: Readings, lines: Sequence[Line], context: Context) -> None:
    """A second page has "6, 60.1, 44" and no header, or a last row "Ref, 60.1, 44". Only failing numbers matter."""
    targets = [x for x in context.targets.values() if x.limit and x.words is None and x.typical and not x.one_sided]
    aside = (line for line in lines if line.role not in (Role.HEADER, Role.UNIT, Role.REMARK) and targets)
    if not (found := [(line, names) for line in aside if (names := _failing(line, targets))]):
        return
    for line, _ in found:
        context.sighting.note_asked(line)
    grid, names = found[0][0].grid, list(dict.fromkeys(name for _, own in found for name in own))
    cells, said = span_of([line for line, _ in found]), quoted((", ".join(filter(None, x.cells)) for x, _ in found), 3)
    answers = {
        "unrelated": Message(
            "effect.unrelated-numbers", "They are no readings of this lot's springs, and are left out."
        ),
        "unread": Message(
            "effect.stray-readings",
            "They are readings. {names} counts as not measured until they stand under the sheet's header.",
            names=some(names),
        ),
    }
    text = Message(
        "question.strays",
        "The numbers in {cells} ({said}) are not read, but would fail as {names}: are they this lot's readings?",
        cells=cells,
        said=said,
        names=some(names),
    )
    if context.ask(grid, Question(NOTE, cells, text, answers, unchanged=["unrelated"])).answer == "unread":
        readings.values = {name: np.full(len(x), np.nan) if name in names else x for name, x in readings.values.items()}
