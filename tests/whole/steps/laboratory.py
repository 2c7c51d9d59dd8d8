"""Results of tests that belong to no spring. They have a part of their own, since one result changes many lots."""

from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakKeyDictionary

from tests.springqc.laboratory import drawing, lengths
from tests.whole.model import Lot
from tests.whole.steps.step import step
from tests.whole.world import World

PART = "LAB-1"
TESTS = 'almen = { min = 0.4, max = 0.6, per = "lot" }\ndepth = { max = 0.6, unit = "mm", per = "heat" }'
PASSING = "0.5"
FAILING = "0.7"
HEATS = ("T-1", "T-2")
LOTS = ("1", "2", "3")


class Result(NamedTuple):
    name: str
    #: The lot's number, or the heat.
    subject: str
    value: str


@dataclass
class Laboratory:
    """What the users have entered: the results that are not voided by their ids, and each lot's heats."""

    results: dict[int, Result] = field(default_factory=dict)
    heats: dict[str, list[str]] = field(default_factory=dict)
    entered: int = 0

    def states_of(self, lot: str) -> set[str]:
        needed = [("almen", lot), *(("depth", heat) for heat in self.heats[lot])]
        if any(Result(*test, FAILING) in self.results.values() for test in needed):
            return {"rejected", "held"}
        return {"accepted" if all(Result(*test, PASSING) in self.results.values() for test in needed) else "open"}


_LABORATORIES: WeakKeyDictionary[World, Laboratory] = WeakKeyDictionary()


def _laboratory(world: World) -> Laboratory:
    if world not in _LABORATORIES:
        files = {"file": ("part.toml", drawing(TESTS).replace("HS-1", PART))}
        assert world.page.post("/parts/import", files).done
        _LABORATORIES[world] = Laboratory()
    return _LABORATORIES[world]


def _enter(world: World, laboratory: Laboratory) -> None:
    name, per, subjects = world.dice.choice([("almen", "lot", LOTS), ("depth", "heat", HEATS)])
    result = Result(name, world.dice.choice(subjects), FAILING if world.chance(0.15) else PASSING)
    laboratory.entered += 1
    about = {per: result.subject, "report": f"R-{laboratory.entered}", "on": "2025-01-10"}
    fields = {"part": PART, "name": name, "value": result.value, **about}
    if world.chance(1 / 3):
        reply = world.command.run("result", PART, name, result.value, **about, by=world.user)
    else:
        reply = world.dice.choice((world.page, world.api)).post("/results", **fields)
    assert world.noted(f"enter {result}", reply).done
    laboratory.results[laboratory.entered] = result


def _void(world: World, laboratory: Laboratory) -> None:
    failing = [number for number, result in laboratory.results.items() if result.value == FAILING]
    number = world.dice.choice(failing or list(laboratory.results))
    reason = world.inputs.words()
    if world.chance(1 / 3):
        reply = world.command.run("result", PART, void=number, reason=reason, by=world.user)
    elif world.chance(1 / 2):
        reply = world.page.post("/results/void", number=number, reason=reason)
    else:
        reply = world.api.post(f"/results/{number}/void", reason=reason)
    assert world.noted(f"void {number}", reply).done
    del laboratory.results[number]


def _inspect_or_amend(world: World, laboratory: Laboratory) -> None:
    lot = world.dice.choice(LOTS)
    heats = world.dice.choice([x for x in ([HEATS[0]], [HEATS[1]], [*HEATS]) if x != laboratory.heats.get(lot)])
    if lot in laboratory.heats:
        reply = world.command.run("amend", PART, lot, heat=heats, reason="a slip", by=world.user)
    else:
        sheet = {"file": ("lot.csv", "\n".join(lengths(world.dice)))}
        reply = world.api.post("/lots", sheet, part_number=PART, lot=lot, lot_size=10, heat=heats)
    assert world.noted(f"lot {lot} is of {heats}", reply).done
    laboratory.heats[lot] = heats


@step(lambda lot: 1)
def turn_to_the_laboratory(world: World, lot: Lot | None = None) -> bool:
    """Whatever came in whichever order, each lot's state follows from the results that stand."""
    laboratory = _laboratory(world)
    [take] = world.dice.choices((_enter, _inspect_or_amend, _void), (5, 3, 2 if laboratory.results else 0))
    take(world, laboratory)
    for number in laboratory.heats:
        assert world.api.get("/lot", part=PART, lot=number).data["state"] in laboratory.states_of(number), number
    return True
