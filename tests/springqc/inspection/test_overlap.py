"""Copies are found, and honest readings are left alone, on simulated lots."""

import numpy as np

from bench.copies import false_questions, found_copies, honest, table
from springqc.inspection.overlap import overlap, repeat_within


def test_honest_lots_are_asked_about_less_than_once_in_a_thousand():
    counted = false_questions(lots=3, seed=24)
    assert counted["sheets"] == counted["pairs"] == 1944
    assert counted["asked within a sheet"] <= 1
    assert counted["asked against the lot's own"] <= 1
    assert counted["asked against another lot"] == 0


def test_each_way_of_copying_fine_readings_is_found():
    found = found_copies(lots=20, springs=32, dial=10, seed=24)
    assert list(found.values()) == [20] * 6


def test_a_size_that_is_the_same_on_every_spring_is_no_copy():
    random = np.random.default_rng(24)
    lots = [np.hstack([honest(random, "normal", 50, 1, 10), np.full((50, 2), 8.5)]) for _ in range(2)]
    lots[0][:2, 2] = 8.75, 8.25
    assert overlap(table(lots[0]), table(lots[1])) == []
    assert repeat_within(table(lots[0])) is None


def test_one_column_is_named_where_only_that_was_copied_or_dragged():
    random = np.random.default_rng(24)
    old = honest(random, "normal", 32, 3, 10)
    new = honest(random, "normal", 32, 3, 10)
    new[:, 1] = random.permutation(old[:, 1])
    assert overlap(table(new), table(old)) == ["x1"]
    new[12:, 2] = new[11, 2]
    assert repeat_within(table(new)) == ((12, 32, 1), ["x2"])
