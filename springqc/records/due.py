"""The severity that is due for a lot, and whether it may be inspected at all."""

from collections.abc import Iterable

from sqlalchemy import Connection

from sampling import Severity, State
from springqc.base.errors import RefusedError
from springqc.base.messages import Action, Message
from springqc.inspection.plan_words import severity_word
from springqc.inspection.request import Lot
from springqc.inspection.result import Inspection
from springqc.inspection.scheme import switched_classes
from springqc.part import Part
from springqc.records.lots.life import Life
from springqc.records.severity import STRICTNESS, Stream

Due = tuple[dict[str, Severity], list[Message]]

#: The codes of the notes that say why a class has its severity. Such a note is all that is kept of an override.
_ON_SEVERITY = (
    "severity.at-start",
    "severity.by-history",
    "severity.overridden",
    "severity.resubmitted",
    "severity.old",
)
_RESTART = Action("action.restart", "with `springqc decide`", "on the part's page", "part")
_NO_OVERRIDE = Action("action.no-severity", "leave out --severity", "choose no other")


def as_begun(result: Inspection) -> Due:
    return result.scheme.severity, [note for note in result.notes if note.code in _ON_SEVERITY]


def reasons_for(notes: Iterable[Message]) -> list[Message]:
    """Pick the notes that say why a class has its severity, except for a class that is still on normal as it began."""
    return [note for note in notes if note.code in _ON_SEVERITY and note.code != "severity.at-start"]


def check_not_discontinued(connection: Connection, part: Part, supplier: str | None) -> None:
    for class_ in switched_classes(part):
        _check_state(part, class_, Stream(part.part, supplier).state(connection, class_))


def _check_state(part: Part, class_: str, state: State) -> None:
    if state.severity == "discontinued":
        raise RefusedError(
            Message(
                "severity.discontinued",
                "{part}: inspection of the class {class_name} is discontinued, since {cause}. Once the cause is "
                "removed, a named person restarts it {remedy}",
                part=part.part,
                class_name=class_,
                cause=state.reason,
                remedy=_RESTART,
            )
        )


def severities(connection: Connection, part: Part, lot: Lot, life: Life | None, by: str) -> Due:
    """Give the severity of each class, and why."""
    override = lot.severity if isinstance(lot.severity, str) else None
    earlier = life.result if life else None
    if earlier and earlier.verdict == "incomplete":
        if override and set(earlier.scheme.severity.values()) - {override}:
            raise RefusedError(
                Message(
                    "severity.kept",
                    "an incomplete inspection keeps the severity that it began with; {remedy}",
                    remedy=_NO_OVERRIDE,
                )
            )
        return as_begun(earlier)
    found: dict[str, Severity] = {}
    notes = []
    for class_ in switched_classes(part):
        state = Stream(part.part, lot.supplier).state(connection, class_)
        if not earlier:
            _check_state(part, class_, state)
        due: Severity = "tightened" if state.severity == "discontinued" else state.severity
        # A lot that has had a verdict is never inspected on reduced.
        due = "normal" if earlier and due == "reduced" else due
        found[class_] = override or due
        notes.append(_why(class_, found[class_], due, state, by))
    return found, notes


def _why(class_: str, applied: Severity, due: Severity, state: State, by: str) -> Message:
    if applied != due:
        return Message(
            "severity.overridden",
            "Severity of {class_name}: {applied}, set by {by}, where the history gives {due}.",
            class_name=class_,
            applied=applied,
            by=by,
            due=due,
        )
    if due != state.severity:
        return Message(
            "severity.resubmitted",
            "Severity of {class_name}: {applied}, for a resubmitted lot.",
            class_name=class_,
            applied=applied,
        )
    if state.reason == State().reason:
        return Message(
            "severity.at-start",
            "Severity of {class_name}: normal, by the lot history: inspection starts on normal.",
            class_name=class_,
        )
    return Message(
        "severity.by-history",
        "Severity of {class_name}: {applied}, by the lot history: {cause}.",
        class_name=class_,
        applied=applied,
        cause=state.reason,
    )


def laxer_than_due(result: Inspection) -> list[Message]:
    """Tell the customer of each class that was inspected less strictly than its history asked for."""
    overrides = (note.arguments for note in result.notes if note.code == "severity.overridden")
    return [
        Message(
            "severity.laxer",
            "Class {class_name} had {applied} inspection, set by {by}, where {due} inspection was due.",
            class_name=override["class_name"],
            applied=severity_word(str(override["applied"])),
            by=override["by"],
            due=severity_word(str(override["due"])),
        )
        for override in overrides
        if STRICTNESS.index(override["applied"]) < STRICTNESS.index(override["due"])
    ]
