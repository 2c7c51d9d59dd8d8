"""Modbus RTU replies. pymodbus builds and checks the frames; the line is the same as for any other instrument."""

import struct

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerRTU
from pymodbus.pdu import DecodePDU
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest, ReadInputRegistersRequest

from springqc.errors import InputError
from springqc.rig.profile import Modbus
from springqc.rig.replies import Reading, Refusal, dimension_of, in_base_units
from springqc.rounding import clean
from springqc.units import Unit, parse_unit

_FORMATS = {"int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "float32": ">f"}
_LONGEST_FRAME = 256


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
                    f'modbus.{channel}.unit: "{register.unit}" is no unit of {dimension_of(channel)}; correct it'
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
        self._buffer = (self._buffer + data)[-4 * _LONGEST_FRAME :]
        found: list[Reading | Refusal] = []
        while data and self._buffer:
            try:
                used, reply = self._framer.handleFrame(self._buffer, 0, 0)
            except ModbusException:
                used, reply = len(self._buffer), None
            if not used:
                break
            self._buffer = self._buffer[used:]
            if reply is None or reply.dev_id != self.modbus.device:
                found.append(Refusal("garbled reply: wrong checksum or device"))
            elif reply.isError():
                found.append(Refusal(f"the device refused the request (Modbus exception {reply.exception_code})"))
            elif reply.function_code != self.modbus.function or len(reply.registers) != len(self.modbus.span):
                found.append(Refusal("garbled reply: not the registers that were asked for"))
            else:
                found.append(self._reading(list(reply.registers)))
        return found

    def _reading(self, words: list[int]) -> Reading | Refusal:
        values = {}
        for channel, register in self.modbus.registers.items():
            own = words[register.address - self.modbus.span.start :][: register.words]
            ordered = own if register.word_order == "big" else own[::-1]
            (raw,) = struct.unpack(_FORMATS[register.type], struct.pack(f">{len(own)}H", *ordered))
            if raw in register.errors or not abs(raw) < 1e12:
                return Refusal(f"the device reports a fault ({raw})")
            # A float32 holds seven digits; the rest is not the device's.
            value = float(f"{raw:.7g}") if register.type == "float32" else raw
            values[channel] = in_base_units(clean(value * register.scale), self._units[channel])
        return Reading(**values)
