"""What is kept or cut short for speed gives what the long way gives."""

import math
import threading
from pathlib import Path

import numpy as np
import pytest

from springqc import limits, parse_part
from springqc.base.arrays import median
from springqc.base.files import File
from springqc.library.worksheets import beginning, typing
from springqc.measurements.values.numbers import parse_number
from springqc.records import database as databases
from springqc.records import parts, worksheets
from springqc.worksheet.entries import Setup
from tests.making import part, part_text


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("13085", 13085, 13085),
        ("-007", -7, -7),
        ("370.5", 370.5, math.nan),
        ("1.15", 1.15, math.nan),
        ("1.150", 1.15, 1150),
        ("1.1500", 1.15, math.nan),
    ],
)
def test_a_point_may_group_thousands_only_before_three_digits(text, point, comma):
    assert parse_number(text)[:2] == pytest.approx((point, comma), nan_ok=True)


@pytest.mark.parametrize("size", [1, 2, 3, 50, 125])
def test_the_median_is_numpys(size):
    values = np.random.default_rng(size).normal(13000, 500, size)
    assert median(values) == np.median(values)


def test_limits_follow_a_part_that_is_changed():
    drawing = part("L0 = { min = 360, max = 380 }")
    narrower = part("L0 = { min = 360, max = 375 }").characteristics
    assert limits(drawing).characteristics["L0"].upper == 380
    assert limits(drawing.model_copy(update={"characteristics": narrower})).characteristics["L0"].upper == 375
    drawing.characteristics.update(narrower)
    assert limits(drawing).characteristics["L0"].upper == 375
    assert limits(part("L0 = { min = 360, max = 380 }")).characteristics["L0"].upper == 380


def test_no_caller_changes_the_limits_of_the_next():
    drawing = parse_part(part_text("L0 = { min = 360, max = 380 }"))
    limits(drawing).characteristics.clear()
    assert list(limits(drawing).characteristics) == ["L0"]


def test_a_part_that_is_sent_again_gets_its_table_as_it_is_now(cli, monkeypatch):
    monkeypatch.setenv("SPRINGQC_TABLES", str(Path.cwd()))
    sent = File("p.toml", part_text("De = {}", "aql = 1.0", "standard = 'drawing'\ntable = 'spec.toml'").encode())
    for amount in (2, 1):
        rule = f'[[rule]]\nfor = "De"\nby = "De"\nbands = [{{ to = 250, amount = {amount} }}]'
        Path("spec.toml").write_text(f'name = "Spec"\n{rule}')
        assert limits(parts.sent(sent)).characteristics["De"].deviation == amount


def type_forces(database, number, rows):
    typing.save(database, number, [typing.Typing(spring=str(row), name="F1", text="13000") for row in rows], "QC")


@pytest.mark.parametrize("cells", [0, 248, 249, 250, 600])
def test_a_worksheet_is_whole_however_it_is_loaded(database, cells):
    number = beginning.inspection(database, part(), Setup(lot="L1", lot_size=2000), "QC")
    type_forces(database, number, range(cells))
    in_pieces = worksheets.load_giving_way(database, number)
    assert list(in_pieces.cells) == [(str(row), "F1") for row in range(cells)]

    type_forces(database, number, [1000])
    with database.writing() as connection:
        worksheets.end(connection, number)
        now = worksheets.caught_up(connection, in_pieces)
        assert now == worksheets.load(connection, number)
    assert (len(now.cells), now.waits) == (cells + 1, None)


def test_a_long_job_pauses_only_for_others(database, monkeypatch):
    def look():
        with database.reading():
            pass

    pauses = []
    monkeypatch.setattr(databases, "_LATELY_SECONDS", 60)
    monkeypatch.setattr(databases.time, "sleep", pauses.append)
    look()
    database.give_way()
    assert pauses == []
    other = threading.Thread(target=look)
    other.start()
    other.join()
    database.give_way()
    assert len(pauses) == 1
