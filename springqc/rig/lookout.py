"""Keeping a station's instruments in view: the live force, an overload, and a cable that is pulled and comes back."""

import math
import time

from springqc.base.messages import Message, sentences
from springqc.rig import loading, presses
from springqc.rig.capture import Steady, Strokes
from springqc.rig.gauge import Gauge, NoReadingError, SilenceError
from springqc.rig.link import LinkError, port_named
from springqc.rig.remarks import Remark, Tone
from springqc.rig.replies import Reading
from springqc.tolerances import Limits
from springqc.tolerances.working_range import working_range

#: A force that is older than this is not shown as live.
LIVE_SECONDS = 1.0
_RECONNECT_PAUSE = 0.5


class Lookout:
    """The half of a station that knows nothing of steps. What it has gathered is dropped when a gauge goes away."""

    def __init__(self, limits: Limits, gauge: Gauge, caliper: Gauge | None) -> None:
        self.gauge = gauge
        self.caliper = caliper
        self.working = working_range(limits)
        self.force_unit = limits.drawn_units.of("force")
        self.messages: list[Remark] = []
        #: The instruments whose port has gone.
        self.lost: list[Gauge] = []
        #: The instrument that is being watched and does not answer, though its port is there.
        self.silent: Gauge | None = None
        #: What is wrong at present, or why the last press of an instrument's button took nothing.
        self.alert: Message | None = None
        self.recorder = Strokes(self.working.full_load)
        self._steady = Steady()
        self._presses = presses.Presses()
        self._overloaded = False
        self._latest: tuple[float, Reading] | None = None
        #: The alert that ends with the next reading.
        self._outage: Message | None = None
        self._back_at: dict[Gauge, float] = {}
        self._reconnect_at = -math.inf

    @property
    def live(self) -> Reading | None:
        """The force that is on now. It lapses by itself, so another thread may ask while this one waits for a reply."""
        latest = self._latest
        return latest[1] if latest and time.monotonic() - latest[0] <= LIVE_SECONDS else None

    @property
    def gauges(self) -> list[Gauge]:
        return [self.gauge, self.caliper] if self.caliper else [self.gauge]

    def say(self, text: Message, tone: Tone | None = None) -> None:
        self.messages.append(Remark(text, tone))

    def warn(self, text: Message) -> None:
        """Raise the alert. It is said once for as long as it stands."""
        if text != self.alert:
            self.say(text, "open")
        self.alert = text

    def _next_readings(self, gauge: Gauge, watch: bool) -> list[Reading]:
        if not watch:
            return gauge.listen() if gauge.streams else gauge.readings()
        try:
            readings = gauge.promptly(gauge.profile.port.timeout if gauge.streams else LIVE_SECONDS)
        except NoReadingError as error:
            self._interrupt(sentences(*error.faults))
            if isinstance(error, SilenceError):
                self.silent = gauge
            elif gauge is self.silent:
                self._come_back(gauge)
            return []
        if gauge is self.silent:
            self._come_back(gauge)
        self._end_outage()
        return readings

    def _watch(self, gauge: Gauge, reading: Reading) -> None:
        if reading.force is None:
            return
        self._latest = (time.monotonic() - gauge.quiet_for, reading)
        overload = loading.overload(reading.force, self.working, self.force_unit)
        if overload and not self._overloaded:
            self.say(overload, "bad")
        self._overloaded = overload is not None

    def _interrupt(self, why: Message) -> None:
        """Forget the force, since nothing is known of it until the next reading."""
        self._latest = None
        self._steady.interrupt()
        self._outage = why
        self.warn(why)

    def _end_outage(self) -> None:
        if self.alert == self._outage:
            self.alert = None
        self._outage = None

    def _lose(self, gauge: Gauge, error: LinkError) -> None:
        if gauge not in self.lost:
            self.lost.append(gauge)
        if gauge is self.silent:
            self.silent = None
        if gauge is self.gauge:
            self.recorder.clear()
        self._interrupt(
            Message(
                "rig.lost",
                "{fault}. Waiting for it to come back; what was taken is safe.",
                fault=sentences(*error.faults),
            )
        )

    def _reconnect(self) -> None:
        if time.monotonic() < self._reconnect_at:
            return
        for gauge in list(self.lost):
            try:
                gauge.open()
            except LinkError:
                self._reconnect_at = time.monotonic() + _RECONNECT_PAUSE
            else:
                self.lost.remove(gauge)
                self._come_back(gauge)
                self._presses.forget()
                self._end_outage()

    def _come_back(self, gauge: Gauge) -> None:
        self._back_at[gauge] = time.monotonic()
        self.say(Message("rig.back", "{port} is back.", port=port_named(gauge.link.name)))
        if gauge is self.silent:
            self.silent = None
        if gauge is self.gauge and self.recorder.under_load:
            self.recorder.clear()
            self.say(Message("rig.stroke-broken", "The stroke was interrupted. Press the spring again."), "open")
