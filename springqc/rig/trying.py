"""Trying an instrument's connection: its reading, or else the bytes that came and the likely cause."""

from contextlib import suppress
from typing import NamedTuple

from springqc.base.errors import SpringQCError
from springqc.base.messages import Message, sentences
from springqc.rig.gauge import NoReadingError
from springqc.rig.link import SerialLink
from springqc.rig.profile import load_profile, profile_paths
from springqc.rig.replies import Reading, Refusal, TextDecoder
from springqc.rig.wiring import Wiring

#: Long enough for a slow instrument's reply, and short enough to try the next setting soon.
_PATIENCE = 1.3


class Tried(NamedTuple):
    reading: str = ""
    #: As text, with \\x for a byte that is no letter.
    received: str = ""
    #: A message, or empty where there is a reading.
    cause: str = ""


def tried(wiring: Wiring) -> Tried:
    """Ask for a reading, with nothing but the profile's own commands. Raises for a port that cannot be opened."""
    with wiring.gauge() as gauge:
        try:
            return Tried(str(gauge.readings(_PATIENCE)[-1]))
        except NoReadingError:
            received = gauge.link.received if isinstance(gauge.link, SerialLink) else b""
    return Tried("", repr(received)[2:-1], _cause(received, gauge.refusal, wiring.device, gauge.streams))


def _cause(received: bytes, refusal: Refusal | None, device: str, streams: bool) -> Message:
    if not received.strip(b"\0"):
        nothing = Message(
            "trying.nothing",
            "Nothing came. Check that the instrument is on and its serial output enabled, that this is its port, and "
            "whether it needs a straight or a null-modem cable. A wrong baud rate can be silent too.",
        )
        key = Message(
            "trying.send-key", "This profile waits for the instrument to send by itself, so press its send key."
        )
        return sentences(nothing, key) if streams else nothing
    if refusal and not refusal.garbled:
        return Message("trying.refused", "The instrument answers, but {reason}.", reason=refusal.reason)
    if others := [name for name in _profiles_that_read(received) if name != device]:
        return Message(
            "trying.other-profile",
            "These bytes do not fit this profile, but they fit {profiles}.",
            profiles=tuple(others),
        )
    if received.isascii():
        return Message(
            "trying.no-profile",
            "The bytes are text, but do not fit this profile. Choose another, or write one for this instrument.",
        )
    if _is_text(bytes(byte & 0x7F for byte in received)):
        return Message("trying.parity", "The bytes are text with a parity bit. Try the framing 7E1, or 7O1.")
    return Message(
        "trying.baud",
        "The bytes are no text, which mostly means a wrong baud rate. Look it up in the instrument's menu.",
    )


def _is_text(data: bytes) -> bool:
    return all(byte in b"\r\n\t" or 32 <= byte < 127 for byte in data) and any(chr(byte).isdigit() for byte in data)


def _profiles_that_read(received: bytes) -> list[str]:
    found = []
    for name in profile_paths():
        with suppress(SpringQCError):
            if reply := load_profile(name).reply:
                decoder = TextDecoder(reply, None, ["N", "kgf", "lbf", "mm"])
                if any(isinstance(x, Reading) for x in (*decoder.feed(received), *decoder.feed(b""))):
                    found.append(name)
    return found
