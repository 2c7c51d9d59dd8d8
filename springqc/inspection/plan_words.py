"""The words of the package `sampling` as messages, so that they can be translated."""

from sampling.notes import Note
from springqc.base.messages import Figure, Message, as_message

_SEVERITIES = {
    "normal": Message("words.normal", "normal"),
    "tightened": Message("words.tightened", "tightened"),
    "reduced": Message("words.reduced", "reduced"),
}
#: The facts of a note that are numbers.
_FIGURES = ("aql", "own", "usual")


def severity_word(severity: str) -> str:
    return _SEVERITIES.get(severity, severity)


def plan_note(note: str) -> Message:
    if not isinstance(note, Note):
        return as_message(note)
    return Message(note.code, note.template, **{name: _fact(name, text) for name, text in note.facts.items()})


def _fact(name: str, text: str) -> str:
    if isinstance(text, Note):
        return plan_note(text)
    if name == "severity":
        return severity_word(text)
    return Figure(text) if name in _FIGURES else text
