"""Codes for the sentences in records and certificates of the releases that stored none.

This is the one place where the program reads its own words. They are those of past releases, and never change.
Only the sentences by which something is chosen, which a customer reads, or which name an option, are listed.
"""

import re
from functools import cache

from springqc.base import actions
from springqc.base.messages import Action, Argument, Message, as_message

#: By code, the sentence as it was written. Each name in braces stands for any text. The first that fits holds.
_SENTENCES = {
    "severity.at-start": "Severity of {class_name}: normal, by the lot history: inspection starts on normal.",
    "severity.by-history": "Severity of {class_name}: {applied}, by the lot history: {cause}.",
    "severity.overridden": "Severity of {class_name}: {applied}, set by {by}, where the history gives {due}.",
    "severity.resubmitted": "Severity of {class_name}: {applied}, for a resubmitted lot.",
    "severity.old": "Severity of {class_name}: {applied}, {why}.",
    "scope.agreed": "Outside the scope of {standard}: {what}. Used as agreed: {agreement}.",
    "sample.declared": "The inspector declared the first rows to be the sample, as it was drawn.",
    "sample.rejected": "{found} nonconforming in the sample of {n}, which reaches Re {re}.",
    "sample.critical": "{found} nonconforming among the springs measured, and the class critical has Ac 0.",
    "sample.one-tested": "{found} nonconforming of {inspected} tested; 1 is needed, and none may fail.",
    "sample.few-tested": "{found} nonconforming of {inspected} tested; {n} are needed, and none may fail.",
    "reading.retaken": "Retaken: {what}",
    "reading.changed": "Changed: {what}",
    "rate.from-two-forces": "R is each spring's rate between {forces}, in the 0.3 to 0.7 Fn band.",
}
#: The names in braces that stand for less than any text.
_NARROWER = {"applied": r"\w+", "due": r"\w+", "found": r"\d+"}
#: What a note must hold besides, since one about a file began with that file's name, which may be "Changed: …".
_MUST_HOLD = {"reading.changed": re.compile(r' of spring .* was typed as |, row \d+, column \w+ has "')}

_CORRECT = Action("old.correct", "with `correct`", "on the lot's page", "lot")
_NARROW = Action("old.narrow", 'set reading = "narrow"', "choose the narrow reading in the part's form", "part")
_WIRE_TOLERANCE = Action(
    "old.wire-tolerance", "give wire_tolerance", "give the tolerance on the wire under “More about the spring”", "part"
)
_PART_FILE = Action("old.part-file", "check the part file", "check the part's form", "part")
#: The options that stored sentences name, each with the action that the page shows in its place. The words around
#: an option are matched too, so that the same letters in a file's name or in a user's text are left alone.
_OPTIONS: dict[str, Action] = {
    r"(?<=as it was drawn, )declare that with --first": actions.DECLARE_FIRST,
    r"(?<=found for it \()--column .+?=HEADER names one": actions.ASSIGN_COLUMN,
    r"(?<=absolute length; give )--start-length": actions.START_LENGTH,
    r"--force-unit(?= sets another\.)": actions.FORCE_UNIT,
    r"--travel-unit(?= sets another\.)": actions.TRAVEL_UNIT,
    r"--encoding(?= sets another\.)": actions.ENCODING,
    r"(?<=was left out by )--sheet": actions.SHEET,
    r"(?<=is put right )with `correct`": _CORRECT,
    r'(?<=reads it so, )set reading = "narrow"': _NARROW,
    r"(?<=dmax is d; )give wire_tolerance": _WIRE_TOLERANCE,
    r"(?<=to them to pass; )check the part file": _PART_FILE,
}
#: The kinds of event whose reason was always the program's own. Any other may hold a person's words.
_WORDED_BY_US = ("inspect", "reexamine", "answer")


def coded(sentence: str) -> Message:
    """Give an old sentence the code that it would have today. Its words stay as they are.

    >>> coded("Retaken: spring 3, F1 120 (not seated)").code, coded("Changed.csv was read as cp1252.").code
    ('reading.retaken', 'text')
    """
    for code, pattern in _patterns().items():
        found = pattern.fullmatch(sentence)
        if found and (code not in _MUST_HOLD or _MUST_HOLD[code].search(sentence)):
            return Message(code, _SENTENCES[code], **found.groupdict())
    return _with_actions(sentence)


def coded_event(kind: str, reason: str) -> Message:
    """Give the reason of an event that was stored with no message. A person's words get no code."""
    return _with_actions(reason) if kind in _WORDED_BY_US else as_message(reason)


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    def any_text(blank: re.Match[str]) -> str:
        return f"(?P<{blank[1]}>{_NARROWER.get(blank[1], '.*?')})"

    return {
        code: re.compile(re.sub(r"\\\{(\w+)\\\}", any_text, re.escape(template)), re.DOTALL)
        for code, template in _SENTENCES.items()
    }


@cache
def _any_option() -> re.Pattern[str]:
    """Give a pattern with one group for each option, in their order."""
    return re.compile("|".join(f"({pattern})" for pattern in _OPTIONS))


def _with_actions(sentence: str) -> Message:
    """Put an action in the place of each option that the sentence names."""
    pieces: list[Argument] = []
    end = 0
    for found in _any_option().finditer(sentence):
        action = list(_OPTIONS.values())[(found.lastindex or 1) - 1]
        remedy = Action(action.code, "{option}", action.on_page, action.leads_to, option=found[0])
        pieces += [sentence[end : found.start()], remedy]
        end = found.end()
    if not pieces:
        return as_message(sentence)
    pieces.append(sentence[end:])
    arguments = {f"p{number}": piece for number, piece in enumerate(pieces, 1)}
    return Message("text.with-option", "".join(f"{{{name}}}" for name in arguments), **arguments)
