"""The three strokes between the two heights of a permanent set."""

from collections import deque
from contextlib import closing, contextmanager

import pytest

from springqc import InputError, ReadOptions, inspect
from springqc.rig import motion
from springqc.rig.scragging import Scragging
from springqc.rig.simulator import Simulator
from springqc.rig.wiring import Rig, Wiring
from springqc.tolerances import limits
from springqc.tolerances.working_range import working_range
from tests.making import curve_text, file, part
from tests.wire import until

DRAWING = part(
    'F1 = { length = 310 }\nset = { difference = ["L0", "L0_after"], max = 2, sample = 1 }', "plan = { n = 2, ac = 0 }"
)
SPRING = motion.MadeSpring(DRAWING.nominal, 1)


def said(station):
    return "\n".join(message.text for message in station.messages)


def stroke(of):
    return [of(i / 80) for i in range(81)]


@contextmanager
def opened(folder, capture="stroke"):
    """Give a station, and the samples that its instrument is still to send."""
    waiting = deque()
    with Simulator("generic", lambda _: waiting.popleft() if waiting else None, tcp=0, rate=4000) as simulator:
        options = ReadOptions(start_length=motion.start_length(DRAWING.nominal))
        rig = Rig(Wiring(simulator.port, "generic", ["N"]), capture=capture, options=options)
        with closing(rig.station(DRAWING, 50, folder / "lot.csv")) as station:
            yield station, waiting


def test_three_full_strokes_lie_between_the_heights_and_one_more_measures_the_spring(tmp_path):
    with opened(tmp_path) as (station, waiting):
        assert "L0, Free length: type the value" in station.prompt()
        station.command("370.4")
        # Lc is 9.2 × 25.25 mm, and 1.5 Fc is 1.5 × 218.08 N/mm × 137.7 mm.
        assert "solid (232.3 mm), but never beyond 45045 N" in station.prompt()
        with pytest.raises(InputError, match="is to be scragged now"):
            station.command("369.9")

        half = stroke(lambda phase: SPRING.at(80 * (1 - abs(1 - 2 * phase))))
        waiting.extend([*half, *stroke(SPRING.on_scragging), *stroke(SPRING.on_scragging)])
        until(lambda: "2 of 3 strokes" in station.prompt(), station.tick)
        assert "is not counted" in said(station)
        waiting.extend(stroke(SPRING.on_scragging))
        until(lambda: "L0_after" in station.prompt(), station.tick)
        station.command("369.9")
        assert "set 0.500 mm pass" in said(station)

        assert "press it once" in station.prompt()
        waiting.extend(stroke(SPRING.on_stroke))
        until(lambda: station.step.spring == 2, station.tick)
        assert "Spring 1: PASS" in said(station) and "OVERLOAD" not in said(station)
        assert "4 ×" in station.prompt()


def test_a_spring_that_was_scragged_elsewhere_fails_by_its_set_and_cannot_be_measured_anew(tmp_path):
    with opened(tmp_path, "enter") as (station, _):
        for line in ("370.4", "ok", "372.9"):
            station.command(line)
        assert "set would be -2.5 mm" in station.prompt()
        station.command("367.9")
        assert (station.last.text, station.last.passed) == ("set 2.500 mm", False)
        station.command("r 1 L0 misread")
        assert "cannot be measured again" in station.prompt()


@pytest.mark.parametrize("lines", [["s"], ["370.4", "s"]])
def test_skipping_the_first_height_or_the_strokes_leaves_the_set_unmeasured(tmp_path, lines):
    with opened(tmp_path, "enter") as (station, _):
        for line in [*lines, "13000", "13010"]:
            station.command(line)
        assert (station.step, station.procedure.result.verdict) == (None, "incomplete")


@pytest.mark.parametrize(
    ("moving", "seconds"), [(motion.holds(DRAWING), 20), (motion.scragged_strokes(DRAWING.nominal), 11)]
)
def test_the_simulator_scrags_three_times_and_stays_below_the_load_limit(moving, seconds):
    forces = [moving(tick / 50)[0] for tick in range(50 * seconds)]
    scragging = Scragging(working_range(limits(DRAWING)))
    for force in forces:
        scragging.feed(abs(force))
    assert scragging.count == 3
    assert 28000 < max(forces) < 45045


def test_a_curve_does_not_give_the_height_before_the_scragging():
    travel, force = zip(*((x, F) for F, x in (SPRING.on_stroke(i / 800) for i in range(801))), strict=True)
    files = [file(curve_text(travel, force), "1.csv"), file("id,L0_after\n1,369.9\n")]
    options = ReadOptions(start_length=motion.start_length(DRAWING.nominal))
    measured = inspect(DRAWING, files, 50, options=options).characteristics
    assert (measured["F1"].count, measured["set"].count) == (1, 0)
