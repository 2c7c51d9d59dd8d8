"""Keeps a stored part's units from changing what a row says, and a row's units from changing what is stored."""

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.base.units import parse_unit
from springqc.master.entries import OWN_FIGURES, Entries, characteristic_of, plain
from springqc.master.headers import short_header
from springqc.master.rows import Row
from springqc.part.notation import parse_limits
from springqc.part.quantities import KeyPath, dimension_of, quantity
from springqc.tolerances.names import NAMED


def _is_bare(path: KeyPath, value: object) -> bool:
    """Say whether an entry has a figure without a unit."""
    if isinstance(value, list):
        return any(_is_bare(path, own) for own in value)
    if path[-1] in ("groups", "variables"):
        return isinstance(value, dict) and (path[-1] == "groups" or "sigma" in value)
    try:
        if path[-1] == "limits":
            notation = parse_limits(plain(value))
            return not notation.unit and not notation.in_percent
        found = quantity(value)
    except ValueError:
        return False
    return found is not None and not found[1]


def _dimension(path: KeyPath, part: Entries) -> str | None:
    """Give the dimension of a characteristic's own figure. It is None where the entries do not show it."""
    keys = {other[2] for other in part if other[:2] == path[:2]}
    if keys & {"length", "deflection"}:
        return "force"
    if "force" in keys or (path[1] in NAMED and NAMED[path[1]].unit == "mm"):
        return "length"
    return None


def _governs(unit: KeyPath, path: KeyPath, part: Entries) -> bool:
    """Say whether a bare figure at `path` may be in the unit that the entry `unit` gives."""
    is_own = characteristic_of(path) is not None and path[2] in (*OWN_FIGURES, "limits", "groups", "variables")
    if characteristic_of(unit):
        return is_own and path[:2] == unit[:2]
    if is_own:
        return _dimension(path, part) in (None, unit[1])
    return path[0] != "units" and dimension_of(path[-1]) in ("rate", unit[1])


def _is_foreign(symbol: object) -> bool:
    unit = parse_unit(plain(symbol))
    return unit is not None and unit.factor != 1


def units_in_doubt(row: Row, stored: Entries, kept: Entries, changed: list[KeyPath]) -> list[Message]:
    """Refuse a new figure that would take a unit which the master does not show, and a new unit for unseen figures."""
    faults = []
    both = stored | row.entries
    for path in both:
        is_a_unit = path[0] == "units" or path[-1] == "unit"
        if not is_a_unit or not (_is_foreign(stored.get(path, "")) or _is_foreign(both[path])):
            continue
        new = [x for x in changed if _governs(path, x, both) and _is_bare(x, row.entries.get(x))]
        unseen = [x for x in kept if _governs(path, x, both) and _is_bare(x, kept[x])]
        if path in kept and new:
            faults.append(
                Message(
                    "master.unit-on-record",
                    'the part on record has {unit} under "{entry}", and the master has no such column; add it, or '
                    "give the figure its unit",
                    row.at(new[0]),
                    unit=plain(kept[path]),
                    entry=short_header(path),
                )
            )
        elif path in changed and unseen:
            faults.append(
                Message(
                    "master.unit-for-kept",
                    "another unit would change the meaning of {entries}, for which the master has no column; export "
                    "the part, and change it there",
                    row.at(path),
                    entries=some([short_header(x) for x in unseen]),
                )
            )
    return faults
