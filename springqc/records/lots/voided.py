"""What had failed in a lot's voided inspections. A void withdraws it, and the papers say so."""

from collections.abc import Iterator

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.inspection.result import Inspection
from springqc.inspection.withdrawals import Withdrawal
from springqc.records import stored
from springqc.records.lots import register
from springqc.records.lots.life import Life
from springqc.records.lots.model import Event


def _voids(life: Life) -> Iterator[tuple[Event, Inspection]]:
    """Give each void with its inspection. The lot may have been on record without its supplier, or with one."""
    row = life.row
    namesakes = register.of_number(life.connection, row.part, row.lot, row.supplier)
    lives = [Life.of(life.connection, x) for x in namesakes if bool(x.supplier_key) != bool(row.supplier_key)]
    for each in (*lives, life):
        for event in each.events:
            if event.kind == "void" and event.inspection:
                yield event, stored.without_readings(life.connection, event.inspection)


def failures(life: Life) -> list[Withdrawal]:
    """List the voids by which failing readings, or a rejection, ceased to count."""
    return [
        Withdrawal(how="voided", by=event.by, at=event.at, reason=event.reason, failures=result.failures())
        for event, result in _voids(life)
        if result.remove or result.verdict == "reject"
    ]


def for_the_customer(life: Life) -> list[Message]:
    """Say in one line each that an inspection had failed the lot, and why it was voided."""
    return [
        Message(
            "voided.had-rejected",
            "An inspection of {day} had failed in {names}, and {by} voided it: {reason}",
            day=result.inspected_on or "",
            names=some(result.rejected_for(), 50) or Message("words.marked-springs", "springs that were marked as bad"),
            by=event.by,
            reason=event.reason,
        )
        for event, result in _voids(life)
        if result.verdict == "reject"
    ]
