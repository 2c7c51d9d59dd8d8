"""What the documents say of groups, and of a delivery that names its springs."""

from collections.abc import Collection
from itertools import pairwise
from typing import TYPE_CHECKING

from reports import Block, Heading, Paragraph, Table
from springqc.base.errors import count, some
from springqc.base.messages import Figure, Message
from springqc.inspection import groups
from springqc.inspection.result import Inspection
from springqc.measurements.readings import Cover
from springqc.tolerances import Limit

if TYPE_CHECKING:
    from springqc.records.lots.model import LotRecord

#: More ids than this in one cell are of no use to a reader. The export has them all.
_MOST_IDS = 500


def matched_sets(result: Inspection) -> list[Block]:
    """List each group with its bounds and its springs. `result` is as drawn."""
    blocks: list[Block] = []
    for name, own in result.groups.items():
        limit = result.characteristics[name]
        rows = [
            [group, bounds, str(len(springs)), some(springs, _MOST_IDS)]
            for (group, springs), bounds in zip(own.items(), bounds_of(limit), strict=True)
        ]
        is_force = limit.point is not None and limit.point.by != "force"
        measured = "Force" if is_force else name
        blocks += [
            Heading(f"Matched sets by {name} (IS 7906-5, 7.8)" if is_force else f"Matched sets by {name}"),
            Table(
                ["Group", f"{measured} ({limit.unit})" if limit.unit else measured, "Count", "Springs"], rows, "llrl"
            ),
        ]
    return blocks


def bounds_of(limit: Limit, briefly: bool = False) -> list[Message]:
    """Say from where to where each group goes. Named groups are the drawing's, whatever a guard band takes off.

    With `briefly`, the figures have only the decimals that they need.
    """
    lower, upper = limit.tolerance_limits if limit.group_names else (limit.lower, limit.upper)
    bounds = (lower, *limit.group_edges, upper)
    texts = limit.show_briefly(*bounds) if briefly else [None if x is None else limit.show(x) for x in bounds]
    return [_from_to(start, end, is_first=number == 0) for number, (start, end) in enumerate(pairwise(texts))]


def _from_to(start: Figure | None, end: Figure | None, is_first: bool) -> Message:
    if start is None:
        return Message("bounds.up-to", "up to {end}", end=end or "")
    if end is None:
        return Message("bounds.over", "over {start}", start=start)
    if is_first:
        return Message("bounds.from-to", "{start} to {end}", start=start, end=end)
    return Message("bounds.over-to", "over {start} to {end}", start=start, end=end)


def column(result: Inspection) -> dict[str, list[str]]:
    """Give the heading and the cells of the column with each spring's group; nothing if the part has no groups."""
    if not result.groups:
        return {}
    labels = groups.by_spring(result)
    cells = [", ".join(labels.get(spring, ())) for spring in result.readings.ids.tolist()]
    return {Message("verified.group", "Group"): cells}


def narrowed(result: Inspection, springs: Collection[str]) -> Inspection:
    """Give an inspection in which only these springs are named. The lot's counts and statistics stay."""
    own = set(springs)
    kept = {
        "springs": len(own),
        "nonconforming": [x for x in result.nonconforming if x["id"] in own],
        "marginal": [x for x in result.marginal if x["id"] in own],
        "remove": [spring for spring in result.remove if spring in own],
        "faults": {spring: why for spring, why in result.faults.items() if spring in own},
        "groups": {
            name: {group: [x for x in members if x in own] for group, members in sets.items()}
            for name, sets in result.groups.items()
        },
    }
    others = [spring for spring in result.readings.ids.tolist() if spring not in own]
    return result.model_copy(update=kept).with_readings(result.readings.without(Cover(others)))


def cautions(lot: "LotRecord") -> list[Message]:
    """Say why a lot's groups do not add up to the springs in the works."""
    if not lot.groups or not lot.in_works or not lot.good:
        return []
    if lot.unidentified:
        return [
            Message(
                "groups.upper-bounds",
                "The lot has lost {springs} by quantity alone, so a group may have fewer in the works than this. "
                "Deliver a group by scanning its springs.",
                springs=count(lot.unidentified, "spring"),
            )
        ]
    first = lot.groups[0].characteristic
    if rest := lot.in_works - sum(x.in_works for x in lot.groups if x.characteristic == first):
        return [
            Message(
                "groups.not-all",
                "The groups leave out {springs} in the works. Only a spring that was measured and conforms has one.",
                springs=count(rest, "spring"),
            )
        ]
    return []


def balances(lot: "LotRecord") -> list[Block]:
    """Count each group's springs in the works, and those that were shipped."""
    if not any(x.in_works or x.shipped for x in lot.groups):
        return []
    rows = [[x.name, x.characteristic, str(x.in_works), str(x.shipped)] for x in lot.groups]
    table = Table(["Group", "By", "In the works", "Shipped"], rows, "llrr")
    return [Heading("Groups"), table, *map(Paragraph, cautions(lot))]
