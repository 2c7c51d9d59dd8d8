"""A double press or a pulled cable puts no reading on the wrong spring."""

import time
from contextlib import closing, contextmanager

import pytest

from springqc import RefusedError
from springqc.base.errors import SpringQCError
from springqc.base.messages import Message
from springqc.rig.gauge import NoReadingError
from springqc.rig.simulator import Simulator
from springqc.rig.wiring import Rig, Wiring
from springqc.web.benches import Bench
from tests.making import part
from tests.wire import Wire, until

F1 = "F1 = { length = 310 }"


@pytest.fixture
def station_of(tmp_path):
    def opened(rig, characteristics=F1):
        return closing(rig.station(part(characteristics, "plan = { n = 3, ac = 0 }"), 50, tmp_path / "lot.csv"))

    return opened


def taken(station):
    return [(entry.spring, *entry.values.values()) for entry in station.procedure.journal.entries]


def codes(station):
    return [remark.text.code for remark in station.messages]


def look(station, seconds):
    end = time.monotonic() + seconds
    until(lambda: time.monotonic() > end, station.tick)


@pytest.mark.parametrize("gap", [0, 0.15])
@pytest.mark.parametrize(
    ("device", "capture", "characteristic", "replies", "values"),
    [
        ("imada", "button", F1, [b"+13001NTO\r", b"+13002NTO\r"], [13001, 13002]),
        ("mitutoyo", "enter", "De = {}", [b"01A+0155.100\r", b"01A+0155.200\r"], [155.1, 155.2]),
    ],
)
def test_a_button_pressed_twice(station_of, gap, device, capture, characteristic, replies, values):
    with Wire() as wire, station_of(Rig(Wiring(wire.port, device, ["mm"]), capture=capture), characteristic) as station:
        wire.say(replies[0])
        if gap:
            look(station, gap)
        wire.say(replies[0])
        look(station, 0.7)
        assert (taken(station), station.alert.code) == ([(1, values[0])], "press.too-soon")
        wire.say(replies[1])
        until(lambda: len(taken(station)) == 2, station.tick)
    assert (taken(station)[1], station.alert) == ((2, values[1]), None)


def test_enter_bounces_but_typed_values_and_programs_do_not(station_of):
    with Wire(b"?C\r", [b"13001 N\r\n"] * 3) as wire, station_of(Rig(Wiring(wire.port, "mark10"))) as station:
        pressed = time.monotonic()
        station.command("", pressed)
        # A switch that is held down repeats.
        for later in (0.1, 0.45, 0.8):
            with pytest.raises(RefusedError, match="too soon"):
                station.command("", pressed + later)
        station.command("13002", time.monotonic())
        station.command("")
    assert taken(station) == [(1, 13001), (2, 13002), (3, 13001)]


@pytest.mark.parametrize(
    ("before", "line", "expected"),
    [([], "ok", [(1, "OK")]), (["ok", "50"], "keep", [(1, "OK"), (1, 50)]), (["ok"], "s", [(1, "OK")])],
    ids=["typed step", "question", "skip"],
)
def test_a_reply_that_waited_in_the_line_is_not_the_next_steps(station_of, before, line, expected):
    drawing = "look = { attribute = true }\n" + F1
    with Wire() as wire, station_of(Rig(Wiring(wire.port, "imada"), capture="button"), drawing) as station:
        for earlier in before:
            station.command(earlier)
        wire.say(b"+13001NTO\r", 0.05)
        station.command(line)
        look(station, 0.2)
    assert (taken(station), "press.early" in codes(station)) == (expected, True)


def test_a_caliper_pressed_while_the_gauge_is_unplugged(station_of, tmp_path):
    with Wire(link=tmp_path / "usb") as gauge, Wire() as caliper:
        rig = Rig(Wiring(gauge.port, "mark10"), Wiring(caliper.port, "mitutoyo", ["mm"]))
        with station_of(rig, F1 + "\nDe = {}") as station:
            gauge.unplug()
            until(lambda: station.lost, station.tick)
            caliper.say(b"01A+0155.100\r")
            until(lambda: "press.other-step" in codes(station), station.tick)
            station.command("13001")
            caliper.say(b"01A+0155.200\r")
            until(lambda: len(taken(station)) == 2, station.tick)
    assert taken(station) == [(1, 13001), (1, 155.2)]


