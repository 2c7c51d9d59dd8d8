"""The operator's terminal while a lot is measured."""

import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, Queue

from rich.align import Align
from rich.console import Console
from rich.text import Text

from reports.terminal import STYLES, printable
from springqc.base.colours import paint
from springqc.base.errors import SpringQCError
from springqc.base.messages import Message, sentences
from springqc.rig.gauge import SilenceError
from springqc.rig.guide import Guide
from springqc.rig.link import LinkError
from springqc.rig.remarks import Remark
from springqc.rig.station import Station

KEYS = Message(
    "rig.keys",
    "Enter takes a reading; or type a value; r REASON retakes the last (r 12 F1 REASON another); s skips; q stops.",
)
_PATIENCE_SECONDS = 60
#: The spring's verdict, the next step, the live force and the typed line stay in sight.
_LINES_BESIDE_A_GROUP = 8


def show(message: Remark) -> None:
    """Print a remark. On a screen, a spring's group then fills most of it, in its colour."""
    console = Console(stderr=True, highlight=False)
    console.print(Text(printable(message.text), STYLES[message.tone]), soft_wrap=True)
    if not console.is_terminal or console.is_dumb_terminal:
        return
    for name in message.groups:
        _, background, ink = paint(name)
        height = max(1, (console.height - _LINES_BESIDE_A_GROUP) // len(message.groups))
        words = Text(f"PASS   {printable(name).upper()}")
        console.print(Align.center(words, f"bold {ink} on {background}", vertical="middle", height=height))


def _decoded(line: bytes) -> str:
    """A Windows console sends its own code page. A pipe holds UTF-8, or else the system's encoding."""
    with suppress(UnicodeDecodeError):
        return line.decode(os.device_encoding(sys.stdin.fileno()) or "utf-8-sig").strip()
    return line.decode(sys.stdin.encoding, "replace").strip()


def _lines(press: Callable[[str | None], None]) -> None:
    # Read beneath Python's buffer, whose lock would keep the program from ending while this thread waits.
    pending = b""
    while data := os.read(sys.stdin.fileno(), 4096):
        *lines, pending = (pending + data).split(b"\n")
        for line in lines:
            press(_decoded(line))
    if pending:
        press(_decoded(pending))
    press(None)


class Operator:
    """At a terminal keys act at once. From a pipe, each line waits for a step that needs one."""

    def __init__(self, station: Station[Guide]) -> None:
        self.station = station
        self.attended = sys.stdin.isatty()
        self.on_a_screen = self.attended and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._keys: Queue[tuple[float, str | None]] = Queue()
        self._prompt = ""

    def run(self) -> None:
        self.station.say(KEYS)
        if self.on_a_screen:
            from springqc.cli.editing import attend

            attend(self)
            return
        threading.Thread(target=_lines, args=(self.press,), daemon=True).start()
        self._show()
        while (self.attended or self.station.step) and self.work():
            self._show()

    def press(self, line: str | None) -> None:
        """What was typed before Enter; None for the end of the input."""
        self._keys.put((time.monotonic(), line))

    def work(self) -> bool:
        """One turn, with its trouble told once. False when it is time to stop."""
        try:
            return self._turn()
        except SpringQCError as error:
            if not self.attended and isinstance(error, SilenceError | LinkError):
                self._show()
                raise
            self.station.warn(sentences(*error.faults))
        return True

    def _turn(self) -> bool:
        """One key, or else one look at the instruments. False when it is time to stop."""
        station = self.station
        if not self.attended:
            self._await_link()
        try:
            if not (self.attended or station.needs_key):
                raise Empty
            typed_at, line = self._keys.get_nowait()
        except Empty:
            station.tick(watch=self.attended)
            return True
        station.alert = None
        self._prompt = ""
        if line is None or line.lower() == "q" or (station.step is None and not line):
            return False
        if self.attended:
            station.command(line, typed_at)
        elif line:
            station.command(line)
        else:
            self._take_for_a_pipe()
        return True

    def _take_for_a_pipe(self) -> None:
        try:
            self.station.take()
        except LinkError:
            self._await_link()
            self.station.take()

    def _await_link(self) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while self.station.lost:
            self._show()
            if time.monotonic() > deadline:
                raise LinkError(
                    Message(
                        "rig.gone",
                        "{port} did not come back; check the cable, and run the same command again to resume",
                        port=self.station.lost[0].link.name,
                    )
                )
            self.station.tick(watch=False)

    def news(self) -> list[Remark]:
        """Give what has not been shown yet, and then what to do next."""
        station = self.station
        prompt = station.prompt()
        if station.step is None and self.attended:
            prompt = sentences(
                prompt, Message("rig.enter-for-report", "Press Enter for the report, or retake a reading.")
            )
        if not station.messages and prompt == self._prompt:
            return []
        found = [*station.messages, Remark(prompt)]
        self._prompt = prompt
        station.messages.clear()
        return found

    def live(self) -> str:
        """Give the force as it is now, while one is wanted. The screen asks while `work` runs in another thread."""
        station = self.station
        step = station.step
        reading = station.live
        way = station.way(step) if step else None
        if not reading or way not in ("gauge", "stroke"):
            return ""
        force = f"{station.force_unit.from_ours(reading.force or 0):12.2f} {station.force_unit.symbol}"
        return f"{force}   stroke {station.recorder.count + 1} of {station.strokes}" if way == "stroke" else force

    def _show(self) -> None:
        for message in self.news():
            show(message)
