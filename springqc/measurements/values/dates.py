"""Dates as they are typed. Where day and month could be either way round, both are given."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date

_MONTHS = ("jan", "feb", "mar|mär|maer|mrz", "apr", "may|mai", "jun", "jul", "aug", "sep", "oct|okt", "nov", "dec|dez")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_DATE = (
    r"(?<![\d.])(?:(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)"
    r"|(?P<a>\d\d?)(?P<sign>[-/.])(?P<b>\d\d?)(?P=sign)(?P<year>\d{4}|\d\d)"
    rf"|(?P<day>\d\d?)[-/. ]+(?P<name>{_MONTH})[-/., ]+(?P<named_year>\d{{4}}|\d\d))(?!\d)"
)
_CLOCK = r"[/t ]*(?<![\d:])\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m|z|[+-]\d\d:?\d\d)?"


def without_dates(text: str, blank: str = " ") -> str:
    """
    >>> without_dates("on 21.11.2026 08:15").strip()
    'on'
    """
    return re.sub(f"(?i){_DATE}(?:{_CLOCK})?|{_CLOCK}", blank, text)


def first_date(text: str) -> date | None:
    """Where the day and the month could be either way round, the earlier date. A month alone means its last day.

    >>> str(first_date("due 4/3/2026, made 2020-01-01")), str(first_date("02/2028"))
    ('2026-03-04', '2028-02-29')
    """
    if found := re.search(f"(?i){_DATE}", text):
        return min(readings_of(found[0]).values(), default=None)
    if found := re.search(r"(?<![\d./-])(0?[1-9]|1[0-2])[./-](20\d\d)(?!\d)", text):
        year, month = int(found[2]), int(found[1])
        return date(year, month, monthrange(year, month)[1])
    return None


def readings_of(text: str) -> dict[str, date]:
    """By "day-first" and "month-first", what the text would be. No country writes the month first with points.

    >>> [sorted(map(str, set(readings_of(x).values()))) for x in ("03.04.2026", "31/03/36", "3 Apr 2026", "3/4/2026")]
    [['2026-04-03'], ['2036-03-31'], ['2026-04-03'], ['2026-03-04', '2026-04-03']]
    """
    if not (found := re.match(f"(?i){_DATE}", text)):
        return {}
    if found["y"]:
        orders = dict.fromkeys(("day-first", "month-first"), (found["y"], found["m"], found["d"]))
    elif found["name"]:
        month = next(i for i, names in enumerate(_MONTHS, 1) if re.match(names, found["name"].lower()))
        orders = dict.fromkeys(("day-first", "month-first"), (found["named_year"], str(month), found["day"]))
    else:
        day_first = (found["year"], found["b"], found["a"])
        month_first = day_first if found["sign"] == "." else (found["year"], found["a"], found["b"])
        orders = {"day-first": day_first, "month-first": month_first}
    days = {}
    for order, (year, month_, day) in orders.items():
        with suppress(ValueError):
            days[order] = date(int(year) + 2000 * (len(year) == 2), int(month_), int(day))
    return days
