"""Rig stations that run in the server, so that a page can come and go."""

import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, Queue
from typing import Any

from reports import Chart, Series
from reports.html import to_svg
from springqc.base.errors import RefusedError, SpringQCError
from springqc.documents.wording import named
from springqc.rig.station import Station
from springqc.web.common import on_page

_CURVE_POINTS = 300
#: No page looks more often than this.
_VIEW_SECONDS = 0.1


class Bench:
    """One thread owns the station and its ports. Pages hand it actions and read its last `view`."""

    def __init__(self, station: Station, draft: int, by: str) -> None:
        self.station, self.draft, self.by = station, draft, by
        self._actions: Queue[tuple[Callable[[Station], object], Future[None]]] = Queue()
        self._stop, self._thread = threading.Event(), threading.Thread(target=self._run, daemon=True)
        self._curve, self._trouble, self._viewed = "", "", 0.0
        self.view = self._view()
        self._thread.start()

    def do(self, action: Callable[[Station], object]) -> None:
        done: Future[None] = Future()
        self._actions.put((action, done))
        while self._thread.is_alive():
            with suppress(TimeoutError):
                return done.result(0.5)
        raise RefusedError("this station has stopped; open it again to go on where it stopped")

    def close(self) -> None:
        self._stop.set()
        self._thread.join()

    def _run(self) -> None:
        try:
            while not self._stop.is_set():
                try:
                    self._act(*self._actions.get_nowait())
                except Empty:
                    self._tick()
        finally:
            self.station.close()

    def _act(self, action: Callable[[Station], object], done: Future[None]) -> None:
        try:
            action(self.station)
        except Exception as error:
            done.set_exception(error)
        else:
            self.view = self._view()
            done.set_result(None)

    def _tick(self) -> None:
        try:
            self.station.tick()
            self._trouble = ""
        except SpringQCError as error:
            if str(error) != self._trouble:
                self.station.say(str(error), "open")
            self._trouble = str(error)
        if time.monotonic() - self._viewed > _VIEW_SECONDS or self.view["token"] != self.token:
            self.view, self._viewed = self._view(), time.monotonic()

    @property
    def token(self) -> str:
        """Names the step whose turn it is, so that a key pressed twice does not answer the next step too."""
        step = self.station.step
        return (
            f"{len(self.station.procedure.journal.entries)} {step.spring} "
            f"{step.target.name}{'?' * bool(self.station.held)}"
            if step
            else ""
        )

    def _view(self) -> dict[str, Any]:
        station, result = self.station, self.station.procedure.result
        samples, unit = station.recorder.samples, station.force_unit
        if len(samples) > 1:
            points = [samples[i] for i in range(0, len(samples), len(samples) // _CURVE_POINTS + 1)]
            length = station.procedure.part.units.of("length")
            line = Series(
                [length.from_ours(abs(x)) for x, _ in points], [unit.from_ours(abs(F)) for _, F in points], "line"
            )
            low, high = map(unit.from_ours, station.nominal.band)
            self._curve = to_svg(Chart(f"Force ({unit.symbol})", f"travel ({length.symbol})", [line], band=(low, high)))
        decimals = 1 if unit.from_ours(station.nominal.Fn) > 200 else 3
        live = (
            station.live.force
            if station.live and station.step and station.way(station.step) in ("gauge", "stroke")
            else None
        )
        step, (done, needed) = station.step, station.procedure.progress
        limit = step and step.target.limit
        return {
            "token": self.token,
            "spring": f"Spring {step.spring} of {station.procedure.springs}" if step else "All springs are measured",
            "what": (named(limit) if limit else step.target.label) if step else "",
            "limits": limit.stated() if limit and not limit.attribute else "",
            "attribute": bool(step and step.target.words),
            "last": station.last and station.last._asdict(),
            "progress": done / needed,
            "verdict": result.verdict,
            "lost": bool(station.lost),
            "prompt": on_page(station.prompt()),
            "asking": list(station.held.ways) if station.held else [],
            "force": "" if live is None or self._trouble else f"{unit.from_ours(live):.{decimals}f} {unit.symbol}",
            "counts": [
                [name, f"{s.inspected} / {s.n}", s.nonconforming, "–" if s.ac is None else f"{s.ac} / {s.re}"]
                for name, s in (*result.classes.items(), *result.alone.items())
            ],
            "messages": [{"text": on_page(x.text), "tone": x.tone} for x in station.messages[-14:]],
            "curve": self._curve,
        }


class Benches:
    def __init__(self, rigs: Mapping[str, str]) -> None:
        #: The only ports that can be opened, each with its device. Pages name them by position.
        self.rigs = list(rigs.items())
        self.running: dict[int, Bench] = {}
        self.lock = threading.Lock()

    def by_draft(self) -> dict[int, int]:
        """The rig at which each draft is being measured."""
        return {bench.draft: number for number, bench in list(self.running.items())}

    def stop(self, number: int) -> None:
        if bench := self.running.pop(number, None):
            bench.close()

    def close(self) -> None:
        for number in list(self.running):
            self.stop(number)
