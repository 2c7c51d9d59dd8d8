"""Rig stations that run in the server, so that a page can come and go."""

import logging
import secrets
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from queue import Empty, Queue
from typing import Any

from reports import Chart, Series
from reports.html import to_svg
from reports.model import SIGNS
from springqc.base.colours import paint
from springqc.base.errors import RefusedError, SpringQCError
from springqc.base.messages import Message, sentences
from springqc.documents.wording import named
from springqc.inspection.result import Inspection
from springqc.records import worksheets
from springqc.records.database import Database
from springqc.rig import remarks
from springqc.rig.guide import Guide, Step
from springqc.rig.prompts import SCRAGGING
from springqc.rig.station import Station
from springqc.stations import choice
from springqc.web.common import on_page

_CURVE_POINTS = 300
#: No page looks more often than this.
_VIEW_SECONDS = 0.1
#: After a fault the instruments are left alone for so long, so that a lasting one does not take a whole core.
_FAULT_SECONDS = 0.2

_FAULT = Message(
    "bench.fault",
    "The station met a fault of springqc's own, and goes on. Check the last reading. If this stays, pause the lot "
    "and tell whoever runs this server.",
)
_log = logging.getLogger(__name__)


class Bench:
    """One thread owns the station and its ports. Pages hand it actions and read its `view`."""

    def __init__(self, station: Station[Guide], worksheet: int, by: str) -> None:
        self.station = station
        self.worksheet = worksheet
        self.by = by
        #: Tells this run's steps from those of any other, also after a restart of the server.
        self._run_id = secrets.token_hex(6)
        self._actions: Queue[tuple[Callable[[Station[Guide]], object], Future[None]]] = Queue()
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._curve = ""
        self._viewed = 0.0
        self._shown = self._view()
        self._thread.start()

    @property
    def view(self) -> dict[str, Any]:
        """What the page shows. The force is looked up now, since the thread may be waiting for a reply."""
        return self._shown | {"force": self._force(), "clock": time.monotonic()}

    def do(self, action: Callable[[Station[Guide]], object]) -> None:
        """Have the station's thread carry out the action, and wait for it."""
        done: Future[None] = Future()
        self._actions.put((action, done))
        while self._thread.is_alive() and not done.done():
            wait([done], 0.5)
        if not done.done():
            raise RefusedError(
                Message("bench.stopped", "this station has stopped; open it again to go on where it stopped")
            )
        done.result()

    def press(self, line: str, token: str, by: str, pressed_at: float | None = None, clicked: bool = False) -> None:
        """Serve a key that `by` pressed for the step that `token` names.

        `pressed_at` is by the view's clock, so that a request that was long on its way is known to be old.
        """
        now = time.monotonic()
        moment = pressed_at if pressed_at is not None and pressed_at < now else now

        def act(station: Station[Guide]) -> None:
            if token != self.token:
                raise RefusedError(Message("bench.step-done", "that step is done already; nothing was taken"))
            # What an instrument's button takes from here on is theirs too.
            station.procedure.by = by
            station.command(line, moment, clicked)

        self.do(act)

    def close(self) -> None:
        self._stop.set()
        self._thread.join()

    def _run(self) -> None:
        try:
            while not self._stop.is_set():
                try:
                    action, done = self._actions.get_nowait()
                except Empty:
                    self._guarded(self.station.tick)
                    if time.monotonic() - self._viewed > _VIEW_SECONDS or self._shown["turn"] != self.station.turn:
                        self._guarded(self._refresh)
                else:
                    self._act(action, done)
        finally:
            self.station.close()

    def _act(self, action: Callable[[Station[Guide]], object], done: Future[None]) -> None:
        try:
            action(self.station)
        except Exception as error:
            self._guarded(self._refresh)
            done.set_exception(error)
        else:
            self._guarded(self._refresh)
            done.set_result(None)

    def _guarded(self, work: Callable[[], None]) -> None:
        """Do the work, and tell the operator of whatever goes wrong. Nothing may end the thread."""
        try:
            work()
        except SpringQCError as error:
            self.station.warn(sentences(*error.faults))
        except Exception:
            if self.station.alert != _FAULT:
                _log.exception("A station met a fault")
            self.station.warn(_FAULT)
            # The fault may lie in the making of the view.
            self._shown = self._shown | {"alert": on_page(_FAULT)}
            self._stop.wait(_FAULT_SECONDS)

    def _refresh(self) -> None:
        self._shown = self._view()
        self._viewed = time.monotonic()

    @property
    def token(self) -> str:
        """Names the step whose turn it is, so that a key that was meant for it answers no other."""
        return f"{self._run_id}-{self.station.turn}"

    def _force(self) -> str:
        station = self.station
        reading = station.live
        if reading is None or reading.force is None or not self._shown["wants_force"]:
            return ""
        unit = station.force_unit
        decimals = 1 if unit.from_ours(station.working.full_load) > 200 else 3
        return f"{unit.from_ours(reading.force):.{decimals}f} {unit.symbol}"

    def _view(self) -> dict[str, Any]:
        station = self.station
        result = station.procedure.result
        samples = station.recorder.samples
        unit = station.force_unit
        if len(samples) > 1:
            points = [samples[i] for i in range(0, len(samples), len(samples) // _CURVE_POINTS + 1)]
            length = station.procedure.part.units.of("length")
            line = Series(
                [length.from_ours(abs(x)) for x, _ in points], [unit.from_ours(abs(F)) for _, F in points], "line"
            )
            band = station.working.band
            shaded = (unit.from_ours(band[0]), unit.from_ours(band[1])) if band else None
            self._curve = to_svg(Chart(f"Force ({unit.symbol})", f"travel ({length.symbol})", [line], band=shaded))
        step = station.step
        done, needed = station.procedure.progress
        is_scragging = step is not None and step.kind == "scrag"
        limit = step.target.limit if step and not is_scragging else None
        return {
            "token": self.token,
            "turn": station.turn,
            "measured": step is None,
            "spring": f"Spring {step.spring} of {station.procedure.springs}" if step else "All springs are measured",
            "what": _what(step) if step else "",
            "scragging": is_scragging,
            "limits": limit.stated() if limit and not limit.attribute else "",
            "attribute": bool(step and step.target.words),
            "last": station.last and station.last._asdict(),
            "grouped": bool(result.groups),
            "paints": [paint(name)._asdict() for name in (station.last.groups if station.last else ())],
            "progress": done / needed,
            "verdict": result.verdict,
            "settled": _settled(result),
            "lost": station.away,
            "alert": on_page(station.alert or ""),
            "prompt": on_page(station.prompt()),
            "todo": on_page(station.instruction()),
            "asking": list(station.held.ways) if station.held else [],
            "wants_force": step is not None and station.way(step) in ("gauge", "stroke", "scrag"),
            "counts": [
                [name, f"{s.inspected} / {s.n}", s.nonconforming, "–" if s.ac is None else f"{s.ac} / {s.re}"]
                for name, s in (*result.classes.items(), *result.alone.items())
            ],
            "messages": [{"text": on_page(x.text), "tone": x.tone} for x in station.messages[-14:]],
            "curve": self._curve,
        }


def _settled(result: Inspection) -> dict[str, object] | None:
    if result.verdict == "incomplete":
        return None
    remark = remarks.settled(result)
    return {"tone": remark.tone, "text": f"{SIGNS[remark.tone or 'open']} {on_page(remark.text)}"}


def _what(step: Step) -> str:
    if step.kind == "scrag":
        return SCRAGGING
    return named(step.target.limit) if step.target.limit else step.target.label


class Benches:
    def __init__(self, rigs: Mapping[str, str]) -> None:
        #: The only ports that can be opened, each with its device. Pages name them by position.
        self.rigs = list(rigs.items())
        self.running: dict[int, Bench] = {}
        self.lock = threading.Lock()

    def by_worksheet(self) -> dict[int, int]:
        """Give the rig at which each worksheet is being measured."""
        return {bench.worksheet: number for number, bench in list(self.running.items())}

    def check_not_measured(self, worksheet: int) -> None:
        if worksheet in self.by_worksheet():
            raise RefusedError(
                Message("bench.measuring", "this lot is being measured at a station; finish or pause it there first")
            )

    def check_free(self, number: int) -> None:
        if number in self.running:
            raise RefusedError(Message("bench.busy", "a lot is being measured on this rig; finish or pause it first"))

    def start(self, database: Database, number: int, by: str) -> int:
        """Go on with a worksheet at its rig, unless it is being measured already. Gives the rig's number."""
        with database.reading() as connection:
            worksheet = worksheets.heading(connection, number)
        with self.lock:
            if (running := self.by_worksheet().get(number)) is not None:
                return running
            rig = choice.Choice.of(worksheet).rig
            self.check_free(rig)
            self.running[rig] = Bench(choice.opened(database, self.rigs, worksheet, by), number, by)
            return rig

    def measuring(self, number: int, worksheet: int | None) -> Bench | None:
        """Give the bench at this rig, but only if it measures this worksheet."""
        bench = self.running.get(number)
        return bench if bench and bench.worksheet == worksheet else None

    def stop(self, number: int, only: Bench | None = None) -> None:
        """Stop what runs at this rig. With `only`, a bench that has taken that one's place is left alone."""
        with self.lock:
            bench = self.running.get(number)
            if bench is None or (only and bench is not only):
                return
            del self.running[number]
        bench.close()

    def close(self) -> None:
        for number in list(self.running):
            self.stop(number)