def test_an_unanswered_enter_is_not_served_later(station_of):
    replies = [[1.6, b"01A+0155.100\r"], b"01A+0155.200\r"]
    with Wire(b"1\r", replies) as wire, station_of(Rig(Wiring(wire.port, "mitutoyo", ["mm"])), "De = {}") as station:
        with pytest.raises(NoReadingError):
            station.command("", time.monotonic())
        until(lambda: "press.late-reply" in codes(station), station.tick)
    assert (taken(station), wire.heard) == ([], b"1\r")


def test_an_old_press_asks_nothing(station_of):
    with (
        Wire(b"?C\r", [b"13001 N\r\n"]) as wire,
        station_of(Rig(Wiring(wire.port, "mark10"))) as station,
        pytest.raises(RefusedError, match="Press again"),
    ):
        station.command("", time.monotonic() - 2)
    assert wire.heard == b""


def test_a_double_click_on_ok_answers_one_spring(station_of):
    with Wire() as wire, station_of(Rig(Wiring(wire.port, "mark10")), "look = { attribute = true }") as station:
        pressed = time.monotonic()
        station.command("OK", pressed, clicked=True)
        with pytest.raises(RefusedError, match="too soon"):
            station.command("OK", pressed + 0.3, clicked=True)
        station.command("NOK", pressed + 0.4, clicked=True)
    assert taken(station) == [(1, "OK"), (2, "NOK")]


@contextmanager
def running(station):
    bench = Bench(station, 1, "QC 1")
    try:
        yield bench
    finally:
        bench.close()


@pytest.mark.parametrize("stream", [False, True])
def test_a_cable_pulled_at_the_gauge(station_of, stream):
    load = [(13001, 0)]
    with (
        Simulator("mark10", lambda _: load[0]) as gauge,
        station_of(Rig(Wiring(gauge.port, "mark10", stream=stream))) as station,
        running(station) as bench,
    ):
        until(lambda: bench.view["force"] == "13001.0 N")
        load[0] = None
        time.sleep(1.3)
        assert bench.view["force"] == ""
        until(lambda: bench.view["lost"])
        assert "/dev" not in bench.view["alert"]
        pressed = time.monotonic()
        load[0] = (12000, 0)
        until(lambda: bench.view["force"] == "12000.0 N" and not bench.view["lost"])
        with pytest.raises(RefusedError, match="was not answering"):
            bench.press("", bench.token, "QC 1", pressed)
        assert (taken(station), bench.view["alert"]) == ([], "")
        # Sooner, it would be a second press.
        time.sleep(0.5)
        bench.press("", bench.token, "QC 2")
        assert (taken(station), station.procedure.by) == ([(1, 12000)], "QC 2")


@pytest.mark.parametrize(
    ("error", "words"),
    [(SpringQCError(Message("example", "the records are away")), "records are away"), (KeyError(), "fault of")],
)
def test_a_reading_that_cannot_be_stored_is_not_shown_as_taken(station_of, monkeypatch, error, words):
    def fail(_):
        raise error

    with (
        Wire() as wire,
        station_of(Rig(Wiring(wire.port, "imada"), capture="button")) as station,
        running(station) as bench,
    ):
        with monkeypatch.context() as patch:
            patch.setattr(station.procedure, "enter", fail)
            wire.say(b"+13001NTO\r")
            until(lambda: words in bench.view["alert"])
        assert (bench.view["last"], bench.view["spring"]) == (None, "Spring 1 of 3")
        wire.say(0.6, b"+13002NTO\r")
        until(lambda: bench.view["last"])
        assert (taken(station), bench.view["alert"]) == ([(1, 13002)], "")
