"""Wording that several documents share."""

from datetime import date, datetime

from springqc.base.messages import Message, sentences
from springqc.tolerances.limit import Drawing, Limit
from springqc.version import __version__


def named(limit: Limit) -> str:
    """A characteristic's name with its label, unless that only repeats it."""
    same = limit.label.casefold() == limit.name.replace("_", " ").casefold()
    return limit.label if same else f"{limit.name} · {limit.label}"


def drawing_facts(drawing: Drawing) -> list[tuple[str, object]]:
    return [
        ("Part", drawing.title),
        ("Description", drawing.description),
        ("Drawing", drawing.drawing),
        ("Customer's part", drawing.customer_part),
        ("Material", drawing.material),
        ("Material grade", drawing.material_grade),
        ("Spring", drawing.spring),
        ("Tolerances", drawing.standard),
        ("Agreed departure", drawing.agreed),
    ]


def decision_rule(drawing: Drawing) -> Message:
    if drawing.acceptance == "guarded":
        rule = Message(
            "decision.guarded",
            "Decision rule: guarded acceptance (as in ILAC-G8): where an uncertainty is stated, the limits shown are "
            "drawn in by it.",
        )
    else:
        rule = Message(
            "decision.simple",
            "Decision rule: simple acceptance: measurement uncertainty neither widens nor narrows a limit.",
        )
    if drawing.rounding == "none":
        rounding = Message(
            "decision.as-measured",
            "Readings are compared as measured with the printed limits; a reading on a limit conforms.",
        )
    else:
        rounding = Message(
            "decision.rounded",
            "Limits and readings are rounded once to the printed decimals, half to even (IS 2); a reading on a limit "
            "conforms.",
        )
    return sentences(rule, rounding)


def footer(what: str, version: str = __version__) -> str:
    return f"{what} · springqc {version}"


def on_day(day: date) -> Message:
    """Give a date where a text is needed, so that it still follows a paper's language."""
    return Message("text.day", "{day}", day=day)


def local_time(moment: datetime) -> str:
    return f"{moment.astimezone():%Y-%m-%d %H:%M %z}"
