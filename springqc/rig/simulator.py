"""Plays a built-in instrument, on a pseudo-terminal or a loopback socket."""

import os
import select
import socket
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Self

from springqc.base.errors import InputError, choices
from springqc.base.messages import Message
from springqc.base.units import parse_unit
from springqc.rig.profile import load_profile

#: Force in N and travel in mm, at a time in seconds; None for nothing to send.
Motion = Callable[[float], tuple[float, float] | None]
FAULTS = ("garbage", "split", "late", "refusal", "parity", "silence", "unplug", "echo")


def _fitted(value: float, width: int) -> str:
    """As many decimals as a display of this width has room for."""
    return next(
        (text for decimals in (3, 2, 1) if len(text := f"{value:0{width}.{decimals}f}") == width),
        f"{value:0{width}.0f}",
    )


_REPLIES: dict[str, Callable[[float, float], str]] = {
    "mark10": lambda force, travel: f"{force:.2f} N\r\n",
    "mark10-series4": lambda force, travel: f"{force:.2f} N\r\n",
    "mark10-esm303": lambda force, travel: f"{force:.2f} N\r\n{travel:.3f} mm\r\n",
    "imada": lambda force, travel: f"{'-' if force < 0 else '+'}{_fitted(abs(force), 5)}NTO\r",
    "sauter-fh": lambda force, travel: f"{force < 0:d}{_fitted(abs(force), 6)}",
    "mitutoyo": lambda force, travel: f"01A{travel:+09.3f}\r",
    "mt-sics": lambda force, travel: f"S S {force / 9.80665:10.4f} kg\r\n",
    "generic": lambda force, travel: f"{force:.2f},{travel:.3f}\r\n",
}
_REFUSALS = {
    "mark10": "*10\r\n",
    "mark10-series4": "*10\r\n",
    "mark10-esm303": "*10\r\n",
    "imada": "+99999NTE\r",
    "mitutoyo": "911\r",
    "mt-sics": "S +\r\n",
}
_IMADA_LETTERS = {"N": "N", "kgf": "K", "gf": "K", "lbf": "O", "ozf": "O"}


class Simulator:
    """Runs on a thread of its own while it is entered. Every `every`-th reply has the next of the `faults`."""

    def __init__(
        self,
        device: str,
        motion: Motion,
        *,
        tcp: int | None = None,
        rate: float = 250,
        faults: Sequence[str] = (),
        every: int = 5,
        unit: str = "N",
    ) -> None:
        if device not in _REPLIES:
            raise InputError(
                Message(
                    "simulator.device",
                    '--device: "{device}" cannot be simulated; {choice}',
                    device=device,
                    choice=choices(device, _REPLIES),
                )
            )
        if unknown := [fault for fault in faults if fault not in FAULTS]:
            raise InputError(
                Message(
                    "simulator.fault",
                    '--fault: "{fault}" is not known; {choice}',
                    fault=unknown[0],
                    choice=choices(unknown[0], FAULTS),
                )
            )
        if unit != "N" and (device != "imada" or unit not in _IMADA_LETTERS):
            raise InputError(
                Message(
                    "simulator.unit",
                    "--unit: only an imada is played in another unit than N: {units}",
                    units=tuple(_IMADA_LETTERS),
                )
            )
        #: A Sauter may have been left in peak mode, and shows the highest force until it is told to track.
        self._unit, self._peak = unit, 0.0 if device == "sauter-fh" else None
        self.device, self.commands, self.motion = device, load_profile(device).commands, motion
        self.rate, self.faults, self.every, self.sent = rate, faults, every, 0
        self._listener: socket.socket | None = None
        self._client: socket.socket | None = None
        self._terminal: tuple[int, int] | None = None
        if tcp is None and sys.platform != "win32" and "unplug" not in faults:
            import tty

            self._terminal = os.openpty()
            tty.setraw(self._terminal[1])
            os.set_blocking(self._terminal[0], False)
            self.port = os.ttyname(self._terminal[1])
        else:
            try:
                self._listener = socket.create_server(("127.0.0.1", tcp or 0))
            except OSError as error:
                raise InputError(
                    Message(
                        "simulator.port",
                        "--tcp {port}: cannot be listened on ({why}); choose another",
                        port=str(tcp),
                        why=str(error.strerror),
                    )
                ) from error
            self.port = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
        self._stop, self._thread = threading.Event(), threading.Thread(target=self._run, daemon=True)
        self._start, self._tare = time.monotonic(), 0.0

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join()
        self._hang_up()
        if self._listener:
            self._listener.close()
        for descriptor in self._terminal or ():
            os.close(descriptor)

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    def _receive(self) -> str:
        if self._terminal:
            ready = select.select([self._terminal[0]], [], [], 0.005)[0]
            return os.read(self._terminal[0], 4096).decode("latin-1") if ready else ""
        waiting = self._client or self._listener
        if waiting is None or not select.select([waiting], [], [], 0.005)[0]:
            return ""
        if self._client is None:
            self._client = waiting.accept()[0]
            return ""
        with suppress(OSError):
            if data := self._client.recv(4096):
                return data.decode("latin-1")
        self._hang_up()
        return ""

    def _write(self, data: bytes) -> None:
        # Like a real instrument, it talks on whether or not anyone listens.
        with suppress(OSError):
            if self._terminal:
                os.write(self._terminal[0], data)
            elif self._client:
                self._client.sendall(data)

    def _run(self) -> None:
        heard, streaming, due = "", self.commands.read is None, 0.0
        while not self._stop.is_set():
            now = time.monotonic() - self._start
            for character in self._receive():
                heard = (heard + character)[-32:]
                command = next((name for name, text in self.commands if text and heard.endswith(text)), None)
                if command == "read":
                    self._reply(now)
                elif command == "zero":
                    self._tare = (self.motion(now) or (0, 0))[0]
                elif command == "start" or (self.device, character) == ("sauter-fh", "7"):
                    self._peak = None if command else 0.0
                elif command:
                    streaming, due = command == "stream", now
                elif character == "\r" and self.device.startswith("mark10"):
                    self._write(_REFUSALS[self.device].encode())
            while streaming and due <= now and not self._stop.is_set():
                self._reply(due)
                due += 1 / self.rate

    def _reply(self, now: float) -> None:
        if (state := self.motion(now)) is None:
            return
        force = state[0] - self._tare
        if self._peak is not None:
            force = self._peak = max(self._peak, force)
        text = _REPLIES[self.device](force / (unit.factor if (unit := parse_unit(self._unit)) else 1), state[1])
        data = text.replace("NTO", f"{_IMADA_LETTERS[self._unit]}TO").encode()
        self.sent += 1
        turn, rest = divmod(self.sent, self.every)
        match self.faults[(turn - 1) % len(self.faults)] if self.faults and not rest else None:
            case "garbage":
                data = data[:1] + b"#" + data[2:]
            case "refusal":
                data = _REFUSALS.get(self.device, "#######" if self.device == "sauter-fh" else "#\r\n").encode()
            case "parity":
                data = bytes(byte | 0x80 if chr(byte).isdigit() and byte.bit_count() % 2 else byte for byte in data)
            case "split":
                self._write(data[:2])
                self._stop.wait(0.3)
                data = data[2:]
            case "echo":
                data = (self.commands.read or "").encode("latin-1") + data
            case "late":
                self._stop.wait(1.6)
            case "silence":
                return
            case "unplug":
                self._hang_up()
        self._write(data)
