"""From a row of a master to a part. What the stored part has, and the master has no column for, stays."""

from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from springqc.base.errors import InputError, SpringQCError, some
from springqc.base.messages import Message
from springqc.master import entries as flat
from springqc.master.entries import (
    ORDER,
    OWN_FIGURES,
    PART,
    Entries,
    characteristic_of,
    is_a_limit,
    is_the_same,
    limits_of,
    plain,
)
from springqc.master.headers import short_header
from springqc.master.rows import Row
from springqc.master.units import units_in_doubt
from springqc.part import Part, parse_part
from springqc.part.notation import parse_limits
from springqc.part.quantities import KeyPath
from springqc.part.sampling import EVERY_CLASS

#: These are often filled down a whole column, and do not show that a part has the characteristic.
_FILLED_DOWN = ("class", "unit", "description", "decimals")


class Change(NamedTuple):
    """One entry of a part, before and after. It is empty where the part has no such entry."""

    name: str
    old: str
    new: str


class Drafted(NamedTuple):
    #: None if the row says what is stored already.
    part: Part | None
    #: The names of the stored entries that stay because the master has no column for them.
    kept: list[str]


def changes(before: str, after: str) -> list[Change]:
    """List what differs between two part files."""
    old = flat.entries_of(before)
    new = flat.entries_of(after)
    return [
        Change(short_header(path), plain(old.get(path, "")), plain(new.get(path, ""))) for path in _differing(old, new)
    ]


def _differing(old: Entries, new: Entries) -> list[KeyPath]:
    return [path for path in old | new if not (path in old and path in new and is_the_same(old[path], new[path]))]


def drafted(row: Row, stored_text: str | None) -> Drafted:
    """Make the part that a row stands for. Each fault that it raises has its cell as its place."""
    stored = flat.entries_of(stored_text) if stored_text else {}
    given = {path: value for path, value in row.entries.items() if path != ORDER}
    given |= {path: stored[path] for path in given if path in stored and _means_the_same(path, given, stored)}
    kept = _kept(stored, given, row.paths)
    names = flat.names_in(given | kept)
    kept = {path: value for path, value in kept.items() if characteristic_of(path) in (None, *names)}
    faults = [_no_limits(row, path) for path in given if _is_orphan(path, names) and path[2] not in _FILLED_DOWN]
    whole = {path: value for path, value in (given | kept).items() if not _is_orphan(path, names)}
    changed = _differing(stored, whole)
    if stored and not changed and not faults:
        return Drafted(None, [])
    faults += units_in_doubt(row, stored, kept, changed)
    faults += _overruled(row, kept, changed)
    if faults:
        raise InputError(faults)
    asked = row.entries.get(ORDER)
    first = [*map(plain, asked)] if isinstance(asked, list) else flat.names_in(stored)
    order = [name for name in dict.fromkeys([*first, *names]) if name in names]
    try:
        part = parse_part(flat.text_of(whole, order), row.table.grid.where)
    except SpringQCError as error:
        raise InputError([row.placed(fault) for fault in error.faults]) from error
    return Drafted(part, [short_header(path) for path in kept])


def _means_the_same(path: KeyPath, given: Entries, stored: Entries) -> bool:
    """Say whether a cell only spells its stored entry in another way, as "60 +/-1" does "60 ±1", or 1 does 1.0."""
    if path == PART:
        return True
    if path[-1] == "limits":
        with suppress(ValueError):
            return repr(parse_limits(plain(given[path]))) == repr(parse_limits(plain(stored[path])))
    # The decimals of a characteristic's own figures decide how its readings are rounded.
    return path[-1] not in OWN_FIGURES and isinstance(given[path], int | Decimal) and given[path] == stored[path]


def _is_orphan(path: KeyPath, names: list[str]) -> bool:
    return characteristic_of(path) not in (None, *names)


def _kept(stored: Entries, given: Entries, columns: set[KeyPath]) -> Entries:
    kept = {}
    for path, value in stored.items():
        name = characteristic_of(path)
        has_new_limits = name is not None and limits_of(name) in columns
        is_replaced = has_new_limits and (is_a_limit(path) or (path[2] == "nominal" and _has_nominal(given, path[1])))
        is_other_table = path == ("table",) and ("tolerances", "table") in _differing(stored, stored | given)
        if path not in columns and not is_replaced and not is_other_table:
            kept[path] = value
    return kept


def _has_nominal(given: Entries, name: str) -> bool:
    try:
        return parse_limits(plain(given.get(limits_of(name), ""))).nominal is not None
    except ValueError:
        return False


def _no_limits(row: Row, path: KeyPath) -> Message:
    main = limits_of(path[1])
    return Message(
        "master.no-limits",
        '{name} has no limits, but "{entry}" is filled in; give its limits or the word "standard", or empty that cell',
        row.at(main if main in row.paths else path),
        name=path[1],
        entry=short_header(path),
    )


def _overruled(row: Row, kept: Entries, changed: list[KeyPath]) -> list[Message]:
    """Refuse a value for every class that the stored values of single classes would silently overrule."""
    faults = []
    for path in changed:
        own = [short_header(other) for other in kept if other[:2] == path[:2]]
        if path[0] == "sampling" and path[-1] == EVERY_CLASS and path in row.entries and own:
            faults.append(
                Message(
                    "master.overruled",
                    "the part on record has {entries}, which would count in place of this; add a column for each",
                    row.at(path),
                    entries=some(own),
                )
            )
    return faults
