"""Names as they go on record, and the keys by which they are known again."""

from springqc.base.errors import InputError
from springqc.base.heats import named_in
from springqc.base.messages import Message
from springqc.base.spelling import grouped_otherwise, key, loose, spelling, strict

__all__ = ["grouped_otherwise", "key", "loose", "named", "optional", "same_heats", "spelling", "strict"]


def same_heats(text: str | None, other: str | None) -> bool:
    """Say whether two texts name the same heats, in whichever order.

    >>> same_heats("H-88 H-89", "h-89, h-88"), same_heats("H-88", "H-88, H-89")
    (True, False)
    """
    return key(text) == key(other) or set(map(key, named_in(text))) == set(map(key, named_in(other)))


def named(text: str | None, what: str, longest: int = 200) -> str:
    """Tidy a name or a reason that goes on record. `what` says which, in the error. A tidy message stays one."""
    clean = " ".join((text or "").split())
    if not clean or len(clean) > longest or any(ord(c) < 32 or "\ud800" <= c <= "\udfff" for c in clean):
        raise InputError(
            Message(
                "record.text-needed",
                "{what} is needed for the record, as plain text of up to {longest} characters",
                what=what,
                longest=longest,
            )
        )
    return text if text == clean else clean


def optional(text: str | None, what: str) -> str | None:
    return named(text, what) if spelling(text) else None
