"""An inspection's groups, each under the one name by which people ask for it."""

from collections import Counter
from typing import NamedTuple

from springqc.inspection.result import Inspection


class Group(NamedTuple):
    characteristic: str
    name: str
    #: Its name, or "L1:blue" where another characteristic has a group of that name too.
    label: str
    springs: list[str]


def listed(result: Inspection) -> list[Group]:
    """List the groups of every characteristic, from the lowest."""
    uses = Counter(name.casefold() for groups in result.groups.values() for name in groups)
    return [
        Group(characteristic, name, name if uses[name.casefold()] == 1 else f"{characteristic}:{name}", springs)
        for characteristic, groups in result.groups.items()
        for name, springs in groups.items()
    ]


def by_spring(result: Inspection) -> dict[str, list[str]]:
    """Give the labels of each spring's groups. A spring that fails has none."""
    found: dict[str, list[str]] = {}
    for group in listed(result):
        for spring in group.springs:
            found.setdefault(spring, []).append(group.label)
    return found
