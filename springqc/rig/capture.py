"""Telling from live readings when one is to be taken."""

from collections import deque
from dataclasses import dataclass, field

import numpy as np

from springqc.measurements.curves.reading import Curve
from springqc.rig.replies import Reading

STEADY_SECONDS = 1.0
_MOST_SAMPLES = 1_000_000


@dataclass
class Steady:
    """A force counts when it has held for a second near the expected one, on a spring that was newly loaded."""

    _window: deque[tuple[float, float]] = field(default_factory=deque)
    _last_taken: float | None = None
    #: After a resume the spring in the rig may be the one that was measured last.
    _unloaded: bool = False
    _spring: int | None = None

    def feed(self, now: float, force: float, expected: float, spring: int) -> bool:
        self._unloaded |= force < 0.1 * expected
        if self._last_taken is not None and abs(force - self._last_taken) > 0.02 * expected:
            self._last_taken = None
        self._window.append((now, force))
        while len(self._window) > 2 and now - self._window[1][0] >= STEADY_SECONDS:
            self._window.popleft()
        forces = [value for _, value in self._window]
        held = (
            len(forces) > 2
            and now - self._window[0][0] >= STEADY_SECONDS
            and max(forces) - min(forces) <= 0.003 * expected
        )
        fresh = self._last_taken is None and (self._unloaded or spring == self._spring)
        return held and fresh and 0.7 * expected <= force <= 1.3 * expected

    def interrupt(self) -> None:
        """Begin the second anew, since a force that nobody saw has not held."""
        self._window.clear()

    def taken(self, force: float, spring: int) -> None:
        self._last_taken = force
        self._unloaded = False
        self._spring = spring
        self._window.clear()


@dataclass
class Strokes:
    """Gathers a spring's samples, and counts how often it was pressed to half of `full_load` and let go."""

    full_load: float
    samples: deque[tuple[float, float]] = field(default_factory=lambda: deque(maxlen=_MOST_SAMPLES))
    count: int = 0
    _pressed: int = 0

    def feed(self, reading: Reading) -> None:
        position = reading.travel if reading.length is None else reading.length
        if reading.force is None or position is None:
            return
        self.samples.append((position, reading.force))
        if abs(reading.force) >= 0.5 * self.full_load:
            self._pressed += 1
        elif abs(reading.force) <= 0.05 * self.full_load:
            # One high sample is a glitch.
            self.count += self._pressed > 1
            self._pressed = 0

    @property
    def under_load(self) -> bool:
        """Whether the last sample was taken in the middle of a stroke."""
        return bool(self.samples) and abs(self.samples[-1][1]) > 0.05 * self.full_load

    def curve(self, absolute: bool) -> Curve:
        position, force = np.array(self.samples, dtype=np.float64).reshape(-1, 2).T
        return Curve("the stroke", force, position, position if absolute else None)

    def clear(self) -> None:
        self.samples.clear()
        self.count = self._pressed = 0
