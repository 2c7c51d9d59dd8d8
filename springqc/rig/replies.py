"""From an instrument's bytes to readings. Only a whole frame that fits its pattern is ever a value."""

import re
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from springqc.base.errors import InputError
from springqc.base.messages import Action, Message, Place, as_message
from springqc.base.rounding import clean
from springqc.base.units import Unit, parse_unit
from springqc.rig.profile import CHANNELS, Reply

_LONGEST_FRAME = 512
_UNIT = Action("setting.unit", "--unit", "the station's units", "stations")


class Reading(NamedTuple):
    """In N and mm, compression positive; None where the instrument has no such channel."""

    force: float | None = None
    travel: float | None = None
    length: float | None = None

    def __str__(self) -> str:
        values = zip(self._fields, self, ("N", "mm", "mm"), strict=True)
        return "  ".join(f"{name} {value:.12g} {unit}" for name, value, unit in values if value is not None)


class Refusal(NamedTuple):
    """A reply that is no reading."""

    reason: Message
    #: Whether it could not be understood at all, as against a fault that the instrument reports.
    garbled: bool = False


class Decoder(Protocol):
    request: bytes | None

    @property
    def midway(self) -> bool:
        """Whether a frame has begun and not ended."""

    def feed(self, data: bytes) -> list[Reading | Refusal]:
        """Takes what one look at the line brought, which may be nothing."""

    def distrust(self) -> None:
        """Whatever has begun by now answers nothing that is asked from here on."""

    def reset(self) -> None: ...


def dimension_of(channel: str) -> str:
    return "force" if channel == "force" else "length"


def in_base_units(value: float, unit: Unit) -> float:
    return value if unit.factor == 1 else clean(value * unit.factor)


def either(words: Sequence[str]) -> str:
    """Join alternatives.

    >>> either(["N", "kgf", "gf"])
    'N or kgf or gf'
    """
    if len(words) == 1:
        return words[0]
    return Message("rig.either", "{one} or {other}", one=words[0], other=either(words[1:]))


def garbled(frame: bytes) -> Refusal:
    text = repr(frame[:40])[1:]
    if frame.isascii():
        return Refusal(Message("reply.garbled", "garbled reply {text}", text=text), garbled=True)
    reason = Message(
        "reply.high-bits", "garbled reply {text}; high bits are set, so check parity and baud rate", text=text
    )
    return Refusal(reason, garbled=True)


class TextDecoder:
    """`units` are for replies that state none."""

    def __init__(self, reply: Reply, request: str | None, units: Sequence[str]) -> None:
        self.reply, self.request = reply, request.encode("latin-1") if request else None
        self._lines = [re.compile(pattern, re.ASCII) for pattern in reply.pattern]
        self._end = re.compile(re.escape(reply.end.encode("latin-1")) if reply.end else rb"[\r\n]")
        self._units = {channel: self._default_unit(channel, units) for channel in CHANNELS if channel in reply.groups}
        self._given = {unit for name in units if (unit := parse_unit(name))}
        self._channels: set[str] | None = None
        self.reset()

    def _default_unit(self, channel: str, given: Sequence[str]) -> Unit | None:
        if unknown := [name for name in given if parse_unit(name) is None]:
            raise InputError(
                Message(
                    "rig.unknown-unit",
                    '"{unit}" is not known; use N, kN, kgf, gf, lbf, ozf, mm or in',
                    Place(_UNIT),
                    unit=unknown[0],
                )
            )
        units = map(parse_unit, [*given, getattr(self.reply, f"{channel}_unit") or ""])
        unit = next((unit for unit in units if unit and unit.dimension == dimension_of(channel)), None)
        if unit is None and f"{channel}_unit" not in self.reply.groups:
            raise InputError(
                Message(
                    "rig.unit-needed",
                    "this instrument sends its {channel} without a unit; give the one on its display with {setting}",
                    channel=channel,
                    setting=_UNIT,
                )
            )
        return unit

    def reset(self) -> None:
        self._buffer, self._stale = b"", False
        self._fields: list[dict[str, str]] = []

    @property
    def midway(self) -> bool:
        return bool(self._buffer)

    def distrust(self) -> None:
        self._stale, self._fields = self.midway, []

    def feed(self, data: bytes) -> list[Reading | Refusal]:
        self._buffer += data
        if self.reply.size:
            # With no terminator, only a pause shows where a frame ends; one of another size has slipped.
            if data or len(self._buffer) < self.reply.size:
                self._buffer = self._buffer[: _LONGEST_FRAME + 1]
                return []
            frames, self._buffer = [self._buffer], b""
        else:
            *frames, self._buffer = self._end.split(self._buffer)
        found = []
        for frame in frames:
            if self._stale:
                self._stale = False
            elif frame and (item := self._frame(frame)):
                found.append(item)
        if len(self._buffer) > _LONGEST_FRAME:
            found.append(garbled(self._buffer))
            self._buffer, self._stale = self._buffer[-8:], True
        return found

    def _frame(self, frame: bytes) -> Reading | Refusal | None:
        text, earlier, self._fields = frame.decode("latin-1"), self._fields, []
        if len(frame) > _LONGEST_FRAME or len(frame) != (self.reply.size or len(frame)):
            return garbled(frame)
        if any(re.fullmatch(pattern, text) for pattern in self.reply.ignore):
            return None
        # An adapter that echoes the request must not have it taken for a reading.
        if self.request and frame == self.request.rstrip(b"\r\n"):
            return None
        for pattern, reason in self.reply.errors.items():
            if re.fullmatch(pattern, text):
                return Refusal(as_message(reason))
        # A first line that comes again was a stray one, and starts the reply anew.
        for position in dict.fromkeys((len(earlier), 0)):
            if match := self._lines[position].fullmatch(text):
                self._fields = [
                    *earlier[:position],
                    {name: value for name, value in match.groupdict().items() if value},
                ]
                if len(self._fields) < len(self._lines):
                    return None
                fields, self._fields = {name: value for line in self._fields for name, value in line.items()}, []
                return self._reading(fields, frame)
        return garbled(frame)

    def _reading(self, fields: dict[str, str], frame: bytes) -> Reading | Refusal:
        values: dict[str, float] = {}
        for channel, default in self._units.items():
            if channel not in fields:
                continue
            stated = fields.get(f"{channel}_unit", "")
            if not isinstance(meant := self.reply.units.get(stated, stated), str):
                if len(chosen := [name for name in meant if parse_unit(name) in self._given]) != 1:
                    return Refusal(
                        Message(
                            "reply.unit-by-model",
                            'the unit "{unit}" is {meant}, by the model; give that one with {setting}',
                            unit=stated,
                            meant=either(meant),
                            setting=_UNIT,
                        )
                    )
                (meant,) = chosen
            unit = parse_unit(meant) if stated else default
            if unit is None and not stated:
                return Refusal(Message("reply.no-unit", "the reply has no unit; give it with {setting}", setting=_UNIT))
            if unit is None or unit.dimension != dimension_of(channel):
                return Refusal(Message("reply.unknown-unit", 'the unit "{unit}" is not known', unit=stated))
            try:
                value = float(fields[channel].replace(" ", "").replace(self.reply.decimal, "."))
            except ValueError:
                return garbled(frame)
            if not abs(value) < 1e12:
                return garbled(frame)
            values[channel] = in_base_units(-value if "negative" in fields and not values else value, unit)
        # A line that has lost a value may have lost the first.
        self._channels = max(self._channels or set(), set(values), key=len)
        return Reading(**values) if values and set(values) == self._channels else garbled(frame)
