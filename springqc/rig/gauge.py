"""Asking an instrument for readings, against deadlines. A failed read is an error, never a number."""

from collections.abc import Sequence
from contextlib import suppress
from types import TracebackType
from typing import Self

from springqc.base.errors import InputError, SpringQCError
from springqc.base.messages import Message, Place
from springqc.rig.link import Link, LinkError, port_named
from springqc.rig.profile import Profile
from springqc.rig.replies import Decoder, Reading, Refusal, TextDecoder

TRIES = 5
#: No reading takes longer than this to come or to fail, in seconds.
DEADLINE = 6.5
#: Bytes from before the port was opened may arrive for up to 100 ms.
_STALE_FOR = 0.15
_RETRY_PAUSE = 0.15
_STREAM_GAP = 0.5
#: For so long after a request was given up, what comes may still be its reply.
_LATE_FOR = 2.0


class NoReadingError(SpringQCError):
    """The instrument answers, but with nothing that can be used."""


class SilenceError(NoReadingError):
    """The instrument does not answer."""


class Gauge:
    """An instrument on a link. It sends nothing but its profile's commands."""

    def __init__(
        self, link: Link, profile: Profile, units: Sequence[str] = (), stream: bool = False, invert: bool = False
    ) -> None:
        self.link = link
        self.profile = profile
        self.decoder: Decoder
        if profile.modbus:
            from springqc.rig.modbus import ModbusDecoder

            self.decoder = ModbusDecoder(profile.modbus)
        elif profile.reply:
            self.decoder = TextDecoder(profile.reply, profile.commands.read, units)
        if stream and self.decoder.request and not profile.commands.stream:
            raise InputError(
                Message("gauge.no-stream", "{device} has no command to stream; leave out --stream", device=profile.name)
            )
        self.streams = stream or self.decoder.request is None
        self.sign = -profile.sign if invert else profile.sign
        #: How many replies were refused, overloaded, unsettled or garbled.
        self.rejected = 0
        self.refusal: Refusal | None = None
        self._owed = False
        self._given_up_at = 0.0
        self._heard_at = 0.0
        self._joining = False
        self._first: tuple[float, Reading | Refusal] | None = None

    def __enter__(self) -> Self:
        self.open()
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def open(self) -> None:
        self.link.open()
        self.decoder.reset()
        opened = heard = self.link.now()
        while (now := self.link.now()) - opened < _STALE_FOR or (
            self.decoder.midway and now - heard < 0.1 and now - opened < 0.5
        ):
            if data := self.link.receive():
                heard = self.link.now()
            self.decoder.feed(data)
        if self.link.now() - heard >= 0.1 and not self.streams:
            self.decoder.reset()
        self.decoder.distrust()
        if self.profile.commands.start:
            self._send(self.profile.commands.start)
            self._discard(_STALE_FOR)
        self._owed = False
        self._first = None
        self._heard_at = self.link.now()
        self._joining = self.streams and not self.profile.commands.stream
        if self.streams:
            self._send(self.profile.commands.stream)

    def close(self) -> None:
        with suppress(LinkError):
            if self.streams:
                self._send(self.profile.commands.stop)
        self.link.close()

    def _send(self, command: str | None) -> None:
        if command:
            self.link.send(command.encode("latin-1"))

    def zero(self) -> None:
        if not self.profile.commands.zero:
            raise InputError(
                Message(
                    "gauge.no-zero",
                    "{device} has no command to zero; use the instrument's own key",
                    device=self.profile.name,
                )
            )
        self._send(self.profile.commands.zero)
        self._discard(_STALE_FOR)

    @property
    def quiet_for(self) -> float:
        """How many seconds ago the last reply came."""
        return self.link.now() - self._heard_at

    def _discard(self, seconds: float = 0) -> bool:
        """Drop what has arrived, and tell whether a reply was in it.

        A frame that has begun is dropped when it ends, so its tail is never a value.
        """
        end = self.link.now() + seconds
        dropped = self.decoder.feed(self.link.receive())
        while self.link.now() < end:
            dropped += self.decoder.feed(self.link.receive())
        self.decoder.distrust()
        waited = self._first is not None
        self._joining = False
        self._first = None
        return bool(dropped) or waited

    def drop_waiting(self) -> bool:
        """Drop what the instrument has sent or begun to send by now, and tell whether there was anything."""
        return self._discard() or self.decoder.midway

    def answers_late(self) -> bool:
        """Tell whether what has just come unasked may be the reply to a request that was given up."""
        late = self._owed and self.link.now() - self._given_up_at < _LATE_FOR
        self._owed = False
        return late

    def _look(self) -> list[Reading | Refusal]:
        try:
            found = self.decoder.feed(self.link.receive())
        except LinkError:
            if self._first is None:
                raise
            # The line that was held back has come alone. The next look finds the link gone.
            found = [self._first[1]]
            self._joining = False
        if self._joining:
            # The first line of a running stream may be the tail of one; a line that comes alone is a key press.
            if found and self._first is None:
                self._first = (self.link.now(), found.pop(0))
            if found or (self._first and self.link.now() - self._first[0] > _STREAM_GAP):
                if self._first and not found:
                    found = [self._first[1]]
                self._joining = False
        if not self._joining:
            self._first = None
        if found:
            self._heard_at = self.link.now()
        for index, item in enumerate(found):
            if isinstance(item, Refusal):
                self.rejected += 1
                self.refusal = item
            elif item.force is not None:
                found[index] = item._replace(force=self.sign * item.force + 0)
        return found

    def listen(self) -> list[Reading]:
        """What comes unasked within one tick: from a stream, or the instrument's send button."""
        return [item for item in self._look() if isinstance(item, Reading)]

    def readings(self, patience: float | None = None) -> list[Reading]:
        """Give the next readings: one that is asked for, or all that a stream brings. Raises NoReadingError."""
        return self._readings(patience or DEADLINE, through_silence=True)

    def promptly(self, seconds: float) -> list[Reading]:
        """Give the next readings, but ask no more once `seconds` have passed, or once a request goes unanswered."""
        return self._readings(seconds, through_silence=False)

    def _readings(self, seconds: float, through_silence: bool) -> list[Reading]:
        self.refusal = None
        deadline = self.link.now() + seconds
        if self.streams:
            while self.link.now() < deadline:
                if found := self.listen():
                    return found
            raise self._no_reading()
        for attempt in range(TRIES):
            reply = self._ask(_RETRY_PAUSE if attempt else 0, deadline)
            if isinstance(reply, Reading):
                return [reply]
            if self.link.now() >= deadline or (reply is None and not through_silence):
                break
        raise self._no_reading()

    def _no_reading(self) -> NoReadingError:
        where = Message(
            "gauge.where",
            "{port} ({device}, {settings})",
            port=port_named(self.link.name),
            device=self.profile.name,
            settings=str(self.profile.port),
        )
        if self.refusal:
            return NoReadingError(
                Message("gauge.unusable", "no usable reading: {reason}", Place(where), reason=self.refusal.reason)
            )
        check = Message("gauge.check", "check that the instrument is on, and the cable, the baud rate and the parity")
        if self.decoder.midway:
            return SilenceError(
                Message(
                    "gauge.no-whole-reply", "bytes arrive, but no whole reply; {remedy}", Place(where), remedy=check
                )
            )
        return SilenceError(Message("gauge.silent", "no reply; {remedy}", Place(where), remedy=check))

    def read(self, within: float | None = None) -> Reading:
        """Give a reading that is taken now, and not one that was waiting. `within` is as for `promptly`."""
        if self.streams:
            self._discard()
        if within is None:
            return self.readings()[-1]
        if self.streams:
            # A stream that pauses for longer has stopped, and what comes after that is another load.
            within = min(within, self.profile.port.timeout)
        return self.promptly(within)[-1]

    def _ask(self, pause: float, deadline: float) -> Reading | Refusal | None:
        self._discard(pause)
        self.link.send(self.decoder.request or b"")
        end = self.link.now() + self.profile.port.timeout
        reply: Reading | Refusal | None = None
        while self.link.now() < end:
            if found := self._look():
                reply = found[-1]
                # After a question went unanswered, a reply may be that one's. The last to come is this one's.
                if not self._owed:
                    break
                end = min(self.link.now() + self.profile.port.timeout, deadline + self.profile.port.timeout)
        self._owed = reply is None
        self._given_up_at = self.link.now()
        self.rejected += self._owed and self.decoder.midway
        return reply
