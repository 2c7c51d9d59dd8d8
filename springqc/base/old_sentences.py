"""Codes for the sentences in records and certificates of the releases that stored none.

This is the one place where the program reads its own words. They are those of past releases, and never change.
Only the sentences by which something is chosen, or which name an option, are listed.
"""

import re

from springqc.base import actions
from springqc.base.messages import Action, Message, as_message

#: By code, the sentence as it was written. Each name in braces stands for any text.
_SENTENCES = {
    "severity.overridden": "Severity of {class_name}: {applied}, set by {by}, where the history gives {due}.",
    "severity.old": "Severity of {class_name}: {applied}, {why}.",
    "scope.agreed": "Outside the scope of {standard}: {what}. Used as agreed: {agreement}.",
    "sample.declared": "The inspector declared the first rows to be the sample, as it was drawn.",
    "reading.retaken": "Retaken: {what}",
    "reading.changed": "Changed: {what}",
    "rate.from-two-forces": "R is each spring's rate between {forces}, in the 0.3 to 0.7 Fn band.",
}
#: The options that stored sentences name, each with the action that the page shows in its place.
_OPTIONS: dict[str, Action] = {
    r"declare that with --first": actions.DECLARE_FIRST,
    r"--column \S+=HEADER names one": actions.ASSIGN_COLUMN,
    r"--start-length": actions.START_LENGTH,
    r"--force-unit": actions.FORCE_UNIT,
    r"--travel-unit": actions.TRAVEL_UNIT,
    r"--encoding": actions.ENCODING,
    r"--sheet": actions.SHEET,
}


def coded(sentence: str) -> Message:
    """Give an old sentence the code that it would have today. Its words stay as they are.

    >>> coded("Retaken: spring 3, F1 120 (not seated)").code, coded("Changed.csv was read as cp1252.").code
    ('reading.retaken', 'text')
    """
    for code, template in _SENTENCES.items():
        pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.*?)", re.escape(template))
        if found := re.fullmatch(pattern, sentence):
            return Message(code, template, **found.groupdict())
    for pattern, action in _OPTIONS.items():
        if found := re.search(pattern, sentence):
            remedy = Action(action.code, "{option}", action.on_page, action.leads_to, option=found[0])
            before = sentence[: found.start()]
            after = sentence[found.end() :]
            return Message("text.with-option", "{before}{remedy}{after}", before=before, remedy=remedy, after=after)
    return as_message(sentence)
