"""The question about rows of a sheet that repeat others of it."""

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.doubts import FEW, Inquiry, Question
from springqc.inspection.overlap import Repeat, Table, repeat_within
from springqc.measurements.readings import Cover, Readings
from springqc.tolerances import Limits

_WHERE = Message("source.readings", "the readings")


def copied_rows(readings: Readings, limits: Limits, inquiry: Inquiry) -> Readings:
    """Five springs were measured, and the fifth row was dragged down to 32. Or 16 rows were pasted below themselves."""
    # A sheet may have several such stretches, so each is taken out before the next is looked for.
    rest = readings
    for _ in range(FEW):
        table = Table(rest, limits)
        if (repeat := repeat_within(table)) is None:
            break
        start, stop, lag = repeat.rows
        cover = Cover(table.ids[start:stop], repeat.names)
        repeated = ascii([table.columns[name].listed[start - lag : stop] for name in repeat.names])
        reply = inquiry.ask(_WHERE, repeated, _question(table.ids, repeat))
        if reply.open:
            readings = readings.doubting(cover)
        elif reply.answer == "copied":
            readings = readings.blanked([cover])
        rest = rest.blanked([cover])
    return readings


def _question(ids: list[str], repeat: Repeat) -> Question:
    start, stop, lag = repeat.rows
    answers = {
        "measured": Message(
            "effect.each-measured", "Each spring was measured. The readings stand, and the certificate says so."
        ),
        "copied": Message("effect.rows-copied", "They are copies, and count as not measured."),
    }
    if lag == 1:
        original = Message("words.spring", "spring {id}", id=ids[start - 1])
    else:
        last = ids[min(start, stop - lag) - 1]
        original = Message("words.springs-from-to", "springs {first} to {last}", first=ids[start - lag], last=last)
    text = Message(
        "question.rows-repeated",
        "Springs {first} to {last} repeat the {names} of {original}, more exactly than chance explains: "
        "was each of them measured?",
        first=ids[start],
        last=ids[stop - 1],
        names=some(repeat.names),
        original=original,
    )
    return Question("copy", "", text, answers)
