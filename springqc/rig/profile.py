"""An instrument, declared in a TOML file."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, PrivateAttr, StrictBool, model_validator

from springqc.base.config import (
    MAX_CONFIG_BYTES,
    Lower,
    Number,
    Positive,
    Section,
    Text,
    Whole,
    parse_toml,
    toml_text,
    validate,
)
from springqc.base.errors import InputError, choices
from springqc.base.files import read_file
from springqc.base.folders import setting
from springqc.base.messages import Action, Message, Place
from springqc.base.units import parse_unit

CHANNELS = ("force", "travel", "length")
BUILT_IN = Path(__file__).parent / "profiles"


def _compiles(pattern: str) -> str:
    try:
        re.compile(pattern)
    except re.error as error:
        raise ValueError(Message("profile.bad-pattern", "not a regular expression: {why}", why=str(error))) from error
    return pattern


def _bytes(text: str) -> str:
    if any(ord(character) > 255 for character in text):
        raise ValueError(Message("profile.not-bytes", "each character stands for one byte; use \\u0000 to \\u00ff"))
    return text


def _known_unit(text: str) -> str:
    if parse_unit(text) is None:
        raise ValueError(
            Message(
                "profile.unknown-unit",
                '"{unit}" is not a known unit; use one such as N, kN, kgf, lbf, mm or in',
                unit=text,
            )
        )
    return text


Pattern = Annotated[str, AfterValidator(_compiles)]
Patterns = Annotated[tuple[Pattern, ...], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)]
Bytes = Annotated[str, Field(min_length=1), AfterValidator(_bytes)]
UnitName = Annotated[str, AfterValidator(_known_unit)]


class Verbatim(Section):
    """Spaces and line ends are part of a protocol."""

    model_config = ConfigDict(str_strip_whitespace=False)


class Port(Section):
    baudrate: Annotated[Whole, Field(ge=50, le=10**7)] = 9600
    bytesize: Literal[5, 6, 7, 8] = 8
    parity: Literal["N", "E", "O", "M", "S"] = "N"
    stopbits: Literal[1, 2] = 1
    #: How long a reply may take, in seconds.
    timeout: Annotated[Positive, Field(le=4)] = 1.2
    #: The levels of the two control lines, from which some cables take their power.
    rts: StrictBool = True
    dtr: StrictBool = True

    def __str__(self) -> str:
        return f"{self.baudrate} {self.bytesize}{self.parity}{self.stopbits}"


class Commands(Verbatim):
    """All that is ever sent."""

    #: Sent once, when the port has been opened.
    start: Bytes | None = None
    read: Bytes | None = None
    zero: Bytes | None = None
    stream: Bytes | None = None
    stop: Bytes | None = None


class Reply(Verbatim):
    #: One for each line of a reply.
    pattern: Annotated[Patterns, Field(min_length=1)]
    #: A frame ends with CR or LF, unless it ends with this or has this size.
    end: Bytes | None = None
    size: Annotated[Whole, Field(ge=1, le=256)] | None = None
    errors: dict[Pattern, str] = Field(default_factory=dict)
    ignore: Patterns = ()
    #: By the instrument's own code: its unit, or the units among which the user must choose.
    units: dict[str, UnitName | tuple[UnitName, ...]] = Field(default_factory=dict)
    force_unit: UnitName | None = None
    travel_unit: UnitName | None = None
    length_unit: UnitName | None = None
    decimal: Literal[".", ","] = "."

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if not self.groups & set(CHANNELS):
            raise ValueError(
                Message("profile.no-value", "pattern takes no value from the reply; add a group such as (?P<force>…)")
            )
        if unknown := self.groups - {*CHANNELS, *(f"{channel}_unit" for channel in CHANNELS), "negative"}:
            raise ValueError(
                Message(
                    "profile.unknown-group",
                    "pattern has the unknown group {group}; use force, travel, length, their _unit, or negative",
                    group=unknown.pop(),
                )
            )
        if self.end and self.size:
            raise ValueError(Message("profile.end-and-size", "end and size cannot go together; keep one"))
        return self

    @property
    def groups(self) -> set[str]:
        return {name for pattern in self.pattern for name in re.compile(pattern).groupindex}


class Register(Section):
    address: Annotated[Whole, Field(le=65535)]
    type: Annotated[Literal["int16", "uint16", "int32", "uint32", "float32"], Lower]
    unit: UnitName
    scale: Number = 1
    word_order: Literal["big", "little"] = "big"
    #: Values by which the transmitter reports a fault, before scaling.
    errors: tuple[float, ...] = ()

    @property
    def words(self) -> int:
        return 1 if self.type.endswith("16") else 2


class Modbus(Section):
    device: Annotated[Whole, Field(ge=1, le=247)] = 1
    #: 3 reads holding registers and 4 input registers. Nothing else can be sent.
    function: Literal[3, 4] = 3
    force: Register | None = None
    travel: Register | None = None
    length: Register | None = None

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if not self.registers or len(self.span) > 125:
            raise ValueError(
                Message("profile.no-register", "give the register of force, travel or length, all within 125 addresses")
            )
        return self

    @property
    def registers(self) -> dict[str, Register]:
        return {channel: register for channel in CHANNELS if (register := getattr(self, channel))}

    @property
    def span(self) -> range:
        found = self.registers.values()
        return range(min(r.address for r in found), max(r.address + r.words for r in found))


class Profile(Section):
    description: Text = ""
    #: What the operator is told before the first reading.
    caution: Text = ""
    #: −1 for an instrument that reports compression as negative.
    sign: Literal[1, -1] = 1
    port: Port = Field(default_factory=Port)
    commands: Commands = Field(default_factory=Commands)
    reply: Reply | None = None
    modbus: Modbus | None = None

    _name: str = PrivateAttr("")

    @model_validator(mode="after")
    def _one_protocol(self) -> Self:
        if (self.reply is None) == (self.modbus is None) or (self.modbus and self.commands.model_fields_set):
            raise ValueError(Message("profile.one-protocol", "give either [reply], with its [commands], or [modbus]"))
        if self.reply and self.reply.size and not self.commands.read:
            raise ValueError(
                Message(
                    "profile.size-needs-read",
                    "replies of a fixed size cannot be told apart in a stream; add commands.read",
                )
            )
        return self

    @property
    def name(self) -> str:
        return self._name

    @property
    def channels(self) -> list[str]:
        given = self.reply.groups if self.reply else self.modbus.registers if self.modbus else ()
        return [channel for channel in CHANNELS if channel in given]


def profile_paths() -> dict[str, Path]:
    """A user's own profile takes the place of a built-in one of the same name."""
    folders = (BUILT_IN, setting("SPRINGQC_PROFILES", "profiles"))
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.toml"))}


def load_profile(device: str) -> Profile:
    """By its name, or by the path of its file."""
    known = profile_paths()
    if device not in known and not device.lower().endswith(".toml"):
        place = Place(Action("setting.device", "--device", "the station's profile", "stations"))
        raise InputError(
            Message(
                "profile.unknown",
                '"{device}" is not known; {choice}',
                place,
                device=device,
                choice=choices(device, known),
            )
        )
    path = known.get(device, Path(device))
    profile = validate(Profile, parse_toml(toml_text(read_file(path, MAX_CONFIG_BYTES)), path.name), path.name)
    profile._name = path.stem
    return profile
