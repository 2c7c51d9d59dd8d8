"""A test of the whole: a few lots take random steps by command, page and API, on the real database.

`fronts` has the ways into springqc, `steps` what users do, and `rules` what must hold after each step. A failure
prints the diary of its walk. SPRINGQC_WALKS sets the number of walks, and SPRINGQC_SEED gives other ones.
`--hypothesis-show-statistics` counts the walks that took each step and reached each state.
"""

import os
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from random import Random

import pytest
from hypothesis import Phase, event, note, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from tests.whole.looking import look_at
from tests.whole.model import USERS, Lot
from tests.whole.rules import agreement, failures, feed, names, springs, words  # noqa: F401
from tests.whole.rules.rule import RULES
from tests.whole.steps import (  # noqa: F401
    deliveries,
    every_spring,
    files,
    forms,
    grid,
    holds,
    laboratory,
    life,
    particular,
    past_lots,
    permanent_set,
    works,
    worksheets,
)
from tests.whole.steps.step import STEPS
from tests.whole.world import World

WALKS = int(os.environ.get("SPRINGQC_WALKS", "1"))
SEED = os.environ.get("SPRINGQC_SEED", "1")
STEPS_OF_A_WALK = 100
LOTS_AT_ONCE = 2
#: A lot makes way for a new one after so many steps, or soon after the last of its springs has left.
STEPS_OF_A_LOT = 25


class Works(RuleBasedStateMachine):
    """Hypothesis seeds each walk. The steps are weighted, since an even choice seldom gets a lot to its certificate."""

    def __init__(self, make_world: Callable[[int], World], reached: Counter[str]) -> None:
        super().__init__()
        self.make_world = make_world
        self.reached = reached
        self.world: World | None = None
        self.lot: Lot | None = None
        self.steps_taken = 0

    @initialize(number=st.integers(0, 2**64))
    def open_the_works(self, number: int) -> None:
        self.world = self.make_world(number)
        self.world.empty_records()
        self.world.start()
        self.world.add_revision()
        self.in_hand = [self.world.add_lot() for _ in range(LOTS_AT_ONCE)]

    @rule()
    def take_a_step(self) -> None:
        world = self.world
        self.steps_taken += 1
        if self.steps_taken == STEPS_OF_A_WALK // 2:
            works.restore_a_backup(world)
        self.lot = lot = self._next_lot()
        lot.steps_taken += 1
        world.user = world.dice.choice(USERS)
        [step] = world.dice.choices(STEPS, [step.weight(lot) for step in STEPS])
        world.diary.append(f"{lot.number} ({lot.state}): {step.take.__name__}")
        done = step.take(world, lot)
        self._count(f"{step.take.__name__}: {'done' if done else 'refused'}")

    def _next_lot(self) -> Lot:
        place = self.world.dice.randrange(LOTS_AT_ONCE)
        lot = self.in_hand[place]
        has_left = lot.record and not lot.record["in_works"]
        if lot.steps_taken >= STEPS_OF_A_LOT or (has_left and self.world.chance(0.45)):
            self.in_hand[place] = self.world.add_lot()
        return self.in_hand[place]

    @invariant()
    def the_rules_hold(self) -> None:
        if not (lot := self.lot):
            return
        look_at(self.world, lot)
        for check in RULES:
            check(self.world, lot)
        for happened in lot.new_events:
            self._count(f"event {happened['kind']}: {happened['state']}")
            for withdrawal in happened["details"].get("withdrawn", ()):
                self._count(f"withdrawn: {withdrawal['how']}")
            if happened["kind"] == "certify" and lot.record["withdrawn"]:
                self._count("certified with withdrawals")

    def _count(self, what: str) -> None:
        event(what)
        self.reached[what] += 1

    def teardown(self) -> None:
        if self.world:
            self.world.stop()
            note("\n".join(self.world.diary))


@pytest.fixture(params=["sqlite", "postgres"])
def empty_records(request, tmp_path: Path, monkeypatch) -> Callable[[], None]:
    """Gives a function that leaves an empty database under SPRINGQC_DB."""
    if request.param == "sqlite":
        numbers = count()
        return lambda: monkeypatch.setenv("SPRINGQC_DB", f"sqlite:///{tmp_path / f'{next(numbers)}.db'}")
    address = request.getfixturevalue("postgres")
    monkeypatch.setenv("SPRINGQC_DB", address)
    return partial(_drop_every_table, address)


def _drop_every_table(address: str) -> None:
    import psycopg

    with psycopg.connect(address, autocommit=True) as connection:
        connection.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")


def test_lots_take_random_steps(request, tmp_path, empty_records):
    reached: Counter[str] = Counter()

    def make_world(number: int) -> World:
        # Hypothesis always begins with the number 0, and each database is to get walks of its own.
        return World(Random(f"{SEED} {request.node.name} {number}"), tmp_path, empty_records)

    walking = settings(max_examples=WALKS, stateful_step_count=STEPS_OF_A_WALK, phases=[Phase.generate])
    run_state_machine_as_test(seed(SEED)(lambda: Works(make_world, reached)), settings=walking)
    print(*(f"{times:5} {what}" for what, times in sorted(reached.items())), sep="\n")
    withdrawals = [what for what in reached if what.startswith("withdrawn")]
    assert reached["certify: done"] and len(withdrawals) > 1, "the walks stay too shallow; weigh the steps otherwise"
