"""Bytes to and from a port, and their record."""

import json
import re
import select
import socket
import sys
import time
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import Protocol, TextIO

import serial

from springqc.base.errors import InputError, SpringQCError
from springqc.base.files import read_file
from springqc.base.messages import Action, Message, Place
from springqc.rig.profile import Port

#: How long one look at the line takes, in seconds. It is never changed on an open port: some drivers fail on that.
TICK = 0.02
_KEPT_BYTES = 120
_MOST_BYTES = 65536
#: A quiet connection is probed after 5 s, and given up after 3 probes that are 2 s apart. macOS has the second name.
_KEEPALIVE = {"TCP_KEEPIDLE": 5, "TCP_KEEPALIVE": 5, "TCP_KEEPINTVL": 2, "TCP_KEEPCNT": 3}

if sys.platform == "win32":
    _LINE_ERRORS: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    # What an unplugged port raises here is neither pyserial's own error nor an OSError.
    _LINE_ERRORS = (OSError, termios.error)


def _plainly(error: Exception) -> str:
    """The system's own words, without the library's around them."""
    return re.split(r"\[(?:Errno|WinError) -?\d+\] ", str(error))[-1]


def _last_name(port: str) -> str:
    return re.split(r"[/\\]", port)[-1] or port


def port_named(port: str) -> Message:
    """Name a port: in full in a terminal, and without its path in the page."""
    return Action("rig.port", "{port}", "{name}", port=port, name=_last_name(port))


def _keep_alive(connection: socket.socket) -> None:
    """Have the system notice a device server that has gone without a word, as after a power cut."""
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEPALIVE.items():
        # Not every system has each of these.
        with suppress(AttributeError, OSError):
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


class LinkError(SpringQCError):
    """The port cannot be opened, or has gone."""


class Link(Protocol):
    name: str

    def open(self) -> None: ...
    def close(self) -> None: ...
    def send(self, data: bytes) -> None: ...

    def receive(self) -> bytes:
        """What arrives within one tick."""

    def now(self) -> float: ...


