"""Errors meant for the user. Each says where, what is wrong and what to do."""

from collections.abc import Iterable, Sequence
from functools import reduce

from springqc.base.messages import Action, Figure, Message, as_message

#: How many faults are shown at once.
SCREENFUL = 20


class SpringQCError(Exception):
    """Base of every error that is the input's or the situation's fault, not ours. Commands exit 2.

    `faults` has a message for each thing that is wrong.
    """

    def __init__(self, faults: str | Sequence[str], total: int = 0) -> None:
        found = [faults] if isinstance(faults, str) else faults
        self.faults = [as_message(fault) for fault in found[:SCREENFUL]]
        self.total = max(total, len(found))
        if (more := self.total - len(self.faults)) > 0:
            self.faults.append(Message("faults.more", "… and {more} more", more=more))
        super().__init__("\n".join(self.faults))


class InputError(SpringQCError):
    """A file or a value cannot be used as it is."""


class RefusedError(SpringQCError):
    """The input is readable, but a standard or the records forbid what was asked."""


def missing_extra(extra: str) -> InputError:
    install = Action(
        "action.install",
        'in the checkout run: pip install ".[{extra}]"',
        "ask whoever runs this server to install it",
        extra=extra,
    )
    if extra == "sign":
        fault = Message(
            "extra.sign", "digital signatures need pyHanko, which is not installed; {remedy}", remedy=install
        )
    else:
        fault = Message(
            "extra.postgres", "PostgreSQL needs its driver, which is not installed; {remedy}", remedy=install
        )
    return InputError(fault)


def choices(word: str, known: Iterable[str]) -> Message:
    """Give the way out of an unknown word: the nearest known one, or else all of them.

    >>> choices("free_lenght", ["free_length", "rate"])
    'did you mean "free_length"?'
    """
    from difflib import get_close_matches

    by_fold = {name.casefold(): name for name in known}
    if near := get_close_matches(word.casefold(), by_fold, n=1, cutoff=0.7):
        return Message("choice.nearest", 'did you mean "{word}"?', word=by_fold[near[0]])
    return Message("choice.any", "use one of {words}", words=tuple(by_fold.values()))


def some(names: Sequence[object], most: int = 10) -> Message:
    """Give a list short enough for one line.

    >>> some(range(1, 6), most=3)
    '1, 2, 3 and 2 more'
    """
    items = tuple(name if isinstance(name, Message | Figure) else str(name) for name in names[:most])
    if len(names) <= most:
        return Message("list", "{items}", items=items)
    return Message("list.cut", "{items} and {more} more", items=items, more=len(names) - most)


def all_of(items: Iterable[str]) -> str:
    """Join names with "and". A single one is given as it is.

    >>> all_of(["length", "force"])
    'length and force'
    """
    return reduce(
        lambda first, second: Message("joined.and", "{first} and {second}", first=first, second=second), items
    )


def clauses(items: Iterable[Message]) -> Message:
    """Join clauses that could each stand alone with semicolons."""
    return reduce(
        lambda first, second: Message("joined.clauses", "{first}; {second}", first=first, second=second), items
    )


def from_sampling(text: str) -> Message:
    """Give a note or an error of the package `sampling`, which has no codes, as a message."""
    return Message("sampling.own-words", "{text}", text=text)


def count(number: int, noun: str) -> Message:
    """Give a number of things. The noun is ours, and is part of the code, so that its plural can be translated.

    >>> count(1, "spring"), count(2, "spring")
    ('1 spring', '2 springs')
    """
    counted = noun if number == 1 else f"{noun}s"
    return Message(f"count.{noun.replace(' ', '-')}", "{number} " + counted, number=int(number))
