"""The day of an inspection, as the inspector or the sheet gives it, and the instruments as they were on that day."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from springqc.base.errors import InputError, some
from springqc.base.messages import Action, Message
from springqc.doubts import Inquiry, Question, quoted
from springqc.inspection import tester_error
from springqc.inspection.request import Request
from springqc.measurements.provenance import Instrument, Used, today
from springqc.measurements.readings import Claim, Readings
from springqc.measurements.values.dates import readings_of
from springqc.part import Part

#: Most sheets are recorded within this time. So 12/11 that is recorded on 12 December has its month first.
_FRESH = timedelta(days=7)
#: An earlier day is a slip in the year.
_EARLIEST = date(1990, 1, 1)
_ORDERS = ("day-first", "month-first")
_WHERE = Message("source.day", "the day of inspection")
_THE_DAY = Action("setting.inspected-on", "--inspected-on", "the day of inspection")


class Dated(NamedTuple):
    """What is known of a lot's day."""

    #: None where neither the inspector nor a sheet gives it.
    day: date | None
    used: Used
    #: Whether it is still asked if the instruments were used while they were fit.
    fitness_is_open: bool
    notes: list[Message]
    #: The day that would count without the inspector's word, where nothing else bears that out.
    otherwise: date | None = None


def check_day(day: date | None) -> None:
    """Refuse a day on which nothing can have been inspected."""
    if day and not _is_possible(day):
        raise InputError(
            Message(
                "day.impossible",
                "{option}: no lot was inspected on {day}; give today, or the earlier day on which it was measured",
                option=_THE_DAY,
                day=day,
            )
        )


def _is_possible(day: date) -> bool:
    return _EARLIEST <= day <= today()


def dated(request: Request, readings: Readings, inquiry: Inquiry) -> Dated:
    """Settle the day. The inspector's word counts before the sheet's, unless the two differ."""
    given = request.lot.inspected_on
    check_day(given)
    claims = [claim for claim in readings.claims if claim.kind == "day"]
    claims = [claim for claim in claims if claim.standing == "named"] or claims
    ways = _ways_to_read(claims)
    if given and (request.day_is_written or any(days[0] <= given <= days[-1] for days in ways)):
        return Dated(given, _used_on(given, request, readings), False, [])
    sheets = ways[0][-1] if ways else None
    if given is None or (sheets and _sheet_is_right(claims[0], sheets, given, inquiry)):
        return Dated(sheets, _used_on(sheets, request, readings), False, _note_on_the_order(ways))

    then = _used_on(given, request, readings)
    otherwise = _used_on(sheets, request, readings)
    still_unfit = {item.id for item in _unfit(then, request.part)}
    if not (saved := [item.id for item in _unfit(otherwise, request.part) if item.id not in still_unfit]):
        return Dated(given, then, False, [], sheets or today())
    reply = inquiry.ask(_WHERE, "", _question_on_instruments(saved, given))
    if reply.answer == "that-day" and not reply.open:
        return Dated(given, then, False, [], sheets or today())
    return Dated(sheets, otherwise, reply.open, [])


def _ways_to_read(claims: Sequence[Claim]) -> list[list[date]]:
    """Give a sheet's days in order, once for each way in which they can be read. The likelier way is first."""
    read = [readings_of(text) for text in dict.fromkeys(claim.value for claim in claims)]
    possible = [{order: day for order, day in days.items() if _is_possible(day)} for days in read]
    possible = [days for days in possible if days]
    orders = [order for order in _ORDERS if all(order in days for days in possible)]
    ways = [sorted(days[order] for days in possible) for order in orders]
    ways = ways or [sorted(next(iter(days.values())) for days in possible)]
    return sorted(filter(None, ways), key=lambda days: today() - days[-1] > _FRESH)


def _note_on_the_order(ways: list[list[date]]) -> list[Message]:
    if len({days[-1] for days in ways}) < 2:
        return []
    note = Message(
        "day.either-way",
        "The sheet's date was read as {day}, and not as {other}. If that is wrong, give {option}.",
        day=ways[0][-1],
        other=ways[1][-1],
        option=_THE_DAY,
    )
    return [note]


def _sheet_is_right(claim: Claim, sheets: date, given: date, inquiry: Inquiry) -> bool:
    """The sheet is dated 24 March, and the inspector gives 2 November. It may be an earlier lot's sheet."""
    answers = {
        "sheet": Message("effect.sheets-day", "The lot was inspected on {day}, as the sheet says.", day=sheets),
        "given": Message("effect.given-day", "The sheet's date is wrong. The lot was inspected on {day}.", day=given),
    }
    text = Message(
        "question.day",
        "The sheet is dated {sheets}, but the day of inspection is given as {given}: which is right?",
        sheets=sheets,
        given=given,
    )
    question = Question("day", claim.cells, text, answers, unchanged=["sheet"], place=(str(sheets), str(given)))
    return inquiry.ask(claim.grid.at(claim.cells), claim.grid.digest, question).answer == "sheet"


def _question_on_instruments(ids: list[str], given: date) -> Question:
    """G-7 was due in May, and only the inspector's word says that the lot was measured in April."""
    answers = {
        "that-day": Message(
            "effect.measured-that-day", "It was measured on {day}, and the certificate says who stated that.", day=given
        ),
        "later": Message("effect.measured-later", "It was measured later, when the calibration was no longer valid."),
    }
    text = Message(
        "question.day-saves-calibration",
        "The calibration of {ids} was valid on {day} but not later, and no sheet gives that day: "
        "when was the lot measured?",
        ids=some([quoted(name) for name in ids]),
        day=given,
    )
    return Question("instrument", "", text, answers, place=(str(given), *ids))


def _unfit(used: Used, part: Part) -> list[Instrument]:
    return [item for item in used.instruments if item.overdue or item.unfit or tester_error.too_much(item, part)]


def _used_on(day: date | None, request: Request, readings: Readings) -> Used:
    """Give the lot's instruments as the register knew them on a day. A rig or a sheet may have dated its own."""
    if day is None:
        return request.registered([*readings.instruments, *request.instruments], readings.mentioned)
    at_a_rig = request.entered.instruments if request.entered else ()

    def moved(item: Instrument) -> Instrument:
        return item.model_copy(update={"used_on": day})

    own = [moved(x) if x.used_on == today() and x not in at_a_rig else x for x in readings.instruments]
    mentioned = [mention._replace(used_on=day) for mention in readings.mentioned]
    return request.registered([*own, *map(moved, request.instruments)], mentioned)