class SerialLink:
    """A port by its name or any pyserial URL. With `trace`, every byte is logged there as JSON lines."""

    def __init__(self, name: str, settings: Port, trace: Path | None = None) -> None:
        self.name = name
        self.settings = settings
        self._trace_path = trace
        #: The connection of a socket:// port, and whether its far end has closed it.
        self._socket: socket.socket | None = None
        self._hung_up = False
        self._port: serial.SerialBase | None = None
        self._trace: TextIO | None = None
        self._start: float | None = None
        #: The last bytes that came, to show when none of them is a reading.
        self.received = b""

    def open(self) -> None:
        try:
            self._open_port()
        except (*_LINE_ERRORS, ValueError) as error:
            self.close()
            raise self._unopened(error) from error
        try:
            if self._trace_path:
                self._trace = self._trace_path.open("w" if self._start is None else "a", encoding="ascii", buffering=1)
        except OSError as error:
            self.close()
            raise InputError(
                Message(
                    "trace.unwritable",
                    "cannot be written ({why}); check the folder",
                    Place(self._trace_path or ""),
                    why=str(error.strerror),
                )
            ) from error
        self._start = self._start or time.monotonic()

    def _open_port(self) -> None:
        self._port = port = serial.serial_for_url(
            self.name,
            **self.settings.model_dump(exclude={"timeout", "rts", "dtr"}),
            timeout=TICK,
            write_timeout=None if self.name.startswith("rfc2217") else 2,
            exclusive=True,
            do_not_open=True,
        )
        # Set before the port opens, so that pyserial never raises a line that is to be low.
        port.rts = self.settings.rts
        port.dtr = self.settings.dtr
        port.open()
        # pyserial has no public way to the connection of a network port.
        if connection := getattr(port, "_socket", None):
            _keep_alive(connection)
        self._socket = connection if self.name.lower().startswith("socket://") else None
        self._hung_up = False

    def _unopened(self, error: Exception) -> LinkError:
        why = _plainly(error)
        reason = Action(
            "rig.system-reason", "{why}", "{short}", why=why, short=why.replace(self.name, _last_name(self.name))
        )
        remedy = Action("action.check-port", "check the name with `springqc ports`", "check that it is plugged in")
        return LinkError(
            Message(
                "port.unopened",
                "cannot be opened ({why}); {remedy}, and close any other program that uses the port",
                Place(port_named(self.name)),
                why=reason,
                remedy=remedy,
            )
        )

    def close(self) -> None:
        for opened in (self._port, self._trace):
            with suppress(*_LINE_ERRORS):
                if opened:
                    opened.close()
        self._port = self._trace = self._socket = None

    def now(self) -> float:
        return time.monotonic() - (self._start or 0)

    def send(self, data: bytes) -> None:
        try:
            self._opened().write(data)
        except _LINE_ERRORS as error:
            raise self._lost() from error
        self._log("tx", data)

    def receive(self) -> bytes:
        try:
            data = self._read_socket(self._socket) if self._socket else self._opened().read(_MOST_BYTES)
        except _LINE_ERRORS as error:
            raise self._lost() from error
        self._log("rx", data)
        self.received = (self.received + data)[-_KEPT_BYTES:]
        return data

    def _read_socket(self, connection: socket.socket) -> bytes:
        """Read for one tick. pyserial would drop what it has read when the connection closes within the tick.

        The look after the last bytes is an empty one, since only a pause ends a frame that has no terminator.
        """
        data = b""
        end = time.monotonic() + TICK
        while len(data) < _MOST_BYTES and (left := end - time.monotonic()) > 0:
            if not select.select([connection], [], [], left)[0]:
                break
            try:
                more = connection.recv(_MOST_BYTES)
            except BlockingIOError:
                continue
            except OSError:
                more = b""
            if not more:
                if self._hung_up:
                    raise OSError("closed by the far end")
                self._hung_up = not data
                break
            data += more
        return data

    def _opened(self) -> serial.SerialBase:
        if self._port is None:
            raise OSError("not open")
        return self._port

    def _lost(self) -> LinkError:
        self.close()
        return LinkError(Message("port.lost", "the connection is lost; check the cable", Place(port_named(self.name))))

    def _log(self, direction: str, data: bytes) -> None:
        if self._trace and data:
            self._trace.write(json.dumps({"t": round(self.now(), 4), direction: data.decode("latin-1")}) + "\n")


class TraceEndedError(LinkError):
    pass


class ReplayLink:
    """Plays a trace back on a clock of its own, so that pauses take effect without taking time."""

    def __init__(self, path: Path) -> None:
        self.name, self._clock = str(path), 0.0
        self._events: deque[tuple[float, bytes | None]] = deque()
        for number, line in enumerate(read_file(path).data.splitlines(), 1):
            try:
                event = json.loads(line)
                self._events.append((float(event["t"]), None if "tx" in event else event["rx"].encode("latin-1")))
            except (ValueError, KeyError, TypeError, AttributeError) as error:
                raise InputError(
                    Message(
                        "trace.bad-line",
                        "{path}, line {line}: this is not a line of a trace; record one with --trace",
                        path=path,
                        line=number,
                    )
                ) from error
        self._end = self._events[-1][0] + 5 if self._events else 0

    def open(self) -> None:
        pass

    def close(self) -> None:
        pass

    def now(self) -> float:
        return self._clock

    def send(self, data: bytes) -> None:
        if not self._events:
            raise self._ended()
        if self._events[0][1] is None:
            self._clock = self._events.popleft()[0]

    def receive(self) -> bytes:
        if self._events and (data := self._events[0][1]) and self._events[0][0] <= self._clock + TICK * 1.5:
            self._clock = self._events.popleft()[0]
            return data
        self._clock += TICK
        if self._clock > self._end:
            raise self._ended()
        return b""

    def _ended(self) -> TraceEndedError:
        return TraceEndedError(Message("trace.ended", "the trace ends here", Place(self.name)))


def serial_ports() -> dict[str, str]:
    """This machine's, with their descriptions. A system that cannot list them, as Wine cannot, has none to offer."""
    try:
        from serial.tools.list_ports import comports
    except (ImportError, AttributeError):
        return {}
    return {port.device: port.description for port in sorted(comports())}
