"""Which columns of a register speak of a whole lot."""

from collections.abc import Mapping
from typing import NamedTuple

from springqc.base.errors import InputError, choices, some
from springqc.base.messages import Action, Message
from springqc.doubts import quoted
from springqc.measurements.formats.grid import Grid, Row
from springqc.measurements.layouts.headers import same_header, split_header
from springqc.measurements.scrutiny.days import standing_of
from springqc.measurements.vocabulary import key, words

NEEDED = ("part", "lot", "lot size", "measured on")
#: By what a column holds, the lists of its headers. Those of a later list count only where no other is there.
_HEADERS: dict[str, tuple[tuple[str, ...], ...]] = {
    "part": (("part",), ("perhaps_part",)),
    "lot": (("lot",), ("perhaps_lot",)),
    "lot size": (("lot_size", "register_size"), ("quantity",)),
    "measured on": (),
    "revision": (("revision",),),
    "heat": (("register_heat",),),
    "supplier": (("register_supplier",),),
    "customer": (("register_customer",),),
    "order": (("register_order",),),
    "inspector": (("register_inspector",),),
    "verdict": (("decision", "register_verdict"), ("status",)),
}
#: Columns of which a person says that they have no bearing on a lot. Their headers are given with commas between them.
UNREAD = "unread"
ROLES = (*_HEADERS, UNREAD)
_ROLE_BY_KEY = {key(role): role for role in ROLES}
#: A row is the header if it names so many of the needed columns. The others are then said to be missing.
_ENOUGH = 2


class Header(NamedTuple):
    row: int
    texts: Row
    #: By what it holds, each column that speaks of a whole lot.
    columns: dict[str, int]
    unread: list[int]


def role_named(name: str) -> str | None:
    """Give the register's own column that a user means by a name.

    >>> role_named("Lot_Size"), role_named("F1")
    ('lot size', None)
    """
    return _ROLE_BY_KEY.get(key(name))


def header_of(grid: Grid, told: Mapping[str, str]) -> Header | None:
    """Find a sheet's header. `told` has the headers that a user has assigned, by what they hold."""
    listed = (text for name, given in told.items() if role_named(name) == UNREAD for text in given.split(","))
    left_out = [text.strip() for text in listed if text.strip()]
    told = {name: header for name, header in told.items() if role_named(name) != UNREAD}
    headers = [*told.values(), *left_out]
    found = {row: _candidates(texts, told, headers) for row, texts in grid.worded.items()}
    counts = {row: sum(role in own for role in NEEDED) for row, own in found.items()}
    row = max(counts, key=counts.__getitem__, default=None)
    if row is None or counts[row] < _ENOUGH:
        return None
    texts = grid.head[row]
    faults = [_missing(role, texts) for role in NEEDED if role not in found[row] and role not in map(role_named, told)]
    faults += [_no_such_header(text, texts) for text in headers if not any(is_told(text, x) for x in texts)]
    for role, columns in found[row].items():
        if len(columns) > 1 and role != "verdict":
            faults.append(_several(role, [texts[column] for column in columns]))
    if faults:
        raise InputError([fault.at(grid.at_row(row)) for fault in faults])
    unread = [i for i, text in enumerate(texts) if any(is_told(x, text) for x in left_out)]
    return Header(row, texts, {role: columns[-1] for role, columns in found[row].items()}, unread)


def is_told(told: str, header: str) -> bool:
    """Say whether a user's text means this header, with or without its unit."""
    return same_header(told, header) or same_header(told, split_header(header).name)


def _candidates(texts: Row, told: Mapping[str, str], taken: list[str]) -> dict[str, list[int]]:
    free = {i: text for i, text in enumerate(texts) if text and not any(is_told(x, text) for x in taken)}
    found = {role: _named_for(role, free) for role in _HEADERS}
    for name, header in told.items():
        if role := role_named(name):
            found[role] = [i for i, text in enumerate(texts) if is_told(header, text)]
    return {role: columns for role, columns in found.items() if columns}


def _named_for(role: str, texts: dict[int, str]) -> list[int]:
    if role == "measured on":
        ranks = [[i for i, text in texts.items() if standing_of(text) == rank] for rank in ("named", "perhaps")]
    else:
        names = {i: key(split_header(text).name) for i, text in texts.items()}
        ranks = [[i for i, name in names.items() if name in words(*lists)] for lists in _HEADERS[role]]
    return next(filter(None, ranks), [])


def _assign(role: str) -> Action:
    return Action(
        "action.assign-register-column",
        'name the right one with --column "{role}=HEADER"',
        "type the right header for “{role}” under “How the register is read”",
        role=role,
    )


def _missing(role: str, texts: Row) -> Message:
    return Message(
        "register.column-missing",
        'no column is known as "{role}" among {headers}; add it, or {remedy}',
        role=role,
        headers=quoted(filter(None, texts), 20),
        remedy=_assign(role),
    )


def _no_such_header(header: str, texts: Row) -> Message:
    choice = choices(header, filter(None, texts))
    return Message(
        "register.no-such-header", 'no column has the header "{header}"; {choice}', header=header, choice=choice
    )


def _several(role: str, headers: list[str]) -> Message:
    return Message(
        "register.column-twice",
        'each of {headers} may be the column "{role}"; {remedy}',
        headers=some(headers),
        role=role,
        remedy=_assign(role),
    )
