"""The days of a register. The order of day and month is one for the whole column, and is never guessed."""

import re
from collections.abc import Collection
from datetime import date

from springqc.base.messages import Message, Place
from springqc.doubts import Inquiry, Question
from springqc.measurements.values.dates import readings_of, without_dates

_ORDERS = ("day-first", "month-first", "year-first")
#: This may be an ISO date whose year was cut short.
_THREE_PAIRS = re.compile(r"\d\d-\d\d-\d\d(?!\d)")


def ways_to_read(text: str) -> dict[str, date]:
    """Give the day that a cell names, by each order in which it names one.

    >>> sorted(ways_to_read("25-01-15")), ways_to_read("1.2.2025 or 3.2.2025")
    (['day-first', 'year-first'], {})
    """
    if without_dates(text, "").strip() or (" " in text.strip() and without_dates(text, "|").count("|") > 1):
        return {}
    days = readings_of(text)
    if _THREE_PAIRS.match(text):
        as_iso = readings_of(f"20{text}")
        return days | {"year-first": as_iso["day-first"]} if as_iso else days
    if days and not re.match(r"\d\d?[-/]\d", text):
        # It names its month, or begins with its year, or has points. So it is the same day in every order.
        return dict.fromkeys(_ORDERS, days["day-first"])
    return days


def settled(texts: Collection[str], where: Place, inquiry: Inquiry) -> dict[str, date]:
    """Give the day of each text that has one in the column's order. Where several orders fit, that is asked."""
    ways = {text: ways_to_read(text) for text in texts}
    fitting = {order: {text: days[order] for text, days in ways.items() if order in days} for order in _ORDERS}
    most = max(map(len, fitting.values()))
    best = {order: days for order, days in fitting.items() if len(days) == most}
    example = next((text for text in ways if len({days.get(text) for days in best.values()} - {None}) > 1), None)
    if example is None:
        return next(iter(best.values()))
    answers = {
        order: Message("register.is-that-day", "{text} is {day}.", text=example, day=days[example])
        for order, days in best.items()
        if example in days
    }
    text = Message(
        "register.which-order",
        "The register's dates, such as {text}, can be read in more than one way: in which order are they written?",
        text=example,
    )
    return best[inquiry.ask(where, "", Question("day", "", text, answers, place=(example,))).answer]
