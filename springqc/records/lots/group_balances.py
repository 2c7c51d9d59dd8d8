"""How many springs of each group are in the works, and how many were shipped."""

from typing import TYPE_CHECKING

from springqc.inspection import groups
from springqc.inspection.groups import Group
from springqc.records import stored
from springqc.records.lots.model import GroupBalance

if TYPE_CHECKING:
    from springqc.records.lots.life import Life


def at_hand(life: "Life", group: Group, certificate: str | None = None) -> list[str]:
    """List a group's good springs that are not known to have left. Those on `certificate` count as at hand."""
    gone = {spring for spring, number in life.ledger.out_on.items() if number != certificate}
    gone |= {*life.ledger.scrapped_ids, *life.removed}
    return [spring for spring in group.springs if spring not in gone]


def unidentified(life: "Life", certificate: str | None = None) -> int:
    """Count the springs of the standing inspection that have gone without their ids, other than on `certificate`.

    Ids that were given under a voided inspection count only if the standing one has them too.
    """
    if not (life.result and life.standing):
        return 0
    ledger = life.ledger
    known = {*groups.by_spring(life.result), *life.removed}
    total = ledger.scrapped_since - ledger.scrapped_by_id_since
    for number, shipment in ledger.shipments.items():
        if not shipment.covered or number == certificate:
            continue
        is_its_own = life.inspections[shipment.inspection].submission == life.standing.submission
        total += shipment.springs - sum(is_its_own or spring in known for spring in shipment.out)
    return total


def of(life: "Life") -> list[GroupBalance]:
    """Give the balance of each group. A lot that may not be delivered has none of them in the works."""
    if not (life.result and life.result.groups):
        return []
    ledger = life.ledger
    covered = {spring for x in ledger.shipments.values() if x.covered for spring in x.out}
    earlier = _shipped_before_the_inspection(life)
    # Once nothing is left, the springs that went without their ids are known after all.
    all_shipped = life.passed and not life.stock.in_works and ledger.scrapped_since == ledger.scrapped_by_id_since
    found = []
    for group in groups.listed(life.result):
        left = len(at_hand(life, group)) if life.passed else 0
        shipped = len(covered.intersection(group.springs)) + earlier.get((group.characteristic, group.name), 0)
        found.append(
            GroupBalance(
                name=group.label,
                characteristic=group.characteristic,
                in_works=min(left, life.stock.in_works),
                shipped=shipped + left if all_shipped else shipped,
            )
        )
    return found


def _shipped_before_the_inspection(life: "Life") -> dict[tuple[str, str], int]:
    """Count, by characteristic and group, the springs that were away when the rest was sorted or re-examined."""
    found: dict[tuple[str, str], int] = {}
    for shipment in life.ledger.shipments.values():
        if shipment.covered or not shipment.out:
            continue
        for group in groups.listed(stored.without_readings(life.connection, shipment.inspection)):
            place = (group.characteristic, group.name)
            found[place] = found.get(place, 0) + len(set(shipment.out).intersection(group.springs))
    return found
