"""Witnessed lots take random steps. They have a works of their own, since it needs accounts.

The machine keeps its own note of whether the witness has confirmed the lot as it is, and a certificate of type 3.2
must be issued just when that note says so.
"""

import os
from collections import Counter
from datetime import date
from itertools import count
from pathlib import Path
from random import Random

import pytest
from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

import springqc
from springqc.base.errors import RefusedError, SpringQCError
from springqc.records.database import Database
from tests.springqc.laboratory import PART, drawing, lengths
from tests.springqc.witnesses import AS_WITNESSED, WITNESS, add_accounts

WALKS = int(os.environ.get("SPRINGQC_WALKS", "1"))
SEED = os.environ.get("SPRINGQC_SEED", "1")
STEPS_OF_A_WALK = 60
LOT = (PART, "L1")
SIGNED = {"by": "QM", "reason": "as the walk says"}


class WitnessedLot(RuleBasedStateMachine):
    def __init__(self, path: Path, reached: Counter[str]) -> None:
        super().__init__()
        self.reached = reached
        with Database(str(path)) as database:
            self.token = add_accounts(database)
        self.records = springqc.Records(path)
        self.numbers = count(1)
        self.is_offered = False
        self.is_confirmed = False
        self.is_held = False

    @initialize(number=st.integers(0, 2**64))
    def inspect(self, number: int) -> None:
        self.dice = Random(f"{SEED} {number}")
        Path("part.toml").write_text(drawing('almen = { min = 0.4, max = 0.6, per = "lot" }'))
        Path("lot.csv").write_text("\n".join(lengths(self.dice)))
        lot = springqc.Lot(1000, LOT[1])
        self.records.check(springqc.load_part("part.toml"), "lot.csv", lot, by="QC", results={"almen": 0.5})

    @rule()
    def take_a_step(self) -> None:
        weights = {
            self.offer: 1 if self.is_offered else 12,
            self.take_the_offer_back: 1,
            self.confirm: 1 if self.is_confirmed else 12,
            self.decline: 1,
            self.hold_or_release: 12 if self.is_held else 1,
            self.change: 0 if self.is_held else 4,
            self.certify: 4,
        }
        [step] = self.dice.choices(list(weights), list(weights.values()))
        step()

    def _is_done(self, is_allowed: bool, step, *arguments, **keys) -> bool:
        if is_allowed:
            step(*LOT, *arguments, **keys)
        else:
            before = self.records.lot(*LOT)
            with pytest.raises(SpringQCError):
                step(*LOT, *arguments, **keys)
            assert self.records.lot(*LOT) == before
        return is_allowed

    def offer(self) -> None:
        self.is_offered |= self._is_done(not self.is_held, self.records.offer, witness=WITNESS, by="QM")

    def take_the_offer_back(self) -> None:
        self._is_done(self.is_offered, self.records.take_offer_back, witness=WITNESS, by="QM")
        self.is_offered = False
        self.is_confirmed = False

    def confirm(self) -> None:
        is_allowed = self.is_offered and not self.is_held
        self.is_confirmed |= self._is_done(is_allowed, self.records.confirm, witness=WITNESS, password=self.token)

    def decline(self) -> None:
        said = {"witness": WITNESS, "password": self.token, "decline": True, "remark": "rust"}
        self._is_done(self.is_offered, self.records.confirm, **said)
        self.is_confirmed = False

    def hold_or_release(self) -> None:
        (self.records.release if self.is_held else self.records.hold)(*LOT, **SIGNED)
        self.is_held = not self.is_held

    def change(self) -> None:
        number = next(self.numbers)
        changes = [
            lambda: self.records.correct(*LOT, 1, "L0", 369 + number / 1000 + 0.0005, **SIGNED),
            lambda: self.records.amend(*LOT, order=f"PO-{number}", **SIGNED),
            lambda: self._enter(0.45, number),
            lambda: self.records.void_result(self._enter(0.7, number), **SIGNED),
        ]
        self.dice.choice(changes)()
        self.is_confirmed = False

    def _enter(self, value: float, number: int) -> int:
        about = {"report": f"R-{number}", "on": date(2025, 1, 10), "by": "QC", "lot": LOT[1]}
        return self.records.add_result(PART, "almen", value, **about).result.id

    def certify(self) -> None:
        delivery = {"quantity": 1, "delivery_note": f"DN-{next(self.numbers)}"}
        try:
            statement = self.records.certify(*LOT, "c.pdf", **delivery, **AS_WITNESSED)
        except RefusedError:
            assert self.is_held or not self.is_confirmed
            self.reached["refused"] += 1
        else:
            assert (self.is_confirmed, self.is_held, statement.confirmation.by) == (True, False, WITNESS)
            self.reached["issued"] += 1

    @invariant()
    def the_lot_shows_its_offer(self) -> None:
        shown = [offer.standing == "confirmed" for offer in self.records.lot(*LOT).offers]
        assert shown == ([self.is_confirmed] if self.is_offered else [])

    def teardown(self) -> None:
        self.records.close()


def test_a_witnessed_lot_takes_random_steps(cli, tmp_path):
    Path("company.toml").write_text('name = "Example Springs"')
    reached: Counter[str] = Counter()
    paths = (tmp_path / f"{number}.db" for number in count())
    walking = settings(max_examples=WALKS, stateful_step_count=STEPS_OF_A_WALK, phases=[Phase.generate])
    run_state_machine_as_test(seed(SEED)(lambda: WitnessedLot(next(paths), reached)), settings=walking)
    assert set(reached) == {"issued", "refused"}
