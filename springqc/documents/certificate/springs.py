"""The springs that a certificate names: those of its delivery and its groups, and those that were removed."""

from collections.abc import Collection

from reports import Block, Bullets, Heading, Table
from springqc.base.errors import clauses, count
from springqc.base.messages import Figure, Message
from springqc.base.rounding import with_unit
from springqc.documents.certificate.annex import MOST_IN_PLACE, Annex
from springqc.documents.certificate.figures import Figures
from springqc.documents.certificate.naming import briefly
from springqc.documents.certificate.statement import Statement
from springqc.documents.groups import bounds_of
from springqc.inspection import groups
from springqc.inspection.result import Inspection
from springqc.tolerances import Limit
from springqc.tolerances.limit import between

_DELIVERED = Message("paper.delivered", "Springs of this delivery")


def scope(statement: Statement, result: Inspection) -> list[Message]:
    """Say whose figures the table has, where the delivery is only a part of the lot."""
    if statement.quantity >= result.lot_size - len(statement.removed):
        return []
    return [Message("paper.of-the-lot", "The table gives the results of the lot, and not of this delivery alone.")]


def removed(statement: Statement, annex: Annex, counted: Collection[str] = ()) -> list[Message]:
    """Say which springs the certificate leaves out. A delivery that lists its own springs names no others.

    `counted` are the springs of which the plans' lines have said that they were removed.
    """
    if not statement.removed:
        return []
    springs = count(len(statement.removed), "spring")
    if statement.springs and set(statement.removed) <= set(counted):
        return [Message("paper.removed-left-out", "The figures leave out what was removed.")]
    if statement.springs:
        return [
            Message(
                "paper.removed-unnamed",
                "Removed from the lot as nonconforming, and not counted in this certificate: {springs}.",
                springs=springs,
            )
        ]
    ids = annex.listed(Message("annex.removed-springs", "Springs that were removed"), statement.removed)
    if len(statement.removed) > MOST_IN_PLACE:
        return [
            Message(
                "paper.many-removed",
                "Removed from the lot as nonconforming, and not counted in this certificate: {springs}, no. {ids}.",
                springs=springs,
                ids=ids,
            )
        ]
    return [
        Message(
            "paper.removed",
            "Removed from the lot as nonconforming, and not counted in this certificate: {springs} (no. {ids}).",
            springs=springs,
            ids=ids,
        )
    ]


def delivered(result: Inspection, statement: Statement, annex: Annex) -> list[Block]:
    """List every spring of a delivery, under its group if it has one. `result` is as drawn."""
    described = {group.label: _described(result, group) for group in groups.listed(result)}
    labels = groups.by_spring(result)
    alike: dict[tuple[str, ...], list[str]] = {}
    for spring in statement.springs:
        alike.setdefault(tuple(labels.get(spring, ())), []).append(spring)
    lines = []
    for own, members in alike.items():
        title = _group(", ".join(own)) if own else _DELIVERED
        line = Message(
            "paper.springs-named",
            "{springs}: {ids}.",
            springs=count(len(members), "spring"),
            ids=annex.listed(title, members),
        )
        if own:
            line = Message("list", "{items}", items=(_group(clauses(described[label] for label in own)), line))
        lines.append(line)
    ranges = [_range(result.characteristics[row.name], row) for row in statement.group_figures or () if row.tested]
    return [Heading(_DELIVERED), Bullets([*lines, *ranges])]


def _range(limit: Limit, row: Figures) -> Message:
    highest = with_unit(Figure(row.highest or ""), limit.unit)
    found = highest if row.lowest == row.highest else between(Figure(row.lowest or ""), highest)
    return Message("paper.own-range", "{name} in this delivery: {found}.", name=briefly(limit), found=found)


def _group(name: str) -> Message:
    return Message("paper.group", "Group {group}", group=name)


def _described(result: Inspection, group: groups.Group) -> Message:
    limit = result.characteristics[group.characteristic]
    bounds = _with_unit(bounds_of(limit, briefly=True)[limit.groups.index(group.name)], limit)
    return Message(
        "paper.group-bounds", "{group} ({name} {bounds})", group=group.name, name=briefly(limit), bounds=bounds
    )


def _with_unit(bounds: Message, limit: Limit) -> Message:
    """Put the unit after the last figure. In Hindi, that is not the last word."""
    last = list(bounds.arguments)[-1]
    return bounds.with_arguments({last: with_unit(Figure(str(bounds.arguments[last])), limit.unit)})


def matched_sets(result: Inspection, gone: set[str], annex: Annex) -> list[Block]:
    """List each group of a lot with its bounds and its springs. `result` is as drawn."""
    blocks: list[Block] = []
    for name, own in result.groups.items():
        limit = result.characteristics[name]
        rows = []
        for (group, springs), bounds in zip(own.items(), bounds_of(limit, briefly=True), strict=True):
            members = [spring for spring in springs if spring not in gone]
            ids = Message("list", "{items}", items=annex.listed(_group(group), members))
            rows.append([group, _with_unit(bounds, limit), str(len(members)), ids])
        title = Message("paper.matched-sets", "Matched sets by {name}", name=briefly(limit))
        if limit.point and limit.point.by != "force":
            title = Message("joined.brackets", "{first} ({second})", first=title, second="IS 7906-5, 7.8")
        header = [
            Message("verified.group", "Group"),
            briefly(limit),
            Message("column.count", "Count"),
            Message("verified.springs", "Springs"),
        ]
        blocks += [Heading(title), Table(header, rows, "llrl", stretched=3)]
    return blocks
