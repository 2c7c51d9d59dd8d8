"""The group that the terminal shows once a spring is measured."""

from springqc.cli.console import show
from springqc.rig.simulator import Simulator
from springqc.rig.wiring import Rig, Wiring
from tests.making import part

CHARACTERISTICS = "look = { attribute = true }\nL0 = { min = 365, max = 375, groups = { yellow = 370, blue = 375 } }"


def test_only_a_spring_that_has_passed_everything_fills_the_screen(tmp_path, capsys, monkeypatch):
    with Simulator("mark10", lambda _: (0, 0), tcp=0) as gauge:
        station = Rig(Wiring(gauge.port, "mark10")).station(
            part(CHARACTERISTICS, 'plan = "all"'), 4, tmp_path / "a.csv"
        )
        shown = []
        for look, height in [("nok", "366.1"), ("s", "366.2"), ("ok", "371.3")]:
            station.command(look)
            station.command(height)
            shown.append(station.last.groups)
        passed = station.messages[-1]
        station.retake("it slipped")
        assert (shown, station.last) == ([(), (), ("blue",)], None)
        station.close()
    for name, value in {"FORCE_COLOR": "1", "TERM": "xterm", "COLORTERM": "truecolor", "LINES": "24"}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("NO_COLOR", raising=False)
    show(passed)
    screen = capsys.readouterr().err
    assert "Spring 3: PASS, group blue." in screen
    assert sum("48;2;11;79;208" in line for line in screen.splitlines()) == 16
