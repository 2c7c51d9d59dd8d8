"""What a step is. To add one, write it with `@step` in a module that `test_whole` imports."""

from collections.abc import Callable
from typing import NamedTuple

from tests.whole.model import Lot, Worksheet
from tests.whole.world import World

#: Takes the step, and says whether springqc did what was asked.
Taking = Callable[[World, Lot], bool]


class Step(NamedTuple):
    take: Taking
    #: How likely it is for a lot as it stands, beside the other steps. Zero rules it out.
    weight: Callable[[Lot], float]


STEPS: list[Step] = []
#: The steps by which readings come onto a worksheet. Whoever only answers, clears or records is no inspector.
_ENTERING = ("type_readings", "type_over", "measure", "retake", "upload_a_file", "replace_a_file")


def step(weight: Callable[[Lot], float]) -> Callable[[Taking], Taking]:
    def add(take: Taking) -> Taking:
        STEPS.append(Step(take, weight))
        return take

    return add


def on_a_worksheet(weight: Callable[[Worksheet], float]) -> Callable:
    """Add a step that is taken on one of the lot's open worksheets, and is given that as well."""

    def add(take: Callable[[World, Lot, Worksheet], bool]) -> Callable:
        def on_one(world: World, lot: Lot) -> bool:
            [worksheet] = world.dice.choices(lot.open, [weight(each) for each in lot.open])
            world.note(f"on worksheet {worksheet.number}")
            if take.__name__ in _ENTERING:
                lot.entered_by.add(world.user)
            return take(world, lot, worksheet)

        on_one.__name__ = take.__name__
        STEPS.append(Step(on_one, lambda lot: max(map(weight, lot.open), default=0)))
        return take

    return add
