"""Springs that are found to fail after a lot's verdict add up, however many files they come in."""

from typing import TYPE_CHECKING

from springqc.base.errors import count
from springqc.base.messages import Message
from springqc.inspection import ceilings
from springqc.inspection.result import Inspection

if TYPE_CHECKING:
    from springqc.records.lots.life import Life

#: A spring's id, with the readings in which it failed.
_Failing = tuple[str, tuple[float | str, ...]]


def _failing(result: Inspection, names: list[str]) -> set[_Failing]:
    values: dict[str, list[float | str]] = {spring: [] for spring in result.faults}
    for finding in result.nonconforming:
        if finding["characteristic"] in names:
            values.setdefault(finding["id"], []).append(finding["value"])
    return {(spring, tuple(own)) for spring, own in values.items()}


def _count(life: "Life", names: list[str]) -> int:
    """Count the springs. An id that fails anew after its spring was taken out is another spring's."""
    in_the_sample = _failing(life.result, names) if life.result else set()
    removed = {x for result in life.late_failures if result not in life.unsettled for x in _failing(result, names)}
    waiting = {x for result in life.unsettled for x in _failing(result, names)}
    return len(removed - in_the_sample) + len({spring for spring, _ in waiting - removed - in_the_sample})


def too_many(life: "Life") -> Message | None:
    """Say so if the late failures of one class have reached its rejection number."""
    for result in life.unsettled[-1:]:
        for sample in (*result.classes.values(), *result.alone.values()):
            if sample.re and (failed := _count(life, sample.characteristics)) >= sample.re:
                return Message(
                    "obstacle.late-failures-add-up",
                    "{springs} failed since its verdict, and {re} reject a lot, so it must be sorted, unless those "
                    "readings were a mistake",
                    springs=count(failed, "spring"),
                    re=sample.re,
                )
    return _above_a_ceiling(life)


def _above_a_ceiling(life: "Life") -> Message | None:
    """Say so if the late failures take the lot above a ceiling, together with those that were found before."""
    result = life.result
    if result is None or not life.unsettled or life.concession:
        return None
    for ceiling in result.scheme.ceilings.values():
        failed = len(ceilings.failing_under(ceiling, result)) + _count(life, ceiling.characteristics)
        if failed > ceiling.most(result.lot_size):
            return Message(
                "obstacle.above-ceiling",
                "{springs} failed in all, and its ceiling allows {most}, so it must be sorted, unless the later "
                "readings were a mistake",
                springs=count(failed, "spring"),
                most=ceiling.most(result.lot_size),
            )
    return None
