"""`measure` on a real pseudo-terminal, as the operator sees it."""

import os
import select
from pathlib import Path

import pytest

from tests.making import part_text
from tests.wire import Wire, springqc, until

pyte = pytest.importorskip("pyte")
LEFT, BACKSPACE = "\x1b[D", "\x7f"


class Terminal:
    def __init__(self, port):
        Path("part.toml").write_text(part_text("F1 = { length = 310 }\nL0 = {}", "plan = { n = 1, ac = 0 }"))
        self.master, self.slave = os.openpty()
        self.screen = pyte.Screen(80, 100)
        self.stream = pyte.ByteStream(self.screen)
        command = ("measure", "part.toml", "--port", port, "--device", "mark10", "--lot-size", 9, "--out", "lot.csv")
        ends = dict.fromkeys(("stdin", "stdout", "stderr"), self.slave)
        self.process = springqc(*command, **ends, env=os.environ | {"TERM": "xterm"})

    def _read(self):
        if select.select([self.master], [], [], 0.05)[0]:
            self.stream.feed(os.read(self.master, 65536))

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display).strip()

    def shows(self, words, then=""):
        until(lambda: words in self.text, self._read)
        os.write(self.master, then.encode())

    def ended(self):
        until(lambda: self.process.poll() is not None, self._read)
        self._read()
        return self.process.returncode


@pytest.fixture
def terminal(cli):
    with Wire(b"?C\r", [b"13001 N\r\n"] * 100_000) as wire:
        made = Terminal(wire.port)
        made.wire = wire
        yield made
        made.process.kill()
        made.process.wait()
        os.close(made.master)
        os.close(made.slave)


def test_a_line_is_edited_beneath_the_live_force(terminal):
    terminal.shows("13001.00 N\n>", then="\r")
    terminal.shows("type the value", then=f"379{BACKSPACE}1\r")
    terminal.shows("Press Enter for the", then=f"r Prfling{LEFT * 5}ü\r")
    terminal.shows("is withdrawn", then="370\r")
    terminal.shows("L0 370", then="\r")
    assert (terminal.ended(), "LOT ACCEPTED" in terminal.text, "13001.00 N\n>" in terminal.text) == (0, True, False)
    assert "L0 371 (Prüfling)" in Path("lot.csv").read_text()


def test_ctrl_c_pauses_and_gives_the_terminal_back(terminal):
    import termios

    terminal.shows("13001.00 N\n>", then="\r")
    terminal.shows("type the value", then="37\x03")
    assert (terminal.ended(), "Paused" in terminal.text, "Traceback" in terminal.text) == (3, True, False)
    assert termios.tcgetattr(terminal.slave)[3] & termios.ECHO


def test_a_double_enter_takes_one_reading(terminal):
    terminal.shows("13001.00 N\n>", then="\r\r")
    terminal.shows("second press came too soon", then="\x03")
    assert (terminal.ended(), terminal.text.count("on spring 1")) == (3, 1)


def test_the_force_of_a_silent_gauge_goes_and_enter_is_refused(terminal):
    terminal.shows("13001.00 N\n>")
    terminal.wire.replies[:] = [b""] * 1000
    until(lambda: "13001.00 N\n>" not in terminal.text, terminal._read, seconds=3)
    terminal.shows("sends nothing", then="\r")
    terminal.shows("so nothing was taken")
    terminal.wire.replies[:] = [b"12500 N\r\n"] * 1000
    terminal.shows("12500.00 N\n>", then="\x03")
    assert (terminal.ended(), "is back" in terminal.text, "on spring 1" in terminal.text) == (3, True, False)
