"""Modbus RTU replies. pymodbus builds the request and checks the sums."""

import struct

from pymodbus.framer import FramerRTU
from pymodbus.pdu import DecodePDU
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest, ReadInputRegistersRequest

from springqc.base.errors import InputError
from springqc.base.messages import Message, Place
from springqc.base.rounding import clean
from springqc.base.units import Unit, parse_unit
from springqc.rig.profile import Modbus
from springqc.rig.replies import Reading, Refusal, dimension_of, in_base_units

_FORMATS = {"int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "float32": ">f"}
_LONGEST_FRAME = 256
#: The bit of the function's code by which a device refuses.
_EXCEPTION = 0x80


class ModbusDecoder:
    def __init__(self, modbus: Modbus) -> None:
        self.modbus, self._framer, self._buffer = modbus, FramerRTU(DecodePDU(False)), b""
        ask = ReadHoldingRegistersRequest if modbus.function == 3 else ReadInputRegistersRequest
        self.request: bytes | None = self._framer.buildFrame(
            ask(dev_id=modbus.device, address=modbus.span.start, count=len(modbus.span))
        )
        self._units: dict[str, Unit] = {}
        for channel, register in modbus.registers.items():
            if (unit := parse_unit(register.unit)) is None or unit.dimension != dimension_of(channel):
                raise InputError(
                    Message(
                        "modbus.wrong-unit",
                        '"{unit}" is not a unit of {dimension}; correct it',
                        Place(key=f"modbus.{channel}.unit"),
                        unit=register.unit,
                        dimension=dimension_of(channel),
                    )
                )
            self._units[channel] = unit

    @property
    def midway(self) -> bool:
        return bool(self._buffer)

    def reset(self) -> None:
        self._buffer = b""

    def distrust(self) -> None:
        """The tail of an earlier frame fails its checksum, so nothing needs remembering."""
        self.reset()

    def feed(self, data: bytes) -> list[Reading | Refusal]:
        """An RS-485 adapter may echo the request, or put a zero byte first, so a frame is looked for at every place."""
        self._buffer = (self._buffer + data)[-4 * _LONGEST_FRAME :].replace(self.request or b"", b"").lstrip(b"\0")
        found: list[Reading | Refusal] = []
        while place := self._sound_frame():
            frame, self._buffer = self._buffer[place], self._buffer[place.stop :].lstrip(b"\0")
            if frame[1] & _EXCEPTION:
                reason = Message(
                    "modbus.refused", "the device refused the request (Modbus exception {number})", number=frame[2]
                )
                found.append(Refusal(reason))
            else:
                found.append(self._reading(list(struct.unpack(f">{len(self.modbus.span)}H", frame[3:-2]))))
        # Only once the line is quiet is it known that no sound frame will follow.
        if not data and len(self._buffer) >= self._size:
            self._buffer = b""
            reason = Message("modbus.garbled", "garbled reply: wrong checksum, device or registers")
            found.append(Refusal(reason, garbled=True))
        return found

    @property
    def _size(self) -> int:
        """Of a reply: the device, the function, the count of bytes, the registers and the checksum."""
        return 5 + 2 * len(self.modbus.span)

    def _sound_frame(self) -> slice | None:
        device, function = self.modbus.device, self.modbus.function
        heads = {bytes([device, function, self._size - 5]): self._size, bytes([device, function | _EXCEPTION]): 5}
        for start in range(len(self._buffer)):
            for head, size in heads.items():
                frame = self._buffer[start : start + size]
                if (
                    frame.startswith(head)
                    and len(frame) == size
                    and FramerRTU.check_CRC(frame[:-2], int.from_bytes(frame[-2:]))
                ):
                    return slice(start, start + size)
        return None

    def _reading(self, words: list[int]) -> Reading | Refusal:
        values = {}
        for channel, register in self.modbus.registers.items():
            own = words[register.address - self.modbus.span.start :][: register.words]
            ordered = own if register.word_order == "big" else own[::-1]
            (raw,) = struct.unpack(_FORMATS[register.type], struct.pack(f">{len(own)}H", *ordered))
            if raw in register.errors or not abs(raw) < 1e12:
                return Refusal(Message("modbus.fault", "the device reports a fault ({value})", value=raw))
            # A float32 holds seven digits; the rest is not the device's.
            value = float(f"{raw:.7g}") if register.type == "float32" else raw
            values[channel] = in_base_units(clean(value * register.scale), self._units[channel])
        return Reading(**values)
